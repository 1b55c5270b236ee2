"""`tftkit mark`: one written question for the whole class, on one screen."""
