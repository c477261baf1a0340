"""Gives headings such as Address and City to the end of the trip that they stand beside."""

from dispatch.columns import ENDS, column_of
from dispatch.io.headings.matching.contents import is_status
from dispatch.io.headings.table import Table
from dispatch.io.headings.vocabulary import address_part
from dispatch.text.message import tr
from dispatch.text.wording import quoted


def match_address_parts(table: Table) -> None:
    """Add the parts of the origin and the destination whose headings do not say which it is."""
    header, columns = table.header, dict(table.header.columns)
    ends = {index: column_of(key) for key, index in columns.items() if column_of(key) in ENDS}
    parts = {index: address_part(heading) for index, heading in table.unused.items()}
    streets_at = {i for i, part in parts.items() if part == "street"}
    streets_at |= {index for key, index in columns.items() if key.endswith(": street")}
    if columns.get("id", 0) - 1 in streets_at and address_part(header.heading("id")) == "number":
        parts[columns.pop("id")] = "number"  # of the house
    streets = [index for index, part in parts.items() if part == "street"]
    lacks_origin = "origin" in header.missing
    for index in streets:
        if index - 1 in ends and f"{ends[index - 1]}: street" not in columns:
            ends[index] = ends[index - 1]
        elif lacks_origin and "origin: street" not in columns:
            ends[index] = "origin"
            names = {"sheet": table.sheet.label, "heading": quoted(header.headings[index])}
            table.notes.append(tr("In {sheet}, trips start at {heading}.", **names))
        else:
            ends[index] = ""  # a home address, say, which the parts after it belong to
            continue
        columns[f"{ends[index]}: street"] = index
    for index, part in sorted(parts.items()):
        is_before = part == "number" and index + 1 in ends and index - 1 not in ends
        beside = index + 1 if is_before else max((at for at in ends if at < index), default=-1)
        key = f"{ends.get(beside)}: {part}"
        is_near = part != "number" or abs(index - beside) == 1
        if part == "state" and any(map(is_status, table.sample(index))):
            continue
        if part not in (None, "street") and ends.get(beside) and is_near and key not in columns:
            columns[key] = index
    table.set_columns(columns)


def match_parts_of_a_place(table: Table) -> None:
    """Add the number, town, state and postcode to the address in a table of places."""
    columns = dict(table.header.columns)
    for index, heading in table.unused.items() if "address" in columns else ():
        part = address_part(heading)
        is_near = part != "number" or (index > 0 and abs(index - columns["address"]) == 1)
        if part == "state" and any(map(is_status, table.sample(index))):
            continue
        if part not in (None, "street") and is_near:
            columns.setdefault(f"address: {part}", index)
    table.set_columns(columns)
