"""WHY explains a duty, and PROFILE puts another profile in force."""

from msgspec import structs

from dispatch_tui.core.commands import Command, Refusal, nearest, optional
from dispatch_tui.core.draft import find_call, names_a_call
from dispatch_tui.core.duties import KINDS, Duty, duties
from dispatch_tui.core.procedure import PROFILE, adopting
from dispatch_tui.desk.desk import DESK_VERBS, Desk, desk_verb, read_profile
from dispatch_tui.desk.queries.why import explain
from dispatch_tui.desk.reply import Reply
from dispatch_tui.policy.mistake import Mistake


@desk_verb(
    "WHY",
    "Console",
    "Explain the rule behind a duty, and what led to it",
    optional("kind", "word", tuple(KINDS), "the kind of duty; or just the unit or call"),
    optional("target", "target"),
)
def why(desk: Desk, command: Command) -> Reply:
    duty = find_duty(desk, command["kind"], command["target"])
    return Reply(True, f"{duty.text}: {duty.rule}.", lines=tuple(explain(desk.situation(), desk.records, duty)))


def find_duty(desk: Desk, kind: str, target: str) -> Duty:
    """The most pressing duty of this kind for this unit or call. Either may be left out."""
    if kind and kind.lower() not in KINDS:
        kind, target = target, kind
    if kind and kind.lower() not in KINDS:
        raise Refusal(f"Type WHY, then a kind of duty, a unit or call, or both. {nearest(target, KINDS)}")
    situation = desk.situation()
    found = [duty for duty in duties(situation, scheduled=True) if kind.lower() in ("", duty.kind)]
    if names_a_call(situation, desk.records, target):
        number = find_call(situation, desk.records, target).number
        found = sorted((duty for duty in found if duty.call == number), key=lambda duty: bool(kind and duty.unit))
    elif target:
        found = [duty for duty in found if duty.unit == target.upper()]
    if not found:
        about = f" for {target.upper()}" if target else ""
        called = KINDS[kind.lower()].called if kind else "duty"
        raise Refusal(f"No {called} is due or scheduled{about}. WHY alone explains the top duty.")
    return found[0]


def take_up_profile(desk: Desk, command: Command) -> Reply:
    from dispatch_tui.policy.loader import idle_settings

    try:
        profile = read_profile(command["name"].strip("\"'") or desk.profile.origin)
    except Mistake as mistake:
        raise Refusal(f"The profile in force is unchanged. {mistake}") from None
    reply = desk.record(command, adopting(profile))
    if reply.ok and (idle := ", ".join(each.key for each in idle_settings(profile))):
        warning = f"These settings have no effect: {idle}. dispatch profile check says why."
        return structs.replace(reply, message=f"{reply.message} {warning}", warned=True)
    return reply


DESK_VERBS[PROFILE.name] = PROFILE, take_up_profile
