"""Has the release and today's build each write maps, and checks that both read the same from every one.

Usage: stored_files.py RELEASED_BINARY FOLDER_OF_TODAYS_PROGRAMS
"""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from plans import random_case  # type: ignore[import-not-found]

ROOT = Path(__file__).resolve().parents[2]
RANDOM_PLANS = 150
# Each writes a map with fields that the command line never writes, into the folder that it is given.
EXAMPLES = ["example-inliner"]
# Each runs in a folder that has `hello.by`, and may use what those before it wrote.
COMMANDS = [
    "transpile hello.by -o plain.py",
    "transpile hello.by -o bare.py --no-sources-content --sources-hash",
    "transpile hello.by -o linked.py --map-comment --debug-id",
    "transpile hello.by -o ranges.py --to-ranges vlq0",
    "transpile plain.py -o back.by --reverse",
    "transpile hello.by -o newer.py --target 3.13",
    "adopt plain.py newer.py -o adopted.map",
    "compose plain.py.map back.by.map -o composed.map",
]


def run(folder: Path, *command: str | Path) -> str:
    """The output of a command that must succeed without a warning."""
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode or done.stderr:
        sys.exit(f"error: in {folder.name}, `{' '.join(map(str, command))}` said:\n{done.stderr}")
    return done.stdout


def differences(old: Any, new: Any, path: str = "") -> Iterator[str]:
    """Where `new` lacks something that `old` has. It may have more fields."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            yield from differences(value, new.get(key, "<missing>"), f"{path}.{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, (before, after) in enumerate(zip(old, new, strict=True)):
            yield from differences(before, after, f"{path}[{index}]")
    elif old != new:
        yield f"{path} is {old!r:.200} to the release, and {new!r:.200} today"


def contents(binary: Path, file: Path) -> dict[str, Any]:
    """All that a binary reads from a map: its segments, the frames at each, and what it would store again."""
    listing = json.loads(run(file.parent, binary, "segments", "--json", file.name))
    offsets = [f"--offset={segment['output'][0]}" for segment in listing["segments"]] or ["--offset=0"]
    frames = ["--frames"] if "scopes" in json.loads(file.read_bytes()) else []
    lookups = run(file.parent, binary, "lookup", "--json", *frames, file.name, *offsets)
    return {
        **listing,
        "lookups": [json.loads(line) for line in lookups.splitlines()],
        "x_reweave": json.loads(run(file.parent, binary, "convert", file.name))["x_reweave"],
    }


def write_maps(binary: Path, folder: Path) -> None:
    shutil.copytree(ROOT / "crates/reweave-formats/tests/samples", folder)
    shutil.copy(ROOT / "examples/hello.by", folder)
    for command in COMMANDS:
        run(folder, binary, *command.split())


def repeats_a_key(plan: dict[str, Any]) -> bool:
    """Whether two phases use one key. The release lost the later text if the earlier had been deleted."""
    keys = [key for phase in plan["phases"] for key in set(re.findall(r'"key": "\w+"', json.dumps(phase)))]
    return len(set(keys)) < len(keys)


def plans() -> Iterator[tuple[str, bytes, str]]:
    stored = ROOT / "tests/plans"
    for file in sorted(stored.glob("v1-*.json")):
        yield file.stem, (stored / "input.txt").read_bytes(), file.read_text()
    for seed in range(RANDOM_PLANS):
        source, plan = random_case(seed)
        if not repeats_a_key(plan):
            yield f"seed-{seed}", source, json.dumps(plan)


def splice(binary: Path, folder: Path, name: str, source: bytes, plan: str) -> dict[str, Any] | None:
    """What a plan makes of a text, or `None` if it is refused."""
    (folder / f"{name}.in").write_bytes(source)
    command: list[str | Path] = [binary, "splice", f"{name}.in", "--plan", "-", "-o", name]
    if subprocess.run(command, cwd=folder, input=plan.encode(), capture_output=True).returncode:
        return None
    stored = json.loads((folder / f"{name}.map").read_bytes())
    return {"text": (folder / name).read_bytes(), "x_reweave": stored["x_reweave"]}


def main(released: Path, programs: Path, scratch: Path) -> int:
    today = programs / "reweave"
    old_folder, new_folder = scratch / "written-by-the-release", scratch / "written-today"
    write_maps(released, old_folder)
    write_maps(today, new_folder)
    for example in EXAMPLES:
        run(new_folder, programs / example, ".")

    compared = {}
    for name, source, plan in plans():
        if old := splice(released, old_folder, name, source, plan):
            compared[f"the plan {name}"] = old, splice(today, new_folder, name, source, plan)
    for file in sorted(scratch.glob("*/*.map")):
        compared[str(file.relative_to(scratch))] = contents(released, file), contents(today, file)

    failed = 0
    for name, (before, after) in compared.items():
        if difference := next(differences(before, after), None):
            print(f"error: {name}: {difference}")
            failed += 1
    print(f"{len(compared) - failed} passed, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve(), Path(scratch)))
