"""Which column of a line-up holds what: by its name, or with no header by its values."""

import re

from dispatch_tui.core.draft import is_call_sign
from dispatch_tui.exchange.pipeline.columns import (
    ColumnChoice,
    FieldList,
    FileColumn,
    ImportField,
    by_headings,
    by_values,
    most_cells,
)
from dispatch_tui.policy.profile import Profile

SUPERVISOR = re.compile(
    r"\b(supervisor|supv|sergeant|sgt|lieutenant|lt|captain|capt|commander|cmdr|major|inspector|chief|sheriff)\b", re.I
)
OFFICER = re.compile(r"\b(officer|ofc|p\.?o|trooper|tpr|deputy|dep|corporal|cpl|detective|det|patrol\w*)\b", re.I)
_TRAITS = {"spanish", "k9", "intoximeter", "bilingual", "cit", "swat", "fto", "rifle", "bike", "motorcycle", "medic"}
_HOURS = re.compile(r"\d{1,2}:?(\d\d)?\s*([ap]\.?m?\.?)?\s*(-|–|to)\s*\d{1,2}:?(\d\d)?\s*([ap]\.?m?\.?)?", re.I)
_BEAT = re.compile(r"[A-Za-z]{0,2}-?\d{1,2}[A-Za-z]?|[A-Za-z]{1,2}")
_PERSON = re.compile(r"[^\W\d]+([ .,'’/&;-]+[^\W\d]+)*\.?")
ABSENT = re.compile(
    r"(?:on |out )?(?:sick|ill|vac(?:ation)?|holiday|absent|off|leave|loa|pto|rdo|fmla|comp(?: time)?|injured|iod"
    r"|suspended|furlough(?:ed)?|bereavement|military|day off|not working|unavailable|out of service|oos|no show)"
    r"(?:[ -](?:duty|day|leave|sick|today))?|\w+ leave|called (?:in|out)(?: sick)?",
    re.I,
)
PRESENT = re.compile(
    r"on|on[ -]?duty|duty|working|work|present|active|available|av|avail|in service|in|ot|overtime|regular|patrol"
    r"|scheduled|assigned|10-?8|10-?41|y|yes|x|true|1",
    re.I,
)


def known_traits(profile: Profile) -> set[str]:
    return _TRAITS | {trait.lower() for timer in profile.timers.values() for trait in timer.longest_for}


def _names_no_boss(column: FileColumn, choice: ColumnChoice) -> bool:
    """Under "Supervisor", a person's name says whom the officer reports to, not that the officer is one."""
    rest = (SUPERVISOR.sub("", OFFICER.sub("", cell)) for cell in choice.cells(column))
    names = (text for text in rest if re.search(r"(?!true|false|none)\b[^\W\d]{4}", text, re.I))
    return not ("supervisor" in column.name.lower() and any(names))


def _is_rank(cell: str) -> bool:
    return not SUPERVISOR.sub("", OFFICER.sub("", cell.lower())).replace("police", "").strip(" .")


def _holds_traits(column: FileColumn, choice: ColumnChoice) -> bool:
    traits = known_traits(choice.context)
    return choice.most(column, lambda cell: traits & set(re.findall(r"\w+", cell.lower().replace("-", ""))))


def _holds_talk_groups(column: FileColumn, choice: ColumnChoice) -> bool:
    groups = {group.upper() for group in choice.context.talk_groups}
    return choice.most(column, lambda cell: cell.upper() in groups)


# A column of longer numbers is never guessed at: taking PINs for badge numbers would store them in clear.
_FIELDS = (
    ImportField(
        "unit",
        "call sign, callsign, unit, unit id, unit number, unit no, radio id, radio number, squad, car, designator",
        guess=most_cells(lambda cell: is_call_sign(cell) and re.search(r"\d", cell)),
        required="call signs",
    ),
    ImportField(
        "officers",
        "officers, officer, officer name, officer names, officer 1, name, names, full name, crew, personnel, "
        "member, deputy, trooper, employee, employee name",
        guess=most_cells(lambda cell: len(cell) > 2 and _PERSON.fullmatch(cell)),
    ),
    ImportField("partner", "officer 2, partner, second officer, name 2"),
    ImportField("first_name", "first name, given name, forename"),
    ImportField("last_name", "last name, surname, family name"),
    ImportField(
        "ids",
        "ids, badge, badges, badge number, badge no, badge id, officer id, officer ids, employee id, employee "
        "number, payroll, serial, badge 1, id 1, id",
    ),
    ImportField("partner_id", "badge 2, id 2, officer 2 id, officer 2 badge, partner id, partner badge"),
    ImportField("beat", "beat, squad area, zone, sector, area, district", guess=most_cells(_BEAT.fullmatch)),
    ImportField("role", "role, rank, title, position, supervisor", confirm=_names_no_boss, guess=most_cells(_is_rank)),
    ImportField(
        "traits",
        "traits, trait, skills, special skills, qualifications, capabilities, attributes, specialty, languages",
        guess=_holds_traits,
    ),
    ImportField("talk_group", "talk group, talkgroup, tg, channel, radio channel", guess=_holds_talk_groups),
    ImportField(
        "hours",
        "hours, duty hours, shift hours, tour, shift, watch",
        guess=most_cells(lambda cell: len(cell) > 4 and _HOURS.fullmatch(cell)),
    ),
    ImportField("start", "start, start time, shift start, time on, from"),
    ImportField("end", "end, end time, shift end, time off, to"),
    ImportField("location", "location, loc, station, post"),
    ImportField("gps", "gps, gps id, gps device, avl, avl id, taip id, device, device id, router, router id, modem id"),
    ImportField("pin", "pin, pin code, pin number, emergency pin, passcode", secret=True),
    ImportField(
        "status",
        "status, duty status, officer status, unit status, attendance, availability, on duty, present, working",
        guess=lambda column, choice: any(map(ABSENT.fullmatch, choice.cells(column))),
        always_guess=True,
    ),
)

LINE_UP_FIELDS = FieldList(
    "A line-up",
    _FIELDS,
    before_map=(by_headings, by_values("hours", "talk_group", "unit", "role", "traits", "officers", "beat", "status")),
    after_map=(),
)
