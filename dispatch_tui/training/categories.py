"""The categories in which a shift is rated."""

from typing import Literal

from dispatch_tui.core.duties.duty import DutyCategory

Category = DutyCategory | Literal["radio", "accuracy", "story", "phones", "record"]

CATEGORIES: dict[Category, str] = {
    "emergencies": "Emergency button",
    "backup": "Backup",
    "checks": "Status checks",
    "hits": "Inquiries and hits",
    "dispatch": "Dispatching",
    "telling": "Notifications",
    "radio": "Hearing traffic",
    "accuracy": "Entry accuracy",
    "story": "Callers' stories",
    "phones": "Call taking",
    "record": "Honest record",
}
