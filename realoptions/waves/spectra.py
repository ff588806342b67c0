"""Sea states from spectral densities, as NDBC publishes them: Hm0 = 4 √m0 and Te = m−1 / m0."""

import re
from dataclasses import replace

import numpy as np

from realoptions.arrays import Floats
from realoptions.errors import InputError, warn
from realoptions.waves.labels import FileReading
from realoptions.waves.table import Table

_NDBC_HZ = np.concatenate(
    [[0.02], 0.0325 + 0.005 * np.arange(13), 0.1 + 0.01 * np.arange(26), 0.365 + 0.02 * np.arange(7)]
)
_NDBC_WIDTHS = np.repeat([0.02, 0.005, 0.01, 0.02], [1, 13, 26, 7])
_SATURATED = 5e-4  # Phillips' limit: beyond its peak, a spectrum in m²/Hz stays near or below this / f⁵
_NOT_DENSITY = (
    "NDBC's files of directions (alpha1, alpha2, r1, r2) look the same. Give the file of densities."
)


def without_band_labels(table: Table) -> Table:
    """NDBC's real-time spectra put "(frequency)" after each density; lay them out like historical ones."""
    if re.match(r"#YY.*(alpha|r)[12]_1 ", table.text):
        cause = (
            "this file of NDBC's holds wave directions. Give the file of densities, which ends in data_spec."
        )
        raise InputError(cause, table.place(1))
    header = re.match(r"(#YY.*?)Sep_Freq.*\n(.*)", table.text)
    if header is None:
        return table
    bands = " ".join(re.findall(r"\((\S+)\)", header[2]))
    body = re.sub(r"\(\S+\)", "", table.text[header.start(2) :])
    return replace(table, text=f"{header[1]} Sep_Freq {bands}\n{body}")


def from_spectra(hz: Floats, density: Floats, reading: FileReading) -> tuple[Floats, Floats]:
    """Hm0 and Te of each row of `density`, which has shape (records, bands). NaN where one is missing."""
    if hz[0] <= 0 or (np.diff(hz) <= 0).any():
        raise InputError("the frequencies in the header must be above 0 and rise.", reading.place)
    # A storm's peak can pass 99 m²/Hz, so that code counts only when it fills the row.
    missing = ~((density >= 0) & (density < 9999) & (density != 999)).all(axis=1) | (density == 99).all(
        axis=1
    )
    if missing.all():
        return np.full(len(density), np.nan), np.full(len(density), np.nan)
    typical = density[~missing].mean(axis=0)
    _check_shape(hz, typical, reading)
    hz, widths, basis = _bands(hz, typical, reading)
    m0 = np.where(missing, np.nan, density @ widths)
    m0[~(m0 > 0)] = np.nan
    reading.assumptions.append(f"Hs and Te are the spectral Hm0 and Te, from densities in m²/Hz and {basis}.")
    return 4 * np.sqrt(m0), density @ (widths / hz) / m0


def _bands(hz: Floats, typical: Floats, reading: FileReading) -> tuple[Floats, Floats, str]:
    """The centre and width of each band, and where the widths come from."""
    start = int(np.abs(_NDBC_HZ - hz[0]).argmin())
    own = slice(start, start + len(hz))
    # Real-time files round 0.0325 to 0.033.
    if len(_NDBC_HZ[own]) == len(hz) and np.abs(_NDBC_HZ[own] - hz).max() < 6e-4:
        return _NDBC_HZ[own], _NDBC_WIDTHS[own], "NDBC's band widths"
    widths = np.diff(hz, prepend=2 * hz[0] - hz[1])
    power, centred = (typical @ (each / hz) for each in (widths, np.gradient(hz)))
    if abs(centred - power) > 0.02 * power:
        warn(
            "the bands are uneven and not NDBC's, so their widths are not known. Each is taken to reach back "
            "to the one before; bands that met halfway would change wave power by "
            f"{centred / power - 1:+.0%}.",
            reading.place,
        )
    return hz, widths, "bands that reach back to the one before"


def _check_shape(hz: Floats, typical: Floats, reading: FileReading) -> None:
    if typical[-1] <= 0.25 * typical.max():
        return
    cause = (
        f"these do not look like densities in m²/Hz: they do not fall away by {hz[-1]:g} Hz. {_NOT_DENSITY}"
    )
    if len(hz) >= 5 and typical[-1] > 2 * _SATURATED / hz[-1] ** 5:
        raise InputError(cause, reading.place)
    warn(cause, reading.place)
