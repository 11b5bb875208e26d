"""How the paper is cited, and its notation."""

PAPER = "Liu, Chantasri, Song and Wiseman, arXiv:2501.15516"
NOTATION = (
    "Equation, figure and section numbers are the paper's. κ and K are the sensitivities of the data qubit and the "
    "spectator, and Θ is the measurement angle. γ̄ and γ̆ are the arithmetic and harmonic means of the flip rates. A "
    "scaled rate is in units of γ̆κ²/(2K²), and a click is the paper's non-null result."
)
