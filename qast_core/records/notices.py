"""What a result has to say for itself: notes and warnings.

A note says what was assumed. A warning says that a headline figure may be wrong enough to change a decision:
which figure, in which direction, what it would otherwise be if that is known, and what to do.
"""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, Self

import pandas as pd

Level = Literal["note", "warning"]
Topic = Literal["data", "survival", "quality", "cost", "comparison", "scenario"]

# How far a figure may be off, as a share of it, where that cannot be computed.
POSSIBLE, LIKELY, ABSURD = 0.1, 0.3, 10.0
WARNINGS_COLUMN = "Warnings"


class Notice(str):
    """A sentence with a level and a topic. It is a string, since scripts read `notices` as strings.

    `harm` is about how far the figure may be off, as a share of it, and orders the warnings. A warning about
    the time after month `after_months` is only a note to a figure whose horizon ends by then. `gist` is the text
    without the subjects that `about` has put before it.
    """

    level: Level
    topic: Topic
    harm: float
    after_months: float
    gist: str

    def __new__(
        cls,
        text: str,
        level: Level,
        topic: Topic,
        harm: float = 0.0,
        after_months: float = 0.0,
        gist: str = "",
    ) -> Self:
        self = super().__new__(cls, text)
        self.level, self.topic, self.harm, self.after_months = level, topic, harm, after_months
        self.gist = gist or str(text)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Notice, (self.text, self.level, self.topic, self.harm, self.after_months, self.gist)

    @property
    def text(self) -> str:
        return str(self)

    def reworded(self, text: str) -> "Notice":
        return Notice(text, self.level, self.topic, self.harm, self.after_months)

    def about(self, subject: str) -> "Notice":
        """Headed by what it concerns, for a place that shows several things."""
        return Notice(f"{subject}: {self}", self.level, self.topic, self.harm, self.after_months, self.gist)


Notices = tuple[Notice, ...]


def note(topic: Topic, text: str) -> Notice:
    return Notice(text, "note", topic)


def warning(topic: Topic, text: str, harm: float = POSSIBLE, after_months: float = 0.0) -> Notice:
    return Notice(text, "warning", topic, harm, after_months)


def material(share: float) -> float:
    """The harm of a fault that touches this share of the data: none, if it is too small to change a decision."""
    return float(share) if share >= POSSIBLE else 0.0


def distinct(notices: Iterable[Notice]) -> Notices:
    return tuple(dict.fromkeys(notices))


def warnings_in(notices: Iterable[Notice]) -> Notices:
    """The worst first."""
    found = distinct(notice for notice in notices if notice.level == "warning")
    return tuple(sorted(found, key=lambda notice: -notice.harm))


def notes_in(notices: Iterable[Notice]) -> Notices:
    return distinct(notice for notice in notices if notice.level == "note")


def within(horizon_months: float | None, notices: Iterable[Notice]) -> Notices:
    """As they bear on figures that end at a horizon."""
    return distinct(
        note(notice.topic, notice) if horizon_months and horizon_months <= notice.after_months else notice
        for notice in notices
    )


def by_subject(notices: Mapping[str, Iterable[Notice]]) -> Notices:
    """The notices of several things, each said once. One that they do not all share names whose it is."""
    said: dict[Notice, list[str]] = {}
    for subject, own in notices.items():
        for notice in distinct(own):
            said.setdefault(notice, []).append(subject)
    return tuple(one if len(who) == len(notices) else one.about("; ".join(who)) for one, who in said.items())


def with_warnings(frame: pd.DataFrame, by_row: Iterable[Iterable[Notice]]) -> pd.DataFrame:
    """With a last column for each row's warnings, if any row has one."""
    texts = [" ".join(warnings_in(notices)) for notices in by_row]
    return frame.assign(**{WARNINGS_COLUMN: texts}) if any(texts) else frame


def notices_json(notices: Iterable[Notice]) -> dict[str, list[Any]]:
    """The two keys that every JSON result has. `notices` holds the warnings' texts too."""
    notices = tuple(notices)
    return {
        "notices": [notice.text for notice in notices],
        "warnings": [{"topic": notice.topic, "text": notice.text} for notice in warnings_in(notices)],
    }


class Noticed:
    """Gives `warnings` to a result that has `notices`."""

    @property
    def warnings(self) -> Notices:
        """The worst first. Each has a `topic` and a `text`."""
        notices: Notices = self.notices  # type: ignore[attr-defined]
        return warnings_in(notices)
