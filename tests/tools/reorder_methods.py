"""Shuffles the methods of every class in the files of one folder, and writes the results to another.

Prints a line of JSON for each file that changed: its name, and for each method that changed places its old
offset, its new offset and its length, in bytes. A class inside a method moves with it as it is.
"""

import ast
import itertools
import json
import random
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path

Lines = tuple[int, int]


def methods_by_class(node: ast.AST) -> Iterator[list[Lines]]:
    """The lines of the methods of each class, with their decorators, counted from 0."""
    methods = []
    for child in ast.iter_child_nodes(node):
        if isinstance(node, ast.ClassDef) and isinstance(child, ast.FunctionDef | ast.AsyncFunctionDef):
            first = min(part.lineno for part in [child, *child.decorator_list])
            methods.append((first - 1, child.end_lineno or first))
        else:
            yield from methods_by_class(child)
    yield methods


def reorder(text: bytes, chance: random.Random) -> tuple[bytes, list[tuple[int, int, int]]]:
    starts = [0, *itertools.accumulate(map(len, text.splitlines(keepends=True)))]
    swaps: list[tuple[Lines, Lines]] = []
    for methods in methods_by_class(ast.parse(text)):
        swaps += zip(methods, chance.sample(methods, len(methods)), strict=True)
    new, moves, done = bytearray(), [], 0
    for slot, method in sorted(swaps):
        start, end = starts[method[0]], starts[method[1]]
        new += text[done : starts[slot[0]]]
        if method != slot:
            moves.append((start, len(new), end - start))
        new += text[start:end]
        done = starts[slot[1]]
    return bytes(new + text[done:]), moves


def main(old: Path, new: Path) -> None:
    warnings.simplefilter("ignore")
    new.mkdir()
    for file in sorted(old.iterdir()):
        try:
            text, moves = reorder(file.read_bytes(), random.Random(file.name))
        except (SyntaxError, ValueError):
            continue
        if moves:
            (new / file.name).write_bytes(text)
            print(json.dumps([file.name, moves]))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
