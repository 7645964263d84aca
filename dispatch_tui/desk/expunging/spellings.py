"""The ways in which one birth date, phone number or license gets typed, as regular expressions."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_SHORTEST_LICENSE = 5
_AREA = r"(?:\+?1[ .-]?)?\(?{}\)?[ .-]?"
_MONTH = rf"(?:{'|'.join(name[:3] for name in _MONTHS)})[a-z]*\.?"
_ANY_DATE = (
    rf"\d\d?[-/.]\d\d?[-/.](?:\d\d){{1,2}}|\d{{4}}-\d\d-\d\d(?! \d\d:)|{_MONTH} \d\d?(?:st|nd|rd|th)?,? \d{{4}}"
    rf"|\d\d? {_MONTH} \d{{4}}"
)
_LABELED = re.compile(
    rf"\b(?:d\.?o\.?b\.?|born(?: on)?|birth ?date|date of birth|ssn|oln|dl|license)[ :=#]*"
    rf"({_ANY_DATE}|[a-z]?\d[\d-]{{3,}}\d)",
    re.IGNORECASE,
)
_UNLABELED = re.compile(rf"(?<![\w-])({_ANY_DATE}|(?:\(?\d{{3}}\)?[ .-]?)?\d{{3}}[.-]\d{{4}})(?![\w-])", re.IGNORECASE)


def details_typed_in(text: str) -> list[str]:
    """Whatever in a sentence may be somebody's birth date, phone or license, each as it stands."""
    return [re.escape(each) for each in (*_LABELED.findall(text), *_UNLABELED.findall(text))]


def spellings_of(person: Mapping[str, Any]) -> list[str]:
    """From a person's stored fields, or from the command that gave them."""
    born, phone, number = (str(person.get(name, "")) for name in ("born", "phone", "license"))
    return [*_dates(born), *_phones(phone), *_licenses(number)]


def any_of(spellings: Iterable[str]) -> re.Pattern[str]:
    """Never as part of a longer number."""
    either = "|".join(sorted(spellings, key=lambda each: (-len(each), each))) or "(?!)"
    return re.compile(rf"(?<![0-9])(?<![0-9]-)(?:{either})(?![0-9]|-[0-9])", re.IGNORECASE)


def _dates(born: str) -> list[str]:
    if not (parts := re.fullmatch(r"([0-9]{4})-(0[1-9]|1[0-2])-([0-9]{2})", born)):
        return []
    year, month, day = parts.groups()
    name = _MONTHS[int(month) - 1]
    y, m, d = f"(?:{year[:2]})?{year[2:]}", f"0?{int(month)}", f"0?{int(day)}"
    named, nth = rf"{name[:3]}(?:{name[3:]}|t)?\.?", f"{d}(?:st|nd|rd|th)?"
    numeric = [f"{m}[-/. ]{d}[-/. ]{y}", f"{year}[-/.]{m}[-/.]{d}", f"{month}{day}{y}", f"{year}{month}{day}"]
    return [*numeric, f"{named} {nth},? {y}", f"{nth}[ -]?{named}[ -]?{y}"]


def _phones(phone: str) -> list[str]:
    numbers = re.findall(r"(?:([0-9]{3})\)?[ .-]?)?([0-9]{3})[ .-]?([0-9]{4})(?![0-9])", phone)
    return [f"(?:{_AREA.format(area or '[0-9]{3}')})?{first}[ .-]?{last}" for area, first, last in numbers]


def _licenses(number: str) -> list[str]:
    marks = re.findall(r"[^\W_]", re.sub(r"^[A-Za-z]{2} ", "", number))  # without its state
    return ["[ -]?".join(marks)] if len(marks) >= _SHORTEST_LICENSE and any(map(str.isdecimal, marks)) else []
