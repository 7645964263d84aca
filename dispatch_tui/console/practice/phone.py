"""The trainee's phone: the call form with a box to ask in, and the key that asks its prompts."""

from typing import Protocol

from dispatch_tui.console.control.host import Host
from dispatch_tui.console.control.returning import is_command
from dispatch_tui.console.control.stray_traffic import is_traffic
from dispatch_tui.console.editing.form import Form, FormHost, Values, box
from dispatch_tui.console.lines import Line, Span, hanging
from dispatch_tui.core.commands import Refusal, command, optional
from dispatch_tui.core.times import span
from dispatch_tui.language.completion import Choice
from dispatch_tui.training.conversation import Conversation
from dispatch_tui.training.phone_verbs import ASK
from dispatch_tui.training.practice import TRAINEE, Practice
from dispatch_tui.training.questions.keywords import topics, understand

NEXT_PROMPT = "pagedown"
_ASK = "ask"
_COMMANDS = ("ANSWER", "HANGUP", "PAUSE", "END", "QUIT")  # alone in the box, these are not said to the caller


class PhoneStation(Host, Protocol):
    """What the phone needs of a practice console."""

    @property
    def shift(self) -> Practice: ...


class Phone:
    def __init__(self, station: PhoneStation) -> None:
        self.station = station

    def caller(self, state: str) -> Conversation | None:
        return next((each for each in self.station.shift.conversations if each.state == state), None)

    def badge(self) -> Span | None:
        shift = self.station.shift
        if shift.over:
            return None
        if ringing := self.caller("ringing"):
            return f"RINGING {span(shift.now - ringing.rang)}", "banner"
        return ("CALLER ON", "held") if self.caller("talking") else ("ON HOLD", "held") if self.caller("held") else None

    def hint(self) -> str:
        if self.caller("talking"):
            prompt = self.next_prompt()
            return f"ASK words · HANGUP{f' · PgDn asks: {prompt}' if prompt else ''}"
        if self.caller("ringing") or self.caller("held"):
            return f"A caller is waiting. {self.station.key_for('new_call') or 'ANSWER'} answers."
        return ""

    def prompts(self) -> list[str]:
        """The location first, since the line may drop. The type's own come last, so that no number changes."""
        station, talk = self.station, self.caller("talking")
        if not (talk and station.view.prompts):
            return []
        since = (each for each in station.log if each.operator == TRAINEE and each.recorded >= (talk.answered or 0))
        codes = [each.values["type"] for each in since if "type" in each.values]
        if isinstance(station.form, CallForm):
            codes.append(station.form.values["type"])
        kind = station.desk.profile.types.get(codes[-1].upper()) if codes else None
        general = sorted(station.desk.profile.ask, key=lambda prompt: understand(prompt).topic != "where")
        return [*general, *(kind.ask if kind else ())]

    def next_prompt(self) -> str:
        """One that the caller evaded comes round again."""
        talk = self.caller("talking")
        asked = [each for each in talk.questions if each.answered] if talk else []
        return next((prompt for prompt in self.prompts() if all(prompt != each.words for each in asked)), "")

    def ask(self, words: str) -> None:
        self.station.answer(self.station.desk.submit(command(ASK, {"words": words})))

    def ask_next(self) -> None:
        if not (prompt := self.next_prompt()):
            raise Refusal("There is no prompt left to ask. Use your own words.")
        self.ask(prompt)


class CallForm(Form):
    """The form for a new call, which stays open while the caller is asked."""

    def __init__(self, form: Form, phone: Phone) -> None:
        asking = box(optional(_ASK), help="your own words, or a prompt's number")
        asking.choices = self._offers
        super().__init__(form.verb, form.title, [asking, *form.boxes], form.send, self._prompts)
        self._phone, self._usual_aside = phone, form.aside
        self._came_from = 0

    @property
    def values(self) -> Values:
        return {name: value for name, value in super().values.items() if name != _ASK}

    @property
    def hint(self) -> str:
        if self.came_back_by_itself or not self._phone.caller("talking"):
            return super().hint
        prompt = "PgDn asks the next · " if self._phone.next_prompt() else ""
        return prompt + ("Enter asks · Tab to the call" if self.place == 0 else "? asks · Enter sends")

    def type(self, text: str, station: FormHost) -> None:
        if text == "?" and self.place and not self.box.editor.text and self._phone.caller("talking"):
            self._came_from, self.place, self.picked = self.place, 0, None
        else:
            super().type(text, station)

    def ready(self, station: FormHost) -> bool:
        if self.place == 0:
            self._take_choice(station)
        words = self.box.editor.text.strip()
        if self.place or not words:
            return super().ready(station)
        self.returned = None
        self._send(words)
        if self._phone.station.reply.ok:
            self.boxes[0].editor.set("")
            self.place, self._came_from = self._came_from, 0
        return False

    def _send(self, words: str) -> None:
        """The radio does not wait, so a command about a unit is carried out from here too."""
        phone, station = self._phone, self._phone.station
        verb, _, rest = words.partition(" ")
        prompts = {str(number): prompt for number, prompt in enumerate(phone.prompts(), 1)}
        if verb.upper() == ASK.name and rest.strip():
            phone.ask(rest)
        elif (
            words.upper() in _COMMANDS
            or is_command(station, words)
            or ("?" not in words and is_traffic(station, words))
        ):
            self.boxes[0].editor.set("")
            try:
                station.enter(words)
            finally:
                self.boxes[0].editor.set("" if station.reply.ok else words)
            finished = not phone.caller("talking") or (station.reply.entry and station.reply.entry.verb == "NEW")
            if finished and station.form is self and not any(self.values.values()):
                self.touched = False
                station.drafts.close_form()
        else:
            phone.ask(prompts.get(words, words))

    def _offers(self, typed: str) -> list[Choice]:
        """After a question that was not clearly understood."""
        offers = () if typed else self._phone.station.reply.data.get("offers", ())
        return [Choice(name, topics()[name].examples[0]) for name in offers]

    def _prompts(self, values: Values, width: int) -> list[Line]:
        prompts, coming = self._phone.prompts(), self._phone.next_prompt()
        if not prompts:
            return self._usual_aside(values, width) if self._usual_aside else []
        # Those already asked go to the end, where a short screen cuts them off.
        numbered = list(enumerate(prompts, 1))
        start = prompts.index(coming) if coming else 0
        return [
            line
            for number, prompt in (*numbered[start:], *numbered[:start])
            for line in hanging(
                [("PgDn " if prompt == coming else f"{number:>4} ", "key")],
                prompt,
                width,
                "say" if coming and number > start else "dim",
            )
        ]
