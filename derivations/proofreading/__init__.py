"""Proofread an unmarked manuscript: which steps hold, given its own definitions, and which hide a slip."""
