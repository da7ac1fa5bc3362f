"""Textbook algorithms. Each returns a `Trace`: every iterate, and why it stopped."""

from lib.solvers.ascent import backtracking_ascent, gradient_ascent
from lib.solvers.iteration import Objective
from lib.solvers.least_squares import irls
from lib.solvers.newton import damped_newton, newton_raphson
from lib.solvers.roots import newton_root, newton_system
from lib.solvers.trace import Status, Trace

__all__ = [
    "Objective",
    "Status",
    "Trace",
    "backtracking_ascent",
    "damped_newton",
    "gradient_ascent",
    "irls",
    "newton_raphson",
    "newton_root",
    "newton_system",
]
