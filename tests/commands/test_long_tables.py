"""A table that is written a few rows at a time is the table that would be written at once."""

import codecs
import json

import numpy as np
import pandas as pd
import pytest

import realoptions as ro
from realoptions.views.data import LongTable, csv_pieces, json_pieces, to_json


@pytest.mark.parametrize("model", ["penguin-belmullet", "wildcatter", "size-or-wait"])
@pytest.mark.parametrize("policy_only", [False, True])
def test_the_rows_do_not_depend_on_how_many_are_made_at_once(monkeypatch, model, policy_only):
    whole = ro.outcomes(model, policy_only=policy_only)
    monkeypatch.setattr("realoptions.analysis.outcomes._PATHS_AT_ONCE", max(1, len(whole) // 7))
    pd.testing.assert_frame_equal(ro.outcomes(model, policy_only=policy_only), whole, rtol=1e-9)


def test_the_text_is_what_pandas_and_json_write():
    random = np.random.default_rng(0)
    frame = pd.DataFrame(
        {
            'a "name", odd': random.choice(["x,y", 'say "so"', "two\nlines", "é", ""], 50),
            "wide": random.normal(size=50) * 10.0 ** random.integers(-20, 20, 50),
            "gaps": random.choice([0.1, np.nan, np.inf], 50),
            "whole": random.integers(-5, 5, 50),
            "flag": random.random(50) < 0.5,
            "mixed": [None, 1, 1.5, True, "a"] * 10,
        }
    )
    table = LongTable("rows", [frame[:20], frame[20:]], ())
    assert "".join(csv_pieces(table)) == frame.to_csv(index=False, lineterminator="\n")
    assert "".join(json_pieces(table)) == to_json({"rows": frame}) + "\n"


def test_a_late_accent_still_earns_the_mark_that_excel_needs(run, monkeypatch, tmp_path):
    monkeypatch.setattr("realoptions.analysis.outcomes._PATHS_AT_ONCE", 1)
    (tmp_path / "a.yaml").write_text("format: 1\ntree: {decision: d, branches: {a: {}, été: {}}}", "utf-8")
    printed = run("outcomes", tmp_path / "a.yaml", "--json", "--csv", tmp_path / "a.csv").stdout
    assert [row["path"] for row in json.loads(printed)["outcomes"]] == ["a", "été"]
    assert (tmp_path / "a.csv").read_bytes().startswith(codecs.BOM_UTF8)
