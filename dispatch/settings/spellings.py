"""The ways in which people write the local habits."""

import re

from dispatch.io.cells.text import folded

# For each setting, its values, with what they may be written as, less case, accents and dashes.
_SPELLINGS = {
    "distance_unit": {
        "km": r"kms?|(?:k|qu)ilomet(?:re|er|ro)s?|metric",
        "miles": r"mi|miles?|milhas?|millas?|imperial",
    },
    "clock": {
        "24-hour": r"24(?:h|hrs?|hours?|horas)?",
        "12-hour": r"12(?:h|hrs?|hours?|horas)?|ampm",
    },
    "paper": {"A4": r"a4", "Letter": r"(?:us)?letter|carta"},
}


def standard_spelling(setting: str, given: object) -> str:
    """Return the value of a local habit that is meant, or raise `ValueError`."""
    written = re.sub(r"[ /_-]", "", folded(str(given)))
    for value, pattern in _SPELLINGS[setting].items():
        if re.fullmatch(pattern, written):
            return value
    raise ValueError(f"should be {' or '.join(_SPELLINGS[setting])}")
