"""Parts of a call's record in words, for the screen, the cards, the re-entry list and the reports."""

from dispatch_tui.core.board import Assignment, Call
from dispatch_tui.core.times import Zone, dated


def mileage(job: Assignment) -> str:
    figures = (job.miles_out and f"starting {job.miles_out}", job.miles_in and f"ending {job.miles_in}")
    return f"mileage {', '.join(filter(None, figures))}" if any(figures) else ""


def involved(call: Call) -> list[tuple[str, str]]:
    """Each person, and each vehicle but the call's own, with a label."""
    return [
        *(("Person", each.summary) for each in call.persons),
        *(("Vehicle", each.summary) for each in call.vehicles),
    ]


def corrections(call: Call, zone: Zone) -> list[tuple[str, str]]:
    return [
        ("Corrected", f"{dated(each.at, zone, call.received)} {each.by}: {each.what}. Reason: {each.reason}")
        for each in call.corrections
    ]
