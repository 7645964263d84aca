"""The console: the screen that a dispatcher works at.

`control` holds everything the dispatcher has typed, opened or picked, and takes keys strictly in order.
`panels`, `forms` and `actions` reach it through the `Station` interface, and `draw` turns it into lines of text.
Only `app` and `terminal` know Textual.
"""
