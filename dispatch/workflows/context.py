"""What every workflow is given: whose office it works in, and who asks."""

import functools
import getpass
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Concatenate, Literal, ParamSpec, TypeVar

from dispatch.errors import DispatchError, shortage_error
from dispatch.optimizer.options import Monitor
from dispatch.text.habits import use_habits
from dispatch.text.language import use_language

if TYPE_CHECKING:  # these are slow to load, and `dispatch --help` imports this module
    from dispatch.settings import Settings
    from dispatch.store.connection import Store
    from dispatch.travel.extract.building import BuildStep

Listener = Callable[[str], None]  # a front's way to show a line while a workflow is running

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


@dataclass(frozen=True, kw_only=True)
class Context:
    """One office, as one front uses it.

    Attributes:
        folder: The office's folder, from which relative paths start. Make it absolute if the
            process may change its working folder.
        settings: Its settings, whose paths include the folder, except `db`.
        language: The language of the messages and reports that workflows make.
        actor: Who acts, as stored plans record it.
        user: The name of the desk's user who acts, if it is one.
        patience: The seconds that a replan or a closing waits for whoever is planning its date.
        monitor: Hears of a search's progress, and can stop it.
        on_build_step: Hears how the building of an extract goes on, and None when it has ended.
        overridden: The names of the settings that the caller gave, as with flags.
        open_stores: The store once it is open, by its location. Copies of a context share it.
    """

    folder: Path
    settings: "Settings"
    language: str
    actor: Literal["person", "scheduler"] = "person"
    user: str = ""
    patience: float = 600
    monitor: Monitor = field(default_factory=Monitor)
    on_build_step: Callable[["BuildStep | None"], None] = lambda step: None
    overridden: frozenset[str] = frozenset()
    open_stores: dict[str, "Store"] = field(default_factory=dict)

    def with_settings(self, **changes: object) -> "Context":
        """Return a copy with other values for some settings. They are not validated."""
        return replace(self, settings=self.settings.model_copy(update=changes))

    def store(self, *, create: bool = False) -> "Store":
        """Return the office's store, which is opened and upgraded on first use."""
        from dispatch.store.upgrade import open_store

        location = self.settings.store
        if location not in self.open_stores:
            self.open_stores[location] = open_store(location, self.folder, create=create)
        return self.open_stores[location]

    @property
    def author(self) -> str:
        """Who acts, as the log of changes records it: the scheduler, or a person's login name."""
        if self.user:
            return self.user
        try:
            return self.actor if self.actor == "scheduler" else getpass.getuser()
        except (KeyError, OSError, ImportError):  # a container may run as a user without a name
            return self.actor

    @property
    def front(self) -> str:
        """Where a change is made, as the log of changes records it."""
        from dispatch.store.connection import BY_COMMAND, BY_DESK

        return BY_DESK if self.user else BY_COMMAND

    @property
    def store_label(self) -> str:
        """The store's file or URL, without any password."""
        from dispatch.store.address import parse_address

        return parse_address(self.settings.store).label

    def store_for_listing(self) -> "Store":
        """Return the store. The default one is created if missing; a named one must exist."""
        return self.store(create="db" not in self.overridden)

    def uses_store(self) -> bool:
        """Return whether days come from the store, rather than straight from spreadsheets."""
        settings = self.settings
        if "input" in self.overridden or (settings.input and not settings.db):
            return False
        if not settings.db and not (self.folder / settings.store).exists():
            raise DispatchError(
                "There is no input and no store: "
                "give --input, or fill a store with dispatch import."
            )
        return True


def open_context(
    folder: Path, overrides: Mapping[str, object], *, as_flags: bool = False
) -> Context:
    """Return the context of the office in `folder`. The other arguments are `load_settings`'s."""
    from dispatch.settings import load_settings

    settings = load_settings(overrides, folder, as_flags=as_flags)
    given = frozenset(name for name, value in overrides.items() if value is not None)
    return Context(folder=folder, settings=settings, language=settings.language, overridden=given)


def workflow(
    function: Callable[Concatenate[Context, _Arguments], _Result],
) -> Callable[Concatenate[Context, _Arguments], _Result]:
    """Mark a function that fronts call, and run it in its context's language and habits.

    If memory or disk runs out, it raises a `DispatchError`.
    """

    @functools.wraps(function)
    def run(context: Context, /, *args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        with use_language(context.language), use_habits(context.settings.habits):
            try:
                return function(context, *args, **kwargs)
            except Exception as error:
                if shortage := shortage_error(error):
                    raise shortage from error
                raise

    return run
