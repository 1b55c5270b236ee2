"""A student's notebooks, read and run in the one way that `check`, `submit` and `grade` share."""
