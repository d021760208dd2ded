"""Prints an uncaught error with the author's frames only, and with advice where there is some."""

from __future__ import annotations

import os
import sys

from . import is_ours, is_source, settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import TracebackType


def hide_our_frames_once() -> None:
    hook = sys.excepthook

    def show(kind: type[BaseException], error: BaseException, frames: TracebackType | None) -> None:
        sys.excepthook = hook
        while frames is not None and is_beneath_the_program(frames):
            frames = frames.tb_next
        skip_helpers(frames)
        sys.last_traceback = frames
        hook(kind, error.with_traceback(frames), frames)
        if isinstance(error, ModuleNotFoundError) and error.name == "typing_extensions":
            advise_on_typing_extensions()
        elif isinstance(error, SyntaxError) and is_source(error.filename):
            advise_on_target()

    sys.excepthook = show


def skip_helpers(entry: TracebackType | None) -> None:
    """Unlink the frames that adapters and the language's hidden helpers put between the author's."""
    while entry is not None:
        after = entry.tb_next
        if after is not None and is_hidden_helper(after):
            while after is not None and (is_hidden_helper(after) or is_importlib(after)):
                after = after.tb_next
            entry.tb_next = after
        entry = after


def is_hidden_helper(entry: TracebackType) -> bool:
    code = entry.tb_frame.f_code
    is_named = code.co_name.startswith(tuple(settings.hidden_helpers.split()))
    return is_named and code.co_filename.startswith("<generated from ") or is_ours(code.co_filename)


def is_importlib(entry: TracebackType) -> bool:
    frame = entry.tb_frame
    is_frozen = frame.f_code.co_filename.startswith("<frozen importlib")
    return is_frozen or frame.f_globals.get("__name__") == "importlib.util"


def advise_on_typing_extensions() -> None:
    minor = sys.version_info.minor
    advice = f"help: install it with `{sys.executable} -m pip install typing_extensions`"
    if minor > 10 and settings.version_flag and not any(settings.version_flag in it for it in settings.flags):
        advice += f", or try `{run_for_this_python()}`, which takes more from `typing` itself"
    print(advice, file=sys.stderr)


def advise_on_target() -> None:
    newer = [f"{settings.version_flag}=3.{minor}" for minor in range(sys.version_info.minor + 1, 30)]
    if not set(newer).isdisjoint(settings.flags):
        print(f"help: the target is newer than this Python: try `{run_for_this_python()}`", file=sys.stderr)


def run_for_this_python() -> str:
    program = os.path.basename(settings.binary).removesuffix(".exe")
    return f"{program} run {settings.version_flag} 3.{sys.version_info.minor}"


def is_beneath_the_program(entry: TracebackType) -> bool:
    frame = entry.tb_frame
    is_runpy = frame.f_globals.get("__name__") == "runpy"
    return is_ours(frame.f_code.co_filename) or is_importlib(entry) or is_runpy
