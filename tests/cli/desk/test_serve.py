"""`dispatch serve` as a process of its own."""

import re
import signal
import socket
from pathlib import Path

import pytest

from tests.support.processes import read_until, started, wait_until
from tests.web.clients import Client, Page

PASSWORD = "four quite plain words"


def address(process):
    return re.search(r"http://\S+(?=\. )", read_until(process, "The desk is at"))[0]


def enter(url, link, **fields):
    client = Client(base_url=url, timeout=300, trust_env=False, verify=False)
    assert client.post("/sign-in", data={"link": link, **fields}).status_code == 303
    return client


def test_an_empty_folder_is_set_up_and_its_first_dispatcher_made_by_a_link(office, tmp_path):
    with started("serve", "--port", 0) as process:
        url = address(process)
        link = read_until(process, "#").split()[-1]
        assert link.startswith("http://127.0.0.1:")
        client = enter(url, link, name="ana", password=PASSWORD)
        assert "Three steps to your first plan" in client.page("/").text
        again = {"link": link, "name": "bia", "password": PASSWORD}
        assert client.post("/sign-in", data=again).status_code == 401
        process.send_signal(signal.SIGTERM)
        out, err = process.communicate()
    assert (process.returncode, out.split()[-1], err) == (0, "Stopped.", "")
    assert PASSWORD not in out
    assert {"dispatch.toml", "dispatch.db", "inbox"} <= {each.name for each in tmp_path.iterdir()}


def test_a_killed_server_has_lost_nothing_that_it_confirmed(store, cli, monkeypatch):
    """The session outlives it too. The schedule of the same process plans what is due."""
    monkeypatch.setenv("DISPATCH_ITERATIONS", "2000")
    monkeypatch.setenv("DISPATCH_SCHEDULE_TIME", "00:00")
    monkeypatch.setenv("DISPATCH_WORKING_DAYS", "mon,tue,wed,thu,fri,sat,sun")
    link = cli("user", "add", "ana", "--role", "dispatcher").out.split()[-1]
    trip = {"date": "tomorrow", "destination": "Fórum", "depart": "9:00", "names": "Rui"}
    with started("serve", "--port", 0) as process:
        client = enter(url := address(process), link, password=PASSWORD)
        fields = client.page("/book").form("Book")["fields"] | trip
        assert client.post("/book", data=fields).status_code == 303
        process.kill()
    with started("serve", "--port", url.rpartition(":")[2], "--schedule") as process:
        assert "first dispatcher" not in read_until(process, "Planning every night at 00:00")
        wait_until(lambda: store.column("SELECT served FROM plans WHERE made_by = 'scheduler'"))
        board = Page(client, client.post("/book", data=fields, follow_redirects=True))
    assert "1 / 1" in board.text
    assert store.column("SELECT names FROM requests WHERE names <> ''") == ["Rui"]


def test_it_warns_when_its_address_has_no_tls(office):
    with started("serve", "--port", 0, DISPATCH_DESK_URL="http://desk.example.org") as process:
        assert "http://desk.example.org/sign-in#" in read_until(process, "#")
        assert "open to the network without TLS" in process.stderr.readline()


def test_a_port_in_use_and_an_office_without_a_store_are_explained(cli):
    with (
        socket.create_server(("127.0.0.1", 0)) as taken,
        started("serve", "--port", taken.getsockname()[1]) as process,
    ):
        assert "Address already in use. Give another --host" in process.communicate()[1]
    Path("dispatch.toml").write_text('input = "input"')
    assert cli("serve").error.startswith("The desk needs a store.")


@pytest.mark.parametrize("url", ["desk.example.org", "https://example.org/desk", "https://a@b.org"])
def test_desk_url_is_an_address_without_a_path(cli, monkeypatch, url):
    monkeypatch.setenv("DISPATCH_DESK_URL", url)
    assert "should be an address like https://dispatch.example.org" in cli("user", "list").error


def test_the_demo_has_a_day_under_way_for_each_role_and_touches_no_real_store(office, tmp_path):
    with started("demo", "--serve", "--port", 0, DISPATCH_DB="real.db") as process:
        url = address(process)
        links = dict(re.findall(r"(\w+) +(http\S+)", read_until(process, "  Driver ")))
        pages = {role: enter(url, link).page("/").text for role, link in links.items()}
        process.send_signal(signal.SIGINT)
        assert process.wait() == 0
    assert re.search("From drivers and staff 1.* Unserved 1.* Open returns 1", pages["Dispatcher"])
    assert "I am ready to return" in pages["Staff"]
    assert "Next stop" in pages["Driver"]
    assert [each.name for each in tmp_path.iterdir()] == ["input"]
