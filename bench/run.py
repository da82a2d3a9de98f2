#!/usr/bin/env python3
"""usage: run.py [engine] [reading] [authoring] [editor] [editing] [memory] [serve] [review]   Builds Strat and measures it; by default, all.

It needs Linux. For the comparisons it needs `maude` on the PATH, and other builds of `strat` in $BASELINE and $RELEASED.
Every server is on this machine.
"""

import subprocess
import sys

from authoring import authoring
from classroom import review, serve
from editing import editing
from editor import editor, memory
from engine import engine, reading
from support import HERE

if __name__ == "__main__":
    parts = {part.__name__: part for part in [engine, reading, authoring, editor, editing, memory, serve, review]}
    if not set(sys.argv[1:]) <= parts.keys():
        sys.exit(__doc__)
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=HERE.parent, check=True)
    for chosen in sys.argv[1:] or parts:
        parts[chosen]()
