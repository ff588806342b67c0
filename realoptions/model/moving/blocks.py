"""A plan's scenarios, in blocks that fit in memory.

Each block begins with the same scenarios, to which the policy is fitted, and goes on with batches of its
own, on which that policy is valued. So all blocks follow one policy, even where their trees differ.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from realoptions.language.scope import Scope
from realoptions.model.moving.market import Market
from realoptions.model.plan.expand import PlanExpansion, expand_plan
from realoptions.model.plan.growth import SizeLimit
from realoptions.scenarios.outlook import Outlook
from realoptions.scenarios.shocks import Batch

MAX_SAMPLED_BRANCHES = 25_000
"""Counted once for each combination of the unknowns, after paths that reach the same state are merged."""

_CELLS = 24_000_000  # branches times scenarios in one block
_FEWEST_BATCHES, _LARGEST_BATCH = 32, 1024
_FEWEST_FITTED, _MOST_FITTED = 1024, 16_384
_OUTLINE_SCENARIOS = 64


@dataclass(frozen=True, eq=False)
class Block:
    market: Market
    outlook: Outlook
    expansion: PlanExpansion

    @property
    def valued(self) -> slice:
        """The scenarios that the policy was not fitted on."""
        return slice(self.outlook.fitted, self.outlook.moves.count)


def expand_block(market: Market, parameters: Scope, batches: Sequence[Batch]) -> Block:
    """Rare scenarios may open branches that the outline lacks, so the limit has some room."""
    return _expand(market, parameters, batches, 2 * MAX_SAMPLED_BRANCHES)


def outline(market: Market, parameters: Scope) -> Block:
    """The plan on a few scenarios: enough to show its shape, and quick to refuse one that is too large."""
    return _expand(market, parameters, [Batch(0, 0, _OUTLINE_SCENARIOS)], MAX_SAMPLED_BRANCHES)


def _expand(market: Market, parameters: Scope, batches: Sequence[Batch], most: int) -> Block:
    truths = market.plan.unknowns.count
    each = f" and {truths:,} combinations of unknowns" if truths > 1 else ""
    each, width = each + (" and pooled tax" if market.plan.ledger.pool else ""), market.plan.width
    cause = (
        f"the plan is too large to sample: with moving forecasts{each} it may have "
        f"{MAX_SAMPLED_BRANCHES // width:,} branches once paths that reach the same state are merged. "
        "It passes that at stage 'STAGE'. Use fewer stages, options or outcomes, or take out `volatility`."
    )
    scope, outlook = market.sample(parameters, batches)
    return Block(market, outlook, expand_plan(market.plan, scope, SizeLimit(most // width, cause)))


def plan_blocks(sketched: Block, scenarios: int, seed: int) -> list[list[Batch]]:
    """The batches of each block. Together they hold `scenarios`, rounded up to whole batches."""
    market, moves = sketched.market, sketched.outlook.moves
    rows = len(sketched.expansion.tree.child) * market.plan.width
    rows += 3 * len(market.names) * (moves.last_year - moves.base_year) + 60  # prices, and a regression
    room = _CELLS // rows
    fitted = max(_power_of_2_under(min(scenarios // 4, room // 2, _MOST_FITTED)), _FEWEST_FITTED)
    size = min(_power_of_2_under(scenarios // _FEWEST_BATCHES), _LARGEST_BATCH)
    batches = [Batch(seed, number, size) for number in range(1, 1 - (-scenarios // size))]
    step = min(max(room - fitted, fitted), 4 * fitted) // size
    return [[Batch(seed, 0, fitted), *batches[x : x + step]] for x in range(0, len(batches), step)]


def _power_of_2_under(number: int) -> int:
    return 1 << max(number.bit_length() - 1, 0)
