"""Textbook real options."""

from collections.abc import Iterator

import realoptions as ro
from benchmarks.validation.figure import OWN, TOOL, Figure, Section, edited


def sections() -> list[Section]:
    return [
        Section(
            "Textbook options",
            """Each is a bundled model. The puts are against QuantLib. The others are against a separate
            calculation, since their inputs have not been checked against the books and the paper that they
            follow.""",
            _figures(),
        )
    ]


def _figures() -> Iterator[Figure]:
    def put(dates: str) -> float:
        return ro.value(edited("american-put", "{kind:", f"{{{dates}, kind:")).value

    options = ro.value("wildcatter").options
    yield Figure(
        OWN, "`wildcatter`, with and without the test", "22.5; 20.0", [options["test"], options["no test"]]
    )
    options = ro.value("option-to-wait").options
    yield Figure(
        OWN, "`option-to-wait`, now and waiting", "600.000; 772.727", [options["invest"], options["wait"]]
    )
    yield Figure(TOOL, "`american-put`", "4.4867", ro.value("american-put").value)
    yield Figure(
        TOOL,
        "With 50 exercise dates",
        "4.4778",
        put("every: 0.02"),
        "The lattice has a finite number of steps.",
    )
    yield Figure(TOOL, "European", "3.8443", put("at: 1"))
    no_options = ro.load("producing-field", {"buyout_cost": 1e9, "sale_price": 0})
    values = [ro.value(model).value for model in (no_options, "producing-field")]
    yield Figure(OWN, "`producing-field`, without and with its options", "404.049; 444.933", values)
