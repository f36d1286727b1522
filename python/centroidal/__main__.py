"""The command."""

import signal
import sys
import sysconfig
from pathlib import Path

from ._native import run_command


def main() -> int:
    # The command has its own handler, after which Python's would print a traceback.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    script = Path(sys.argv[0]).absolute()
    if script.suffix == ".py":
        script = Path(sysconfig.get_path("scripts"), "centroidal")
    return run_command(sys.argv, script)


if __name__ == "__main__":
    sys.exit(main())
