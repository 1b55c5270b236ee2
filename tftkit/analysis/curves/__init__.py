"""Clean the curves, check that they belong to a transistor, and choose the points to fit."""
