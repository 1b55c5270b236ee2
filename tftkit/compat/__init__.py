"""The one place that keeps the names and import paths of earlier releases working."""
