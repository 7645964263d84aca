"""Shows an order's reach, records it once that is confirmed, and says where the text may still be."""

from collections.abc import Iterable
from contextlib import nullcontext
from pathlib import Path

from msgspec import structs

from dispatch_tui.core.board import Call
from dispatch_tui.core.commands import Command, Refusal, plain_text, some_of
from dispatch_tui.core.draft import Draft, find_call
from dispatch_tui.core.names import phrase_pattern
from dispatch_tui.core.times import local
from dispatch_tui.desk.desk import Desk
from dispatch_tui.desk.expunging.finding import Findings
from dispatch_tui.desk.expunging.live_work import live_work
from dispatch_tui.desk.expunging.recorded import EXPUNGED
from dispatch_tui.desk.expunging.targets import DetailsOf, NoteOn, PersonNamed, Target, Words
from dispatch_tui.desk.reply import Reply
from dispatch_tui.journal import JournalError
from dispatch_tui.journal.chain import encode
from dispatch_tui.journal.expunging.orders import ORDER, WHAT, Order, Reach, reach_of
from dispatch_tui.journal.importing import staging
from dispatch_tui.journal.location import as_shared
from dispatch_tui.journal.side_files import standby_path

SCRUB_TRIES = 3
MOST_SHOWN = 20
MOST_STAYING = 200
STAYING = "These may be other people's. If the order covers any, use EXPUNGE text with call= or with more words."
BEYOND_REACH = "Backups kept elsewhere, exports and printouts are not changed."
ON_A_SERVER = (
    "Each machine blanks its copy when it is next connected: run ORDERS there to see its backups. "
    "The server's own log and backups are its administrator's to clear."
)


def show_or_carry_out(desk: Desk, command: Command) -> Reply:
    """Raises `Refusal` or `JournalError`."""
    if desk.held:
        raise Refusal("Some commands are not recorded yet, and may hold the text. Expunge once they are recorded.")
    if shared := as_shared(desk.journal.path):
        from dispatch_tui.journal.postgres.roles import need_owners_login

        need_owners_login(shared, "Expunging")
    target = _target(desk, command)
    found = Findings(desk.journal.connection, desk.confirmed, target)
    if not found.reach:
        raise Refusal("The record has nothing like that to expunge. FIND shows how it is spelt there.")
    if target.names(command["order"]) or phrase_pattern(_long(found.words)).search(command["order"]):
        raise Refusal(
            "order= is kept permanently, and it has words that are to be removed. Give only the court and the number."
        )
    if not command["confirm"]:
        return _shown(desk, command, found)
    if command["confirm"].lower() != found.code(command["order"]):
        raise Refusal("Nothing was expunged: that is not what was shown, or the record has changed. Look at it again.")
    return _carried_out(desk, command, found)


def _long(words: Iterable[str]) -> list[str]:
    return [each for each in words if len(each) > 3 and not each.isdecimal()]


def _target(desk: Desk, command: Command) -> Target:
    what, words, named = command["what"], command["words"], command["call"]
    if what == "call" and not named:
        words, named = "", words
    elif what == "note" and not named and words.startswith("#"):
        named, _, words = words.partition(" ")
    if bool(words.strip()) == (what == "call") or (what in ("call", "note") and not named):
        usual = {"call": "#7", "note": "#7 some words of it", "person": "last, first", "text": "the exact words"}
        raise Refusal(f"Type EXPUNGE {what} {usual[what]}; order={command['order']}")
    if not named:
        return PersonNamed(words, ()) if what == "person" else Words(words, ())
    call = find_call(desk.situation(), desk.records, named)
    calls = _merged_with(desk, call)
    if what == "note":
        return NoteOn(call, words.strip(), calls, desk.records.entries_about(call.number))
    if what != "call":
        return PersonNamed(words, calls) if what == "person" else Words(words, calls)
    if still_open := next((desk.board.calls[number] for number in calls if number in desk.board.calls), None):
        raise Refusal(f"{still_open.tag} is still open, and units may need its details. Close it first.")
    return DetailsOf(calls)


def _merged_with(desk: Desk, call: Call) -> set[str]:
    """Its number and those of its duplicates, which a merge copied from and to."""
    numbers, unread = {call.number}, [call]
    while unread:
        this = unread.pop()
        for number in {name for entry in desk.records.entries_about(this.number) for name in entry.about} - numbers:
            other = desk.records.worked_call(number)
            if other and (other.merged_into == this.number or this.merged_into == number):
                numbers.add(number)
                unread.append(other)
    return numbers


def _shown(desk: Desk, command: Command, found: Findings) -> Reply:
    code, backups = found.code(command["order"]), _backups(desk, found.reach)
    live = list(live_work(desk.board, desk.situation().now, found))
    staying = found.staying[:MOST_STAYING]
    if more := len(found.staying) - len(staying):
        staying.append(f"And {more} more, which dispatch do --json lists.")
    lines = [
        *_section("OPEN WORK THAT THIS AFFECTS", live),
        *_section("THESE WORDS WILL BE REMOVED", _once_each(found.words, whole_texts=command["what"] == "call")),
        *_section("FROM", found.lines),
        *_section("WHAT STAYS", [*staying, STAYING] if staying else []),
    ]
    lines += _where_it_stays(desk, backups)
    calls = sorted(found.target.calls)
    message = (
        f"Nothing has been removed yet. Order {command['order']} would expunge {WHAT[command['what']]} from "
        f"{_extent(found.reach)}{' of ' + some_of(calls, MOST_SHOWN) if calls else ''}. It cannot be undone."
    )
    data = {"confirm": code, "words": list(found.words), "entries": list(found.reach.entries), "calls": calls}
    data |= {"elsewhere": found.elsewhere, "staying": found.staying, "live": live, "backups": list(map(str, backups))}
    return Reply(True, message, lines=(*lines, f"To go ahead, enter it again with ; confirm={code}"), data=data)


def _section(heading: str, lines: list[str]) -> list[str]:
    return [heading, *(f"  {line}" for line in lines)] if lines else []


def _once_each(words: Iterable[str], whole_texts: bool) -> list[str]:
    """Whatever their case. Where `whole_texts` go, a part of one is not listed again."""
    once: dict[str, str] = {}
    for each in words:
        once.setdefault(" ".join(each.casefold().split()), each)
    if not whole_texts:
        return list(once.values())
    return [each for key, each in once.items() if sum(map(bool, map(phrase_pattern([key]).search, once))) <= 1]


def _extent(reach: Reach) -> str:
    entries, imported = len(reach.entries), sum(map(len, reach.imported.values()))
    parts = [f"{entries} {'entry' if entries == 1 else 'entries'}"] * bool(entries)
    return " and ".join(parts + [f"{imported} imported call{'s' * (imported > 1)}"] * bool(imported))


def _carried_out(desk: Desk, command: Command, found: Findings) -> Reply:
    what, order = command["what"], command["order"]

    def decision(draft: Draft, _: Command) -> str:
        if any(map(found.is_overtaken_by, list(desk.records.entries_after(found.last)))):
            raise Refusal("Nothing was expunged: another console has just added to it. Look at it again.")
        draft.undoable = False
        return f"Expunged {WHAT[what]} from {_extent(found.reach)}, under order {order}."

    recorded = Command(EXPUNGED, {"what": what, "order": order, "cuts": encode(found.reach)})
    # The turn to import, which also clears away whatever a killed import had staged.
    with staging(desk.journal, _refuse_during_import) if desk.journal.path else nullcontext():
        reply = desk.record(recorded, decision)
    backups = _backups(desk, found.reach, desk.confirmed.seq)
    unfinished = _scrub(desk, server_too=True)
    data = {"backups": list(map(str, backups)), "scrubbed": not unfinished}
    head = "Keep this with the court's papers: entry {}, hash {}".format(*desk.journal.head())
    lines = (*unfinished, head, *_where_it_stays(desk, backups))
    return structs.replace(reply, lines=lines, warned=bool(unfinished or backups or _at_the_standby(desk)), data=data)


def _refuse_during_import() -> None:
    raise Refusal("Nothing was expunged: an import is under way, and may hold the text. Wait for it to end.")


def list_orders(desk: Desk) -> Reply:
    """It also finishes the scrubbing, if a crash or a reader got in the way of that."""
    entries = list(desk.records.every_entry_of(ORDER))
    if not entries:
        return Reply(True, "Nothing has been expunged. EXPUNGE carries out a court order.", data={"orders": []})
    lines, listed, every = _scrub(desk, server_too=False), [], []
    for entry in entries:
        order, backups = Order.of(entry), _backups(desk, reach_of(entry), entry.seq)
        lines.append(order.told(f"{local(entry.at, desk.profile.tz):%Y-%m-%d %H:%M}"))
        listed.append(structs.asdict(order) | {"backups": list(map(str, backups))})
        every += backups
    lines += _where_it_stays(desk, sorted(set(every)))
    return Reply(True, f"Orders carried out: {len(entries)}.", lines=tuple(lines), data={"orders": listed})


def _backups(desk: Desk, reach: Reach, order: int = 0) -> list[Path]:
    from dispatch_tui.journal.backups.outdated import still_holding  # late, to keep it out of an ordinary start

    return still_holding(desk.journal.path, desk.journal.connection, reach, order) if desk.journal.path else []


def _where_it_stays(desk: Desk, backups: list[Path]) -> list[str]:
    named = [f"  {plain_text(str(file))}" for file in backups]
    advice = ["  Take a new one with dispatch backup, and then delete these."]
    held = [*named, *advice] if named else ["  None beside this database."]
    server = [f"  {ON_A_SERVER}"] * desk.journal.shared
    return ["BACKUPS THAT STILL HOLD THE TEXT", *held, f"  {BEYOND_REACH}", *server, *_at_the_standby(desk)]


def _at_the_standby(desk: Desk) -> list[str]:
    if not (desk.journal.path and (store := standby_path(desk.journal.path)).exists()):
        return []
    advice = (
        "If the main CAD has the text, so may its picture, and a take-over or a closed call would bring it back. "
        f"Have it removed from the main CAD. Then stop the standby, delete {plain_text(str(store))}, "
        "and start it again."
    )
    return ["THE STANDBY'S PICTURE IS NOT CHANGED", f"  {advice}"]


def _scrub(desk: Desk, server_too: bool) -> list[str]:
    """Returns what could not be done. The order is recorded by now, so nothing here may read as a refusal."""
    trouble, cause = [], "Another program is reading the database."
    for _ in range(SCRUB_TRIES):
        try:
            if desk.journal.scrub():
                break
        except JournalError as error:
            cause = str(error)
    else:
        trouble.append(
            f"NOT FINISHED: the file's free pages or log may still hold the text. {cause} ORDERS tries again."
        )
    if server_too and (shared := as_shared(desk.journal.path)):
        from dispatch_tui.journal.postgres.expunging import REWRITE, scrub_server

        try:
            scrub_server(shared)
        except JournalError as error:
            trouble.append(f"NOT FINISHED: the server's old rows may still hold the text. {error} Run there: {REWRITE}")
    return trouble
