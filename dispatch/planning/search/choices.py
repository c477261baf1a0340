"""Makes the choices that lie outside one search: how to keep shared limits, and to split parties.

The first search has every duty to itself, and each party in its fewest parts. Each choice is then
tried by a short search from the routes so far.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from dispatch.costs import cost_parts
from dispatch.model import Route, SearchRecord
from dispatch.optimizer.options import Monitor, SearchOptions
from dispatch.planning.journeys import journey_of
from dispatch.planning.parts import Parts, ways_to_split
from dispatch.planning.routes import timed_routes
from dispatch.planning.search.searching import search
from dispatch.planning.search.shared_limits import (
    Restriction,
    broken_limits,
    has_shared_limits,
    restricted,
    with_fixed_costs_paid,
)
from dispatch.planning.windows import legs_of
from dispatch.planning.workload import Sequences, Workload

_STEPS, _STEPS_PER_LEG = 2_000, 20  # of a short search, at least
_STEP_SHARE, _TIME_SHARE = 0.05, 0.02  # of the first search's steps, and of the time limit
_MOST_OTHER_WAYS, _MOST_SPLIT_ROUNDS = 6, 4


class Outcome(NamedTuple):
    """A workload with the choices made in it, and what the search found for that."""

    work: Workload
    sequences: Sequences
    record: SearchRecord


class _Candidate(NamedTuple):
    work: Workload
    sequences: Sequences
    routes: Sequence[Route]

    def score(self) -> tuple[float, ...]:
        """Rank it by the mandatory legs that it leaves out, the essential ones, and its cost."""
        missed = [leg for legs in self.work.left_out(self.sequences) for leg in legs]
        optional = [leg for leg in missed if leg.penalty < math.inf]
        essential = sum(leg.penalty for leg in optional if leg.request.is_essential)
        cost = sum(cost_parts(self.routes, (), self.work.rules), sum(e.penalty for e in optional))
        return len(missed) - len(optional), essential, round(cost, 6)


def search_choices(
    work: Workload, options: SearchOptions, monitor: Monitor, starts: Sequence[Sequences] = ()
) -> Outcome:
    """Search, and return routes that keep the shared limits, with parties split where need be."""
    sequences, record = search(work, options, monitor, starts)
    if not (has_shared_limits(work) or _refused_splits(work, sequences)):
        return Outcome(work, sequences, record)
    chooser = _Chooser(options, monitor, record, starts)
    best = chooser.within_limits(_Candidate(work, sequences, timed_routes(work, sequences)))
    if not chooser.record.interrupted:
        best = chooser.with_finer_splits(chooser.with_turns_paid_for(best))
    return Outcome(best.work, best.sequences, chooser.record)


class _Chooser:
    """Runs the short searches, and adds their steps and time to the `record` of the first."""

    def __init__(
        self,
        options: SearchOptions,
        monitor: Monitor,
        record: SearchRecord,
        starts: Sequence[Sequences],
    ) -> None:
        self._options = options
        self._monitor = replace(monitor, on_progress=Monitor().on_progress)
        self._starts, self.record = starts, record
        self._steps = round(record.iterations * _STEP_SHARE) if options.algorithm == "hybrid" else 0

    def within_limits(self, first: _Candidate) -> _Candidate:
        """Return the best found that keeps the shared limits, trying another way for each."""
        limits = broken_limits(first.work, first.routes)
        chosen = [ways[0] for ways in limits]
        best = self._kept(first, chosen)
        others = [(number, way) for number, ways in enumerate(limits) for way in ways[1:]]
        for number, way in others[: 0 if self.record.interrupted else _MOST_OTHER_WAYS]:
            trial = [*chosen[:number], way, *chosen[number + 1 :]]
            if (found := self._kept(first, trial)).score() < best.score():
                best, chosen = found, trial
        return best

    def with_turns_paid_for(self, best: _Candidate) -> _Candidate:
        """Return better routes, if a used vehicle's other turns can take work at no fixed cost."""
        work = with_fixed_costs_paid(best.work, best.routes)
        return best if work.duties == best.work.duties else self._better(best, work)

    def with_finer_splits(self, best: _Candidate) -> _Candidate:
        """Return better routes, if refused parties can be served in other parts."""
        self._starts = ()  # their stops are numbered for the old parts
        ways: dict[str, Iterator[Parts]] = {}
        for _ in range(_MOST_SPLIT_ROUNDS):
            for id in _refused_splits(best.work, best.sequences):
                ways.setdefault(id, _other_splits(id, best))
            refused = (
                (id, next(ways[id], None)) for id in _refused_splits(best.work, best.sequences)
            )
            if splits := {id: parts for id, parts in refused if parts}:
                best = self._better(best, _split_anew(best.work, splits))
        return best

    def _better(self, best: _Candidate, work: Workload) -> _Candidate:
        return min(best, self._kept(self._search(work, best.routes), []), key=_Candidate.score)

    def _kept(self, found: _Candidate, restrictions: Sequence[Restriction]) -> _Candidate:
        """Search under the restrictions, and under more for each limit that is then broken."""
        while ways := restrictions or [w[0] for w in broken_limits(found.work, found.routes)]:
            found, restrictions = self._search(restricted(found.work, ways), found.routes), []
        return found

    def _search(self, work: Workload, routes: Sequence[Route]) -> _Candidate:
        steps = max(_STEPS + _STEPS_PER_LEG * len(work.legs), self._steps)
        options = self._options.follow_up(_TIME_SHARE, steps)
        starts = [work.sequences_from(routes), *self._starts]
        sequences, more = search(work, options, self._monitor, starts)
        self.record = replace(
            self.record,
            iterations=self.record.iterations + more.iterations,
            seconds=self.record.seconds + more.seconds,
            interrupted=self.record.interrupted or more.interrupted,
        )
        return _Candidate(work, sequences, timed_routes(work, sequences))


def _refused_splits(work: Workload, sequences: Sequences) -> list[str]:
    """Return the ids of the refused requests that could still be split in another way."""
    legs = (legs[0] for legs in work.left_out(sequences) if not legs[0].is_committed)
    requests = (leg.request for leg in legs if leg.request.passengers > 1)
    return list(dict.fromkeys(each.id for each in requests if work.rules.may_split(each)))


def _other_splits(id: str, best: _Candidate) -> Iterator[Parts]:
    """Yield the splits of a party that are still to be tried, those with the fewest parts first.

    They are those that suit the fleet, and one that fits into the routes as they are.
    """
    # Imported late, so that a day without requests does not wait for numba.
    from dispatch.planning.refusals.trials import InsertionTrials

    legs = [leg for leg in best.work.legs if leg.request.id == id]
    request, tried = legs[0].request, tuple(dict.fromkeys(leg.part for leg in legs if leg.part))
    ways = list(ways_to_split(request, best.work.day.vehicles))
    if found := InsertionTrials(best.work, best.routes).fit_in_parts(request):
        ways = [*(each for each in ways if len(each) < len(found[0])), found[0]]
    yield from (each for each in ways if each and each != tried)


def _split_anew(work: Workload, splits: dict[str, Parts]) -> Workload:
    """Return the workload with other parts for some requests, at the penalties that they had."""
    legs = list(work.legs)
    for id in splits:
        old = [leg for leg in legs if leg.request.id == id]
        journey = journey_of(old[0].request, work.day.requests)
        new = [
            leg for leg in legs_of(journey, work.rules, work.drives, splits) if leg.request.id == id
        ]
        penalty, position = sum(leg.penalty for leg in old) / len(new), legs.index(old[0])
        legs[position : position + len(old)] = [replace(leg, penalty=penalty) for leg in new]
    return replace(work, legs=legs)
