"""The triggers that count a record's edits and log them, whichever program makes them.

They are dropped before each upgrade and made again after it, so they always cover every column.
"""

from sqlalchemy import Connection, Table, inspect

from dispatch.store.connection import BY_SQL
from dispatch.store.tables import CHANGES, METADATA

# The logged tables, each with the column by which people know a row.
# An outage without a vehicle is known by its driver.
NAMED_BY = {"requests": "id", "vehicles": "id", "places": "name", "outages": "vehicle"}

_NOT_LOGGED = ("number", "edit", "source", "source_status", "owner", "form_key")
_EVENTS = {"INSERT": "added", "UPDATE": "changed", "DELETE": "removed"}
_INSERT = (
    "INSERT INTO changes (table_name, record, name, edit, action, "
    "column_name, old_value, new_value, made_at, made_by, made_from)"
)
_MADE_FROM = f"coalesce((SELECT made_from FROM current_author), '{BY_SQL}')"
# It runs with its owner's rights, so a program that may write only `requests` can still do so.
_POSTGRES_FUNCTION = f"""
CREATE OR REPLACE FUNCTION dispatch_log() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path FROM CURRENT AS $$
DECLARE
    old_row jsonb := to_jsonb(OLD);
    new_row jsonb := to_jsonb(NEW);
    who text := coalesce((SELECT made_by FROM current_author), session_user);
    latest jsonb := coalesce(new_row, old_row);
    known_as text := coalesce(nullif(latest ->> TG_ARGV[0], ''), latest ->> 'driver');
    origin text := {_MADE_FROM};
BEGIN
    IF TG_OP = 'INSERT' THEN
        {_INSERT} VALUES (TG_TABLE_NAME, NEW.number, known_as, NEW.edit, 'added',
            NULL, NULL, NULL, clock_timestamp(), who, origin);
        RETURN NULL;
    END IF;
    {_INSERT}
    SELECT TG_TABLE_NAME, OLD.number, known_as, OLD.edit + 1,
        CASE TG_OP WHEN 'UPDATE' THEN 'changed' ELSE 'removed' END,
        cell, old_row ->> cell, new_row ->> cell, clock_timestamp(), who, origin
    FROM unnest(TG_ARGV[1:]) AS cell
    WHERE coalesce(old_row ->> cell, '') <> coalesce(new_row ->> cell, '');
    IF TG_OP = 'UPDATE' AND FOUND THEN
        NEW.edit := OLD.edit + 1;
    END IF;
    RETURN NEW;
END $$
"""


def create_triggers(connection: Connection) -> None:
    """Start logging changes, if the schema has the log."""
    if not inspect(connection).has_table(CHANGES.name):
        return
    is_sqlite = connection.dialect.name == "sqlite"
    if not is_sqlite:
        connection.exec_driver_sql(_POSTGRES_FUNCTION)
    for name in NAMED_BY:
        for event in _EVENTS:
            write = _sqlite_trigger if is_sqlite else _postgres_trigger
            definition = write(METADATA.tables[name], event)
            connection.exec_driver_sql(f"CREATE TRIGGER {_name(name, event)} {definition}")


def drop_triggers(connection: Connection) -> None:
    """Stop logging changes. The caller must start again before its transaction ends."""
    for name in NAMED_BY.keys() & inspect(connection).get_table_names():
        on_table = "" if connection.dialect.name == "sqlite" else f" ON {name}"
        for event in _EVENTS:
            connection.exec_driver_sql(f"DROP TRIGGER IF EXISTS {_name(name, event)}{on_table}")


def _name(table: str, event: str) -> str:
    return f"dispatch_log_{table}_{_EVENTS[event]}"


def _logged_columns(table: Table) -> list[str]:
    return [column.name for column in table.c if column.name not in _NOT_LOGGED]


def _postgres_trigger(table: Table, event: str) -> str:
    arguments = ", ".join(f"'{each}'" for each in (NAMED_BY[table.name], *_logged_columns(table)))
    when = "BEFORE" if event == "UPDATE" else "AFTER"  # only then can it set the edit number
    return f"{when} {event} ON {table.name} FOR EACH ROW EXECUTE FUNCTION dispatch_log({arguments})"


def _sqlite_trigger(table: Table, event: str) -> str:
    """Return SQL that needs no extension, as each program runs it in its own copy of SQLite."""
    columns, row = _logged_columns(table), "OLD" if event == "DELETE" else "NEW"
    cells, edit, condition, count_edit = (
        "SELECT NULL AS c, NULL AS o, NULL AS n",
        "NEW.edit",
        "",
        "",
    )
    if event != "INSERT":
        news = [f"NEW.{each}" if event == "UPDATE" else "NULL" for each in columns]
        pairs = zip(columns, news, strict=True)
        every = " UNION ALL ".join(f"SELECT '{c}' AS c, OLD.{c} AS o, {n} AS n" for c, n in pairs)
        cells, edit = f"SELECT * FROM ({every}) WHERE {_differ('o', 'n')}", "OLD.edit + 1"
    if event == "UPDATE":
        condition = "WHEN " + " OR ".join(_differ(f"OLD.{c}", f"NEW.{c}") for c in columns)
        count_edit = f"UPDATE {table.name} SET edit = {edit} WHERE number = NEW.number;"
    name = f"{row}.{NAMED_BY[table.name]}"
    if "driver" in table.c:
        name = f"coalesce(nullif({name}, ''), {row}.driver)"
    return f"""AFTER {event} ON {table.name} {condition} BEGIN
        {_INSERT}
        SELECT '{table.name}', {row}.number, {name}, {edit},
            '{_EVENTS[event]}', c, o, n, strftime('%Y-%m-%d %H:%M:%f000', 'now'),
            (SELECT made_by FROM current_author), {_MADE_FROM}
        FROM ({cells});
        {count_edit}
    END"""


def _differ(old: str, new: str) -> str:
    return f"coalesce({old}, '') <> coalesce({new}, '')"
