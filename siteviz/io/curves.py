"""Users' own soil curves, from a table or a SHAKE91 deck."""

from pathlib import PurePath

from siteviz import limits
from siteviz.errors import InputError
from siteviz.io import workbook
from siteviz.io.formats import deck
from siteviz.io.formats.headed_table import HeadedTable
from siteviz.io.text import FileTable, Source, check_rows, load, read_lines, read_tables, shortened
from siteviz.site.soil import SoilCurves

_SPELLINGS = {
    "strain": r"(?:cyclic |effective )?(?:shear )?strain(?: amplitude)?(?: γ| gamma)?|gamma|γ",
    "modulus": r"g ?g ?(?:max|0|o)|(?:shear )?modulus(?: ratio| reduction)?(?: g g ?max)?",
    "damping": r"(?:damping|damp)(?: ?ratio)?(?: d)?|d|xi|ξ",
    "name": r"(?:soil |curve )?name|soil|curves?|material",
}


def read_soil_curves(path: Source) -> dict[str, SoilCurves]:
    r"""Read modulus-reduction and damping curves, by name, from a table or a SHAKE91 deck.

    A table has the columns `strain (%)` or `strain (fraction)`, `G/Gmax` and `damping`. A column `soil`
    names each curve; without one, the curve takes the name of its worksheet or file. Either value may be
    left empty at a strain, for curves that are tabulated at different strains.

    Args:
        path: The file, or a `FileContent`.

    Returns:
        `SoilCurves` by name, with strain and damping as fractions.

    Example:
        >>> from pathlib import Path
        >>> import siteviz as sv
        >>> table = "soil,strain (%),G/Gmax,damping (%)\npeat,0.01,0.9,3\npeat,1,0.3,15\n"
        >>> _ = Path("curves.csv").write_text(table)
        >>> print(sv.read_soil_curves("curves.csv")["peat"].damping)
        [0.03 0.15]
    """
    file = load(path)
    check_rows(file, limits.MAX_TABLE_CELLS // 3, "points")
    if not workbook.is_zip(file.content) and (found := deck.find(file.name, read_lines(file))):
        return {soil.name: soil for soil in found.curves().values()}
    curves = curves_in(read_tables(file))
    if not curves:
        raise InputError(
            f"{file.name} has no row of headings that names strain, G/Gmax and damping. "
            "Head the columns soil,strain (%),G/Gmax,damping (%)."
        )
    return curves


def curves_in(tables: list[FileTable]) -> dict[str, SoilCurves]:
    """The curves on whichever of a file's tables hold any."""
    curves: dict[str, SoilCurves] = {}
    for table in tables:
        if sheet := HeadedTable.find(table, _SPELLINGS, [{"strain"}, {"modulus"}, {"damping"}]):
            found = _read_sheet(sheet)
            if repeated := found.keys() & curves.keys():
                raise sheet.header_error(
                    f"another sheet also has a curve named {shortened(min(repeated))!r}."
                )
            curves |= found
    return curves


def _read_sheet(sheet: HeadedTable) -> dict[str, SoilCurves]:
    if not sheet.rows:
        raise sheet.header_error("there are no rows under the headings.")
    strain, bare = sheet.marked_fractions("strain")
    if bare:
        raise sheet.header_error(
            f"the column {sheet.heading('strain')!r} does not say whether it is in percent. "
            "Head it 'strain (%)' or 'strain (fraction)'."
        )
    modulus, damping = sheet.marked_fractions("modulus")[0], sheet.fractions("damping")
    name = sheet.table.title or PurePath(sheet.table.name).stem
    positions: dict[str, list[int]] = {}
    spellings: dict[str, str] = {}
    for position, row in enumerate(sheet.rows):
        name = sheet.text(row, "name") or name  # a name may be written once, beside a curve's first row
        name = spellings.setdefault(name.lower(), name)
        earlier = positions.setdefault(name, [])
        if (strain[position] or 0) <= ((strain[earlier[-1]] or 0) if earlier else 0):
            raise sheet.table.error(row, "strains must be above zero, and increase down each curve.")
        if (ratio := modulus[position]) is not None and not 0 < ratio <= 1:
            raise sheet.table.error(row, f"G/Gmax must be above 0 and at most 1, not {ratio:g}.")
        earlier.append(position)

    curves = {}
    for name, members in positions.items():
        parts: list[list[float]] = []
        for what, values in (("G/Gmax", modulus), ("damping", damping)):
            filled = [position for position in members if values[position] is not None]
            if len(filled) < 2:
                raise sheet.table.error(
                    sheet.rows[members[0]],
                    f"the curve {shortened(name)!r} needs {what} at two strains or more.",
                )
            parts += [[column[position] or 0.0 for position in filled] for column in (strain, values)]
        with sheet.blaming(sheet.rows[members[-1]]):
            curves[name] = SoilCurves.from_separate(parts[0], parts[1], parts[2], parts[3], name)
    return curves
