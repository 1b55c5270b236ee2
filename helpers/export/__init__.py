"""A fitted model written out: for a circuit simulator, or as a folder of results."""
