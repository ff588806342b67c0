"""The work that the page asks for, as done in a worker process. Each job turns a `Case` into plain data."""

import importlib
import traceback
import warnings
from functools import partial

from realoptions.app.jobs.case import Case
from realoptions.app.workers import Message
from realoptions.arrays import Progress
from realoptions.errors import InputError, InputWarning, noting_warnings
from realoptions.files import confined_to
from realoptions.model.farm.progress import simulation_progress
from realoptions.progress import listener

# Each job's module, loaded when it is first needed: the first answer should not wait for matplotlib.
_MODULES = {
    "answer": "answer",
    "node": "tree",
    "breakeven": "sliders",
    "sheet": "sliders",
    "cashflow": "cashflows",
    "outlook": "tabs",
    "strategies": "tabs",
    "tornado": "tabs",
    "map": "tabs",
    "information": "tabs",
    "download": "downloads",
    "rewrite": "downloads",
}


def run(request: Message, progress: Progress) -> Message:
    """The job's result with the warnings that it met, or else its `problems`."""
    warnings.simplefilter("ignore", InputWarning)  # they go to the page, and not to the terminal
    simulation_progress.set(progress)
    listener.set(partial(_without_label, progress))
    case, name = Case(request, progress), request.get("job")
    try:
        if name not in _MODULES:
            raise InputError("the app has no such job.")
        job = getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), f"{name}_job")
        with confined_to(request["reach"]), noting_warnings() as warned:
            result: Message = job(case)
        return result | {"warnings": [case.located(text) for text in warned]}
    except InputError as error:
        return {"problems": [case.located(line) for line in str(error).split("\n")]}
    except Exception as error:  # the user's unsaved text is in the page, which must go on working
        traceback.print_exc()
        cause = f"realoptions itself has failed, with {type(error).__name__}. Its terminal has the details."
        return {"problems": [{"cause": cause}]}


def _without_label(progress: Progress, label: str, done: int, total: int) -> None:
    progress(done, total)
