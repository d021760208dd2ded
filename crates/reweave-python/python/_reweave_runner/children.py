"""Hands the import hook on to every Python that the program starts, directly or through other programs.

Two variables do that: `PYTHONPATH` leads to our `sitecustomize`, and another holds the settings. They are
in the process's real environment but not in `os.environ`, so the program sees what it would without us.
"""

from __future__ import annotations

import os

from . import FOLDER, settings
from .adapters import around

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping
    from typing import Any

SETTINGS_VARIABLE = "REWEAVE_RUN"
SITE_FOLDER = os.path.join(FOLDER, "site")


def take_inherited() -> str | None:
    """Remove both variables from `os.environ`, and return the settings."""
    if path := without_site_folder(os.environ.pop("PYTHONPATH", "")):
        os.environ["PYTHONPATH"] = path
    return os.environ.pop(SETTINGS_VARIABLE, None)


def hand_on() -> None:
    putenv = os.putenv
    putenv(SETTINGS_VARIABLE, settings.word)
    putenv("PYTHONPATH", with_site_folder(os.environ.get("PYTHONPATH", "")))

    # `os.environ` calls these two.
    def set_or_unset(original: Any, name: Any, *value: Any) -> None:
        original(name, *value)
        if os.fsdecode(name) == "PYTHONPATH":
            putenv("PYTHONPATH", with_site_folder(*value))

    def start(original: Any, path: Any, argv: Any, env: Any, **options: Any) -> Any:
        return original(path, argv, with_variables(env, path), **options)

    for name in ("putenv", "unsetenv"):
        around(os, name)(set_or_unset)
    for name in ("execve", "posix_spawn", "posix_spawnp", "spawnve"):
        if type(getattr(os, name, None)) is type(putenv):
            around(os, name)(start)


def with_variables(environment: Mapping[Any, Any] | None, program: object) -> Mapping[Any, Any] | None:
    """Add both variables to an environment that the program made for a child.

    One that has no `PATH` was made from nothing, and is left exact unless it is for a Python.
    """
    if environment is None:
        return None
    named = {os.fsdecode(name): value for name, value in environment.items()}
    if "PATH" not in named and "python" not in os.path.basename(str(program)).lower():
        return environment
    path = with_site_folder(named.get("PYTHONPATH", ""))
    return {**named, "PYTHONPATH": path, SETTINGS_VARIABLE: settings.word}


def with_site_folder(path: str | bytes = "") -> str:
    rest = without_site_folder(os.fsdecode(path))
    return SITE_FOLDER + os.pathsep + rest if rest else SITE_FOLDER


def without_site_folder(path: str) -> str:
    return os.pathsep.join([folder for folder in path.split(os.pathsep) if folder != SITE_FOLDER])
