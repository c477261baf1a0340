"""`dispatch plan`: from the spreadsheets, or from the store."""

import datetime
from pathlib import Path

from dispatch.api.dates import resolve_date
from dispatch.api.from_files import plan_from_files
from dispatch.api.searching import Outcome
from dispatch.model import DispatchError
from dispatch.optimizer.options import Monitor
from dispatch.settings import Settings


def run(
    date: datetime.date | str,
    settings: Settings,
    monitor: Monitor,
    *,
    input_is_given: bool,
    write: bool = True,
) -> Outcome:
    """An input given for this run is planned apart from the store, whatever the settings say."""
    date = resolve_date(date, settings)
    if input_is_given or (settings.input and not settings.db):
        return plan_from_files(date, settings, monitor, write=write)
    if not settings.db and not Path(settings.store).exists():
        raise DispatchError(
            "There is no input and no store: give --input, or fill a store with dispatch import."
        )

    from dispatch.api.from_store import plan_from_store  # SQLAlchemy is slow to load

    return plan_from_store(date, settings, monitor, write=write)
