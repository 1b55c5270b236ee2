"""`tftkit mark`: one question or exercise for the whole class, on one screen."""
