"""`python -m refpk.compiled` compiles the `fast` extra's code now, so that no later run has to."""

import os
import signal
import sys

from refpk.compiled import background, cache


def main() -> int:
    if sys.argv[1:] == [background.MARK]:
        os.nice(10)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that the draft is removed.
    try:
        place = cache.folder() if cache.is_usable() else cache.build()
    except KeyboardInterrupt:
        return 130
    except (ImportError, OSError) as error:
        print(f"refpk: cannot compile: {error}.", file=sys.stderr)
        return 2
    print(f"compiled into {place}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
