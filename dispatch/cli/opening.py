"""What the commands on a store begin with. Importing this loads SQLAlchemy."""

from dispatch.settings import Settings, load_settings
from dispatch.store.connection import Store
from dispatch.store.upgrade import open_store


def settings_and_store(*, create: bool = True, **flags: object) -> tuple[Settings, Store]:
    settings = load_settings(flags, as_flags=True)
    return settings, open_store(settings.store, create=create)
