"""Prints damaged statements of the standard library, each after CPython's verdict on it.

Usage: mutants.py COUNT. A record is `ok` or the error, a line break, the text, and a NUL.
"""

import ast
import random
import re
import sys
import sysconfig
import textwrap
import warnings
from pathlib import Path

SUITES = "grammar patma fstring type_params positional_only_arg named_expressions with except_star"
TOKEN = re.compile(r"\w+|\n *|\*\*|->|[:=!<>]=|.")
EXTRAS = r"""( ) [ ] { } , : ; = := * ** / . - | ! ' " \ @ _ 0 1j f b"""
KEYWORDS = "if else for in not as lambda yield await async None del import"
# Newer Pythons allow the first two. The last needs a table that the parser does not have.
NOT_COMPARED = ("multiple exception types", "unpacking cannot be used in", "unknown Unicode character name")
# Python 3.15 allows this.
POSITIVE_PATTERN = re.compile(r"case +\+")


def statements() -> list[str]:
    found = []
    for suite in SUITES.split():
        text = Path(sysconfig.get_path("stdlib"), "test", f"test_{suite}.py").read_text("utf-8")
        lines = text.splitlines(keepends=True)
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.stmt):
                found.append(textwrap.dedent("".join(lines[node.lineno - 1 : node.end_lineno])))
    return sorted({text for text in found if len(text) < 200})


def damage(text: str, rng: random.Random) -> str:
    tokens = TOKEN.findall(text)
    at = rng.randrange(len(tokens))
    mark, keyword = rng.choice(EXTRAS.split()), rng.choice(KEYWORDS.split())
    new = rng.choice([[], [rng.choice(tokens)], [mark], [f" {keyword} "]])
    tokens[at : at + rng.randrange(2)] = new
    return "".join(tokens)


def verdict(text: str) -> str:
    try:
        ast.parse(text)
    except (SyntaxError, ValueError) as error:
        return repr(str(error))
    return "ok"


def main() -> None:
    warnings.simplefilter("ignore")
    rng = random.Random(1)
    originals = statements()
    for _ in range(int(sys.argv[1])):
        text = damage(rng.choice(originals), rng)
        result = verdict(text)
        if not any(phrase in result for phrase in NOT_COMPARED) and not POSITIVE_PATTERN.search(text):
            sys.stdout.buffer.write(f"{result}\n{text}\0".encode())


if __name__ == "__main__":
    main()
