"""The app in real Chromium."""

import io
import json
import re

import openpyxl
import pytest

import realoptions as ro
from tests.app.helpers import BET, tutorial_files
from tests.report.helpers import HOSTILE, hostile_plan

expect = pytest.importorskip("playwright.sync_api").expect


def press(page, name):
    page.get_by_role("button", name=name, exact=True).locator("visible=true").last.click()


def show_tab(page, name):
    page.get_by_role("tab", name=name, exact=True).click()


def show_analysis(page, name):
    show_tab(page, name)
    page.wait_for_selector("#analysis[data-state=current]")


def set_parameter(page, name, text):
    page.get_by_label(name, exact=True).fill(text)
    page.keyboard.press("Enter")


def expect_verdict(page, words):
    expect(page.locator("#results[data-state=current] #verdict")).to_contain_text(words)


def fill(page, fields):
    for path, text in fields.items():
        if path.startswith("add "):
            page.locator(f'[name="{path}"]').click()
        elif isinstance(text, list):
            page.locator(f'select[name="{path}"]').select_option(text)
        else:
            page.locator(f'input[name="{path}"]').fill(text)


def chance(stage, name, known, changes, first, second):
    at = f"stages.{stage}.chances"
    return {
        f"add {at}": "",
        f"{at}.0.name": name,
        f"{at}.0.known": [known],
        f"{at}.0.changes": [changes],
        **dict(zip([f"{at}.0.outcomes.0.{key}" for key in ("name", "p", "value")], first, strict=True)),
        **dict(zip([f"{at}.0.outcomes.1.{key}" for key in ("name", "value")], second, strict=True)),
    }


def download(page, kind):
    page.click("#download")
    with page.expect_download() as coming:
        page.click(f'[data-kind="{kind}"]')
    return coming.value.path().read_bytes()


def test_the_form_alone_builds_the_tutorials_plan(app, visit, run, tmp_path):
    for name, text in tutorial_files().items():
        (tmp_path / name).write_text(text)
    page = visit()
    page.get_by_role("link", name="Build a plan").click()
    fill(page, {"name": "Our site", "base_year": "2028", "rate": "8", "availability": "92"})
    fill(page, {"energy": ["capture"], "capture": "30", "width_m": "25"})
    with page.expect_file_chooser() as chooser:
        press(page, "Upload the site file")
    chooser.value.set_files(tmp_path / "my-site.csv")
    expect(page.locator('[name="site.file"]')).to_have_value("my-site.csv")
    fill(page, {"capex.0.amount": "2,800,000", "opex.0.amount": "4"})
    fill(page, {"add capex": "", "capex.1.name": "cable", "capex.1.amount": "2e6"})
    fill(page, {"add capex": "", "capex.2.name": "grid", "capex.2.amount": "100000", "capex.2.basis": ["mw"]})
    cost_of = "average" if "cost_of: average" in tutorial_files()["farm.yaml"] else "last_unit"
    fill(page, {"progress": "88", "installed_mw": "2", "reference_mw": "2", "cost_of": [cost_of]})
    fill(page, {"stages.0.year": "2028", "stages.0.mw": "3", "stages.0.tariff": "250"})
    fill(page, chance(0, "cost", "reveals", "capex.0", ("on budget", "60", "100"), ("overrun", "160")))
    fill(page, {"add stages": "", "stages.1.name": "array", "stages.1.year": "2032", "stages.1.mw": "40"})
    fill(page, chance(1, "auction", "observes", "tariff", ("won", "50", "170"), ("lost", "70")))

    wanted = json.loads(run("value", tmp_path / "farm.yaml", "--json").stdout)["value"]
    expect_verdict(page, f"{wanted / 1e6:.4g} million EUR")
    press(page, "Save")
    page.keyboard.press("Enter")
    expect(page.locator("#saved")).to_have_text("our-site.yaml · saved")
    saved = app.folder / "our-site.yaml"
    assert json.loads(run("value", saved, "--json").stdout)["value"] == pytest.approx(wanted, rel=1e-12)
    assert "# the discount rate" in saved.read_text()

    page.reload()
    show_tab(page, "Form")
    expect(page.locator('[name="stages.1.chances.0.outcomes.0.value"]')).to_have_value("170")


def test_the_form_shows_a_fault_at_its_field_and_keeps_the_last_result(visit):
    page = visit("#new")
    press(page, "Fill in an example")
    expect_verdict(page, "Choose build: its expected value is 9.35 million EUR")  # as docs/app.md says
    for typed, words in [("8,5", "use a point"), ("120", "120%|1.2")]:
        fill(page, {"availability": typed})
        field = page.locator(".field", has=page.locator("[name=availability]"))
        expect(field.locator(".problem")).to_contain_text(re.compile(words))
        expect(page.locator("#status")).to_contain_text("These are the last good results.")


def test_a_slider_moves_the_verdict_the_policy_the_tree_and_the_risk(visit):
    page = visit()
    page.get_by_role("link", name="Penguin build-out at Belmullet").click()
    expect_verdict(page, "Do not start. The expected value of build is -26.87 million EUR")
    expect(page.locator("#risk")).to_contain_text("if you start anyway")
    risk = page.locator("#risk .area").get_attribute("d")
    row = page.locator(".parameter").first
    expect(row).to_contain_text("EUR/MWh")
    expect(row).to_contain_text("break-even 132.9")
    expect(row.locator(".marks b")).to_have_count(1)

    page.get_by_label("tariff_high slider").fill("150")
    expect_verdict(page, "Choose build: its expected value is 28.95 million EUR")
    expect(page.locator("#policy-lines")).to_contain_text("build arrays if cost is optimistic")
    assert re.search(r"28\.95|29\.0", page.locator(".card").first.inner_text())
    assert page.locator("#risk .area").get_attribute("d") != risk

    for tab, words in {
        "Cash flows": "Yearly cash flows",
        "Strategies": "build everything",
        "Tornado": "tariff_high",
        "Decision map": "best first choice",
        "Value of information": "Perfect information on",
    }.items():
        show_analysis(page, tab)
        expect(page.locator("#section")).to_contain_text(words)
        assert page.locator("#section img").count()


def test_only_a_plan_with_moving_forecasts_says_when_to_act(visit):
    page = visit("#example/mothball")
    expect_verdict(page, "standard error")
    show_analysis(page, "When to act")
    expect(page.locator("#section")).to_contain_text("What may come")
    page.evaluate("location.hash = '#example/wildcatter'")
    expect_verdict(page, "Choose test")
    page.get_by_role("tab", name="Decision", exact=True).press("ArrowRight")
    expect(page.get_by_role("tab", name="Cash flows")).to_be_focused()


def test_cases_are_pinned_and_compared_by_keyboard(opened):
    page, _ = opened(BET)
    page.locator("#pin").press("Enter")
    page.get_by_label("prize slider").press("End")
    expect_verdict(page, "is 35")  # half of 150, less 40
    expect(page.locator("#cases tr", has_text="Expected value").last.locator("td")).to_have_text(["10", "35"])
    page.keyboard.press("Control+z")
    expect_verdict(page, "is 10")


def test_a_typed_value_is_read_as_a_spreadsheet_would_or_is_refused_at_its_field(opened):
    page, _ = opened(BET)
    for typed, value in [("70", 30), ("0.6", 20), ("90%", 50)]:
        set_parameter(page, "p_win", typed)
        expect_verdict(page, f"is {value}")
    set_parameter(page, "prize", "1,5")
    expect(page.get_by_label("prize", exact=True)).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#status")).to_contain_text("These are the last good results.")


def test_a_large_break_even_is_shown_in_whole_units(opened):
    page, _ = opened(BET.replace("100", "9000000").replace("-40", "-1e7 / 3"))
    expect(page.locator(".breakeven").first).to_have_text("break-even 6 666 667")


def test_an_error_is_shown_at_its_line_until_it_is_mended(opened):
    page, _ = opened(BET)
    show_tab(page, "File")
    page.fill("#text", BET.replace("payoff: prize", "payoff: prise"))
    expect(page.locator("#problems")).to_contain_text(re.compile("Line 15 .*Did you mean 'prize'"))
    expect(page.locator("#painted .error u")).to_have_text("15")
    expect(page.locator("#results[data-state=stale] #verdict")).to_contain_text("is 10")
    page.fill("#text", BET.replace("payoff: prize", "payoff: 2 * prize"))
    expect_verdict(page, "is 60")
    expect(page.locator("#problems")).to_have_text("No faults found.")


def test_saving_keeps_comments_and_line_ends_and_the_file_reopens(opened):
    page, file = opened(BET.replace("\n", "\r\n"))
    set_parameter(page, "prize", "1200")
    expect_verdict(page, "is 560")
    page.keyboard.press("Control+s")
    press(page, "Save with them")
    expect(page.locator(".parameter.moved")).to_have_count(0)
    expect(page.locator("#saved")).to_contain_text("· saved")
    assert file.read_bytes() == BET.replace("100 ", "1200").replace("\n", "\r\n").encode()
    page.click("#home")
    page.get_by_role("link", name=file.name).click()
    expect_verdict(page, "is 560")


def test_a_change_on_disk_is_loaded_and_is_never_overwritten_in_silence(opened):
    page, file = opened(BET)
    file.write_text(BET.replace("100", "200"))
    expect_verdict(page, "is 60")

    show_tab(page, "File")
    page.fill("#text", BET.replace("100", "300"))
    file.write_text(theirs := BET.replace("100", "400"))
    expect(page.locator("#alert")).to_contain_text("has been changed elsewhere")
    expect_verdict(page, "is 110")
    press(page, "Save")
    expect(page.get_by_role("dialog")).to_contain_text("The file has changed")
    assert file.read_text() == theirs
    press(page, "Replace it with mine")
    expect(page.locator("#saved")).to_contain_text("· saved")
    assert "300" in file.read_text()


def test_each_download_has_the_values_on_show(opened):
    page, _ = opened(BET)
    set_parameter(page, "prize", "1234")
    expect_verdict(page, "is 577")
    assert "its expected value is 577" in download(page, "html").decode()
    sheets = openpyxl.load_workbook(io.BytesIO(download(page, "xlsx")), data_only=True)
    assert 577 in [cell for row in sheets.worksheets[0].values for cell in row]
    assert download(page, "png").startswith(b"\x89PNG")
    assert ">577<" in download(page, "svg").decode()
    assert ro.value(ro.parse(download(page, "model").decode())).value == 577


def test_an_edited_workbook_moves_the_sliders(opened, tmp_path):
    page, _ = opened(BET)
    for kind, name, prize in [("xlsx", "prize", 300), ("inputs.xlsx", "prize", 400), ("xlsx", "prise", 500)]:
        book = openpyxl.load_workbook(io.BytesIO(download(page, kind)))
        book["Parameters"]["A2"], book["Parameters"]["B2"] = name, prize
        book.save(tmp_path / "edited.xlsx")
        with page.expect_file_chooser() as chooser:
            press(page, "Take values from a spreadsheet")
        chooser.value.set_files(tmp_path / "edited.xlsx")
        expect_verdict(page, f"is {min(prize, 400) // 2 - 40}")
    expect(page.locator("#alert")).to_contain_text("cell A2: 'prise' is not a parameter")


def test_slow_work_can_be_cancelled_and_the_old_result_is_not_shown_as_current(opened):
    page, _ = opened(BET)
    held = []
    page.route("**/work/answer", lambda route: held.append(route), times=1)  # an answer that never comes
    set_parameter(page, "prize", "200")
    expect(page.locator("#results[data-state=working] #status progress")).to_be_visible()
    expect(page.locator("#decision")).to_have_css("opacity", "0.42")
    press(page, "Cancel")
    expect(page.locator("#results[data-state=stale]")).to_contain_text("These results are for earlier inputs")
    expect(page.locator("#pin")).to_be_disabled()
    press(page, "Calculate")
    expect_verdict(page, "is 60")
    expect(page.locator("#decision")).to_have_css("opacity", "1")


def test_names_stay_text(opened):
    page, _ = opened(hostile_plan().text)
    expect(page.locator("#name")).to_have_text(HOSTILE[0])
    expect(page.locator("#about")).to_contain_text(HOSTILE[1])
    expect(page.locator("#tree")).to_contain_text(HOSTILE[0])
    for tab in ("Cash flows", "Strategies"):
        show_analysis(page, tab)
        expect(page.locator("#section")).to_contain_text(HOSTILE[0])
    assert page.locator("body script, img[src=x]").count() == 0
    assert page.evaluate("window.hacked") is None


def test_a_browser_without_the_key_is_refused_until_it_has_the_cookie(app, browser):
    with browser.new_context() as context:
        page, bare = context.new_page(), f"http://127.0.0.1:{app.port}/"
        assert page.goto(bare).status == 403
        assert page.goto(app.url).status == 200
        assert page.goto(bare).status == 200


def test_a_browser_is_refused_under_another_host_name(app, browser):
    with browser.new_context() as context:  # Chromium takes any name under localhost for this machine
        reply = context.new_page().goto(app.url.replace("127.0.0.1", "other.localhost"))
        assert (reply.status, "only at the address" in reply.text()) == (403, True)


def test_a_page_of_another_origin_is_refused_even_with_the_key(app, browser, tmp_path):
    (file := tmp_path / "other.html").write_text(
        f'<form method=post action="http://127.0.0.1:{app.port}/ask/gallery?key={app.key}"><button>Go'
    )
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(file.as_uri())
        page.click("button")
        expect(page.locator("body")).to_contain_text("does not answer other sites' pages")


def test_the_page_cannot_reach_a_file_outside_the_working_folder(app, opened, visit):
    files = tutorial_files()
    for name, text in files.items():
        (app.folder.parent / name).write_text(text)
    expect(visit("#file/..%2Ffarm.yaml").locator("#alert")).to_contain_text("only the files in its working")
    page, _ = opened(BET)
    show_tab(page, "File")
    page.fill("#text", files["farm.yaml"].replace("my-site.csv", "../my-site.csv"))
    expect(page.locator("#problems")).to_contain_text("outside the working folder")
