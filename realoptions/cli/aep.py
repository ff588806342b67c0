import itertools
import os
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import click

from realoptions.cli.options import NUMBER, csv_option, emit, json_option, plot, plot_option, wrote
from realoptions.cli.site import choice, each_place, site_options, take_prefixed
from realoptions.errors import InputError, Place, suggest, warn
from realoptions.views.charts import write_figure
from realoptions.views.energy import energy_data, energy_text
from realoptions.views.energy_table import pairings_data, pairings_figure, pairings_frame, pairings_text
from realoptions.waves.devices import INTERPOLATIONS, OUTSIDE_RULES, CaptureDevice, Device
from realoptions.waves.energy import ACCESS_LIMIT_M, annual_energy
from realoptions.waves.labels import AXES, KILOWATTS, METRES
from realoptions.waves.names import PERIODS
from realoptions.waves.places import Spot
from realoptions.waves.readers import read_device, read_site
from realoptions.waves.sites import TE_PER_TP, TE_PER_TZ, Site, TimeSeries

_CAPTURE = ("capture_ratio", "width_m", "rated_kw", "cut_in_m", "power_coefficient")


@click.command("aep")
@click.option(
    "--site",
    required=True,
    multiple=True,
    metavar="FILE",
    help="A scatter table, or a buoy or hindcast record. A pattern such as 'era5_*.nc' joins records.",
)
@click.argument("more", nargs=-1, metavar="")
@click.option(
    "--device", multiple=True, metavar="FILE", help="A power matrix, or SAM's library of converters."
)
@click.option(
    "--capture-ratio",
    type=NUMBER,
    multiple=True,
    help="In place of --device: the share of wave power captured.",
)
@click.option(
    "--width-m", type=NUMBER, help="The device's width. With --device, for the capture width ratio."
)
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
@csv_option
@site_options()
@click.option(
    "--device-name", multiple=True, metavar="NAME", help="The converter to take from a SAM library."
)
@click.option("--device-period", type=choice(PERIODS), help="Which period the device file holds.")
@click.option("--device-height-unit", type=choice(METRES), help="The unit of its heights.")
@click.option("--device-power-unit", type=choice(KILOWATTS), help="The unit of its cells.")
@click.option("--device-sheet", metavar="NAME", help="The sheet of a workbook.")
@click.option("--device-rows", type=choice(AXES), help="What runs down the side of the matrix.")
@click.option("--device-interpolation", type=choice(INTERPOLATIONS), help="Default: nearest.")
@click.option("--device-outside", type=choice(OUTSIDE_RULES), help="Power beyond the matrix. Default: edge.")
@click.option("--te-per-tz", type=NUMBER, help=f"Default: {TE_PER_TZ}.")
@click.option("--te-per-tp", type=NUMBER, help=f"Default: {TE_PER_TP}.")
def command(
    site: Sequence[str],
    more: Sequence[str],
    device: Sequence[str],
    plot_file: str | None,
    as_json: bool,
    csv_file: str | None,
    **options: Any,
) -> None:
    """One unit's annual energy at a site, or several sites and devices side by side.

    Formats are recognised from their content. Where a file does not say enough, the message names the
    flag to add. The example's two names are tables that come with the package.

    To compare, repeat --site, --site-station, --site-latitude and --site-longitude, --device, --device-name
    or --capture-ratio. Several files after one --site, such as one a year, are joined as one site.

    \b
    Example:
      realoptions aep --site m4_2007_hours --device pelamis_p1_kw --max-availability 98%
    """
    of_site, of_device = (take_prefixed(options, prefix) for prefix in ("site_", "device_"))
    given = {name: value for name, value in options.items() if value not in (None, ())}
    ratios, capture = (_take(given, names) for names in (("te_per_tz", "te_per_tp"), _CAPTURE))
    if device and capture.keys() <= {"width_m"}:
        devices, given = _matrices(device, of_device | ratios), given | capture
    elif not device and not of_device and capture.keys() >= set(_CAPTURE[:3]):
        shares = capture.pop("capture_ratio")
        devices = {f"Capture ratio {100 * share:g}%": CaptureDevice(share, **capture) for share in shares}
    else:
        raise click.UsageError(
            "Give either --device FILE and any --device-* flags, "
            "or --capture-ratio, --width-m and --rated-kw."
        )
    sites = _sites(site, more, of_site | ratios)
    found = {(at, unit): annual_energy(sites[at], devices[unit], **given) for at in sites for unit in devices}
    if len(found) == 1:
        (energy,) = found.values()
        plot(plot_file, energy)
        data, text = partial(energy_data, energy), partial(energy_text, energy)
    else:
        if plot_file:
            write_figure(pairings_figure(found), plot_file)
            wrote(plot_file)
        data, text = partial(pairings_data, found), partial(pairings_text, found)
    emit(data() if as_json else None, text, as_json, csv_file, lambda: pairings_frame(found))


def _matrices(files: Sequence[str], options: dict[str, Any]) -> Mapping[str, Device]:
    names = options.pop("name", [None])
    return {
        _label(file, files, name): read_device(_find(file), name=name, **options)
        for file, name in itertools.product(files, names)
    }


def _sites(files: Sequence[str], more: Sequence[str], options: dict[str, Any]) -> dict[str, Site]:
    """`more` are further files of the one site, as a shell makes of a pattern that has no quotes."""
    if more and len(files) > 1:
        raise click.UsageError(f"Which site is '{more[0]}' part of? Put each site's pattern in quotes.")
    sites: dict[str, Site] = {}
    for file, place in itertools.product(files, each_place(options)):
        angles = (float("nan") if place[name] is None else place[name] for name in ("latitude", "longitude"))
        label = _label(file, files, place["station"] or str(Spot("", *angles)))
        sites[label] = read_site([_find(name) for name in (file, *more)], **place)
    _warn_of_successive_records(list(sites.values()))
    return sites


def _warn_of_successive_records(sites: Sequence[Site]) -> None:
    spans = sorted((x.times[0], x.times[-1]) for x in sites if isinstance(x, TimeSeries))
    several_records = len(sites) > 1 and len(spans) == len(sites)
    if several_records and all(a[1] < b[0] for a, b in itertools.pairwise(spans)):
        warn(
            "these records cover different times, so part of the gap between them is the weather of those "
            "years. If they are of one place, join them: give all the files after one --site."
        )


def _label(file: str, files: Sequence[str], part: str | None) -> str:
    """A name for a file, or for one part of it, that is no longer than it must be."""
    if part and len(files) == 1:
        return part
    is_distinct = len({Path(name).name for name in files}) == len(set(files))
    return ", ".join(filter(None, [Path(file).name if is_distinct else file, part]))


def _take(given: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    return {name: given.pop(name) for name in names if name in given}


def _find(name: str) -> Path:
    """A file or a pattern, or else a bundled table of that name."""
    # Path.exists raises for a name that is too long.
    if os.path.exists(name) or "*" in name or "?" in name:  # noqa: PTH110
        return Path(name)
    from realoptions.loader import bundled  # slow to import

    folder = next(iter(bundled().values())).parent / "data"
    tables = {path.stem: path for path in sorted(folder.glob("*.csv"))}
    if name not in tables:
        raise InputError(f"no such file or bundled table.{suggest(name[:200], tables)}", Place(name[:200]))
    return tables[name]
