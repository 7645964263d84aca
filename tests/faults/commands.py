"""Plausible lines for every verb, made from the verbs' own definitions."""

from dispatch_tui.core.times import clock

UNITS = ("11", "12", "13")
WORDS = ("9 Larch St", "Dock St / Mill Rd", "Acme", "1", "2", "5 min", "OR 123ABC", "555-0100", "Zoë 界", "light")
ODD = (
    *("", "0", "-1", "999999999", "9" * 30, "9" * 3900, "²", "٣", "#", "#0", "#²", ",", ";", "=", "'", '"', "%", "\\"),
    *("{0}", "[b]", "*", "(", "\0", "\x1b[2J", "\ud800", "ß", "İ", "24:00", "9999-12-31", "0001-01-01 00:00"),
    *("999999 d", "nan", "inf", "1e999", "91,181", "yesterday", "none", "pin=", "at=", "x" * 300),
)


def line_for(verb, desk, dice, odd=0.0):
    """`odd` is the share of values that no dispatcher would mean."""
    words, rest = [verb.name], []
    for field in verb.all_fields:
        if field.required or dice.random() < (0.6 if field.slot == "word" else 0.15):
            value = dice.choice(ODD if dice.random() < odd else _values(field, desk, dice))
            (words if field.slot == "word" else rest).append(
                f"{field.name}={value}" if field.slot == "option" else value
            )
    return "; ".join([" ".join(words), *rest])


def _values(field, desk, dice):
    profile, board = desk.profile, desk.board
    calls = [*[call.tag for call in board.calls.values()][-4:], f"#{dice.randint(1, board.tally.calls + 1)}"]
    times = [clock(desk.now() - ago, profile.tz) for ago in (5, 240, 1500)]
    by_kind = {
        "unit": UNITS,
        "units": (*UNITS, "11,12"),
        "call": calls,
        "target": (*UNITS, *calls),
        "type": profile.types,
        "priority": profile.priorities,
        "codes": profile.dispositions,
        "flags": profile.hit_flags,
        "cover": profile.cover,
        "number": ("1", "2", "15"),
        "yes": ("yes", "no"),
        "secret": ("1234",),
        "time": times,
    }
    by_name = {"company": ("Acme",), "name": ("Acme",), "number": ("1", "2"), "received": times}
    return list(field.choices or by_kind.get(field.kind) or by_name.get(field.name) or WORDS)
