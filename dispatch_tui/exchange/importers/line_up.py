"""A shift's line-up (M9): reading the file, and putting its units in the journal."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from msgspec import Struct, structs

from dispatch_tui.core.assignments import locate, set_status
from dispatch_tui.core.board import Unit
from dispatch_tui.core.call_signs import known_as
from dispatch_tui.core.cars import device_id
from dispatch_tui.core.commands import Field, command, mask_pins, plain_text
from dispatch_tui.core.draft import MAX_CALL_SIGN, Draft, is_call_sign
from dispatch_tui.core.registry import recorded_verb
from dispatch_tui.core.safety.timers import contact
from dispatch_tui.core.traits import DESK_WORK
from dispatch_tui.desk import Desk, Reply
from dispatch_tui.exchange.importers.line_up_columns import (
    ABSENT,
    LINE_UP_FIELDS,
    OFFICER,
    PRESENT,
    SUPERVISOR,
    known_traits,
)
from dispatch_tui.exchange.pipeline.columns import (
    BY_VALUES,
    FieldList,
    choose_columns,
)
from dispatch_tui.exchange.pipeline.corrections import Corrections
from dispatch_tui.exchange.pipeline.doubts import Doubt, some_values
from dispatch_tui.exchange.pipeline.importer import FileReading, Importer, ImportJob, ImportOption
from dispatch_tui.exchange.pipeline.recording import record_counted
from dispatch_tui.exchange.tables import Table, TableError
from dispatch_tui.policy.profile import Profile

LINE_UP = recorded_verb(
    "LINEUP",
    "Units",
    "Load a line-up",
    Field("file", required=False),
    traits=DESK_WORK.but(contact="sometimes", effect="edits line-up"),
)
MAX_UNITS = 2000  # they go into one entry, which every console must read

_YES, _NO = {"y", "yes", "x", "true", "1", "✓"}, {"", "n", "no", "false", "0", "-", "none", "n/a"}
_NOBODY = {"vacant", "unfilled", "unstaffed", "unassigned"}
_FILLER = {"speaker", "speaking", "operator", "certified", "handler", "trained", "and"}
_DETAILS = ("officers", "badges", "beat", "role", "traits", "talk_group", "hours", "gps")


class ListedUnit(Struct, frozen=True):
    id: str
    officers: str = ""
    badges: str = ""
    beat: str = ""
    role: str = ""
    traits: tuple[str, ...] = ()
    talk_group: str = ""
    hours: str = ""
    location: str = ""
    pin: str = ""
    gps: str = ""

    def __repr__(self) -> str:
        return f"ListedUnit({self.id})"  # never its PIN


class LineUp(FileReading, kw_only=True):
    """What was read of a line-up file."""

    units: list[ListedUnit] = []
    absent: dict[int, str] = {}  # by the line of a skipped row: its call sign, with the reason


def read_line_up(path: Path, profile: Profile, corrections: Corrections | None = None) -> LineUp:
    """Raises `TableError`."""
    return IMPORTER.read(ImportJob(path, corrections or Corrections(), profile))


def _read(job: ImportJob, fields: FieldList) -> LineUp:
    assert job.profile
    table, profile = job.table(), job.profile
    choice = choose_columns(table, fields, job.corrections.columns, profile)
    line_up, chosen = LineUp.begin(job, choice), choice.indexes
    ticks = _tick_columns(table, chosen, profile)
    line_up.mapping += [("traits", table.columns[at], "where ticked") for at in ticks]
    line_up.warn_of_unread(column for column in choice.free if column.index not in ticks)
    detailed = sum(_alone(cells) for _, cells in table.rows) * 2 < len(table.rows)
    by_unit: dict[str, list[dict[str, str]]] = {}
    for line, cells in table.rows:
        row = {name: _text(cells[at]) for name, at in chosen.items()}
        row["traits"] = ",".join(
            [row.get("traits", ""), *(table.columns[n] for n in ticks if cells[n].lower() in _YES)]
        )
        sign = "-".join(row["unit"].upper().split())
        if not sign:
            line_up.skipped.append((line, "no call sign"))
        elif not is_call_sign(sign):
            why = f"{row['unit'][:40]} is not a call sign: up to {MAX_CALL_SIGN} letters, digits and dashes"
            line_up.skipped.append((line, why))
        elif detailed and _alone(cells) and not re.search("[0-9]", sign):
            line_up.skipped.append((line, f"{row['unit']} has nothing beside it, and is taken for a heading"))
        elif row.get("officers", "").lower() in _NOBODY and not row.get("partner"):
            line_up.skipped.append((line, f"{sign} is {row['officers']}"))
        elif why := _absence(row):
            line_up.skipped.append((line, f"{sign} is absent: {why}"))
            line_up.absent[line] = f"{sign} ({why})"
        else:
            line_up.merged += sign in by_unit
            by_unit.setdefault(sign, []).append(row)
    line_up.skipped.sort()
    if line_up.absent:
        line_up.doubt(Doubt(f"{len(line_up.absent)} absent, and left out: {', '.join(line_up.absent.values())}."))
    if choice.remarks.get("status") != BY_VALUES:  # a column of remarks says many things besides
        _doubt_statuses(line_up, by_unit)
    line_up.units = [_unit(sign, rows, profile, line_up.warnings) for sign, rows in by_unit.items()]
    if len(line_up.units) > MAX_UNITS:
        line_up.fault = f"{line_up.name} lists over {MAX_UNITS:,} units. Check which column has the call signs."
    elif not line_up.units:
        line_up.fault = f"{line_up.name} lists no units."
    return line_up


def _absence(row: dict[str, str]) -> str:
    """What says that the officer is not working. Some rosters write it in place of the beat or the hours."""
    status = row.get("status", "")
    if status.lower() in ("n", "no", "false"):
        return status
    cells = (row.get(name, "") for name in ("status", "beat", "hours", "start"))
    return next(filter(ABSENT.fullmatch, cells), "")


def _doubt_statuses(line_up: LineUp, by_unit: dict[str, list[dict[str, str]]]) -> None:
    unsure: dict[str, list[str]] = {}
    for sign, rows in by_unit.items():
        for status in _once(row.get("status", "").upper() for row in rows):
            if not PRESENT.fullmatch(status):
                unsure.setdefault(status, []).append(sign)
    for status, signs in unsure.items():
        line_up.doubt(Doubt(f"Taken to be working, though marked {status[:30]}: {some_values(signs)}."))


def _alone(cells: Iterable[str]) -> bool:
    return sum(map(bool, cells)) == 1


def _text(cell: str) -> str:
    """Some programs save the call sign 214 as 214.0."""
    return re.sub(r"^([0-9]+)[.,]0$", r"\1", plain_text(cell).strip())


def _tick_columns(table: Table, chosen: dict[str, int], profile: Profile) -> list[int]:
    """Columns such as "Spanish", with a Y or an X against some officers."""
    return [
        at
        for at, name in enumerate(table.columns)
        if at not in chosen.values()
        and known_traits(profile).intersection(_traits(name, profile))
        and all(cells[at].lower() in _YES or cells[at].lower() in _NO for _, cells in table.rows)
    ]


def _unit(sign: str, rows: list[dict[str, str]], profile: Profile, warnings: list[str]) -> ListedUnit:
    def every(*names: str) -> list[str]:
        return _once(row.get(name, "") for row in rows for name in names)

    def first(name: str) -> str:
        values = every(name)
        if len({value.upper() for value in values}) > 1:
            warnings.append(f"{sign} is listed with more than one {name.replace('_', ' ')}; the first was taken.")
        return values[0] if values else ""

    def joined(start: str, between: str, end: str) -> list[str]:
        return _once(between.join(filter(None, (row.get(start), row.get(end)))) for row in rows)

    groups, group = {name.upper(): name for name in profile.talk_groups}, first("talk_group").upper()
    if group and groups and group not in groups:
        warnings.append(f"{sign}: the profile has no talk group {group}, so it was left out.")
    listed_gps = first("gps")
    gps = "" if listed_gps.lower() in _NO else listed_gps
    if gps and not device_id(gps):
        warnings.append(f"{sign}: {gps[:60]} is not a GPS device's id, so it was left out.")
    return ListedUnit(
        id=sign,
        officers=mask_pins(" / ".join(_once([*joined("first_name", " ", "last_name"), *every("officers", "partner")]))),
        badges=" / ".join(every("ids", "partner_id")),
        beat=first("beat").upper(),
        role=_role(every("role")),
        traits=tuple(_once(trait for cell in every("traits") for trait in _traits(cell, profile))),
        talk_group=groups.get(group, "") if groups else group,
        hours=" / ".join(joined("start", "-", "end") or every("hours")),
        location=first("location"),
        pin=first("pin"),
        gps=device_id(gps),
    )


def _once(values: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, values)))


def _role(ranks: list[str]) -> str:
    """A car with a sergeant in it is a supervisor's. A deputy sheriff is not the sheriff."""
    for rank in ranks:
        title = rank.lower().replace("sheriff", "") if OFFICER.search(rank) else rank.lower()
        if title in _YES - {"1"} or SUPERVISOR.search(title):
            return "supervisor"
    return "officer" if ranks else ""


def _traits(cell: str, profile: Profile) -> list[str]:
    """One word each, as ON takes them: "Spanish speaker; K-9" is spanish and k9."""
    traits: list[str] = []
    for part in re.split(r"[,;/|&+]", cell.lower().replace("k-9", "k9")) if cell.lower().strip(",") not in _NO else ():
        words = [word for word in part.split() if word not in _FILLER]
        traits += words if known_traits(profile).intersection(words) else ["-".join(words)]
    return _once(traits)


def load_line_up(desk: Desk, source: LineUp | Path, on_duty: bool = False, dry_run: bool = False) -> Reply:
    """One entry, or none if nothing would change. `data` counts the units `added`, `updated` and put `on_duty`."""
    try:
        line_up = read_line_up(source, desk.profile) if isinstance(source, Path) else source
    except TableError as error:
        return Reply(False, str(error))
    if line_up.fault:
        return Reply(False, line_up.fault)
    pins, warnings = _new_pins(desk, line_up), list[str]()

    def take(draft: Draft) -> dict[str, int]:
        counts = {"added": 0, "updated": 0, "on_duty": 0}
        # A take-over may have put ADAM12 on a call before this list names Adam 12.
        before = {unit.id for unit in draft.board.units.values() if unit.call} - {unit.id for unit in line_up.units}
        for listed in line_up.units:
            known = structs.replace(listed, id=known_as(listed.id, before))
            _take(draft, known, pins.get(listed.id, ""), on_duty, counts, warnings)
        return counts

    order = command(LINE_UP, {"file": line_up.name})
    reply = record_counted(desk, order, f"Line-up {plain_text(line_up.name)}", take, dry_run)
    return structs.replace(reply, warned=bool(warnings), lines=tuple(warnings)) if reply.ok else reply


def _new_pins(desk: Desk, line_up: LineUp) -> dict[str, str]:
    """Hashing is slow by design, so it is done before the write that other consoles wait for."""
    sealed = {unit.id: unit.pin_hash for unit in desk.board.units.values() if unit.pin_hash}
    return {
        listed.id: desk.records.seal(listed.pin)
        for listed in line_up.units
        if listed.pin and not (listed.id in sealed and desk.records.matches(sealed[listed.id], listed.pin))
    }


def _take(
    draft: Draft, listed: ListedUnit, pin_hash: str, on_duty: bool, counts: dict[str, int], warnings: list[str]
) -> None:
    was = draft.board.units.get(listed.id) or Unit(id=listed.id)
    known = listed.id in draft.board.units and was.in_line_up
    given: dict[str, Any] = {name: getattr(listed, name) for name in _DETAILS} | {"pin_hash": pin_hash}
    # Where a unit on duty really is outranks where a list says it starts.
    given["location"] = "" if was.on_duty else listed.location
    news = {name: value for name, value in given.items() if value and value != getattr(was, name)}
    starts = on_duty and not was.on_duty
    if known and not news and not starts:
        return
    if was.emergency or was.call:
        # The next shift's names, talk group or PIN must not replace those of the officers out there now.
        warnings.append(f"{was.id} {'has an emergency' if was.emergency else 'is on a call'}, and was left as it is.")
        return
    counts["updated" if known else "added"] += bool(news) or not known
    unit = draft.any_unit(listed.id)
    unit.removed, unit.off_duty_id = False, ""
    locate(draft, unit, news.pop("location", ""))
    for name, value in news.items():
        setattr(unit, name, value)
    if starts:
        counts["on_duty"] += 1
        set_status(draft, unit, "AV")
        contact(draft, unit)


def _store(desk: Desk, read: LineUp, job: ImportJob) -> Reply:
    on_duty = job.options.get("on_duty", False)
    reply = load_line_up(desk, read, on_duty, job.dry_run)
    if not reply.ok:
        return reply
    all_on = all(known and known.on_duty for known in (desk.board.units.get(unit.id) for unit in read.units))
    way = "" if on_duty or all_on else " ON, or --on-duty, puts units on the board."
    return structs.replace(reply, message=reply.message + way, data={"units": len(read.units), **reply.data})


IMPORTER = Importer(
    name="units",
    help="Load the line-up of units. It lists call signs, with their officers, beats, hours and PINs.",
    fields=LINE_UP_FIELDS,
    reader=_read,
    store=_store,
    counts=("units",),
    options=(ImportOption("--on-duty", "on_duty", "Also put the units on duty."),),
    needs_profile=True,
)
