"""A model file to start from."""

import os
from pathlib import Path

from realoptions.errors import InputError, Place, suggest
from realoptions.files import write_atomically
from realoptions.loader import bundled

STARTER = "starter"


def starter_text(like: str = STARTER) -> str:
    models = bundled()
    if like not in models:
        raise InputError(f"there is no bundled model '{like}'.{suggest(like, models)}")
    return models[like].read_text(encoding="utf-8")


def new(file: str | os.PathLike[str], like: str = STARTER) -> None:
    """Write a commented starter plan, or a copy of a bundled model with its data. Nothing is overwritten."""
    text, target = starter_text(like), Path(file)
    if os.path.lexists(target):
        raise InputError("this file exists, and is left as it is. Choose another name.", Place(str(file)))
    data = [path for path in (bundled()[like].parent / "data").iterdir() if f"data/{path.name}" in text]
    copies = {target.parent / "data" / path.name: path.read_bytes() for path in data}
    for copy, content in copies.items():
        if copy.exists() and copy.read_bytes() != content:
            raise InputError("the model needs a file of this name, and another is there.", Place(str(copy)))
    write_atomically(target, text)
    for copy, content in copies.items():
        copy.parent.mkdir(exist_ok=True)
        write_atomically(copy, content)
