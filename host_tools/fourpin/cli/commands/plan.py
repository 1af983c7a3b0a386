from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fourpin.cli.output import json_option, note, port_option, print_json, say

if TYPE_CHECKING:
    from fourpin.device.link import Meter
    from fourpin.files.plan import Plan

_STEPS_BYTES = 900  # of a line's 1024
_NAME_LENGTH = 40


@click.command()
@click.argument("file", type=click.Path(path_type=Path), required=False)
@click.option("--name", help="What the meter calls it. Default: the file's name.")
@click.option(
    "--kind",
    type=click.Choice(
        ["sounding", "earthing", "profile", "grid", "square", "azimuthal", "single"]
    ),
    help="The kind of survey. Default: what the steps suggest.",
)
@click.option("--array", metavar="ARRAY", help="The array, such as wenner or pole-dipole.")
@click.option("--unit", metavar="m|ft|cm", help="The unit of lengths where the sheet gives none.")
@click.option("--sheet", metavar="NAME", help="The worksheet, by name or number.")
@click.option("--decimal", metavar="point|comma", help="The sheet's decimal mark.")
@port_option
@json_option
def command(
    file: Path | None,
    name: str | None,
    kind: str | None,
    port: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Put your own plan on the meter, from a sheet with a row for each step.

    The columns are AB/2 and MN/2, or a (with n or depth), or the positions A, B, M and N; x, y
    and azimuth may be added. Without FILE it says which plan the meter holds.
    """
    from dataclasses import replace

    from fourpin.device.ports import connect
    from fourpin.files.options import Options
    from fourpin.files.plan import read_plan

    plan = None
    if file:
        plan = read_plan(file, Options(**options))
        plan = replace(plan, name=name or plan.name[:_NAME_LENGTH], kind=kind or plan.kind)
        note("\n".join(plan.notes))
    with connect(port, note) as meter:
        held = (_upload(meter, plan) if plan else meter.ask("plan"))["plan"]
    if as_json:
        print_json({"plan": held})
    elif held:
        say(
            'The meter holds "{name}": {count} step(s), {array} array, {kind}, tape in {unit}.\n'
            "Start it at the keys with New survey, then Plan.".format(**held)
        )
    else:
        say("The meter holds no plan of yours. Give a sheet, as in: fourpin plan steps.csv")


def _upload(meter: "Meter", plan: "Plan") -> dict[str, Any]:
    """The meter keeps its old plan until the last request."""
    array = plan.steps[0].layout.array
    rows = [
        ",".join(
            "" if value is None else f"{value:.7g}"
            for value in (*step.layout.sizes, step.x_m, step.y_m, step.azimuth_deg)
        )
        for step in plan.steps
    ]
    batch = _STEPS_BYTES // (1 + max(map(len, rows)))
    for first in range(0, len(rows), batch):
        steps = ";".join(rows[first : first + batch])
        meter.ask("plan", {"array": array, "first": first, "steps": steps})
    about = {"name": plan.name, "kind": plan.kind, "unit": plan.unit}
    return meter.ask("plan", about | {"array": array, "count": len(rows)})
