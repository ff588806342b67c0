import io
import json
import re
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest

from realoptions.views.charts import new_figure, parameter_axis, write_figure
from tests.analysis.helpers import chance, decision, model

ODD = "_$\\frac$ <b>"


@pytest.fixture
def odd(tmp_path):
    """A model whose names mean something to matplotlib, XML and spreadsheets."""
    coin = chance("=Coin", win=("p", "prize"), lose=("rest", -10))
    sections = {"parameters": {"p": 0.5, "prize": 30}, "name": ODD, "currency": "$"}
    spread = {"prize": {"distribution": "uniform", "low": 0, "high": 40}}
    file = tmp_path / "odd.yaml"
    file.write_text(model(decision(ODD, **{ODD: coin, "=1+1": 1}), **sections, uncertainty=spread).text)
    return file


@pytest.mark.parametrize(
    ("command", "key", "column"),
    [
        ("sensitivity", "bars", "swing"),
        ("sensitivity prize", "switches", "best"),
        ("sensitivity prize p=0:100% --points 9", "breakeven", "best"),
        ("montecarlo --draws 100", "knowing", "before"),
        ("information", "perfect", "adds"),
        ("optimise prize", "settings", "best"),
        ("compare --profiles", "profiles", "cumulative"),
    ],
)
def test_each_gives_a_table_json_csv_and_a_chart(run, odd, command, key, column):
    name, *rest = command.split()
    chart = odd.with_name("chart.svg")
    assert ODD in run(name, odd, *rest, "--plot", chart).stdout
    assert any(ODD in text for text in ElementTree.parse(chart).getroot().itertext())
    assert json.loads(run(name, odd, *rest, "--json").stdout)[key]
    csv = run(name, odd, *rest, "--csv").stdout
    assert len(pd.read_csv(io.StringIO(csv))[column])
    assert not re.search("(^|,)=", csv, re.MULTILINE)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("sensitivity wildcatter driling", "Did you mean 'drilling'"),
        ("sensitivity wildcatter drilling=70", "NAME=LOW:HIGH"),
        ("sensitivity wildcatter drilling=90:70", "the lower first"),
        ("sensitivity wildcatter drilling=a:b", "not a number"),
        ("sensitivity wildcatter drilling drilling", "given twice"),
        ("sensitivity wildcatter drilling=60,70 --plot grid.png", "A grid is a table"),
        ("sensitivity wildcatter drilling p_dry --points 5000", "2 to 1,000 points"),
        ("sensitivity wildcatter drilling --decision Drill", "Did you mean 'Drill?'"),
        ("sensitivity wildcatter --by 20", "such as 20%"),
        ("sensitivity wildcatter --plot chart.gif", ".png, .svg or .pdf"),
        ("montecarlo wildcatter --draws 1", "2 to 1,000,000 draws"),
        ("montecarlo wildcatter --rule maxi-min", "expected-value rule"),
        ("montecarlo option-to-wait", "this is a lattice"),
        ("information wildcatter --chance oil", "Did you mean 'Oil'"),
        ("information wildcatter --rule maxi-max", "ignores them"),
        ("optimise wildcatter wet_revenue", "has no range in the file"),
        ("optimise wildcatter drilling --whole test_cost", "is not being chosen"),
    ],
)
def test_bad_arguments(run, command, cause):
    assert cause in run(*command.split(), ok=False).stderr


def test_shown_probabilities_never_pass_one(run, tmp_path):
    file = tmp_path / "sixths.yaml"
    file.write_text(model(chance("Die", **{f"n{n}": ("1 / 6", n) for n in range(6)})).text)
    shown = re.findall(
        r"^ +\d +([\d.]+)%", run("compare", file, "--profiles", "--strategy", "optimal").stdout, re.M
    )
    assert len(shown) == 6
    assert round(sum(map(float, shown)), 9) == 100


@pytest.mark.parametrize(("extension", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("SVG", b"<?xml")])
def test_an_interrupted_chart_leaves_the_old_one(tmp_path, monkeypatch, extension, start):
    file, figure = tmp_path / f"chart.{extension}", new_figure("A chart")
    write_figure(figure, file)
    before = file.read_bytes()

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Path, "replace", interrupt)
    with pytest.raises(KeyboardInterrupt):
        write_figure(new_figure("Another"), file)
    assert file.read_bytes() == before
    assert before.startswith(start)
    assert list(tmp_path.iterdir()) == [file]


def test_a_parameters_axis_shows_large_numbers_whole():
    axes = new_figure().add_subplot(xlim=(5e6, 11e6))
    parameter_axis(axes.xaxis, "income")
    assert "10,000,000" in [label.get_text() for label in axes.get_xticklabels()]
