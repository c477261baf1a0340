"""Makes a file's name of the text that a browser has sent."""

import re
import unicodedata
from pathlib import Path

from dispatch.errors import DispatchError
from dispatch.io.files.opening import SUFFIXES
from dispatch.text.message import tr

_LONGEST_STEM = 150  # bytes, which leaves room for the name of a draft
_NOT_ON_WINDOWS = re.compile(r'[<>:"|?*]')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", re.IGNORECASE)


def safe_name(text: str) -> str:
    """Return a name that is no path, that any system allows, and that an import does not skip.

    Raises if it is not that of a spreadsheet.
    """
    last = unicodedata.normalize("NFC", text).replace("\\", "/").rpartition("/")[2]
    name = _NOT_ON_WINDOWS.sub("_", "".join(filter(str.isprintable, last))).strip()
    stem, dot, suffix = name.rpartition(".")
    if f"{dot}{suffix}".casefold() not in SUFFIXES:
        raise DispatchError(
            tr(
                "{file} is not a kind of file that can be read. Save it as .xlsx or .csv.",
                file=name[:_LONGEST_STEM],
            )
        )
    stem = stem.lstrip(" .~$").encode()[:_LONGEST_STEM].decode(errors="ignore").rstrip() or "_"
    return f"{'_' * bool(_DEVICE.match(stem))}{stem}.{suffix}"


def name_key(file: Path | str) -> str:
    """Return what is alike in names that a person takes for one. A Mac splits accents off."""
    return unicodedata.normalize("NFC", file.name if isinstance(file, Path) else file).casefold()
