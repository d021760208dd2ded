"""Makes the first inputs of a fuzz target from the samples in our tests and our book.

Usage: seeds.py TARGET FOLDER
"""

import hashlib
import json
import re
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

ROOT = Path(__file__).parent.parent

RUST_TOKEN = re.compile(r'//[^\n]*|\'\\?.\'|\br(#*)"(?P<raw>.*?)"\1|"(?P<plain>(?:[^"\\]|\\.)*)"', re.DOTALL)
RUST_ESCAPE = re.compile(r"\\(?:\n\s*|u\{(\w+)\}|x(\w\w)|(.))")
CODE_BLOCK = re.compile(r"^```[^\n]*\n(.*?)^```", re.DOTALL | re.MULTILINE)


def unescape(escape: re.Match[str]) -> str:
    if code := escape[1] or escape[2]:
        return chr(int(code, 16))
    return {"n": "\n", "r": "\r", "t": "\t", "0": "\0"}.get(escape[3], escape[3] or "")


def samples(*patterns: str) -> Iterator[str]:
    """The string literals of Rust files, the code blocks of Markdown files, and other files whole."""
    for path in (path for pattern in patterns for path in sorted(ROOT.glob(pattern))):
        text = path.read_text(encoding="utf-8")
        if path.suffix == ".rs":
            for token in RUST_TOKEN.finditer(text):
                if literal := token["raw"] or RUST_ESCAPE.sub(unescape, token["plain"] or ""):
                    yield literal
        elif path.suffix == ".md":
            yield from CODE_BLOCK.findall(text)
        else:
            yield text


def python() -> Iterator[str]:
    for text in samples("crates/reweave-by*/tests/**/*.rs", "book/src/reference/by-language.md"):
        yield "\0" + re.sub(r"\$\d", "", text)


def plan() -> Iterator[str]:
    texts = samples("tests/plans/*.json", "tests/splice.rs", "book/src/**/*.md")
    return (text for text in texts if '"phases"' in text)


def source_map() -> Iterator[str]:
    plain = {
        "version": 3,
        "sources": ["a.ts"],
        "sourcesContent": ["twice = (n, m) =>\r\n  n + n\né(twice('😀'))"],
        "names": ["twice", "n", "m", "21"],
        "mappings": "AAAAA,MAAM;AACJ,E,CACF",
        "x_output": "twice = 21+21\né('😀')\n",
    }
    for text in samples("crates/reweave-formats/**/*.rs", "crates/**/*.map", "book/src/**/*.md"):
        if '"mappings"' in text or "sourceMappingURL" in text:
            yield text
            # With no digests, a mutated map need not contradict itself.
            yield re.sub(r', ?"digest": ?"[^"]*"', "", text)
        elif re.fullmatch(r"[A-Z][A-Za-z0-9+/,;]*", text):
            for field in ["mappings", "rangeMappings", "scopes"]:
                yield json.dumps(plain | {field: text})
    scoped = plain | {"rangeMappings": "B;A", "scopes": "BFAAA,DCC,CBH,ECAA,GEA,IACC,FF"}
    sections = [{"offset": {"line": line, "column": 2}, "map": scoped} for line in [0, 2]]
    yield json.dumps({"version": 3, "sections": sections, "x_output": str(plain["x_output"]) * 2})
    exact = {
        "version": 1,
        "output": {"length": 8},
        "sources": [{"length": 46}],
        "segments": "AFAA,FDACF",
        "labels": [{"name": "n", "sites": "AAF"}],
        "written": "abc",
        "scopes": {"names": ["f", "n"], "scopes": ["BFAAA,DC,CAJ"], "ranges": "ECAA,GC,FF"},
    }
    yield json.dumps(plain | {"x_reweave": exact})


def solidity() -> Iterator[str]:
    for text in samples("crates/reweave-formats/**/solidity*.rs", "crates/reweave-formats/**/solidity/*.rs"):
        yield "608060405256__$00112233445566778899aabbccddeeff00$__ " + text if text[0].isdigit() else text
    code = {
        "object": "0x6080604052565f5ffd",
        "sourceMap": "7:30:0:-:0;;9:4::i;2:9:1:o:1;-1:-1:-1",
        "generatedSources": [{"id": 1, "name": "#utility.yul", "contents": "{}"}],
    }
    output = {
        "sources": {"A.sol": {"id": 0}},
        "contracts": {"A.sol": {"A": {"evm": {"bytecode": code, "deployedBytecode": code}}}},
        "errors": [{"severity": "error", "message": "no"}],
    }
    yield json.dumps({"input": {"sources": {"A.sol": {"content": "contract A {}"}}}, "output": output})


def remap() -> Iterator[str]:
    for text in samples("fuzz/remap.md", "tests/remap/*.rs"):
        if "/" not in text:
            yield text.replace("<path>", "\1").replace("<url>", "\2")


def edits() -> Iterator[str]:
    """Its input is only a list of choices, so any bytes will do."""
    return (text[:1000] for text in samples("crates/reweave/tests/it/pitfalls/*.rs") if len(text) > 20)


TARGETS: dict[str, Callable[[], Iterator[str]]] = {
    make.__name__: make for make in [python, plan, source_map, solidity, remap, edits]
}

if __name__ == "__main__":
    target, folder = sys.argv[1], Path(sys.argv[2])
    folder.mkdir(parents=True, exist_ok=True)
    for seed in map(str.encode, TARGETS[target]()):
        (folder / hashlib.sha1(seed).hexdigest()).write_bytes(seed)
