import time
from concurrent.futures import ThreadPoolExecutor

from tftkit.syntax import syntax_tree


class Litter:
    """Garbage whose collection lets another thread run, in the middle of a parse."""

    def __init__(self):
        self.cycle = self

    def __del__(self):
        time.sleep(1e-5)


def parse_at_depth(depth):
    if depth:
        return parse_at_depth(depth - 1)
    Litter()
    return len(syntax_tree("x = [1, (2, 3)]\n" * 300).body)


def test_threads_can_parse_at_once():
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(parse_at_depth, range(40))) == {300}
