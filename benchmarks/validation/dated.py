"""Plans with time in them: certain forecasts and unknowns, which are exact, and moving forecasts."""

from collections.abc import Iterator

import realoptions as ro
from benchmarks.validation.figure import OWN, PLANS, TOOL, Figure, Section

_FIFTY_MW = """
format: 1
discount_rate: 0
farm:
  life_years: 1
  energy: {gross_mwh_per_unit: 1}
  capex: {all: 1e6 * mw}
  revenue: {tariff: 0}
  learning: {progress_ratio: 85%, installed_mw: 6, reference_mw: 6, cost_of: RULE}
stages: [{name: park, build: {2030: 50}}]
"""
_CORRELATED = """
format: 1
base_year: 2030
discount_rate: exp(5% / 3) - 1
forecasts:
  first: {expected: 100 * exp(-5% / 3 * (year - 2030)), volatility: 20% / sqrt(3)}
  second: {expected: 90, volatility: 30% / sqrt(3)}
correlations: [[first, second, 50%]]
stages:
  - name: exercise
    year: 2031
    repeat: {until: 2039}
    options: {take: {cash: {year: "max(first, second) - 100"}, final: true}, wait: {}}
"""
_COMPOUND = """
format: 1
base_year: 0
discount_rate: exp(5%) - 1
parameters: {first: 5}
forecasts: {asset: {expected: 100 * exp(2% * year), volatility: sqrt(0.1)}}
stages:
  - {name: first, cash: {1: -first}}
  - {name: second, cash: {2: -15}}
  - {name: third, cash: {4: asset - 90}}
"""
_SAMPLED = "Sampled."


def sections() -> list[Section]:
    return [
        Section("Dated plans", "Plans with certain forecasts and unknowns are solved exactly.", _exact()),
        Section(
            "Moving forecasts",
            """These are valued on sampled scenarios, with the default number and seed. The references come
            from dynamic programming on a fine grid, unless the row names another method. `max-call` and
            `merchant-park` are in `benchmarks/validation/plans`.""",
            _moving(),
        ),
    ]


def _building(source, **parameters) -> float:
    return ro.value(ro.load(source, parameters)).options["build"]


def _exact() -> Iterator[Figure]:
    yield Figure(OWN, "`two-sites`", "6,855,590.94", _building("two-sites"))
    yield Figure(OWN, "`hidden-pace`, which is 35384/2187", "16.179241", _building("hidden-pace"))
    knowing = [ro.value(ro.load("hidden-pace", {"p_fast": p})).value for p in (0, 1)]
    yield Figure(OWN, "Knowing the pace", "35.389956", sum(knowing) / 2)
    yield Figure(
        OWN,
        "With chances of 55% and no updating",
        "-4.446108",
        _building("hidden-pace", if_fast=0.55, if_slow=0.55),
    )
    capex = [-_building(ro.parse(_FIFTY_MW.replace("RULE", x))) / 1e6 for x in ("average", "last_unit")]
    yield Figure(
        OWN, "Capex of 50 MW at the average and at the last unit's cost, millions", "35.49; 29.62", capex
    )


def _moving() -> Iterator[Figure]:
    merchant = [_building(PLANS / "merchant-park.yaml", pull=pull) / 1e6 for pull in (0.4, 0)]
    yield Figure(
        OWN, "`merchant-park`, with and without reversion, millions", "-5.00; 26.55", merchant, _SAMPLED
    )
    text = ro.bundled()["phased-merchant"].read_text(encoding="utf-8")
    phased = [
        _building(ro.parse(x)) / 1e6 for x in (text, text.replace("may_close: true", "may_close: false"))
    ]
    yield Figure(
        OWN, "`phased-merchant`, with and without `may_close`, millions", "74.2; 71.1", phased, _SAMPLED
    )
    mothball = [ro.value(ro.load("mothball", {"running": x})).value for x in (1, 0)]
    yield Figure(OWN, "`mothball`, running and idle", "342.5; 317.9", mothball, _SAMPLED)
    calls = [ro.value(ro.load(PLANS / "max-call.yaml", {"start": x})).value for x in (90, 100, 110)]
    yield Figure(OWN, "`max-call` on two assets, from 90, 100 and 110", "8.07; 13.90; 21.34", calls, _SAMPLED)
    name = "A correlated max-call, against QuantLib's finite differences"
    yield Figure(TOOL, name, "16.84", ro.value(ro.parse(_CORRELATED)).value, _SAMPLED)
    compound = [ro.value(ro.load(ro.parse(_COMPOUND), {"first": x})).value for x in (5, 0)]
    name = "A compound option in three payments, and in two by Geske's formula"
    yield Figure(OWN, name, "14.35; 18.42", compound, _SAMPLED)
