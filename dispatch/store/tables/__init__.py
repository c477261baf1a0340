"""The tables, as docs/tables.md describes them. A change here needs a migration."""

from dispatch.store.tables.base import METADATA, Stored
from dispatch.store.tables.closings import StoredClosing
from dispatch.store.tables.desk import StoredCredential, StoredSubmission, StoredUser
from dispatch.store.tables.imports import StoredRejection, StoredSource, StoredSourceRow
from dispatch.store.tables.notifications import StoredNotification
from dispatch.store.tables.plans import (
    StoredAssignment,
    StoredPlan,
    StoredRoute,
    StoredRun,
    StoredUnserved,
)
from dispatch.store.tables.records import (
    CHANGES,
    CURRENT_AUTHOR,
    MODELS,
    StoredOutage,
    StoredPlace,
    StoredRequest,
    StoredVehicle,
)

__all__ = [
    "CHANGES",
    "CURRENT_AUTHOR",
    "METADATA",
    "MODELS",
    "Stored",
    "StoredAssignment",
    "StoredClosing",
    "StoredCredential",
    "StoredNotification",
    "StoredOutage",
    "StoredPlace",
    "StoredPlan",
    "StoredRejection",
    "StoredRequest",
    "StoredRoute",
    "StoredRun",
    "StoredSource",
    "StoredSourceRow",
    "StoredSubmission",
    "StoredUnserved",
    "StoredUser",
    "StoredVehicle",
]
