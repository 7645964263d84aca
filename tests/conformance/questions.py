"""Answers a case's `?` lines from what the program printed.

Each question returns nothing if it holds, and otherwise what was found instead.
"""

import json
import re
import shlex
from datetime import datetime

# Kept apart from the program's own list, so that a misspelt kind cannot make `? no KIND` pass.
KINDS = {
    *("acknowledge", "backup", "mutual-aid", "clear-to-copy", "advise", "update", "check", "supervisor", "dispatch"),
    *("broadcast", "supervisor-response", "command", "inquiry", "callback", "bolo", "roll-call", "roll-answer"),
    *("verify", "notify", "disposition"),
}
NOTHING = "-"


def short(number):
    """A call's number as the cases write it: #7."""
    return "#" + re.search(r"\d+$", number).group().lstrip("0")


def target_of(duty):
    return duty.get("unit") or (short(duty["call"]) if duty.get("call") else NOTHING)


def due_time(duty):
    return datetime.fromisoformat(duty["due"]).timestamp()


def matching(duties, kind, target=NOTHING):
    if kind not in KINDS:
        raise ValueError(f"there is no question or kind of duty {kind!r}")
    return [duty for duty in duties if duty["kind"] == kind and target in ("*", target_of(duty))]


def as_written(value):
    """A field's value as the cases write it."""
    if isinstance(value, list):
        return ",".join(sorted(map(str, value))) or NOTHING
    if isinstance(value, bool):
        return "yes" if value else "no"
    return NOTHING if value is None else str(value)


def unless(holds, found):
    return None if holds else found


def holds_all(text, parts):
    return all(part.lower() in text.lower() for part in parts)


def row_fault(row, wanted):
    if wanted == ("gone",):
        return unless(row is None, f"still there: {row}")
    optional = wanted[:1] == ("if-any",)
    if row is None:
        return unless(optional, "not on the board")
    for condition in wanted[1:] if optional else wanted:
        key, sign, value = re.match(r"(\w+)(=|~|!~)(.*)", condition).groups()
        found, value = as_written(row.get(key)).lower(), value.lower()
        if not {"=": found == value, "~": value in found, "!~": value not in found}[sign]:
            return f"{key}={row.get(key)!r}"
    return None


class Question:
    """One `?` line, with the board at that moment, the last command's reply, and all that was printed or stored."""

    def __init__(self, case, step, board, reply, written):
        self.case, self.step, self.board, self.reply, self.written = case, step, board, reply, written
        self.due = [duty for duty in board["duties"] if due_time(duty) <= step.at.timestamp()]
        self.listing = "duties: " + "; ".join(
            f"{duty['kind']} {target_of(duty)} {duty.get('how') or ''} {duty['due'][11:]}" for duty in board["duties"]
        )

    def fault(self):
        word, *rest = shlex.split(self.step.text)
        if ask := getattr(self, f"ask_{word.replace('-', '_')}", None):
            return ask(*rest)
        if rest[1:2] == ["at"]:
            return self.listed_at(word, rest[0], rest[2])
        return self.due_once(word, *rest)

    def due_once(self, kind, target=NOTHING, how=None):
        found = matching(self.due, kind, target)
        return unless(len(found) == 1 and how in (None, found[0].get("how")), self.listing)

    def listed_at(self, kind, target, clock):
        wanted = self.case.moment(clock, self.step.at.date()).timestamp()
        found = [due_time(duty) for duty in matching(self.board["duties"], kind, target)]
        return unless(found == [wanted], self.listing)

    def ask_no(self, kind, target=NOTHING):
        return unless(not matching(self.due, kind, target), self.listing)

    def ask_quiet(self):
        return unless(not self.due, self.listing)

    def ask_first(self, kind, target=NOTHING):
        return unless(matching(self.due[:1], kind, target), self.listing)

    def ask_says(self, kind, target=NOTHING, *parts):
        return self.words_fault(kind, target, lambda said: holds_all(said, parts))

    def ask_never_says(self, kind, target=NOTHING, *parts):
        return self.words_fault(kind, target, lambda said: not any(part.lower() in said.lower() for part in parts))

    def words_fault(self, kind, target, right):
        if not (found := matching(self.due, kind, target)):
            return self.listing
        said = found[0].get("say") or ""
        return unless(said and right(said), f"says {said!r}")

    def ask_cites(self, kind, target=NOTHING, *parts):
        rules = [duty["rule"] for duty in matching(self.due, kind, target)]
        return unless(rules and holds_all(rules[0], parts), f"rules {rules}")

    def ask_channel(self, wanted):
        state = "held" if self.board["channel_held"] else "open"
        return unless(state == wanted, f"channel {state}")

    def ask_queue(self, *wanted):
        found = [short(call["number"]) for call in self.board["calls"] if call["state"] == "holding"]
        return unless(found == list(wanted), f"queue {found}")

    def ask_roll(self, *wanted):
        found = [duty["unit"] for duty in matching(self.due, "roll-answer", "*")]
        return unless(found == list(wanted), f"roll {found}")

    def ask_replied(self, *parts):
        reply = json.dumps(self.reply, ensure_ascii=False)
        return unless(holds_all(reply, parts), reply)

    def ask_units(self, *wanted):
        found = sorted(unit["id"].upper() for unit in self.board["units"])
        return unless(found == sorted(map(str.upper, wanted)), f"units {found}")

    def ask_hides(self, text):
        return unless(text.encode() not in self.written, "it was printed or stored")

    def ask_unit(self, name, *wanted):
        units = {unit["id"]: {**unit, "call": unit.get("call") and short(unit["call"])} for unit in self.board["units"]}
        return row_fault(units.get(name), wanted)

    def ask_call(self, number, *wanted):
        calls = {short(call["number"]): call for call in self.board["calls"]}
        return row_fault(calls.get(number), wanted)
