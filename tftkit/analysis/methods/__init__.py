"""The extraction methods, as they run on a whole device."""
