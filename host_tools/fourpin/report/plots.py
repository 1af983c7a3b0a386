"""Plots as PNG or SVG files."""

from pathlib import Path

from fourpin.report import canvas
from fourpin.report.curves import curve_figure
from fourpin.sounding import Sounding


def save_curve(sounding: Sounding, path: str | Path) -> None:
    """The log-log curve, with error bars, flags and a symbol for each MN branch."""
    form = canvas.image_format(Path(path))
    with canvas.styled():
        figure = curve_figure(sounding, [reading.flags for reading in sounding.readings])
        Path(path).write_bytes(canvas.render(figure, form, sounding.name))
