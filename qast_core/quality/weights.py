"""The built-in value sets. docs/instruments.md says how each was checked."""

from qast_core.quality.instruments import INSTRUMENTS, Instrument, name_key
from qast_core.quality.value_sets import State, ValueSet, additive, look_up, multiplicative

# Utility = start x the product of the weights + offset.
HUI_SCALES = {"hui2": (1.06, -0.06), "hui3": (1.371, -0.371)}
_ALIASES = {"usa": "us", "unitedstates": "us", "unitedkingdom": "uk"}


def _by_level(instrument: Instrument, table: str) -> dict[str, float]:
    """From figures for levels 2 and up, with a semicolon between dimensions."""
    return {
        f"{dimension.name}{level}": float(figure)
        for dimension, figures in zip(instrument.dimensions, table.split(";"), strict=True)
        for level, figure in zip(dimension.levels[1:], figures.split(), strict=True)
    }


def _eq5d(version: str, name: str, title: str, source: str, decrements: str, **others: float) -> ValueSet:
    instrument = INSTRUMENTS[f"eq5d-{version}"]
    coefficients = {term: -value for term, value in _by_level(instrument, decrements).items()} | others
    return ValueSet(name, title, instrument, additive(instrument, coefficients), source, True)


def _hui(name: str, source: str, weights: str) -> ValueSet:
    instrument = INSTRUMENTS[name]
    formula = multiplicative(instrument, _by_level(instrument, weights), *HUI_SCALES[name])
    return ValueSet("standard", source, instrument, formula, source, True)


def _rosser_kind(*rows: tuple[float, ...]) -> ValueSet:
    matrix: dict[State, float] = {
        (down, across): value for down, row in enumerate(rows, 1) for across, value in enumerate(row, 1)
    }
    source = "Rosser and Kind's matrix"
    return ValueSet("standard", source, INSTRUMENTS["rosser-kind"], look_up(matrix), source, True)


VALUE_SETS = (
    _eq5d(
        "3l",
        "us",
        "United States",
        "Shaw et al. 2005",
        ".146016 .557685; .175343 .471190; .139730 .374259; .172891 .537101; .156223 .450188",
        D1=0.139595,
        I2_sq=-0.0106868,
        I3=0.121558,
        I3_sq=0.0147963,
    ),
    _eq5d(
        "3l",
        "uk",
        "United Kingdom",
        "Dolan 1997",
        ".069 .314; .104 .214; .036 .094; .123 .386; .071 .236",
        any_problem=-0.081,
        N3=-0.269,
    ),
    _eq5d(
        "3l",
        "taiwan",
        "Taiwan",
        "Lee et al. 2013",
        ".123 .272; .167 .276; .085 .208; .121 .261; .154 .282",
        any_problem=-0.185,
        N3=-0.190,
    ),
    _eq5d(
        "5l",
        "us",
        "United States",
        "Pickard et al. 2019",
        ".096 .122 .237 .322; .089 .107 .220 .261; .068 .101 .255 .255; .060 .098 .318 .414; .057 .123 .299 .321",
    ),
    _eq5d(
        "5l",
        "england",
        "England",
        "doi:10.1002/hec.3564",
        ".058 .076 .207 .274; .050 .080 .164 .203; .050 .063 .162 .184; .063 .084 .276 .335; .078 .104 .285 .289",
    ),
    _eq5d(
        "5l",
        "taiwan",
        "Taiwan",
        "Lin et al. 2018",
        ".1076 .1996 .3652 .4767; .0757 .1322 .2644 .3241; .0726 .1234 .2802 .3505; "
        ".0868 .1578 .3402 .4534; .0637 .1829 .3401 .4212",
    ),
    _hui(
        "hui2",
        "Torrance et al. 1996",
        ".95 .86 .61; .97 .84 .73 .58; .93 .81 .70 .53; .95 .88 .65; .97 .91 .80; .97 .85 .64 .38; .97 .88",
    ),
    _hui(
        "hui3",
        "Feeny et al. 2002",
        ".98 .89 .84 .75 .61; .95 .89 .80 .74 .61; .94 .89 .81 .68; .93 .86 .73 .65 .58; "
        ".95 .88 .76 .65 .56; .95 .85 .64 .46; .92 .95 .83 .60 .42; .96 .90 .77 .55",
    ),
    _rosser_kind(
        (1.000, 0.995, 0.990, 0.967),
        (0.990, 0.986, 0.973, 0.932),
        (0.980, 0.972, 0.956, 0.912),
        (0.964, 0.956, 0.942, 0.870),
        (0.946, 0.935, 0.900, 0.700),
        (0.875, 0.845, 0.680, 0.000),
        (0.677, 0.564, 0.000, -1.486),
        (-1.028,),
    ),
)


def value_sets_of(instrument: Instrument) -> dict[str, ValueSet]:
    return {found.name: found for found in VALUE_SETS if found.instrument == instrument}


def find_value_set(instrument: Instrument, name: str) -> ValueSet | None:
    return value_sets_of(instrument).get(_ALIASES.get(name_key(name), name_key(name)))
