"""A valuation in plain words."""

from collections.abc import Sequence
from itertools import groupby, pairwise

from realoptions.analysis.value import Valuation
from realoptions.model.base import OPTIMAL, STOP
from realoptions.model.solved import Flexibility, Rule
from realoptions.views.lattice import boundary_text
from realoptions.views.numbers import Format, chances, listed, money
from realoptions.views.terminal import page, paragraph, table, title

_MAX_LINES = 45


def valuation_text(result: Valuation) -> str:
    show = money([result.value, *result.options.values()])
    marker = "best" if result.strategy == OPTIMAL else "taken"
    rows = [[name, show(x), marker if name in result.best else ""] for name, x in result.options.items()]
    count, unit = (result.boundary.steps, "step") if result.boundary else (result.leaves, "path")
    criteria = [[name, money([x])(x)] for name, x in result.criteria.items()]
    blocks = [
        title(result.name, result.basis, f"{count:,} {unit}{'s' * (count != 1)}"),
        paragraph(verdict(result, show)),
        table(["First option", result.measure.capitalize(), ""], rows, left=(0, 2)) if rows else "",
        table(["Criterion", "Expected value"], criteria) if criteria else "",
        boundary_text(result.boundary) if result.boundary else "",
    ]
    if start := result.if_started:
        blocks += [
            paragraph(
                f"Starting anyway ({start.option}) commits an expected {show(start.capital)} of capital "
                f"and ends {show(abs(result.value - start.value))} worse off. The best policy after it:"
            )
            + _bullets(start.policy),
            paragraph(flexibility_text(start.flexibility, show, "Once started, flexibility")),
        ]
    else:
        heading = "The best policy:" if result.strategy == OPTIMAL else "The policy:"
        blocks += [heading + _bullets(result.policy) if result.policy else ""]
        blocks += [paragraph(flexibility_text(result.flexibility, show))]
    return page(*blocks)


def verdict(result: Valuation, show: Format | None = None) -> str:
    show = show or money([result.value, *result.options.values()])
    worth = f"{result.measure} is {show(result.value)}"
    if result.strategy != OPTIMAL:
        return f"Following strategy '{result.strategy}', the {worth}."
    if start := result.if_started:
        return (
            f"Do not start. The {result.measure} of {start.option} is {show(start.value)}, "
            f"against {show(result.value)} for {result.decision}."
        )
    if len(result.best) > 1:
        return f"It is a tie between {listed(result.best)}: the {worth} either way."
    if len(result.options) < 2:
        return f"The {worth}."
    runner_up = min(
        (name for name in result.options if name != result.decision),
        key=lambda name: abs(result.options[name] - result.value),
    )
    lead = show(abs(result.value - result.options[runner_up]))
    return f"Choose {result.decision}: its {worth}, which beats {runner_up} by {lead}."


def policy_lines(rules: Sequence[Rule]) -> list[str]:
    """One sentence for each decision."""
    lines = []
    for decision, group in groupby(rules, key=lambda rule: rule.decision):
        own = list(group)
        first, *others = (listed(rule.options, "or") + " (a tie)" * (len(rule.options) > 1) for rule in own)
        lead = {"build": f"build {decision}", STOP: f"stop before {decision}"}.get(first)
        actions = [lead or f"{decision}{'' if decision.endswith('?') else ':'} {first}", *others]
        if len(own) == 1:
            lines.append(actions[0])
        elif own[0].when:
            cases = [
                f"{x} if {', or if '.join(rule.when)}" for x, rule in zip(actions[:-1], own, strict=False)
            ]
            lines.append(f"{'; '.join(cases)}; otherwise {actions[-1]}")
        else:
            cases = [
                f"{x} in {share}" for x, share in zip(actions, chances([x.share for x in own]), strict=True)
            ]
            lines.append(f"{cases[0]} of cases, {listed(cases[1:])}")
    return lines


def flexibility_text(flexibility: Flexibility | None, show: Format, subject: str = "Flexibility") -> str:
    if flexibility is None or not flexibility.fixed_plan:
        return ""
    if not flexibility.adds:
        return f"{subject} adds nothing: one plan, fixed in advance, does as well."
    steps = []
    for option, group in groupby(flexibility.fixed_plan.items(), key=lambda item: item[1]):
        names = [name for name, _ in group]
        steps.append(f"{option} at {listed(names) if len(names) < 4 else f'{names[0]} to {names[-1]}'}")
    plan = "; ".join(steps if len(steps) <= 8 else [*steps[:8], "..."])
    best = (
        "the best plan fixed in advance"
        if flexibility.proven
        else "the best fixed plan found in a limited search"
    )
    return (
        f"{subject} adds {show(flexibility.adds)} over {best} ({plan}), "
        f"which is worth {show(flexibility.fixed_value)}."
    )


def _bullets(rules: Sequence[Rule]) -> str:
    lines = policy_lines(rules)
    vague = any(not a.when and a.decision == b.decision for a, b in pairwise(rules))
    if len(lines) > _MAX_LINES:
        lines[_MAX_LINES:] = [f"... and {len(lines) - _MAX_LINES:,} more decisions; --json gives them all"]
    lines += [
        "Shares stand where no short rule tells the cases apart; `outcomes --policy-only` lists them"
    ] * vague
    return "".join("\n" + paragraph(f"- {line}", indent=2, hang=2) for line in lines)
