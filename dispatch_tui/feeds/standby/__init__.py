"""Follows what the main CAD puts out while it is healthy, so that its board is known when it dies.

A source gives files, `reading` makes calls of each, `judging` decides whether to believe it, and `follower` keeps the
result in the `store`. Consoles only read the store. The journal is reached by ordinary commands alone.
"""
