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
# # 4. IRLS against gradient ascent
#
# Newton's method takes a few expensive steps. Gradient ascent takes many cheap ones. Which of them
# fits a logistic regression with less work?

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### What you will be able to do
#
# - Write gradient ascent, and choose a step size that is sure to work.
# - Write Newton's step as a weighted regression: iteratively reweighted least squares (IRLS).
# - Predict the speed of gradient ascent from the eigenvalues of the Hessian.
# - Compare the two methods by counting their arithmetic.

# %% [markdown] slideshow={"slide_type": "notes"}
# **You need** lessons 2 and 3; least squares; the eigenvalues and eigenvectors of a symmetric
# matrix.
# **Time:** one lecture of 80 minutes, up to the take-aways. Allow longer if you work alone through every task.
# Each section of Going further takes 5 to 15 minutes,
# and the exercises about 90.

# %% slideshow={"slide_type": "skip"}
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.linalg import cond, eigh, eigvalsh, lstsq, norm
from scipy.linalg import cho_factor, cho_solve
from scipy.optimize import minimize

from lib import LogisticRegression, datasets
from lib.course import checks
from lib.course.lesson import Lesson
from lib.demos.step_size import momentum_demo, step_size_demo
from lib.model import BinaryLikelihood, sigmoid
from lib.plots import ascent, confounding, contours, reweighting
from lib.plots.ranges import span
from lib.solvers import backtracking_ascent, gradient_ascent, irls, newton_raphson

lesson = Lesson("04_irls_vs_gradient_ascent")

# %% slideshow={"slide_type": "skip"} tags=["parameters"]
step_multiple: float = lesson.params["step_multiple"]
compared_multiples: list[float] = lesson.params["compared_multiples"]
first_trial_step: float = lesson.params["first_trial_step"]
tol: float = lesson.params["tol"]
max_iter: int = lesson.params["max_iter"]
target_error: float = lesson.params["target_error"]
seed: int = lesson.params["seed"]
sweep_rows: int = lesson.params["sweep_rows"]
sweep_predictors: list[int] = lesson.params["sweep_predictors"]
sweep_correlations: list[float] = lesson.params["sweep_correlations"]
batch_size: int = lesson.params["batch_size"]
passes: int = lesson.params["passes"]
parabola_steps: list[float] = lesson.params.get("parabola_steps", [0.05, 0.25, 0.4, 0.55])  # each α
limit_share: float = lesson.params.get("limit_share", 0.9)  # the zigzag's α, over its limit
momentum: float = lesson.params.get("momentum", 0.85)  # share of the last step that is kept
bold_momentum: float = lesson.params.get("bold_momentum", 0.7)  # the same, with a larger α
tiny_step: float = lesson.params.get("tiny_step", 1e-12)  # an α that stops the ascent at once

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Gradient ascent on a parabola
#
# The derivative of a function $f$ tells us in which direction $f$ rises. **Gradient ascent** moves
# in that direction, again and again:
#
# $$
# \beta^{(t+1)} = \beta^{(t)} + \alpha\, f'(\beta^{(t)}) .
# $$
#
# We must choose the **step size** $\alpha > 0$, also called the **learning rate**.

# %% [markdown] slideshow={"slide_type": "fragment"}
# Our first test is the parabola $f(\beta) = -\tfrac12\gamma\beta^2$. Its maximum is at zero, its
# derivative is $-\gamma\beta$, and $\gamma > 0$ is its **curvature**.

# %% [markdown] slideshow={"slide_type": "notes"}
# Other texts minimise $-f$ and subtract its derivative. That is **gradient descent**, and it visits
# exactly the same points. Here is gradient ascent on our parabola, starting from $\beta = -1$.

# %% slideshow={"slide_type": "skip"}
curvature = 4.0


def climb_parabola(alpha, steps):
    path = [-1.0]
    for _ in range(steps):
        derivative = -curvature * path[-1]
        path.append(path[-1] + alpha * derivative)
    return np.array(path)


print(climb_parabola(alpha=0.1, steps=5))

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
climbs = {alpha: climb_parabola(alpha, steps=3) for alpha in parabola_steps}
factors = 1 - curvature * np.array(parabola_steps)

# %% [markdown] slideshow={"slide_type": "skip"} tags=["question"]
# ### Predict: what happens after a step that goes too far?
#
# Take $\gamma = 4$<!--= curvature --> and $\alpha = 0.4$<!--= parabola_steps[2] -->. The first step
# goes from $-1$ to $0.6$<!--= climbs[parabola_steps[2]][1] :.1f -->, which is past the
# maximum.<!--? factors[2] < 0 --> What do the next steps do?
#
# - A. They move further and further away.
# - B. They jump from side to side, and converge.
# - C. They jump between the same two points for ever.

# %% [markdown] slideshow={"slide_type": "skip"} tags=["answer"]
# **Answer: B.** The new point is nearer to the maximum, so the next jump is
# shorter.<!--? -1 < factors[2] < 0 -->
#
# - A. That happens only if a step ends further from the maximum than it began.
# - C. On a parabola, that happens only if a step ends exactly as far away as it began.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Four step sizes on one parabola
#
# Each panel shows three steps from the open circle, with $\gamma = 4$<!--= curvature -->. Watch the distance from the maximum.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    ascent.parabolas(curvature, climbs),
    "parabolas",
    alt="Three steps of gradient ascent on a parabola, in four panels with increasing step sizes. "
    "Dots mark the iterates, and arrows join them.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# From left to right, the ascent approaches slowly, arrives in one step, converges from alternate
# sides, and
# diverges.<!--? 0.5 < factors[0] < 1 and abs(factors[1]) < 1e-9 and -1 < factors[2] < 0 and factors[3] < -1 -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### One number explains all four
#
# To explain this, put $f'(\beta) = -\gamma\beta$ into the update:
#
# $$
# \beta^{(t+1)} = (1 - \alpha\gamma)\,\beta^{(t)} .
# $$
#
# Each step multiplies the **error**, the distance from the maximum, by
# $\lvert 1 - \alpha\gamma\rvert$. Shrinking by a constant factor is **linear convergence**.

# %% [markdown] slideshow={"slide_type": "fragment"}
# - The error shrinks only if $\alpha < 2/\gamma$. This is the **stability limit**.
# - With $\alpha = 1/\gamma$, one step is enough. This is Newton's step.

# %% [markdown] slideshow={"slide_type": "notes"}
# In the four panels, $1 - \alpha\gamma$ is $0.8$<!--= factors[0] :.1f -->,
# $0.0$<!--= factors[1] :.1f -->, $-0.6$<!--= factors[2] :.1f --> and
# $-1.2$<!--= factors[3] :.1f -->. A negative factor means a change of side. So a good step size
# depends on the curvature. Newton's method computes the curvature at every step, and gradient
# ascent must manage without it.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Gradient ascent on the log-likelihood

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
defaulted = datasets.load("default")["default"] == "Yes"

# %% [markdown] slideshow={"slide_type": "-"}
# In lesson 1's simulated Default data, 333<!--= defaulted.sum() :d --> of 10,000<!--= len(defaulted) :,d -->
# customers default. We predict this from the card balance, **standardised** to mean 0 and standard
# deviation 1. Newton's method gives us the answer, $\hat\beta$, so we can judge how near gradient ascent
# comes to it.

# %% slideshow={"slide_type": "-"}
default = datasets.load("default")
y = (default["default"] == "Yes").to_numpy(float)
balance = default["balance"].to_numpy()
u = (balance - balance.mean()) / balance.std()
X = np.column_stack([np.ones(len(y)), u])
standardised, start = BinaryLikelihood(X, y), np.zeros(2)
newton = newton_raphson(standardised, start)
beta_hat = newton.estimate
print("intercept and slope, by Newton's method:", beta_hat)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Your turn: one step of gradient ascent
#
# With several coefficients, the gradient replaces the derivative: we add $\alpha\nabla\ell$ to
# $\beta$. Lesson 2 found that $\nabla\ell = X^\top(y - p)$.
#
# Complete `ascent_step`. `X` has shape (n, d + 1), `y` has shape (n,), and `alpha` is a number.
# Return the new `beta`, of shape (d + 1,).


# %% slideshow={"slide_type": "-"} tags=["your-turn"]
def ascent_step(beta, X, y, alpha):
    p = sigmoid(X @ beta)
    ### BEGIN SOLUTION
    return beta + alpha * X.T @ (y - p)
    ### END SOLUTION


# %% tags=["check"]
# Three rows, with p = 0.5, 0.75 and 0.9.
three_X, three_y = np.array([[1.0, 0], [1, 1], [1, 2]]), np.array([1.0, 0, 1])
checks.expect(
    ascent_step,
    [np.log([1, 3]), three_X, three_y, 0.1],
    [-0.015, 1.0436123],
    {
        "This step lowers ℓ. Add the gradient, and use y - p.": [0.015, 1.15361],
        "Multiply the gradient by alpha.": [-0.15, 0.548612],
        "This is only the step. Add it to beta.": [-0.015, -0.055],
        "The gradient is a sum over the rows, not a mean.": [-0.005, 1.08028],
        "X @ beta gives log-odds. Turn them into p.": [-0.129584, 0.749306],
    },
)

# %% [markdown] slideshow={"slide_type": "skip"} tags=["question"]
# ### Predict: can we leave out the step size?
#
# Some texts write simply $\beta \leftarrow \beta + X^\top(y - p)$. The intercept should end at
# $-6.1$<!--= beta_hat[0] :.1f -->. Where is it after one such step from $\beta = 0$?
#
# - A. Between 0 and −1
# - B. Close to the answer
# - C. Below −1,000

# %% [markdown] slideshow={"slide_type": "skip"} tags=["answer"]
# **Answer: C.** Every $p_i$ is $\tfrac12$, so the intercept becomes
# $\sum_i (y_i - \tfrac12) = -4{,}667$<!--= (y - 0.5).sum() :,.0f -->.<!--? (y - 0.5).sum() < -1000 -->
#
# - A. That would be true of the mean of $y_i - p_i$, but the gradient is their sum.
# - B. The gradient gives a direction. Its length does not say how far away the maximum is.

# %% slideshow={"slide_type": "skip"} tags=["answer"]
print("intercept and slope:", ascent_step(start, X, y, alpha=1).round())

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A bound on the curvature
#
# To choose $\alpha$, we bound the curvature, which is now the matrix $X^\top W X$ (the negative of the Hessian).
#
# No weight $w_i = p_i(1 - p_i)$ exceeds $\tfrac14$. So along any unit vector $v$, the curvature is
#
# $$
# v^\top X^\top W X v = \sum_i w_i (x_i^\top v)^2 \le \tfrac14\, v^\top X^\top X v \le M ,
# $$
#
# where $M$ is a quarter of the largest eigenvalue of $X^\top X$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A step size that is always safe
#
# On the parabola, $\alpha \le 1/\gamma$ never passed the maximum. In the same way, a step with
# $\alpha = 1/M$ raises $\ell$ whenever the gradient is not zero. We call $1/M$ the **safe step**.

# %% [markdown] slideshow={"slide_type": "notes"}
# The curvature changes with $\beta$, but $M$ does not, so we compute it once. "Why the safe step is
# safe", in Going further, proves both the bound and the rise.


# %% slideshow={"slide_type": "fragment"} tags=["show-code"]
def safe_step(X):
    return 4 / eigvalsh(X.T @ X).max()


safe = safe_step(X)
print(f"safe step: {safe:.3g}")

# %% [markdown] slideshow={"slide_type": "skip"}
# Our standardised predictor has $\sum_i u_i = 0$ and $\sum_i u_i^2 = n$. So $X^\top X = nI$, and the safe step is $4/n$. Leaving out $\alpha$
# made the step 2,500<!--= 1 / safe :,.0f --> times as long as that.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Gradient ascent as a loop
#
# The whole method is a short loop. From `start`, which is zero, we repeat the safe step, 0.0004<!--= safe :.3g -->, until $\beta$ moves by less than `tol`, which is
# $10^{-8}$<!--= tol :.0e -->. We allow 2,000<!--= max_iter :,d --> steps (`max_iter`).

# %% slideshow={"slide_type": "-"} tags=["show-code"]
path = [start]
for _ in range(max_iter):
    path.append(ascent_step(path[-1], X, y, safe))
    if norm(path[-1] - path[-2]) < tol:
        break
print(len(path) - 1, "steps to", path[-1], "against Newton's", newton.n_iter)

# %% [markdown] slideshow={"slide_type": "notes"}
# The loop finds Newton's answer.<!--? norm(path[-1] - beta_hat) < 1e-4 --> But it takes
# 1,553<!--= len(path) - 1 :,d --> steps, and Newton's method took
# ten<!--= newton.n_iter :words -->. As a check, we compare with `lib`, the course's code.

# %% slideshow={"slide_type": "skip"}
steady = gradient_ascent(standardised, start, safe, tol, max_iter)
print("same as lib:", np.allclose(path[-1], steady.estimate))

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
runs = {
    f"{multiple:g} × safe": gradient_ascent(standardised, start, multiple * safe, tol, 400).iterates
    for multiple in compared_multiples
}
small, *_, large = runs.values()
middle = list(runs.values())[len(runs) // 2]

# %% [markdown] slideshow={"slide_type": "skip"}
# Where are we after 100 steps with other step sizes?
# Here are the paths from $\beta = 0$, for three multiples of the safe step. The contours show
# $\ell$, and the star is its maximum. Look at where each path ends.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
land = contours.grid_around(standardised, beta_hat, (-0.17, 2.64), (-0.23, 2.63))
lesson.figure(
    ascent.step_sizes(land, beta_hat, {name: run[:101] for name, run in runs.items()}),
    "step_sizes",
    alt=f"Paths of gradient ascent on the contours of the log-likelihood, for {', '.join(runs)}. "
    "Dots mark the iterates, and a star marks the maximum.",
)

# %% [markdown] slideshow={"slide_type": "skip"}
# The smallest step size is still far from the star.<!--? norm(small[:101][-1] - beta_hat) > 1 -->
# The middle one goes too far at first, and then
# arrives.<!--? middle[1, 0] < beta_hat[0] and norm(middle[:101][-1] - beta_hat) < 0.1 --> The
# largest comes near, and then bounces between two
# points.<!--? norm(large - beta_hat, axis=1).min() < 2 and norm(large[-1] - large[-3]) < 0.01 < norm(large[-1] - large[-2]) -->
#
# So on these data 4<!--= compared_multiples[len(runs) // 2] --> times the safe step still works, but 8<!--= compared_multiples[-1] --> times fails. "Step sizes and the gap", in Going further,
# has a slider with which to try others.


# %% [markdown] slideshow={"slide_type": "slide"}
# ## IRLS: Newton's step as a regression
#
# The model is a straight line on the log-odds scale. Could we fit it by least squares? The outcomes
# 0 and 1 have infinite log-odds, because the sigmoid never reaches them. But a tangent to the sigmoid reaches both 0 and 1.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    reweighting.working_response(eta=0.8),
    "working_response",
    alt="The sigmoid and its tangent at one row's current fit. The tangent reaches the heights "
    "0 and 1 at finite log-odds, which are marked z.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The black dot is one row's current fit: its log-odds $\eta$ and its probability $p$. Follow the tangent from there to the height of the row's
# outcome $y$, and read off the log-odds $z$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The working response and its weight
#
# The tangent at $\eta_i$ has slope $w_i = p_i(1 - p_i)$, and it must rise by $y_i - p_i$. This
# gives the **working response**, also called the adjusted response:
#
# $$
# z_i = \eta_i + \frac{y_i - p_i}{w_i} .
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Under the current fit, $y_i$ has variance $w_i$, so $z_i$ has variance $w_i/w_i^2 = 1/w_i$.
# Noisy rows should
# count for less, so we use **weighted least squares**: we minimise
# $\sum_i w_i (z_i - x_i^\top\beta)^2$.

# %% [markdown] slideshow={"slide_type": "fragment"}
# The new $\beta$ changes $p$, and so $z$ and $w$. Repeating the fit is **iteratively reweighted least
# squares**, or **IRLS**.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### This regression is Newton's step
#
# Where does one such regression take us? The gradient of the weighted sum of squares is
# $-2X^\top W(z - X\beta)$, which is zero at
#
# $$
# \beta^{(t+1)} = (X^\top W X)^{-1} X^\top W z .
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Now put in $z = X\beta^{(t)} + W^{-1}(y - p)$, and multiply out:
#
# $$
# \beta^{(t+1)} = \beta^{(t)} + (X^\top W X)^{-1} X^\top (y - p) .
# $$
#
# This is the update of lesson 3. **IRLS is Newton's method.**

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Your turn: one step of IRLS
#
# `lstsq(A, b)[0]` regresses `b` on the columns of `A`, without weights. To give row $i$ the weight
# $w_i$, multiply that row of both by $\sqrt{w_i}$, because each residual will be squared.
#
# Complete `irls_step`. The shapes are as in `ascent_step`. Return the new `beta`.


# %% slideshow={"slide_type": "-"} tags=["your-turn"]
def irls_step(beta, X, y):
    eta = X @ beta
    p = sigmoid(eta)
    w = p * (1 - p)
    ### BEGIN SOLUTION
    z = eta + (y - p) / w
    return lstsq(np.sqrt(w)[:, None] * X, np.sqrt(w) * z)[0]
    ### END SOLUTION


# %% tags=["check"]
three_X, three_y = np.array([[1.0, 0], [1, 1], [1, 2]]), np.array([1.0, 0, 1])
checks.expect(
    irls_step,
    [np.log([1, 3]), three_X, three_y],
    [0.7804878, -0.4298430],  # Newton's step
    {
        "Regress the working response z, not y.": [0.780488, -0.195122],
        "This regression has no weights.": [0.148148, 0.654168],
        "Multiply the rows by the square root of w.": [1.297972, -1.703260],
        "This is only the step. Does your z include eta?": [0.780488, -1.528455],
        "In z, divide y - p by w.": [0.269512, 0.693734],
        "Multiply z by the square root of w, as well as X.": [0.879774, 0.740359],
    },
)

# %% [markdown] slideshow={"slide_type": "skip"}
# Keep the weights in a vector: `np.diag(w)` would fill 800<!--= 8 * len(y) ** 2 / 1e6 :,.0f --> MB
# here.
#
# IRLS repeats this step, with no step size to choose. It has the speed of Newton's method, and the same
# need for step-halving on difficult data. Our `irls_step` also has a weakness that lesson 3's step does not have: it
# divides by `w`, so it fails if even one probability rounds to 1. A common repair is `w = np.maximum(w, 1e-12)`.
#
# "A closer look at IRLS", in Going further, runs the loop and
# draws its regressions. Lesson 12 changes two lines of it, to fit counts.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## The race
#
# We now race gradient ascent against Newton's method, which is also IRLS. So far we have standardised
# the balance: we subtracted its mean, and divided by its standard deviation. Was that needed? Without
# it, the model describes the same curves, and has the same maximum value of $\ell$.

# %% slideshow={"slide_type": "skip"}
X_raw = np.column_stack([np.ones(len(y)), balance])
raw = BinaryLikelihood(X_raw, y)
newton_raw = newton_raphson(raw, start)
ascent_raw = gradient_ascent(raw, start, safe_step(X_raw), tol, max_iter)

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: does standardising matter in a race?
#
# We run each method until $\beta$ stops moving, on the standardised balance and on the **raw** balance, in
# dollars. Gradient ascent gets the safe step for each. Which method needs many more steps on the raw balance?
#
# - A. Gradient ascent only
# - B. Both of the methods
# - C. Neither, because the model is the same

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: A.** Newton's method takes ten<!--= newton_raw.n_iter :words --> steps on
# both.<!--? newton_raw.n_iter == newton.n_iter --> Gradient ascent takes 1,553<!--= steady.n_iter :,d --> on the
# standardised balance.<!--? steady.converged --> On the raw one, after 2,000<!--= ascent_raw.n_iter :,d -->
# steps, it does not even have the right sign for the
# slope.<!--? ascent_raw.estimate[1] < 0 < newton_raw.estimate[1] -->
#
# - B. A regression gives the same fitted values on either scale, so IRLS is not affected.
# - C. The model is the same, but the curvatures are not, and they decide the speed.

# %% [markdown] slideshow={"slide_type": "skip"}
# Here are the four runs. Look at where the first one ends.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
traces = {
    "ascent, raw": ascent_raw,
    "ascent, standardised": steady,
    "Newton, raw": newton_raw,
    "Newton, standardised": newton,
}
outcomes = [(trace.message, trace.n_iter, *trace.estimate) for trace in traces.values()]
outcomes = pd.DataFrame(outcomes, list(traces), ["outcome", "steps", "intercept", "slope"])
lesson.table(outcomes.rename_axis("method"), "outcomes", ".4f")

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
both = np.hstack([newton_raw.iterates[1:9], irls(raw, start).iterates[1:9]])
columns = [f"{method} {term}" for method in ("Newton", "IRLS") for term in ("intercept", "slope")]
lesson.table(
    pd.DataFrame(both, pd.RangeIndex(1, 9, name="step"), columns), "irls_iterates", show=False
)

# %% [markdown] slideshow={"slide_type": "notes"}
# In dollars, the two columns of $X$ have very different sizes: the intercept's column is all ones, and the mean balance is
# 835<!--= balance.mean() :,.0f -->. One step size must serve both. The slope needs a tiny one (the safe step is
# $4.3 \times 10^{-10}$<!--= safe_step(X_raw) :.1e -->), and with that the intercept hardly
# moves.<!--? abs(ascent_raw.estimate[0]) < 0.01 --> With an intercept near 0, only a negative slope can make defaults
# rare.<!--? balance.min() >= 0 --> If we had not checked why the solver stopped, we would
# report that a higher balance lowers the risk of default.<!--? ascent_raw.estimate[1] < 0 -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ## The condition number
#
# Why is even the standardised ascent slow? In the figure below, the arrows are eigenvectors of $X^\top W X$ at the maximum, with eigenvalues
# 23<!--= eigvalsh(-standardised.hessian(beta_hat))[0] :.0f --> (flat) and
# 839<!--= eigvalsh(-standardised.hessian(beta_hat))[1] :.0f --> (steep). The path uses a large step size,
# 5.4<!--= limit_share * 2 / eigvalsh(-standardised.hessian(beta_hat))[1] / safe :.1f --> × the safe step. The right panel
# splits $\beta - \hat\beta$ along the arrows.

# %% slideshow={"slide_type": "skip"}
gammas, vectors = eigh(-standardised.hessian(beta_hat))  # of XᵀWX, smallest first

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
vectors = vectors * np.sign(vectors[1])  # either sign is an eigenvector
zigzag_alpha = limit_share * 2 / gammas[-1]
nearby = beta_hat + vectors @ [-0.3, 0.08]
zigzag = gradient_ascent(standardised, nearby, zigzag_alpha, max_iter=40).iterates
along = (zigzag - beta_hat) @ vectors

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
close_land = contours.likelihood_grid(
    standardised, beta_hat[0] + np.array([-0.4, 0.5]), beta_hat[1] + np.array([-0.35, 0.3])
)
lesson.figure(
    ascent.eigen_directions(close_land, beta_hat, vectors, zigzag),
    "eigen_directions",
    alt="Left: a path of gradient ascent on long elliptical contours, with arrows along the flat "
    "and the steep axis. Right: the position along each of these directions against the step.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The contours of $\ell$ here are close to ellipses, and the eigenvectors point along and across them. The words "steep" and "flat"
# describe the curvature, not the gradient.
#
# Along the steep direction the path changes side at each
# step.<!--? (along[:10, 1] * along[1:11, 1] < 0).all() --> Along the flat direction it still approaches
# slowly, from one side.<!--? (along[:, 0] < 0).all() and 0.9 < along[-1, 0] / along[-2, 0] < 1 -->
#
# We saw both on the parabola, with different step sizes. Here one step size must serve both
# directions. The flat one needs a much larger step size, but the steep one would then be unstable.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Each direction is a parabola
#
# The gradient is zero at $\hat\beta$, so nearby it is about $-X^\top W X(\beta - \hat\beta)$, by Taylor's
# theorem. A step therefore multiplies $\beta - \hat\beta$ by $I - \alpha X^\top W X$. Along an eigenvector
# with eigenvalue $\gamma_j$, that is the parabola's factor, $1 - \alpha\gamma_j$.

# %% [markdown] slideshow={"slide_type": "fragment"}
# The steepest direction sets the stability limit, $\alpha < 2/\gamma_{\max}$. That leaves the
# flattest direction with the factor
#
# $$
# 1 - \alpha\gamma_{\min} > 1 - \frac{2}{\kappa}, \qquad \kappa = \frac{\gamma_{\max}}{\gamma_{\min}} .
# $$
#
# The ratio $\kappa$ is the **condition number**.

# %% [markdown] slideshow={"slide_type": "skip"}
# In the figure, $1 - \alpha\gamma_j$ is $-0.80$<!--= 1 - zigzag_alpha * gammas[1] :.2f --> in the
# steep direction and $0.95$<!--= 1 - zigzag_alpha * gammas[0] :.2f --> in the flat one. With the safe step it is
# $0.66$<!--= 1 - safe * gammas[1] :.2f --> and $0.991$<!--= 1 - safe * gammas[0] :.3f -->: that run does not change
# side, and the flat direction makes it slow.<!--? 0 < 1 - safe * gammas[1] and 1 - safe * gammas[0] > 0.98 --> The larger
# $\kappa$ is, the longer and thinner the ellipses are, and the nearer that second factor must be to 1.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Your turn: how many steps for one digit?
#
# We gain one correct digit when the error is divided by 10. How many steps does that take in the
# slowest direction?
#
# Complete `steps_per_digit`. `gammas` is an array of eigenvalues, and `alpha` is a step size below
# the stability limit. Return one number, without rounding.


# %% slideshow={"slide_type": "skip"} tags=["your-turn"]
def steps_per_digit(alpha, gammas):
    ### BEGIN SOLUTION
    factor = np.abs(1 - alpha * gammas).max()
    return np.log(0.1) / np.log(factor)  # solves factor ** steps = 0.1
    ### END SOLUTION


# %% tags=["check"]
checks.expect(
    steps_per_digit,
    [0.1, np.array([1.0, 5.0])],
    21.854345,  # 0.9 to this power is 0.1
    {
        "This is the fastest direction. Use the factor nearest to 1 in size.": 3.32193,
        "This is the factor. Which power of it equals 0.1?": 0.9,
        "Use the same base for both logarithms.": 9.49122,
        "Return one number, for the slowest direction.": [21.8543, 3.32193],
    },
)
checks.expect(
    steps_per_digit,
    [0.3, np.array([1.0, 6.5])],
    44.890567,  # 0.95 to this power is 0.1
    {
        "The steep direction can be the slowest: take absolute values.": 6.45570,
        "Take the absolute value of a factor before its logarithm.": checks.not_finite,
    },
)

# %% [markdown] slideshow={"slide_type": "skip"}
# Now we can apply this to both versions of the balance.


# %% slideshow={"slide_type": "skip"}
def conditioning(likelihood, best):
    gammas = eigvalsh(-likelihood.hessian(best))
    alpha = safe_step(likelihood.X)
    return {
        "condition number": gammas.max() / gammas.min(),
        "stability limit ÷ safe step": 2 / gammas.max() / alpha,
        "steps for each digit": steps_per_digit(alpha, gammas),
    }


in_dollars = conditioning(raw, newton_raw.estimate)
in_deviations = conditioning(standardised, beta_hat)

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
kappa, limit, per_digit = in_deviations.values()
digits_gained = np.log10(norm(beta_hat) / norm(steady.estimate - beta_hat))
scaled_only = BinaryLikelihood(X_raw / [1, balance.std()], y)
scaled_kappa = cond(scaled_only.hessian(newton_raw.estimate * [1, balance.std()]))
rates = pd.DataFrame({"raw": in_dollars, "standardised": in_deviations})
rates = rates.map(lambda value: float(f"{value:.3g}")).rename_axis("balance")

# %% [markdown] slideshow={"slide_type": "skip"}
# Standardising the balance makes the condition number much smaller.<!--? in_dollars["condition number"] > 100 * kappa -->
# The table's last row is for the safe step.

# %% slideshow={"slide_type": "skip"}
lesson.table(rates, "conditioning", ",.10g")

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A large condition number means many steps
#
# Each correct **digit** divides the error by 10. When $\kappa$ is large, the best fixed step size is near the limit
# (Exercise 5),
# and $t$ steps multiply the flat direction's error by about
#
# $$
# (1 - 2/\kappa)^t \approx e^{-2t/\kappa} .
# $$
#
# This is 0.1 at $t = \tfrac12 \kappa \log 10 \approx \tfrac12 \kappa \times 2.30 = 1.15\,\kappa$.

# %% [markdown] slideshow={"slide_type": "fragment"}
# - Standardised, $\kappa = 36.8$<!--= kappa :.1f -->: at best 42<!--= 1.15 * kappa :.0f --> steps for each digit. The safe step is
#   6<!--= limit :.0f --> times smaller than the limit, so it needs 6<!--= limit :.0f --> times as many: 252<!--= per_digit :.0f -->.<!--? 0.9 < per_digit / (1.15 * kappa * limit) < 1.1 -->
# - In dollars, $\kappa$ is 76<!--= in_dollars["condition number"] / 1e6 :.0f --> million. **So standardise first.**<!--? in_dollars["condition number"] > 100 * kappa -->

# %% [markdown] slideshow={"slide_type": "notes"}
# In our standardised run with the safe step, the error fell from 6.6<!--= norm(beta_hat) :.1f --> to
# $1.1 \times 10^{-6}$<!--= norm(steady.estimate - beta_hat) :.1e -->. That is 6.8<!--= digits_gained :.1f --> digits, so we predict about
# 1,700<!--= round(per_digit * digits_gained, -2) :,.0f --> steps. It took 1,553<!--= steady.n_iter :,d -->.<!--? 0.75 < steady.n_iter / (per_digit * digits_gained) < 1.1 -->
#
# Both parts of standardising help. Dividing by the standard deviation, without subtracting the mean,
# leaves $\kappa = 382$<!--= scaled_kappa :.0f -->.<!--? 2 * kappa < scaled_kappa < in_dollars["condition number"] / 2 -->
#
# Standardising our one predictor makes $X^\top X = nI$, so why is $\kappa$ not 1? The curvature is
# $X^\top W X$, and the large weights belong to the few customers with high
# balances.<!--? np.average(u, weights=sigmoid(X @ beta_hat) * sigmoid(-X @ beta_hat)) > 1 --> With these weights, the mean of the
# standardised balance is no longer 0.

# %% [markdown] slideshow={"slide_type": "skip"}
# The table also explains the bounce that we saw: the stability limit, $2/\gamma_{\max}$, is 5.96<!--= limit :.2f --> times the safe
# step, and we had tried 8<!--= compared_multiples[-1] --> times.<!--? limit < compared_multiples[-1] --> ("When to stop", in Going further, tries a
# step size just above the limit.)

# %% [markdown] slideshow={"slide_type": "notes"}
# A large $\kappa$ does not slow Newton's method. Multiplying by $(X^\top W X)^{-1}$ gives each direction
# its own step size, $1/\gamma_j$. But that matrix takes work to compute.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## What does a step cost?
#
# For a fair race we count multiplications, with $n$ rows and $d$ predictors.
#
# - A gradient step multiplies by $X$ and by $X^\top$. Its cost grows like $nd$.
# - A Newton step also forms $X^\top W X$, and solves for the step. Its cost grows like $nd^2 + d^3$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The cost of a step, counted in full
#
# Here are the counts with their constants. $X$ has $m = d + 1$ columns.
#
# | work | multiplications, about | gradient ascent | Newton |
# |---|---|---|---|
# | the gradient | $2nm$ | every step | every step |
# | forming $X^\top W X$ | $nm + nm^2/2$ | never | every step |
# | solving for the step | $m^3/6$ | never | every step |
# | finding the safe step | $nm^2/2 + 2m^3/3$ | once | never |

# %% [markdown] slideshow={"slide_type": "notes"}
# The gradient needs two products with $X$, one for $X\beta$ and one for $X^\top(y - p)$. The
# matrices $X^\top W X$ and $X^\top X$ are symmetric, so we need only half of their entries. The
# terms in $m^3$ are the standard counts for solving a symmetric system of equations, and for finding
# eigenvalues.

# %% [markdown] slideshow={"slide_type": "fragment"}
# The third row is small when $n$ is much larger than $m$. Add the first two rows, and divide by the
# gradient's $2nm$: a Newton step then costs $1.5 + m/4$ gradient steps. So more predictors favour
# gradient ascent.

# %% [markdown] slideshow={"slide_type": "notes"}
# IRLS with `lstsq` takes the same step as Newton's method, with up to twice as many multiplications.


# %% slideshow={"slide_type": "skip"}
def multiplications(method, X):
    """The cost before the first step, and the cost of each step."""
    n, m = X.shape
    if method.startswith("ascent"):
        return n * m**2 / 2 + 2 * m**3 / 3, 2 * n * m
    return 0, 2 * n * m + n * m + n * m**2 / 2 + m**3 / 6


# %% [markdown] slideshow={"slide_type": "notes"}
# Both methods must also reach the same accuracy. We use the **gap**,
# $\ell(\hat\beta) - \ell(\beta^{(t)})$, because unlike the error it does not depend on the units of the
# predictor.


# %% slideshow={"slide_type": "skip"}
def gaps(likelihood, path, best):
    return likelihood.value(best) - np.array([likelihood.value(beta) for beta in path])


steady_gaps = gaps(standardised, steady.iterates, beta_hat)  # for the safe step


# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
def steps_to_target(gap):
    """The first step whose gap is below the target, or NaN if there is none."""
    return next((t for t, value in enumerate(gap) if value < target_error), np.nan)


def or_many(count):
    """For the text, where a run may have ended before it reached the target."""
    return "many" if np.isnan(count) else round(count)


race_gaps = {
    "ascent, raw": gaps(raw, ascent_raw.iterates, newton_raw.estimate),
    "ascent, standardised": steady_gaps,
    "Newton, raw": gaps(raw, newton_raw.iterates, newton_raw.estimate),
    "Newton, standardised": gaps(standardised, newton.iterates, beta_hat),
}
race = pd.DataFrame(
    [(*multiplications(name, X), steps_to_target(gap)) for name, gap in race_gaps.items()],
    pd.Index(race_gaps, name="method"),
    ["operations to set up", "operations a step", "steps to target"],
)
setup, each, needed = (race[column] for column in race)
race["operations in all"] = total = setup + each * needed
lesson.table(race, "race", show=False)
tuned_multiple = compared_multiples[len(runs) // 2]
tuned_steps = steps_to_target(gaps(standardised, middle, beta_hat))
tuned_work = setup["ascent, standardised"] + each["ascent, standardised"] * tuned_steps

# %% [markdown] slideshow={"slide_type": "slide"}
# ### On the Default data, Newton's method wins<!--? total["Newton, standardised"] < total["ascent, standardised"] / 2 -->
#
# The curves show the gap, $\ell(\hat\beta) - \ell(\beta^{(t)})$. Newton's method reaches the **target**,
# $10^{-6}$<!--= target_error :.0e -->, in 8<!--= or_many(needed["Newton, standardised"]) --> steps, and the standardised ascent in
# 940<!--= or_many(needed["ascent, standardised"]) -->. The right panel counts multiplications.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
labels = {name: name for name in race_gaps if name.startswith("ascent")}
labels["Newton, standardised"] = "Newton, both scales"
drawn = [{new: part[old] for old, new in labels.items()} for part in (race_gaps, each, setup)]
lesson.figure(
    ascent.mark_target(ascent.race(*drawn, log_steps=False), target_error),
    "race",
    alt="The gap on a log scale, against steps and against multiplications, for gradient ascent on "
    "both scales and for Newton's method. A line marks the target.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# On the left, the standardised ascent becomes a straight line: each tenfold fall in the gap takes the same number of steps. That
# number is about 126<!--= per_digit / 2 :.0f -->, half of the 252<!--= per_digit :.0f --> for a digit, because near the maximum the gap shrinks like the
# square of the error.<!--? abs(((steady_gaps < 1e-2) & (steady_gaps >= 1e-6)).sum() / (2 * per_digit) - 1) < 0.05 --> Newton's
# two runs have the same gaps, so we draw one.<!--? np.allclose(race_gaps["Newton, raw"][:7], race_gaps["Newton, standardised"][:7]) -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### How much more work?
#
# The target is easier to reach than our stopping
# test, so both methods need fewer steps than before.<!--? needed["Newton, standardised"] < newton.n_iter and needed["ascent, standardised"] < steady.n_iter -->
#
# With one
# predictor, a Newton step costs only 2<!--= each["Newton, raw"] / each["ascent, raw"] :.0f --> gradient steps, so counting multiplications does not change the winner.

# %% [markdown] slideshow={"slide_type": "fragment"}
# For this target, the ascent does 940<!--= or_many(needed["ascent, standardised"]) --> ÷ (8<!--= or_many(needed["Newton, standardised"]) --> × 2) ≈
# **59<!--= or_many(total["ascent, standardised"] / total["Newton, standardised"]) --> times as much work**.
# With 4<!--= tuned_multiple --> times the safe step, it
# still does 13<!--= or_many(tuned_work / total["Newton, standardised"]) --> times as much.<!--? tuned_work > 2 * total["Newton, standardised"] -->

# %% [markdown] slideshow={"slide_type": "notes"}
# Can it ever win? With many predictors, each of Newton's few steps costs about $d/4$ gradient steps. So gradient
# ascent can win if it needs few steps too. That needs a $\kappa$ that is much smaller than $d$. With rare events, it
# may also need a step size larger than the safe one. "Many predictors", in Going further, shows it winning and losing.

# %% [markdown] slideshow={"slide_type": "skip"}
# Fewer multiplications do not always mean less time. Processors multiply two matrices especially efficiently, which favours
# Newton's method further. Memory is another limit. With 100,000 predictors, the Hessian alone would
# fill 80 GB, and so would the matrix $X^\top X$ in our `safe_step`. Then we need a method that forms neither, such as
# backtracking or L-BFGS in Going further.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Take-aways
#
# - For gradient ascent, the step size 4 ÷ (largest eigenvalue of $X^\top X$) is always safe.
# - With a fixed step size, a digit takes about $\kappa$ (the condition number) steps or more. Standardise first.
# - IRLS is Newton's method: regress $z$ on $X$ with weights $p(1 - p)$. Units do not affect it.
# - A gradient step's cost grows like $nd$, and Newton's like $nd^2 + d^3$. With one predictor, Newton won our
#   race.<!--? total["Newton, standardised"] < total["ascent, standardised"] --> More predictors make its steps relatively more expensive.

# %% [markdown] slideshow={"slide_type": "-"} tags=["slide-only"]
# At home: the notebook's "Your turn: how many steps for one digit?"

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Going further
#
# Choose any of these. Only backtracking needs the section before it.
#
# - Many predictors
# - Step sizes and the gap
# - In dollars, the intercept hardly moves
# - Why the safe step is safe
# - Backtracking line search
# - Momentum and L-BFGS
# - Minibatches
# - A closer look at IRLS
# - When to stop, and an experiment of your own
# - A textbook's tables, and confounding

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Many predictors
#
# More predictors make Newton's steps more expensive. Does that change the winner? We simulate
# 2,000<!--= sweep_rows :,d --> rows of $d$ standard normal predictors, with correlation $\rho$ between
# neighbouring columns. Correlation raises $\kappa$.
#
# Both methods run to the target of the race. Gradient ascent uses the safe step, and pays for
# finding it. With many predictors, that costs about as much as one Newton step.


# %% slideshow={"slide_type": "skip"}
def simulate(n, d, rho, rng, intercept=0):
    correlation = rho ** np.abs(np.subtract.outer(range(d), range(d)))
    columns = rng.normal(size=(n, d)) @ np.linalg.cholesky(correlation).T
    eta = columns @ rng.normal(size=d)
    eta = intercept + eta / eta.std()  # an equal signal for every d
    events = rng.random(n) < sigmoid(eta)
    return BinaryLikelihood(np.column_stack([np.ones(n), columns]), events)


# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
def contest(problem, multiple=1):
    zero = np.zeros(problem.n_parameters)
    fast = newton_raphson(problem, zero)
    slow = gradient_ascent(problem, zero, multiple * safe_step(problem.X), tol, max_iter)
    row, work = {"condition number": cond(problem.hessian(fast.estimate))}, {}
    for method, trace in {"Newton": fast, "ascent": slow}.items():
        steps = steps_to_target(gaps(problem, trace.iterates, fast.estimate))
        before, per_step = multiplications(method, problem.X)
        row[f"{method} steps"], work[method] = steps, before + steps * per_step
    return row | {"cost ratio": work["ascent"] / work["Newton"]}


rng = np.random.default_rng(seed)
cases = pd.MultiIndex.from_product([sweep_correlations, sweep_predictors], names=["ρ", "d"])
problems = {(rho, d): simulate(sweep_rows, d, rho, rng) for rho, d in cases}
sweep = pd.DataFrame([contest(problem) for problem in problems.values()], cases)
lesson.table(sweep, "sweep", show=False)
ratios = sweep["cost ratio"].unstack("ρ")
weak, strong = (sweep.loc[rho] for rho in (min(sweep_correlations), max(sweep_correlations)))
bolder_ratio = contest(problems[max(sweep_correlations), strong.index[-1]], 1.9)["cost ratio"]
winners = sweep[sweep["cost ratio"] < 1].reset_index()
common, rare = (simulate(10_000, 50, 0, np.random.default_rng(seed), b) for b in (0, -4))
with_common, with_rare, with_rare_tuned = contest(common), contest(rare), contest(rare, 8)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### When are cheap steps better?
#
# The figure divides the work of gradient ascent by that of Newton's method. Look
# for points below 1.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    ascent.cost_ratios(ratios),
    "sweep",
    alt="The ratio of the ascent's multiplications to Newton's against the number of predictors, "
    "on logarithmic axes, with a curve for each correlation and a line at a ratio of one.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# With correlation 0<!--= min(sweep_correlations) -->, $\kappa$ is at most 4.2<!--= weak["condition number"].max() :.1f -->,
# and gradient ascent wins when there are many
# predictors.<!--? weak["cost ratio"].iloc[-1] < 0.8 --> At $d = 200$<!--= weak.index[-1] --> it
# does 0.47<!--= np.nan_to_num(weak["cost ratio"].iloc[-1]) :.2f --> times as much work as Newton's method.<!--? weak["cost ratio"].iloc[-1] > 0 --> Correlation 0.6<!--= max(sweep_correlations) -->
# raises $\kappa$ as far as 30<!--= strong["condition number"].max() :.0f -->, which standardising
# cannot repair, and Newton's method beats the safe step at every $d$ that we
# tried.<!--? (strong["cost ratio"] > 1).all() -->
#
# The step size matters too. "Why the safe step is safe" proves that any step size below twice the safe step
# also raises $\ell$. With 1.9 times the safe step, the last ratio on the upper curve falls from
# 1.6<!--= np.nan_to_num(strong["cost ratio"].iloc[-1]) :.1f --> to 1.0<!--= np.nan_to_num(bolder_ratio) :.1f -->, so
# the two methods do about equal work.<!--? 0.8 < bolder_ratio < 1.25 --> A larger $\kappa$ does not
# rule out gradient ascent. It raises the number of predictors that gradient ascent needs to win. In the figure, it wins only where $d$ is at least
# 11<!--= np.floor((winners["d"] / winners["condition number"]).min()) :.0f --> times $\kappa$.
#
# That multiple holds for the safe step on these data. The share of events matters too. In the figure's data, about half of the rows are events. With that
# share, 10,000 rows and 50 independent predictors, the ratio is 0.47<!--= with_common["cost ratio"] :.2f -->. Now lower the intercept, until only
# 3%<!--= rare.y.mean() :.0% --> of the rows are events. Then $\kappa$ rises to
# 7<!--= with_rare["condition number"] :.0f -->, and the ratio to
# 2.8<!--= with_rare["cost ratio"] :.1f -->.<!--? with_common["cost ratio"] < 1 < with_rare["cost ratio"] --> Most weights are now far below
# $\tfrac14$, so the safe step is too cautious: a step size 8 times as large brings the ratio down to
# 0.7<!--= with_rare_tuned["cost ratio"] :.1f -->.<!--? with_rare_tuned["cost ratio"] < with_rare["cost ratio"] / 3 --> (That leaves out the work of finding such a step size.)

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Step sizes and the gap
#
# The figure shows the gap, $\ell(\hat\beta) - \ell(\beta^{(t)})$, for four step sizes on the standardised
# balance. Look for a gap that falls along a straight line.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
run_gaps = {name: gaps(standardised, run, beta_hat) for name, run in runs.items()}
run_gaps["safe step"] = steady_gaps[:401]
lesson.figure(
    ascent.errors({name: (np.arange(len(gap)), gap) for name, gap in run_gaps.items()}),
    "step_size_errors",
    alt=f"The gap against the step, on a log scale, for {', '.join(run_gaps)}. A path that "
    "bounces appears as two level rows of dots.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# At 4<!--= compared_multiples[len(runs) // 2] --> times the safe step we get such a line, and it falls much faster than the safe step's
# curve.<!--? gaps(standardised, middle[[-1]], beta_hat)[0] < 1e-6 < steady_gaps[:401][-1] --> On a logarithmic scale, a straight line
# means that every step multiplies the gap by the same factor: the convergence is linear, as on the
# parabola. (Near the maximum the gap shrinks like the square of the error, so it gains digits twice as fast.)
# The two level rows of dots are the bounce. The coefficients stay finite, so a bounce is easy to
# miss, but in the end the gap stays above 225<!--= np.floor(gaps(standardised, large[-2:], beta_hat).min()) :.0f -->.<!--? gaps(standardised, large[-2:], beta_hat).min() > 1 -->
#
# The path with 8<!--= compared_multiples[-1] --> times the safe step does not bounce at once. It first jumps far past the
# maximum, to a region where the curvature is small enough for this step size.<!--? large[1, 0] < beta_hat[0] and eigvalsh(-standardised.hessian(large[:6][-1]))[-1] < 2 / (compared_multiples[-1] * safe) < eigvalsh(-standardised.hessian(beta_hat))[-1] -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Try it: raise the step size
#
# Drag the slider, and find the step size at which the gap, $\ell(\hat\beta) - \ell(\beta^{(t)})$,
# stops falling steadily.

# %% slideshow={"slide_type": "-"}
step_size_demo(X, y)

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
rises = {}
for multiple in (5, 6, 7):
    tried = gradient_ascent(standardised, start, multiple * safe, max_iter=100).iterates
    rises[multiple] = (np.diff(gaps(standardised, tried, beta_hat)) > 0).any()

# %% [markdown] slideshow={"slide_type": "notes"}
# At 5 and at 6 times the safe step, every step that we see reduces the gap.<!--? not rises[5] and not rises[6] --> At 7 times, the
# path bounces.<!--? rises[7] --> But the slider cannot find the stability limit exactly.
# The eigenvalues put it at 5.96<!--= limit :.2f --> times the safe step, and just above the limit, a bounce needs more than the slider's 100 steps to
# appear.<!--? not rises[6] and 6 * safe > 2 / eigvalsh(-standardised.hessian(beta_hat))[-1] -->

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### In dollars, the intercept hardly moves
#
# Here are the paths of the race. Gradient ascent ends at the square, after 2,000<!--= ascent_raw.n_iter :,d --> steps on the left and
# 1,553<!--= steady.n_iter :,d --> on the right. Compare the scales of the two axes in each panel.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
raw_land = contours.grid_around(raw, newton_raw.estimate, (-0.09, 1.22), (-0.82, 1.36))
near_land = contours.grid_around(standardised, beta_hat, (-0.08, 1.24), (-0.23, 1.35))
lesson.figure(
    ascent.two_scales(
        raw=(raw_land, ascent_raw.iterates, newton_raw.iterates),
        standardised=(near_land, steady.iterates, newton.iterates),
    ),
    "paths",
    alt="The paths of both methods on the contours of the log-likelihood. On the raw scale the "
    "ascent moves only along the slope's axis. The other three paths reach the maximum.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# On the left, a change of 0.001 in the slope matters about as much as a change of 1 in the
# intercept.<!--? 500 < balance.mean() < 2000 --> A step size that is small enough for the slope
# hardly moves the intercept.<!--? abs(ascent_raw.estimate[0]) < 0.01 --> On the right, the two methods follow almost the same path,<!--? max(norm(steady.iterates - beta, axis=1).min() for beta in newton.iterates) < 0.2 --> but
# gradient ascent moves along it very slowly.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Why the safe step is safe
#
# First we bound the curvature. Along a unit vector $v$ it is $v^\top X^\top W X v = \sum_i w_i (x_i^\top v)^2$. Replacing every
# weight by $\tfrac14$ can only increase it:
#
# $$
# v^\top X^\top W X v \;\le\; \tfrac14\, v^\top X^\top X v \;\le\; M .
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# For the second inequality, write $v$ in the perpendicular eigenvectors of $X^\top X$. Then
# $v^\top X^\top X v$ is a weighted average of the eigenvalues, so it cannot exceed the largest, which
# is $4M$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The safe step always gains
#
# How much does a step gain? Write $g = \nabla\ell(\beta)$. Taylor's theorem is exact if $W$ is taken
# at a suitable point somewhere along the step:
#
# $$
# \ell(\beta + \alpha g) - \ell(\beta) = \alpha\lVert g\rVert^2 - \tfrac12\alpha^2\, g^\top X^\top W X g .
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# The curvature is at most $M$ at every point, so
#
# $$
# \ell(\beta + \alpha g) - \ell(\beta) \ge \alpha\left(1 - \tfrac12 M\alpha\right)\lVert g\rVert^2 .
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# The right side is positive for every $\alpha < 2/M$, and it is largest at the safe step,
# $\alpha = 1/M$.

# %% [markdown] slideshow={"slide_type": "notes"}
# The term $\alpha\lVert g\rVert^2$ also shows why we follow the gradient: to first order a step
# $\Delta$ gains $g^\top\Delta$, and for a given length of step, this gain is largest along $g$.
# Other texts call $M$ a **Lipschitz constant** of the gradient.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Backtracking line search
#
# For many functions we know no bound $M$. A **line search** tries several step sizes along $g$
# instead. **Backtracking** starts with a large $\alpha$, and halves it until the **Armijo
# condition** holds:
#
# $$
# \ell(\beta + \alpha g) - \ell(\beta) \ge \tfrac12\,\alpha\lVert g\rVert^2 .
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# The halving must end: by the previous section, every $\alpha \le 1/M$ passes.

# %% [markdown] slideshow={"slide_type": "notes"}
# Lesson 3's step-halving asked only that $\ell$ should not fall. This test is stricter: it also
# rejects a jump across the maximum to a point that is barely higher. Many programs use a much
# smaller fraction than $\tfrac12$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Backtracking is a loop inside the loop
#
# Each search starts at $\alpha = 1$<!--= first_trial_step -->. We stop at the race's target gap, which the code calls
# `target_error`.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
ell, beta, accepted = standardised.value, start, []
while ell(beta_hat) - ell(beta) >= target_error and len(accepted) < max_iter:
    height, g = ell(beta), standardised.gradient(beta)
    alpha = first_trial_step
    while ell(beta + alpha * g) - height < alpha * (g @ g) / 2:
        alpha = alpha / 2
    beta = beta + alpha * g
    accepted.append(alpha)

theirs = backtracking_ascent(standardised, start, first_trial_step, tol, len(accepted))
print(len(accepted), "steps; same as lib:", np.allclose(beta, theirs.estimate))

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
multiples = np.array(accepted) / safe
trials = 1 + np.log2(first_trial_step / np.array(accepted))
backtracking_work = len(accepted) + trials.sum() / 2
safe_steps = steps_to_target(steady_gaps)

nearer = backtracking_ascent(standardised, start, 16 * safe, tol, max_iter).iterates
nearer = nearer[: 1 + (gaps(standardised, nearer, beta_hat) >= target_error).sum()]
sizes = [norm(new - old) / norm(standardised.gradient(old)) for old, new in pairwise(nearer)]
nearer_work = len(sizes) + (1 + np.log2(16 * safe / np.array(sizes))).sum() / 2

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Backtracking mixes long steps with short ones
#
# These are the first step sizes that it accepts. Compare them with the stability limit.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    ascent.accepted_steps(multiples[:40], limit),
    "backtracking",
    alt="The step size that backtracking accepts at each step, as a multiple of the safe step, "
    "on a log scale.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The first is close to the safe step, because at $\beta = 0$ the curvature really equals
# $M$.<!--? 0.5 <= multiples[0] <= 2 --> Later it takes up to 39<!--= multiples[:40].max() :.0f -->
# times the safe step, far above the limit for a fixed step
# size.<!--? multiples[:40].max() > 2 * limit --> A long step makes progress in the flat direction,
# and short ones then remove the error that it added in the steep direction.
#
# Backtracking needs 87<!--= len(accepted) :d --> steps where the safe step needs 940<!--= or_many(safe_steps) -->. But it makes 10<!--= trials.mean() :.0f --> trials in an average
# step, and in our code each computes the product $X\beta$ again, which is half of a gradient. Its work therefore equals
# about 510<!--= round(backtracking_work, -1) :.0f --> gradient steps, so the saving is much smaller
# than the count of steps suggests.<!--? backtracking_work > 3 * len(accepted) --> Many trials are
# wasted, because each search starts at 2,500<!--= first_trial_step / safe :,.0f --> times the safe
# step.<!--? first_trial_step > 100 * safe --> Starting at 16 times, the work falls to about
# 280<!--= round(nearer_work, -1) :.0f --> gradient steps.<!--? nearer_work < 0.8 * backtracking_work -->
# But the main benefit of backtracking is that it works when we know nothing about the curvature.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Momentum and L-BFGS
#
# In the flat direction, successive gradients point the same way. In the steep one, they may
# alternate. **Momentum** uses this by adding a share $\nu < 1$ of the last step to the new one:
#
# $$
# \Delta^{(t+1)} = \nu\,\Delta^{(t)} + \alpha\nabla\ell(\beta^{(t)}), \qquad \beta^{(t+1)} = \beta^{(t)} + \Delta^{(t+1)} .
# $$

# %% slideshow={"slide_type": "-"} tags=["show-code"]
with_momentum, step = [start], np.zeros(2)
for _ in range(400):
    step = momentum * step + safe * standardised.gradient(with_momentum[-1])
    with_momentum.append(with_momentum[-1] + step)
print(with_momentum[-1])

# %% [markdown] slideshow={"slide_type": "notes"}
# Here $\nu$ is `momentum`, which is 0.85<!--= momentum -->. Gradients that alternate partly cancel.
# Gradients that agree add up, to as much as
# $1 + \nu + \nu^2 + \dots = 1/(1 - \nu)$ times one of them. So the flat direction gets a longer
# step, at almost no extra cost.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Try it: add momentum
#
# The slider starts at $\nu = 0.5$, with the safe step. Lower $\nu$ to 0 for plain gradient ascent.
# Then raise it, and find where more momentum stops helping.

# %% slideshow={"slide_type": "-"}
momentum_demo(X, y)

# %% [markdown] slideshow={"slide_type": "notes"}
# With too much momentum, the path goes past the maximum and must come back. On a quadratic
# function, the best pair of $\alpha$ and $\nu$ needs about $\sqrt\kappa$ steps for each digit, in
# place of $\kappa$. Goh's article, under Reading, derives this.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### L-BFGS learns the curvature from the gradients
#
# The change in the gradient over a step measures the curvature along that step. **L-BFGS**
# remembers the last few such changes, and uses them to approximate Newton's step without forming a
# matrix. SciPy's version minimises, so we give it $-\ell$.


# %% slideshow={"slide_type": "-"} tags=["show-code"]
def loss_and_gradient(beta):
    visited.append(beta.copy())
    return -standardised.value(beta), -standardised.gradient(beta)


visited = []
found = minimize(loss_and_gradient, start, jac=True, method="L-BFGS-B")
print(found.x)

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
faster = {
    "safe step": steady_gaps[:401],
    f"safe step, momentum {momentum:g}": gaps(standardised, with_momentum, beta_hat),
    "L-BFGS": gaps(standardised, visited, beta_hat),
}
plain_count = steps_to_target(steady_gaps)
lbfgs_count = steps_to_target(faster["L-BFGS"])
newton_in_gradients = total["Newton, standardised"] / each["ascent, standardised"]

combined, step = [start], np.zeros(2)
for _ in range(200):
    step = bold_momentum * step + tuned_multiple * safe * standardised.gradient(combined[-1])
    combined.append(combined[-1] + step)
# A swing can pass through the target, so count until the gap stays below it.
momentum_count, combined_count = (
    steps_to_target(np.maximum.accumulate(gaps(standardised, run, beta_hat)[::-1])[::-1])
    for run in (with_momentum, combined)
)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Better use of the same gradients
#
# For all three methods we count every gradient that is computed. Compare how steeply the gaps fall.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    ascent.errors({name: (np.arange(len(g)), g) for name, g in faster.items()}, "Gradients"),
    "momentum",
    alt="The gap on a log scale against the number of gradients computed, for the safe step, for "
    "the safe step with momentum, and for L-BFGS.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# With momentum the gap does not fall at every step, because the path swings past the
# maximum.<!--? (np.diff(list(faster.values())[1]) > 1e-6).any() --> To reach the target and stay below it, the safe
# step needs 940<!--= or_many(plain_count) --> gradients, and with momentum 168<!--= or_many(momentum_count) -->. Momentum also helps a larger step size. Alone,
# 4<!--= tuned_multiple --> times the safe step needs 206<!--= or_many(tuned_steps) -->. With $\nu = 0.7$<!--= bold_momentum --> as well, the gap stays below
# the target after 112<!--= or_many(combined_count) -->.<!--? combined_count < min(tuned_steps, momentum_count) --> That step size and both
# values of $\nu$ were chosen to suit these data.
#
# On the standardised balance, L-BFGS needs only 12<!--= or_many(lbfgs_count) -->
# gradients, with nothing to tune.<!--? lbfgs_count < momentum_count / 3 --> Newton's method did the work of
# 16<!--= or_many(newton_in_gradients) -->, so by our count L-BFGS does the least work here.<!--? lbfgs_count < newton_in_gradients --> It is a common choice
# when the Hessian is too large, and scikit-learn's `LogisticRegression` has long used it by
# default.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Minibatches
#
# With very many rows, even one gradient is expensive. But the gradient is a sum over rows, so a
# random **minibatch** $B$ of them estimates it without bias:
#
# $$
# \nabla\ell \approx \frac{n}{\lvert B\rvert}\sum_{i \in B} x_i\,(y_i - p_i) .
# $$


# %% slideshow={"slide_type": "-"} tags=["show-code"]
def one_pass(beta, alpha, rng):
    shuffled = rng.permutation(len(y))
    for rows in np.array_split(shuffled, max(1, len(y) // batch_size)):
        beta = ascent_step(beta, X[rows], y[rows], alpha * len(y) / len(rows))
    return beta


# %% [markdown] slideshow={"slide_type": "notes"}
# This is **stochastic gradient ascent**. With batches of 100<!--= batch_size :,d --> rows, one pass
# over the data makes 100<!--= max(1, len(y) // batch_size) :,d --> noisy steps for the
# multiplications of one exact step. We try the safe step, and also a shrinking step: the safe step
# divided by the number of the pass. Both see the same batches.

# %% slideshow={"slide_type": "skip"}
fixed, shrinking = [start], [start]
for number in range(1, passes + 1):
    for run, alpha in [(fixed, safe), (shrinking, safe / number)]:
        run.append(one_pass(run[-1], alpha, np.random.default_rng([seed, number])))

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
by_pass = {
    "all rows, safe step": steady_gaps[: passes + 1],
    "batches, fixed step": gaps(standardised, fixed, beta_hat),
    "batches, shrinking step": gaps(standardised, shrinking, beta_hat),
}
exact_gaps, fixed_gaps, shrinking_gaps = by_pass.values()
bolder = gradient_ascent(standardised, start, (tuned_multiple + 1) * safe, max_iter=5).iterates
late = slice(passes // 2 + 1, None)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A rough answer, very soon
#
# Compare the gaps after the first pass, and then over the later passes.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    ascent.errors(
        {name: (np.arange(len(g)), g) for name, g in by_pass.items()}, "Passes over the data"
    ),
    "minibatch",
    alt="The gap on a log scale after each pass over the data, for exact gradients and for "
    "minibatches with a fixed and with a shrinking step size.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# One pass of minibatches brings the gap down to 8<!--= fixed_gaps[1] :.0f -->, while exact
# gradients with the safe step still leave 117<!--= exact_gaps[-1] :.0f --> after 20<!--= passes :d -->
# passes.<!--? fixed_gaps[1] < exact_gaps[-1] / 2 --> (This depends strongly on the step size. With 4<!--= tuned_multiple --> times the safe step,
# exact gradients leave only 2.1<!--= gaps(standardised, middle[:6], beta_hat)[-1] :.1f --> after five passes,<!--? gaps(standardised, middle[:6], beta_hat)[-1] < exact_gaps[-1] / 10 --> but with
# 5<!--= tuned_multiple + 1 --> times they leave 37<!--= gaps(standardised, bolder, beta_hat)[-1] :.0f -->.)
#
# The noise of the batches does not vanish at the maximum.
# Over the second half of the passes, the fixed step has a mean gap of 14.2<!--= fixed_gaps[late].mean() :.1f -->.
# The shrinking step reduces the noise, and its mean gap is 0.4<!--= shrinking_gaps[late].mean() :.1f -->.<!--? shrinking_gaps[late].mean() < fixed_gaps[late].mean() / 1.5 -->
#
# So minibatches give a rough answer quickly, and many digits only very slowly. Neural networks (lesson 13) are
# trained in this way. Large ones have too many rows for exact gradients and too many coefficients for a
# Hessian, and a rough answer predicts well enough.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### A closer look at IRLS
#
# Here is IRLS on ten invented rows. The area of a mark is its weight, and the line is the weighted
# regression. Watch which rows keep their weight.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
toy_x, toy_y = np.arange(1.0, 11), np.array([0, 0, 0, 1, 0, 0, 1, 1, 1, 1])
toy_X = np.column_stack([np.ones(10), toy_x])
toy_path = irls(BinaryLikelihood(toy_X, toy_y), start).iterates
regressions = {}
for t in (1, 2, 5):
    eta = toy_X @ toy_path[t - 1]
    p = sigmoid(eta)
    regressions[t] = (eta + (toy_y - p) / (p * (1 - p)), p * (1 - p), toy_path[t])

# %% slideshow={"slide_type": "-"}
lesson.figure(
    reweighting.regressions(toy_x, toy_y, regressions),
    "reweighting",
    alt="Three weighted regressions of the working response on x. At first all the marks have one "
    "size; later the outer ones move outwards and shrink.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# At $\beta = 0$ every weight is $\tfrac14$ and every $z_i$ is $\pm 2$, so the first step is
# ordinary least squares. Later, the rows at the two ends are predicted with confidence, and lose
# their weight. They lie near the line, so why do they count as noisy? Their tangents are almost
# level. If such a row had the unexpected outcome, its $z_i$ would be very far away, so $z_i$ has a
# large variance. The weight stays in the middle, where the outcome is in
# doubt.<!--? regressions[5][1][[0, -1]].max() < regressions[5][1][4:6].min() / 4 -->
#
# R's `glm` fits its models by IRLS, and calls it **Fisher scoring**. That is Newton's method with the
# Hessian replaced by its average over the outcomes. Our Hessian does not contain $y$, so here the two
# are the same. Lesson 12 has a model in which they differ.
#
# Writing the step as a regression has a practical benefit. `lstsq` never forms $X^\top W X$, so it
# suffers less from rounding when columns are nearly dependent. It needs up to twice as many multiplications as the
# Newton step that we counted.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### IRLS needs no step size
#
# The loop of IRLS is that of gradient ascent, with no step size to choose. We compare its first eight steps with
# Newton's, and with those of the course's `irls`.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
path = [start]
for _ in range(max_iter):
    path.append(irls_step(path[-1], X, y))
    if norm(path[-1] - path[-2]) < tol:
        break
print(len(path) - 1, "steps to", path[-1])

print("same as Newton:", np.allclose(path[:9], newton.iterates[:9]))
print("same as lib:", np.allclose(path[:9], irls(standardised, start).iterates[:9]))

# %% [markdown] slideshow={"slide_type": "notes"}
# They agree.<!--? np.allclose(path[:9], newton.iterates[:9]) --> (After those eight, the steps are so
# short that rounding can decide when each loop stops.<!--? norm(path[8] - beta_hat) < 1e-5 -->)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Why Newton's method ignores the units
#
# Why did the units not affect Newton's method in the race? Standardising replaces $X$ by $XA$, for an invertible matrix $A$. If $\beta$ becomes
# $A^{-1}\beta$, no probability changes. The gradient $g$ then becomes $A^\top g$, and the Hessian
# $H$ becomes $A^\top H A$.

# %% [markdown] slideshow={"slide_type": "fragment"}
# So Newton's step, $\Delta = -H^{-1}g$, becomes
#
# $$
# -(A^\top H A)^{-1} A^\top g = -A^{-1} H^{-1} g = A^{-1}\Delta ,
# $$
#
# which is the old step in the new units.

# %% [markdown] slideshow={"slide_type": "notes"}
# This property is called **affine invariance**. The gradient step does not have it: $\alpha g$
# becomes $\alpha A^\top g$, which is not $A^{-1}(\alpha g)$.
#
# In effect, Newton's method standardises again at every step, with the current weights, and removes
# the correlations too.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### When to stop, and an experiment of your own
#
# Our loop stops when the step is short. But the step has length $\alpha\lVert\nabla\ell\rVert$, so
# it is short when *either* factor is small. Here is the ascent with
# $\alpha = 10^{-12}$<!--= tiny_step :.0e -->.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
timid = gradient_ascent(standardised, start, tiny_step, tol, max_iter)
print(timid.n_iter, "step:", timid.message)

# %% [markdown] slideshow={"slide_type": "fragment"}
# It stops at once, far from the maximum.<!--? timid.n_iter == 1 and not timid.converged --> A short
# step does not prove a small error.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
on_the_way = gradient_ascent(standardised, start, 6 * safe, max_iter=20).estimate
at_six = gradient_ascent(standardised, start, 6 * safe, tol, max_iter)
never_stopped = [start]
for _ in range(2000):
    never_stopped.append(ascent_step(never_stopped[-1], X, y, 6 * safe))

# %% [markdown] slideshow={"slide_type": "notes"}
# The course's solver notices, because at the end it uses the Hessian to estimate the gap that
# remains. Even with the safe step, the final error was
# 108<!--= norm(steady.estimate - beta_hat) / tol :.0f --> times `tol`.
#
# The stopping test can also hide an instability. At 6 times the safe step we are just above the
# stability limit.<!--? limit < 6 < 1.02 * limit --> Yet the solver stops after
# 326<!--= at_six.n_iter :,d --> steps, with the right answer.<!--? at_six.converged --> The limit comes
# from the curvature at the maximum, and this path approaches through a region of smaller curvature,
# where it is still stable.<!--? eigvalsh(-standardised.hessian(on_the_way))[-1] < 2 / (6 * safe) --> There the error
# in the steep direction becomes extremely small.<!--? np.abs((at_six.iterates - beta_hat) @ vectors[:, 1]).min() < 1e-8 --> Near the maximum it grows again, but by only 1.4%<!--= 2 * 6 / limit - 2 :.1% -->
# a step.<!--? limit < 6 < 1.02 * limit --> If the loop is not stopped, it is bouncing by step
# 2,000.<!--? norm(never_stopped[-1] - never_stopped[-2]) > 0.01 -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Predict a run, then make it
#
# The next cell uses `step_multiple` times the safe step. Before you change that value, predict the
# result from the stability limit, 5.96<!--= limit :.2f --> times the safe step. Well below the limit, twice the step
# size should need about half as many steps.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
trial = gradient_ascent(standardised, start, step_multiple * safe, tol, max_iter)
trial_gaps = gaps(standardised, trial.iterates, beta_hat)
falls = int((np.diff(trial_gaps) > target_error).sum())
print(f"{step_multiple:g} × safe, after {trial.n_iter} steps: {trial.message}")
print(f"{falls} steps lowered ℓ")

# %% [markdown] slideshow={"slide_type": "notes"}
# In a notebook, edit the value among the parameters at the top. In a copy of the whole course, DVC,
# the tool that runs the lessons, can keep a record of each run:
#
#     dvc exp run -S irls_vs_gradient_ascent.step_multiple=4
#     dvc exp run -S irls_vs_gradient_ascent.step_multiple=7
#     dvc exp show

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The gap in your experiment
#
# The figure shows at most 300 steps. A run that converges becomes a falling straight line, and a run
# that bounces stays high.

# %% slideshow={"slide_type": "-"}
lesson.metrics(
    ascent_converged=int(trial.converged),
    ascent_steps=trial.n_iter,
    ascent_downhill_steps=falls,
    ascent_error=round(abs(trial_gaps[-1]), 6),
    newton_steps=newton.n_iter,
)
lesson.figure(
    ascent.errors(
        {f"{step_multiple:g} × safe": (np.arange(len(trial_gaps[:301])), trial_gaps[:301])}
    ),
    "experiment",
    alt="The gap of the experiment's gradient ascent over its first steps, on a log scale.",
)

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### A textbook's tables, and confounding
#
# The Default data come from *An Introduction to Statistical Learning* (ISL), which fits three
# models to them in its Tables 4.1 to 4.3. We fit the same models with the course's own
# `LogisticRegression`, which uses Newton's method.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
customers = default.assign(
    student=(default["student"] == "Yes").astype(int),
    income=default["income"] / 1000,  # in thousands of dollars, as in the book
)
by_balance = LogisticRegression().fit(customers[["balance"]], y)
by_student = LogisticRegression().fit(customers[["student"]], y)
by_all = LogisticRegression().fit(customers[["balance", "income", "student"]], y)


# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
def beside_the_book(model, printed):
    ours = model.summary()
    return pd.DataFrame(
        {
            "ISL's estimate": printed,
            "estimate": ours["estimate"],
            "standard error": ours["std_error"],
            "Z": ours["z"],
            "p-value": ["< 0.0001" if p < 1e-4 else f"{p:.4f}" for p in ours["p_value"]],
        }
    )


first = beside_the_book(by_balance, [-10.6513, 0.0055])
second = beside_the_book(by_student, [-3.5041, 0.4049])
third = beside_the_book(by_all, [-10.8690, 0.0057, 0.0030, -0.6468])
digits = dict.fromkeys(first.columns[:3], ".4f") | {"Z": ".2f"}
agrees = [np.allclose(t.iloc[:, 0], t["estimate"], 0, 5e-5) for t in (first, second, third)]
slope, alone, adjusted = first["estimate"]["balance"], second["estimate"], third["estimate"]
risks = by_balance.predict_proba(pd.DataFrame({"balance": [1000, 2000]}))[:, 1]
is_student = customers["student"].to_numpy() == 1
lesson.metrics(probability_at_1000=risks[0], probability_at_2000=risks[1])

# %% [markdown] slideshow={"slide_type": "slide"}
# ### ISL's Table 4.1: a higher balance, a higher risk<!--? slope > 0 -->
#
# The first model uses the balance alone. Our estimates agree with the book's to every printed
# digit.<!--? agrees[0] -->

# %% slideshow={"slide_type": "-"}
lesson.table(first, "isl_table_4_1", digits)

# %% [markdown] slideshow={"slide_type": "notes"}
# Each further 100 dollars adds 0.55<!--= 100 * slope :.2f --> to the log-odds. Going from 1,000 to
# 2,000 dollars multiplies the odds by 244<!--= np.exp(1000 * slope) :.0f -->, and raises the
# probability from 0.00575<!--= risks[0] :.5f --> to 0.586<!--= risks[1] :.3f -->.
#
# Lesson 7 derives the other columns. The standard error measures an estimate's uncertainty, and
# comes from the matrix $(X^\top W X)^{-1}$ of Newton's last step. $Z$ is the estimate divided by
# its standard error. The p-value is the probability of a $Z$ so far from zero if the true
# coefficient were zero.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### ISL's Table 4.2: students default more often<!--? alone["student"] > 0.1 -->
#
# The second model has one predictor, which is 1 for a student and 0 for anyone else. A student's
# odds of default are 1.50<!--= np.exp(alone["student"]) :.2f --> times those of the others.

# %% slideshow={"slide_type": "-"}
lesson.table(second, "isl_table_4_2", digits)

# %% [markdown] slideshow={"slide_type": "notes"}
# Its two fitted probabilities are simply the shares that default: 4.31%<!--= y[is_student].mean() :.2% -->
# of the students and 2.92%<!--= y[~is_student].mean() :.2% --> of the others.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### ISL's Table 4.3: the sign changes<!--? adjusted["student"] < 0 < alone["student"] -->
#
# The third model adds balance and income. Look at the last row: a student's odds are now 0.52<!--= np.exp(adjusted["student"]) :.2f -->
# times those of the others.

# %% slideshow={"slide_type": "-"}
lesson.table(third, "isl_table_4_3", digits)

# %% [markdown] slideshow={"slide_type": "fragment"}
# Both results are right. The second model compares all students with all others. The third compares
# people with the *same balance and income*.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
income = 25  # thousand dollars
above = (customers["income"] > income).groupby(is_student).agg(["sum", "size"])
extra_balance = balance[is_student].mean() - balance[~is_student].mean()

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Confounding: students have higher balances<!--? extra_balance > 50 -->
#
# Compare the groups at one balance (left), and then compare their balances (right). The curves are
# for an income of 25,000<!--= 1000 * income :,d --> dollars, which occurs in both
# groups.<!--? above["sum"].min() > 50 and (above["size"] - above["sum"]).min() > 50 -->

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
grid = pd.DataFrame({"balance": np.linspace(*span(balance), 200), "income": income})
groups = {"others": 0, "students": 1}
lesson.figure(
    confounding.students_and_balance(
        grid["balance"].to_numpy(),
        {name: by_all.predict_proba(grid.assign(student=s))[:, 1] for name, s in groups.items()},
        {name: balance[customers["student"] == s] for name, s in groups.items()},
    ),
    "confounding",
    alt="Left: the fitted probability of default against balance, for students and for others. "
    f"Right: each group's balances. The students' mean is {extra_balance:.0f} dollars higher.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# At any one balance, the students' curve is lower, by 0.65<!--= -adjusted["student"] :.2f --> in
# log-odds.<!--? adjusted["student"] < 0 --> But students owe 216<!--= extra_balance :.0f -->
# dollars more on average, which adds 1.24<!--= extra_balance * adjusted["balance"] :.2f --> to
# their log-odds and more than cancels that
# advantage.<!--? extra_balance * adjusted["balance"] > -1.2 * adjusted["student"] --> If balance is
# left out of the model, the student coefficient also reflects this difference in balance. This is **confounding**.
#
# A lender who knows only that an applicant is a student should expect more
# risk.<!--? alone["student"] > 0.1 --> Of two applicants with the same balance and income, the
# model rates the student as the safer.<!--? adjusted["student"] < -0.1 --> The meaning of a coefficient depends on
# the other predictors in its model.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Exercises

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 1: read two eigenvalues
#
# At the maximum of some model, $X^\top W X$ has the eigenvalues 2 and 200. Find the condition
# number and the stability limit. Then say in a sentence each what gradient ascent does near the
# maximum with $\alpha = 0.005$, and with $\alpha = 0.011$.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
eigenvalues = np.array([2.0, 200.0])
condition_number = ...
stability_limit = ...
# For each step size, print the two factors 1 - alpha * eigenvalues.

# %% slideshow={"slide_type": "skip"} tags=["solution"]
eigenvalues = np.array([2.0, 200.0])
print("condition number:", eigenvalues.max() / eigenvalues.min())
print("stability limit:", 2 / eigenvalues.max())
for alpha in (0.005, 0.011):
    print(f"alpha = {alpha}: factors", 1 - alpha * eigenvalues)

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# With $\alpha = 0.005$, the error in the steep direction vanishes in one step, but in the flat
# direction each digit takes 229<!--= steps_per_digit(0.005, eigenvalues) :.0f --> steps. With
# $\alpha = 0.011$, which is above the limit, the path changes side in the steep direction, and its error
# grows by 20%<!--= 0.011 * eigenvalues[1] - 2 :.0% --> at each step, so the ascent moves away from
# the maximum.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 2: back to dollars
#
# Gradient ascent gave us an intercept and a slope for the standardised balance,
# $u = (x - \bar x)/s$, where $\bar x$ and $s$ are the mean and standard deviation of the balance
# $x$. Convert them into an intercept and a slope for dollars. Check them against Newton's fit to
# the raw balance.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
intercept_u, slope_u = steady.estimate
slope_dollars = ...
intercept_dollars = ...
# Compare with newton_raw.estimate.

# %% slideshow={"slide_type": "skip"} tags=["solution"]
intercept_u, slope_u = steady.estimate
slope_dollars = slope_u / balance.std()
intercept_dollars = intercept_u - slope_dollars * balance.mean()
print(f"converted: {intercept_dollars:.4f}, {slope_dollars:.6f}")
print(f"Newton:    {newton_raw.estimate[0]:.4f}, {newton_raw.estimate[1]:.6f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# Multiplying out gives
# $\beta_0 + \beta_1 (x - \bar x)/s = (\beta_0 - \beta_1\bar x/s) + (\beta_1/s)\,x$. The converted
# values agree with
# Newton's.<!--? np.allclose([intercept_dollars, slope_dollars], newton_raw.estimate, 1e-5) --> This
# is the practical way to use gradient ascent: standardise, fit, and convert back.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 3: find the two mistakes
#
# One mistake in `faulty_step` gives a wrong answer, and the other only wastes memory. Repair the
# waste of memory before you run it. Does the loop then converge, and what share of the customers does its
# fit expect to default? Finally, repair the other mistake.


# %% slideshow={"slide_type": "skip"} tags=["starter"]
def faulty_step(beta, X, y):
    p = sigmoid(X @ beta)
    W = np.diag(p * (1 - p))
    return np.linalg.solve(X.T @ W @ X, X.T @ W @ y)


# Take 15 steps from `start`. Print the last step's length and the mean of p.


# %% slideshow={"slide_type": "skip"} tags=["solution"]
def lean_but_wrong(beta, X, y):
    p = sigmoid(X @ beta)
    w = p * (1 - p)
    return np.linalg.solve((X.T * w) @ X, (X.T * w) @ y)


expected = {}
for name, update in {"regressing y": lean_but_wrong, "regressing z": irls_step}.items():
    beta = start
    for _ in range(15):
        beta, old = update(beta, X, y), beta
    expected[name], settled = sigmoid(X @ beta).mean(), norm(beta - old) < 1e-8
    print(f"{name}: converged {settled}, expects {expected[name]:.2%} to default")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# `np.diag` builds an $n \times n$ matrix to hold $n$ weights. The serious mistake is to regress $y$
# in place of $z$. The loop still converges, which makes the mistake hard to notice. But a line
# through these zeros and ones stays near 0, and log-odds near 0 mean probabilities near one half.
# So it expects 51%<!--= expected["regressing y"] :.0% --> to default, when 3.33%<!--= y.mean() :.2% -->
# do. At the true maximum $\sum_i p_i = \sum_i y_i$, which is a quick check of any fit with an
# intercept.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 4: predict, then run, on the homes
#
# Lesson 3 predicted from its price whether a home has more than two bathrooms. Standardise the
# price. From the eigenvalues at the maximum, predict the stability limit, and the number of steps
# that the safe step needs to take the error from $10^{-3}$ to $10^{-5}$. Then run the ascent, and
# count. Why is it faster than on the Default data?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
homes = datasets.load("homes")
price = homes["price"].to_numpy(float)
y_homes = (homes["bathrooms"] > 2).to_numpy(float)
X_homes = ...
# Use newton_raphson, conditioning and gradient_ascent.

# %% slideshow={"slide_type": "skip"} tags=["solution"]
homes = datasets.load("homes")
price = homes["price"].to_numpy(float)
y_homes = (homes["bathrooms"] > 2).to_numpy(float)
X_homes = np.column_stack([np.ones(len(price)), (price - price.mean()) / price.std()])
on_homes = BinaryLikelihood(X_homes, y_homes)
best = newton_raphson(on_homes, start).estimate
predicted = conditioning(on_homes, best)
for name, value in predicted.items():
    print(f"{name}: {value:.1f}")

climbed = gradient_ascent(on_homes, start, safe_step(X_homes))
errors = norm(climbed.iterates - best, axis=1)
counted = ((errors < 1e-3) & (errors >= 1e-5)).sum()
print("steps counted for two digits:", counted)

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The stability limit is 3.2<!--= predicted["stability limit ÷ safe step"] :.1f --> times the safe
# step. For two digits we predict 15<!--= 2 * predicted["steps for each digit"] :.0f --> steps, and
# we count 15<!--= counted :d -->. The condition number is only 2.4<!--= predicted["condition number"] :.1f -->,
# against 36.8<!--= kappa :.1f --> for the Default
# data.<!--? predicted["condition number"] < kappa / 3 --> Here 38%<!--= y_homes.mean() :.0% --> of
# the rows are events, so many rows near the mean price keep a large weight, and $X^\top W X$ stays
# nearer to a multiple of $I$. The larger weights also make the safe step less cautious: on the Default data, the limit was
# 6.0<!--= limit :.1f --> times the safe step.<!--? predicted["stability limit ÷ safe step"] < limit -->

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 5: the best fixed step size near the maximum
#
# Find the $\alpha$ that makes the largest of the factors $\lvert 1 - \alpha\gamma_j\rvert$ as small
# as possible, and write that factor in terms of $\kappa$. How near is this $\alpha$ to the
# stability limit for the standardised balance? Measure the factor in a run that starts at
# `beta_hat + 0.001`.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
flattest, steepest = gammas
best_alpha = ...
# Run 50 steps, and divide the last error by the one before it.

# %% slideshow={"slide_type": "skip"} tags=["solution"]
flattest, steepest = gammas
best_alpha = 2 / (flattest + steepest)
near = gradient_ascent(standardised, beta_hat + 0.001, best_alpha, max_iter=50)
errors = norm(near.iterates - beta_hat, axis=1)
print(f"best: {best_alpha / safe:.2f} × safe")
print(f"limit: {2 / steepest / safe:.2f} × safe")
print(f"factor measured: {errors[-1] / errors[-2]:.3f}")
print(f"factor predicted: {(steepest - flattest) / (steepest + flattest):.3f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The largest factor belongs to one of the two extreme eigenvalues. As $\alpha$ grows,
# $1 - \alpha\gamma_{\min}$ falls and $\alpha\gamma_{\max} - 1$ rises, so the best $\alpha$ makes
# them equal:
#
# $$
# \alpha = \frac{2}{\gamma_{\min} + \gamma_{\max}}, \qquad 1 - \alpha\gamma_{\min} = \frac{\kappa - 1}{\kappa + 1} .
# $$
#
# Here that is 97%<!--= best_alpha * steepest / 2 :.0% --> of the stability limit. That is why a
# learning rate is hard to tune: when $\kappa$ is large, the best value is next to one that fails.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 6: between the two methods
#
# Replace $X^\top W X$ in Newton's step by its bound $C = \tfrac14 X^\top X$, so that
# $\Delta = C^{-1}\nabla\ell$. Use Taylor's theorem to show that every step raises $\ell$. What does
# a step cost? Run 200 steps on the raw balance, and explain how the gaps compare with
# `steady_gaps`, those of the safe step on the standardised balance.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
bound = cho_factor(X_raw.T @ X_raw / 4)  # cho_solve(bound, g) solves C @ step = g
frozen = [start]
# Take 200 steps with raw.gradient, then call gaps.

# %% slideshow={"slide_type": "skip"} tags=["solution"]
bound = cho_factor(X_raw.T @ X_raw / 4)
frozen = [start]
for _ in range(200):
    frozen.append(frozen[-1] + cho_solve(bound, raw.gradient(frozen[-1])))
frozen_gaps = gaps(raw, frozen, newton_raw.estimate)
print("every step raises ℓ:", (np.diff(frozen_gaps) < 0).all())
print(f"gap after 200 steps: {frozen_gaps[-1]:.3f}")
print(f"safe step, standardised: {steady_gaps[:201][-1]:.3f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# Write $g = \nabla\ell$. No weight exceeds $\tfrac14$, so
# $\Delta^\top X^\top W X\Delta \le \Delta^\top C\Delta$ at every point. Taylor's theorem then gives
#
# $$
# \ell(\beta + \Delta) - \ell(\beta) \ge g^\top\Delta - \tfrac12\,\Delta^\top C\Delta = \tfrac12\,g^\top C^{-1} g ,
# $$
#
# which is positive unless $g = 0$. The matrix is formed and factorised once. After that a step
# costs about $2nm + m^2$ multiplications, hardly more than a gradient step.
#
# Like Newton's method, this one ignores the units. On the standardised balance $C = (n/4)I$, so it
# *is* gradient ascent with the safe step, and on the raw balance it gives the same
# gaps.<!--? np.allclose(frozen_gaps[:50], steady_gaps[:50]) --> Multiplying the gradient by a fixed
# matrix in this way is called **preconditioning**.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Reading
#
# - Gabriel Goh, [Why Momentum Really Works](https://distill.pub/2017/momentum/), *Distill*, 2017.
#   It studies gradient descent on a quadratic, as we did, and carries the analysis on to momentum.
# - QuantEcon, [Maximum Likelihood Estimation](https://python.quantecon.org/mle.html). It applies
#   Newton's method to a Poisson model in a real study, so you can see what changes with the
#   likelihood.
# - *Dive into Deep Learning*, "Minibatch Stochastic Gradient Descent". Its part on vectorisation
#   and caches explains why equal counts of arithmetic can take very different times.
# - scikit-learn's page on
#   [`LogisticRegression`](https://scikit-learn.org/stable/modules/generated/sklearn.linear_model.LogisticRegression.html).
#   It lists the solvers that you will meet in practice, among them `lbfgs` and `newton-cholesky`.
# - James, Witten, Hastie, Tibshirani and Taylor, *An Introduction to Statistical Learning*. It is
#   the source of the Default data and of Tables 4.1 to 4.3, and is the place to read more about
#   what those fits mean.
#
# Next come assignment 3, in which you write both solvers in full, and lesson 5, which takes them to
# more than two classes.
