"""A model file to start from."""

import os
from pathlib import Path

from realoptions.errors import InputError, Place, suggest
from realoptions.files import check_output, write_atomically
from realoptions.loader import bundled

STARTER = "starter"


def starter_text(like: str = STARTER) -> str:
    models = bundled()
    if like not in models:
        raise InputError(f"there is no bundled model '{like}'.{suggest(like, models)}")
    return models[like].read_text(encoding="utf-8")


def new(file: str | os.PathLike[str], like: str = STARTER) -> None:
    """Write a commented starter plan, or a copy of a bundled model with its data. Nothing is overwritten.

    Parameters
    ----------
    file : str or path
        The model file to create. Any data files go in a folder `data` beside it.
    like : str
        The bundled model to copy, by its name in `bundled()`.

    Raises
    ------
    InputError
        If there is no such model, or a file is in the way or cannot be written.

    Examples
    --------
    >>> import tempfile
    >>> import realoptions as ro
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     ro.new(f"{folder}/mine.yaml", like="wildcatter")
    ...     print(ro.value(f"{folder}/mine.yaml").value)
    22.5
    """
    text, target = starter_text(like), Path(file)
    if os.path.lexists(target):
        raise InputError("this file exists, and is left as it is. Choose another name.", Place(str(file)))
    check_output(file, "a model")
    data = [path for path in (bundled()[like].parent / "data").iterdir() if f"data/{path.name}" in text]
    if data:  # first, so that a failure leaves no model that lacks its data
        _copy_data(data, target)
    write_atomically(target, text)


def _copy_data(originals: list[Path], model: Path) -> None:
    folder = model.parent / "data"
    if model == folder or (os.path.lexists(folder) and not folder.is_dir()):
        cause = "the model needs a folder of this name for its data, and a file is in the way."
        raise InputError(cause, Place(str(folder)))
    missing = {}
    try:
        for original in originals:
            copy, content = folder / original.name, original.read_bytes()
            if not os.path.lexists(copy):
                missing[copy] = content
            elif not copy.is_file() or copy.read_bytes() != content:
                cause = "the model needs a file of this name, and another is there."
                raise InputError(cause, Place(str(copy)))
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot be used: {error.strerror}.", Place(str(error.filename))) from None
    for copy, content in missing.items():
        write_atomically(copy, content)
