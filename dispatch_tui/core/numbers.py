"""Call and case numbers. In an outage they come from a series that the main CAD does not use."""

import re

from dispatch_tui.core.board import Call, Outage, call_serial, call_tag, is_provisional, provisional_number
from dispatch_tui.core.commands import Refusal
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.times import local

SAFE_PREFIX = "OUT"
SHORT_DIGITS = 4
CASE_TO_COME = "PENDING"

_COUNTED = re.compile(r"(.*?)([0-9]+)")


def read_series(typed: str) -> str:
    """The first number of a series if it ends in a digit, and otherwise a prefix."""
    series = typed.strip().upper() or SAFE_PREFIX
    if not re.fullmatch(r"[A-Z0-9][A-Z0-9./-]{0,19}", series):
        raise Refusal(f"{typed} cannot start a number. Give a prefix such as OUT, or a number such as 26-900001.")
    return series


def in_series(series: str, number: str) -> bool:
    """The series would come to this number."""
    first, other = _COUNTED.fullmatch(series), _COUNTED.fullmatch(number.upper())
    return bool(first and other and first[1] == other[1] and int(first[2]) <= int(other[2]))


def next_call_number(draft: Draft, outage: Outage | None) -> str:
    if draft.provisional:
        return provisional_number(draft.provisional)
    series, before = (outage.call_series, outage.calls_before) if outage else ("", 0)
    tags = {call.tag for call in draft.board.calls.values() if call.outage}
    while True:
        draft.tally.calls += 1
        number = _counted(series, draft.tally.calls - before) or f"{series}{_year(draft)}-{draft.tally.calls:06}"
        if not known_call(draft, number) and call_tag(number) not in tags:
            return number


def next_case_number(draft: Draft, outage: Outage | None) -> str:
    if draft.provisional:
        return CASE_TO_COME
    series, before = (outage.case_series, outage.cases_before) if outage else ("", 0)
    calls = [*draft.board.calls.values(), *(draft.records.outage_calls(outage.number) if outage else ())]
    taken = {call.case for call in calls}
    while True:
        draft.tally.cases += 1
        case = _counted(series, draft.tally.cases - before) or f"{series}C{_year(draft)}-{draft.tally.cases:05}"
        if case not in taken:
            return case


def known_call(draft: Draft, number: str) -> Call | None:
    return draft.board.calls.get(number) or draft.records.closed_call(number)


def short_tag(draft: Draft, number: str) -> str:
    """The last digits of a long number, as few as tell it from every open call. Empty if its own tag will do."""
    taken = {call.tag for call in draft.board.calls.values() if call.number != number}
    serial = call_serial(number)
    if is_provisional(number) or (serial.isdecimal() and len(serial) <= SHORT_DIGITS and f"#{serial}" not in taken):
        return ""
    digits = re.sub(r"[^0-9]", "", number).zfill(SHORT_DIGITS)
    endings = [digits[-count:] for count in range(SHORT_DIGITS, len(digits) + 1)]
    endings += [f"{count}{digits[-SHORT_DIGITS:]}" for count in range(1, len(taken) + 2)]
    return next(ending for ending in endings if f"#{ending}" not in taken)


def _counted(series: str, place: int) -> str:
    first = _COUNTED.fullmatch(series)
    return f"{first[1]}{int(first[2]) + place - 1:0{len(first[2])}}" if first else ""


def _year(draft: Draft) -> str:
    return local(draft.recorded, draft.profile.tz).strftime("%y")
