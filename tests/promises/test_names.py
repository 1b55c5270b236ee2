"""Every released name, argument and flag keeps working."""

import inspect
import json
from importlib import import_module

import pytest

import helpers
from tests.support import run
from tftkit.cli import tftkit as commands

from .stored import listing

NAMES, COMMANDS = listing("names"), listing("commands")


def broken_calls(released, function):
    """The calls that the ``released`` signature took, and that ``function`` refuses or takes in another sense."""
    old = inspect.signature(eval(f"lambda {released[1:-1]}: None")).parameters.values()
    new = inspect.signature(function)
    positional = [p for p in old if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    named = [p for p in old if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    for count in range(sum(p.kind == p.POSITIONAL_ONLY for p in old), len(positional) + 1):
        for with_defaults in (True, False):
            first = [p.name for p in positional[:count]]
            rest = [p.name for p in named if p.name not in first and (with_defaults or p.default is p.empty)]
            try:
                bound = new.bind(*first, **{name: name for name in rest}).arguments
            except TypeError as error:
                yield f"{first}, {rest}: {error}"
            else:
                yield from (f"{was} is now {now}" for now, was in bound.items() if isinstance(was, str) and was != now)
    kinds = {p.kind for p in new.parameters.values()}
    yield from (f"{p} is gone" for p in old if p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD) and p.kind not in kinds)


@pytest.mark.parametrize(
    ("function", "kept"),
    [
        (lambda a, b=1, c=2, *, d=3: 0, True),
        (lambda b, a=1: 0, False),
        (lambda a, b: 0, False),
        (lambda a, c=1, b=1: 0, False),
        (lambda a, *, b=1: 0, False),
        (lambda a, b=1, *, c: 0, False),
    ],
)
def test_the_comparison_tells_a_break_from_an_addition(function, kept):
    assert (not list(broken_calls("(a, b=...)", function))) == kept


@pytest.mark.parametrize("path", NAMES)
def test_released_names_import_and_released_calls_bind(path):
    module, faults = import_module(path.partition("/")[2]), {}
    for name, signature in NAMES[path].items():
        parent, _, last = name.rpartition(".")
        owner = getattr(module, parent, None) if parent else module
        if not hasattr(owner, last) and last not in getattr(owner, "__dataclass_fields__", ()):
            faults[name] = "is gone"
        elif signature and (broken := next(broken_calls(signature, getattr(owner, last)), None)):
            faults[name] = broken
    assert not faults, json.dumps(faults)
    assert not hasattr(module, "no_such_name")
    if "__all__" not in vars(module):  # what `import *` gives
        assert {name for name in NAMES[path] if "." not in name} <= {*getattr(module, "__all__", vars(module))}


@pytest.mark.parametrize("name", COMMANDS)
def test_released_commands_take_their_arguments_and_flags(name):
    parameters = commands.commands[name.partition("/")[2]].params
    arguments, matched = iter(p for p in parameters if p.param_type_name == "argument"), []
    for spellings, stored in COMMANDS[name].items():
        required, count, repeated, is_flag, choices = json.loads(stored)
        if spellings.startswith("-"):
            now = next((p for p in parameters if set(spellings.split()) <= {*p.opts, *p.secondary_opts}), None)
        else:
            now = next(arguments, None)
        assert now, spellings
        assert now.required <= required and now.multiple >= repeated and now.nargs in (count, -1), spellings
        assert getattr(now, "is_flag", False) == is_flag, spellings
        assert not hasattr(now.type, "choices") or set() < set(choices) <= set(now.type.choices), spellings
        matched.append(now)
    assert not [p.name for p in parameters if p.required and p not in matched]


@pytest.mark.slow
def test_the_released_modules_still_run_as_programs(tmp_path):
    assert {name.partition("/")[2] for name in COMMANDS} <= set(run("helpers", "--help").stdout.split())
    run("helpers.instructor.course_devices", tmp_path / "data")
    assert len(helpers.load_course(tmp_path / "data")) >= 3
