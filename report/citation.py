"""How the paper is cited."""

PAPER = "Liu, Chantasri, Song and Wiseman, arXiv:2501.15516"
