"""The exceptions that reach a front. Any other is a bug, and keeps its traceback."""

import errno
from collections.abc import Mapping, Sequence

from dispatch.model import RejectedRow
from dispatch.text.message import Message, join_texts
from dispatch.text.wording import counted, describe_rejection

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
# What Python and the system say when there is no memory for a thread, a library or a parser.
_NO_MEMORY = (
    *("can't start new thread", "can't allocate lock", "failed to map segment"),
    *("cannot map zero-fill pages", "cannot allocate memory", "out of memory", "std::bad_alloc"),
    "paging file is too small",
)


class DispatchError(Exception):
    """Something that the user can put right. Its message names the place and the cause.

    It takes a message's code and values: `DispatchError("There is no {file}.", file=path)`.
    """

    def __init__(self, *args: object, **values: object) -> None:
        super().__init__(*([Message(str(args[0]), values)] if values else args))

    @property
    def message(self) -> Message:
        """The code and values, for a front that words the error in its own way."""
        first = self.args[0] if self.args else ""
        return first if isinstance(first, Message) else Message(str(self))


class FieldsError(DispatchError):
    """Some values of a record are wrong. `problems` says why, by column, for a form to show.

    Its message names the flags, unless another is given.
    """

    def __init__(self, problems: Mapping[str, Message], message: Message | None = None) -> None:
        about_flags = (
            Message("--{flag}: {cause}", {"flag": column.replace("_", "-"), "cause": problem})
            for column, problem in problems.items()
        )
        super().__init__(message or join_texts(about_flags, " "))
        self.problems = problems


class StoreError(DispatchError):
    """The database is unreachable, full or otherwise unusable."""


class BusyError(DispatchError):
    """Another process is at work on the same thing."""


class NotFoundError(DispatchError):
    """What was named does not exist, or is somebody else's."""


class StaleError(DispatchError):
    """Somebody has changed a record or a plan since the caller saw it, so nothing was done."""


class StoppedError(Exception):
    """The caller asked work to stop, and what is done of it is of no use."""


def file_error(action: str, file: object, error: OSError) -> DispatchError:
    """Return the error for a file or folder that cannot be read, written or made."""
    message = "Cannot {action} {file}: {cause}."
    return DispatchError(message, action=action, file=file, cause=error.strerror)


def is_disk_full(error: BaseException) -> bool:
    """Return whether a write failed for lack of room."""
    # `tempfile` tries to write in each of its folders, and does not say why none would do.
    return isinstance(error, OSError) and (
        error.errno in _NO_ROOM or "No usable temporary directory" in str(error)
    )


def is_out_of_memory(error: BaseException | None) -> bool:
    """Return whether an error, or one that a library was handling, comes of too little memory."""
    if error is None or isinstance(error, DispatchError):
        return False
    if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
        return True
    may_say_so = isinstance(error, RuntimeError | ImportError | OSError | SyntaxError)
    if may_say_so and any(words in str(error).lower() for words in _NO_MEMORY):
        return True
    return is_out_of_memory(error.__cause__ or error.__context__)


def shortage_error(error: BaseException) -> DispatchError | None:
    """Return what to say if the computer has run out of memory or of disk, or else None.

    Either can happen in any library, so this is asked wherever an error reaches a front.
    """
    if is_out_of_memory(error):
        return DispatchError(
            "There is not enough memory to finish. Close other programs, or use fewer threads "
            "or a computer with more memory; the largest days need 4 GB."
        )
    if isinstance(error, OSError) and is_disk_full(error):
        code = "There is no room to write {file}: {cause}. Free some space, and try again."
        return DispatchError(code, file=error.filename or "a file", cause=error.strerror)
    return None


def require_no_rejected_rows(rejected: Sequence[RejectedRow]) -> None:
    """Raise an error that lists the rows, if there are any. The setting `strict` asks for this."""
    if rejected:
        message = "{count} cannot be read, and strict is on:\n  {rows}"
        rows = join_texts(map(describe_rejection, rejected), "\n  ")
        raise DispatchError(message, count=counted(len(rejected), "row"), rows=rows)
