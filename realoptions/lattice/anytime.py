"""Where to use an option that is open at any time, from a lattice on which it is open only at each step.

On a lattice, to wait is to wait a whole step, in which the price moves by `spread`. At the lattice's
threshold, acting now is as good as acting one move further on. The best price lies midway between those two,
so the true threshold is half a move further into the prices at which to act. That error shrinks only with
the square root of the step, so extrapolation does not remove it.

This holds where the values of acting and of waiting meet at a tangent. Where the chance to act is about to
be lost, they cross at an angle, and the lattice's threshold is right as it stands.
"""

import numpy as np

from realoptions.arrays import Bools, Floats

SHIFT = 0.5  # moves


def meet_at_tangent(prices: Floats, leads: Floats) -> Bools:
    """From the lead of acting over waiting at three prices, which are on the first axis.

    They are: a node's gap on the side of waiting, near the threshold, and a node's gap on the side of acting.
    Past a tangent the lead stops growing, since all that waiting then loses is one step's delay.
    """
    towards, beyond = np.diff(leads, axis=0) / np.abs(np.diff(prices, axis=0))
    return np.asarray((leads[0] < 0) & (beyond < towards / 2))


def corrected_lead(shifted_lead: Floats, cost_of_delay: Floats) -> Floats:
    """The lead of acting in the limit, from the lattice's at a price half a move towards waiting.

    Short of the threshold the lattice's lead falls in a straight line, and the true one in a parabola.
    """
    parabola = -(shifted_lead**2) / (4 * np.maximum(cost_of_delay, 1e-300))
    return np.where(shifted_lead < 0, np.maximum(parabola, shifted_lead), shifted_lead)
