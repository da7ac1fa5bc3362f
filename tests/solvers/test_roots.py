import math

import numpy as np
import pytest

from lib.solvers import newton_root, newton_system


def test_the_square_root_of_two_follows_herons_fractions():
    trace = newton_root(lambda x: x * x - 2, lambda x: 2 * x, 1)
    assert trace.converged
    np.testing.assert_allclose(trace.iterates[:4], [1, 3 / 2, 17 / 12, 577 / 408])
    assert trace.estimate == pytest.approx(math.sqrt(2), abs=1e-15)


@pytest.mark.parametrize(
    ("f", "derivative", "start", "status"),
    [
        (lambda x: x * x - 2, lambda x: 2 * x, 0, "singular"),
        (lambda x: x**3 - 2 * x + 2, lambda x: 3 * x * x - 2, 0, "cycled"),
        (math.atan, lambda x: 1 / (1 + x * x), 1.5, "diverged"),
        (np.cbrt, lambda x: 1 / (3 * np.cbrt(x) ** 2), 0.1, "diverged"),
        (math.exp, math.exp, 0, "diverged"),
        (lambda x: x * x + 1, lambda x: 2 * x, 0.3, "max_iter"),
        (lambda x: np.cbrt(x) - 1, lambda x: 1 / (3 * np.cbrt(x) ** 2), 1e-30, "stalled"),
    ],
)
def test_each_failure_has_its_name(f, derivative, start, status):
    assert newton_root(f, derivative, start).status == status


def test_a_start_on_a_flat_root_has_converged():
    assert newton_root(lambda x: x * x, lambda x: 2 * x, 0).converged


def circle_and_line(v):
    return [v[0] ** 2 + v[1] ** 2 - 25, v[1] - v[0] - 1]


def jacobian(v):
    return [[2 * v[0], 2 * v[1]], [-1, 1]]


@pytest.mark.parametrize(("start", "root"), [([5, 5], [3, 4]), ([-1, -1], [-4, -3])])
def test_a_system_finds_the_nearer_crossing(start, root):
    trace = newton_system(circle_and_line, jacobian, start)
    assert trace.converged
    np.testing.assert_allclose(trace.estimate, root)


def test_a_singular_jacobian_is_said():
    assert newton_system(circle_and_line, jacobian, [1, -1]).status == "singular"
