"""The JavaScript and CSS that the widgets carry."""

import re
from functools import cache
from pathlib import Path

STATIC = Path(__file__).parent / "static"
# What a dashboard needs before its widgets arrive stands beside the template, where Voilà can find it.
TEMPLATE = Path(__file__).parent / "share" / "voila" / "templates" / "siteviz"
_IMPORT = re.compile(r'^import (\{[^}]*\}|\w+) from "([^"]+)";$', re.M)
_EXPORT = re.compile(r"^export (?:async )?(?:const|function|class) (\w+)", re.M)


@cache
def static_text(*names: str) -> str:
    """The named style sheets, joined in order."""
    paths = (STATIC / name if (STATIC / name).exists() else TEMPLATE / name for name in names)
    return "\n".join(path.read_text(encoding="utf-8") for path in paths)


def module_text(name: str) -> str:
    """A module of `STATIC` with all that it imports, as the one module that anywidget takes."""
    return f"export default {bundle(STATIC / name)}.default;"


@cache
def bundle(entry: Path) -> str:
    """A JavaScript expression that runs a module and those that it imports, and gives its exports.

    A widget's code arrives as text, and a page opened as a file may load no module, so neither can import.
    This saves users a build step. It understands only `import { a, b } from` or `import a from` a relative
    path, and `export` before a declaration or `default`. Each module keeps a scope of its own.
    """
    scopes: dict[Path, str] = {}  # in the order in which they must run

    def include(path: Path) -> str:
        """The module's name in the bundle."""

        def imported(found: re.Match[str]) -> str:
            scope = include((path.parent / found[2]).resolve())
            return f"const {found[1]} = {scope}{'' if found[1].startswith('{') else '.default'};"

        if path not in scopes:
            source = _IMPORT.sub(imported, path.read_text(encoding="utf-8"))
            exports = _EXPORT.findall(source)
            if "\nexport default " in source:
                exports.append("default: $default")
            source = source.replace("\nexport default ", "\nconst $default = ")
            source = _EXPORT.sub(lambda found: found[0].removeprefix("export "), source)
            if unread := re.search(r"^(import|export)\b.*", source, re.M):
                raise ValueError(f"{path.name} cannot be bundled at: {unread[0]}")
            scopes[path] = (
                f"const ${path.stem} = (() => {{\n{source}\nreturn {{ {', '.join(exports)} }};\n}})();"
            )
        return f"${path.stem}"

    name = include(entry.resolve())
    return "\n".join(['(() => {\n"use strict";', *scopes.values(), f"return {name};\n}})()"])
