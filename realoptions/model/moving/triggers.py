"""A sampled policy put as the prices at which to take each option.

The policy itself is a regression. These ranges are read off the choices that it makes, so they are
rounded and say how often they agree with it.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations, groupby

import numpy as np

from realoptions.arrays import Floats, Ints
from realoptions.model.moving.blocks import Block
from realoptions.model.moving.journeys import Journeys
from realoptions.model.moving.states import park_words, state_words
from realoptions.model.plan.growth import Commitment
from realoptions.model.sampling import AT_YEAR_END, CLOSE, Trigger, common_facts
from realoptions.model.solved import Rule
from realoptions.scenarios.ranges import price_ranges
from realoptions.tree.walks import Leg

_RAREST = 0.002  # a state that is reached less often than this has too few journeys to describe
_LEAST_EXPLAINED = 0.5  # of the choices that differ from the commonest, which a price must account for
_MOST_RANGES, _MOST_PAIRED = 4, 3
_MOST_PARKS = 8  # states of one park whose closing is described
_SAME_PRICE = 0.03  # thresholds are placed no better than this, so nearer ones count as one
_TYPICAL = 0.25  # the park whose closing is described is the first built this often, against the commonest


@dataclass(frozen=True, eq=False)
class _Choices:
    """What was chosen in some scenarios, at one decision and in one state."""

    where: Trigger  # its stage, decision, year, state and `reached`
    options: Sequence[str]
    scenarios: Ints
    chosen: Ints
    locked: Mapping[str, Floats] = field(default_factory=dict)  # variables that earlier prices have set


def find_triggers(journeys: Journeys) -> tuple[Trigger, ...]:
    made = [*_at_stages(journeys), *_at_closings(journeys)]
    prices = {year: _watched(journeys.block, year) for year in {choices.where.year for choices in made}}
    found = [list(_describe(choices, prices[choices.where.year])) for choices in made]
    return tuple(
        x for _, states in groupby(found, key=lambda x: x[0].decision) for x in _joined(list(states))
    )


def _joined(states: Sequence[Sequence[Trigger]]) -> Iterator[Trigger]:
    """At a stage that comes once, states with the same triggers become one if their common facts suffice."""
    groups: list[list[Sequence[Trigger]]] = []
    for own in states:
        if group := next((x for x in groups if _are_alike(x[0], own)), None):
            group.append(own)
        else:
            groups.append([own])
    for group in groups:
        common = common_facts(own[0] for own in group)
        covered = sum(set(common) <= set(own[0].state.split(" and ")) for own in states)
        if covered > len(group) or group[0][0].decision != group[0][0].stage:
            yield from (x for own in group for x in own)
            continue
        reached = sum(own[0].reached for own in group)
        for same in zip(*group, strict=True):
            share = sum(x.reached * x.share for x in same) / reached
            agreement = min(x.agreement for x in same)
            likeliest = max(same, key=lambda x: x.reached)
            yield replace(
                likeliest, state=" and ".join(common), reached=reached, share=share, agreement=agreement
            )


def _are_alike(some: Sequence[Trigger], others: Sequence[Trigger]) -> bool:
    def shape(own: Sequence[Trigger]) -> list[tuple[object, ...]]:
        return [(x.option, x.forecast, x.above is None, x.below is None) for x in own]

    def prices(own: Sequence[Trigger]) -> list[float]:
        return [x.below or 0.0 for x in own]

    return shape(some) == shape(others) and bool(np.allclose(prices(some), prices(others), _SAME_PRICE, 0))


def as_rules(triggers: Sequence[Trigger]) -> tuple[Rule, ...]:
    """One rule for each option of each stage. The commonest comes last, and is what to do otherwise."""
    rules: list[Rule] = []
    for decision, group in groupby((x for x in triggers if not x.of_park), key=lambda x: x.decision):
        own = list(group)
        reached = sum({x.state: x.reached for x in own}.values())
        found = []
        for option in dict.fromkeys(x.option for x in own):
            cases = [x for x in own if x.option == option]
            share = sum(x.reached * x.share for x in cases) / reached
            found.append(Rule(decision, (option,), tuple(map(_condition, cases)), share))
        found.sort(key=lambda rule: rule.share)
        if not all(x.state or x.forecast for x in own):
            found = [replace(rule, when=()) for rule in found]
        rules += [*found[:-1], replace(found[-1], when=())]
    return tuple(rules)


def price_conditions(block: Block, year: int, scenarios: Ints, chosen: Ints) -> dict[int, str]:
    """For each choice that is made in some scenarios, the prices that account for it, if any do."""
    codes, numbers = np.unique(chosen, return_inverse=True)
    choices = _Choices(_where("", "", year, "", 1.0), list(map(str, codes)), scenarios, numbers)
    conditions = defaultdict[int, list[str]](list)
    for trigger in _describe(choices, _watched(block, year)):
        conditions[int(trigger.option)] += [_condition(trigger)] if trigger.forecast else []
    return {code: f"if {' or '.join(own)}" for code, own in conditions.items() if own}


def _condition(trigger: Trigger) -> str:
    above = "" if trigger.above is None else f"{trigger.forecast} > {trigger.above:g}"
    below = "" if trigger.below is None else f"{trigger.forecast} < {trigger.below:g}"
    vague = trigger.forecast is None and trigger.share < 1
    words = " and ".join(filter(None, [trigger.state, above, below]))
    return f"{words} (in {trigger.share:.0%} of cases)" if vague else words


def _where(stage: str, decision: str, year: int, state: str, reached: float) -> Trigger:
    return Trigger(stage, decision, year, state, "", None, None, None, reached, 1.0, 1.0)


def _at_stages(journeys: Journeys) -> Iterator[_Choices]:
    tree, legs = journeys.block.expansion.tree, defaultdict[str, list[Leg]](list)
    for leg in journeys.legs:
        if leg.level.kind == "decision":
            legs[tree.asks(leg.level.nodes.start).name].append(leg)
    for written, group in groupby(journeys.block.market.plan.stages, key=lambda x: x.written_name):
        stages = list(group)
        words = state_words(journeys, stages, [leg for stage in stages for leg in legs[stage.name]])
        for stage in (stage for stage in stages if legs[stage.name] and len(stage.options) > 1):
            options = list(stage.options)
            who, edges = np.concatenate([[leg.who, leg.edges] for leg in legs[stage.name]], axis=1)
            taken, back = np.unique(edges, return_inverse=True)
            chosen = np.array([options.index(tree.label(edge)) for edge in taken])[back]
            states = [words[int(node)] for node in tree.parent[taken]]
            locked = _locked(journeys.block, stage.name, tree.parent[edges], journeys.scenario[who])
            for state in dict.fromkeys(states):
                here = (np.array(states) == state)[back]
                if here.sum() >= _RAREST * journeys.count:
                    where = _where(written, stage.name, stage.year, state, float(here.sum() / journeys.count))
                    yield _Choices(
                        where,
                        options,
                        journeys.scenario[who[here]],
                        chosen[here],
                        {name: x[here] for name, x in locked.items()},
                    )


def _locked(block: Block, decision: str, nodes: Ints, scenarios: Ints) -> dict[str, Floats]:
    """At each of some arrivals, the variables that the decision sees and that differ between scenarios."""
    first, variables = block.expansion.known[decision]
    varying = {name: x for name, x in variables.items() if x.shape[1] > 1 and name.isidentifier()}
    return {name: np.nan_to_num(x[(nodes - first) % len(x), scenarios]) for name, x in varying.items()}


def _at_closings(journeys: Journeys) -> Iterator[_Choices]:
    """For one typical park of each farm that may close. Every scenario counts, as if it were built."""
    block, plan = journeys.block, journeys.block.market.plan
    for name in (name for name, farm in plan.ledger.farms.items() if farm.spec.may_close):
        building = [x for x in block.expansion.commitments if x.option.build and x.option.farm == name]
        counts = [len(journeys.along(taken.edges)[0]) for taken in building]
        if any(counts):
            yield from _closings(
                journeys,
                next(x for x, n in zip(building, counts, strict=True) if n >= _TYPICAL * max(counts)),
            )


def _closings(journeys: Journeys, taken: Commitment) -> Iterator[_Choices]:
    """For each of the commonest states in which the park is built, such as with a low yield or a high."""
    who, rows = journeys.along(taken.edges)
    counts = np.bincount(rows)
    commonest = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)].tolist()
    truths = {row: int(journeys.truth[who[rows == row][0]]) for row in commonest}
    words = park_words(journeys.block.market.plan.ledger.farms[taken.option.farm], taken.scope, truths)
    alike = defaultdict[str, list[int]](list)
    for row in commonest:
        alike[words[row]].append(row)
    for state, own in sorted(list(alike.items())[:_MOST_PARKS], key=lambda item: item[1][0]):
        share = float(counts[own].sum() / len(rows))
        for choices in _closings_in_row(journeys.block, taken, own[0], truths[own[0]]):
            where = replace(choices.where, state=state, reached=share * choices.where.reached)
            yield replace(choices, where=where)


def _closings_in_row(block: Block, taken: Commitment, row: int, truth: int) -> Iterator[_Choices]:
    count = block.outlook.moves.count
    farm, built, scope = next(block.market.plan.ledger.parks(taken.option, taken.scope.take(np.array([row]))))
    flow = farm.cash_flow(scope, built)
    block.outlook.forget()
    scenarios = np.arange(count)[block.valued]
    columns = truth * count + scenarios
    ends, life = (
        np.broadcast_to(x, scope.shape)[0, columns]
        for x in (flow.time.last_age[..., 0], flow.park.life_years)
    )
    park = f"{farm.name} park built in {built}".lstrip()
    for index in np.flatnonzero((flow.time.age > 0) & (flow.time.age < life.max())).tolist():
        age, year = flow.time.age[index], built + index
        if (running := (ends >= age) & (life > age)).mean() >= _RAREST:
            where = _where(park, f"{park}{AT_YEAR_END}{year}", year, "", float(running.mean()))
            yield _Choices(
                where, ["run on", CLOSE], scenarios[running], (ends[running] == age).astype(np.intp)
            )


def _watched(block: Block, year: int) -> dict[str, Floats]:
    """The prices that a rule might go by."""
    names, prices = block.market.names, block.outlook.prices(year)
    watched = dict(zip(names, prices, strict=True))
    if len(names) > 1 and np.ptp(prices.argmax(axis=0)):
        watched |= {
            f"max({', '.join(names)})": prices.max(axis=0),
            f"min({', '.join(names)})": prices.min(axis=0),
        }
        if len(names) == 2:
            watched[f"abs({names[0]} - {names[1]})"] = np.abs(prices[0] - prices[1])
    return watched


def _ratios(prices: Mapping[str, Floats]) -> dict[str, Floats]:
    """Such as what a park earns over what it costs."""
    usable = [name for name, x in prices.items() if (x > 0).all() and np.ptp(x) > 0][:_MOST_PAIRED]
    pairs = (sorted(pair, key=lambda name: -prices[name].mean()) for pair in combinations(usable, 2))
    return {f"{upper} / {lower}": prices[upper] / prices[lower] for upper, lower in pairs}


def _describe(choices: _Choices, watched: Mapping[str, Floats]) -> Iterator[Trigger]:
    shares = np.bincount(choices.chosen) / len(choices.chosen)
    commonest = float(shares.max())
    most = 2 if choices.where.of_park else _MOST_RANGES  # for closing, a third range is the fit's noise
    signals = {name: x[choices.scenarios] for name, x in watched.items()} | dict(choices.locked)
    signals |= _ratios({name: x for name, x in signals.items() if name.isidentifier()})
    tried = {name: price_ranges(x, choices.chosen, most) for name, x in signals.items() if commonest < 1}
    forecast = max(tried, key=lambda name: tried[name][1], default=None)
    ranges, agreement = tried[forecast] if forecast else ([], 1.0)
    if len(ranges) > 1 and agreement - commonest >= _LEAST_EXPLAINED * (1 - commonest):
        prices = signals[str(forecast)]
        for each in ranges:
            inside = (prices > (-np.inf if each.above is None else each.above)) & (
                prices <= (np.inf if each.below is None else each.below)
            )
            yield replace(
                choices.where,
                option=choices.options[each.choice],
                forecast=forecast,
                above=_rounded(each.above),
                below=_rounded(each.below),
                share=float(inside.mean()),
                agreement=agreement,
            )
    elif commonest > 1 - _RAREST:
        yield replace(choices.where, option=choices.options[int(shares.argmax())], agreement=commonest)
    else:
        for choice in np.flatnonzero(shares).tolist():
            yield replace(
                choices.where,
                option=choices.options[choice],
                share=float(shares[choice]),
                agreement=commonest,
            )


def _rounded(price: float | None) -> float | None:
    """A regression places a threshold to a percent or two, so a fourth digit would say nothing."""
    return None if price is None else float(f"{price:.3g}")
