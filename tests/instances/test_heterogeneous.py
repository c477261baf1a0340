"""Mixed fleets: the depots and the upgrading that the files leave out, and routes by vehicle."""

import itertools
from pathlib import Path

import pytest

from dispatch.instances.model import Distance, InstanceSolution, Tour
from dispatch.instances.reader import read_instance
from dispatch.instances.verify import find_faults


def instance(fleet, parties, ride=30):
    """Each party rides from (5, 6) to (5, 8), and all must be picked up from time 50 to 51."""
    count = len(parties)
    lines = [f"{len(fleet)} {count}", *(f"100 {places}" for places in fleet)]
    lines.append("0 0 0 0 0 0 0 0 0 0 200")
    lines += [f"{id} 5 6 0 {ride} {party} 50 51" for id, party in enumerate(parties, 1)]
    for id, party in enumerate(parties, count + 1):
        lines.append(f"{id} 5 8 0 0 {' '.join(str(-int(q)) for q in party.split())} 0 1440")
    return "\n".join([*lines, f"{2 * count + 1} 0 0 0 0 0 0 0 0 0 200\n"])


@pytest.fixture
def solve(cli):
    def run(text):
        Path("mixed").write_text(text)
        return cli("solve", "mixed", "--iterations", 300, "--out", "mixed.sol")

    return run


@pytest.mark.parametrize(
    ("vehicle", "cost"), [(1, "33.27"), (2, "6.00"), (3, "22.49"), (4, "26.00"), (6, "6.00")]
)
def test_a_route_has_the_number_and_the_depot_of_its_vehicle(solve, vehicle, cost):
    fleet = ["0 0 1 0" if number == vehicle else "1 6 0 1" for number in range(1, 7)]
    run = solve(instance(fleet, ["0 0 1 0"]))
    assert "(heterogeneous dial-a-ride)" in run.out
    assert "1 of 1 request" in run.out
    routes = [f"Route #{number}:{' 1 2' * (number == vehicle)}" for number in range(1, 7)]
    assert Path("mixed.sol").read_text().splitlines() == [*routes, f"Cost {cost}"]


@pytest.mark.parametrize(
    ("parties", "do_fit"),
    [
        (["2 0 0 0", "1 0 0 1"], True),
        (["2 0 0 0", "2 0 0 0"], False),
        (["1 1 0 0", "0 1 0 0"], True),
        (["0 2 0 0", "0 1 0 0"], False),
        (["1 1 0 0", "0 0 1 1"], True),
        (["0 2 0 0", "0 0 1 0"], False),
        (["0 0 1 0", "0 0 1 0"], False),
        (["0 0 0 1", "0 0 0 1"], False),
    ],
)
def test_riders_may_take_better_places_and_no_others(solve, parties, do_fit):
    assert solve(instance(["1 1 1 1"], parties)).code == (0 if do_fit else 3)
    cost = sum(abs(b - a) for a, b in itertools.pairwise([-5 - 5j, 5 + 6j, 5 + 8j, -5 - 5j]))
    shared = InstanceSolution(tours=(Tour(-1, (1, 2, 3, 4)),), distance=Distance.EXACT, cost=cost)
    faults = find_faults(read_instance(Path("mixed")), shared)
    assert faults == ["route 1 has a rider without a suitable place"] * (not do_fit)


def test_the_ride_limit_is_on_the_pickup(solve):
    assert solve(instance(["1 1 1 1"], ["1 0 0 0"], ride=2)).code == 0
    assert solve(instance(["1 1 1 1"], ["1 0 0 0"], ride=1.99)).code == 3
    solution = InstanceSolution(tours=(Tour(-1, (1, 2)),), distance=Distance.EXACT, cost=0)
    assert "route 1 exceeds a ride time" in find_faults(read_instance(Path("mixed")), solution)


GOOD = instance(["1 6 0 1", "2 1 1 1"], ["1 1 0 0"])
REFUSALS = [
    ("9 72\n480 1 6 0 1\n", "line 2: the file ends here, 154 lines short"),
    (GOOD + "4 0 0 0 0 0 0 0 0 0 200\n", "line 8: the file goes on"),
    (GOOD.replace("2 1\n", "2 2500\n", 1), "line 1: there are more than 5,000 nodes"),
    (GOOD.replace("100 2 1 1 1", "100 2 1 1"), "line 3: expected 5 numbers"),
    (GOOD.replace("1 6 0 1", "1 6000 0 1"), 'line 2: patient places is "6000", but should be'),
    (GOOD.replace("30 1 1", "30 0 0"), "line 5: a pickup needs a load"),
    (GOOD.replace("30 1 1", "30 2 -1"), "line 5: a pickup needs a load"),
    (GOOD.replace("-1 -1", "-2 0"), "line 6: the drop-off for pickup 1 needs a load of -1 -1 0 0"),
    (GOOD.replace("0 200", "300 400", 1), "line 7: the time window closes before it opens"),
]


@pytest.mark.parametrize(("content", "cause"), REFUSALS, ids=[cause for _, cause in REFUSALS])
def test_a_bad_file_is_refused_in_one_line(solve, content, cause):
    assert cause in solve(content).error
