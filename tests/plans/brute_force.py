"""Random small plans, and a valuation of them that shares no code with the product.

It walks every path by recursion and adds up every year of every park in a loop.
"""

import itertools
import math
import random


def random_plan(seed):
    draw = random.Random(seed)

    def chance(variable, factors):
        if draw.random() < 0.25:
            return {
                "process": "geometric",
                "volatility": draw.choice([0.2, 0.3]),
                "drift": draw.choice([0, 0.03]),
            }
        outcomes = {
            f"o{i}": {"p": round(draw.uniform(0, 0.45), 2), variable: f"{variable} * {draw.choice(factors)}"}
            for i in range(draw.randint(2, 3))
        }
        outcomes[draw.choice(list(outcomes))]["p"] = "rest"
        return outcomes

    def option(year, first):
        made = {"set": {"rate": f"rate + {draw.choice([0, 0, 0.01])}"}, "final": draw.random() < 0.15}
        if draw.random() < 0.75:
            made["build"] = {year + i: draw.choice([1, 2, 5, "size"]) for i in range(draw.randint(1, 2))}
        if draw.random() < 0.4:
            made["cash"] = {year: f"{draw.randint(-20, 10)} * 1e3 * price"}
        if draw.random() < 0.5:
            made["reveals"] = {"cost": chance("cost", [0.8, 1, 1.25])}
        if not first and draw.random() < 0.3:
            made["abandon"] = {"year": year, "decommission": draw.random() < 0.5}
        return made

    stages = []
    for index in range(draw.randint(1, 3)):
        options = {name: option(2030 + 3 * index, not index) for name in "ab"[: draw.randint(1, 2)]}
        options["a"]["final"] = False
        stage = {"name": f"s{index}", "committed": draw.random() < 0.2, "options": options}
        if draw.random() < 0.5:
            stage["observes"] = {"price": chance("price", [0.5, 1, 2])}
        if draw.random() < 0.3:
            stage["set"] = {"progress": draw.choice([0.8, 0.95]), "price": "price * progress"}
        stages.append(stage)
    parts = ("capex", "opex", "events", "tariff")
    plan = {
        "format": 1,
        "base_year": draw.choice([2028, 2030]),
        "discount_rate": "rate",
        "inflation": draw.choice([0, 0.02]),
        "parameters": {"rate": 0.07, "price": draw.uniform(80, 250), "cost": 2e6, "size": 3, "progress": 0.9},
        "farm": {
            "unit_mw": draw.choice([0.5, 1]),
            "life_years": draw.randint(2, 15),
            "energy": {"gross_mwh_per_unit": 3000, "availability": {"max": 0.98, "storm_share": 0.4}},
            "capex": {"units": "cost * units", "cable": "3e5 if mw <= 2 else 5e5"},
            "opex": {"upkeep": "0.04 * capex.total"},
            "events": {
                "refit": {"every": draw.randint(2, 5), "cost": "0.1 * capex.units"},
                "removal": {"at": "end", "cost": "2e5 * mw"},
            },
            "revenue": {"tariff": "price"},
            "indexation": {part: draw.choice(["none", "at_build", "yearly"]) for part in parts}
            | {"capex": "yearly"},
            "learning": {
                "progress_ratio": "progress",
                "installed_mw": draw.choice([0, 3]),
                "reference_mw": 2,
            },
        },
        "stages": stages,
    }
    if draw.random() < 0.6:
        plan["farm"]["tax"] = random_tax(draw)
    return plan


def random_tax(draw):
    tax = {"rate": draw.choice([0.125, 0.35]), "losses": draw.choice(["carried_forward", "used_at_once"])}
    methods = [
        {"straight_line": draw.randint(1, 12)},
        {"declining_balance": 0.25},
        {"table": [0.5, 0.3, 0.2]},
    ]
    if draw.random() < 0.75:
        tax["depreciation"] = draw.choice(methods)
    if draw.random() < 0.3:
        tax["production_credit"] = {"per_mwh": 25, "years": draw.randint(1, 8)}
    if draw.random() < 0.3:
        tax["investment_credit"] = {"share": 0.3, "basis_reduction": draw.choice([0, 0.5])}
    return tax


def number(formula, variables):
    return eval(str(formula).replace("capex.", "capex_"), {}, dict(variables))


def assign(assignments, variables):
    variables = dict(variables)
    for name, formula in assignments.items():
        if name != "p":
            variables[name] = number(formula, variables)
    return variables


def park_value(plan, year, mw, learned, variables, last_year=math.inf, decommission=True):
    farm = plan["farm"]
    names = variables | {"mw": mw, "units": mw / farm["unit_mw"]}
    capex = {f"capex_{name}": number(formula, names) for name, formula in farm["capex"].items()}
    names |= capex | {"capex_total": sum(capex.values())}
    lost = 1 - farm["energy"]["availability"]["max"]
    availability = (1 - farm["energy"]["availability"]["storm_share"]) ** (3 * lost + 650 * lost**2)
    energy = names["units"] * farm["energy"]["gross_mwh_per_unit"] * availability
    life = min(farm["life_years"], last_year - year)
    capital = learned * names["capex_total"] * (1 + plan["inflation"]) ** (year - plan["base_year"])
    trading = []
    for age in range(life + 1):
        years = {"none": 0, "at_build": year - plan["base_year"], "yearly": year + age - plan["base_year"]}
        index = {part: (1 + plan["inflation"]) ** years[rule] for part, rule in farm["indexation"].items()}
        flow = 0
        if age > 0:
            flow = energy * variables["price"] * index["tariff"]
            flow -= learned * number(farm["opex"]["upkeep"], names) * index["opex"]
        ends = age == life and (decommission or life == farm["life_years"])
        if age > 0 and not ends and age % farm["events"]["refit"]["every"] == 0:
            flow -= learned * number(farm["events"]["refit"]["cost"], names) * index["events"]
        if ends:
            flow -= learned * number(farm["events"]["removal"]["cost"], names) * index["events"]
        trading.append(flow)
    taxes = yearly_tax(farm, capital, energy, trading) if "tax" in farm else [0] * len(trading)
    flows = [earned - tax for earned, tax in zip(trading, taxes, strict=True)]
    flows[0] -= capital
    return sum(x / (1 + variables["rate"]) ** (year + age - plan["base_year"]) for age, x in enumerate(flows))


def yearly_tax(farm, capital, energy, trading):
    """Tax at each age, as a bookkeeper keeps it: a balance each for the asset, the losses and the credits."""
    tax, last_age = farm["tax"], len(trading) - 1
    method = tax.get("depreciation", {"straight_line": farm["life_years"]})
    investment = tax.get("investment_credit", {"share": 0, "basis_reduction": 0})
    production = tax.get("production_credit", {"per_mwh": 0, "years": 0})
    investment_credit = investment["share"] * capital if last_age else 0
    basis = on_books = capital - investment["basis_reduction"] * investment_credit
    losses = credits = 0
    paid = []
    for age, earned in enumerate(trading):
        if age == last_age:
            written_off = on_books
        elif age == 0:
            written_off = 0
        elif "straight_line" in method:
            written_off = min(basis / method["straight_line"], on_books)
        elif "declining_balance" in method:
            written_off = on_books * method["declining_balance"]
        else:
            written_off = basis * method["table"][age - 1] if age <= len(method["table"]) else 0
        on_books -= written_off
        credits += investment_credit if age == 1 else 0
        credits += energy * production["per_mwh"] if 1 <= age <= production["years"] else 0
        profit = earned - written_off - losses
        if tax["losses"] == "used_at_once":
            due, used = tax["rate"] * profit, credits
        else:
            losses, due = max(-profit, 0), tax["rate"] * max(profit, 0)
            used = min(credits, due)
        credits -= used
        paid.append(due - used)
    return paid


def resolve(chances, variables):
    """Each joint outcome: its labels, its probability and the variables after it."""
    found = [((), 1, variables)]
    for name, chance in chances.items():
        if "process" in chance:
            up = math.exp(chance["volatility"])
            p = (1 + chance["drift"] - 1 / up) / (up - 1 / up)
            chance = {"up": {"p": p, name: f"{name} * {up}"}, "down": {"p": "rest", name: f"{name} / {up}"}}
        rest = 1 - sum(outcome["p"] for outcome in chance.values() if outcome["p"] != "rest")
        found = [
            ((*labels, label), p * (rest if outcome["p"] == "rest" else outcome["p"]), assign(outcome, known))
            for labels, p, known in found
            for label, outcome in chance.items()
        ]
    return found


def solve(plan, policy=None):
    """The best paths and all paths, each as (labels, probability, NPV). `policy` fixes options by stage."""
    learning = plan["farm"]["learning"]

    def take(option, variables, installed, learned, parks, banked):
        for year, amount in option.get("cash", {}).items():
            banked += number(amount, variables) / (1 + variables["rate"]) ** (year - plan["base_year"])
        if leaving := option.get("abandon"):
            banked += sum(park_value(plan, *park, leaving["year"], leaving["decommission"]) for park in parks)
            parks = []
        for year, size in option.get("build", {}).items():
            mw, floor = number(size, variables), learning["reference_mw"]
            learned *= (max(installed + mw, floor) / max(installed, floor)) ** math.log2(
                variables["progress"]
            )
            installed += mw
            parks = [*parks, (year, mw, learned, variables)]
        return installed, learned, parks, banked

    def walk(index, variables, *state):
        if index == len(plan["stages"]):
            end = [((), 1, state[3] + sum(park_value(plan, *park) for park in state[2]))]
            return end, end
        stage, best, every = plan["stages"][index], [], []
        options = stage["options"] | ({} if stage["committed"] else {"stop": {"final": True}})
        for seen, p_seen, known in resolve(
            stage.get("observes", {}), assign(stage.get("set", {}), variables)
        ):
            by_option = {}
            for name, option in options.items():
                by_option[name] = []
                for labels, p, after in resolve(
                    option.get("reveals", {}), assign(option.get("set", {}), known)
                ):
                    following = len(plan["stages"]) if option["final"] else index + 1
                    for paths, onward in zip(
                        (by_option[name], every),
                        walk(following, after, *take(option, after, *state)),
                        strict=True,
                    ):
                        paths += [((*seen, name, *labels, *x), p_seen * p * q, npv) for x, q, npv in onward]
            fixed = (policy or {}).get(stage["name"])
            best += by_option[fixed] if fixed else max(by_option.values(), key=mean)
        return best, every

    return walk(0, plan["parameters"], learning["installed_mw"], 1, [], 0)


def mean(paths):
    return sum(p * npv for _, p, npv in paths)


def fixed_policies(plan):
    offered = [[*stage["options"], *["stop"] * (not stage["committed"])] for stage in plan["stages"]]
    for options in itertools.product(*offered):
        yield {stage["name"]: option for stage, option in zip(plan["stages"], options, strict=True)}
