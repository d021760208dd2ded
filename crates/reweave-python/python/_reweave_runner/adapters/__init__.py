"""Teaches the language to the modules that read source for themselves, each when the program imports it."""

from __future__ import annotations

import sys

from .. import settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import ModuleType
    from typing import Any

# For each module, the one here that adapts it, and the function that it is given to.
ADAPTERS = {
    "_pydevd_bundle.pydevd_runpy": "scripts.adapt_runpy",
    "_pytest.config": "discovery.adapt_pytest_start",
    "bdb": "stacks.adapt_bdb",
    "coverage": "coverage_py.adapt_coverage",
    "doctest": "discovery.adapt_doctest",
    "inspect": "sources.adapt_inspect",
    "linecache": "sources.adapt_linecache",
    "multiprocessing.spawn": "processes.adapt_spawn",
    "pydevd": "stacks.adapt_pydevd",
    "pytest": "pytest_plugin.adapt_pytest",
    "runpy": "scripts.adapt_runpy",
    "subprocess": "processes.adapt_subprocess",
    "traceback": "stacks.adapt_traceback",
    "unittest": "discovery.adapt_unittest",
}

# Run with `-m`, these compile the script that they are given.
SCRIPT_RUNNERS = ("cProfile", "pdb", "profile", "profiling.tracing", "trace")

generated_texts: dict[str, str] = {}


def adapt_loaded() -> None:
    for name in ADAPTERS:
        if name in sys.modules:
            adapt(name, sys.modules[name])


def adapt(name: str, module: ModuleType) -> None:
    version = vars(module).get("__version__")
    if version is None and name in ("coverage", "pytest"):
        # A module of the user's has that name.
        return
    adapter, _, function = ADAPTERS[name].partition(".")
    try:
        getattr(__import__(adapter, globals(), fromlist=["*"], level=1), function)(module)
    except (ImportError, AttributeError, KeyError) as error:
        release = f"{name} {version}" if version else f"this release of {name}"
        advice = f"so it may skip or misread {settings.suffix} files"
        print(f"warning: {release} cannot be adapted, {advice}: {error}", file=sys.stderr)


def generated_name(path: str) -> str:
    return f"<generated from {path}>"


def show_generated(path: str, text: str) -> None:
    """Let tracebacks and debuggers show the lines of a file's generated helpers."""
    generated_texts[generated_name(path)] = text


def around(owner: Any, name: str) -> Callable[[Callable[..., Any]], None]:
    """Replace a function or method with the decorated one, whose first argument is the original."""
    original = getattr(owner, name)

    def install(wrapper: Callable[..., Any]) -> None:
        def replacement(*args: Any, **kwargs: Any) -> Any:
            __tracebackhide__ = True
            return wrapper(original, *args, **kwargs)

        for attribute in ("__module__", "__name__", "__qualname__", "__doc__"):
            setattr(replacement, attribute, getattr(original, attribute))
        vars(replacement)["__wrapped__"] = original
        setattr(owner, name, replacement)

    return install


class Overlay:
    """Stands for an object, with some of its attributes replaced."""

    def __init__(self, base: object, **replaced: object) -> None:
        vars(self).update(replaced, _base=base)

    def __getattr__(self, name: str) -> Any:
        return getattr(vars(self)["_base"], name)
