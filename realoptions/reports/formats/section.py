"""One section of the page."""

from collections.abc import Sequence
from dataclasses import dataclass

from realoptions.reports.formats.page_charts import Chart
from realoptions.reports.formats.words import Table


@dataclass(frozen=True)
class Section:
    id: str
    title: str
    blocks: Sequence[str | Table | Chart] = ()
    note: str = ""
