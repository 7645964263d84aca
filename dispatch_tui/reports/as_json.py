"""A report for other programs. Lengths are in seconds, shares from 0 to 1, and times in ISO 8601."""

from typing import Any

from dispatch_tui.core.times import iso
from dispatch_tui.reports.model import Chart, Kind, Report, Table, Value


def as_json(report: Report) -> dict[str, Any]:
    def plain(value: Value, kind: Kind) -> Value:
        return iso(value, report.zone) if kind == "time" and isinstance(value, int) else value

    def rows(table: Table) -> list[dict[str, Value]]:
        return [
            {column.key: plain(value, column.kind) for column, value in zip(table.columns, row.values, strict=True)}
            | ({"mark": row.mark} if row.mark else {})
            for row in table.rows
        ]

    def points(chart: Chart) -> dict[str, Any]:
        return {"labels": list(chart.labels), "series": {each.name: list(each.values) for each in chart.series}}

    sections = {
        section.key: {
            "title": section.title,
            "figures": {figure.key: plain(figure.value, figure.kind) for figure in section.figures},
            "tables": {part.key: rows(part) for part in section.parts if isinstance(part, Table)},
            "charts": {part.key: points(part) for part in section.parts if isinstance(part, Chart)},
            "notes": list(filter(None, (section.lead, *section.notes))),
        }
        for section in report.sections
    }
    heading = {"report": report.name, "title": report.title, "agency": report.agency, "period": report.period}
    return heading | {"made": iso(report.made, report.zone), "sections": sections}
