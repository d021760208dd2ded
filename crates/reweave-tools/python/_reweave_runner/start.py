"""Runs the program as `__main__`, the way Python itself would."""

from __future__ import annotations

import os
import sys

from . import Settings, adapters, configure, imports, is_by, is_ours, is_plain_python, read, settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import TracebackType
    from typing import Any

# Python goes on using the globals of `boot.py` after an uncaught exception, without holding on to them.
BOOT_MODULE = sys.modules["__main__"]


def start() -> None:
    """Run what `sys.argv` names: the settings, `file` or `module`, the program, its arguments."""
    configure(sys.argv[1 : 1 + Settings.COUNT])
    kind, program, *arguments = sys.argv[1 + Settings.COUNT :]
    main = fresh_main()
    imports.install()
    try:
        if kind == "module":
            run_module(program, arguments)
        elif os.path.isdir(program):
            run_folder(program, arguments)
        else:
            sys.argv[:] = [program, *arguments]
            exec(prepare_file(program, main), main)
    except SystemExit:
        raise
    except BaseException:
        # Raising again leaves the exit status, and death by SIGINT, to Python.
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
    """Set up `main` for a script, and return its code. Any but a `.py` file is taken for `.by`."""
    from_stdin = program == "-"
    path = "<stdin>" if from_stdin else os.path.abspath(program)
    try:
        source = sys.stdin.buffer.read() if from_stdin else read(path)
    except OSError as error:
        print(f"error: cannot read {program}: {error.strerror}", file=sys.stderr)
        sys.exit(1)
    set_first_path("" if from_stdin else os.path.dirname(os.path.realpath(path)))
    main.update(__file__=path, __cached__=None, __loader__=imports.Loader("__main__", path))
    if is_plain_python(path):
        return compile(source, path, "exec", dont_inherit=True)
    try:
        return imports.code_of(path, source)
    except SyntaxError:
        from .transpiler import report_errors

        if report_errors(path if from_stdin else program, source):
            sys.exit(1)
        raise


def run_module(name: str, arguments: list[str]) -> None:
    runpy = import_runpy()
    sys.argv[:] = ["-m", *arguments]
    set_first_path(os.getcwd())
    if name in adapters.SCRIPT_RUNNERS:
        from .adapters.scripts import compile_any

        vars(sys.modules["builtins"])["compile"] = compile_any
    runpy._run_module_as_main(name)


def run_folder(folder: str, arguments: list[str]) -> None:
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


def hide_our_frames_once() -> None:
    hook = sys.excepthook

    def show(kind: type[BaseException], error: BaseException, frames: TracebackType | None) -> None:
        sys.excepthook = hook
        while frames is not None and is_beneath_the_program(frames):
            frames = frames.tb_next
        skip_lazy_imports(frames)
        sys.last_traceback = frames
        hook(kind, error.with_traceback(frames), frames)
        if isinstance(error, ModuleNotFoundError) and error.name == "typing_extensions":
            advise_on_typing_extensions()
        elif isinstance(error, SyntaxError) and is_by(error.filename):
            advise_on_target()

    sys.excepthook = show


def skip_lazy_imports(entry: TracebackType | None) -> None:
    """Unlink the frames that deferring an import puts between the author's."""
    while entry is not None:
        after = entry.tb_next
        if after is not None and starts_a_lazy_import(after):
            while after is not None and (starts_a_lazy_import(after) or is_importlib(after)):
                after = after.tb_next
            entry.tb_next = after
        entry = after


def starts_a_lazy_import(entry: TracebackType) -> bool:
    code = entry.tb_frame.f_code
    is_helper = code.co_name.startswith("_by_lazy_module") or code.co_name == "load_and_access"
    return is_helper and code.co_filename.startswith("<generated from ")


def is_importlib(entry: TracebackType) -> bool:
    frame = entry.tb_frame
    is_frozen = frame.f_code.co_filename.startswith("<frozen importlib")
    return is_frozen or frame.f_globals.get("__name__") == "importlib.util"


def advise_on_typing_extensions() -> None:
    minor = sys.version_info.minor
    advice = f"help: install it with `{sys.executable} -m pip install typing_extensions`"
    if minor > 10 and "--target" not in settings.flags:
        advice += f", or try `reweave run --target 3.{minor}`, which takes more from `typing` itself"
    print(advice, file=sys.stderr)


def advise_on_target() -> None:
    minor = sys.version_info.minor
    if any(f"3.{newer}" in settings.flags for newer in range(minor + 1, 20)):
        advice = f"help: the target is newer than this Python: try `reweave run --target 3.{minor}`"
        print(advice, file=sys.stderr)


def is_beneath_the_program(entry: TracebackType) -> bool:
    frame = entry.tb_frame
    is_runpy = frame.f_globals.get("__name__") == "runpy"
    return is_ours(frame.f_code.co_filename) or is_importlib(entry) or is_runpy
