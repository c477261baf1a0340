"""`pack` turns a problem into the read-only arrays that kernels work on.

Stops are numbered in pairs: first the jobs' pickups and drop-offs, then the vehicles' starts and
ends. The functions that convert between stops and jobs also take arrays when Python calls them.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dispatch.optimizer.compiling import jitable, kernel
from dispatch.optimizer.kernel.arrays import Ints, Mask, Records, as_row, record_type
from dispatch.optimizer.kernel.rules import ALONE, empty_room, fits, in_lanes
from dispatch.optimizer.problem import (
    ARC,
    MAX_CAPACITY,
    MOST_AMOUNTS,
    MOST_CAPACITIES,
    NO_LIMIT,
    Job,
    Occupancy,
    Problem,
    SoftWindow,
    VehicleSpec,
)
from dispatch.optimizer.tuning import KERNEL

Row = tuple[Any, ...]

STANDS, OUTAGE = int(Occupancy.STANDS), int(Occupancy.OUTAGE)
_ROUNDING = 2.0**-23  # more than the share by which a distance in 32 bits can be too short

STOP = record_type(
    place="u4",
    opens="i4",
    closes="i4",
    service="i4",
    boarding="i4",  # the change in riders, negative at a drop-off
    cargo="i4",  # a delivery's load, which counts for the whole route
    max_span="i4",  # the longest time from the first stop of the pair to the second, kept on both
    direct_time="i4",  # on a shared ride's pickup: its load times the job's `direct_time`
)
JOB = record_type(
    penalty="f8",
    next_in_group="i4",  # see `groups.py`
    first_in_group="i4",
    assigned_vehicle="i2",
    occupancy="i1",
    is_ride="?",
    share_group="i4",
    amounts=f"{MOST_AMOUNTS}i2",
)
SOFT_WINDOW = record_type(opens="i4", closes="i4", fee="f8", rate="f8", reassignment_fee="f8")
VEHICLE = record_type(
    distance_cost="f8",
    fixed_cost="f8",
    time_cost="f8",
    rider_cost="f8",
    seats="i4",
    kind="u4",
    start="u4",  # its start stop, which its end stop follows
    base="u4",  # a place
    break_opens="i4",
    break_closes="i4",
    break_length="i4",
    max_duration="i4",  # only where outages keep that limit from being a `max_span`
    has_fees="?",  # whether the problem has soft windows or reassignment fees
    prices_time="?",  # whether its route's time has a cost: see `time_cost.py`
    needs_timetable="?",  # whether it has a break, an outage or fees: see `timetable.py`
    has_limits="?",  # whether it has capacities, share groups or a `max_distance`: see `limits.py`
    ends_at_base="?",
    drive_percent="i4",
    max_distance="f8",
    room="i8",  # in its capacities while it is empty: see `rules.py`
    weights=f"{MOST_AMOUNTS}i8",  # the room that one unit of each of a job's amounts takes
)


class ProblemData(NamedTuple):
    """The problem is laid out here as structured arrays.

    Attributes:
        stops: The jobs' stops, then each vehicle's start and end as one more pair. A route's
            longest duration is then a `max_span`, like any ride limit.
        vehicles: Vehicles of one `kind` are interchangeable.
        arcs: Distances and durations, indexed [from place, to place].
        arcs_into: The same indexed [to, from], so that both directions are read along a row.
        allowed: Whether a kind of vehicle may serve a job, indexed [job, kind].
        soft_windows: Each stop's soft window. A job's reassignment fee is on its first stop.
    """

    stops: Records
    jobs: Records
    vehicles: Records
    arcs: Records
    arcs_into: Records
    allowed: Mask
    soft_windows: Records


@jitable
def job_of(stop: Any) -> Any:
    """Return the job that a stop belongs to."""
    return stop >> 1


@jitable
def pickup_of(job: Any) -> Any:
    """Return a job's first stop, which is the only stop of a delivery."""
    return 2 * job


@jitable
def dropoff_of(job: Any) -> Any:
    """Return a job's second stop. For a delivery it is a copy of the first, and is not visited."""
    return 2 * job + 1


@jitable
def other_stop(stop: Any) -> Any:
    """Return the other stop of a stop's pair."""
    return stop ^ 1


@jitable
def is_dropoff(stop: Any) -> Any:
    """Return whether a stop is the second of its pair: a drop-off, or a vehicle's end."""
    return stop & 1 == 1


def pack(problem: Problem, arcs_of: ProblemData | None = None) -> ProblemData:
    """Return a problem's arrays. Raise ValueError if the kernel cannot represent it.

    `arcs_of` is a packed problem with the same matrices, whose arcs are then shared.
    """
    rides = [job for job in problem.jobs if job.second]
    if rides and any(job.load for job in problem.jobs if not job.second):
        raise ValueError("rides and loaded deliveries cannot share a problem")
    if any(job.load < 1 for job in rides):
        raise ValueError("a ride needs a load, since a load of zero marks an empty vehicle")

    outages = {job.assigned_vehicle for job in problem.jobs if job.occupancy == Occupancy.OUTAGE}
    stops = [row for job in problem.jobs for row in job_stop_rows(job)]
    for index, vehicle in enumerate(problem.vehicles):
        spec = vehicle._replace(max_duration=NO_LIMIT) if index in outages else vehicle
        stops += vehicle_stop_rows(spec)
    jobs = pack_jobs(problem.jobs)
    windows = _pack_soft_windows(problem)
    has_fees = any(windows[price].any() for price in ("fee", "rate", "reassignment_fee"))
    vehicles, allowed = _pack_fleet(problem, outages, has_fees)
    arcs, arcs_into = (arcs_of.arcs, arcs_of.arcs_into) if arcs_of else _pack_arcs(problem)
    data = ProblemData(np.array(stops, STOP), jobs, vehicles, arcs, arcs_into, allowed, windows)
    is_priced = problem.rider_cost or vehicles["time_cost"].any()
    return breaking_ties(data) if is_priced else data


def breaking_ties(data: ProblemData) -> ProblemData:
    """Return the problem with time priced, and a tiny price added to riders' time to break ties.

    The tie-break between vehicles is raised too, so that it still comes first.
    """
    vehicles, unit = data.vehicles.copy(), _mean_distance(data.arcs["distance"])
    vehicles["rider_cost"] += KERNEL.rider_tie_break * unit
    vehicles["fixed_cost"] += KERNEL.rider_tie_break * unit * KERNEL.rider_time_per_vehicle
    vehicles["prices_time"] = True
    return data._replace(vehicles=vehicles)


def pack_jobs(jobs: Sequence[Job], first: int = 0) -> Records:
    """Return the rows of `ProblemData.jobs` for jobs that are numbered from `first`."""
    packed = np.zeros(len(jobs), JOB)
    for field in ("penalty", "assigned_vehicle", "occupancy", "share_group"):
        packed[field] = [getattr(job, field) for job in jobs]
    packed["is_ride"] = [job.second is not None for job in jobs]
    # A larger amount fits only where its weight is zero.
    packed["amounts"] = np.minimum(loads_and_amounts(jobs)[1], MAX_CAPACITY)
    groups: dict[int, list[int]] = {}
    for index, job in enumerate(jobs):
        groups.setdefault(job.group if job.group >= 0 else ~index, []).append(index)
    firsts, nexts = packed["first_in_group"], packed["next_in_group"]
    for members in groups.values():
        for index, following in zip(members, [*members[1:], members[0]], strict=True):
            firsts[index], nexts[index] = first + members[0], first + following
    return packed


def job_stop_rows(job: Job) -> list[Row]:
    """Return a job's two rows of `ProblemData.stops`."""
    first, second = job.first, job.second
    if second is None:
        delivery = {"boarding": 0, "cargo": job.load, "max_span": NO_LIMIT, "direct_time": 0}
        return [as_row(STOP, **first._asdict(), **delivery)] * 2
    span = min(job.ride_limit + first.service, NO_LIMIT)
    # Narrower windows screen better. These hold whatever the matrices are like.
    pickup, dropoff = first._asdict(), second._asdict()
    pickup["opens"] = max(first.opens, second.opens - span)
    pickup["closes"] = min(first.closes, second.closes)
    dropoff["opens"] = max(second.opens, first.opens)
    dropoff["closes"] = min(second.closes, first.closes + span)
    load = job.load if job.occupancy == Occupancy.SHARES else ALONE
    direct = min(load * job.direct_time, NO_LIMIT) if load != ALONE else 0
    return [
        as_row(STOP, **pickup, boarding=load, cargo=0, max_span=span, direct_time=direct),
        as_row(STOP, **dropoff, boarding=-load, cargo=0, max_span=span, direct_time=0),
    ]


def vehicle_stop_rows(vehicle: VehicleSpec) -> list[Row]:
    """Return the rows of `ProblemData.stops` for a vehicle's start and end."""
    opens, closes = vehicle.shift_start, vehicle.shift_end
    span = vehicle.max_duration if vehicle.max_duration < closes - opens else NO_LIMIT
    depot = {"opens": opens, "closes": closes, "max_span": span}
    depot |= {"service": 0, "boarding": 0, "cargo": 0, "direct_time": 0}
    return [as_row(STOP, place=at, **depot) for at in (vehicle.start, vehicle.end)]


def vehicle_rules(problem: Problem, vehicle: VehicleSpec) -> dict[str, Any]:
    """Return the fields of `ProblemData.vehicles` that say what a vehicle by itself may do."""
    limits = [capacity.limit for capacity in vehicle.capacities]
    if len(limits) > MOST_CAPACITIES or not all(0 <= each <= MAX_CAPACITY for each in limits):
        raise ValueError(f"a vehicle has up to {MOST_CAPACITIES} capacities of 0 to {MAX_CAPACITY}")
    weights = [_padded(capacity.weights) for capacity in vehicle.capacities]
    base, end = vehicle.end if vehicle.base is None else vehicle.base, vehicle.end
    is_apart = base != end and (problem.distance[base, end] or problem.duration[base, end])
    return {
        "seats": vehicle.seats,
        "base": base,
        "ends_at_base": not is_apart,
        "break_opens": vehicle.pause.opens,
        "break_closes": vehicle.pause.closes,
        "break_length": vehicle.pause.length,
        "drive_percent": max(vehicle.pause.drive_percent, 100),
        "needs_timetable": vehicle.pause.length > 0,
        "has_limits": bool(limits) or vehicle.max_distance < np.inf,
        "max_distance": vehicle.max_distance * (1 - _ROUNDING),
        "room": empty_room(limits),
        "weights": [in_lanes(row[index] for row in weights) for index in range(MOST_AMOUNTS)],
    }


def loads_and_amounts(jobs: Sequence[Job]) -> tuple[Ints, Ints]:
    """Return the jobs' loads, and their amounts indexed [job, amount]."""
    amounts = np.array([_padded(job.amounts) for job in jobs], np.int64)
    return np.array([job.load for job in jobs], np.int64), amounts.reshape(-1, MOST_AMOUNTS)


def fits_alone(vehicle: VehicleSpec, loads: Ints, amounts: Ints) -> Mask:
    """Mark the jobs that have room in a vehicle when it is otherwise empty."""
    fitting: Mask = fits(vehicle.seats, aboard=loads)
    for limit, weights in vehicle.capacities:
        fitting &= amounts @ _padded(weights) <= limit
    return fitting


def _padded(values: tuple[int, ...]) -> tuple[int, ...]:
    """Return amounts, or their weights, with zeros for those that are missing."""
    if len(values) > MOST_AMOUNTS or min(values, default=0) < 0:
        raise ValueError(f"there are up to {MOST_AMOUNTS} amounts or weights, and none is negative")
    return (*values, *[0] * (MOST_AMOUNTS - len(values)))


def _pack_soft_windows(problem: Problem) -> Records:
    windows = [window for job in problem.jobs for window in job.soft_windows]
    windows += [window for each in problem.vehicles for window in (SoftWindow(), each.soft_end)]
    packed = np.zeros(len(windows), SOFT_WINDOW)
    for field in SoftWindow._fields:
        packed[field] = [getattr(window, field) for window in windows]
    fees = [job.reassignment_fee for job in problem.jobs]
    packed["reassignment_fee"][: 2 * len(fees) : 2] = fees
    return packed


def _pack_fleet(problem: Problem, outages: set[int], has_fees: bool) -> tuple[Records, Mask]:
    """Return the `vehicles` and `allowed` arrays. `outages` holds the vehicles that have one."""
    assigned = {job.assigned_vehicle for job in problem.jobs}
    loads, amounts = loads_and_amounts(problem.jobs)
    has_share_groups = len({job.share_group for job in problem.jobs}) > 1
    tie_break = KERNEL.vehicle_tie_break * _mean_distance(problem.distance)
    kinds: dict[tuple[object, ...], int] = {}
    columns: list[Mask] = []
    distinct: dict[bytes, bytes] = {}  # most kinds have the same column, which is held once
    rows = []
    for index, vehicle in enumerate(problem.vehicles):
        column = fits_alone(vehicle, loads, amounts)
        if problem.allowed is not None:
            column &= problem.allowed[:, index]
        content = column.tobytes()
        content = distinct.setdefault(content, content)
        traits = vehicle, content, index if index in assigned else None
        if traits not in kinds:
            kinds[traits] = len(columns)
            columns.append(np.frombuffer(content, np.bool_))
        rules = vehicle_rules(problem, vehicle)
        rules["has_limits"] |= has_share_groups
        rules["needs_timetable"] |= has_fees or index in outages
        row = as_row(
            VEHICLE,
            distance_cost=vehicle.distance_cost,
            fixed_cost=vehicle.fixed_cost + tie_break,
            time_cost=vehicle.time_cost,
            rider_cost=problem.rider_cost or 0,
            kind=kinds[traits],
            start=2 * (len(problem.jobs) + index),
            max_duration=vehicle.max_duration if index in outages else NO_LIMIT,
            has_fees=has_fees,
            prices_time=False,
            **rules,
        )
        rows.append(row)
    return np.array(rows, VEHICLE), np.column_stack(columns)


def _mean_distance(distance: NDArray[np.float32]) -> float:
    stride = 1 + len(distance) // 200
    return float(distance[::stride, ::stride].mean()) or 1


def _pack_arcs(problem: Problem) -> tuple[Records, Records]:
    """Return the `arcs` and `arcs_into` arrays, which are one array if travel is symmetric."""
    arcs: Any = problem.distance.base
    if not _holds_matrices(arcs, problem):
        arcs = np.empty(problem.distance.shape, ARC)
        arcs["distance"], arcs["duration"] = problem.distance, problem.duration
    words = arcs.view(np.int64)
    return arcs, arcs if _is_symmetric(words) else np.ascontiguousarray(words.T).view(ARC)


def _holds_matrices(arcs: Any, problem: Problem) -> bool:
    """Return whether the problem's matrices are just the fields of `arcs`: see `empty_matrices`."""
    return getattr(arcs, "dtype", None) is ARC and all(
        arcs[field].__array_interface__ == matrix.__array_interface__
        for field, matrix in (("distance", problem.distance), ("duration", problem.duration))
    )


@kernel
def _is_symmetric(matrix: Ints) -> bool:
    tile = 32  # columns read together, to use each cache line fetched
    for left in range(0, len(matrix), tile):
        for row in range(left, len(matrix)):
            for column in range(left, min(left + tile, row)):
                if matrix[row, column] != matrix[column, row]:
                    return False
    return True
