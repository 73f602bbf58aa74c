"""What lets one set of sources serve GitHub, `help()` and the built manual."""

import argparse
import re
import textwrap
import warnings
from pathlib import Path
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.util.nodes import make_refnode
from sphinx_gallery.scrapers import figure_rst

from siteviz import cli
from siteviz.ui import Chart

SECTION = re.compile(r"(Args|Attributes|Returns|Raises|Example):$")
CODE_OR_MARK = re.compile(r"`[^`]+`|(?<![\w*])\*\*?[A-Za-z][\w ]+\*\*?(?![\w*])|([*|]|_(?!\w))")


def as_rst(text: str) -> str:
    """Plain text as reStructuredText. Indented lines stay as they are laid out, and so do | and *."""
    lines: list[str] = []
    section, was_indented = "", False
    for line in text.splitlines():
        if not line.strip():
            lines.append("")
            continue
        is_indented = line.startswith(" ")
        if not is_indented:
            section = line if SECTION.match(line) else ""
        is_verbatim = is_indented and not section
        if is_verbatim and not was_indented:
            lines += ["", ".. code-block:: text", ""]
        elif was_indented and not is_indented:
            lines.append("")
        if not is_verbatim and section != "Example:":
            line = CODE_OR_MARK.sub(lambda found: f"\\{found[1]}" if found[1] else found[0], line)
        lines.append(line)
        was_indented = is_indented
    return "\n".join(lines)


def convert_docstring(
    _app: Sphinx, kind: str, _name: str, _thing: Any, _options: Any, lines: list[str]
) -> None:
    if lines and kind in ("property", "attribute"):
        lines[0] = lines[0].replace(": ", " – ")  # Napoleon would take the words before a colon for a type
    lines[:] = as_rst("\n".join(lines)).splitlines()


def commands() -> argparse.ArgumentParser:
    """Every command under one parser, for reference/commands.rst."""
    parser = cli.parser_for(None)
    parser.epilog = None
    group = parser.add_subparsers(title="Commands")
    for name in cli.COMMANDS:
        own = cli.parser_for(name)
        paragraphs = (own.description or "").split("\n\n")
        # A paragraph that is laid out in columns must keep its lines.
        text = "\n\n".join(textwrap.indent(each, "    ") if "  " in each else each for each in paragraphs)
        group.add_parser(name, prog=own.prog, description=as_rst(text), parents=[own], add_help=False)
    return parser


def link_to_gallery(_app: Sphinx, _page: str, source: list[str]) -> None:
    """On GitHub a link leads to an example's script, and here to its page."""
    source[0] = re.sub(r"(\]\([./]*)examples/(\w+)\.py\)", r"\1gallery/\2.rst)", source[0])


def link_to_reference(app: Sphinx, page: nodes.document, page_name: str) -> None:
    """Link code such as `sv.linear(...)` or `ui.ask`, and the name of a class, to its entry."""
    entries = app.env.domains.python_domain.objects
    classes = {name.rpartition(".")[2]: name for name, entry in entries.items() if entry.objtype == "class"}
    for code in list(page.findall(nodes.literal)):
        text = code.astext().partition("(")[0]
        name = classes.get(text) or re.sub(r"^(sv\.|(?=ui\.))", "siteviz.", text)
        if name in entries and not isinstance(code.parent, nodes.reference | nodes.title):
            entry = entries[name]
            code.replace_self(
                make_refnode(app.builder, page_name, entry.docname, entry.node_id, code.deepcopy())
            )


def set_dashes(_app: Sphinx, page: nodes.document, _name: str) -> None:
    """Sphinx parts an argument from its meaning by two hyphens, and leaves them to smart quotes."""
    for text in list(page.findall(nodes.Text)):
        if text.startswith(" -- "):
            text.parent.replace(text, nodes.Text(text.replace("--", "–", 1)))


def write_inline_math(writer: Any, node: nodes.math) -> None:
    writer.body.append(convert(node.astext()))
    raise nodes.SkipNode


def write_equation(writer: Any, node: nodes.math_block) -> None:
    writer.body.append(f'<div class="math">{convert(node.astext(), display="block")}</div>')
    raise nodes.SkipNode


def save_charts(block: Any, state: dict[str, Any], settings: dict[str, Any]) -> str:
    """The gallery's picture of the `chart` that an example has just made."""
    chart = state["example_globals"].get("chart")
    if not isinstance(chart, Chart) or not re.search(r"^chart = ", block.content, re.M):
        return ""
    path = Path(next(state["image_path_iterator"]))
    return str(figure_rst([str(chart.save(path, overwrite=True))], settings["src_dir"], chart.in_words()))


def shorten_warnings(*_: Any) -> None:
    """Show an example's warnings without the path of the computer that ran it."""
    warnings.formatwarning = lambda message, category, *_, **__: f"{category.__name__}: {message}\n"


def setup(app: Sphinx) -> dict[str, bool]:
    # MathML needs no script. Sphinx's own renderer would fetch MathJax from another host.
    app.add_html_math_renderer("mathml", (write_inline_math, None), (write_equation, None))
    app.connect("autodoc-process-docstring", convert_docstring, priority=400)  # before Napoleon
    app.connect("source-read", link_to_gallery)
    app.connect("include-read", lambda app, _path, page, source: link_to_gallery(app, page, source))
    app.connect("doctree-resolved", link_to_reference)
    app.connect("doctree-resolved", set_dashes)
    return {"parallel_read_safe": True}
