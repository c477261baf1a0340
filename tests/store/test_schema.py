import datetime
import json
import shutil
from pathlib import Path

import pytest
from sqlalchemy import MetaData, Table, inspect

from dispatch.store import upgrade
from dispatch.store.address import parse_address
from dispatch.store.connection import Store
from dispatch.store.plans import find_plan, load_plan
from dispatch.store.tables import METADATA
from tests.release.surface import without_new_keys
from tests.support.databases import TABLES, PostgresDatabase, SqliteDatabase, on_postgres, on_sqlite
from tests.support.paths import DATA
from tests.support.processes import started
from tests.support.servers import PASSWORD

OLD_STORES = sorted(DATA.glob("store-*.db"))
NEXT_MIGRATION = """
import sqlalchemy as sa
from alembic import op

revision, down_revision = "9000", "{latest}"

def upgrade():
    op.execute("DROP VIEW current_assignments")
    op.execute("DROP VIEW current_unserved")
    with op.batch_alter_table("plans") as plans:
        plans.alter_column("made_by", nullable=True)
    op.execute("{last_step}")
"""


def describe(engine):
    inspector = inspect(engine)
    kinds = "columns", "check_constraints", "unique_constraints", "foreign_keys", "indexes"
    return {
        (table, kind): sorted(map(str, getattr(inspector, f"get_{kind}")(table)))
        for table in set(inspector.get_table_names()) - {"alembic_version"}
        for kind in kinds
    } | {table: inspector.get_pk_constraint(table) for table in METADATA.tables}


def copy_rows(source, target, names):
    """Numbers are left to the target, so that its sequences go on from them."""
    with source.connect() as reading, target.begin() as writing:
        for name in names:
            old, new = (Table(name, MetaData(), autoload_with=each) for each in (reading, writing))
            for row in reading.execute(old.select()).mappings():
                writing.execute(new.insert(), {key: row[key] for key in row if key != "number"})


@pytest.fixture
def next_release(tmp_path, monkeypatch):
    def install(last_step="SELECT 1"):
        folder = shutil.copytree(upgrade.MIGRATIONS, tmp_path / "100% new")
        latest = max(folder.glob("versions/*.py")).name[:4]
        script = NEXT_MIGRATION.format(latest=latest, last_step=last_step)
        (folder / "versions/9000_next.py").write_text(script)
        monkeypatch.setattr(upgrade, "MIGRATIONS", folder)

    return install


def test_models_and_migrations_agree(db):
    is_sqlite = isinstance(db, SqliteDatabase)
    other = SqliteDatabase("other.db") if is_sqlite else PostgresDatabase(db.server, "other")
    from_models = Store(parse_address(other.url)).engine
    METADATA.create_all(from_models)
    assert describe(upgrade.open_store(db.url).engine) == describe(from_models)


@pytest.mark.parametrize("old", OLD_STORES, ids=lambda path: path.stem)
def test_a_store_of_every_release_opens_whole(cli, office, old):
    shutil.copy(old, "dispatch.db")
    expected = json.loads(old.with_suffix(".json").read_text(encoding="utf-8"))
    assert cli("report", "--date", office.date, "--version=1").code == 0
    written = office.plan_json()
    for part in ("routes", "rejected", "notes", "distance_km"):
        assert without_new_keys(written[part], expected[part]) == expected[part]
    assert [each["request"] for each in written["unserved"]] == ["R3"]
    assert cli("export").out.startswith("Wrote export.xlsx: 5 requests, 2 vehicles, 3 places")
    assert "version 3" in cli("plan", "--date", office.date).out


def test_a_store_of_0005_keeps_its_repeat_outage_and_revision(cli, office):
    shutil.copy(DATA / "store-0005.db", "dispatch.db")
    assert "Tyres" in cli("outage", "list", "--date=2027-03-03").out
    assert "Wed, Fri" in cli("request", "list", "--date=2027-03-05").out
    assert cli("report", "--date=2027-03-03").code == 0
    with upgrade.open_store("dispatch.db").reading() as session:
        revised = load_plan(session, find_plan(session, datetime.date(2027, 3, 3)))
    assert (revised.version, revised.revision.now) == (2, 7 * 60)
    assert [(each.request.id, each.kind) for each in revised.revision.changes] == [
        ("R5", "dropped")
    ]


def test_an_upgrade_keeps_another_programs_view_trigger_and_index(cli, office):
    shutil.copy(DATA / "store-0005.db", "dispatch.db")
    old = SqliteDatabase("dispatch.db")
    old.sql("CREATE VIEW own_view AS SELECT requests.id, seats FROM requests, vehicles")
    old.sql("CREATE TRIGGER own_trigger AFTER INSERT ON vehicles BEGIN SELECT 1; END")
    old.sql("CREATE INDEX own_index ON requests (requester)")
    own = "SELECT sql FROM sqlite_master WHERE name LIKE 'own%' ORDER BY name"
    before = old.sql(own), old.sql("SELECT * FROM own_view ORDER BY 1, 2")
    assert cli("history").code == 0
    assert (old.sql(own), old.sql("SELECT * FROM own_view ORDER BY 1, 2")) == before


@on_postgres
def test_a_postgres_store_with_plans_goes_from_0004_to_0005(db, cli, office, tmp_path, monkeypatch):
    shutil.copy(DATA / "store-0001.db", "old.db")
    earlier = shutil.copytree(upgrade.MIGRATIONS, tmp_path / "earlier")
    for script in earlier.glob("versions/[0-9]*.py"):
        if script.name >= "0005":
            script.unlink()
    with monkeypatch.context() as patch:
        patch.setattr(upgrade, "MIGRATIONS", earlier)
        old, new = upgrade.open_store("old.db"), upgrade.open_store(db.url)
    tables = [name for name in TABLES if name != "outages"]
    copy_rows(old.engine, new.engine, tables)
    assert db.column("SELECT version_num FROM alembic_version") == ["0004"]
    before = {name: db.sql(f"SELECT * FROM {name} ORDER BY 1, 2, 3") for name in tables}

    assert cli("report", "--date", office.date, "--version=1").code == 0
    assert db.column("SELECT version_num FROM alembic_version")[0] >= "0005"
    after = db.dump()
    for name, rows in before.items():
        assert [row[: len(rows[0])] for row in after[name]][: len(rows)] == rows
    expected = json.loads((DATA / "store-0001.json").read_text(encoding="utf-8"))["routes"]
    assert without_new_keys(office.plan_json()["routes"], expected) == expected
    assert len(db.sql("SELECT * FROM current_assignments")) == 5
    assert "version 3" in cli("plan", "--date", office.date).out


def test_an_upgrade_runs_by_itself_and_loses_nothing(store, cli, next_release):
    cli("plan", "--date=2027-03-02")
    before = store.dump()
    next_release()
    assert cli("history").code == 0
    assert store.column("SELECT version_num FROM alembic_version") == ["9000"]
    assert store.dump() == before
    if isinstance(store, SqliteDatabase):
        (backup,) = map(SqliteDatabase, Path().glob("dispatch.db.schema-*.bak"))
        assert backup.dump() == before
        assert backup.sql("SELECT * FROM current_assignments")


def test_an_upgrade_that_fails_changes_nothing(store, cli, next_release):
    next_release("DROP TABLE missing")
    assert "missing" in cli("history").error
    assert store.sql("SELECT * FROM current_assignments") == []


def test_a_newer_store_is_refused(store, cli):
    store.sql("UPDATE alembic_version SET version_num = '9000'")
    assert "newer than this program" in cli("import", "input").error


def test_two_first_uses_at_once_make_one_store(db):
    with started("import", "input") as one, started("import", "input") as other:
        assert (one.wait(), other.wait()) == (0, 0)
    assert db.statuses() == {"R1": "booked", "R2": "booked"}


@on_sqlite
def test_a_file_that_is_no_store_is_left_alone(db, cli):
    Path(db.url).write_text("Dear all, " * 100)
    assert cli("import", "input").error.endswith("dispatch.db: file is not a database.")
    assert Path(db.url).read_text() == "Dear all, " * 100


@on_postgres
def test_a_url_may_be_written_in_the_usual_ways(store, cli):
    short = store.url.replace("postgresql:", "postgres:").replace("%40", "@")
    assert "R1" in cli("request", "list", "--db", short).out


@on_postgres
@pytest.mark.parametrize(
    "spoil",
    [
        lambda url: url.replace("word", "wort"),
        lambda url: url + "_missing",
        lambda url: url + "?s3cret",
        lambda url: url.replace("%40", "@").replace("%2F", "/") + "x",
        lambda url: url.replace("postgresql", "mysql"),
        lambda url: url.replace("://", ":/"),
        lambda url: url.replace("127.0.0.1:", "127.0.0.1:port"),
        lambda url: f"host=127.0.0.1 password={PASSWORD}",
    ],
)
def test_no_message_holds_the_password(db, cli, spoil):
    run = cli("history", "--db", spoil(db.url))
    assert not {part for part in ("s3cret", "%wor") if part in run.out + run.err}
    assert not list(Path().glob("*s3cret*"))
