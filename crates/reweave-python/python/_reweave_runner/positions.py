"""Gives the nodes of the generated tree the positions of the text that they stand for."""

from __future__ import annotations

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    import ast
    from collections.abc import Sequence
    from typing import Any

    from .transpiler import Span, Transpiler
else:
    import _ast as ast

# Line 1 would blame, and count as covered, an innocent line. Python has no "no line" that works.
NOWHERE = (0, 0, 0, 0)


def find_preamble(tree: ast.Module, transpiler: Transpiler) -> list[ast.stmt]:
    """The top-level statements that stand for nothing, or that were hoisted from further down.

    A hoisted class runs at import. If it kept its line, a debugger would stop there, and coverage
    would count it, in a function that was never called.
    """
    statements = list(zip(tree.body, transpiler.locate(numbers_of(tree.body)), strict=True))
    preamble, earliest = [], sys.maxsize
    for statement, (line, *_) in reversed(statements):
        if line == 0 or line > earliest:
            preamble.append(statement)
        elif not assigns_all(statement):
            earliest = line
    return preamble[::-1]


def assigns_all(statement: ast.stmt) -> bool:
    """A generated `__all__` comes last, and stands for keywords above it."""
    return isinstance(statement, ast.Assign) and getattr(statement.targets[0], "id", "") == "__all__"


def move(tree: ast.Module, preamble: list[ast.stmt], transpiler: Transpiler) -> None:
    for node in walk(preamble)[0]:
        place(node, NOWHERE)
    placed = set(preamble)
    nodes, parents = walk([statement for statement in tree.body if statement not in placed])
    spans = transpiler.locate(numbers_of(nodes))
    for index, (node, parent) in enumerate(zip(nodes, parents, strict=True)):
        if spans[index] == NOWHERE and parent is not None:
            spans[index] = spans[parent]
        place(node, spans[index])

    # Python checks by their positions that future imports come first.
    for before, statement in zip(tree.body, tree.body[1:], strict=False):
        if statement in placed and is_future_import(statement):
            end = (before.end_lineno or 0, before.end_col_offset or 0)
            place(statement, end + end)


def strip_generated_statements(tree: ast.Module) -> None:
    """Remove the preamble and the guards of moved defaults from a moved tree."""
    tree.body = [statement for statement in tree.body if statement.lineno]
    for node in walk(tree.body)[0]:
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
            defaults = filter(None, node.args.defaults + node.args.kw_defaults)
            end = max(((it.end_lineno or 0, it.end_col_offset or 0) for it in defaults), default=(0, 0))
            node.body = [it for it in node.body if (it.lineno, it.col_offset) >= end] or node.body


def is_future_import(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.ImportFrom) and statement.module == "__future__"


def walk(roots: Sequence[ast.AST]) -> tuple[list[Any], list[int | None]]:
    """The nodes that have positions, parents first, and for each the index of its parent."""
    nodes: list[Any] = []
    parents: list[int | None] = []
    pending: list[tuple[Any, int | None]] = [(root, None) for root in roots]
    while pending:
        node, parent = pending.pop()
        if node._attributes:
            nodes.append(node)
            parents.append(parent)
            parent = len(nodes) - 1
        for field in node._fields:
            value = getattr(node, field, None)
            if type(value) is list:
                pending += [(child, parent) for child in value if isinstance(child, ast.AST)]
            elif isinstance(value, ast.AST) and value._fields + value._attributes:
                pending.append((value, parent))
    return nodes, parents


def numbers_of(nodes: Sequence[Any]) -> list[int]:
    numbers: list[int] = []
    for node in nodes:
        numbers += node.lineno, node.col_offset, node.end_lineno or 0, node.end_col_offset or 0
    return numbers


def place(node: Any, span: Span) -> None:
    node.lineno, node.col_offset, node.end_lineno, node.end_col_offset = span
