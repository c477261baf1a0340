import openpyxl
import pytest

pytestmark = pytest.mark.usefixtures("short_searches")

HEADINGS = "id,date,depart,arrive_by,not_before,origin,destination,passengers,journey"
WHY = "No remedy is offered, as its time had passed by {}. To try a later time, change the request"


def replan(cli, now, *flags):
    return cli("replan", "--date=2027-03-02", "--input=input", f"--now={now}", *flags).out


# The drive takes 17 minutes, and a departure may move by 15.
@pytest.mark.parametrize(
    ("times", "last", "too_late"),
    [("09:00,,", "09:15", "09:16"), (",09:00,", "08:43", "08:44"), (",,09:00", "09:30", "09:31")],
)
def test_a_refusal_says_why_its_remedies_have_gone(office, plan, cli, times, last, too_late):
    office.write("requests", HEADINGS, f"R1,2027-03-02,{times},Sede,Fórum,9,")
    assert "Add a vehicle" in plan().out
    said = replan(cli, last)
    assert "dd a vehicle" in said
    assert "No remedy" not in said

    why = WHY.format(too_late)
    assert why in replan(cli, too_late)
    assert why in openpyxl.load_workbook(office.published / "plan.xlsx")["Unserved"]["J2"].value
    assert why in (office.published / "map.html").read_text(encoding="utf-8")
    assert office.plan_json()["unserved"][0]["remedies"] == []


def test_a_journey_expires_whole_and_a_later_time_is_tried_again(office, plan, cli):
    rows = "R1,2027-03-02,{},,,Sede,Fórum,9,Tour", "R2,2027-03-02,15:00,,,Fórum,Sede,1,Tour"
    office.write("requests", HEADINGS, rows[0].format("09:00"), rows[1])
    plan()
    assert replan(cli, "10:00").count(WHY.format("10:00")) == 2
    assert "às 10:00 o seu horário já tinha passado" in replan(cli, "10:00", "--language=pt-BR")
    office.write("requests", HEADINGS, rows[0].format("11:00"), rows[1])
    said = replan(cli, "10:00")
    assert "Add a vehicle" in said
    assert "No remedy" not in said
