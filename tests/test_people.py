"""Whom a driver cell names."""

import pytest

from dispatch.people import driver_key


@pytest.mark.parametrize("cell", ["José Araújo", " jose   ARAUJO ", "Jose\u00a0Araujo."])
def test_a_name_matches_without_case_accents_or_spaces(cell: str) -> None:
    assert driver_key(cell) == "jose araujo"


@pytest.mark.parametrize("cell", ["", " ", "-", "?", "TBD", "t.b.d.", "n/a", "A definir", "Não"])
def test_a_placeholder_names_nobody(cell: str) -> None:
    assert driver_key(cell) == ""


@pytest.mark.parametrize("between", [" / ", ", ", " & ", " e ", " and ", " y ", " or ", "\n"])
def test_several_names_bind_nobody(between: str) -> None:
    assert driver_key(f"Ana{between}Ben") == ""
