"""Unpacking gzip and zip files, within the limit on size."""

import io
import re
import zlib

from realoptions.errors import InputError, Place

_NOT_DATA = re.compile(
    r"(?i)(^|/)(__MACOSX/|\.|readme|licen[cs]e)|/$|\.(pdf|docx?|html?|xml|json|md|png|jpe?g)$"
)


def unpacked(source: str, data: bytes, limit_mb: int) -> dict[str, bytes]:
    """The data files in an archive, each under a name for messages; or else the file itself."""
    room = limit_mb * 1_000_000
    try:
        if data.startswith(b"\x1f\x8b"):
            data = _gunzip(data, source, room)
        return _unzip(data, source, room) if data.startswith(b"PK\x03\x04") else {source: data}
    except OverflowError:
        cause = f"unpacked, the file is larger than the limit of {limit_mb} MB."
        raise InputError(cause, Place(source)) from None


def _gunzip(data: bytes, source: str, room: int) -> bytes:
    import gzip

    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(room + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError("the gzip file is damaged or cut short. Fetch it again.", Place(source)) from None
    _check_size(len(data), room)
    return data


def _unzip(data: bytes, source: str, room: int) -> dict[str, bytes]:
    import zipfile

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        _check_size(sum(member.file_size for member in archive.infolist()), room)
        if {"[Content_Types].xml", "mimetype"} & {*archive.namelist()}:  # a workbook
            return {source: data}
        found = {}
        for name in sorted(name for name in archive.namelist() if not _NOT_DATA.search(name)):
            member, content = f"{source} ({name.rpartition('/')[2]})", archive.read(name)
            member = f"{source} ({name})" if member in found else member
            if content.startswith(b"\x1f\x8b"):
                content = _gunzip(content, member, room)
            elif content.startswith(b"PK\x03\x04"):
                inner = zipfile.ZipFile(io.BytesIO(content)).infolist()
                _check_size(sum(part.file_size for part in inner), room)
            found[member], room = content, max(room - len(content), 0)
    except InputError:
        raise
    except (zipfile.BadZipFile, RuntimeError, OSError, EOFError, ValueError, zlib.error):
        cause = "this is not a readable xlsx workbook or zip file: it is damaged, cut short or locked."
        raise InputError(cause, Place(source)) from None
    if not found:
        raise InputError("the zip file holds no data file.", Place(source))
    return found


def _check_size(size: int, room: int) -> None:
    if size > room:
        raise OverflowError
