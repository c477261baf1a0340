"""The `dispatch` command, also run as `python -m dispatch`."""

import atexit
import gc
import os
import sys

from dispatch.errors import shortage_error


def main() -> None:
    """Run the command line, and exit with its status."""
    _shorten_start_up()
    try:
        # In here, as Ctrl-C may come during the imports, or memory run out.
        from dispatch.cli.app import run_app
        from dispatch.cli.terminal import reporting_lost_output

        with reporting_lost_output():
            run_app()
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception as error:
        if not (shortage := shortage_error(error)):
            raise
        print(f"Error: {shortage}", file=sys.stderr)
        sys.exit(2)


def _shorten_start_up() -> None:
    """Spare a short run the collector's scans of the libraries, and numpy's idle threads."""
    gc.set_threshold(300_000)
    atexit.register(gc.freeze)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


if __name__ == "__main__":
    main()
