"""A park's own choice to close at the end of a running year.

Closing changes that year's cash, which must repay any loan, and ends all later cash. From the last year back:

    ahead(age) = closing cash(age)                     if that beats the expected value of running on
               = cash(age + 1) + ahead(age + 1)        otherwise

The choice goes by what is expected, and the sum carried back is what then happens. Each year's expectation
is found from the next year's, which scatters far less than a whole life's cash does.
"""

from collections.abc import Callable

import numpy as np

from realoptions.arrays import Floats
from realoptions.farm.cashflow import by_year, total
from realoptions.farm.park import ParkFlow, event_lines, park_output
from realoptions.farm.tax import assessment
from realoptions.finance.tax import tax_on_extra

Expectation = Callable[[Floats, int], Floats]
"""From sums of shape (paths, columns) and a year, to what they are expected to be at the end of that year."""


def closing_cash(flow: ParkFlow) -> Floats:
    """For each year, what making it the park's last adds to its cash, of shape (..., years).

    It equals that year's change under `Exit`, and is found for all years in one pass.
    """
    park, time, tax = flow.park, flow.time, flow.terms.tax
    as_last = event_lines(park, time, time.age <= time.last_age)
    extra = total(as_last) - total(line for line in flow.lines if line.group == "events")
    if tax:
        profit, invested, credits = assessment(tax, flow.lines, *park_output(park, time), time)
        written_off = by_year(invested) * tax.on_books(time.age)
        extra = extra - tax_on_extra(
            profit, extra - written_off, by_year(tax.rate), total(credits), carry_forward=tax.carry_forward
        )
    if park.loan:
        extra = extra - by_year(park.loan.amount) * park.loan.balance
    return np.where(time.age < time.last_age, extra, 0.0)


def best_closing(flow: ParkFlow, expected: Expectation) -> tuple[Floats, Floats]:
    """What the choice adds to the park's NPV in each case, and the age at which the park then ends."""
    age, last_age = flow.time.age, flow.time.last_age[..., 0]
    running = total(line for line in flow.lines if line.group not in ("capex", "grant")) * flow.discount
    closing = closing_cash(flow) * flow.discount
    running, closing = (np.moveaxis(x, -1, 0) for x in (running, closing))
    ahead, foreseen, to_the_end, ends = np.zeros((1, 1)), np.zeros((1, 1)), np.zeros((1, 1)), last_age
    for index in np.flatnonzero(age > 0)[-2::-1].tolist():
        ahead, to_the_end = ahead + running[index + 1], to_the_end + running[index + 1]
        lost = expected(foreseen + running[index + 1] - closing[index], flow.first_year + index)
        runs_on = age[index] < last_age
        closes = (lost < 0) & runs_on
        foreseen = closing[index] + np.maximum(lost, 0) * runs_on
        ahead, ends = np.where(closes, closing[index], ahead), np.where(closes, age[index], ends)
    return ahead - to_the_end, ends
