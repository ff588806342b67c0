"""Reports for readers who do not run Python: a page to read and a workbook to audit."""

import os
from concurrent.futures import Executor
from pathlib import Path

from realoptions.arrays import Progress
from realoptions.errors import InputError, Place
from realoptions.files import check_output, guarding_inputs, write_atomically
from realoptions.loader import Source, load
from realoptions.parallel import with_executor
from realoptions.reports.content.audit import audit
from realoptions.reports.content.findings import findings
from realoptions.reports.content.gather import gather, noting_warnings
from realoptions.reports.formats.page import page
from realoptions.reports.formats.workbook import workbook


@guarding_inputs()
@with_executor
def report(
    source: Source,
    file: str | os.PathLike[str],
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> None:
    """Write a model's report, for readers who do not run Python.

    Parameters
    ----------
    source : Model, dict, networkx.DiGraph, path or str
        A loaded model, a model as a dict or a graph, a file, or the name of a bundled model.
    file : path or str
        The file to write. A name that ends in .html gives one page that works offline, and one that ends in
        .xlsx a workbook. The workbook of an exact plan or tree has live formulas.
    executor : concurrent.futures.Executor, optional
        Workers to share the work, such as a `ProcessPoolExecutor`. They change no result.
    progress : callable, optional
        Called now and then with two numbers: the work done, and the work in all.

    Raises
    ------
    InputError
        If the model is faulty, or `file` has another ending, is one of the model's inputs or cannot be
        written.

    Examples
    --------
    >>> import os, tempfile
    >>> import realoptions as ro
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     ro.report("wildcatter", f"{folder}/wildcatter.xlsx")
    ...     os.listdir(folder)
    ['wildcatter.xlsx']
    """
    extension = Path(file).suffix.lower()
    if extension not in (".html", ".htm", ".xlsx"):
        raise InputError("a report's name must end in .html or .xlsx.", Place(str(file)))
    check_output(file, "a workbook" if extension == ".xlsx" else "a page")
    with noting_warnings():
        model = load(source)
        if extension == ".xlsx":
            tree = model.solved.exact_tree
            laid_open = audit(tree) if tree else None
            write_atomically(file, workbook(gather(model), laid_open))
        else:
            found = findings(model, progress)
            write_atomically(file, page(gather(model), found))
