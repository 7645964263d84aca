"""Rows that say both that a call is open and that it has closed. A take-over keeps such a call, and asks.

Each is asked about, and its answer remembered, as if it were a status: the row's own, with one of these after it.
"""

from collections.abc import Collection, Sequence

from msgspec.structs import replace

from dispatch_tui.core.board import Assignment

WITH_CLOSING_TIME = " BUT HAS A CLOSING TIME"
CLOSED_ELSEWHERE = " BUT IS ALSO LISTED AS CLOSED"


def contradiction(status: str, how: str) -> str:
    return f"{status.upper()[:30] or 'OPEN'}{how}"


def is_contradiction(status: str) -> bool:
    return status.endswith((WITH_CLOSING_TIME, CLOSED_ELSEWHERE))


def as_they_stand(
    jobs: Sequence[Assignment], there: Collection[str], gone: Collection[str], received: int
) -> list[Assignment]:
    """Each unit's last job, made to agree with its latest row. Those that have `gone` may have no time for it."""
    mended = list(jobs)
    for unit, place in {job.unit: place for place, job in enumerate(jobs)}.items():
        job = jobs[place]
        if unit in there:
            mended[place] = replace(job, left=None)
        elif unit in gone and job.left is None:
            mended[place] = replace(job, left=job.arrived or job.en_route or job.dispatched or received, untimed=True)
    return mended
