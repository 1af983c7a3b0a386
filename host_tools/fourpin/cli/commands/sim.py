from contextlib import suppress
from pathlib import Path

import click

from fourpin.cli.output import json_option, note, print_json, say


@click.command()
@click.argument("ground", metavar="[GROUND.toml]", required=False, type=click.Path(path_type=Path))
@json_option
def command(ground: Path | None, as_json: bool) -> None:
    """Run a virtual meter on a serial port, whose name is printed first. Ctrl-C stops it."""
    from fourpin.rig.interpreter import FALLBACK_NOTE
    from fourpin.rig.serve import Server
    from fourpin.rig.setup import Setup
    from fourpin.rig.virtual import VirtualMeter

    setup = Setup.load(ground) if ground else Setup(rho_ohm_m=(300, 25, 800), thickness_m=(2, 12))
    with VirtualMeter(setup) as meter:
        server = Server(meter)
        if as_json:
            print_json({"port": server.port})
        else:
            say(server.port)
        if meter.processor_name == "cpython":
            note(FALLBACK_NOTE)
        note(f"In another terminal: fourpin measure --port {server.port} --array wenner --a 5")
        with suppress(KeyboardInterrupt):
            server.serve()
