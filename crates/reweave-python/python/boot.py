"""The script that `run` gives Python.

Python compiles a script anew at each start, so this one only loads the package beside it.
It also has to parse on the old Pythons that it turns away.
"""

import os
import sys

if sys.hexversion < 0x030A0000:
    sys.exit(
        "error: "
        + sys.executable
        + " is older than Python 3.10: install a newer one, or name it with --python"
    )

# The package's bytecode goes into our own folder, so a wish for a clean tree does not concern it.
wishes = sys.dont_write_bytecode, sys.pycache_prefix
sys.dont_write_bytecode, sys.pycache_prefix = False, None
sys.path.insert(0, os.path.dirname(__file__))
from _reweave_runner.start import start  # noqa: E402

del sys.path[0]
sys.dont_write_bytecode, sys.pycache_prefix = wishes
start()
