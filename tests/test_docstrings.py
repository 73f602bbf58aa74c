"""Each top-level name says what it returns and has an example, which runs here."""

import doctest
import inspect

import pytest

import siteviz as sv

NAMES = [name for name in sv.__all__ if name != "GRAVITY"]


@pytest.mark.parametrize("name", [name for name in NAMES if inspect.isfunction(getattr(sv, name))])
def test_a_function_says_what_it_returns(name):
    assert "\nReturns:\n" in inspect.getdoc(getattr(sv, name))


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_the_example_gives_what_it_shows(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(getattr(sv, name).__doc__, {}, name, None, 0)
    assert any(step.want for step in example.examples), "It has no example with a result."
    assert not doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS).run(example).failed
