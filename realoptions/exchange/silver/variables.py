"""The code of a SilverDecisions file, as the variables of a tree file.

A variable keeps its name unless that would overwrite a value that is still wanted: by a later line of the
same code, by a function defined higher up, or by the payoff that leads to the node. Then it is numbered.
"""

import itertools
import keyword
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from realoptions.errors import InputError, Place, warn
from realoptions.exchange.silver.deep_json import Record
from realoptions.exchange.silver.draws import RandomFormula
from realoptions.exchange.silver.mathjs import (
    NAME,
    DependsOnDraw,
    Function,
    Names,
    Unsaved,
    statements,
    translate,
    translate_random,
)
from realoptions.language.document import Entries, Text

_MIXED_FRACTION = re.compile(r"([-+]?)([0-9]+) +([0-9]+/[0-9]+)")
_RECURRING = re.compile(r"[-+]?[0-9]*\.[0-9]*\([0-9]+\)")
_IN_A_NODE = InputError("it is set in a node's code. Move it to the global code.")


@dataclass(frozen=True)
class Variables:
    """What is in scope at a node."""

    names: Names = field(default_factory=dict)
    captured: frozenset[str] = frozenset()  # by functions
    owners: dict[str, str] = field(default_factory=dict)  # shared by the whole tree: whose each new name is
    random: Mapping[str, RandomFormula] = field(default_factory=dict)  # of those that the latest code draws

    def formula(self, value: object, place: Place, key: str) -> Text:
        """A payoff, a probability or a saved draw."""
        if isinstance(value, bool) or not isinstance(value, str | int | float) or not str(value).strip():
            raise InputError(f"the {key} must be a number or an expression.", place)
        text = str(value).strip()
        if mixed := _MIXED_FRACTION.fullmatch(text):
            text = "{}({} + {})".format(*mixed.groups())
        elif text.endswith("%") and re.fullmatch(r"[-+]?[0-9.]+ ?%", text):
            text = f"{text[:-1]} / 100"
        with _quoting(text, place):
            if _RECURRING.fullmatch(text):
                raise InputError("a recurring decimal is not supported. Write a fraction.")
            if len(found := statements(text)) != 1:
                raise InputError(f"the {key} must be one expression.")
            try:
                return Text.at(translate(found[0], self.names), place, key)
            except DependsOnDraw:
                cause = "a random draw is saved only for a variable. Assign it to one in the code."
                raise InputError(cause) from None

    def run(
        self, owner: Record, wanted: Collection[str] = (), *, at_node: bool = False
    ) -> tuple["Variables", Entries]:
        """The scope after the owner's code, and its assignments, which spare the `wanted` variables."""
        place, names = owner.at("code"), dict(self.names)
        after, assigned, random = Variables(names, self.captured, self.owners), Entries(), {}
        assigned.place = place
        lines = statements(owner.field("code", ""))
        last = {tokens[0]: tokens for tokens in lines if tokens[1:2] == ["="]}
        assignments = Counter[str]()
        for tokens in lines:
            name, afresh = tokens[0], None
            assignments[name] += 1
            with _quoting(" ".join(tokens), place):
                if tokens[1:2] != ["="] or not NAME.fullmatch(name):
                    names[name] = _function(tokens, names)
                    continue
                try:
                    formula = translate(tokens[2:], names)
                except DependsOnDraw:
                    label = f"{name.encode().hex()}_{assignments[name]}"
                    afresh = _IN_A_NODE if at_node else _random_formula(tokens[2:], names, label, place)
                    if tokens is not last[name]:
                        names[name] = Unsaved(afresh)
                        continue
                    formula = _saved_draw(owner, name, afresh)
            spelling = after.spell(name, {*wanted, *assigned}, plain=tokens is last[name])
            assigned[Text.at(spelling, place)] = Text.at(formula, place, spelling)
            names[name] = spelling
            if isinstance(afresh, RandomFormula):
                random[spelling] = afresh
        bodies = [x.body for x in names.values() if isinstance(x, Function) and x.names is names]
        read = {meaning for body in bodies for token in body if isinstance(meaning := names.get(token), str)}
        return Variables(names, self.captured | read, self.owners, random), assigned

    def spell(self, name: str, taken: Collection[str] = (), *, plain: bool = True) -> str:
        """A name that formulas accept and that overwrites nothing. Unless `plain`, it is numbered."""
        base = "".join(x if f"_{x}".isidentifier() else "_" for x in unicodedata.normalize("NFKC", name))
        base = base if base.isidentifier() else f"_{base}"
        if keyword.iskeyword(base) or base.casefold() == "rest":
            base += "_"
        spellings = itertools.chain([base] if plain else [], (f"{base}_{n}" for n in itertools.count(2)))
        free = (x for x in spellings if x not in taken and x not in self.captured)
        return next(x for x in free if self.owners.setdefault(x, name) == name)


def _function(tokens: list[str], names: Names) -> Function:
    head = tokens[: tokens.index("=")] if "=" in tokens else []
    if not re.fullmatch(rf"{NAME.pattern} \( ({NAME.pattern} (, {NAME.pattern} )*)?\)", " ".join(head)):
        raise InputError("only `name = value` and `name(x) = value` are supported in code.")
    return Function(head[2:-1:2], tokens[len(head) + 1 :], names)


def _random_formula(tokens: list[str], names: Names, label: str, place: Place) -> RandomFormula | InputError:
    """A draw that cannot be repeated here is no fault of the file, whose saved draw still gives a value."""
    try:
        return translate_random(tokens, names, label, place)
    except InputError as error:
        return error


def _saved_draw(owner: Record, name: str, afresh: RandomFormula | InputError) -> str:
    saved = owner.record("expressionScope")
    if saved.get(name) is None:
        raise InputError(f"the file has no saved draw for '{name}'. Give it a number in the code.")
    formula = Variables().formula(saved[name], saved.at(name), "saved draw")
    message = f"the code draws '{name}' at random. Its value is the saved draw, {formula}."
    if isinstance(afresh, InputError):
        message += f" It is not drawn in `montecarlo`, and stays fixed at that value: {afresh.cause}"
    warn(message, owner.at("code"))
    return formula


@contextmanager
def _quoting(text: str, place: Place) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"in '{text[:67]}{'...' * (len(text) > 67)}': {error.cause}", place) from None
