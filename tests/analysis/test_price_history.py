"""A forecast's volatility and reversion, fitted to seeded histories whose true values are known."""

import json
import warnings

import numpy as np
import pandas as pd
import pytest
import yaml

import realoptions as ro
from realoptions.finance.reversion import fit_process

pytestmark = pytest.mark.filterwarnings("ignore::realoptions.InputWarning")
MONTHS = pd.date_range("1990-01-01", periods=360, freq="MS")


def log_prices(years, reversion=0.4, seed=0, volatility=0.25):
    gaps = np.diff(years)
    variances = (1 - np.exp(-2 * reversion * gaps)) / (2 * reversion) if reversion else gaps
    shocks = volatility * np.random.default_rng(seed).standard_normal(len(years))
    logs = [shocks[0] / np.sqrt(2 * reversion) if reversion else 0]
    for memory, shock in zip(np.exp(-reversion * gaps), shocks[1:] * np.sqrt(variances), strict=True):
        logs.append(memory * logs[-1] + shock)
    return 4 + np.array(logs)


PRICES = np.exp(log_prices(np.arange(360) / 12)).round(2)


@pytest.fixture
def saved(tmp_path):
    def save(dates, prices=PRICES, header="date,price", footer=""):
        rows = [f"{date},{price}" for date, price in zip(dates, prices, strict=False)]
        (path := tmp_path / "prices.csv").write_text("\n".join([header, *rows, footer]), encoding="utf-8")
        return path

    return save


@pytest.mark.parametrize(
    ("years", "reversion", "trend"),
    [
        (np.arange(21.0), 0.4, False),
        (np.arange(21.0), 0.0, False),
        (np.arange(41.0), 0.4, True),
        (np.arange(241) / 12, 0.4, False),
        (np.flatnonzero(np.arange(730) % 7 < 5) / 365, 40.0, False),  # working days
    ],
)
def test_the_errors_cover_the_truth_and_the_reversion_is_unbiased(years, reversion, trend):
    """A share of 95% in 200 histories has a standard error of 1.5%, and one of 50% has 3.5%."""
    drift = 0.05 * years if trend else 0
    fits = [fit_process(years, log_prices(years, reversion, seed) + drift, trend) for seed in range(200)]
    assert 0.9 < np.mean([abs(x.volatility - 0.25) < 1.96 * x.volatility_error for x in fits]) < 0.995
    assert np.mean([x.reversion_range[0] <= reversion <= x.reversion_range[1] for x in fits]) > 0.9
    assert np.mean([x.reversion > reversion for x in fits]) == pytest.approx(0.5, abs=0.11)
    if reversion:
        low, high = np.quantile([x.reversion for x in fits], [0.16, 0.84])
        assert np.median([x.reversion_error for x in fits]) == pytest.approx((high - low) / 2, rel=0.25)


def test_the_plain_estimate_is_that_of_a_regression():
    logs = log_prices(years := np.arange(40.0))
    slope, _ = np.polyfit(logs[:-1], logs[1:], 1)
    fit = fit_process(years, logs)
    assert fit.uncorrected_reversion == pytest.approx(-np.log(slope), rel=1e-5)
    assert fit.reversion < fit.uncorrected_reversion


@pytest.mark.parametrize(
    "form",
    ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d %b %Y", "%b-%y", "%B %Y", "%YM%m", "%m/%Y", "%Y%m", "%Y,%m"],
)
def test_months_however_they_are_written(saved, form):
    clean = fit_process(np.arange(360) / 12, np.log(PRICES))
    header = "year,month,price" if "," in form else "Prices\n\ndate,price"
    fit = ro.price_volatility(saved(MONTHS.strftime(form)[::-1], PRICES[::-1], header, "Source: invented"))
    assert (fit.volatility, fit.reversion) == pytest.approx((clean.volatility, clean.reversion), rel=0.01)
    assert (fit.first_year, fit.last_year, fit.observations) == (1990, 2019, 360)


@pytest.mark.parametrize(
    ("dates", "spacing"),
    [
        ([f"{2000 + i // 4} Q{i % 4 + 1}" for i in range(40)], 0.25),
        ([f"{2000 + i}/{i + 1:02}" for i in range(20)], 1),
        ([2000 + i / 2 for i in range(20)], 0.5),
        (range(43831, 44200), 1 / 365.2425),  # a spreadsheet's day numbers
    ],
)
def test_other_spacings(saved, dates, spacing):
    assert ro.price_volatility(saved(dates)).spacing_years == pytest.approx(spacing)


def test_a_workbook_with_several_columns(run, tmp_path):
    frame = pd.DataFrame({"Month": MONTHS, "Gas": PRICES**2, "Power": PRICES})
    frame.to_excel(path := tmp_path / "prices.xlsx", index=False)
    assert "--column. Choose from: Gas, Power" in run("volatility", path, ok=False).stderr
    gas = json.loads(run("volatility", path, "--column", "gas", "--json").stdout)
    assert gas["volatility"] == pytest.approx(2 * ro.price_volatility(path, column="Power").volatility)


def test_yearly_fits_the_averages_of_whole_years(saved):
    fit = ro.price_volatility(saved(MONTHS.strftime("%Y-%m")[:-5]), yearly=True)
    averages = PRICES.reshape(30, 12).mean(axis=1)[:-1]
    assert fit.volatility == pytest.approx(fit_process(np.arange(29.0), np.log(averages)).volatility)
    assert "left out: 2019" in fit.warnings[0]


def test_the_printed_lines_go_into_a_plan(run, saved):
    path = saved(MONTHS.strftime("%Y-%m"))
    lines = yaml.safe_load(run("volatility", path).stdout.split("\n\n")[-1])
    fit = ro.price_volatility(path)
    assert lines == {"volatility": f"{fit.volatility:.1%}", "reversion": round(fit.reversion, 2)}


@pytest.mark.parametrize(
    ("prices", "message"),
    [
        (PRICES[:48], "the history is short"),
        (PRICES * np.exp(0.2 * np.sin(np.arange(360) * np.pi / 6)), "has seasons"),
        (np.exp(log_prices(np.arange(360) / 12, 6)), "fades within the year"),
        (np.convolve(PRICES, np.ones(3) / 3, "valid"), "correlated with the one before"),
        (np.where(np.arange(360) < 200, PRICES, 10 * PRICES), "line 202: the move from"),
        (np.exp(log_prices(np.arange(360) / 12, 1) + np.arange(360) / 120), "Use --trend"),
        (np.exp(log_prices(np.arange(360) / 12, 0.1, seed=1)), "never reverts"),
    ],
)
def test_doubtful_histories_are_flagged(saved, prices, message):
    with pytest.warns(ro.InputWarning, match=message):
        ro.price_volatility(saved(MONTHS.strftime("%Y-%m"), prices))


def test_a_long_clean_history_has_no_warning(saved):
    with warnings.catch_warnings(action="error", category=ro.InputWarning):
        fit = ro.price_volatility(saved(range(1900, 2020), np.exp(log_prices(np.arange(120.0)))))
    assert not fit.warnings


@pytest.mark.parametrize(
    ("dates", "prices", "message"),
    [
        (range(2000, 2004), PRICES, "at least 6 prices, and this has 4"),
        (range(2000, 2008), [5, 6, 0, 7, 8, 6, 5, 4], "line 4: the price is 0"),
        (range(2000, 2008), [5] * 8, "no volatility"),
        (range(2000, 2008), [5, 6, "six", 7, 8, 6, 5, 4], "line 4: 'six' is not a price"),
        ([*range(2000, 2008), 2003], PRICES, "line 10: 2003 is given again, after line 5"),
        ([*range(2000, 2004), "soon", *range(2005, 2009)], PRICES, "line 6: 'soon' is not a date"),
        ([f"01/{month:02}/2020" for month in range(1, 13)], PRICES, "--date-order"),
    ],
)
def test_bad_histories(saved, dates, prices, message):
    with pytest.raises(ro.InputError, match=message):
        ro.price_volatility(saved(dates, prices))


def test_flags_of_the_other_use_are_refused(run, saved):
    assert "--years is for a model" in run("volatility", saved(MONTHS), "--years", 3, ok=False).stderr
    assert "--trend is for a price history" in run("volatility", "size-or-wait", "--trend", ok=False).stderr
