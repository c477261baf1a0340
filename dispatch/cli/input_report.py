"""How the input was understood, for `dispatch check`."""

import datetime
from collections import Counter

from dispatch.cli.terminal import aligned
from dispatch.io.cells.text import parse_text
from dispatch.io.sheets.sheet import column_letter
from dispatch.io.tables.diary import Booked
from dispatch.io.tables.findings import Findings
from dispatch.io.tables.reader import Input
from dispatch.io.tables.schema import DRIVES
from dispatch.io.tables.table import Table
from dispatch.wording import counted, describe_rejection, listed, quoted, section


def report_on(input: Input) -> tuple[list[str], Findings]:
    lines = [line for table in input.survey.tables for line in _describe_table(table, input)]
    findings = Findings()
    counts = [["Date", "Requests", "Passengers", "Cancelled", "Rejected"]]
    for date in input.diary.dates:
        booked = input.diary.on(date, with_undated=False)
        counts.append([f"{date} {date:%a}", *_count(booked)])
        findings.extend(booked.findings)
    if input.diary.undated:
        booked = input.diary.on(datetime.date.min)
        counts.append(["Any date", *_count(booked)])
        findings.extend(booked.findings)
    findings.extend(input.findings)
    lines += [
        *section("Requests by date", aligned(counts, right_from=1) if counts[1:] else []),
        *section("Notes", list(findings.notes)),
        *section("Rejected rows", [describe_rejection(row) for row in findings.rejected]),
        *section("Errors", findings.errors),
        "",
        _verdict(input, findings),
    ]
    return lines[1:], findings


def _describe_table(table: Table, input: Input) -> list[str]:
    header = table.header
    taken: dict[int, list[str]] = {}
    for column, index in header.columns.items():
        taken.setdefault(index, []).append(column)
    lines = aligned(
        [
            [column_letter(index), heading, " and ".join(taken.get(index, ["(ignored)"]))]
            for index, heading in enumerate(header.headings)
            if heading
        ]
    )
    decision = input.diary.orders.get(table)
    if decision and decision.order:
        lines.append(f"Dates are {decision.order}, {decision.reason}.")
    if "status" in header.columns:
        statuses = Counter(parse_text(table.cell(cells, "status")) for cells in table.rows.values())
        each = [f"{quoted(status)} {count:,}" for status, count in statuses.most_common()]
        lines.append(f"Statuses: {listed(each, most=10)}. Only cancelled rows are left out.")
    if header.schema is DRIVES:
        lines.append("It is used only where the setting travel names its file.")
    kind = f"not read, though like {header.schema.name}" if header.missing else header.schema.name
    rows = f"{counted(len(table.rows), 'row')} under the headings in row {table.header_row}"
    return section(f"{table.sheet.label}: {kind}, {rows}", lines)


def _count(booked: Booked) -> list[str]:
    if booked.findings.errors:
        return ["too many", "", "", ""]
    passengers = sum(request.passengers for request in booked.requests)
    left_out = len(booked.cancelled), len(booked.findings.rejected)
    figures = len(booked.requests), passengers, *left_out
    return [f"{figure:,}" for figure in figures]


def _verdict(input: Input, findings: Findings) -> str:
    read = (
        f"{counted(len(input.vehicles), 'vehicle')}, {counted(len(input.places.listed), 'place')}"
    )
    if findings.errors:
        return f"{read}. Put the errors right before planning."
    if findings.rejected:
        return f"{read}. A plan would leave out {counted(len(findings.rejected), 'rejected row')}."
    return f"{read}. Ready to plan."
