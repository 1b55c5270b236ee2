"""Notebooks 01–08: the error that the kit raises when it cannot use its input."""


class KitError(ValueError):
    """Input that the kit cannot use. It is a ValueError, so ``except ValueError`` catches it too.

    Parameters
    ----------
    message : str
        One line that names the cause.

    Examples
    --------
    >>> print(KitError("the curve has no points"))
    the curve has no points
    """
