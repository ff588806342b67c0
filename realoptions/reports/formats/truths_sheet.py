"""The workbook's Truths sheet: what each branch pays under each truth, and how likely that truth then is."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from realoptions.reports.content.audit import OpenRollback
from realoptions.reports.formats.sheet import PERCENT, Cell, Look, Sheet

EdgeAndTruth = tuple[int, int]


@dataclass(frozen=True)
class TruthCells:
    """Where the other sheets find this one's figures."""

    beliefs: Mapping[EdgeAndTruth, str]
    payoffs: Mapping[EdgeAndTruth, str]
    mean_payoffs: Mapping[int, str]  # a formula for each edge


def write_truths(sheet: Sheet, audit: OpenRollback, from_flows: Mapping[EdgeAndTruth, str]) -> TruthCells:
    """`from_flows` holds the formula of each payoff that has yearly cash flows behind it."""
    tree, truths = audit.model.solution.tree, audit.truths
    sheet.begin(
        "Payoffs under each truth",
        "A truth is one outcome of each unknown. Belief is its probability after the branch, by Bayes' rule. "
        "A payoff in Rollback is the mean of these payoffs, weighted by the beliefs.",
    )
    top = sheet.header(["Node", "Branch", "If", "Belief", "Payoff"], right=[3, 4], freeze=3)
    beliefs, payoffs, means = dict[EdgeAndTruth, str](), dict[EdgeAndTruth, str](), dict[int, str]()
    for node in range(len(audit.ways)):
        for edge in tree.edges_of(node):
            first = sheet.row + 1
            for truth in np.flatnonzero(truths.after[edge]).tolist():
                formula = from_flows.get((edge, truth), "")
                look: Look = "plain" if formula else "fixed" if audit.flows else "input"
                row = sheet.add(
                    Cell(node + 1),
                    tree.label(edge),
                    truths.labels[truth],
                    Cell(float(truths.after[edge, truth]), "fixed", PERCENT),
                    Cell(
                        float(truths.tree.payoff[edge, truth, 0]),
                        look,
                        sheet.book.money,
                        formula,
                    ),
                    wrap=True,
                )
                beliefs[edge, truth], payoffs[edge, truth] = sheet.at("D", row), sheet.at("E", row)
            weights, amounts = (f"{sheet.at(x, first)}:${x}${sheet.row}" for x in "DE")
            means[edge] = f"=SUMPRODUCT({weights},{amounts})"
    sheet.worksheet.autofilter(top - 1, 0, sheet.row - 1, 4)
    return TruthCells(beliefs, payoffs, means)
