"""What a site may be read from: a file, several files, an archive or a pandas DataFrame."""

import glob
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, TypeGuard

from realoptions.errors import InputError, Place
from realoptions.files import check_reach, note_input
from realoptions.waves.table import Table, read_unpacked

if TYPE_CHECKING:
    import pandas as pd

FileName: TypeAlias = str | os.PathLike[str]
SiteSource: TypeAlias = "FileName | Sequence[FileName] | pd.DataFrame"
_NETCDF_MARKS = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")


def is_frame(source: object) -> TypeGuard["pd.DataFrame"]:
    return hasattr(source, "to_csv") and hasattr(source, "columns")  # pandas is slow to import just to ask


def is_netcdf(content: bytes) -> bool:
    return content.startswith(_NETCDF_MARKS)


def matching(path: Path) -> list[Path]:
    """The files that a name with * or ? in its last part stands for. Any other name stands for itself."""
    check_reach(path)
    if os.path.exists(path) or not {"*", "?"} & set(path.name):  # noqa: PTH110, as Path.exists can raise
        return [path]
    pattern = os.path.join(glob.escape(str(path.parent)), path.name.replace("[", "[[]"))  # noqa: PTH118
    found = sorted(Path(name) for name in glob.glob(pattern) if Path(name).is_file())  # noqa: PTH207
    if not found:
        raise InputError("no file matches this pattern.", Place(str(path)))
    return found


def contents(paths: Sequence[Path]) -> Iterator[tuple[str, Path | bytes, bool]]:
    """Each file's name, its bytes, and whether it is one of several in an archive. netCDF stays on disk."""
    for path in paths:
        if _starts_as_netcdf(path):
            yield str(path), path, False
            continue
        members = read_unpacked(path)
        for name, data in members.items():
            yield name, data, len(members) > 1


def _starts_as_netcdf(path: Path) -> bool:
    note_input(path)
    try:
        if not path.is_file():  # a pipe can be read only once
            return False
        with path.open("rb") as file:
            return is_netcdf(file.read(4))
    except OSError:  # reading it will say why
        return False


@dataclass(frozen=True)
class _FrameTable(Table):
    def place(self, line: int | None = None) -> Place:
        row = (line or 0) + self.lines_above - 2
        return Place(self.source if row < 0 else f"{self.source}, row {row}")


def frame_table(frame: "pd.DataFrame") -> Table:
    """A frame as text, so that it is read by the same rules as a file. Rows count from 0, as for `iloc`."""
    import pandas as pd

    source = "DataFrame"
    if frame.empty:
        raise InputError("it has no rows.", Place(source))
    if frame.columns.nlevels > 1:
        frame = frame.set_axis([" ".join(map(str, levels)) for levels in frame.columns], axis=1)
    index = frame.index
    is_grid = not any(isinstance(name, str) and name[:1].isalpha() for name in frame.columns)
    if is_grid:  # a scatter table, whose corner names its two axes
        corner = " / ".join(str(name) for name in (index.name, frame.columns.name) if name is not None)
        text = frame.to_csv(index_label=corner or " ", lineterminator="\n")
    elif isinstance(index, pd.DatetimeIndex | pd.PeriodIndex):
        text = frame.to_csv(index_label="time", lineterminator="\n")
    else:
        has_labels = any(index.names) or index.dtype.kind not in "iu"
        text = frame.to_csv(index=has_labels, lineterminator="\n")
    return _FrameTable(source, text, ",", ".")
