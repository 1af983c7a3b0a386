"""The sounding curve, and beside it the layers."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fourpin.interpret import spacing
from fourpin.report import canvas
from fourpin.sounding import Sounding

RHO_A_LABEL = "Apparent resistivity (Ω·m)"
_MOST_LABELS = 6


def curve_figure(sounding: Sounding, flags: Sequence[Sequence[str]]) -> Figure:
    figure, (axes,) = canvas.panels(height_in=4.8)
    draw_curve(axes, sounding, flags)
    canvas.legend(figure)
    return figure


def draw_curve(
    axes: Axes, sounding: Sounding, flags: Sequence[Sequence[str]], also: Sequence[float] = ()
) -> dict[int, float]:
    """Draws the readings, with room for the values in `also`. Returns each reading's x."""
    shown = [i for i, reading in enumerate(sounding.readings) if spacing.has_place(reading)]
    readings = [sounding.readings[i] for i in shown]
    name, spacings_m = spacing.spacings_m([reading.layout for reading in readings])
    x = np.array(spacings_m) / spacing.tape_m(sounding)
    y = np.array([reading.rho_a_ohm_m for reading in readings], dtype=float)
    error = y * [spacing.relative_error(reading) for reading in readings]
    stands = np.array([reading.stands for reading in readings], dtype=bool)
    canvas.log_axis(axes, "x", x, f"{name} ({sounding.unit})")
    canvas.log_axis(axes, "y", [*y, *also], RHO_A_LABEL)

    series = np.array(_series(sounding, shown))
    for index, label in enumerate(dict.fromkeys(series[stands])):
        mine = stands & (series == label)
        colour = canvas.SERIES[index % len(canvas.SERIES)]
        marker = canvas.MARKERS[index % len(canvas.MARKERS)]
        axes.vlines(x[mine], (y - error)[mine], (y + error)[mine], colors=colour, linewidth=1)
        axes.plot(
            x[mine], y[mine], marker, color=colour, ms=4.5, mec="white", mew=0.4, label=label
        )
    if not stands.all():
        label = "Replaced, set aside or a check"
        axes.plot(x[~stands], y[~stands], "+", color=canvas.GREY, label=label)
    flagged = [place for place, index in enumerate(shown) if flags[index]]
    if flagged:
        axes.plot(x[flagged], y[flagged], "o", mfc="none", mec=canvas.RED, ms=10, label="Flagged")
    if len(flagged) <= _MOST_LABELS:
        _name_flags(axes, [(x[p], y[p], ", ".join(flags[shown[p]])) for p in flagged])
    if missing := len(sounding.readings) - len(shown):
        text = f"Not drawn: {missing} with no positive resistivity"
        axes.text(0.02, 0.02, text, transform=axes.transAxes, color=canvas.RED, size=7.5)
    return dict(zip(shown, x.tolist(), strict=True))


def _name_flags(axes: Axes, points: list[tuple[float, float, str]]) -> None:
    """Labels toward the middle of the plot, leaving out any that would cover another."""
    taken: list[tuple[float, float]] = []
    for x, y, text in points:
        across, up = (axes.transScale + axes.transLimits).transform((x, y))
        if any(abs(across - a) < 0.35 and abs(up - u) < 0.06 for a, u in taken):
            continue
        taken.append((across, up))
        axes.annotate(
            text[:40],
            (x, y),
            xytext=(-7 if across > 0.5 else 7, -11 if up > 0.9 else 6),
            textcoords="offset points",
            ha="right" if across > 0.5 else "left",
            color=canvas.RED,
            size=7,
        )


def _series(sounding: Sounding, shown: list[int]) -> list[str]:
    """A legend label for each reading: its direction, or its MN branch."""
    readings = [sounding.readings[i] for i in shown]
    if 1 < len({reading.azimuth_deg for reading in readings}) <= 4:
        return [
            "No bearing" if r.azimuth_deg is None else f"Line at {r.azimuth_deg:g}°"
            for r in readings
        ]
    branches = spacing.branch_mn2_m([reading.layout for reading in readings])
    if branches and len(set(branches)) <= len(canvas.MARKERS):
        tape_m = spacing.tape_m(sounding)
        return [f"MN/2 = {mn2_m / tape_m:.4g} {sounding.unit}" for mn2_m in branches]
    return ["Readings"] * len(readings)
