"""Accounts, tokens and signing in (F13). None of these can be typed, undone or given a password: only its hash."""

import hmac
import re
from collections.abc import Callable

from dispatch_tui.core.board import Board
from dispatch_tui.core.commands import Command, Refusal, nearest, optional
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.registry import Decision, recorded_verb
from dispatch_tui.core.rows.operators import Operator, Token
from dispatch_tui.core.times import dated
from dispatch_tui.core.traits import DESK_WORK

FAILURES_ALLOWED = 5
LOCKED_S = 10 * 60
RECOVERY_SHOWN_S = 24 * 3600
NOBODY = "(locked)"
# The journal's names for what was entered with no account.
_RESERVED = ("script", "import", "console")

_WHO = (optional("what"), optional("id", "word"))
_ANYONE, _TRAINERS = DESK_WORK.but(least_role="anyone"), DESK_WORK.but(least_role="trainer")
_SUPERVISORS = DESK_WORK.but(least_role="supervisor")
ACCOUNT = recorded_verb("ACCOUNT", "Access", "Change an account or a token", *_WHO, traits=_SUPERVISORS)
UNLOCK = recorded_verb("UNLOCK", "Access", "Let a locked account sign in", *_WHO, traits=_TRAINERS)
PASSWORD = recorded_verb("PASSWORD", "Access", "Change a password", *_WHO, traits=_SUPERVISORS)
RECOVER = recorded_verb("RECOVER", "Access", "The file's owner resets a supervisor's account", *_WHO, traits=_ANYONE)
SIGN = recorded_verb("SIGN", "Access", "A sign-in, a sign-out or a failure", *_WHO, traits=_ANYONE)
READ = recorded_verb("READ", "Access", "An export, a backup or a program's search", *_WHO, traits=_ANYONE)
RESTORED = recorded_verb("RESTORED", "Access", "A backup was put in the database's place", *_WHO, traits=_ANYONE)

Change = Callable[[Draft], str]


def for_good(change: Change) -> Decision:
    def decision(draft: Draft, command: Command) -> str:
        draft.undoable = False
        return change(draft)

    return decision


def accounts(board: Board) -> list[Operator]:
    return [each for _, each in sorted(board.operators.items()) if each.sealed]


def account(board: Board, name: str) -> Operator | None:
    found = board.operators.get(name.strip().casefold())
    return found if found and found.sealed else None


def token_with(board: Board, digest: str) -> Token | None:
    return next((each for each in board.tokens.values() if hmac.compare_digest(each.digest, digest)), None)


def known(board: Board, name: str) -> Operator:
    if found := account(board, name):
        return found
    raise Refusal(f"There is no operator {name}. {nearest(name, (each.id for each in accounts(board)))}".strip())


def check_id(name: str) -> None:
    if not re.fullmatch(r"\w[\w.@-]{0,31}", name):
        raise Refusal("An id is up to 32 letters, digits, dots and dashes, with no spaces.")
    if name.casefold() in _RESERVED:
        raise Refusal(f"The id {name} is kept for entries made with no account. Choose another id.")


def check_new(board: Board, name: str) -> None:
    check_id(name)
    if account(board, name):
        raise Refusal(f"There is already an operator {name}.")


def recovery_notice(board: Board, now: int) -> str:
    last = max(board.operators.values(), key=lambda each: each.recovered, default=None)
    if not (last and last.recovered and now - last.recovered < RECOVERY_SHOWN_S):
        return ""
    return f"ACCESS RECOVERED: the file's owner reset {last.id} at {dated(last.recovered, board.profile.tz)}."


def _edit(draft: Draft, name: str) -> Operator:
    found: Operator = draft.edit("operators", known(draft.board, name).id.casefold())
    return found


def _keep_a_supervisor(draft: Draft, going: Operator) -> None:
    if [each.id for each in accounts(draft.board) if each.role == "supervisor"] == [going.id]:
        raise Refusal(f"{going.id} is the last supervisor. Make someone else a supervisor first.")


def add(draft: Draft, name: str, role: str, sealed: str) -> str:
    check_new(draft.board, name)
    role = role if draft.board.operators else "supervisor"
    row: Operator = draft.edit("operators", name.casefold())
    row.id, row.role, row.sealed, row.added = name, role, sealed, draft.seq
    row.failures = row.locked_until = 0
    return f"Operator {name} added, as {role}."


def set_password(draft: Draft, name: str, sealed: str) -> str:
    row = _edit(draft, name)
    row.sealed, row.failures, row.locked_until = sealed, 0, 0
    return f"The password of {row.id} was changed."


def set_role(draft: Draft, name: str, role: str) -> str:
    row = _edit(draft, name)
    if role != "supervisor":
        _keep_a_supervisor(draft, row)
    row.role = role
    return f"{row.id} now has the role {role}."


def remove(draft: Draft, name: str) -> str:
    row = _edit(draft, name)
    _keep_a_supervisor(draft, row)
    row.sealed = ""
    made = [each.name for each in draft.board.tokens.values() if each.made_by == row.id]
    return f"Operator {row.id} removed." + (f" Tokens they made still work: {', '.join(made)}." if made else "")


def unlock(draft: Draft, name: str) -> str:
    row = _edit(draft, name)
    row.failures = row.locked_until = 0
    return f"{row.id} may sign in again."


def recover(draft: Draft, name: str, sealed: str, owner: str) -> str:
    if not account(draft.board, name):
        add(draft, name, "supervisor", sealed)
    set_password(draft, name, sealed)
    row = _edit(draft, name)
    row.role, row.recovered = "supervisor", draft.now
    return f"ACCESS RECOVERED without a sign-in, by system user {owner}: {row.id} is a supervisor with a new password."


def add_token(draft: Draft, name: str, role: str, digest: str) -> str:
    check_id(name)
    if not draft.board.operators:
        raise Refusal("This database has no accounts, so it needs no token. To add one first: dispatch operator add ID")
    if name.casefold() in draft.board.tokens:
        raise Refusal(f"There is already a token {name}. Revoke it, or choose another name.")
    token = Token(name=name, role=role, digest=digest, made=draft.now, made_by=draft.operator)
    draft.put("tokens", name.casefold(), token)
    return f"Token {name} added, as {role}."


def revoke_token(draft: Draft, name: str) -> str:
    if name.casefold() not in draft.board.tokens:
        names = (each.name for each in draft.board.tokens.values())
        raise Refusal(f"There is no token {name}. {nearest(name, names)}".strip())
    draft.put("tokens", name.casefold(), None)
    return f"Token {name} revoked."


def count_failure(row: Operator, now: int) -> str:
    """Tries at a locked account do not lengthen the lock, or anyone could keep a dispatcher out all night."""
    if row.locked_until > now:
        return f"Sign-in refused for {row.id}: the account is locked."
    row.failures += 1
    if row.failures < FAILURES_ALLOWED:
        return f"Sign-in failed for {row.id}."
    row.failures, row.locked_until = 0, now + LOCKED_S
    return f"Sign-in failed for {row.id}. The account is locked for {LOCKED_S // 60} minutes."


def failed(draft: Draft, name: str, at: int) -> str:
    if not account(draft.board, name):
        return "Sign-in failed for an unknown id."  # which may be a password typed in the wrong box
    return count_failure(_edit(draft, name), at)


def check_unlocked(row: Operator, now: int) -> None:
    if row.locked_until > now:
        minutes = -(-(row.locked_until - now) // 60)
        raise Refusal(f"{row.id} is locked for {minutes} more min. To unlock it now: dispatch operator unlock {row.id}")


def signed_in(draft: Draft, name: str, purpose: str, at: int) -> str:
    row = _edit(draft, name)
    check_unlocked(row, at)
    row.failures = 0
    return f"{row.id} signed in {purpose}."
