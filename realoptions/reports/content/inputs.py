"""Everything that went into a model's value, and a hash that changes whenever any of it does."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from realoptions.errors import InputError, Place
from realoptions.language.document import Entries, Items, Text, Value, comment_at, parse_yaml
from realoptions.language.schema import found_in
from realoptions.model.base import Model
from realoptions.model.parameters import Parameter, parameters_of

MAX_ASSUMPTIONS = 400
_SHOWN_ELSEWHERE = ("format", "name", "description", "parameters", "tree")


@dataclass(frozen=True)
class Assumption:
    section: str
    name: str
    written: str
    note: str


@dataclass(frozen=True)
class Inputs:
    sha256: str
    file: str  # the name alone: the reader has no use for the author's folders
    data_files: Mapping[Path, str]  # the SHA-256 of each
    parameters: Sequence[Parameter]
    assumptions: Sequence[Assumption]  # the rest of the file, apart from a `tree`
    complete: bool  # false if there are more than `MAX_ASSUMPTIONS`


def inputs_of(model: Model) -> Inputs:
    lines = model.text.split("\n")
    spec, parameters = model.settings, parameters_of(model)
    data_files = {path: _file_hash(path) for path in found_in(spec, Path)}
    numbers, strategy = model.fingerprint
    hashed: list[object] = [
        model.text,
        numbers,
        {x.name: x.written for x in parameters if x.changed},
        list(data_files.values()),
        strategy,
        [model.criterion.maximise, model.criterion.chance, float(model.criterion.risk_tolerance or 0)],
    ]
    if model.revised:
        hashed.append({x.name: [x.ends, x.note] for x in parameters if x.name in model.revised})
    assumptions = list(islice(_assumptions(model, lines), MAX_ASSUMPTIONS + 1))
    return Inputs(
        sha256=hashlib.sha256(json.dumps(hashed, sort_keys=True).encode()).hexdigest(),
        file=Path(model.source).name,
        data_files=data_files,
        parameters=parameters,
        assumptions=assumptions[:MAX_ASSUMPTIONS],
        complete=len(assumptions) <= MAX_ASSUMPTIONS,
    )


def _file_hash(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.", Place(str(path))) from None


def _assumptions(model: Model, lines: Sequence[str]) -> Iterator[Assumption]:
    """The file's entries as written. Parameters and a tree are shown elsewhere."""
    if model.settings is None:
        return
    document = parse_yaml(model.text.removeprefix("\ufeff"), model.source)
    general = Entries()
    sections: dict[str, Value] = {"General": general}
    for key, value in document.items():
        if key in _SHOWN_ELSEWHERE:
            continue
        if key == "stages" and isinstance(value, Items):
            for stage in (stage for stage in value if isinstance(stage, Entries)):
                sections[f"Stage: {stage['name']}"] = Entries({k: x for k, x in stage.items() if k != "name"})
        elif isinstance(value, Text):
            general[key] = value
        else:
            sections[key.capitalize()] = value
    for section, value in sections.items():
        for keys, written, place in _entries(value, ()):
            note = "" if "#" in f"{keys}{written}" else comment_at(lines, place)
            yield Assumption(section, " > ".join(keys), written, note)
    yield from (Assumption("Data files", "How it was read", text, "") for text in model.assumptions)


def _entries(value: Value, keys: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], str, Place]]:
    """An entry for each value, or for each mapping or list that is written on one line."""
    if isinstance(value, Text):
        yield keys, str(value), value.place
        return
    items = dict(value) if isinstance(value, Entries) else {str(i): x for i, x in enumerate(value, 1)}
    texts = [x for x in items.values() if isinstance(x, Text)]
    on_one_line = len(texts) == len(items) and len({x.place.line for x in texts}) <= 1
    if keys and on_one_line and len(items) != 1:
        named = [f"{key}: {x}" if isinstance(value, Entries) else str(x) for key, x in items.items()]
        yield keys, ", ".join(named), (texts[0] if texts else value).place
        return
    for key, item in items.items():
        yield from _entries(item, (*keys, key))
