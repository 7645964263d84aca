"""The only replies that a wall board shows."""

from dispatch_tui.desk import Reply

QUITTING = Reply(True, "Enter closes the wall board; Esc stays.", warned=True)
RETURNING = Reply(True, "Enter makes this a console again; Esc stays.", warned=True)
READ_ONLY = Reply(False, "NOT ENTERED. This is a read-only wall board: use a console.")
