"""A policy under moving forecasts as tables: for each year, the prices at which to take each option."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from realoptions.model.sampling import Trigger, common_facts
from realoptions.views.numbers import NONE, chance, general

_FEWEST_YEARS = 3  # a stage that is met in fewer years reads better as sentences
_MOST_STATES, _ROOM = 3, 100  # columns, and characters for them all
_SHORTEST_RUN = 5
_CLOSE_ENOUGH = 0.97


@dataclass(frozen=True)
class TriggerTable:
    """One repeated stage, or one park that may close. It has a row for each year."""

    stage: str
    decisions: frozenset[str]
    lead: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str


def trigger_tables(triggers: Sequence[Trigger]) -> list[TriggerTable]:
    return [x for stage, own in yearly_stages(triggers) for x in _tables(stage, own)]


def yearly_stages(triggers: Sequence[Trigger]) -> Iterator[tuple[str, list[Trigger]]]:
    """The stages that come round year after year and turn on a price, each with its triggers."""
    for stage, group in groupby(triggers, key=lambda x: x.stage):
        own = list(group)
        if any(x.forecast for x in own) and (len({x.year for x in own}) >= _FEWEST_YEARS or own[0].of_park):
            yield stage, own


def usual_option(triggers: Sequence[Trigger]) -> str:
    """The option that is taken most often, and so goes without saying."""
    taken = Counter[str]()
    for x in triggers:
        taken[x.option] += round(1e6 * x.reached * x.share)
    return taken.most_common(1)[0][0]


def main_states(triggers: Sequence[Trigger]) -> list[str]:
    """The states to show, in the order first met: all, or else the commonest and a spread of others."""
    reached = Counter[str]()
    for x in triggers:
        reached[x.state] += round(1e6 * x.reached * x.share)
    states = list(reached)
    if len(states) <= _MOST_STATES:
        return states
    common = [x for x in states if reached[x] >= 0.05 * max(reached.values())]
    shown = {reached.most_common(1)[0][0], common[len(common) // 2], common[-1]}
    return [state for state in states if state in shown]


def likeliest_by_year(triggers: Sequence[Trigger]) -> list[Trigger]:
    """Each year's likeliest state, where the `main_states` would leave out years. Otherwise nothing."""
    shown = main_states(triggers)
    if {x.year for x in triggers if x.state in shown} == {x.year for x in triggers}:
        return []
    states = {x.year: x.state for x in sorted(triggers, key=lambda x: x.reached)}
    return [x for x in triggers if x.state == states[x.year]]


def _tables(stage: str, triggers: Sequence[Trigger]) -> Iterator[TriggerTable]:
    """One table with a column for each state, or a table for each where that would be too wide."""
    years, shown = sorted({x.year for x in triggers}), main_states(triggers)
    if likeliest := likeliest_by_year(triggers):
        note = _left_out("each year's likeliest state", likeliest, triggers)
        yield _table_of_likeliest(stage, likeliest, years, note)
        return
    states = len({x.state for x in triggers})
    left_out = _left_out(
        f"{len(shown)} of {states} states", [x for x in triggers if x.state in shown], triggers
    )
    whole = _table(stage, triggers, shown, years, left_out)
    if sum(max(map(len, column)) for column in zip(whole.header, *whole.rows, strict=True)) <= _ROOM:
        yield whole
        return
    for state in shown:
        own = [x for x in triggers if x.state == state]
        yield _table(
            stage, own, [state], sorted({x.year for x in own}), left_out if state == shown[-1] else ""
        )


def _left_out(words: str, shown: Sequence[Trigger], triggers: Sequence[Trigger]) -> str:
    """A note on the states that a table leaves out, with any option that only they take."""
    if len(shown) == len(triggers):
        return ""
    note = f"Shown for {words}; `value --csv` gives them all."
    options_shown = {x.option for x in shown}
    for option in dict.fromkeys(x.option for x in triggers if x.option not in options_shown):
        common = " and ".join(common_facts(x for x in triggers if x.option == option))
        note += f" Some others{f', with {common},' if common else ''} take {option}."
    return note


def _table_of_likeliest(
    stage: str, triggers: Sequence[Trigger], years: Sequence[int], note: str
) -> TriggerTable:
    """For a stage whose state moves on, as where something is built in every year."""
    table = _table(stage, [replace(x, state="") for x in triggers], [""], years, note)
    usual, states = usual_option(triggers), {x.year: x.state for x in triggers}
    rows = [
        [str(year), states[year], _cell([x for x in triggers if x.year == year], usual)] for year in years
    ]
    return replace(table, header=["Year", "With", "What to do"], rows=rows)


def _table(
    stage: str, triggers: Sequence[Trigger], states: Sequence[str], years: Sequence[int], note: str
) -> TriggerTable:
    usual = usual_option(triggers)
    columns = [
        [_cell([x for x in triggers if (x.state, x.year) == (state, year)], usual) for year in years]
        for state in states
    ]
    agreement = min((x.agreement for x in triggers if x.state in states and x.forecast), default=1.0)
    if agreement < _CLOSE_ENOUGH:
        note += (
            f" Other things matter too: these prices give the policy's own choice in {chance(agreement)} of "
            "scenarios or more."
        )
    if any(NONE in column for column in columns):
        note += " A dash means that the case does not arise in that year."
    subject = f"The {stage}, at the end of each year" if triggers[0].of_park else f"Stage '{stage}', by year"
    return TriggerTable(
        stage=stage,
        decisions=frozenset(x.decision for x in triggers),
        lead=f"{subject}. Unless the table says otherwise: {usual}.",
        header=["Year", *(f"With {state}" if state else "What to do" for state in states)],
        rows=list(_rows(years, columns)),
        note=note.strip(),
    )


def _rows(years: Sequence[int], columns: Sequence[Sequence[str]]) -> Iterator[list[str]]:
    """A run of years that are all alike shares a row."""
    for cells, group in groupby(zip(years, *columns, strict=True), key=lambda row: row[1:]):
        run = [row[0] for row in group]
        if len(run) >= _SHORTEST_RUN and run[-1] - run[0] < len(run):
            yield [f"{run[0]} to {run[-1]}", *cells]
        else:
            yield from ([str(year), *cells] for year in run)


def _cell(triggers: Sequence[Trigger], usual: str) -> str:
    if len(triggers) < 2:
        return triggers[0].option if triggers else NONE
    if triggers[0].forecast is None:
        return ", ".join(f"{x.option} in {chance(x.share)} of cases" for x in triggers if x.option != usual)
    options = [x.option for x in triggers]
    middle = options[0] if len(options) == 2 else options[len(options) // 2]
    otherwise = usual if usual in options else middle
    cases = [f"{x.option} if {_range(x)}" for x in triggers if x.option != otherwise]
    return "; ".join(cases if otherwise == usual else [*cases, f"else {otherwise}"])


def _range(trigger: Trigger) -> str:
    above, below = trigger.above, trigger.below
    if above is None:
        return f"{trigger.forecast} < {general(below or 0)}"
    if below is None:
        return f"{trigger.forecast} > {general(above)}"
    return f"{general(above)} < {trigger.forecast} < {general(below)}"
