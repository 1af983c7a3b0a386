"""Plain sheets: AB/2, MN/2 or Wenner a, and then resistivities."""

from fourpin.errors import FourpinError
from fourpin.files.grid import Grid
from fourpin.files.numbers import as_text, plain
from fourpin.files.options import Options
from fourpin.ground.geometry import FOOT_M, Layout
from fourpin.sounding import Reading, Sounding


def read(grid: Grid, stem: str, options: Options) -> list[Sounding]:
    first = as_text(grid.rows[0][0]).lower()
    scale = FOOT_M if "ft" in first else 1.0
    readings = []
    for number, row in enumerate(grid.rows, 1):
        values = [value for value in map(plain, row) if value is not None]
        if len(values) < max(2, len(row)):
            continue
        if len(values) == 2:
            layout = Layout.of("wenner", a=values[0] * scale)
        else:
            layout = Layout.of("schlumberger", ab2=values[0] * scale, mn2=values[1] * scale)
        readings.append(Reading(layout, values[-1] * scale, row=number))
    if not readings:
        raise FourpinError("It holds no plain table of spacings and resistivities.")
    return [Sounding(stem, readings, unit="m" if scale == 1 else "ft", notes=grid.notes)]
