"""Legs and duties are known by their ids, even where a request or a vehicle has several."""

from dataclasses import replace

from dispatch.model import Part
from dispatch.optimizer.options import Monitor, SearchOptions
from dispatch.planning.routes import timed_routes
from dispatch.planning.search.searching import search
from dispatch.planning.workload import as_jobs, whole_day
from tests.support.builders import RULES, TRAVEL, at, day, request, vehicle


def workload(requests, vehicles=None):
    return whole_day(day(requests, vehicles), RULES, TRAVEL)


def split(work, *head_counts):
    (leg,) = work.legs
    parts = [Part(number=n, passengers=count) for n, count in enumerate(head_counts, start=1)]
    return replace(work, legs=[replace(leg, part=part) for part in parts])


def in_two_turns(work):
    first, *others = work.duties
    morning = replace(first, id="morning", until=at("12:00"))
    afternoon = replace(first, id="afternoon", free_from=at("12:00"))
    return replace(work, duties=[morning, afternoon, *others])


def solved(work):
    return search(work, SearchOptions(iterations=200, threads=1), Monitor())[0]


def carried(work):
    """The ids of the legs that each duty carries."""
    return {
        duty.id: {visit.leg.id for visit in work.visits(sequence)}
        for duty, sequence in zip(work.duties, solved(work), strict=True)
        if sequence
    }


def test_stops_and_routes_lead_back_to_their_legs_and_duties():
    work = workload([request(back="11:00", passengers=5)], [vehicle(), vehicle("V2", seats=5)])
    sequences = solved(work)
    (route,) = timed_routes(work, sequences)
    assert [stop.leg_id for stop in route.stops[::2]] == [leg.id for leg in work.legs]
    assert route.duty_id == work.duties[1].id
    assert work.sequences_from([route]) == sequences
    assert replace(work, duties=work.duties[::-1]).sequences_from([route]) == sequences[::-1]


def test_two_legs_of_one_request_and_direction_have_their_own_head_counts():
    work = split(workload([request(passengers=7)], [vehicle(), vehicle("V2", seats=3)]), 4, 3)
    assert carried(work) == {"V1": {"R1/outbound/1"}, "V2": {"R1/outbound/2"}}


def test_a_group_of_legs_is_served_whole_or_not_at_all():
    work = split(workload([request(passengers=9)]), 4, 5)
    assert carried(work) == {}
    ungrouped = [replace(leg, group=leg.id) for leg in work.legs]
    assert carried(replace(work, legs=ungrouped)) == {"V1": {"R1/outbound/1"}}


def test_a_group_may_have_more_than_two_legs():
    assert carried(split(workload([request(passengers=7)]), 1, 1, 5)) == {}
    assert len(carried(split(workload([request(passengers=3)]), 1, 1, 1))["V1"]) == 3


def test_each_part_of_a_party_that_is_waited_for_is_a_job_of_its_own():
    legs = workload([request(back="11:00", wait=True)]).legs
    assert as_jobs([*legs, *legs]) == [tuple(legs), tuple(legs)]


def test_two_duties_of_one_vehicle_have_their_own_stops_and_share_its_pins():
    requests = [request("R1", vehicle="V1"), request("R2", "14:00", vehicle="V1")]
    work = in_two_turns(workload(requests, [vehicle(), vehicle("V2", cost_per_km=0.5)]))
    assert carried(work) == {"morning": {"R1/outbound"}, "afternoon": {"R2/outbound"}}


def test_a_leg_that_is_assigned_to_a_duty_suits_no_other_of_its_vehicle():
    work = in_two_turns(workload([request()]))
    leg = replace(work.legs[0], assigned_duty="afternoon")
    assert [leg.suits(duty) for duty in work.duties] == [False, True]
