"""Draws lines in braille dots, two across and four down to a cell, and gives plain characters in their place."""

from collections.abc import Iterable

from dispatch_tui.places.geometry import Point, scale

BRAILLE = 0x2800
_BITS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))  # by row, then column

Dots = dict[int, int]  # by cell, counted along the rows: the bits of its braille character


class Viewport:
    """The part of the world that a grid of cells shows. A cell is twice as tall as it is wide, so dots are square."""

    def __init__(self, middle: Point, miles_per_column: float, width: int, height: int) -> None:
        self.middle, self.miles_per_column, self.width, self.height = middle, miles_per_column, width, height
        across, up = scale(middle)
        self._x_dots, self._y_dots = 2 * across / miles_per_column, 2 * up / miles_per_column
        self.west, self.east = middle.x - width / self._x_dots, middle.x + width / self._x_dots
        self.south, self.north = middle.y - 2 * height / self._y_dots, middle.y + 2 * height / self._y_dots

    @property
    def key(self) -> tuple[object, ...]:
        return self.middle, self.miles_per_column, self.width, self.height

    def cell(self, x: float, y: float) -> tuple[int, int]:
        """Its row and column, which may be off the grid."""
        return int((self.north - y) * self._y_dots // 4), int((x - self.west) * self._x_dots // 2)

    def moved(self, columns: float, rows: float) -> Point:
        """The position that far to the right of the middle and that far down."""
        middle = self.middle
        return Point(middle.x + 2 * columns / self._x_dots, middle.y - 4 * rows / self._y_dots, middle.planar)

    def draw_thick(self, line: list[tuple[float, float]], dots: Dots) -> None:
        for right, down in ((0, 0), (1, 0), (0, 1)):
            self.draw([(x + right / self._x_dots, y - down / self._y_dots) for x, y in line], dots)

    def draw(self, line: Iterable[tuple[float, float]], dots: Dots, dashed: bool = False) -> None:
        west, north, x_dots, y_dots = self.west, self.north, self._x_dots, self._y_dots
        width, wide, high, bits, held = self.width, self.width * 2, self.height * 4, _BITS, dots.get
        spots = iter([((x - west) * x_dots, (north - y) * y_dots) for x, y in line])
        ax, ay = next(spots)
        for bx, by in spots:
            x, y, dx, dy, ax, ay = ax, ay, bx - ax, by - ay, bx, by
            if not (0 <= x < wide and 0 <= bx < wide and 0 <= y < high and 0 <= by < high):
                if (x < 0 and bx < 0) or (y < 0 and by < 0) or (x >= wide and bx >= wide) or (y >= high and by >= high):
                    continue
                first, last = _within(x, dx, wide, *_within(y, dy, high, 0, 1))
                if first >= last:
                    continue
                x, y, dx, dy = x + dx * first, y + dy * first, dx * (last - first), dy * (last - first)
            # One dot for each column or row crossed, so that a line is no thicker for having many vertices.
            steps = abs(int(x + dx) - int(x)) if abs(dx) > abs(dy) else abs(int(y + dy) - int(y))
            if steps:
                dx, dy = dx / steps, dy / steps
                for _ in range(steps):
                    column, row = int(x), int(y)
                    if not (dashed and (column if abs(dx) > abs(dy) else row) & 2):
                        at = (row >> 2) * width + (column >> 1)
                        dots[at] = held(at, 0) | bits[row & 3][column & 1]
                    x += dx
                    y += dy


def _within(start: float, change: float, size: int, first: float, last: float) -> tuple[float, float]:
    """Narrows the shares of a leg to those that are on the grid in one direction."""
    if not change:
        return (first, last) if 0 <= start < size else (1, 0)
    low, high = sorted(((0.001 - start) / change, (size - 0.001 - start) / change))
    return max(first, low), min(last, high)


def plain_dots(bits: int) -> str:
    """The ASCII character most like a braille one."""
    spots = [(row, column) for row in range(4) for column in range(2) if bits & _BITS[row][column]]
    rows, columns = {row for row, _ in spots}, {column for _, column in spots}
    if len(spots) < 2:
        return "." if spots else " "
    if len(columns) == 1:
        return "|"
    if len(rows) == 1 or (len(spots) == 2 and max(rows) - min(rows) == 1):
        return "-"
    if len(spots) > len(rows):
        return "+"
    left, right = ([row for row, column in spots if column == side] for side in (0, 1))
    return "\\" if sum(left) / len(left) < sum(right) / len(right) else "/"
