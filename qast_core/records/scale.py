"""The scale that utilities are on. The same health scores far apart on two of them."""

import re
from dataclasses import dataclass, field
from typing import Self

_SAME = {"usa": "us", "unitedstates": "us", "unitedkingdom": "uk", "korea": "southkorea", "qwbsa": "qwb"}


@dataclass(frozen=True)
class Scale:
    """An instrument and a value set, as bare keys. Either is empty where it is not known."""

    instrument: str
    value_set: str
    title: str = field(compare=False)

    @classmethod
    def of(cls, instrument: str, value_set: str = "", title: str = "") -> Self:
        kind, weights = (re.sub(r"[\W_]+", "", name.casefold()) for name in (instrument, value_set))
        # England has its own weights for five levels only, and HUI has one set.
        weights = (
            "uk" if (kind, weights) == ("eq5d3l", "england") else "" if weights == "standard" else weights
        )
        title = title or ", ".join(filter(None, [instrument, value_set and f"value set {value_set}"]))
        return cls(_SAME.get(kind, kind), _SAME.get(weights, weights), title)

    def differs_from(self, other: Self) -> bool:
        """As far as both are known. An EQ-5D of no stated version could be any."""
        mine, theirs = self.instrument, other.instrument
        if not (mine.startswith(theirs) or theirs.startswith(mine)):
            return True
        return bool(self.value_set and other.value_set) and self.value_set != other.value_set
