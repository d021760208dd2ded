"""Gives the import hook to the interpreters that `subprocess` and `multiprocessing` start."""

from __future__ import annotations

import os

from .. import FOLDER, imports, is_plain_python, settings
from ..children import with_variables
from . import around

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType
    from typing import Any


def adapt_subprocess(subprocess: ModuleType) -> None:
    @around(subprocess.Popen, "_execute_child")
    def execute_child(original: Any, popen: Any, command: Any, executable: Any, *rest: Any) -> Any:
        __tracebackhide__ = True
        preexec_fn, close_fds, pass_fds, cwd, environment, *others = rest
        first = command[0] if isinstance(command, list | tuple) and command else command
        environment = with_variables(environment, executable or first)
        return original(
            popen, command, executable, preexec_fn, close_fds, pass_fds, cwd, environment, *others
        )


# The variables are not enough here: these children inherit `-I`, and on Windows may get `os.environ`.
def adapt_spawn(spawn: ModuleType) -> None:
    @around(spawn, "get_command_line")
    def get_command_line(original: Any, **options: Any) -> list[Any]:
        return with_hook(original(**options))

    # The fork server builds a command line of its own.
    @around(spawn.util, "spawnv_passfds")
    def spawnv_passfds(original: Any, path: Any, args: list[Any], passfds: Any) -> Any:
        return original(path, with_hook(args), passfds)


def with_hook(command: list[Any]) -> list[Any]:
    """Put a call of `enter_child` before the code of a `python -c` command."""
    if "-c" not in command:
        return command
    at = command.index("-c") + 1
    code = (
        f"import sys; sys.path.insert(0, {FOLDER!a}); from {__name__} import enter_child; "
        f"del sys.path[0]; enter_child({settings.word!a})"
    )
    # On Windows, `multiprocessing` puts double quotes around each argument and escapes nothing.
    hook = f"exec(bytes.fromhex('{code.encode().hex()}'), {{}}); "
    return [*command[:at], hook + command[at].removeprefix(hook), *command[at + 1 :]]


def enter_child(word: str) -> None:
    imports.install(word)
    import runpy

    # The child loads the parent's main file with `runpy.run_path`, whatever its suffix.
    @around(runpy, "compile")
    def compile_main(original: Any, source: bytes, path: str, *args: Any, **kwargs: Any) -> Any:
        if is_plain_python(os.fsdecode(path)):
            return original(source, path, *args, **kwargs)
        return imports.code_of(os.fsdecode(path), source)
