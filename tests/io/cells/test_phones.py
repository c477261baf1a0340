import pytest
from hypothesis import given
from hypothesis import strategies as st

from dispatch.io.cells.phones import phone_pieces

NUMBERS = {
    "555 0101": "5550101",
    "3333-0101": "33330101",
    "99999 0202": "999990202",
    "(85) 3333-0101": "8533330101",
    "85 99999 0606": "85999990606",
    "85999990606": "85999990606",
    "(85) 9 9999-0606": "85999990606",
    "+55 85 99999-0202": "+5585999990202",
    "+1 (212) 555-0101": "+12125550101",
    "212.555.0101": "2125550101",
    "020 7946 0958": "02079460958",
    "06 12 34 56 78": "0612345678",
}


def dialled(text):
    return [each.number for each in phone_pieces(text) if each.number]


@pytest.mark.parametrize("between", [" ", " - ", " / ", "/", ", ", "; ", " or ", "\n"])
@pytest.mark.parametrize("written", NUMBERS)
def test_two_or_three_numbers_of_a_kind_are_told_apart(written, between):
    for count in (1, 2, 3):
        assert dialled(between.join([written] * count)) == [NUMBERS[written]] * count


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("85 99999 0606 3333 0505", ["85999990606", "33330505"]),
        ("3333 0505 85 99999 0606", ["33330505", "85999990606"]),
        ("(85) 3333-0101 (85)99999-0202", ["8533330101", "85999990202"]),
        ("+55 85 3333-0101 - 3333-0202", ["+558533330101", "33330202"]),
        ("3333-0101-99999-0202", ["33330101", "999990202"]),
        ("(85) 99999 - 0202", ["85999990202"]),
        ("55 85 99999 0202", ["5585999990202"]),
        ("+44 (0)20 7946 0958", ["+442079460958"]),
        ("3333-0101 ramal 2041", ["33330101"]),
        ("ramal 2041 / 2042", ["2041", "2042"]),
        ("room 12", []),
        ("1" * 30, []),
    ],
)
def test_other_ways_of_writing_them(text, numbers):
    assert dialled(text) == numbers


@given(st.text("0123456789 ()+-./x\n\u00a0²"))
def test_no_text_is_lost(text):
    assert "".join(each.text for each in phone_pieces(text)) == text
