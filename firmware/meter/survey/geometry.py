"""The geometric factor K of each array, in forms that keep their digits in 32-bit floats."""

from math import isfinite, isinf, pi, sqrt

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Sequence

FOOT_M = 0.3048

# The log stores an array as its place in this table, so rows are only added at the end.
# Sizes are lengths, except `n` and `area`. For "general", z is depth and an infinite x is a pole.
ARRAYS = (
    ("wenner", ("a", "depth")),
    ("wenner-beta", ("a", "depth")),
    ("wenner-gamma", ("a", "depth")),
    ("schlumberger", ("ab2", "mn2")),
    ("dipole-dipole", ("a", "n")),
    ("pole-dipole", ("a", "n")),
    ("pole-pole", ("a",)),
    ("square", ("a",)),
    ("soil-box", ("area", "length")),
    ("general", ("ax", "ay", "az", "bx", "by", "bz", "mx", "my", "mz", "nx", "ny", "nz")),
    ("fall-of-potential", ("c", "p")),
)
NAMES = tuple(row[0] for row in ARRAYS)

# The weights of the distances a, 2a and 3a in AM - AN - BM + BN.
_WENNER = {"wenner": (2, -2, 0), "wenner-beta": (1, -2, 1), "wenner-gamma": (1, 0, -1)}
_SMALLEST = 1e-6
_LARGEST = 1e6


class GeometryError(ValueError):
    """The electrodes cannot stand like that, or would measure nothing."""


def size_names(array: str) -> "tuple[str, ...]":
    if array not in NAMES:
        raise GeometryError("Unknown array. Use one of: " + ", ".join(NAMES) + ".")
    return ARRAYS[NAMES.index(array)][1]


def to_metres(array: str, sizes: "Sequence[float]", unit: str) -> "list[float]":
    scale = FOOT_M if unit == "ft" else 1.0
    powers = {"n": 0, "area": 2}
    return [size * scale ** powers.get(name, 1) for name, size in zip(size_names(array), sizes)]


def k_m(array: str, sizes: "Sequence[float]") -> "float | None":
    """K with its sign, from sizes in metres. Fall of potential measures a resistance: None."""
    names = size_names(array)
    if array == "general":
        return _general([None if isinf(sizes[i]) else sizes[i : i + 3] for i in (0, 3, 6, 9)])
    for name, size in zip(names, sizes):
        least = 0 if name == "depth" else _SMALLEST
        if not least <= size <= _LARGEST:
            rule = "zero or more" if name == "depth" else "more than zero"
            raise GeometryError(name + " must be " + rule + ", and at most a million.")
    first, last = sizes[0], sizes[-1]
    if array in _WENNER:
        total = 0.0
        for index, weight in enumerate(_WENNER[array]):
            r = (index + 1) * first
            total += weight * (1 / r + 1 / sqrt(r * r + 4 * last * last))
        return 4 * pi / total
    if array == "schlumberger":
        if last >= first:
            raise GeometryError("MN/2 must be less than AB/2: M and N stand between A and B.")
        return pi * (first - last) * (first + last) / (2 * last)
    if array == "dipole-dipole":
        return pi * last * (last + 1) * (last + 2) * first
    if array == "pole-dipole":
        return 2 * pi * last * (last + 1) * first
    if array == "pole-pole":
        return 2 * pi * first
    if array == "square":
        return 2 * pi * first / (2 - sqrt(2))
    if array == "soil-box":
        return first / last
    if last >= first:
        raise GeometryError("p must be less than c: N stands between the electrode and B.")
    return None


def _general(points: "list[Sequence[float] | None]") -> float:
    _check_positions(points)
    a, b, m, n = points
    # K is unchanged when the pairs change roles. The shorter pair is the one that cancels, so
    # it goes where _drop takes the difference exactly.
    if a and b and (not (m and n) or _distance(a, b) < _distance(m, n)):
        a, b, m, n = m, n, a, b
    total = size = 0.0
    for sign, source in ((1, a), (-1, b)):
        if source:
            for z in (source[2], -source[2]):
                term = sign * _drop((source[0], source[1], z), m, n)
                total += term
                size += abs(term)
    if abs(total) <= 1e-5 * size:
        raise GeometryError("M and N are at the same potential, so K is infinite. Move one.")
    return 4 * pi / total


def _drop(
    source: "Sequence[float]", m: "Sequence[float] | None", n: "Sequence[float] | None"
) -> float:
    """1/|SM| - 1/|SN|, through the difference of the squares, which does not cancel."""
    if not (m and n):
        return (1 / _distance(source, m) if m else 0) - (1 / _distance(source, n) if n else 0)
    to_m, to_n = _distance(source, m), _distance(source, n)
    squares = sum((n[i] - m[i]) * (n[i] - source[i] + (m[i] - source[i])) for i in range(3))
    return squares / (to_m * to_n * (to_m + to_n))


def _distance(p: "Sequence[float]", q: "Sequence[float]") -> float:
    return sqrt(sum((p[i] - q[i]) ** 2 for i in range(3)))


def _check_positions(points: "list[Sequence[float] | None]") -> None:
    for index, point in enumerate(points):
        if point is None:
            continue
        name = "ABMN"[index]
        if not all(isfinite(v) and abs(v) <= _LARGEST for v in point):
            raise GeometryError("The position of " + name + " is not a number up to a million.")
        if point[2] < 0:
            raise GeometryError(name + " is above the ground: depth counts downward from zero.")
        for other_name, other in zip("ABMN", points[:index]):
            if other and _distance(point, other) < _SMALLEST:
                raise GeometryError(other_name + " and " + name + " are at the same place.")
