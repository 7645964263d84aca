"""A report with what is private left out."""

from msgspec import structs

from dispatch_tui.desk import Desk
from dispatch_tui.desk.period import Period
from dispatch_tui.desk.public_record import NOTICE, Withholder
from dispatch_tui.reports.model import Report, Section, Table

# A call that was received this long before a period may still have entries in it.
_OPEN_FOR_S = 7 * 86400


def made_public(desk: Desk, report: Report, period: Period) -> Report:
    withholder = Withholder()
    with desk.journal.reading():
        calls = desk.records.calls(period.since - _OPEN_FOR_S, period.until) if report.period else desk.records.calls()
        for call in (*desk.board.calls.values(), *calls):
            withholder.learn(call, desk.records.entries_about(call.number))

    def table(part: Table) -> Table:
        rows = [
            structs.replace(row, values=[withholder.blanked(v) if isinstance(v, str) else v for v in row.values])
            for row in part.rows
        ]
        return structs.replace(part, rows=rows, note=withholder.blanked(part.note))

    def section(each: Section) -> Section:
        figures = [
            structs.replace(figure, value=withholder.blanked(figure.value)) if isinstance(figure.value, str) else figure
            for figure in each.figures
        ]
        return structs.replace(
            each,
            title=withholder.blanked(each.title),
            lead=withholder.blanked(each.lead),
            figures=figures,
            parts=[table(part) if isinstance(part, Table) else part for part in each.parts],
            notes=list(map(withholder.blanked, each.notes)),
        )

    notice = Section("public", "Public copy", notes=[NOTICE])
    return structs.replace(report, sections=[notice, *map(section, report.sections)])
