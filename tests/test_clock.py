import pytest

from dispatch.clock import clock, report_clock


@pytest.mark.parametrize(
    ("minutes", "for_programs", "for_people"),
    [
        (0, "00:00", "00:00"),
        (1439, "23:59", "23:59"),
        (1440, "24:00", "00:00 (+1)"),
        (1530, "25:30", "01:30 (+1)"),
    ],
)
def test_times_either_side_of_midnight(minutes, for_programs, for_people):
    assert (clock(minutes), report_clock(minutes)) == (for_programs, for_people)
