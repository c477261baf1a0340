"""The office's spreadsheets, and the uploads that wait to be imported."""

from urllib.parse import quote

from fastapi import Response
from starlette.datastructures import UploadFile

from dispatch.errors import DispatchError
from dispatch.io.files.limits import MAX_FILE_MB
from dispatch.io.files.opening import SUFFIXES
from dispatch.text.message import tr
from dispatch.web.desk import Flash
from dispatch.web.guards.routes import routes_for
from dispatch.web.pages.spreadsheets.shared import HOME, ReviewQuery, tray_of
from dispatch.web.rendering import page
from dispatch.web.visitor import Guest
from dispatch.workflows.uploads import folder
from dispatch.workflows.uploads.confirming import count_holdings
from dispatch.workflows.uploads.trays import add_upload, make_new_version

# For the form that uploads.
LIMITS = {"megabytes": MAX_FILE_MB, "suffixes": ",".join(SUFFIXES)}

router = routes_for("dispatcher", prefix=HOME)
# The last megabyte is for the rest of the form.
upload_router = routes_for("dispatcher", prefix=HOME, largest_body=(MAX_FILE_MB + 1) * 1_000_000)


@router.get("")
def show_all(visitor: Guest) -> Response:
    """List the files; and until there can be a plan, what that needs."""
    return page(
        visitor,
        "spreadsheets/list",
        kept=folder.list_kept(visitor.context),
        waiting=[each.name for each in tray_of(visitor).files],
        holdings=count_holdings(visitor.context),
        limits=LIMITS,
    )


@upload_router.post("/upload")
def upload(visitor: Guest) -> Response:
    """Take files for review. One that is refused does not hold up the others."""
    sent = (each for each in visitor.sent.getlist("files") if isinstance(each, UploadFile))
    files, tray = [each for each in sent if each.filename], tray_of(visitor)
    problems = [] if files else [tr("Choose a file first.")]
    with visitor.desk.trays.lock:
        for each in files:
            try:
                add_upload(visitor.context, tray, each.filename or "", each.file)
            except DispatchError as error:
                problems.append(error.message)
    flashes = (Flash([each], is_warning=True) for each in problems)
    return visitor.redirect(ReviewQuery.of(visitor).address if tray.files else HOME, *flashes)


@router.post("/discard")
def discard(visitor: Guest) -> Response:
    """Delete the upload that is named, or else all of the visitor's."""
    with visitor.desk.trays.lock:
        (tray := tray_of(visitor)).discard(visitor.form.get("name", ""))
    if tray.files:
        return visitor.redirect(ReviewQuery.of(visitor).address)
    return visitor.redirect(HOME, tr("The upload is discarded. Nothing was imported."))


@router.post("/replace")
def replace(visitor: Guest) -> Response:
    """Take an upload for a new version of a file of another name."""
    name, of = visitor.form.get("name", ""), visitor.form.get("of", "")
    with visitor.desk.trays.lock:
        make_new_version(visitor.context, tray_of(visitor), name, of)
    return visitor.redirect(ReviewQuery.of(visitor).address)


@router.post("/remove")
def remove(visitor: Guest) -> Response:
    """Delete one of the office's files."""
    with visitor.desk.trays.lock:
        folder.remove_kept(visitor.office, name := visitor.form.get("name", ""))
    return visitor.redirect(HOME, tr("{file} is deleted. What it brought in stays.", file=name))


@router.get("/download")
def download(visitor: Guest, name: str) -> Response:
    """Give one of the office's files, to be corrected and uploaded again."""
    return _attachment(*folder.read_kept(visitor.context, name))


@router.get("/starter.xlsx")
def starter(visitor: Guest) -> Response:
    """Give a workbook with example rows."""
    return _attachment("bookings.xlsx", folder.starter_workbook(visitor.context))


def _attachment(name: str, content: bytes) -> Response:
    """It has no type of its own, as a ".xls" may hold a web page."""
    encoded = quote(name, safe="", errors="replace")
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{encoded}"}
    return Response(content, headers=headers, media_type="application/octet-stream")
