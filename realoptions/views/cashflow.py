"""One path's yearly cash flow, its costs by item and its measures, as tables."""

from collections.abc import Sequence

from realoptions.analysis.cashflow import Statement
from realoptions.views.numbers import NONE, Format, chance, fixed, general, listed, money, percent
from realoptions.views.terminal import page, paragraph, table, title

_TITLES = {"energy_mwh": "MWh", "present_value": "Present value"}
_COVER = (
    "DSCR is a year's revenue less opex over its loan payment. LLCR is the present value of revenue less "
    "opex during the loan, over the debt."
)


def statement_text(result: Statement) -> str:
    heading = title(result.name, result.basis)
    path = paragraph(_path(result), hang=2)
    path = "\n".join([path, *(paragraph(note, hang=2) for note in circumstances(result))])
    if result.years.empty:
        return page(heading, path, "Nothing is committed on this path.")
    sums = result.years.drop(columns="year")
    cells = sums.to_numpy().ravel()
    show = money(cells, abs(cells).max() / 1000 if result.mean_of else 0.0)  # a mean holds three digits
    header = [_TITLES.get(name, name.capitalize()) for name in result.years.columns]
    energy = (
        money(sums.get("energy_mwh", []), sums.max().get("energy_mwh", 0) / 1000) if result.mean_of else show
    )
    formats = [energy if name == "energy_mwh" else show for name in sums]
    rows = [
        [str(year), *(form(x) for form, x in zip(formats, row, strict=True))]
        for year, *row in [*result.years.itertuples(index=False), ("Total", *sums.sum())]
    ]
    prices = [name for name in result.items if str(name).startswith("forecast.")]
    header += [str(name).removeprefix("forecast.") for name in prices]
    for row, own in zip(rows, [*result.items[prices].to_numpy(), [None] * len(prices)], strict=True):
        row += ["" if price is None else general(price, 4) for price in own]
    return page(
        heading,
        path,
        table(header, rows),
        "" if result.costs.empty else _costs(result, show),
        *(table(*each) for each in (loan_tables(result, show) if result.loans else ())),
        paragraph(_COVER) if result.loans else "",
        table(["", "", ""], measure_rows(result, show), left=(0, 2)),
        paragraph(irr_note(result)),
    )


def _path(result: Statement) -> str:
    steps = ", ".join(result.path)
    if result.scenario:
        count = round(1 / result.probability)
        return f"Scenario {result.scenario:,}, one of {count:,} that are equally likely: {steps}"
    if not result.mean_of:
        return f"Path, with a chance of {chance(result.probability)}: {steps}"
    error = money([result.standard_error], result.standard_error)(result.standard_error)
    among = (
        f"that take {steps}, which has a chance of {chance(result.probability)}" if steps else "once started"
    )
    return (
        f"Expected flows: the mean over {result.mean_of:,} scenarios {among}. The measures are those of "
        f"these mean flows. The NPV has a standard error of up to {error}. --path 1 shows one scenario."
    )


def circumstances(result: Statement) -> list[str]:
    notes = []
    if result.truth:
        assumed = " and ".join(f"{name} is {outcome}" for name, outcome in result.truth.items())
        note = f"These are the flows if {assumed}"
        if result.truth_probability < 1:
            note += f", which on this path has a chance of {chance(result.truth_probability)}"
            note += f". For another truth, add {next(iter(result.truth))}=OUTCOME to the path"
        notes.append(f"{note}.")
    for x in result.closures:
        notes.append(f"The park built in {x.built} closes at the end of {x.closes}, not {x.last_year}.")
    if result.left_early and result.lcoe is not None:
        notes.append("Parks are left early, so LCoE spreads all their capex over the energy made until then.")
    return notes


def measure_rows(result: Statement, show: Format) -> list[tuple[str, str, str]]:
    """Each measure's name, its value, and whether it is real or nominal and before or after tax."""
    taxed, inflated = "tax" in result.years, result.nominal
    money_of = "nominal" if inflated else "real"
    gross = f"{money_of}, before tax" if "energy_mwh" in result.years else ""
    net = f"{money_of}, after tax" if taxed else gross
    rates = listed([f"{general(100 * rate, 4)}%" for rate in result.discount_rates])
    never, price = result.payback_years is None, fixed(1)
    geared, discounted = bool(result.debt), f"{net}, at {rates}" if rates else net
    npv, irr = ("Equity NPV", "Project IRR") if geared else ("NPV", "IRR")
    owners = f"equity, {net}" if geared else net
    rows = [
        (True, npv, show(result.npv), discounted),
        (taxed, npv, show(result.npv_before_tax), gross),
        (geared, "Project NPV", show(result.project_npv), discounted),
        (geared, "Equity IRR", percent(result.equity_irr), net),
        (True, irr, percent(result.irr), net),
        (taxed, irr, percent(result.irr_before_tax), gross),
        (
            inflated and result.irr_real is not None,
            irr,
            percent(result.irr_real),
            net.replace("nominal", "real"),
        ),
        (True, "Discounted payback, years", "never" if never else price(result.payback_years), owners),
        (True, "Profitability index", fixed(2)(result.profitability_index), owners),
        (True, "Peak funding", show(result.peak_funding), owners),
        (geared, "Debt", show(result.debt), ""),
        (geared, "Lowest DSCR", fixed(2)(result.min_dscr), "before tax"),
        (geared, "Lowest LLCR" if len(result.loans) > 1 else "LLCR", fixed(2)(result.llcr), "before tax"),
    ]
    if result.lcoe is not None:
        charged = f"{money_of}, tax included" if taxed else gross
        rows += [
            (True, "LCoE per MWh", price(result.lcoe), gross),
            (inflated, "LCoE per MWh", price(result.lcoe_real), "real, before tax"),
            (True, "LCoE, SI Ocean", price(result.lcoe_si_ocean), gross),
            (True, "LCoE, NREL fixed charge", price(result.lcoe_fixed_charge), charged),
            (True, "Undiscounted cost per MWh", price(result.cost_per_mwh), gross),
            (True, "Capacity factor", percent(result.capacity_factor), ""),
            (True, "kWh a year per unit of capex", fixed(3)(result.kwh_per_capex), ""),
        ]
    return [
        (name, value, basis)
        for shown, name, value, basis in rows
        if shown and not (result.mean_of and value == NONE)
    ]


def irr_note(result: Statement) -> str:
    lends = next((net for net in result.years["net"] if net), 0) > 0
    if not result.debt:
        return _roots_note("IRR", result.all_irrs, lends)
    notes = (
        _roots_note("equity IRR", result.all_equity_irrs, lends),
        _roots_note("project IRR", result.all_irrs),
    )
    return " ".join(filter(None, ["The project's figures are as if nothing were borrowed.", *notes]))


def _roots_note(name: str, roots: Sequence[float], lends: bool = False) -> str:
    if not roots:
        return f"There is no {name}: no discount rate brings the NPV to zero."
    rates = [percent(rate) for rate in roots]
    several = f"There are {len(rates)} {name}s: NPV is zero at {listed(rates)}. " if len(rates) > 1 else ""
    if lends:
        return f"{several}Money comes in before any goes out, as with a loan, so judge by NPV and not IRR."
    return several and f"{several}The one shown is the highest at which NPV turns negative as the rate rises."


def _costs(result: Statement, show: Format) -> str:
    rows = []
    for group, items in result.costs.groupby("group", sort=False):
        whole = items[["total", "present_value", "lcoe", "per_mwh"]].sum(skipna=False)
        rows.append(
            [
                str(group).capitalize(),
                show(whole["total"]),
                "",
                show(whole["present_value"]),
                fixed(1)(whole["lcoe"]),
                fixed(1)(whole["per_mwh"]),
            ]
        )
        rows += [
            [f"  {name}", show(total), percent(share), show(present), *map(fixed(1), per_mwh)]
            for _, name, total, share, present, *per_mwh in items.itertuples(index=False)
        ]
    return table(["Cost", "Total", "Share", "Present value", "LCoE", "Undiscounted per MWh"], rows)


def loan_tables(result: Statement, show: Format) -> list[tuple[list[str], list[list[str]]]]:
    """The loans' terms, and their schedules added up by year."""
    ratio = fixed(2)
    terms = [
        [
            f"Park of {x.built}",
            show(x.debt),
            percent(x.gearing),
            f"{general(100 * x.rate, 4)}%",
            str(x.years),
            ratio(x.min_dscr),
            ratio(x.llcr),
        ]
        for x in result.loans
    ]
    by_year = result.loan_years.groupby("year")
    sums = by_year[["drawn", "interest", "repaid", "balance", "operating_cash"]].sum()
    rows = [
        [str(year), *map(show, row), ratio(dscr)]
        for (year, *row), dscr in zip(sums.itertuples(), by_year["dscr"].min(), strict=True)
    ]
    cover = "Lowest DSCR" if len(terms) > 1 else "DSCR"
    return [
        (["Loan", "Debt", "Gearing", "Rate", "Years", "Lowest DSCR", "LLCR"], terms),
        (["Year", "Drawn", "Interest", "Repaid", "Balance", "Revenue less opex", cover], rows),
    ]
