"""Somebody who may use the desk."""

from dataclasses import dataclass
from typing import Literal, get_args

Role = Literal["dispatcher", "staff", "driver", "program"]
ROLES: tuple[Role, ...] = get_args(Role)


@dataclass(frozen=True, kw_only=True)
class User:
    """A user of the desk, or a program that uses its API.

    Attributes:
        name: What they sign in with, and the logs call them.
        full_name: Of staff, the requester of their trips. Of a driver, the name in the fleet.
        vehicle: The vehicle or turn whose run sheet a driver sees, in place of those in their name.
        language: Of their pages. It is empty for the office's.
    """

    number: int
    name: str
    role: Role
    full_name: str = ""
    vehicle: str = ""
    language: str = ""

    @property
    def label(self) -> str:
        """The full name, or else the name."""
        return self.full_name or self.name
