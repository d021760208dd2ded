"""The Python half of `run`: imports a language's files, compiled with the author's positions.

Outside `adapters`, only modules that are built in or that Python loads at start-up may be imported.
Any other would slow each start, and could hide a module of the user's or be hidden by one.
"""

import os

FOLDER = os.path.dirname(os.path.dirname(__file__))

# The built-in name may come to mean `adapters.scripts.compile_any`.
builtin_compile = compile


class Settings:
    """What the binary tells this package, as one word that needs no quoting. See `src/run/mod.rs`."""

    word = ""

    def read(self, word: str) -> None:
        self.word = word
        (
            self.binary,
            self.binary_stamp,
            self.cache_folder,
            self.suffix,
            self.project_file,
            self.hidden_helpers,
            self.version_flag,
            *self.flags,
        ) = os.fsdecode(bytes.fromhex(word)).split("\0")


settings = Settings()


def is_source(path: object) -> bool:
    """Whether this is the path of a file in the language."""
    return isinstance(path, str | os.PathLike) and os.fsdecode(path).endswith(settings.suffix)


def as_source(path: str) -> str:
    return os.path.splitext(path)[0] + settings.suffix


def as_python(path: str) -> str:
    """For a file in the language, the name that it would have in Python. Any other path stays."""
    return path.removesuffix(settings.suffix) + ".py" if is_source(path) else path


def is_ours(filename: str) -> bool:
    return filename.startswith(FOLDER + os.sep)


def read(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read()


def is_plain_python(path: str) -> bool:
    return path.endswith((".py", ".pyw"))


def show_warnings(path: str, warnings: list[tuple[int, str]]) -> None:
    for line, message in warnings:
        __import__("_warnings").warn_explicit(message, SyntaxWarning, path, line)
