"""Two parsers read YAML, one for speed. Which of them read a file must never show."""

import gc
import random
from pathlib import Path

import pytest

import realoptions as ro
from benchmarks.reading import tree_file
from realoptions.language import document

CASES = Path(__file__).parent / "cases"


def reading(read, text):
    """Every value with its line; or the error; or None if the parser leaves the text to the other."""

    def laid_out(value):
        if isinstance(value, dict):
            return value.place, [(laid_out(key), laid_out(item)) for key, item in value.items()]
        if isinstance(value, list):
            return value.place, [laid_out(item) for item in value]
        return value and (value.place, value.key, str(value))

    try:
        reader = read(text, "test")
    except ro.InputError:
        return "refused"
    return reader and (laid_out(reader.root), list(map(str, reader.problems)))


@pytest.mark.parametrize("name", ro.bundled())
def test_both_parsers_read_a_bundled_model_alike(name):
    text = ro.bundled()[name].read_text(encoding="utf-8")
    assert reading(document._read_quickly, text) == reading(document._read_strictly, text)


def test_both_parsers_read_mistyped_text_alike():
    draw = random.Random(1)
    clean = "a: {Go?: 1, c: [1, 2]}\nd:\n  - x: 1\n    y: 'q'\n  - z\ne: &x {p: 5%}\nf: *x\n"
    slips = [*":,{}[]\n-? #'\"&*%~!é\x85\u2028", ": ", "- ", "\n  ", "<<"]
    compared = 0
    for _ in range(400):
        at = draw.randrange(len(clean))
        text = clean[:at] + draw.choice(slips) + clean[at + draw.randrange(2) :]
        if quick := reading(document._read_quickly, text):
            assert quick == reading(document._read_strictly, text), text
            compared += 1
    assert compared > 100


@pytest.mark.parametrize(
    ("slip", "cause"),
    [("payof: 1", "unknown key 'payof'"), ("payoff: 1 / 0", "NaN"), ("payoff: a: b", "YAML")],
)
def test_a_fault_deep_in_a_large_tree_names_its_line(slip, cause):
    lines = tree_file(400).split("\n")
    at = max(number for number, line in enumerate(lines) if "payoff" in line)
    lines[at] = lines[at].partition("payoff")[0] + slip
    with pytest.raises(ro.InputError, match=f"big.yaml, line {at + 1}: .*{cause}"):
        ro.value(ro.parse("\n".join(lines), "big.yaml"))
    assert gc.isenabled()


@pytest.mark.parametrize("quote", ['"', "'"])
def test_a_rule_that_begins_with_a_quote_is_shown_as_it_should_be_written(quote):
    text = (CASES / "quoted-rule.yaml").read_text(encoding="utf-8").replace('"', quote)
    with pytest.raises(ro.InputError, match="line 9: not valid YAML") as caught:
        ro.parse(text)
    mended = text.partition("    next: ")[0] + "    next: " + str(caught.value).partition("whole of it: ")[2]
    assert ro.value(ro.load(ro.parse(mended), strategy="mine")).value == 5
