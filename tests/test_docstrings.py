"""`help` on any public name, or on any part of a result, says all that a user needs, and its examples run."""

import dataclasses
import doctest
import inspect

import pytest

import realoptions as ro
from docs.api import GROUPS, documented, entries, names_in, sections
from realoptions.display import Result

DOCUMENTED = {name: thing for group in documented().values() for name, thing in group.items()}
CALLED = [name for name, thing in DOCUMENTED.items() if not inspect.isclass(thing)] + ["CaptureDevice"]
RETURNED = [name for name, x in DOCUMENTED.items() if inspect.isclass(x) and name not in ro.__all__]
WITH_EXAMPLES = [name for name, thing in DOCUMENTED.items() if "Examples" in sections(thing)]
CANNOT_FAIL = {"bundled", "schema", "risk_profiles"}


def test_the_reference_covers_every_public_name_and_every_kind_of_result():
    assert sorted(x for names in GROUPS.values() for x in names.split() if "." not in x) == sorted(ro.__all__)
    assert set(Result.__subclasses__()) <= set(DOCUMENTED.values())
    assert {"Rule", "Belief", "Fan", "Distribution", "YieldSpread"} <= set(RETURNED)  # parts of parts


@pytest.mark.parametrize("name", DOCUMENTED)
def test_a_docstring_gives_a_purpose_and_a_meaning_for_each_entry(name):
    thing = DOCUMENTED[name]
    found = sections(thing)
    assert found[""].splitlines()[0].endswith(".")
    for heading in ("Parameters", "Attributes", "Methods", "Returns", "Raises"):
        for names, kind, meaning in entries(found.get(heading, "")):
            assert meaning, names
            assert kind or heading not in ("Parameters", "Attributes"), f"{names} needs a type"
    if name not in RETURNED or issubclass(thing, Result):  # a result's example serves for its parts
        assert ">>>" in found["Examples"]


@pytest.mark.parametrize("name", CALLED)
def test_a_function_describes_its_parameters_its_result_and_its_errors(name):
    thing = DOCUMENTED[name]
    signature = inspect.signature(thing)
    described = [x.lstrip("*") for x in names_in(thing, "Parameters")]
    assert sorted(described) == sorted(set(signature.parameters) - {"self"})
    assert ("Returns" in sections(thing)) == (signature.return_annotation is not None)
    assert ("Raises" in sections(thing)) == (name not in CANNOT_FAIL)


@pytest.mark.parametrize("name", RETURNED)
def test_a_result_describes_each_of_its_fields_and_no_other(name):
    kind = DOCUMENTED[name]
    fields = {field.name for field in dataclasses.fields(kind) if not field.name.startswith("_")}
    properties = {x for x, member in vars(kind).items() if inspect.isdatadescriptor(member) and x[0] != "_"}
    described = set(names_in(kind, "Attributes"))
    assert not (fields | properties if issubclass(kind, Result) else fields) - described
    assert all(hasattr(kind, x) for x in described - fields)


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_an_example_prints_what_it_shows(monkeypatch, tmp_path, name):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(DOCUMENTED[name]), {}, name, None, 0)
    report = []
    failed, tried = doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    assert tried
    assert not failed, "".join(report)
