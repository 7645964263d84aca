"""Which column of a line-up holds what: by its name, or with no header by its values."""

import re
from collections.abc import Callable, Mapping

from dispatch_tui.core.commands import nearest
from dispatch_tui.core.draft import is_call_sign
from dispatch_tui.exchange.tables import Table, TableError, find_columns
from dispatch_tui.policy.profile import Profile

_NAMES = {
    "unit": "call sign, callsign, unit, unit id, unit number, unit no, radio id, radio number, squad, car, designator",
    "officers": "officers, officer, officer name, officer names, officer 1, name, names, full name, crew, personnel, "
    "member, deputy, trooper, employee, employee name",
    "partner": "officer 2, partner, second officer, name 2",
    "first_name": "first name, given name, forename",
    "last_name": "last name, surname, family name",
    "ids": "ids, badge, badges, badge number, badge no, badge id, officer id, officer ids, employee id, "
    "employee number, payroll, serial, badge 1, id 1, id",
    "partner_id": "badge 2, id 2, officer 2 id, officer 2 badge, partner id, partner badge",
    "beat": "beat, squad area, zone, sector, area, district",
    "role": "role, rank, title, position, supervisor",
    "traits": "traits, trait, skills, special skills, qualifications, capabilities, attributes, specialty, languages",
    "talk_group": "talk group, talkgroup, tg, channel, radio channel",
    "hours": "hours, duty hours, shift hours, tour, shift, watch",
    "start": "start, start time, shift start, time on, from",
    "end": "end, end time, shift end, time off, to",
    "location": "location, loc, station, post",
    "pin": "pin, pin code, pin number, emergency pin, passcode",
}
FIELDS = {name: tuple(names.split(", ")) for name, names in _NAMES.items()}

SUPERVISOR = re.compile(
    r"\b(supervisor|supv|sergeant|sgt|lieutenant|lt|captain|capt|commander|cmdr|major|inspector|chief|sheriff)\b", re.I
)
OFFICER = re.compile(r"\b(officer|ofc|p\.?o|trooper|tpr|deputy|dep|corporal|cpl|detective|det|patrol\w*)\b", re.I)
_TRAITS = {"spanish", "k9", "intoximeter", "bilingual", "cit", "swat", "fto", "rifle", "bike", "motorcycle", "medic"}
_HOURS = re.compile(r"\d{1,2}:?(\d\d)?\s*([ap]\.?m?\.?)?\s*(-|–|to)\s*\d{1,2}:?(\d\d)?\s*([ap]\.?m?\.?)?", re.I)
_PERSON = re.compile(r"[^\W\d]+([ .,'’/&;-]+[^\W\d]+)*\.?")


def known_traits(profile: Profile) -> set[str]:
    return _TRAITS | {trait.lower() for timer in profile.timers.values() for trait in timer.longest_for}


def choose_columns(table: Table, profile: Profile, given: Mapping[str, str]) -> dict[str, int]:
    """`given` names a column, or its number, for a field; "none" leaves the field out. Raises `TableError`."""
    fixed = {_field(name): named_column(table, column) for name, column in given.items()}
    found = find_columns(table, FIELDS) if table.has_header else _by_values(table, profile)
    if "role" in found and _names_a_boss(table, found["role"]):
        del found["role"]
    chosen = {name: at for name, at in found.items() if name not in fixed and at not in fixed.values()}
    chosen |= {name: at for name, at in fixed.items() if at is not None}
    if "unit" not in chosen:
        raise TableError(
            f"No column holds the call signs. Name it with --map unit=COLUMN. The columns: {', '.join(table.columns)}."
        )
    return chosen


def _names_a_boss(table: Table, at: int) -> bool:
    """Under "Supervisor", a person's name says whom the officer reports to, not that the officer is one."""
    rest = (SUPERVISOR.sub("", OFFICER.sub("", cells[at])) for _, cells in table.rows)
    names = (text for text in rest if re.search(r"(?!true|false|none)\b[^\W\d]{4}", text, re.I))
    return "supervisor" in table.columns[at].lower() and any(names)


def _field(name: str) -> str:
    if name not in FIELDS:
        raise TableError(f"A line-up has no field {name}. {nearest(name, FIELDS)}")
    return name


def named_column(table: Table, name: str) -> int | None:
    names = [column.casefold() for column in table.columns]
    if name.lower() in ("", "none"):
        return None
    if name.casefold() in names:
        return names.index(name.casefold())
    if name.isdecimal() and 1 <= int(name) <= len(names):
        return int(name) - 1
    raise TableError(f"There is no column {name}. {nearest(name, table.columns)}")


def _by_values(table: Table, profile: Profile) -> dict[str, int]:
    """A column of longer numbers is never guessed at: taking PINs for badge numbers would store them in clear."""
    groups, traits = {group.upper() for group in profile.talk_groups}, known_traits(profile)
    tests: dict[str, Callable[[str], object]] = {
        "hours": lambda cell: len(cell) > 4 and _HOURS.fullmatch(cell),
        "talk_group": lambda cell: cell.upper() in groups,
        "unit": lambda cell: is_call_sign(cell) and re.search(r"\d", cell),
        "role": lambda cell: not SUPERVISOR.sub("", OFFICER.sub("", cell.lower())).replace("police", "").strip(" ."),
        "traits": lambda cell: traits & set(re.findall(r"\w+", cell.lower().replace("-", ""))),
        "officers": lambda cell: len(cell) > 2 and _PERSON.fullmatch(cell),
        "beat": lambda cell: re.fullmatch(r"[A-Za-z]{0,2}-?\d{1,2}[A-Za-z]?|[A-Za-z]{1,2}", cell),
    }
    found: dict[str, int] = {}
    for name, fits in tests.items():
        for at in range(len(table.columns)):
            cells = [row[at] for _, row in table.rows if row[at]]
            if at not in found.values() and sum(bool(fits(cell)) for cell in cells) * 2 > len(cells):
                found[name] = at
                break
    return found
