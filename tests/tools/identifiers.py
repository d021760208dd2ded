"""Pairs up the identifiers of each file in two folders, from their two syntax trees.

Prints `[file name, [[old offset, new offset], ..]]` for each file that differs and parses.
"""

import ast
import itertools
import json
import re
import sys
import warnings
from pathlib import Path

KEYWORDS = re.compile(rb"(?:async[\s\\]+)?(?:def|class)[\s\\]+")


def identifiers(text):
    starts = [0, *itertools.accumulate(map(len, text.splitlines(keepends=True)))]
    if text.startswith(b"\xef\xbb\xbf"):
        starts[0] = 3
    for node in ast.walk(ast.parse(text)):
        match node:
            case ast.Name(id=name) | ast.arg(arg=name) | ast.keyword(arg=str(name)) | ast.alias(name=name):
                yield name, starts[node.lineno - 1] + node.col_offset
            case ast.Attribute(attr=name):
                yield name, starts[node.end_lineno - 1] + node.end_col_offset - len(name.encode())
            case ast.FunctionDef(name=name) | ast.AsyncFunctionDef(name=name) | ast.ClassDef(name=name):
                yield name, KEYWORDS.match(text, starts[node.lineno - 1] + node.col_offset).end()


def main(old_folder, new_folder):
    warnings.simplefilter("ignore")
    for path in sorted(old_folder.iterdir()):
        old, new = path.read_bytes(), (new_folder / path.name).read_bytes()
        if old == new:
            continue
        try:
            before, after = list(identifiers(old)), list(identifiers(new))
        except SyntaxError:
            continue
        pairs = zip(
            sorted(before, key=lambda found: found[1]), sorted(after, key=lambda found: found[1]), strict=True
        )
        offsets = []
        for (old_name, old_offset), (new_name, new_offset) in pairs:
            assert old_name == new_name, (path, old_name, new_name)
            offsets.append([old_offset, new_offset])
        print(json.dumps([path.name, offsets]))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
