"""A valuation in plain words."""

from collections.abc import Sequence
from itertools import groupby, pairwise

from realoptions.analysis.value import Valuation
from realoptions.model.base import OPTIMAL, STOP
from realoptions.model.sampling import MOST_SCENARIOS
from realoptions.model.solved import Flexibility, Rule
from realoptions.views.beliefs import BELIEFS_TITLE, belief_rows
from realoptions.views.lattice import boundary_text
from realoptions.views.numbers import Format, chances, listed, money
from realoptions.views.terminal import page, paragraph, table, title
from realoptions.views.triggers import trigger_tables

_MAX_LINES = 45


def valuation_text(result: Valuation) -> str:
    show = valuation_format(result)
    marker = "best" if result.strategy == OPTIMAL else "taken"
    header = ["First option", result.measure.capitalize()]
    rows = [[x, show(y)] for x, y in result.options.items()]
    if result.precision:
        header.append("Standard error")
        rows = [
            [*row, money([x], x)(x)]
            for row, x in zip(rows, result.precision.option_errors.values(), strict=True)
        ]
    rows = [[*row, marker if row[0] in result.best else ""] for row in rows]
    criteria = [[name, money([x])(x)] for name, x in result.criteria.items()]
    blocks = [
        title(result.name, result.basis, _size(result)),
        paragraph(verdict(result, show)),
        paragraph(closeness_text(result)),
        table([*header, ""], rows, left=(0, len(header))) if rows else "",
        table(["Criterion", "Expected value"], criteria) if criteria else "",
        boundary_text(result.boundary) if result.boundary else "",
    ]
    start = result.if_started
    if start:
        heading = paragraph(
            f"Starting anyway ({start.option}) commits an expected {show(start.capital)} of capital "
            f"and ends {show(abs(result.value - start.value))} worse off. The best policy after it:"
        )
    else:
        heading = "The best policy:" if result.strategy == OPTIMAL else "The policy:"
    tables, rules = trigger_tables(result.triggers), rules_beside_tables(result)
    if rules or (tables and start):
        blocks.append(heading + _bullets(rules, sampled=bool(result.precision)))
    header, rows = belief_rows(rules)
    if rows:
        blocks += [f"{BELIEFS_TITLE}:", table(header, rows, left=range(len(header)))]
    for x in tables:
        blocks += [paragraph(x.lead), table(x.header, x.rows, left=range(len(x.header))), paragraph(x.note)]
    return page(*blocks, paragraph(flexibility_sentences(result, show)))


def valuation_format(result: Valuation) -> Format:
    return money([result.value, *result.options.values()], largest_error(result))


def largest_error(result: Valuation) -> float:
    """The standard error of the value, or of starting where that is the figure of interest."""
    errors = result.precision.option_errors if result.precision else {}
    started = errors.get(result.if_started.option, 0.0) if result.if_started else 0.0
    return max(result.standard_error, started) or max(errors.values(), default=0.0)


def rules_beside_tables(result: Valuation) -> list[Rule]:
    """The rules of the policy once started, without those that a table of prices gives."""
    tabled = {decision for x in trigger_tables(result.triggers) for decision in x.decisions}
    return [rule for rule in (result.if_started or result).policy if rule.decision not in tabled]


def closeness_text(result: Valuation) -> str:
    """Empty unless sampling leaves the first decision in doubt, or seems to."""
    precision = result.precision
    if precision is None or len(result.options) < 2 or result.strategy != OPTIMAL:
        return ""
    error = money([precision.lead_error], precision.lead_error)(precision.lead_error)
    if precision.too_close:
        needed = precision.scenarios_needed
        settle = (
            f"About {needed:,} scenarios would settle it (--scenarios {needed})."
            if needed
            else f"Even {MOST_SCENARIOS:,} scenarios are unlikely to settle it, so treat it as a tie."
        )
        return f"The gap between them has a standard error of {error}. {settle}"
    gaps = [abs(result.value - x) for name, x in result.options.items() if name not in result.best]
    if gaps and min(gaps) < 2 * result.standard_error:
        return (
            "The lead is small beside the standard error, but it holds: both options are valued on the "
            f"same scenarios, so the gap between them has a standard error of only {error}."
        )
    return ""


def _size(result: Valuation) -> str:
    if result.precision:
        return f"{result.precision.scenarios:,} scenarios"
    count, unit = (result.boundary.steps, "step") if result.boundary else (result.leaves, "path")
    return f"{count:,} {unit}" if count == 1 else f"{count:,} {unit}s"


def verdict(result: Valuation, show: Format | None = None) -> str:
    show, error = show or valuation_format(result), largest_error(result)
    give_or_take = f" (standard error {show(error)})" if error else ""
    worth = f"{result.measure} is {show(result.value)}{give_or_take if result.standard_error else ''}"
    if result.strategy != OPTIMAL:
        return f"Following strategy '{result.strategy}', the {worth}."
    if result.precision and result.precision.too_close:
        first, second = result.precision.too_close
        return (
            f"It is too close to call between {first} and {second}: the {result.measure} is "
            f"{show(result.options[first])} against {show(result.options[second])}{give_or_take}."
        )
    if start := result.if_started:
        return (
            f"Do not start. The {result.measure} of {start.option} is {show(start.value)}{give_or_take}, "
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
        first, *others = (_either(rule.options) for rule in own)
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


def _either(options: Sequence[str]) -> str:
    return f"{listed(options, 'or')} (a tie)" if len(options) > 1 else options[0]


def flexibility_sentences(result: Valuation, show: Format) -> str:
    start, closes = result.if_started, any(x.of_park for x in result.triggers)
    subject = "Flexibility at the stages" if closes else "Flexibility"
    subject = f"Once started, {subject.lower()}" if start else subject
    text = flexibility_text((start or result).flexibility, show, subject)
    return f"{text} Under either plan, each park is free to close." if text and closes else text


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


def _bullets(rules: Sequence[Rule], *, sampled: bool) -> str:
    lines = policy_lines(rules)
    vague = any(not a.when and a.decision == b.decision for a, b in pairwise(rules))
    if len(lines) > _MAX_LINES:
        lines[_MAX_LINES:] = [f"... and {len(lines) - _MAX_LINES:,} more decisions; --json gives them all"]
    if vague:
        more = "" if sampled else "; `outcomes --policy-only` lists them"
        lines.append(f"Shares stand where no short rule tells the cases apart{more}")
    return "".join("\n" + paragraph(f"- {line}", indent=2, hang=2) for line in lines)
