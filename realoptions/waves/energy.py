"""Annual energy: power in each sea state × the hours a year spent in it."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from realoptions.arrays import Floats, Number
from realoptions.display import Result
from realoptions.errors import InputError, Place, warn
from realoptions.units import HOURS_PER_YEAR
from realoptions.waves.availability import van_bussel
from realoptions.waves.bins import TIE, Bins
from realoptions.waves.devices import CaptureDevice, Device, PowerMatrix
from realoptions.waves.seasons import MONTH_HOURS, months_of
from realoptions.waves.sites import POWER_COEFFICIENT, ScatterTable, Site, Times, TimeSeries
from realoptions.waves.variability import YieldSpread, yield_spread

if TYPE_CHECKING:
    import pandas as pd

    from realoptions.waves.sources import SiteSource

ACCESS_LIMIT_M = 2.0
_MUCH_OUTSIDE = 0.05


@dataclass(frozen=True, eq=False)
class AnnualEnergy(Result):
    """One unit's year at a site.

    Attributes
    ----------
    gross_mwh, net_mwh : float
        Energy in a year. Net is gross × `availability` × (1 − `losses`).
    availability, losses : float
        The share of time that the unit runs, and the share of its energy that is lost.
    rated_kw : float
        The device's cap, or the highest cell of its matrix.
    capacity_factor, net_capacity_factor : float
        Gross and net energy over `rated_kw` × 8760 h.
    wave_kw_per_m : float
        The mean deep-water wave power.
    capture_width_m : float
        The mean gross power over the mean wave power: the width of wave front whose energy is delivered.
    capture_width_ratio : float or None
        The capture width over the device's width, if the width is known.
    access_limit_m : float
        The highest Hs in which a unit can be visited.
    storm_share : float
        The share of time that Hs is above `access_limit_m`.
    outside_share : float
        The share of hours beyond the power matrix.
    coverage : float or None
        The share of a record's span that valid records stand for. None for a table or a list.
    spread : YieldSpread or None
        P50 and P90 of the gross energy. None unless a record has five nearly whole years.
    site, device : as for `annual_energy`
        What was valued. Their `assumptions` say how each file was read.

    Examples
    --------
    >>> import realoptions as ro
    >>> data = ro.bundled()["fleet-100"].parent / "data"
    >>> pelamis = ro.read_device(data / "pelamis_p1_kw.csv")
    >>> energy = ro.annual_energy(data / "m4_2007_hours.csv", pelamis, availability=0.9)
    >>> round(energy.gross_mwh), round(energy.net_mwh), round(energy.capacity_factor, 3)
    (1995, 1796, 0.304)
    """

    gross_mwh: float
    net_mwh: float
    rated_kw: float
    capacity_factor: float
    net_capacity_factor: float
    wave_kw_per_m: float
    access_limit_m: float
    storm_share: float
    availability: float
    losses: float
    outside_share: float
    capture_width_m: float
    capture_width_ratio: float | None
    site: Site = field(repr=False)
    device: Device = field(repr=False)

    @property
    def coverage(self) -> float | None:
        if not isinstance(self.site, TimeSeries):
            return None
        return min(float(self.site.record_hours.sum()) / self.site.span_hours, 1.0)

    @cached_property
    def spread(self) -> YieldSpread | None:
        if not isinstance(self.site, TimeSeries):
            return None
        return yield_spread(self.site, _power_kw(self.site, self.device))

    def by_month(self) -> pd.DataFrame:
        """The gross energy of each calendar month that has records: its mean power × its hours.

        Returns
        -------
        pandas.DataFrame
            `month` (1 to 12), `records`, `coverage`, `wave_kw_per_m` and `gross_mwh`. It is empty unless the
            site is a record.
        """
        return self._by("month")

    def by_year(self) -> pd.DataFrame:
        """The gross energy of each calendar year that has records: its mean power × 8760 h.

        Returns
        -------
        pandas.DataFrame
            `year`, `records`, `coverage`, `wave_kw_per_m` and `gross_mwh`. It is empty unless the site is a
            record.
        """
        return self._by("year")

    def by_sea_state(self) -> tuple[Bins, Bins, Floats, Floats]:
        """Where the hours and the energy lie.

        Returns
        -------
        heights, periods : Bins
            A scatter table's own bins of Hs and Te, or else bins of 0.5 m and 1 s.
        hours, gross_mwh : numpy.ndarray
            A year's in each cell, of shape (heights, periods).
        """
        hs_m, te_s, hours = self.site.sea_states()
        mwh = _power_kw(self.site, self.device) * hours / 1000
        if isinstance(self.site, ScatterTable):
            return self.site.hs_m, self.site.te_s, hours, mwh
        heights = Bins.around(np.arange(0.25, hs_m.max() + 1, 0.5))
        periods = Bins.around(np.arange(0.5, te_s.max() + 2))
        cells = np.zeros((2, len(heights.centres), len(periods.centres)))
        for total, amounts in zip(cells, (hours, mwh), strict=True):
            np.add.at(total, (heights.nearest(hs_m), periods.nearest(te_s)), amounts)
        return heights, periods, cells[0], cells[1]

    def _by(self, unit: str) -> pd.DataFrame:
        import pandas as pd

        site = self.site
        if not isinstance(site, TimeSeries):
            return pd.DataFrame(columns=[unit, "records", "coverage", "wave_kw_per_m", "gross_mwh"])
        years = site.times.astype("datetime64[Y]").astype(np.intp) + 1970
        keys, group, records = np.unique(
            years if unit == "year" else months_of(site.times) + 1, return_inverse=True, return_counts=True
        )
        # Coverage is of the whole of every such month or year that the record's span touches.
        months = np.arange(*(site.times[[0, -1]].astype("datetime64[M]") + np.array([0, 1])))
        if unit == "year":
            starts = (keys - 1970).astype("datetime64[Y]")
            hours, offered = np.full(len(keys), float(HOURS_PER_YEAR)), _hours_in(starts)
        else:
            hours = MONTH_HOURS[keys - 1]
            offered = np.bincount(months_of(months), _hours_in(months))[keys - 1].astype(float)
        weights = site.record_hours
        covered = np.bincount(group, weights)
        flux = POWER_COEFFICIENT * site.hs_m**2 * site.te_s
        return pd.DataFrame(
            {
                unit: keys,
                "records": records,
                "coverage": np.minimum(covered / offered, 1),
                "wave_kw_per_m": np.bincount(group, flux * weights) / covered,
                "gross_mwh": np.bincount(group, _power_kw(site, self.device) * weights)
                / covered
                * hours
                / 1000,
            }
        )


def _hours_in(periods: Times) -> Floats:
    return np.asarray(((periods + 1).astype("datetime64[h]") - periods.astype("datetime64[h]")).astype(float))


def annual_energy(
    site: Site | SiteSource,
    device: Device,
    *,
    availability: float | None = None,
    max_availability: float | None = None,
    access_limit_m: float = ACCESS_LIMIT_M,
    losses: float = 0.0,
    width_m: float | None = None,
) -> AnnualEnergy:
    """One unit's annual energy at a site.

    Parameters
    ----------
    site : site, path or pandas.DataFrame
        What `read_site` returns, or anything that it can read with no options.
    device : PowerMatrix or CaptureDevice
        `read_device` reads a power matrix.
    availability : float, optional
        The share of time that the unit runs. The default is 1.
    max_availability : float, optional
        In place of `availability`: that at a site which can always be reached, for the Van Bussel curve.
    access_limit_m : float, default 2
        The highest Hs in which a unit can be visited.
    losses : float, default 0
        The share of energy that is lost, as in cables.
    width_m : float, optional
        The width of a device that is given by its matrix. It serves only for `capture_width_ratio`.

    Returns
    -------
    AnnualEnergy
        Gross and net MWh a year, the capacity factor and the capture width. For a record, `by_month()`,
        `by_year()` and `spread` say how the energy varies.

    Raises
    ------
    InputError
        If a share is not between 0 and 1, both availabilities are given, or the site has no periods.

    Examples
    --------
    >>> import pandas as pd
    >>> import realoptions as ro
    >>> sea = pd.DataFrame({"Hs (m)": 2.0, "Te (s)": 8.0}, pd.date_range("2021-01-01", "2021-12-31"))
    >>> energy = ro.annual_energy(sea, ro.CaptureDevice(0.25, width_m=20, rated_kw=500))
    >>> round(energy.gross_mwh, 1), round(energy.capture_width_m, 1)
    (687.6, 5.0)
    """
    if not isinstance(site, Site):
        from realoptions.waves.readers import read_site  # every plan loads this module, and few read files

        site = read_site(site)
    if width_m is None and isinstance(device, CaptureDevice):
        width_m = device.width_m
    if width_m is not None and not 0 < width_m < np.inf:
        raise InputError(f"width_m must be above 0, not {width_m:g}.")
    for name, share in (
        ("availability", availability),
        ("max_availability", max_availability),
        ("losses", losses),
    ):
        if share is not None and not 0 <= share <= 1:
            raise InputError(f"{name} must lie between 0 and 1 (100%), not {share:g}.")
    if availability is not None and max_availability is not None:
        raise InputError("give availability or max_availability, not both.")
    if not 0 <= access_limit_m < np.inf:
        raise InputError(f"the access limit must be a height of 0 m or more, not {access_limit_m:g}.")
    hs_m, te_s, hours = site.sea_states()
    if np.isnan(te_s.flat[0]):
        raise InputError(
            "this record was read for its heights alone, so it gives no energy.", Place(site.source)
        )
    wave_kw_per_m = POWER_COEFFICIENT * float((hs_m**2 * te_s * hours).sum() / hours.sum())
    gross_mwh = float((_power_kw(site, device) * hours).sum()) / 1000
    storm_share = float(site.storm_share(access_limit_m))
    if availability is None:
        availability = 1.0 if max_availability is None else float(van_bussel(max_availability, storm_share))
    net_mwh = gross_mwh * availability * (1 - losses)
    full_mwh = device.rated_kw * HOURS_PER_YEAR / 1000
    capture_width_m = gross_mwh * 1000 / float(hours.sum()) / wave_kw_per_m if wave_kw_per_m else 0.0
    return AnnualEnergy(
        gross_mwh=gross_mwh,
        net_mwh=net_mwh,
        rated_kw=device.rated_kw,
        capacity_factor=gross_mwh / full_mwh,
        net_capacity_factor=net_mwh / full_mwh,
        wave_kw_per_m=wave_kw_per_m,
        access_limit_m=access_limit_m,
        storm_share=storm_share,
        availability=availability,
        losses=losses,
        outside_share=_outside_share(site, device) if isinstance(device, PowerMatrix) else 0.0,
        capture_width_m=capture_width_m,
        capture_width_ratio=None if width_m is None else capture_width_m / width_m,
        site=site,
        device=device,
    )


def capture_gross_mwh(site: Site, kw_per_m2_s: Number, rated_kw: Number, cut_in_m: Number) -> Floats:
    """Gross energy of many capture-ratio devices, whose uncapped power is `kw_per_m2_s` × Hs² × Te.

    With sea states sorted by Hs²Te, those under the cap come first, so a device costs one search.
    """
    gain, cap, cut_in = np.broadcast_arrays(
        *(np.asarray(x, float) for x in (kw_per_m2_s, rated_kw, cut_in_m))
    )
    kwh = np.zeros(gain.shape)
    for height in np.unique(cut_in).tolist():
        flux, hours_below, flux_below = _sums_by_flux(site, height)
        these = (cut_in == height) & (gain > 1e-200)  # less would overflow the division, and yields nothing
        uncapped = np.searchsorted(flux, cap[these] / gain[these])
        kwh[these] = gain[these] * flux_below[uncapped] + cap[these] * (
            hours_below[-1] - hours_below[uncapped]
        )
    return kwh / 1000


@lru_cache(maxsize=4)  # a plan asks again for every park, and at every step of a search
def _sums_by_flux(site: Site, cut_in_m: float) -> tuple[Floats, Floats, Floats]:
    """Hs²Te in rising order, with the running hours, and hours × Hs²Te, that lie below each."""
    hs_m, te_s, hours = site.sea_states()
    order = np.argsort(hs_m**2 * te_s, axis=None)
    flux, running = ((hs_m**2 * te_s).ravel()[order], (hours * _running_share(site, cut_in_m)).ravel()[order])
    return flux, np.append(0, np.cumsum(running)), np.append(0, np.cumsum(running * flux))


def _running_share(site: Site, cut_in_m: float) -> Floats:
    """The share of each sea state's hours at or above the cut-in. A row centred on it counts half."""
    if isinstance(site, ScatterTable) and cut_in_m > 0:
        return site.hs_m.share_above(cut_in_m)[:, None]
    return (site.sea_states()[0] >= cut_in_m - TIE).astype(float)


def _power_kw(site: Site, device: Device) -> Floats:
    hs_m, te_s, _ = site.sea_states()
    if isinstance(device, CaptureDevice):
        return device.running_kw(hs_m, te_s) * _running_share(site, device.cut_in_m)
    return device.power_kw(hs_m, te_s)


def _outside_share(site: Site, device: PowerMatrix) -> float:
    hs_m, te_s, hours = site.sea_states()
    outside = device.is_outside(hs_m, te_s)
    share = float(hours[outside].sum() / hours.sum())
    if share > _MUCH_OUTSIDE and device.outside == "edge":
        mwh = (device.power_kw(hs_m, te_s) * hours)[outside].sum() / 1000
        warn(
            f"{share:.1%} of the hours at {site.source} lie outside the power matrix. They take the power of "
            f"the nearest edge cell, which gives {mwh:,.1f} MWh of the gross energy. For no power "
            "there, give --device-outside zero (in a plan or Python: outside).",
            Place(device.source),
        )
    return share
