"""Applies what was read of some files to the store."""

from collections.abc import Collection, Iterator, Sequence

from dispatch.columns import REQUESTS
from dispatch.store.imports.alerts import drop_alerts
from dispatch.store.imports.batch import ImportBatch
from dispatch.store.imports.fleet import (
    drop_vanished_vehicles,
    import_places,
    import_typed_places,
    import_vehicles,
)
from dispatch.store.imports.job import ImportJob, Progress, file_name
from dispatch.store.imports.outages import OutageImport
from dispatch.store.imports.report import ImportReport
from dispatch.store.imports.requests import RequestImport
from dispatch.store.imports.sources import begin_sources, save_sources, stored_sources
from dispatch.store.imports.writer import PacedWriter
from dispatch.store.rejections import replace_rejections
from dispatch.store.tables import StoredSource


def apply_import(
    writer: PacedWriter,
    batches: Sequence[ImportBatch],
    files: Sequence[StoredSource],
    departed: set[str],
    progress: Progress,
    report: ImportReport,
) -> None:
    """Apply the batches, which were read from `files`, and add what happened to the report.

    `departed` are the files that are newly gone from the disk. A file counts as imported only at
    the very end, so an import that is cut off is finished by the next.
    """
    present = report.present
    upgraded = {path for path, each in stored_sources(writer.session).items() if not each.headings}
    sources = begin_sources(writer.session, files)
    job = ImportJob(writer, report, progress, sources, present, upgraded)
    # A row can refer to an earlier series of another file, and the newest file has the last word.
    batches = sorted(batches, key=lambda b: (b.first_series_date, job.sources[b.source].modified))
    requests = {b: RequestImport(job, b) for b in batches if b.sources(REQUESTS)}

    def in_turn(batches: Collection[ImportBatch]) -> Iterator[ImportBatch]:
        for batch in batches:
            writer.write_as(", ".join(map(file_name, batch.paths)))
            yield batch

    for batch in in_turn(batches):
        import_places(job, batch, batches)
        import_vehicles(job, batch, batches)
    for batch in in_turn(batches):
        import_typed_places(job, batch)
    # In rounds, as a row may have been cut from one file and pasted into another.
    for batch in in_turn(requests):
        requests[batch].apply_edits()
    for batch in in_turn(requests):
        requests[batch].add_new()
    for batch in in_turn(requests):
        requests[batch].drop_missing()
    for batch in in_turn(requests):
        requests[batch].settle_held_back()
    for batch in in_turn(batches):
        period = requests[batch].new_period if batch in requests else None
        removed = drop_vanished_vehicles(job, batch)
        OutageImport(job, batch, removed, period.first if period else None).run()

    read = {each.path for each in files}
    rejections = [each for batch in batches for each in batch.rejections]
    only_on = {batch.source: batch.dates for batch in batches if batch.has_undated}
    cleared = replace_rejections(writer, read | job.replaced, present, rejections, only_on)
    drop_alerts(writer.session, job.replaced)
    outdated = cleared | job.replaced | departed
    save_sources(writer.session, files, batches, report, progress.today, outdated)
