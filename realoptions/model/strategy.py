"""Rules that pick an option from what is known so far, such as `build if market is high else stop`.

A rule becomes a formula whose value is the position of the option, or -1 to leave the choice free.
`X is Y` reads a hidden variable that holds the branch taken at X, or -1 on a path that has not met X.
"""

import ast
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from realoptions.arrays import Bools, Floats
from realoptions.errors import InputError, Place, suggest
from realoptions.language.document import Text
from realoptions.language.formula import Formula, compile_formula
from realoptions.language.schema import MAY_BE_BLANK, Label, place_of
from realoptions.language.scope import Scope
from realoptions.language.syntax import QUOTED, parse_expression
from realoptions.language.unknowns import seen
from realoptions.model.base import OPTIMAL, STOP, Rules
from realoptions.model.wording import respell

BEST = "best"
Strategies = Annotated[dict[Label, Annotated[dict[Label, Label], MAY_BE_BLANK]], MAY_BE_BLANK]
STRATEGIES_HELP = (
    "Named strategies. Each maps decisions to an option, or to a rule such as "
    "`build if market is high else stop`. Decisions left out are made optimally."
)
_GIVEN = Place("the strategy given")
_ALWAYS_OR_NEVER = {"true": "1", "false": "0"}


def read_strategies(strategies: Strategies) -> dict[str, Rules]:
    for name in strategies:
        if name == OPTIMAL:
            raise InputError(f"'{OPTIMAL}' is the name of the best policy. Choose another.", name.place)
    return {str(name): dict[str, str](rules.items()) for name, rules in strategies.items()}


@dataclass(frozen=True)
class Questions:
    """What a model's rules may speak of."""

    branches: Mapping[str, Sequence[str]]  # of every decision and chance, by name
    decisions: Collection[str]
    earlier: Callable[[str], Collection[str]]  # the names that can come before a decision

    def compile(self, rules: Rules) -> dict[str, Formula]:
        for decision in rules:
            if decision not in self.decisions:
                cause = f"there is no decision '{decision}'.{suggest(decision, self.decisions)}"
                raise InputError(cause, place_of(decision) or _GIVEN)
        return {decision: self._compile(decision, rule) for decision, rule in rules.items()}

    def check(self, strategies: Mapping[str, Rules]) -> list[Formula]:
        """Compile every strategy in a file, for the errors that this raises and the variables it reads."""
        return [formula for rules in strategies.values() for formula in self.compile(rules).values()]

    def start(self, scope: Scope, rules: Mapping[str, Formula], conditions: Iterable[Formula] = ()) -> Scope:
        """Begin to remember the branches that the rules and conditions ask about."""
        asked = {name for x in (*rules.values(), *conditions) for name in x.names if name.startswith("@")}
        return scope.having(dict.fromkeys(sorted(asked), np.full((1, 1), -1.0)))

    def remember(self, scope: Scope, name: str, branch: str) -> Scope:
        if f"@{name}" not in scope.variables:
            return scope
        return scope.having({f"@{name}": np.full((1, 1), float(self.branches[name].index(branch)))})

    def allowed(self, scope: Scope, decision: str, options: Sequence[str], rule: Formula) -> Bools:
        """Which options the rule leaves open, of shape (options, paths, trials)."""
        allowed = self.leaves_open(seen(scope, rule), decision, options)
        scope.require(allowed.sum(axis=0) > 0, "the rule picks an option that is not on offer.", rule.place)
        return np.broadcast_to(allowed, (len(options), *scope.shape))

    def leaves_open(self, picked: Floats, decision: str, options: Sequence[str]) -> Bools:
        """For each option, where a rule with the value `picked` allows it."""
        return np.array([(picked < 0) | (picked == self.branches[decision].index(x)) for x in options])

    def condition(self, decision: str, text: Text) -> Formula:
        """A `when`, which may look at what a rule for the decision may."""
        try:
            node = parse_expression(_ALWAYS_OR_NEVER.get(text.lower(), text), text.place, "when")
        except InputError:
            cause = (
                f"cannot read '{text[:200]}' as a condition, such as `auction is lost` or `price > 90`. "
                "Names with spaces go in quotes, and equality is written ==."
            )
            raise InputError(cause, text.place) from None
        try:
            return compile_formula(self._condition(decision, node), text, text.place, "when")
        except InputError as error:
            raise InputError(error.cause, text.place) from None

    def _compile(self, decision: str, rule: str) -> Formula:
        place = place_of(rule) or _GIVEN
        options = self.branches[decision]
        if rule in options:
            node: ast.expr = ast.Constant(rule)
        else:
            spelt = respell(rule, decision, self.branches)
            words = QUOTED.sub(" ", spelt).split()
            open_ended = words.count("if") > words.count("else")
            ending = f" else {STOP if STOP in options else BEST}" if open_ended else ""
            try:
                node = parse_expression(spelt + ending, place, decision)
            except InputError:
                cause = (
                    f"cannot read '{rule[:200]}' as an option of '{decision}' or as a rule, such as "
                    "`build if market is high else stop`. In a rule, names with spaces go in quotes, "
                    "as does a name that is one of the rule's own words: if, else, is, not, and, or."
                )
                raise InputError(cause, place) from None
        try:
            return compile_formula(self._choice(decision, node), rule, place, decision)
        except InputError as error:
            raise InputError(error.cause, place) from None

    def _choice(self, decision: str, node: ast.expr) -> ast.expr:
        if isinstance(node, ast.IfExp):
            sides = self._choice(decision, node.body), self._choice(decision, node.orelse)
            return ast.IfExp(self._condition(decision, node.test), *sides)
        option, options = _words(node), self.branches[decision]
        if option not in options and option != BEST:
            raise InputError(f"'{decision}' has no option '{option}'.{suggest(option, [*options, BEST])}")
        return ast.Constant(options.index(option) if option in options else -1)

    def _condition(self, decision: str, node: ast.expr) -> ast.expr:
        match node:
            case ast.BoolOp(op, values):
                return ast.BoolOp(op, [self._condition(decision, value) for value in values])
            case ast.UnaryOp(ast.Not(), operand):
                return ast.UnaryOp(ast.Not(), self._condition(decision, operand))
            case ast.Name(name) if asked := self._having(name):  # as in `cost is low or medium`
                raise InputError(f"'{name}' stands alone. Write `{asked[0]} is {name}`.")
            case ast.Compare(left, [op], [right]) if self._asks_branch(left, op, right):
                name, branch = self._revealed(decision, _words(left)), _words(right)
                if branch not in self.branches[name]:
                    raise InputError(f"'{name}' cannot be '{branch}'.{suggest(branch, self.branches[name])}")
                test = ast.Eq() if isinstance(op, ast.Is | ast.Eq) else ast.NotEq()
                return ast.Compare(
                    ast.Name(f"@{name}"), [test], [ast.Constant(self.branches[name].index(branch))]
                )
            case ast.Compare(ast.Constant(str(variable)), ops, limits) if not variable.startswith("@"):
                return ast.Compare(ast.Name(variable), ops, limits)  # as in `"MW built" >= 20`
        return node

    def _having(self, branch: str) -> list[str]:
        return [name for name, branches in self.branches.items() if branch in branches]

    def _asks_branch(self, left: ast.expr, op: ast.cmpop, right: ast.expr) -> bool:
        """`is` always does, and `==` does unless it compares numbers."""
        if not isinstance(op, ast.Eq | ast.NotEq):
            return isinstance(op, ast.Is | ast.IsNot)
        if isinstance(right, ast.Name):
            return _words(left) in self._having(right.id)
        return isinstance(right, ast.Constant) and isinstance(right.value, str)

    def _revealed(self, decision: str, name: str) -> str:
        if name not in self.branches and name.partition(".")[2] in self.branches:
            name = name.partition(".")[2]
        if name not in self.branches:
            if qualified := [known for known in self.branches if known.endswith(f".{name}")]:
                raise InputError(f"several stages have a '{name}'. Say which: {', '.join(qualified)}.")
            raise InputError(f"there is no chance or decision '{name}'.{suggest(name, self.branches)}")
        if name not in self.earlier(decision):
            raise InputError(f"'{name}' is not yet revealed at '{decision}', so the rule cannot look at it.")
        return name


def _words(node: ast.expr) -> str:
    """A name as it was written, bare or in quotes."""
    return str(node.value) if isinstance(node, ast.Constant) else ast.unparse(node)
