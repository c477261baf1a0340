"""The routes under /api/v1. Their docstrings are in the OpenAPI description."""

import datetime
import hashlib
from collections.abc import Iterable
from typing import Annotated, Any

from fastapi import Header, Query, Response
from fastapi.openapi.utils import get_openapi

from dispatch.clock import clock
from dispatch.errors import DispatchError
from dispatch.io.reports.plan_json import plan_json
from dispatch.io.reports.text.answer import describe_answer
from dispatch.io.reports.text.remedies import describe_remedy
from dispatch.model import Plan, Remedy, Ride
from dispatch.text.message import tr
from dispatch.web.api import models
from dispatch.web.api.models import EditOutcome, FitAnswer, FitOffer, OfferedRide, PlanVersion
from dispatch.web.guards.routes import routes_for
from dispatch.web.request_form import trip_cells
from dispatch.web.visitor import API, Date, Guest, Visitor
from dispatch.workflows import history
from dispatch.workflows.dates import Period, parse_period
from dispatch.workflows.desk.remedies import remedy_cells
from dispatch.workflows.desk.updating import update_plan
from dispatch.workflows.fitting import fit_trip
from dispatch.workflows.records import requests
from dispatch.workflows.records.results import Edit
from dispatch.workflows.replanning import ReplanOptions

router = routes_for(
    "program",
    prefix=API,
    responses={"4XX": {"model": models.ApiFailure}},
    generate_unique_id_function=lambda route: route.name,
)

_LONGEST_PERIOD = 366  # days
_ONE_REQUEST = "/requests/{date}/{id:path}"
_PLAN_JSON: dict[int | str, dict[str, Any]] = {200: {"description": "The content of plan.json."}}

_From = Annotated[Date, Query(alias="from")]
_To = Annotated[Date, Query(alias="to")]
_IfEdit = Annotated[int | None, Query(description="Refuse with 409 unless `edit` is still this.")]
_AllDates = Annotated[bool, Query(description="For a request that repeats: not only this date.")]
_Key = Annotated[
    str | None, Header(description="The same key with the same body books nothing more.")
]


@router.get("/requests", response_model=list[models.BookedRequest])  # type: ignore[valid-type]
def list_requests(visitor: Guest, first: _From, last: _To) -> list[dict[str, Any]]:
    """List the requests of up to a year, with the cancelled ones. A series is listed once."""
    if (last - first).days > _LONGEST_PERIOD:
        raise DispatchError(tr("Ask for at most a year at a time."))
    period = parse_period(visitor.context, str(first), str(last))
    return list(map(models.booked_request, requests.find_requests(visitor.context, period)))


@router.post("/requests", status_code=201)
def book_request(
    visitor: Guest,
    body: models.NewRequest,  # type: ignore[valid-type]
    idempotency_key: _Key = None,
) -> EditOutcome:
    """Book a trip. It needs both places, `passengers` and a time. No plan is changed."""
    date, cells = _date_and_cells(body)
    key = idempotency_key and _own_key(visitor, idempotency_key, date, sorted(cells.items()))
    return _outcome(visitor, requests.book_request(visitor.office, date, cells, key))


@router.get(_ONE_REQUEST, response_model=models.BookedRequest)
def get_request(visitor: Guest, date: Date, id: str) -> dict[str, Any]:
    """Give a request as it is on one date."""
    return models.booked_request(requests.find_request(visitor.context, id, date))


@router.patch(_ONE_REQUEST)
def edit_request(
    visitor: Guest,
    date: Date,
    id: str,
    body: models.RequestEdit,  # type: ignore[valid-type]
    if_edit: _IfEdit = None,
    all_dates: _AllDates = False,
) -> EditOutcome:
    """Change the values that are given. No plan is changed."""
    (new_date, cells), on = _date_and_cells(body), None if all_dates else date
    edit = requests.edit_request(visitor.office, id, on, cells, new_date=new_date, if_edit=if_edit)
    return _outcome(visitor, edit, on and (new_date or on))


@router.delete(_ONE_REQUEST)
def cancel_request(
    visitor: Guest, date: Date, id: str, if_edit: _IfEdit = None, all_dates: _AllDates = False
) -> EditOutcome:
    """Cancel a request. It stays in the store, and no plan is changed."""
    on = None if all_dates else date
    return _outcome(visitor, requests.cancel_request(visitor.office, id, on, if_edit=if_edit), on)


@router.post("/fit")
def fit(visitor: Guest, body: models.NewRequest) -> FitAnswer:  # type: ignore[valid-type]
    """Say whether a trip fits into its date's latest plan. Nothing is booked."""
    date, cells = _date_and_cells(body)
    answer, plan, *_ = fit_trip(visitor.context, date, {"passengers": "1"} | trip_cells(cells))
    message = describe_answer(answer, plan)[0]
    if isinstance(answer, Remedy):
        rides = _rides(answer.rides)
        return FitAnswer(fits=True, message=message, rides=rides, reason=None, remedies=[])
    offers = [
        FitOffer(
            kind=each.kind,
            message=describe_remedy(each, answer.request, plan),
            changes=remedy_cells(each, answer.request),
            rides=_rides(each.rides),
        )
        for each in answer.remedies
    ]
    return FitAnswer(fits=False, message=message, rides=[], reason=answer.reason, remedies=offers)


@router.get("/plans")
def list_plans(visitor: Guest, first: _From, last: _To) -> list[PlanVersion]:
    """List every version of a period's plans."""
    period = parse_period(visitor.context, str(first), str(last))
    return [PlanVersion(**vars(each)) for each in history.plan_history(visitor.context, period)]


@router.get("/plans/{date}", responses=_PLAN_JSON)
def get_plan(visitor: Guest, date: Date, version: int | None = None) -> Response:
    """Give a date's plan, by default its latest version."""
    return _as_json(history.stored_plan(visitor.context, date, version))


@router.post("/plans/{date}", responses=_PLAN_JSON)
def update_plan_of_date(visitor: Guest, date: Date) -> Response:
    """Make a date's first plan, or else replan it with as few changes as can be.

    It answers when the search has ended, which for a first plan may take minutes.
    """
    is_planned = bool(history.plan_history(visitor.context, Period(date, date)))
    update = update_plan(visitor.office, date, ReplanOptions() if is_planned else None)
    for problem in update.problems:
        visitor.desk.log(problem)
    return get_plan(visitor, date, update.plan.version if update.plan else None)


@router.get("/openapi.json", include_in_schema=False)
def describe(visitor: Guest) -> dict[str, Any]:
    """Give the description of these routes."""
    description = get_openapi(title="Dispatch", version="1", routes=visitor.request.app.routes)
    description["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    return description | {"security": [{"token": []}]}


def _date_and_cells(body: Any) -> tuple[Any, dict[str, str]]:
    return body.date, body.cells()


def _own_key(visitor: Visitor, *sent: object) -> str:
    return hashlib.sha256(ascii((visitor.user.number, sent)).encode()).hexdigest()


def _outcome(visitor: Visitor, edit: Edit[Any], date: datetime.date | None = None) -> EditOutcome:
    """With a `date`, the request is given as it now is on that date."""
    row = (
        requests.find_request(visitor.context, edit.row.id, date) if date else edit.row.model_dump()
    )
    return EditOutcome(
        request=models.booked_request(row),
        outdated_plans=[each.date for each in edit.outdated_plans],
        warnings=list(map(visitor.worded, edit.warnings)),
    )


def _rides(rides: Iterable[Ride]) -> list[OfferedRide]:
    return [OfferedRide(leg=e.leg, vehicle=e.vehicle, pickup=clock(e.pickup)) for e in rides]


def _as_json(plan: Plan) -> Response:
    return Response(plan_json(plan), media_type="application/json")
