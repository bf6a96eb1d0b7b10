"""Operands and expressions, as small typed nodes that are specialised when loaded."""
