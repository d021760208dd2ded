#!/usr/bin/env python3
"""Holds a reweave binary against the model: compare.py BINARY [FIRST_SEED [COUNT]]."""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True

from cells import Cell, text_of, to_output, to_source  # noqa: E402
from edits import Refused, run_plan  # noqa: E402
from plans import random_case  # noqa: E402


def cells_of(text: bytes, segments: list[dict]) -> list[Cell]:
    cells = []
    for segment in segments:
        start, end = segment["output"]
        sites = tuple(tuple(site["input"]) for site in segment.get("sites", []))
        for at in range(start, end):
            origin = tuple(segment["input"]) if "input" in segment else None
            if segment["kind"] == "copied":
                origin = origin[0] + at - start, origin[0] + at - start + 1
            cells.append(Cell(text[at], segment["kind"], origin, segment.get("pass"), sites))
    return cells


def difference(binary: str, source: bytes, plan: dict, folder: Path) -> str | None:
    """How the binary departs from the model on one plan, if it does."""

    def reweave(*args: str) -> subprocess.CompletedProcess:
        return subprocess.run([binary, *args], cwd=folder, capture_output=True, timeout=20)

    (folder / "in.txt").write_bytes(source)
    (folder / "plan.json").write_text(json.dumps(plan))
    spliced = reweave("splice", "in.txt", "--plan", "plan.json", "-o", "out.txt")
    try:
        expected = run_plan(source, plan)
    except Refused as reason:
        return None if spliced.returncode == 1 else f"exit {spliced.returncode}, but the plan has a {reason}"
    if spliced.returncode:
        return f"refused a good plan: {spliced.stderr.decode()[:200]}"
    output = (folder / "out.txt").read_bytes()
    if output != text_of(expected):
        return f"wrote {output!r}, not {text_of(expected)!r}"
    found = cells_of(output, json.loads(reweave("segments", "out.txt.map", "--json").stdout)["segments"])
    if found != expected:
        return next(
            (
                f"byte {i}: {f}, not {e}"
                for i, (f, e) in enumerate(zip(found, expected, strict=False))
                if f != e
            ),
            "gaps",
        )
    for text, lookup, flags in [(output, to_source, []), (source, to_output, ["--to-output"])]:
        offsets = [i for i in range(len(text) + 1) if i == len(text) or text[i] & 0xC0 != 0x80]
        lines = reweave("lookup", "out.txt.map", "--json", *flags, *(f"--offset={i}" for i in offsets)).stdout
        answers = [(a["offset"], a["precision"]) for a in map(json.loads, lines.splitlines())]
        if answers != [lookup(expected, i) for i in offsets]:
            return f"{lookup.__name__} gives {answers}, not {[lookup(expected, i) for i in offsets]}"
    return None


def main(binary: str, first: str = "0", count: str = "300") -> int:
    failed = 0
    for seed in range(int(first), int(first) + int(count)):
        source, plan = random_case(seed)
        with tempfile.TemporaryDirectory() as folder:
            if found := difference(str(Path(binary).resolve()), source, plan, Path(folder)):
                failed += 1
                if failed <= 3:
                    print(f"seed {seed}: {found}\n  source {source!r}\n  plan {json.dumps(plan)}")
    print(f"{int(count) - failed} of {count} plans agree with the model")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
