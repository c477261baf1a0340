"""Relaxes a day's rules to those that a bound can model. Every valid plan stays valid, for no more.

docs/proofs.md lists what is given up, and why that is sound.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from dispatch.model import END_OF_PLAN, Part, Request, Route
from dispatch.optimizer.problem import Routes
from dispatch.planning.duties import Duty
from dispatch.planning.legs import Leg
from dispatch.planning.windows import legs_of
from dispatch.planning.workload import Sequences, Workload
from dispatch.travel.source import Travel


class Relaxation:
    """It holds the relaxed workload of a whole day, and converts routes to and from its numbers.

    `shortest` must keep the triangle inequality, and have no drive longer than the day's own.
    """

    def __init__(self, work: Workload, shortest: Travel) -> None:
        self._whole = work
        legs = list(_legs(work, shortest))
        # Riders' extra time is counted against the direct drive, which must then be the true one.
        is_exact = not work.drives.traffic and all(
            leg.direct_minutes == work.travel.between(leg.origin, leg.destination).minutes
            for leg in legs
        )
        rider_cost = work.rules.rider_cost_per_hour if is_exact else 0
        rules = replace(work.rules, traffic=(), rider_cost_per_hour=rider_cost)
        self._spells = [list(_spells(duty)) for duty in work.duties]
        spells = [spell for each in self._spells for spell in each]
        shares = Counter(spell.vehicle.id for spell in spells)
        duties = [replace(d, fixed_cost=d.fixed_cost / shares[d.vehicle.id]) for d in spells]
        self.work = Workload(work.day, rules, shortest, legs, duties)

    def jobs_in(self, routes: Sequence[Route]) -> Routes:
        """Return a stop of each job that each of a plan's routes serves."""
        stops = {_key(legs[0]): 2 * job for job, legs in enumerate(self.work.jobs)}
        served = ({(stop.request.id, stop.leg) for stop in route.stops} for route in routes)
        return [sorted(stops[key] for key in keys if key in stops) for keys in served]

    def sequences(self, routes: Routes) -> Sequences:
        """Return the true workload's sequences for relaxed routes, without the split parties."""
        whole, left = self._whole, iter(routes)
        jobs = {_key(legs[0]): job for job, legs in enumerate(whole.jobs) if not legs[0].part}
        numbers = [jobs.get(_key(legs[0])) for legs in self.work.jobs]
        sequences = []
        for spells, outages in zip(self._spells, whole.required_sequences(), strict=True):
            sequence = []
            for number in range(len(spells)):
                stops = ((numbers[stop // 2], stop % 2) for stop in next(left))
                sequence += [2 * job + end for job, end in stops if job is not None]
                sequence += outages[2 * number : 2 * number + 2]
            sequences.append(sequence)
        return sequences


def _key(leg: Leg) -> tuple[str, str]:
    return leg.request.id, leg.kind


def _legs(work: Workload, shortest: Travel) -> Iterator[Leg]:
    """Yield each request's legs with its own windows, which no journey or margin narrows."""
    rules, groups = work.rules, {leg.request.id: leg.group for leg in work.legs}
    requests = {each.id: each for each in work.day.requests}
    apart = (replace(each, journey="", wait=False) for each in work.day.requests)
    for leg in legs_of(apart, rules, work.drives):
        request, ends = requests[leg.request.id], (leg.origin, leg.destination)
        part = _one_of(request) if rules.may_split(request) else None
        boarding = rules.boarding(request.only(part))
        # In traffic, a leg times its last arrival by one drive, and a valid plan by the slowest.
        slower = leg.ride_limit - rules.max_detour - work.travel.between(*ends).minutes
        yield replace(
            leg,
            request=request,
            group=groups[request.id],
            part=part,
            boarding=boarding,
            waits=request.wait and request.return_at is not None,
            direct_minutes=shortest.between(*ends).minutes,
            latest_pickup=leg.latest_pickup + leg.boarding - boarding,
            earliest_dropoff=0,
            latest_dropoff=leg.latest_dropoff + max(slower, 0),
            wanted_dropoff=None,
        )


def _one_of(party: Request) -> Part:
    """Return one of a party, who stands for all of it. However it is split, a part has that one."""
    is_seated = party.passengers > party.wheelchairs + party.stretchers
    wheelchairs = int(not is_seated and party.wheelchairs > 0)
    stretchers = int(not is_seated and not wheelchairs)
    return Part(number=1, passengers=1, wheelchairs=wheelchairs, stretchers=stretchers)


def _spells(duty: Duty) -> Iterator[Duty]:
    """Yield a duty for each spell between its outages. Each may have the break, and none must."""
    outages = duty.hours.outages
    if not outages:
        yield duty
        return
    pause = duty.pause and replace(duty.pause, earliest=0, latest=2 * END_OF_PLAN)
    starts = duty.hours.start, *(end for _, end in outages)
    ends = *(start for start, _ in outages), duty.hours.end
    for number, (start, end) in enumerate(zip(starts, ends, strict=True)):
        is_last = number == len(outages)
        yield replace(
            duty,
            id=duty.id if is_last else f"{duty.id}\n{number}",
            end_place=duty.end_place if is_last else duty.vehicle.base,
            free_from=start,
            until=end,
            outages=(),
            pause=pause,
        )
