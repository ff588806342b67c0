"""Files for the user to keep. They go to the browser, and nothing is written in the working folder."""

import base64
import tempfile
from pathlib import Path

from realoptions.app.jobs.case import Case
from realoptions.app.rewrite import with_values
from realoptions.app.workers import Message
from realoptions.errors import InputError
from realoptions.loader import parse
from realoptions.reports.formats import report
from realoptions.reports.formats.inputs_sheet import write_inputs
from realoptions.views.render import render


def download_job(case: Case) -> Message:
    kind = case.request["kind"]
    if kind not in ("html", "xlsx", "inputs.xlsx", "png", "svg"):
        raise InputError("the app has no such download.")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, f"download.{kind}")
        if kind in ("html", "xlsx"):
            report(case.model, file, progress=case.progress)
        elif kind == "inputs.xlsx":
            write_inputs(case.model, file)
        else:
            render(case.model, file)
        return {"base64": base64.b64encode(file.read_bytes()).decode()}


def rewrite_job(case: Case) -> Message:
    """The model's text with the moved values in it, once it is shown to read back as those values."""
    text = with_values(case.request["text"], case.values)
    try:
        kept = parse(text, str(case.request["source"])).parameters
    except InputError as error:
        raise InputError(f"the file cannot take these values: {error.cause}") from None
    if kept != case.model.parameters:
        raise InputError("these values cannot be written for you. Change them in the file itself.")
    return {"text": text}
