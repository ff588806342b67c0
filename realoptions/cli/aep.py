import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from realoptions.cli.options import NUMBER, emit, json_option, plot, plot_option
from realoptions.errors import InputError, Place, suggest
from realoptions.views.energy import energy_data, energy_text
from realoptions.waves.devices import INTERPOLATIONS, OUTSIDE_RULES, CaptureDevice, Device
from realoptions.waves.energy import ACCESS_LIMIT_M, annual_energy
from realoptions.waves.labels import AXES, DATE_ORDERS, KILOWATTS, METRES
from realoptions.waves.names import PERIODS
from realoptions.waves.readers import read_device, read_site
from realoptions.waves.sites import TE_PER_TP, TE_PER_TZ

_CAPTURE = ("capture_ratio", "width_m", "rated_kw", "cut_in_m", "power_coefficient")


def _choice(names: Iterable[str]) -> "click.Choice[str]":
    return click.Choice(list(names), case_sensitive=False)


@click.command("aep")
@click.option("--site", required=True, metavar="FILE", help="A scatter table, or a buoy or hindcast record.")
@click.option("--device", metavar="FILE", help="A power matrix, or SAM's library of converters.")
@click.option("--capture-ratio", type=NUMBER, help="In place of --device: the share of wave power captured.")
@click.option("--width-m", type=NUMBER, help="With --capture-ratio: the device's width.")
@click.option("--rated-kw", type=NUMBER, help="With --capture-ratio: the cap on its power.")
@click.option("--cut-in-m", type=NUMBER, help="With --capture-ratio: the lowest Hs it runs in. Default: 0.")
@click.option(
    "--power-coefficient", type=NUMBER, help="With --capture-ratio: kW/m per Hs²Te. Default: 0.4906."
)
@click.option("--availability", type=NUMBER, help="The share of time it runs. Default: 100%.")
@click.option("--max-availability", type=NUMBER, help="Take availability from the Van Bussel curve.")
@click.option(
    "--access-limit-m", type=NUMBER, help=f"The highest Hs for a visit. Default: {ACCESS_LIMIT_M:g}."
)
@click.option("--losses", type=NUMBER, help="The share of energy lost, as in cables. Default: 0.")
@plot_option
@json_option
@click.option("--site-period", type=_choice(PERIODS), help="Which period the site file holds.")
@click.option("--site-height-unit", type=_choice(METRES), help="The unit of its heights.")
@click.option("--site-sheet", metavar="NAME", help="The sheet of a workbook.")
@click.option("--site-rows", type=_choice(AXES), help="What runs down the side of a scatter table.")
@click.option("--site-date-order", type=_choice(DATE_ORDERS), help="For dates such as 01/02/2020.")
@click.option("--site-hs-column", metavar="NAME", help="The column of heights in a record.")
@click.option("--site-period-column", metavar="NAME", help="The column of periods in a record.")
@click.option("--device-name", metavar="NAME", help="The converter to take from a SAM library.")
@click.option("--device-period", type=_choice(PERIODS), help="Which period the device file holds.")
@click.option("--device-height-unit", type=_choice(METRES), help="The unit of its heights.")
@click.option("--device-power-unit", type=_choice(KILOWATTS), help="The unit of its cells.")
@click.option("--device-sheet", metavar="NAME", help="The sheet of a workbook.")
@click.option("--device-rows", type=_choice(AXES), help="What runs down the side of the matrix.")
@click.option("--device-interpolation", type=_choice(INTERPOLATIONS), help="Default: nearest.")
@click.option("--device-outside", type=_choice(OUTSIDE_RULES), help="Power beyond the matrix. Default: edge.")
@click.option("--te-per-tz", type=NUMBER, help=f"Default: {TE_PER_TZ}.")
@click.option("--te-per-tp", type=NUMBER, help=f"Default: {TE_PER_TP}.")
def command(site: str, device: str | None, plot_file: str | None, as_json: bool, **options: Any) -> None:
    """One unit's annual energy at a site.

    Formats are recognised from their content. Where a file does not say enough, the message names the
    flag to add. The example's two names are tables that come with the package.

    \b
    Example:
      realoptions aep --site m4_2007_hours --device pelamis_p1_kw --max-availability 98%
    """
    given = {name: value for name, value in options.items() if value is not None}
    ratios, capture = (_take(given, names) for names in (("te_per_tz", "te_per_tp"), _CAPTURE))
    of_site, of_device = (_take_prefixed(given, prefix) for prefix in ("site_", "device_"))
    unit: Device
    if device is not None and not capture:
        unit = read_device(_find(device), **of_device, **ratios)
    elif device is None and not of_device and capture.keys() >= set(_CAPTURE[:3]):
        unit = CaptureDevice(**capture)
    else:
        raise click.UsageError(
            "Give either --device FILE and any --device-* flags, "
            "or --capture-ratio, --width-m and --rated-kw."
        )
    energy = annual_energy(read_site(_find(site), **of_site, **ratios), unit, **given)
    plot(plot_file, energy)
    emit(as_json and energy_data(energy), lambda: energy_text(energy), as_json)


def _take(given: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    return {name: given.pop(name) for name in names if name in given}


def _take_prefixed(given: dict[str, Any], prefix: str) -> dict[str, Any]:
    return {name.removeprefix(prefix): given.pop(name) for name in list(given) if name.startswith(prefix)}


def _find(name: str) -> Path:
    """A file, or else a bundled table of that name."""
    if os.path.exists(name):  # noqa: PTH110, as Path.exists raises for a name that is too long
        return Path(name)
    from realoptions.loader import bundled  # slow to import

    folder = next(iter(bundled().values())).parent / "data"
    tables = {path.stem: path for path in sorted(folder.glob("*.csv"))}
    if name not in tables:
        raise InputError(f"no such file or bundled table.{suggest(name[:200], tables)}", Place(name[:200]))
    return tables[name]
