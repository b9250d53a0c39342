"""A patient file's other columns, kept so that results can be split by them."""

import unicodedata
from typing import Any

import numpy as np
import pandas as pd

from qast_core.inputs.column import Column
from qast_core.inputs.numbers import readings
from qast_core.inputs.report import quoted
from qast_core.records.arrays import BoolArray, IntArray
from qast_core.records.cohort import MAX_GROUPS, Cohort
from qast_core.records.notices import Notice, note
from qast_core.records.units import SEX_NAMES

_GLANCE_ROWS = 2000


def group_columns(
    columns: list[Column], kept: BoolArray | slice, sex_column: Column | None, sex: IntArray
) -> tuple[pd.DataFrame, dict[str, Notice]]:
    """Categories under their labels, numbers in their own order. A column of many values stays as read.

    The notices, by column, quote cells, so they are for a column that is grouped by and no other.
    """
    notices: dict[str, Notice] = {}
    frame = {
        column.name: _named(sex, SEX_NAMES) if column is sex_column else _values(column, notices)
        for column in columns
    }
    return pd.DataFrame({name: values[kept] for name, values in frame.items()}, copy=False), notices


def _values(column: Column, notices: dict[str, Notice]) -> Any:
    if len(column.cells[:_GLANCE_ROWS].unique()) > 2 * MAX_GROUPS:
        return pd.arrays.ArrowExtensionArray(column.cells)
    codes, texts = column.distinct()
    numbers = [readings(text)[0] for text in texts]
    order = sorted(
        range(len(texts)), key=lambda k: (numbers[k] is None, numbers[k] or 0, texts[k].casefold(), texts[k])
    )
    whole = all(text.endswith(".0") for text in texts)
    labels = [column.labels.get(text) or (text.removesuffix(".0") if whole else text) for text in texts]
    labels = _one_spelling(column, labels, codes, notices)
    places = {label: place for place, label in enumerate(dict.fromkeys(labels[k] for k in order))}
    moved: IntArray = np.array(
        [*(places[label] for label in labels), -1], np.int8 if len(places) < 127 else np.int32
    )
    return _named(moved[codes], tuple(places))


def _one_spelling(
    column: Column, labels: list[str], codes: IntArray, notices: dict[str, Notice]
) -> list[str]:
    """`Early`, `early` and `early.` are one group, under the commonest. Short codes such as Aa keep their case."""
    bare = [" ".join(unicodedata.normalize("NFKC", label).split()).rstrip(".") for label in labels]
    keys = [text.casefold() if len(text) > 3 else text for text in bare]
    if len(set(keys)) == len(set(labels)):
        return labels
    counts = np.bincount(codes + 1, minlength=len(labels) + 1)[1:]
    commonest = {keys[place]: labels[place] for place in np.argsort(counts, kind="stable")}
    merged = sorted({label for label, key in zip(labels, keys, strict=True) if label != commonest[key]})
    text = f"{quoted(merged, 5)} joins the group spelt the same but for case, spaces or a full stop."
    notices[column.name] = note("data", f"in column '{column.name}', {text}").about(column.table.name)
    return [commonest[key] for key in keys]


def _named(codes: IntArray, labels: tuple[str, ...]) -> "pd.Categorical[Any]":
    return pd.Categorical.from_codes(codes, pd.Index(labels, dtype=object), validate=False)


def groupable(cohort: Cohort) -> dict[str, int]:
    """The columns that split a cohort usefully, with their numbers of groups. Who died is no way to split."""
    found = {}
    for name, values in cohort.columns.items():
        if isinstance(values.dtype, pd.CategoricalDtype):
            codes = pd.factorize(values, use_na_sentinel=False)[0]
            sizes, deaths = np.bincount(codes), np.bincount(codes, cohort.event)
            tells_who_died = 0 < cohort.deaths < cohort.n and ((deaths == 0) | (deaths == sizes)).all()
            if 1 < len(sizes) <= MAX_GROUPS and not tells_who_died:
                found[str(name)] = len(sizes)
    return found
