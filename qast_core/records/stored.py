"""The base of everything that a user can set and save."""

import hashlib
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, GetCoreSchemaHandler, ValidationError
from pydantic_core import ErrorDetails, core_schema

from qast_core.records.errors import InputError

_CAUSES = {
    "missing": "is missing",
    "extra_forbidden": "is not a known setting",
    "greater_than": "must be greater than {gt}",
    "greater_than_equal": "must be at least {ge}",
    "less_than": "must be less than {lt}",
    "less_than_equal": "must be at most {le}",
    "literal_error": "must be {expected}",
    "string_too_short": "cannot be empty",
    "string_too_long": "can have at most {max_length} characters",
    "too_short": "needs at least {min_length} entries",
    "too_long": "can have at most {max_length} entries",
}
_KINDS = {
    "int": "must be a whole number",
    "float": "must be a number",
    "finite": "must be a finite number",
    "string": "must be text",
    "bool": "must be true or false",
    "date": "must be a date, such as 2010-07-31",
    "list": "must be a list",
    "tuple": "must be a list",
    "dict": "must be a table of names and values",
    "model": "must be a table of names and values",
}


@contextmanager
def named_faults(where: str = "") -> Iterator[None]:
    """Turn pydantic's errors into one `InputError` that names each field, counting list items from 1."""
    try:
        yield
    except ValidationError as error:
        faults = dict.fromkeys(_in_words(fault) for fault in error.errors()[:5])
        raise InputError((f"{where}: " if where else "") + " ".join(faults)) from None


def _in_words(fault: ErrorDetails) -> str:
    kind, about = fault["type"], {key: _plainly(value) for key, value in fault.get("ctx", {}).items()}
    # A choice of types adds the name of each to the place.
    parts = [
        part
        for part in fault["loc"]
        if isinstance(part, int) or not re.search(r"[\[\]]|^(?:str|float|int)$", part)
    ]
    place = " ".join(str(part + 1) if isinstance(part, int) else part for part in parts)
    wording = _CAUSES.get(kind) or next(
        (text for start, text in _KINDS.items() if kind.startswith(start)), "is not valid"
    )
    if kind in ("value_error", "assertion_error"):
        return f"{place}: " * bool(place) + about["error"].rstrip(".") + "."
    return f"{place or 'It'} {wording.format(**about)}."


def _plainly(value: object) -> str:
    if not isinstance(value, int | float):
        return str(value)
    return f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:g}"


class Stored(BaseModel):
    """Frozen, validated settings. Field names are part of the project file's format."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @classmethod
    def of(cls, **fields: Any) -> Self:
        """Build from a user's values, raising `InputError` for a bad one."""
        with named_faults():
            return cls.model_validate(fields)

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed."""
        return self.of(**{**dict(self), **changes})


class Blob:
    """The bytes of a file. In JSON it stands as its SHA-256, so settings that hold one stay small.

    Dumping with `context={"blobs": {}}` collects the bytes by checksum; validating with that context
    looks them up again.
    """

    def __init__(self, data: bytes) -> None:
        self.data = data

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.data).hexdigest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Blob) and self.sha256 == other.sha256

    def __hash__(self) -> int:
        return hash(self.sha256)

    def __repr__(self) -> str:
        return f"Blob({self.sha256})"

    @classmethod
    def __get_pydantic_core_schema__(cls, _: Any, __: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        def load(value: Any, info: core_schema.ValidationInfo) -> "Blob":
            if isinstance(value, str):
                value = (info.context or {}).get("blobs", {}).get(value)
            if not isinstance(value, Blob):
                raise ValueError("the file's contents are missing")
            return value

        def dump(blob: "Blob", info: core_schema.SerializationInfo) -> str:
            if info.context:
                info.context["blobs"][blob.sha256] = blob
            return blob.sha256

        return core_schema.with_info_plain_validator_function(
            load, serialization=core_schema.plain_serializer_function_ser_schema(dump, info_arg=True)
        )
