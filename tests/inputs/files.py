"""Small files, written in place."""

import pytest

from qast_core.inputs.options import ReadOptions
from qast_core.inputs.patients.cohort.reader import read_cohort
from qast_core.inputs.source import Upload
from qast_core.records.errors import Question
from qast_core.records.stored import Blob

PLAIN = {
    "id": [1, 2, 3],
    "age": [60, 70, 80],
    "sex": ["female", "male", "female"],
    "year": [2000, 2001, 2002],
    "time_months": [12, 24, 36],
    "event": [1, 0, 1],
}
DAY = 12 / 365.25
DATED = {
    "dob": ["1940-01-01", "1950-01-01", "1960-01-01"],
    "date of diagnosis": ["2000-01-01"] * 3,
    "date of death": ["2000-01-31", "", "2004-01-01"],
}
UNDATED = "age year time_months event"


def upload(content, name="file.csv"):
    return Upload(name=name, blob=Blob(content if isinstance(content, bytes) else content.encode()))


def csv(columns):
    rows = [columns, *zip(*columns.values(), strict=True)]
    return "".join(
        ",".join(f'"{cell}"' if "," in str(cell) else str(cell) for cell in row) + "\n" for row in rows
    )


def patients(changed=None, without="", **options):
    """Read the plain file of three patients, with some columns changed or added and others removed."""
    kept = {name: cells for name, cells in PLAIN.items() if name not in without.split()}
    return read_cohort(upload(csv(kept | (changed or {}))), ReadOptions.of(**options))


def asked(*arguments, **options):
    with pytest.raises(Question) as caught:
        patients(*arguments, **options)
    return caught.value


def said(loaded):
    return " ".join(loaded.record.notices)
