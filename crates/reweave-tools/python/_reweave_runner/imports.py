"""The import hook."""

from __future__ import annotations

import _imp
import os
import sys

from . import adapters, cache, is_plain_python, read

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib import machinery
    from importlib.machinery import ModuleSpec
    from types import CodeType, ModuleType
else:
    # The same classes, without loading `importlib`.
    import _frozen_importlib_external as machinery

STANDARD_LIBRARY = os.path.dirname(os.__file__) + os.sep


def install() -> None:
    sys.path_hooks.insert(0, finder_for)
    sys.path_importer_cache.clear()
    adapters.adapt_loaded()


def finder_for(folder: str) -> Finder:
    if not os.path.isdir(folder or "."):
        raise ImportError("only directories are supported", path=folder)
    # `x.by` comes before `x.py`, which is most likely an old translation of it.
    return Finder(
        folder,
        (machinery.ExtensionFileLoader, _imp.extension_suffixes()),
        (Loader, [".by"]),
        (machinery.SourceFileLoader if is_installed(folder) else Loader, machinery.SOURCE_SUFFIXES),
        (machinery.SourcelessFileLoader, machinery.BYTECODE_SUFFIXES),
    )


def is_installed(folder: str) -> bool:
    """Whether Python may keep its bytecode in this folder, as it is no part of the user's tree."""
    return (folder + os.sep).startswith(STANDARD_LIBRARY) or not {
        "site-packages",
        "dist-packages",
    }.isdisjoint(folder.split(os.sep))


class Finder(machinery.FileFinder):
    def find_spec(self, fullname: str, target: ModuleType | None = None) -> ModuleSpec | None:
        spec = super().find_spec(fullname, target)
        if fullname in adapters.ADAPTERS and spec and type(spec.loader) is machinery.SourceFileLoader:
            spec.loader = AdaptingLoader(fullname, spec.loader.path)
        return spec


class AdaptingLoader(machinery.SourceFileLoader):
    """Loads a module that has to be taught about `.by`."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        adapters.adapt(self.name, module)


class Loader(machinery.SourceFileLoader):
    """Loads the user's `.by` and `.py` files, with no `__pycache__` beside them."""

    def get_code(self, fullname: str | None) -> CodeType:
        try:
            return self.compile_file()
        except (SyntaxError, RecursionError, MemoryError) as error:
            raise error.with_traceback(None) from None

    # Python drops a run of importlib's frames from a traceback if the last one has this name.
    get_code.__code__ = get_code.__code__.replace(
        co_filename="<frozen importlib._bootstrap_external>", co_name="_call_with_frames_removed"
    )

    def compile_file(self) -> CodeType:
        return code_of(self.path, read(self.path))


def code_of(path: str, source: bytes) -> CodeType:
    """The code of a file with these contents, from the cache if it is there."""
    entry = cache.Entry(path, source)
    if found := entry.load():
        code, generated = found
    elif is_plain_python(path):
        code, generated = compile(source, path, "exec", dont_inherit=True), ""
        entry.store(code, generated)
    else:
        from .translation import Translation

        translation = Translation(path, source)
        code, generated = translation.compile(), translation.generated
        # Only compiling gives the warnings, and they should show at each run.
        if not translation.has_warnings:
            entry.store(code, generated)
    if generated:
        adapters.show_generated(path, generated)
    return code
