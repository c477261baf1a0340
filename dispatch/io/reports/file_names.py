"""Vehicles' ids as the names of sheets and files, which cannot hold every character."""

import re
from collections.abc import Iterable, Sequence

from dispatch.model import Vehicle

_UNSAFE = re.compile(r"[^\w .()+-]")
_LONGEST_STEM = 24  # leaves room for a number within a sheet's 31 characters
# Windows keeps these for devices, and Excel the last for itself.
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?|history", re.IGNORECASE)


def turn_file_names(turns: Sequence[Vehicle], taken: Iterable[str] = ()) -> dict[str, str]:
    """Return a name by the `duty_id` of each vehicle or turn, such as V1 or V2-turn1.

    Those without turns are named first, so that no turn takes one of their names.
    """
    ordered = sorted(turns, key=lambda each: each.turn > 0)
    ends = [f"-turn{each.turn}" if each.turn else "" for each in ordered]
    wanted = (
        each.id[: _LONGEST_STEM - len(end)] + end for each, end in zip(ordered, ends, strict=True)
    )
    names = safe_file_names(wanted, taken)
    return {each.duty_id: name for each, name in zip(ordered, names, strict=True)}


def safe_file_names(ids: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """Return a name for each id. They differ from each other and from `taken`, ignoring case."""
    names, used = [], {name.casefold() for name in taken}
    for id in ids:
        plain = "".join(char if ord(char) <= 0xFFFF else "_" for char in _UNSAFE.sub("_", id))
        stem = plain[:_LONGEST_STEM].strip(" .") or "_"
        name = stem = f"_{stem}" if _RESERVED.fullmatch(stem) else stem
        copy = 1
        while name.casefold() in used:
            copy += 1
            name = f"{stem}-{copy}"
        used.add(name.casefold())
        names.append(name)
    return names
