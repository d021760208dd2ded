"""A conversation with the language's binary about one file. `src/run/serve.rs` is the other side."""

from __future__ import annotations

import os
import sys

from . import settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import IO

    # A line from 1 and a column in bytes from 0, for the start and for the end, as in `ast`.
    Span = tuple[int, int, int, int]
    # A line and a message for each.
    Warnings = list[tuple[int, str]]
    # A path for each, and the contents unless there was no such file.
    Reads = list[tuple[bytes, bytes | None]]


class Transpiler:
    def __init__(self, path: str) -> None:
        self.path = path
        command = [settings.binary, "run", *settings.flags, "--", path]
        environment = {**os.environ, "REWEAVE_SERVE_PYTHON": f"3.{sys.version_info.minor}"}
        try:
            self.requests, self.replies, self.wait = spawn(command, environment)
        except OSError as error:
            raise ImportError(f"cannot start {settings.binary} to transpile {path}: {error}") from None

    def __enter__(self) -> Transpiler:
        return self

    def __exit__(self, *_: object) -> None:
        try:
            # A forked child may hold the pipe open, so closing it is not enough.
            self.requests.write(b"end 0\n")
            self.requests.close()
        except OSError:
            pass
        self.replies.close()
        self.wait()

    def transpile(self, source: bytes) -> str:
        """The Python text, with LF for line ends and no byte order mark."""
        kind, reply = self.ask("source", source)
        if kind == "python":
            return reply
        included, numbers, text, message = reply.split("\n", 3)
        path = bytes.fromhex(included).decode() or self.path
        line, column, end_line, end_column = map(int, numbers.split())
        raise SyntaxError(message, (path, line, column, text + "\n", end_line, end_column))

    def warnings(self) -> Warnings:
        """What the transpiler warns of."""
        fields = self.ask("warnings")[1].split("\0")
        return list(zip(map(int, fields[:-1:2]), fields[1::2], strict=True))

    def reads(self) -> Reads:
        """The other files that the transpiler asked for."""
        pairs = (line.split(" ") for line in self.ask("reads")[1].splitlines())
        return [(bytes.fromhex(path), None if text == "-" else bytes.fromhex(text)) for path, text in pairs]

    def locate(self, numbers: list[int]) -> list[Span]:
        """The source of each span of the Python text, four numbers a span. All 0 if it has none."""
        found = map(int, self.ask("spans", " ".join(map(str, numbers)).encode())[1].split())
        return list(zip(found, found, found, found, strict=True))

    def ask(self, kind: str, body: bytes = b"") -> tuple[str, str]:
        try:
            self.requests.write(f"{kind} {len(body)}\n".encode() + body)
            self.requests.flush()
            reply, size = self.replies.readline().decode().split()
            data = self.replies.read(int(size))
        except (OSError, ValueError):
            pass
        else:
            if len(data) == int(size):
                return reply, data.decode()
        raise ImportError(f"{settings.binary} stopped while it transpiled {self.path}")


def report_errors(path: str, source: bytes) -> bool:
    """Have the binary show a file's errors, as `transpile` does. Return whether it had any."""
    with Transpiler(path) as transpiler:
        return transpiler.ask("report", source)[0] == "error"


def spawn(
    command: list[str], environment: dict[str, str]
) -> tuple[IO[bytes], IO[bytes], Callable[[], object]]:
    """Start a command. Return its input, its output, and a function that waits for its end."""
    if sys.platform == "win32":
        import subprocess

        child = subprocess.Popen(command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert child.stdin and child.stdout
        return child.stdin, child.stdout, child.wait

    # Importing `subprocess` takes longer than Python takes to start.
    (their_input, requests), (replies, their_output) = os.pipe(), os.pipe()
    try:
        actions = [(os.POSIX_SPAWN_DUP2, their_input, 0), (os.POSIX_SPAWN_DUP2, their_output, 1)]
        # Ctrl-C is for the program, which may well go on after it.
        process = os.posix_spawn(command[0], command, environment, file_actions=actions, setsigmask=[2])
    except OSError:
        os.close(requests)
        os.close(replies)
        raise
    finally:
        os.close(their_input)
        os.close(their_output)

    def wait() -> object:
        try:
            return os.waitpid(process, 0)
        except ChildProcessError:
            # The program ignores SIGCHLD, or reaps every child itself.
            return None

    return open(requests, "wb"), open(replies, "rb"), wait
