"""The help screen, drawn from the definitions of the keys and verbs."""

from functools import partial

from dispatch_tui.console.lines import BLANK, Line, cell, hanging
from dispatch_tui.console.panels.panel import Panel, PanelRow, text_rows
from dispatch_tui.console.registry import ACTIONS, screen_verb
from dispatch_tui.console.station import Station
from dispatch_tui.core.commands import Command, optional

FIXED_KEYS = {
    "Enter": "Send the line or form. On an empty line, open what is highlighted",
    "Tab": "Complete a word, or go to a form's next box. On an empty line, pick a unit, call or duty",
    "↑ ↓": "Bring back earlier commands, or move through a list",
    "Esc": "Close the form or panel, clear the line, or clear the highlight",
    "214, then a key": "The key's form opens for that unit",
    "^W ^U ^K": "Delete a word, to the start, to the end",
}


class HelpPanel(Panel):
    title = "HELP"
    hint = "↓ then Enter opens a form · Esc closes"

    def __init__(self, station: Station, about: str = "") -> None:
        super().__init__(station)
        self.about = about.upper()

    def rows(self, width: int) -> list[PanelRow]:
        return (self._keys(width) if not self.about else []) + self._commands(width)

    def _keys(self, width: int) -> list[PanelRow]:
        lines: list[Line] = [(("KEYS", "title"),)]
        for name in (each for each in self.station.desk.profile.keys if each not in self.station.withheld):
            known = ACTIONS.get(name)
            meaning = f"{known.summary} (typed: {known.typed})" if known else f"The form for {name}"
            lines += hanging([(cell(self.station.key_for(name, every=True), 16), "key")], meaning, width)
        for keys, meaning in {**self.station.own_keys, **FIXED_KEYS}.items():
            lines += hanging([(cell(keys, 16), "key")], meaning, width)
        grammar = (
            "Type it as the radio says it (214 on scene), or command first (AR 214). A semicolon separates fields, "
            "and #7 is a call. A line that starts with a dot is a note on your last call. Add at=14:02 for something "
            "that happened earlier."
        )
        return text_rows([*lines, BLANK, *hanging([], grammar, width, "dim")])

    def _commands(self, width: int) -> list[PanelRow]:
        language = self.station.language
        rows: list[PanelRow] = []
        indent = max(10, *(len(name) + 1 for name in language.verbs))
        for group, verbs in language.by_group().items():
            found: list[PanelRow] = []
            for verb in verbs:
                aliases = [alias for alias, meaning in language.aliases.items() if meaning.split()[0] == verb.name]
                summary = verb.summary + (f" ({', '.join(aliases)})" if aliases else "")
                if self.about not in f"{verb.name} {summary} {group}".upper():
                    continue
                first, *rest = hanging([(cell(verb.name, indent), "key")], summary, width)
                found += [PanelRow(first, verb.name, partial(self.station.act, verb.name)), *text_rows(rest)]
                if verb.fields:
                    found += text_rows(hanging([(" " * indent, "dim")], verb.usage, width, "dim"))
            rows += [PanelRow(BLANK), PanelRow(((group.upper(), "title"),)), *found] if found else []
        return rows or [PanelRow(((f"No command has {self.about} in its name or description.", "dim"),))]


@screen_verb("?", "List every key and command, or those about a word", optional("word"))
def show_help(station: Station, command: Command) -> None:
    station.show(HelpPanel(station, command["word"]))
