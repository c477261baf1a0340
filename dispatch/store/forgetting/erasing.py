"""Removes personal data from all of the store but its plans, and leaves no copy in its file."""

import contextlib
import sqlite3
from collections import Counter

from dispatch.identity.personal.erasure import Erasure
from dispatch.store.connection import WAIT_SECONDS, Store
from dispatch.store.forgetting.records import RecordEraser
from dispatch.store.forgetting.texts import erase_texts
from dispatch.store.imports.tombstones import NewTombstones


def erase_records(store: Store, erasure: Erasure, author: str) -> Counter[str]:
    """Edit the records and the logs in one transaction. Return how many rows have changed."""
    with store.writing() as session:
        tombstones = NewTombstones(connection := session.connection())
        counts = RecordEraser(connection, erasure, tombstones, author).run()
        homes = (erasure.places.facts[key] for key in erasure.homes)
        texts = {*erasure.pseudonyms, *(text for each in homes for text in each.texts)}
        before = erasure.scope.before if erasure.is_by_age else None
        tombstones.add_texts(texts | erase_texts(connection, erasure), before)
        tombstones.save()
    return counts


def compact(store: Store) -> None:
    """Write a SQLite file anew, as its free pages keep whatever was deleted or overwritten."""
    if file := store.address.file:
        with (
            store.explaining_failure(),
            contextlib.closing(sqlite3.connect(file, timeout=WAIT_SECONDS)) as connection,
        ):
            # The second is for a store that another program has put into WAL mode.
            connection.executescript("VACUUM; PRAGMA wal_checkpoint(TRUNCATE)")
