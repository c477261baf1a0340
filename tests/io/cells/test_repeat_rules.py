import datetime
from dataclasses import replace

import pytest
from dateutil.rrule import rrulestr

from dispatch.io.cells.repeats import falls_on, parse_repeat, write_repeat
from dispatch.io.cells.text import CellError

START = datetime.date(2027, 3, 2)  # a Tuesday

SPELLINGS = {
    "Tue": "weekly|every week|toda semana|cada semana|semanalmente|once a week|every 7 days",
    "Mon, Wed": "segunda e quarta|segunda quarta|every week on Mon, Wed|FREQ=WEEKLY;BYDAY=WE,MO",
    "Mon-Sun": "daily|todo dia|FREQ=DAILY",
    "every 2 weeks on Tue": "every other Tuesday|Fortnightly|every second week|every other week"
    "|alternate Tuesdays|every fortnight|2-weekly|every 14 days|quinzenal|quinzenalmente às terças"
    "|a cada duas semanas|de 15 em 15 dias|semana sim, semana não|terça sim, terça não|quincenal"
    "|cada dos semanas|cada 15 días|martes alternos|cada 2 semanas el martes|Tue (fortnightly)"
    "|terças-feiras alternadas|RRULE:FREQ=WEEKLY;WKST=SU;INTERVAL=2;BYDAY=TU",
    "every 2 weeks on Mon, Wed": "every other Mon and Wed|Mon, Wed, every 2 weeks"
    "|quinzenal, 2ª e 4ª",
    "every 3 weeks on Mon-Fri": "every three weeks, weekdays|a cada 3 semanas de segunda a sexta",
    "monthly on the 2nd": "monthly|mensal|mensual|every month|todo mês|cada mes|once a month"
    "|uma vez por mês|todos los meses|FREQ=MONTHLY",
    "monthly on the 15th": "15th of the month|on the 15th|the 15th of every month|todo dia 15"
    "|mensal, dia 15|el 15 de cada mes|dia 15 de cada mês|monthly 15",
    "monthly on the 1st, 15th": "1st and 15th of each month|dias 1º e 15 do mês",
    "monthly on the last day": "last day of the month|último dia do mês|FREQ=MONTHLY;BYMONTHDAY=-1",
    "monthly on the 1st Mon": "first Monday of the month|every first Monday|primeira segunda do mês"
    "|1ª segunda-feira de cada mês|primer lunes del mes|FREQ=MONTHLY;BYDAY=MO;BYSETPOS=1",
    "monthly on the 2nd Mon": "segunda segunda-feira do mês|every 2nd Monday of the month",
    "monthly on the 2nd Wed": "segunda quarta do mês|second Wednesday|2º miércoles de cada mes",
    "monthly on the last Fri": "last Friday|última sexta|último viernes|FREQ=MONTHLY;BYDAY=-1FR",
    "monthly on the 2nd Tue, 4th Tue": "2nd & 4th Tuesdays|segunda e quarta terça do mês",
    "monthly on the 1st Mon, last Fri": "primeira segunda e última sexta do mês",
    "every 2 months on the 1st Mon": "first Monday of every other month|bimestral, 1ª segunda",
    "every 3 months on the 2nd": "quarterly|trimestral|cada tres meses",
    "FREQ=MONTHLY;INTERVAL=1;BYMONTHDAY=31": "freq=monthly;bymonthday=31",
}


def dates(text, start=START, days=125):
    repeat = parse_repeat(text, start)
    every = (start + datetime.timedelta(n) for n in range(days))
    return [date for date in every if falls_on(start, repeat, date)]


@pytest.mark.parametrize("written", SPELLINGS)
def test_each_spelling_is_written_in_one_way_that_reads_back_from_any_date(written):
    repeat = parse_repeat(written, datetime.date(2030, 7, 19))
    assert write_repeat(repeat) == written
    for text in SPELLINGS[written].split("|"):
        assert parse_repeat(text, START) == repeat, text


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        ("biweekly|bi-monthly|bimensal|twice a week|duas vezes por mês", "does not say which days"),
        ("every second Tuesday|every 3rd Friday|cada segundo martes", "may count weeks"),
        (
            "every other day|every 15 days|every 0 weeks|every 99 weeks|15|last|yes|yearly"
            "|monthly on Tuesday|monthly on the 32nd|segunda e quarta do mês|último dia útil do mês"
            "|last weekday of the month|first Monday and Tuesday|monthly, 1-5|dias 1 a 5 do mês"
            "|every other Tuesday of the month|Mon 9:00-10:00|fortnightly until June|2027-03-09"
            "|monthly from the 1st to the 5th|monthly, 1st-5th|dias alternados",
            "is not a repeat like",
        ),
        ("FREQ=HOURLY", "because of FREQ=HOURLY"),
        ("FREQ=DAILY;INTERVAL=2", "because of INTERVAL=2"),
        ("FREQ=WEEKLY;BYDAY=1MO|FREQ=MONTHLY;BYDAY=MO|FREQ=WEEKLY;BYDAY=XX", "because of BYDAY"),
        ("FREQ=MONTHLY;BYMONTH=2;BYMONTHDAY=30", "because of BYMONTH=2"),
        ("FREQ=WEEKLY;INTERVAL=2;BYDAY=SU,TU;WKST=SU", "because of WKST=SU"),
        ("FREQ=WEEKLY;UNTIL=20270231", "because of UNTIL"),
        ("FREQ=MONTHLY;COUNT=9999|FREQ=WEEKLY;COUNT=2;UNTIL=20280101", "because of COUNT"),
    ],
)
def test_what_is_unclear_is_refused(texts, cause):
    for text in texts.split("|"):
        with pytest.raises(CellError, match=cause):
            pytest.fail(f"{text}: {parse_repeat(text, START)}")


@pytest.mark.parametrize(
    "rule",
    [
        "FREQ=WEEKLY;INTERVAL=2;BYDAY=MO,TU,SU",
        "FREQ=WEEKLY;INTERVAL=5;COUNT=4",
        "FREQ=DAILY;BYDAY=TU,FR;UNTIL=20270402",
        "FREQ=MONTHLY;INTERVAL=2;BYDAY=1TU,-1FR,5MO",
        "FREQ=MONTHLY;BYMONTHDAY=2,30,-1;COUNT=30",
    ],
)
def test_a_rule_gives_the_dates_of_rfc_5545(rule):
    first = datetime.datetime(2027, 3, 2)
    expected = rrulestr(rule, dtstart=first).between(first, first + datetime.timedelta(799), True)
    assert dates(rule, days=800) == [each.date() for each in expected]


def test_a_day_that_a_month_lacks_is_its_last():
    found = dates("monthly", datetime.date(2028, 1, 31), 95)
    assert [(each.month, each.day) for each in found] == [(1, 31), (2, 29), (3, 31), (4, 30)]


@pytest.mark.parametrize("text", ["every 3 weeks on Mon, Sun", "every 2 months on the 31st"])
def test_a_series_that_starts_on_a_later_date_of_its_own_keeps_the_others(text):
    found = dates(text, days=400)
    for index, start in enumerate(found[:4]):
        assert dates(text, start, 400 - (start - START).days) == found[index:]


def test_the_end_of_the_calendar_is_reached_at_once():
    repeat = replace(parse_repeat("last Friday", START), interval=3)
    assert falls_on(START, repeat, datetime.date.max)
