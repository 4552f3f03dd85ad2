"""`python -m refpk.compiled` compiles the `fast` extra's code now, so that no later run has to."""

import sys

from refpk.compiled import cache

if __name__ == "__main__":
    try:
        print(f"compiled into {cache.folder() if cache.read() else cache.build()}")
    except (ImportError, OSError) as error:
        print(f"refpk: cannot compile: {error}.", file=sys.stderr)
        sys.exit(2)
