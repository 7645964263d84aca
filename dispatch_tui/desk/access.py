"""Checks who is at a desk, and what their role lets them do (F13). With no accounts, anyone may do anything."""

import copy
import hashlib
import hmac
from contextlib import suppress
from functools import partial

from msgspec import Struct, structs

from dispatch_tui.core.commands import Command, Refusal, Verb, command, plain_text
from dispatch_tui.core.rows.operators import Operator
from dispatch_tui.core.verbs.room import operators
from dispatch_tui.core.verbs.room.operators import NOBODY, SIGN, Change, account
from dispatch_tui.desk.desk import Desk
from dispatch_tui.desk.reply import Reply
from dispatch_tui.journal import JournalError

USE_NOTICE = (
    "This is a restricted system, for authorized use only. Its use may be monitored, recorded and audited, and "
    "signing in is consent to that. Unauthorized use may bring criminal or civil penalties."
)
SHORTEST_PASSWORD, LONGEST_PASSWORD = 8, 200

SUPERVISORS = ("supervisor",)
TRAINERS = ("trainer", *SUPERVISORS)
WORKERS = ("dispatcher", *TRAINERS)
_AT_LEAST = {"supervisor": SUPERVISORS, "trainer": TRAINERS}


class Pass(Struct, frozen=True):
    """Proof that someone signed in. Their role is looked up each time, so that a change to it holds at once."""

    key: str
    added: int = 0  # of an operator
    digest: str = ""  # of a token


def as_typed(password: str) -> str:
    """The same from the console's box, a prompt or a pipe."""
    return plain_text(password).strip()


def seal_password(desk: Desk, name: str, password: str) -> str:
    password = as_typed(password)
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise Refusal(f"A password is {SHORTEST_PASSWORD} to {LONGEST_PASSWORD} characters long.")
    if password.casefold() == name.casefold():
        raise Refusal("A password cannot be the same as the id.")
    return desk.records.seal(password)


def token_digest(token: str) -> str:
    """A token is 256 random bits, so a quick hash protects it, and a gateway's EMER does not wait for argon2."""
    return hashlib.sha256(token.strip().encode(errors="replace")).hexdigest()


def enter(desk: Desk, verb: Verb, what: str, name: str, change: Change) -> Reply:
    return desk.record(command(verb, {"what": what, "id": name}), operators.for_good(change))


class Guard:
    """Signs operators in and out of a desk, and refuses the commands that their role does not allow."""

    def __init__(self, desk: Desk, at_console: bool = False) -> None:
        self.desk, self.at_console = desk, at_console
        self.held: Pass | None = None
        self._unrecorded: list[tuple[str, str, str, Change]] = []
        self._counted: dict[str, Operator] = {}  # failures that the database could not take
        desk.state.permit = self.permit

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
        digest = token_digest(token)
        for key, each in self.desk.board.tokens.items():
            if hmac.compare_digest(each.digest, digest):
                self.take(Pass(key, digest=digest))
                return
        said = "Sign-in failed for an unknown or revoked token."
        # A program that tries every second must not bury the log.
        if all(entry.message != said for entry in self.desk.records.latest_entries(20)):
            self._note(NOBODY, "failed", "", lambda _: said)
        raise Refusal("DISPATCH_TOKEN is not a token of this database, or it has been revoked.")

    def sign_in(self, name: str, password: str, purpose: str = "at the console") -> str:
        """Raises `Refusal`. Returns whatever the operator should be warned of."""
        desk = self.desk
        with suppress(JournalError):
            desk.catch_up()
        self.record_late()
        row = account(desk.board, name)
        # An unknown id takes as long to refuse as a known one.
        sealed = (row or operators.accounts(desk.board)[0]).sealed
        right = desk.records.matches(sealed, as_typed(password))
        if row is None or not right or self._standing(row).locked_until > desk.now():
            name = row.id if row else ""
            recorded = self._note(NOBODY, "failed", name, partial(operators.failed, name=name))
            if row := account(desk.board, name):
                if not recorded:
                    operators.count_failure(self._counted.setdefault(row.id, copy.copy(row)), desk.now())
                operators.check_unlocked(self._standing(row), desk.now())
            raise Refusal("Wrong id or password.")
        # A full disk must not keep a dispatcher from the board.
        recorded = self._note(row.id, "in", row.id, partial(operators.signed_in, name=row.id, purpose=purpose))
        self.take(Pass(row.id.casefold(), row.added))
        unrecorded = "" if recorded else "This sign-in is not in the journal: the database cannot be written."
        return f"{operators.recovery_notice(desk.board, desk.now())} {unrecorded}".strip()

    def sign_out(self, why: str) -> None:
        name, held, self.held = self.desk.seat.operator, self.held, None
        self._seat(NOBODY)
        if held:
            self._note(name, "out", name, lambda _: f"{name} signed out: {why}.")

    def record_late(self) -> None:
        """Journal what happened while the database could not be written, if now it can."""
        while self._unrecorded:
            try:
                with suppress(Refusal):
                    self._enter(*self._unrecorded[0])
            except JournalError:
                return
            del self._unrecorded[0]
        self._counted.clear()

    def _standing(self, row: Operator) -> Operator:
        return self._counted.get(row.id, row)

    def _note(self, by: str, what: str, name: str, change: Change) -> bool:
        if not self._unrecorded:
            with suppress(JournalError):
                self._enter(by, what, name, change)
                return True
        when = self.desk.now()
        self._unrecorded.append((by, what, name, lambda draft: f"{change(draft)} Entered {draft.now - when} s late."))
        return False

    def _enter(self, by: str, what: str, name: str, change: Change) -> None:
        seated = self.desk.seat.operator
        self._seat(by)
        try:
            enter(self.desk, SIGN, what, name, change)
        finally:
            self._seat(seated)

    def _seat(self, name: str) -> None:
        self.desk.seat = structs.replace(self.desk.seat, operator=name)
