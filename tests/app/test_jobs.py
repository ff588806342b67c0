"""The workers and their jobs, without a browser."""

import threading

import pytest

import realoptions as ro
from realoptions.app.jobs import run
from realoptions.app.rewrite import with_values
from realoptions.app.workers import Worker
from realoptions.errors import InputError
from tests.app.helpers import BET, tutorial_files


@pytest.fixture
def job(tmp_path):
    def running(name, text, **fields):
        request = {"job": name, "text": text, "source": tmp_path / "model.yaml", "reach": [tmp_path]}
        return run(request | fields, lambda done, total: None)

    return running


def example(name):
    return ro.bundled()[name].read_text(encoding="utf-8")


def test_a_policy_of_stopping_shows_the_risk_of_starting(job):
    risk = job("answer", BET, values={"prize": {"value": "60", "was": "100"}})["risk"]
    assert risk == {"title": "Risk profile, if you start anyway", "values": [-40, 20], "below": [0.5, 1]}


def test_a_moved_value_lapses_when_the_file_changes_that_parameter(job):
    answer = job("answer", BET.replace("100", "200"), values={"prize": {"value": "60", "was": "100"}})
    assert (answer["value"], answer["moved"]) == (60, [])


def test_a_warning_comes_with_every_answer(job):
    text = BET.replace("{p: rest}", "{p: rest, set: {unread: 1}}")
    for _ in range(2):
        (warning,) = job("answer", text)["warnings"]
        assert (warning["line"], "never used" in warning["cause"]) == (16, True)


def test_a_changed_data_file_is_read_again(job, tmp_path):
    files, site = tutorial_files(), tmp_path / "my-site.csv"
    (tmp_path / "model.yaml").write_text(files["farm.yaml"])
    values = []
    for text in (files["my-site.csv"], files["my-site.csv"].replace("4.0,", "4.00,").replace("Te", "Tp")):
        site.write_text(text)
        values.append(job("answer", files["farm.yaml"])["value"])
    assert values[0] != values[1] == ro.value(tmp_path / "model.yaml").value


def test_a_lattice_has_an_answer_and_refuses_cash_flows_in_one_line(job):
    assert job("answer", example("option-to-wait"))["value"] == ro.value("option-to-wait").value
    assert len(job("cashflow", example("option-to-wait"))["problems"]) == 1


@pytest.mark.parametrize("name", ["geared-park", "two-sites"])
def test_every_tab_has_something_to_show(job, name):
    answer = job("answer", example(name))
    assert answer["value"] == ro.value(name).value
    assert "<table" in job("node", example(name), route=[])["html"]
    for tab in ["cashflow", "strategies", "tornado", "map", "information"]:
        assert "<img" in job(tab, example(name))["html"], tab


def test_a_path_of_a_sampled_plan_is_the_one_that_its_tree_draws(job):
    (paths,) = job("cashflow", example("mothball"))["choices"]
    path = next(x for x in paths["options"] if x.startswith("run > mothball > restart"))
    html = job("cashflow", example("mothball"), chosen={"path": path})["html"]
    assert "scenarios that take operate 2030=run, operate 2031=mothball, operate 2032=restart" in html


def test_the_cash_flows_show_a_loan_and_say_which_truth_they_assume(job):
    assert "Loans by year" in job("cashflow", example("geared-park"))["html"]
    (_, device) = job("cashflow", example("two-sites"))["choices"]
    for outcome in device["options"][1:]:
        html = job("cashflow", example("two-sites"), chosen={device["name"]: outcome})["html"]
        assert f"These are the flows if device is {outcome}" in html


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("parameters:\n  a: 1    # note\n", "parameters:\n  a: 25%  # note\n"),
        ("parameters: {b: 2, a: '1'}\n", "parameters: {b: 2, a: 25%}\n"),
        ("name: 🌊\nparameters:\n  a: 1\nx: {a: 1}\n", "name: 🌊\nparameters:\n  a: 25%\nx: {a: 1}\n"),
    ],
)
def test_keeping_a_value_changes_nothing_else(before, after):
    assert with_values(before, {"a": "25%"}) == after


def test_a_value_that_another_key_shares_is_not_rewritten():
    with pytest.raises(InputError, match="Change it in the file"):
        with_values("parameters: {a: &shared 1, b: *shared}", {"a": "2"})


def test_a_job_that_is_no_longer_wanted_gives_way_to_the_next(tmp_path):
    worker, unwanted, told = Worker(), threading.Event(), []
    request = {"source": tmp_path / "model.yaml", "reach": [tmp_path]}
    slow = request | {"job": "download", "kind": "html", "text": example("penguin-belmullet")}
    try:
        worker.run(slow, lambda message: (told.append(message), unwanted.set()), unwanted)
        assert not [message for message in told if "base64" in message]
        worker.run(request | {"job": "answer", "text": BET}, told.append, threading.Event())
        assert told[-1]["value"] == 10
    finally:
        worker.close()
