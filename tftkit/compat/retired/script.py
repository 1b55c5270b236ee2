"""Pieces of text that earlier releases wrote into my_extraction.py."""

STANDARD = ["import argparse", "import contextlib", "import json", "import sys"]
PLAIN = '''def plain(function, *names):
    """The same function, returning plain numbers in this order, whether it gives a dict, a list or an array."""

    def call(*arguments):
        result = function(*(value.copy() if isinstance(value, np.ndarray) else value for value in arguments))
        if isinstance(result, dict):
            by_name = {key.lower().replace("_", ""): value for key, value in result.items()}
            result = [by_name[name] for name in names] if set(names) <= set(by_name) else list(result.values())
        numbers = [float(np.ravel(value)[0]) for value in (result if np.iterable(result) else [result])]
        return tuple(numbers) if len(numbers) > 1 else numbers[0]

    return call'''
