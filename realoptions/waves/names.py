"""The names that providers give to wave heights, periods, times and places.

Every pattern is one for `words`. Spellings with no source beside them are in general use.
"""

import re
from typing import NamedTuple


def words(pattern: str) -> re.Pattern[str]:
    """Match whole words in any case; a space in `pattern` stands for any joint between words, or none."""
    joined = pattern.replace(" ", r"[\s_.-]*")
    return re.compile(rf"(?<![^\W_])(?:{joined})(?![^\W_])", re.IGNORECASE)


class Spelling(NamedTuple):
    quantity: str
    pattern: str
    source: str = ""


# hm0 is the spectral significant height, h13 the mean of the highest third, and hs either. fp is 1 / Tp.
SPELLINGS = (
    Spelling("hm0", "(wave )?h m [0o]"),
    Spelling("hm0", "vhm0", "Copernicus Marine"),
    Spelling("hm0", "vcar", "MEDS"),
    Spelling("hm0", "wvht", "NDBC"),
    Spelling("hm0", "wssh", "IMOS"),
    Spelling("hs", "(wave )?h (s|sig|sign)", "CDIP (waveHs), SWAN (Hsig)"),
    Spelling("hs", "(sea surface )?(wave )?sig(n|nificant)? (wave )?(height|ht)s?", "CF, DOE hindcast, SAM"),
    Spelling("hs", "swh|significant height of combined wind waves and swell", "ERA5"),
    Spelling("hs", r"vwh\$?", "MEDS, as the buoy reported it"),
    Spelling("hs", "vghs", "Copernicus Marine"),
    Spelling("h13", "h 1/3|h13"),
    Spelling("h13", "vavh", "Copernicus Marine"),
    Spelling("h13", "whth", "IMOS"),
    Spelling("te", "(wave )?t e|(wave )?energy (wave )?periods?", "DOE hindcast, SAM"),
    Spelling("te", "v?t m? 1,? 0|tm-1|tmm10?", "Copernicus Marine (VTM10), SWAN (Tm_10)"),
    Spelling("te", "t0m1", "WAVEWATCH III"),
    Spelling("te", "inverse frequency moment", "CF"),
    Spelling("tp", "(wave )?t p(eak)?|(wave )?(peak|dominant) (wave )?periods?", "CDIP, Cefas, Sofar"),
    Spelling("tp", "dpd|dominant wpd", "NDBC"),
    Spelling("tp", r"vtpk|vtp\$?", "Copernicus Marine, MEDS"),
    Spelling("tp", "pp1d", "ERA5"),
    Spelling("tp", "rtpeak|tpsmoo", "SWAN"),
    Spelling("tp", "wppe", "IMOS"),
    Spelling("tp", "period at variance spectral density maximum|spectral density maximum", "CF"),
    Spelling("tz", "(wave )?t z|(mean )?(zero (up|down)?|up) cross(ing)? (wave )?periods?", "CDIP, Cefas"),
    Spelling("tz", "v?t m? 0,? 2|vtza", "Copernicus Marine, SWAN, Puertos del Estado"),
    Spelling("tz", "apd|avp|average wpd", "NDBC"),
    Spelling("tz", "mp2", "ERA5"),
    Spelling("tz", "wpsm|wpmh", "IMOS"),
    Spelling("tz", "second frequency moment", "CF"),
    Spelling("fp", "f p(eak)?|(wave )?peak (wave )?freq(uency)?", "WAVEWATCH III"),
    Spelling("fp", "frequency at variance spectral density maximum", "CF"),
    Spelling("time", "(valid |date |epoch |unix |obs |wave )?time( index| stamp)?( utc| gmt)?", "ERA5, CDIP"),
    Spelling("time", "date( utc| gmt)?|epoch|datenum|datum|fecha|yyyy mm dd( hh( mm)?)?"),
    Spelling("year", "year|yr|yy|yyyy", "NDBC"),
    Spelling("year", "aa|aaaa|año|jahr|année", "Puertos del Estado (AA)"),
    Spelling("month", "month|mon?|mm|mes|monat|mois"),
    Spelling("day", "day|dy|dd|d[ií]a|tag|jour"),
    Spelling("day of year", "doy|day of year|yday|jday|julian day"),
    Spelling("hour", "hour|hr|hh|hora|stunde|heure"),
    Spelling("minute", "minute|min?|mn|mm"),
    Spelling("second", "second|sec|ss"),
    Spelling("clock", "time|hh:?mm(:?ss)?|hrmn"),
    Spelling("station", "(station|stn|buoy|platform|site|location|point|node)( id| name| code| no| number)?"),
    Spelling("station", "metastationname|wmo( id)?|spotter id|gid", "CDIP, Sofar, DOE hindcast"),
    Spelling("station", "stno", "Marine Institute"),
    Spelling("latitude", "(nav |precise |metadeploy|metastation|meta)?lat(itude)?", "CF, CDIP"),
    Spelling("longitude", "(nav |precise |metadeploy|metastation|meta)?(lon(g|gitude)?|lng)", "CF, CDIP"),
)
HEIGHTS = ("hm0", "hs", "h13")
PERIODS = ("te", "tp", "tz")


def _any_of(*quantities: str) -> str:
    return "|".join(spelling.pattern for spelling in SPELLINGS if spelling.quantity in quantities)


NAMES = {quantity: words(_any_of(quantity)) for quantity in {spelling.quantity for spelling in SPELLINGS}}
ANY_HEIGHT = words(f"{_any_of(*HEIGHTS)}|wave heights?|^(height|h)")
ANY_PERIOD = words(f"{_any_of(*PERIODS)}|(mean )?(wave )?periods?|mwp|mp1|waveta|t (m|m? 01)?")
OTHER_QUANTITY = words(
    "(?<!density.)max(imum)?|min(imum)?|dir(ection)?|th|spread|spr|std|error|uncertainty"
    # One part of the sea, and not the whole. Puertos del Estado ends those with _V (wind) and _F1 (swell).
    r"|swell\d?|sw[123]|ww|wind( sea| waves?)?|(?<=.)sea$|partition|infragravity|(?<=_)(v|f\d)$"
)
# The Marine Institute's flag for hm0 is ind_hm0.
FLAG = words("q? flags?|qc|qa|qf|quality|qartod|waveflag(primary|secondary)|^ind(?=_)")
WEIGHT = words(
    "weights?|prob(ability)?|occurrences?|freq(uency)?( of occurrence)?|hours( (per|a) year)?|counts?"
    "|percent(age)?|share|fraction|%"
)
SUMMARY = words("(sub|grand )?totals?|sums?|summ[ae]|gesamt|all|cum(ulative)?|mean|average|max|min|σ|∑")


def periods_in(text: str) -> list[str]:
    return [kind for kind in PERIODS if NAMES[kind].search(text)]


def bare(name: str) -> str:
    """A column's name without the unit or remark in brackets after it."""
    return re.sub(r"\s*[(\[].*", "", name)
