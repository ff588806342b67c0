"""Annual energy, against the Penguin thesis, the Pelamis case study, SAM and MHKiT."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.validation.figure import INPUTS, OWN, RESULT, TOOL, Figure, Section
from realoptions.errors import InputWarning
from realoptions.waves.availability import van_bussel
from realoptions.waves.bins import Bins
from realoptions.waves.energy import annual_energy
from realoptions.waves.readers import read_device, read_site
from realoptions.waves.sites import POWER_COEFFICIENT
from tests.waves.helpers import M4, PELAMIS, penguin_mwh


def sections(data: Path) -> list[Section]:
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # part years, and Tz read as Te
        return [
            Section("Energy at the published sites", "Yields are MWh a year for one unit.", _published()),
            Section(
                "Energy from other projects' files",
                """Gross MWh a year for the RM3 device, whose power matrix comes with NREL's System Advisor
                Model (SAM). The reference is SAM's own result where the row says so, and
                otherwise a separate calculation by the rules in [energy.md](energy.md).""",
                _other_projects(data),
            ),
        ]


def _published() -> Iterator[Figure]:
    m4, thesis = read_site(M4), "2,103.9; 2,539.8; 2,938.6"
    yield Figure(
        RESULT,
        "Wave power over Hs²Te, kW/m",
        "0.47336",
        POWER_COEFFICIENT,
        "The thesis's matrices imply less than ρg²/64π for sea water. The Penguin rows use its coefficient.",
    )
    yield Figure(
        INPUTS,
        "Penguin at Belmullet, net, at 97, 97.5, 98 and 99% maximum availability",
        "1,138.7; 1,445.3; 1,762.5; 2,324.6",
        2612.9 * van_bussel([0.97, 0.975, 0.98, 0.99], 0.7078),
        "The thesis prints its inputs rounded.",
    )
    yield Figure(INPUTS, "Time above 2 m at M4, %", "65.88", 100 * m4.storm_share(2))
    reason = "The thesis appears to read the periods one column low: see the next row."
    yield Figure(RESULT, "Penguin at M4, gross, at 20, 25 and 30% capture", thesis, penguin_mwh(m4), reason)
    shifted = replace(m4, te_s=Bins.around(m4.te_s.centres - 1.2))
    reason = "Not traced. A few hours of our copy of the table may sit one column off."
    yield Figure(RESULT, "The same, with Te = 1.2 (Tz − 1)", thesis, penguin_mwh(shifted), reason)
    yield Figure(
        RESULT,
        "Pelamis at M4, with Te = 1.2 Tz",
        "2,400",
        annual_energy(m4, read_device(PELAMIS)).gross_mwh,
        "The case study states no yield; its costs per MWh imply about this. It appears to read Tz as Te.",
    )
    as_te = annual_energy(read_site(M4, period="te"), read_device(PELAMIS, outside="zero")).gross_mwh
    yield Figure(RESULT, "The same, with Tz read as Te", "2,400", as_te, "The implied yield is approximate.")


def _other_projects(data: Path) -> Iterator[Figure]:
    device = read_device(data / "sam" / "wave_power_matrix.csv")
    for kind, name, file, printed in [
        (
            TOOL,
            "CalWave scatter table (SAM)",
            "sam/CalWave_California_Wave Resource _SAM CSV.csv",
            "653.6027844",
        ),
        (TOOL, "3-hourly series (SAM)", "sam/timeseries_waveresource_api.csv", "795.7971"),
        (OWN, "Hindcast of a leap year", "waves/multiparm.csv", "843.6565"),
        (
            OWN,
            "Hindcast in Tp, with 12 hours missing",
            "waves/single_year_hindcast_multiparam.csv",
            "704.2170",
        ),
        (OWN, "NDBC buoy 46097, August only", "waves/46097h201908qc.txt", "197.5156"),
    ]:
        yield Figure(kind, name, printed, annual_energy(read_site(data / file), device).gross_mwh)
    spectra = read_site(data / "waves" / "data.txt")
    yield Figure(
        OWN,
        "Hm0 and Te of an NDBC spectrum, with NDBC's band widths",
        "0.949526; 7.466626",
        [spectra.hs_m[0], spectra.te_s[0]],
    )
