"""The paper's controller."""


class Moaaar:
    """Follow the Bayesian belief, and measure along the phase that its likeliest level gives the spectator.

    It has no data of its own: its wait and angle are those of the problem.
    """

    description = "MOAAAR"


MOAAAR = Moaaar()
