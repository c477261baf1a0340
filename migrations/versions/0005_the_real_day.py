"""Requests' and vehicles' special rules, repeats, outages, and revised plans."""

import contextlib
from collections.abc import Iterator

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    is_sqlite = op.get_bind().dialect.name == "sqlite"
    op.add_column("plans", sa.Column("revision", sa.JSON))
    op.add_column("routes", sa.Column("details", sa.JSON))
    for name in ("features", "weekdays", "break_from", "break_until"):
        op.add_column("vehicles", sa.Column(name, sa.Text))
    for name in ("break_minutes", "longest_day"):
        op.add_column("vehicles", sa.Column(name, sa.Integer))
    with _views_and_triggers_set_aside() if is_sqlite else contextlib.nullcontext():
        _alter_requests(is_sqlite)
        # A party that changes vehicles has two rows for one leg.
        with op.batch_alter_table("assignments") as assignments:
            assignments.drop_constraint("assignments_key", type_="primary")
            assignments.create_primary_key("assignments_key", ["plan", "vehicle", "pickup_stop"])
    op.create_index("requests_by_repeat", "requests", ["repeat"])
    _create_outages(is_sqlite)


def _alter_requests(is_sqlite: bool) -> None:
    with op.batch_alter_table("requests") as requests:
        requests.alter_column("depart", nullable=True)
        for name in ("arrive_by", "needs", "vehicle", "repeat", "except_dates", "cancelled_dates"):
            requests.add_column(sa.Column(name, sa.Text))
        for name in ("wait", "alone"):
            requests.add_column(sa.Column(name, sa.Boolean))
        requests.add_column(sa.Column("until", sa.Date))
        requests.create_check_constraint(
            "depart_or_arrive_by", "depart IS NOT NULL OR arrive_by IS NOT NULL"
        )
        requests.create_check_constraint("until_not_before_date", "until >= date")
        if is_sqlite:
            requests.create_check_constraint(
                "until_as_yyyy_mm_dd", "until IS date(until, '+0 days')"
            )
            requests.create_check_constraint(
                "wait_and_alone_0_or_1", "wait IN (0, 1) AND alone IN (0, 1)"
            )


def _create_outages(is_sqlite: bool) -> None:
    are_dates = [
        sa.CheckConstraint(f"{name} IS date({name}, '+0 days')", f"{name}_as_yyyy_mm_dd")
        for name in ("date", "last_date")
    ]
    op.create_table(
        "outages",
        sa.Column("number", sa.Integer, nullable=False),
        sa.Column("vehicle", sa.Text, nullable=False),
        sa.Column("date", sa.Date, nullable=False),
        sa.Column("start_time", sa.Text),
        sa.Column("last_date", sa.Date),
        *(sa.Column(name, sa.Text) for name in ("end_time", "reason", "source")),
        sa.PrimaryKeyConstraint("number", name="outages_key"),
        sa.CheckConstraint("last_date >= date", "last_date_not_before_date"),
        *(are_dates if is_sqlite else []),
    )


@contextlib.contextmanager
def _views_and_triggers_set_aside() -> Iterator[None]:
    """SQLite alters a table by making it anew. Other programs may have added their own."""
    connection = op.get_bind()
    found = connection.exec_driver_sql(
        "SELECT type, name, sql FROM sqlite_master WHERE type IN ('view', 'trigger') ORDER BY type"
    ).all()
    for kind, name, _ in found:
        quoted = connection.dialect.identifier_preparer.quote_identifier(name)
        connection.exec_driver_sql(f"DROP {kind} {quoted}")
    yield
    for _, _, statement in reversed(found):
        connection.exec_driver_sql(statement)
