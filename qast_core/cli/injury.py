"""qast injury: what injury cases lose, and the equivalent lives that regulations save."""

from contextlib import suppress
from pathlib import Path
from typing import Any, Literal

import click
import pandas as pd

from qast_core.api.injury import InjuryResult, equivalent_lives, injury_cases
from qast_core.cli import reading
from qast_core.cli.output import json_option, print_json, print_notices, print_table
from qast_core.inputs.options import ReadOptions
from qast_core.inputs.policy.injury import options as injury_options
from qast_core.inputs.policy.injury import rows
from qast_core.policy.injury.titles import records, titled
from qast_core.records.errors import InputError
from qast_core.records.notices import Notices, notices_json

_GAINS = {"weight": "cases_averted", "qalys_lost": "qalys_gained", "life_years_lost": "life_years_gained"}


@click.command()
@click.argument("cases", type=reading.FILE, required=False)
@click.option(
    "--life-table",
    multiple=True,
    metavar="NAME_OR_FILE",
    help="A built-in name or a file. Needed with CASES.",
)
@click.option(
    "--reference-utility",
    metavar="NUMBER_OR_NAME_OR_FILE",
    help="Average health. A file's norms are matched by its instrument column, if it has one.",
)
@click.option(
    "--against", type=click.Choice(["average", "full"]), default="average", help="The health to compare with."
)
@click.option(
    "--discount", type=float, default=0.03, show_default=True, help="A year, from the second year on."
)
@click.option("--horizon-months", type=float, help="Count losses only this long. Default: a lifetime.")
@click.option(
    "--year", type=click.IntRange(1700, 2200), help="The life table's year, for cases that have none."
)
@click.option(
    "--averted", type=click.FloatRange(0, 1), help="Also give the gain from averting this share of cases."
)
@click.option(
    "--options", "rules", type=reading.FILE, help="Regulatory options, to compare by equivalent lives saved."
)
@click.option("--mais-values", type=float, nargs=5, help="The value of an injury at MAIS 1 to 5.")
@click.option("--death-value", type=float, help="The value of a death, in the same money.")
@click.option("--injuries-per-life", type=float, help="For injuries of unknown level. Default: 58.")
@click.option("--mais-mix", type=float, nargs=5, help="Or their shares at MAIS 1 to 5.")
@click.option("--benefit-years", type=int, help="Spread each option's benefit evenly over these years.")
@reading.reading_options(
    roles=[role.name for role in rows.ROLES], extra=("time_unit", *reading.SEXES, *reading.SCORING)
)
@reading.life_table_options
@reading.norms_options
@reading.reading_options("options", roles=[role.name for role in injury_options.ROLES])
@reading.left_out_option
@json_option
def command(
    cases: Path | None,
    life_table: tuple[str, ...],
    reference_utility: str | None,
    against: Literal["average", "full"],
    discount: float,
    horizon_months: float | None,
    year: int | None,
    averted: float | None,
    rules: Path | None,
    options: ReadOptions,
    life_table_options: ReadOptions,
    norms_options: ReadOptions,
    options_options: ReadOptions,
    as_json: bool,
    **lives_settings: Any,
) -> None:
    """QALYs and life years lost by the injury cases in CASES, and equivalent lives saved by --options."""
    if cases is None and rules is None:
        raise InputError("Give a file of cases, or regulatory options with --options, or both.")
    if rules is None and (given := [name for name, value in lives_settings.items() if value is not None]):
        raise InputError(f"--{given[0].replace('_', '-')} is for equivalent lives, so it needs --options.")
    if cases is None and (averted is not None or horizon_months is not None):
        raise InputError("--averted and --horizon-months need a file of cases.")
    output: dict[str, Any] = {}
    notices: Notices = ()
    printed: list[str | pd.DataFrame] = []
    if cases is not None:
        if not life_table:
            raise InputError("Injury cases need --life-table: a built-in name (see qast list) or a file.")
        result = injury_cases(
            cases,
            reading.life_table_from(life_table, life_table_options),
            reference_utility=_number_or_text(reference_utility),
            against=against,
            discount=discount,
            horizon_months=horizon_months,
            year=year,
            cases_options=options,
            norms_options=norms_options,
        )
        output, printed, notices = result.to_dict(), _tables(result), result.notices
        if averted is not None:
            gains = (averted * result.by_instrument[list(_GAINS)]).rename(columns=_GAINS).reset_index()
            output["averted"] = records(gains)
            printed += [f"Averting {100 * averted:g}% of the cases:", gains]
    if rules is not None:
        lives = equivalent_lives(
            rules, discount=discount, settings=_settings(lives_settings), read_as=options_options
        )
        output["options"] = records(lives.options)
        notices += lives.notices
        printed += [lives.sentence, lives.options]
    if as_json:
        print_json(output | notices_json(notices))
        return
    for item in printed:
        if isinstance(item, str):
            click.echo(item)
        else:
            print_table(titled(item))
            click.echo()
    print_notices(notices)


def _tables(result: InjuryResult) -> list[str | pd.DataFrame]:
    title = f"In total, against {result.against} health and discounted at {100 * result.discount_rate:g}%:"
    return ["By case:", result.cases, title, result.by_instrument.reset_index()]


def _number_or_text(given: str | None) -> float | str | None:
    with suppress(ValueError):
        return None if given is None else float(given)
    return given


def _settings(flags: dict[str, Any]) -> dict[str, Any]:
    given = {name: value for name, value in flags.items() if value is not None}
    if "mais_mix" in given and "injuries_per_life" in given:
        raise InputError("Give --injuries-per-life or --mais-mix, not both.")
    if "mais_values" in given and "death_value" not in given:
        raise InputError("--mais-values needs --death-value, in the same money.")
    return given | {"unknown_by": "mix" if "mais_mix" in given else "ratio"}
