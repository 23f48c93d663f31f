"""`python -m croupier` is the croupier command, for when that is not on PATH."""

import os
import signal
import subprocess
import sys

from ._binary import find


def main() -> None:
    try:
        command = [find(), *sys.argv[1:]]
        if os.name != "nt":
            os.execv(command[0], command)
        # Windows cannot replace a process. Ctrl-C reaches both, and is the binary's to answer.
        signal.signal(signal.SIGINT, lambda number, frame: None)
        sys.exit(subprocess.call(command))
    except OSError as error:
        sys.exit(f"croupier: {error}")


if __name__ == "__main__":
    main()
