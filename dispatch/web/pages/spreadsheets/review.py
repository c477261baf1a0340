"""Shows how the files are understood and what they would change, and imports them."""

from fastapi import Response

from dispatch.errors import DispatchError
from dispatch.io.records.findings import Findings
from dispatch.text.message import tr, trn
from dispatch.web.desk import Flash
from dispatch.web.failures import status_of
from dispatch.web.forms import FormState
from dispatch.web.guards.routes import routes_for
from dispatch.web.pages.spreadsheets.files import LIMITS
from dispatch.web.pages.spreadsheets.shared import HOME, ReviewQuery, tray_of
from dispatch.web.pages.spreadsheets.tables import (
    ShownQuestion,
    kind_names,
    shown_questions,
    shown_tables,
)
from dispatch.web.rendering import page
from dispatch.web.visitor import Guest, Visitor
from dispatch.workflows.checking.reading import CheckResult
from dispatch.workflows.checking.unknown_places import by_spelling
from dispatch.workflows.uploads.confirming import confirm_import, count_holdings, nearest_date
from dispatch.workflows.uploads.reviewing import (
    Review,
    check_is_as_previewed,
    review_files,
    select_files,
)
from dispatch.workflows.uploads.trays import KEPT_HOURS, may_replace

router = routes_for("dispatcher", prefix=HOME)


@router.get("/review")
def show(visitor: Guest) -> Response:
    """Review the visitor's uploads, and the files that have changed."""
    return review_page(visitor)


@router.post("/import")
def confirm(visitor: Guest) -> Response:
    """Import, and lead on to the board or to what is still lacking."""
    choices, stamp = ReviewQuery.of(visitor).choices, visitor.form.get("stamp", "")
    try:
        with visitor.desk.trays.lock:
            selection = select_files(visitor.context, tray := tray_of(visitor))
            check_is_as_previewed(visitor.context, selection, choices, stamp)
            report = confirm_import(visitor.office, tray, selection, choices)
    except DispatchError as error:
        return review_page(visitor, error)
    said = [tr("Imported.") if report.has_changes else tr("Imported. Nothing had changed.")]
    if added := report.counts["request", "added"]:
        said.append(trn("{count} trip is new.", "{count} trips are new.", added))
    if changed := report.counts["request", "changed"]:
        said.append(trn("{count} trip has changed.", "{count} trips have changed.", changed))
    if gone := report.counts["request", "vanished"] * report.synced:
        said.append(trn("{count} trip is cancelled.", "{count} trips are cancelled.", gone))
    if left := len(report.rejected):
        said.append(trn("{count} row is left out.", "{count} rows are left out.", left))
    holdings, date = count_holdings(visitor.context), nearest_date(visitor.context, report.dates)
    if holdings.vehicles and date:
        return visitor.redirect(f"/days/{date}", Flash(said, is_warning=bool(left)))
    if not holdings.vehicles:
        said.append(tr("A plan still needs vehicles. Upload them, or add them one by one."))
    if not date:
        said.append(tr("A plan still needs trips. Upload them, or book them one by one."))
    return visitor.redirect(HOME, Flash(said, is_warning=bool(left)))


def review_page(visitor: Visitor, error: DispatchError | None = None, asked: str = "") -> Response:
    """Return the review. An `error` stands at the question `asked`, if that is still open."""
    context, query = visitor.context, ReviewQuery.of(visitor)
    selection = select_files(context, tray_of(visitor), query.file)
    if not selection.paths:
        said = tr(
            "There is nothing to review. An upload waits for {hours} hours.", hours=KEPT_HOURS
        )
        return visitor.redirect(HOME, Flash([said], is_warning=True))
    review = review_files(context, selection, query.choices)
    check = review.check
    questions = shown_questions(check, context.settings) if check else []
    tables = shown_tables(check) if check else []
    uploaded = {each.name for each in selection.uploads}
    uploads = [
        (
            target.name,
            target.exists(),
            [e.path.name for e in selection.kept if may_replace(file, e.path)],
        )
        for target, file in selection.uploads.items()
    ]
    return page(
        visitor,
        "spreadsheets/review",
        status_of(error) if error else 200,
        query=query,
        form=FormState(query.fields),
        error=error.message if error else "",
        asked=asked if any(each.token == asked for each in questions) else "",
        uploads=uploads,
        shown=selection.shown,
        review=review,
        tables=sorted(tables, key=lambda each: each.table.sheet.file not in uploaded),
        questions=questions,
        needs_answers=bool(check and _needs_answers(check, questions)),
        kinds=kind_names(),
        limits=LIMITS,
        unknown=by_spelling(check.input.places.unknown) if check else {},
        **_findings(review, questions),
    )


def _needs_answers(check: CheckResult, questions: list[ShownQuestion]) -> bool:
    """Return whether a question keeps a table from being read."""
    if any(doubt.stops and doubt.answers for _, doubt in check.input.doubts):
        return True
    asked = (each.question for each in questions)
    return any(each.topic in ("locale", "base") or each.table.header.missing for each in asked)


def _findings(review: Review, questions: list[ShownQuestion]) -> dict[str, object]:
    """Return the import's own findings, or if there can be none yet, those of the check."""
    check, found, doubles = review.check, Findings(), []
    if review.preview:
        report = review.preview.report
        found.rejected, doubles = report.rejected, report.questions
        found.alert(*report.alerts)
        found.note(*(note for each in report.notes.values() for note in each))
    elif check:
        found, doubles = check.findings, check.questions
    files = check.input.discovery.paths if check else {}
    asked = _alerts_asked_about(check, questions) if check else set()
    return {
        "alerts": [each for each in found.alerts if each not in asked],
        "notes": list(found.notes),
        "rejected": sorted(found.rejected, key=lambda row: row.file not in files),
        "doubles": doubles,
    }


def _alerts_asked_about(check: CheckResult, questions: list[ShownQuestion]) -> set[str]:
    """Return the alerts that a question says too, with the means to settle them."""
    files = {each.question.table.sheet.file for each in questions}
    unread = (alert for file, alert in check.input.discovery.alerts.items() if file in files)
    return {*unread, *(doubt.message for _, doubt in check.input.doubts if doubt.answers)}
