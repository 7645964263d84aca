"""The doctor's look at the standby: whether it is running, and how fresh its picture is."""

from pathlib import Path

from dispatch_tui.cli.doctor.finding import Finding, span
from dispatch_tui.core.outage.takeover import counted
from dispatch_tui.feeds.standby.store import StoreError, is_running, read_standby
from dispatch_tui.system import quoted


def standby(path: Path, now: float, flag: str) -> Finding:
    try:
        state = read_standby(path)
    except StoreError as error:
        return Finding("standby", "problem", str(error), f"Start it again: dispatch standby SOURCE{flag}")
    if not (state and state.source):
        # Not every center has a main CAD.
        return Finding(
            "standby",
            "ok",
            "No standby is set up. If you have a main CAD, dispatch standby keeps a copy of its board ready.",
        )
    running, picture = is_running(path), state.picture
    detail = f"It is {'following' if running else 'NOT RUNNING. It followed'} {state.source}. "
    if picture:
        detail += f"The picture is {span(now - picture.as_of)} old, with {counted(len(picture.calls), 'open call')}."
    else:
        detail += "No usable file has come."
    detail = " ".join([detail, *state.warnings()[:1]])
    if not running:
        source = "URL" if "://" in state.source else quoted(state.source)  # its key or password is not kept
        return Finding("standby", "problem", detail, f"dispatch standby {source}{flag}")
    if not picture or state.is_quiet(int(now)):
        return Finding("standby", "problem", f"The feed is quiet. {detail}", "Check that the main CAD still writes it.")
    if state.warnings():
        return Finding("standby", "warning", detail, f"dispatch drill{flag} shows how that would affect a take-over.")
    return Finding("standby", "ok", detail)
