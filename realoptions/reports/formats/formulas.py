"""The sheets that calculate: Inputs feeds Discounting and Cash flows, and those feed Rollback and Outcomes.

Each formula is stored with the product's own result.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain

from realoptions.reports.content.audit import WAY_STEPS, OpenRollback
from realoptions.reports.content.flows import ENERGY, Flows
from realoptions.reports.formats.sheet import PERCENT, Book, Cell, Look, Sheet, column
from realoptions.reports.formats.truths_sheet import EdgeAndTruth, TruthCells, write_truths
from realoptions.reports.formats.words import column_title
from realoptions.tree.rollback import Criterion
from realoptions.views.numbers import capitalised, listed, outcome_name

OK, WRONG = "OK", "Wrong"
_FIRST_YEAR = 7  # the column in Cash flows and in Discounting
_MAX_STEPS = 150  # of a path whose formulas stay within Excel's 8,192 characters


@dataclass(frozen=True)
class Root:
    """Where the summary finds the results."""

    value: str
    choice: str
    options: Sequence[str]
    checks: str


@dataclass(frozen=True)
class _Inputs:
    probabilities: Mapping[int, str]  # by edge
    rates: Mapping[float, str]
    tolerance: str


def write_formulas(book: Book, audit: OpenRollback) -> Root:
    flows = audit.flows if audit.flows and audit.flows.flows else None
    years = [14.0] * len(flows.years if flows else ())
    inputs = _inputs(Sheet(book, "Inputs", [26, 26, 15, 10, 58]), audit)
    rollback = Sheet(book, "Rollback", [8, 34, 10, 16, 11, 16, 16, 20, 60])
    outcomes = Sheet(book, "Outcomes", [8, 80, 12, 16, 17, 13, 11, 11])
    unknowns, from_flows = audit.truths.unknowns, dict[EdgeAndTruth, str]()
    if flows:
        cash = Sheet(book, "Cash flows", [9, 14, 14, 40 if unknowns else 22, 16, 8, 17, *years])
        factors = _discounting(Sheet(book, "Discounting", [13] * _FIRST_YEAR + years), flows, inputs)
        from_flows = _cash_flows(cash, audit, flows, inputs, factors)
    truths = write_truths(Sheet(book, "Truths", [8, 24, 50, 11, 16]), audit, from_flows) if unknowns else None
    payoffs = truths.mean_payoffs if truths else {edge: x for (edge, _), x in from_flows.items()}
    rows, root = _rollback(rollback, audit, inputs, payoffs)
    _outcomes(outcomes, audit, rollback, rows, truths)
    return root


def _inputs(sheet: Sheet, audit: OpenRollback) -> _Inputs:
    model, tree = audit.model, audit.model.solution.tree
    sheet.begin(
        "Inputs you can change",
        "Type over a yellow cell, and the summary and every decision follow. "
        "The last outcome of each chance takes what the others leave.",
        "The odds of an unknown, and of each chance that is evidence of one, are fixed. To change them, edit "
        "Parameters and give this workbook back to realoptions."
        if audit.truths.unknowns
        else "",
    )
    rates, tolerance, probabilities = {}, "", dict[int, str]()
    if audit.rates:
        sheet.header(["Discount rate", "", "A year", "", "Applies to"], right=[2])
    for rate, stages in audit.rates.items():
        cell = Cell(rate, "input", PERCENT)
        rates[rate] = sheet.at("C", sheet.add("Discount rate", None, cell, None, listed(stages), wrap=True))
        _limit(sheet, -0.99, 1, "A rate is a percentage, such as 8%.")
    if model.criterion.risk_tolerance:
        sheet.header(["Attitude to risk", "", "Sum", "", ""], right=[2])
        cell = Cell(model.criterion.risk_tolerance, "input", sheet.book.money)
        tolerance = sheet.at("C", sheet.add("Risk tolerance", None, cell))
    if audit.chances:
        sheet.header(["Chance", "Outcome", "Probability", "Check", "Applies to"], right=[2])
    sets = Counter(tree.asks(nodes[0]) for nodes in audit.chances)
    for nodes in audit.chances:
        question, first = tree.asks(nodes[0]), sheet.row + 1
        for index, edge in enumerate(tree.edges_of(nodes[0])):
            share, takes_rest = float(tree.probability[edge]), index == len(question.branches) - 1
            rest = f"=1-SUM(C{first}:C{sheet.row})" if index else "=1"
            cell = Cell(share, "plain", PERCENT, rest) if takes_rest else Cell(share, "input", PERCENT)
            row = sheet.add(question.name, question.branches[index], cell, wrap=True)
            probabilities |= {tree.edges_of(node)[index]: sheet.at("C", row) for node in nodes}
            _limit(sheet, 0, 1, "A probability lies between 0 and 100%.")
        shares, where = f"C{first}:C{sheet.row}", f"All {len(nodes):,} nodes of this chance"
        if len(nodes) == 1 or sets[question] > 1:
            more = f", and {len(nodes) - 1:,} more" * (len(nodes) > 1)
            where = f"Node {nodes[0] + 1} ({_way(audit, nodes[0])}){more}"
        sheet.add(
            Cell(None, "total"),
            Cell("Sum", "total"),
            Cell(1, "total", PERCENT, f"=SUM({shares})"),
            Cell(OK, "total", formula=_sum_check(shares)),
            Cell(where, "note"),
            wrap=True,
        )
    sheet.flag_unless(f"D1:D{sheet.row}", f'D1<>"{WRONG}"')
    return _Inputs(probabilities, rates, tolerance)


def _limit(sheet: Sheet, low: float, high: float, message: str) -> None:
    rule = {"validate": "decimal", "criteria": "between", "minimum": low, "maximum": high}
    sheet.worksheet.data_validation(f"C{sheet.row}", {**rule, "error_message": message})


def _sum_check(shares: str) -> str:
    return f'=IF(AND(ABS(SUM({shares})-1)<1E-9,MIN({shares})>-1E-9),"{OK}","{WRONG}")'


def _discounting(sheet: Sheet, flows: Flows, inputs: _Inputs) -> dict[float, str]:
    """The range of each rate's factors."""
    sheet.begin("Discount factors", "What 1, paid in each year, is worth in the base year.")
    spacers, last = [""] * (_FIRST_YEAR - 2), column(_FIRST_YEAR + len(flows.years) - 1)
    sheet.worksheet.set_column(2, _FIRST_YEAR - 1, 1)  # so that a year has the column it has in Cash flows
    top = sheet.header(["Rate", "Base year", *spacers, *flows.years.tolist()], right=[0, 1], freeze=2)
    factors = {}
    for rate, source in inputs.rates.items():
        row = sheet.row + 1
        cells = [
            Cell(factor, digits="0.0000", formula=f"=(1+$A{row})^($B{row}-{column(index)}${top})")
            for index, factor in enumerate(flows.discount(rate).tolist(), _FIRST_YEAR)
        ]
        sheet.add(
            Cell(rate, "plain", PERCENT, f"={source}"), Cell(flows.base_year, "fixed"), *spacers, *cells
        )
        factors[rate] = f"{sheet.at(column(_FIRST_YEAR), row)}:${last}${row}"
    return factors


def _cash_flows(
    sheet: Sheet, audit: OpenRollback, flows: Flows, inputs: _Inputs, factors: Mapping[float, str]
) -> dict[EdgeAndTruth, str]:
    """The formula of each edge's payoff under each truth."""
    tree, money = audit.model.solution.tree, sheet.book.money
    sheet.begin(
        "Yearly cash flows",
        "What each branch of Rollback commits, in the money of the year. Money paid out is negative.",
    )
    titles = ["Node", "Branch", "Stage", "What", "Line", "Rate", "Present value", *flows.years.tolist()]
    top = sheet.header(titles, right=[5, 6], freeze=_FIRST_YEAR)
    first, last = column(_FIRST_YEAR), column(len(titles) - 1)
    totals = defaultdict[EdgeAndTruth, list[str]](list)
    for flow in flows.flows:
        what = _if_true(flow.what, audit, flow.truth)
        labels = Cell(int(tree.parent[flow.edge]) + 1), tree.label(flow.edge), flow.stage, what
        start = sheet.row + (2 if ENERGY in flow.lines else 1)  # the first row of money
        several = len(flow.lines.keys() - {ENERGY}) > 1
        for name, values in {**flow.lines, **({"net": flow.net} if several else {})}.items():
            row, span = sheet.row + 1, f"{first}{sheet.row + 1}:{last}{sheet.row + 1}"
            look: Look = "total" if name == "net" or (name != ENERGY and not several) else "plain"
            cells = [
                Cell(x, "total", money, f"=SUM({column(i)}{start}:{column(i)}{row - 1})")
                if name == "net" and any(line[i - _FIRST_YEAR] for line in flow.lines.values())
                else (Cell(x, "fixed", money) if x else None)
                for i, x in enumerate(values.tolist(), _FIRST_YEAR)
            ]
            rate, formula = Cell(), f"=SUM({span})"
            if flow.rate is not None:
                rate = Cell(flow.rate, "plain", PERCENT, f"={inputs.rates[flow.rate]}")
                formula = f"=SUMPRODUCT({span},{factors[flow.rate]})"
            formula = f"=SUM(G{start}:G{row - 1})" if name == "net" else formula
            present = Cell(flows.present(values, flow.rate), look, money, formula)
            sheet.add(*labels, Cell(column_title(name), look), rate, present, *cells)
        totals[flow.edge, flow.truth].append(sheet.at("G", sheet.row))
    sheet.worksheet.autofilter(top - 1, 0, sheet.row - 1, len(titles) - 1)
    return {key: "=" + "+".join(cells) for key, cells in totals.items()}


def _if_true(text: str, audit: OpenRollback, truth: int) -> str:
    return f"{text}, if {audit.truths.labels[truth]}" if audit.truths.unknowns else text


def _rollback(
    sheet: Sheet, audit: OpenRollback, inputs: _Inputs, payoffs: Mapping[int, str]
) -> tuple[dict[int, int], Root]:
    """The row of each edge, and the cells of the root."""
    solution, tree, money = audit.model.solution, audit.model.solution.tree, sheet.book.money
    sheet.begin(
        "The rollback",
        "A branch is worth its payoff plus the value of the node it leads to. "
        f"{_rule_text(solution.criterion)} Values leave out what was paid on the way to the node. "
        "Paths that reach the same state share a node.",
    )
    titles = ["Node", "Question and branches", "Weight", "Payoff", "Leads to", "Value there", "Value"]
    top = sheet.header([*titles, "Choice or check", "Reached by"], right=range(2, 7), freeze=2)
    heads = list(accumulate((1 + int(fan) for fan in tree.fan[: len(audit.ways) - 1]), initial=top + 1))
    rows = {}
    for node, head in enumerate(heads):
        sheet.add(*_node_cells(audit, node, head, inputs.tolerance, money))
        for position, edge in enumerate(tree.edges_of(node), 1):
            rows[edge] = row = head + position
            child, payoff = int(tree.child[edge]), float(tree.payoff[edge])
            weight = Cell(float(tree.probability[edge] * solution.chosen[edge]), "fixed", "0")
            if edge in inputs.probabilities:
                weight = Cell(weight.value, "plain", PERCENT, f"={inputs.probabilities[edge]}")
            elif tree.asks(node).kind == "chance":
                weight = Cell(weight.value, "fixed", PERCENT)
            elif _is_free(audit, node):
                formula = f"=IF(MATCH(G{head},G{head + 1}:G{head + tree.fan[node]},0)={position},1,0)"
                weight = Cell(weight.value, "plain", "0", formula)
            there = float(solution.value[child])
            onward = [Cell("end", "note", right=True), Cell()]
            if child < len(heads):
                link = Cell(child + 1, "link", link=sheet.at("A", heads[child]))
                onward = [link, Cell(there, "plain", money, f"=G{heads[child]}")]
            elif tree.fan[child]:
                onward = [Cell("left out", "note", right=True), Cell(there, "fixed", money)]
            look: Look = "plain" if edge in payoffs else "fixed" if audit.flows else "input"
            paid = Cell(payoff, look, money, payoffs.get(edge, ""))
            worth = Cell(payoff + there, "plain", money, f"=D{row}+F{row}")
            sheet.add(None, tree.label(edge), weight, paid, *onward, worth)
    sheet.flag_unless(f"H1:H{sheet.row}", f'OR(C1="",H1<>"{WRONG}")')
    options = [sheet.at("G", rows[edge]) for edge in tree.edges_of(0)]
    sums, checks = (f"{sheet.at(x, top + 1)}:${x}${sheet.row}" for x in "CH")
    failed = f'SUMPRODUCT(ISNUMBER({sums})*({checks}="{WRONG}"))'  # an option may be called Wrong too
    return rows, Root(sheet.at("G", top + 1), sheet.at("H", top + 1), options, failed)


def _node_cells(audit: OpenRollback, node: int, head: int, tolerance: str, money: str) -> list[Cell]:
    solution, tree = audit.model.solution, audit.model.solution.tree
    question, criterion = tree.asks(node), solution.criterion
    names, weights, worth = (f"{x}{head + 1}:{x}{head + tree.fan[node]}" for x in "BCG")
    blank, formula = Cell(None, "band"), f"=SUMPRODUCT({weights},{worth})"
    if question.kind == "decision":
        taken = next(tree.label(edge) for edge in tree.edges_of(node) if solution.chosen[edge])
        total, result = blank, Cell(taken, "band", formula=f"=INDEX({names},MATCH(1,{weights},0))")
        if _is_free(audit, node):
            formula = f"={'MAX' if criterion.maximise else 'MIN'}({worth})"
    else:
        total = Cell(1, "band", PERCENT, f"=SUM({weights})")
        result = Cell(OK, "band", formula=_sum_check(weights))
        if criterion.chance != "mean":
            formula = f"={criterion.chance.upper()}({worth})"
        elif tolerance:  # measured from the worst outcome that can happen, to keep EXP in range
            worst = f'_xlfn.{"MIN" if criterion.maximise else "MAX"}IFS({worth},{weights},">0")'
            utility = f"SUMPRODUCT({weights},EXP(-ABS({worth}-{worst})/{tolerance}))"
            formula = f"={worst}{'-' if criterion.maximise else '+'}{tolerance}*LN({utility})"
    value = Cell(float(solution.value[node]), "band", money, formula)
    title = Cell(f"{question.kind.capitalize()}: {question.name}".removesuffix(": "), "band")
    way = Cell(_way(audit, node), "note")
    return [Cell(node + 1, "band"), title, total, blank, blank, blank, value, result, way]


def _way(audit: OpenRollback, node: int) -> str:
    steps = [audit.model.solution.tree.label(edge) for edge in audit.ways[node]]
    return " > ".join(["…", *steps[1:]] if len(steps) == WAY_STEPS else steps) or "the start"


def _is_free(audit: OpenRollback, node: int) -> bool:
    """Whether a decision is left to the rollback, and not laid down by a strategy."""
    solution = audit.model.solution
    return solution.allowed is None or bool(solution.allowed[solution.tree.edges_of(node)].all())


def _rule_text(criterion: Criterion) -> str:
    mean = "certainty equivalent" if criterion.risk_tolerance else "weighted mean"
    chance = {"mean": mean, "min": "lowest", "max": "highest"}[criterion.chance]
    best = "highest" if criterion.maximise else "lowest"
    return f"A decision takes the {best} of its branches, and a chance the {chance}."


def _outcomes(
    sheet: Sheet, audit: OpenRollback, rollback: Sheet, rows: Mapping[int, int], truths: TruthCells | None
) -> None:
    paths, tree, money = audit.paths, audit.model.solution.tree, sheet.book.money
    if paths is None:
        sheet.begin("Outcomes", "Left out: even the policy has too many paths to list.")
        return
    live = all(len(path) <= _MAX_STEPS and rows.keys() >= set(path) for path in paths.edges)
    sheet.begin(
        "Outcomes",
        "Chance is that of the path if its decisions are taken. Under the policy it is 0 where they are not.",
        "Only the paths of the policy as issued are listed." if paths.policy_only else "",
        "" if live else "The tree is too large for formulas here, so these figures are fixed.",
    )
    geared = "equity_irr" in paths.table
    titles = {"lcoe": "LCoE per MWh", "irr": "Project IRR" if geared else "IRR", "equity_irr": "Equity IRR"}
    fixed = {name: "#,##0.0" if name == "lcoe" else "0.0%" for name in titles if name in paths.table}
    outcome = capitalised(outcome_name(audit.model.amounts))
    header = ["No.", "Path", "Chance", outcome, "Chance under the policy", *(titles[name] for name in fixed)]
    top = sheet.header(header, right=range(2, 8), freeze=2)

    def cell(value: float, digits: str, joint: str, terms: Iterable[str]) -> Cell:
        if not live:
            return Cell(value, "fixed", digits)
        return Cell(value, "plain", digits, f"={joint.join(terms) or 1}")

    def in_rollback(letter: str, edges: Iterable[int]) -> Iterator[str]:
        return (f"{rollback.name}!{letter}{rows[edge]}" for edge in edges)

    for path, truth, found in zip(paths.edges, paths.truths, paths.table.to_dict("records"), strict=True):
        chances = [edge for edge in path if tree.asks(tree.parent[edge]).kind == "chance"]
        belief, payoffs = [], in_rollback("D", path)
        if truths and live:
            belief = [truths.beliefs[path[-1], truth]]
            payoffs = iter([truths.payoffs[edge, truth] for edge in path])
        on_policy = found["probability"] * found["on_policy"]
        sheet.add(
            Cell(found["number"]),
            _if_true(found["path"], audit, truth),
            cell(found["probability"], PERCENT, "*", chain(in_rollback("C", chances), belief)),
            cell(found["npv"], money, "+", payoffs),
            cell(on_policy, PERCENT, "*", chain(in_rollback("C", path), belief)),
            *(Cell(found[name], "fixed", digits) for name, digits in fixed.items()),
            wrap=True,
        )
    sheet.worksheet.autofilter(top - 1, 0, sheet.row - 1, len(header) - 1)
    npv, shares = (f"{x}{top + 1}:{x}{sheet.row}" for x in "DE")
    sheet.add()
    mean = Cell(paths.mean, "band", money, f"=SUMPRODUCT({npv},{shares})")
    blank, total = Cell(None, "band"), Cell(1, "band", PERCENT, f"=SUM({shares})")
    sheet.add(blank, Cell("Mean under the policy", "band"), blank, mean, total)
