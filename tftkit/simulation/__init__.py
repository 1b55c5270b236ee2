"""Simulated transistors, and the instrument that measures them."""
