"""A place that trips and vehicles start from or go to."""

from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class Place:
    """A place is a named point, in degrees. Its aliases are other names that a sheet may use."""

    name: str
    latitude: float
    longitude: float
    address: str = ""
    aliases: tuple[str, ...] = field(default=(), compare=False)
