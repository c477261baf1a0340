from typing import get_args

import pytest

from dispatch.io.reports.text.refusals import describe_reason
from dispatch.model import Reason, Rules, Unserved
from tests.support.builders import RULES, SCHOOL, day, place, planned, request, vehicle


def reason(requests, *orders, vehicles=None, rules=RULES):
    (entry,) = planned(day(requests, vehicles), *orders, rules=rules).unserved
    return entry.reason


def test_a_party_larger_than_any_vehicle():
    assert reason([request(passengers=5)]) == "not_enough_seats"


def test_a_trip_longer_than_the_ride_limit():
    assert reason([request(destination=place("Far", 60))]) == "ride_too_long"


@pytest.mark.parametrize(
    "trip",
    [request(depart="05:44"), request(back="17:41"), request(depart="06:20", origin=SCHOOL)],
    ids=["before the shift", "home too late", "too far from the base"],
)
def test_a_trip_outside_the_shift(trip):
    assert reason([trip]) == "outside_shifts"


def test_a_shift_is_no_help_without_the_seats():
    fleet = [vehicle("Car"), vehicle("Van", seats=8, shift=("13:00", "18:00"))]
    assert reason([request(passengers=6)], vehicles=fleet) == "outside_shifts"


@pytest.mark.parametrize("penalty", [1, 100_000])
def test_the_only_vehicle_is_taken(penalty):
    requests = [request("R1", passengers=4), request("R2")]
    assert reason(requests, "R1 R1", rules=Rules(penalty=penalty)) == "fleet_busy"


def test_the_vehicle_is_free_for_the_way_out_only():
    requests = [request("R1", "12:00", destination=SCHOOL), request("R2", "08:00", "12:00")]
    assert reason(requests, "R1 R1") == "fleet_busy"


def test_a_drive_that_costs_more_than_the_penalty():
    assert reason([request()], rules=Rules(penalty=11)) == "cheaper_to_refuse"


def test_an_idle_vehicle_that_costs_more_to_call_out_than_the_penalty():
    requests = [request("R1", passengers=4), request("R2")]
    fleet = [vehicle("V1"), vehicle("Hired", fixed_cost=500)]
    assert reason(requests, "R1 R1", vehicles=fleet, rules=Rules(penalty=99)) == "cheaper_to_refuse"


def test_a_trip_is_priced_in_the_cheapest_free_vehicle():
    fleet = [vehicle("Hired", fixed_cost=500), vehicle("V1")]
    assert reason([request()], vehicles=fleet, rules=Rules(penalty=99)) == "search_cut_short"


@pytest.mark.parametrize("trip", [request(depart="05:45"), request(back="17:40")])
def test_a_trip_that_only_just_fits_is_not_blamed_on_the_fleet(trip):
    assert reason([trip]) == "search_cut_short"


def test_a_trip_that_fits_only_by_sharing_is_not_blamed_on_the_fleet():
    assert reason([request("R1"), request("R2")], "R1 R1") == "search_cut_short"


@pytest.mark.parametrize("code", get_args(Reason))
def test_every_reason_has_a_sentence(code):
    assert describe_reason(Unserved(request=request(), reason=code), planned(day([]))).endswith(".")
