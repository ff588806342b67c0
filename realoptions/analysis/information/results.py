"""What `information` returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from realoptions.display import Result

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Perfect:
    """The worth of knowing some outcomes for certain, before the first decision.

    Attributes
    ----------
    chances : tuple of str
        The chances or unknowns that are known.
    value, adds : float or None
        The model's value with that knowledge, and the gain. None if the model does not define them.
    note : str
        Why there is no value, or what the value assumes. Otherwise empty.
    standard_error : float
        The sampling error of `adds`. It is 0 unless forecasts move.
    """

    chances: tuple[str, ...]
    value: float | None
    adds: float | None
    note: str = ""
    standard_error: float = 0.0


@dataclass(frozen=True)
class Reading:
    """One result that a test may give.

    Attributes
    ----------
    name : str
        The reading's name.
    probability : float
        The chance of this reading.
    posterior : dict of str to float
        The chance of each outcome after this reading, by Bayes' rule.
    value : float
        The model's value after this reading, leaving out the test's cost.
    decision : str or None
        The best first option then. None if the model begins with a chance.
    """

    name: str
    probability: float
    posterior: Mapping[str, float]
    value: float
    decision: str | None


@dataclass(frozen=True)
class Imperfect:
    """The worth of a test that is read before the first decision, and may be wrong.

    Attributes
    ----------
    name, chance : str
        The test, and the chance or unknown that it tells of.
    cost : float
        The test's price.
    value : float
        The model's value with the test, after paying for it.
    adds : float
        The gain before paying, which is the most that the test may cost.
    readings : tuple of Reading
        Each result that the test may give.
    """

    name: str
    chance: str
    cost: float
    value: float
    adds: float
    readings: tuple[Reading, ...]


@dataclass(frozen=True)
class OptionValue:
    """The worth of having one option.

    Attributes
    ----------
    decision, option : str
        The decision, and one of its options.
    value_without : float
        The model's value if the option is taken away, and all else is chosen afresh.
    adds : float
        The value that would then be lost.
    standard_error : float
        The sampling error of `adds`. It is 0 unless forecasts move.
    """

    decision: str
    option: str
    value_without: float
    adds: float
    standard_error: float = 0.0


@dataclass(frozen=True)
class Information(Result):
    """The value of knowledge and of options, as `information` returns it. Sums are in the model's currency.

    Attributes
    ----------
    name, basis, currency : str
        The model's name, what kind of money its values are, and its currency.
    value : float
        The model's value as it stands.
    perfect : tuple of Perfect
        The worth of knowing each unknown or chance alone.
    together : Perfect or None
        The worth of knowing them all, if there are several. It leaves out future prices.
    tests : tuple of Imperfect
        The worth of each imperfect test.
    options : tuple of OptionValue
        The worth of each option.
    if_started : Information or None
        Where it is best not to start: all the same, for a project that starts anyway.
    standard_error : float
        The sampling error of `value`. It is 0 unless forecasts move.
    table : pandas.DataFrame
        A row for each figure. Its `value` is with the information and after any cost, or without the
        option.

    Examples
    --------
    >>> import realoptions as ro
    >>> found = ro.information("wildcatter")
    >>> {x.option: round(x.adds, 1) for x in found.options}
    {'test': 2.5, 'no test': 0.0, 'drill': 22.5, 'walk': 2.5}
    """

    name: str
    basis: str
    currency: str
    value: float
    perfect: tuple[Perfect, ...]
    together: Perfect | None
    tests: tuple[Imperfect, ...]
    options: tuple[OptionValue, ...]
    if_started: "Information | None" = None
    standard_error: float = 0.0

    @property
    def table(self) -> "pd.DataFrame":
        """`value` is with the information, after any cost; or without the option."""
        import pandas as pd

        rows = []
        for started, case in ((False, self), (True, self.if_started)):
            if case:
                found = [("perfect", x.chances[0], "", x.value, x.adds, x.note) for x in case.perfect]
                if joint := case.together:
                    found.append(("together", "", "", joint.value, joint.adds, joint.note))
                found += [("test", x.chance, x.name, x.value, x.adds, "") for x in case.tests]
                found += [("option", x.decision, x.option, x.value_without, x.adds, "") for x in case.options]
                rows += [(*row, started) for row in found]
        return pd.DataFrame(rows, columns=["kind", "at", "name", "value", "adds", "note", "if_started"])
