"""Published values, and those of SAM and MHKiT. Tolerances are half of the last digit given."""

from dataclasses import replace

import pytest

from realoptions.errors import InputWarning
from realoptions.waves.availability import van_bussel
from realoptions.waves.bins import Bins
from realoptions.waves.energy import annual_energy
from realoptions.waves.readers import read_device, read_site
from realoptions.waves.sites import POWER_COEFFICIENT
from tests.waves.helpers import M4, PELAMIS, penguin_mwh, read_noting


def test_wave_power_coefficient():
    assert pytest.approx(0.4906, abs=5e-5) == POWER_COEFFICIENT


def test_van_bussel_gives_the_thesis_yields_at_belmullet():
    net_mwh = 2612.9 * van_bussel([0.97, 0.975, 0.98, 0.99], 0.7078)
    # The thesis rounds its inputs as well, so the last printed digit may be off by one.
    assert abs((10 * net_mwh).round() - [11387, 14453, 17625, 23246]).max() <= 1


def test_storm_share_at_m4():
    assert read_site(M4).storm_share(2) == pytest.approx(0.6588, abs=5e-5)


def test_penguin_at_m4():
    assert penguin_mwh(read_site(M4)) == pytest.approx([2332.4, 2802.8, 3234.1], abs=0.05)


def test_penguin_at_m4_with_periods_one_column_low_is_near_the_thesis():
    site = read_site(M4)
    found = penguin_mwh(replace(site, te_s=Bins.around(site.te_s.centres - 1.2)))
    assert found == pytest.approx([2105.1, 2540.4, 2939.1], abs=0.05)
    assert found == pytest.approx([2103.9, 2539.8, 2938.6], rel=1e-3)


def test_pelamis_at_m4():
    assert annual_energy(read_site(M4), read_device(PELAMIS)).gross_mwh == pytest.approx(1995.1, abs=0.05)


def test_pelamis_at_m4_with_tz_read_as_te():
    with pytest.warns(InputWarning, match="says Tz; it is read as Te"):
        site = read_site(M4, period="te")
    cell_by_cell = annual_energy(site, read_device(PELAMIS, outside="zero")).gross_mwh
    assert cell_by_cell == pytest.approx(2452.4, abs=0.05)
    # By default the five hours at 14 s, past the matrix, take the power of its 13 s column.
    edge_mwh = (355 + 415 + 2 * 750 + 750) / 1000
    assert annual_energy(site, read_device(PELAMIS)).gross_mwh == pytest.approx(cell_by_cell + edge_mwh)


@pytest.mark.parametrize(
    ("name", "gross_mwh", "warning"),
    [
        ("sam/CalWave_California_Wave Resource _SAM CSV.csv", 653.6027844, ""),
        ("sam/timeseries_waveresource_api.csv", 795.7971, ""),
        ("waves/multiparm.csv", 843.6565, ""),
        ("waves/single_year_hindcast_multiparam.csv", 704.2170, ""),
        ("waves/46097h201908qc.txt", 197.5156, "August"),
    ],
)
def test_rm3(shared_data, name, gross_mwh, warning):
    site, said = read_noting(shared_data / name)
    device = read_device(shared_data / "sam/wave_power_matrix.csv")
    assert annual_energy(site, device).gross_mwh == pytest.approx(gross_mwh, abs=5e-5)
    assert warning in said if warning else not said
    assert "taken as Te" in device.assumptions[0]


def test_counts_of_valid_records(shared_data):
    assert len(read_noting(shared_data / "waves/46097h201908qc.txt")[0].times) == 744
    assert len(read_site(shared_data / "waves/single_year_hindcast_multiparam.csv").times) == 8760 - 12


def test_calm_shares_of_the_hindcast(shared_data):
    site = read_site(shared_data / "waves/multiparm.csv")
    assert [1 - site.storm_share(limit) for limit in (1.5, 2)] == pytest.approx([0.142, 0.399], abs=5e-4)


def test_first_spectrum_with_ndbc_band_widths(shared_data):
    site, _ = read_noting(shared_data / "waves/data.txt")
    assert (site.hs_m[0], site.te_s[0]) == pytest.approx((0.949526, 7.466626), abs=5e-7)
