"""Telling a person's name from the details that were typed straight after it."""

import re

from dispatch_tui.core.commands import Verb

_BIRTH_DATE = re.compile(
    r"(?:\bdob:? *)?\b([0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{2,4}|[0-9]{8}|[0-9]{6})\b|\bdob\b", re.I
)
_LOOKS = re.compile(
    r"(?<= )(?:[wbha]/?[mf]\b|(?:white |black |hispanic |asian )?(?:male|female)\b|wearing\b|age\b|[0-9])", re.I
)


def with_details_apart(verb: Verb, values: dict[str, str]) -> dict[str, str]:
    """In "passenger smith, john dob 4/1/90 white male", the name is "smith, john"."""
    name, found = values.get("name", ""), {}
    if (born := _BIRTH_DATE.search(name)) and born[1] and "dob" not in values:
        after = name[born.end() :].strip(" ,")
        name, found = name[: born.start()].strip(" ,"), {"dob": born[1]}
    else:
        after = ""
    if looks := _LOOKS.search(name):
        name, after = name[: looks.start()].strip(" ,"), f"{name[looks.start() :]} {after}".strip()
    roles = next(each.choices for each in verb.fields if each.name == "role")
    words, rest = name.split(), after.split()
    for listed, place in ((rest, 0), (words, 0), (words, -1)):
        if listed and listed[place].lower().strip(",") in roles and "role" not in values | found and len(words) > 1:
            found["role"] = listed.pop(place).lower().strip(",")
    description = "; ".join(filter(None, (" ".join(rest), values.get("description"))))
    return values | found | {"name": " ".join(words).strip(" ,"), "description": description}
