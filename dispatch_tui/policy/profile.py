"""The shape of a profile. The TOML keys are these fields; docs/profiles.md explains each."""

from functools import cached_property
from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from msgspec import Meta, Struct

# Written in TOML as "5 min" and "06:00"; held as seconds.
Seconds = Annotated[int, Meta(ge=0, description="duration")]
TimeOfDay = Annotated[int, Meta(ge=0, le=86400, description="time of day")]

Urgency = Literal["urgent", "silent", "routine"]
URGENCIES: tuple[Urgency, ...] = ("urgent", "silent", "routine")


# Phrases that [say] may change. They are not in standard.toml because a stored profile may be older than they are.
BUILT_IN_PHRASES = {
    "weapon": "Caution, a weapon is involved",
    "hazard": "Caution at {location}: {details}",
    "update": "{unit}, update on your call: {details}",
    "new_address": "The address is now {location}",
    "first_address": "May be at {location}, the address first given",
    "starting_mileage": "{unit}, starting mileage {details}, at {time}",
    "ending_mileage": "{unit}, ending mileage {details}, at {time}",
    "new_type": "It is now {type}",
    "check_phone": "{center} by phone to {unit}: we cannot raise you on the radio. Are you all right?",
    "mutual_aid_call": "{agency} requests a unit for {type}, {location}",
}

_NO_AGENCY = "Standard procedure"  # the default profile has this title where an agency has its name


class Part(Struct, frozen=True, kw_only=True, omit_defaults=True):
    pass


class Rule(Part, frozen=True, kw_only=True):
    """A table of a profile that a duty can cite."""

    rule: str = ""  # the section of the written policy
    reading: bool = False  # the policy is silent or unclear, and this is the author's reading
    stated_by: str = ""  # filled in by the loader

    @property
    def cite(self) -> str:
        return f"{self.stated_by} {self.rule}".strip()


class Attempt(Part, frozen=True, kw_only=True):
    how: Literal["radio", "simulcast", "alert-tone", "phone"] = "radio"
    owes: tuple[Literal["backup", "supervisor"], ...] = ()  # when this attempt is missed


class Ladder(Rule, frozen=True, kw_only=True):
    attempts: tuple[Attempt, ...]
    spacing: Seconds = 300
    back_to_back: bool = False  # due `gap` after the one before is missed, whatever `spacing` says
    gap: Seconds = 0
    repeat: Seconds = 300


class Timer(Rule, frozen=True, kw_only=True):
    after: Seconds
    ladder: str
    first: Seconds | None = None
    after_code4: Seconds | None = None
    grace: Seconds = 60
    voice_only: bool = False
    longest: Seconds | None = None  # the most TIMER or OFFAIR may ask for; `after` if not given
    longest_for: dict[str, Seconds] = {}  # by trait
    between: tuple[TimeOfDay, TimeOfDay] | None = None  # for the night timer


class Priority(Rule, frozen=True, kw_only=True):
    name: str = ""
    target: Seconds | None = None
    when_available: bool = False  # due as soon as a unit is free
    urgent: bool = False
    record_only: bool = False
    timer: str = ""  # on scene of a call of this priority
    takes: tuple[str, ...] = ()  # priorities of the parent's scale that become this one


class CallType(Part, frozen=True, kw_only=True):
    name: str
    priority: str
    timer: str = "on_scene"
    tags: tuple[str, ...] = ()
    ask: tuple[str, ...] = ()
    stop: bool = False
    case: bool = False
    quiet: bool = False  # never broadcast


class CallRule(Rule, frozen=True, kw_only=True):
    """A duty that a call owes. With no types, tags or priorities named, every call does."""

    owes: Literal[
        "dispatch", "supervisor", "backup", "mutual-aid", "broadcast", "supervisor-response", "command", "notify"
    ]  # fmt: skip
    text: str
    say: str = ""
    when: Literal[
        "received", "holding", "overdue", "short-handed", "crowded", "officer-help", "no-unit-free", "not-arrived"
    ] = "received"  # fmt: skip
    after: Seconds = 0
    units: int = 2  # how many are needed (short-handed), or make a crowd (crowded)
    types: tuple[str, ...] = ()
    tags: tuple[str, ...] = ()
    priorities: tuple[str, ...] = ()
    unless_advised: bool = False
    only_dropped: bool = False  # only a call whose caller was cut off
    once: bool = False  # with "no-unit-free": for the first such call alone, until a unit is free again
    mutual_aid: bool = False  # with "short-handed": another agency is asked too, while no unit is free
    whom: tuple[str, ...] = ()


class EmergencyRule(Rule, frozen=True, kw_only=True):
    grace: Seconds = 60


class FalseAlarmRule(Rule, frozen=True, kw_only=True):
    pin: bool = False


class HoldRule(Rule, frozen=True, kw_only=True):
    grace: Seconds = 300  # for checks that come due while the channel is held


class InquiryRule(Rule, frozen=True, kw_only=True):
    plates: bool = True
    always: tuple[str, ...] = ()  # stop types that owe one even without a plate


class HitFlag(Rule, frozen=True, kw_only=True):
    say: str
    plain: str
    backup: Urgency | None = None
    backup_on: dict[str, Urgency] = {}  # by call type


class HitRule(Rule, frozen=True, kw_only=True):
    grace: Seconds = 60


class CoverReason(Rule, frozen=True, kw_only=True):
    name: str
    backup: Urgency = "routine"
    only_alone: bool = False
    emergency: bool = False
    supervisor_response: bool = False


class ClearingRule(Rule, frozen=True, kw_only=True):
    may_wait: bool = True


class CallbackRule(Rule, frozen=True, kw_only=True):
    attempts: int = 3
    within: Seconds = 300
    types: tuple[str, ...] = ()


class WeaponRule(Part, frozen=True, kw_only=True):
    """What a weapon makes of any call."""

    priority: str = ""  # raised to this, unless p= in the same command says otherwise
    timer: str = "high_risk"
    tags: tuple[str, ...] = ("two-units",)


class OwnWords(Part, frozen=True, kw_only=True):
    """What an agency adds to the words in data/vocabulary.toml."""

    phrases: dict[str, str] = {}  # a radio phrase: its command, or "" to turn a bundled one off
    types: dict[str, str] = {}  # what people call a type: its code
    places: tuple[str, ...] = ()
    streets: tuple[str, ...] = ()


class TimedRule(Rule, frozen=True, kw_only=True):
    after: Seconds


class Profile(Part, frozen=True, kw_only=True, dict=True):
    name: str
    lineage: tuple[str, ...] = ()  # the profiles it extends, nearest first; filled in by the loader
    origin: str = ""  # the bundled name or file it was read from; filled in by the loader
    bundled_digest: str = ""  # of the bundled profile that it is or extends, as that stood; filled in by the loader
    agency: str
    center: str
    source: str = ""
    zone: str = ""  # empty: the machine's
    beats: tuple[str, ...] = ()
    talk_groups: tuple[str, ...] = ()
    plate_states: tuple[str, ...]
    home_state: str = ""  # of a plate that is typed with none
    plate_types: tuple[str, ...] = ()
    ask: tuple[str, ...] = ()
    weapon_priority: str = ""  # a weapon raises a call to this, whatever p= says
    ask_for_account: bool = False  # at the live console's guided start, while there is none
    idle_lock: Seconds = 0  # without a key, before a console with accounts locks; 0 is never

    timers: dict[str, Timer]
    ladders: dict[str, Ladder]
    priorities: dict[str, Priority]  # most urgent first
    types: dict[str, CallType]
    dispositions: dict[str, str]
    calls: dict[str, CallRule] = {}
    hit_flags: dict[str, HitFlag]
    cover: dict[str, CoverReason]
    tow_checklist: dict[str, str] = {}

    emergency: EmergencyRule
    help: Rule
    false_alarm: FalseAlarmRule
    hold: HoldRule
    mutual_aid: Rule
    inquiry: InquiryRule
    hit: HitRule
    click: Rule
    roll_call: Rule
    clearing: ClearingRule
    callback: CallbackRule
    bolo: TimedRule
    reminder: TimedRule
    tow_review: TimedRule
    failed_equipment: Rule
    supervisor_request: Rule
    incident_command: Rule
    # A profile stored by the first release has none of these, so the defaults are the standard's values.
    weapon: WeaponRule = WeaponRule()
    update: Rule = Rule(rule="G6", stated_by="standard")
    cover_request: Rule = Rule(rule="B3", stated_by="standard")

    say: dict[str, str]
    plain: dict[str, str] = {}  # radio code: its plain words
    aliases: dict[str, str] = {}
    vocabulary: OwnWords = OwnWords()
    keys: dict[str, tuple[str, ...]] = {}

    @property
    def spoken_name(self) -> str:
        """What the agency is called on the phone and on the air."""
        return "Police Dispatch" if self.agency == _NO_AGENCY else self.agency

    @cached_property
    def tz(self) -> ZoneInfo | None:
        return ZoneInfo(self.zone) if self.zone else None

    @cached_property
    def _ranks(self) -> dict[str, int]:
        return {name: rank for rank, name in enumerate(self.priorities)}

    @cached_property
    def _matched(self) -> dict[tuple[tuple[str, ...], str, bool], dict[str, CallRule]]:
        return {}

    def rank(self, priority: str) -> int:
        """0 is the most urgent. A priority from another scale sorts last."""
        return self._ranks.get(priority, len(self._ranks))

    def call_type(self, code: str) -> CallType:
        """A type from another system or an earlier profile is an ordinary call."""
        return self.types.get(code) or CallType(name=code, priority="")

    def timer(self, name: str) -> Timer:
        """A running timer whose table was since removed goes on as an on-scene one."""
        return self.timers.get(name) or self.timers["on_scene"]

    @cached_property
    def scene_timers(self) -> set[str]:
        """The timers that a call can run on scene."""
        named = [*(kind.timer for kind in self.types.values()), *(each.timer for each in self.priorities.values())]
        return {"on_scene", self.weapon.timer, *filter(None, named)}

    def phrase(self, name: str) -> str:
        return self.say[name] if name in self.say else BUILT_IN_PHRASES[name]

    def rules_for(self, codes: tuple[str, ...], priority: str, weapon: bool = False) -> dict[str, CallRule]:
        """The rules of a call that has been given these types. The agency's own come before those it inherits."""
        key = codes, priority, weapon
        if key not in self._matched:
            tags = {tag for code in codes for tag in self.call_type(code).tags}
            tags.update(self.weapon.tags if weapon else ())
            worst = min(map(self.call_type, reversed(codes)), key=lambda kind: self.rank(kind.priority))
            self._matched[key] = {
                name: rule
                for name, rule in sorted(self.calls.items(), key=lambda item: item[1].stated_by != self.name)
                if not (rule.types or rule.tags or rule.priorities)
                or set(codes).intersection(rule.types)
                or priority in rule.priorities
                or tags.intersection(rule.tags)
                if not (rule.owes == "broadcast" and worst.quiet)
            }
        return self._matched[key]
