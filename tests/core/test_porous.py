import numpy as np
import pytest

from core.porous import equivalent_rate, equivalent_stress, flow_direction, porosity_functions

rng = np.random.default_rng(0)
STRESSES, POROSITY = rng.normal(size=(50, 3)), rng.uniform(0.001, 0.6, 50)


def test_dense_metal_obeys_von_mises_and_keeps_its_volume():
    assert equivalent_stress([[5, 0, 0], [1, -1, 0], [7, 7, 7]], 0) == pytest.approx([5, np.sqrt(3), 0])
    assert flow_direction([5, 0, 0], 0) == pytest.approx([1, -0.5, -0.5])
    assert equivalent_rate(flow_direction(STRESSES, 0), 0) == pytest.approx(np.ones(50))


def test_the_flow_is_the_gradient_of_the_equivalent_stress():
    nudges = 1e-6 * np.eye(3)[:, None]
    slope = (
        equivalent_stress(STRESSES + nudges, POROSITY) - equivalent_stress(STRESSES - nudges, POROSITY)
    ) / 2e-6
    assert flow_direction(STRESSES, POROSITY) == pytest.approx(
        (porosity_functions(POROSITY)[1] * slope).T, abs=1e-7
    )


def test_the_equivalent_rate_gives_the_greatest_power_of_any_stress_on_the_ellipse():
    rates, beta = flow_direction(STRESSES, POROSITY), porosity_functions(POROSITY)[1]
    assert equivalent_rate(rates, POROSITY) == pytest.approx(np.ones(50))
    assert (STRESSES * rates).sum(axis=1) == pytest.approx(beta * equivalent_stress(STRESSES, POROSITY))
    others = np.roll(STRESSES, 1, axis=0)
    assert np.all((others * rates).sum(axis=1) < beta * equivalent_stress(others, POROSITY))


def test_pores_weaken_and_the_two_branches_nearly_meet():
    alpha, beta = porosity_functions(np.linspace(0, 0.7, 71))
    assert np.all(np.diff(beta / (1 + alpha)) < 0)
    assert porosity_functions(0.25) == pytest.approx(porosity_functions(0.250001), rel=0.02)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: porosity_functions(-0.1), "porosity"),
        (lambda: porosity_functions([0.1, 0.73]), "porosity"),
        (lambda: porosity_functions(np.nan), "porosity"),
        (lambda: equivalent_stress([1, 2], 0.1), "three principal"),
        (lambda: flow_direction([1, 1, 1], 0), "no direction"),
        (lambda: equivalent_rate([1, 0, 0], 0), "volume"),
    ],
)
def test_nonsense_is_refused(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
