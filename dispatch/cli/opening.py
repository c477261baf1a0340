"""What the commands on a store begin with. Importing this loads SQLAlchemy."""

import datetime

from dispatch.api.dates import resolve_date
from dispatch.model import DispatchError
from dispatch.settings import Settings, load_settings
from dispatch.store.connection import Store
from dispatch.store.upgrade import open_store


def settings_and_store(*, create: bool = True, **flags: object) -> tuple[Settings, Store]:
    settings = load_settings(flags, as_flags=True)
    return settings, open_store(settings.store, create=create)


def period(
    settings: Settings, first: str | None, last: str | None, only: str | None = None
) -> tuple[datetime.date, datetime.date]:
    if only and (first or last):
        raise DispatchError("Give --date, or --from and --to, not both.")
    start = resolve_date(only or first or datetime.date.min, settings)
    end = resolve_date(only or last or datetime.date.max, settings)
    if start > end:
        raise DispatchError(f"--from {start} is after --to {end}.")
    return start, end
