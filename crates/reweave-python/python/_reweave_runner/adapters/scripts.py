"""For tools that read a script and compile it themselves."""

from __future__ import annotations

import os

from .. import builtin_compile, imports, is_source

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType
    from typing import Any


def adapt_runpy(runpy: ModuleType) -> None:
    """For `run_path`, in the standard library and in debugpy's copy of it."""
    vars(runpy)["compile"] = compile_any


def compile_any(source: Any, filename: Any, mode: str, flags: int = 0, *args: Any, **kwargs: Any) -> Any:
    """`compile`, which also takes the text of a file in the language."""
    if is_source(filename) and isinstance(source, str | bytes) and (mode, flags) == ("exec", 0):
        return imports.code_of(os.fsdecode(filename), source.encode() if isinstance(source, str) else source)
    return builtin_compile(source, filename, mode, flags, *args, **kwargs)
