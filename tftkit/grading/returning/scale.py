"""The mark that goes to the LMS. The returned sheet and the feedback page both take it from here."""


def scaled_mark(total: float, most: float, out_of: float | None, capped: bool = False) -> float:
    """``total`` of ``most`` points as a mark out of ``out_of``, to two decimals. None leaves the scale as it is.

    Moodle refuses a mark above its maximum, so its marks are ``capped``. Canvas takes such a mark as extra credit.
    """
    out_of = out_of or most
    mark = round(total * out_of / most, 2)
    return min(mark, out_of) if capped else mark
