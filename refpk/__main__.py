"""`python -m refpk`."""

import os
import sys
from pathlib import Path

if __name__ == "__main__":
    # Python looks in the working folder first, where a user's own verify.py would hide ours.
    if sys.path[0] == os.getcwd() and Path(__file__).resolve().parents[1] != Path.cwd().resolve():
        del sys.path[0]

    from refpk.cli.main import main

    main()
