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
# # 8. When the best fit does not exist
#
# Petal length classifies setosa and virginica irises without a single mistake. Why does maximum likelihood fail when the task is easiest, and what should we report instead?

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Goals
#
# - Say exactly when the maximum-likelihood estimate exists.
# - Recognise separation in the output of software.
# - Fit ridge, and explain why the lasso sets slopes to zero.
# - Choose the strength of a penalty by cross-validation.
# - Pick a remedy: ridge, the lasso or Firth's method.

# %% [markdown] slideshow={"slide_type": "notes"}
# **Prerequisites:** Newton's method (lesson 3), ridge and cross-validation (lesson 6), and tests and intervals (lesson 7).
#
# **Time:** one lecture of 80 minutes, up to the take-aways. Allow longer if you work alone through every task.

# %% slideshow={"slide_type": "skip"}
import textwrap
import warnings

import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy.optimize import brentq, linprog
from scipy.stats import binom, chi2, norm
from sklearn import linear_model
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import StratifiedKFold, cross_val_score, train_test_split
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from lib import LogisticRegression, datasets
from lib.course import checks
from lib.course.lesson import Lesson
from lib.demos.penalty import penalty_demo
from lib.estimator import SeparationWarning, penalty_path
from lib.model import BinaryLikelihood, log_sigmoid, logit, sigmoid
from lib.plots import penalties, separation
from lib.solvers import newton_raphson

lesson = Lesson("08_separation_and_regularisation")

# %% slideshow={"slide_type": "skip"} tags=["parameters"]
seed: int = lesson.params["seed"]
test_fraction: float = lesson.params["test_fraction"]
folds: int = lesson.params["folds"]
largest_penalty: float = lesson.params["largest_penalty"]
smallest_penalty: float = lesson.params["smallest_penalty"]
n_penalties: int = lesson.params["n_penalties"]
tol: float = lesson.params["tol"]
sklearn_tols: list[float] = lesson.params["sklearn_tols"]
resamples: int = lesson.params.get("resamples", 50)  # to see what the lasso keeps
shuffles: int = lesson.params.get("shuffles", 8)  # of the rows into folds

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Separation
#
# In lesson 3, the slope for setosa against virginica grew without limit. To see why, take three sets of eight rows, which differ only in their middle pair (circled). Watch that pair as the curve gets steeper.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
toy_y = np.array([0, 0, 0, 0, 1, 1, 1, 1])
middle = {"overlap": 0.5, "quasi-complete separation": 0, "complete separation": -0.5}
toys = {name: np.array([-3, -2, -1, a, -a, 1, 2, 3]) for name, a in middle.items()}

# %% slideshow={"slide_type": "-"}
lesson.figure(
    separation.toy_curves(toys, toy_y, slopes=[1, 3, 12]),
    "toy_curves",
    alt="Three sets of eight points under ever steeper sigmoids. In the first the classes overlap, in the second an event and a non-event share the boundary, and in the third a space divides the classes.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# On the left, a steeper curve suits the six outer rows, but makes the middle pair very unlikely. On the right, it suits every row. In the centre, the middle pair are both at $x = 0$. They get probability $1/2$ whatever the slope, so again no row becomes less likely.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Without overlap, the likelihood has no maximum
#
# By symmetry, the intercept can stay at 0. We plot $\ell$ against the slope, and look for a highest point.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
slopes = np.arange(97) / 8
likelihoods = {name: BinaryLikelihood(x[:, None], toy_y) for name, x in toys.items()}
heights = pd.DataFrame(
    {name: [ell.value(np.array([b])) for b in slopes] for name, ell in likelihoods.items()},
    index=slopes,
)
lesson.figure(
    separation.toy_likelihoods(heights),
    "toy_likelihoods",
    alt="Log-likelihood against slope. With overlap it peaks and falls. With quasi-complete separation it rises towards a negative limit, and with complete separation towards zero.",
)
lesson.table(
    heights.loc[[1, 3, 6, 12]].rename_axis("slope"),
    "toy_likelihoods",
    ".4f",
    show=False,
)

# %% [markdown] slideshow={"slide_type": "notes"}
# Only the overlapping set has a highest point.<!--? list(heights.idxmax() < slopes[-1]) == [True, False, False] --> Under complete separation $\ell$ rises towards 0, and under quasi-complete separation towards $2\log\frac12$, the contribution of the middle pair. Neither limit is ever reached, so a better solver or more steps cannot help.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The likelihood in terms of margins
#
# Let $s_i = +1$ for an event and $-1$ otherwise. A row's **margin**, $s_i\,x_i^\top\beta$, is positive when the model favours the row's true class. Since $1 - \sigma(\eta) = \sigma(-\eta)$,
#
# $$
# \ell(\beta) = \sum_i \log\sigma(s_i\,x_i^\top\beta).
# $$

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The estimate exists exactly when the classes overlap
#
# The data are **separated** if some vector $b$ gives no negative margin, and at least one positive margin. Adding $b$ to any $\beta$ then raises some terms of $\ell$ and lowers none, so no $\beta$ is the maximum.

# %% [markdown] slideshow={"slide_type": "fragment"}
# Separation is **complete** if some $b$ makes every margin positive, and **quasi-complete** otherwise. Data that are not separated **overlap**.

# %% [markdown] slideshow={"slide_type": "fragment"}
# Separation is the only way for the maximum to be missing. If the classes overlap and the columns of $X$ are linearly independent, there is exactly one maximum.

# %% [markdown] slideshow={"slide_type": "notes"}
# The proof is in "Why overlap is enough", after the take-aways.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Your turn: compute the margins
#
# Complete `margins`. `X` has shape (n, d + 1), `y` holds n zeros and ones, and `b` has length d + 1. Return the n margins $s_i\,x_i^\top b$.


# %% slideshow={"slide_type": "-"} tags=["your-turn"]
def margins(X, y, b):
    ### BEGIN SOLUTION
    return (2 * y - 1) * (X @ b)
    ### END SOLUTION


# %% slideshow={"slide_type": "skip"} tags=["check"]
checks.expect(
    margins,
    [
        np.array([[1, 0], [1, 3], [1, 5], [1, 1]]),
        np.array([0, 0, 1, 1]),
        np.array([-2, 1]),
    ],
    [2, -1, 3, -1],
    {
        "These are the log-odds. Change the sign for each non-event.": [-2, 1, 3, -1],
        "You multiplied by y, which is 0 for a non-event. Use −1.": [0, 0, 3, -1],
        "The signs are reversed: an event has s = +1.": [-2, 1, -3, 1],
        "A margin is negative for a row on the wrong side.": [2, 1, 3, 1],
    },
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# Here is the smallest margin in each of the three sets of eight rows, with intercept 0 and slope 1.


# %% slideshow={"slide_type": "-"}
def with_ones(columns):
    return np.c_[np.ones(len(columns)), columns]


for name, x in toys.items():  # the eight rows, whose labels are toy_y
    smallest = np.min(margins(with_ones(x), toy_y, np.array([0, 1])))
    print(f"{name}: the smallest margin is {smallest:zg}")  # z prints −0 as 0

# %% [markdown] slideshow={"slide_type": "notes"}
# The last two sets have positive margins and no negative one, so they are separated. The first result shows only that this $b$ fails: to prove overlap, we must rule out every $b$. "Testing for separation with a linear programme", after the take-aways, does that. It also shows that two predictors can separate the classes when neither does alone.

# %% [markdown] slideshow={"slide_type": "skip"}
# Now we return to the irises.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## What software reports

# %% slideshow={"slide_type": "skip"}
iris = datasets.load("iris").query("species != 'versicolor'")
petals = iris[["petal_length"]]
virginica = (iris["species"] == "virginica").to_numpy(float)
X_iris = with_ones(petals)

# %% [markdown] slideshow={"slide_type": "-"}
# Setosa's petals are at most 1.9<!--= petals[virginica == 0].max().item() --> cm long, and virginica's at least 4.5<!--= petals[virginica == 1].min().item() --> cm. We ask scikit-learn for the slope. `C=inf` turns its ridge penalty off, and `tol` says how small the gradient must become.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
settings = {"defaults": {}}
settings |= {f"C=inf, tol={t:.0e}": {"C": np.inf, "tol": t} for t in sklearn_tols}
reports = {}
for name, options in settings.items():
    with warnings.catch_warnings(record=True, action="always") as caught:
        warnings.simplefilter("ignore", FutureWarning)  # about renamed options
        theirs = linear_model.LogisticRegression(**options).fit(petals, virginica)
    reports[name] = {
        "slope": theirs.coef_[0, 0],
        "accuracy": theirs.score(petals, virginica),
        "warnings": len(caught),
    }
reported = pd.DataFrame.from_dict(reports, orient="index").round({"slope": 0})
lesson.table(
    reported.rename_axis("settings"),
    "sklearn_reports",
    {"slope": ".0f", "accuracy": ".0%"},
)
unseen = pd.DataFrame({"petal_length": [2.5]})
p_first = linear_model.LogisticRegression().fit(petals, virginica).predict_proba(unseen)[0, 1]
p_last = theirs.predict_proba(unseen)[0, 1]

# %% [markdown] slideshow={"slide_type": "fragment"}
# The settings decide the slope (rounded here), and there is no warning.<!--? reported["slope"].is_unique and not reported["warnings"].any() -->

# %% [markdown] slideshow={"slide_type": "notes"}
# Each row comes from `linear_model.LogisticRegression(...).fit(petals, virginica)`, with its settings in the brackets. The first slope is finite because scikit-learn uses ridge by default. The others are finite because $\ell$ flattens as it rises, so the gradient eventually falls below any tolerance. Their size is set by `tol`, and not by the data.
#
# The settings also decide the predictions between the species, where we have no data. For a petal of 2.5 cm, the first fit gives virginica a probability of about 0.1<!--= p_first :.1f -->, and the last fit less than 0.001.<!--? p_last < 0.001 --> Both saw the same flowers, so the extra confidence does not come from evidence.

# %% [markdown] slideshow={"slide_type": "skip"}
# Separation also occurs in large data sets, such as Default, the simulated credit card customers. A **dummy variable** is a column that is 1 for one category and 0 otherwise. We make two, and then count the customers by whether they have a balance, and whether they default.

# %% slideshow={"slide_type": "skip"}
default = datasets.load("default")
defaulted = (default["default"] == "Yes").to_numpy(float)
flags = pd.DataFrame(
    {"student": default["student"] == "Yes", "no_balance": default["balance"] == 0}
).astype(int)

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
counts = pd.crosstab(flags["no_balance"], default["default"])
labelled = counts.loc[[1, 0], ["Yes", "No"]].set_axis(["default", "no default"], axis=1)
lesson.table(
    labelled.set_axis(pd.Index(["zero", "above zero"], name="balance")), "empty_cell", ",d"
)
n_zero, n_rest = counts.loc[1].sum(), counts.loc[0].sum()
rate = counts.loc[0, "Yes"] / n_rest

rows = {}
for name, fit in {
    "sm.Logit": lambda X: sm.Logit(defaulted, X).fit(disp=False),
    "sm.GLM": lambda X: sm.GLM(defaulted, X, sm.families.Binomial()).fit(),
}.items():
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            result = fit(sm.add_constant(flags))
        except np.linalg.LinAlgError:  # Logit, before statsmodels 0.15
            continue
    rows[name] = {
        "estimate": round(result.params["no_balance"]),
        "standard error": round(result.bse["no_balance"], -3),
        "p-value": round(result.pvalues["no_balance"], 3),
        "warning": caught[0].category.__name__ if caught else "none",
    }
printed = pd.DataFrame.from_dict(rows, orient="index").rename_axis("routine")
with warnings.catch_warnings(record=True, action="always") as caught:
    sm.GLM(virginica, X_iris, sm.families.Binomial()).fit()
iris_warnings = [warning.category.__name__ for warning in caught]

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: what p-value will statsmodels give?
#
# In the Default data, 499<!--= n_zero --> customers have a balance of zero, and none of them defaults.<!--? counts.loc[1, "Yes"] == 0 --> Of the other 9,501<!--= n_rest :,d -->, 3.5%<!--= rate :.1% --> do. We fit two dummies (0/1 columns), `student` and `no_balance`. The p-value of `no_balance` will be:
#
# - A. Tiny, because the evidence is strong
# - B. Close to 1
# - C. Missing, because the fit stops with an error

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: B.**<!--? printed["p-value"].min() > 0.95 --> The data are separated, and Wald's test fails.
#
# - A. The evidence is strong: at the others' rate we would expect 17<!--= n_zero * rate :.0f --> defaults. But the printed p-value does not measure it.
# - C. Both of statsmodels' routines return a full table.<!--? len(printed) == 2 --> (Before version 0.15, `Logit` could stop with an error.)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### One empty cell, and a useless p-value
#
# Take $b = (0, 0, -1)$, where the last entry is for `no_balance`. That gives 499<!--= n_zero --> positive margins and no negative one: quasi-complete separation. The slope goes to $-\infty$, but statsmodels prints (rounded):

# %% slideshow={"slide_type": "-"}
lesson.table(
    printed,
    "statsmodels_reports",
    {"standard error": ",.0f", "p-value": ".3f"},
)

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
with warnings.catch_warnings(action="ignore", category=SeparationWarning):
    with_both = LogisticRegression().fit(flags, defaulted)
student_only = LogisticRegression().fit(flags[["student"]], defaulted)
fall = student_only.deviance_ - with_both.deviance_
lesson.metrics(no_balance_deviance_fall=round(fall, 3))

# %% [markdown] slideshow={"slide_type": "fragment"}
# A category with only one outcome leaves a count of zero, an **empty cell**, and separates the data.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Wald's test fails, but the likelihood-ratio test works
#
# The weights $p_i(1-p_i)$ of the rows with a zero balance vanish, so the standard error grows faster than the slope. Wald's $Z$ is the slope divided by its standard error, so it goes to 0.

# %% [markdown] slideshow={"slide_type": "fragment"}
# Lesson 7's likelihood-ratio test uses the fall in deviance instead, here 32<!--= fall :.0f -->, and gives a p-value of $10^{-8}$<!--= chi2.sf(fall, 1) :.0e -->.<!--? chi2.sf(fall, 1) < 1e-4 -->

# %% [markdown] slideshow={"slide_type": "notes"}
# That p-value is approximate, and can be too small if only a few events are expected in the empty cell.
#
# The calls are `sm.Logit(y, X).fit()` and `sm.GLM(y, X, sm.families.Binomial()).fit()`, where `X` includes the column of ones. The first warns only that it did not converge, and the second says nothing.<!--? list(printed["warning"]) == ["ConvergenceWarning", "none"] --> (On the completely separated irises, statsmodels does warn of separation.<!--? "PerfectSeparationWarning" in iris_warnings -->)
#
# A huge standard error does not prove separation, because nearly identical columns can also cause one. The course's `LogisticRegression` searches for a separating $b$, and warns if it finds one.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Ridge
#
# **Regularisation** subtracts a penalty on large slopes from $\ell$. Lesson 6 used **ridge**, the **L2** penalty $\frac\lambda2\sum_{j=1}^d\beta_j^2$. On our eight completely separated rows, watch the maximum as $\lambda$ grows.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
separated_x = toys["complete separation"]
grid = np.arange(601) / 100
plain = log_sigmoid(np.outer(grid, (2 * toy_y - 1) * separated_x)).sum(axis=1)
penalised = pd.DataFrame({lam: plain - lam / 2 * grid**2 for lam in (0, 0.1, 1, 10)}, index=grid)
lesson.figure(
    penalties.ridge_curves(penalised, separated_x, toy_y),
    "ridge_curves",
    alt="Left: the penalised log-likelihood against the slope. It has a maximum for each positive penalty, nearer to zero when the penalty is larger. Right: the fitted curves, which are flatter when the penalty is larger.",
)

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["slide-only"]
# Every $\lambda > 0$ gives a maximum, and a larger $\lambda$ gives a flatter curve.

# %% [markdown] slideshow={"slide_type": "notes"}
# With $\lambda = 0$ there is no maximum, and so no fitted curve on the right. A larger $\lambda$ gives a smaller slope and a flatter curve.<!--? (np.diff(penalised.idxmax()) < 0).all() --> This is called **shrinkage**. Every $\lambda > 0$ gives exactly one maximum, if both classes occur: $\ell$ cannot rise above 0, while the penalty grows without limit and makes the objective strictly concave. The intercept has no penalty, so the fitted probabilities still average to the share of events.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Your turn: a Newton step for ridge
#
# With $J = \operatorname{diag}(0, 1, \dots, 1)$, lesson 6's gradient is $X^\top(y - p) - \lambda J\beta$, so the Hessian is $-(X^\top WX + \lambda J)$.
#
# Complete `ridge_step`. `X` has shape (n, d + 1), and `lam` is $\lambda$. Return the next `beta`, of length d + 1.


# %% slideshow={"slide_type": "skip"} tags=["your-turn"]
def ridge_step(X, y, beta, lam):
    p = sigmoid(X @ beta)
    XtWX = (X.T * p * (1 - p)) @ X
    J = np.diag([0] + [1] * (len(beta) - 1))
    gradient = X.T @ (y - p) - lam * J @ beta
    ### BEGIN SOLUTION
    return beta + np.linalg.solve(XtWX + lam * J, gradient)
    ### END SOLUTION


# %% slideshow={"slide_type": "skip"} tags=["check"]
checks.expect(
    ridge_step,
    [
        np.array([[1.0, -1, 2], [1, 0, -1], [1, 1, 0], [1, 2, 1]]),
        np.array([0.0, 1, 0, 1]),
        np.array([0.5, 1, -0.5]),
        2.0,
    ],
    [-0.30424555, 0.18691035, -0.29993486],
    {
        "Do not penalise the intercept: J starts with 0.": [
            -0.067288,
            0.168038,
            -0.317408,
        ],
        "This step goes downhill. Check its sign.": [1.304246, 1.813090, -0.700065],
        "The gradient needs the penalty too.": [-0.454885, 0.924180, -0.611771],
        "The Hessian needs the penalty too.": [0.581366, -2.336820, -0.306351],
        "Subtract λJβ from the gradient.": [-0.605525, 1.661449, -0.923608],
        "Add λJ to XᵀWX.": [-0.832903, 2.708566, -1.327515],
        "This is the step. Add it to beta.": [-0.804246, -0.813090, 0.200065],
    },
)

# %% [markdown] slideshow={"slide_type": "skip"}
# We repeat that step on the irises, with $\lambda = 1$, until it is shorter than our own `tol`, $10^{-9}$<!--= tol :.0e -->.

# %% slideshow={"slide_type": "skip"}
ridge_beta = np.zeros(2)
for _ in range(100):
    old, ridge_beta = ridge_beta, ridge_step(X_iris, virginica, ridge_beta, lam=1)
    if np.linalg.norm(ridge_beta - old) < tol:
        break

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
in_mm = LogisticRegression(l2=1).fit(10 * petals, virginica)
shortest = petals[virginica == 1].min().item()
p_cm = sigmoid(ridge_beta @ [1, shortest])
p_mm = sigmoid(in_mm.intercept_[0] + in_mm.coef_[0, 0] * 10 * shortest)

# %% [markdown] slideshow={"slide_type": "skip"}
# With $\lambda = 1$, Newton's method now stops on the irises, at a slope of 2.3<!--= ridge_beta[1] :.1f -->.<!--? np.linalg.norm(ridge_beta - old) < tol -->

# %% [markdown] slideshow={"slide_type": "skip"}
# scikit-learn found the same slope with its default settings: it is the first row of the table in "What software reports", where it is rounded.<!--? abs(reports["defaults"]["slope"] - ridge_beta[1]) < 0.02 --> Its `C` is $1/\lambda$, and is 1 by default.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: do the units matter?
#
# We fit ridge to the irises twice, with $\lambda = 1$: first with the petals in centimetres, and then in millimetres. In the second fit, the probabilities:
#
# - A. Stay the same, since the flowers are the same
# - B. Move towards 1/2
# - C. Move towards 0 and 1

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: C.** The same curve needs a tenth of the slope, and so has a hundredth of the penalty. The shortest virginica petal goes from probability 0.926<!--= p_cm :.3f --> to 0.995<!--= p_mm :.3f -->.<!--? p_mm > p_cm + 0.01 --> **Standardise the predictors before you penalise.**
#
# - A. The likelihood does not depend on the units, but the penalty does.
# - B. The measurements are larger, but it is the slope that is penalised.

# %% [markdown] slideshow={"slide_type": "notes"}
# So standardise the predictors before you use ridge, or the lasso, which comes next.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## The lasso
#
# Ridge shrinks the slopes, but keeps them all. The **lasso** uses the **L1** penalty instead, and maximises
#
# $$
# \ell(\beta) - \lambda\sum_{j=1}^d\lvert\beta_j\rvert.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# To compare the two, take one slope and the simplest concave $\ell$, a parabola with its maximum at $a$:
#
# $$
# \ell(\beta) = -\tfrac12(\beta - a)^2.
# $$
#
# Ridge sets the derivative $a - \beta - \lambda\beta$ to zero, which gives $\hat\beta = a/(1 + \lambda)$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The lasso's corner can hold the maximum at zero
#
# We subtract each penalty from the parabola, with $\lambda = 1$. The dots mark the maxima: look for one that is exactly at zero. The two panels have different scales.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
trials = np.arange(-1000, 1001) / 200
costs = pd.DataFrame({"no penalty": 0, "ridge": trials**2 / 2, "lasso": np.abs(trials)}, trials)
parabolas = {a: costs.rsub(-((trials - a) ** 2) / 2, axis=0) for a in (3, 0.7)}
lesson.figure(
    penalties.one_slope(parabolas),
    "one_slope",
    alt="A parabola with no penalty, with ridge and with the lasso. When its maximum is at 3, ridge moves it to 1.5 and the lasso to 2. When it is at 0.7, ridge moves it to 0.35, and the lasso's curve has its maximum at a corner at zero.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# Ridge's penalty is flat at zero, so it never moves a maximum all the way there. The lasso's penalty has a corner at zero. When $a$ is small, that corner is the highest point.<!--? parabolas[0.7]["lasso"].idxmax() == 0 < parabolas[0.7]["ridge"].idxmax() --> A slope of zero removes its feature, so the lasso also does **feature selection**, and its models are called **sparse**.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Your turn: the lasso for one slope
#
# The derivative of $-\frac12(\beta - a)^2 - \lambda\lvert\beta\rvert$ is $a - \beta - \lambda$ where $\beta > 0$, and $a - \beta + \lambda$ where $\beta < 0$. Where is the maximum? What if the derivative is never zero?
#
# Complete `soft_threshold`. It takes an array `a` and a number `lam`, and returns the best $\beta$ for each entry of `a`.

# %% [markdown] slideshow={"slide_type": "-"} tags=["slide-only"]
# We skip the ridge task today, but later cells need its answer: first run "Solution 2", without unfolding it.


# %% slideshow={"slide_type": "-"} tags=["your-turn"]
def soft_threshold(a, lam):
    ### BEGIN SOLUTION
    return np.sign(a) * np.maximum(np.abs(a) - lam, 0)
    ### END SOLUTION


# %% slideshow={"slide_type": "skip"} tags=["check"]
checks.expect(
    soft_threshold,
    [np.array([-5.0, -1.0, 0.0, 0.5, 3.0]), 2.0],
    [-3, 0, 0, 0, 1],
    {
        "The large slopes must shrink too.": [-5, 0, 0, 0, 3],
        "A small slope stops at zero, and does not cross it.": [-3, 1, 0, -1.5, 1],
        "A large negative a needs a negative answer.": lambda got: (
            checks.near(got, [0, 0, 0, 0, 1]) or checks.near(got, [3, 0, 0, 0, 1])
        ),
        "This is ridge's rule.": np.array([-5, -1, 0, 0.5, 3]) / 3,
        "Use lam, which need not be 1.": [-4, 0, 0, 0, 2],
    },
)

# %% slideshow={"slide_type": "fragment"}
print("The two maxima in the figure:", soft_threshold(np.array([3, 0.7]), 1))

# %% [markdown] slideshow={"slide_type": "fragment"}
# This is the **soft threshold**: move $a$ towards zero by $\lambda$, but stop at zero.

# %% [markdown] slideshow={"slide_type": "notes"}
# If $a > \lambda$, the derivative is zero at $a - \lambda$, and if $a < -\lambda$, at $a + \lambda$. Otherwise the objective falls on both sides of 0, so the maximum is at 0. For any concave $\ell$, with the other coefficients at their fitted values, a slope stays at zero unless its gradient there is larger in size than $\lambda$.
#
# To see both penalties on real data, we return to the Wisconsin tumours. Recall that a "worst" feature averages the largest values among one tumour's nuclei.

# %% slideshow={"slide_type": "skip"}
wisconsin = datasets.load("wisconsin")
features = wisconsin.drop(columns="diagnosis")
malignant = (wisconsin["diagnosis"] == "malignant").to_numpy(float)
train, _, y_train, _ = train_test_split(
    features, malignant, test_size=test_fraction, random_state=seed
)


def standardised(rows, like):
    return (rows - like.mean(axis=0)) / like.std(axis=0, ddof=0)


U = standardised(train, like=train)
sizes = ["worst_radius", "worst_perimeter", "worst_area"]

# %% [markdown] slideshow={"slide_type": "skip"}
# `U` holds lesson 6's 426<!--= len(train) --> training rows, with all 30<!--= U.shape[1] --> features standardised.<!--? (seed, test_fraction) == (0, 0.25) --> The **regularisation path** is the estimate as a function of $\lambda$. `penalty_path` computes it at 25<!--= n_penalties --> values of $\lambda$, starting each fit from the one before. Its `l1_ratio` is 0 for ridge and 1 for the lasso.

# %% slideshow={"slide_type": "skip"}
lambdas = np.geomspace(largest_penalty, smallest_penalty, n_penalties)
l1_ratios = {"ridge": 0, "lasso": 1}
paths = {name: penalty_path(U, y_train, lambdas, r) for name, r in l1_ratios.items()}

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
in_use = pd.DataFrame({name: (path[list(U)] != 0).sum(axis=1) for name, path in paths.items()})
lengths = pd.DataFrame(
    {name: (path[list(U)] ** 2).sum(axis=1) ** 0.5 for name, path in paths.items()}
)
path_sizes = in_use.add_suffix(": features").join(lengths.add_suffix(": ‖β‖"))
path_sizes = path_sizes.iloc[:: max(1, n_penalties // 4)].rename(index="{:.3g}".format)
lesson.table(path_sizes.rename_axis("λ"), "path_sizes", ".2f", show=False)
lesson.table(paths["lasso"][sizes], "lasso_size_slopes", show=False)

# Each size feature's share of the three slopes, wherever any of them is in use.
shares = {
    name: path[sizes].div(path[sizes].sum(axis=1), axis=0).dropna() for name, path in paths.items()
}
leaders = shares["lasso"].idxmax(axis=1).str.replace("_", " ")
examples = [leaders.index[np.abs(np.log(leaders.index / at)).argmin()] for at in (10, 0.5, 0.1)]
with warnings.catch_warnings(action="ignore", category=SeparationWarning):
    unpenalised = LogisticRegression().fit(U, y_train)

# %% [markdown] slideshow={"slide_type": "skip"} tags=["question"]
# ### Predict: three measures of one thing
#
# In the Wisconsin data, radius, perimeter and area all measure the size of a nucleus. Their "worst" values have training correlations of 0.978<!--= U[sizes].corr().min().min() :.3f --> or more. This is **collinearity**. Which penalty gives all three similar slopes?
#
# - A. Ridge only
# - B. The lasso only
# - C. Both, since the three carry the same information

# %% [markdown] slideshow={"slide_type": "skip"} tags=["answer"]
# **Answer: A.**<!--? shares["ridge"].min(axis=1).median() > 0.25 and shares["ridge"].min().min() > 0.1 and shares["lasso"].min(axis=1).median() < 0.05 --> The likelihood depends mainly on the slopes' sum. Ridge penalises $(1, 1, 1)$ less than $(3, 0, 0)$; the lasso does not.
#
# - B. The slopes $(1, 1, 1)$ and $(3, 0, 0)$ have the same sum of absolute values, so the lasso has no reason to share. Their sums of squares, 3 and 9, differ.
# - C. The lasso's penalty does not favour equal slopes, so small differences between the features decide how it divides their sum.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Ridge shares the effect; a lasso zero is not "no effect"
#
# Each line is one of the 30<!--= U.shape[1] --> standardised Wisconsin slopes. Follow three highly correlated measures of size, from right to left.<!--? U[sizes].corr().min().min() > 0.9 --> At three values of $\lambda$, a dot marks the largest of the lasso's three. The vertical scales differ.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    penalties.paths(paths, named=sizes, marked={"lasso": examples}),
    "paths",
    alt="Standardised slopes against the penalty, for ridge and the lasso, with worst radius, perimeter and area picked out. The ridge slopes change smoothly. The lasso slopes leave zero at different penalties, and some return to it.",
)

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["slide-only"]
# Ridge penalises slopes $(1, 1, 1)$ less than $(3, 0, 0)$. The lasso does not, and can drop a feature.<!--? (shares["lasso"] == 0).any().any() -->

# %% [markdown] slideshow={"slide_type": "notes"}
# Ridge keeps the three together.<!--? shares["ridge"].min(axis=1).median() > 0.25 and shares["ridge"].min().min() > 0.1 --> The lasso prefers one and then another.<!--? leaders[examples].nunique() > 1 --> At the three dots, the largest of the three is *worst radius*<!--= leaders[examples[0]] --> at $\lambda = 10$<!--= examples[0] :.2g -->, *worst area*<!--= leaders[examples[1]] --> at $\lambda = 0.46$<!--= examples[1] :.2g -->, and *worst perimeter*<!--= leaders[examples[2]] --> at $\lambda = 0.1$<!--= examples[2] :.2g -->. The lasso can keep one and drop another, although they measure the same thing. So a zero does not mean "no effect".<!--? (shares["lasso"] == 0).any().any() --> It means "not needed, given the other features, at this $\lambda$".
#
# At the smallest $\lambda$, both sets of lines are still spreading.<!--? (lengths.iloc[-1] > lengths.iloc[-2]).all() --> Without a penalty, the course's estimator reports that the 30<!--= U.shape[1] --> features separate these rows, so the lines have no finite limit.<!--? unpenalised.status_ == "separated" -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Choosing the penalty
#
# Lesson 6's cross-validation takes the $\lambda$ with the lowest held-out loss. We apply it to the Wisconsin training rows, with both penalties.

# %% [markdown] slideshow={"slide_type": "skip"}
# The held-out loss is noisy, so a slightly higher one may be just as good. The **one-standard-error rule** therefore prefers a stronger penalty: the largest $\lambda$ whose loss is within one standard error (s.e.) of the lowest. We try this rule too.
#
# We use five<!--= folds :words --> folds. `cross_validate` fits a whole path without one fold, and scores every $\lambda$ on that fold. The scaling, too, is computed without it. A held-out row's log loss is $-\log\sigma(\text{margin})$.


# %% slideshow={"slide_type": "skip"}
def cross_validate(lambdas, l1_ratio, fold_seed):
    splitter = StratifiedKFold(folds, shuffle=True, random_state=fold_seed)
    rows, losses = train.to_numpy(), []
    for seen, held in splitter.split(rows, y_train):
        U_seen = standardised(rows[seen], like=rows[seen])
        X_held = with_ones(standardised(rows[held], like=rows[seen]))
        path = penalty_path(U_seen, y_train[seen], lambdas, l1_ratio)
        by_lambda = [margins(X_held, y_train[held], b) for b in path.to_numpy()]
        losses.append(-log_sigmoid(np.array(by_lambda)).mean(axis=1))
    return pd.DataFrame(losses, columns=lambdas)  # a row for each fold


# %% [markdown] slideshow={"slide_type": "skip"}
# The next cell chooses $\lambda$ for ridge and for the lasso. The folds share training rows, so the standard error is only a rough guide. We do not use the test rows: lesson 6 has already used them, so they can no longer give an independent test.

# %% slideshow={"slide_type": "skip"}
losses, chosen = {}, {}
for name, ratio in l1_ratios.items():
    losses[name] = cross_validate(lambdas, ratio, fold_seed=seed)
    mean, standard_error = losses[name].mean(), losses[name].sem()
    best = mean.idxmin()
    chosen[name, "lowest loss"] = best
    chosen[name, "one s.e."] = lambdas[mean <= mean[best] + standard_error[best]].max()

# %% [markdown] slideshow={"slide_type": "skip"}
# In the figure, look for the lowest point of each curve, and for the largest $\lambda$ whose loss is under the dotted line.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
curves = {
    name: pd.DataFrame({"loss": table.mean(), "std_error": table.sem()})
    for name, table in losses.items()
}
lesson.figure(
    penalties.validation(curves, chosen, in_use),
    "cross_validation",
    alt="Cross-validated log loss against the penalty for ridge and the lasso, with a band of one standard error. The lowest point and the one-standard-error choice are marked on each curve, with the number of features that each keeps.",
)

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["slide-only"]
# A large $\lambda$ underfits, and a small one overfits. The squares mark the largest $\lambda$ within one standard error of the lowest loss.

# %% [markdown] slideshow={"slide_type": "notes"}
# Both curves fall and then rise.<!--? all(c["loss"].iloc[[0, -1]].min() > 1.1 * c["loss"].min() for c in curves.values()) --> With a large $\lambda$, the slopes are too small, whatever the sample: that is **bias**, or underfitting. With a small $\lambda$, they follow the noise in the training folds: that is **variance**, or overfitting. A penalty accepts some bias in order to reduce the variance.

# %% [markdown] slideshow={"slide_type": "skip"}
# With these folds, the lasso keeps 13<!--= in_use.loc[chosen["lasso", "lowest loss"], "lasso"] --> features at its lowest loss, and 8<!--= in_use.loc[chosen["lasso", "one s.e."], "lasso"] --> under the one-standard-error rule. Ridge, with all 30<!--= U.shape[1] -->, reaches a lower loss.<!--? curves["ridge"]["loss"].min() < curves["lasso"]["loss"].min() --> "Comparing two models fairly", after the take-aways, asks whether that difference is more than noise.
#
# The rule has a cost. It raises ridge's loss from 0.084<!--= curves["ridge"]["loss"].min() :.3f --> to 0.105<!--= curves["ridge"]["loss"][chosen["ridge", "one s.e."]] :.3f -->, and the lasso's from 0.105<!--= curves["lasso"]["loss"].min() :.3f --> to 0.130<!--= curves["lasso"]["loss"][chosen["lasso", "one s.e."]] :.3f -->. Use it when you want a shorter list from the lasso. Otherwise take the lowest loss.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Which remedy?

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
iris_ridges = {
    lam: make_pipeline(StandardScaler(), LogisticRegression(l2=lam)) for lam in (1, 1e-2, 1e-4)
}
iris_losses = [
    -cross_val_score(model, petals, virginica, scoring="neg_log_loss").mean()
    for model in iris_ridges.values()
]
scaler, scaled_fit = iris_ridges[1].fit(petals, virginica)
standardised_slope = scaled_fit.coef_[0, 0] / scaler.scale_[0]
iris_accuracy = cross_val_score(iris_ridges[1e-4], petals, virginica).mean()
tumour_ridge = make_pipeline(StandardScaler(), LogisticRegression(l2=smallest_penalty))
tumour_accuracy = cross_val_score(tumour_ridge, train, y_train).mean()
halves = counts + 0.5
halves_odds = halves["Yes"] / halves["No"]

# %% [markdown] slideshow={"slide_type": "-"}
# Ridge and the lasso suit prediction. But for the irises, cross-validation cannot choose $\lambda$. Every held-out flower is classified correctly, and the loss keeps falling as $\lambda$ goes to 0.<!--? iris_accuracy == 1 and (np.diff(iris_losses) < 0).all() and iris_losses[-1] < 1e-3 -->

# %% [markdown] slideshow={"slide_type": "notes"}
# The gap between the species is so wide that a steeper curve only scores better. With standardised petals and $\lambda = 1$, 0.01 and 0.0001, the held-out loss is 0.05<!--= iris_losses[0] :.1g -->, 0.001<!--= iris_losses[1] :.1g --> and 0.00003<!--= iris_losses[2] :.5f -->. The Wisconsin rows are separated too, but some held-out tumours fall on the wrong side, and a very steep curve is costly for them.<!--? tumour_accuracy < 1 -->

# %% [markdown] slideshow={"slide_type": "fragment"}
# **Firth's method** has no $\lambda$. With a single dummy, it adds $1/2$ to each count, so no cell is empty. For `no_balance` in Default, the odds ratio is then 0.028<!--= halves_odds[1] / halves_odds[0] :.2g -->, and not 0:
#
# | balance | default | no default | odds |
# |---|---|---|---|
# | zero | 0.5<!--= halves.loc[1, "Yes"] :,.1f --> | 499.5<!--= halves.loc[1, "No"] :,.1f --> | 0.0010<!--= halves_odds[1] :.4f --> |
# | above zero | 333.5<!--= halves.loc[0, "Yes"] :,.1f --> | 9,168.5<!--= halves.loc[0, "No"] :,.1f --> | 0.0364<!--= halves_odds[0] :.4f --> |

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Firth's penalty
#
# In general, Firth's method maximises
#
# $$
# \ell(\beta) + \tfrac12\log\det(X^\top WX),
# $$
#
# where $X^\top WX$ is lesson 7's Fisher information. (For one dummy, this gives the added halves.)

# %% [markdown] slideshow={"slide_type": "fragment"}
# As the curve becomes steep, the information vanishes, and the second term goes to $-\infty$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Firth's method keeps the slope finite
#
# See how Firth's fit crosses the gap between the two species. The bars are counts of irises, not probabilities.

# %% slideshow={"slide_type": "skip"}
firth_fit = LogisticRegression(firth=True).fit(petals, virginica)
intervals = firth_fit.profile_intervals(petals, virginica)

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
firth_beta = np.r_[firth_fit.intercept_, firth_fit.coef_[0]]
low, high = intervals.loc["petal_length"]
wald_low, wald_high = firth_fit.summary().loc["petal_length", ["ci_low", "ci_high"]]
flags_fit = LogisticRegression(firth=True).fit(flags, defaulted)
zero_ratio = np.exp(flags_fit.coef_[0, 1])
zero_ends = np.exp(flags_fit.profile_intervals(flags, defaulted).loc["no_balance"])
lesson.metrics(
    firth_intercept=round(firth_beta[0], 6),
    firth_slope=round(firth_beta[1], 6),
    firth_slope_low=round(low, 2),
    firth_slope_high=round(high, 2),
)


def best_ell(slope):
    """ℓ at this slope, with the intercept refitted."""
    eta = slope * (X_iris[:, 1] - np.linspace(1, 6, 2001)[:, None])
    return log_sigmoid((2 * virginica - 1) * eta).sum(axis=1).max()


# %% slideshow={"slide_type": "-"}
lesson.figure(
    separation.firth_fit(petals["petal_length"], virginica, firth_beta),
    "firth_fit",
    alt="Bars count the setosa and the virginica irises of each petal length, with a wide gap between the species. Firth's curve rises smoothly across the gap.",
)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### An effect that we can report
#
# Unlike ridge, Firth's method gives the same probabilities in any units. We report it for the irises, with lesson 7's profile interval.

# %% [markdown] slideshow={"slide_type": "fragment"}
# > Petal length separates the species completely (setosa at most 1.9<!--= petals[virginica == 0].max().item() --> cm, virginica at least 4.5<!--= shortest --> cm), so no maximum-likelihood estimate exists. By Firth's method, the log-odds of virginica rise by 2.43<!--= firth_beta[1] :.2f --> per centimetre (profile interval 1.60<!--= low :.2f --> to 4.41<!--= high :.2f -->). The estimate and the interval depend on the penalty. The data rule out small slopes, but not large ones.

# %% [markdown] slideshow={"slide_type": "fragment"}
# For example, without the penalty, a slope of 10 would fit these flowers even better than the interval's upper end does.<!--? high < 10 and best_ell(10) > best_ell(high) -->

# %% [markdown] slideshow={"slide_type": "notes"}
# For Firth's fit we use `profile_intervals`, because Wald's interval is symmetric, and Firth's objective is not. "How Firth's method works", after the take-aways, draws that objective.
#
# Why not report ridge's slope? It comes from a penalty too, but it also depends on $\lambda$ and on the units. With $\lambda = 1$ it was 2.3<!--= ridge_beta[1] :.1f --> per centimetre, but it is 1.7<!--= standardised_slope :.1f --> per centimetre if we standardise first. Firth's penalty needs no such choice. It was designed to reduce a bias: in small samples, maximum-likelihood slopes tend to be too far from zero.
#
# Firth's method can also mislead. In Default, with `student` as the only other predictor, it gives `no_balance` an odds ratio of 0.029<!--= zero_ratio :.2g --> (profile interval 0.0002<!--= zero_ends.iloc[0] :.1g --> to 0.2<!--= zero_ends.iloc[1] :.1g -->; here the data rule out large ratios, but not small ones). But add `balance`, and the odds ratio is far *above* 1. From their balance, we would expect far less than half a default among all these customers. Firth's method fits half a default there, so it must raise their odds (Exercise 7). So always give the counts and the interval too.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### The remedy depends on the question
#
# First check that no column simply records the outcome. The table gives settings for the course's `LogisticRegression`, not scikit-learn's.
#
# | You want | Use | Setting |
# |---|---|---|
# | effects, with many rows of each outcome, far from separation | no penalty | none |
# | a few effects, with separation or a nearly empty cell | Firth | `firth=True` |
# | predictions from many features | ridge | `l2=λ` |
# | predictions from a short list | lasso | `l1=λ` |
# | a list that keeps correlated groups | both (**elastic net**) | `l1=λ, l2=λ` |

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["slide-only"]
# Firth's estimate for an empty cell can mislead (Exercise 7), so give the counts too.

# %% [markdown] slideshow={"slide_type": "notes"}
# The elastic net subtracts both penalties, so it shares like ridge, and still sets some slopes to zero. Start with equal penalties: with a much smaller `l2`, it behaves like the lasso. For the last three rows, standardise and choose $\lambda$ by cross-validation. (Exercise 1 shows the lasso in scikit-learn.) Firth's method suits a model with few predictors. With many correlated ones, as in the Wisconsin data, use ridge or the lasso, and report predictions instead of effects.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Take-aways
#
# - With independent columns, the estimate exists exactly when the classes overlap. One dummy with an empty cell separates them.
# - Software may not warn you. Never report a coefficient that grows without limit, or its Wald p-value. Prefer the likelihood-ratio test.
# - Ridge shrinks the slopes; the lasso also sets some to zero. A zero does not mean "no effect".
# - For predictions, use ridge, or the lasso for a short list of features. Standardise, and choose $\lambda$ by cross-validation.
# - To report an effect under separation, with few predictors, describe the separation and give Firth's estimate with its profile interval. The data limit the effect on one side at most.

# %% [markdown] slideshow={"slide_type": "-"} tags=["slide-only"]
# At home: do "Your turn: a Newton step for ridge" in the notebook.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Going further
#
# - Ask why the data are separated
# - Why overlap is enough
# - Testing for separation with a linear programme
# - Standard errors under separation
# - Ridge in two libraries; the disc and the diamond
# - How stable is the lasso's list?
# - Comparing two models fairly
# - Solving the lasso
# - A penalty is a prior
# - How Firth's method works; computing its estimate and interval

# %% [markdown] slideshow={"slide_type": "notes"}
# Each of these sections needs only the lesson up to the take-aways, so read them in any order. Only "Computing Firth's estimate and interval" needs another, "How Firth's method works".

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Ask why the data are separated
#
# A penalty is not always the right remedy. When you find separation, first ask why.
#
# - If a column records the outcome, as "had surgery" might for a diagnosis, remove it.
# - If a rare category belongs with a similar one, merge them.
# - Otherwise the effect may be strong, or the rows too few. Keep the predictors, and use a penalty.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Why overlap is enough
#
# Suppose that the classes overlap, and that the columns of $X$ are independent. Then every direction $b$ has a negative margin, and there is a $\delta > 0$ with
#
# $$
# \min_i\, s_i\,x_i^\top b \le -\delta \quad \text{whenever } \lVert b\rVert = 1.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Every term of $\ell$ is negative, so keep only the worst row, and use $\log\sigma(\eta) \le \eta$:
#
# $$
# \ell(\beta) \le \log\sigma(-\delta\lVert\beta\rVert) \le -\delta\lVert\beta\rVert.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# So $\ell$ eventually falls in every direction, and has a maximum. Strict concavity makes it unique.

# %% [markdown] slideshow={"slide_type": "notes"}
# The first step needs two details. Independent columns mean that $Xb \ne 0$, so the margins are not all zero; since $b$ does not separate, one of them is negative. One $\delta$ serves for all directions because the smallest margin is a continuous function of $b$ on the unit sphere. The sphere is closed and bounded, so the function reaches its largest value there, and that value is negative.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Testing for separation with a linear programme
#
# With two predictors, the boundary is a line, and the same three cases arise. Look for rows on the line, or on its wrong side.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
corners = np.array([[0, 0], [1, 0], [0, 1], [0, 3], [3, 0], [1, 2], [2, 1]])
apart, sides = np.r_[corners, 4 - corners], np.repeat([0, 1], 7)
planes = {
    "overlap": (np.r_[apart, [[3, 3], [1, 1]]], np.r_[sides, 0, 1]),
    "quasi-complete separation": (
        np.r_[apart, [[1, 3], [2, 2], [3, 1]]],
        np.r_[sides, 0, 1, 0],
    ),
    "complete separation": (apart, sides),
}
lesson.figure(
    separation.planes(planes, boundary=np.array([-4, 1, 1])),
    "planes",
    alt="Three scatter plots of two classes with a diagonal line. In the first, one point of each class is on the wrong side. In the second, three points of mixed classes lie on the line. In the third, the line divides the classes cleanly.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# In the centre, an event lies between two non-events on the line, so no line can put all three on their own sides. On the right the line succeeds, although neither $x_1$ nor $x_2$ divides the classes alone. Looking at one predictor at a time can therefore miss separation, and we need a test that looks at all of them together.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Count the rows that can be separated
#
# The definition of separation is a set of linear inequalities in $b$. Give each row a score $v_i$, which is at most 1 and at most its margin:
#
# $$
# \max_{b,\,v}\ \sum_i v_i \quad \text{subject to} \quad 0 \le v_i \le 1, \quad v_i \le s_i\,x_i^\top b.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Stretching $b$ lifts every positive margin above 1. So the maximum counts the rows that can be separated: 0 for overlap, $n$ for complete separation, and anything between for quasi-complete separation.

# %% [markdown] slideshow={"slide_type": "notes"}
# The constraints forbid negative margins, and $b = 0$ always satisfies them. If one direction separates some rows and a second separates others, their sum separates both groups. So a single $b$ collects every possible score. A linear objective with linear constraints is a **linear programme**, and it can be solved in a finite number of steps.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The programme, in SciPy
#
# SciPy's `linprog` minimises, so we change the sign of the objective. Its unknowns are $b$ and then $v$.


# %% slideshow={"slide_type": "-"} tags=["show-code"]
def separable_rows(X, y):
    signed = (2 * y - 1)[:, None] * X  # row i is sᵢxᵢ
    rows, copies = np.unique(signed, axis=0, return_counts=True)
    n, width = rows.shape
    best = linprog(
        c=np.r_[np.zeros(width), -copies],  # maximise the scores
        A_ub=np.c_[-rows, np.eye(n)],  # score − margin ≤ 0
        b_ub=np.zeros(n),
        bounds=[(None, None)] * width + [(0, 1)] * n,
    )
    return round(-best.fun)


# %% [markdown] slideshow={"slide_type": "notes"}
# Identical rows share one score, which is counted as often as they occur. That makes Default's dummies a very small problem. For many thousands of distinct rows, use a sparse matrix in place of `np.eye`.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The programme and the estimator agree
#
# We try the three pictures with two predictors, and then real data. The last column is the estimator's `status_`.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
cases = dict(
    zip(
        ["left picture", "centre picture", "right picture"],
        planes.values(),
        strict=True,
    )
)
cases |= {
    "setosa and virginica": (petals, virginica),
    "Default, two dummies": (flags, defaulted),
    "Wisconsin, 10 features": (features.iloc[:, :10], malignant),
    "Wisconsin, 30 features": (features, malignant),
}
verdicts = pd.DataFrame(
    [(len(y), separable_rows(with_ones(columns), y)) for columns, y in cases.values()],
    index=pd.Index(cases, name="data"),
    columns=["rows", "separable"],
)
some, every = verdicts["separable"] > 0, verdicts["separable"] == verdicts["rows"]
verdicts["verdict"] = np.select([every, some], ["complete", "quasi-complete"], "overlap")
with warnings.catch_warnings(action="ignore", category=SeparationWarning):
    verdicts["estimator"] = [LogisticRegression().fit(*c).status_ for c in cases.values()]
lesson.table(verdicts, "verdicts")

# %% [markdown] slideshow={"slide_type": "notes"}
# The programme and the estimator agree in every case.<!--? (some == (verdicts["estimator"] == "separated")).all() --> In Default, the separable rows are the 499<!--= n_zero --> with no balance.<!--? verdicts["separable"].iloc[4] == n_zero --> The first ten Wisconsin features overlap, but with all thirty a plane divides the 569<!--= len(features) --> tumours perfectly.<!--? not some.iloc[5] and every.iloc[6] --> That does not promise perfect predictions: with enough columns, even random labels are separated (Exercise 5). The estimator lists the terms that have no finite estimate in `separated_`.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Standard errors under separation
#
# To see how Wald's test fails, stop Newton's method early on the irises. Compare the growth of the standard error with that of the slope.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
ell = BinaryLikelihood(X_iris, virginica)
stops = pd.Index([3, 6, 9, 12], name="Newton steps")
betas = newton_raphson(ell, np.zeros(2), max_iter=stops[-1]).iterates[stops]
wald = pd.DataFrame(index=stops)
wald["deviance"] = [-2 * ell.value(beta) for beta in betas]
wald["slope"] = betas[:, 1]
wald["standard error"] = [np.linalg.inv(-ell.hessian(b))[1, 1] ** 0.5 for b in betas]
wald["Z"] = wald["slope"] / wald["standard error"]
wald["p-value"] = 2 * norm.cdf(-wald["Z"])
lesson.table(
    wald,
    "wald_on_separated",
    {"deviance": ".4f", "slope": ".2f", "standard error": ".2f", "Z": ".2f", "p-value": ".2g"},
)
null_deviance = -2 * ell.value(np.array([logit(virginica.mean()), 0]))

# %% [markdown] slideshow={"slide_type": "fragment"}
# The fit improves, but Wald's $Z$ (slope over standard error) falls.<!--? wald["deviance"].is_monotonic_decreasing and wald["p-value"].is_monotonic_increasing --> This is the **Hauck-Donner effect**.

# %% [markdown] slideshow={"slide_type": "notes"}
# From one row of the table to the next, the slope rises by about 1.8<!--= wald["slope"].diff().mean() :.1f -->. Meanwhile the probabilities approach 0 and 1, so the weights $p_i(1-p_i)$ vanish, and the standard error is multiplied by about 4.6<!--= np.exp(np.log(wald["standard error"]).diff().mean()) :.1f -->. A very large effect can weaken Wald's test in this way even without separation. An analyst who trusted the last p-value would delete a perfect predictor.<!--? wald["p-value"].iloc[-1] > 0.05 -->
#
# The likelihood-ratio test does not weaken in this way: the deviance falls from 139<!--= null_deviance :.0f --> without petal length to almost zero with it.<!--? wald["deviance"].iloc[-1] < 0.01 -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Report only what exists
#
# In Default, only `no_balance` is separated. The course's `LogisticRegression` warns, leaves that term blank, and reports the others.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
with warnings.catch_warnings(record=True, action="always") as caught:
    partial = LogisticRegression().fit(flags, defaulted)
for warning in caught:
    print(textwrap.fill(f"{warning.category.__name__}: {warning.message}", 78))
headings = {
    "estimate": "estimate",
    "std_error": "standard error",
    "ci_low": "95% from",
    "ci_high": "to",
}
summary = partial.summary()[list(headings)].rename(columns=headings)
lesson.table(summary, "quasi_summary", ".3f")
adjusted = LogisticRegression().fit(
    flags[["student"]].join(default[["balance", "income"]]), defaulted
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The other two terms are simply the fit to the 9,501<!--= n_rest :,d --> customers who have a balance. They exist, but still need care. The positive coefficient of `student` comes from **confounding**: students have larger balances.<!--? default.groupby("student")["balance"].mean().idxmax() == "Yes" --> That coefficient is −0.647<!--= adjusted.coef_[0, 0] :.3f --> when balance and income are in the model.<!--? partial.coef_[0, 0] > 0 > adjusted.coef_[0, 0] -->

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Ridge in two libraries
#
# We compare our loop on the irises with two libraries, at $\lambda = 1$. The course's estimator calls that `l2`, and scikit-learn uses it by default.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
ours = LogisticRegression(l2=1).fit(petals, virginica)  # the course's
theirs = linear_model.LogisticRegression().fit(petals, virginica)  # scikit-learn's

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
ridge_check = pd.DataFrame(
    {
        "our loop": ridge_beta,
        "course's estimator": np.r_[ours.intercept_, ours.coef_[0]],
        "scikit-learn": np.r_[theirs.intercept_, theirs.coef_[0]].round(3),
    },
    index=pd.Index(["intercept", "slope"], name="term"),
)
lesson.table(ridge_check, "ridge_check", ".1f")

# %% [markdown] slideshow={"slide_type": "notes"}
# All three fits agree.<!--? np.ptp(ridge_check.to_numpy(), axis=1).max() < 0.02 --> They need not agree in every digit, because our `tol` limits the step, and scikit-learn's limits the gradient.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### The disc and the diamond
#
# Let $\hat\beta$ be a penalised estimate, and take every $\beta$ whose penalty is no larger. None of them has a higher $\ell$, or it would be a better estimate. So $\hat\beta$ is the highest point of $\ell$ in that region.

# %% [markdown] slideshow={"slide_type": "fragment"}
# With two slopes, ridge's region is a disc and the lasso's is a diamond:
#
# $$
# \beta_1^2 + \beta_2^2 \le \text{constant}, \qquad \lvert\beta_1\rvert + \lvert\beta_2\rvert \le \text{constant}.
# $$
#
# We draw them for $\lambda = 1$ and $\ell = -\frac12(\beta_1 - 2)^2 - \frac12(\beta_2 - 0.7)^2$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Ridge divides; the lasso subtracts, and stops at zero
#
# The left panel shows the rule for one slope. In the others, the star is the maximum of $\ell$. See where a contour of $\ell$ touches each region.


# %% slideshow={"slide_type": "-"} tags=["plumbing"]
def by_search(a, name):
    """The best of many trial slopes, with λ = 1."""
    penalty = costs[name].to_numpy()
    return trials[np.argmax(-((trials - a[:, None]) ** 2) / 2 - penalty, axis=1)]


a, star = np.arange(-60, 61) / 20, np.array([2.0, 0.7])
rules = pd.DataFrame({name: by_search(a, name) for name in ("ridge", "lasso")}, index=a)
lesson.figure(
    penalties.shrinkage(rules, star, {name: by_search(star, name) for name in rules}),
    "shrinkage",
    alt="Left: the ridge estimate is a straight line through the origin, and the lasso estimate has a flat part at zero. Centre and right: circular contours of the likelihood touch the ridge disc at a point off the axes, and touch the lasso diamond at its corner.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# On the left, ridge halves every slope, while the lasso sets the small ones to exactly zero. The two rules cross at $a = 2$, which is why both give $\beta_1 = 1$ here. In the other panels, the dot is the penalised estimate. A contour can touch a disc anywhere. It often touches a diamond at a corner, where one slope is zero.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### How stable is the lasso's list?
#
# The list depends on $\lambda$. Here are the two paths again, on a scale that enlarges small slopes. Drag $\lambda$ from right to left, and count the features kept.

# %% slideshow={"slide_type": "-"}
penalty_demo(paths["ridge"], paths["lasso"])

# %% [markdown] slideshow={"slide_type": "notes"}
# The lasso goes from 0<!--= in_use["lasso"].iloc[0] --> features to 23<!--= in_use["lasso"].iloc[-1] -->. Ridge always keeps all of them.<!--? (in_use["ridge"] == U.shape[1]).all() --> Each panel names its three largest slopes, and $\lVert\beta\rVert$ is the length of the vector of slopes.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The list also depends on the sample
#
# Would another sample give the lasso the same list? We refit to 50<!--= resamples --> bootstrap resamples (lesson 7), with $\lambda = 1$. We also try the elastic net, which subtracts both penalties.

# %% slideshow={"slide_type": "skip"}
rng = np.random.default_rng(seed)
draws = rng.integers(len(U), size=(resamples, len(U)))
models = {
    "lasso": LogisticRegression(l1=1),
    "elastic net": LogisticRegression(l1=1, l2=1),
}
kept = {
    name: [model.fit(U.to_numpy()[i], y_train[i]).coef_[0] != 0 for i in draws]
    for name, model in models.items()
}

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
selection = pd.DataFrame(index=pd.Index([*sizes, "others, on average"], name="feature"))
selection["ROC area, alone"] = [*(roc_auc_score(y_train, U[name]) for name in sizes), np.nan]
for name, used in kept.items():
    how_often = pd.DataFrame(used, columns=U.columns).mean()
    selection[f"kept by {name}"] = [*how_often[sizes], how_often.drop(sizes).mean()]
of_three = pd.DataFrame(kept["lasso"], columns=U.columns)[sizes].sum(axis=1)
lesson.table(
    selection.rename(index=lambda name: name.replace("_", " ")),
    "selection",
    {"ROC area, alone": ".2f", "kept by lasso": ".0%", "kept by elastic net": ".0%"},
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# Each of the three predicts well alone, but the lasso keeps all three in only 2%<!--= (of_three == 3).mean() :.0% --> of the resamples.<!--? selection["ROC area, alone"].min() > 0.9 and (of_three == 3).mean() < 0.25 -->

# %% [markdown] slideshow={"slide_type": "notes"}
# A zero may therefore be an accident of the sample. The lasso need not keep exactly one of a correlated group, either: it keeps two or more of these three in 30%<!--= (of_three > 1).mean() :.0% --> of the resamples.
#
# The elastic net almost always keeps all three, because its ridge part favours sharing.<!--? selection.loc[sizes, "kept by elastic net"].min() > 0.9 --> But the last row shows that it also keeps more of the other features. Its list has 23<!--= np.sum(kept["elastic net"]) / resamples :.0f --> features on average, against the lasso's 12<!--= np.sum(kept["lasso"]) / resamples :.0f -->.<!--? selection.iloc[-1, 1] < selection.iloc[-1, 2] -->

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Comparing two models fairly
#
# The two rules for $\lambda$ gave four models of the tumours. Compare the number of features with the cross-validated (CV) loss.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
choices = pd.DataFrame(
    [
        (lam, in_use.loc[lam, name], curves[name].loc[lam, "loss"])
        for (name, _), lam in chosen.items()
    ],
    index=pd.Index([", ".join(key) for key in chosen], name="choice"),
    columns=["λ", "features", "CV loss"],
)
lesson.table(choices, "choices", {"λ": ".3g", "CV loss": ".3f"})
lesson.metrics(
    **{f"{name}_penalty": chosen[name, "lowest loss"] for name in paths},
    **{f"{name}_cv_loss": round(c["loss"].min(), 4) for name, c in curves.items()},
    lasso_features=choices.loc["lasso, lowest loss", "features"],
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# At its lowest loss the lasso keeps 13<!--= choices.loc["lasso, lowest loss", "features"] --> features, where ridge keeps all 30<!--= choices.loc["ridge, lowest loss", "features"] -->. Ridge has the lower loss.<!--? curves["ridge"]["loss"].min() < curves["lasso"]["loss"].min() -->

# %% [markdown] slideshow={"slide_type": "notes"}
# All four losses are a little optimistic, because the same rows chose $\lambda$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Subtract the losses fold by fold
#
# With the $\lambda$ that each chose, does the lasso predict less well than ridge? Both were judged on the same folds, and share much of their noise. So the fair comparison is **paired**: subtract their losses fold by fold, and take the standard error of the differences.
#
# The folds came from a random shuffle of the rows. So we also repeat the comparison with other shuffles, keeping the $\lambda$ that each model chose in the first.


# %% slideshow={"slide_type": "skip"}
def paired_losses(fold_seed):
    columns = {}
    for name, ratio in l1_ratios.items():
        lam = chosen[name, "lowest loss"]
        columns[name] = cross_validate([lam], ratio, fold_seed)[lam]
    return pd.DataFrame(columns)


by_fold = [paired_losses(seed + k) for k in range(shuffles)]
differences = pd.DataFrame([pair["lasso"] - pair["ridge"] for pair in by_fold])
mean_difference = differences.mean(axis=1)
in_errors = mean_difference / differences.sem(axis=1)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Compare fold by fold, and shuffle again
#
# On the left, see whether the two losses move together. On the right are the paired differences: a point above zero favours ridge.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
lesson.figure(
    penalties.paired(by_fold[0], differences),
    "paired",
    alt="Left: the held-out loss of ridge and of the lasso in each fold, joined in pairs. Right: the mean difference between them, with a bar of one standard error, for each shuffle of the rows.",
)
comparison = pd.DataFrame(
    {
        "lasso minus ridge": mean_difference,
        "standard error": differences.sem(axis=1),
        "folds that ridge wins": (differences > 0).sum(axis=1),
    }
)
comparison.index = pd.RangeIndex(1, shuffles + 1, name="shuffle")
lesson.table(comparison, "paired", show=False)

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["slide-only"]
# On these rows, and with these $\lambda$, ridge predicts somewhat better.<!--? mean_difference.mean() > 0.002 and (mean_difference > 0).mean() > 0.7 --> Another sample could differ.

# %% [markdown] slideshow={"slide_type": "notes"}
# A hard fold is hard for both models, and pairing removes that shared noise.<!--? differences.iloc[0].sem() < 0.7 * by_fold[0].sem().min() --> In the first shuffle, ridge has the lower loss in 5<!--= (differences.iloc[0] > 0).sum() --> of the 5<!--= folds --> folds. The mean difference is 0.021<!--= mean_difference[0] :.3f -->, or 2.6<!--= in_errors[0] :.1f --> standard errors. All eight<!--= shuffles :words --> shuffles favour ridge.<!--? (mean_difference > 0).all() --> The size of the difference is less certain: it ranges from 0.006<!--= mean_difference.min() :.3f --> to 0.026<!--= mean_difference.max() :.3f -->, and from 1.4<!--= in_errors.min() :.1f --> to 2.6<!--= in_errors.max() :.1f --> standard errors.<!--? np.ptp(mean_difference) > 0.005 and mean_difference.min() > 0 -->
#
# Averaged over the shuffles, the loss is 0.080<!--= pd.concat(by_fold)["ridge"].mean() :.3f --> for ridge and 0.098<!--= pd.concat(by_fold)["lasso"].mean() :.3f --> for the lasso. The first shuffle's $\lambda$ need not be the best for the others, so choosing it again in each shuffle would change that gap. On these rows, ridge predicts somewhat better, and the lasso needs far fewer measurements.<!--? mean_difference.mean() > 0.002 and (mean_difference > 0).mean() > 0.7 and choices.loc["lasso, lowest loss", "features"] < 20 --> Every shuffle reuses the same tumours, so the shuffles are not independent evidence, and another sample could reverse the order.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Solving the lasso
#
# Newton's method needs derivatives, and $\lvert\beta_j\rvert$ has none at zero. Instead we replace $\ell$ by a quadratic that lies below it, and touches it at the current $\beta^{(t)}$:
#
# $$
# \ell(\beta) \ge \ell(\beta^{(t)}) + g^\top(\beta - \beta^{(t)}) - \frac{1}{2\alpha}\lVert\beta - \beta^{(t)}\rVert^2.
# $$
#
# Here $g$ is the gradient at $\beta^{(t)}$, and $\alpha = 4/\gamma$, where $\gamma$ is the largest eigenvalue of $X^\top X$.

# %% [markdown] slideshow={"slide_type": "notes"}
# The bound holds because no weight exceeds $1/4$, so the curvature of $\ell$ never exceeds $1/\alpha$. Since the two functions touch, a step that raises the penalised quadratic also raises the penalised $\ell$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A gradient step, then a soft threshold
#
# Complete the square, subtract the penalty, and multiply by $\alpha$. Apart from a constant, we must maximise
#
# $$
# -\frac12\lVert\beta - (\beta^{(t)} + \alpha g)\rVert^2 - \alpha\lambda\sum_{j=1}^d\lvert\beta_j\rvert.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# That is our problem with one slope, once for each $j$. So take a gradient step, and apply the soft threshold with $\alpha\lambda$ to each slope. This is **proximal gradient ascent**.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The whole solver
#
# The intercept has no penalty, so it takes the plain gradient step.


# %% slideshow={"slide_type": "-"} tags=["show-code"]
def lasso(X, y, lam):
    alpha = 4 / np.linalg.eigvalsh(X.T @ X).max()
    beta = np.zeros(X.shape[1])
    for _ in range(100_000):
        new = beta + alpha * X.T @ (y - sigmoid(X @ beta))
        new[1:] = soft_threshold(new[1:], alpha * lam)
        if np.linalg.norm(new - beta) < tol:
            break
        beta = new
    return new


# %% [markdown] slideshow={"slide_type": "slide"}
# ### At the answer, the penalty balances the gradient
#
# We try four Wisconsin features with $\lambda = 10$. Compare the gradient of $\ell$ with $\lambda$.

# %% slideshow={"slide_type": "skip"}
few = U[["worst_radius", "worst_texture", "worst_smoothness", "texture_error"]]
lasso_beta = lasso(with_ones(few), y_train, lam=10)
lasso_fit = LogisticRegression(l1=10).fit(few, y_train)

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
check = pd.DataFrame(
    {
        "our solver": lasso_beta,
        "estimator": np.r_[lasso_fit.intercept_, lasso_fit.coef_[0]],
        "gradient": BinaryLikelihood(with_ones(few), y_train).gradient(lasso_beta),
    },
    index=pd.Index(["intercept", *few], name="term"),
)
lesson.table(check.round(4) + 0.0, "lasso_check", ".3f")
first_gradient = (U.T @ (y_train - y_train.mean())).abs()

# %% [markdown] slideshow={"slide_type": "notes"}
# Our solver agrees with the estimator.<!--? np.allclose(check["our solver"], check["estimator"], atol=1e-3) --> A slope that is not zero has $g_j = \lambda\operatorname{sign}(\beta_j)$, and a slope stays at zero while $\lvert g_j\rvert \le \lambda$. Here the last feature is left out, because its gradient is too small.<!--? lasso_beta[-1] == 0 and abs(check["gradient"].iloc[-1]) < 10 -->
#
# These conditions also say where the path begins. With all slopes at zero, every $p_i$ is $\bar y$, and that is the solution while $\lambda \ge \max_j \lvert\sum_i x_{ij}(y_i - \bar y)\rvert$. Among all the features, the first to enter is *worst concave points*<!--= first_gradient.idxmax().replace("_", " ") -->, at $\lambda = 164$<!--= first_gradient.max() :.0f -->.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### A penalty is a prior
#
# A **prior** density $\pi(\beta)$ says which slopes we expect before seeing the data. Multiplied by the likelihood, it gives the **posterior**. For our completely separated rows, see which curves have a peak.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
trial_slopes = np.linspace(-4, 8, 601)
likelihood = sigmoid(np.outer(trial_slopes, (2 * toy_y - 1) * separated_x)).prod(axis=1)
priors = {
    "ridge": np.exp(-(trial_slopes**2) / 2),
    "lasso": np.exp(-np.abs(trial_slopes)),
}
posteriors = {name: likelihood * prior for name, prior in priors.items()}
lesson.figure(
    penalties.posteriors(trial_slopes, likelihood, priors, posteriors),
    "priors",
    alt="For a Gaussian and a Laplace prior: the likelihood of separated data rises to a plateau, the prior peaks at zero, and their product peaks at a positive slope.",
)
peaks = [trial_slopes[posterior.argmax()] for posterior in posteriors.values()]
fitted = [
    LogisticRegression(**{option: 1}).fit(separated_x[:, None], toy_y).coef_[0, 0]
    for option in ("l2", "l1")
]

# %% [markdown] slideshow={"slide_type": "notes"}
# The likelihood is tiny for negative slopes, and the prior is tiny for very large ones. Their product peaks at 1.2<!--= peaks[0] :.1f --> on the left and 1.4<!--= peaks[1] :.1f --> on the right. These are the ridge and lasso estimates for $\lambda = 1$.<!--? np.allclose(peaks, fitted, atol=0.02) -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The penalty is minus the log of the prior
#
# The reason is Bayes' rule:
#
# $$
# \log\pi(\beta \mid y) = \ell(\beta) + \log\pi(\beta) + \text{constant}.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Independent Gaussian slopes with mean 0 and variance $1/\lambda$ give ridge, and Laplace slopes give the lasso:
#
# $$
# \pi(\beta_j) \propto e^{-\lambda\beta_j^2/2}, \qquad \pi(\beta_j) \propto e^{-\lambda\lvert\beta_j\rvert}.
# $$
#
# So a penalised estimate is the peak of the posterior: the **maximum a posteriori** (MAP) estimate.

# %% [markdown] slideshow={"slide_type": "notes"}
# The intercept has a flat prior. The prior on the slopes gives $\lambda$ a meaning. Ridge with $\lambda = 1$, on standardised predictors, says that we are 95% sure that one standard deviation of a given predictor changes the odds by less than a factor of $e^{1.96} \approx 7$.
#
# The sharp point of the Laplace prior can hold the peak at exactly zero, and its heavier tails leave more room for a large effect. With overlapping data, the prior matters less as $n$ grows. With separated data, only the prior makes the posterior fall on the right, so we must always say which one we used.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### How Firth's method works
#
# Recall that Firth's method adds to $\ell$ a term that depends on its curvature:
#
# $$
# \ell_F(\beta) = \ell(\beta) + \frac12\log\det(X^\top WX).
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# As $\beta$ grows, probabilities approach 0 or 1, weights vanish, and the determinant goes to zero. Its logarithm goes to $-\infty$, so the maximum is at a finite $\beta$.

# %% [markdown] slideshow={"slide_type": "notes"}
# To see why, assume that the columns of $X$ are independent. Far along any direction $b$, every row with $x_i^\top b \ne 0$ has $w_i \to 0$, so $b^\top X^\top WXb = \sum_i w_i(x_i^\top b)^2 \to 0$. The smallest eigenvalue vanishes and the others are bounded, so the determinant vanishes too. A change of units multiplies the determinant by a constant, and so changes no fitted probability.
#
# If you have read "A penalty is a prior": Firth's penalty is the logarithm of a prior too, called **Jeffreys' prior**.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Firth's objective has a maximum
#
# We return to the separated irises. On the left, the intercept is refitted at each slope. Compare $\ell$ with Firth's objective at large slopes.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
cm = X_iris[:, 1]
from_centres = cm - np.linspace(1, 6, 501)[:, None]  # a row for each trial 50% point
highest, best_centres = {}, []
for slope in np.linspace(0.3, 3, 109) * firth_beta[1]:
    eta = slope * from_centres
    along = log_sigmoid((2 * virginica - 1) * eta).sum(axis=1)
    w = sigmoid(eta) * sigmoid(-eta)
    jeffreys = np.log(w.sum(axis=1) * (w @ cm**2) - (w @ cm) ** 2) / 2
    highest[slope] = {"ℓ": along.max(), "Firth's objective": (along + jeffreys).max()}
    best_centres.append(cm[0] - from_centres[(along + jeffreys).argmax(), 0])
objectives = pd.DataFrame.from_dict(highest, orient="index")
firth_curve = objectives["Firth's objective"]
cut = firth_curve.max() - chi2.ppf(0.95, 1) / 2
lesson.figure(
    separation.firth(objectives, petals["petal_length"], virginica, firth_beta, cut),
    "firth",
    alt=f"Left: the log-likelihood keeps rising with the slope, while Firth's objective peaks at {firth_beta[1]:.2f}, and at the largest slopes shown lies only a little below the cut for a 95% interval. Right: Firth's curve passes smoothly between the setosa and virginica petal lengths.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# Firth's objective has a maximum where $\ell$ has none. The slopes at which it is above the dotted line form lesson 7's 95% profile interval. At the larger slopes shown, it stays close to that line, so it only just excludes them.<!--? cut - 1 < firth_curve.iloc[-1] < cut --> (At the corner, the best 50% point jumps to another place between the species.<!--? np.abs(np.diff(best_centres)).max() > 0.3 and 1.9 < min(best_centres) < max(best_centres) < 4.5 -->)
#
# On the right, the bars count the flowers of each length. The curve still classifies all 100<!--= len(iris) --> flowers correctly.<!--? (margins(X_iris, virginica, firth_beta) > 0).all() --> But it is less confident between the species, where we have no data. A petal of 2.5 cm gets probability 0.10<!--= sigmoid(firth_beta @ [1, 2.5]) :.2f -->, where scikit-learn's last unpenalised fit gave less than 0.001.<!--? p_last < 0.001 -->
#
# Wald's interval, from `summary()`, is 1.33<!--= wald_low :.2f --> to 3.54<!--= wald_high :.2f -->. It is symmetric, although Firth's objective is not, so we reported the profile interval.<!--? np.allclose(firth_curve.index[firth_curve > cut][[0, -1]], [low, high], atol=0.1) and high + low > 2 * firth_beta[1] + 0.5 -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The gradient of Firth's objective
#
# To compute the estimate, we need the gradient. Let $V = (X^\top WX)^{-1}$. The derivative of $\log\det M$ is $\operatorname{tr}(M^{-1}\partial M)$, and $X^\top WX = \sum_i w_i\,x_ix_i^\top$, so
#
# $$
# \frac{\partial}{\partial\beta_j}\,\frac12\log\det(X^\top WX) = \frac12\sum_i\frac{\partial w_i}{\partial\beta_j}\,x_i^\top Vx_i.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Now $\partial w_i/\partial\beta_j = (1 - 2p_i)\,w_i\,x_{ij}$. With the **leverage** $h_i = w_i\,x_i^\top Vx_i$,
#
# $$
# \nabla\ell_F = \sum_i\Big[y_i - p_i + h_i\Big(\frac12 - p_i\Big)\Big]x_i.
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# The bracket equals $(y_i + h_i/2) - (1 + h_i)\,p_i$. That is the ordinary residual of a row that has been given an extra $h_i/2$ of an event and $h_i/2$ of a non-event. Every row now counts partly as an event and partly as a non-event, so nothing can be separated. The leverages sum to $d + 1$, so in all we add one observation for each coefficient.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: no events in ten trials
#
# We fit an intercept alone to ten patients, none of whom had a side effect. Maximum likelihood estimates the risk as 0. What is Firth's estimate?

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer.** The $n$ equal leverages sum to 1. With $m$ events the gradient is $m - np + (\frac12 - p)$, which is zero at
#
# $$
# \hat p = \frac{m + 1/2}{n + 1} = \frac{1}{22}.
# $$
#
# We have added half an event and half a non-event.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Computing Firth's estimate and interval
#
# The solver is lesson 3's loop, with the gradient of Firth's objective.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
estimate = np.zeros(2)
for _ in range(1000):
    p = sigmoid(X_iris @ estimate)
    w = p * (1 - p)
    V = np.linalg.inv((X_iris.T * w) @ X_iris)
    h = w * ((X_iris @ V) * X_iris).sum(axis=1)
    step = V @ X_iris.T @ (virginica - p + h * (0.5 - p))
    estimate = estimate + step
    if np.linalg.norm(step) < tol:
        break
print("our loop:", estimate, " estimator:", firth_beta)

# %% [markdown] slideshow={"slide_type": "notes"}
# The two agree.<!--? np.allclose(estimate, firth_beta, atol=1e-4) --> We kept $X^\top WX$ as the curvature, and ignored the penalty's part. That costs extra steps, but does not move the point where the gradient is zero.
#
# For the profile interval, we hold the slope fixed and maximise over the intercept, as in lesson 7. Unlike $\ell$, Firth's objective can have several peaks, so we try many intercepts. Each puts the curve's 50% point (its centre) at a different place between the species. We do the same for $\ell$ alone. It has no maximum but approaches 0, so we measure its fall from 0.


# %% slideshow={"slide_type": "skip"}
def profile(slope, firth):
    x = X_iris[:, 1]
    centres = np.linspace(x[virginica == 0].max(), x[virginica == 1].min(), 261)
    eta = slope * (x - centres[:, None])
    objective = log_sigmoid((2 * virginica - 1) * eta).sum(axis=1)
    if firth:
        w = sigmoid(eta) * sigmoid(-eta)
        # XᵀWX is 2 × 2, so its determinant is Σw Σwx² − (Σwx)².
        objective += np.log(w.sum(axis=1) * (w @ x**2) - (w @ x) ** 2) / 2
    return objective.max()


drop = chi2.ppf(0.95, 1) / 2
cut = profile(estimate[1], True) - drop
ends = [brentq(lambda b: profile(b, True) - cut, estimate[1], far) for far in (0.5, 10)]
plain_low = brentq(lambda b: profile(b, False) + drop, 0.5, 10)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The penalty moves both ends of the interval
#
# These are the two profile intervals for the slope, with the usual cut for 95%.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
both = pd.DataFrame(
    [[plain_low, np.inf], ends],
    index=pd.Index(["likelihood alone", "Firth"], name="objective"),
    columns=["from", "to"],
)
lesson.table(both.round(3).replace(np.inf, "∞"), "profile_intervals", ".2f")
lesson.metrics(firth_loop_slope=round(estimate[1], 6))

# %% [markdown] slideshow={"slide_type": "fragment"}
# Firth's penalty supplies the upper end, and also lowers the lower end from 2.07<!--= plain_low :.2f --> to 1.60<!--= ends[0] :.2f -->.<!--? ends[0] < plain_low - 0.1 --> Under complete separation, do not rely on the 95% of either interval.

# %% [markdown] slideshow={"slide_type": "notes"}
# Our search gives the same interval as `profile_intervals`.<!--? np.allclose(ends, [low, high], atol=0.01) --> Its upper end is not a 95% limit. Suppose that the true slope is 10, with the 50% point midway between the species. Then almost every sample has exactly our labels, and so exactly our interval, which misses the truth.<!--? high < 10 and sigmoid(margins(X_iris, virginica, 10 * np.array([-(shortest + petals[virginica == 0].max().item()) / 2, 1]))).prod() > 0.99 --> Nor is the 2.07<!--= plain_low :.2f --> a 95% limit. It is too high: a model with that slope gives exactly our labels with probability 15%<!--= np.exp(profile(plain_low, False)) :.0% -->.<!--? np.exp(profile(plain_low, False)) > 0.05 -->
#
# Firth's method was not designed for separation. In small samples, maximum-likelihood estimates tend to be too far from zero, and this penalty removes the part of that bias which is of order $1/n$. Exercise 6 measures it. The cost is that the fitted probabilities tend to move towards one half, so a small risk is overestimated on average.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Exercises
#
# If you have installed logitlab, the course's package, you can also try a table of your own: run `logitlab fit FILE --target COLUMN`. Then ask three questions. Does the estimate exist? How precise is it? Does it predict new rows?

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 1: read a sparse model
#
# The cell prints the slopes that the lasso keeps under the one-standard-error rule. Turn the largest into an odds ratio, and say what it means in one sentence. A colleague concludes that the features which are missing from the list are unrelated to cancer. Reply in one sentence.
#
# In scikit-learn 1.8 or later, the lasso is `linear_model.LogisticRegression(C=1 / lam, l1_ratio=1, solver="liblinear", intercept_scaling=100, tol=1e-8, max_iter=1000)`. This solver penalises the intercept too, and `intercept_scaling` makes that part of the penalty very small. Fit the same model in this way, with and without the last three settings.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
strength = chosen["lasso", "one s.e."]
short_list = paths["lasso"].loc[strength, list(U)]
print(f"λ = {strength:.2f}")
print(short_list[short_list != 0].round(2).to_string())
odds_ratio = ...  # for one standard deviation

# %% slideshow={"slide_type": "skip"} tags=["solution"]
strength = chosen["lasso", "one s.e."]
short_list = paths["lasso"].loc[strength, list(U)]
largest = short_list.abs().idxmax()
print(f"{largest}: odds ratio {np.exp(short_list[largest]):.1f}")
alone = {name: roc_auc_score(y_train, U[name]) for name in U if short_list[name] == 0}
dropped = max(alone, key=alone.get)
print(f"{dropped} is dropped, but alone its ROC area is {alone[dropped]:.2f}")
basic = {"C": 1 / strength, "l1_ratio": 1, "solver": "liblinear", "random_state": 0}
careful = {"intercept_scaling": 100, "tol": 1e-8, "max_iter": 1000}
gaps = {}
with warnings.catch_warnings(record=True, action="always") as caught:
    for name, extra in {"with": careful, "without": {}}.items():
        theirs = linear_model.LogisticRegression(**basic, **extra).fit(U, y_train)
        gaps[name] = np.abs(theirs.coef_[0] - short_list).max()
        print(f"{name} the settings: slopes differ from ours by up to {gaps[name]:.1f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# With the other features fixed, the model multiplies the odds of malignancy by 8.7<!--= np.exp(short_list[largest]) :.1f --> for each standard deviation of *worst radius*<!--= largest.replace("_", " ") -->. This is a shrunken estimate, which also includes part of the effect of correlated features that were dropped.
#
# The colleague is wrong: *worst perimeter*<!--= dropped.replace("_", " ") --> predicts very well alone, and is missing only because it adds little to the features that were kept.<!--? alone[dropped] > 0.9 --> With the three settings, scikit-learn finds the same slopes.<!--? gaps["with"] < 0.02 --> Without them it finds different ones, and does not warn.<!--? gaps["without"] > 0.05 and not caught -->

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 2: an empty cell in new data
#
# The Davis data give the sex and height of people who exercise. Predict `male` from the dummy `tall`, for a height of at least 180 cm. Count the four combinations, and name the kind of separation. Then write the sentence that you would report, with an odds ratio and its interval.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
davis = datasets.load("davis")
male = (davis["sex"] == "M").astype(int)
tall = (davis[["height"]] >= 180).astype(int).set_axis(["tall"], axis=1)
cells = ...  # pd.crosstab
tall_fit = ...  # which remedy suits an effect?

# %% slideshow={"slide_type": "skip"} tags=["solution"]
davis = datasets.load("davis")
male = (davis["sex"] == "M").astype(int)
tall = (davis[["height"]] >= 180).astype(int).set_axis(["tall"], axis=1)
cells = pd.crosstab(tall["tall"], davis["sex"])
print(cells)
tall_fit = LogisticRegression(firth=True).fit(tall, male)
tall_ratio = np.exp(tall_fit.coef_[0, 0])
tall_ends = np.exp(tall_fit.profile_intervals(tall, male).loc["tall"].to_numpy())
print(f"odds ratio {tall_ratio:.0f}")
print(f"95% interval {tall_ends[0]:.0f} to {tall_ends[1].round(-3):,.0f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# All 34<!--= cells.loc[1].sum() --> tall people are men, while the others include both sexes, so the separation is quasi-complete.<!--? cells.loc[1, "F"] == 0 and cells.loc[0].min() > 0 --> We report: "No woman in the sample is 180 cm or taller, so the maximum-likelihood odds ratio is infinite. By Firth's method, the odds of being male are 142<!--= tall_ratio :.0f --> times as high among tall people (95% profile interval 20<!--= tall_ends[0] :.0f --> to about 18,000<!--= tall_ends[1].round(-3) :,.0f -->). The estimate and the interval depend on the penalty." The effect is clearly large, but the data cannot say how large.<!--? tall_ends[0] > 5 and tall_ends[1] > 100 * tall_ends[0] --> You get the same odds ratio by adding $1/2$ to each count.<!--? np.isclose(tall_ratio, np.diag(cells + 0.5).prod() / np.diag(cells[::-1] + 0.5).prod(), rtol=1e-4) -->

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 3: give the lasso a copy
#
# Put `worst_radius` into a model twice. Show that ridge gives the two copies equal slopes, and that the lasso's solution is no longer unique. Then change the penalty so that the solution is unique, and some slopes can still be zero.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
one_copy = U[["worst_radius"]]
two_copies = one_copy.assign(copy=U["worst_radius"])
# Fit two_copies with l2=5. Fit one_copy with l1=5, and then divide its slope
# between the two copies in several ways. Compare the lasso's objective.
repaired = ...

# %% slideshow={"slide_type": "skip"} tags=["solution"]
one_copy = U[["worst_radius"]]
two_copies = one_copy.assign(copy=U["worst_radius"])
single = LogisticRegression(l1=5).fit(one_copy, y_train)
total = single.coef_[0, 0]
with_copy, values = BinaryLikelihood(with_ones(two_copies), y_train), []
for share in (1, 0.5, 0.2):
    pair = total * np.array([share, 1 - share])
    value = with_copy.value(np.r_[single.intercept_, pair])
    values.append(value - 5 * np.abs(pair).sum())
    print(f"lasso objective at {pair.round(2)}: {values[-1]:.3f}")
ridge_pair = LogisticRegression(l2=5).fit(two_copies, y_train).coef_[0]
repaired = LogisticRegression(l1=5, l2=1).fit(two_copies, y_train).coef_[0]
print("ridge:", ridge_pair.round(2), " elastic net:", repaired.round(2))

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The likelihood depends only on the sum $\beta_1 + \beta_2$, so the penalty alone decides how it is shared. For ridge, $\beta_1^2 + \beta_2^2 = \big((\beta_1 + \beta_2)^2 + (\beta_1 - \beta_2)^2\big)/2$ is least when the slopes are equal. For the lasso, every division into parts of the same sign has the same penalty, so the three objectives are equal.<!--? np.ptp(values) < 1e-8 --> Which copy is "selected" then depends on the solver. Any ridge term removes the tie, so the elastic net gives equal slopes.<!--? np.ptp(repaired) < 1e-4 and repaired[0] > 0 -->

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 4: how fast does the slope grow?
#
# Take two rows, a non-event at $x = -1$ and an event at $x = 1$, and no intercept. Show that each Newton step adds more than 1 to the slope. Then add a ridge penalty, and find the equation that the estimate satisfies. How does the estimate grow as $\lambda \to 0$?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
two_x, two_y = np.array([[-1.0], [1.0]]), np.array([0, 1])
two_rows = BinaryLikelihood(two_x, two_y)
iterates = newton_raphson(two_rows, [0.0], max_iter=6).iterates[:, 0]
predicted_steps = ...  # your formula, at iterates[:-1]
# For ridge, use LogisticRegression(l2=..., fit_intercept=False).

# %% slideshow={"slide_type": "skip"} tags=["solution"]
two_x, two_y = np.array([[-1.0], [1.0]]), np.array([0, 1])
two_rows = BinaryLikelihood(two_x, two_y)
iterates = newton_raphson(two_rows, [0.0], max_iter=6).iterates[:, 0]
print("steps:  ", np.diff(iterates))
print("formula:", 1 + np.exp(-iterates[:-1]))
for lam in (1, 0.01, 0.0001):
    b = LogisticRegression(l2=lam, fit_intercept=False).fit(two_x, two_y).coef_[0, 0]
    left_side = lam * b * (1 + np.exp(b))
    print(f"λ = {lam:g}: slope {b:.2f}, and λβ(1 + exp β) = {left_side:.2f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# Both margins equal $\beta$, so $\ell = 2\log\sigma(\beta)$, $\ell' = 2\sigma(-\beta)$ and $\ell'' = -2\sigma(\beta)\sigma(-\beta)$. Newton's step is $-\ell'/\ell'' = 1 + e^{-\beta}$, as the output confirms.<!--? np.allclose(np.diff(iterates), 1 + np.exp(-iterates[:-1])) --> The steps never fall below 1, while the gradient is divided by about $e$ each time. So a test on the gradient will stop the loop, and a test on the step will not.
#
# With the penalty, $2\sigma(-\beta) = \lambda\beta$, that is, $\lambda\beta(1 + e^\beta) = 2$. For small $\lambda$ the exponential dominates, and $\beta$ grows roughly like $\log(1/\lambda)$: slowly, but without limit.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 5: separating pure noise
#
# Prove that if the rows of $X$ are linearly independent, any labels are completely separated. Then give 40 rows random labels and $d$ columns of Gaussian noise. How often are they separated for $d = 5$, 19 and 35?


# %% slideshow={"slide_type": "skip"} tags=["starter"]
def is_separated(columns, labels):
    with warnings.catch_warnings(action="ignore"):
        return LogisticRegression().fit(columns, labels).status_ == "separated"


rng = np.random.default_rng(seed)
share = {}
for d in (5, 19, 35):
    share[d] = ...  # draw 40 data sets, and average is_separated


# %% slideshow={"slide_type": "skip"} tags=["solution"]
rng = np.random.default_rng(seed)
share = {}
for d in (5, 19, 35):
    samples = [(rng.normal(size=(40, d)), rng.integers(2, size=40)) for _ in range(40)]
    share[d] = np.mean([is_separated(*sample) for sample in samples])
    print(f"d = {d}: {share[d]:.0%} are separated")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# With independent rows, $Xb = s$ has a solution for every vector of signs $s$, and then each margin is $s_i^2 = 1$. That needs $d + 1 \ge n$, but separation comes much sooner. It almost never occurs at $d = 5$, and almost always at $d = 35$.<!--? share[5] < 0.1 and share[35] > 0.9 --> At $d = 19$, with two rows for each coefficient, it occurs about half the time.<!--? 0.3 <= share[19] <= 0.7 --> With many columns, a perfect fit to the training rows is no evidence of a real relationship.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 6: the bias that Firth's method removes
#
# Twenty patients each have a risk of 0.2. With $m$ events, maximum likelihood estimates the risk as $m/20$, and Firth's method as $(m + \frac12)/21$. By summing over every possible $m$, find the exact bias of Firth's estimate of the log-odds. Do the same for maximum likelihood, in the samples where its log-odds are finite. Which is less biased for the risk itself?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
m = np.arange(21)
chance = binom.pmf(m, 20, 0.2)
firth_bias = ...  # the mean of the estimated log-odds, minus logit(0.2)
plain_bias = ...  # leave out m = 0 and m = 20

# %% slideshow={"slide_type": "skip"} tags=["solution"]
m = np.arange(21)
chance = binom.pmf(m, 20, 0.2)
firth_bias = chance @ logit((m + 0.5) / 21) - logit(0.2)
plain_bias = np.average(logit(m[1:-1] / 20), weights=chance[1:-1]) - logit(0.2)
print(f"bias of the log-odds: Firth {firth_bias:.3f}, plain {plain_bias:.3f}")
print(f"mean risk: Firth {chance @ (m + 0.5) / 21:.3f}, plain {chance @ m / 20:.3f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The maximum-likelihood log-odds are infinite in 1.2%<!--= chance[0] + chance[-1] :.1% --> of samples. Even without those, they are too far from zero by 0.09<!--= -plain_bias :.2f --> on average. Firth's estimate is finite for every $m$, and here it has almost no bias.<!--? abs(firth_bias) < abs(plain_bias) / 10 --> For the risk itself the order is reversed: $m/20$ is unbiased, and Firth's estimate averages 0.214<!--= chance @ (m + 0.5) / 21 :.3f -->, a little nearer to one half.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 7: when half an event is too much
#
# In Default, no customer with a balance of zero defaults. Add `balance` to the two dummies, and find Firth's odds ratio for `no_balance`, with its profile interval. To explain it, sum the fitted probabilities of those customers in two models: this one, and the maximum-likelihood fit to `student` and `balance` only. What would you report?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
three = flags.join(default["balance"])
two = three[["student", "balance"]]
in_cell = flags["no_balance"] == 1
three_fit = ...  # Firth's method; predict_proba gives the probabilities

# %% slideshow={"slide_type": "skip"} tags=["solution"]
three = flags.join(default["balance"])
two = three[["student", "balance"]]
in_cell = flags["no_balance"] == 1
three_fit = LogisticRegression(firth=True).fit(three, defaulted)
ratio = np.exp(three_fit.coef_[0, 1])
lower, upper = np.exp(three_fit.profile_intervals(three, defaulted).loc["no_balance"])
print(f"odds ratio {ratio:.0f}, 95% interval {lower:.2f} to {upper:.0f}")
two_fit = LogisticRegression().fit(two, defaulted)
by_two = two_fit.predict_proba(two[in_cell])[:, 1].sum()
by_firth = three_fit.predict_proba(three[in_cell])[:, 1].sum()
print(f"expected defaults: {by_two:.2f} without the dummy, {by_firth:.2f} with it")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The odds ratio is 49<!--= ratio :.0f -->, far above 1, although none of these customers defaults.<!--? ratio > 5 and defaulted[in_cell].sum() == 0 --> Without the dummy, the model expects only 0.01<!--= by_two :.2f --> defaults among them, so a count of zero is no surprise. Firth's method fits half a default there, and the dummy must raise their odds to reach it.<!--? abs(by_firth - 0.5) < 0.05 and by_two < 0.1 --> So the estimate comes from the penalty. Its interval, 0.37<!--= lower :.2f --> to 395<!--= upper :.0f -->, is very wide and includes 1.<!--? lower < 1 and upper > 100 * lower -->
#
# We report: "None of the 499<!--= n_zero --> customers with no balance defaulted. Their balance already predicts this, and the data cannot show whether having no balance has any further effect."

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Reading
#
# - James, Witten, Hastie, Tibshirani and Taylor, *An Introduction to Statistical Learning*, chapter 6, "Linear Model Selection and Regularization". Ridge and the lasso for linear regression, beside other ways to select predictors.
# - UCLA's statistical consulting FAQ on complete or quasi-complete separation in logistic regression. What SAS, SPSS, Stata and R print for two small separated data sets.
# - Kosmidis and others, the vignette of the R package [detectseparation](https://rdrr.io/cran/detectseparation/f/inst/doc/separation.Rmd). Separation in a real study of endometrial cancer, and two ways to detect it.
# - Heinze and others, the R package [logistf](https://cran.r-project.org/package=logistf). Firth's method with profile intervals, and two variants that remove the bias in its predicted probabilities.
# - Friedman, Hastie and Tibshirani, the R package [glmnet](https://rdrr.io/cran/glmnet/man/glmnet-package.html). Lasso and elastic-net paths by coordinate descent, with references to the papers behind them.
#
# Assignment 6 follows this lesson. It gives you code with the mistakes that the course has warned against, and asks you to find them. Lesson 9 then uses these tools in one real analysis, from the question to the report.
