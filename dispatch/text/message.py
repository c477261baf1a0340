"""A message is a code and its values, so that it can be worded in any language at any time.

As in gettext, the code is the message's English template. A stored message therefore still reads
well after a later release has reworded or dropped it.
"""

from collections.abc import Iterable, Mapping
from typing import Any, Self

from dispatch.text.habits import STANDARD, LocalValue, local_value, use_habits
from dispatch.text.language import catalogue, current_language, local_number, use_language


class Message(str):
    """A code and its values, worded in the language in force when it was made or decoded.

    A value may be another message. With `plural`, the value `count` chooses between the two
    templates. String operations give plain text, so combine messages with `join_texts`.
    """

    code: str
    values: Mapping[str, Any]
    plural: str
    language: str

    def __new__(cls, code: str, values: Mapping[str, Any] = {}, plural: str = "") -> Self:
        """Word the message now, and keep its code and values."""
        translations, shown = catalogue(current_language()), dict(values)
        if plural:
            template = translations.ngettext(code, plural, values["count"])
            shown["count"] = local_number(values["count"])
        else:
            template = code and translations.gettext(code)  # an empty code would give the header
        message = super().__new__(cls, template.format_map(shown) if values else template)
        message.code, message.values, message.plural = code, values, plural
        message.language = current_language()
        return message

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        """A copy is plain text, which is what `dataclasses.asdict` and pickle should give."""
        return str, (str(self),)


def tr(code: str, /, **values: object) -> Message:
    """Return a translated message. The code must be a literal, for the catalogues' test to find."""
    return Message(code, values)


def trn(one: str, many: str, count: int, /, **values: object) -> Message:
    """Return a translated message whose wording depends on `count`."""
    return Message(one, {"count": count, **values}, many)


def join_texts(parts: Iterable[str], separator: str = "") -> Message:
    """Join texts as `str.join` does, keeping the codes of those that are messages."""
    named = {f"part{number}": part for number, part in enumerate(parts)}
    code = "{separator}".join(f"{{{name}}}" for name in named)
    return Message(code, {"separator": separator, **named})


def in_current_habits(text: str) -> str:
    """Return a message with its times and distances in the habits now in force.

    It keeps its language. Plain text stays as it is.
    """
    if isinstance(text, LocalValue):
        return local_value(text.standard)
    if not isinstance(text, Message):
        return text
    with use_language(text.language):
        values = {name: in_current_habits(value) for name, value in text.values.items()}
        return text if values == text.values else Message(text.code, values, text.plural)


def in_standard_habits(text: str) -> str:
    """Return a message in km and HH:MM, as it is stored and compared."""
    with use_habits(STANDARD):
        return in_current_habits(text)


def encode_message(text: object) -> Any:
    """Return a message's code and values in the types of JSON. Plain text stays as it is."""
    if isinstance(text, LocalValue):
        return dict(text.standard)
    if not isinstance(text, Message):
        return text if isinstance(text, int | float) else str(text)
    values = {name: encode_message(value) for name, value in text.values.items()}
    return {"code": text.code, "values": values} | ({"plural": text.plural} if text.plural else {})


def decode_message(encoded: Any) -> Any:
    """Return what `encode_message` was given, worded in the language and habits now in force."""
    if not isinstance(encoded, dict):
        return encoded
    if "code" not in encoded:
        return local_value(encoded)
    values = {name: decode_message(value) for name, value in encoded["values"].items()}
    return Message(encoded["code"], values, encoded.get("plural", ""))
