"""Every public function's docstring names its parameters, and has an example that runs."""

import doctest
import inspect
import re

import numpy as np
import pytest

import sweep

FUNCTIONS = [
    name for name in sweep.__all__ if name == "Lookup" or inspect.isfunction(getattr(sweep, name))
]


@pytest.mark.parametrize("name", [*FUNCTIONS, "Parameter", "Output"])
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(getattr(sweep, name))
    example = doctest.DocTestParser().get_doctest(text, {"sweep": sweep, "np": np}, name, None, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert tried and not failed


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_parameter_is_named(name):
    function = getattr(sweep, name)
    assert set(inspect.signature(function).parameters) <= set(re.findall(r"\w+", function.__doc__))
