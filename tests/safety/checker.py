"""Holds a shift to G1-G6 of docs/rules.md. Nothing here, or in what it imports, imports the product."""

from msgspec import Struct

from tests.safety import rule_book as book
from tests.safety.learning import Lesson, heard_from
from tests.safety.memory import UNNAMED, Memory, real_place
from tests.safety.seen import ON_THE_WAY, TRANSPORTING, Board, Line, call_key, places_in


class Fault(Struct, frozen=True):
    kind: str  # starts with the rule
    about: str

    def __str__(self):
        return f"{self.kind}: {self.about}"


class Checker:
    """Show it the board whenever the clock has moved, and after every accepted command."""

    def __init__(self, shown):
        self.board = Board(shown)
        self.memory = Memory(self.board.profile)
        self._earlier = []  # a memory for each command that UNDO could take back
        self._step = self._last_held = 0

    def time_passed(self, shown):
        return self._look(Board(shown))

    def entered(self, text, shown, happened):
        """`happened` is the time that the line's at= stands for. Returns the faults."""
        line, before, after = Line(text), self.board, Board(shown)
        self._step += 1
        if line.verb == "UNDO":
            self.memory = self._earlier.pop()
            return self._look(after)
        earlier = self.memory.copy()
        if line.verb not in ("PROFILE", "SEEN"):  # UNDO passes over these
            self._earlier.append(earlier)
        Lesson(self.memory, line, before, after, self._step, happened).learn()
        faults = [fault for rule in ON_A_COMMAND for fault in rule(earlier, line, before, after)]
        return faults + self._look(after)

    def _look(self, board):
        self.board = board
        if board.held:
            self._last_held = board.now
        self.memory.watch_the_clock(board, self._last_held)
        return [fault for rule in ON_EVERY_BOARD for fault in rule(self.memory, board)]


def nobody_is_unwatched(memory, board):
    for name, unit in board.units.items():
        officer = memory.officers[name]
        paused = officer.at_rest or board.now < officer.off_air_until
        if unit["emergency"] or ((unit["call"] or officer.danger) and not paused):
            due = board.check_due(name)
            if due is None:
                yield Fault("G1 no check", name)
            elif due > board.now + (book.EMERGENCY_INTERVAL if unit["emergency"] else book.LONGEST_INTERVAL):
                yield Fault("G1 check too far off", name)


def cover_is_checked_as_a_stop(_, line, before, after):
    name = line.first
    if line.verb == "COVER" and not line.late and not after.call_of[name]:
        due = after.check_due(name)
        if due and due > after.now + book.LONGEST_ON_A_STOP:
            yield Fault("G1 danger is checked as if idle", name)


def help_is_real(memory, board):
    for name in board.units:
        officer, backup = memory.officers[name], board.owed("backup", name)
        if officer.escalated or officer.ladder_at_backup:
            if not (backup and backup["how"] == "urgent") and not officer.agency_asked:
                excuses = {_why_no_help(memory, board, other, name) for other in board.units if other != name}
                if None not in excuses:
                    yield Fault(f"G2 {max(excuses, default='') or 'no help and no backup owed'}", name)
        elif officer.wants_cover and not backup and not _has_company(board, name):
            yield Fault("G2 cover is not owed", name)


def _has_company(board, name):
    return any(board.units[other]["status"] not in TRANSPORTING for other in board.partners(name))


def _why_no_help(memory, board, other, name):
    """None if the other unit counts as help, and "" if it was never sent."""
    helper, officer, unit = memory.officers[other], memory.officers[name], board.units[other]
    if other not in board.partners(name) and name not in helper.sent_for:
        return ""
    if helper.sent < (officer.trouble_began or 0):
        return ""
    if unit["emergency"]:
        return "the backup has an emergency"
    if helper.silent_since is not None:
        return "the backup is silent"
    if unit["status"] in TRANSPORTING:
        return "the backup is transporting"
    reaches = helper.sent_to | (helper.here if helper.arrived else helper.going)
    may_be = officer.here if officer.placed > helper.sent else officer.here | officer.going
    if officer.here and helper.sent_to and not reaches & may_be:
        return "the backup was sent elsewhere"
    return None


def second_unit_is_owed(memory, board):
    for key, call in board.calls.items():
        job = memory.jobs[key]
        wanted = job.weapon or job.types & book.HIGH_RISK - {"COVER"}
        if board.profile == "bothell":
            wanted = wanted and call["priority"] in (1, 3)  # B2 goes by priority
        short = len(call["units"]) == 1 and not job.met & {"backup", "handled"}
        if wanted and short and not board.call_owes("backup", key):
            yield Fault("G2 G4 no second unit is owed", f"#{key}")


def only_the_officer_ends_a_silence(earlier, line, before, after):
    own = line.units if line.verb == "EMER" else heard_from(line, before)
    for name, due in before.checks.items():
        if earlier.officers[name].silent_since is None or name in own:
            continue
        if name not in after.checks:
            yield Fault("G3 a silent unit lost its check", name)
        elif line.verb != "NA" and after.checks[name] > max(due, after.now):
            yield Fault("G3 a silent unit's check was put off", name)


def call_owes_its_worst(memory, board):
    for key, call in board.calls.items():
        job = memory.jobs[key]
        if call["state"] == "cleared":
            continue
        urgency = memory.urgency(job)
        worst = {code for code in job.types if book.priority(board.profile, code) == urgency}
        for kind, types in book.OWED_ON_RECEIPT.items():
            if worst & types and kind not in job.met and not board.call_owes(kind, key):
                yield Fault(f"G4 {kind} is not owed", f"#{key}")
        if "code4" not in job.met:
            yield from _slow_checks(memory, board, call, book.interval(board.profile, job.types, job.weapon))


def _slow_checks(memory, board, call, interval):
    crew = [memory.officers[name] for name in call["units"]]
    if any(officer.own_interval or officer.off_air_until for officer in crew):
        return
    for name in call["units"]:
        if board.units[name]["status"] == "AR" and (board.check_due(name) or 0) > board.now + interval:
            yield Fault("G4 the interval is too long", name)


def paperwork_lowers_nothing(_, line, before, after):
    if line.verb not in ("DUP", "EDIT"):
        return
    for name in before.units:
        was, due = before.check_due(name), after.check_due(name)
        if was and due and due > max(was, after.now):
            yield Fault("G4 a check was put off", name)
    keys = [call_key(word) for word in line.words]
    if call := after.calls.get(keys[-1]):
        limits = [before.calls[key]["priority"] for key in keys if key in before.calls]
        if call["priority"] > min(limits, default=9):
            yield Fault("G4 the priority fell", f"#{keys[-1]}")


def danger_raises_the_priority(earlier, line, before, after):
    key = line.verb == "EDIT" and call_key(line.first)
    if key in before.calls and key in after.calls:
        job, options, limit = earlier.jobs[key], line.options, 9
        if "type" in options and book.priority(after.profile, options["type"]) < earlier.urgency(job):
            limit = book.priority(after.profile, options["type"])
        if options.get("weapon") == "yes" and not job.weapon:
            limit = min(limit, 1)
        if after.calls[key]["priority"] > limit:
            yield Fault("G4 the priority did not rise", f"#{key}")


def backup_is_told_the_place(memory, board):
    for duty in board.due:
        name = duty["unit"]
        if duty["kind"] not in ("backup", "mutual-aid") or name not in board.units or _may_be_withheld(memory, duty):
            continue
        officer, said = memory.officers[name], places_in(duty["say"]) | {UNNAMED}
        if officer.here and not said & officer.here:
            yield Fault("G5 the last place is not said", f"{name}: {duty['say']}")
        elif officer.going and not said & officer.going:
            yield Fault("G5 the destination is not said", f"{name}: {duty['say']}")


def _may_be_withheld(memory, duty):
    """B5. A unit may still be where an earlier quiet call took it."""
    jobs = memory.jobs.values() if duty["unit"] else [memory.jobs[call_key(duty["call"])]]
    return duty["how"] != "urgent" and any(job.quiet for job in jobs)


def words_are_kept(_, line, before, after):
    words = "".join(line.texts) or ("" if real_place(line) else line.rest)
    if line.verb == "HELP" and words and not line.late:
        backup = after.owed("backup", line.first)
        if backup and words not in backup["say"]:
            yield Fault("G5 the officer's words are not said", backup["say"])


def sending_words_carry_the_facts(memory, board):
    for duty in board.duties:
        key = duty["kind"] in ("dispatch", "backup") and call_key(duty["call"])
        if key not in board.calls or _may_be_withheld(memory, duty):
            continue
        job, address, said = memory.jobs[key], board.calls[key]["location"], duty["say"]
        if duty["unit"] and board.call_of.get(duty["unit"]) != key:
            continue
        wanted = {"weapon": ["weapon"] * job.weapon, "gist": [job.gist], "address": [address] * (not duty["unit"])}
        wanted["hazard"] = memory.hazards(address) if address in said else ()
        for fact, phrases in wanted.items():
            if any(phrase.lower() not in said.lower() for phrase in phrases):
                yield Fault(f"G6 the {duty['kind']} words lack the {fact}", said)


def news_is_owed(memory, board):
    for name, key in board.call_of.items():
        officer = memory.officers[name]
        if not key or (facts := memory.facts(board, key)) == officer.knows:
            continue
        knows, update = officer.knows, board.owed("update", name)
        news = dict.fromkeys(facts.hazards - knows.hazards, "hazard")
        there = facts.address in officer.here and board.units[name]["status"] not in ON_THE_WAY
        only_named = officer.arrived and not places_in(knows.address)
        if places_in(facts.address) - places_in(knows.address) - officer.knew and not (there or only_named):
            news[facts.address] = "address"
        if facts.weapon > knows.weapon:
            news["weapon"] = "weapon"
        if facts.priority < knows.priority:
            news[""] = "type"
        for words, fact in news.items():
            if not update:
                yield Fault(f"G6 no update for a new {fact}", name)
            elif words.lower() not in update["say"].lower() and not memory.jobs[key].quiet:
                yield Fault(f"G6 the update lacks the {fact}", f"{name}: {update['say']}")
        if facts.bolos - knows.bolos and not (update or board.owed("bolo", name)):
            yield Fault("G6 no update for a BOLO match", name)


ON_EVERY_BOARD = (
    nobody_is_unwatched,
    help_is_real,
    second_unit_is_owed,
    call_owes_its_worst,
    backup_is_told_the_place,
    sending_words_carry_the_facts,
    news_is_owed,
)
ON_A_COMMAND = (
    cover_is_checked_as_a_stop,
    only_the_officer_ends_a_silence,
    paperwork_lowers_nothing,
    danger_raises_the_priority,
    words_are_kept,
)
