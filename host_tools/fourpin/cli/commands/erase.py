import sys
from typing import TYPE_CHECKING, Any

import click

from fourpin.cli.output import json_option, note, port_option, print_json, say
from fourpin.errors import FourpinError

if TYPE_CHECKING:
    from fourpin.device.link import Meter

_SCAN_S = 30


@click.command()
@click.argument("survey", required=False)
@click.option("--yes", is_flag=True, help="Do not ask, provided that all of it has been pulled.")
@click.option("--unpulled", is_flag=True, help="With --yes: even if it has not.")
@port_option
@json_option
def command(
    survey: str | None, yes: bool, unpulled: bool, port: str | None, as_json: bool
) -> None:
    """Erase one survey from the meter, by its name or id. With none given, list them."""
    from fourpin.device.ports import connect

    with connect(port, note) as meter:
        surveys = _surveys(meter)
        if survey is None:
            result = {"surveys": surveys}
            text = "\n".join(f"{s['survey']:>10}  {s['kind']:17}  {s['name']}" for s in surveys)
        else:
            chosen = _choose(surveys, survey)
            request = {"survey": chosen["survey"]}
            loss = meter.ask("erase", request, _SCAN_S)
            _confirm(chosen["name"], loss, yes, unpulled)
            result = meter.ask("erase", request | {"confirm": loss["confirm"]}, 4 * _SCAN_S)
            text = f"Erased {chosen['name']!r} and its {result['readings']} reading(s)."
    if as_json:
        print_json(result)
    else:
        say(text or "The meter holds no survey.")


def _surveys(meter: "Meter") -> list[dict[str, Any]]:
    surveys: list[dict[str, Any]] = []
    while page := meter.ask("surveys", {"skip": len(surveys)}, _SCAN_S)["surveys"]:
        surveys += page
    return surveys


def _choose(surveys: list[dict[str, Any]], wanted: str) -> dict[str, Any]:
    matches = [survey for survey in surveys if wanted in (survey["name"], str(survey["survey"]))]
    if len(matches) != 1:
        how_many = "More than one" if matches else "No"
        raise FourpinError(
            f"{how_many} survey is called {wanted!r}. `fourpin erase` lists their ids."
        )
    return matches[0]


def _confirm(name: str, loss: dict[str, Any], yes: bool, unpulled: bool) -> None:
    at_stake = (
        f"{name!r} has {loss['readings']} reading(s), {loss['not_pulled']} of them not pulled."
    )
    if yes and (unpulled or not loss["not_pulled"]):
        return
    if yes or not sys.stdin.isatty():
        remedy = (
            "Pull it first, or give --yes --unpulled." if loss["not_pulled"] else "Give --yes."
        )
        raise FourpinError(f"Nothing was erased. {at_stake} {remedy}")
    if not click.confirm(f"{at_stake} Erase it for good?", err=True):
        raise FourpinError("Nothing was erased.")
