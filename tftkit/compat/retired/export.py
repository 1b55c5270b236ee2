"""Released names of the circuit export that the kit no longer uses itself."""

ARGUMENTS = "(vg, vd, vx)"
