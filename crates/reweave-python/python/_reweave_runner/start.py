"""Runs the program as `__main__`, the way Python itself would."""

from __future__ import annotations

import os
import sys

from . import adapters, builtin_compile, children, imports, is_plain_python, is_source, read

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import ModuleSpec
    from types import CodeType
    from typing import Any

# Python goes on using the globals of `boot.py` after an uncaught exception, without holding on to them.
BOOT_MODULE = sys.modules["__main__"]


def start() -> None:
    """Run what `sys.argv` names: the settings, the kind of program, the program, its arguments."""
    imports.install(sys.argv[1])
    run(*sys.argv[2:])


def start_child() -> None:
    """Set up a Python that the program started. It goes on to run what its command line names."""
    if word := children.take_inherited():
        imports.install(word)
        if is_source(sys.argv[0]) and os.path.isfile(sys.argv[0]):
            sys.path_hooks.insert(0, ScriptFinder)
        elif sys.argv[0] == "-m":
            prepare_tool(sys.orig_argv[-len(sys.argv)].removeprefix("-m"))


class ScriptFinder:
    """Takes over a script in the language, which Python would read as Python.

    Before it runs a script, Python asks the path hooks whether that is an archive with a `__main__` in it.
    """

    def __init__(self, path: str) -> None:
        if not is_source(path):
            raise ImportError("not the script", path=path)
        sys.path_hooks.remove(ScriptFinder)

    def find_spec(self, name: str, target: object = None) -> ModuleSpec | None:
        spec: ModuleSpec = sys.modules["_frozen_importlib"].ModuleSpec(name, self)
        return spec if name == "__main__" else None

    def get_code(self, name: str) -> CodeType:
        sys.path_importer_cache.pop(sys.path[0], None)
        if not has_first_path():
            del sys.path[0]
        return builtin_compile(f"import {__name__} as it; it.run('file', *it.sys.argv)", __file__, "exec")


def run(kind: str, program: str, *arguments: str) -> None:
    main = fresh_main()
    try:
        if kind == "module":
            run_module(program, arguments)
        elif kind == "code":
            sys.argv[:] = ["-c", *arguments]
            set_first_path("")
            exec(code_or_exit("<string>", "<string>", program.encode(errors="surrogateescape")), main)
        elif os.path.isdir(program):
            run_folder(program, arguments)
        else:
            sys.argv[:] = [program, *arguments]
            exec(prepare_file(program, main), main)
    except SystemExit:
        raise
    except BaseException:
        # Raising again leaves the exit status, and death by SIGINT, to Python.
        from .uncaught import hide_our_frames_once

        hide_our_frames_once()
        raise


def fresh_main() -> dict[str, Any]:
    main = type(sys)("__main__")
    vars(main).update(__builtins__=sys.modules["builtins"])
    if sys.version_info < (3, 14):
        main.__annotations__ = {}
    sys.modules["__main__"] = main
    return vars(main)


def prepare_file(program: str, main: dict[str, Any]) -> Any:
    """Set up `main` for a script, and return its code. Any but a `.py` file is transpiled."""
    from_stdin = program == "-"
    path = "<stdin>" if from_stdin else os.path.abspath(program)
    try:
        source = sys.stdin.buffer.read() if from_stdin else read(path)
    except OSError as error:
        print(f"error: cannot read {program}: {error.strerror}", file=sys.stderr)
        sys.exit(1)
    set_first_path("" if from_stdin else os.path.dirname(os.path.realpath(path)))
    main.update(__file__=path, __loader__=imports.Loader("__main__", path))
    if sys.version_info < (3, 15):
        main.update(__cached__=None)
    if is_plain_python(path):
        return compile(source, path, "exec", dont_inherit=True)
    return code_or_exit(path, path if from_stdin else program, source)


def code_or_exit(path: str, name: str, source: bytes) -> CodeType:
    try:
        return imports.code_of(path, source)
    except SyntaxError:
        from .transpiler import report_errors

        if report_errors(name, source):
            sys.exit(1)
        raise


def run_module(name: str, arguments: tuple[str, ...]) -> None:
    runpy = import_runpy()
    sys.argv[:] = ["-m", *arguments]
    set_first_path(os.getcwd())
    prepare_tool(name)
    runpy._run_module_as_main(name)


def prepare_tool(name: str) -> None:
    """Adapt a module that `-m` is about to run. The import hook never sees that copy of it."""
    if name == "doctest":

        @adapters.around(import_runpy(), "_run_module_as_main")
        def run_imported(original: Any, *args: Any) -> None:
            doctest = __import__(name)
            sys.exit(doctest._test()) if hasattr(doctest, "_test") else original(*args)

    elif name in adapters.SCRIPT_RUNNERS:
        from .adapters.scripts import compile_any

        vars(sys.modules["builtins"])["compile"] = compile_any


def run_folder(folder: str, arguments: tuple[str, ...]) -> None:
    runpy = import_runpy()
    sys.argv[:] = [folder, *arguments]
    if not has_first_path():
        sys.path.insert(0, os.path.abspath(folder))
    set_first_path(os.path.abspath(folder))
    runpy._run_module_as_main("__main__", alter_argv=False)


def import_runpy() -> Any:
    """`python -m` loads it too. Call this before the user's folder is on the path."""
    return __import__("runpy")


def has_first_path() -> bool:
    return not (sys.flags.isolated or getattr(sys.flags, "safe_path", False))


def set_first_path(folder: str) -> None:
    """Put `folder` where Python has put that of `boot.py`."""
    if has_first_path():
        sys.path[0] = folder
