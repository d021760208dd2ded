"""Turns a file in the language into a tree, and then into code, that has the author's positions."""

from __future__ import annotations

import sys

from . import adapters, builtin_compile, show_warnings
from .positions import find_preamble, is_future_import, move, strip_generated_statements
from .transpiler import Transpiler

TYPE_CHECKING = False
if TYPE_CHECKING:
    import ast
    from types import CodeType
else:
    import _ast as ast

# Before 3.12, a tree compiles only a third as deep as its text, unless the limit is raised.
RECURSION_LIMIT = 10_000


class Translation:
    def __init__(self, path: str, source: bytes, *, is_run: bool = False) -> None:
        self.path = path
        self.source = source
        self.python_warns = False
        with Transpiler(path) as transpiler:
            self.generated = transpiler.transpile(source)
            self.warnings = transpiler.warnings()
            self.reads = transpiler.reads()
            if is_run:
                # Before Python reads the text, as they may explain why it cannot.
                show_warnings(path, self.warnings)
            self.tree = self.parse(transpiler)
            preamble = find_preamble(self.tree, transpiler)
            self.helpers = self.extract_helpers(preamble)
            move(self.tree, preamble, transpiler)

    def compile(self) -> CodeType:
        """The code of `tree`. Generated functions and classes belong to the generated text instead."""
        code = self.compile_own()
        constants = (
            self.helpers.get(value.co_name, value) if isinstance(value, type(code)) else value
            for value in code.co_consts
        )
        return code.replace(co_consts=tuple(constants))

    def compile_own(self) -> CodeType:
        """The code of `tree` alone, in which generated functions and classes are empty."""
        try:
            with WarningsAsErrors(self.path):
                return compile_tree(self.tree, self.path)
        except SyntaxError:
            self.python_warns = True
        return compile_tree(self.tree, self.path)

    def written_tree(self) -> ast.Module:
        """Strip `tree` of the statements that the author did not write, for tools that count them."""
        strip_generated_statements(self.tree)
        return self.tree

    def extract_helpers(self, preamble: list[ast.stmt]) -> dict[str, CodeType]:
        """Compile the preamble's definitions where they are, and empty them. Their names are unique."""
        definitions = [node for node in preamble if isinstance(node, ast.FunctionDef | ast.ClassDef)]
        if not definitions:
            return {}
        futures = [node for node in self.tree.body if is_future_import(node)]
        code = compile_tree(ast.Module([*futures, *definitions], []), adapters.generated_name(self.path))
        for definition in definitions:
            definition.body = [ast.Pass()]
        helpers = {value.co_name: value for value in code.co_consts if isinstance(value, type(code))}
        return {node.name: helpers[node.name] for node in definitions if node.name in helpers}

    def parse(self, transpiler: Transpiler) -> ast.Module:
        """Parse the generated text. What the parser has to say comes out at the author's position."""
        name = adapters.generated_name(self.path)
        try:
            with WarningsAsErrors(name):
                return parse_text(self.generated, name)
        except SyntaxError:
            self.python_warns = True

        import warnings

        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                tree = parse_text(self.generated, name)
        except SyntaxError as error:
            raise self.moved(error, transpiler) from None
        spans = [number for warning in caught for number in (warning.lineno, 0, warning.lineno + 1, 0)]
        for warning, (line, *_) in zip(caught, transpiler.locate(spans), strict=True):
            try:
                warnings.warn_explicit(warning.message, warning.category, self.path, line)
            except Warning as error:
                raise SyntaxError(str(error), (self.path, line, 0, self.line(line).decode())) from None
        return tree

    def moved(self, error: SyntaxError, transpiler: Transpiler) -> SyntaxError:
        """An error that only this Python finds, such as syntax that is newer than it."""
        start = self.generated_position(error.lineno or 1, error.offset or 1)
        end = self.generated_position(error.end_lineno or 1, error.end_offset or 1)
        span = [*start, *max(end, (start[0], start[1] + 1))]
        line, column, end_line, end_column = transpiler.locate(span)[0]
        if line == 0:
            return error
        offset = len(self.line(line)[:column].decode()) + 1
        end_offset = len(self.line(end_line)[:end_column].decode()) + 1
        text = self.line(line).decode() + "\n"
        return type(error)(error.msg, (self.path, line, offset, text, end_line, end_offset))

    def generated_position(self, line: int, offset: int) -> tuple[int, int]:
        """The position in `ast`'s terms. The parser counts characters, from 1."""
        text = "".join(self.generated.split("\n")[line - 1 : line])
        return line, len(text[: max(offset - 1, 0)].encode())

    def line(self, number: int) -> bytes:
        lines = self.source.removeprefix("\ufeff".encode()).splitlines()
        return lines[number - 1] if 0 < number <= len(lines) else b""


class WarningsAsErrors:
    """Makes the compiler's warnings about one file a `SyntaxError`.

    Unlike `catch_warnings`, this needs no import and leaves other threads alone.
    """

    def __init__(self, filename: str) -> None:
        # This object stands where a filter has the regular expression for a module.
        self.match = filename.__eq__
        self.filter = ("error", None, Warning, self, 0)
        self.filters = getattr(sys.modules.get("warnings"), "filters", __import__("_warnings").filters)

    def __enter__(self) -> None:
        self.filters.insert(0, self.filter)

    def __exit__(self, *_: object) -> None:
        if self.filter in self.filters:
            self.filters.remove(self.filter)


def parse_text(text: str, filename: str) -> ast.Module:
    tree = builtin_compile(text, filename, "exec", ast.PyCF_ONLY_AST, dont_inherit=True)
    assert isinstance(tree, ast.Module)
    return tree


def compile_tree(tree: ast.Module, filename: str) -> CodeType:
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, RECURSION_LIMIT))
    try:
        return builtin_compile(tree, filename, "exec", dont_inherit=True)
    finally:
        if limit < RECURSION_LIMIT:
            sys.setrecursionlimit(limit)
