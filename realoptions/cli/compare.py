import click

from realoptions.analysis.compare import compare
from realoptions.analysis.profiles import risk_profiles
from realoptions.cli.options import (
    NUMBER,
    csv_option,
    emit,
    inputs_option,
    json_option,
    plot,
    plot_option,
    reading_options,
    risk_option,
    scenarios_option,
    seed_option,
    set_option,
)
from realoptions.loader import load, load_cases
from realoptions.views.compare import comparison_text, profiles_text


@click.command("compare")
@click.argument("sources", metavar="MODEL...", nargs=-1, required=True)
@set_option
@inputs_option
@reading_options
@scenarios_option
@seed_option
@click.option(
    "--strategy", "strategies", multiple=True, metavar="NAME", help="Show only this one; repeatable."
)
@click.option("--tail", type=NUMBER, default="10%", show_default=True, help="The share of outcomes in CVaR.")
@click.option("--profiles", is_flag=True, help="List every NPV of each strategy, with its chance.")
@risk_option
@json_option
@csv_option
@plot_option
def command(
    sources: tuple[str, ...],
    parameters: dict[str, str],
    inputs: str | None,
    rule: str | None,
    tree: int | None,
    scenarios: int | None,
    seed: int | None,
    strategies: tuple[str, ...],
    tail: float,
    profiles: bool,
    risk_tolerance: float | None,
    as_json: bool,
    csv_file: str | None,
    plot_file: str | None,
) -> None:
    """Strategies side by side, with the risk in each.

    With several models, --set changes those that have the parameter. The sheet for --inputs may have
    a column for each case.

    \b
    Example:
      realoptions compare penguin-belmullet penguin-m4 --set tariff_high=150
    """
    models = [
        load(source, risk_tolerance=risk_tolerance, rule=rule, tree=tree, scenarios=scenarios, seed=seed)
        for source in sources
    ]
    if inputs is not None:
        models = load_cases(*models, inputs=inputs)
    for name in parameters:
        if not any(name in model.definitions for model in models):
            models[0].check_parameter(name)
    models = [
        load(model, {k: v for k, v in parameters.items() if k in model.definitions}) for model in models
    ]
    result = compare(*models, strategies=strategies, tail=tail)
    if profiles:
        listed = risk_profiles(result)
        emit(listed, lambda: profiles_text(listed), as_json, csv_file, lambda: listed.profiles)
    else:
        emit(result, lambda: comparison_text(result), as_json, csv_file, lambda: result.table)
    plot(plot_file, result)
