"""A plan with moving forecasts, solved again with something known early or an option taken away."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from realoptions.arrays import Bools, Floats
from realoptions.language.chance import Chance, Outcome
from realoptions.language.formula import SHARE, parse_formula
from realoptions.model.base import STOP
from realoptions.model.moving.blocks import Block
from realoptions.model.moving.decisions import Policy, find_policy
from realoptions.model.moving.estimates import BatchMeans
from realoptions.model.moving.model import MovingPlan
from realoptions.model.plan.model import Plan
from realoptions.model.plan.stages import Option, Stage
from realoptions.model.sampling import PRICES, OptionName, WhatIf
from realoptions.tree.information import Undefined
from realoptions.tree.rollback import rollback

_BEFOREHAND = "@beforehand"
_MOST_OUTCOMES = 64


@dataclass(frozen=True, eq=False)
class ScenarioWhatIf(WhatIf):
    model: MovingPlan

    @property
    def knowable(self) -> list[str]:
        chances = [
            name for stage in self.model.plan.stages if not stage.suffix for name, _ in stage.chances()
        ]
        return [*self.model.plan.unknowns.chances, *dict.fromkeys(chances), PRICES]

    @cached_property
    def options(self) -> list[OptionName]:
        offered = (
            (stage.written_name, option)
            for stage in self.model.plan.stages
            for option in (stage.options if len(stage.options) > 1 else ())
        )
        return list(dict.fromkeys(offered))

    @property
    def stopping(self) -> OptionName:
        return self.model.plan.stages[0].name, STOP

    def note_on(self, name: str) -> str:
        closes = name == PRICES and any(farm.spec.may_close for farm in self.model.farms)
        return "a running park still closes on what it knows at the time" if closes else ""

    def worth(self, knowing: Sequence[str] = (), without: Collection[OptionName] = ()) -> Floats:
        model = self.model
        if told := [name for name in knowing if name != PRICES]:
            model = replace(model, written=_told(model.plan, told))

        def means(block: Block) -> BatchMeans:
            allowed = _left_open(block, without)
            if PRICES in knowing:
                return BatchMeans.of(block, _with_foresight(block, allowed))
            return BatchMeans.of(block, find_policy(block, allowed))

        return BatchMeans.joined(map(means, model.blocks())).taken


def _with_foresight(block: Block, allowed: Bools) -> Policy:
    """An ordinary rollback of each scenario sees all its prices."""
    tree = block.expansion.tree
    solution = rollback(tree, allowed=np.broadcast_to(allowed, tree.payoff.shape))
    return Policy(solution.value[0], {}, [], solution.chosen)


def _left_open(block: Block, without: Collection[OptionName]) -> Bools:
    """Where an option is the only one on offer, it stays."""
    tree, offered = block.expansion.tree, block.expansion.allowed
    allowed = np.ones((len(tree.child), 1), bool) if offered is None else offered.copy()
    stages = {stage.name: stage for stage in block.market.plan.stages}
    for level in (level for level in tree.levels if level.kind == "decision"):
        question = tree.asks(level.nodes.start)
        names = stages[question.name].names_of(question.name)
        for decision, option in without:
            if decision in names and option in question.branches:
                left = level.block(allowed).copy()
                left[question.branches.index(option)] = False
                level.block(allowed)[:] = np.where(left.any(axis=0), left, level.block(allowed))
    return allowed


def _told(plan: Plan, names: Sequence[str]) -> Plan:
    """The plan with a stage in front that shows some unknowns, and settles some chances for later."""
    first, stages = plan.stages[0], plan.stages
    learns = {x: plan.unknowns.revealing(x, first.place) for x in names if x in plan.unknowns.chances}
    observes: dict[str, Chance] = {}
    for number, name in enumerate(x for x in names if x not in learns):
        observes[f"{name} {_BEFOREHAND}"], settled = _brought_forward(plan, name, f"told_{number}_")
        stages = [_with_chance(stage, name, settled) for stage in stages]
    if (count := np.prod([len(x.outcomes) for x in [*learns.values(), *observes.values()]])) > _MOST_OUTCOMES:
        raise Undefined.too_many(int(count))
    year = min(first.year, plan.ledger.base_year)
    front = Stage(_BEFOREHAND, first.place, year, "", {}, learns, observes, {"go on": Option(final=False)})
    return replace(plan, stages=(front, *stages))


def _brought_forward(plan: Plan, name: str, variable: str) -> tuple[Chance, dict[str, Outcome]]:
    """A chance that draws the outcome early, and the outcomes that then follow that draw."""
    copies = [chance for stage in plan.stages for own, chance in stage.chances() if own == name]
    if len({tuple((x.name, x.p and x.p.text) for x in chance.outcomes) for chance in copies}) > 1:
        raise Undefined("its probabilities depend on the option that is taken")
    chance = copies[0]
    reads = [*chance.inputs.values(), *filter(None, (outcome.p for outcome in chance.outcomes))]
    changing = {"year", *plan.spec.forecasts, *plan.unknowns.belief_names, *_set_on_the_way(plan)}
    for read in sorted({name for formula in reads for name in formula.names}):
        if read in changing or not (read in plan.definitions or read in plan.assignments):
            raise Undefined(f"its probabilities read '{read}', which is not settled at the start")
    early, settled = [], {}
    for number, outcome in enumerate(chance.outcomes):
        early.append(
            Outcome(outcome.name, outcome.p, {variable: parse_formula(str(number), chance.place, name)})
        )
        follows = parse_formula(f"1 if {variable} == {number} else 0", chance.place, name)
        settled[outcome.name] = replace(outcome, p=replace(follows, bounds=SHARE))
    return Chance(chance.place, early, chance.inputs), settled


def _set_on_the_way(plan: Plan) -> Iterator[str]:
    return (name for stage in plan.stages for assigned in stage.assignments() for name in assigned)


def _with_chance(stage: Stage, name: str, settled: dict[str, Outcome]) -> Stage:
    def changed(chances: dict[str, Chance]) -> dict[str, Chance]:
        if name in chances:
            outcomes = [replace(x, p=settled[x.name].p) for x in chances[name].outcomes]
            chances[name] = replace(chances[name], outcomes=outcomes)
        return chances

    options = {key: replace(x, reveals=changed(dict(x.reveals))) for key, x in stage.options.items()}
    return replace(stage, observes=changed(dict(stage.observes)), options=options)
