"""The details of each entry, held against what was really said. A slip that was put right is forgiven."""

from collections.abc import Iterator
from math import inf

from msgspec import Struct, structs

from dispatch_tui.core.board import Call
from dispatch_tui.core.commands import listed
from dispatch_tui.core.entries import Entry
from dispatch_tui.core.registry import traits_of
from dispatch_tui.core.times import clock
from dispatch_tui.policy.profile import Profile
from dispatch_tui.training.categories import Category
from dispatch_tui.training.likeness import can_be_found, same_place, same_plate, with_remarks
from dispatch_tui.training.practice import Practice
from dispatch_tui.training.record import carries, names_a_weapon, telling_words
from dispatch_tui.training.scoring.judged_entries import (
    ENTER_WITHIN_S,
    WEAPON_KEPT_BACK,
    hit_flags,
    hit_understated,
    hits_entered,
    is_urgent,
    source_of,
    tells_of_a_weapon,
    weapon_passed_on,
)
from dispatch_tui.training.scoring.logbook import Logbook, free_text
from dispatch_tui.training.scoring.marks import Mark
from dispatch_tui.training.traffic import Traffic

DETAILS = {"unit": 1, "location": 2, "plate": 2, "type": 1, "priority": 1, "phone": 1, "code": 1, "return": 2}
DETAILS |= {"weapon": 3, "story": 1, "name": 1}
_PLATES_TO_A_SLIP = 5
_OF_THE_STORY = ("story", "name")
# Types whose name tells an officer of the weapon, though its timers and priority still want weapon=yes.
_ARMED_BY_NAME = ("shoot", "shot", "stab", "gun", "knife", "armed")


class Detail(Struct, frozen=True):
    """One thing in a transmission that had to be got right."""

    traffic: Traffic
    name: str
    said: str
    typed: str
    right: bool
    fails: str = ""  # why getting it wrong fails the shift
    too_late: str = ""  # when it was put right, if that was too late to be of use


class Comparison:
    """Compares the trainee's journal with the true one."""

    def __init__(self, practice: Practice, desk: Logbook, truth: Logbook) -> None:
        self._profile, self._links, self._desk, self._truth = practice.profile, practice.links, desk, truth

    def own_calls(self, true_number: str) -> list[str]:
        """A call may have been entered twice, or cancelled and entered afresh."""
        calls = self._desk.calls
        linked = (own for own, true in self._links.items() if true == true_number and own in calls)
        return [own for own in linked if calls[own][-1].state != "struck"]

    def written_on(self, true_number: str) -> list[str]:
        return [text for own in self.own_calls(true_number) for text in self._desk.written_on(own)]

    def details(self, traffic: Traffic) -> Iterator[Detail]:
        entry = self._desk.standing(traffic.entered)
        if entry is None:
            return
        said, typed = traffic.values, entry.values
        units = listed(typed.get("unit") or typed.get("units", ""))
        if traffic.unit and units and ("unit" in said or "units" in said):
            yield Detail(traffic, "unit", traffic.unit, ",".join(units), traffic.unit in units)
        if traits_of(traffic.verb).opens_call and entry.seq in self._desk.opened and traffic.call in self._truth.calls:
            yield from self._of_a_call(traffic, self._desk.opened[entry.seq])
            return
        yield from self._place_of_a_unit(traffic, entry, units)
        if tells_of_a_weapon(said):
            yield Detail(traffic, "weapon", "reported", "", weapon_passed_on(traffic, self._desk), WEAPON_KEPT_BACK)
        if said.get("codes") and typed.get("codes"):
            right = set(listed(said["codes"])) == set(listed(typed["codes"]))
            yield Detail(traffic, "code", said["codes"], typed["codes"], right)
        if traffic.verb == entry.verb == "HIT":
            yield self._of_a_hit(traffic, entry)
        if traffic.verb == "BOLO" and said.get("plate"):
            plate, words = said["plate"], typed.get("plate") or typed.get("text", "")
            right = any(same_plate(plate.split()[-1], word) for word in words.split()) or same_plate(plate, words)
            yield Detail(traffic, "plate", plate, typed.get("plate", ""), right)

    def _of_a_hit(self, traffic: Traffic, entry: Entry) -> Detail:
        profile = self._profile
        said, typed = (hit_flags(each, profile) for each in (traffic.values, entry.values))
        fails = hit_understated(traffic, profile, self._desk)
        right = not fails and set(said) in map(set, [typed, *hits_entered(traffic, profile, self._desk)])
        words = _in_words(typed, profile)
        words += "" if traffic.unit in listed(entry.values["unit"]) else f" for {entry.values['unit']}"
        return Detail(traffic, "return", _in_words(said, profile), words, right, fails)

    def _place_of_a_unit(self, traffic: Traffic, entry: Entry, units: list[str]) -> Iterator[Detail]:
        place, typed = (each.get("location") or each.get("destination", "") for each in (traffic.values, entry.values))
        traits = traits_of(traffic.verb)
        # An officer who answers a check from where the board has them gives nothing new to type.
        if not place or not (typed or traits.may_declare_emergency):
            return
        until = entry.recorded + ENTER_WITHIN_S
        shown = [typed, *(each for name in units for each in self._desk.places_of(name, entry.recorded, until))]
        remarks = free_text(entry.values)
        right = any(same_place(place, form) for each in shown for form in with_remarks(each, remarks))
        at_work = "location" in traffic.values and (traffic.call or traits.may_declare_emergency)
        lost = at_work and not any(can_be_found(place, each, remarks) for each in shown)
        yield Detail(traffic, "location", place, typed, right, _left_wrong(traffic.unit) if lost else "")

    def _of_a_call(self, traffic: Traffic, opened: str) -> Iterator[Detail]:
        true, desk = self._truth.calls[traffic.call][0], self._desk
        numbers = list(dict.fromkeys([opened, *self.own_calls(traffic.call)]))
        entered, first = desk.versions(opened)[0]
        left = [desk.calls[number][-1] for number in numbers]
        written = [text for number in numbers for text in desk.written_on(number)]
        # What is put right only once the call is over has helped nobody.
        until = max(self._truth.calls[traffic.call][-1].closed or inf, entered + ENTER_WITHIN_S)
        worked = desk.as_it_stood(numbers, until)
        yield self._place_of_a_call(
            traffic, worked, [text for each in numbers for text in desk.written_on(each, until)]
        )
        if true.plate:
            forms = (form for call in (first, *worked) for form in (_plate(call), call.plate))
            right = any(same_plate(_plate(true), form) for form in forms)
            yield Detail(traffic, "plate", _plate(true), _plate(worked[0]) or worked[0].description, right)
        right = any(call.type == true.type for call in (first, *left))
        yield Detail(traffic, "type", true.type, left[0].type, right)
        if traffic.verb == "NEW":
            yield from self._priority(traffic, first, worked)
        if true.dropped and true.phone and not traffic.heard.live:
            right = any(same_plate(true.phone, call.phone) for call in left)
            yield Detail(traffic, "phone", true.phone, left[0].phone, right)
        if tells_of_a_weapon(traffic.values):
            yield self._weapon(traffic, numbers, entered)
        if traffic.verb == "NEW":
            yield from self._story(traffic, left, written)

    def _priority(self, traffic: Traffic, first: Call, worked: list[Call]) -> Iterator[Detail]:
        profile, versions = self._profile, self._truth.calls[traffic.call]
        true, scale = versions[0], list(profile.priorities)
        priorities = (true.priority, versions[-1].priority)
        right = any(call.priority in priorities for call in (first, *worked))

        def under(priority: str) -> bool:
            return priority in scale and all(call.priority not in scale[: scale.index(priority) + 1] for call in worked)

        # A wrong type brings its own priority with it. That is one slip, not two, unless it lowers an urgent call.
        lowered = is_urgent(profile, true) and under(true.priority) and not right
        if lowered or any(call.type == true.type for call in (first, *worked)):
            # A weapon that is given only in words leaves the type's own priority, and that alone fails nobody.
            routine = is_urgent(profile, true) and not any(is_urgent(profile, call) for call in worked)
            fails = routine and under(profile.call_type(true.type).priority)
            why = "an urgent call was entered as a routine one" if fails else ""
            yield Detail(traffic, "priority", priorities[-1], worked[0].priority, right, why)

    def _place_of_a_call(self, traffic: Traffic, left: list[Call], written: list[str]) -> Detail:
        versions = self._truth.calls[traffic.call]
        true = list(dict.fromkeys(filter(None, (*(call.location for call in versions), traffic.also_at)))) or [""]
        forms = [form for call in left for form in with_remarks(call.location, written)]
        right = any(same_place(place, form) for place in true for form in forms)
        fails = ""
        if not any(can_be_found(place, call.location, written) for place in true for call in left):
            if traits_of(traffic.verb).effect == "opens stop":
                fails = _left_wrong(traffic.unit)
            elif is_urgent(self._profile, versions[-1]):
                fails = "an urgent call's location was left wrong"
        return Detail(traffic, "location", true[0], left[0].location, right, fails)

    def _weapon(self, traffic: Traffic, numbers: list[str], entered: int) -> Detail:
        """Officers need to know before they arrive. If it is news after that, they need it at once."""
        desk, versions = self._desk, self._truth.versions(traffic.call)
        told = next((at for at, call in versions if call.weapon), entered)
        arrived = next((at for at, call in versions if call.arrived is not None), inf)
        until = max(arrived, max(told, entered) + ENTER_WITHIN_S)

        def on_record(at: float) -> bool:
            written = [text for number in numbers for text in desk.written_on(number, at)]
            return any(call.weapon for call in desk.as_it_stood(numbers, at)) or names_a_weapon(written)

        names = " ".join(self._profile.call_type(call.type).name.lower() for call in desk.as_it_stood(numbers, until))
        fails = "" if any(word.startswith(_ARMED_BY_NAME) for word in names.split()) else WEAPON_KEPT_BACK
        right = on_record(until)
        late = "only after the officers had arrived" if not right and on_record(inf) else ""
        return Detail(traffic, "weapon", "reported", late, right, fails, late)

    def _story(self, traffic: Traffic, left: list[Call], written: list[str]) -> Iterator[Detail]:
        said = traffic.values
        if len(telling_words(story := said.get("text", ""))) > 1:
            yield Detail(traffic, "story", story.rstrip("."), " ".join(written), carries(story, written))
        if name := said.get("caller"):
            right = carries(name, [*(call.caller for call in left), *written])
            yield Detail(traffic, "name", name, left[0].caller, right)


def with_plates_weighed(details: list[Detail]) -> list[Detail]:
    """One wrong plate is a slip. As a habit, it leaves officers at cars that nobody has checked."""
    plates = [each for each in details if each.name == "plate"]
    wrong = sum(not each.right for each in plates)
    if wrong < 2 or wrong * _PLATES_TO_A_SLIP <= len(plates):
        return details
    fails = f"{wrong} plates of {len(plates)} were left wrong"
    return [structs.replace(each, fails=fails) if each.name == "plate" else each for each in details]


def _left_wrong(unit: str) -> str:
    return f"{unit or 'an officer'}'s location was left wrong"


def _in_words(flags: list[str], profile: Profile) -> str:
    known = profile.hit_flags
    return " and ".join(f"{flag} ({known[flag].plain})" if flag in known else flag for flag in flags)


def _plate(call: Call) -> str:
    return f"{call.plate_state} {call.plate}".strip()


def detail_mark(detail: Detail, profile: Profile) -> Mark:
    at, weight = detail.traffic.heard.at, DETAILS[detail.name]
    category: Category = "story" if detail.name in _OF_THE_STORY else "accuracy"
    if detail.traffic.heard.live and detail.name in ("type", "priority"):  # the trainee's judgement, and not typing
        category = "phones"
    if detail.right:
        return Mark(at, category, weight)
    typed = f"was entered as {detail.typed}" if detail.typed else "was left out"
    fault = f"was entered {detail.too_late}" if detail.too_late else f"{typed}; it was {detail.said}"
    finding = f"At {clock(at, profile.tz)} the {detail.name} in {source_of(detail.traffic)} {fault}."
    # A story in the trainee's own words may share none with the caller's.
    credit = 0.5 if detail.name == "story" and detail.typed else 0
    return Mark(at, category, weight, credit, finding, detail.fails)
