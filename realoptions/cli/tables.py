"""For commands that take a file of data in place of a model."""

import re
from collections.abc import Collection
from pathlib import Path

import click
from click.core import ParameterSource

from realoptions.files import read_bytes
from realoptions.waves.table import LIMIT_MB

_ALWAYS_DATA = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xls", ".ods", ".gz", ".zip", ".nc", ".nc4")
_MOSTLY_DATA = (".txt", ".dat", ".spec", ".data_spec")
_MODEL = re.compile(rb"""format["']?\s*:\s*["']?1\b|"childEdges"|<graphml""")


def is_data_file(name: str) -> bool:
    path = Path(name)
    if path.suffix.lower() in _MOSTLY_DATA:  # a model may be saved under such a name too
        return not (path.is_file() and _MODEL.search(read_bytes(path, LIMIT_MB)))
    return path.suffix.lower() in _ALWAYS_DATA


def refuse_flags(names: Collection[str], use: str) -> None:
    """Stop if the user gave any of these options, which are only for another `use` of the command."""
    context = click.get_current_context()
    for option in context.command.params:
        if option.name in names and context.get_parameter_source(option.name) != ParameterSource.DEFAULT:
            raise click.UsageError(f"{option.opts[0]} is for {use}.")
