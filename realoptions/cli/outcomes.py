import click

from realoptions.analysis.outcomes import OutcomeTable
from realoptions.cli.options import (
    csv_option,
    emit,
    json_option,
    model_argument,
    risk_option,
    strategy_option,
)
from realoptions.model.base import Model
from realoptions.views.data import LongTable
from realoptions.views.outcomes import outcomes_text


@click.command("outcomes")
@model_argument
@click.option("--policy-only", is_flag=True, help="List only the paths of the best policy.")
@strategy_option
@risk_option
@json_option
@csv_option
def command(model: Model, policy_only: bool, as_json: bool, csv_file: str | None) -> None:
    """Every path, with its probability, NPV, LCoE and IRR.

    \b
    Example:
      realoptions outcomes penguin-belmullet --strategy thesis
    """
    paths = OutcomeTable(model, policy_only=policy_only)
    table = LongTable("outcomes", paths, paths.words)
    emit(table, lambda: outcomes_text(model, paths), as_json, csv_file, lambda: table)
