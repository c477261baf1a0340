import re


def test_a_dispatcher_adds_a_user_whose_link_is_shown_once(desk, cli):
    page = desk.client().page("/users").press("Add", name="Dora", role="driver", full_name="Dora")
    (link,) = re.findall(rf"{desk.url}/sign-in#[\w-]+", page.reply.text)
    assert link not in page.client.get("/users").text
    assert desk.client(None).post("/sign-in", data={"link": link}).status_code == 303
    assert re.search(r"dora +driver +Dora +link until 2027-05-31", cli("user", "list").out)
    assert "dispatcher added dora as driver." in cli("status").out


def test_mistakes_are_shown_beside_their_fields_with_what_was_typed(desk):
    page = desk.client().page("/users")
    assert "without spaces" in page.press("Add", name="Ana Maria").text
    assert 'The name "dispatcher" is taken.' in page.press("Add", name="Dispatcher").text
    page = page.press("Add", name="dora", vehicle="V9")
    assert 'The fleet has no vehicle "V9".' in page.text
    assert page.form("Add")["fields"]["name"] == "dora"


def test_a_dispatcher_cannot_shut_themselves_out(desk):
    client = desk.client()
    for action in ("remove", "revoke"):
        assert "cannot do that to yourself" in client.act(f"/users/{action}?name=dispatcher").text
    page = client.page("/users/edit?name=dispatcher").press("Save", role="staff")
    assert "cannot do that to yourself" in page.text


def test_each_user_has_a_language_and_plans_keep_the_offices(planned, office):
    client = planned.client()
    assert "Salvo." in client.page("/account").press("Save", language="pt-BR").text
    assert "Requer atenção" in client.page("/").text
    assert "Needs attention" in planned.client(name="other").page("/").text
    client.page("/requests/edit?id=R2&date=2027-03-02").press("Salvar", depart="15:00")
    assert '<html lang="en">' in (office.published / "map.html").read_text(encoding="utf-8")


def test_the_command_explains_a_wrong_role_or_name(sql, cli):
    assert cli("user", "add", "ana", "--role", "boss").error == (
        "--role: Choose one of: dispatcher, staff, driver, program."
    )
    assert cli("user", "link", "ana").error == 'There is no user "ana".'
    assert cli("user", "list").out == "No users.\n"
