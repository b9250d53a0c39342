"""Warn where things that are compared do not stand on one basis."""

from collections.abc import Callable, Iterator, Sequence

from qast_core.policy.league.entry import Entry
from qast_core.records.notices import (
    LIKELY,
    POSSIBLE,
    Notice,
    Notices,
    by_subject,
    warning,
)

# How a row is described, how that sets rows apart, what follows from a difference, and its harm.
_TRAITS: tuple[tuple[Callable[[Entry], object], str, str, float], ...] = (
    (
        lambda entry: entry.cost and entry.currency.upper(),
        "are in different currencies",
        "Nothing is converted, so their costs cannot be compared: give them one currency.",
        1.0,
    ),
    (
        lambda entry: entry.life_table,
        "are set against different populations",
        "Part of any gap between them is that between the populations, not the conditions.",
        LIKELY,
    ),
    (
        lambda entry: entry.unit == "QALY" and entry.norms,
        "are set against different utility norms",
        "Part of any gap in their loss of QALE comes from the norms: give them one set.",
        LIKELY,
    ),
    (
        lambda entry: entry.discounting,
        "are discounted differently",
        "Less discounting of health lowers a ratio, so the order may be wrong: use one basis.",
        LIKELY,
    ),
    (
        lambda entry: entry.cost and entry.price_year,
        "are in the prices of different years",
        "Older prices make a cost look lower: bring them to one year.",
        POSSIBLE,
    ),
)


def unlike(entries: Sequence[Entry], what: str = "The rows") -> Iterator[Notice]:
    """A row that does not state a trait differs from none in it."""
    for trait, differ, so, harm in _TRAITS:
        found = [str(value) for value in dict.fromkeys(map(trait, entries)) if value]
        if len(found) > 1:
            listed = "; ".join(found[:3]) + "; and more" * (len(found) > 3)
            yield warning("comparison", f"{what} {differ} ({listed}). {so}", harm)


def notices_of(entries: Sequence[Entry], what: str = "The rows") -> Notices:
    """Those of the comparison, then each row's own."""
    return (*unlike(entries, what), *by_subject({entry.name: entry.notices for entry in entries}))
