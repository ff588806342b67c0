"""The map of the code names only what exists, and each class name has one meaning."""

import re
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "realoptions"
MAP = (ROOT / "docs" / "code.md").read_text(encoding="utf-8")


def test_the_map_names_every_package():
    parts = [x.name for x in PACKAGE.iterdir() if x.suffix == ".py" or (x / "__init__.py").exists()]
    assert [name for name in parts if not name.startswith("__") and f"`{name}`" not in MAP] == []


def test_every_module_on_the_map_exists():
    modules = [f"/{x.relative_to(PACKAGE).as_posix()}" for x in PACKAGE.rglob("*.py")]
    named = re.findall(r"`([\w/]+\.py)`", MAP)
    assert [name for name in named if not any(module.endswith(f"/{name}") for module in modules)] == []


def test_no_two_classes_share_a_name():
    texts = [x.read_text(encoding="utf-8") for x in PACKAGE.rglob("*.py")]
    uses = Counter(name for text in texts for name in re.findall(r"^class ([A-Z]\w*)", text, re.M))
    assert [name for name, count in uses.items() if count > 1] == []
