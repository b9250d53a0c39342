"""A table that was compressed, or put into a zip archive on its own."""

import bz2
import gzip
import lzma
import re
import zipfile
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import Any, BinaryIO

from qast_core.inputs import limits
from qast_core.inputs.formats.workbook_parts import is_workbook
from qast_core.inputs.report import quoted
from qast_core.records.errors import InputError

_STREAMS: dict[bytes, Callable[[BinaryIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh[1-9]1AY": bz2.open,
    b"\xfd7zXZ": lzma.open,
}


def unpacked(stream: BinaryIO, name: str) -> bytes | None:
    """The file inside, or None if this is not packed."""
    start = stream.read(8)
    stream.seek(0)
    if start.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(stream) as archive:
            return None if is_workbook(archive) else _only_member(archive, name)
    for signature, open_stream in _STREAMS.items():
        if re.match(signature, start):
            with open_stream(stream) as inner:
                # These formats do not reliably state their size, so it is counted before any of it is held.
                size = 0
                while size <= limits.MAX_UNPACKED_BYTES and (chunk := inner.read(2**24)):
                    size += len(chunk)
                limits.check_limit(name, size, limits.MAX_UNPACKED_BYTES, "bytes or more unpacked")
                inner.seek(0)
                return bytes(inner.read())
    return None


def _only_member(archive: zipfile.ZipFile, name: str) -> bytes:
    members = [
        member
        for member in archive.infolist()
        if not member.is_dir()
        and not any(part.startswith((".", "__MACOSX")) for part in PurePosixPath(member.filename).parts)
    ]
    if len(members) != 1:
        listed = quoted([member.filename for member in members], 5) or "no file"
        raise InputError(f"{name} is an archive that holds {listed}. Unpack it, and give the one table.")
    limits.check_limit(name, members[0].file_size, limits.MAX_UNPACKED_BYTES, "bytes unpacked")
    return archive.read(members[0])
