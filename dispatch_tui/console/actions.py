"""The actions that keys are bound to.

A key that changes the board first shows what it will enter; only the emergency key acts at once.
"""

from dispatch_tui.console.forms.special import emergency_form, form_for
from dispatch_tui.console.offers import unit_to_send
from dispatch_tui.console.panels.answer import WhyPanel
from dispatch_tui.console.panels.calls.recommend import RecommendPanel
from dispatch_tui.console.panels.calls.roll_call import RollPanel
from dispatch_tui.console.panels.help import HelpPanel
from dispatch_tui.console.registry import action, after_entry
from dispatch_tui.console.selection import Selection, Subject
from dispatch_tui.console.station import Station
from dispatch_tui.console.view import View
from dispatch_tui.core.board import Unit
from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.duties import Duty, Rank
from dispatch_tui.core.duties.duty import FREE_UNIT
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.registry import traits_of
from dispatch_tui.desk import Reply


def _of(duty: Duty | None) -> Subject | None:
    return Subject(duty.unit or "", duty.call or "") if duty else None


@action("help", "Help", "Every key and command", "?")
def show_help(station: Station) -> None:
    if isinstance(station.panel, HelpPanel):
        station.close_panel()
    else:
        station.show(HelpPanel(station))


@action("new_call", "Call", "A new call for service", "NEW")
def new_call(station: Station) -> None:
    station.open(form_for(station, "NEW"))


@action("send", "Send", "Send a unit: as backup if that is due, or else to the top call", "DP, BK")
def send(station: Station) -> None:
    if isinstance(station.panel, RecommendPanel) and not (station.form or station.line.text):
        station.panel.enter()
        return
    view, picked = station.view, station.subject()
    queue = [call for call in view.own_calls if call.state == "holding"]
    if picked and picked.unit and not picked.call and view.board.units.get(picked.unit) in view.available:
        first = next((call.tag for call in queue), "")
        station.open(form_for(station, "DP", start="call", units=picked.unit, call=first))
        return
    duty = station.selection.duty(view) if picked else view.first("backup", "dispatch", "supervisor-response")
    if not (picked or (duty and duty.how == "urgent")) and (alone := _unhelped_emergency(view)):
        picked, duty = Subject(alone.id), None
    waiting = [*(Subject(call=call.number) for call in queue[:1]), *(Subject(unit.id) for unit in view.emergencies)]
    subject = picked or _of(duty) or next(iter(waiting), Subject())
    units = unit_to_send(station, duty, subject) if subject.unit or subject.call else ""
    station.open(form_for(station, "BK" if subject.unit else "DP", subject, start="units", units=units))


def _unhelped_emergency(view: View) -> Unit | None:
    """One that is not yet confirmed owes no backup, but under its banner that is what the key is pressed for."""
    for unit in view.emergencies:
        call = view.call_of(unit)
        if unit.emergency and "backup" not in unit.emergency.raised and not (call and call.units[1:]):
            return unit
    return None


def _being_called(station: Station, *kinds: str) -> Subject | None:
    picked = station.subject(calling=True)
    # If the row that was picked has gone, the key must not land on some other unit.
    return picked if picked or station.selection.pane else _of(station.view.first(*kinds))


@action("answered", "OK", "The unit answered its check", "OK")
def answered(station: Station) -> None:
    station.open(form_for(station, "OK", _being_called(station, "check", "roll-answer")))


@action("no_answer", "NA", "The unit did not answer", "NA")
def no_answer(station: Station) -> None:
    station.open(form_for(station, "NA", _being_called(station, "check", "roll-answer", "clear-to-copy", "advise")))


def _open_stop(station: Station, verb: str) -> None:
    line = station.line.text
    form = form_for(station, verb, station.subject())
    form.boxes[0].offered &= line == station.line.text  # a call sign that was typed is no guess of ours
    station.open(form)


@action("traffic_stop", "{TS}", "Traffic stop, in radio order", "TS")
def traffic_stop(station: Station) -> None:
    _open_stop(station, "TS")


@action("suspicious_stop", "{SS}", "Suspicious stop, in radio order", "SS")
def suspicious_stop(station: Station) -> None:
    _open_stop(station, "SS")


@action("clear", "Clear", "Clear a unit with a disposition, or add one that is missing", "CLR, DISP")
def clear(station: Station) -> None:
    subject = station.subject()
    if subject and subject.call and not subject.unit:
        call = station.view.board.calls.get(subject.call)
        verb = "CLOSE" if call and call.state == "holding" else "DISP"
        station.open(form_for(station, verb, subject, start="codes"))
    else:
        station.open(form_for(station, "CLR", subject, start="codes" if subject else "units"))


@action("roll_call", "Roll", "Start a roll call, show its checklist, or end it once all have answered", "ROLL")
def roll_call(station: Station) -> None:
    view = station.view
    if view.board.room.roll and view.roll_waiting():
        station.show(RollPanel(station))
    elif not station.repeated:
        station.enter("ROLL END" if view.board.room.roll else "ROLL")


@action("menu", "More", "Find any command's form", "FORM")
def menu(station: Station) -> None:
    station.open(form_for(station, "FORM"))


@action("acknowledge", "Ack", "Acknowledge an emergency; with none waiting, raise one", "ACK, EMER")
def acknowledge(station: Station) -> None:
    if not station.view.unacknowledged:
        station.tick()  # one may have arrived since the screen was drawn
    if waiting := station.view.unacknowledged:
        station.enter(f"ACK {waiting[0].id}")
    elif not station.repeated:
        subject = station.subject()
        station.open(emergency_form(station).offer({"unit": subject.unit if subject else ""}))


@after_entry(order=20)
def turn_to_emergency(station: Station, entry: Entry) -> None:
    """The next keys are meant for the emergency, not for a unit that was picked before it."""
    if traits_of(entry.verb).emergency in ("acknowledges", "confirms"):
        station.pick(Selection())
        if station.panel and station.panel.being_called():
            station.close_panel()


def _top_duty(station: Station) -> Duty:
    duty = station.selection.duty(station.view) or next(iter(station.view.duties), None)
    if duty is None:
        raise Refusal("Nothing is due right now.")
    return duty


@action("next_duty", "Next", "Type the command for the top duty, ready for Enter", "NEXT")
def next_duty(station: Station) -> None:
    if not station.view.duties:
        station.say(Reply(True, "Nothing is due right now."))
        return
    duty = _top_duty(station)
    before, blank, after = duty.command.partition(FREE_UNIT)
    unit = unit_to_send(station, duty, Subject(duty.unit or "", duty.call or "")) if blank else ""
    nobody_free = station.view.nobody_free(but=duty.unit or "")
    if blank and nobody_free and duty.rank <= Rank.URGENT_BACKUP:
        before, blank, after = f"DONE mutual-aid {duty.target}", "", ""
    station.suggest(before + unit + after, len(before) if blank and not unit else None)
    station.say(Reply(True, f"{duty.text}. {', '.join(duty.phones)}".strip(), station.view.words_of(duty)))


@action("park", "", "Park what you are typing; press again to get it back", "PARK")
def park(station: Station) -> None:
    if station.form and station.form.returned and station.form.returned.by_itself and not station.form.returned.typed:
        station.form.returned = None  # pressed to pick up what has already come back
    elif station.park():
        station.say(Reply(True, f"Draft parked. {station.key_for('park')} picks it up."))
    else:
        station.say(Reply(True, "" if station.pick_up() else "No draft is parked."))


@action("why", "", "Explain why the top duty is due", "WHY")
def why(station: Station) -> None:
    station.show(WhyPanel(station, _top_duty(station)))


@action("undo", "", "Take back your last change", "UNDO")
def undo(station: Station) -> None:
    last = station.desk.records.last_change(station.desk.seat.operator)
    if last is None:
        raise Refusal("You have nothing to undo.")
    station.suggest("UNDO")
    station.say(Reply(True, f"Press Enter to undo: {last.text}", warned=True))


@action("quit", "", "Leave the console", "QUIT")
def leave(station: Station) -> None:
    station.suggest("QUIT")
    out = sum(1 for unit in station.view.units if unit.call or unit.emergency)
    stakes = f"{out} out on calls, and no alarm sounds while it is closed. " if out else ""
    if calls := station.parked_calls:
        stakes += f"Parked and not yet entered: {', '.join(map(str, calls))}. "
    station.say(Reply(True, f"{stakes}Enter closes the console; Esc stays.", warned=True))
