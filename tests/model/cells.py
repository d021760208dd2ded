"""The rules of maps, executable: one cell per output byte, one source, slow on purpose."""

from __future__ import annotations

from os.path import commonprefix
from typing import NamedTuple

Range = tuple[int, int]


class Cell(NamedTuple):
    """One output byte and where it came from."""

    byte: int
    kind: str  # "copied", "derived" or "synthetic"
    input: Range | None
    writer: str | None
    sites: tuple[Range, ...] = ()  # where distant text was quoted, outermost first
    keys: frozenset = frozenset()  # within one phase: the keys whose text this is


def identity(text: bytes) -> list[Cell]:
    return [Cell(byte, "copied", (at, at + 1), None) for at, byte in enumerate(text)]


def text_of(cells: list[Cell]) -> bytes:
    return bytes(c.byte for c in cells)


def hull(cells: list[Cell], span: Range) -> tuple[Range | None, tuple[Range, ...]]:
    """The narrowest input range that holds the origins of `span`, and the sites they all share."""
    mapped = [c for c in cells[span[0] : span[1]] if c.input]
    if not mapped:
        return None, ()
    shared = tuple(commonprefix([c.sites for c in mapped]))
    ranges = [(*c.sites, c.input)[len(shared)] for c in mapped]
    return (min(r[0] for r in ranges), max(r[1] for r in ranges)), shared


def compose(first: list[Cell], second: list[Cell]) -> list[Cell]:
    """`second` describes a text made from the output of `first`."""

    def resolve(cell: Cell) -> Cell:
        if cell.kind == "copied":
            found = first[cell.input[0]]
        else:
            anchor, shared = hull(first, cell.input) if cell.input else (None, ())
            found = Cell(cell.byte, "derived" if anchor else "synthetic", anchor, cell.writer, shared)
        # Each place brings the sites that it had already. Text inside it does not repeat those.
        sites, inherited = [], set()
        for place, earlier in (hull(first, span) for span in cell.sites):
            if place:
                sites += [site for site in earlier if site not in inherited] + [place]
                inherited.update(earlier)
        sites += [site for site in found.sites if site not in inherited]
        return found._replace(sites=tuple(sites)) if found.input else found

    return [resolve(cell) for cell in second]


def to_source(cells: list[Cell], offset: int) -> tuple[int, str]:
    """An output offset, up to and including the end, as (source offset, precision)."""
    for index in range(offset, len(cells)):
        if origin := cells[index].input:
            precision = "exact" if cells[index].kind == "copied" else "derived"
            return origin[0], precision if index == offset else "nearest"
    mapped = [c for c in cells if c.input]
    return (mapped[-1].input[1] if mapped else 0), "nearest"


def to_output(cells: list[Cell], offset: int) -> tuple[int, str]:
    """A source offset, up to and including the end, as (output offset, precision)."""
    mapped = [(index, c) for index, c in enumerate(cells) if c.input]
    holders = [
        (c.kind != "copied", c.input[1] - c.input[0], index)
        for index, c in mapped
        if c.input[0] <= offset < c.input[1]
    ]
    if holders:
        derived, _, index = min(holders)
        return index, "derived" if derived else "exact"
    if later := [c.input[0] for _, c in mapped if c.input[0] > offset]:
        return to_output(cells, min(later))[0], "nearest"
    return (mapped[-1][0] + 1 if mapped else 0), "nearest"
