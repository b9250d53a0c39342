"""All that scripts can rely on, as lines of text. `python -m tests.releases.surface` prints them for a new release."""

import dataclasses
import inspect
import json
from contextlib import chdir
from pathlib import Path

import click
from click.testing import CliRunner

import qast_core
from pages.common.navigation import PAGES
from qast_core.cli.main import main

ROOT = Path(qast_core.__file__).resolve().parents[1]
SAMPLES = ROOT / "sample_data"
REGISTRY = "synthetic_registry.csv --life-table taiwan --where disease=Stroke --by stage --bootstrap 5"
RUNS = {
    "estimate": f"{REGISTRY} --qol synthetic_registry_qol.csv --costs synthetic_registry_costs.csv "
    "--measure synthetic_registry_work.csv --measure-reference 0.5",
    "backtest": "synthetic_head_injury.csv --life-table taiwan --bootstrap 5",
    "score": "templates/answers.csv --instrument eq5d-5l --value-set england",
    "league": "templates/league_table.csv --incremental",
    "prevent": "templates/prevention_scenario.toml --draws 100",
    "injury": "injury/child_restraint_cases.csv --life-table us --year 2000 --averted 0.5 "
    "--options injury/child_restraint_options.csv",
    "choices": "synthetic_choices.csv --reference 'Cold, housebound' --form log",
    "run": "../tests/export/formats/version_1.qast",
    "list": "",
}
# Their keys are the user's own words.
NAMED_BY_DATA = ("totals", "coefficients", "values")


def flags():
    for name in main.list_commands(None):
        for option in main.get_command(None, name).params:
            for flag in option.opts:
                yield f"flag {name} {flag}"
                if isinstance(option.type, click.Choice):
                    yield from (f"flag {name} {flag}={choice}" for choice in option.type.choices)


def keywords():
    for name in qast_core.__all__:
        yield f"python {name}"
        if inspect.isfunction(function := getattr(qast_core, name)):
            signature = inspect.signature(function)
            for place, one in enumerate(signature.parameters.values()):
                yield f"python {name}({one.name})" + f" at {place}" * (one.kind != one.KEYWORD_ONLY)
                if one.default is not one.empty:
                    yield f"python {name}({one.name}={one.default!r})"
            returned = signature.return_annotation
            for kind in getattr(returned, "__args__", [returned]):
                yield from attributes(f"python {name}()", kind)
    estimation = qast_core.estimate(SAMPLES / "templates" / "patients.csv", "us", bootstrap=0)
    yield from attributes("python estimate().results", type(estimation.results[0]))
    yield from (f"python estimate().curves {column}" for column in estimation.curves)
    yield from (f"python estimate().to_frame() {column}" for column in estimation.to_frame())


def attributes(start, kind):
    names = {*dir(kind), *(field.name for field in dataclasses.fields(kind))}
    return (f"{start}.{name}" for name in names if not name.startswith("_"))


def json_keys(start, value):
    if isinstance(value, list):
        for item in value:
            yield from json_keys(start, item)
    elif isinstance(value, dict) and not start.endswith(NAMED_BY_DATA):
        for key, item in value.items():
            yield f"{start}.{key}"
            yield from json_keys(f"{start}.{key}", item)


def outputs():
    """Each command's JSON, by its name."""
    with chdir(SAMPLES):
        runs = {name: CliRunner().invoke(main, f"{name} {line} --json") for name, line in RUNS.items()}
    assert {name: run.output for name, run in runs.items() if run.exit_code} == {}
    return {name: json.loads(run.stdout) for name, run in runs.items()}


def surface(printed):
    lines = {*flags(), *keywords(), *(f"page /{name}" for section in PAGES.values() for name in section)}
    lines |= {f"name {kind} {one['name']}" for kind, listed in printed["list"].items() for one in listed}
    return lines | {line for name, output in printed.items() for line in json_keys(f"json {name}", output)}


if __name__ == "__main__":
    print(*sorted(surface(outputs())), sep="\n")
