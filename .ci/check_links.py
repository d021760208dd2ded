"""Checks the links of the built book, and those from the Markdown files in the root into the repository."""

import re
import sys
from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit


class Page(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.ids: set[str] = set()
        self.links: list[str] = []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        for name, value in attrs:
            if name == "id" and value:
                self.ids.add(value)
            elif value and (tag, name) in {("a", "href"), ("img", "src")}:
                self.links.append(value)


def broken_links(book: Path) -> Iterator[str]:
    pages = {path.resolve(): Page(path) for path in book.rglob("*.html") if path.name != "404.html"}
    links = [(path, link) for path, page in pages.items() for link in page.links]
    for path in Path.cwd().glob("*.md"):
        prose = re.sub(r"```.*?```|`[^`\n]*`", "", path.read_text(encoding="utf-8"), flags=re.DOTALL)
        links += [(path, link) for link in re.findall(r"\]\(([^)\s]+)\)", prose)]
    for path, link in links:
        url = urlsplit(link)
        target = (path.parent / unquote(url.path)).resolve() if url.path else path
        lacks_anchor = url.fragment and target in pages and unquote(url.fragment) not in pages[target].ids
        if not url.scheme and (not target.exists() or lacks_anchor):
            yield f"{path}: broken link {link}"


def unlisted_pages(source: Path) -> Iterator[str]:
    summary = (source / "SUMMARY.md").read_text(encoding="utf-8")
    for path in source.rglob("*.md"):
        if path.name != "SUMMARY.md" and f"({path.relative_to(source).as_posix()})" not in summary:
            yield f"{path}: not in SUMMARY.md"


if __name__ == "__main__":
    faults = [*broken_links(Path("target/book")), *unlisted_pages(Path("book/src"))]
    sys.exit("\n".join(faults) or None)
