"""What is simulated: a park's units, vessels and tasks. Equal inputs compare equal, so they can be cached."""

import math
from dataclasses import dataclass, field

from realoptions.errors import Place
from realoptions.units import HOURS_PER_YEAR
from realoptions.waves.bins import TIE

KM_PER_NAUTICAL_MILE = 1.852


@dataclass(frozen=True)
class Vessel:
    """A type of vessel, of which the park owns `bought` and may have up to `hired` more on hire."""

    name: str
    speed_knots: float
    wave_limit_m: float
    bought: int = 0
    hired: int = 0
    tow_speed_knots: float | None = None
    shift_start_hour: float = 0
    shift_hours: float = 24
    min_visit_hours: float | None = None
    cost_per_hour: float = 0.0
    price: float = 0.0
    cost_per_year: float = 0.0
    day_rate: float = 0.0
    mobilisation_days: float = 0.0
    mobilisation_cost: float = 0.0
    min_hire_days: float = 0.0
    place: Place | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Task:
    """Work on one unit. Work `in_port` takes a tow there and a tow back."""

    name: str
    vessel: str
    hours: float
    cost_per_hour: float = 0.0
    parts_cost: float = 0.0
    in_port: bool = False
    place: Place | None = field(default=None, compare=False)


@dataclass(frozen=True)
class FailureMode:
    """`rate_per_year` is for one unit, over all its components of this kind."""

    repair: Task
    rate_per_year: float
    power_loss: float = 1.0


@dataclass(frozen=True)
class Operations:
    """One park. Deliveries start `lead_years` before its first running year; None delivers all at once."""

    units: int
    life_years: int
    distance_km: float
    vessels: tuple[Vessel, ...]
    installation: Task
    removal: Task
    failure_modes: tuple[FailureMode, ...] = ()
    fails_when_stopped: bool = False
    service: Task | None = None
    service_every_years: float = 1.0
    refit: Task | None = None
    refit_age_years: float = 10.0
    lead_years: int = 1
    deliveries_per_year: float | None = None

    @property
    def tasks(self) -> tuple[Task, ...]:
        """Installation, removal, then each repair in the order of `failure_modes`, then scheduled work."""
        repairs = (mode.repair for mode in self.failure_modes)
        return (self.installation, self.removal, *repairs, *filter(None, (self.refit, self.service)))

    @property
    def scheduled_ages(self) -> list[list[float]]:
        """The ages at which the refit and the service fall due, for those that there are."""
        services = math.ceil(self.life_years / self.service_every_years - TIE)
        refit_ages = [self.refit_age_years] if self.refit_age_years < self.life_years else []
        service_ages = [count * self.service_every_years for count in range(1, services)]
        return [ages for task, ages in ((self.refit, refit_ages), (self.service, service_ages)) if task]

    @property
    def expected_jobs(self) -> float:
        failures = self.life_years * sum(mode.rate_per_year for mode in self.failure_modes)
        return self.units * (2 + failures + sum(map(len, self.scheduled_ages)))

    @property
    def start_hour(self) -> float:
        return float(self.lead_years * HOURS_PER_YEAR)

    @property
    def end_hour(self) -> float:
        return self.start_hour + self.life_years * HOURS_PER_YEAR
