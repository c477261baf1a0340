"""The `dispatch` command, also run as `python -m dispatch`."""

import atexit
import gc
import sys


def main() -> None:
    _collect_garbage_seldom()
    try:
        from dispatch.cli.app import run_app  # in here, as Ctrl-C may come during the imports

        run_app()
    except KeyboardInterrupt:
        sys.exit(130)


def _collect_garbage_seldom() -> None:
    """The libraries' objects live to the end, and scanning them slows a short run markedly."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


if __name__ == "__main__":
    main()
