"""The import hook."""

from __future__ import annotations

import _imp
import os
import sys

from . import adapters, cache, children, is_plain_python, read, settings, show_warnings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from importlib import machinery
    from importlib.machinery import ModuleSpec
    from types import CodeType, ModuleType
    from typing import Any
else:
    # The same classes, without loading `importlib`.
    import _frozen_importlib_external as machinery

STANDARD_LIBRARY = os.path.dirname(os.__file__) + os.sep


def install(word: str) -> None:
    """Set this process up with these settings, unless it has been."""
    if settings.word:
        return
    settings.read(word)
    sys.path_hooks.insert(0, finder_for)
    sys.path_importer_cache.clear()
    sys.meta_path.insert(0, AdaptingFinder())
    adapters.adapt_loaded()
    children.hand_on()


def finder_for(folder: str) -> machinery.FileFinder:
    if not os.path.isdir(folder or "."):
        raise ImportError("only directories are supported", path=folder)
    # The language's file comes before a `.py` file, which is most likely an old translation of it.
    return machinery.FileFinder(
        folder,
        (machinery.ExtensionFileLoader, _imp.extension_suffixes()),
        (Loader, [settings.suffix]),
        (machinery.SourceFileLoader if is_installed(folder) else Loader, machinery.SOURCE_SUFFIXES),
        (machinery.SourcelessFileLoader, machinery.BYTECODE_SUFFIXES),
    )


def is_installed(folder: str) -> bool:
    """Whether Python may keep its bytecode in this folder, as it is no part of the user's tree."""
    return (folder + os.sep).startswith(STANDARD_LIBRARY) or not {
        "site-packages",
        "dist-packages",
    }.isdisjoint(folder.split(os.sep))


class AdaptingFinder:
    """Has the modules in `ADAPTERS` adapted once they are loaded, wherever other finders find them."""

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in adapters.ADAPTERS:
            return None
        for finder in sys.meta_path[sys.meta_path.index(self) + 1 :]:
            if hasattr(finder, "find_spec") and (spec := finder.find_spec(name, path, target)):
                is_the_users = type(spec.loader) is Loader and name in sys.stdlib_module_names
                if hasattr(spec.loader, "exec_module") and not is_the_users:
                    vars(spec)["loader"] = AdaptingLoader(spec.loader)
                return spec
        return None


class AdaptingLoader(adapters.Overlay):
    def exec_module(self, module: Any) -> None:
        module.__loader__ = module.__spec__.loader = self._base
        self._base.exec_module(module)
        adapters.adapt(module.__spec__.name, module)


class Loader(machinery.SourceFileLoader):
    """Loads the user's files, `.py` too, with no `__pycache__` beside them."""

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
    if compiled := entry.load():
        show_warnings(path, compiled[2])
    elif is_plain_python(path):
        compiled = compile(source, path, "exec", dont_inherit=True), "", []
        entry.store(compiled, [])
    else:
        from .translation import Translation

        translation = Translation(path, source, is_run=True)
        compiled = translation.compile(), translation.generated, translation.warnings
        # Only compiling gives Python's own warnings, and they should show at each run.
        if not translation.python_warns:
            entry.store(compiled, translation.reads)
    code, generated, _ = compiled
    if generated:
        adapters.show_generated(path, generated)
    return code
