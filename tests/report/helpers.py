"""Reports as their readers meet them: in LibreOffice and in Chromium."""

import json
import shutil
import subprocess

import openpyxl
import pytest

import realoptions as ro
from realoptions.reports.formats import report

PENGUIN_AT_150 = 28_951_590.69  # recomputed from the thesis's inputs, apart from this code

HOSTILE = [
    "<script>window.hacked = 1</script>",
    "</template></pre><img src=x onerror='window.hacked = 1'>",
    "=1+1",
    "@SUM(1,1)",
    '"; [red]',
    "{{ 7 * 7 }} $x^2$ &amp;",
    "<r><t>rich</t></r>",
    "https://example.org",
    "波力発電 Ωμέγα موجة",
    "Wrong",
]


def hostile_plan():
    """Each hostile name is an option, an outcome, a cost item and a strategy."""
    outcomes = {name: {"p": 1 / len(HOSTILE), "price": f"tariff + {i}"} for i, name in enumerate(HOSTILE)}
    options = {name: {"build": {2030: 1 + i}} if i < 2 else {} for i, name in enumerate(HOSTILE)}
    document = {
        "format": 1,
        "name": HOSTILE[0],
        "description": HOSTILE[1],
        "currency": HOSTILE[4],
        "discount_rate": 0.05,
        "parameters": {"tariff": 300},
        "farm": {
            "life_years": 3,
            "energy": {"gross_mwh_per_unit": 3000},
            "capex": dict.fromkeys(HOSTILE, 1e5),
            "revenue": {"tariff": "price"},
        },
        "stages": [
            {"name": HOSTILE[2], "options": {name: {"final": name != HOSTILE[0]} for name in HOSTILE}},
            {"name": HOSTILE[1], "observes": {HOSTILE[0]: outcomes}, "options": options},
        ],
        "strategies": {name: {HOSTILE[1]: name} for name in HOSTILE},
    }
    return ro.parse(json.dumps(document, ensure_ascii=False, indent=1), "=a<b>.yaml")


def large_plan(stages):
    """Every path keeps a price of its own, so none merge."""
    lines = [
        f"- {{name: s{n}, cash: {{{n}: price - 100}}, "
        f"reveals: {{c{n}: {{up: {{p: 0.5, price: price * 1.2 + {n + 1}}}, "
        "down: {p: rest, price: price * 0.8}}}}"
        for n in range(stages)
    ]
    return ro.parse("format: 1\ndiscount_rate: 5%\nparameters: {price: 110}\nstages:\n" + "\n".join(lines))


def written(source, path):
    report(source, path)
    return path


def recalculated(books, folder):
    """Each workbook's values as LibreOffice computes them. Saving with openpyxl drops the stored results."""
    if not (office := shutil.which("soffice")):
        pytest.skip("needs LibreOffice Calc (soffice) on the PATH")
    paths = [folder / f"book{index}.xlsx" for index in range(len(books))]
    for path, book in zip(paths, books.values(), strict=True):
        book.save(path)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out", *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=600)
    return {
        name: openpyxl.load_workbook(folder / "out" / path.name, data_only=True)
        for name, path in zip(books, paths, strict=True)
    }


def row_of(sheet, *start):
    return next(row for row in sheet.iter_rows() if tuple(x.value for x in row[: len(start)]) == start)


def summary(book, label):
    return row_of(book["Summary"], label)[1].value


def headline(book):
    ((sheet, cell),) = book.defined_names["Headline"].destinations
    return book[sheet][cell.replace("$", "")].value


def texts(book):
    return [
        x for sheet in book for row in sheet.iter_rows(values_only=True) for x in row if isinstance(x, str)
    ]
