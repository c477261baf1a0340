"""What a mail server's refusals and a connection's failures mean, and what to do about them."""

import re
import smtplib
import socket
import ssl
from typing import Literal, NamedTuple, Self

from dispatch.text.wording import printable

Step = Literal["greeting", "password", "token", "sender", "recipient", "message"]

_LONGEST_REPLY = 300
_STATUS = re.compile(r"[45]\.\d{1,3}\.\d{1,3}\b")  # RFC 3463
_SIZE_STATUSES = ("5.2.3", "5.3.4")
_SIZE_WORDS = re.compile(r"size|large|big|much", re.IGNORECASE)
_TOO_MUCH = 552
_NO_LOGIN = 530

_WHAT_IS_REFUSED: dict[Step, str] = {
    "greeting": "the connection",
    "password": "smtp_user or smtp_password",
    "token": "the OAuth token of smtp_user",
    "sender": "the sender",
    "message": "the message",
}
_SEND_AS = "Leave mail_from out, or have the account allowed to send as that address."
_ADVICE_BY_STATUS = {
    "5.7.30": "Microsoft 365 has switched password login off. Set oauth_token_url, "
    "oauth_client_id and oauth_client_secret in place of smtp_password; see docs/mail.md.",
    "5.7.139": "Check the login, and ask the Microsoft 365 administrator whether Authenticated "
    "SMTP is on for this mailbox. Passwords may be switched off; see OAuth in docs/mail.md.",
    "5.7.9": "The account's usual password is not enough. Use an app password, or OAuth; "
    "see docs/mail.md.",
    "5.7.60": _SEND_AS,
    "5.2.252": _SEND_AS,
}
_ADVICE_BY_STEP: dict[Step, str] = {
    "greeting": "Ask its administrator whether this computer may use it.",
    "password": "Check both.",
    "token": "Check that the application may send from that mailbox; see docs/mail.md.",
    "sender": "Check mail_from; many servers take only the account's own address.",
    "recipient": "Check mail_to.",
    "message": "Show this reply to its administrator.",
}


class MailRefusal(NamedTuple):
    """A server's negative reply, and the step of the dialogue that it answers."""

    step: Step
    code: int
    text: str

    @classmethod
    def of(cls, step: Step, code: int, reply: bytes | str) -> Self:
        """Return a reply on one line. Of a login's only the status stays, as it may quote it."""
        text = reply if isinstance(reply, str) else reply.decode(errors="replace")
        status = found[0] if (found := _STATUS.match(text)) else ""
        words = "" if step in ("password", "token") else text.replace(status, "")
        return cls(step, code, printable(" ".join([*status.split(), *words.split()])))

    @property
    def reply(self) -> str:
        """The code and the text, such as "550 5.1.1 No such user"."""
        return f"{self.code} {self.text[:_LONGEST_REPLY]}".rstrip(" .")

    @property
    def status(self) -> str:
        """The enhanced status code, such as "5.1.1", if the server gave one."""
        return found[0] if (found := _STATUS.match(self.text)) else ""

    @property
    def is_temporary(self) -> bool:
        """Whether to try again. RFC 5321 (4.5.3.1.10) counts 552 for too many recipients."""
        is_crowded = self.status == "5.5.3" or "too many" in self.text.casefold()
        return self.code < 500 or (
            self.code == _TOO_MUCH and self.step == "recipient" and is_crowded
        )

    @property
    def is_for_size(self) -> bool:
        """Whether the message is too large. 552 alone does not say so: Gmail's 5.7.0 is a block."""
        if self.status in _SIZE_STATUSES:
            return True
        names_size = bool(_SIZE_WORDS.search(self.text)) and not self.status.startswith("5.7.")
        return self.code == _TOO_MUCH and (names_size or self.step == "sender")  # RFC 1870

    @property
    def may_be_for_attachments(self) -> bool:
        """Whether the same message may pass with less attached."""
        if self.is_temporary or self.status in _ADVICE_BY_STATUS:
            return False
        return self.step == "message" or self.is_for_size

    @property
    def is_for_the_settings(self) -> bool:
        """Whether the server would refuse any recipient, until the office puts something right."""
        is_relay = "relay" in self.text.casefold() and not self.status.startswith("5.1.")
        return self.code == _NO_LOGIN or self.status in _ADVICE_BY_STATUS or is_relay

    @property
    def advice(self) -> str:
        """What to do about it."""
        if self.is_temporary:
            return "This is temporary, so a later try may work."
        if self.code == _NO_LOGIN:
            return "It wants a login or encryption first: check smtp_user and smtp_security."
        return _ADVICE_BY_STATUS.get(self.status, _ADVICE_BY_STEP[self.step])


def explain_refusals(refusals: dict[str, MailRefusal]) -> str:
    """Return what the server refused and what to do, given each recipient's refusal."""
    causes = (
        f"{_WHAT_IS_REFUSED.get(each.step, recipient)} ({each.reply})"
        for recipient, each in refusals.items()
    )
    advice = dict.fromkeys(each.advice for each in refusals.values())
    return " ".join([f"it refused {', '.join(dict.fromkeys(causes))}.", *advice])


def explain_failure(error: OSError | UnicodeError) -> str:
    """Return why a connection failed, and what to do."""
    cause = str(getattr(error, "strerror", None) or error).rstrip(".")
    if isinstance(error, ssl.SSLCertVerificationError):
        return f"{cause}. Check smtp_host; for an office's own authority, set SSL_CERT_FILE."
    if isinstance(error, ssl.SSLError | smtplib.SMTPNotSupportedError):
        return f"{cause}. Check that smtp_security, smtp_port and the login suit this server."
    if isinstance(error, socket.gaierror | UnicodeError):
        return f"{cause}. Check smtp_host, and this computer's network."
    if isinstance(error, TimeoutError) or isinstance(error.__context__, TimeoutError):
        cause = "it did not answer in time"
    return f"{cause}. Check smtp_host, smtp_port and smtp_security, and any firewall."
