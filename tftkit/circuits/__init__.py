"""A fitted model, written out for a circuit simulator."""
