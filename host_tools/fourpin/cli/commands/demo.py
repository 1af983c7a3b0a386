from pathlib import Path

import click

from fourpin.cli.output import json_option, note, print_json, progress, say


@click.command()
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    default="demo-out",
    show_default=True,
    help="The folder.",
)
@json_option
def command(out: Path, as_json: bool) -> None:
    """A virtual meter takes a published sounding; its log is pulled and plotted."""
    from fourpin import rig
    from fourpin.device.ports import connect
    from fourpin.device.pull import pull
    from fourpin.files import read
    from fourpin.report.plots import save_curve
    from fourpin.rig.setup import Setup

    ground = Path(rig.__file__).with_name("kota-bharu-54.toml")
    published = Setup.load(ground).sounding
    with connect(f"sim:{ground}", note) as meter, progress("Sounding", "reading") as report:
        meter.ask("survey", {"name": "Kota Bharu 54"})
        for done, (ab2_m, mn2_m, _) in enumerate(published, 1):
            meter.operate("measure", {"array": "schlumberger", "ab2": ab2_m, "mn2": mn2_m})
            report(done, len(published))
        (table,) = pull(meter, out).files
    (sounding,) = read(table)
    save_curve(sounding, out / "curve.png")
    pairs = zip(sounding.readings, published, strict=True)
    worst = max(abs((reading.rho_a_ohm_m or 0) / row[2] - 1) for reading, row in pairs)
    files = [str(table), str(out / "curve.png")]
    if as_json:
        print_json({"files": files, "readings": len(published), "worst_percent": 100 * worst})
    else:
        say(
            "\n".join(
                [f"{len(published)} readings, all within {worst:.2%} of those published.", *files]
            )
        )
