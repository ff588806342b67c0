"""Random plans with years, forecasts, unknowns and conditions, and a slow valuation that shares no code.

A decision is made for a list of worlds, one for each truth, that have shown the same history. Each world
keeps its own variables, cash and parks, and is added up only when the plan ends. Nothing is merged.
"""

import itertools
import math
import random
import re
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.integrate import quad

from tests.plans.brute_force import random_tax, yearly_tax

BASE_YEAR = 2030


class _Writer:
    """Writes stages in turn. `facts` are what a condition may ask so far."""

    def __init__(self, draw):
        self.draw, self.may_close = draw, draw.random() < 0.2
        unknowns = {
            "device": {
                "good": {"p": "p_good", "output": 1.2, "hit": draw.choice([0.8, 1])},
                "weak": {"p": "rest", "output": 0.6, "hit": 0.3},
            },
            "pace": {
                "fast": {"p": 0.3, "ratio": 0.75, "cheap": 0.9},
                "steady": {"p": 0.3, "ratio": 0.9, "cheap": 0.5},
                "slow": {"p": "rest", "ratio": 1, "cheap": draw.choice([0, 0.2])},
            },
        }
        names = draw.choice([["device"], ["pace"], list(unknowns), []])
        self.unknowns = {name: unknowns[name] for name in names}
        self.chances = [
            {"good": {"p": "hit"}, "poor": {"p": "rest"}},
            {"good": {"p": "cheap", "cost": "0.8 * cost"}, "poor": {"p": "rest"}},
            {"good": {"p": "hit * cheap"}, "poor": {"p": "rest", "stake": "stake + 10 * output"}},
            {"good": {"p": "power / 20", "agreed": "agreed + 2"}, "poor": {"p": "rest"}},
            {"good": {"p": draw.choice([0.7, "hit"])}, "poor": {"p": "rest", "final": True}},
        ]
        self.facts = ["agreed > 11", "power < 11.5", "year >= 2032"]
        self.stages, self.rules = [], {}

    def condition(self):
        fact = self.draw.choice(self.facts[3:] or self.facts)
        return self.draw.choice([fact, fact, f"not {fact}", f"{fact} or {self.draw.choice(self.facts)}"])

    def option(self, year, repeats, chance):
        draw = self.draw

        def date(later):
            return f"year + {later}" if repeats or draw.random() < 0.5 else year + later

        made = {}
        if draw.random() < 0.6:
            made["build"] = {date(draw.choice([0, 1, 3])): draw.choice([1, 4, "agreed / 5"])}
            made["farm"] = draw.choice(["near", "far"])
        if draw.random() < 0.6:
            amounts = [-3, "8 * (output - 1)", "power - 11", "stake - 5", "year - 2031"]
            made["cash"] = {date(draw.choice([0, 2])): draw.choice(amounts)}
        if self.stages and not self.may_close and draw.random() < 0.3:
            made["abandon"] = {"year": date(draw.choice([0, 2, 5])), "decommission": draw.random() < 0.6}
        if chance and draw.random() < 0.7:
            made["reveals"] = chance
        if draw.random() < 0.2:
            made["set"] = draw.choice([{"agreed": "power"}, {"stake": "stake + 4 * output"}])
        return made

    def add_stage(self, year):
        draw = self.draw
        name, repeats = f"s{len(self.stages)}", draw.random() < 0.35
        stage = {"name": name, "year": year, "committed": draw.random() < 0.5}
        chance = {f"c{len(self.stages)}": draw.choice(self.chances)}
        observes = draw.random() < 0.3
        stage["options"] = {x: self.option(year, repeats, None if observes else chance) for x in "ab"}
        is_met = observes or any("reveals" in x for x in stage["options"].values())
        own = [f"{name} is a", f"{name} is not b", *(f"{x} is good" for x in chance if is_met)]
        if repeats:
            every = draw.choice([1, 2])
            stage["repeat"] = {"until": year + every + draw.choice([0, every - 1]), "every": every}
            self.facts += own
        if draw.random() < (0.4 if self.stages else 0.1):
            stage["when"] = self.condition()
        if draw.random() < 0.2:
            stage["set"] = {"agreed": "(agreed + power) / 2"}
        if self.unknowns and self.may_close and not self.stages:
            stage["learns"] = list(self.unknowns)
            stage.pop("when", None)
        elif self.unknowns and draw.random() < 0.3:
            stage["learns"] = [learned := draw.choice(list(self.unknowns))]
            self.facts.append(f"{learned} is {next(iter(self.unknowns[learned]))}")
        if observes:
            stage["observes"] = chance
            self.facts.append(own[-1])
        self.restrict(stage)
        self.facts += own
        self.stages.append(stage)
        return stage

    def restrict(self, stage):
        draw, name = self.draw, stage["name"]
        if draw.random() < 0.35:
            stage["options"]["b"]["when"] = self.condition()
        elif draw.random() < 0.15:
            stage["options"]["b"]["final"] = True
        if draw.random() < 0.7:
            other = "best" if "when" in stage["options"]["b"] else draw.choice(["b", "best"])
            self.rules[name] = f"a if {self.condition()} else {other}"


def random_dated_plan(seed):
    draw = random.Random(seed)
    writer, year, turns = _Writer(draw), BASE_YEAR + draw.choice([0, 1]), 0
    while turns < 3:
        repeat = writer.add_stage(year).get("repeat")
        year += (repeat["every"] if repeat else 0) + draw.choice([0, 1, 2])
        turns += 2 if repeat else 1
    parameters = {"p_good": 0.6, "cost": draw.choice([20, 35]), "agreed": 10, "stake": 0, "late": 5}
    parameters |= {"output": 1, "hit": 0.6, "ratio": 0.85, "cheap": 0.5}
    return {
        "format": 1,
        "base_year": BASE_YEAR,
        "discount_rate": 0.07,
        "parameters": parameters,
        "forecasts": {
            "power": {"expected": {2031: 12, 2034: 10, 2038: "late"}},
            "steel": {"expected": "1.03 ** (year - 2030)"},
        },
        "unknowns": writer.unknowns,
        "farms": _random_farms(draw, writer.may_close),
        "stages": writer.stages,
        "strategies": {"ruled": writer.rules},
    }


def _random_farms(draw, may_close):
    learning = {
        "progress_ratio": "ratio",
        "installed_mw": draw.choice([0, 3]),
        "reference_mw": draw.choice([1, 2]),
        "floor": draw.choice([0, 0.7]),
        "cost_of": draw.choice(["last_unit", "average"]),
    }
    near = {
        "life_years": draw.randint(4, 8),
        "energy": {"gross_mwh_per_unit": "output * (1.1 - 0.02 * age)"},
        "capex": {"all": "cost * steel * mw"},
        "opex": {"upkeep": "mw * (1 + 0.8 * age) * steel"},
        "events": {"removal": {"cost": "2 * mw * steel", "at": "end"}},
        "revenue": {"tariff": "agreed + power / 4", "tariff_years": 2, "market_price": "power"},
        "learning": learning,
        "may_close": may_close,
    }
    if draw.random() < 0.4:
        near["tax"] = {key: x for key, x in random_tax(draw).items() if key != "production_credit"}
    far = near | {"capex": {"all": "cost * mw + 12"}, "energy": {"gross_mwh_per_unit": "1.5 * output"}}
    if draw.random() < 0.3:
        far["learning"] = learning | {"technology": "floating", "progress_ratio": 0.8}
    return {"near": near, "far": far}


@dataclass(frozen=True)
class Park:
    farm: str
    year: int
    mw: float
    learned: float
    variables: tuple
    last_year: float = math.inf
    removed: bool = True


@dataclass(frozen=True)
class World:
    weight: float
    truth: dict
    variables: dict
    cash: float = 0
    parks: tuple = ()


@cache
def _compiled(formula):
    formula = re.sub(r"(\w+) is not (\w+)", r"(latest.get('\1') != '\2')", formula)
    return compile(re.sub(r"(\w+) is (\w+)", r"(latest.get('\1') == '\2')", formula), "formula", "eval")


class BruteForce:
    """`rules` are by stage, or by stage and year. `foreseen` gives outcomes that are known from the start."""

    def __init__(self, plan, risk_tolerance=None, rules=None, foreseen=None):
        self.plan, self.risk_tolerance = plan, risk_tolerance
        self.rules, self.foreseen = rules or {}, foreseen or {}
        self.turns = []
        for stage in plan["stages"]:
            repeat = stage.get("repeat", {"until": stage["year"], "every": 1})
            self.turns += [(stage, x) for x in range(stage["year"], repeat["until"] + 1, repeat["every"])]
        self.forecasts, self.park_value = cache(self.forecasts), cache(self.park_value)

    @property
    def value(self):
        return self.worth(self.ends())

    def ends(self):
        """The probability and NPV of each end of the best policy, under each truth."""
        return self.arrive(0, list(self.worlds()), {})

    def worth(self, ends):
        mass = sum(p for p, _ in ends)
        if self.risk_tolerance is None:
            return sum(p * npv for p, npv in ends) / mass
        utility = sum(p * math.exp(-npv / self.risk_tolerance) for p, npv in ends) / mass
        return -self.risk_tolerance * math.log(utility)

    def worlds(self):
        unknowns = self.plan["unknowns"]
        for outcomes in itertools.product(*unknowns.values()):
            world = World(1, dict(zip(unknowns, outcomes, strict=True)), self.plan["parameters"])
            for name, outcome in world.truth.items():
                p = self.probability(unknowns[name], outcome, world, BASE_YEAR)
                p *= self.foreseen.get(name, outcome) == outcome
                world = self.assign(
                    replace(world, weight=world.weight * p), unknowns[name][outcome], BASE_YEAR
                )
            for name, (chance, year) in self.chances().items():
                if name in self.foreseen:
                    p = self.probability(chance, self.foreseen[name], world, year)
                    world = replace(world, weight=world.weight * p)
            if world.weight > 0:
                yield world

    def chances(self):
        """Each occurrence of each chance, with its year."""
        found = {}
        for stage, year in self.turns:
            for given in (
                stage.get("observes", {}),
                *(x.get("reveals", {}) for x in stage["options"].values()),
            ):
                found |= {occurrence(name, stage, year): (chance, year) for name, chance in given.items()}
        return found

    def forecasts(self, year):
        power = np.interp(year, [2031, 2034, 2038], [12, 10, self.plan["parameters"]["late"]])
        return {"year": year, "power": float(power), "steel": 1.03 ** (year - 2030)}

    def number(self, formula, variables, year, **more):
        return eval(_compiled(str(formula)), {}, {**variables, **self.forecasts(year), **more})

    def visible(self, formula, worlds, year, latest):
        [value] = {self.number(formula, world.variables, year, latest=latest) for world in worlds}
        return value

    def assign(self, world, assignments, year):
        variables = dict(world.variables)
        for name, formula in assignments.items():
            if name not in ("p", "final"):
                variables[name] = self.number(formula, variables, year)
        return replace(world, variables=variables)

    def probability(self, chance, outcome, world, year):
        given = {x: self.number(y["p"], world.variables, year) for x, y in chance.items() if y["p"] != "rest"}
        return given.get(outcome, 1 - sum(given.values()))

    def resolve(self, chances, stage, year, worlds, latest):
        """Each way that the chances can fall: the worlds after it, the history, and whether the plan ends."""
        for outcomes in itertools.product(*chances.values()):
            after, final = worlds, False
            for (name, chance), outcome in zip(chances.items(), outcomes, strict=True):
                foreseen = self.foreseen.get(occurrence(name, stage, year))
                shares = [
                    foreseen == outcome if foreseen else self.probability(chance, outcome, x, year)
                    for x in after
                ]
                after = [replace(x, weight=x.weight * p) for x, p in zip(after, shares, strict=True) if p > 0]
                after = [self.assign(x, chance[outcome], year) for x in after]
                final |= chance[outcome].get("final", False)
            if after:
                yield after, latest | dict(zip(chances, outcomes, strict=True)), final

    def arrive(self, turn, worlds, latest):
        if turn >= len(self.turns):
            return [(x.weight, x.cash + sum(map(self.park_value, x.parks))) for x in worlds]
        stage, year = self.turns[turn]
        if not self.visible(stage.get("when", True), worlds, year, latest):
            return self.arrive(turn + 1, worlds, latest)
        by_lesson, ends = {}, []
        for world in worlds:
            lesson = tuple((name, world.truth[name]) for name in stage.get("learns", []))
            by_lesson.setdefault(lesson, []).append(self.assign(world, stage.get("set", {}), year))
        for lesson, alike in by_lesson.items():
            observed = self.resolve(stage.get("observes", {}), stage, year, alike, latest | dict(lesson))
            for after, seen, final in observed:
                ends += self.arrive(math.inf, after, seen) if final else self.decide(turn, after, seen)
        return ends

    def decide(self, turn, worlds, latest):
        stage, year = self.turns[turn]
        options = stage["options"] | ({} if stage["committed"] else {"stop": {"final": True}})
        offered = [x for x in options if self.visible(options[x].get("when", True), worlds, year, latest)]
        rule = self.rules.get(occurrence(stage["name"], stage, year), self.rules.get(stage["name"], "best"))
        if isinstance(rule, list):  # the first that is offered
            offered = [x for x in rule if x in offered][:1]
        else:
            picked = self.visible(re.sub(r"^(\w+)|(\w+)$", r"'\g<0>'", rule), worlds, year, latest)
            offered = offered if picked == "best" else [picked]
        taken = [self.take(turn, options[x], worlds, latest | {stage["name"]: x}) for x in offered]
        return max(taken, key=self.worth)

    def take(self, turn, option, worlds, latest):
        (stage, year), ends = self.turns[turn], []
        worlds = [self.assign(world, option.get("set", {}), year) for world in worlds]
        for after, seen, final in self.resolve(option.get("reveals", {}), stage, year, worlds, latest):
            after = [self.commit(option, world, year) for world in after]
            ends += self.arrive(math.inf if final or option.get("final") else turn + 1, after, seen)
        return ends

    def commit(self, option, world, year):
        cash, parks = world.cash, world.parks
        for date, amount in option.get("cash", {}).items():
            paid = self.number(date, {}, year)
            cash += self.discounted(self.number(amount, world.variables, paid), paid)
        if leaving := option.get("abandon"):
            last = self.number(leaving["year"], {}, year)
            ended = {"last_year": last, "removed": leaving["decommission"]}
            parks = tuple(replace(x, **ended) if last < x.last_year else x for x in parks)
        for date, size in option.get("build", {}).items():
            mw = self.number(size, world.variables, year)
            learned = self.learned(option["farm"], mw, parks, world.variables)
            variables = tuple(world.variables.items())
            parks += (Park(option["farm"], self.number(date, {}, year), mw, learned, variables),)
        return replace(world, cash=cash, parks=parks)

    def discounted(self, amount, year):
        return amount / (1 + self.plan["discount_rate"]) ** (year - BASE_YEAR)

    def learned(self, farm, mw, parks, variables):
        farms = self.plan["farms"]
        learning = farms[farm]["learning"]
        earlier = sum(x.mw for x in parks if farms[x.farm]["learning"] == learning)
        ratio = self.number(learning["progress_ratio"], variables, BASE_YEAR)
        terms = (learning[key] for key in ("installed_mw", "reference_mw", "floor", "cost_of"))
        return _cost_factor(earlier, mw, ratio, *terms)

    def park_value(self, park):
        farm = self.plan["farms"][park.farm]
        if park.last_year < park.year:
            return 0
        life = min(farm["life_years"], park.last_year - park.year)
        lives = range(1, life + 1) if farm["may_close"] else [life]
        return max(self.value_over(park, farm, x) for x in lives)

    def value_over(self, park, farm, life):
        variables, revenue, trading = dict(park.variables, mw=park.mw), farm["revenue"], []
        capital = park.learned * self.number(farm["capex"]["all"], variables, park.year)
        tariff = self.number(revenue["tariff"], variables, park.year)
        for age in range(life + 1):
            now, flow = (variables | {"age": age}, park.year + age), 0
            if age:
                price = (
                    tariff if age <= revenue["tariff_years"] else self.number(revenue["market_price"], *now)
                )
                flow = park.mw * self.number(farm["energy"]["gross_mwh_per_unit"], *now) * price
                flow -= park.learned * self.number(farm["opex"]["upkeep"], *now)
            if age == life and (park.removed or life == farm["life_years"]):
                flow -= park.learned * self.number(farm["events"]["removal"]["cost"], *now)
            trading.append(flow)
        taxes = yearly_tax(farm, capital, 0, trading) if "tax" in farm else [0] * len(trading)
        flows = [earned - tax for earned, tax in zip(trading, taxes, strict=True)]
        flows[0] -= capital
        return sum(self.discounted(flow, park.year + age) for age, flow in enumerate(flows))


def occurrence(name, stage, year):
    return f"{name} {year}" if "repeat" in stage else name


@cache
def _cost_factor(earlier, mw, ratio, installed, reference, floor, cost_of):
    first, start = max(installed, reference), installed + earlier

    def curve(total):
        return max(floor, (max(total, reference) / first) ** math.log2(ratio))

    if cost_of == "last_unit":
        return curve(start + mw)
    kinks = [reference, first * floor ** (1 / math.log2(ratio)) if floor and ratio < 1 else 0]
    return quad(curve, start, start + mw, points=[x for x in kinks if start < x < start + mw] or None)[0] / mw
