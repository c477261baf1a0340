"""What the API takes and gives. A request has the columns of docs/input.md."""

import datetime
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, create_model

from dispatch.columns import Column
from dispatch.model import LegKind
from dispatch.web.request_form import COLUMNS, cells_of, fields_of
from dispatch.web.visitor import Date


def _one_value(value: object) -> object:
    if isinstance(value, list | dict):
        raise ValueError("should be text, a number, a boolean or null")
    return value


_Cell = Annotated[str | bool | int | float | None, BeforeValidator(_one_value)]


class SentCells(BaseModel):
    """Values as a spreadsheet's cells would have them. One that is null is empty."""

    model_config = ConfigDict(extra="forbid")

    def cells(self) -> dict[str, str]:
        """Return those that were given, as text."""
        given = self.model_dump(exclude_unset=True, exclude={"date"})
        words: dict[object, str] = {None: "", True: "yes", False: "no"}
        return {
            name: words[value] if value is None or isinstance(value, bool) else str(value)
            for name, value in given.items()
        }


def _cell_fields(columns: Iterable[Column], kind: object = _Cell) -> dict[str, Any]:
    """Return a field for each column that has a flag, with that flag's help."""
    helps = {each.name: each.flag[1].partition("  [")[0] for each in columns if each.flag}
    return {
        name: (kind, Field(None, description=text.replace("--", "")))
        for name, text in helps.items()
    }


_OWN_ID: Any = str | None, Field(None, description="Generated if not given.")
_NEW_DATE: Any = Date | None, Field(None, description="Moves it to this date.")
_ALL = _cell_fields(COLUMNS.values())

NewRequest = create_model("NewRequest", __base__=SentCells, date=Date, id=_OWN_ID, **_ALL)
RequestEdit = create_model("RequestEdit", __base__=SentCells, date=_NEW_DATE, **_ALL)
BookedRequest = create_model(
    "BookedRequest",
    id=str,
    date=datetime.date,
    status=Literal["booked", "cancelled"],
    edit=(int, Field(description="Grows with each change; see if_edit.")),
    **_cell_fields(COLUMNS.values(), str | None),
)


def booked_request(row: Mapping[str, Any]) -> dict[str, Any]:
    """Return a stored row as a `BookedRequest`."""
    cells = {name: text or None for name, text in cells_of(fields_of(row)).items()}
    return {name: row[name] for name in ("id", "date", "status", "edit")} | cells


class EditOutcome(BaseModel):
    """A request after an edit."""

    request: BookedRequest  # type: ignore[valid-type]
    outdated_plans: list[datetime.date] = Field(description="The dates that now need a replan.")
    warnings: list[str]


class OfferedRide(BaseModel):
    """Who would fetch a leg, and when. A vehicle that would have to be added is null."""

    leg: LegKind
    vehicle: str | None
    pickup: str = Field(description="HH:MM, which runs on past midnight, as in 25:30.")


class FitOffer(BaseModel):
    """What would serve a trip that does not fit as asked."""

    kind: str = Field(description="As a remedy's in plan.json.")
    message: str
    changes: dict[str, str] = Field(description="The values to book it with.")
    rides: list[OfferedRide]


class FitAnswer(BaseModel):
    """Whether a trip fits."""

    fits: bool
    message: str
    rides: list[OfferedRide]
    reason: str | None = Field(description="As an unserved request's in plan.json.")
    remedies: list[FitOffer]


class PlanVersion(BaseModel):
    """One version of a date's plan."""

    date: datetime.date
    version: int
    made_at: datetime.datetime
    requests: int
    served: int


class ApiFailure(BaseModel):
    """What is wrong. The words may change from one release to the next."""

    message: str
    fields: dict[str, str] = Field(description="The mistakes in single fields, by name.")
