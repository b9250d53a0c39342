"""The `.qast` project file: a ZIP of one JSON document and the uploaded files. See docs/projects.md."""

import io
import json
import zipfile
import zlib
from dataclasses import dataclass
from typing import Any

from qast_core.export import migrations
from qast_core.project.model import MAX_FILE_BYTES, Project
from qast_core.records.errors import InputError
from qast_core.records.notices import Notices, note
from qast_core.records.stored import Blob, named_faults
from qast_core.records.version import __version__

FORMAT = "qast-project"
FORMAT_VERSION = 2
_DOCUMENT, _FOLDER = "project.json", "files/"
_MAX_DOCUMENT_BYTES = 20_000_000
_MAX_MEMBERS = 2000
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError)


@dataclass(frozen=True)
class Opened:
    project: Project
    notices: Notices


def save_project(project: Project) -> bytes:
    """Every setting is written, defaults too, so that a later release's defaults cannot change a result."""
    blobs: dict[str, Blob] = {}
    document = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "written_by": __version__,
        "project": project.model_dump(mode="json", context={"blobs": blobs}),
    }
    members = {_DOCUMENT: json.dumps(document, indent=1, allow_nan=False).encode()}
    members |= {_FOLDER + checksum: blob.data for checksum, blob in blobs.items()}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in members.items():
            # A bare ZipInfo has a fixed date, so the same project always gives the same bytes.
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, compresslevel=3)
    return buffer.getvalue()


def open_project(data: bytes, name: str) -> Opened:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _check_sizes(archive, name)
            document = _document(archive, name)
            files = [
                member
                for member in archive.infolist()
                if member.filename.startswith(_FOLDER) and not member.is_dir()
            ]
            blobs = {member.filename.removeprefix(_FOLDER): Blob(_read(archive, member)) for member in files}
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(f"{name} is damaged, or is not a QAST project. Open another copy of it.") from None
    if any(blob.sha256 != checksum for checksum, blob in blobs.items()):
        raise InputError(f"{name} is damaged: a data file in it does not match its checksum.")
    try:
        for version in range(document["format_version"], FORMAT_VERSION):
            migrations.STEPS[version](document["project"])
    except (KeyError, TypeError, AttributeError):
        raise InputError(f"{name} is damaged: its settings are incomplete.") from None
    with named_faults(f"{name} is damaged"):
        project = Project.model_validate(document.get("project"), context={"blobs": blobs})
    writer = str(document.get("written_by"))[:40]
    notice = f"{name} was saved by QAST {writer} and is recomputed by {__version__}, which may have corrected a result."
    if document["format_version"] == 1:
        return Opened(
            project, (note("data", f"{name} was saved by QAST {writer}. {migrations.CORRECTED_SINCE_1}"),)
        )
    return Opened(project, () if writer == __version__ else (note("data", notice),))


def _check_sizes(archive: zipfile.ZipFile, name: str) -> None:
    members = archive.infolist()
    if _DOCUMENT not in archive.namelist():
        raise InputError(f"{name} is not a QAST project: it holds no {_DOCUMENT}.")
    too_large = sum(member.file_size for member in members) > MAX_FILE_BYTES + _MAX_DOCUMENT_BYTES
    if too_large or len(members) > _MAX_MEMBERS or archive.getinfo(_DOCUMENT).file_size > _MAX_DOCUMENT_BYTES:
        raise InputError(
            f"{name} is too large to open. A project may unpack to {MAX_FILE_BYTES // 10**6:,} MB of data in "
            f"{_MAX_MEMBERS:,} files, with {_MAX_DOCUMENT_BYTES // 10**6} MB of settings."
        )


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """No more than the size that was checked, whatever the stream holds."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)


def _document(archive: zipfile.ZipFile, name: str) -> dict[str, Any]:
    document = json.loads(_read(archive, archive.getinfo(_DOCUMENT)))
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f"{name} is not a QAST project.")
    version = document.get("format_version")
    if not isinstance(version, int) or version < 1:
        raise InputError(f"{name} is damaged: it has no format version.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{name} was saved by a newer QAST (format {version}); this one reads up to format {FORMAT_VERSION}. "
            "Upgrade QAST to open it."
        )
    return document
