"""The two-dimensional lattice behind continued fractions."""

from collections.abc import Iterator

from gmpy2 import mpz

Point = tuple[int, int]


class Plane:
    """The points (x, y) with y = reading * x modulo 2^bits, for searching boxes of one shape.

    `short` and `long` are a basis that is reduced when a `width` by `height` box is a square.
    """

    def __init__(self, reading: int, bits: int, width: int, height: int) -> None:
        self.width, self.height = mpz(width), mpz(height)
        x0, y0, x1, y1 = mpz(0), mpz(1) << bits, mpz(1), mpz(reading)
        # Euclid's algorithm does nearly all of the reduction, and far faster than Gauss's.
        skew = height.bit_length() - width.bit_length()
        while y1 and y1.bit_length() - x1.bit_length() > skew:
            quotient, rest = divmod(y0, y1)
            x0, y0, x1, y1 = x1, y1, x0 - quotient * x1, rest
        self.short, self.long = self._reduce((x0, y0), (x1, y1))
        self._area = _cross(self.short, self.long)

    def coordinates(self, point: Point) -> Point:
        """(a, b) with point = a * short + b * long."""
        return _cross(point, self.long) // self._area, _cross(self.short, point) // self._area

    def rows(self, left: int, bottom: int) -> Iterator[tuple[int, int, int]]:
        """(b, first a, last a) for the lattice points in the box with this corner."""
        sides = ((left, left + self.width), (bottom, bottom + self.height))
        corners = [self.coordinates((x, y))[1] for x in sides[0] for y in sides[1]]
        for b in range(min(corners), max(corners) + 1):
            firsts, lasts, inside = [], [], True
            for step, offset, side in zip(self.short, self.long, sides, strict=True):
                low, high = side[0] - b * offset, side[1] - b * offset
                if step == 0:
                    inside = low <= 0 <= high
                    continue
                if step < 0:
                    low, high = high, low
                firsts.append(-(-low // step))
                lasts.append(high // step)
            if inside and max(firsts) <= min(lasts):
                yield b, int(max(firsts)), int(min(lasts))

    def point(self, a: int, b: int) -> Point:
        return a * self.short[0] + b * self.long[0], a * self.short[1] + b * self.long[1]

    def _reduce(self, u: Point, v: Point) -> tuple[Point, Point]:
        x_weight, y_weight = self.height**2, self.width**2

        def dot(p: Point, q: Point) -> int:
            return int(p[0] * q[0] * x_weight + p[1] * q[1] * y_weight)

        norm = dot(u, u)
        while True:
            times = (2 * dot(u, v) + norm) // (2 * norm)
            v = v[0] - times * u[0], v[1] - times * u[1]
            if (other := dot(v, v)) >= norm:
                return u, v
            u, v, norm = v, u, other


def _cross(p: Point, q: Point) -> int:
    return p[0] * q[1] - p[1] * q[0]
