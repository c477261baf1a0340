"""The best priced plan for a tiny day, by trying every order, minute and return to the base.

It knows breaks, but not outages or parties that are waited for. It shares only travel times with
the product. A score is a cost, then the vehicles used, then the riders' extra minutes.
"""

import math
from functools import cache
from itertools import chain, combinations, product

from tests.support.every_order import limits_of

NEVER = math.inf, 0, 0


def best_score(day, rules, travel):
    between = cache(travel.between)
    legs = [limits_of(request, rules, between) for request in day.requests]
    routes = [Routes(each, list(chain(*legs)), rules, between) for each in day.vehicles]
    scores = []
    for count in range(len(legs) + 1):
        for served in combinations(legs, count):
            carried = list(chain(*served))
            missed = (on.key[0].priority for each in legs if each not in served for on, _ in each)
            penalty = rules.penalty * sum(missed), 0, 0
            for choice in product(routes, repeat=len(carried)):
                shares = (
                    [leg for leg, its in zip(carried, choice, strict=True) if its is each]
                    for each in routes
                )
                scores.append(_sum(penalty, *map(Routes.best, routes, shares)))
    return _least(scores)


def _sum(*scores):
    return tuple(map(sum, zip(*scores, strict=True)))


def _least(scores):
    return min(scores, key=lambda score: (round(score[0], 7), *score[1:]), default=NEVER)


class Routes:
    """One vehicle's best routes. A leg is a number, and is aboard with its pickup time."""

    def __init__(self, vehicle, legs, rules, between):
        self.vehicle, self.legs, self.between = vehicle, legs, between
        own = vehicle.cost_per_hour
        self.per_minute = (rules.cost_per_hour if own is None else own) / 60
        self.per_rider_minute = rules.rider_cost_per_hour / 60
        self.onward = cache(self._onward)

    def best(self, legs, order=None):
        """The score of the best route that carries these legs, in a given order of them if any."""
        if not legs:
            return 0, 0, 0
        waiting = frozenset(map(self.legs.index, legs))
        order = order and tuple(map(self.legs.index, order))
        car = self.vehicle
        rest = self.onward(car.base, car.shift_start, waiting, (), bool(car.pause), order)
        return _sum((car.fixed_cost, 1, 0), rest)

    def _onward(self, here, now, waiting, aboard, needs_break, order):
        car, scores = self.vehicle, []
        is_too_late = any(self.legs[number][0].closes < now for number in waiting)
        if is_too_late or any(now > since + self.legs[n][1].longest for n, since in aboard):
            return NEVER
        if not waiting and not aboard:
            home, pause = self.between(here, car.base), car.pause
            back = now + home.minutes
            if back <= car.shift_end and not (needs_break and back + pause.minutes > pause.latest):
                scores.append((self._cost(home, home.minutes), 0, 0))
        for number, since in aboard:
            if not order or order[0] == number:
                scores.append(
                    self._drop_off(here, now, waiting, aboard, needs_break, order, number, since)
                )
        for number in waiting:
            if not order or order[0] == number:
                scores += self._pick_up(here, now, waiting, aboard, needs_break, order, number)
        if needs_break and not aboard:
            nexts = (
                self.legs[number][0].place for number in waiting if not order or order[0] == number
            )
            scores += self._take_break(here, now, waiting, order, {here, *nexts})
        return _least(scores)

    def _drop_off(self, here, now, waiting, aboard, needs_break, order, number, since):
        on, off = self.legs[number]
        drive = self.between(here, off.place)
        time = now + drive.minutes
        if time > min(off.closes, since + off.longest):
            return NEVER
        extra = on.key[0].passengers * (time - since - self.between(on.place, off.place).minutes)
        others = tuple(each for each in aboard if each[0] != number)
        rest = self.onward(off.place, time, waiting, others, needs_break, order and order[1:])
        return _sum(
            (self._cost(drive, drive.minutes) + extra * self.per_rider_minute, 0, extra), rest
        )

    def _pick_up(self, here, now, waiting, aboard, needs_break, order, number):
        on = self.legs[number][0]
        parties = [self.legs[each][0].key[0] for each in (number, *(n for n, _ in aboard))]
        if sum(party.passengers for party in parties) > self.vehicle.seats:
            return
        for time in range(on.opens, on.closes + 1):
            if (cost := self._way(here, on.place, time - now, not aboard)) < math.inf:
                boarded = tuple(sorted([*aboard, (number, time)]))
                left, later = waiting - {number}, order and order[1:]
                yield _sum(
                    (cost, 0, 0), self.onward(on.place, time, left, boarded, needs_break, later)
                )

    def _take_break(self, here, now, waiting, order, places):
        pause = self.vehicle.pause
        for place in places | ({self.vehicle.base} if self.per_minute and waiting else set()):
            for time in range(pause.earliest, pause.latest - pause.minutes + 1):
                if (cost := self._way(here, place, time - now, is_empty=True)) < math.inf:
                    rest = self.onward(place, time + pause.minutes, waiting, (), False, order)
                    yield _sum((cost, 0, 0), rest)

    def _way(self, here, there, minutes, is_empty):
        """The least cost of getting there in just so many minutes."""
        base, direct = self.vehicle.base, self.between(here, there)
        if minutes < direct.minutes:
            return math.inf
        home, out = self.between(here, base), self.between(base, there)
        cost = self._cost(direct, minutes)
        if is_empty and home.minutes + out.minutes <= minutes:
            return min(cost, self._cost(home, home.minutes) + self._cost(out, out.minutes))
        return cost

    def _cost(self, drive, minutes_out):
        return drive.km * self.vehicle.cost_per_km + minutes_out * self.per_minute
