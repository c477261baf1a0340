"""Says how the uploads are understood, and what importing them would do. Nothing is changed."""

import datetime
import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from dispatch.errors import DispatchError, StaleError
from dispatch.io.files.opening import without_empty_folders
from dispatch.store.imports.report import ImportReport
from dispatch.text.message import Message, encode_message, tr
from dispatch.workflows.checking.reading import CheckResult, check_input
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.importing import trial_import
from dispatch.workflows.uploads.folder import KeptFile, desk_input, list_kept, target_of
from dispatch.workflows.uploads.trays import Tray


class ImportChoices(NamedTuple):
    """What `--date` and `--sync` are to the command."""

    date: datetime.date | None = None
    sync: bool = False


@dataclass(frozen=True)
class Selection:
    """The files under review.

    Attributes:
        uploads: Each upload, by the path that it will be kept at.
        kept: The office's other files.
        shown: Those of them that are reviewed too.
    """

    uploads: dict[Path, Path]
    kept: list[KeptFile]
    shown: list[KeptFile]

    @property
    def paths(self) -> list[Path]:
        """Where the files under review now lie, in the order of a folder."""
        found = self.uploads | {each.path: each.path for each in self.shown}
        return [found[each] for each in sorted(found)]


class Preview(NamedTuple):
    """What an import would do, and a text that is the same for as long as that is so."""

    report: ImportReport
    stamp: str


@dataclass(frozen=True)
class Review:
    """How the files are understood and what they would change, or the `failure` to find that."""

    check: CheckResult | None
    preview: Preview | None
    failure: Message | None


@workflow
def select_files(context: Context, tray: Tray, also: str = "") -> Selection:
    """Return the uploads, the files with changes, and the one labelled `also`; or else all."""
    uploads = {target_of(context, each.name): each for each in tray.files}
    kept = [each for each in list_kept(context).files if each.path not in uploads]
    readable = [each for each in kept if each.state != "unreadable"]
    shown = [each for each in readable if each.state == "changed" or each.label == also]
    return Selection(uploads, kept, shown if shown or uploads else readable)


def for_checking(context: Context, selection: Selection) -> Context:
    """Return the context that checks these files. The store knows what the others hold."""
    return context.with_settings(input=tuple(selection.paths), db=context.settings.store)


def for_importing(context: Context, selection: Selection, choices: ImportChoices) -> Context:
    """Return the context that imports all the files.

    The uploads are named too, so that the same sheet without dates can be sent for another day.
    """
    paths = (*without_empty_folders(desk_input(context)), *sorted(selection.uploads))
    # The next plan would undo a choice to keep what the office's settings cancel.
    return context.with_settings(input=paths, sync=choices.sync or context.settings.sync)


@workflow
def review_files(context: Context, selection: Selection, choices: ImportChoices) -> Review:
    """Check the files, and try the import."""
    check = preview = failure = None
    try:
        check = check_input(for_checking(context, selection))
    except DispatchError as error:
        failure = error.message
    try:
        preview = preview_files(context, selection, choices)
    except DispatchError as error:
        failure = error.message
    return Review(check, preview, failure)


@workflow
def check_is_as_previewed(
    context: Context, selection: Selection, choices: ImportChoices, stamp: str
) -> None:
    """Raise unless an import would still do what a preview, in this language, has shown."""
    if not selection.paths or preview_files(context, selection, choices).stamp != stamp:
        raise StaleError(
            tr("Something has changed since this preview, so nothing was imported. Look again.")
        )


@workflow
def preview_files(context: Context, selection: Selection, choices: ImportChoices) -> Preview:
    """Import into a copy of the store, with each upload in place of the file that it replaces."""
    context, uploads = for_importing(context, selection, choices), selection.uploads
    strict, date = context.settings.strict, choices.date
    with trial_import(context, None, strict=strict, date=date, stand_ins=uploads) as (_, report):
        versions = [(each.name, each.stat().st_mtime_ns) for each in uploads.values()]
        lines = [list(map(encode_message, each)) for each in (report.changed, report.vanished)]
        effect = [sorted((+report.counts).items()), sorted(report.dates), lines]
        text = json.dumps([versions, effect], default=str)
        return Preview(report, hashlib.sha256(text.encode()).hexdigest())
