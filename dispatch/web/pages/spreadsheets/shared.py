"""What the pages of spreadsheets share: the uploads, and the choices that pass between them."""

import contextlib
import datetime
from typing import NamedTuple

from dispatch.columns import FIRST_DATE, LAST_DATE
from dispatch.web.rendering import address
from dispatch.web.visitor import Visitor
from dispatch.workflows.uploads.reviewing import ImportChoices
from dispatch.workflows.uploads.trays import Tray

HOME, REVIEW = "/spreadsheets", "/spreadsheets/review"


class ReviewQuery(NamedTuple):
    """What a review was asked for. `file` is a kept file to show, though it has no changes."""

    file: str = ""
    date: datetime.date | None = None
    sync: bool = False

    @classmethod
    def of(cls, visitor: Visitor) -> "ReviewQuery":
        """Return what a form or an address says. What is no date counts as none."""
        given, date = visitor.form or visitor.request.query_params, None
        with contextlib.suppress(ValueError):
            date = datetime.date.fromisoformat(given.get("date", ""))
        date = date if date and FIRST_DATE <= date <= LAST_DATE else None
        return cls(given.get("file", ""), date, bool(given.get("sync")))

    @property
    def choices(self) -> ImportChoices:
        """Those of the import."""
        return ImportChoices(self.date, self.sync)

    @property
    def fields(self) -> dict[str, str]:
        """Its values, to be sent again."""
        values = {"file": self.file, "date": str(self.date or ""), "sync": "yes" * self.sync}
        return {name: text for name, text in values.items() if text}

    @property
    def address(self) -> str:
        """That of the review."""
        return address(REVIEW, **self.fields)


def tray_of(visitor: Visitor) -> Tray:
    """Return the visitor's own uploads."""
    return visitor.desk.trays.of(visitor.user.number)
