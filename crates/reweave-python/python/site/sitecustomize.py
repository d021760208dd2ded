"""What a child interpreter runs at its start, because this folder is on its `PYTHONPATH`.

Any Python may get here, so this has to parse on old ones, which it leaves as they are.
"""

import os
import sys

here = os.path.dirname(os.path.abspath(__file__))
sys.path[:] = [folder for folder in sys.path if folder != here]

if sys.hexversion >= 0x030A0000:
    # As in `boot.py`.
    wishes = sys.dont_write_bytecode, sys.pycache_prefix
    sys.dont_write_bytecode, sys.pycache_prefix = False, None
    sys.path.insert(0, os.path.dirname(here))
    from _reweave_runner.start import start_child

    del sys.path[0]
    sys.dont_write_bytecode, sys.pycache_prefix = wishes
    start_child()

# This module hid any other of its name. If there is none, `site` expects the ImportError.
this = sys.modules.pop("sitecustomize")
__import__("sitecustomize")
