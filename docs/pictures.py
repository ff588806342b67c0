"""Draw the pictures in docs/img: `python -m docs.pictures [PAGE ...]`.

A page that shows `img/NAME.png` also shows the command that writes `NAME.png`. That command is run on the
page's own example files, so the reader who follows the page gets the same picture.
"""

import contextlib
import re
import shlex
import sys
import tempfile
from pathlib import Path

from PIL import Image

from realoptions.cli import main

DOCS = Path(__file__).parent
PAGES = [DOCS.parent / "README.md", *sorted(DOCS.rglob("*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
MOST_PIXELS = (1100, 1200)


def save_example(name: str, text: str) -> str:
    """Save a block under the name on its fence or in its first line. Return that name, if it has one."""
    if named := re.match(r"# (\S+\.yaml)(, continued)?\n", text):
        name = named[1]
        text = Path(name).read_text(encoding="utf-8") + text if named[2] else text
    if name:
        Path(name).write_text(text, encoding="utf-8")
    return name


def pictures_shown(page: Path) -> set[str]:
    return set(re.findall(r"\]\((?:\S*/)?img/(\S+\.png)\)", page.read_text(encoding="utf-8")))


def save_small(original: Path, copy: Path) -> None:
    with Image.open(original) as image:
        small = image.convert("RGB")
    small.thumbnail(MOST_PIXELS, Image.Resampling.LANCZOS)
    small.quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(copy, optimize=True)


def draw(page: Path) -> None:
    wanted = pictures_shown(page)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for language, name, text in BLOCK.findall(page.read_text(encoding="utf-8")):
            if language in ("yaml", "csv"):
                save_example(name, text)
            for command in re.findall(r"^(?:\$ )?realoptions (.*)", text, re.MULTILINE):
                arguments = shlex.split(command, comments=True)
                for picture in wanted.intersection(arguments):
                    main(arguments, standalone_mode=False)
                    save_small(Path(picture), DOCS / "img" / picture)


if __name__ == "__main__":
    for page in [Path(name).resolve() for name in sys.argv[1:]] or PAGES:
        draw(page)
