"""How the input was understood, for `dispatch check`."""

from collections import Counter

from dispatch.cli.checking import rules_report as rules
from dispatch.cli.terminal import aligned
from dispatch.columns import DRIVES, VEHICLES
from dispatch.io.cells.text import Cell, parse_text
from dispatch.io.files.sheet import column_letter
from dispatch.io.headings.converted import as_written
from dispatch.io.headings.table import Table
from dispatch.io.records.findings import Findings
from dispatch.io.records.reader import Input
from dispatch.model.place import Precision
from dispatch.text.wording import counted, describe_rejection, first_lines, listed, quoted, section
from dispatch.travel.addresses.parsing import names_a_street
from dispatch.workflows.checking.addresses import AddressesToLookOver
from dispatch.workflows.checking.questions import columns_by_index, open_questions, sample_values
from dispatch.workflows.checking.reading import CheckResult
from dispatch.workflows.checking.unknown_places import PlacesToFillIn
from dispatch.workflows.context import Context

_LONGEST_SAMPLE = 30
_LONGEST_HEADING = 60
_PRECISIONS: dict[Precision, str] = {
    "house": "at the house",
    "between": "between known numbers",
    "street": "on the street only",
}
_HOW_TO_LOOK_UP = "Or have addresses looked up: give an OpenStreetMap extract as --travel."


def describe_input(
    context: Context, result: CheckResult, unknown: PlacesToFillIn, addresses: AddressesToLookOver
) -> list[str]:
    """Return the lines of the report."""
    input, findings = result.input, result.findings
    counts = [["Date", "Requests", "Passengers", "Cancelled", "Rejected"]]
    for date, figures in result.counts.items():
        cells = [f"{figure:,}" for figure in figures] if figures else ["too many", "", "", ""]
        counts.append([f"{date} {date:%a}" if date else "Any date", *cells])
    can_ask = any(open_questions(result, context.settings))
    lines = [
        *section("Alerts", list(findings.alerts)),
        *(line for table in input.discovery.tables for line in _describe_table(table, input)),
        *(line for table in result.unknown_tables for line in _describe_unknown_table(table)),
        *section("Vehicles with rules of their own", rules.describe_vehicles(input.vehicles)),
        *section("Out of service", rules.describe_outages(result.outages)),
        *section("Repeating requests", rules.describe_series(input.requests_by_date.series)),
        *section("Requests with rules of their own", rules.describe_requests(result.with_rules)),
        *section("Requests by date", aligned(counts, right_from=1) if counts[1:] else []),
        *section("Questions", first_lines(result.questions)),
        *section("Notes", list(findings.notes)),
        *section("Rejected rows", [describe_rejection(row) for row in findings.rejected]),
        *section("Errors", findings.errors),
        *section("Addresses looked up", _describe_addresses(addresses)),
        *section("Places to fill in", _describe_unknown_places(unknown, context)),
        "",
        *_describe_store(result),
        *["To settle what is unclear, run this command with --ask at a terminal."] * can_ask,
        _verdict(input, findings),
    ]
    return lines[1:]


def describe_samples(table: Table, index: int, most: int = 3) -> str:
    """Return a few values of a column, on one line."""
    return " | ".join(_cut(each, _LONGEST_SAMPLE) for each in sample_values(table, index, most))


def _cut(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length - 3]}..."


def _describe_headings(table: Table, unused: str) -> list[str]:
    taken = columns_by_index(table)
    rows = [
        [
            column_letter(n),
            _cut(heading, _LONGEST_HEADING),
            " and ".join(taken.get(n, [unused])),
            describe_samples(table, n),
        ]
        for n, heading in enumerate(table.header.headings)
        if heading
    ]
    return aligned(rows)


def _describe_unknown_table(table: Table) -> list[str]:
    title = f"{table.sheet.label}: no table was recognised; row {table.header_row} has the headings"
    return section(title, _describe_headings(table, unused=""))


def _describe_table(table: Table, input: Input) -> list[str]:
    header, lines = table.header, _describe_headings(table, unused="(ignored)")
    decision = input.date_orders.get(table)
    if decision and decision.order:
        lines.append(f"Dates are {decision.order}, {decision.reason}.")
    if "status" in header.keys and header.schema is not VEHICLES:
        statuses = Counter(_name_status(table.cell(row, "status")) for row in table.rows.values())
        each = [f"{status} {count:,}" for status, count in statuses.most_common()]
        lines.append(f"Statuses: {listed(each, most=10)}. Cancelled and denied rows are left out.")
    if header.schema is DRIVES:
        lines.append("It is used only where the setting travel names its file.")
    kind = f"not read, though like {header.schema.name}" if header.missing else header.schema.name
    rows = f"{counted(len(table.rows), 'row')} under the headings in row {table.header_row}"
    return section(f"{table.sheet.label}: {kind}, {rows}", lines)


def _name_status(cell: Cell) -> str:
    """Return a status as the sheet has it, with the meaning that the settings give it."""
    written, meaning = parse_text(as_written(cell)), parse_text(cell)
    return quoted(written) if written == meaning else f"{quoted(written)} ({meaning})"


def _describe_addresses(addresses: AddressesToLookOver) -> list[str]:
    counts = [f"{n:,} {text}" for key, text in _PRECISIONS.items() if (n := addresses.counts[key])]
    lines = [f"{', '.join(counts)}."] if counts else []
    if addresses.failure:
        return [*lines, f"No map of them was written. {addresses.failure}"]
    return [*lines, f"Look them over in {addresses.written}."] if addresses.written else lines


def _describe_unknown_places(unknown: PlacesToFillIn, context: Context) -> list[str]:
    if not unknown.uses:
        return []
    lines = [
        f"{counted(len(unknown.uses), 'unknown name')}: {listed(list(map(quoted, unknown.uses)))}."
    ]
    if unknown.failure:
        return [*lines, f"No sheet of them was written. {unknown.failure}"]
    lines += [f"{file} has been edited, and is left as it is." for file in unknown.begun]
    if unknown.written:
        lines.append(
            f"{'The others' if unknown.begun else 'They'} are listed in {unknown.written}."
        )
    has_addresses = any(map(names_a_street, unknown.uses))
    return [
        *lines,
        "Type each latitude and longitude, and delete the rows of any misspelt names.",
        "Then move the file to your other spreadsheets, or give it as one more input.",
        *[_HOW_TO_LOOK_UP] * (has_addresses and not context.settings.looks_up_addresses),
    ]


def _describe_store(result: CheckResult) -> list[str]:
    if not (stored := result.stored):
        return []
    vehicles, places = len(stored.plates), len(stored.places.listed)
    known = f"{counted(vehicles, 'vehicle')} and {counted(places, 'place')}"
    return [
        f"The files were read as they stand, knowing the {known} of the store {stored.store}.",
        "A plan from the store may count otherwise: it has the bookings and edits made there, and "
        "takes a trip that is in two files from the one saved last. See dispatch import --dry-run.",
    ]


def _verdict(input: Input, findings: Findings) -> str:
    vehicles, places = len(input.vehicles), len(input.places.listed)
    read = f"{counted(vehicles, 'vehicle')}, {counted(places, 'place')}"
    if findings.errors:
        return f"{read}. Put the errors right before planning."
    alerts = f"{counted(len(findings.alerts), 'alert')} at the top"
    if findings.rejected:
        left_out = f"A plan would leave out {counted(len(findings.rejected), 'rejected row')}."
        return f"{read}. {left_out}" + (f" See also the {alerts}." if findings.alerts else "")
    if findings.alerts:
        return f"{read}. A plan can be made, but may be wrong: see the {alerts}."
    return f"{read}. Ready to plan."
