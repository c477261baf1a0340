import ast
import datetime
import functools
import re
import string
from collections import Counter

import pytest

from dispatch.errors import DispatchError, file_error
from dispatch.text.habits import Habits, local_distance, use_habits
from dispatch.text.language import ENGLISH, LANGUAGES, use_language
from dispatch.text.message import Message, decode_message, encode_message, join_texts, tr, trn
from dispatch.web.wording import entries, worded, wordings
from dispatch.workflows.context import open_context
from dispatch.workflows.importing import import_input
from dispatch.workflows.planning import plan_date
from dispatch.workflows.records.fleet import put_vehicle, remove_vehicle
from dispatch.workflows.records.places import remove_place
from dispatch.workflows.records.requests import book_request
from dispatch.workflows.replanning import ReplanOptions
from tests.support.catalogue import source_messages
from tests.support.paths import ROOT

PACKAGE = ROOT / "dispatch"
NAMES_A_COMMAND = re.compile(r"\bdispatch [a-z]|(?<![\w-])--[a-z{]|\{command\}")

# The folders and modules whose untranslated messages can reach the desk.
COVERED = """
    errors planning/fleet_scenarios io/records io/files io/headings io/reports/publish
    store/editing store/request_edits store/cancelling store/journeys store/plans store/locks
    store/connection store/reading store/imports store/actuals
    workflows/planning workflows/replanning workflows/fitting workflows/freshness workflows/archive
    workflows/store_archive workflows/history workflows/dates workflows/importing workflows/inbox
    workflows/searching workflows/travelling workflows/overruling workflows/records workflows/calls
    workflows/accounts workflows/checking
"""
# The desk words a refused move from its parts.
LEFT_OUT = {"workflows/overruling/objections"}
ONLY_ON_THE_COMMAND_LINE = {
    "Give --date, or --from and --to, not both.",
    "Each date has its own versions, so give --date with --version.",
    ", or give --force",
    "kept; --sync takes them out",
}
NO_MESSAGES = {
    "; is the disk full?",  # added to the database's own words
    # These become "{file} cannot be read as a workbook".
    "The document has no table.",
    "The workbook has no sheet of cells.",
    "The sheet is cut short.",
}


@functools.cache
def texts_by_module():
    """The literal strings of each module below the fronts, without docstrings and f-strings."""
    found = {}
    for file in PACKAGE.rglob("*.py"):
        name = file.relative_to(PACKAGE).with_suffix("").as_posix()
        if not name.startswith(("cli/", "web/")):
            found[name] = set(literals(ast.parse(file.read_text(encoding="utf-8"))))
    return found


def literals(node):
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    if not is_docstring and not isinstance(node, ast.JoinedStr):
        for child in ast.iter_child_nodes(node):
            yield from literals(child)


def texts_in(*places):
    return {
        text
        for name, texts in texts_by_module().items()
        if name not in LEFT_OUT and any(f"{name}/".startswith(f"{each}/") for each in places)
        for text in texts
    }


@functools.cache
def translated():
    """The codes that the catalogues have, and their plurals."""
    pairs = [(each, None) if isinstance(each, str) else each for each in source_messages()]
    return {one for one, _ in pairs}, {many for _, many in pairs}


def is_message(text):
    """Whether a text is a sentence or a template, and not a word, a pattern or SQL."""
    has_words = re.search(r"[a-z]{2} | [a-z]{2}", text) and "\\" not in text
    return bool(has_words and re.search(r"[a-z][.?]$|\{[a-z_]+[:}]", text))


def placeholders(template):
    return {name for _, name, _, _ in string.Formatter().parse(template) if name is not None}


def templates(entry):
    both = entry, entry.get("without_hints", {})
    return [each[language] for each in both for language in LANGUAGES if language in each]


def test_each_code_is_in_the_source_and_has_one_entry():
    known = set().union(*texts_by_module().values())
    known |= {text.replace("The cell is empty", "It is missing") for text in known}  # of a field
    codes = Counter(entry["code"] for entry in entries("message"))
    assert [code for code, count in codes.items() if count > 1 or code not in known] == []


def test_wordings_use_only_the_placeholders_of_their_codes():
    assert [
        text
        for code, entry in wordings().items()
        for text in templates(entry)
        if not placeholders(text) <= placeholders(code)
    ] == []


def test_entries_have_every_language():
    others, (codes, _) = set(LANGUAGES) - {ENGLISH}, translated()
    for code, entry in wordings().items():
        languages = set(entry) - {"code", "without_hints"}
        assert languages - {ENGLISH} == others or (not languages and code in codes), code
        assert set(entry.get("without_hints", LANGUAGES)) == set(LANGUAGES), code
    for entry in entries("vocabulary"):
        assert [w for w, each in entry["words"].items() if set(each) - {ENGLISH} != others] == []


def test_no_wording_names_a_command_or_a_flag():
    assert [
        text
        for code, entry in wordings().items()
        for text in (entry.get(ENGLISH, code), *templates(entry))
        if NAMES_A_COMMAND.search(text)
    ] == []


def test_each_untranslated_message_that_can_reach_the_desk_has_an_entry():
    messages = set(filter(is_message, texts_in(*COVERED.split()))).difference(*translated())
    assert messages >= NO_MESSAGES
    assert messages - set(wordings()) - ONLY_ON_THE_COMMAND_LINE - NO_MESSAGES == set()


def test_each_message_that_names_a_command_has_an_entry():
    notes = texts_in("io", "planning", "identity", "store", "workflows") & translated()[0]
    notes -= texts_in("workflows/forgetting", "workflows/studies")
    texts = (each for each in notes | texts_in(*COVERED.split()) if " " in each)
    assert set(filter(NAMES_A_COMMAND.search, texts)) - set(wordings()) == ONLY_ON_THE_COMMAND_LINE


def test_each_suggestion_can_be_left_out():
    texts = set().union(*texts_by_module().values()) - texts_in("settings")
    hints = {text for text in texts if "did you mean" in text}
    assert [code for code in hints if "without_hints" not in wordings().get(code, {})] == []


def in_both(text, **options):
    said = []
    for language in LANGUAGES:
        with use_language(language):
            said.append(worded(text, **options))
    return said


def test_a_message_is_worded_in_the_language_in_force_whichever_it_was_made_in():
    with use_language("pt-BR"):
        message = join_texts([trn("{count} seat", "{count} seats", 1200), "{V1}"], ": ")
    assert in_both(message) == ["1,200 seats: {V1}", "1.200 lugares: {V1}"]
    assert in_both("Run dispatch {plan}.") == ["Run dispatch {plan}."] * 2


def test_dates_and_numbers_take_the_forms_of_the_language_even_once_stored():
    code = "{date} has {most:,} requests, the most for one day."
    message = Message(code, {"date": datetime.date(2027, 3, 2), "most": 5000})
    for each in message, decode_message(encode_message(message)):
        assert in_both(each) == [
            "2027-03-02 has 5,000 requests, the most for one day.",
            "O dia 02/03/2027 já tem 5.000 pedidos, o máximo por dia.",
        ]


def test_distances_take_the_habits_in_force():
    message = join_texts([local_distance(16.1)])
    with use_habits(Habits(distance_unit="miles")):
        assert in_both(message) == ["10.0 mi", "10,0 mi"]


def test_a_value_in_plain_english_is_worded_too():
    error = file_error("read", "a.csv", OSError(5, "I/O"))
    assert in_both(error.message)[1].startswith("Não foi possível ler a.csv: I/O.")


@pytest.mark.parametrize(
    "text", ["", "{", "{0} {a.b}", "There is no outage {number}; see dispatch outage list."]
)
def test_a_message_that_lacks_its_values_keeps_its_text(text):
    assert in_both(DispatchError(text).message) == [text, text]


def test_a_message_whose_values_no_longer_fit_keeps_its_text():
    message = tr("{file}, sheet {name}", file="a.xlsx", name="March")
    message.values = {"file": "a.xlsx"}
    assert in_both(message) == ["a.xlsx, sheet March"] * 2


@pytest.fixture(params=LANGUAGES)
def context(request, office, short_searches):
    """The office, imported into a store, with its workflows speaking either language."""
    office.add("places", "Clínica Norte,-3.70,-38.50", "Clínica Sul,-3.80,-38.50")
    settings = {"language": request.param, "input": ["input"], "db": "dispatch.db"}
    import_input(open_context(office.input.parent, settings))
    return open_context(office.input.parent, settings | {"input": None})


def refusal(workflow, *arguments, **options):
    with pytest.raises(DispatchError) as caught:
        workflow(*arguments, **options)
    return caught.value.message


def test_a_booking_names_its_field_and_hides_the_known_places_if_asked(context, office):
    cells = {"origin": "Sede", "destination": "Maranguapi", "depart": "9:00", "passengers": "1"}
    message = refusal(book_request, context, office.date, cells)
    assert in_both(message) == [
        'To: "Maranguapi" is not a known place; did you mean "Maranguape"?',
        'Destino: "Maranguapi" não é um local conhecido; você quis dizer "Maranguape"?',
    ]
    assert in_both(message, without_hints=True) == [
        'To: "Maranguapi" is not a known place.',
        'Destino: "Maranguapi" não é um local conhecido.',
    ]


def test_refused_edits_of_the_fleet_and_the_places(context):
    unknown = refusal(remove_vehicle, context, "V11")
    assert unknown == 'There is no vehicle "V11"; did you mean "V1"?'  # as commands print it
    assert in_both(unknown)[1] == 'Não existe o veículo "V11"; você quis dizer "V1"?'
    assert in_both(unknown, without_hints=True)[0] == 'There is no vehicle "V11".'
    assert in_both(refusal(put_vehicle, context, {"id": "V1"}, update=False)) == [
        'There is already a vehicle "V1". Edit that one, or give another name.',
        'Já existe um veículo "V1". Altere esse cadastro, ou use outro nome.',
    ]
    needed = refusal(remove_place, context, "Sede")
    assert in_both(needed)[1].startswith('"Sede" ainda é necessário para: veículo V1')


def test_refused_replans_point_to_the_desk(context, office):
    def replan(**options):
        return in_both(refusal(plan_date, context, office.date, ReplanOptions(**options)))

    assert replan(now=420)[0].endswith('Make one with "Plan this day" on its board.')
    put_vehicle(context, {"id": "V2", "seats": "1", "base": "Sede"}, update=False)
    plan_date(context, office.date)
    assert replan(now=420, move=["R1=V2"])[1] == (
        "R1 não pode passar para V2, que tem só 1 lugar para 2 pessoas. "
        "Lugares, vagas e recursos nunca são forçados. Caberia em V1."
    )
    english, portuguese = replan(now=780, no_show=["R1:outbound"])
    assert english.endswith(
        'that ride is over. Record the no-show in "Close the day". '
        'To drop its return now, cancel only the return in "Requests".'
    )
    assert portuguese.startswith("Pelo plano, R1 embarcou para a ida às 08:")
