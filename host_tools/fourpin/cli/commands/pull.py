from pathlib import Path

import click

from fourpin.cli.output import json_option, note, port_option, print_json, progress, say


@click.command()
@port_option
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    default="surveys",
    show_default=True,
    help="The folder.",
)
@click.option("--salvage", is_flag=True, help="Search the raw flash, after damage or a format.")
@click.option("--image", type=click.Path(path_type=Path), help="Salvage from a saved flash image.")
@json_option
def command(port: str | None, out: Path, salvage: bool, image: Path | None, as_json: bool) -> None:
    """Download the log, to one CSV a survey. It is safe to interrupt or repeat."""
    from fourpin.device.ports import connect
    from fourpin.device.pull import pull
    from fourpin.device.salvage import salvage_image, salvage_port

    with progress("Pulling", "B") as report:
        if image:
            pulled = salvage_image(image.read_bytes(), "unknown", out)
        elif salvage:
            pulled = salvage_port(port, out, report, note)
        else:
            with connect(port, note) as meter:
                pulled = pull(meter, out, report)
    for text in pulled.notes:
        note(text)
    files = [str(path) for path in pulled.files]
    if as_json:
        print_json(vars(pulled) | {"files": files})
    else:
        say("\n".join([f"{pulled.readings:,} reading(s), {pulled.new_readings:,} new.", *files]))
