"""Checks who is at a desk, and what their role lets them do (F13). With no accounts, anyone may do anything."""

import hashlib
import os
from contextlib import suppress
from typing import Protocol

from msgspec import Struct, structs

from dispatch_tui.core.board import Board
from dispatch_tui.core.commands import Command, Refusal, Verb, command, plain_text
from dispatch_tui.core.decide import Seat
from dispatch_tui.core.registry import Decision
from dispatch_tui.core.verbs.room import operators
from dispatch_tui.core.verbs.room.operators import NOBODY, Change, account
from dispatch_tui.desk.access_log import AccessLog, Event, Recording
from dispatch_tui.desk.records import Records
from dispatch_tui.desk.reply import Reply
from dispatch_tui.journal import JournalError

USE_NOTICE = (
    "This is a restricted system, for authorized use only. Its use may be monitored, recorded and audited, and "
    "signing in is consent to that. Unauthorized use may bring criminal or civil penalties."
)
NO_DATABASE_FOR_TOKEN = (
    "There is no database at {}, and none was created: a token belongs to one that exists. "
    "Check the path, or leave DISPATCH_TOKEN unset to start a new one."
)
FEWEST_GUESSES = 10**6
SHORTEST_PASSWORD, LONGEST_PASSWORD = 8, 200

SUPERVISORS = ("supervisor",)
TRAINERS = ("trainer", *SUPERVISORS)
WORKERS = ("dispatcher", *TRAINERS)
_AT_LEAST = {"supervisor": SUPERVISORS, "trainer": TRAINERS}


class NotAdmitted(JournalError):
    """A program has no token that this database accepts."""


class Guarded(Recording, Protocol):
    """What a guard needs of a desk."""

    seat: Seat

    @property
    def board(self) -> Board: ...

    @property
    def records(self) -> Records: ...

    def now(self) -> int: ...

    def catch_up(self) -> bool: ...

    def record(self, order: Command, decision: Decision | None = None) -> Reply: ...


class Pass(Struct, frozen=True):
    """Proof that someone signed in. Their role is looked up each time, so that a change to it holds at once."""

    key: str
    added: int = 0  # of an operator
    digest: str = ""  # of a token


def as_typed(password: str) -> str:
    """The same from the console's box, a prompt or a pipe."""
    return plain_text(password).strip()


def seal_password(desk: Guarded, name: str, password: str) -> str:
    password = as_typed(password)
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise Refusal(f"A password is {SHORTEST_PASSWORD} to {LONGEST_PASSWORD} characters long.")
    if password.casefold() == name.casefold():
        raise Refusal("A password cannot be the same as the id.")
    from zxcvbn import zxcvbn  # late, for its word lists are large

    profile = desk.board.profile
    known_here = f"dispatch dispatcher supervisor {name} {profile.name} {profile.agency} {profile.center}".split()
    known_here += [f"dispatch{between}tui" for between in ("-", "_", " ", "")]
    if zxcvbn(password[:72], known_here)["guesses"] < FEWEST_GUESSES:  # it reads no more than 72
        raise Refusal("That password is too easy to guess. Try three or four words that have nothing in common.")
    return desk.records.seal(password)


def given_token() -> str:
    return os.environ.get("DISPATCH_TOKEN", "")


def token_digest(token: str) -> str:
    """A token is 256 random bits, so a quick hash protects it, and a gateway's EMER does not wait for argon2."""
    return hashlib.sha256(token.strip().encode(errors="replace")).hexdigest()


def enter(desk: Guarded, verb: Verb, what: str, name: str, change: Change) -> Reply:
    return desk.record(command(verb, {"what": what, "id": name}), operators.for_good(change))


class Guard:
    """Signs operators in and out of a desk, and refuses the commands that their role does not allow."""

    def __init__(self, desk: Guarded, at_console: bool = False) -> None:
        self.desk, self.at_console = desk, at_console
        self.held: Pass | None = None
        self._log = AccessLog(desk)
        desk.state.permit, desk.state.trace = self.permit, self.trace

    @property
    def role(self) -> str:
        """Empty if nobody is signed in, or their account or token has gone."""
        board, held = self.desk.board, self.held
        if held is None:
            return ""
        if held.digest:
            token = board.tokens.get(held.key)
            return token.role if token and token.digest == held.digest else ""
        row = account(board, held.key)
        return row.role if row and row.added == held.added else ""

    @property
    def shut(self) -> bool:
        return bool(self.desk.board.operators) and not self.role

    def need(self, roles: tuple[str, ...], what: str) -> None:
        if self.shut:
            raise Refusal("This account or token no longer works." if self.held else "Sign in first.")
        if self.desk.board.operators and self.role not in roles:
            who = self.desk.seat.operator
            raise Refusal(f"{what} needs the role {' or '.join(roles)}, and {who} is {self.role}.")

    def permit(self, order: Command) -> None:
        name, least = order.verb.name, order.verb.traits.least_role
        if least == "anyone" or (least == "anyone at a console" and self.at_console):
            return
        if self.by_token and order.verb.traits.searches_record:
            self.trace(order.text)
        if self.role and (least == "read-only" or (name == "PASSWORD" and self.is_own(order["id"]))):
            return
        self.need(_AT_LEAST.get(least, WORKERS), name)

    def is_own(self, name: str) -> bool:
        return self.held is not None and not self.held.digest and self.held.key == name.casefold()

    def take(self, held: Pass) -> None:
        self.held, board = held, self.desk.board
        if self.role:
            self._seat(f"token:{board.tokens[held.key].name}" if held.digest else board.operators[held.key].id)

    def show_token(self, token: str) -> None:
        if found := operators.token_with(self.desk.board, token_digest(token)):
            self.take(Pass(found.name.casefold(), digest=found.digest))
            return
        self._log.note_once(
            Event(NOBODY, "failed", self.desk.now(), words="Sign-in failed for an unknown or revoked token.")
        )
        raise Refusal("DISPATCH_TOKEN is not a token of this database, or it has been revoked.")

    def sign_in(self, name: str, password: str, purpose: str = "at the console") -> str:
        """Raises `Refusal`. Returns whatever the operator should be warned of."""
        desk, log = self.desk, self._log
        with suppress(JournalError):
            desk.catch_up()
        log.record_late()
        row = account(desk.board, name)
        # An unknown id takes as long to refuse as a known one.
        sealed = (row or operators.accounts(desk.board)[0]).sealed
        right = desk.records.matches(sealed, as_typed(password))
        if row is None or not right or log.standing(row).locked_until > desk.now():
            self._count(Event(NOBODY, "failed", desk.now(), row.id if row else ""))
            if row := account(desk.board, name):
                operators.check_unlocked(log.standing(row), desk.now())
            raise Refusal("Wrong id or password.")
        # A full disk must not keep a dispatcher from the board.
        recorded = self._count(Event(row.id, "in", desk.now(), row.id, purpose))
        self.take(Pass(row.id.casefold(), row.added))
        unrecorded = "" if recorded else "This sign-in was not recorded, because the database cannot be written."
        return f"{operators.recovery_notice(desk.board, desk.now())} {unrecorded}".strip()

    def _count(self, attempt: Event) -> bool:
        """Whether it is in the journal. A subcommand would forget it, so there right and wrong get one answer."""
        kept = self._log.note(attempt)
        if kept == "in memory" and not self.at_console:
            raise Refusal(
                "No disk here can be written, so wrong passwords cannot be counted. Use a console or a token."
            )
        return kept == "recorded"

    def sign_out(self, why: str) -> None:
        name, held, self.held = self.desk.seat.operator, self.held, None
        self._seat(NOBODY)
        if held:
            self._log.note(Event(name, "out", self.desk.now(), name, f"{name} signed out: {why}."))

    @property
    def by_token(self) -> bool:
        return bool(self.held and self.held.digest)

    def trace(self, what: str) -> None:
        """Journal that the record is being read or copied. With no accounts there is nobody to name."""
        if self.role:
            who = self.desk.seat.operator
            event = Event(who, "read", self.desk.now(), words=plain_text(f"{who} read the record: {what}"))
            self._log.note_once(event) if self.by_token else self._log.note(event)

    def record_late(self) -> None:
        self._log.record_late()

    def _seat(self, name: str) -> None:
        self.desk.seat = structs.replace(self.desk.seat, operator=name)
