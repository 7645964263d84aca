"""The numbers to ring for a duty, from the directory (F11)."""

from msgspec import structs

from dispatch_tui.core.duties.duty import KINDS, Duty
from dispatch_tui.core.reference.directory import directory
from dispatch_tui.core.situation import Situation


def with_phones(situation: Situation, duty: Duty) -> Duty:
    """They lead the detail, which a narrow screen cuts from the end. They are never in the words to say."""
    whom = duty.whom or KINDS[duty.kind].whom
    if not (whom and situation.board.contacts):
        return duty
    book, agency = directory(situation.board), situation.profile.agency
    found = (f"{each.name} {each.phone or each.other}" for name in whom for each in book.to_ring(name, agency))
    phones = tuple(dict.fromkeys(found))
    return (
        structs.replace(duty, phones=phones, detail="; ".join(filter(None, (*phones, duty.detail)))) if phones else duty
    )
