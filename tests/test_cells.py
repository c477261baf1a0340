import datetime
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dispatch.io.tables.cells import (
    CellError,
    parse_count,
    parse_date,
    parse_end_time,
    parse_money,
    parse_number,
    parse_start_time,
    parse_text,
)

coordinate = partial(parse_number, low=-180, high=180)
cost = partial(parse_money, high=1_000_000)
people = partial(parse_count, high=999)


@pytest.mark.parametrize(
    ("parse", "cell", "value"),
    [
        (parse_start_time, "8:30", 510),
        (parse_start_time, " 08:30:00 ", 510),
        (parse_start_time, "8:30 PM", 1230),
        (parse_start_time, "12:10 am", 10),
        (parse_start_time, "12:10 p.m.", 730),
        (parse_start_time, datetime.time(8, 29, 59, 999_000), 510),
        (parse_start_time, 510 / 1440, 510),
        (parse_end_time, "24:00", 1440),
        (parse_end_time, datetime.timedelta(hours=25.5), 1530),
        (parse_date, "2010-03-04", datetime.date(2010, 3, 4)),
        (parse_date, "2010/3/4 00:00:00", datetime.date(2010, 3, 4)),
        (parse_date, datetime.datetime(2010, 3, 4), datetime.date(2010, 3, 4)),
        (coordinate, "-3,891", -3.891),
        (coordinate, "38,683", 38.683),
        (coordinate, "\N{MINUS SIGN}3.5", -3.5),
        (cost, "1,25", 1.25),
        (people, "02", 2),
        (people, "2.0", 2),
        (parse_text, 7.0, "7"),
        (parse_text, " Fo\N{COMBINING ACUTE ACCENT}rum\N{NO-BREAK SPACE} 2", "Fórum 2"),
    ],
)
def test_a_cell_gives_its_value(parse, cell, value):
    assert parse(cell) == value


@pytest.mark.parametrize(
    ("parse", "cell", "cause"),
    [
        (parse_start_time, "morning", "not a time"),
        (parse_start_time, "8:60", "not a time"),
        (parse_start_time, "13:00 AM", "not a time"),
        (parse_start_time, 8.3, "not a time"),
        (parse_start_time, "24:00", "not between 00:00 and 23:59"),
        (parse_end_time, "48:00", "this day or the next"),
        (parse_end_time, datetime.datetime(2010, 3, 5, 9), "not a time"),
        (parse_date, "04/03/2010", "year first"),
        (parse_date, "2010-02-30", "calendar"),
        (coordinate, "nan", "not a number"),
        (coordinate, "1e999", "not between"),
        (cost, "1,500", "write 1500 or 1.500"),
        (cost, "1.500", "write 1500 or 1.50"),
        (people, "0", "not between 1 and 999"),
        (people, "2.5", "whole number"),
    ],
)
def test_a_doubtful_cell_is_refused_with_its_cause(parse, cell, cause):
    with pytest.raises(CellError, match=cause):
        parse(cell)


@given(
    st.text()
    | st.text("0123456789:-/.,e apm", max_size=12)
    | st.floats()
    | st.integers()
    | st.datetimes()
    | st.times()
    | st.timedeltas()
)
def test_any_cell_gives_a_value_in_range_or_a_named_problem(cell):
    ranges = {
        parse_date: (datetime.date.min, datetime.date.max),
        parse_start_time: (0, 1439),
        parse_end_time: (0, 2879),
        coordinate: (-180, 180),
        people: (1, 999),
    }
    for parse, (low, high) in ranges.items():
        try:
            value = parse(cell)
        except CellError:
            continue
        assert low <= value <= high
