"""A script that runs a program until its own input closes, as that does when Dispatch ends.

It needs only the standard library. Its exit status is the program's, or 128 plus its signal.
"""

import ctypes
import os
import subprocess
import sys
import threading

_PR_SET_PDEATHSIG, _SIGKILL = 1, 9


def _end_with_this_script() -> None:
    """Have Linux end the program too if both Dispatch and this script are killed at once."""
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, _SIGKILL)


def _main() -> int:
    before = _end_with_this_script if sys.platform == "linux" else None
    program = subprocess.Popen(sys.argv[1:], stdin=subprocess.DEVNULL, preexec_fn=before)

    def end_with_the_input() -> None:
        os.read(0, 1)
        program.kill()

    threading.Thread(target=end_with_the_input, daemon=True).start()
    status = program.wait()
    return status if status >= 0 else 128 - status


if __name__ == "__main__":
    raise SystemExit(_main())
