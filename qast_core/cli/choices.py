"""qast choices"""

from pathlib import Path
from typing import Any

import click

from qast_core.api.choices import estimate_time_equivalents, fit_choices
from qast_core.cli.output import json_option, print_json, print_notices, print_table
from qast_core.cli.reading import FILE, left_out_option, reading_options
from qast_core.inputs.options import ReadOptions
from qast_core.policy.time_equivalents.duration import FORM_TITLES, days_text
from qast_core.policy.time_equivalents.logit import LogitFit
from qast_core.policy.time_equivalents.result import TimeEquivalents
from qast_core.policy.time_equivalents.settings import SEVERITY_TITLES
from qast_core.project.time_equivalents import tables
from qast_core.records.errors import InputError


def _headers(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> list[str]:
    return [name.strip() for names in given for name in names.split(",") if name.strip()]


def _numbers(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> dict[str, float]:
    numbers = {}
    for pair in given:
        name, equals, number = pair.rpartition("=")
        try:
            numbers[name.strip()] = float(number if equals else "")
        except ValueError:
            raise click.BadParameter(f"'{pair}' must be a name, an equals sign and a number.") from None
    return numbers


_HEADERS: dict[str, Any] = {"multiple": True, "callback": _headers, "metavar": "A,B,C"}
_NUMBERS: dict[str, Any] = {"multiple": True, "callback": _numbers, "metavar": "NAME=NUMBER"}


@click.command(short_help="Conditional logit and time equivalents from a choice survey.")
@click.argument("file", type=FILE)
@click.option("--attributes", **_HEADERS, help="The columns that describe each option.")
@click.option("--cluster", metavar="COLUMN", help="Cluster the standard errors by this column.")
@click.option("--reference", metavar="STATE", help="Give time equivalents against this state.")
@click.option("--days", type=float, help="The reference duration. Default: 5.")
@click.option(
    "--form", type=click.Choice(["best", *FORM_TITLES]), help="Of duration. Default: the best by AIC."
)
@click.option(
    "--severity", type=click.Choice(list(SEVERITY_TITLES)), help="What differs between states. Default: both."
)
@click.option("--characteristics", **_HEADERS, help="Respondents' own columns, which change the slope.")
@click.option("--qaly-weight", "qaly_weights", **_NUMBERS, help="A state's ordinary QALY weight. Repeatable.")
@click.option(
    "--value", "values", **_NUMBERS, help="The value of an attribute or characteristic. Repeatable."
)
@click.option("--money-per-qaly", type=float, help="Scales the QALY line. Default: matched to the curves.")
@reading_options(roles=("case", "chosen", "respondent", "state", "days", "cost"), extra=("time_unit",))
@left_out_option
@json_option
def command(
    file: Path,
    attributes: list[str],
    cluster: str | None,
    reference: str | None,
    options: ReadOptions,
    as_json: bool,
    **for_equivalents: Any,
) -> None:
    """Fit a conditional logit to FILE, which has a row for each option, with `case` and `chosen`.

    With --reference, the options are episodes of illness, with `state`, `days` and perhaps `cost`. Those
    enter the model by themselves, and each state's time equivalent and willingness to pay are given.
    """
    given = {name: value for name, value in for_equivalents.items() if value not in (None, [], {})}
    result: LogitFit | TimeEquivalents
    if reference is not None:
        result = estimate_time_equivalents(
            file, reference=reference, attributes=attributes, cluster=cluster, options=options, **given
        )
    elif given or not attributes:
        raise InputError(
            "For time equivalents, give --reference STATE. For a plain logit, give --attributes alone."
        )
    else:
        result = fit_choices(file, attributes=attributes, cluster=cluster, options=options)
    if as_json:
        print_json(result.to_dict())
        return
    if isinstance(result, LogitFit):
        _print_fit(result)
    else:
        _print_equivalents(result)
    print_notices(result.notices)


def _print_fit(fit: LogitFit) -> None:
    click.echo(tables.fit_summary(fit))
    print_table(tables.coefficients_table(fit))


def _print_equivalents(result: TimeEquivalents) -> None:
    against = f"{days_text(result.reference_days)} of '{result.reference.state}'"
    click.echo(f"Against {against}, with 95% intervals. {tables.terms_summary(result)}".strip())
    print_table(tables.outcomes_table(result))
    if result.day_value is not None:
        click.echo(f"\n{tables.scale_summary(result, '')}")
        print_table(tables.bias_table(result))
    if result.fit:
        click.echo()
        _print_fit(result.fit.logit)
        click.echo()
        print_table(tables.forms_table(result.fit))
