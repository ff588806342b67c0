"""The schema of a tree file."""

from typing import Annotated, Any, Self

from pydantic import Field, SkipValidation, model_validator

from realoptions.errors import InputError
from realoptions.language.file_schema import TreeModelSpec
from realoptions.language.quadrature import PointsSpec
from realoptions.language.schema import Amount, Assignments, Label, Spec
from realoptions.model.chances import UNKNOWNS_HELP, Chances
from realoptions.model.objective import DEFAULT_RULE, RuleName
from realoptions.model.strategy import STRATEGIES_HELP, Strategies


class BranchSpec(Spec):
    """A branch and the node it leads to. With neither `decision` nor `chance`, the path ends."""

    p: Amount | None = Field(None, description="On a branch of a chance: its probability, or `rest`.")
    set: Assignments = Field(
        default_factory=dict, description="Variables set for this branch's payoff and the rest of the path."
    )
    payoff: Amount | None = Field(None, description="Added to the path's total. Not discounted. Default: 0.")
    decision: Label | None = Field(None, description="The name of the decision that follows.")
    chance: Label | None = Field(None, description="The name of the chance that follows.")
    # Read one node at a time, since pydantic's own recursion would limit the depth of a tree.
    branches: dict[Label, Annotated["BranchSpec", SkipValidation]] = Field(
        default_factory=dict,
        min_length=1,
        description="The options of the decision, or the outcomes of the chance.",
    )
    outcomes: PointsSpec | None = Field(
        None, description="In place of a chance's `branches`: a distribution for the variable of its name."
    )
    each: Annotated["BranchSpec", SkipValidation] | None = Field(
        None, description="With `outcomes`: the branch that every one of them takes."
    )

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        if self.decision and self.chance:
            raise InputError("a node is either a `decision` or a `chance`, not both.")
        if self.outcomes or self.each is not None:
            if not (self.chance and self.outcomes) or self.each is None or self.branches:
                raise InputError("`chance: NAME`, `outcomes` and `each` go together, without `branches`.")
        elif bool(self.branches) != bool(self.decision or self.chance):
            raise InputError("`branches` and either `decision: NAME` or `chance: NAME` go together.")
        return self

    def unread_branches(self) -> dict[Label, Any]:
        return dict.fromkeys(filter(None, [self.chance]), self.each) if self.outcomes else self.branches


class TreeSpec(TreeModelSpec):
    """Any tree of decisions and chances, with payoffs on its branches."""

    tree: BranchSpec = Field(description="The root: a `decision` or a `chance`, and its `branches`.")
    unknowns: Chances = Field(
        {}, description=f"{UNKNOWNS_HELP} A chance with the name of an unknown shows its truth."
    )
    rule: RuleName = Field(
        DEFAULT_RULE,
        description="What decisions seek, and what a chance is taken to be worth. `--rule` replaces it.",
    )
    strategies: Strategies = Field({}, description=STRATEGIES_HELP)
