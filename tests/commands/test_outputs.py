"""No command or function destroys a file that it should not, and a bad output is refused before the work."""

import os
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import realoptions as ro
from realoptions.files import check_output, guarding_inputs, read_bytes, write_atomically

SITE = "data/m4_2007_hours.csv"


def snapshot():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.fixture
def folder(monkeypatch, tmp_path):
    """A plan that reads a site file, and a tree."""
    monkeypatch.chdir(tmp_path)
    ro.new("plan.yaml", like="penguin-m4-scatter")
    ro.new("tree.yaml", like="wildcatter")
    return tmp_path


@pytest.fixture
def refused(run, folder):
    """The message of a command that must fail, print nothing and change no file."""

    def invoke(line):
        before, result = snapshot(), run(*line.split(), ok=False)
        assert not result.stdout
        assert snapshot() == before
        return result.stderr

    return invoke


@pytest.mark.parametrize(
    "spelling",
    [SITE, f"./data/../{SITE}", f"missing/../{SITE}", "soft.csv", "hard.csv", "link/m4_2007_hours.csv"],
)
def test_a_table_never_replaces_the_site_data(refused, spelling):
    Path("soft.csv").symlink_to(SITE)
    Path("link").symlink_to("data")
    os.link(SITE, "hard.csv")
    assert "m4_2007_hours.csv, which is an input" in refused(f"outcomes plan.yaml --csv {spelling}")


@pytest.mark.parametrize(
    "command",
    [
        "value {} --csv {}",
        "compare wildcatter {} --csv {}",
        "outcomes {} --csv {}",
        "sensitivity {} --csv {}",
        "information {} --csv {}",
        "montecarlo {} --csv {}",
        "convert {} --to tree -o {}",
    ],
)
def test_a_model_of_any_name_is_never_replaced(refused, command):
    Path("tree.yaml").rename("tree.txt")
    assert "tree.txt, which is an input" in refused(command.format("tree.txt", "./tree.txt"))


@pytest.mark.parametrize(
    "command", ["render tree.yaml -o a.svg", "report tree.yaml -o a.html", "compare tree.yaml --plot a.png"]
)
def test_a_link_does_not_lead_an_output_to_the_model(refused, command):
    Path(command.split()[-1]).symlink_to("tree.yaml")
    assert "would overwrite" in refused(command)


@pytest.mark.parametrize(
    "command",
    [
        "outcomes tree.yaml --csv kept.csv",
        "render tree.yaml -o kept.svg",
        "report tree.yaml -o kept.xlsx",
        "convert tree.yaml -o kept.json",
        "compare tree.yaml --plot kept.png",
    ],
)
def test_a_read_only_file_is_kept(refused, command):
    kept = Path(command.split()[-1])
    kept.write_text("signed off")
    kept.chmod(0o444)
    assert "read-only" in refused(command)


@pytest.mark.parametrize("name", ["book.xlsx", "BOOK.XLSM", "book.csv", "book"])
def test_a_table_is_not_put_into_a_workbook_of_any_name(refused, name):
    openpyxl.Workbook().save(name)
    assert "a table would overwrite" in refused(f"outcomes tree.yaml --csv {name}")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_an_earlier_table_is_replaced_however_it_was_saved(run, folder, encoding):
    Path("paths.csv").write_text("été,1\n", encoding=encoding)
    run("outcomes", "tree.yaml", "--csv", "paths.csv")
    assert Path("paths.csv").read_text().startswith("number,path")


@pytest.mark.parametrize(
    ("output", "message"),
    [
        ("--csv missing/a.csv", "its folder does not exist"),
        ("--plot missing/a.png", "its folder does not exist"),
        ("--csv data", "it is a folder"),
        ("--csv tree.yaml/a.csv", "Not a directory"),
        ("--csv loop.csv", "symbolic links"),
        (f"--csv {'a' * 300}.csv", "too long"),
        ("--csv new.xlsx", "a workbook"),
    ],
)
def test_an_output_is_checked_before_the_model_is_read(refused, output, message):
    Path("loop.csv").symlink_to("loop.csv")
    assert message in refused(f"montecarlo no-such-model {output}")


def test_any_file_that_is_read_is_guarded_whichever_comes_first(folder):
    with guarding_inputs(), pytest.raises(ro.InputError, match="is an input"):
        read_bytes(Path(SITE), 1)
        write_atomically(folder / SITE, "lost")
    with guarding_inputs(), pytest.raises(ro.InputError, match="is an input"):
        check_output(folder / SITE)
        read_bytes(Path(SITE), 1)


def test_a_failure_part_way_through_a_stream_leaves_the_old_file(folder):
    def pieces():
        yield b"half"
        raise KeyboardInterrupt

    before = snapshot()
    with pytest.raises(KeyboardInterrupt):
        write_atomically("tree.yaml", pieces())
    assert snapshot() == before


@pytest.mark.parametrize("obstacle", ["file", "broken link", "folder for a table"])
def test_new_writes_nothing_if_its_data_cannot_be_written(refused, obstacle):
    Path("other").mkdir()
    if obstacle == "file":
        Path("other/data").write_text("mine")
    elif obstacle == "broken link":
        Path("other/data").symlink_to("nowhere")
    else:
        Path("other", SITE).mkdir(parents=True)
    assert "the model needs a" in refused("new other/plan.yaml --like penguin-m4-scatter")


def command_line(*arguments, **options):
    return subprocess.run([sys.executable, "-m", "realoptions", *arguments], timeout=120, **options)


def test_piped_csv_is_utf_8_in_any_locale(tmp_path):
    (tmp_path / "a.yaml").write_text("format: 1\ntree: {decision: d, branches: {Añ波: {}, b: {}}}", "utf-8")
    locale = os.environ | {"PYTHONIOENCODING": "cp1252"}
    piped = command_line("outcomes", tmp_path / "a.yaml", "--csv", env=locale, capture_output=True)
    assert "Añ波".encode() in piped.stdout, piped.stderr


@pytest.mark.parametrize("arguments", ["--version", "value wildcatter", "schema"])
def test_a_full_disk_under_standard_output_gets_one_line(arguments):
    if not Path("/dev/full").exists():
        pytest.skip("needs /dev/full")
    with Path("/dev/full").open("w") as full:
        result = command_line(*arguments.split(), stdout=full, stderr=subprocess.PIPE, text=True)
    said = [line for line in result.stderr.splitlines() if not line.startswith("Working")]
    assert (result.returncode, said) == (1, ["Error: the output cannot be written: No space left on device."])
