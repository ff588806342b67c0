"""The `farm.operations` section: the vessels and the work from which energy and opex are simulated."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Self

from pydantic import ConfigDict, Field, model_validator

from realoptions.errors import InputError, suggest
from realoptions.language.formula import Bounds, Formula
from realoptions.language.schema import Label, NotNegative, Share, Spec, constant, number
from realoptions.model.farm.energy import DataFile
from realoptions.warned import warned_property

if TYPE_CHECKING:
    from realoptions.operations import FailureMode


def _between(low: float, high: float, whole: bool = False) -> Bounds:
    kind = "a whole number" if whole else "a number"
    return Bounds(f"{kind} from {low:g} to {high:,.0f}", low, high, usual=max(low, 1), whole=whole)


_Count = Annotated[Formula, number(_between(0, 1000, whole=True))]
_Knots = Annotated[Formula, number(_between(0.1, 100))]
_Hours = Annotated[Formula, number(_between(0, 100_000))]
_Days = Annotated[Formula, number(_between(0, 36_500))]
_Years = Annotated[Formula, number(_between(0.02, 200))]
_Scale = Annotated[Formula, number(_between(0, 1000))]
_NONE, _ONE = constant(0), constant(1)


class VesselSpec(Spec):
    """A type of vessel. The park may own some and hire more."""

    speed_knots: _Knots = Field(description="With nothing in tow.")
    tow_speed_knots: _Knots | None = Field(None, description="With a unit in tow. Default: `speed_knots`.")
    wave_limit_m: NotNegative = Field(description="The highest Hs in which it may be at sea.")
    shift_start_hour: Annotated[Formula, number(_between(0, 23, whole=True))] = Field(
        _NONE, description="When its working day starts, by the clock of the site's record. Default: 0."
    )
    shift_hours: Annotated[Formula, number(_between(1, 24, whole=True))] = Field(
        constant(24), description="The length of its working day. Default: 24."
    )
    min_visit_hours: Annotated[Formula, number(_between(0.5, 100_000))] | None = Field(
        None, description="If given, work on site may be paused, and it sails for this much work or more."
    )
    cost_per_hour: NotNegative = Field(_NONE, description="Fuel and crew for each hour at sea. Default: 0.")
    bought: _Count = Field(_NONE, description="How many the park owns. Default: 0.")
    price: NotNegative = Field(_NONE, description="Capex for each one bought. Default: 0.")
    cost_per_year: NotNegative = Field(_NONE, description="Upkeep of each one bought. Default: 0.")
    hired: _Count = Field(_NONE, description="The most on hire at one time. Default: 0.")
    day_rate: NotNegative = Field(_NONE, description="For each day, or part day, of a hire. Default: 0.")
    mobilisation_days: _Days = Field(_NONE, description="From the call until it can sail. Default: 0.")
    mobilisation_cost: NotNegative = Field(_NONE, description="For each hire. Default: 0.")
    min_hire_days: _Days = Field(_NONE, description="The shortest hire. Default: one day.")

    @model_validator(mode="after")
    def _prices_have_a_use(self) -> Self:
        given = self.model_fields_set
        if not given & {"bought", "hired"}:
            raise InputError("say how many of this vessel are `bought`, or may be `hired`.")
        terms = {
            "bought": ("price", "cost_per_year"),
            "hired": ("day_rate", "mobilisation_days", "mobilisation_cost", "min_hire_days"),
        }
        for count, keys in terms.items():
            for key in given.intersection(keys) if count not in given else ():
                cause = f"`{key}` is for {count} vessels, and there are none. Add `{count}: 1`."
                raise InputError(cause, getattr(self, key).place)
        return self


class TaskSpec(Spec):
    """Work on one unit."""

    vessel: Label = Field(description="One of `vessels`.")
    hours: _Hours = Field(description="Of work, not counting the way there and back.")
    cost_per_hour: NotNegative = Field(_NONE, description="Labour for each hour of work. Default: 0.")
    parts_cost: NotNegative = Field(_NONE, description="For each unit, each time. Default: 0.")


class ServiceSpec(TaskSpec):
    """A routine visit to each unit."""

    every_years: _Years = Field(_ONE, description="Due at this age and its multiples. Default: 1.")


class RefitSpec(TaskSpec):
    """One overhaul of each unit, in port."""

    age_years: _Years | None = Field(None, description="When it falls due. Default: half the life.")


class FailuresSpec(Spec):
    """Random failures."""

    table: DataFile = Field(description="A CSV or xlsx file of failure modes, relative to the plan.")
    sheet: str | None = Field(None, description="The sheet, if a workbook has several.")
    vessel: Label | None = Field(
        None, description="For repairs on site, where the table names none. Tows take the installation's."
    )
    rate_scale: _Scale = Field(_ONE, description="Multiplies every failure rate. Default: 1.")
    when_stopped: bool = Field(False, description="Whether a unit that is stopped at sea can fail again.")


class DeliverySpec(Spec):
    """When units reach the quay."""

    lead_years: Annotated[Formula, number(_between(0, 20, whole=True))] = Field(
        _ONE, description="From the first delivery to the first running year. Default: 1."
    )
    units_per_year: Annotated[Formula, number(_between(0.1, 100_000))] | None = Field(
        None, description="Evenly spaced. Default: all at once."
    )


class ClimateSpec(Spec):
    """The synthetic record that is made when the site is a scatter table."""

    persistence_hours: Annotated[Formula, number(_between(1, 1000))] = Field(
        constant(36), description="The time over which a sea state is forgotten. Default: 36."
    )
    seasonal_share: Share = Field(
        constant(0.35), description="The share of the variation that is due to the seasons. Default: 35%."
    )
    roughest_month: Annotated[Formula, number(_between(1, 12))] = Field(
        _ONE, description="1 for January, 7 for July. Default: 1."
    )


class OperationsSpec(Spec):
    """Simulates availability, installation, upkeep and removal at the `site` and `device` under `energy`."""

    distance_km: Annotated[Formula, number(_between(0, 10_000))] = Field(description="From port to site.")
    vessels: dict[Label, VesselSpec] = Field(min_length=1, description="Named types of vessel.")
    delivery: DeliverySpec = Field(DeliverySpec.model_construct(), description="When units reach the quay.")
    installation: TaskSpec = Field(description="Towing a unit out and hooking it up.")
    removal: TaskSpec | None = Field(
        None, description="Unhooking a unit and towing it in. Default: as `installation`, without parts."
    )
    service: ServiceSpec | None = Field(None, description="A routine visit to each unit.")
    refit: RefitSpec | None = Field(None, description="One overhaul of each unit, in port.")
    failures: FailuresSpec | None = Field(None, description="Random failures.")
    synthetic_weather: ClimateSpec = Field(
        ClimateSpec.model_construct(), description="Used only when the site is a scatter table."
    )
    duration_scale: _Scale = Field(_ONE, description="Multiplies all work and transit times. Default: 1.")
    cost_scale: _Scale = Field(_ONE, description="Multiplies all costs in this section. Default: 1.")
    runs: int = Field(10, ge=1, le=10_000, description="Lives whose mean the plan uses. Default: 10.")
    seed: int = Field(0, ge=0, description="For failures and synthetic weather. Default: 0.")

    @model_validator(mode="after")
    def _vessels_exist(self) -> Self:
        for user in (self.installation, self.removal, self.service, self.refit, self.failures):
            if user and user.vessel and user.vessel not in self.vessels:
                cause = f"there is no vessel '{user.vessel}'.{suggest(user.vessel, self.vessels)}"
                raise InputError(cause, user.vessel.place)
        _ = self.failure_modes  # read now, so that the table's faults show when the plan is loaded
        return self

    model_config = ConfigDict(ignored_types=(warned_property,))

    @warned_property
    def failure_modes(self) -> "tuple[FailureMode, ...]":
        """The table's rows, each with its vessel."""
        if self.failures is None:
            return ()
        from realoptions.operations import read_failure_modes

        modes = []
        for mode in read_failure_modes(self.failures.table, self.failures.sheet):
            repair = mode.repair
            vessel = repair.vessel or (self.installation.vessel if repair.in_port else self.failures.vessel)
            if not vessel:
                cause = f"'{repair.name}' has no vessel. Add a `vessel` column, or `vessel` under `failures`."
                raise InputError(cause, repair.place)
            if vessel not in self.vessels:
                raise InputError(
                    f"the plan has no vessel '{vessel}'.{suggest(vessel, self.vessels)}", repair.place
                )
            modes.append(replace(mode, repair=replace(repair, vessel=str(vessel))))
        return tuple(modes)
