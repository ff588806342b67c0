"""The working folder: the only place that the app reads from, besides the bundled models, or writes to."""

import codecs
import hashlib
import os
import re
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count, islice
from pathlib import Path

from realoptions.errors import InputError, Place
from realoptions.files import check_reach, confined_to, decode, read_bytes, write_atomically
from realoptions.loader import MAX_EXCHANGE_MB, bundled
from realoptions.starter import new

MODELS = (".yaml", ".yml", ".json", ".graphml")
DATA = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".nc")
UNNAMED = "new-plan.yaml"
_MOST_FILES, _MOST_FOLDERS = 300, 200
_BAD_IN_NAME = re.compile(r'[\x00-\x1f<>:"|?*\\]')  # on any system


class ConflictError(InputError):
    """The file on disk is not the one that the page last saw."""


@dataclass(frozen=True)
class Document:
    file: str  # relative to the folder, or a bundled model's name
    bundled: bool
    text: str
    version: str  # a hash of the bytes on disk


class Folder:
    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self._writing = threading.Lock()

    @property
    def reach(self) -> list[Path]:
        """The folders whose files a model may name."""
        return [self.root, *{path.parent.resolve() for path in bundled().values()}]

    def source(self, file: str, is_bundled: bool) -> Path:
        """Where a model is, or would be if it has not been saved."""
        if not is_bundled:
            return self._inside(file or UNNAMED, MODELS)
        if file not in bundled():
            raise InputError(f"there is no bundled model '{file}'.")
        return bundled()[file].resolve()

    def files(self, suffixes: Sequence[str]) -> list[str]:
        """Those in the folder and in the folders just inside it."""
        paths = (path for path in self._paths() if path.suffix.lower() in suffixes and self._holds(path))
        return [path.relative_to(self.root).as_posix() for path in islice(paths, _MOST_FILES)]

    def open(self, file: str, is_bundled: bool) -> Document:
        data = self._read(self.source(file, is_bundled))
        return Document(file, is_bundled, decode(data, file, warn_of_guess=False), _version(data))

    def version(self, file: str) -> str:
        """Empty if there is no such file."""
        path = self.source(file, False)
        return _version(self._read(path)) if path.exists() else ""

    def stamp(self, paths: Sequence[str]) -> str:
        with confined_to(self.reach):
            return stamp(map(Path, paths))

    def save(self, file: str, text: str, replaces: str, like: str = "") -> Document:
        """Write a model over the version that it `replaces`, which is empty for a new file.

        A copy of the bundled model named by `like` is given that model's data files.
        """
        path = self.source(file, False)
        with self._writing:
            old = self._read(path) if path.exists() else None
            if old is not None and _version(old) != replaces:
                raise ConflictError("this file is not as it was when it was opened.", Place(file))
            if like and old is None:
                new(path, like)
            data = _encoded_like(old or b"", text)
            write_atomically(path, data)
        return Document(file, False, text, _version(data))

    def upload(self, name: str, data: bytes) -> str:
        """Keep a file under its own name, or a numbered one if another file has that. Returns the name."""
        first = self._inside(name, (*DATA, *MODELS))
        if first.parent != self.root:
            raise InputError("an uploaded file's name cannot include a folder.", Place(name))
        with self._writing:
            for number in count(1):
                path = first if number == 1 else first.with_stem(f"{first.stem}-{number}")
                if not os.path.lexists(path):
                    write_atomically(path, data)
                    break
                if self._holds(path) and path.stat().st_size == len(data) and path.read_bytes() == data:
                    break
        return path.name

    def _inside(self, file: str, suffixes: Sequence[str]) -> Path:
        path, place = self.root / file, Place(file[:200])
        if len(file.encode(errors="replace")) > 200 or _BAD_IN_NAME.search(file):
            raise InputError('choose a shorter name, or one without any of < > : " | ? * \\.', place)
        hidden = any(part.startswith(".") for part in Path(file).parts)
        if hidden or not path.resolve().is_relative_to(self.root):
            raise InputError("the app reaches only the files in its working folder.", place)
        if path.suffix.lower() not in suffixes:
            raise InputError(f"the name must end in one of {', '.join(suffixes)}.", place)
        return path

    def _holds(self, path: Path) -> bool:
        return os.path.isfile(path) and path.resolve().is_relative_to(self.root)  # noqa: PTH113, never raises

    def _read(self, path: Path) -> bytes:
        if not path.is_file():
            raise InputError("there is no such file.", Place(path.name))
        return read_bytes(path, MAX_EXCHANGE_MB)

    def _paths(self) -> Iterator[Path]:
        for folder, inner, names in islice(os.walk(self.root), _MOST_FOLDERS):
            at_top = Path(folder) == self.root
            inner[:] = sorted(name for name in inner if at_top and not name.startswith("."))
            yield from (Path(folder, name) for name in sorted(names) if not name.startswith("."))


def stamp(paths: Iterable[Path]) -> str:
    """Text that changes when any of these files does."""
    marks = []
    for path in paths:
        with suppress(OSError, ValueError):  # one that is missing or out of reach leaves no mark
            check_reach(path)
            marks.append(f"{path.stat().st_mtime_ns},{path.stat().st_size}")
    return ";".join(marks)


def _version(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _encoded_like(old: bytes, text: str) -> bytes:
    """UTF-8, with the line ends and the byte-order mark of the file being replaced."""
    if b"\r\n" in old.replace(b"\0", b""):
        text = text.replace("\n", "\r\n")
    return text.encode("utf-8-sig" if old.startswith(codecs.BOM_UTF8) else "utf-8", errors="replace")
