import re
from collections import Counter
from io import BytesIO
from pathlib import Path

import openpyxl
import pytest
from babel.messages.pofile import read_po

import dispatch
from dispatch.text.language import CATALOGUES, ENGLISH, LANGUAGES
from tests.support.catalogue import source_messages
from tests.support.databases import on_sqlite


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def placeholders(text):
    return [sorted(re.findall(r"\{.*?\}", form)) for form in forms(text)]


@pytest.fixture(params=sorted(set(LANGUAGES) - {ENGLISH}))
def catalogue(request):
    files = (CATALOGUES / LANGUAGES[request.param]).glob("*.po")
    entries = [e for file in files for e in read_po(BytesIO(file.read_bytes())) if e.id]
    assert [id for id, count in Counter(each.id for each in entries).items() if count > 1] == []
    return {each.id: each.string for each in entries if not each.fuzzy}


def test_every_message_is_translated_and_none_is_left_over(catalogue):
    translated = {message for message, text in catalogue.items() if all(forms(text))}
    assert translated == set(source_messages())


def test_translations_keep_their_placeholders(catalogue):
    assert [m for m, text in catalogue.items() if placeholders(m) != placeholders(text)] == []


def test_every_report_speaks_portuguese(plan, office):
    office.add("requests", "R3,2027-03-02,09:00,,Sede,Fórum,6", "R4,2027-03-02,logo,,Sede,Fórum,1")
    said = plan("--language=pt_br").out
    assert said.startswith("Plano de terça-feira, 02/03/2027")
    assert re.search(r"Distância +\d+,\d km", said)
    assert 'linha 5, coluna depart: "logo" não é um horário' in said
    (refusal,) = office.plan_json()["unserved"]
    assert refusal["reason"] == "not_enough_seats"
    assert refusal["message"].startswith("Nenhum veículo")
    assert refusal["remedies"][-1]["message"].startswith("Acrescentar um veículo de 6 lugares")
    book = openpyxl.load_workbook(office.published / "plan.xlsx")
    assert (book.sheetnames[0], book["Resumo"]["B2"].number_format) == ("Resumo", "dd/mm/yyyy")
    for page in (office.published / "map.html", Path("out/index.html")):
        text = page.read_text(encoding="utf-8")
        assert '<html lang="pt-BR">' in text
        assert "terça-feira, 2 de março de 2027" in text


@on_sqlite
def test_a_stored_plan_can_be_reported_in_another_language(store, cli, office):
    cli("vehicle", "add", "V1", "--update", "--shift-end=14:00")
    assert "Extend V1's shift to" in cli("plan", "--date", office.date).out
    assert "Estender o turno de V1" in cli("report", "--date", office.date, "--language=pt-BR").out


def test_the_language_holds_only_for_its_own_call(office):
    def note(**settings):
        return dispatch.plan_day("2027-01-01", office.input, **settings).day.notes[0]

    assert note(language="pt-BR").startswith("Não há pedidos")
    assert note().startswith("There are no requests")


def test_an_unknown_language_is_named(plan):
    assert plan("--language=fr").error.endswith("should be one of: en, pt-BR.")
