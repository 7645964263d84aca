"""The verbs that change the board, a file to a topic. Importing this package registers them all."""

from dispatch_tui.discovery import import_all

import_all(__name__)
