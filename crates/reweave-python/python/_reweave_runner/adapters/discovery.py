"""Lets test runners find the language's files. unittest and doctest are shown them under `.py` names."""

from __future__ import annotations

import os
import sys

from .. import as_python, as_source, is_source
from . import Overlay, around

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType
    from typing import Any


def adapt_pytest_start(config: ModuleType) -> None:
    # The `pytest` program starts here, and need not import the module of its name, which is the adapted one.
    @around(config, "get_config")
    def get_config(original: Any, *args: Any, **kwargs: Any) -> Any:
        __import__("pytest")
        return original(*args, **kwargs)


def adapt_unittest(unittest: ModuleType) -> None:
    loader, main = sys.modules["unittest.loader"], sys.modules["unittest.main"]
    disguised = Overlay(os, listdir=listdir, path=Overlay(os.path, isfile=isfile))
    vars(loader)["os"] = vars(main)["os"] = disguised

    @around(main, "_convert_name")
    def convert_name(original: Any, name: str) -> Any:
        return original(as_python(name) if os.path.isfile(name) else name)

    @around(loader.TestLoader, "_match_path")
    def match_path(original: Any, self: Any, name: str, path: str, pattern: str) -> Any:
        return original(self, name, path, pattern) or (
            stands_for_source(path) and original(self, as_source(name), as_source(path), pattern)
        )

    @around(loader.TestLoader, "_get_directory_containing_module")
    def folder_containing(original: Any, self: Any, name: str) -> Any:
        folder, file = os.path.split(os.path.abspath(vars(sys.modules[name])["__file__"]))
        return os.path.dirname(folder) if file == as_source("__init__") else original(self, name)


def adapt_doctest(doctest: ModuleType) -> None:
    # Its command line imports what ends in `.py`, and takes anything else for prose.
    @around(doctest, "_test")
    def main(original: Any) -> Any:
        sys.argv[1:] = map(as_python, sys.argv[1:])
        return original()

    # It looks for docstrings by Python's syntax, and counts their lines as if none was rewritten.
    @around(doctest.DocTestFinder, "_get_test")
    def get_test(original: Any, finder: Any, owner: Any, *args: Any) -> Any:
        test, lines = original(finder, owner, *args), args[-1]
        if test and test.examples and lines and is_source(test.filename):
            first = test.examples[0]
            prompt = ">>> " + first.source.partition("\n")[0]
            for number in range(first_line(owner) or test.lineno or 0, len(lines)):
                if prompt in lines[number]:
                    test.lineno = number - first.lineno
                    break
        return test


def first_line(thing: Any) -> int:
    """The line where the source of a class or function starts, from 0."""
    import inspect

    try:
        return max(inspect.getsourcelines(thing)[1] - 1, 0)
    except (OSError, TypeError):
        return 0


def listdir(folder: str) -> list[str]:
    names = os.listdir(folder)
    return list({as_python(name) if os.path.isfile(os.path.join(folder, name)) else name for name in names})


def isfile(path: str) -> bool:
    return os.path.isfile(path) or stands_for_source(path)


def stands_for_source(path: str) -> bool:
    return path.endswith(".py") and os.path.isfile(as_source(path))
