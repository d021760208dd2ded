"""Gives the import hook to the fresh interpreters that `multiprocessing` starts."""

from __future__ import annotations

from .. import FOLDER, configure, imports, is_plain_python, read, settings
from . import around

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType
    from typing import Any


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
        f"del sys.path[0]; enter_child({settings.values!a})"
    )
    hook = f"exec({code!a}, {{}}); "
    return [*command[:at], hook + command[at].removeprefix(hook), *command[at + 1 :]]


def enter_child(values: list[str]) -> None:
    configure(values)
    imports.install()
    # The child loads the parent's main file with `runpy.run_path`.
    import runpy

    @around(runpy, "_get_code_from_file")
    def get_code_from_file(original: Any, *args: str) -> Any:
        path = args[-1]
        if is_plain_python(path) or path.endswith(".pyc"):
            return original(*args)
        code = imports.code_of(path, read(path))
        # Older releases pass the run name first, and want the path back.
        return (code, path) if len(args) == 2 else code
