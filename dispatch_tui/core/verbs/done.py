"""Duties that are met by telling someone."""

from dispatch_tui.core.board import Call, Unit
from dispatch_tui.core.commands import Command, Field, Prompt, Refusal, nearest, optional, remark
from dispatch_tui.core.draft import Draft
from dispatch_tui.core.duties.duty import BESIDE_BACKUP, KINDS, Duty, one_each
from dispatch_tui.core.duties.sources import Source, with_sources
from dispatch_tui.core.reference.tows import REVIEW
from dispatch_tui.core.registry import verb, with_note
from dispatch_tui.core.situation import Situation
from dispatch_tui.core.traits import DIRECTION


@verb(
    "DONE",
    "Checks",
    "Log that you made a notification, broadcast or request that was due",
    Field("kind", "word", choices=tuple(name for name, kind in KINDS.items() if not kind.instead_of_done)),
    optional("target", "target"),
    remark(),
    traits=DIRECTION,
)
def done(draft: Draft, command: Command) -> str:
    name = command["kind"].lower()
    if name not in KINDS:
        raise Refusal(f"There is no duty {name}. {nearest(name, command.verb.fields[0].choices)}")
    kind = KINDS[name]
    if kind.instead_of_done:
        raise Refusal(f"DONE cannot log the {kind.called}. Use {kind.instead_of_done}.")
    target = draft.target(command["target"]) if command["target"] else None
    wanted = kind.in_place_of or name
    found = _due(draft, wanted)
    if kind.in_place_of:  # a call's rule may owe it in its own right
        found += [(duty, source) for duty, source in _due(draft, name) if duty.source != BESIDE_BACKUP]
    meets = {duty: source.meet for duty, source in found if source.meet}
    if found and not meets:
        first = found[0][0]
        raise Refusal(f"DONE cannot log {'a review' if first.source == REVIEW else 'that'}. Use {first.command}")
    owed = _meant(list(meets), wanted, target)
    shown = one_each(owed)[0]
    met = owed if kind.once_for_all else [shown]
    for duty in met:
        meets[duty](draft, duty)
    _check_met(draft, met)
    message = with_note(kind.done_words.format(text=shown.text, target=shown.target), command["note"])
    draft.note(draft.board.calls.get(shown.call or ""), message)
    return message


def _due(situation: Situation, kind: str) -> list[tuple[Duty, Source]]:
    return [
        (duty, source) for duty, source in with_sources(situation) if duty.kind == kind and duty.due <= situation.now
    ]


def _check_met(draft: Draft, met: list[Duty]) -> None:
    """Refuse, and so record nothing, if a duty would still be owed after the answer "Done"."""
    left = {(duty.key, duty.source, duty.ref) for duty, _ in _due(Situation(draft.board, draft.now), met[0].kind)}
    for duty in met:
        if (duty.key, duty.source, duty.ref) in left:
            raise Refusal(f'DONE could not clear "{duty.text}", so it is still due. NOTE logs what was done.')


def _meant(due: list[Duty], kind: str, target: Unit | Call | None) -> list[Duty]:
    """Those of the due duties that the command is about."""
    if isinstance(target, Unit):
        exact = [duty for duty in due if duty.unit == target.id]
        loose = [duty for duty in due if target.call and duty.call == target.call and not duty.unit]
    elif target:
        exact = [duty for duty in due if duty.call == target.number and not duty.unit]
        loose = [duty for duty in due if duty.call == target.number]
    else:
        exact, loose = [duty for duty in due if not duty.target], due
    if exact or len({duty.target for duty in loose}) == 1:
        return exact or loose
    if due:
        targets = " or ".join(dict.fromkeys(duty.target or "nobody in particular" for duty in due))
        raise _not_owed(f"The {KINDS[kind].called} is due for {targets}. Add the one you mean.")
    raise _not_owed(f"No {KINDS[kind].called} is due. To log something else, use NOTE.")


def _not_owed(message: str) -> Refusal:
    """In an exam both refusals read alike, so that DONE cannot be used to ask what is owed."""
    return Refusal(message, (Prompt(message, "That is not due. Name its unit or call, or log it with NOTE."),))
