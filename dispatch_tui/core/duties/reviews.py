"""The review that an abandoned vehicle owes long after its call has closed (F10)."""

from collections.abc import Iterator

from dispatch_tui.core.duties.duty import Duty
from dispatch_tui.core.duties.sources import RoomSource, add_source
from dispatch_tui.core.reference.tows import REVIEW, review_due, vehicle_of
from dispatch_tui.core.situation import Situation


def review_duties(situation: Situation) -> Iterator[Duty]:
    for key, tow in situation.board.tows.items():
        if tow.abandoned and (due := review_due(tow)) is not None and situation.has_come(due):
            yield Duty(
                kind="notify",
                due=due,
                order=len(situation.profile.priorities) + 1,  # after all other paperwork
                text=f"Review the abandoned vehicle, case {tow.case}",
                detail=vehicle_of(tow),
                rule=situation.profile.tow_review.cite,
                command=f"TOWSTEP {tow.call} {REVIEW}; vehicle={tow.vehicle}",
                source=REVIEW,
                ref=key,
            )


# A review is met by its own command, so that DONE notify for a call cannot tick one off unseen.
add_source(RoomSource(find=review_duties, meet=None, audited=False))
