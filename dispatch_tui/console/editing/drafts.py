"""What is being typed, and what has been set aside for something more urgent."""

from dispatch_tui.console.editing.command_line import CommandLine
from dispatch_tui.console.editing.form import Form

Draft = Form | str


class Drafts:
    """The command line, the open form and the parked drafts. Nothing typed is lost in moving between them."""

    def __init__(self) -> None:
        self.line = CommandLine()
        self.form: Form | None = None
        self.parked: list[Draft] = []
        self._suggested = ""  # put on the line by the console, so not worth parking
        self._closed_form: Form | None = None

    def open(self, form: Form) -> None:
        """Open a form, and park one that was being filled in."""
        if self.form and self.form.touched:
            self.parked.append(self.form)
        self.form = form

    def close_form(self) -> bool:
        """Close the form. True if anything was typed in it, so that `pick_up` can bring it back."""
        form, self.form = self.form, None
        if form and form.touched:
            self._closed_form = form
            return True
        return False

    def suggest(self, text: str, cursor: int | None = None) -> None:
        """Put a command on the line, ready for Enter."""
        self.park()
        self.line.set(text, cursor)
        self._suggested = text

    def park(self) -> bool:
        """Set aside whatever is being typed. False if there is nothing."""
        drafts: list[Draft] = [self.line.text] if self.line.text.strip() not in ("", self._suggested.strip()) else []
        drafts += [self.form] if self.form and self.form.touched else []
        self.parked += drafts
        self.form = None
        self.line.set("")
        return bool(drafts)

    def pick_up(self) -> bool:
        """Bring back the last draft set aside, or else the last form closed. False if there is none."""
        draft = self.parked.pop() if self.parked else self._closed_form
        if isinstance(draft, str):
            self.line.set(draft)
        elif draft:
            self.form = draft
            self._closed_form = None if draft is self._closed_form else self._closed_form
        return draft is not None
