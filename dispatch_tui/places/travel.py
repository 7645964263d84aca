"""The measures of a journey, whether by road or in a straight line."""

import math
from typing import NamedTuple

# A straight line at this speed takes about as long as a drive through a town, so the two can be ranked together.
STRAIGHT_LINE_MPH = 20


class Drive(NamedTuple):
    """The quickest way by road."""

    seconds: float
    miles: float


class Effort:
    """How many more junctions may be searched just now. A console sets a limit, so that no key waits."""

    def __init__(self, steps: float = math.inf) -> None:
        self.steps = steps
        self.ran_out = False


def straight_seconds(miles: float) -> float:
    return miles / STRAIGHT_LINE_MPH * 3600
