"""Random texts and edit plans, rich in nesting and shared edges."""

from __future__ import annotations

import random
from itertools import pairwise

from cells import Range, text_of
from edits import Phase, Refused, Written, holds

WORDS = ["a", "bc", "def", " ", "(", ")", "\n", "\r\n", "é", "漢", "😀", ", ", "\t"]


def random_text(rng: random.Random, words: int) -> str:
    return "".join(rng.choices(WORDS, k=words))


def nested_ranges(rng: random.Random, cuts: list[int], depth: int) -> list[Range]:
    """Ranges between `cuts` of which any two nest or lie apart."""
    if len(cuts) < 2:
        return []
    found = [(cuts[0], cuts[-1])]
    if depth and len(cuts) > 2:
        edges = sorted({0, len(cuts) - 1, *rng.sample(range(len(cuts)), k=3)})
        for left, right in pairwise(edges):
            if (left, right) != (0, len(cuts) - 1) and rng.random() < 0.8:
                found += nested_ranges(rng, cuts[left : right + 1], depth - 1)
    return found


def random_edit(rng: random.Random, cuts: list[int], ranges: list[Range]) -> dict:
    def word() -> str:
        return random_text(rng, rng.randint(1, 2))

    def sometimes(**fields: object) -> dict:
        return fields if rng.random() < 0.25 else {}

    def some_range() -> list[int]:
        return sorted(rng.sample(cuts, 2)) if rng.random() < 0.04 else list(rng.choice(ranges))

    def some_place() -> int | dict:
        if not ranges or rng.random() < 0.4:
            return rng.choice(cuts)
        return {rng.choice(["before", "after"]): some_range(), **sometimes(depth=rng.randint(1, 3))}

    def template(span: list[int]) -> list:
        inside = [r for r in ranges if holds(span, r) and list(r) != span]
        widest = [r for r in inside if not any(o != r and holds(o, r) for o in inside)]
        quotes = widest + rng.sample(rng.choice([inside or ranges, ranges]), k=rng.randint(0, 1))
        rng.shuffle(quotes)
        parts: list = [word()]
        for quote in quotes:
            literal = rng.choice([word(), {"text": word(), "for": some_range()}, {"text": word()}])
            parts += [{"quote": list(quote)}, literal]
        return parts

    key = rng.choice(["k1", "k2"])
    keyed = {"key": key, "with": [rng.choice([key, key, key, f"{key} ", word()])]}
    choices: list[dict] = [
        {"op": "insert", "at": some_place(), "with": [word()], **sometimes(**keyed)},
        {"op": rng.choice(["prepend", "append"]), **rng.choice([keyed, {"with": [word()]}])},
    ]
    if ranges:
        span = some_range()
        on = {"range": span, **sometimes(depth=rng.randint(1, 3)), **sometimes(needs=[keyed])}
        choices += [
            {"op": "replace", **on, "with": template(span)},
            {"op": "replace", **on, "with": template(span)},
            {"op": "replace", **on, "with": [word(), {"quote": span}, word()]},
            {"op": "replace", **on, "with": [word()]},
            {"op": "overwrite", **on, "with": [word()]},
            {"op": "delete", "range": span},
            {"op": "insert", "at": some_place(), "with": [{"quote": span}]},
            {"op": "hoist", **on, "to": some_place()},
            {
                "op": "hoist",
                **on,
                "to": some_place(),
                "leave": [word()],
                "with": template(span),
                **sometimes(**keyed),
            },
        ]
    return {"pass": f"p{rng.randint(1, 3)}", **rng.choice(choices)}


def random_edits(rng: random.Random, text: bytes, written: Written | None, valid: bool) -> list[dict]:
    """Up to ten edits; with `valid`, only those that leave the phase acceptable."""
    cuts = [i for i in range(len(text) + 1) if i == len(text) or text[i] & 0xC0 != 0x80]
    ranges = nested_ranges(rng, cuts, depth=3)
    edits: list[dict] = []
    for _ in range(rng.randint(1, 10)):
        edits.append(random_edit(rng, cuts, ranges))
        try:
            if len(Phase(text, edits, written).run()) > 600:
                edits.pop()
        except Refused:
            if not valid:
                break
            edits.pop()
    return edits


def random_case(seed: int) -> tuple[bytes, dict]:
    """A source and a plan of one to four phases; about one plan in seven must be refused."""
    rng = random.Random(seed)
    source = text = random_text(rng, rng.randint(0, 24)).encode()
    phases, written = [], None
    for number in range(rng.randint(1, 4)):
        edits = random_edits(rng, text, written, valid=rng.random() < 0.88)
        phases.append({"name": f"phase-{number}", "edits": edits})
        try:
            phase = Phase(text, edits, written)
            text, written = text_of(phase.run()), phase.written
        except Refused:
            break
    return source, {"phases": phases}
