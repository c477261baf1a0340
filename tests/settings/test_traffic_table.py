from pathlib import Path

import pytest

import dispatch
from dispatch.errors import DispatchError
from dispatch.model import RushHour
from dispatch.settings import load_settings

MORNING = RushHour(start=420, end=540, factor=1.5)
EVENING = RushHour(start=990, end=1140, factor=2, weekdays=(0, 2))


@pytest.mark.parametrize(
    ("key", "start", "end", "weekdays"),
    [
        ("7-9", 420, 540, range(7)),
        ("00:00-24:00", 0, 1440, range(7)),
        ("mon-fri 16:30-19:00", 990, 1140, range(5)),
        ("Mon-Wed, Fri 4:30-7 pm", 990, 1140, (0, 1, 2, 4)),
        ("sat 22:00-02:00", 1320, 1560, (5,)),
        ("2ª a 6ª das 7h às 9h", 420, 540, range(5)),
    ],
)
def test_a_period_is_written_as_in_a_spreadsheet(key, start, end, weekdays):
    period = RushHour(start=start, end=end, factor=2, weekdays=tuple(weekdays))
    assert load_settings({"traffic": {key: 2}}).rules.traffic == (period,)


def test_a_variable_or_a_flag_replaces_the_table(office, monkeypatch):
    Path("dispatch.toml").write_text('[traffic]\n"07:00-09:00" = 1.5')
    assert load_settings({}).traffic == (MORNING,)
    for between in ",;":
        monkeypatch.setenv("DISPATCH_TRAFFIC", f"mon, wed 16:30-19:00=2{between} 7-9 = 1.5")
        assert load_settings({}).traffic == (EVENING, MORNING)
    assert load_settings({"traffic": ["none"]}).traffic == ()


def test_python_takes_a_table_or_the_periods_of_a_plan(office):
    plan = dispatch.plan_day("2027-03-02", "input", traffic={"07:00-09:00": 1.5}, iterations=50)
    assert plan.rules.traffic == (MORNING,)
    assert load_settings({"traffic": plan.rules.traffic}).rules == plan.rules


def test_a_replan_keeps_the_rush_hours_of_its_plan(office, plan, cli):
    plan("--traffic", "07:00-09:00=1.5")
    rules = office.plan_json()["rules"]
    assert cli("replan", "--date", "2027-03-02", "--input", "input", "--now", "7:00").code == 0
    assert office.plan_json()["rules"] == rules


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("max_ride = 90", "max_ride is a setting; move it above the line [traffic]."),
        ("morning = 2", '"morning" is not a period like "07:00-09:00"'),
        ("sat = 2", '"sat" is not a period'),
        ('"07:00-07:00" = 2', '"07:00-07:00" is not a period'),
        ('"07:00-40:00" = 2', '"07:00-40:00" is not a period'),
        ('"mun 7-9" = 2', 'In "mun 7-9", "mun" is not a list of weekdays'),
        ('"7-9" = 0.9', '"7-9" has the factor "0.9", but it should be a number from 1 to 10'),
        ('"7-9" = 150', '"7-9" has the factor "150"'),
        ('"7-9" = nan', '"7-9" has the factor "nan"'),
        ('"7-9" = true', '"7-9" has the factor "True"'),
    ],
)
def test_a_mistake_names_its_entry(plan, line, message):
    Path("dispatch.toml").write_text(f"[traffic]\n{line}")
    assert plan().error.startswith(f"traffic in dispatch.toml: {message}")


def test_a_bare_factor_is_refused():
    with pytest.raises(DispatchError, match=r'"1\.5" should be a period and a factor'):
        load_settings({"traffic": 1.5})
