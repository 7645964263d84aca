"""Cuts what one sender sends into sentences, and works out which car each is from."""

import re

from msgspec import structs

from dispatch_tui.core.cars import device_id
from dispatch_tui.feeds.gps.report import GARBLED, Report
from dispatch_tui.feeds.gps.taip import read_taip

LONGEST_LINE = 512  # bytes. NMEA allows 82, and a router adds a name
NAMING = "$PCPTI,"

# Routers often send no line end, so a checksum or a < ends a sentence too.
_PIECE_END = re.compile(r"[\r\n\0<]|\*[0-9A-Fa-f]{2}(?:<|(?=[^<]))")
_ENDED_BY_CHECKSUM = re.compile(r"[^>$]*\$[^>]*\*[0-9A-Fa-f]{2}")
_SENTENCE = re.compile(r"([^$>]*)([$>].*)", re.DOTALL)


class Stream:
    """One TCP connection, or one UDP packet. A name holds for the sentences after it, until another is given."""

    def __init__(self, sender: str) -> None:
        self.sender = sender
        self._name: str | None = None  # empty after a name that could not be read
        self._rest = ""
        self._overlong = False

    def read(self, data: bytes, now: float, last: bool = False) -> list[Report]:
        """The reports that this data completes. One whose `device` is empty cannot be put down to any car."""
        reports: list[Report] = []
        unnamed = self._name is None
        for piece in self._pieces(data.decode("latin-1"), last):
            report = self._sentence(piece, now)
            if unnamed and self._name is not None:
                unnamed = False
                if piece.lstrip().startswith(NAMING):  # some routers put it after the position
                    reports = [self._renamed(each) for each in reports]
            if report:
                reports.append(report)
        return reports

    def _renamed(self, report: Report) -> Report:
        return structs.replace(report, device=self._name) if report.device == device_id(self.sender) else report

    def _pieces(self, text: str, last: bool) -> list[str]:
        """Each holds one sentence at most. One that is too long is given as its start alone, which no reader takes."""
        text, start, pieces = self._rest + text, 0, []
        for found in _PIECE_END.finditer(text):
            pieces.append(text[start : found.end()].strip("\r\n\0"))
            start = found.end()
        self._rest = text[start:]
        if last or (len(self._rest) <= LONGEST_LINE and _ENDED_BY_CHECKSUM.fullmatch(self._rest)):
            pieces.append(self._rest)
            self._rest = ""
        if self._overlong and pieces:
            self._overlong, pieces[0] = False, "$"
        if len(self._rest) > LONGEST_LINE:
            self._overlong, self._rest = True, self._rest[-2:]  # which may be the start of its checksum
        return [piece if len(piece) <= LONGEST_LINE else "$" for piece in pieces if piece]

    def _sentence(self, piece: str, now: float) -> Report | None:
        if not (found := _SENTENCE.fullmatch(piece)) or found[2] == "$":
            return Report(trouble=GARBLED) if piece.strip() else None
        prefix, sentence = found[1].strip(), found[2].rstrip()
        if prefix:
            self._name = device_id(prefix[:-1]) if prefix.endswith(",") else ""
        if sentence.startswith(">"):
            report = read_taip(sentence, now)
            if report and (report.device or ";ID=" in sentence):
                return structs.replace(report, device=device_id(report.device))
        else:
            from dispatch_tui.feeds.gps import nmea  # late: the console's own made-up cars have no need of it

            if sentence.startswith(NAMING):
                sound = "*" not in sentence or nmea.has_right_checksum(sentence)
                self._name = device_id(re.split("[,*]", sentence)[1]) if sound else ""
                return None
            report = nmea.read_nmea(sentence, now)
        if report is None:
            return None
        if self._name == "":
            return Report(trouble=GARBLED)
        return structs.replace(report, device=self._name or device_id(self.sender))
