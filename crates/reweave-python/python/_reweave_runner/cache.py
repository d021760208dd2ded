"""Compiled files, kept in a folder that is private to the user.

An entry holds all that its code was made from, with the whole text of the source and of each file that
it includes, and serves only if all of that is equal. So it cannot be stale, whatever the clocks say.
"""

from __future__ import annotations

import _imp
import _thread
import marshal
import os
import sys

from . import is_plain_python, read, settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType

    from .transpiler import Reads, Warnings

    # The code, the generated text that its helpers come from, and what the transpiler warned of.
    Compiled = tuple[CodeType, str, Warnings]

CHECKSUM_SIZE = 8


class Entry:
    def __init__(self, path: str, source: bytes) -> None:
        how = (path, sys.version, sys.flags.optimize, os.getenv("PYTHONNODEBUGRANGES"), settings.flags)
        self.inputs = (how, settings.binary_stamp, source, project_files(path))
        # A new version of the file, or of reweave, takes the old one's place.
        self.file = os.path.join(settings.cache_folder, checksum(ascii(how).encode()).hex())

    def load(self) -> Compiled | None:
        if not settings.cache_folder:
            return None
        try:
            data = read(self.file)
        except OSError:
            return None
        # A crash can leave a damaged file, which `marshal` must never see.
        if checksum(data[CHECKSUM_SIZE:]) != data[:CHECKSUM_SIZE]:
            return None
        inputs, *rest = marshal.loads(data[CHECKSUM_SIZE:])
        # An entry from another release may have another shape.
        if inputs != self.inputs:
            return None
        reads, compiled = rest
        return compiled if all(contents(path) == text for path, text in reads) else None

    def store(self, compiled: Compiled, reads: Reads) -> None:
        if not settings.cache_folder:
            return
        draft = f"{self.file}.{os.getpid()}.{_thread.get_ident()}"
        try:
            data = marshal.dumps((self.inputs, reads, compiled))
            with open(draft, "wb") as file:
                file.write(checksum(data) + data)
            os.replace(draft, self.file)
        except (OSError, ValueError):
            # A full disk, or code nested too deeply to store, only costs time.
            pass


def project_files(path: str) -> list[tuple[str, bytes]]:
    """The files of settings in the folders above `path`, any of which may decide how it is transpiled."""
    if is_plain_python(path) or not settings.project_file:
        return []
    found = []
    folder = os.path.abspath(path)
    while (end := folder.rfind(os.sep)) >= 0:
        folder = folder[:end]
        file = folder + os.sep + settings.project_file
        if os.access(file, os.R_OK) and os.path.isfile(file):
            found.append((file, read(file)))
    return found


def contents(path: bytes) -> bytes | None:
    try:
        return read(os.fsdecode(path)) if os.path.isfile(path) else None
    except OSError:
        return None


def checksum(data: bytes) -> bytes:
    return _imp.source_hash(0, data)
