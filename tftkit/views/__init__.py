"""Plots, tables and sliders."""
