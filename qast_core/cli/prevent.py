"""qast prevent: what a prevention scenario gains."""

from pathlib import Path

import click

from qast_core.api.prevention import prevent
from qast_core.cli.output import json_option, print_json, print_notices, print_table
from qast_core.policy.prevention.model import Model
from qast_core.policy.prevention.outcome import figure_table, titled
from qast_core.policy.prevention.sensitivity import MAX_DRAWS, describe_ranges, simulate, uncertain_inputs
from qast_core.records.notices import note, notices_json


@click.command()
@click.argument("scenario", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option(
    "--discount", type=float, default=0.03, show_default=True, help="For the years after the first."
)
@click.option("--use-before", type=float, help="Replace the share who are protected before, from 0 to 1.")
@click.option("--use-after", type=float, help="The same for after. The mix of levels is kept.")
@click.option(
    "--draws", type=click.IntRange(100, MAX_DRAWS), help="Add a probabilistic analysis of this size."
)
@click.option("--seed", type=click.IntRange(0), default=1, show_default=True, help="For the draws.")
@json_option
def command(
    scenario: Path,
    discount: float,
    use_before: float | None,
    use_after: float | None,
    draws: int | None,
    seed: int,
    as_json: bool,
) -> None:
    """Cases prevented, QALYs gained and cost per QALY of a scenario in a TOML file."""
    result = prevent(scenario, discount=discount, use_before=use_before, use_after=use_after)
    model = Model(result.scenario, result.valuation)
    output, notices, simulation = result.to_dict(), list(result.notices), None
    if draws:
        simulation = simulate(model, draws, seed)
        notices += [note("scenario", describe_ranges(result.scenario))]
        notices += [item.notice for item in uncertain_inputs(model) if item.notice]
        output["probabilistic"] = simulation.to_dict()
    if as_json:
        print_json(output | notices_json(notices))
        return
    click.echo(f"{result.scenario.name}\n{result.sentence}\n")
    print_table(figure_table(result))
    for frame in (result.by_stratum, result.by_year):
        if len(frame) > 1:
            click.echo()
            print_table(titled(frame, result))
    if simulation:
        click.echo(f"\n{simulation.sentence(result)}")
    print_notices(notices)
