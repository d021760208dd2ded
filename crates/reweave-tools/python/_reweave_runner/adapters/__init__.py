"""Teaches `.by` to the modules that read source for themselves, each when the program imports it."""

from __future__ import annotations

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import ModuleType
    from typing import Any

# For each module, the one here whose `adapt_NAME` it is given to.
ADAPTERS = {
    "bdb": "stacks",
    "coverage": "coverage_py",
    "inspect": "sources",
    "linecache": "sources",
    "multiprocessing.spawn": "processes",
    "pytest": "pytest_plugin",
    "traceback": "stacks",
}

# Run with `-m`, these compile the script that they are given.
SCRIPT_RUNNERS = ("cProfile", "pdb", "profile", "trace")

generated_texts: dict[str, str] = {}


def adapt_loaded() -> None:
    for name in ADAPTERS:
        if name in sys.modules:
            adapt(name, sys.modules[name])


def adapt(name: str, module: ModuleType) -> None:
    try:
        adapter = __import__(ADAPTERS[name], globals(), fromlist=["*"], level=1)
        getattr(adapter, "adapt_" + name.rpartition(".")[2])(module)
    except (ImportError, AttributeError, KeyError) as error:
        print(f"warning: this release of {name} may not understand .by files: {error}", file=sys.stderr)


def generated_name(path: str) -> str:
    return f"<generated from {path}>"


def show_generated(path: str, text: str) -> None:
    """Let tracebacks and debuggers show the lines of a file's generated helpers."""
    generated_texts[generated_name(path)] = text


def around(owner: Any, name: str) -> Callable[[Callable[..., Any]], None]:
    """Replace a function or method with the decorated one, whose first argument is the original.

    Where a release has no such name, nothing changes: `.py` files must go on working there.
    """

    def install(wrapper: Callable[..., Any]) -> None:
        original = getattr(owner, name, None)
        if original is None:
            return

        def replacement(*args: Any, **kwargs: Any) -> Any:
            __tracebackhide__ = True
            return wrapper(original, *args, **kwargs)

        for attribute in ("__module__", "__name__", "__qualname__", "__doc__"):
            setattr(replacement, attribute, getattr(original, attribute))
        vars(replacement)["__wrapped__"] = original
        setattr(owner, name, replacement)

    return install
