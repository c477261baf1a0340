"""Flags, then DISPATCH_* variables, then dispatch.toml, as one validated object."""

import dataclasses
import os
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from pydantic import BaseModel, ConfigDict, Field, ValidationError, ValidationInfo, field_validator

from dispatch.io.tables.schema import COLUMNS, IGNORE
from dispatch.locales import find_locale
from dispatch.model import DispatchError, Rules
from dispatch.optimizer.options import ALGORITHMS, SearchOptions
from dispatch.wording import did_you_mean, nearest, quoted

FILE = Path("dispatch.toml")
PREFIX = "DISPATCH_"
# By the first word of pydantic's error type; its own messages for these speak of Python.
_KINDS = {
    "int": "a whole number",
    "float": "a number",
    "bool": "true or false",
    "path": "a path",
    "string": "text",
}


class _BadEntryError(ValueError):
    """A whole sentence about one entry of a table."""


class Settings(BaseModel):
    # The upper bounds keep times and costs well inside the optimizer's number types.
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    input: tuple[Path, ...] = ()
    locale: str | None = None
    columns: dict[str, tuple[str, ...]] = {}
    out: Path = Path("out")
    strict: bool = False

    speed_kmh: float = Field(Rules.speed_kmh, ge=1, le=1_000)
    stop_minutes: int = Field(Rules.stop_minutes, ge=0, le=1_440)
    leave_tolerance: int = Field(Rules.leave_tolerance, ge=0, le=1_440)
    return_wait: int = Field(Rules.return_wait, ge=0, le=1_440)
    max_detour: int = Field(Rules.max_detour, ge=0, le=10_000)
    max_ride: int = Field(Rules.max_ride, ge=1, le=10_000)
    penalty: float = Field(Rules.penalty, ge=0, le=10**9)

    algorithm: str = SearchOptions.algorithm
    time_limit: float | None = Field(SearchOptions.time_limit, gt=0, le=86_400)
    iterations: int | None = Field(SearchOptions.iterations, ge=1, le=10**12)
    seed: int = Field(SearchOptions.seed, ge=0, le=2**32 - 1)
    threads: int | None = Field(SearchOptions.threads, ge=1, le=256)

    @field_validator("*", mode="before")
    @classmethod
    def _true_is_not_one(cls, value: object, info: ValidationInfo) -> object:
        kind = cls.model_fields[str(info.field_name)].annotation
        if isinstance(value, bool) and kind is not bool:
            raise ValueError("should not be true or false")
        return value

    @field_validator("input", mode="before")
    @classmethod
    def _one_or_several(cls, value: object) -> object:
        return value if isinstance(value, list | tuple) else [value]

    @field_validator("input", "out")
    @classmethod
    def _expand_homes(cls, paths: Path | tuple[Path, ...]) -> Path | tuple[Path, ...]:
        return _expand_home(paths) if isinstance(paths, Path) else tuple(map(_expand_home, paths))

    @field_validator("locale")
    @classmethod
    def _known_locale(cls, name: str | None) -> str | None:
        if name is not None and find_locale(name) is None:
            raise ValueError("should be a locale such as pt-BR, en-GB or en-US")
        return name

    @field_validator("columns", mode="before")
    @classmethod
    def _headings_by_column(cls, table: object) -> dict[str, list[str]]:
        if not isinstance(table, Mapping):
            raise ValueError("should be a table of columns and their headings")
        columns: dict[str, list[str]] = {}
        for key, value in table.items():
            column, headings = _column_and_headings(str(key), value)
            columns.setdefault(column, []).extend(headings)
        return columns

    @field_validator("algorithm")
    @classmethod
    def _known_algorithm(cls, name: str) -> str:
        if name not in ALGORITHMS:
            raise ValueError(f"should be one of: {', '.join(ALGORITHMS)}")
        return name

    @property
    def rules(self) -> Rules:
        return Rules(**self.model_dump(include=_field_names(Rules)))

    @property
    def search_options(self) -> SearchOptions:
        return SearchOptions(**self.model_dump(include=_field_names(SearchOptions)))


def _expand_home(path: Path) -> Path:
    if "\0" in str(path):
        raise ValueError("should be a path")
    # Path.expanduser raises for a name that merely starts with a tilde.
    return Path(os.path.expanduser(path))  # noqa: PTH111


def _column_and_headings(key: str, value: object) -> tuple[str, list[str]]:
    """People write the pair either way round."""
    known = (*COLUMNS, IGNORE)
    headings = list(value) if isinstance(value, list | tuple) else [value]
    if key in known and all(isinstance(heading, str) for heading in headings):
        return key, list(map(str, headings))
    if isinstance(value, str) and value in known:
        return value, [key]
    if key in Settings.model_fields:
        raise _BadEntryError(f"{key} is a setting; move it above the line [columns].")
    if key in known:
        raise _BadEntryError(f"{key} should be a heading in quotation marks, or a list of them.")
    raise _BadEntryError(f"{quoted(key)} is not a column{did_you_mean(key, known)}")


class _Given(NamedTuple):
    value: object
    where: str


def load_settings(overrides: Mapping[str, object], *, as_flags: bool = False) -> Settings:
    """An override of None is not given. `as_flags` words errors for the command line."""
    given = _from_file() | _from_environment() | _from_overrides(overrides, as_flags)
    try:
        return Settings.model_validate({name: each.value for name, each in given.items()})
    except ValidationError as error:
        problem = error.errors()[0]
        value, where = given[str(problem["loc"][0])]
        if isinstance(reason := problem.get("ctx", {}).get("error"), _BadEntryError):
            raise DispatchError(f"{where}: {reason}") from None
        cause = problem["msg"].removeprefix("Value error, ").removeprefix("Input ")
        if kind := _KINDS.get(problem["type"].partition("_")[0]):
            cause = f"should be {kind}"
        raise DispatchError(f"{where} is {quoted(value)}, but {cause}.") from None


def _from_file() -> dict[str, _Given]:
    try:
        values = tomllib.loads(FILE.read_text(encoding="utf-8-sig"))  # Notepad may add a mark
    except FileNotFoundError:
        return {}
    except OSError as error:
        raise DispatchError(f"Cannot read {FILE}: {error.strerror}.") from error
    except UnicodeDecodeError as error:
        raise DispatchError(f"{FILE} must be saved as UTF-8.") from error
    except ValueError as error:
        raise DispatchError(f"{FILE} is not valid TOML: {error}.") from error
    for name, value in values.items():
        if isinstance(value, dict) and name != "columns":
            raise DispatchError(f"{FILE} has a section [{name}]; the only one is [columns].")
        _check_name(name, f" in {FILE}")
    return {name: _Given(value, f"{name} in {FILE}") for name, value in values.items()}


def _from_environment() -> dict[str, _Given]:
    names = {name.upper(): name for name in Settings.model_fields}
    given = {}
    for variable, value in os.environ.items():
        if not variable.startswith(PREFIX) or not value:
            continue
        suffix = variable.removeprefix(PREFIX)
        if suffix in names:
            several = suffix == "INPUT" and os.pathsep in value
            given[names[suffix]] = _Given(value.split(os.pathsep) if several else value, variable)
        elif meant := nearest(suffix, names):  # one unlike any of ours may be another program's
            raise DispatchError(f"{variable} is not a setting; did you mean {PREFIX}{meant}?")
    return given


def _from_overrides(overrides: Mapping[str, object], as_flags: bool) -> dict[str, _Given]:
    for name in overrides:
        _check_name(name, "")
    return {
        name: _Given(value, "--" + name.replace("_", "-") if as_flags else name)
        for name, value in overrides.items()
        if value is not None
    }


def _check_name(name: str, where: str) -> None:
    if name not in Settings.model_fields:
        suggestion = did_you_mean(name, Settings.model_fields)
        raise DispatchError(f"{quoted(name)}{where} is not a setting{suggestion}")


def _field_names(values: type[Rules | SearchOptions]) -> set[str]:
    return {field.name for field in dataclasses.fields(values)}
