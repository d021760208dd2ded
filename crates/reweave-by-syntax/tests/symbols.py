"""Prints CPython's view of the variables of each function in the given files.

A line has a file, then a function's own variables, then the globals that it uses, between tabs.
"""

import symtable
import sys
import warnings
from pathlib import Path


def main() -> None:
    warnings.simplefilter("ignore")
    for path in sys.argv[1:]:
        pending = [symtable.symtable(Path(path).read_text("utf-8-sig"), path, "exec")]
        while pending:
            table = pending.pop()
            pending += table.get_children()
            if isinstance(table, symtable.Function):
                # Comprehensions have a hidden parameter, `.0`.
                own = sorted(name for name in table.get_locals() if name.isidentifier())
                outer = sorted(set(table.get_globals()) - {"__class__"})
                print(path, " ".join(own), " ".join(outer), sep="\t")


if __name__ == "__main__":
    main()
