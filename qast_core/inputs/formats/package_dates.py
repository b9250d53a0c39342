"""Dates in Stata, SAS and SPSS files: a count from the package's own day 0, in a unit that the display format implies."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from qast_core.inputs.dates import Epoch
from qast_core.records.arrays import FloatArray

_SECONDS = 86_400
_SAS = Epoch(np.datetime64("1960-01-01"), _SECONDS)
EPOCHS = {
    "dta": Epoch(_SAS.day_0, 1000 * _SECONDS),
    "sas7bdat": _SAS,
    "xport": _SAS,
    "sav": Epoch(np.datetime64("1582-10-14"), _SECONDS),
}
_STATA = re.compile(r"%-?(?:t([dcCwmqhb])|d)")
_PERIODS_A_YEAR = {"w": 52, "m": 12, "q": 4, "h": 2}
_SAS_TICKS = re.compile(r"DATETIME|DATEAMPM|MDYAMPM|^DT|NLDATM|8601(?:D[TNZX]|LX)|DFDT")
_SAS_DAYS = re.compile(
    r"DATE|DDMMYY|MMDDYY|MMYY|YYMM|MONYY|YYMON|YYQ|YYWEEK|WORDDAT|WEEKDAT|8601DA|JULIAN|JULDAY|PDJUL|MINGUO|NENGO|"
    r"^...DF(?:DD|DE|DN|DWN|MN|MY|WDX|WKX)|^(?:YEAR|MONTH|MONNAME|DAY|DOWNAME|QTRR?|WEEK[UVW]|WEEKDAY)[\d.]*$"
)
_SPSS_TICKS = re.compile(r"^(?:[AEJS]?DATE|DATETIME|YMDHMS|QYR|MOYR|WKYR)[\d.]*$")


def dated(cells: pa.ChunkedArray, kind: str, shown_as: str) -> pa.ChunkedArray:
    """As ISO text, if the format `shown_as` is one for dates. A month stays a month, and a quarter is its middle."""
    if pa.types.is_string(cells.type):
        return cells
    epoch, name = EPOCHS[kind], shown_as.upper()
    stata = _STATA.match(shown_as) if kind == "dta" else None
    unit = (stata[1] or "d").lower() if stata else ""
    if kind == "sav":
        unit = "c" if _SPSS_TICKS.match(name) else "days" if name.startswith("DTIME") else ""
    elif kind != "dta":
        unit = "c" if _SAS_TICKS.search(name) else "d" if _SAS_DAYS.search(name) else ""
    if not unit:
        return cells
    numbers: FloatArray = cells.cast(pa.float64(), safe=False).to_numpy()
    if unit in ("b", "days"):
        # A business calendar is kept outside the file, so its day numbers must not pass for dates.
        amount, words = (numbers, "business days") if unit == "b" else (numbers / _SECONDS, "days")
        return pc.binary_join_element_wise(
            pa.chunked_array([pa.array(amount, from_pandas=True)]).cast(pa.string()), words, " "
        )
    if name.startswith("YEAR") and not ((numbers < 1800) | (numbers > 2200)).any():
        return cells
    if unit in _PERIODS_A_YEAR:
        days = (np.floor(numbers) + 0.5) * 365.25 / _PERIODS_A_YEAR[unit]
    else:
        days = numbers / (epoch.ticks_a_day if unit == "c" else 1)
    blank = np.isnan(days)
    found = epoch.day_0 + np.floor(np.clip(np.nan_to_num(days), -600_000, 2_900_000)).astype("timedelta64[D]")
    text = pa.chunked_array([pa.array(found, mask=blank)]).cast(pa.string())
    return pc.utf8_slice_codeunits(text, 0, 7) if unit == "m" else text
