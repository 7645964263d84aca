"""The figures and lists that the checker takes from docs/rules.md. It reads no profile."""

PROFILES = ("standard", "wisconsin", "netcom", "florida", "milwaukee", "bothell")
MINUTE = 60

# C1
CONTACT = {
    *("OK", "CODE4", "MDC", "ON", "ER", "AR", "CL", "TR", "TA", "CLR", "AV", "OS", "TS", "SS", "OFFAIR", "TIMER"),
    *("COVER", "GO", "COPY", "WAIVE", "MODE", "ADVISED", "PA", "HELP", "FALSE", "SAFE", "ONVIEW"),
}
# C2
GRACE, LONG_GRACE = MINUTE, 5 * MINUTE
# From a first attempt until the slowest ladder's last is missed: W6's, and N3's on a held channel.
SLOWEST_LADDER = 20 * MINUTE
# S3, W8, and F1's longest for a stop
LONGEST_INTERVAL, EMERGENCY_INTERVAL, LONGEST_ON_A_STOP = 60 * MINUTE, 5 * MINUTE, 20 * MINUTE
# B3
CALLS_FOR_HELP = ("fight", "pursuit", "shots", "gunpoint")

# S4, and the type of call that OD opens
_TYPES_BY_PRIORITY = (
    *("ATTACK EXPLOSION", "ROBBERY SHOOTING STABBING COVER", "FIGHT BURGLARY FATAL", "EDP HANGUP ALARM OFFDUTY"),
    *("THEFT CRASH", "HAZARD", "TROUBLE", "NOISE REPORT", "TS SS"),
)
PRIORITY = {code: number for number, codes in enumerate(_TYPES_BY_PRIORITY) for code in codes.split()}
HIGH_RISK = {code for code, number in PRIORITY.items() if number <= 2} | {"EDP"}
# F9, M5 and M6
OWED_ON_RECEIPT = {
    "notify": {"SHOOTING", "STABBING", "FATAL"},
    "supervisor": {"SHOOTING", "FATAL"},
    "supervisor-response": {"SHOOTING", "FATAL", "ATTACK", "EXPLOSION"},
    "command": {"SHOOTING", "ATTACK", "EXPLOSION"},
}


def priority(profile, code):
    """On the profile's own scale (B1). A type that S4 does not list counts as the least urgent."""
    number = PRIORITY.get(code, 8)
    if profile != "bothell":
        return number
    return 1 if number <= 1 or code == "FATAL" else 3 if number <= 5 else 4


def interval(profile, types, weapon):
    """The longest that a unit on scene goes unchecked (S2, W1, W2, N1, F1)."""
    short = HIGH_RISK | {"SS"} | {"netcom": {"TS", "THEFT"}, "florida": {"TS"}}.get(profile, set())
    return 5 * MINUTE if weapon or types & short else 10 * MINUTE
