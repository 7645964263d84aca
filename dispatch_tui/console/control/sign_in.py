"""The sign-in. While it is up it takes every key, and whatever was on the screen waits behind it."""

from functools import partial

from dispatch_tui.console.control.host import Host
from dispatch_tui.console.control.stray_traffic import is_traffic
from dispatch_tui.console.editing.form import Form, box
from dispatch_tui.console.panels.records.briefing import BriefingPanel
from dispatch_tui.console.registry import keymap
from dispatch_tui.core.commands import Field, Refusal
from dispatch_tui.core.verbs.room import operators
from dispatch_tui.core.verbs.room.handover import waiting
from dispatch_tui.desk import Reply
from dispatch_tui.desk.access import SHORTEST_PASSWORD, enter, seal_password
from dispatch_tui.desk.profile_changes import console_notice
from dispatch_tui.journal import JournalError


class _SignInForm(Form):
    @property
    def hint(self) -> str:
        return "Enter signs in" if self.place == len(self.boxes) - 1 else "Enter next"


class SignIn:
    """The sign-in form, and the keys that work while nobody is signed in."""

    def __init__(self, station: Host, name: str = "", said: str = "", first: bool = False) -> None:
        """`first` asks for the first account instead, which Esc puts off."""
        self.station, self.first = station, first
        self.last = station.desk.seat.operator
        self.reply = Reply(True, said, warned=True)
        self.form = self.blank(name)
        self._quitting = self._kept_traffic = False

    def blank(self, name: str = "") -> Form:
        boxes = [box(Field("id", "word"), "operator id"), box(Field("password", "secret"))]
        if self.first:
            boxes[1] = box(Field("password", "secret"), help=f"{SHORTEST_PASSWORD} characters or more")
            boxes.append(box(Field("again", "secret")))
        form = _SignInForm(operators.SIGN, "The first account, a supervisor" if self.first else "Sign in", boxes)
        form.least_rows = len(boxes)
        return form.offer({"id": name})

    def start_again(self) -> None:
        self.form = self.blank()

    def type(self, text: str) -> None:
        self._quitting = False
        self.form.type(text, self.station)

    def press(self, key: str, character: str | None) -> None:
        station = self.station
        action, quitting, self._quitting = keymap(station.desk.profile).get(key), self._quitting, False
        if quitting:
            self.reply = Reply(True, "")
        if action == "acknowledge":
            self._acknowledge()
        elif action == "quit":
            self._quitting = True
            self.reply = Reply(True, "Enter closes the console, and then no alarm sounds. Esc stays.", warned=True)
        elif action:
            self._refuse("Make the account first, or press Esc." if self.first else "Sign in first.")
        elif character and character.isprintable() and not key.startswith("ctrl+"):
            self.type(character)
        elif key == "enter" and quitting:
            station.leave()
        elif key == "enter":
            self._enter()
        elif key != "escape":
            self.form.press(key, station)
        elif self.first and not quitting:
            station.close_sign_in()
            station.say(Reply(True, "Anyone can use the console until you run: dispatch operator add ID", warned=True))
        else:
            self.start_again()

    def _acknowledge(self) -> None:
        station = self.station
        station.tick()
        if not station.view.unacknowledged:
            if not station.repeated:
                self._refuse("No emergency is waiting. Sign in to raise one.")
            return
        unit = station.view.unacknowledged[0].id
        # The desk's own answer names the place, so it waits behind the sign-in.
        station.act("acknowledge")
        if station.reply.ok:
            self.reply = Reply(True, f"{unit}'s emergency is acknowledged. Sign in to work it.", warned=True)
        else:
            self._refuse(station.reply.message)

    def _enter(self) -> None:
        form, values = self.form, self.form.values
        if form.place == 0 and is_traffic(self.station, values["id"]):
            self._keep_traffic(values["id"])
        elif form.place < len(form.boxes) - 1:
            form.place += bool(form.box.editor.text.strip())
        elif form.ready(self.station):
            # An id that nobody has may be a password, so it is wiped with the rest.
            known = self.first or operators.account(self.station.desk.board, values["id"])
            self.form = self.blank(values["id"] if known else "")
            try:
                if self.first:
                    self._make_first(values)
                self._let_in(self.station.guard.sign_in(values["id"], values["password"]))
            except Refusal as refusal:
                self._refuse(str(refusal))
            except JournalError as error:
                self._refuse(f"NOT RECORDED. {error}")

    def _keep_traffic(self, text: str) -> None:
        drafts = self.station.drafts
        drafts.parked.append(drafts.as_parked(text, self.station.desk.now(), returns=False))
        self._kept_traffic = True
        self.start_again()
        self._refuse("NOT ENTERED. That is radio traffic, and it is parked. Sign in first.")

    def _make_first(self, values: dict[str, str]) -> None:
        desk, name = self.station.desk, values["id"]
        operators.check_id(name)
        if values["password"] != values["again"]:
            raise Refusal("The two passwords differ. Type them again.")
        sealed = seal_password(desk, name, values["password"])
        enter(desk, operators.ACCOUNT, "add", name, partial(operators.add, name=name, role="supervisor", sealed=sealed))

    def _let_in(self, warning: str) -> None:
        station = self.station
        name = station.desk.seat.operator
        changed = name.casefold() != self.last.casefold() and not self.first
        station.close_sign_in()
        station.recall_own_entries()
        if station.form and station.form.verb.name == "OPERATOR":
            station.drafts.form = None
        if changed and (station.line.text or (station.form and station.form.touched)):
            station.drafts.park(returns=False)
        if (changed or waiting(station.desk.board)) and not station.form:
            station.show(BriefingPanel(station))
        station.refresh_view()
        if self.first:
            warning = "A radio gateway now needs a token: dispatch operator token add NAME"
        if self._kept_traffic:
            warning = (
                f"Radio traffic is NOT ENTERED: {station.key_for('park') or 'PARK'} picks it up. {warning}".strip()
            )
        warning = f"{warning} {console_notice(station.desk.profile)}".strip()
        said = f"{name} is signed in, as {station.guard.role}. {warning}"
        station.say(Reply(True, said.strip(), warned=bool(warning)))

    def _refuse(self, why: str) -> None:
        self.reply = Reply(False, why)
        self.station.alarm.refused()
