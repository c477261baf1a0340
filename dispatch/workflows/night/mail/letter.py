"""A message's text and attachments, and the forms that it is sent in."""

import email.utils
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from email.message import EmailMessage
from pathlib import Path

from dispatch.settings import Settings
from dispatch.text.message import tr
from dispatch.text.wording import printable
from dispatch.workflows.night.mail.refusals import MailRefusal

_TYPES = {
    ".xlsx": ("application", "vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    ".html": ("text", "html"),
}


@dataclass(frozen=True, kw_only=True)
class Letter:
    """What is to be mailed.

    Attributes:
        attachments: Each file's name and content. The last is the first to be left out.
        folder: Where the reader finds the files that were left out.
        identity: What the Message-ID is made of, if it is to be the same on every try.
        to: Whom it is addressed to, if not `mail_to`.
    """

    subject: str
    lines: Sequence[str]
    attachments: Sequence[tuple[str, bytes]] = ()
    folder: Path | None = None
    identity: str = ""
    to: str = ""

    def message(self, settings: Settings, attached: int, why: MailRefusal | None) -> EmailMessage:
        """Return the message with its first few attachments. `why` is the refusal of the others."""
        domain = settings.mail_sender.partition("@")[2]
        fixed_id = f"<{hashlib.sha256(self.identity.encode()).hexdigest()[:32]}@{domain}>"
        message = EmailMessage()
        message["From"] = settings.mail_sender
        message["To"] = self.to or ", ".join(settings.mail_to)
        # "=?" would start an encoded word, which may stand for any character.
        message["Subject"] = f"Dispatch: {printable(self.subject).replace('=?', '= ?')}"
        message["Date"] = email.utils.formatdate(localtime=True)
        message["Message-ID"] = fixed_id if self.identity else email.utils.make_msgid(domain=domain)
        message["Auto-Submitted"] = "auto-generated"
        lines = [*self.lines, "", *self.left_out(attached, why)] if why else self.lines
        message.set_content("\n".join(map(printable, lines)), cte="quoted-printable")
        for name, content in self.attachments[:attached]:
            maintype, subtype = _TYPES[Path(name).suffix]
            message.add_attachment(content, maintype=maintype, subtype=subtype, filename=name)
        return message

    def left_out(self, attached: int, why: MailRefusal) -> list[str]:
        """Return the lines that say which files are missing, why, and where they are."""
        values = {"files": ", ".join(name for name, _ in self.attachments[attached:])}
        cause = tr("Left out, as the mail server refused the attachments: {files}.", **values)
        if why.is_for_size:
            cause = tr("Left out, as too large to attach: {files}.", **values)
        where = [tr("The files are in {folder}.", folder=self.folder)] if self.folder else []
        return [cause, tr("The server said: {reply}.", reply=why.reply), *where]
