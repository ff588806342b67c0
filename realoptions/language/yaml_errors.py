"""What to tell the author of a file that is not valid YAML."""

import re

from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.reader import ReaderError

from realoptions.errors import InputError, Place

_PARTLY_QUOTED = re.compile(r"""[\w"'?]:\s+(?P<value>(?:"[^"]*"|'[^']*')\s+[^\s#,:}\]][^#,}]*)""")


def explain(error: YAMLError, text: str, source: str) -> InputError:
    if isinstance(error, ReaderError):
        place = Place(source, text.count("\n", 0, error.position) + 1)
        return InputError("the text holds a control character. Remove it.", place)
    if not isinstance(error, MarkedYAMLError) or error.problem_mark is None:
        return InputError(f"not valid YAML: {error}", Place(source))
    lines = text.split("\n")
    number = min(error.problem_mark.line + 1, len(lines))
    line, problem = lines[number - 1], str(error.problem)
    if "\t" in line.split("#")[0]:
        return InputError("YAML does not allow a tab here. Use spaces.", Place(source, number))
    if partly := _PARTLY_QUOTED.search(line[:2000]):
        cause = (
            "not valid YAML: a value that begins with a quote must end at the matching quote. "
            f"Put quotes of the other kind round the whole of it: {_wholly_quoted(partly['value'].strip())}"
        )
        return InputError(cause, Place(source, number))
    hint = "Check the indentation, and put quotes round text that holds ': ', '#' or brackets."
    if "flow" in str(error.context) and error.context_mark is not None:
        hint = f"Check that the bracket opened on line {error.context_mark.line + 1} is closed."
    return InputError(f"not valid YAML: {problem}. {hint}", Place(source, number))


def _wholly_quoted(value: str) -> str:
    if '"' not in value:
        return f'"{value}"'
    return "'" + value.replace("'", "''") + "'"
