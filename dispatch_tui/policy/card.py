"""A profile as a procedure card, for a supervisor to read against the written policy."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping

from dispatch_tui.policy import prose
from dispatch_tui.policy.profile import Profile, Rule

WIDTH = 79
UNOFFICIAL = "The bundled profiles are unofficial, and need the agency's review before live use."
_LEGEND = (
    "After each rule, in brackets: the profile and section that state it, and whose it is. "
    "A reading is a choice made where the written policy is silent or unclear."
)


def card(profile: Profile) -> Iterator[str]:
    yield f"{profile.agency}: procedure card"
    yield ""
    yield from _wrapped(f"Profile {', which extends '.join((profile.name, *profile.lineage))}.")
    yield from _wrapped(f"Source: {profile.source or 'not given'}.")
    yield from _wrapped(f"On the air: {profile.center}. Time zone: {profile.zone or 'that of the machine'}.")
    yield ""
    yield from _wrapped(f"{UNOFFICIAL} {_LEGEND}")
    for heading, lines in _sections(profile).items():
        if body := list(lines):
            yield from ("", heading.upper(), *body)


def _sections(profile: Profile) -> dict[str, Iterable[str]]:
    p = profile
    priorities = ((rule, prose.priority_prose(code, rule)) for code, rule in p.priorities.items())
    lists = {"Beats, in calling order": p.beats, "Talk groups": p.talk_groups, "Plate types": p.plate_types}
    weapon = _wrapped(f"A weapon makes a call priority {p.weapon_priority}.", 2) if p.weapon_priority else []
    return {
        "Status checks": _checks(p),
        "Priorities, most urgent first": [*_rules(p, priorities), *weapon],
        "What a call needs": _rules(p, ((rule, prose.call_rule_prose(rule)) for rule in p.calls.values())),
        "Emergencies, inquiries and the channel": _rules(p, (row[1:] for row in prose.other_rules(p))),
        "Call types: code, priority, name, tags": _table(_types(p)),
        "Ask every caller": (line for question in p.ask for line in _wrapped(question, 2)),
        "Dispositions": _table(p.dispositions),
        "After towing an abandoned vehicle": _table(p.tow_checklist),
        "Words to say": _table({name: f'"{words}"' for name, words in p.say.items() if words}),
        "Plain language": _table(p.plain),
        "Command aliases": _table(p.aliases),
        "Keys": _table({name: ", ".join(keys).title() or "no key" for name, keys in p.keys.items()}),
        "Lists": _table({name: ", ".join(items) for name, items in lists.items() if items}),
    }


def _checks(profile: Profile) -> Iterator[str]:
    for place, (name, timer) in enumerate(profile.timers.items()):
        ladder = profile.ladders[timer.ladder]
        if place:
            yield ""
        yield from _wrapped(prose.timer_prose(profile, name, timer), 2)
        yield from _wrapped(_source(profile, timer, f"timers.{name}"), 4)
        yield from _wrapped(prose.ladder_prose(ladder), 2)
        yield from _wrapped(_source(profile, ladder, f"ladders.{timer.ladder}"), 4)


def _rules(profile: Profile, rules: Iterable[tuple[Rule, str]]) -> Iterator[str]:
    for rule, sentence in rules:
        yield from _wrapped(sentence, 2)
        yield from _wrapped(_source(profile, rule), 4)


def _source(profile: Profile, rule: Rule, key: str = "") -> str:
    return f"[{rule.cite}; {prose.provenance(profile, rule)}] {key}".rstrip()


def _types(profile: Profile) -> dict[str, str]:
    rows = {}
    for code, kind in sorted(profile.types.items(), key=lambda pair: (profile.rank(pair[1].priority), pair[0])):
        notes = [*kind.tags, *([f"{kind.timer} timer"] if kind.timer != "on_scene" else [])]
        notes += ["never broadcast"] * kind.quiet
        rows[code] = f"{kind.priority}  {kind.name}" + (f" ({', '.join(notes)})" if notes else "")
    return rows


def _table(rows: Mapping[str, str]) -> Iterator[str]:
    width = max(map(len, rows), default=0)
    for name, text in rows.items():
        head = f"  {name:<{width}}  "
        yield from textwrap.wrap(
            text or "-", WIDTH, initial_indent=head, subsequent_indent=" " * len(head), break_on_hyphens=False
        )


def _wrapped(text: str, indent: int = 0) -> list[str]:
    margin = " " * indent
    text = re.sub(r"(?<=[0-9]) (?=(s|min|h)\b)", "\u00a0", text)  # a number stays on the line with its unit
    lines = textwrap.wrap(text, WIDTH, initial_indent=margin, subsequent_indent=margin, break_on_hyphens=False)
    return [line.replace("\u00a0", " ") for line in lines]
