"""Folders that a wheel has inside the package, and a checkout beside it."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

DEMO_INPUT, DEMO_DATE = Path(__file__).parent / "data" / "stds-2010-03", "2010-03-25"


def resource_folder(name: str) -> Path:
    """Return the folder of migrations or of templates."""
    installed = _PACKAGE / name
    return installed if installed.is_dir() else _PACKAGE.parent / name
