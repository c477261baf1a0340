"""How names, phones and addresses are found in cells and in free text."""

import pytest

from dispatch.identity.personal.cells import name_key, phones_in, without_names
from dispatch.identity.personal.mentions import GONE, Redactor, Terms

REDACTOR = Redactor(
    Terms(
        phrases=dict.fromkeys(["Ana", "Will", "José d'Ávila", "Rua Sete, 12", "12"], GONE),
        phones={"85988776655", "5550101", "214"},
        emails={"ana@example.org"},
        quotations={"served"},
        degrees={-3.731234},
    ),
    kept=["Ana Maria", "Santa Ana"],
)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("R1 · ANA (1)", "R1 · […] (1)"),
        ("Ana; Maria", "[…]; Maria"),
        ("Will will ring", "[…] will ring"),
        ("JOSE D'AVILA, Jose\u0301 d\u2019A\u0301vila", "[…], […]"),
        ("at rua sete 12 at 12:06", "at […] at 12:06"),
        ("+55 (85) 98877-6655: ring", "[…]: ring"),
        ("98877.6655 or 555-0101", "[…] or […]"),
        ("555 0202 555 0101", "555 0202 […]"),
        ("555 0101 555 0202", "[…] 555 0202"),
        ("Ana@Example.org, joana@example.org", "[…], joana@example.org"),
        ('2 served: notes "served" to "late"', '2 served: notes […] to "late"'),
        ("-3.73123, -38.50001", "[…], -38.50001"),
    ],
)
def test_a_mention_is_replaced(text, expected):
    assert REDACTOR.redact(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "Mariana",
        "Ana Maria",
        "Ana Costa",
        "Santa Ana",
        "Rua Sete, 120",
        "(11) 98877-6655",
        "214 km",
    ],
)
def test_other_people_and_figures_stay(text):
    assert REDACTOR.redact(text) == text


@pytest.mark.parametrize(
    ("cell", "rest"),
    [
        ("Ana", ""),
        ("Ana (wheelchair); Ben", "Ben"),
        ("Ben & ÁNA", "Ben"),
        ("Ben, Ana and Cy", "Ben and Cy"),
        ("Mariana / Ana Maria", "Mariana / Ana Maria"),
    ],
)
def test_a_name_leaves_a_cell_without_the_others(cell, rest):
    assert without_names(cell, {name_key("ana")}) == rest


@pytest.mark.parametrize("between", [" ", " - ", " / ", "; ", " or "])
def test_a_cell_with_two_phones_keeps_the_other(between):
    cell = f"(85) 98877-6655{between}(85) 3222-1100"
    assert phones_in(cell) == ("85988776655", "8532221100")
    assert REDACTOR.without_contacts(cell).removeprefix("or ") == "(85) 3222-1100"
