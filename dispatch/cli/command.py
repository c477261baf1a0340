"""Turns a function of a `Context` into a command, with flags for settings and for columns."""

import inspect
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from inspect import Parameter
from pathlib import Path
from typing import Annotated, Any

import typer

from dispatch.cli.build_bar import BuildBar
from dispatch.cli.flags import SETTING_FLAGS
from dispatch.columns import Column
from dispatch.errors import DispatchError
from dispatch.text.habits import use_habits
from dispatch.text.language import ENGLISH, use_language
from dispatch.workflows.context import open_context

REQUIRED = Parameter.empty  # in place of a flag's default

_NOT_BOTH = "Give --input or --db, not both; dispatch import fills the store."
_Function = Callable[..., None]
_CELL = "cell_"  # begins a cell's parameter, as some columns are named like Python's keywords


def command(
    *settings: str, cells: Sequence[Parameter] = (), imports: bool = False, **annotations: Any
) -> Callable[[_Function], _Function]:
    """Return a decorator that adds flags to a function, and calls it with the office's context.

    Args:
        settings: The settings that get their usual flag.
        cells: Flags from `cell_flags`. Their values by column are its second argument, `cells`.
        imports: Whether the command fills the store from spreadsheets, so that it takes both.
        annotations: Settings that are given in another form, each with its Typer annotation.
    """
    annotations |= {name: SETTING_FLAGS[name] for name in settings}

    def decorate(function: _Function) -> _Function:
        def run(**given: Any) -> None:
            overrides = {name: given.pop(name) for name in annotations}
            if overrides.get("input") and overrides.get("db") and not imports:
                raise DispatchError(_NOT_BOTH)
            if cells:
                given["cells"] = {p.name.removeprefix(_CELL): given.pop(p.name) for p in cells}
            context = open_context(Path(), overrides, as_flags=True)
            # Without --language a command prints English. An import words its rejections in the
            # office's language all the same, as plans list them.
            language = context.language if "language" in annotations else ENGLISH
            context = context if imports else replace(context, language=language)
            with use_language(language), use_habits(context.settings.habits), BuildBar() as bar:
                function(replace(context, on_build_step=bar.show), **given)

        own = list(inspect.signature(function).parameters.values())[2 if cells else 1 :]
        parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in (*own, *cells)]
        parameters += [_flag(name, annotation, None) for name, annotation in annotations.items()]
        run.__name__, run.__doc__ = function.__name__, function.__doc__
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {each.name: each.annotation for each in parameters}
        return run

    return decorate


def command_group(name: str, help: str) -> typer.Typer:
    """Return a command that has commands of its own, such as `dispatch request`."""
    return typer.Typer(name=name, help=help, no_args_is_help=True)


def cell_flags(columns: Iterable[Column], **defaults: object) -> list[Parameter]:
    """Return a flag for each column that has one. Its text is read as a spreadsheet's cell is."""
    parameters = []
    for column in (each for each in columns if each.flag):
        metavar, help, *spellings = column.flag
        name, is_switch = "--" + column.name.replace("_", "-"), column.kind == "yes_no"
        if column.kind == "yes_no_or_unset":
            parameters.append(_two_way_switch(column))
            continue
        option = typer.Option(name, *spellings, metavar=metavar or None, help=help)
        annotation = Annotated[bool, option] if is_switch else Annotated[str | None, option]
        default = defaults.get(column.name, False if is_switch else None)
        parameters.append(_flag(_CELL + column.name, annotation, default))
    return parameters


def change_flags(columns: Sequence[Column]) -> list[Parameter]:
    """Return `cell_flags` that are None unless given. A switch gets an opposite, as --no-wait."""
    switches = [each for each in columns if each.flag and each.kind == "yes_no"]
    others = (each for each in columns if each.flag and each not in switches)
    parameters = cell_flags(replace(each, flag=_without_default(each.flag)) for each in others)
    return [*parameters, *map(_two_way_switch, switches)]


def _two_way_switch(column: Column) -> Parameter:
    option = typer.Option(f"--{column.name}/--no-{column.name}", help=column.flag[1])
    return _flag(_CELL + column.name, Annotated[bool | None, option], None)


def _without_default(flag: tuple[str, ...]) -> tuple[str, ...]:
    metavar, help, *spellings = flag
    return metavar, help.partition("  [default")[0], *spellings


def _flag(name: str, annotation: object, default: object) -> Parameter:
    return Parameter(name, Parameter.KEYWORD_ONLY, annotation=annotation, default=default)
