"""A survey's picture: the curve, the fall of potential or the rose of bearings."""

from math import cos, radians, sin, sqrt

from meter.ui import history, plots
from meter.ui.dialogs import message
from meter.ui.figures import brief, length, percent, quantity, tape_m

TYPE_CHECKING = False
if TYPE_CHECKING:
    from meter.ui.dialogs import Dialog
    from meter.ui.history import Point
    from meter.ui.progress import Progress
    from meter.ui.screen import Screen
    from meter.ui.shell import Shell

_BOX = (26, 10, 102, 37)
_FLAT = 0.05  # the most that R may change to either side of 62 % of the way


def show(
    shell: "Shell", header: dict, points: "list[Point]", progress: "Progress | None" = None
) -> "Dialog":
    screen, kind, unit = shell.screen, header["kind"], header.get("unit", "m")
    positive = [point for point in points if point.value > 0]
    if not positive:
        yield from message(screen, "Nothing to plot", "There is no reading above zero yet.")
    elif kind in history.CURVES:
        _draw_curve(screen, positive, unit, bool(progress))
        key = yield
        if key == "ok":
            yield from shell.visit("layers", "fit", header, points)
        elif key == "down" and progress:
            yield from shell.visit("actions", "advice", progress)
    elif kind in history.MAPS:
        if kind != "square" or (yield from _square(screen, positive, unit)):
            yield from shell.visit("maps", "profile" if kind == "profile" else "grid", header)
    elif kind == "azimuthal":
        _draw_rose(screen, positive, unit)
        yield
    elif kind == "fall-of-potential":
        yield from _fall_of_potential(screen, positive, header)
    else:
        yield from shell.visit("browse", "readings", header, progress)


def label(screen: "Screen", axes: plots.Axes, x_unit_m: float, y_unit: float, name: str) -> None:
    """The least and the most of each axis."""
    axes.draw(screen)
    low, high = axes.y_range
    screen.text(brief(high / y_unit), 0, 10)
    screen.text(brief(low / y_unit), 0, 39)
    first, last = (length(x / x_unit_m, 4) for x in axes.x_range)
    screen.right(last, 48)
    start = max(0, min(4, 19 - len(first + name + last)))
    screen.text(first, start, 48)
    screen.text(name, (start + len(first) + 21 - len(last) - len(name)) // 2, 48)


def _draw_curve(screen: "Screen", points: "list[Point]", unit: str, is_open: bool) -> None:
    screen.page("Curve, Ω" + unit, "OK layers" + ("     ▼advice" if is_open else ""), False)
    axes = plots.Axes(_BOX, [point.x_m for point in points], [point.value for point in points])
    plots.symbols(screen, axes, points)
    name, scale = ("AB/2", 1.0) if points[0].mn2_m else ("size", 1.0)
    if points[0].mn2_m and not plots.branches(points)[0][1]:
        name, scale = "a", 1.5
    label(screen, axes, scale * tape_m(unit), tape_m(unit), name + " " + unit)


def _square(screen: "Screen", points: "list[Point]", unit: str) -> "Dialog":
    """The latest station that was read both ways. True if the map is wanted."""
    for index in range(len(points) - 1, 0, -1):
        one, other = points[index - 1], points[index]
        if (one.deg, other.deg) == (0, 90) and other.step in (None, (one.step or 0) + 1):
            screen.page("Square, both ways", "OK map           BACK")
            mean = sqrt(one.value) * sqrt(other.value)
            rows = (("At 0°", one.value), ("At 90°", other.value), ("Mean", mean))
            for row, (name, value) in enumerate(rows):
                screen.row(row, name, quantity(value / tape_m(unit), "Ω" + unit))
            screen.row(3, "They differ by", percent(abs(one.value - other.value) / mean))
            return (yield) == "ok"
    return True


def _draw_rose(screen: "Screen", points: "list[Point]", unit: str) -> None:
    """North is up. A line reads the same both ways, so each reading is drawn twice."""
    screen.page("By bearing, Ω" + unit, "OK")
    ranked = sorted((point.value, point.deg or 0) for point in points)
    ends = sorted(
        ((deg + turn) % 360, 21 * value / ranked[-1][0])
        for value, deg in ranked
        for turn in (0, 180)
    )
    corners = [
        (round(23 + reach * sin(radians(deg))), round(31 - reach * cos(radians(deg))))
        for deg, reach in ends
    ]
    for index, corner in enumerate(corners):
        screen.frame.line(*(corners[index - 1] + corner + (1,)))
    plots.symbol(screen, 1, 23, 31)
    for y, name, (value, deg) in ((10, "Most", ranked[-1]), (28, "Least", ranked[0])):
        screen.right("%s %s" % (name, brief(value / tape_m(unit))), y)
        screen.right("at %s°" % length(deg, 3), y + 8)
    screen.right("Ratio " + brief(ranked[-1][0] / ranked[0][0]), 46)


def _fall_of_potential(screen: "Screen", points: "list[Point]", header: dict) -> "Dialog":
    unit = header.get("unit", "m")
    pairs = sorted((point.x_m, point.value) for point in points)
    screen.page("Fall of potential, Ω", "OK verdict       BACK", False)
    axes = plots.Axes(_BOX, [pair[0] for pair in pairs], [pair[1] for pair in pairs], True)
    plots.trace(screen, axes, pairs)
    plots.symbols(screen, axes, points)
    label(screen, axes, tape_m(unit), 1, "N " + unit)
    if (yield) != "ok":
        return
    trio = []
    for share in (0.52, 0.62, 0.72):
        near = [p for p in points if abs(p.x_m / p.far_m - share) < 0.025]
        trio += [point.value for point in near[-1:]]
    text = "It needs N at 52, 62 and 72 % of the way to B."
    if len(trio) == 3:
        change = max(abs(side / trio[1] - 1) for side in trio)
        text = "At 62 %%: %s\nSides differ by %s\n" % (quantity(trio[1], "Ω"), percent(change))
        text += (
            "The curve is flat, so the value stands."
            if change <= _FLAT
            else "Not flat. Move B further out and measure again."
        )
    yield from message(screen, "Resistance to earth", text)
