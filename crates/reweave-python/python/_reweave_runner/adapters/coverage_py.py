"""Makes coverage.py treat the language's files as it does `.py` files.

The traced lines are the author's already. For reports, its own analysis is given the moved tree, so
branches, pragmas and every report format work, on every core. Its plug-in interface offers less.
"""

from __future__ import annotations

import ast
import os
import sys
from collections.abc import Iterator
from types import CodeType, ModuleType
from typing import Any

from coverage import execfile, inorout, parser, phystokens, python

from .. import as_python, as_source, is_ours, is_source, read
from ..translation import Translation
from . import Overlay, around
from .scripts import compile_any

# The analysis passes texts around without their names.
paths_by_text: dict[str, str] = {}


def adapt_coverage(coverage: ModuleType) -> None:
    vars(execfile)["compile"] = compile_any
    vars(parser)["ast"] = Overlay(ast, parse=parse_moved)
    vars(phystokens)["ast"] = Overlay(ast, parse=parse_for_colors)
    # The class has changed modules between releases.
    vars(sys.modules[vars(parser)["ByteParser"].__module__])["compile"] = compile_for_analysis
    if regions := getattr(coverage, "regions", None):
        vars(regions)["ast"] = Overlay(ast, parse=parse_moved)

    @around(python, "get_python_source")
    def get_python_source(original: Any, filename: str) -> str:
        text: str = original(filename)
        if is_source(filename):
            paths_by_text[text] = filename
        return text

    @around(python.PythonFileReporter, "should_be_python")
    def should_be_python(original: Any, reporter: python.PythonFileReporter) -> bool:
        return is_source(reporter.filename) or bool(original(reporter))

    @around(inorout.InOrOut, "check_include_omit_etc")
    def reason_to_omit(original: Any, chooser: Any, filename: str, frame: Any) -> Any:
        is_runner = is_ours(frame.f_code.co_filename if frame else filename)
        return "is part of reweave" if is_runner else original(chooser, filename, frame)

    @around(inorout, "canonical_path")
    def canonical_path(original: Any, *args: Any, **kwargs: Any) -> Any:
        path = original(*args, **kwargs)
        return os.path.dirname(path) if os.path.basename(path) == as_source("__init__") else path

    @around(inorout, "find_python_files")
    def find_python_files(original: Any, root: str, include_namespace_packages: bool) -> Iterator[str]:
        python_files = set(original(root, True))
        for folder, folders, names in os.walk(root):
            is_package = "__init__.py" in names or as_source("__init__") in names
            if not (folder == root or is_package or include_namespace_packages):
                folders.clear()
                continue
            for name in names:
                path = os.path.join(folder, name)
                is_module = is_source(name) and as_python(name).count(".") == 1
                if is_module or path in python_files and as_source(name) not in names:
                    yield path


def parse_moved(text: str, *args: Any, **kwargs: Any) -> Any:
    if path := paths_by_text.get(text):
        return Translation(path, read(path)).written_tree()
    return ast.parse(text, *args, **kwargs)


def parse_for_colors(text: str) -> ast.Module:
    """The HTML report parses a file only to find its soft keywords."""
    try:
        return ast.parse(text)
    except SyntaxError:
        return ast.Module([], [])


def compile_for_analysis(source: Any, filename: str, *args: Any, **kwargs: Any) -> CodeType:
    if is_source(filename):
        translation = Translation(filename, read(filename))
        translation.written_tree()
        return translation.compile_own()
    code: CodeType = compile(source, filename, *args, **kwargs)
    return code
