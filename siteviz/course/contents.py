"""A course's contents. The bar, the cards and the numbering all come from its notebooks' metadata."""

import math
import posixpath
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote, urlsplit

from siteviz import checks
from siteviz.errors import InputError
from siteviz.io.notebooks import Notebook, read_notebook

_PACKAGE = Path(__file__).parents[1]
SHIPPED = _PACKAGE / "notebooks" if (_PACKAGE / "notebooks").is_dir() else _PACKAGE.parent / "notebooks"
HEADING = re.compile(r"^# +(?:(?P<number>\d+)\. +)?(?P<title>.+)\n*(?P<opening>(?:[^#<\n].*\n?)*)", re.M)
CARDS = re.compile(r'<div class="sv-cards">.*?</div>', re.S)
LINK = re.compile(r"\[(?P<words>[^\]]+)\]\((?P<name>[^()/:#]+)\.ipynb(?P<anchor>#[^()]*)?\)")
ADDRESS = re.compile(r"""\]\(<?([^()<>\n]+?)>?(?: +"[^"]*")?\)|\b(?:src|href)=["']([^"']+)["']""")
CODE_OR_MATHEMATICS = re.compile(r"```.*?```|`[^`]*`|\$\$.*?\$\$|\$[^$\n]*\$", re.S)
KINDS = {"number": int, "order": int, "label": str, "summary": str, "credit": str}


@dataclass(frozen=True)
class Page:
    """One notebook's place in a course. Its metadata gives any of `KINDS` under the key "siteviz".

    Attributes:
        name: Of its file, without the ending.
        title: Its first heading, without a number.
        number: If it is a lesson. By default, the one in its heading.
        order: Its place among the pages that have no number, which come last.
        label: Its short name in the bar. By default, its title.
        summary: For its card. By default, the paragraph under its heading.
        credit: A few words at the foot of its card.
    """

    name: str
    title: str
    number: int | None = None
    order: int = 0
    label: str = ""
    summary: str = ""
    credit: str = ""

    @property
    def heading(self) -> str:
        """Its title, after its number if it has one."""
        return self.title if self.number is None else f"{self.number}. {self.title}"


FRONT_PAGE = Page("index", "Lessons")  # for a course with no index.ipynb


def notebooks_in(folder: Path) -> list[Path]:
    """A folder's notebooks, in the course's order. There must be one."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder.")
    paths = [path for path in folder.glob("*.ipynb") if path.is_file() and not path.name.startswith(".")]
    if not paths:
        raise InputError(f"{folder} holds no notebook. siteviz new NAME.ipynb writes one to start from.")
    return [folder / f"{page.name}.ipynb" for page in pages(paths)]


def pages(paths: Iterable[Path]) -> list[Page]:
    """The index, then the lessons by number, then the rest. A notebook that cannot be read keeps a place."""

    def place(page: Page) -> tuple[Any, ...]:
        number = math.inf if page.number is None else page.number
        name = re.sub(r"\d+", lambda digits: digits[0].zfill(9), page.name.casefold())  # week2, then week10
        return page.name != "index", number, page.order, name

    return sorted((_page_or_name(path, _changed_at(path)) for path in paths), key=place)


def _changed_at(path: Path) -> int:
    return path.stat().st_mtime_ns if path.exists() else 0


@lru_cache(maxsize=256)  # every page of a dashboard lists them all
def _page_or_name(path: Path, _version: int) -> Page:
    with suppress(InputError):
        return page_of(path, read_notebook(path))
    return Page(path.stem, path.stem)


def heading_of(notebook: Notebook) -> re.Match[str] | None:
    """The notebook's `HEADING`, which is in its first cell of text."""
    texts = (cell["source"] for cell in notebook["cells"] if cell["cell_type"] == "markdown")
    return HEADING.search(next(texts, ""))


def page_of(path: Path, notebook: Notebook) -> Page:
    """What a notebook says of itself."""
    page = Page(path.stem, path.stem)
    if heading := heading_of(notebook):
        number = int(heading["number"]) if heading["number"] else None
        page = Page(path.stem, heading["title"].strip(), number, summary=" ".join(heading["opening"].split()))
    given = notebook["metadata"].get("siteviz")
    if given is None:  # perhaps a copy of one of ours, from before they had metadata
        ours = SHIPPED / path.name
        is_copy = ours != path and ours.exists() and pages([ours])[0].heading == page.heading
        return pages([ours])[0] if is_copy else page
    for key, value in checks.instance('The "siteviz" of the metadata', given, dict).items():
        kind = KINDS[checks.one_of('In the metadata under "siteviz", the key', key, KINDS)]
        if type(value) is not kind:
            wanted = "a whole number, with no quotes" if kind is int else "text"
            raise InputError(f"In the metadata, {key} must be {wanted}, not {value!r}.")
    return replace(page, **given)


def cards(course: Sequence[Page]) -> str:
    """Markdown for a card to each page but the index."""
    lines = [
        f"- [{_as_text(page.heading)}]({quote(page.name)}.ipynb) {_as_text(page.summary)}"
        + f" *{_as_text(page.credit)}*" * bool(page.credit)
        for page in course
        if page.name != "index"
    ]
    return "\n".join(['<div class="sv-cards">', "", *map(str.rstrip, lines), "", "</div>"])


def _as_text(words: str) -> str:
    """Words on one line, that can make no tag and no link."""
    words = re.sub(r"\[([^\]]+)\]\([^()]*\)", r"\1", " ".join(words.split()))
    return escape(words, quote=False).replace("[", "&#91;").replace("]", "&#93;")


def numbered(text: str, number: int | None) -> str:
    """Markdown whose first heading has this number."""
    return text if number is None else re.sub(r"^# +(\d+\. +)?", f"# {number}. ", text, count=1, flags=re.M)


def missing_pages(text: str, course: Sequence[Page]) -> list[re.Match[str]]:
    """The links in some Markdown to notebooks that the course lacks. Every page has the glossary's terms."""
    names = {page.name for page in course}
    return [
        link
        for link in LINK.finditer(text)
        if unquote(link["name"]) not in names and not (link["name"] == "glossary" and link["anchor"])
    ]


def linked_files(notebook: Notebook) -> list[str]:
    """The pictures and handouts that its text names by a path from its own folder."""
    text = "\n".join(cell["source"] for cell in notebook["cells"] if cell["cell_type"] == "markdown")
    addresses = (urlsplit("".join(found)) for found in ADDRESS.findall(CODE_OR_MATHEMATICS.sub("", text)))
    paths = (unquote(each.path) for each in addresses if each.path and not (each.scheme or each.netloc))
    return sorted({posixpath.normpath(path) for path in paths if not path.endswith(".ipynb")})


def is_in(folder: Path, name: str) -> bool:
    """Whether one of `linked_files` is a file within this folder. No other is ever served or copied."""
    is_relative = not name.startswith(("/", ".."))
    return (
        is_relative
        and (folder / name).is_file()
        and (folder / name).resolve().is_relative_to(folder.resolve())
    )


def handouts(notebooks: Iterable[Path]) -> dict[str, Path]:
    """Each of the notebooks' `linked_files` that is in its folder."""
    found: dict[str, Path] = {}
    for path in notebooks:
        with suppress(InputError):
            names = linked_files(read_notebook(path))
            found |= {name: path.parent / name for name in names if is_in(path.parent, name)}
    return found


def arrange(cells: Sequence[Any], page: Page, course: Sequence[Page]) -> None:
    """Give a page's text its number and the course's cards, and take out the links that lead nowhere."""
    for position, cell in enumerate(cell for cell in cells if cell["cell_type"] == "markdown"):
        text = CARDS.sub(lambda _: cards(course), cell["source"])
        for link in missing_pages(text, course):
            text = text.replace(link[0], link["words"])
        cell["source"] = text if position else numbered(text, page.number)
