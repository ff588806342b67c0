"""One section of the page."""

from collections.abc import Sequence
from dataclasses import dataclass

from realoptions.reports.formats.page_charts import Chart
from realoptions.reports.formats.words import ReportTable


@dataclass(frozen=True)
class Section:
    id: str
    title: str
    blocks: Sequence[str | ReportTable | Chart] = ()
    note: str = ""
