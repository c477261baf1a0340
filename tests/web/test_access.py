"""Who gets in, and what else keeps others out."""

import re

import pytest
from fastapi.routing import iter_route_contexts

from dispatch.web.app import create_app
from dispatch.web.guards.routes import GuardedRoute
from tests.web.clients import Page

ROLES = "dispatcher", "staff", "driver", "program", None
PEOPLE = {"dispatcher", "staff", "driver"}
# By the first part of a path. A route that is not here is for dispatchers alone.
ALLOWED = {
    "/sign-in": set(ROLES),
    **dict.fromkeys(("/", "/assets", "/account", "/sign-out"), PEOPLE),
    "/suggest/places": {"dispatcher", "staff"},
    "/trips": {"staff"},
    "/drive": {"driver"},
    "/api": {"program"},
}
PASSWORD = "four quite plain words"


def all_routes(desk):
    return list(iter_route_contexts(create_app(desk.desk).routes))


def allowed(path):
    return ALLOWED.get(path) or ALLOWED.get("/" + path.split("/")[1], {"dispatcher"})


def sign_in(desk, name="ana", password=PASSWORD, **fields):
    client = desk.client(None)
    return client, client.post("/sign-in", data={"name": name, "password": password, **fields})


@pytest.fixture
def invite(desk, cli):
    return lambda *flags: cli("user", *flags).out.splitlines()[-1]


@pytest.fixture
def ana(desk, invite):
    """A dispatcher with a password."""
    client, link = desk.client(None), invite("add", "Ana", "--role", "dispatcher")
    assert client.post("/sign-in", data={"link": link, "password": PASSWORD}).status_code == 303
    return client


def test_every_route_is_guarded_for_the_roles_listed_here(desk):
    routes = all_routes(desk)
    assert len(routes) > 60
    for route in routes:
        assert isinstance(route.original_route, GuardedRoute), route.path
        roles = route.original_route.roles
        assert (set(ROLES) if "stranger" in roles else set(roles)) == allowed(route.path), (
            route.path
        )


@pytest.mark.parametrize("role", ROLES)
def test_each_role_is_let_into_its_own_routes_and_no_others(planned, sql, role):
    client, before = planned.client(role), sql.dump()
    form = {"csrf": client.csrf()} if role in PEOPLE else {}
    calls = [(m, route.path) for route in all_routes(planned) for m in route.methods]
    calls.sort(key=lambda call: (role in allowed(call[1]), call[1] == "/sign-out"))
    for method, path in calls:
        if before and role in allowed(path):  # the refusals come first
            assert sql.dump() == before
            before = None
        address = re.sub(r"\{.*?\}", "1", path.replace("{date}", "2027-03-02"))
        reply = client.request(method, address, data=form if method == "POST" else None)
        is_sent_away = reply.headers.get("location", "").startswith("/sign-in?")
        is_refused = reply.status_code in (401, 403) or is_sent_away
        assert reply.status_code < 500, (method, path)
        if path != "/sign-in":  # which refuses an empty form
            assert is_refused == (role not in allowed(path)), (method, path, reply.status_code)
        if is_refused:
            assert not re.search("Fórum|Dora|R1", reply.text)


def test_a_stranger_gets_only_the_style_and_script_of_the_sign_in_page(desk):
    stranger = desk.client(None)
    names = re.findall(r'(?:href|src)="(/[^"]+)"', stranger.get("/sign-in").text)
    assert [stranger.get(each).status_code for each in names] == [200, 200]
    for address in ("/sign-in/board.js", "/docs", "/openapi.json", "/sign-in/..%2Fdispatch.toml"):
        assert stranger.get(address).status_code == 404


def test_a_form_needs_its_own_sessions_token_and_must_come_from_the_desk(planned, sql):
    client, other = planned.client(), planned.client(name="other")
    cancel = "/requests/cancel?id=R1&date=2027-03-02"
    for token, headers in [
        ("", {}),
        (other.csrf(), {}),
        ("é", {}),
        (client.csrf(), {"Origin": "http://localhost:1"}),
        (client.csrf(), {"Sec-Fetch-Site": "same-site"}),
    ]:
        assert client.post(cancel, data={"csrf": token}, headers=headers).status_code == 403
    assert sql.statuses()["R1"] == "booked"
    own = {"Origin": planned.url}
    assert client.post(cancel, data={"csrf": client.csrf()}, headers=own).status_code == 303
    assert sql.statuses()["R1"] == "cancelled"


def test_another_site_cannot_sign_somebody_in(desk):
    fields, foreign = {"link": desk.link("staff")}, {"Sec-Fetch-Site": "cross-site"}
    assert desk.client(None).post("/sign-in", data=fields, headers=foreign).status_code == 403


@pytest.mark.parametrize(
    ("host", "status"),
    [("localhost:1", 200), ("[::1]", 200), ("other.example", 400), ("localhost@x", 400), ("", 400)],
)
def test_the_host_header_must_be_the_desks_own(desk, host, status):
    assert desk.client(None).get("/sign-in", headers={"Host": host}).status_code == status


def test_every_reply_has_a_strict_policy_and_is_not_kept(desk):
    client = desk.client()
    for address in ("/", "/nowhere", "/api/v1/plans", "/days/never"):
        headers = client.get(address).headers
        assert headers["content-security-policy"].startswith(
            "default-src 'none'; script-src 'self';"
        )
        assert not re.search("unsafe|http", headers["content-security-policy"])
        assert (headers["cache-control"], headers["x-content-type-options"]) == (
            "no-store",
            "nosniff",
        )


def test_the_cookie_is_hidden_from_scripts_and_secure_behind_a_tls_proxy(sql, serve, monkeypatch):
    def enter(desk, **headers):
        fields = {"link": desk.link("staff")}
        return desk.client(None).post("/sign-in", data=fields, headers=headers).headers

    plain = enter(serve())
    assert re.fullmatch(r"dispatch-.*HttpOnly; Path=/; SameSite=lax", plain["set-cookie"])
    assert "strict-transport-security" not in plain
    monkeypatch.setenv("DISPATCH_DESK_URL", "https://Desk.example.org:443/")
    desk = serve()
    for host in ("desk.example.org", "127.0.0.1"):  # a proxy may not pass its own name on
        proxied = enter(desk, Host=host, Origin="https://desk.example.org")
        assert re.fullmatch(r"__Host-.*HttpOnly.*; Secure", proxied["set-cookie"])
        assert "strict-transport-security" in proxied


def test_only_the_office_is_told_where_a_failing_store_is(desk, sql):
    staff = desk.client("staff")
    sql.sql("DROP TABLE submissions")
    sql.sql("ALTER TABLE users RENAME COLUMN password_hash TO lost")
    for reply in (staff.get("/trips"), sign_in(desk)[1], staff.get("/trips")):
        assert (reply.status_code, "dispatch.db" in reply.text) == (503, False)


def test_a_restore_lets_nobody_back_in(desk, ana, cli, invite):
    kept, lost, gone = (desk.client("driver", name) for name in ("kept", "lost", "gone"))
    cli("backup", "old.db")
    for command, name in (("revoke", "ana"), ("link", "lost"), ("remove", "gone")):
        invite(command, name)
    assert "need a new link: ana, gone, lost." in cli("restore", "old.db", "--force").out
    statuses = [each.get("/account").status_code for each in (kept, lost, gone, ana)]
    assert (statuses, sign_in(desk)[1].status_code) == ([200, 303, 303, 303], 401)


def test_a_large_form_is_refused_with_or_without_its_length(desk):
    client, form = desk.client(None), {"Content-Type": "application/x-www-form-urlencoded"}
    assert client.post("/sign-in", data={"name": "x" * 1_100_000}).status_code == 413
    chunks = (b"a=" + b"x" * 100_000 + b"&" for _ in range(11))
    assert client.post("/sign-in", content=chunks, headers=form).status_code == 413


def test_an_invitation_sets_a_password_once(desk, invite, sql):
    client, link = desk.client(None), invite("add", "Ana", "--role", "staff")
    page = Page(client, client.post("/sign-in", data={"link": link}))
    assert "sign in as ana" in page.text
    assert "at least 12 characters" in page.press("Save", password="short").text
    assert "Your trips" in page.press("Save", password=PASSWORD).text
    assert "This link has expired" in page.press("Save", password="another long password").text
    assert sign_in(desk, " ANA ")[1].status_code == 303
    assert sql.column("SELECT password_hash FROM users")[0].startswith("$argon2id$")


def test_a_wrong_name_and_a_wrong_password_get_the_same_answer(desk, ana):
    texts = [Page(*sign_in(desk, name, "wrong")).text for name in ("ana", "nobody")]
    assert texts[0] == texts[1]
    assert "The name or the password is wrong." in texts[0]


def test_failed_attempts_are_slowed_and_leave_others_alone(desk, ana, clock):
    clock("2027-03-02 08:00")
    throttle = desk.desk.throttle
    for minute in range(1, 13):  # each waits its turn
        clock(f"2027-03-02 08:{4 * minute:02}")
        assert throttle.attempt("ana", "127.0.0.1") == 0
    refused = sign_in(desk)[1]
    assert refused.status_code == 429
    assert 240 < int(refused.headers["retry-after"]) <= 256
    assert sign_in(desk, "bia")[1].status_code == 401
    assert throttle.attempt("ana", "another computer") == 0
    clock("2027-03-02 08:53")
    assert [sign_in(desk)[1].status_code for _ in range(2)] == [303, 303]


def test_guessing_many_names_from_one_address_is_slowed_too(desk):
    waits = [desk.desk.throttle.attempt(f"user{n}", "one computer") for n in range(33)]
    assert waits[:31] == [0] * 31
    assert waits[32] > 0


@pytest.mark.parametrize("wanted", ["//other.example", "/\\other.example", "http://other.example"])
def test_signing_in_leads_only_to_the_desks_own_pages(desk, ana, wanted):
    assert sign_in(desk, next=wanted)[1].headers["location"] == "/"
    assert sign_in(desk, next="/usage?month=1")[1].headers["location"] == "/usage?month=1"


def test_sessions_links_and_tokens_expire(desk, ana, invite, clock):
    unused, driver, program = (
        invite("add", "bia", "--role", "staff"),
        desk.client("driver"),
        desk.client("program"),
    )
    cookies = [dict(each.cookies) for each in (ana, driver)]

    def statuses(moment):
        clock(moment)
        sessions = [{"Cookie": "{}={}".format(*each.copy().popitem())} for each in cookies]
        replies = [desk.client(None).get("/account", headers=each) for each in sessions]
        replies += [desk.client(None).post("/sign-in", data={"link": unused})]
        return [each.status_code == 200 for each in (*replies, program.get("/api/v1/openapi.json"))]

    assert statuses("2027-03-02 22:59") == [True, True, True, True]
    assert statuses("2027-03-02 23:01") == [False, True, True, True]
    assert statuses("2027-03-10 07:00") == [False, True, False, True]
    assert statuses("2027-06-01 07:00") == [False, False, False, True]
    assert statuses("2028-03-02 07:00") == [False, False, False, False]


@pytest.mark.parametrize("command", ["revoke", "remove"])
def test_revoking_ends_the_session_and_the_password_at_once(desk, ana, cli, command):
    assert cli("user", command, "ana").code == 0
    assert ana.get("/").status_code == 303
    assert sign_in(desk)[1].status_code == 401


def test_a_new_link_signs_a_drivers_old_phone_out(desk, invite):
    old, phone = invite("add", "dora", "--role", "driver"), desk.client(None)
    assert [phone.post("/sign-in", data={"link": old}).status_code for _ in range(2)] == [303, 303]
    new = invite("link", "dora")
    assert phone.get("/drive/").status_code == 303
    assert [phone.post("/sign-in", data={"link": e}).status_code for e in (old, new)] == [401, 303]


def test_a_drivers_link_does_not_come_to_open_the_board(desk, cli):
    phone = desk.client("driver")
    cli("user", "edit", "driver", "--role", "dispatcher")
    assert phone.get("/users").status_code == 303


def test_a_token_opens_no_page_and_a_cookie_no_route_of_the_api(desk):
    token, client = desk.link("program"), desk.client()
    assert client.get("/api/v1/openapi.json").status_code == 401
    assert desk.client(None).post("/sign-in", data={"link": token}).status_code == 401
    ((_, session),) = client.cookies.items()
    bearer = {"Authorization": f"Bearer {session}"}
    assert client.get("/api/v1/openapi.json", headers=bearer).status_code == 401


def test_a_new_password_and_signing_out_end_sessions(desk, ana):
    other, page = sign_in(desk)[0], ana.page("/account")
    assert "not your present" in page.press("Change", old_password="x", password=PASSWORD * 2).text
    page = page.press("Change", old_password=PASSWORD, password=PASSWORD * 2)
    assert "Your password is changed." in page.text
    assert other.get("/").status_code == 303
    cookies = dict(ana.cookies)
    assert "Sign in" in page.press("Sign out").text
    other.cookies = cookies
    assert other.get("/").status_code == 303


def test_no_secret_is_in_the_store_or_the_log(desk, ana, invite, tmp_path, caplog):
    link = invite("add", "dora", "--role", "driver").partition("#")[2]
    desk.client(None).post("/sign-in", data={"link": link})
    sign_in(desk, PASSWORD, PASSWORD)  # as when it is typed into the wrong field
    kept = (tmp_path / "dispatch.db").read_bytes().decode("latin-1") + str(desk.log) + caplog.text
    assert desk.log == ["A sign-in from 127.0.0.1 has failed."]
    assert [each for each in (PASSWORD, link, *ana.cookies.values()) if each in kept] == []
