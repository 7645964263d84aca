"""The procedure itself, with no clock, file or screen: time is an argument.

    decide(board, command, ...) -> entry, or a Refusal
    apply(board, entry)         -> board
    duties(situation)           -> what is owed, and when

Nothing here ticks. A unit carries the time its check is due and the no-answers logged since, and
each attempt, miss and escalation is worked out from those and the profile. So a restart cannot
lose a timer. Times are whole seconds since the epoch.
"""
