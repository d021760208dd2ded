"""For tools that read a script and compile it themselves."""

from __future__ import annotations

import os

from .. import builtin_compile, imports, is_by

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def compile_any(source: Any, filename: Any, mode: str, flags: int = 0, *args: Any, **kwargs: Any) -> Any:
    """`compile`, which also takes the text of a `.by` file."""
    if is_by(filename) and isinstance(source, str | bytes) and (mode, flags) == ("exec", 0):
        return imports.code_of(os.fsdecode(filename), source.encode() if isinstance(source, str) else source)
    return builtin_compile(source, filename, mode, flags, *args, **kwargs)
