import pytest

from validation.__main__ import report
from validation.cases import decoupling, dividers, microstrip
from validation.discovery import modules_with
from validation.row import Row

AREAS = modules_with("validation.cases", "rows", [])


@pytest.mark.parametrize("area", AREAS)
def test_expected_values_agree(area):
    assert report(AREAS[area].rows()) == 0


@pytest.mark.parametrize("method", ["", "Ohm's law"])
@pytest.mark.parametrize(("analytic", "ngspice"), [(1.2, 1.0), (1.0, 1.2), (float("nan"), None)])
def test_a_mismatch_fails_the_run(analytic, ngspice, method, capsys):
    assert report([Row("case", "quantity", 1.0, analytic, ngspice, tolerance=0.1, method=method)]) == 1
    assert "MISMATCH" in capsys.readouterr().out


def test_each_origin_is_counted_apart_and_each_method_is_named(capsys):
    def row(analytic=1.0, **origin):
        return Row("case", "quantity", 1.0, analytic, None, 0.1, **origin)

    disputed = row(method="Kirchhoff's laws", dispute="printed as 2")
    report([row(), row(5.0), row(is_round_trip=True), row(method="Ohm's law"), disputed, disputed])
    text = capsys.readouterr().out
    assert "2 of 3 published values agree; 1 of them from inputs that were recovered" in text
    assert "1 of 1 recomputed" in text and "2 of 2 disputed" in text
    assert "recomputed [1]" in text and "[1] Method: Ohm's law." in text
    assert "disputed [2]; printed as 2" in text and "[2] Method: Kirchhoff's laws." in text


def test_a_dispute_needs_a_method():
    with pytest.raises(ValueError, match="needs a method"):
        Row("case", "quantity", 1.0, 1.0, None, 0.1, dispute="printed as 2")


def test_what_no_source_prints_is_not_counted_as_published():
    assert {row.origin for row in microstrip.rows()} == {"recomputed"}
    assert all(row.is_round_trip for row in decoupling.rows())
    disputed = [row.quantity for row in dividers.rows() if row.origin == "disputed"]
    assert disputed == ["Loss at f0/2", "20 dB return-loss band"]
