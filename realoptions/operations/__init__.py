"""The hourly simulation of installation and maintenance. It gives yearly energy and costs, undiscounted."""

from realoptions.operations.accounts import RunTotals
from realoptions.operations.failure_table import read_failure_modes
from realoptions.operations.inputs import FailureMode, Operations, Task, Vessel
from realoptions.operations.runs import Study, run_many
from realoptions.operations.weather import Climate, Weather, hourly_weather

__all__ = [
    "Climate",
    "FailureMode",
    "Operations",
    "RunTotals",
    "Study",
    "Task",
    "Vessel",
    "Weather",
    "hourly_weather",
    "read_failure_modes",
    "run_many",
]
