"""The page in real Chromium."""

import re

import pytest

import realoptions as ro
from realoptions.reports.content import findings as report_findings
from tests.report.helpers import HOSTILE, hostile_plan, large_plan, written

MODELS = {
    "penguin": lambda: ro.load("penguin-belmullet", {"tariff_high": 150}),
    "wildcatter": lambda: "wildcatter",
    "lattice": lambda: "option-to-wait",
    "hostile": hostile_plan,
    "large": lambda: large_plan(14),
}


@pytest.fixture(scope="module")
def files(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(report_findings, "_MAX_BREAKEVENS", 2)  # for speed
        return {name: written(model(), folder / f"{name}.html") for name, model in MODELS.items()}


@pytest.fixture
def visit(browser, files):
    """Open a report offline. The test fails if the page asks for anything or logs an error."""
    contexts, faults = [], []

    def visiting(name, width=1280, **options):
        contexts.append(
            browser.new_context(viewport={"width": width, "height": 800}, offline=True, **options)
        )
        page, address = contexts[-1].new_page(), files[name].as_uri()
        page.on("request", lambda x: x.url.startswith((address, "data:")) or faults.append(x.url))
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.goto(address)
        return page

    yield visiting
    for context in contexts:
        context.close()
    assert faults == []


def shown(page):
    return page.locator(".card:visible").count()


def cells(page, selector):
    return page.locator(selector).first.locator("th, td").all_inner_texts()


def test_it_opens_with_the_recommendation_and_has_every_section(visit):
    page = visit("penguin")
    assert (
        page.locator("main p")
        .first.inner_text()
        .startswith("Choose build: its expected value is 28.95 million EUR")
    )
    assert page.locator(".tiles dd").first.text_content() == "28.95 million EUR"
    assert page.locator("nav a").all_inner_texts()[:-1] == page.locator("h2").all_inner_texts()[:-1]
    assert cells(page, "#breakeven tr:has-text('tariff_high')")[:3] == ["tariff_high", "150", "132.94"]
    assert cells(page, "#strategies tr:has-text('stop after pilot')")[1] == "-26.9"
    assert "converters" in page.inner_text("#costs")
    assert "tariff_high" in page.inner_text("#tornado")
    assert "55797 * mw" in page.inner_text("#assumptions")
    assert re.search(
        rf"realoptions {ro.__version__}.*SHA-256 [0-9a-f]{{64}}", page.inner_text("#about"), re.S
    )
    assert page.evaluate("[...document.images].map((image) => image.naturalWidth > 0)") == [True] * 5


def test_choosing_a_node_shows_its_cash_flows(visit):
    page = visit("penguin")
    assert cells(page, "#flows .total tr")[-1] == "28.95"
    page.locator(".card:visible", has_text="stop").first.click()
    assert page.inner_text("#facts h3") == "build > optimistic > fast > stop"
    expected = ro.cashflow(MODELS["penguin"](), "build,optimistic,fast,stop")
    assert page.locator("#flows tbody:not(.total) tr").count() == len(expected.years)
    assert cells(page, "#flows .total tr")[-1] == f"{expected.npv / 1e6:.2f}"
    assert f"{expected.lcoe:.1f}" in page.inner_text("#facts")


def test_a_tree_file_shows_its_payoffs(visit):
    page = visit("wildcatter")
    page.click("#unfold")
    page.locator(".card", has_text="soaking").first.click()
    assert page.locator("#flows td:last-child").all_inner_texts() == ["-10", "0", "-70", "270", "190"]


def test_the_tree_folds_zooms_and_pans(visit):
    page = visit("penguin")
    page.click("#unfold")
    assert shown(page) == ro.to_networkx(MODELS["penguin"]()).number_of_edges() + 1
    viewport, root = page.locator("#viewport"), page.locator(".card").first
    viewport.scroll_into_view_if_needed()
    before, box = root.bounding_box(), viewport.bounding_box()
    page.mouse.move(box["x"] + 300, box["y"] + 300)
    page.mouse.down()
    page.mouse.move(box["x"] + 200, box["y"] + 250, steps=5)
    page.mouse.up()
    after = root.bounding_box()
    assert (before["x"] - after["x"], before["y"] - after["y"]) == pytest.approx((100, 50), abs=1)
    page.click("#zoom-in")
    assert root.bounding_box()["width"] == pytest.approx(1.25 * before["width"], abs=1)
    page.click("#fit")
    assert viewport.evaluate("(x) => x.scrollWidth <= x.clientWidth")
    page.locator(".card", has_text="pessimistic").click()
    root.locator(".fold").click()
    assert (shown(page), page.inner_text("#facts h3")) == (1, "The start")


def test_the_keyboard_reaches_and_works_the_tree(visit):
    page = visit("wildcatter")
    page.click("#unfold")
    page.focus("#fit")
    for key in ["Tab", "ArrowRight", "ArrowRight", "ArrowDown"]:
        page.keyboard.press(key)
    assert page.inner_text("#facts h3") == "test > open"
    before = shown(page)
    page.keyboard.press("Enter")
    assert shown(page) == before - 5
    assert page.locator(":focus").get_attribute("aria-expanded") == "false"
    page.keyboard.press("ArrowLeft")
    assert page.inner_text("#facts h3") == "test"
    page.keyboard.press("Tab")
    assert page.locator(".card:focus").count() == 0


@pytest.mark.parametrize("name", MODELS)
def test_nothing_overflows_a_phone(visit, name):
    assert visit(name, width=340).evaluate("document.documentElement.scrollWidth") == 340


@pytest.mark.parametrize("name", ["penguin", "hostile"])
def test_in_print_nothing_is_cut_off(visit, name):
    page = visit(name, width=680)
    page.click("#policy")
    page.emulate_media(media="print")
    assert not page.is_visible("#unfold")
    assert page.evaluate("document.documentElement.scrollWidth") == 680
    assert page.locator("#flows .scroll").evaluate("(x) => x.scrollHeight == x.clientHeight")
    assert page.pdf(format="A4").startswith(b"%PDF")


def test_it_reads_without_scripts(visit):
    page = visit("penguin", java_script_enabled=False)
    assert shown(page) > 10
    assert not page.is_visible("#unfold")
    assert cells(page, "#flows .total tr")[-1] == "28.95"


def test_hostile_names_stay_text(visit):
    page = visit("hostile")
    page.locator(".card").nth(1).click()
    assert page.evaluate("[window.hacked, document.scripts.length, document.images.length]") == [None, 1, 3]
    assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")
    assert page.title() == page.inner_text("h1") == page.inner_text("#facts h3") == HOSTILE[0]
    for section in ("#recommendation", "#tree", "#strategies", "#costs", "#assumptions"):
        text = page.text_content(section)
        assert [name for name in HOSTILE if name not in text] == []


def test_a_large_tree_is_cut_with_a_note(visit, files):
    page = visit("large")
    assert "32,767 paths, too many to draw" in page.inner_text("#tree")
    page.locator(".card").nth(2).click()
    assert "too large to add those still to come" in page.inner_text("#flows")
    assert files["large"].stat().st_size < 1_500_000


def test_what_does_not_apply_is_left_out_with_a_word(visit):
    page = visit("lattice")
    assert "772.7" in page.inner_text(".verdict")
    assert "no tree" in page.inner_text("#boundary")
    assert "Left out" in page.inner_text("#costs")
