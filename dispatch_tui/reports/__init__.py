"""What the record shows: response times, compliance, activity and timelines."""

# Here, so that the command line and the console can list them without loading any.
NAMES = {
    "summary": "Dispatch summary",
    "response": "Response times",
    "compliance": "Procedure compliance",
    "unit": "Unit activity",
    "call": "Call timeline",
    "emergency": "Emergency timeline",
    "outage": "Outage summary",
}
