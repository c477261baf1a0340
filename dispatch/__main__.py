"""The `dispatch` command, also run as `python -m dispatch`."""

import sys


def main() -> None:
    try:
        from dispatch.cli.app import run_app  # in here, as Ctrl-C may come during the imports

        run_app()
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
