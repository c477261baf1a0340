"""Plans each day of a period, with the fleet and the prices as they are or as they might be."""

import datetime
import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from dispatch.errors import DispatchError, require_no_rejected_rows
from dispatch.io.reports.saving import check_folder, write_new
from dispatch.io.reports.trade_off import trade_off_plot
from dispatch.io.reports.workbook.replay_workbook import replay_workbook
from dispatch.model import Day, Plan, PricePoint, Replay
from dispatch.planning import fleet_scenarios as scenarios
from dispatch.planning.last_night import late_returns, with_vehicles_still_out
from dispatch.text.message import tr, trn
from dispatch.workflows.context import Context, workflow
from dispatch.workflows.dates import Period
from dispatch.workflows.days import read_days
from dispatch.workflows.planning import open_archive
from dispatch.workflows.searching import search
from dispatch.workflows.studies.prices import trade_off_prices
from dispatch.workflows.studies.sequence import SearchSequence
from dispatch.workflows.travelling import DayTravel, check_day_size


@dataclass(frozen=True, kw_only=True)
class ReplayOptions:
    """What to replay.

    Attributes:
        period: The dates.
        out: The workbook's file, or its folder, if not the output folder.
        outcome: The heading of the column that says what really happened.
        without: Vehicles to leave out of the fleet.
        added_seats: The seats of each vehicle to add to it.
        size_fleet: Whether to find how many requests each number of vehicles serves.
        trade_off: Whether to plan the period at a range of prices of an hour out as well.
    """

    period: Period
    out: Path | None = None
    outcome: str | None = None
    without: Sequence[str] = ()
    added_seats: Sequence[int] = ()
    size_fleet: bool = False
    trade_off: bool = False


@workflow
def replay_period(context: Context, asked: ReplayOptions) -> tuple[Replay, Path]:
    """Return the period's plans, and the file that `write_replay` may write them to."""
    days = read_days(context, asked.period, asked.outcome)
    file = _workbook_file(context, asked.out, days)
    removed = scenarios.resolve_vehicle_ids(asked.without, days)
    added = scenarios.added_vehicles(asked.added_seats, days)
    kept = set(scenarios.fleet_ids(days)) - set(removed)
    changes = [tr("without {ids}", ids=", ".join(removed))] if removed else []
    changes += [
        trn("with {id}, of {count} seat", "with {id}, of {count} seats", each.seats, id=each.id)
        for each in added
    ]
    studied = [scenarios.with_fleet(day, kept, added) for day in days]
    own_price = context.settings.cost_per_hour
    prices = trade_off_prices(studied, own_price) if asked.trade_off else [own_price]
    searches_a_day = len(prices) + bool(changes) + (len(kept) if asked.size_fleet else 0)
    whole = [replace(day, vehicles=(*day.vehicles, *added)) for day in days]
    plan = _period_planner(context, whole, searches_a_day, revisits=asked.size_fleet)

    by_price: dict[float, list[Plan]] = {price: [] for price in prices}
    unchanged: list[Plan] = []
    for day, as_it_is in zip(studied, days, strict=True):
        for price, plans in by_price.items():
            plans.append(plan(_after(context, plans, day), price))
        if changes:
            unchanged.append(plan(_after(context, unchanged, as_it_is), own_price))
    plans = by_price[own_price]
    latest: list[Plan] = []

    def plan_with_fewer(day: Day) -> Plan:
        # A day that the study skips, as it is fully served, counts as with the whole fleet.
        latest[:] = [plan(_after(context, [*plans, *latest], day), own_price)]
        return latest[0]

    sizes = scenarios.size_fleet(plans, plan_with_fewer)
    points = (PricePoint(cost_per_hour=price, plans=tuple(by_price[price])) for price in prices)
    return Replay(
        plans=tuple(plans),
        change="; ".join(changes),
        unchanged=tuple(unchanged),
        sizes=tuple(sizes) if asked.size_fleet else (),
        trade_off=tuple(points) if asked.trade_off else (),
    ), file


@workflow
def write_replay(context: Context, replay: Replay, file: Path) -> list[Path]:
    """Write a replay's workbook, with the plot of any trade-off beside it, and return the files.

    It is a step of its own, so that a full disk loses no figures.
    """
    write_new(file, replay_workbook(replay))
    if not replay.trade_off:
        return [file]
    write_new(plot := file.with_name(f"{file.stem}-trade-off.png"), trade_off_plot(replay))
    return [file, plot]


def _after(context: Context, plans: Sequence[Plan], day: Day) -> Day:
    """Return the day with the vehicles that are still out on the previous date's plan.

    That is the last such of a study's `plans`, or else the office's own.
    """
    for plan in reversed(plans):
        if (day.date - plan.day.date).days == 1:
            return with_vehicles_still_out(day, late_returns(plan))
    return with_vehicles_still_out(day, open_archive(context, day.date).last_night() or {})


def _period_planner(
    context: Context, days: Sequence[Day], searches_a_day: int, *, revisits: bool
) -> Callable[[Day, float], Plan]:
    """Return a function that plans one of the days, with any part of its fleet, at a price.

    Each day's travel is fetched once. It is dropped at the next day, unless the caller `revisits`
    earlier ones.
    """
    settings, by_date = context.settings, {day.date: day for day in days}
    # A wrong option, or a day that would be refused, fails before any travel is fetched.
    _ = settings.search_options
    for day in days:
        check_day_size(day, settings)
        if settings.strict:
            require_no_rejected_rows(day.rejected)
    sequence = SearchSequence(context.monitor, len(days) * searches_a_day)

    @functools.lru_cache(maxsize=None if revisits else 1)
    def travel_on(date: datetime.date) -> DayTravel:
        return DayTravel(by_date[date], context)

    def plan(day: Day, cost_per_hour: float) -> Plan:
        priced = context.with_settings(cost_per_hour=cost_per_hour)
        monitored = replace(priced, monitor=sequence.next_monitor())
        made = search(monitored, day, draft=True, source=travel_on(day.date))
        sequence.raise_if_stopped()
        return made

    return plan


def _workbook_file(context: Context, out: Path | None, days: Sequence[Day]) -> Path:
    """Return where the workbook goes, once it is sure that it can be written there."""
    settings = context.settings
    file = context.folder / out if out else settings.out
    if not out or out.suffix.casefold() != ".xlsx":
        file /= f"replay-{days[0].date}-to-{days[-1].date}.xlsx"
    inputs = {path.resolve() for path in (*settings.input, Path(settings.travel))}
    if file.exists() and not inputs.isdisjoint([file.resolve(), file.resolve().parent]):
        raise DispatchError("{file} is part of the input; name another file for --out.", file=file)
    check_folder(file.parent)
    return file
