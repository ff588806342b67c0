"""A SilverDecisions file as a model. docs/exchange.md says how each part of it is read.

The file becomes the document that a tree file would give, with the JSON's own line numbers. So both kinds
of file are checked and valued by the same code, and to convert one is to print its document.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import NamedTuple

import numpy as np

from realoptions.errors import InputError, Place, warn
from realoptions.exchange.silver.deep_json import Record, parse_json
from realoptions.exchange.silver.nodes import distinct, one_line, read_nodes, table
from realoptions.exchange.silver.ranges import read_uncertainty
from realoptions.exchange.silver.variables import Variables
from realoptions.language.document import Entries, Text
from realoptions.model.objective import DEFAULT_RULE, TWO_CRITERIA, check_rule
from realoptions.model.tree.file import TreeFile, read_tree_file
from realoptions.tree.paths import flow


class Term(NamedTuple):
    """One criterion's part in the score of a two-criteria rule."""

    name: str
    sign: int
    weight: str  # the parameter that holds it


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SilverTree(TreeFile):
    document: Entries
    terms: Sequence[Term]  # empty under a single-criterion rule

    @property
    def text_settles_tree(self) -> bool:
        return False

    @property
    def basis(self) -> str:
        parts = [f"{term.sign * self.parameters[term.weight]:g} × {term.name}" for term in self.terms]
        return f"score = {' + '.join(parts).replace('+ -', '- ')}" if parts else super().basis

    @property
    def stop_option(self) -> str | None:
        """A score of zero says that two payoffs balance, not that nothing is done."""
        return None if self.terms else super().stop_option

    @property
    def criteria(self) -> Mapping[str, float]:
        """Options that tie share their decision equally, as they do in SilverDecisions."""
        if not self.terms:
            return {}
        tree = self.solution.tree
        share = self.solution.best * tree.probability
        share /= np.bincount(tree.parent, share)[tree.parent]
        alone = {term.weight: term.sign * row for term, row in zip(self.terms, np.eye(2), strict=True)}
        totals = (flow(tree, share)[tree.parent] * share) @ self.expand(self.scope(alone)).tree.payoff
        return {term.name: float(total) for term, total in zip(self.terms, totals, strict=True)}


def read_silver(text: str, source: str, rule: str | None = None, tree: int | None = None) -> SilverTree:
    file, data, root = open_tree(text, source, tree)
    rule = rule or check_rule(file.field("rule", "") or DEFAULT_RULE, file.at("rule"))
    variables, parameters = Variables().run(data)
    terms = []
    if rule in TWO_CRITERIA:
        names = [*map(one_line, data.field("payoffNames", list[object]())), "", ""][:2]
        for name, sign, weight in zip(
            distinct(names, "criterion"), TWO_CRITERIA[rule], _weights(data), strict=True
        ):
            terms.append(Term(name, sign, variables.spell(weight.key, parameters)))
            parameters[Text.at(terms[-1].weight, weight.place)] = weight
    uncertainty, samplers = read_uncertainty(file, variables)
    document = table(
        file.place,
        {
            "format": "1",
            "name": one_line(file.get("title")),
            "description": one_line(file.get("description")),
            "currency": "" if terms else _currency(file.record("format")),
            "rule": "" if terms or rule == DEFAULT_RULE else rule,
            "parameters": parameters,
            "uncertainty": uncertainty,
            "tree": read_nodes(root, variables, [f"-{x.weight}" if x.sign < 0 else x.weight for x in terms]),
        },
    )
    model = replace(read_tree_file(document, source, text), samplers=samplers)
    return SilverTree(
        **{x.name: getattr(model, x.name) for x in fields(model)}, document=document, terms=terms
    )


def open_tree(text: str, source: str, tree: int | None) -> tuple[Record, Record, Record]:
    """The whole file, its data, and the root of one of its trees."""
    file = parse_json(text, source)
    if not isinstance(file, Record):
        raise InputError("a SilverDecisions file is one JSON object.", Place(source, 1))
    data = file.field("data", file)  # before version 0.7 there was none
    return file, data, _pick(data.records("trees"), tree, source)


def _pick(trees: Sequence[Record], number: int | None, source: str) -> Record:
    if not trees:
        raise InputError("the file holds no tree.", Place(source))
    if number is None:
        if len(trees) > 1:
            warn(
                f"the file holds {len(trees)} trees, and this is the first. Pick one with --tree N.",
                Place(source),
            )
        return trees[0]
    if not 1 <= number <= len(trees):
        raise InputError(
            f"there is no tree {number}: the file holds {len(trees)}, counted from 1.", Place(source)
        )
    return trees[number - 1]


def _weights(data: Record) -> list[Text]:
    """The file weighs the first criterion against the second. Infinity means that only the first counts."""
    given, place = data.get("defaultCriterion1Weight"), data.at("defaultCriterion1Weight")
    weights = (1, 0) if str(given) in ("Infinity", "inf") else (1 if given is None else given, 1)
    return [Variables().formula(x, place, f"criterion{n}_weight") for n, x in enumerate(weights, 1)]


def _currency(formats: Record) -> str:
    shown = formats.record("payoff1") or formats.record("payoff")
    return one_line(shown.get("currency")) if shown.get("style") == "currency" else ""
