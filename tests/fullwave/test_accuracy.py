"""The quick part of `python -m validation.copper`."""

import pytest

from validation.copper import structures, uniform_lines


def assert_met(figures):
    figures = list(figures)
    assert figures
    assert [figure for figure in figures if not figure.is_met] == []


@pytest.mark.parametrize("name", uniform_lines.MICROSTRIPS)
def test_microstrip_agrees_with_scikit_rf(name):
    assert_met(uniform_lines.against_scikit_rf(name))


@pytest.mark.parametrize("name", uniform_lines.SECTIONS)
def test_thick_lossy_lines_agree_with_their_cross_section(name):
    assert_met(uniform_lines.against_cross_section(name))


@pytest.mark.parametrize("name", uniform_lines.UNEQUAL)
def test_unequal_strips_agree_with_their_cross_section(name):
    assert_met(uniform_lines.unequal_strips(name))


def test_the_error_of_the_exact_stripline_falls_with_the_mesh():
    assert_met(uniform_lines.exact_stripline())


def test_the_exact_coupled_stripline():
    assert_met(uniform_lines.exact_coupled_stripline())


@pytest.mark.parametrize("name", structures.TRUST)
def test_junctions_agree_with_the_stored_openems_results(name):
    assert_met(structures.against_reference(name))


def test_the_first_zero_of_sheens_filter():
    """The second depends on the walls of the published model; `validation.copper` lists it."""
    assert next(structures.sheen_zeros()).is_met


def test_random_layouts_are_reciprocal_and_passive():
    assert_met(structures.physical_laws(range(8)))
