"""Duties that are about no one unit or call: the channel, BOLO broadcasts and roll call."""

from collections.abc import Iterator

from dispatch_tui.core.draft import Draft
from dispatch_tui.core.duties.duty import Duty, Rank
from dispatch_tui.core.duties.owed import plain_duty, strike_off
from dispatch_tui.core.duties.sources import RoomSource, add_source
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.times import local
from dispatch_tui.core.words import bolo_words, say

_OWED = {
    "supervisor": ("Tell the supervisor the channel is held", "supervisor_hold"),
    "roll-call": ("Ask who had traffic; if nobody, start a roll call", "who_had_traffic"),
}


def room_duties(situation: Situation) -> Iterator[Duty]:
    for owed in situation.board.room.owed:
        if owed.kind not in _OWED:
            if situation.has_come(owed.due):
                yield plain_duty(owed)
            continue
        text, phrase = _OWED[owed.kind]
        yield Duty(
            kind=owed.kind,
            due=owed.due,
            text=text,
            say=say(situation, phrase),
            rule=owed.rule,
            command="ROLL" if owed.kind == "roll-call" else f"DONE {owed.kind}",
            source=owed.source,
        )
    for bolo in situation.live_bolos():
        if not bolo.broadcast:
            yield Duty(
                kind="broadcast",
                due=bolo.at,
                rank=Rank.PAPERWORK if bolo.routine else Rank.CALL,
                text=f"{'Send by MDC or phone' if bolo.confidential else 'Broadcast'} BOLO {bolo.number}",
                say=say(situation, "bolo", bolo=bolo_words(situation, bolo)),
                rule=situation.profile.bolo.cite,
                command="DONE broadcast",
                source="bolo",
                ref=str(bolo.number),
            )
    yield from roll_duties(situation)


def roll_duties(situation: Situation) -> Iterator[Duty]:
    roll = situation.board.room.roll
    if roll is None:
        return
    waiting = situation.roll_waiting()
    began = local(roll.at, situation.profile.tz).strftime("%H%M")
    nobody_yet = len(waiting) == len(situation.on_duty())
    for place, unit in enumerate(waiting):
        phrase = "roll_open" if place == 0 and nobody_yet else "roll_answer"
        yield Duty(
            kind="roll-answer",
            unit=unit.id,
            call=unit.call,
            due=roll.at,
            order=place,
            text=f"Roll call: raise {unit.id}",
            say=say(situation, phrase, unit, time=began),
            rule=situation.profile.roll_call.cite,
            command=f"OK {unit.id}",
        )


def _meet(draft: Draft, duty: Duty) -> None:
    if duty.source == "bolo":
        draft.edit("bolos", duty.ref).broadcast = True
    else:
        strike_off(draft, duty)


add_source(RoomSource(find=room_duties, meet=_meet))
