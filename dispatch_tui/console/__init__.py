"""The screen.

`Station` holds everything the dispatcher has typed, opened or selected, and takes keys strictly in
order. `draw` turns it into lines of text. Only `app` and `widget` know Textual.
"""
