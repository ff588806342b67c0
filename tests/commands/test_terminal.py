"""What a newcomer sees in a terminal: the help, and tables that fit."""

import pkgutil
import re
import shlex
import subprocess
import sys
from collections import Counter
from importlib import import_module

import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from realoptions import cli
from realoptions.views.terminal import table

FIGURE = re.compile(r"-?\d[\d,.]*%?")


def printed(command, columns):
    result = CliRunner(env={"COLUMNS": str(columns)}).invoke(cli.main, shlex.split(command))
    assert result.exit_code == 0, result.output
    return result.stdout


def test_help_begins_with_the_four_main_commands_and_lists_every_other():
    listed = re.findall(
        r"^  ([a-z-]+)  +[A-Z].*[a-zA-Z]\.$", printed("--help", 60).partition("Main")[2], re.M
    )
    assert listed[:4] == ["value", "breakeven", "compare", "render"]
    modules = [import_module(f"realoptions.cli.{x.name}") for x in pkgutil.iter_modules(cli.__path__)]
    assert sorted(listed) == sorted(x.command.name for x in modules if hasattr(x, "command"))


def test_help_imports_no_numerical_library():
    code = "import sys, realoptions.cli as c\n"
    code += "c.main(['-h'], standalone_mode=False); sys.exit('numpy' in sys.modules)"
    assert (
        b"Main commands"
        in subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    )


def test_the_program_alone_suggests_a_step_that_works(run):
    first = re.search(r"^  realoptions (.*)", run().stdout, re.M)[1]
    assert "expected value" in run(*first.split()).stdout


@pytest.mark.parametrize(
    "command",
    [
        "list",
        "compare penguin-belmullet",
        "outcomes two-sites",
        "cashflow geared-park",
        "sensitivity wildcatter",
        "sensitivity wildcatter drilling test_cost --points 5",
        "information hidden-pace",
        "value mothball --scenarios 256",
        "target-cost --tariff 160 --irr 10% --years 25 --grid",
    ],
)
def test_a_narrow_terminal_loses_no_figure(command):
    wide, narrow = printed(command, 500), printed(command, 60)
    assert max(map(cell_len, narrow.splitlines())) <= 60
    assert not Counter(FIGURE.findall(wide)) - Counter(FIGURE.findall(narrow))


def test_a_wide_table_wraps_its_words_and_then_repeats_its_first_column(monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    rows = [["build it all at once", "-1,000,000", "2,000,000", "3,000,000"], ["stop", "0", "0", "0"]]
    assert table(["Strategy", "Expected value", "P50", "P90"], rows).splitlines() == [
        "                     Expected",
        "  Strategy              value        P50",
        "  ---------------  ----------  ---------",
        "  build it all at  -1,000,000  2,000,000",
        "    once",
        "  stop                      0          0",
        "",
        "  Strategy                    P90",
        "  --------------------  ---------",
        "  build it all at once  3,000,000",
        "  stop                          0",
    ]


def test_rows_that_go_to_no_terminal_stay_on_one_line(monkeypatch):
    monkeypatch.delenv("COLUMNS", raising=False)
    monkeypatch.setattr("sys.__stdout__", None)
    assert len(table(["Path", "NPV"], [["go > " * 50, "1"]]).splitlines()) == 3


@given(
    names=st.lists(
        st.lists(st.text("ab波", min_size=1, max_size=5), min_size=1, max_size=9), min_size=1, max_size=4
    ),
    count=st.integers(1, 12),
    columns=st.integers(40, 100),
)
def test_any_table_fits_and_shows_each_figure_once(names, count, columns):
    figures = [[f"{(row * 12 + x + 1) ** 4:,}" for x in range(count)] for row in range(len(names))]
    rows = [[" ".join(words), *own] for words, own in zip(names, figures, strict=True)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COLUMNS", str(columns))
        text = table(["Name", *["A long heading"] * count], rows)
    assert max(map(cell_len, text.splitlines())) <= columns
    assert sorted(FIGURE.findall(text)) == sorted(x for own in figures for x in own)
