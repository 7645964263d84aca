"""The decisions, a file to a topic. Importing one registers its verbs."""

from dispatch_tui.core.verbs import (
    bolos,
    calls,
    channel,
    checks,
    cover,
    dispatching,
    done,
    duty_roster,
    emergency,
    hits,
    incident,
    outage,
    paper_cards,
    roll_call,
    status,
    stops,
    undo,
)
