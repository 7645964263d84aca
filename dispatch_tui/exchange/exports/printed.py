"""Pages for paper: a card for each call, and what is printed before an outage."""

from collections.abc import Iterable, Iterator, Mapping
from html import escape
from itertools import islice
from typing import Any

from dispatch_tui.core.board import Board, Call, Unit, natural
from dispatch_tui.core.commands import Refusal, Verb
from dispatch_tui.core.outage.outages import reentry_facts
from dispatch_tui.core.reference.rotation import NO_LIST, rotation_title, rotations
from dispatch_tui.core.reference.tows import tow_facts
from dispatch_tui.core.times import dated, to_the_minute
from dispatch_tui.desk.desk import Desk, all_verbs
from dispatch_tui.desk.period import Period
from dispatch_tui.desk.queries.towing import tow_log
from dispatch_tui.exchange.exports.pages import render
from dispatch_tui.policy import prose
from dispatch_tui.policy.profile import Profile

CARDS_A_PAGE = 2
_CARDS_GO_HERE = "<!-- cards -->"  # users' text is escaped, so it cannot hold this
_SPARE_ROWS = 4
_ROWS_A_PAGE = 24

_COMMON = (
    *("ON", "NEW", "TS", "SS", "DP", "BK", "ER", "AR", "CLR", "OK", "NA", "NOTE"),
    *("EMER", "ACK", "HELP", "SAFE", "OUTAGE", "TAKEOVER", "CARD", "REENTRY", "HANDBACK", "UNDO"),
)


def call_cards(calls: Iterable[Call], profile: Profile, period: Period, now: int, journal_head: str) -> Iterator[str]:
    about = period.name[0].upper() + period.name[1:]
    if outage := period.outage:
        ended = "not ended" if outage.ended is None else f"ended {dated(outage.ended, profile.tz)}"
        about += f", began {dated(outage.began, profile.tz)}, {ended}. Open calls come first"
    page = render("call_cards.html", title=f"{profile.agency}: calls", subtitle=f"{about}. {_as_of(now, profile)}")
    head, _, foot = page.partition(_CARDS_GO_HERE)
    yield head
    cards, count = (_card(call, profile) for call in calls), 0
    while batch := list(islice(cards, 200)):
        count += len(batch)
        yield render("call_card_list.html", cards=batch)
    yield f'<p class="dim">End of the cards: {count:,} in all.</p>'
    yield f'<p class="dim">Journal head: {escape(journal_head)}</p>{foot}\n'


def _as_of(now: int, profile: Profile) -> str:
    return f"As of {to_the_minute(now, profile.tz)}."


def _card(call: Call, profile: Profile) -> dict[str, Any]:
    marks = {"holding": "OPEN: needs a unit", "active": "OPEN: units on it", "cleared": "OPEN: needs a code"}
    facts = [fact for fact in reentry_facts(call, profile) if fact != ("Number", call.number)]
    return {"number": call.number, "mark": marks.get(call.state, ""), "main": call.handed_back, "facts": facts}


def blank_cards(profile: Profile, pages: int = 1) -> str:
    return render("blank_cards.html", title=f"{profile.agency}: call card", profile=profile, cards=pages * CARDS_A_PAGE)


def line_up(profile: Profile, units: Iterable[Unit], now: int) -> str:
    """The template is given these cells only, so a PIN cannot reach it."""
    rows = [
        (unit.id, unit.officers, unit.badges, unit.beat, unit.hours, unit.talk_group, _remarks(unit))
        for unit in sorted(units, key=lambda unit: natural(unit.id))
    ]
    about = f"{_as_of(now, profile)} Units: {len(rows)}." if rows else "Date and shift: " + "_" * 40
    spare = _SPARE_ROWS if rows else _ROWS_A_PAGE
    return render("line_up.html", title=f"{profile.agency}: line-up", subtitle=about, rows=rows, spare=spare)


def _remarks(unit: Unit) -> str:
    return ", ".join(filter(None, (unit.role, *unit.traits)))


def key_card(profile: Profile, actions: Mapping[str, str], screen_verbs: Mapping[str, Verb]) -> str:
    """`actions` says what each of the console's actions does."""
    keys = [
        (" or ".join(map(str.title, bound)), actions.get(name, f"The form for {name}"))
        for name, bound in profile.keys.items()
        if bound
    ]
    verbs, commands = {**all_verbs(), **screen_verbs}, []
    for verb in (verbs[name] for name in _COMMON):
        words = ["|".join(each.choices) or each.name for each in verb.slot("word") if each.required]
        words += ["[codes]"] * (verb.name == "CLR")
        words += [f"; {each.name}=" for each in verb.slot("option") if each.required]
        aliases = [alias for alias, meaning in profile.aliases.items() if meaning == verb.name]
        commands.append((" ".join([verb.name, *words]), verb.summary, ", ".join(aliases)))
    checks = [prose.timer_prose(profile, name, timer).partition(": ")[::2] for name, timer in profile.timers.items()]
    return render(
        "key_card.html",
        title=f"{profile.agency}: key card",
        subtitle="Start the console by typing dispatch. Type ? there for every command.",
        keys=keys,
        commands=commands,
        checks=checks,
    )


def wrecker_list(board: Board, now: int) -> str:
    """Raises `Refusal`."""
    if not board.wreckers:
        raise Refusal(NO_LIST)
    listed = [(rotation_title(*pair), turns) for pair, turns in rotations(board).items()]
    title = f"{board.profile.agency}: wrecker rotation"
    return render("wreckers.html", title=title, subtitle=_as_of(now, board.profile), rotations=listed)


def tow_log_page(desk: Desk, period: Period) -> str:
    profile = desk.profile
    tows = [
        (f"Case {tow.case}, {to_the_minute(tow.at, profile.tz)}", tow_facts(tow, profile.tz))
        for tow in tow_log(desk)
        if period.since <= tow.at < period.until
    ]
    about = f"{period.name[0].upper()}{period.name[1:]}. Tows: {len(tows):,}. {_as_of(desk.now(), profile)}"
    return render("tow_log.html", title=f"{profile.agency}: tow log", subtitle=about, tows=tows)
