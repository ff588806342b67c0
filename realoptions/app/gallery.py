"""The models on offer, each with the title and description at the head of its file."""

import re
from dataclasses import dataclass
from pathlib import Path

from realoptions.app.folder import MODELS, Folder
from realoptions.errors import InputError
from realoptions.files import decode
from realoptions.language.document import parse_yaml
from realoptions.loader import bundled

_HEAD_BYTES = 8000
_MODEL = re.compile(
    r'^[{\s]*"?format"?\s*:|"(SilverDecisions|childEdges|directed)"\s*:|<graphml', re.MULTILINE
)
_KIND = re.compile(r"^(tree|lattice):", re.MULTILINE)
_TITLES = re.compile(r"^(?:name|description):.*\n(?:[ \t].*\n|\n)*", re.MULTILINE)


@dataclass(frozen=True)
class GalleryItem:
    file: str
    bundled: bool
    title: str
    description: str
    kind: str  # plan, tree or lattice


def gallery(folder: Folder) -> list[GalleryItem]:
    """Models are not loaded here, since one may be slow or broken, and still be the one to open."""
    own = [(file, False, folder.root / file) for file in folder.files(MODELS)]
    examples = [(name, True, path) for name, path in bundled().items()]
    entries = []
    for file, is_bundled, path in [*own, *examples]:
        if _MODEL.search(head := _head(path)):
            titles = _titles(head)
            title, kind = titles.get("name") or file, _KIND.search(head)
            description = titles.get("description", "")
            entries.append(GalleryItem(file, is_bundled, title, description, kind[1] if kind else "plan"))
    return entries


def _head(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return decode(file.read(_HEAD_BYTES), path.name, warn_of_guess=False)
    except (OSError, InputError):
        return ""


def _titles(head: str) -> dict[str, str]:
    try:
        found = parse_yaml("".join(_TITLES.findall(head)), "")
    except InputError:
        return {}
    return {str(key): str(value) for key, value in found.items() if isinstance(value, str)}
