"""Turns a line as people type it into strict commands (T1 to T9 in docs/typing.md).

A line is understood or asked about, and never guessed at. `line.read_line` is the way in for a typed line, and
`boxes.read_boxes` for a form.
"""
