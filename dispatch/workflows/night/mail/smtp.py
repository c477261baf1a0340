"""The dialogue with the mail server: connecting, logging in, and handing over one message."""

import contextlib
import email.policy
import re
import smtplib
import socket
import ssl
from collections.abc import Iterator, Sequence
from email.message import EmailMessage

from dispatch.errors import DispatchError
from dispatch.settings import Settings
from dispatch.text.message import Message
from dispatch.workflows.night.mail.oauth import access_token
from dispatch.workflows.night.mail.refusals import (
    MailRefusal,
    Step,
    explain_failure,
    explain_refusals,
)

_PORTS = {"starttls": 587, "tls": 465, "none": 25}
# RFC 5321, 4.5.3.2. To give up sooner on the final dot is to send the message twice.
_REPLY_SECONDS = 5 * 60
_FINAL_DOT_SECONDS = 10 * 60
_QUIT_SECONDS = 10
_CLOSING = 421
_LONGEST_INITIAL_RESPONSE = 370  # what fits, encoded, into a command of 512 bytes (RFC 4954)
_DOMAIN = re.compile(r"[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)+")


class ServerRefusedError(DispatchError):
    """The server has refused the connection, the login or the sender, so it takes no message."""

    def __init__(self, server: "MailServer", refusal: MailRefusal) -> None:
        super().__init__(server.not_sent(explain_refusals({"": refusal})))
        self.refusal = refusal


class UnconfirmedError(DispatchError):
    """The connection failed while a message was being handed over, so the server may have it."""


class MailServer:
    """The server of the settings. It refuses settings that cannot work when it is made."""

    def __init__(self, settings: Settings, needed_for: str = "mail_to") -> None:
        self._settings = settings
        usual = "tls" if settings.smtp_port == _PORTS["tls"] else "starttls"
        self._security = settings.smtp_security or usual
        self._port = settings.smtp_port or _PORTS[self._security]
        self._host = settings.smtp_host or ""
        if not self._host:
            raise DispatchError("{name} is set, so smtp_host must be set too.", name=needed_for)
        if not settings.mail_sender:
            raise DispatchError("{name} is set, so mail_from must be set too.", name=needed_for)
        _check_login(settings, self._security)

    @property
    def address(self) -> str:
        """The host and the port."""
        return f"{self._host}:{self._port}"

    @property
    def sender(self) -> str:
        """The address that messages are from."""
        return self._settings.mail_sender

    def not_sent(self, cause: str) -> Message:
        """Return the message of a failure."""
        values = {"server": self.address, "cause": cause}
        return Message("Cannot send mail through {server}: {cause}", values)

    def send(self, message: EmailMessage, recipients: Sequence[str]) -> dict[str, MailRefusal]:
        """Send over a new connection, and return the refusal of each recipient who is left out.

        Raises `DispatchError` if the connection fails, or there is no token.
        """
        try:
            with self.connection() as connection:
                return connection.send(message, recipients)
        except ServerRefusedError as error:
            return dict.fromkeys(recipients, error.refusal)

    @contextlib.contextmanager
    def connection(self) -> Iterator["MailConnection"]:
        """Connect and log in, for any number of messages. Raises `DispatchError` if that fails."""
        token = access_token(self._settings) if self._settings.oauth_token_url else None
        with self.explaining_failure("greeting"):
            smtp = self._connect()
        with contextlib.closing(smtp):
            with self.explaining_failure("greeting"):
                self._greet(smtp)
            with self.explaining_failure("token" if token else "password"):
                self._log_in(smtp, token)
            yield MailConnection(self, smtp)
            with contextlib.suppress(OSError):  # the outcome is known, so this is no failure
                _wait_up_to(smtp, _QUIT_SECONDS)
                smtp.quit()

    @contextlib.contextmanager
    def explaining_failure(
        self, step: Step, kind: type[DispatchError] = DispatchError
    ) -> Iterator[None]:
        """Turn a refusal at this step into a `ServerRefusedError`, and a failure into a `kind`."""
        try:
            yield
        except smtplib.SMTPResponseException as error:
            refusal = MailRefusal.of(step, error.smtp_code, error.smtp_error)
            raise ServerRefusedError(self, refusal) from None
        except (OSError, UnicodeError) as error:
            raise kind(self.not_sent(explain_failure(error))) from None

    def _connect(self) -> smtplib.SMTP:
        # Any name will do until `_greet`. Without one, smtplib looks up the computer's.
        if self._security == "tls":
            tls = ssl.create_default_context()
            return smtplib.SMTP_SSL(
                self._host, self._port, "localhost", timeout=_REPLY_SECONDS, context=tls
            )
        return smtplib.SMTP(self._host, self._port, "localhost", timeout=_REPLY_SECONDS)

    def _greet(self, smtp: smtplib.SMTP) -> None:
        smtp.local_hostname = _own_name(smtp)
        if self._security == "starttls":
            _say_hello(smtp)
            smtp.starttls(context=ssl.create_default_context())  # smtplib's own checks nothing
        _say_hello(smtp)

    def _log_in(self, smtp: smtplib.SMTP, token: str | None) -> None:
        user, password = self._settings.smtp_user, self._settings.smtp_password
        if user and token:
            _log_in_with_token(smtp, user, token)
        elif user and password:
            _log_in_with_password(smtp, user, password)


class MailConnection:
    """A connection that is logged in."""

    def __init__(self, server: MailServer, smtp: smtplib.SMTP) -> None:
        self._server, self._smtp, self._needs_reset = server, smtp, False

    def send(self, message: EmailMessage, recipients: Sequence[str]) -> dict[str, MailRefusal]:
        """Return the refusal of each recipient who is left out.

        As `SMTP.sendmail`, which has one time-out, and forgets recipients if the message fails.
        """
        content = message.as_bytes(policy=email.policy.SMTP)
        with self._server.explaining_failure("sender"):
            refusals = self._name_recipients(len(content), recipients)
        if len(refusals) < len(recipients):
            with self._server.explaining_failure("message", UnconfirmedError):
                _wait_up_to(self._smtp, _FINAL_DOT_SECONDS)
                if refusal := _send_data(self._smtp, content):
                    return dict.fromkeys(recipients, refusal) | refusals
            self._needs_reset = False
        return refusals

    def _name_recipients(self, size: int, recipients: Sequence[str]) -> dict[str, MailRefusal]:
        smtp, sender = self._smtp, self._server.sender
        _wait_up_to(smtp, _REPLY_SECONDS)
        if self._needs_reset:  # the last message was refused half-way
            smtp.rset()
        self._needs_reset = True
        code, reply = smtp.mail(sender, [f"SIZE={size}"] if smtp.has_extn("size") else [])
        if code != 250:
            raise smtplib.SMTPSenderRefused(code, reply, sender)
        refusals = {}
        for recipient in recipients:
            code, reply = smtp.rcpt(recipient)
            if code == _CLOSING:
                raise ServerRefusedError(self._server, MailRefusal.of("greeting", code, reply))
            if code not in (250, 251):
                refusals[recipient] = MailRefusal.of("recipient", code, reply)
        return refusals


def _check_login(settings: Settings, security: str) -> None:
    user, password = settings.smtp_user, settings.smtp_password
    secret = settings.oauth_client_secret or settings.oauth_refresh_token
    oauth = {
        "oauth_token_url": settings.oauth_token_url,
        "oauth_client_id": settings.oauth_client_id,
        "oauth_client_secret": secret,
    }
    if any(oauth.values()):
        if missing := [name for name, value in (oauth | {"smtp_user": user}).items() if not value]:
            raise DispatchError("To log in with OAuth, set {names} too.", names=", ".join(missing))
        if password:
            raise DispatchError("Mail logs in with OAuth or with smtp_password; remove one.")
    elif bool(user) != bool(password):
        raise DispatchError("Set both smtp_user and smtp_password, or neither.")
    if user and security == "none":
        message = 'With smtp_security = "none" the {secret} would be sent readable.'
        raise DispatchError(message, secret="password" if password else "token")
    if not f"{user}{password}".isascii():
        raise DispatchError("smtp_user and smtp_password can hold only ASCII characters.")


def _own_name(smtp: smtplib.SMTP) -> str:
    """Return this computer's domain name if a greeting can hold it, or else its address."""
    with contextlib.suppress(OSError, UnicodeError):
        if _DOMAIN.fullmatch(name := socket.getfqdn()):
            return name
    address = smtp.sock.getsockname()[0].partition("%")[0] if smtp.sock else "127.0.0.1"
    return f"[IPv6:{address}]" if ":" in address else f"[{address}]"


def _say_hello(smtp: smtplib.SMTP) -> None:
    """Only an old server's 5xx calls for HELO. smtplib tries it after 4xx too, losing the reply."""
    code, reply = smtp.ehlo()
    if code >= 500 and smtp.sock:
        code, reply = smtp.helo()
    if code != 250:
        raise smtplib.SMTPHeloError(code, reply)


def _offered(smtp: smtplib.SMTP, *mechanisms: str) -> list[str]:
    offers = smtp.esmtp_features.get("auth", "").upper().split()
    if usable := [each for each in mechanisms if each in offers]:
        return usable
    raise smtplib.SMTPNotSupportedError(f"it offers no login by {' or '.join(mechanisms)}")


def _log_in_with_token(smtp: smtplib.SMTP, user: str, token: str) -> None:
    (mechanism,) = _offered(smtp, "XOAUTH2")
    login = f"user={user}\x01auth=Bearer {token}\x01\x01"
    # Gmail refuses a token with a second challenge, and gives its reply after an empty answer.
    answers = iter([login])
    is_short = len(login) <= _LONGEST_INITIAL_RESPONSE
    smtp.auth(mechanism, lambda challenge=None: next(answers, ""), initial_response_ok=is_short)


def _log_in_with_password(smtp: smtplib.SMTP, user: str, password: str) -> None:
    """As `SMTP.login`, which loses the reason if the server hangs up after its first refusal."""
    smtp.user, smtp.password = user, password
    refusal = None
    for mechanism in _offered(smtp, "PLAIN", "LOGIN", "CRAM-MD5"):
        try:
            smtp.auth(mechanism, getattr(smtp, f"auth_{mechanism.lower().replace('-', '_')}"))
        except smtplib.SMTPAuthenticationError as error:
            refusal = refusal or error
        except smtplib.SMTPServerDisconnected:
            if refusal is None:
                raise
        else:
            return
    assert refusal
    raise refusal


def _send_data(smtp: smtplib.SMTP, content: bytes) -> MailRefusal | None:
    try:
        code, reply = smtp.data(content)
    except smtplib.SMTPDataError as error:
        return MailRefusal.of("message", error.smtp_code, error.smtp_error)
    return None if code == 250 else MailRefusal.of("message", code, reply)


def _wait_up_to(smtp: smtplib.SMTP, seconds: float) -> None:
    if smtp.sock:
        smtp.sock.settimeout(seconds)
