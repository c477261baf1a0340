"""What a form shows: its values, their mistakes, and what somebody else has changed meanwhile."""

import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from dispatch.errors import DispatchError, FieldsError, StaleError
from dispatch.text.message import tr
from dispatch.web.visitor import Visitor

Texts = Mapping[str, str]


@dataclass(frozen=True)
class FormState:
    """A form's fields by name, for the macros of templates/desk/fields.html.jinja.

    Attributes:
        stored: The values of the record that is being edited, as the form was first given them.
        failure: What is wrong, if that is not with one field.
        newer: The values that somebody else has stored since.
    """

    values: Texts = field(default_factory=dict)
    stored: Texts = field(default_factory=dict)
    errors: Texts = field(default_factory=dict)
    failure: str = ""
    newer: Texts = field(default_factory=dict)

    @classmethod
    def editing(cls, stored: Texts) -> "FormState":
        """Return the form of a record as it is stored."""
        return cls(stored, stored)

    @classmethod
    def posted(cls, visitor: Visitor, names: Collection[str]) -> "FormState":
        """Return a form as it was sent. A box that is not ticked is empty."""
        values = {name: visitor.form.get(name, "").replace("\r\n", "\n").strip() for name in names}
        try:
            stored = {name: str(text) for name, text in json.loads(visitor.form["stored"]).items()}
        except (KeyError, ValueError, AttributeError, RecursionError):
            stored = {}
        return cls(values, stored)

    @property
    def changes(self) -> dict[str, str]:
        """The values that differ from the stored ones."""
        return {n: text for n, text in self.values.items() if text != self.stored.get(n, "")}

    def check_is_fresh(self, stored: Texts) -> None:
        """Raise if the record is no longer as this form was given it."""
        if stored != self.stored:
            raise StaleError(_stale())

    def failed(
        self, visitor: Visitor, error: DispatchError, stored: Texts | None = None
    ) -> "FormState":
        """Return the form with an error. For a stale edit, give the record as it is now `stored`.

        What was typed is kept. The other fields take the newer values.
        """
        if isinstance(error, StaleError) and stored:
            newer = {name: text for name, text in stored.items() if text != self.stored.get(name)}
            return FormState({**stored, **self.changes}, stored, failure=_stale(), newer=newer)
        if not isinstance(error, FieldsError):
            return replace(self, failure=visitor.explain(error))
        errors = {name: visitor.worded(problem) for name, problem in error.problems.items()}
        others = [problem for name, problem in errors.items() if name not in self.values]
        return replace(self, errors=errors, failure=" ".join(others) or tr("Nothing was saved."))


def whole_number(text: str | None) -> int | None:
    """Return the number in a hidden field, or None if it has none."""
    return int(text) if text and text.isascii() and text.isdigit() and len(text) <= 10 else None


def _stale() -> str:
    return tr(
        "Somebody has changed this since you opened it, so nothing was saved. "
        "The newer values are marked. Look them over, and save again."
    )
