"""`python -m refpk.compiled` compiles the `fast` extra's code now, so that no later run has to."""

import os
import sys

from refpk.compiled import cache
from refpk.compiled.loading import IN_BACKGROUND


def main() -> int:
    if sys.argv[1:] == [IN_BACKGROUND] and hasattr(os, "nice"):
        os.nice(10)
    try:
        print(f"compiled into {cache.build()}")
    except KeyboardInterrupt:
        return 130
    except (ImportError, OSError) as error:
        print(f"refpk: cannot compile: {error}.", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
