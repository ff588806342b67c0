"""The arguments and ways of printing that commands share."""

import functools
import inspect
import math
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from realoptions.cli.status import progress_bar as progress_bar
from realoptions.display import Result
from realoptions.errors import InputError, Place
from realoptions.files import check_output, write_atomically
from realoptions.language.doubts import constant_value, warn_of_doubt
from realoptions.language.formula import Formula, parse_formula
from realoptions.language.syntax import hint_for
from realoptions.model.objective import RULES, TWO_CRITERIA
from realoptions.model.sampling import DEFAULT_SCENARIOS
from realoptions.views.data import LongTable, csv_for_excel, csv_pieces, json_pieces

if TYPE_CHECKING:
    import pandas as pd

Command = Callable[..., None]


class _Number(click.ParamType[float]):
    """Written as in a model file: 0.08, 8% or 2.5e6."""

    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        formula = read_number(str(value), param, ctx)
        warn_of_doubt(formula)
        return constant_value(formula)


def read_number(text: str, param: click.Parameter | None, ctx: click.Context | None) -> Formula:
    try:
        formula = parse_formula(text, Place(param.opts[0] if param else "the command"), "it")
    except InputError as error:
        raise click.BadParameter(error.cause, ctx, param) from None
    if not math.isfinite(constant_value(formula)):
        raise click.BadParameter(f"'{text}' is not a number.{hint_for(text)}", ctx, param)
    return formula


NUMBER = _Number()


def _read_settings(ctx: click.Context, param: click.Parameter, settings: Sequence[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for setting in settings:
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not equals:
            raise click.BadParameter(f"'{setting}' must be NAME=VALUE, such as tariff=120.")
        if values.setdefault(name, value) != value:
            raise click.BadParameter(f"'{name}' is set twice.")
    return values


set_option = click.option(
    "--set",
    "parameters",
    multiple=True,
    metavar="NAME=VALUE",
    callback=_read_settings,
    help="Change a parameter.",
)
inputs_option = click.option(
    "--inputs", metavar="FILE", help="Take parameters from a CSV or xlsx sheet. --set goes over it."
)
strategy_option = click.option(
    "--strategy", metavar="NAME", help="Follow this strategy, not the best policy."
)
risk_option = click.option(
    "--risk-tolerance", type=NUMBER, help="Decide by exponential utility, and give certainty equivalents."
)
scenarios_option = click.option(
    "--scenarios",
    type=int,
    metavar="N",
    help=f"How many scenarios value a plan with moving forecasts. Default: {DEFAULT_SCENARIOS:,}.",
)
seed_option = click.option(
    "--seed", type=int, metavar="N", help="The same seed gives the same scenarios. Default: 0."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")


def _check_table(ctx: click.Context, param: click.Parameter, file: str | None) -> str | None:
    """`--csv` takes the next word for its file, which may have been meant as a model or a parameter."""
    if file is None or file == "-":
        return file
    suffix = Path(file).suffix.lower()
    if not suffix[1:].isalpha() and not os.path.lexists(file):
        raise InputError(
            "--csv takes this for a file. End it in .csv, or put --csv last to print.", Place(file)
        )
    check_output(file, "a table")
    return file


csv_option = click.option(
    "--csv",
    "csv_file",
    is_flag=False,
    flag_value="-",
    metavar="[FILE]",
    callback=_check_table,
    help="Write the table as CSV.",
)


def _check_chart(ctx: click.Context, param: click.Parameter, file: str | None) -> str | None:
    if file is not None:  # before any long work
        from realoptions.views.charts import figure_format

        figure_format(file)
        check_output(file, "a picture")
    return file


plot_option = click.option(
    "--plot", "plot_file", metavar="FILE", callback=_check_chart, help="Draw a chart: png, svg or pdf."
)


def output_option(description: str) -> Callable[[Command], Command]:
    """`-o FILE`, which is checked before the model is read."""

    def check(ctx: click.Context, param: click.Parameter, file: str) -> str:
        check_output(file)
        return file

    return click.option("-o", "--output", required=True, metavar="FILE", callback=check, help=description)


_LOADING = ("parameters", "inputs", "strategy", "risk_tolerance", "rule", "tree", "scenarios")


def reading_options(command: Command) -> Command:
    """Give a command `--rule` and `--tree`, to pass on to `load`."""
    rule = click.option(
        "--rule",
        metavar="NAME",
        help=f"Decide by this rule, not the file's: {', '.join(RULES)}. "
        f"For two criteria: {', '.join(TWO_CRITERIA)}.",
    )
    tree = click.option(
        "--tree", type=int, metavar="N", help="Which tree of a SilverDecisions file, counting from 1."
    )
    return rule(tree(command))


def model_argument(command: Command) -> Command:
    """Give a command MODEL, `--set`, `--inputs`, `--rule` and `--tree`, and call it with the loaded model.

    If the command also has `strategy_option` or `risk_option`, they are applied to the model here.
    It gets `--scenarios` and `--seed` too. A `--seed` of the command's own then picks the scenarios as well.
    """
    has_seed = "seed" in inspect.signature(command).parameters

    @click.argument("model")
    @set_option
    @inputs_option
    @reading_options
    @scenarios_option
    @functools.wraps(command)
    def loading(model: str, **options: Any) -> None:
        from realoptions.loader import load

        seed = options["seed"] if has_seed else options.pop("seed")
        given = {key: options.pop(key) for key in _LOADING if key in options}
        command(load(model, seed=seed, **given), **options)

    return loading if has_seed else seed_option(loading)


def emit(
    result: object,
    text: Callable[[], str],
    as_json: bool,
    csv_file: str | None = None,
    frame: "Callable[[], pd.DataFrame | LongTable] | None" = None,
) -> None:
    """Print a result as JSON, as CSV or for reading. A CSV that goes to a file leaves room for JSON."""
    if csv_file == "-" and as_json:
        raise click.UsageError("--json and --csv cannot both print. Give --csv a file.")
    if csv_file and frame:
        if csv_file == "-":
            print_file(csv_pieces(frame()))
        else:
            write_atomically(csv_file, csv_for_excel(frame()))
            wrote(csv_file)
    if as_json:
        print_file(json_pieces(result))
    elif not csv_file:
        click.echo(text())


def print_file(pieces: Iterable[str]) -> None:
    """Print what may be piped into a file. It is then UTF-8, whatever the locale."""
    if hasattr(sys.stdout, "reconfigure") and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    for piece in pieces:
        print(piece, end="", flush=True)


def plot(file: str | None, result: Result) -> None:
    if file:
        from realoptions.views import results

        results.plot(result, file)
        wrote(file)


def wrote(file: str) -> None:
    click.echo(f"Wrote {file}", err=True)
