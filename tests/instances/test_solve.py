from pathlib import Path

import pytest

from tests.support.instances import DIAL_A_RIDE, MULTI_DEPOT, SOLOMON, VRPLIB

# A day that ends at the route duration, 60. The drop-off is too far out to be back by then.
LATE_RETURN = "1 2 60 1 30\n0 0 0 0 0 0 1440\n1 9 0 0 1 0 1440\n2 10 0 0 -1 55 60\n"


@pytest.fixture
def solve(cli):
    def run(content, *flags):
        Path("tiny").write_bytes(content if isinstance(content, bytes) else content.encode())
        return cli("solve", "tiny", "--iterations", 300, "--out", "tiny.sol", *flags)

    return run


def written():
    *lines, cost = Path("tiny.sol").read_text().splitlines()
    labels, routes = zip(*(line.split(": ") for line in lines), strict=True)
    assert list(labels) == [f"Route #{number}" for number in range(1, len(lines) + 1)]
    return set(routes), cost


@pytest.mark.parametrize(
    ("text", "flags", "routes", "cost"),
    [
        (SOLOMON, (), {"1 2", "3"}, "22.8"),
        (SOLOMON, ("--distance", "exact"), {"1 2", "3"}, "22.83"),
        (VRPLIB, (), {"2 3", "4"}, "22.8"),
        (MULTI_DEPOT, (), {"3 1", "4 2"}, "12.83"),
        (MULTI_DEPOT, ("--distance", "truncate"), {"3 1", "4 2"}, "12.8"),
    ],
    ids=["solomon", "solomon exact", "vrplib", "multi-depot", "multi-depot truncated"],
)
def test_the_best_routes_are_written_with_the_ids_of_the_file(solve, text, flags, routes, cost):
    run = solve(text, *flags)
    assert run.code == 0
    assert f"Cost      {cost} " in run.out
    assert written() == (routes, f"Cost {cost}")


@pytest.mark.parametrize(
    "text",
    [DIAL_A_RIDE, DIAL_A_RIDE.replace("1 4 60", "1 2 60"), DIAL_A_RIDE + "5 0 0 0 0 0 200\n"],
    ids=["header counts stops", "header counts requests", "end depot"],
)
def test_dial_a_ride_is_read_in_each_of_its_forms(solve, text):
    assert "2 of 2 requests" in solve(text).out
    assert written()[1] == "Cost 8.00"


@pytest.mark.parametrize(
    ("text", "back_by", "code"),
    [
        (LATE_RETURN, 60, 3),
        (LATE_RETURN.replace("55 60", "55 61"), 1440, 0),
        (LATE_RETURN + "3 0 0 0 0 0 65\n", 65, 0),
    ],
    ids=["like sets a and b", "like set R", "stated"],
)
def test_when_a_dial_a_ride_vehicle_must_be_back(solve, text, back_by, code):
    run = solve(text)
    assert f"Back by   {back_by}\n" in run.out
    assert run.code == code


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("text", [SOLOMON, VRPLIB, MULTI_DEPOT, DIAL_A_RIDE], ids=len)
def test_marks_tabs_and_windows_line_ends_change_nothing(solve, text, encoding):
    solve(text)
    plain = written()
    assert solve(text.replace(" ", "\t").replace("\n", " \r\n").encode(encoding)).code == 0
    assert written() == plain


def test_a_window_met_only_by_truncating_is_missed_with_exact_distances(solve):
    text = SOLOMON.replace("6    0   100", "6    0   1.4")
    assert solve(text).code == 0
    Path("tiny.sol").unlink()
    run = solve(text, "--distance", "exact")
    assert run.code == 3
    assert "leaves out 1 customer (3), so tiny.sol was not written" in run.err
    assert not Path("tiny.sol").exists()


def test_times_too_large_for_the_finest_ticks_are_solved(solve):
    text = SOLOMON.replace("100", "900000000").replace("20    30", "800000000 800000100")
    assert solve(text.replace("0     6", "0   600"), "--distance", "exact").code == 0
    assert written()[1] == "Cost 22.83"


def without_last(text, count):
    return "".join(text.splitlines(keepends=True)[:-count])


REFUSALS = [
    (b"\x89PNG\r\n\x1a\n\0\0", "line 3: this is binary data"),
    ("id,date\n", 'line 1: "id,date" does not start a Solomon'),
    (SOLOMON[:-8], "line 13: expected 7 numbers"),
    (without_last(SOLOMON, 3), "line 10: the file ends here"),
    (SOLOMON.replace("CUSTOMER", "CLIENTS"), "line 7: expected the heading CUSTOMER"),
    (SOLOMON.replace("3   4", "nan 4"), 'line 11: x is "nan"'),
    (SOLOMON.replace("4   5", "4 5.5"), 'line 11: demand is "5.5", but should be a whole'),
    (SOLOMON.replace("20    30", "30 20"), "line 12: the time window closes before"),
    (SOLOMON.replace("    2   6", "1 6"), "line 12: expected node 2 but found node 1"),
    (SOLOMON + "".join(f"{n} 1 1 1 0 9 0\n" for n in range(4, 5001)), "more than 5,000 nodes"),
    (VRPLIB.replace("CVRPTW", "CVRP"), 'line 2: TYPE "CVRP" is not supported'),
    (VRPLIB.replace("EUC_2D", "GEO"), 'line 7: EDGE_WEIGHT_TYPE "GEO" is not supported'),
    (VRPLIB.replace("VEHICLES", "DISTANCE"), 'line 4: "DISTANCE" is not a supported'),
    (VRPLIB.replace("VEHICLES", "CAPACITY"), "line 5: CAPACITY is given a second time"),
    (VRPLIB.replace(": 4", ": 9000"), "from 2 to 5,000"),
    (VRPLIB.replace("3 5\n", ""), "line 13: DEMAND_SECTION has 3 rows, but DIMENSION is 4"),
    (VRPLIB.replace("1\n-1", "2\n-1"), "line 23: the one depot must be node 1"),
    (without_last(VRPLIB, 9), "line 17: the file ends here without a TIME_WINDOW_SECTION"),
    ("6" + MULTI_DEPOT[1:], 'line 1: Cordeau\'s type "6" is not supported'),
    (MULTI_DEPOT.replace("2 1 2 2", "2 4000 2 2"), "line 1: there are more than 5,000 vehicles"),
    (without_last(MULTI_DEPOT, 1), "line 6: the file ends here, 1 line short"),
    (MULTI_DEPOT + "5 0 0 0 0\n", "line 8: the file goes on"),
    (without_last(DIAL_A_RIDE, 1), "line 5: the file ends here, 1 line short"),
    (DIAL_A_RIDE.replace("4 0 1 -1", "4 0 1 -2"), "line 6: the drop-off for pickup 2 needs"),
    (DIAL_A_RIDE.replace("1 0 1  1", "1 0 1  0"), "line 3: a pickup needs a load"),
    (DIAL_A_RIDE + "5 7 0 0 0 0 200\n", "line 7: a row after the last drop-off"),
    (" \n", "tiny is empty"),
    ("1" * 2_000_001, "tiny is larger than 2 MB"),
]


@pytest.mark.parametrize(("content", "cause"), REFUSALS, ids=[cause for _, cause in REFUSALS])
def test_a_bad_file_is_refused_in_one_line(solve, content, cause):
    assert cause in solve(content).error


@pytest.mark.parametrize("path", ["nowhere.txt", "input"])
def test_a_path_that_is_not_a_file_is_refused(cli, path):
    assert cli("solve", path).error.startswith(f"Cannot read {path}")


@pytest.mark.parametrize("out", ["tiny", "input", "tiny/below.sol"])
def test_a_bad_destination_is_refused_before_the_search(solve, out):
    run = solve(SOLOMON, "--out", out)
    assert run.error.startswith("Cannot write the solution")
    assert (run.out, Path("tiny").read_text()) == ("", SOLOMON)


def test_search_flags_are_checked_as_for_plan(solve):
    assert solve(SOLOMON, "--threads", 0).error.startswith('--threads is "0"')
