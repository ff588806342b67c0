"""Reading text as people save it, and writing files whole or not at all, never over an input.

Inside `guarding_inputs`, each file that `read_bytes` reads is remembered, and so is each output that
`check_output` passes. One file in both roles is refused, whichever comes first and however its path is spelt.
Inside `confined_to`, only the files in some folders may be read.
"""

import codecs
import errno
import os
import secrets
import shutil
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from realoptions.errors import InputError, Place, warn

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

Content = Literal["a table", "a model", "a workbook", "a page", "a picture"]
_SUFFIXES = {
    "a table": ".csv .tsv",
    "a model": ".yaml .yml .json .graphml",
    "a workbook": ".xlsx .xlsm .xlsb .xltx .xls .ods .numbers",
    "a page": ".html .htm",
    "a picture": ".png .svg .pdf .dot .jpg .jpeg .gif",
    "a document": ".docx .doc .odt .pptx .md",
    "a program": ".py .ipynb",
    "an archive": ".zip .gz",
    "a data set": ".nc .h5 .parquet",
}
_CONTENT_BY_SUFFIX = {suffix: content for content, listed in _SUFFIXES.items() for suffix in listed.split()}
_WRITE_BITS = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH


@dataclass(frozen=True)
class _Job:
    inputs: set[Path] = field(default_factory=set)
    outputs: list[str] = field(default_factory=list)


_jobs = ContextVar[tuple[_Job, ...]]("jobs", default=())  # the outermost first
_reach = ContextVar[tuple[Path, ...] | None]("reach", default=None)


@contextmanager
def confined_to(folders: Iterable[Path]) -> Iterator[None]:
    """Refuse to read any file outside these folders, whatever a model names."""
    token = _reach.set(tuple(folder.resolve() for folder in folders))
    try:
        yield
    finally:
        _reach.reset(token)


def check_reach(path: Path, place: Place | None = None) -> None:
    """Call this before even looking for a file that a model names. Links are followed."""
    if (folders := _reach.get()) is None:
        return
    # The path is first judged as written, since on Windows it is enough to look at \\host\share to call it.
    for locate in (os.path.abspath, os.path.realpath):
        if not any(Path(locate(path)).is_relative_to(folder) for folder in folders):
            cause = f"'{path.name}' is outside the working folder. Copy it there, and name the copy."
            raise InputError(cause, place)


@contextmanager
def guarding_inputs() -> Iterator[set[Path]]:
    """Let no file that is read inside be written inside. Gives the set of those files, which grows."""
    job = _Job()
    token = _jobs.set((*_jobs.get(), job))
    try:
        yield job.inputs
    finally:
        _jobs.reset(token)


def note_input(path: Path) -> None:
    """Guard a file that the work depends on. Only one that `read_bytes` does not read now needs this."""
    check_reach(path)
    for job in _jobs.get():
        job.inputs.add(Path(os.path.realpath(path)))
        for output in job.outputs:
            _keep_apart(output, path)


def read_bytes(path: Path, limit_mb: int) -> bytes:
    note_input(path)
    try:
        with path.open("rb") as file:
            # To ask for the whole limit is slow, but a pipe does not know its size.
            most, size = limit_mb * 1_000_000 + 1, os.fstat(file.fileno()).st_size
            data = file.read() if 0 < size < most else file.read(most)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.", Place(str(path))) from None
    if len(data) > limit_mb * 1_000_000:
        raise InputError(f"the file is larger than the limit of {limit_mb} MB.", Place(str(path)))
    return data


def decode(data: bytes, source: str, *, warn_of_guess: bool = True) -> str:
    """Text with plain newlines from UTF-8, UTF-16, UTF-32 or, failing those, Windows-1252."""
    encoding = _marked_encoding(data) or _unmarked_utf16(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"the text is not valid {encoding}. Save it as UTF-8.", Place(source)) from None
        text = data.decode("cp1252", errors="replace")
        if warn_of_guess and "\0" not in text:
            warn("not UTF-8, so read as Windows-1252. If names look wrong, save it as UTF-8.", Place(source))
    if "\0" in text:
        raise InputError("this is not a text file.", Place(source))
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _marked_encoding(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS if data.startswith(mark)), None)


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:200]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) // 3:
            return encoding
    return None


def check_output(path: str | os.PathLike[str], content: Content | None = None) -> None:
    """Refuse a file that cannot be written, or should not be. Call this before the work begins.

    With `content`, a file whose name or bytes show it to be of another kind is refused too.
    """
    name = os.fspath(path)
    with _writing(name):
        if _is_stream(name):
            return
        if content:
            _check_kind(name, content)
        _check_target(name)
        with _draft_beside(name) as draft:
            draft.touch()
    for job in _jobs.get():
        job.outputs.append(name)


def at_home(path: str | os.PathLike[str]) -> Path:
    """The path with `~` written out. A name such as `~$plan.yaml`, which is no user's, stays as it is."""
    return Path(os.path.expanduser(path))  # noqa: PTH111, as Path.expanduser raises for that name


def write_atomically(path: str | os.PathLike[str], content: str | bytes | Iterable[bytes]) -> None:
    """Replace `path` in one step, so that an error or Ctrl-C leaves the old file as it was."""
    name = os.fspath(path)
    data = content.encode() if isinstance(content, str) else content
    pieces = [data] if isinstance(data, bytes) else data
    with _writing(name):
        if _is_stream(name):
            with Path(name).open("wb") as stream:
                stream.writelines(pieces)
            return
        _check_target(name)
        with _draft_beside(name) as draft:
            with draft.open("wb") as file:
                file.writelines(pieces)
            target = Path(name).resolve()
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)


@contextmanager
def _writing(name: str) -> Iterator[None]:
    if not name or "\0" in name:
        raise InputError(f"{name!r} is not a name for a file.")
    try:
        yield
    except OSError as error:
        reason = "its folder does not exist" if error.errno == errno.ENOENT else error.strerror
        raise InputError(f"cannot be written: {reason}.", Place(name[:200])) from None


def _is_stream(name: str) -> bool:
    """/dev/stdout or a pipe is written to, and never replaced."""
    return Path(name).is_char_device() or Path(name).is_fifo()


@contextmanager
def _draft_beside(name: str) -> Iterator[Path]:
    draft = Path(name).resolve().with_name(f".realoptions-{secrets.token_hex(6)}.tmp")
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)


def _check_target(name: str) -> None:
    target = os.path.realpath(name)  # as `missing/../plan.yaml` leads to plan.yaml when it is written
    try:
        mode = Path(target).stat().st_mode
    except FileNotFoundError:
        return
    for job in _jobs.get():
        for path in job.inputs:
            _keep_apart(name, path)
    if not stat.S_ISREG(mode):
        what = "a folder" if stat.S_ISDIR(mode) else "not an ordinary file"
        raise InputError(f"cannot be written: it is {what}.", Place(name))
    # Renaming a draft over the file would succeed in spite of its permissions, so they are tested here.
    if not mode & _WRITE_BITS or not os.access(target, os.W_OK):
        raise InputError("cannot be written: it is read-only. Give the output another name.", Place(name))


def _keep_apart(output: str, path: Path) -> None:
    try:
        same = path.samefile(os.path.realpath(output))
    except OSError:  # one of them does not exist
        return
    if same:
        cause = f"the output would overwrite {path.name}, which is an input. Give the output another name."
        raise InputError(cause, Place(output))


def _check_kind(name: str, content: Content) -> None:
    target = Path(os.path.realpath(name))
    for path in (Path(name), target):
        named = _CONTENT_BY_SUFFIX.get(path.suffix.lower(), content)
        if named != content:
            cause = f"{content} would overwrite {named}, or be taken for one: the name ends in {path.suffix}."
            ending = ", such as one that ends in .csv" if content == "a table" else ""
            raise InputError(f"{cause} Give the output another name{ending}.", Place(name))
    if content in ("a table", "a model") and target.is_file() and os.access(target, os.R_OK):
        with target.open("rb") as file:
            head = file.read(4096)
        if b"\0" in head and not _marked_encoding(head) and not _unmarked_utf16(head):
            cause = f"{content} would overwrite a file that is not text. Give the output another name."
            raise InputError(cause, Place(name))
