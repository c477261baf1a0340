"""What staff and drivers have sent in, in sentences."""

from dispatch.io.reports.text.closing import describe_odometer
from dispatch.io.reports.text.phrases import request_label
from dispatch.model import Request
from dispatch.model.submission import Submission
from dispatch.text.message import tr


def describe_submission(submission: Submission, request: Request | None = None) -> str:
    """Return a sentence on a submission. It names the party, if its `request` is given."""
    values = {
        "who": request_label(request) if request else submission.request,
        "vehicle": submission.vehicle,
        "minutes": round(submission.amount),
        "reading": describe_odometer(submission.amount),
    }
    if submission.kind == "ready" and submission.leg == "return":
        return tr("{who} is ready for the return.", **values)
    return {
        "request": tr("A new trip is asked for."),
        "change": tr("A change of {who} is asked for.", **values),
        "ready": tr("{who} is ready to leave.", **values),
        "done": tr("{vehicle} has made its stop for {who}.", **values),
        "no-show": tr("{vehicle} reports that {who} was not there.", **values),
        "late": tr("{vehicle} is running {minutes} min late.", **values),
        "odometer-start": tr("{vehicle} set out at {reading}.", **values),
        "odometer-end": tr("{vehicle} came back at {reading}.", **values),
    }[submission.kind]


def describe_cells(submission: Submission) -> str:
    """Return the cells that a submission asks for, by column, on one line."""
    is_new = submission.kind == "request"
    cells = {column: cell for column, cell in submission.cells.items() if cell or not is_new}
    return ", ".join(f"{column} {cell or '-'}" for column, cell in cells.items())
