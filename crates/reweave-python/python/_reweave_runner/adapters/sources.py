"""`inspect.getsource`, `pkgutil` and pdb's `ll` for the language, and the text of generated helpers."""

from __future__ import annotations

import os

from .. import is_source, read, settings
from . import around, generated_texts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType
    from typing import Any

    # A definition's qualified name, the lines that its code may claim as first, and its own lines.
    Extent = tuple[str, range, range]

extents_by_path: dict[str, tuple[bytes, list[Extent]]] = {}


def adapt_linecache(linecache: ModuleType) -> None:
    @around(linecache, "updatecache")
    def updatecache(original: Any, filename: str, module_globals: Any = None) -> Any:
        if filename not in generated_texts:
            return original(filename, module_globals)
        lines = [line + "\n" for line in generated_texts[filename].split("\n")]
        linecache.cache[filename] = (len(generated_texts[filename]), None, lines, filename)
        return lines


def adapt_inspect(inspect: ModuleType) -> None:
    @around(inspect, "getmodulename")
    def getmodulename(original: Any, path: str) -> Any:
        return os.path.basename(path).removesuffix(settings.suffix) if is_source(path) else original(path)

    def lines_of(thing: Any) -> tuple[list[str], range] | None:
        """The lines of the file in the language that defines `thing`, and the numbers of its own."""
        try:
            path = inspect.getfile(thing)
        except (TypeError, OSError):
            return None
        if not is_source(path):
            return None
        thing = getattr(thing, "__func__", thing)
        thing = getattr(thing, "tb_frame", thing)
        code = getattr(thing, "f_code", getattr(thing, "__code__", thing))
        if inspect.isclass(thing):
            found = [lines for name, _, lines in extents_of(path) if name == thing.__qualname__]
        elif inspect.iscode(code):
            found = [
                lines
                for name, header, lines in extents_of(path)
                if code.co_firstlineno in header and name.rpartition(".")[2] == code.co_name
            ]
        else:
            found = []
        return (inspect.linecache.getlines(path), found[0]) if found else None

    @around(inspect, "findsource")
    def findsource(original: Any, object: Any) -> Any:
        found = lines_of(object)
        return (found[0], found[1].start - 1) if found else original(object)

    @around(inspect, "getsourcelines")
    def getsourcelines(original: Any, object: Any) -> Any:
        if found := lines_of(inspect.unwrap(object)):
            text, numbers = found
            return text[numbers.start - 1 : numbers.stop - 1], numbers.start
        return original(object)


def extents_of(path: str) -> list[Extent]:
    """Every function and class of a file, in source order; none if it no longer transpiles."""
    import ast

    from ..translation import Translation

    try:
        source = read(path)
        if path in extents_by_path and extents_by_path[path][0] == source:
            return extents_by_path[path][1]
        pending: list[tuple[str, ast.AST]] = [("", Translation(path, source).tree)]
    except (OSError, SyntaxError):
        return []
    extents: list[Extent] = []
    while pending:
        prefix, node = pending.pop()
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef) and node.lineno:
            first = min([node.lineno, *(decorator.lineno for decorator in node.decorator_list)])
            lines = range(first, (node.end_lineno or first) + 1)
            extents.append((prefix + node.name, range(first, node.lineno + 1), lines))
            prefix += node.name + ("." if isinstance(node, ast.ClassDef) else ".<locals>.")
        pending += [(prefix, child) for child in ast.iter_child_nodes(node)][::-1]
    extents_by_path[path] = (source, extents)
    return extents
