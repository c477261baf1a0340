"""What all tables share."""

import sqlalchemy as sa
from sqlalchemy.orm import registry
from sqlmodel import SQLModel

# Apart from SQLModel's own, which a program that imports Dispatch may be using.
METADATA = sa.MetaData(
    naming_convention={
        "pk": "%(table_name)s_key",
        "fk": "%(table_name)s_%(column_0_name)s_exists",
        "uq": "%(table_name)s_%(column_0_N_name)s_unique",
        "ix": "%(table_name)s_by_%(column_0_N_name)s",
    }
)


class Stored(SQLModel, registry=registry(metadata=METADATA)):
    """The base of all the store's tables."""

    @classmethod
    def table(cls) -> sa.Table:
        """Return the SQLAlchemy table, for queries that build no objects."""
        return METADATA.tables[str(cls.__tablename__)]
