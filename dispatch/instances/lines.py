"""Parses numbered lines of numbers, and makes errors that point at a line."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from dispatch.errors import DispatchError
from dispatch.instances.model import Node
from dispatch.text.message import Message
from dispatch.text.wording import counted, quoted

# The search keeps 16 bytes for each pair of nodes: 400 MB at this limit.
MAX_NODES = 5_000
MAX_VEHICLES = 5_000
LARGEST_NUMBER = 10**9
MAX_PLACES = 1_000  # of one resource in a vehicle
RESOURCES = ("staff", "patient", "stretcher", "wheelchair")
TOO_MANY_NODES = "there are more than {most:,} nodes, which is the limit"


@dataclass(frozen=True)
class Line:
    """One line of an instance file that is not blank."""

    file: str
    number: int
    text: str

    @property
    def fields(self) -> list[str]:
        """The line's text, split at white space."""
        return self.text.split()

    def error(self, code: str, /, **values: object) -> DispatchError:
        """Return an error that names this line, with a cause given as a code and its values."""
        place = {"file": self.file, "line": self.number}
        return DispatchError("{file}, line {line}: {cause}.", **place, cause=Message(code, values))

    def values(self, *names: str, ignore_rest: bool = False) -> dict[str, float]:
        """Return the line's numbers by name, each checked against its range in `_RANGES`.

        A name that is not listed there stands for an amount of time.
        """
        fields = self.fields
        if len(fields) < len(names) or (len(fields) > len(names) and not ignore_rest):
            wanted = {"count": counted(len(names), "number"), "names": ", ".join(names)}
            raise self.error("expected {count} ({names}) but found {n:,}", **wanted, n=len(fields))
        values = {name: self._value(name, text) for name, text in zip(names, fields, strict=False)}
        if values.get("opens", 0) > values.get("closes", math.inf):
            raise self.error("the time window closes before it opens")
        return values

    def _value(self, name: str, text: str) -> float:
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        whole, low, high = _RANGES.get(name, (False, 0, LARGEST_NUMBER))
        if not low <= value <= high or (whole and not value.is_integer()):
            code = "{name} is {text}, but should be a {kind} from {low:,} to {high:,}"
            kind = "whole number" if whole else "number"
            raise self.error(code, name=name, text=quoted(text), kind=kind, low=low, high=high)
        return value


# For each named number: whether it must be whole, its lowest value and its highest.
_RANGES = {
    "id": (True, 0, LARGEST_NUMBER),
    "x": (False, -LARGEST_NUMBER, LARGEST_NUMBER),
    "y": (False, -LARGEST_NUMBER, LARGEST_NUMBER),
    "demand": (True, 0, LARGEST_NUMBER),
    "load": (True, -LARGEST_NUMBER, LARGEST_NUMBER),
    "capacity": (True, 1, LARGEST_NUMBER),
    "vehicles": (True, 1, MAX_VEHICLES),
    "customers": (True, 1, MAX_NODES),
    "depots": (True, 1, MAX_NODES),
    "stops": (True, 1, MAX_NODES),
    "requests": (True, 1, MAX_NODES),
    "dimension": (True, 2, MAX_NODES),
    **dict.fromkeys(RESOURCES, (True, -MAX_PLACES, MAX_PLACES)),
    **{f"{name} places": (True, 0, MAX_PLACES) for name in RESOURCES},
}


def make_node(values: dict[str, float]) -> Node:
    """Return the node that a row's numbers describe."""
    return Node(
        id=int(values["id"]),
        x=values["x"],
        y=values["y"],
        load=int(values.get("demand", values.get("load", 0))),
        service=values.get("service", 0),
        opens=values.get("opens", 0),
        closes=values.get("closes", math.inf),
    )


def read_rows(
    lines: Sequence[Line], first_id: int, *names: str, ignore_rest: bool = False
) -> list[dict[str, float]]:
    """Return the numbers of one node from each line, which starts with the node's id.

    The ids must count up from `first_id`, since a gap means that a line was lost.
    """
    rows: list[dict[str, float]] = []
    for expected, line in enumerate(lines, first_id):
        if len(rows) == MAX_NODES:
            raise line.error(TOO_MANY_NODES, most=MAX_NODES)
        rows.append(row := line.values("id", *names, ignore_rest=ignore_rest))
        if row["id"] != expected:
            raise line.error("expected node {id} but found node {n:.0f}", id=expected, n=row["id"])
    return rows


def check_length(lines: Sequence[Line], expected: int) -> None:
    """Raise an error unless the file has exactly `expected` lines that are not blank."""
    if len(lines) < expected:
        code = "the file ends here, {missing} short of what its header announces"
        raise lines[-1].error(code, missing=counted(expected - len(lines), "line"))
    if len(lines) > expected:
        raise lines[expected].error("the file goes on past what its header announces")
