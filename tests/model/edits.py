"""The rules of edits, executable. `run_plan` is what `reweave splice` must agree with."""

from __future__ import annotations

from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

from cells import Cell, Range, compose, identity, text_of

# The layers on one range at one depth, innermost first.
CORE, OVERWRITE, WRAPPER, PLACE, MOVE, DELETE = range(6)
ORDER_AT_A_PLACE = ["prepend", "hoist", "insert", "append"]


class Refused(Exception):
    """The edits of a phase have no single meaning."""


class Place(NamedTuple):
    """A bare offset, or one side of a range."""

    offset: int
    side: str | None = None
    range: Range | None = None
    depth: int = 0


class Written(NamedTuple):
    """The prepend and append keys of earlier phases."""

    texts: dict  # for each key that is remembered, its text without white space
    keys: list[frozenset]  # for each byte of the text, the keys whose text it is; white space has none

    def without(self, gone: set) -> Written:
        return Written(
            {k: text for k, text in self.texts.items() if k not in gone}, [k - gone for k in self.keys]
        )


@dataclass(eq=False)
class Edit:
    order: tuple[int, int]
    writer: str
    op: str
    range: Range | None = None  # the text it stands in for
    depth: int | None = None
    here: list = field(default_factory=list)  # written in place of `range`
    place: Place | None = None
    there: list = field(default_factory=list)  # written at `place`
    key: str | None = None
    needs: list = field(default_factory=list)
    needed_by: Edit | None = None

    def spans(self, kind: str) -> list[Range]:
        return [tuple(p[kind]) for p in self.here + self.there if isinstance(p, dict) and p.get(kind)]

    def rank(self) -> int:
        if self.range in self.spans("quote"):
            return MOVE if self.op == "hoist" else WRAPPER
        return {"overwrite": OVERWRITE, "delete": DELETE}.get(self.op, CORE)

    def meaning(self) -> tuple:
        return self.op, self.here, self.place, self.there, self.key, self.needs


@dataclass(eq=False)
class Layer:
    range: Range
    depth: float
    rank: int
    edit: Edit | None  # none for a PLACE layer, which all edits to that place share


def read_place(raw: int | dict) -> Place:
    if isinstance(raw, int):
        return Place(raw)
    side = "before" if "before" in raw else "after"
    span = tuple(raw[side])
    if span[0] == span[1]:
        return Place(span[0])
    return Place(span[side == "after"], side, span, raw.get("depth", 0))


def read_edit(order: tuple[int, int], raw: dict, length: int) -> Edit:
    edit = Edit(order, raw.get("pass", "splice"), raw["op"], depth=raw.get("depth"))
    edit.key, edit.needs, template = raw.get("key"), raw.get("needs", []), raw.get("with", [])
    match edit.op:
        case "replace" | "overwrite" | "delete" if raw["range"][0] == raw["range"][1]:
            edit.op, edit.place, edit.there = "insert", Place(raw["range"][0]), template
        case "replace" | "overwrite" | "delete":
            edit.range, edit.here = tuple(raw["range"]), template
        case "hoist":
            edit.range, edit.here = tuple(raw["range"]), raw.get("leave", [])
            edit.place, edit.there = read_place(raw["to"]), raw.get("with", [{"quote": raw["range"]}])
        case "insert":
            edit.place, edit.there = read_place(raw["at"]), template
        case "prepend":
            edit.place, edit.there = Place(raw.get("at", 0)), template
        case "append":
            edit.place, edit.there = Place(length), template
    return edit


def read_edits(raw_edits: list[dict], length: int) -> list[Edit]:
    edits = []
    for index, raw in enumerate(raw_edits):
        edits.append(edit := read_edit((index, 0), raw, length))
        for number, need in enumerate(edit.needs, -len(edit.needs)):
            edits.append(read_edit((index, number), {**need, "op": "prepend", "pass": edit.writer}, length))
            edits[-1].needed_by = edit
    return edits


def cross(a: Range, b: Range) -> bool:
    return a[0] < b[0] < a[1] < b[1] or b[0] < a[0] < b[1] < a[1]


def holds(outer: Range, inner: Range) -> bool:
    return outer[0] <= inner[0] and inner[1] <= outer[1]


def with_keys(cells: list[Cell], keys: set) -> list[Cell]:
    return [c if bytes([c.byte]).isspace() else c._replace(keys=c.keys | keys) for c in cells]


def join_deletes(edits: list[Edit]) -> None:
    """Each delete grows to the union of all that it is linked to by crossing."""
    groups: list[list[Edit]] = []
    for edit in [e for e in edits if e.op == "delete"]:
        linked = [g for g in groups if any(cross(edit.range, other.range) for other in g)]
        groups = [g for g in groups if g not in linked] + [sum(linked, [edit])]
    for group in [g for g in groups if len(g) > 1]:
        union = min(e.range[0] for e in group), max(e.range[1] for e in group)
        for edit in group:
            edit.range, edit.depth = union, None


class Phase:
    """The edits of one phase, all addressed to the text that the phase was given."""

    def __init__(self, text: bytes, raw_edits: list[dict], written: Written | None = None) -> None:
        self.text = text
        self.written = written or Written({}, [frozenset()] * len(text))
        self.edits = read_edits(raw_edits, len(text))
        self.check_bounds()
        join_deletes(self.edits)
        self.stacks = self.stack_layers()
        self.check_nesting()
        self.shown: set[Layer] = set()
        self.placed: set[Edit] = set()
        self.arriving: list[Edit] = []
        self.open: list[tuple[Edit, str]] = []

    def check_bounds(self) -> None:
        edges = {i for i in range(len(self.text) + 1) if i == len(self.text) or self.text[i] & 0xC0 != 0x80}
        for edit in self.edits:
            spans = [edit.range, edit.place and edit.place.range, *edit.spans("quote"), *edit.spans("for")]
            if any(s and not (s[0] <= s[1] and set(s) <= edges) for s in spans):
                raise Refused("bad range")
            if edit.place and edit.place.offset not in edges or edit.range and edit.range[0] == edit.range[1]:
                raise Refused("bad range")

    def stack_layers(self) -> dict[Range, list[Layer]]:
        layers: list[Layer] = []
        for edit in [e for e in self.edits if e.range]:
            rank = edit.rank()
            depth = edit.depth if edit.depth is not None else inf if rank <= OVERWRITE else 0
            twin = next((x for x in layers if (x.range, x.depth, x.rank) == (edit.range, depth, rank)), None)
            if not twin or rank in (WRAPPER, DELETE):
                layers.append(Layer(edit.range, depth, rank, edit))
            elif twin.edit.meaning() == edit.meaning():
                self.edits = [e for e in self.edits if edit not in (e, e.needed_by)]
            else:
                raise Refused("conflict")
        for span, depth in {(e.place.range, e.place.depth) for e in self.edits if e.place and e.place.range}:
            layers.append(Layer(span, depth, PLACE, None))
        layers.sort(key=lambda x: (-x.depth, x.rank))
        return {x.range: [y for y in layers if y.range == x.range] for x in layers}

    def check_nesting(self) -> None:
        for span in [*self.stacks, *(q for e in self.edits for q in e.spans("quote"))]:
            if any(cross(span, other) for other in self.stacks):
                raise Refused("overlap")
        cores = [e for e in self.edits if e.range and e.rank() == CORE]
        for edit in self.edits:
            home = edit.range or edit.place.range or (edit.place.offset,) * 2
            for quote in [q for q in edit.spans("quote") if q[0] < q[1]]:
                around = [
                    c
                    for c in cores
                    if holds(c.range, quote) and c.range != quote and not holds(c.range, home)
                ]
                if any(not any(holds(kept, quote) for kept in c.spans("quote")) for c in around):
                    raise Refused("stale quote")

    def run(self) -> list[Cell]:
        """The map of this phase alone. Afterwards, `written` is that of the next phase."""
        while True:
            cells, texts, used = self.attempt()
            deleted = {key for key, text in texts.items() if text and not any(key in c.keys for c in cells)}
            if not deleted & used:
                self.written = Written(texts, [c.keys for c in cells]).without(deleted)
                return cells
            # A phase that deletes the text of a key which it also needs must write it again.
            self.written = self.written.without(deleted & used)

    def attempt(self) -> tuple[list[Cell], dict, set]:
        """The cells, the texts of all keys to remember, and the keys of earlier phases that were used."""
        self.shown, self.placed = set(), set()
        live = self.live_edits()
        self.check_nothing_is_lost(live)
        self.arriving, texts = self.first_of_each_key(live)
        self.placed = set()
        cells = self.whole_text()
        if any(e.op != "insert" and e not in self.placed for e in self.arriving):
            raise Refused("lost destination")
        return cells, texts, {(e.op, e.key) for e in live} & self.written.texts.keys()

    def live_edits(self) -> list[Edit]:
        """The edits that reach the output, before keys thin them out."""
        self.arriving = [e for e in self.edits if e.op == "insert"]
        self.whole_text()
        live: set[Edit] = set()
        while True:
            found = self.placed | {x.edit for x in self.shown if x.edit}
            found |= {e for e in self.edits if e.op in ("prepend", "append") and e.needed_by in (None, *live)}
            if found <= live:
                return [e for e in self.edits if e in live]
            for edit in found - live:
                self.template(edit, "there")
            live |= found

    def check_nothing_is_lost(self, live: list[Edit]) -> None:
        for edit in self.edits:
            if edit in live or edit.op == "delete" or edit.needed_by:
                continue
            for layer in self.layers_around(edit):
                if layer.rank in (OVERWRITE, DELETE):
                    break
                if layer in self.shown:
                    raise Refused("lost edit")

    def layers_around(self, edit: Edit) -> list[Layer]:
        """From the innermost outwards."""
        span = edit.range or edit.place.range
        if span:
            stack = self.stacks[span]
            own = next(x for x in stack if (x.edit is edit if edit.range else self.serves(x, edit)))
            above, wider = (
                stack[stack.index(own) + 1 :],
                [r for r in self.stacks if r != span and holds(r, span)],
            )
        else:
            above, wider = [], [r for r in self.stacks if r[0] < edit.place.offset < r[1]]
        return above + [x for r in sorted(wider, key=lambda r: r[1] - r[0]) for x in self.stacks[r]]

    @staticmethod
    def serves(layer: Layer, edit: Edit) -> bool:
        return layer.rank == PLACE and (edit.place.range, edit.place.depth) == (layer.range, layer.depth)

    def first_of_each_key(self, live: list[Edit]) -> tuple[list[Edit], dict]:
        def position(e: Edit) -> tuple:
            return (
                e.place.offset,
                ORDER_AT_A_PLACE.index(e.op),
                (e.range[1], -e.range[0]) if e.range else (),
                e.order,
            )

        chosen, texts = [], dict(self.written.texts)
        for edit in sorted((e for e in live if e.place), key=position):
            if edit.key is None:
                chosen.append(edit)
            else:
                text = b"".join(text_of(self.template(edit, "there")).split())
                if (edit.op, edit.key) not in texts:
                    chosen.append(edit)
                if texts.setdefault((edit.op, edit.key), text) != text:
                    raise Refused("key conflict")
        return chosen, {key: text for key, text in texts.items() if key[0] in ("prepend", "append")}

    def whole_text(self) -> list[Cell]:
        end = len(self.text)
        return self.arrivals(Place(0)) + self.stretch((0, end)) + (self.arrivals(Place(end)) if end else [])

    def arrivals(self, place: Place) -> list[Cell]:
        edits = [e for e in self.arriving if e.place == place]
        self.placed.update(edits)
        return [cell for e in edits for cell in with_keys(self.template(e, "there"), {(e.op, e.key)})]

    def stretch(self, span: Range, beneath: bool = False) -> list[Cell]:
        """`span` with the edits inside it applied; `beneath` leaves out those on `span` itself."""
        cells = []
        at, end = span
        while at < end:
            if at > span[0]:
                cells += self.arrivals(Place(at))
            if inner := [
                r for r in self.stacks if r[0] == at and r[1] <= end and not (beneath and r == span)
            ]:
                cells += self.layers(max(inner), self.stacks[max(inner)])
                at = max(inner)[1]
            else:
                cells.append(Cell(self.text[at], "copied", (at, at + 1), None, keys=self.written.keys[at]))
                at += 1
        return cells

    def layers(self, span: Range, stack: list[Layer]) -> list[Cell]:
        if not stack:
            return self.stretch(span, beneath=True)
        self.shown.add(top := stack[-1])
        if top.edit:
            return self.template(top.edit, "here")
        before, after = Place(span[0], "before", span, top.depth), Place(span[1], "after", span, top.depth)
        return self.arrivals(before) + self.layers(span, stack[:-1]) + self.arrivals(after)

    def template(self, edit: Edit, side: str) -> list[Cell]:
        if (edit, side) in self.open:
            raise Refused("cycle")
        self.open.append((edit, side))
        cells = [cell for part in getattr(edit, side) for cell in self.part(edit, part)]
        self.open.pop()
        return cells

    def part(self, edit: Edit, part: str | dict) -> list[Cell]:
        home = edit.range or edit.place.range
        if isinstance(part, str):
            part = {"text": part, "for": home}
        if "text" in part:
            anchor = tuple(part["for"]) if part.get("for") and part["for"][0] < part["for"][1] else None
            kind = "derived" if anchor else "synthetic"
            cells = [Cell(byte, kind, anchor, edit.writer) for byte in part["text"].encode()]
            return with_keys(cells, self.rewritten_keys(edit, anchor))
        span = tuple(part["quote"])
        if span == edit.range:
            stack = self.stacks[span]
            return self.layers(span, stack[: [x.edit for x in stack].index(edit)])
        cells = self.stretch(span)
        if home and not holds(home, span):
            return [c._replace(sites=(home, *c.sites)) if c.input else c for c in cells]
        return cells

    def rewritten_keys(self, edit: Edit, anchor: Range | None) -> set:
        """Literal text takes over the keys of the bytes that it stands for and that its edit throws away."""
        if not (anchor and edit.range):
            return set()
        quoted = {at for quote in edit.spans("quote") for at in range(*quote)}
        dropped = set(range(*anchor)) & set(range(*edit.range)) - quoted
        return {key for at in dropped for key in self.written.keys[at]}


def run_plan(source: bytes, plan: dict) -> list[Cell]:
    cells, written = identity(source), None
    for raw in plan["phases"]:
        phase = Phase(text_of(cells), raw["edits"], written)
        cells, written = compose(cells, phase.run()), phase.written
    return cells
