import base64
import re

import pytest

import realoptions as ro

NAME = "<script>$x$</script>"
MODEL = f"""
format: 1
name: {NAME}
discount_rate: 0
parameters: {{x: 2}}
uncertainty: {{x: {{distribution: uniform, low: 1, high: 3}}}}
stages: [{{name: '{NAME}', reveals: {{c: {{a: {{p: 0.5, y: x}}, b: {{p: rest, y: -1}}}}}}, cash: {{0: y}}}}]
"""


@pytest.mark.parametrize(
    ("ask", "pictures"),
    [
        (ro.value, 0),
        (ro.check, 0),
        (ro.cashflow, 1),
        (ro.compare, 1),
        (ro.tornado, 1),
        (ro.information, 1),
        (ro.montecarlo, 1),
        (lambda model: ro.sweep(model, "x"), 1),
        (lambda model: ro.risk_profiles(ro.compare(model)), 1),
    ],
)
def test_a_result_shows_its_text_and_chart_with_names_as_text(ask, pictures):
    result = ask(ro.parse(MODEL))
    html = result._repr_html_()
    assert NAME in str(result)
    assert "&lt;script&gt;" in html
    assert "<script" not in html
    assert html.count("<img") == pictures


@pytest.mark.parametrize(("name", "figure"), [("wildcatter", "22.5"), ("option-to-wait", "773")])
def test_a_model_shows_its_tree(name, figure):
    image = re.search(r'base64,([^"]*)', ro.load(name)._repr_html_())[1]
    assert f">{figure}<" in base64.b64decode(image).decode()


def test_a_result_with_no_chart_says_so():
    with pytest.raises(ro.InputError, match="no chart"):
        ro.plot(ro.value("wildcatter"))
