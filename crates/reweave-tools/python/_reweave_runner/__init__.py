"""The Python half of `reweave run`: imports `.by` files, compiled with the author's positions.

Outside `adapters`, only modules that are built in or that Python loads at start-up may be imported.
Any other would slow each start, and could hide a module of the user's or be hidden by one.
"""

import os

FOLDER = os.path.dirname(os.path.dirname(__file__))

# The built-in name may come to mean `adapters.scripts.compile_any`.
builtin_compile = compile


class Settings:
    """What the binary passes before the program's own arguments. See `src/runner/mod.rs`."""

    COUNT = 4

    def __init__(self, values: list[str]) -> None:
        self.values = values
        self.binary, self.binary_stamp, self.cache_folder, self.flags = values


settings = Settings([""] * Settings.COUNT)


def configure(values: list[str]) -> None:
    """Set `settings`, in place because other modules have imported it by name."""
    vars(settings).update(vars(Settings(values)))


def is_by(path: object) -> bool:
    return isinstance(path, str | os.PathLike) and os.fsdecode(path).endswith(".by")


def is_ours(filename: str) -> bool:
    return filename.startswith(FOLDER + os.sep)


def read(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read()


def is_plain_python(path: str) -> bool:
    return path.endswith((".py", ".pyw"))
