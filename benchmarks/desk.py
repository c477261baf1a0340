"""How fast the desk answers, with a year in the store, alone and under load.

Run as `python -m benchmarks.desk [REQUESTS [URL]]`. The day has 150 requests unless another number
is given, and the store is SQLite unless an empty Postgres database is named. The server is a
process of its own, and this one plays its users.
"""

import datetime
import json
import random
import re
import statistics
import subprocess
import sys
import tempfile
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import httpx
import sqlalchemy as sa

from benchmarks.store import timed
from benchmarks.synthetic import write_day
from dispatch.clock import utc_now
from dispatch.model import Plan
from dispatch.settings.values import RECOMMENDED, WEEKDAYS
from dispatch.store.tables import METADATA
from dispatch.workflows.context import Context, open_context
from dispatch.workflows.importing import import_input
from dispatch.workflows.planning import plan_date
from dispatch.workflows.replanning import ReplanOptions
from dispatch.workflows.users.managing import add_user, renew_way_in

_DAYS, _VERSIONS, _TURNS = 365, 8, 15
_ROLES = ["dispatcher"] * 4 + ["driver"] * 20 + ["staff"] * 26
_LOAD_SECONDS, _THINKING_SECONDS = 60, 3  # each user opens a page so often, on average
_SCRIPT = {"X-Requested-With": "fetch"}


class DeskUser:
    """A user who is signed in."""

    def __init__(self, context: Context, url: str, name: str, **cells: str) -> None:
        add_user(context, name, cells)
        self.role, self.http = cells["role"], httpx.Client(base_url=url, timeout=600, verify=False)
        self.http.post("/sign-in", data={"link": renew_way_in(context, name, as_link=True).secret})
        self._csrf = re.findall(r'name="csrf" value="(\w+)"', self.http.get("/account").text)[0]

    def post(self, address: str, **fields: object) -> httpx.Response:
        """Send a form, as a page's script does."""
        own = {"csrf": self._csrf, "key": uuid.uuid4().hex}
        return self.http.post(address, data=own | fields, headers=_SCRIPT)


def main() -> None:
    """Print the times of single answers, and those under load."""
    requests = int(sys.argv[1]) if sys.argv[1:] else 150
    with tempfile.TemporaryDirectory() as scratch:
        context, plan = _make_office(Path(scratch), requests, "".join(sys.argv[2:3]))
        with _server(context.folder) as url:
            _single_answers(context, DeskUser(context, url, "first", role="dispatcher"), plan)
            _under_load(context, url, plan)


def _make_office(folder: Path, requests: int, db: str) -> tuple[Context, Plan]:
    """Return an office where it is past 10:00, and today's plan, after a morning of delays."""
    zone = f"Etc/GMT{-((10 - utc_now().hour + 12) % 24 - 12):+}"
    values = {"db": db or "dispatch.db", "timezone": zone, "working_days": WEEKDAYS, **RECOMMENDED}
    lines = (f"{name} = {json.dumps(value)}\n" for name, value in values.items())
    (folder / "dispatch.toml").write_text("".join(lines), encoding="utf-8")
    write_day(folder / "day", requests)
    context = open_context(folder, {})
    import_input(context.with_settings(input=(folder / "day",)))
    today, tables = context.settings.today, METADATA.tables
    with context.store().writing() as session:
        named = sa.literal("Rider ").concat(tables["requests"].c.id)
        session.connection().execute(tables["requests"].update().values(date=today, names=named))
    plan = plan_date(context.with_settings(time_limit=10), today).plan
    for number, route in zip(range(1, _VERSIONS), plan.routes * _VERSIONS, strict=False):
        late = ReplanOptions(now=480 + 15 * number, late=[(route.vehicle.id, 10)])
        plan = plan_date(context, today, late).plan
    _copy_to_other_dates(context)
    return context, plan


def _copy_to_other_dates(context: Context) -> None:
    """Give each day of the last year today's requests and first plan, and tomorrow its requests."""
    with context.store().writing() as session:
        connection, tables, today = session.connection(), METADATA.tables, context.settings.today

        def rows(name: str, **values: object) -> list[dict[str, object]]:
            found = connection.execute(tables[name].select().filter_by(**values)).mappings()
            return [{key: row[key] for key in row if key != "number"} for row in found]

        requests, (plan,) = rows("requests"), rows("plans", version=1)
        parts = {name: rows(name, plan=1) for name in ("routes", "assignments")}
        for days in (1, *range(-_DAYS, -1)):
            on = {"date": today + datetime.timedelta(days)}
            connection.execute(tables["requests"].insert(), [row | on for row in requests])
            if days < 0:
                insert = tables["plans"].insert().returning(tables["plans"].c.number)
                own = {"plan": connection.scalar(insert, plan | on)}
                for name, found in parts.items():
                    connection.execute(tables[name].insert(), [row | own for row in found])


@contextmanager
def _server(folder: Path) -> Iterator[str]:
    command = [sys.executable, "-m", "dispatch", "serve", "--port", "0"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout
            url = re.findall(r"http://[\d.:]*\d", process.stdout.readline())[0]
            time.sleep(8)  # it loads the optimizer meanwhile
            yield url
        finally:
            process.kill()


def _single_answers(context: Context, user: DeskUser, plan: Plan) -> None:
    rng, today = random.Random(1), plan.day.date
    ahead = [each for each in plan.day.requests if each.asked_time > 12 * 60]
    places, fleet = [each.name for each in plan.day.places], plan.day.vehicles

    def trip(date: datetime.date) -> dict[str, object]:
        ends = dict(zip(("origin", "destination"), rng.sample(places, 2), strict=True))
        return ends | {"date": date, "depart": "13:30", "return": "15:00", "passengers": 2}

    def board_after_a_change() -> httpx.Response:
        return user.http.get("/")

    def move(vehicles: list[str]) -> httpx.Response:
        request = rng.choice([each for each in ahead if each.passengers <= 4])
        fields = {"event": "move", "request": request.id, "vehicle": rng.choice(vehicles)}
        return user.post(f"/days/{today}/preview", **fields)

    def change() -> None:
        with context.store().writing() as session:
            old = METADATA.tables["requests"].update().filter_by(number=5 * len(places))
            session.connection().execute(old.values(notes=uuid.uuid4().hex))

    tomorrow, busy = today + datetime.timedelta(1), [each.vehicle.id for each in plan.routes]
    first = trip(today)
    fit_flags = [f"--{name}={value}" for name, value in first.items()]
    move_flags = ["--dry-run", "--force", f"--move={ahead[0].id}={fleet[0].id}"]
    commands = {"fit": timed(context.folder, "fit", *fit_flags)}
    commands["move"] = timed(context.folder, "replan", *move_flags)
    answers: dict[str, tuple[Callable[[], httpx.Response], str]] = {
        "The board, after a change": (board_after_a_change, ""),
        "Fit": (lambda: user.post("/fit", **trip(today)), "fit"),
        "Fit, on a date without a plan": (lambda: user.post("/fit", **trip(tomorrow)), ""),
        "A previewed move to any vehicle": (lambda: move([each.id for each in fleet]), "move"),
        "A previewed move to a busy one": (lambda: move(busy), "move"),
        "A rider's name": (lambda: user.http.get("/suggest/people?column=names&text=rider r1"), ""),
        "A search": (lambda: user.http.get("/requests?search=site 12"), ""),
    }
    print("| Answer | Median seconds | Slowest | Against the command |\n| --- | --- | --- | --- |")
    for name, (ask, command) in answers.items():
        seconds = []
        for _ in range(_TURNS):
            change()
            seconds.append((reply := ask()).elapsed.total_seconds())
            assert reply.status_code in (200, 422), reply.text  # a move may be refused
        median = statistics.median(seconds)
        ratio = f"{median / commands[command]:.2f}" if command else ""
        print(f"| {name} | {median:.2f} | {max(seconds):.2f} | {ratio} |", flush=True)


def _under_load(context: Context, url: str, plan: Plan) -> None:
    """Everybody loads whole pages, drivers tap and staff book, while tomorrow is being planned."""
    routes, today = plan.routes * len(_ROLES), plan.day.date
    users = [
        DeskUser(context, url, f"user{n}", role=role, vehicle=routes[n].vehicle.id)
        for n, role in enumerate(_ROLES)
    ]
    tomorrow, replies = today + datetime.timedelta(1), list[tuple[float, bool, bool]]()
    trip = {"origin": "Site 1", "destination": "Site 2", "depart": "15:00", "passengers": 1}
    deadline = time.monotonic() + _LOAD_SECONDS

    def ask(user: DeskUser, number: int, rng: random.Random) -> httpx.Response:
        if user.role == "dispatcher" or rng.random() < 0.9:
            return user.http.get({"driver": "/drive/", "staff": "/trips"}.get(user.role, "/"))
        if user.role == "staff":
            return user.post(
                "/trips/new", date=today + datetime.timedelta(rng.randrange(9)), **trip
            )
        stop, vehicle = rng.choice(routes[number].stops), routes[number].vehicle.id
        stops = json.dumps([[stop.request.id, stop.leg, stop.action]])
        tap = {"kind": "done", "stops": stops, "vehicle": vehicle, "turn": 0, "value": "", "age": 0}
        return user.post("/drive/tap", date=today, **tap)

    def play(number: int) -> None:
        rng = random.Random(number)
        while (pause := rng.uniform(0, 2 * _THINKING_SECONDS)) < deadline - time.monotonic():
            time.sleep(pause)
            started = time.perf_counter()
            try:
                is_right = ask(users[number], number, rng).is_success
            except httpx.HTTPError:
                is_right = False
            replies.append((time.perf_counter() - started, is_right, is_searching.is_set()))

    is_searching = threading.Event()
    threads = [threading.Thread(target=play, args=[n]) for n in range(len(users))]
    for thread in threads:
        thread.start()
    while time.monotonic() < deadline:  # a search that ends is begun again
        page = users[0].http.get(f"/days/{tomorrow}").raise_for_status().text
        (is_searching.set if 'id="search"' in page else is_searching.clear)()
        if not is_searching.is_set():
            version = re.findall(r'data-version="(\d+)"', page)[0]
            users[0].post(f"/days/{tomorrow}/plan", version=version.strip("0") and version)
        time.sleep(0.7)
    for thread in threads:
        thread.join()
    seconds = [each for each, _, _ in replies]
    print(
        f"\n{len(users)} users made {len(replies)} requests, "
        f"{sum(e[2] for e in replies)} of them during a search. "
        f"Median {statistics.median(seconds):.2f} s, "
        f"95% within {statistics.quantiles(seconds, n=20)[-1]:.2f} s, "
        f"slowest {max(seconds):.2f} s, {sum(not e[1] for e in replies)} failed."
    )


if __name__ == "__main__":
    main()
