"""Keeps the frames that started the program out of printed stacks and out of the debugger."""

from __future__ import annotations

import sys

from .. import is_ours
from . import around

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType, ModuleType
    from typing import Any


def adapt_traceback(traceback: ModuleType) -> None:
    @around(traceback, "extract_stack")
    def extract_stack(original: Any, f: FrameType | None = None, limit: int | None = None) -> Any:
        # The caller is beyond this function and the one that `around` made.
        stack = original(f or sys._getframe(2), limit)
        stack[:] = [frame for frame in stack if not is_ours(frame.filename)]
        return stack


def adapt_bdb(bdb: ModuleType) -> None:
    @around(bdb.Bdb, "get_stack")
    def get_stack(original: Any, *args: Any) -> tuple[list[tuple[FrameType, int]], int]:
        stack, current = original(*args)
        shown = [not is_ours(frame.f_code.co_filename) for frame, _ in stack]
        if not any(shown):
            return stack, current
        kept = [entry for entry, is_shown in zip(stack, shown, strict=True) if is_shown]
        return kept, max(sum(shown[: current + 1]) - 1, 0)

    @around(bdb.Bdb, "stop_here")
    def stop_here(original: Any, debugger: Any, frame: FrameType) -> bool:
        return not is_ours(frame.f_code.co_filename) and bool(original(debugger, frame))


def adapt_pydevd(pydevd: ModuleType) -> None:
    """For debugpy, which neither shows nor steps into the files that it takes for its own."""

    @around(pydevd.PyDB, "_internal_get_file_type")
    def file_type(original: Any, debugger: Any, names: tuple[str, ...]) -> Any:
        return debugger.PYDEV_FILE if is_ours(names[0]) else original(debugger, names)
