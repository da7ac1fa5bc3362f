# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown] slideshow={"slide_type": "slide"}
# # 3. Newton-Raphson
#
# At what price does a home probably have more than two bathrooms? To answer, we need the maximum of
# a log-likelihood, and no formula gives it. How does a computer find it, and how can we tell when
# it has failed?

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### What you will be able to do
#
# - Derive Newton's method from a tangent, and from a parabola.
# - Fit a logistic regression with a loop of your own.
# - Recognise quadratic convergence, and decide when to stop.
# - Repair a step that is too long, by step-halving.
# - Recognise complete separation, where no maximum exists.

# %% [markdown] slideshow={"slide_type": "notes"}
# **Prerequisites.** The log-likelihood, its gradient and its Hessian (lesson 2); Taylor's
# expansion; solving a linear system.
#
# **Time:** one lecture of 80 minutes, up to the take-aways. Allow longer if you work alone through every task.

# %% slideshow={"slide_type": "skip"}
import warnings

import numpy as np
import pandas as pd
from numpy.linalg import norm

from lib import LogisticRegression, datasets
from lib.course import checks
from lib.course.lesson import Lesson
from lib.demos.newton_start import newton_start_demo
from lib.model import BinaryLikelihood, log_sigmoid, logit, sigmoid
from lib.plots import contours, newton, roots
from lib.plots.ranges import span
from lib.solvers import damped_newton, newton_raphson, newton_root, newton_system

lesson = Lesson("03_newton_raphson")

# %% slideshow={"slide_type": "skip"} tags=["parameters"]
tol: float = lesson.params["tol"]
max_iter: int = lesson.params["max_iter"]

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Newton's method in one variable
#
# Lesson 2 showed that the gradient of the log-likelihood $\ell$ is zero at the maximum:
#
# $$
# \nabla\ell(\beta) = X^\top\bigl(y - \sigma(X\beta)\bigr) = 0 .
# $$
#
# In general, algebra cannot solve this for $\beta$. But we can solve *linear* equations. So we
# replace the equation by a linear one that is close to it near a guess, solve that, and repeat.

# %% [markdown] slideshow={"slide_type": "fragment"}
# This is **Newton's method**, also called **Newton-Raphson**. We begin with one equation,
# $f(x) = 0$, because we can draw it. A solution is called a **root** of $f$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Follow the tangent to the axis
#
# Take $f(x) = x^2 - 2$ and the poor guess $x^{(0)} = 4$. Follow each tangent from the curve down to
# the axis, where it gives the next guess.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
guesses = newton_root(lambda x: x**2 - 2, lambda x: 2 * x, start=4.0).iterates[:4]
lesson.figure(
    roots.tangents(lambda x: x**2 - 2, guesses),
    "tangents",
    alt="A parabola, and three tangents that lead from a guess on the right towards its root.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The first tangent misses the root, because the curve bends away from it. The third is so short that
# it almost lies on the curve, and it ends at the last dot, very near the
# root.<!--? abs(guesses[3] - 2**0.5) < 0.01 --> The closer the guess, the better the tangent works.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The tangent gives a formula
#
# The guess after $t$ steps is called the **iterate** $x^{(t)}$. The tangent there is Taylor's
# expansion to first order in a step $\Delta$:
#
# $$
# f(x^{(t)} + \Delta) \approx f(x^{(t)}) + f'(x^{(t)})\,\Delta .
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Set the right side to zero, solve for $\Delta$, and take that step:
#
# $$
# x^{(t+1)} = x^{(t)} - \frac{f(x^{(t)})}{f'(x^{(t)})} .
# $$

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The formula becomes a loop
#
# In code, we repeat that line and keep every iterate.


# %% slideshow={"slide_type": "-"} tags=["show-code"]
def find_root(f, derivative, x, steps):
    path = [x]
    for _ in range(steps):
        x = x - f(x) / derivative(x)
        path.append(x)
    return np.array(path)


root_path = find_root(lambda x: x**2 - 2, lambda x: 2 * x, x=4.0, steps=5)
print(root_path.round(8).tolist())

# %% [markdown] slideshow={"slide_type": "notes"}
# Check the first step by hand: $4 - 14/8 = 2.25$<!--= root_path[1] :.2f -->. The last iterate
# agrees with $\sqrt 2 = 1.41421356\ldots$ in every digit
# shown.<!--? abs(root_path[-1] - 2**0.5) < 5e-9 and np.allclose(root_path[:4], guesses) -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A maximum is a root of the derivative
#
# To maximise $\ell$, we find a root of $\ell'$. Here is one step for an intercept $\beta$ alone, with 9
# events in 10 trials. On the left, we approximate $\ell$ by a parabola. Compare its top with the root
# of the tangent on the right.


# %% slideshow={"slide_type": "-"} tags=["plumbing"]
def toy(beta):
    return 9 * log_sigmoid(beta) + log_sigmoid(-beta)


def toy_slope(beta):
    return 9 - 10 * sigmoid(beta)


toy_step = find_root(toy_slope, lambda b: -10 * sigmoid(b) * sigmoid(-b), 0.0, steps=1)
models = (lambda b: toy(0) + 4 * b - 2.5 * b**2 / 2, lambda b: 4 - 2.5 * b)
lesson.figure(
    roots.parabola_and_tangent(np.linspace(-0.8, 3.6), (toy, toy_slope), models, toy_step),
    "parabola_and_tangent",
    alt="A log-likelihood with a parabola, and its derivative with a tangent. The maximum "
    f"of the parabola and the root of the tangent are both at {toy_step[1]:.1f}.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# On the left, a parabola has the same value and the same first two derivatives as $\ell$ at the start.
# Its maximum is at 1.6<!--= toy_step[1] :.1f -->. On the right, the tangent to $\ell'$ reaches zero at
# the same place.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A tangent to ℓ′ is a parabola for ℓ
#
# The parabola is Taylor's expansion of $\ell$ to second order:
#
# $$
# \ell(\beta + \Delta) \approx \ell(\beta) + \ell'(\beta)\,\Delta + \tfrac12\,\ell''(\beta)\,\Delta^2 .
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Its derivative in $\Delta$ is $\ell' + \ell''\Delta$, which is the tangent to $\ell'$. That is zero
# at $\Delta = -\ell'/\ell''$, so both views give
#
# $$
# \beta^{(t+1)} = \beta^{(t)} - \frac{\ell'(\beta^{(t)})}{\ell''(\beta^{(t)})} .
# $$

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Your turn: fit an intercept
#
# With $s$ events in $n$ trials and $p = \sigma(\beta)$, we have $\ell' = s - np$ and
# $\ell'' = -np(1-p)$. Complete `next_intercept`. It takes three numbers and returns the next iterate.


# %% slideshow={"slide_type": "skip"} tags=["your-turn"]
def next_intercept(beta, s, n):
    p = sigmoid(beta)
    ### BEGIN SOLUTION
    return beta + (s - n * p) / (n * p * (1 - p))
    ### END SOLUTION


# %% tags=["check"]
checks.expect(
    next_intercept,
    [np.log(3), 9, 10],  # here p = 3/4, ℓ′ = 1.5 and ℓ″ = −1.875
    np.log(3) + 0.8,
    {
        "You move downhill. ℓ″ is negative: count the minus signs.": np.log(3) - 0.8,
        "This is the step alone. Add it to beta.": 0.8,
        "You have not divided by ℓ″.": np.log(3) + 1.5,
        "Divide ℓ′ by ℓ″, not ℓ″ by ℓ′.": np.log(3) + 1.25,
    },
)

# %% slideshow={"slide_type": "skip"}
toy_path = [0.0]
for _ in range(4):
    toy_path.append(next_intercept(toy_path[-1], s=9, n=10))
print(np.array(toy_path), f"  logit(0.9) = {logit(0.9):.4f}")

# %% [markdown] slideshow={"slide_type": "skip"}
# The iterates reach the log-odds of 9 in 10, which is the known answer for this
# model.<!--? abs(toy_path[-1] - np.log(9)) < 1e-4 -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ## How the method can fail
#
# A tangent matches its curve only near the iterate, so a poor start can fail. Follow the tangents
# from $x^{(0)}$ in these three searches for a root.


# %% slideshow={"slide_type": "-"} tags=["plumbing"]
def cubic(x):
    return x**3 - 2 * x + 2


cycle = find_root(cubic, lambda x: 3 * x**2 - 2, 0.0, steps=2)
distant = find_root(np.tanh, lambda x: np.cosh(x) ** -2, 1.15, steps=3)
runs = {
    "Zero derivative\nx² − 2": (lambda x: x**2 - 2, np.zeros(1), (-2.2, 2.2)),
    "Cycle\nx³ − 2x + 2": (cubic, cycle, (-2.0, 1.7)),
    "Overshooting\ntanh x": (np.tanh, distant, (-2.6, 2.8)),
}
lesson.figure(
    roots.failures(runs),
    "failures",
    alt="Three failures of Newton's method: a horizontal tangent that never meets the axis, two "
    "tangents that lead to each other, and tangents to tanh that overshoot more each time.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# On the left, the derivative is zero, so the tangent never meets the axis. In the middle, the
# iterates **cycle**: 0 leads to 1, and 1 leads back to 0.<!--? list(cycle) == [0, 1, 0] --> On the
# right, each step **overshoots** the root and lands where the curve is flatter, so the next step is
# longer. The iterates $1.15, -1.32, 2.16, -16.5$<!--= distant[0] :.2f --><!--= distant[1] :.2f --><!--= distant[2] :.2f --><!--= distant[3] :.1f -->
# move away from the root. This failure matters most for us. The curve $\tanh x = 2\sigma(2x) - 1$ is the
# sigmoid, stretched and shifted. Like $\ell'$, it is flat far from its root.

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["slide-only"]
# Overshooting is our danger: where $\ell'$ is flat, $\ell''$ is near zero, and the step is long.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
cosine_paths = {
    start: find_root(lambda x: -np.sin(x), lambda x: -np.cos(x), start, steps=5)
    for start in (0.8, 2.3)
}

# %% [markdown] slideshow={"slide_type": "skip"} tags=["question"]
# ### Predict: where does this search end?
#
# We want a maximum of $g(x) = \cos x$, and start Newton's method at $x = 2.3$. There $g' < 0$ and
# $g'' > 0$.
#
# - A. At $x = 0$, because the function rises in that direction
# - B. At $x = \pi$, where the derivative is also zero
# - C. With an error message, because no step can be computed

# %% [markdown] slideshow={"slide_type": "skip"} tags=["answer"]
# **Answer: B.** The step $-g'/g''$ is positive, and the iterates converge to $\pi$, a
# *minimum*.<!--? abs(cosine_paths[2.3][-1] - np.pi) < 1e-8 -->
#
# - A. The step goes uphill only when $g''$ is negative.
# - C. The formula needs only $g'' \ne 0$, so nothing warns us.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### The step can lead to a minimum
#
# The sign of the second derivative decides which way the parabola opens. Compare these two
# starts in a search for a maximum of $g(x) = \cos x$.


# %% slideshow={"slide_type": "-"} tags=["plumbing"]
def cosine_parabola(start):
    return lambda x: np.cos(start) * (1 - (x - start) ** 2 / 2) - np.sin(start) * (x - start)


titles = {0.8: "g″ < 0: the step goes uphill", 2.3: "g″ > 0: the step goes downhill"}
first_steps = {titles[x]: (cosine_parabola(x), cosine_paths[x][:2]) for x in titles}
lesson.figure(
    roots.two_curvatures(np.cos, np.linspace(-1.6, 4.8, 200), first_steps),
    "wrong_curvature",
    alt="The cosine, twice. From one start the parabola opens downwards and the step goes "
    "towards the maximum. From the other it opens upwards, and the step goes to the minimum.",
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# Newton's method goes to the point where the parabola is horizontal, whether that is a maximum or a
# minimum. This is a fourth way to fail.

# %% [markdown] slideshow={"slide_type": "-"}
# In logistic regression $\ell$ is concave (lesson 2), so its **curvature**, $-\ell''$, is never negative.

# %% [markdown] slideshow={"slide_type": "notes"}
# So our steps always point uphill. But the *size* of the curvature matters too: we divide by it, so a
# *weak* curvature (one near zero) gives a long step. Far from its root, $\ell'$ is flat, as $\tanh$
# was, so there the curvature is near zero.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Newton's method for logistic regression
#
# With several coefficients, the gradient replaces $\ell'$ and the Hessian $H = \nabla^2\ell$
# replaces $\ell''$:
#
# $$
# \ell(\beta + \Delta) \approx \ell(\beta) + \nabla\ell^\top\Delta + \tfrac12\,\Delta^\top H\,\Delta .
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# From lesson 2, with the **weights** $w_i = p_i(1-p_i)$ on the diagonal of $W$,
#
# $$
# \nabla\ell = X^\top(y - p), \qquad H = -X^\top W X .
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# The expansion's gradient in $\Delta$ is $\nabla\ell + H\Delta$. Setting it to zero gives the **Newton step**:
#
# $$
# X^\top W X\,\Delta = X^\top(y - p), \qquad \beta^{(t+1)} = \beta^{(t)} + \Delta .
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# Both $p$ and $W$ depend on $\beta^{(t)}$, so we compute them again at every step.
#
# The step is *added*, because the minus sign in Newton's formula has cancelled the one in $H$. Texts
# that minimise $-\ell$ subtract, but their gradient is $X^\top(p - y)$, so they take the same step.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Your turn: the Newton step
#
# Complete `newton_step`: return the $\Delta$ that solves $X^\top W X\,\Delta = X^\top(y - p)$, using
# `np.linalg.solve`. For $d$ predictors, `X` has shape $(n, d+1)$, with a column of ones.
#
# The weights are in the vector `w`, and `X.T * w` is $X^\top W$.

# %% [markdown] slideshow={"slide_type": "-"} tags=["slide-only"]
# First run all the cells above. The notebook's earlier task is for home, so just run its folded "Solution 1".


# %% slideshow={"slide_type": "-"} tags=["your-turn"]
def newton_step(X, y, beta):
    p = sigmoid(X @ beta)
    w = p * (1 - p)
    ### BEGIN SOLUTION
    return np.linalg.solve((X.T * w) @ X, X.T @ (y - p))
    ### END SOLUTION


# %% tags=["check"]
# Two groups of four rows, with p = 1/2 and 3/4, whose log-odds move by −1 and −4/3.
checks.expect(
    newton_step,
    [
        np.repeat([[1.0, 0.0], [1.0, 1.0]], 4, axis=0),
        np.array([1.0, 0, 0, 0, 1, 1, 0, 0]),
        np.array([0, np.log(3)]),
    ],
    [-1, -1 / 3],
    {
        "This step goes downhill. Use XᵀWX with no minus sign, and y − p.": [1, 1 / 3],
        "This is the next iterate. Return only the step.": [-1, np.log(3) - 1 / 3],
        "This is the gradient. Solve the system with it.": [-2, -1],
        "You have left out the weights.": [-1 / 4, 0],
        "The weights are p(1 − p), not p.": [-1 / 2, 1 / 6],
    },
)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The fit is one short loop
#
# We stop when the length of the step, `norm(delta)`, is below the **tolerance** `tol`, set to
# $10^{-8}$<!--= tol :.0e -->. The limit on the number of steps, `max_iter`, is 30<!--= max_iter :d -->.


# %% slideshow={"slide_type": "-"} tags=["show-code"]
def newton_path(X, y, beta):
    path = [beta]
    for _ in range(max_iter):
        delta = newton_step(X, y, beta)
        beta = beta + delta
        path.append(beta)
        if norm(delta) < tol:
            break
    return np.array(path)


# %% [markdown] slideshow={"slide_type": "slide"}
# ### The homes: price predicts bathrooms
#
# Our data are the prices, in dollars, of homes in Saratoga County, New York. The event is that a home
# has more than two bathrooms: 2.5 or more, since a room with a toilet but no bath or shower counts
# as a half. We run the loop from $\beta = 0$.

# %% slideshow={"slide_type": "-"}
homes = datasets.load("homes")
price = homes["price"].to_numpy(float)
X = np.column_stack([np.ones(len(price)), price])
y = (homes["bathrooms"] > 2).to_numpy(float)

path = newton_path(X, y, np.zeros(2))
intercept, slope = path[-1]
print(f"{len(path) - 1} steps to intercept {intercept:.3f} and slope {slope:.3e}")

# %% [markdown] slideshow={"slide_type": "fragment"}
# The loop stops after six<!--= len(path) - 1 :words --> steps. The slope is small
# because it is the change for one dollar: an extra 100,000 dollars multiplies the odds by
# 6.2<!--= np.exp(1e5 * slope) :.1f -->.

# %% [markdown] slideshow={"slide_type": "notes"}
# The course's library has the same method, so we can check our
# loop against it. Below, `likelihood` holds the data, and `likelihood.value(beta)` computes $\ell$.

# %% slideshow={"slide_type": "skip"}
likelihood = BinaryLikelihood(X, y)
fit = newton_raphson(likelihood, [0, 0], tol, max_iter)
print("same estimate:", np.allclose(fit.estimate, path[-1], rtol=1e-8, atol=0))

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The loop fits the homes
#
# Of 1,728<!--= len(y) :,d --> homes, 650<!--= int(y.sum()) :,d --> have 2.5 or more bathrooms. In the figure, our loop goes from zero to the
# maximum (the star) in six<!--= len(path) - 1 :words --> steps. Step 2 is already close.<!--? np.allclose(path[2], path[-1], rtol=0.15, atol=0) -->

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
heights = np.array([likelihood.value(beta) for beta in path])
landmarks = {p: (logit(p) - intercept) / slope for p in (0.25, 0.5, 0.75)}
land = contours.grid_around(likelihood, path[-1], (-0.23, 1.59), (-0.27, 1.76))
prices = np.linspace(0, price.max(), 400)
curves = {t: sigmoid(b0 + b1 * prices) for t, (b0, b1) in enumerate(path)}
shown = {t: curves[t] for t in curves if t in (0, 1, 2, len(path) - 1)}
lesson.figure(
    newton.path_on_contours(land, path, prices, shown, homes=(price, y)),
    "homes_contours",
    alt="Newton's iterates run along the long axis of the contours to the maximum, while the "
    "curve that they stand for goes from horizontal to an S near the observed shares.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# Each iterate is a point on the left, and a curve on the right. Each square is the share of
# events in a tenth of the homes, grouped by price, and the curves move towards most of these squares.
#
# The contours are long and tilted, because a lower intercept can compensate for a steeper slope. The
# Hessian describes this shape near each iterate, so a step corrects both coefficients together. Two steps reduce
# the **gap**, $\ell(\hat\beta) - \ell(\beta)$, from 375<!--= heights[-1] - heights[0] :.0f --> to
# 2.0<!--= heights[-1] - heights[2] :.1f -->.

# %% [markdown] slideshow={"slide_type": "fragment"}
# The last curve crosses one half at
# $-\hat\beta_0/\hat\beta_1 = 4.43 / 0.0000183$<!--= -intercept :.2f --><!--= slope :.7f -->, or about
# **242,000**<!--= round(landmarks[0.5], -3) :,.0f --> dollars.

# %% [markdown] slideshow={"slide_type": "notes"}
# This answers our question: above that price, the model says that a home probably has more than two
# bathrooms. Treat the answer as approximate. Newton's method finds the best curve of this shape, but
# does not show that the shape is right (see "Does the curve fit the homes?", under Going further).
# Lesson 9 shows how to check and improve the shape.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Near the maximum, and far from it
#
# A number that is wrong by one part in 1,000 has three **correct digits**. The bars count them for the
# homes, in the less accurate of the two coefficients.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
exact = newton_raphson(likelihood, [0, 0])
relative_error = np.abs(exact.iterates[:6] / exact.estimate - 1).max(axis=1)
digits = np.log10(1 / np.maximum(relative_error, 1e-12))  # beyond 12 digits lies rounding
distance = norm(exact.iterates[:6] - exact.estimate, axis=1)
lesson.figure(
    newton.correct_digits(digits.round(3)),
    "correct_digits",
    alt="Bars of correct digits after each Newton step, each about twice as tall as the last.",
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# The digits roughly double.<!--? np.allclose(digits[3:] / digits[2:-1], 2, atol=0.35) -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Each step squares the error
#
# This doubling is **quadratic convergence**: the **error** $e_t$, the
# distance to $\hat\beta$, obeys
#
# $$
# e_{t+1} \approx C e_t^2
# $$
#
# for a constant $C$. With $C = 1$, an error of
# $10^{-2}$ becomes $10^{-4}$, then $10^{-8}$.

# %% [markdown] slideshow={"slide_type": "notes"}
# The reason is that a tangent misses its curve by an amount proportional to the *square* of the distance
# (see "Why the error is squared", under Going further).

# %% [markdown] slideshow={"slide_type": "fragment"}
# This explains our stopping rule. Near the maximum, a step removes nearly all of the error, so its
# length measures the error before the step.

# %% [markdown] slideshow={"slide_type": "notes"}
# Step 5 has length
# $1.5 \times 10^{-4}$<!--= norm(path[5] - path[4]) :.1e --> and $e_4$ is almost the same, but $e_5$ is only
# $4 \times 10^{-9}$<!--= distance[5] :.0e -->.<!--? abs(norm(path[5] - path[4]) / distance[4] - 1) < 0.01 and distance[5] < 1e-3 * distance[4] --> So
# after a short step, almost no error is left. (Both lengths depend on the units. With prices in dollars,
# they are almost entirely the intercept's part.<!--? abs(path[5, 1] - path[4, 1]) < 1e-3 * norm(path[5] - path[4]) -->)

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
poor_start = np.array([-4.0, 0.0])
from_near = newton_raphson(likelihood, poor_start)
from_far = newton_raphson(likelihood, [-7, 3e-5])
far_heights = [likelihood.value(beta) for beta in from_far.iterates[:4]]
near_heights = [likelihood.value(beta) for beta in from_near.iterates]
last_p = sigmoid(X @ from_near.iterates[-1])
far_p = sigmoid(X @ from_far.iterates[0])

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: which start reaches the maximum?
#
# For the homes, the maximum has intercept $-4.4$<!--= intercept :.1f --> and slope
# $1.8 \times 10^{-5}$<!--= slope :.1e -->. We start once from $(-4, 0)$, and once from
# $(-7,\ 3 \times 10^{-5})$. Picture each start's curve, for prices up to 500,000 dollars.
#
# - A. Both reach it, because $\ell$ is concave
# - B. Only the first, whose intercept is almost right
# - C. Only the second, although neither of its numbers is close

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: C.**<!--? from_far.converged and not from_near.converged --> At $(-4, 0)$ every home has
# probability 0.018<!--= sigmoid(poor_start[0]) :.3f -->, so every weight is small. The curvature
# is then small, and the step overshoots.<!--? (np.diff(near_heights) < 0).all() --> The second curve is near the best one at every
# price, so many homes keep a large weight.<!--? abs(far_p - sigmoid(X @ path[-1])).max() < 0.2 and (far_p * (1 - far_p) > 0.1).mean() > 0.4 and (np.diff(far_heights) > 0).all() -->
#
# - A. Concavity makes the step point uphill, but it can still be too long.
# - B. What matters is the curve that the two numbers give together.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The two starts, as curves
#
# Here are the curves of the two starts. Compare each with the best curve.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
starts = {"start (−4, 0)": poor_start, "start (−7, 3 × 10⁻⁵)": from_far.iterates[0]}
starting = {name: sigmoid(b[0] + b[1] * prices) for name, b in starts.items()}
lesson.figure(
    newton.starting_curves(prices, curves[len(path) - 1], starting),
    "homes_starts",
    alt="Three curves against price. The first start is level and near zero. The second is an "
    "S, close to the fitted curve but steeper.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# From $(-4, 0)$, the first step lowers $\ell$ from $-2{,}631$<!--= near_heights[0] :,.0f --> to
# $-11{,}053$<!--= near_heights[1] :,.0f -->. After three<!--= len(near_heights) - 1 :words --> steps, every
# weight rounds to zero.<!--? not (last_p * (1 - last_p)).any() --> Then $X^\top W X$ is **singular** (it
# has no inverse), and our loop stops with a `LinAlgError`.
#
# The usual start is $\beta = 0$, where every weight has its largest value, $1/4$. Even from there, a
# later step can overshoot (see "Two harder failures", under Going further), so we need a repair.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Step-halving repairs a step that is too long
#
# Because $\ell$ is concave, the **full step** $\Delta$ points uphill. **Step-halving** moves to
# $\beta + \alpha\Delta$, with the first fraction $\alpha = 1, \tfrac12, \tfrac14, \dots$ that does not lower
# $\ell$. This fraction is the **step size** (not the step's length). Both runs below start from $(-4, 0)$.


# %% slideshow={"slide_type": "-"} tags=["plumbing"]
def halving_figure(objective, full, halved, step):
    """Both paths, and ℓ along one of the full steps."""
    before, after = full.iterates[step - 1 : step + 1]
    alphas = np.linspace(0, 1, 101)
    along = np.array([objective.value(before + a * (after - before)) for a in alphas])
    tried = {"1": (1, along[100]), "½": (0.5, along[50]), "¼": (0.25, along[25])}
    values = [
        np.array([objective.value(beta) for beta in betas])
        for betas in (full.iterates[: step + 1], halved.iterates[:10])
    ]
    return newton.step_halving(*values, alphas, along, tried, step), along


rescued = damped_newton(likelihood, poor_start)
figure, along = halving_figure(likelihood, from_near, rescued, step=1)
lesson.figure(
    figure,
    "homes_halving",
    alt="Left: a full step lowers the log-likelihood, while halved steps reach the maximum. "
    "Right: along the first step the log-likelihood rises, and then falls far below its start.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# Full steps fall below the bottom of the left panel at once, while step-halving reaches the
# maximum.<!--? rescued.converged and along[100] < 1.25 * along[0] --> The right panel shows why. Along
# the first step, $\ell$ rises and then falls. The full step and half of it both end below the start, but
# a quarter of it ends above.<!--? max(along[100], along[50]) < along[0] < along[25] -->
#
# In exact arithmetic, a small enough fraction raises $\ell$ (see "Why the step points uphill"). A search for one is a
# **line search**, and Newton's method with it is called **damped**.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Your turn: step-halving
#
# Complete `step_size`. The function `ell` gives $\ell$ for a vector of coefficients; `beta` and `delta`
# are vectors. Halve `alpha` until $\ell$ after the step is at least `lowest`.


# %% slideshow={"slide_type": "skip"} tags=["your-turn"]
def step_size(ell, beta, delta):
    alpha = 1.0
    lowest = ell(beta) - 1e-12 * abs(ell(beta))  # allow for rounding in ℓ
    ### BEGIN SOLUTION
    while ell(beta + alpha * delta) < lowest:
        alpha = alpha / 2
    ### END SOLUTION
    return alpha


# %% tags=["check"]
# From (1, 0), −‖β‖² is no lower just when the first entry stays between −1 and 1.
checks.expect(
    step_size,
    [lambda b: -b @ b, np.array([1.0, 0.0]), np.array([-7.0, 0.0])],
    0.25,
    {
        "Return the number α, not a vector.": lambda got: np.ndim(got) > 0,
        "You accept a full step that lowers ℓ. Check your comparison.": 1,
        "One halving is not always enough. Compare each trial with lowest.": 0.5,
        "You halve once too often. Return the first α that is accepted.": 0.125,
    },
)
checks.expect(
    step_size,
    [lambda b: -b @ b, np.array([1.0, 0.0]), np.array([-1.5, 0.0])],
    1,
    {"Try the full step before you halve it.": 0.5},
)

# %% [markdown] slideshow={"slide_type": "skip"}
# Why allow for rounding? Very near the maximum, a good step gains less than the rounding error in
# $\ell$. An exact comparison could refuse that step again and again, and the fit would not finish.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Stop when the full step is short
#
# We fit again from $(-4, 0)$, with step-halving: `step_size` finds $\alpha$. The stopping rule tests the **full step** $\Delta$, because
# a halved step can be short just because $\alpha$ is tiny. Here are the first step sizes, and the final $\ell$.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
beta, alphas = np.array([-4.0, 0.0]), []
for _ in range(max_iter):
    delta = newton_step(X, y, beta)
    if norm(delta) < tol:
        break
    alphas.append(step_size(likelihood.value, beta, delta))
    beta = beta + alphas[-1] * delta
print("step sizes:", alphas[:6], f"  ℓ = {likelihood.value(beta):.2f}")

# %% slideshow={"slide_type": "skip"}
library = damped_newton(likelihood, [-4, 0]).estimate
print("same as the library:", np.allclose(beta, library, rtol=1e-6, atol=0))

# %% [markdown] slideshow={"slide_type": "notes"}
# From the poor start, we now reach the maximum.<!--? abs(likelihood.value(beta) - heights[-1]) < 0.005 --> The
# last steps are full steps, so the convergence is still quadratic.<!--? alphas[3:6] == [1, 1, 1] -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Overlap and separation
#
# A fit can also fail because of the data. Among the homes, the two classes **overlap**: some cheap homes have more than two bathrooms, and some
# expensive homes do not.<!--? price[y == 1].min() < landmarks[0.25] and price[y == 0].max() > landmarks[0.75] -->
# A very steep curve would be confidently wrong about these homes, so the best slope is finite.
#
# Now we try other data. From the length of its petal, we predict whether an iris is of the species
# virginica (the event) or setosa.

# %% slideshow={"slide_type": "skip"}
iris = datasets.load("iris")


def against_virginica(other):
    pair = iris[iris["species"].isin([other, "virginica"])]
    X = np.column_stack([np.ones(len(pair)), pair["petal_length"]])
    return X, (pair["species"] == "virginica").to_numpy(float)


# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
petals = {name: rows["petal_length"].to_numpy() for name, rows in iris.groupby("species")}
separated = BinaryLikelihood(*against_virginica("setosa"))
endless = newton_raphson(separated, [0, 0], tol, max_iter)
slopes = endless.iterates[:, 1]
values = np.array([separated.value(beta) for beta in endless.iterates])
progress = pd.DataFrame(
    {
        "slope": slopes[1:],
        "change in ℓ": np.diff(values),
        "length of gradient": [norm(separated.gradient(b)) for b in endless.iterates[1:]],
        "length of step": norm(np.diff(endless.iterates, axis=0), axis=1),
    },
    index=pd.RangeIndex(1, len(slopes), name="step"),
)
settled = progress.index[progress["change in ℓ"] < tol]
stop = settled[0] if len(settled) else endless.n_iter

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: what if the species do not overlap?
#
# Setosa's petals are at most
# 1.9<!--= petals["setosa"].max() :.1f --> cm long. Virginica's are at least
# 4.5<!--= petals["virginica"].min() :.1f --> cm. What does Newton's method do, from $\beta = 0$?
#
# - A. It converges sooner, because the problem is easier
# - B. It raises $\ell$ at every step, and never converges
# - C. It overshoots, and needs step-halving

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: B.**<!--? (np.diff(values) > 0).all() and not endless.converged --> A curve that
# crosses one half between the species has no flower on its wrong side, so making it steeper always
# raises $\ell$.
#
# - A. The flowers are easy to classify, but no slope is the best one.
# - C. In exact arithmetic no step lowers $\ell$, so step-halving would change nothing.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The slope keeps growing: it is not an estimate
#
# On the left, bars count the flowers of each length, and the curve changes at each step. On the right,
# follow the slope. At the orange ×, the change in $\ell$ falls below the tolerance.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
lengths = {name: petals[name] for name in ("setosa", "virginica")}
petal = np.linspace(*span(np.concatenate([*lengths.values()]), 0.03), 400)
steeper = {
    t: sigmoid(b[0] + b[1] * petal) for t, b in enumerate(endless.iterates) if t in (1, 3, 8, stop)
}
lesson.figure(
    newton.endless_climb(lengths, petal, steeper, slopes, stop),
    "iris_separated",
    alt="Between setosa and virginica the fitted curve becomes ever steeper. The slope grows in "
    "a nearly straight line, past the step at which the log-likelihood seems to have settled.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# Each step adds about 0.7<!--= np.diff(slopes).mean() :.1f --> to the
# slope.<!--? np.diff(slopes).min() > 0.4 --> Our loop ends only because it reaches `max_iter`, and it gives no
# warning.<!--? len(newton_path(*against_virginica("setosa"), np.zeros(2))) == max_iter + 1 -->
#
# Many programs stop instead when the change in $\ell$ is below the
# tolerance. That rule would stop at step 24<!--= stop :d -->, and report a
# slope of 16.2<!--= slopes[stop] :.1f -->.<!--? len(settled) > 0 --> A smaller tolerance would
# give a larger slope, so this number is not an estimate.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Complete separation
#
# The data have **complete separation** if some $\beta$ gives positive log-odds to every event, and
# negative log-odds to every non-event. Doubling $\beta$ then moves every $p_i$ closer to its $y_i$.
# So $\ell$, which is always below 0, rises towards 0: **no maximum exists**.

# %% [markdown] slideshow={"slide_type": "fragment"}
# The gradient approaches zero, as at a maximum: for the irises, its length after
# 12<!--= stop // 2 :d --> steps is $5 \times 10^{-4}$<!--= progress["length of gradient"][stop // 2] :.0e -->, and after
# 24<!--= stop :d --> it is $4 \times 10^{-9}$<!--= progress["length of gradient"][stop] :.0e -->. But the full steps do not shrink:
# all 30<!--= len(progress) :d --> are longer than 1.<!--? progress["length of gradient"].iloc[-1] < 1e-6 and progress["length of step"].min() > 1 -->
#
# Raising `max_iter` cannot help, because there is no maximum to reach.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
three_digits = np.vectorize(lambda value: float(f"{value:.3g}"))

pair = iris[iris["species"] != "versicolor"]
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    LogisticRegression().fit(pair[["petal_length"]], pair["species"])
lesson.metrics(
    homes_steps=len(path) - 1,
    homes_intercept=intercept,
    homes_slope=slope,
    homes_log_likelihood=heights[-1],
    separated_false_stop=stop,
    separated_slope_at_stop=round(slopes[stop], 3),
)

# %% [markdown] slideshow={"slide_type": "notes"}
# "The signs of separation", under Going further, shows how such a failed fit can look finished.
#
# With several predictors, a combination of them can separate the classes even if none does so alone.
# If the classes only touch, with some rows exactly on the boundary, the separation is
# **quasi-complete**, and again there is no maximum. In either case, do not report the coefficients.
# The course's `LogisticRegression` warns of
# separation,<!--? any("Separation" in w.category.__name__ for w in caught) --> and lesson 8 shows what
# to fit instead.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Take-aways
#
# - Newton's method maximises a matching quadratic, and repeats: solve
#   $X^\top W X\,\Delta = X^\top(y - p)$, and **add** $\Delta$.
# - Near the maximum, convergence is quadratic: the correct digits roughly double. So we can stop when
#   the full step $\Delta$ is short.
# - Far from it, a step can overshoot. Start from zero, and halve any step that lowers $\ell$. A short
#   *halved* step is no reason to stop.
# - Under complete separation there is no maximum, although the gradient approaches zero. Report a fit
#   only if its *full* steps shrink to zero.

# %% [markdown] slideshow={"slide_type": "-"} tags=["slide-only"]
# At home: "Your turn: fit an intercept" and "Your turn: step-halving", in the notebook.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Going further
#
# You can read these sections in any order. "The signs of separation" is a good one to begin with.
#
# - **More fits:** The homes, step by step · Does the curve fit the homes? · The signs of separation ·
#   Two species that overlap
# - **Theory:** How many steps does a quadratic need? · Why the error is squared · Why the step points uphill ·
#   Systems of equations and the Jacobian
# - **Solvers:** Solve, never invert · The Newton decrement · What a solver reports
# - **Poor starts:** Which starts converge? · The surface of the log-likelihood · Two harder failures

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### The homes, step by step
#
# Here are the iterates of our fit to the homes. See how soon the leading digits stop changing.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
iterates = pd.DataFrame(path, columns=["intercept", "slope"]).rename_axis("step")
formats = {"intercept": ".6f", "slope": ".6e", "log-likelihood": ".6f"}
lesson.table(iterates.assign(**{"log-likelihood": heights}), "homes_iterates", formats)

# %% [markdown] slideshow={"slide_type": "notes"}
# Every step raises $\ell$, until the changes are too small to see.<!--? (np.diff(heights[:6]) > 0).all() --> The
# last step is needed only to show that the loop can stop: it is the first that is shorter than
# `tol`.<!--? norm(path[-1] - path[-2]) < tol <= norm(path[-2] - path[-3]) -->

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Does the curve fit the homes?
#
# Sort the homes by price into ten equal groups. Each square is one group's share of events. If the
# model were right, about 95% of such squares would lie on their blue bars.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
p = sigmoid(X @ path[-1])
groups = np.array_split(np.argsort(price, kind="stable"), 10)
tenths = pd.DataFrame(
    [
        (price[i].mean(), y[i].mean(), p[i].mean(), np.sqrt(p[i] @ (1 - p[i])) / len(i))
        for i in groups
    ],
    columns=["price", "share", "fitted", "standard deviation"],
    index=pd.RangeIndex(1, 11, name="tenth"),
)
lesson.table(tenths, "homes_tenths", show=False)
miss = (tenths["share"] - tenths["fitted"]).abs()
outside = int((miss > 2 * tenths["standard deviation"]).sum())
worst = tenths.loc[miss.idxmax()]
lesson.figure(
    newton.fitted_prices(price, y, prices, curves[len(path) - 1], {0.5: landmarks[0.5]}),
    "homes_fit",
    alt=f"The fitted curve against price reaches one half at {landmarks[0.5]:,.0f} dollars. "
    f"Of ten observed shares, {outside} lie outside the range that chance would explain.",
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# Four<!--= outside :words --> of the ten are outside, which is too many for chance.<!--? outside >= 3 -->

# %% [markdown] slideshow={"slide_type": "notes"}
# The largest miss is in group 8<!--= miss.idxmax() :d -->, where the share is
# 0.72<!--= worst["share"] :.2f --> and the model says 0.58<!--= worst["fitted"] :.2f -->. So the curve
# fits only roughly. But the squares cross one half within 20,000 dollars of our answer, so it is still a useful
# guide.<!--? abs(np.interp(0.5, np.maximum.accumulate(tenths["share"]), tenths["price"]) - landmarks[0.5]) < 20_000 -->
#
# The pale marks at 0 and 1 are the homes themselves. Each bar is centred on its group's mean
# probability, which for the last group lies below the
# curve.<!--? tenths["fitted"][10] < sigmoid(intercept + slope * tenths["price"][10]) -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Other probabilities, other prices
#
# The model gives probability $p$ at the price $(\operatorname{logit} p - \hat\beta_0)/\hat\beta_1$.
# Since the fit is rough, these prices are approximate.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
landmark_table = pd.DataFrame(landmarks.items(), columns=["probability", "price (dollars)"])
lesson.table(landmark_table, "homes_prices", {"probability": ".2f", "price (dollars)": ",.0f"})

# %% [markdown] slideshow={"slide_type": "notes"}
# The first and last prices are equally far from the middle one, because their log-odds are $-\log 3$
# and $\log 3$.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### The signs of separation
#
# Here are four of Newton's steps on setosa against virginica. Which columns approach zero?

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
lesson.table(progress.loc[6:24:6].apply(three_digits), "separated_checks", ".3g")

# %% [markdown] slideshow={"slide_type": "notes"}
# The change in $\ell$ and the gradient both approach zero, as they would at a
# maximum.<!--? progress[["change in ℓ", "length of gradient"]].iloc[-1].max() < 1e-6 --> So neither
# proves that a fit has converged. The warning is in the full steps, which stay
# long.<!--? progress["length of step"].iloc[-1] > progress["length of step"].iloc[4] --> (The length of a step
# includes the change in the intercept, so it is more than the change in the slope.)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A halved step can be short without a maximum
#
# Now allow 100 steps with step-halving, and stop by the wrong rule: when $\alpha\Delta$ is short.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
X_iris, y_iris = against_virginica("setosa")
ell_iris = BinaryLikelihood(X_iris, y_iris).value
guess = np.zeros(2)
for _ in range(100):
    delta = newton_step(X_iris, y_iris, guess)
    move = step_size(ell_iris, guess, delta) * delta
    guess = guess + move
    if norm(move) < tol:  # the mistake: this should test delta
        break
print(f"halved step short: {norm(move) < tol}; full step short: {norm(delta) < tol}")

# %% [markdown] slideshow={"slide_type": "notes"}
# The loop stops as if it had converged, although no maximum exists.<!--? norm(move) < tol --> By then
# the probability of every virginica has rounded to exactly
# 1,<!--? (sigmoid(X_iris @ guess)[y_iris == 1] == 1).all() --> so these flowers add nothing to the computed
# gradient or Hessian. The computed step lowers $\ell$, and is halved until almost nothing is
# left.<!--? separated.value(guess + delta) < separated.value(guess) --> The full step is still
# long, so a test of $\Delta$ does not stop here.<!--? norm(delta) > 0.1 --> The library's
# `damped_newton` reports a failure on these flowers.<!--? not damped_newton(separated, [0, 0]).converged -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Rounding can make a full step short too
#
# A test of $\Delta$ can also be fooled. These seven rows have quasi-complete separation, because the
# classes touch at $x = 2$. So no maximum exists.
#
# | $x$ | 1 | 2 | 2 | 2 | 3 | 3 | 3 |
# |---|---|---|---|---|---|---|---|
# | $y$ | 0 | 0 | 1 | 1 | 1 | 1 | 1 |
#
# Suppose that we allowed 100 full steps from zero. They would stay long until the rows at $x = 1$ and $x = 3$ had
# probabilities so near 0 or 1 that they added nothing to the computed sums. Then, depending on the computer, a step
# could be almost zero, and our loop would stop as if it had converged.

# %% [markdown] slideshow={"slide_type": "fragment"}
# So a short full step is good evidence of a maximum, but it is not a proof.

# %% [markdown] slideshow={"slide_type": "notes"}
# The library's `newton_raphson` reports a failure on these
# rows.<!--? not newton_raphson(BinaryLikelihood(np.column_stack([np.ones(7), [1, 2, 2, 2, 3, 3, 3]]), [0, 0, 1, 1, 1, 1, 1]), [0, 0]).converged -->

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Two species that overlap
#
# Replace setosa by a third species, versicolor. Bars count the flowers of each length: look at where
# they overlap. The solid curve is the fit, and the dashed curve is one minus it.

# %% slideshow={"slide_type": "skip"}
iris_path = newton_path(*against_virginica("versicolor"), np.zeros(2))
b0, b1 = iris_path[-1]
step_lengths = norm(np.diff(iris_path, axis=0), axis=1)
print(f"intercept {b0:.1f}, slope {b1:.1f}")
print("lengths of the steps:", step_lengths.round(2).tolist())

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
lengths = {name: petals[name] for name in ("versicolor", "virginica")}
petal = np.linspace(*span(np.concatenate([*lengths.values()]), 0.03), 300)
lesson.figure(
    newton.species_probabilities(lengths, petal, sigmoid(b0 + b1 * petal)),
    "iris_overlap",
    alt="The probabilities of versicolor and virginica against petal length cross at "
    f"{-b0 / b1:.2f} cm, where the two species overlap.",
)
lesson.metrics(iris_intercept=b0, iris_slope=b1)

# %% [markdown] slideshow={"slide_type": "notes"}
# Both species occur between 4.5<!--= petals["virginica"].min() :.1f --> and
# 5.1<!--= petals["versicolor"].max() :.1f --> cm. A steeper curve would fit the other flowers better,
# but it would give a very low probability to those on the wrong side. So the best slope is finite:
# 9.0<!--= b1 :.1f --> per cm.
#
# The first four steps are all long, as under separation, but then the steps shrink to
# zero.<!--? step_lengths[:4].min() > step_lengths[0] / 2 and step_lengths[-1] < tol --> So a few long steps
# do not prove that the data are separated.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
quadratic_path = find_root(lambda x: -6 * x + 12, lambda x: -6, 1000.0, steps=1)

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: how many steps does a quadratic need?
#
# We maximise $g(x) = -3x^2 + 12x - 5$ by Newton's method, starting from $x = 1000$.
#
# - A. One step
# - B. About five steps, as for $x^2 - 2$
# - C. Hundreds of steps, because the start is so far away

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: A.** The matching parabola is $g$ itself, so the first step lands on the maximum:
# $x - (-6x + 12)/(-6) = 2$<!--= quadratic_path[1] -->.
#
# - B. There we wanted the *root* of a quadratic. Its *maximum* is the root of a straight line.
# - C. The start cancels from the formula. What matters is how well the parabola fits.

# %% [markdown] slideshow={"slide_type": "notes"} tags=["answer"]
# The same reasoning applies to least squares: its objective is quadratic, so one formula gives its fit.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Why the error is squared
#
# In one variable, let $e_t = x^{(t)} - x^*$ be the signed error, where $x^*$ is the root. Taylor's
# theorem is exact if $f''$ is taken at a suitable point $\xi$ between $x^{(t)}$ and $x^*$:
#
# $$
# 0 = f(x^*) = f(x^{(t)}) - f'(x^{(t)})\,e_t + \tfrac12 f''(\xi)\,e_t^2 .
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Divide by $f'(x^{(t)})$ and rearrange. By Newton's formula, the left side is then $e_{t+1}$:
#
# $$
# e_t - \frac{f(x^{(t)})}{f'(x^{(t)})} = \frac{f''(\xi)}{2 f'(x^{(t)})}\,e_t^2 .
# $$

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The constant can be checked
#
# Near the root, therefore, $e_{t+1} \approx C e_t^2$ with $C = f''(x^*) / \bigl(2f'(x^*)\bigr)$. For
# $x^2 - 2$ this is $1/(2\sqrt 2) = 0.354$<!--= 8**-0.5 :.3f -->. We compare it with our first run.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
errors = root_path - np.sqrt(2)
ratios = errors[1:] / errors[:-1] ** 2
print(ratios.round(3))

# %% [markdown] slideshow={"slide_type": "notes"}
# The ratios approach $C$.<!--? abs(ratios[-1] - 8**-0.5) < 1e-3 --> The argument has two conditions.
# It needs $f'(x^*) \ne 0$, and it promises a smaller error only once $\lvert C e_t\rvert < 1$. The
# same result holds in many variables, if the matrix of derivatives is invertible at the root.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Why the step points uphill
#
# At $\alpha = 0$, the derivative of $\ell(\beta + \alpha\Delta)$ with respect to $\alpha$ is
# $\nabla\ell^\top\Delta$. Newton's step has $\nabla\ell = X^\top W X\,\Delta$, so
#
# $$
# \nabla\ell^\top\Delta = \Delta^\top X^\top W X\,\Delta > 0 ,
# $$
#
# because $X^\top W X$ is positive definite when the columns of $X$ are linearly independent.

# %% [markdown] slideshow={"slide_type": "notes"}
# The only exception is $\Delta = 0$, at the maximum itself. Everywhere else $\ell$ rises at first, so
# step-halving ends. A program that subtracts $\Delta$ has the opposite sign, and goes downhill.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Systems of equations and the Jacobian
#
# Newton's method also solves several equations at once. In the figure, each equation holds along one
# curve, so the solutions are the crossings. Follow the iterates from $x^{(0)}$.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
crossing = newton_system(
    lambda x: [x @ x - 4, x[0] * x[1] - 1], lambda x: [2 * x, x[::-1]], start=[3.0, 2.0]
)
lesson.figure(
    roots.two_equations(
        lambda x: [x[0] ** 2 + x[1] ** 2 - 4, x[0] * x[1] - 1],
        ("x₁² + x₂² = 4", "x₁x₂ = 1"),
        crossing.iterates,
    ),
    "two_equations",
    alt="A circle and a hyperbola that cross twice, and Newton's path to one of the crossings.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# They approach the lower crossing. The other is an equally good solution, which the mirrored start
# $(2, 3)$ would find, and two more lie at negative values. Newton's method finds *a* root, and the
# start decides which. The gradient of a strictly concave $\ell$ has at most one.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The derivative becomes a matrix
#
# To derive the step, let $f$ have $m$ components and $x$ have $m$ entries. Expand each component to
# first order:
#
# $$
# f_i(x + \Delta) \approx f_i(x) + \sum_{j=1}^{m} \frac{\partial f_i}{\partial x_j}\,\Delta_j .
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# The matrix with entries $J_{ij} = \partial f_i / \partial x_j$ is the **Jacobian**. Setting
# $f(x) + J(x)\,\Delta$ to zero gives a linear system for the step:
#
# $$
# J(x^{(t)})\,\Delta = -f(x^{(t)}), \qquad x^{(t+1)} = x^{(t)} + \Delta .
# $$

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The circle and the hyperbola, as a loop
#
# Here are $f$ and $J$ for the circle and the hyperbola.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
x = np.array([3.0, 2.0])
for t in range(1, 6):
    f = np.array([x[0] ** 2 + x[1] ** 2 - 4, x[0] * x[1] - 1])
    J = np.array([[2 * x[0], 2 * x[1]], [x[1], x[0]]])
    x = x + np.linalg.solve(J, -f)
    print(t, x)

# %% [markdown] slideshow={"slide_type": "notes"}
# At $(3, 2)$ we have $f = (9, 5)$, so the first step solves $6\Delta_1 + 4\Delta_2 = -9$ and
# $2\Delta_1 + 3\Delta_2 = -5$. It leads to
# $(2.3, 0.8)$<!--= crossing.iterates[1, 0] :.1f --><!--= crossing.iterates[1, 1] :.1f -->, as in the
# figure.<!--? np.allclose(x, crossing.estimate) --> Logistic
# regression is the case $f = \nabla\ell$, because the Jacobian of a gradient is the Hessian.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Solve, never invert
#
# Books write the step as $(X^\top W X)^{-1}\nabla\ell$. In code, solve the system instead: it is
# cheaper, and its answer can fit the equations much better. Try $Ax = b$ with a nearly
# singular matrix $A$.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
A = 1 / (1 + np.add.outer(range(11), range(11)))  # entries 1 / (1 + i + j)
b = A @ np.ones(11)
answers = {"solve": np.linalg.solve(A, b), "invert": np.linalg.inv(A) @ b}
for method, x in answers.items():
    print(f"{method}: Ax equals b to 1e-10: {norm(A @ x - b) < 1e-10}")

# %% [markdown] slideshow={"slide_type": "notes"}
# Only the first answer fits the
# equations.<!--? norm(A @ answers["solve"] - b) < 1e-10 < norm(A @ answers["invert"] - b) --> It misses them by less
# than $10^{-14}$, and the second by more than $10^{-5}$.<!--? norm(A @ answers["solve"] - b) < 1e-14 and norm(A @ answers["invert"] - b) > 1e-5 --> The
# inverse of a nearly singular matrix has huge entries. These must cancel when they multiply $b$, but
# their rounding errors do not cancel. Solving cannot repair so bad a matrix, however: its $x$ matches
# the true vector of ones to only a few digits.<!--? 1e-7 < abs(answers["solve"] - 1).max() < 0.5 -->
#
# As for the cost, elimination solves an $m \times m$ system in about $m^3/3$ multiplications, and the
# inverse needs about $m^3$. With many rows the saving is small, because forming $X^\top W X$ costs more
# than either.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### The Newton decrement
#
# The length of a step depends on the units of the predictors. For a stopping rule that does not, ask
# how much the matching quadratic promises to gain:
#
# $$
# \ell(\beta + \Delta) - \ell(\beta) \approx \nabla\ell^\top\Delta - \tfrac12\,\Delta^\top X^\top W X\,\Delta .
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Newton's step has $X^\top W X\,\Delta = \nabla\ell$, so the gain is $\delta^2/2$, where
#
# $$
# \delta^2 = \nabla\ell^\top\Delta = \nabla\ell^\top (X^\top W X)^{-1}\,\nabla\ell .
# $$
#
# The number $\delta$ is the **Newton decrement**, and $\delta^2/2$ estimates the gap.

# %% [markdown] slideshow={"slide_type": "notes"}
# The decrement $\delta$ is a number: do not confuse it with `delta`, our code's name for the vector
# $\Delta$. It costs one dot product, and it is known before the step is taken. We can now stop on any of three
# quantities: the length of the step, the change in $\ell$, or $\delta^2/2$.


# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
def stopping_measures(objective, path):
    steps = np.diff(path, axis=0)
    gradients = np.array([objective.gradient(beta) for beta in path[:-1]])
    measures = {
        "length of step": norm(steps, axis=1),
        "change in ℓ": np.abs(np.diff([objective.value(beta) for beta in path])),
        "δ²/2": (gradients * steps).sum(axis=1) / 2,
    }
    return pd.DataFrame(measures, index=pd.RangeIndex(1, len(path), name="step"))


# %% [markdown] slideshow={"slide_type": "slide"}
# ### Three stopping rules on the homes
#
# On the homes, compare the promised gain, $\delta^2/2$, with the actual change in $\ell$.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
measures = stopping_measures(likelihood, exact.iterates[:6])
lesson.table(measures.apply(three_digits), "stopping", ".3g")

# %% [markdown] slideshow={"slide_type": "notes"}
# From the third step on, the two agree to within
# 5%.<!--? np.allclose(measures["δ²/2"].loc[3:], measures["change in ℓ"].loc[3:], rtol=0.05, atol=0) -->
# Both shrink as the *square* of the step, because the gradient is zero at the maximum. A step of
# $1.5 \times 10^{-4}$<!--= measures["length of step"].iloc[-1] :.1e --> changes $\ell$ by only
# $3 \times 10^{-7}$<!--= measures["change in ℓ"].iloc[-1] :.0e -->. So one tolerance does not mean the
# same accuracy in all three rules.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The decrement does not detect separation
#
# Now see which of the three rules would stop on the separated irises.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
misled = stopping_measures(separated, endless.iterates)
misled.insert(0, "slope", slopes[1:])
lesson.table(misled.iloc[4::5].apply(three_digits), "separated", ".3g")
shrinkage = (misled["δ²/2"].shift() / misled["δ²/2"]).iloc[4:]

# %% [markdown] slideshow={"slide_type": "notes"}
# The decrement would stop, as the change in $\ell$ would.<!--? misled["δ²/2"].iloc[-1] < tol --> Both
# are small because $\ell$ is already close to its limit of 0. One sign of trouble remains: $\delta^2$
# shrinks by a steady factor of about 2.7<!--= shrinkage.mean() :.1f --> at each step, so the digits do
# not double.<!--? np.ptp(shrinkage) < 0.3 -->

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### What a solver reports
#
# Our `newton_path` does not say why it stopped, so a failure can look like an answer. A solver can end
# in four ways: a short step, a singular matrix, an infinite iterate, or no steps left. It should
# report which, as in these three runs.


# %% slideshow={"slide_type": "skip"}
def ending(X, y, beta):
    for _ in range(max_iter):
        try:
            delta = newton_step(X, y, beta)
        except np.linalg.LinAlgError:
            return "singular"
        beta = beta + delta
        if not np.isfinite(beta).all():
            return "diverged"
        if norm(delta) < tol:
            return "converged"
    return "max_iter"


# %% slideshow={"slide_type": "-"}
print("homes, from zero:         ", ending(X, y, np.zeros(2)))
print("homes, slope 1 per dollar:", ending(X, y, np.array([0.0, 1.0])))
print("separated irises:         ", ending(*against_virginica("setosa"), np.zeros(2)))

# %% [markdown] slideshow={"slide_type": "notes"}
# A slope of 1 per dollar makes every probability round to 1, so all the weights are
# zero.<!--? (sigmoid(price) == 1).all() -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The library's statuses
#
# The library's solvers also examine where they ended, so `.status` has two more values, and
# `diverged` has a wider meaning.
#
# | status | meaning |
# |---|---|
# | `converged` | the step was short, and none of the faults below was found |
# | `singular` | the linear system for the step could not be solved |
# | `diverged` | the iterates kept growing, or $\ell$ ended below its start |
# | `stalled` | the step was short, but the point is not a root or a maximum |
# | `cycled` | a search for a root came back to an earlier iterate |
# | `max_iter` | all the allowed steps were used |

# %% [markdown] slideshow={"slide_type": "notes"}
# For the separated irises our function said `max_iter`, but the library says
# `diverged`.<!--? endless.status == "diverged" --> It tries one more step, and finds that the curvature
# becomes still weaker, as it does when the coefficients keep growing and the weights approach zero. Near a maximum, the curvature would hardly change.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Estimators find the same numbers
#
# In practice you will call an estimator, which runs a solver and adds the column of ones for you.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
from sklearn import linear_model

peer = linear_model.LogisticRegression(C=np.inf, solver="newton-cholesky", tol=1e-10)
for name, model in {"lib": LogisticRegression(), "scikit-learn": peer}.items():
    model.fit(homes[["price"]], y)
    print(f"{name:12} {model.intercept_[0]:.6f} {model.coef_[0, 0]:.6e}")

# %% [markdown] slideshow={"slide_type": "notes"}
# Both agree with our loop.<!--? np.allclose([peer.coef_[0, 0], LogisticRegression().fit(homes[["price"]], y).coef_[0, 0]], slope, rtol=1e-6, atol=0) -->
# By default scikit-learn subtracts a penalty from $\ell$ (lesson 6), and `C=np.inf` removes it. Do not rely on an estimator
# to report a failure: lesson 8 shows what scikit-learn says about separated data.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Which starts converge?
#
# The ring is the start. From a blue dot, full steps reach the homes' maximum (the star). Use the
# sliders to put the ring on a dot.

# %% slideshow={"slide_type": "-"}
newton_start_demo()

# %% [markdown] slideshow={"slide_type": "notes"}
# From $(-4, 0)$, step 1 leaves the picture at the top, and step 2 comes back across it and goes much
# farther.<!--? from_near.iterates[1, 1] > 4.5e-5 and from_near.iterates[2, 1] < -10 * from_near.iterates[1, 1] -->
#
# The good starts lie in a band along the long axis of the contours. At its edge, a step may overshoot
# and the next may recover. Outside it the overshoots grow, as they did for $\tanh$, until the
# probabilities **saturate**: they round to 0 or 1. The right panel shows the gap to the maximum after
# each step. It falls from a good start, and rises from $(-4, 0)$.<!--? (np.diff(near_heights) < 0).all() -->

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### The surface of the log-likelihood
#
# The figure shows the homes' $\ell$ as a surface, with the path from zero. Compare its shape near the
# star with its shape lower down.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
wide = contours.grid_around(likelihood, path[-1], (-0.45, 4.3), (-0.44, 4.67))
lesson.figure(
    newton.path_on_surface(wide, path, heights),
    "homes_surface",
    alt="The log-likelihood as a long hill with steep sides. The iterates climb along its crest "
    "to a star at the highest point.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# Near the maximum the surface is rounded, like the quadratic that Newton's method fits to it. Lower
# down, the sides are steep, but their curvature is weak, which is hard to see here. A
# row with a confidently wrong probability adds about $-\lvert\eta_i\rvert$ to $\ell$, where $\eta_i$
# is its log-odds, and this is linear in $\beta$. A quadratic fitted there has its maximum very far
# away, and so the step overshoots.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Two harder failures
#
# The first failure is a **saturated start**. Suppose that we guess an intercept of 0 and a slope
# of 1. They look harmless, but for the homes that slope is *per dollar*.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
start = np.array([0.0, 1.0])
p = sigmoid(X @ start)
print(f"smallest log-odds: {(X @ start).min():,.1f}")
print("smallest probability:", p.min())
print("largest weight:", (p * (1 - p)).max())

# %% [markdown] slideshow={"slide_type": "notes"}
# Every probability rounds to exactly 1, so every weight is 0.<!--? (p == 1).all() --> The Hessian is
# then zero, like the derivative under a horizontal tangent. Step-halving cannot help, because there is no
# step to halve.<!--? damped_newton(likelihood, start).n_iter == 0 --> Starting from zero avoids this,
# whatever the units.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
six_rows = pd.DataFrame(
    {"x": [0, 0, 0.001, 100, -1, -1], "y": [0, 1, 0, 0, 0, 1], "count": [50, 1, 50, 1, 5, 10]}
)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Full steps can fail from zero
#
# The second failure happens even from zero. These 117<!--= six_rows["count"].sum() :d -->
# observations are constructed, not measured. They come from the statsmodels project's report
# [“IRLS robustness in GLM”](https://github.com/statsmodels/statsmodels/issues/1604).

# %% slideshow={"slide_type": "-"}
lesson.table(six_rows, "six_rows", "g")

# %% [markdown] slideshow={"slide_type": "notes"}
# Both outcomes occur at $x = -1$, and both at $x = 0$. A boundary can pass through only one of
# these values, so the data are not separated, and a maximum exists.
# The difficulty comes from the one distant row, at $x = 100$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Full steps rise, and then fall
#
# Look for the first full step that lowers the log-likelihood.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
awkward = BinaryLikelihood(
    np.column_stack([np.ones(6), six_rows["x"]]), six_rows["y"], six_rows["count"]
)
full, halved = newton_raphson(awkward, [0, 0]), damped_newton(awkward, [0, 0])
runaway = pd.DataFrame(full.iterates[:7], columns=["intercept", "slope"]).rename_axis("step")
runaway["log-likelihood"] = [awkward.value(beta) for beta in full.iterates[:7]]
lesson.table(runaway.apply(three_digits), "full_steps", ",.7g")

# %% [markdown] slideshow={"slide_type": "notes"}
# It is the fifth.<!--? (runaway["log-likelihood"].diff() < 0).idxmax() == 5 --> At first the distant
# row supplies nearly all the curvature in the slope, and keeps the steps short. Once that row is fitted
# well, its weight vanishes, and the fourth step moves the slope to
# $-7.0$<!--= full.iterates[4, 1] :.1f -->. The rows at $x = -1$ then have probability
# 0.98<!--= sigmoid(full.iterates[4] @ [1, -1]) :.2f -->, although only two thirds of them are events.
# Their weights are small, so the next step overshoots. It makes the slope positive, and most of the fall
# in $\ell$ then comes from the distant
# row.<!--? full.iterates[5, 1] > 0 and log_sigmoid(-full.iterates[5] @ [1, 100]) < runaway["log-likelihood"].diff()[5] / 2 -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Step-halving repairs this fit too
#
# With step-halving, look at how much of that fifth step is accepted.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
figure, along_fifth = halving_figure(awkward, full, halved, step=5)
lesson.figure(
    figure,
    "step_halving",
    alt="Full and halved steps agree at first; then full steps fall while halved steps reach the "
    "maximum. Along the step where they part, two step sizes are refused and the third accepted.",
)
lesson.metrics(halved_intercept=halved.estimate[0], halved_slope=halved.estimate[1])

# %% [markdown] slideshow={"slide_type": "notes"}
# A quarter is accepted.<!--? max(along_fifth[[100, 50]]) < along_fifth[0] < along_fifth[25] --> The
# method then converges, to
# $\hat\beta = (-4.603, -5.296)$<!--= halved.estimate[0] :.3f --><!--= halved.estimate[1] :.3f -->.<!--? halved.converged -->

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Exercises
#
# The exercises go from routine to hard, and take about 90 minutes in all.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 1: read the fit
#
# Use the homes' `intercept` and `slope`. By what factor does an extra 50,000 dollars multiply the odds? What
# probability does the model give at 200,000 dollars? At what price does it give 90%? Say each in a
# sentence.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
odds_ratio = ...  # for 50,000 dollars
probability = ...  # at 200,000 dollars
price_at_90 = ...

# %% slideshow={"slide_type": "skip"} tags=["solution"]
odds_ratio = np.exp(50_000 * slope)
probability = sigmoid(intercept + 200_000 * slope)
price_at_90 = (logit(0.9) - intercept) / slope
print(f"odds ratio {odds_ratio:.2f}, probability {probability:.2f}")
print(f"90% at {price_at_90:,.0f} dollars")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# A home that costs 50,000 dollars more has 2.5<!--= odds_ratio :.1f --> times the odds of having more
# than two bathrooms. The model expects 32%<!--= probability :.0% --> of homes at 200,000 dollars to
# have them, and 90% of homes at about 362,000<!--= round(price_at_90, -3) :,.0f --> dollars. These are
# the model's numbers, and its fit is only rough (see "Does the curve fit the homes?").<!--? outside >= 3 -->

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 2: other data, other units
#
# With `newton_path`, predict `default` from `balance` and `income` in the simulated Default data. Check the
# estimate against statsmodels' `Logit`. Then fit again, with both predictors in thousands of dollars.
# Do the fitted probabilities differ between the two runs, at any step?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
default = datasets.load("default")
y_default = (default["default"] == "Yes").to_numpy(float)
X_dollars = ...  # ones, balance and income
X_thousands = ...  # the same, with the last two columns divided by 1,000

# %% slideshow={"slide_type": "skip"} tags=["solution"]
from statsmodels.discrete.discrete_model import Logit

X_dollars = np.column_stack([np.ones(len(default)), default[["balance", "income"]]])
X_thousands = X_dollars / [1, 1000, 1000]
in_dollars = newton_path(X_dollars, y_default, np.zeros(3))
in_thousands = newton_path(X_thousands, y_default, np.zeros(3))

reference = Logit(y_default, X_thousands).fit(disp=False).params
agrees = np.allclose(in_thousands[-1], reference)
same = all(
    np.allclose(sigmoid(X_dollars @ one), sigmoid(X_thousands @ other))
    for one, other in zip(in_dollars, in_thousands, strict=False)
)
print("estimate, per 1,000 dollars:", in_thousands[-1])
print("agrees with statsmodels:", agrees)
print("same probabilities at every step:", same)

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The loop needs no change for two predictors, and it agrees with statsmodels.<!--? agrees --> The two
# runs give the same probabilities at every step.<!--? same --> Dividing a column by 1,000 changes the
# gradient and the Hessian in such a way that its entry of $\Delta$ is multiplied by 1,000. So
# $X\Delta$, the change in the log-odds, stays the same. This is called **affine invariance**. Gradient
# ascent, in lesson 4, does not have it.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 3: find three mistakes
#
# This function runs with no error message, but it has three mistakes. Say what each one alone would do on
# the homes, and correct them. Then check the result without using another solver.


# %% slideshow={"slide_type": "skip"} tags=["starter"]
def broken(X, y):
    beta = np.zeros(X.shape[1])
    for _ in range(50):
        new = beta - newton_step(X, y, beta)
        if (new - beta).sum() < 1e-8:
            break
        new = beta
    return beta


print(broken(X, y))


# %% slideshow={"slide_type": "skip"} tags=["solution"]
def corrected(X, y):
    beta = np.zeros(X.shape[1])
    for _ in range(50):
        new = beta + newton_step(X, y, beta)
        if norm(new - beta) < 1e-8:
            return new
        beta = new
    raise RuntimeError("no convergence in 50 steps")


p = sigmoid(X @ corrected(X, y))
print("the gradient is zero:", np.allclose(X.T @ p, X.T @ y, rtol=1e-10))
print(f"the probabilities sum to {p.sum():.1f}, and there are {y.sum():.0f} events")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# 1. The step is subtracted, so it goes downhill, at first to an intercept of $2.79$<!--= -path[1, 0] :.2f -->.
#    The steps grow until the weights round to zero, and the run ends with a `LinAlgError`.
# 2. The stopping test has no norm, so any step with a negative sum passes it. The correct first step
#    is one of these, so the function returns its start.<!--? path[1].sum() < 0 -->
# 3. `new = beta` discards the step, so nothing moves. It should be `beta = new`.
#
# A gradient far from zero shows that something is wrong. But a tiny gradient is not enough, since
# separated data give one too. So the corrected function returns only after a short full step, and otherwise
# raises an error.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 4: one flower is enough
#
# Add to the separated irises one setosa with a petal of 5 cm. Predict what happens to the fit, and
# then try it. What if its petal is exactly as long as the shortest virginica's?


# %% slideshow={"slide_type": "skip"} tags=["starter"]
def with_setosa(length):
    X_iris, y_iris = against_virginica("setosa")
    return BinaryLikelihood(np.vstack([X_iris, [1, length]]), np.append(y_iris, 0))


shortest = iris.loc[iris["species"] == "virginica", "petal_length"].min()
growth = ...  # for each length, the slope's change from step 15 to 20 of damped_newton

# %% slideshow={"slide_type": "skip"} tags=["solution"]
growth = {}
for length in (5.0, shortest):
    data = with_setosa(length)
    early, late = (damped_newton(data, [0, 0], max_iter=t).estimate for t in (15, 20))
    growth[length] = late[1] - early[1]
    print(f"{length} cm: slope {early[1]:.1f}, then {late[1]:.1f}", end="; ")
    print(f"ℓ = {data.value(late):.3f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# At 5 cm the species overlap, and the slope converges.<!--? abs(growth[5.0]) < 1e-6 --> A very steep
# curve must now put some flower far on the wrong side, so a maximum exists.
#
# At 4.5<!--= shortest :.1f --> cm they only touch, and the slope keeps
# growing.<!--? growth[shortest] > 1 --> A curve centred there gives the two tied flowers one half
# each, however steep it is, while all the others gain from steepness. So $\ell$ rises towards
# $2\log\tfrac12$ and never reaches it.<!--? abs(data.value(late) - 2 * np.log(0.5)) < 1e-3 --> This is
# quasi-complete separation.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 5: when the digits do not double
#
# Apply `find_root` to $f(x) = (x - 1)^2$, starting from 2. By what factor does the error shrink at each
# step? Prove it. What is different about this root?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
double_errors = ...  # the iterates of find_root, minus the root

# %% slideshow={"slide_type": "skip"} tags=["solution"]
double_errors = find_root(lambda x: (x - 1) ** 2, lambda x: 2 * (x - 1), 2.0, 6) - 1
print("errors:", double_errors)
print("ratios:", double_errors[1:] / double_errors[:-1])

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The error is only halved.<!--? np.allclose(double_errors[1:], double_errors[:-1] / 2) --> With
# $e_t = x^{(t)} - 1$, Newton's formula gives $e_{t+1} = e_t - e_t^2 / (2e_t) = e_t / 2$. This is
# **linear convergence**, and each new digit takes $\log_2 10 \approx 3.3$ steps. The tangent still
# misses the curve by $e_t^2$, but we divide that by the derivative $2e_t$, which vanishes at this root.
# Quadratic convergence needs a derivative that is not zero at the root.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 6: how poor may the start be?
#
# Fit an intercept alone to data in which half of the outcomes are events, so that $\hat\beta = 0$.
# Show that Newton's step is $\Delta = -\sinh\beta$, where $\sinh\beta = (e^\beta - e^{-\beta})/2$.
# From which starts does the method converge? Find
# the boundary with `find_root`, and test it with `next_intercept`.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
edge = ...  # the start from which a step lands exactly as far away on the other side
trail = ...  # a few steps from just inside it; then try just outside

# %% slideshow={"slide_type": "skip"} tags=["solution"]
edge = find_root(lambda b: np.sinh(b) - 2 * b, lambda b: np.cosh(b) - 2, 3.0, 8)[-1]
print(f"boundary: {edge:.3f}, a probability of {sigmoid(edge):.3f}")
ends = []
for start in (edge - 0.01, edge + 0.01):
    trail = [start]
    for _ in range(4):
        trail.append(next_intercept(trail[-1], s=5, n=10))
    print(np.round(trail, 2))
    ends.append(abs(trail[-1]))

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# Here $\ell' = n(\tfrac12 - p)$ and $\ell'' = -np(1-p)$. Write
# $\tfrac12 - p = \tfrac12\bigl((1-p) - p\bigr)$, and recall that the odds $p/(1-p)$ are $e^\beta$:
#
# $$
# \Delta = \frac{(1-p) - p}{2p(1-p)} = \frac12\left(\frac1p - \frac1{1-p}\right)
# = \frac{(1 + e^{-\beta}) - (1 + e^{\beta})}{2} = -\sinh\beta .
# $$
#
# For $\beta > 0$ the next iterate is negative, and its size is $\sinh\beta - \beta$. That is smaller
# than $\beta$ exactly when $\sinh\beta < 2\beta$, which means $\beta < 2.177$<!--= edge :.3f -->.
# Negative starts mirror this. Inside the boundary the iterates shrink to zero, on it they cycle, and
# outside it they grow.<!--? ends[0] < edge - 0.5 and ends[1] > edge + 0.5 --> So for a fair coin, a first
# guess above 89.8%<!--= sigmoid(edge) :.1% --> is already too poor for full steps.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Reading
#
# - QuantEcon, [Maximum Likelihood Estimation](https://python.quantecon.org/mle.html). The same method
#   fits a Poisson regression, in a study of the number of billionaires in each country.
# - QuantEcon, [Using Newton's Method to Solve Economic
#   Models](https://python.quantecon.org/newton_method.html). Fixed points, systems of thousands of
#   equations, and derivatives that are computed automatically.
# - John Mount, [How robust is logistic
#   regression?](http://www.win-vector.com/blog/2012/08/how-robust-is-logistic-regression/)
#   (Win-Vector blog, 2012). Shows that full Newton
#   steps can diverge on small problems that have a maximum.
# - Betty Shea and Mark Schmidt, [Greedy Newton: Newton's Method with Exact Line
#   Search](https://arxiv.org/abs/2401.06809). A research paper on choosing the best step size, not the
#   first acceptable one.
# - The SAS/STAT User's Guide, [on the existence of the
#   estimates](http://support.sas.com/documentation/cdl/en/statug/66859/HTML/default/statug_surveylogistic_details12.htm).
#   Exact definitions of complete separation, quasi-complete separation and overlap.
#
# Next come assignment 2, in which you build Newton's method from its derivatives, and lesson 4, which
# asks whether the Hessian is worth its cost.
