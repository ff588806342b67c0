"""The `farm.energy` section: what one unit delivers in a year, given or computed from a site and a device."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, ConfigDict, Discriminator, Field, PlainValidator, Tag, model_validator

from realoptions.arrays import Floats
from realoptions.errors import InputError, Place, suggest, warn
from realoptions.files import check_reach
from realoptions.language.document import Attached, Entries, Items, Text
from realoptions.language.formula import Bounds, Formula
from realoptions.language.schema import Label, NotNegative, Positive, Share, Spec, constant, number, scalar
from realoptions.language.scope import Scope
from realoptions.warned import warned_property
from realoptions.waves.availability import van_bussel
from realoptions.waves.devices import MOST_CAPTURE, CaptureDevice, Device, PowerMatrix
from realoptions.waves.energy import ACCESS_LIMIT_M, annual_energy, capture_gross_mwh
from realoptions.waves.labels import NoPeriodError
from realoptions.waves.sites import POWER_COEFFICIENT, TE_PER_TP, TE_PER_TZ, Site


def _from_plan(text: Text) -> Path:
    # Backslashes are turned so that a plan from Windows runs anywhere.
    path = Path(text.place.source).parent / text.replace("\\", "/")
    check_reach(path, text.place)
    return path


def _beside_plan(value: object) -> Path:
    text = scalar(value, "a file's path")
    path = _from_plan(text)
    if not os.path.isfile(path):  # noqa: PTH113, as Path.is_file raises for a name that is too long
        nearby = os.listdir(path.parent) if os.path.isdir(path.parent) else []  # noqa: PTH112, PTH208
        hint = suggest(path.name, sorted(nearby))
        raise InputError(f"there is no file '{path}'. Paths are relative to the plan.{hint}", text.place)
    return path


def _site_files(value: object) -> tuple[Path, ...] | Attached:
    """A DataFrame, one path or a list. Each path may be a pattern, which the reader expands."""
    if isinstance(value, Attached):
        return value
    if not (names := value if isinstance(value, list) else [value]):
        raise InputError("expected a file's path here, not an empty list.")
    texts = [scalar(name, "a file's path") for name in names]
    return tuple(_from_plan(x) if "*" in x or "?" in x else _beside_plan(x) for x in texts)


def _flags(value: object) -> str:
    """The name of a scale, or a list of the flags to keep."""
    return ",".join(scalar(flag, "a flag") for flag in (value if isinstance(value, list) else [value]))


def _path_as_mapping(value: object) -> object:
    if not isinstance(value, Text | Items):
        return value
    mapping = Entries({Text.at("file", value.place): value})
    mapping.place = value.place
    return mapping


DataFile = Annotated[Path, PlainValidator(_beside_plan, json_schema_input_type=str)]
_SiteFiles = Annotated[
    tuple[Path, ...] | Attached, PlainValidator(_site_files, json_schema_input_type=str | list[str])
]
_Flags = Annotated[str, PlainValidator(_flags, json_schema_input_type=str | int | list[str | int])]
_CaptureRatio = Annotated[
    Formula, number(Bounds(f"between 0 and {MOST_CAPTURE:.0%}", 0, MOST_CAPTURE, usual=0.2, share=True))
]


class _FileSpec(Spec):
    file: object  # declared here so that it comes first among the keys
    period: Literal["te", "tp", "tz", "Te", "Tp", "Tz"] | None = Field(
        None, description="Which period it holds, if it does not say."
    )
    height_unit: Literal["m", "cm", "ft"] | None = Field(None, description="If it does not say. Default: m.")
    sheet: str | None = Field(None, description="The sheet of a workbook that has several.")
    rows: Literal["hs", "period"] | None = Field(None, description="What runs down the side of a table.")


class SiteSpec(_FileSpec):
    """A scatter table, or a buoy or hindcast record. A path alone will do."""

    file: _SiteFiles = Field(
        description="A CSV, text, xlsx or netCDF file, relative to the plan. A list or pattern joins files."
    )
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(None, description="For dates such as 01/02/2020.")
    hs_column: str | None = Field(None, description="The column of heights in a record.")
    period_column: str | None = Field(None, description="The column of periods in a record.")
    station: Label | None = Field(None, description="The station, in a file that holds several.")
    latitude: float | None = Field(None, description="Degrees north. The nearest sea point is taken.")
    longitude: float | None = Field(None, description="Degrees east.")
    flags: _Flags | None = Field(
        None, description="meds, qartod, cdip, copernicus, cco, none, or a list of the flags to keep."
    )
    flag_column: str | None = Field(None, description="The column of quality flags.")


class MatrixSpec(_FileSpec):
    """A power matrix, or SAM's library of converters. A path alone will do."""

    file: DataFile = Field(description="A CSV, text or xlsx file, relative to the plan.")
    name: str | None = Field(None, description="The converter to take from a SAM library.")
    power_unit: Literal["W", "kW", "MW"] | None = Field(None, description="If it does not say. Default: kW.")
    interpolation: Literal["nearest", "bilinear"] = Field("nearest", description="Default: nearest.")
    outside: Literal["edge", "zero"] = Field("edge", description="Power beyond the matrix. Default: edge.")
    scale: NotNegative = Field(constant(1), description="Multiplies every cell. Default: 1.")


class CaptureSpec(Spec):
    """A device known by the share of wave power that it captures."""

    capture_ratio: _CaptureRatio = Field(description="Of the wave power across its width.")
    width_m: Positive = Field(description="Its width, facing the waves.")
    rated_kw: Positive = Field(description="The cap on its power.")
    cut_in_m: NotNegative = Field(constant(0), description="The lowest Hs in which it runs. Default: 0.")
    power_coefficient: Positive | None = Field(None, description="kW/m for each Hs²Te. Default: 0.4906.")

    def numbers(self, scope: Scope) -> list[Floats]:
        """In the order of `CaptureDevice`'s fields."""
        given = self.power_coefficient
        coefficient = np.full((1, 1), POWER_COEFFICIENT) if given is None else scope.number(given)
        return [
            *map(scope.number, (self.capture_ratio, self.width_m, self.rated_kw, self.cut_in_m)),
            coefficient,
        ]


class AvailabilitySpec(Spec):
    """Availability from the Van Bussel curve."""

    max: Share = Field(description="Availability at a site that can always be reached.")
    storm_share: Share | None = Field(
        None, description="The share of time when waves are above the access limit. Default: from `site`."
    )
    access_limit_m: NotNegative = Field(
        constant(ACCESS_LIMIT_M),
        description="The highest Hs for a visit, to find it from `site`. Default: 2.",
    )

    @model_validator(mode="after")
    def _one_storm_share(self) -> Self:
        if self.storm_share and "access_limit_m" in self.model_fields_set:
            raise InputError("give `storm_share` or `access_limit_m`, not both.")
        return self


_DeviceForms = Annotated[
    Annotated[MatrixSpec, Tag("<matrix>")] | Annotated[CaptureSpec, Tag("<capture>")],
    Discriminator(
        lambda value: (
            "<capture>"
            if isinstance(value, dict) and "file" not in value and value.keys() & CaptureSpec.model_fields
            else "<matrix>"
        )
    ),
]
_Site = Annotated[
    SiteSpec, BeforeValidator(_path_as_mapping, json_schema_input_type=str | list[str] | SiteSpec)
]
_Device = Annotated[
    _DeviceForms, BeforeValidator(_path_as_mapping, json_schema_input_type=str | MatrixSpec | CaptureSpec)
]


class EnergySpec(Spec):
    """Either `gross_mwh_per_unit`, or a `site` and a `device`."""

    gross_mwh_per_unit: NotNegative | None = Field(
        None, description="One unit's yearly energy, before availability."
    )
    site: _Site | None = Field(None, description="The file of sea states.")
    device: _Device | None = Field(
        None, description="A power matrix's file, or a capture ratio and its terms."
    )
    availability: Annotated[
        Annotated[Share, Tag("<number>")] | Annotated[AvailabilitySpec, Tag("<curve>")],
        Discriminator(lambda value: "<curve>" if isinstance(value, dict) else "<number>"),
    ] = Field(constant(1), description="A share, or `{max, storm_share or access_limit_m}`. Default: 100%.")
    losses: Share = Field(constant(0), description="The share of energy lost, as in cables. Default: 0.")
    te_per_tz: float = Field(TE_PER_TZ, description="Converts the files' Tz. No formula. Default: 1.2.")
    te_per_tp: float = Field(TE_PER_TP, description="Converts the files' Tp. No formula. Default: 0.857.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.gross_mwh_per_unit is None) == (self.device is None):
            raise InputError("give either `gross_mwh_per_unit`, or a `site` and a `device`.")
        curve = self.availability
        if self.site is None and isinstance(curve, AvailabilitySpec) and curve.storm_share is None:
            raise InputError("the availability curve needs a `storm_share`, or a `site`.", curve.max.place)
        # The files are read now, so that their faults show when the plan is loaded.
        if self.site or self.device:
            _ = self.heights
        if isinstance(self.device, MatrixSpec):
            _ = self._matrix if self.lacks_periods else self._matrix_mwh
        return self

    model_config = ConfigDict(ignored_types=(warned_property,))

    @warned_property
    def _site_read(self) -> tuple[Site, NoPeriodError | None]:
        """The site, and why it has no periods if it has none."""
        if self.site is None:
            raise InputError("a `device` needs a `site`: a scatter table or a wave record.")
        from realoptions.waves.readers import read_site  # every plan loads this module, and few read files

        file, options = self.site.file, self._options(self.site)
        source = file.content if isinstance(file, Attached) else file
        try:
            return read_site(source, **options), None
        except NoPeriodError as error:
            return read_site(source, heights_only=True, **options), error

    @property
    def heights(self) -> Site:
        """The site, for uses that need no periods: the storm share and weather windows."""
        return self._site_read[0]

    @property
    def lacks_periods(self) -> bool:
        return self._site_read[1] is not None

    @property
    def sea(self) -> Site:
        """The site, with the periods that energy needs."""
        site, error = self._site_read
        if error:
            raise InputError(error.cause, error.place)
        return site

    def assumptions(self) -> tuple[str, ...]:
        site = self.heights.assumptions if self.site else ()
        device = self._matrix.assumptions if isinstance(self.device, MatrixSpec) else ()
        return tuple(
            f"{role}: {' '.join(notes)}" for role, notes in (("Site", site), ("Device", device)) if notes
        )

    def device_at(self, scope: Scope, row: int = 0, trial: int = 0) -> Device:
        """The device on one path, in one trial."""

        def pick(values: Floats) -> float:
            return float(np.broadcast_to(values, scope.shape)[row, trial])

        if isinstance(self.device, CaptureSpec):
            return CaptureDevice(*map(pick, self.device.numbers(scope)))
        assert self.device is not None
        return replace(self._matrix, kw=self._matrix.kw * pick(scope.number(self.device.scale)))

    def gross_mwh(self, scope: Scope) -> Floats:
        if self.gross_mwh_per_unit is not None:
            return scope.number(self.gross_mwh_per_unit)
        if isinstance(self.device, CaptureSpec):
            ratio, width_m, rated_kw, cut_in_m, coefficient = self.device.numbers(scope)
            return capture_gross_mwh(self.sea, ratio * width_m * coefficient, rated_kw, cut_in_m)
        assert self.device is not None
        self._check_rating(scope)
        return scope.number(self.device.scale) * self._matrix_mwh

    def net_mwh_per_unit(self, scope: Scope) -> Floats:
        if isinstance(curve := self.availability, Formula):
            availability = scope.number(curve)
        elif curve.storm_share is not None:
            availability = van_bussel(scope.number(curve.max), scope.number(curve.storm_share))
        else:
            storm_share = self.heights.storm_share(scope.number(curve.access_limit_m))
            availability = van_bussel(scope.number(curve.max), storm_share)
        return self.gross_mwh(scope) * availability * (1 - scope.number(self.losses))

    def _check_rating(self, scope: Scope) -> None:
        if "units" in scope.variables and not scope.audit.trials:
            unit_mw = (scope.variables["mw"] / scope.variables["units"]).flat[0]
            if abs(self._matrix.rated_kw / 1000 / unit_mw - 1) > 0.1:
                warn(
                    f"the matrix peaks at {self._matrix.rated_kw:g} kW, but `unit_mw` is {unit_mw:g}. Each "
                    f"{unit_mw:g} MW built yields as one such device.",
                    Place(self._matrix.source),
                )

    @warned_property
    def _matrix(self) -> PowerMatrix:
        assert isinstance(self.device, MatrixSpec)
        from realoptions.waves.readers import read_device

        return read_device(self.device.file, **self._options(self.device))

    @warned_property
    def _matrix_mwh(self) -> float:
        return annual_energy(self.sea, self._matrix).gross_mwh

    def _options(self, spec: _FileSpec) -> dict[str, Any]:
        given = {name: value for name, value in spec if name not in ("file", "scale")}
        return {**given, "te_per_tz": self.te_per_tz, "te_per_tp": self.te_per_tp}
