"""Opens an instance file, and recognises its layout from its content."""

import codecs
import re
from pathlib import Path

from dispatch.errors import DispatchError, file_error
from dispatch.instances.dial_a_ride import read_dial_a_ride
from dispatch.instances.heterogeneous import read_heterogeneous
from dispatch.instances.lines import Line
from dispatch.instances.model import Instance
from dispatch.instances.multi_depot import read_multi_depot
from dispatch.instances.solomon import read_solomon
from dispatch.instances.vrplib import read_vrplib
from dispatch.text.wording import quoted

MAX_FILE_MB = 2


def read_instance(path: Path) -> Instance:
    """Return the instance in a file of any supported layout, or raise `DispatchError`."""
    lines = _read_lines(path)
    first = lines[0]
    if any(line.text.upper() == "VEHICLE" for line in lines[:2]):
        return read_solomon(path.stem, lines)
    if re.match(r"[A-Za-z_]+\s*:", first.text):
        return read_vrplib(path.stem, lines)
    if re.fullmatch(r"[\d\s.+-]+", first.text):
        match [len(line.fields) for line in lines[:2]]:
            case [4, *_]:
                return read_multi_depot(path.stem, lines)
            case [5, *_]:
                return read_dial_a_ride(path.stem, lines)
            case [2, 5]:
                return read_heterogeneous(path.stem, lines)
    raise first.error(
        "{text} does not start a Solomon, VRPLIB, Cordeau multi-depot or dial-a-ride instance",
        text=quoted(first.text),
    )


def _read_lines(path: Path) -> list[Line]:
    """Return the file's lines that are not blank, of which there is at least one."""
    content = _read_bytes(path)
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    # Only a name or a comment can hold a letter outside ASCII, and neither is used.
    text = content.decode("utf-16" if is_utf16 else "utf-8-sig", errors="replace")
    lines = []
    for number, raw in enumerate(re.split(r"\r\n?|\n", text), 1):
        if "\0" in raw:
            raise Line(str(path), number, raw).error("this is binary data, not text")
        if stripped := raw.strip().removesuffix("\x1a"):  # DOS ended files with this mark
            lines.append(Line(str(path), number, stripped))
    if not lines:
        raise DispatchError("{path} is empty.", path=path)
    return lines


def _read_bytes(path: Path) -> bytes:
    limit = MAX_FILE_MB * 10**6
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except OSError as error:
        raise file_error("read", path, error) from error
    if len(content) > limit:
        code = "{path} is larger than {limit} MB, which is the limit."
        raise DispatchError(code, path=path, limit=MAX_FILE_MB)
    return content
