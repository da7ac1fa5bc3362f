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
# # 2. Maximum likelihood
#
# Each pair of intercept and slope gives a different curve for the risk of heart disease. Which curve fits the data best, and what should "best" mean?

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### What you will be able to do
#
# - Say what a likelihood is, and why we maximise it.
# - Compute the log-likelihood of logistic regression, and relate it to cross-entropy.
# - Derive its gradient and Hessian, and check them numerically.
# - Show that it is concave, and say why that matters.

# %% [markdown] slideshow={"slide_type": "notes"}
# **You need** lesson 1, partial derivatives and matrix products. From probability you need independence, conditional probability, means and variances, and the Gaussian (normal) distribution. **Time:** the slides take one lecture of 80 minutes, up to the take-aways. The page has more derivations and tasks, so allow longer if you work through it alone.

# %% slideshow={"slide_type": "skip"}
import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from sklearn.linear_model import LogisticRegression

from lib import datasets
from lib.course import checks
from lib.course.lesson import Lesson
from lib.demos.likelihood import likelihood_demo
from lib.model import (
    BinaryLikelihood,
    gaussian_log_density,
    gaussian_mle,
    log_sigmoid,
    logit,
    sigmoid,
)
from lib.plots import gaussian as gaussian_plots
from lib.plots import likelihood as likelihood_plots
from lib.plots.contours import likelihood_grid
from lib.solvers import newton_raphson

lesson = Lesson("02_maximum_likelihood")

# %% slideshow={"slide_type": "skip"} tags=["parameters"]
difference_step: float = lesson.params["difference_step"]
tol: float = lesson.params["tol"]
seed: int = lesson.params.get("seed", 0)  # for the simulated coin tosses

# %% [markdown] slideshow={"slide_type": "notes"}
# We use lesson 1's heart disease data, with one row for each person. `X` contains a column of ones and `age`, the midpoint of the person's age group. `y` is 1 for a person with the disease, and otherwise 0. We shall compare the three curves in `curves`.


# %% slideshow={"slide_type": "skip"}
def with_ones(predictors):
    return np.column_stack([np.ones(len(predictors)), predictors])


# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
groups = datasets.load("chd_groups")
# Repeat each group's age once for every ill person, then for every healthy person.
counts = np.concatenate([groups.with_disease, groups.people - groups.with_disease])
age = np.repeat(np.tile(groups.age, 2), counts)
y = np.repeat([1.0] * len(groups) + [0.0] * len(groups), counts)

# %% slideshow={"slide_type": "skip"}
X = with_ones(age)
n, n_1, n_0 = len(y), int(y.sum()), int((1 - y).sum())
curves = {  # intercept and slope
    "flat": np.array([logit(n_1 / n), 0.0]),
    "gentle": np.array([-5.0, 0.1]),
    "steep": np.array([-15.0, 0.3]),
}

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
right = {name: int(((X @ beta > 0) == y).sum()) for name, beta in curves.items()}

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Judging a curve by its likelihood
#
# Here are three curves for the same 100<!--= n :d --> people. A curve labels a person as ill where it is above one half. Compare each curve with the dots; a larger dot is a larger group.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    likelihood_plots.candidate_curves(age, y, curves),
    "candidates",
    alt="The share with heart disease rises with age. A flat line, a gentle S and a steep S "
    "are drawn over it. The two S-curves cross one half at the same age.",
)

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: which curve labels more people correctly?
#
# The gentle curve passes closer to the dots.<!--? np.sum((y - sigmoid(X @ curves["gentle"])) ** 2) < np.sum((y - sigmoid(X @ curves["steep"])) ** 2) --> The steep curve is more *confident*: its probabilities are nearer to 0 and 1.
#
# - A. The gentle curve
# - B. The steep curve
# - C. They label equally many correctly

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: C.** They cross one half at the same age, so they give the same labels.<!--? np.array_equal(X @ curves["gentle"] > 0, X @ curves["steep"] > 0) --> To choose between them, we must judge their probabilities.
#
# - A. A label depends only on whether the curve is above one half, not on its distance from the dots.
# - B. Probabilities of 0.6 and 0.99 give the same label.

# %% [markdown] slideshow={"slide_type": "notes"}
# We need a measure that judges probabilities, and we first build it for the flat curve.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The probability of the data
#
# A flat curve gives everyone the same probability $q$ of disease, like independent tosses of one unfair coin. Of our $n$ people, $n_1 = 43$<!--= n_1 :d --> are ill and $n_0 = 57$<!--= n_0 :d --> are healthy. The probability of exactly these outcomes is
#
# $$
# L(q) = q^{n_1} (1 - q)^{n_0}.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# With the data fixed and $q$ varying, $L$ is the **likelihood**. It is not the probability of $q$. The **maximum-likelihood estimate** (MLE), $\hat q$, makes $L$ largest.

# %% [markdown] slideshow={"slide_type": "notes"}
# The likelihood is the probability *of the data*, if $q$ were the true value. The area under it need not be 1. There is no binomial coefficient, because we know which people are ill.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
q = np.linspace(0.05, 0.95, 181)
coin = n_1 * np.log(q) + n_0 * np.log(1 - q)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The coin's likelihood
#
# The figure shows $L$ and the **log-likelihood**, $\ell = \log L$. Both are largest at $\hat q = 0.43$<!--= q[coin.argmax()] :.2f -->, the proportion who are ill.<!--? abs(q[coin.argmax()] - n_1 / n) < 0.005 -->

# %% slideshow={"slide_type": "-"}
lesson.figure(
    likelihood_plots.coin_likelihood(q, coin),
    "coin",
    alt="The likelihood is a narrow bell and its logarithm a broad arch. "
    f"Both are highest at {q[coin.argmax()]:.2f}.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The two maxima are at the same $q$ because the logarithm is an increasing function. (Our logarithms always have base $e$.) Even at its maximum, $L$ is only $2 \times 10^{-30}$<!--= np.exp(coin.max()) :.0e -->. Each further outcome makes $L$ smaller, so a likelihood is useful only in comparison with another for the same data.

# %% [markdown] slideshow={"slide_type": "skip"}
# Calculus finds the maximum exactly. We use $\ell$, because the logarithm turns the product into a sum:
#
# $$
# \ell(q) = n_1 \log q + n_0 \log(1 - q).
# $$

# %% [markdown] slideshow={"slide_type": "skip"}
# At the maximum, the derivative is zero:
#
# $$
# \frac{n_1}{q} - \frac{n_0}{1 - q} = 0
# \quad\Longleftrightarrow\quad n_1 (1 - q) = n_0\, q
# \quad\Longleftrightarrow\quad \hat q = \frac{n_1}{n}.
# $$

# %% [markdown] slideshow={"slide_type": "skip"}
# The second derivative, $-n_1/q^2 - n_0/(1 - q)^2$, is negative, so this is a maximum. The estimate is simply the observed proportion.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Why maximise the likelihood?
#
# We prefer the curve that makes our data least surprising. If the model is right, the MLE is usually **consistent**: it approaches the truth as $n$ grows.

# %% [markdown] slideshow={"slide_type": "skip"}
# The optional part of this lesson, "Going further", shows this for the coin.

# %% [markdown] slideshow={"slide_type": "fragment"}
# A new sample would give a different estimate, so an estimate has a mean and a variance. It is *unbiased* if its mean is the true value. The MLE need not be unbiased. But in large samples it is usually nearly unbiased, and **efficient**: no unbiased estimate has a smaller variance.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Least squares is the Gaussian case
#
# Lesson 1's least squares is also an MLE. Suppose for a moment that $y_i$ is continuous: Gaussian, with variance $s^2$ and mean $x_i^\top \beta$, where $x_i$ is row $i$ of $X$ and $\beta$ holds the coefficients. A density then replaces the probability:
#
# $$
# f(y_i) = \frac{1}{\sqrt{2\pi s^2}} \exp\Bigl(-\frac{(y_i - x_i^\top \beta)^2}{2 s^2}\Bigr).
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Add the logarithms over the independent rows. **Maximising $\ell$ is least squares**:
#
# $$
# \ell(\beta) = -\frac{n}{2} \log(2\pi s^2) - \frac{1}{2 s^2} \sum_i (y_i - x_i^\top \beta)^2.
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# Only the sum of squares depends on $\beta$, and it has a minus sign. So least squares is maximum likelihood for Gaussian outcomes that all have the same variance. We now return to outcomes of 0 and 1, which need their own likelihood.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## The likelihood of logistic regression
#
# Now each person has their own coin, with $p_i = \sigma(\eta_i)$ and log-odds $\eta_i = x_i^\top \beta$. For five people on the gentle curve, each bar shows the probability of what happened.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
five_ages, five_y = np.array([25, 37.5, 42.5, 57.5, 65]), np.array([0, 1, 0, 1, 0])
bars = sigmoid((2 * five_y - 1) * (with_ones(five_ages) @ curves["gentle"]))
lesson.figure(
    likelihood_plots.outcome_probabilities(five_ages, five_y, curves["gentle"]),
    "factors",
    alt="Five people on the gentle curve. An ill person's bar runs from 0 up to the curve, "
    "and a healthy person's from the curve up to 1.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# An ill person's bar has length $p_i$, and a healthy person's has length $1 - p_i$. A short bar marks an outcome that the curve did not expect. Raising the curve lengthens one kind of bar and shortens the other, so the best curve is a compromise.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Multiply the probabilities
#
# An outcome that is 1 with probability $p_i$, and otherwise 0, has the **Bernoulli distribution**. One formula covers both cases:
#
# $$
# P(y_i \mid x_i) = p_i^{\,y_i} (1 - p_i)^{1 - y_i}.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# We assume that the rows are independent, so the likelihood is the product of everyone's probabilities. The MLE, $\hat\beta$, makes it largest.
#
# $$
# L(\beta) = \prod_{i=1}^n p_i^{\,y_i} (1 - p_i)^{1 - y_i}.
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# Each factor is the length of one bar: $y_i = 1$ leaves $p_i$, and $y_i = 0$ leaves $1 - p_i$. For the five people in the figure, the product is $0.92 \times 0.22 \times 0.68 \times 0.68 \times 0.18 \approx 0.017$<!--= bars[0] :.2f --><!--= bars[1] :.2f --><!--= bars[2] :.2f --><!--= bars[3] :.2f --><!--= bars[4] :.2f --><!--= bars.prod() :.3f -->.
#
# With thousands of rows, this product can **underflow**: it is too small for a computer to store, and becomes 0. "Going further" has an example.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Take the logarithm
#
# $L$ can round to 0, so we compute its logarithm. Use $\log(ab) = \log a + \log b$ and $\log p^y = y \log p$:
#
# $$
# \ell(\beta) = \sum_i \bigl[\, y_i \log p_i + (1 - y_i) \log(1 - p_i) \,\bigr].
# $$

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Your turn: the log-likelihood
#
# Return $\ell(\beta)$, which is one number. With $d$ predictors, `beta` has $d + 1$ entries, `X` is $n \times (d + 1)$ and `y` has $n$ entries.
#
# Row $i$ adds $\log p_i$ if $y_i = 1$, and otherwise $\log(1 - p_i)$. Use $1 - \sigma(\eta) = \sigma(-\eta)$, and `log_sigmoid(eta)` for $\log \sigma(\eta)$: it is accurate even where $p$ rounds to 0 or 1.


# %% slideshow={"slide_type": "-"} tags=["your-turn"]
def log_likelihood(beta, X, y):
    eta = X @ beta
    ### BEGIN SOLUTION
    return np.sum(y * log_sigmoid(eta) + (1 - y) * log_sigmoid(-eta))
    ### END SOLUTION


# %% slideshow={"slide_type": "skip"} tags=["check"]
# Three rows, with probabilities 0.25, 0.5 and 0.9.
small = [np.log([1 / 3, 3]), with_ones([0.0, 1.0, 3.0]), np.array([0.0, 1.0, 1.0])]
terms = np.log([0.75, 0.5, 0.9])
checks.expect(
    log_likelihood,
    small,
    terms.sum(),
    {
        "This is −ℓ. The logarithm of a probability is never positive.": -terms.sum(),
        "This is the mean over the rows. ℓ is their sum.": terms.mean(),
        "These are the rows' terms. Add them up.": terms,
        "The rows with y = 0 are missing from your sum.": terms[1:].sum(),
        "A row with y = 0 needs log σ(−η).": np.log(0.25 * 0.5 * 0.9),
        "log(1 − p) is not 1 − log p. Use log σ(−η).": 1 + np.log(0.5 * 0.9 / 0.25),
    },
)
with np.errstate(all="ignore"):
    checks.expect(
        log_likelihood,
        [np.array([800.0, 0.0]), *small[1:]],
        -800,
        {"This fails when p rounds to 1. Give η to `log_sigmoid`.": checks.anything},
    )

# %% [markdown] slideshow={"slide_type": "skip"}
# SciPy has `log_sigmoid` too, as `scipy.special.log_expit`.
#
# Next we test the solution, which all later cells use, on a case whose answer we know. The flat curve is our coin, so its $\ell$ must be $n_1 \log \hat q + n_0 \log(1 - \hat q)$.

# %% slideshow={"slide_type": "skip"}
by_coin = n_1 * np.log(n_1 / n) + n_0 * np.log(n_0 / n)
print(f"{log_likelihood(curves['flat'], X, y):.2f} should equal {by_coin:.2f}")

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
ell = {name: log_likelihood(beta, X, y) for name, beta in curves.items()}

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: which curve has the lowest log-likelihood?
#
# The gentle and steep curves each label 74<!--= right["gentle"] :d --> people correctly, and the flat one 57<!--= right["flat"] :d -->. Several of the steep curve's mistakes are confident.<!--? (sigmoid((2 * y - 1) * (X @ curves["steep"])) < 0.05).sum() >= 3 --> For example, one of the youngest people is ill.<!--? y[age == age.min()].any() --> The flat curve gives that a probability of 0.43<!--= n_1 / n :.2f -->, and the steep curve 0.0006<!--= sigmoid(curves["steep"] @ [1, age.min()]) :.4f -->.
#
# - A. The flat curve
# - B. The gentle curve
# - C. The gentle and steep curves, equally
# - D. The steep curve

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: D.** By this measure, it is even worse than ignoring age.<!--? ell["steep"] < ell["flat"] - 1 and ell["flat"] < ell["gentle"] -->
#
# - A. It has the fewest correct labels, but it never gives a very small probability to what happened.<!--? right["flat"] < right["gentle"] and 0.3 < n_1 / n < 0.7 -->
# - B. It is less confident than the steep curve, but confidence helps only where the curve is right.
# - C. Their labels are equal, but $\ell$ depends on their probabilities.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["slide-only"]
# ### The three curves compared

# %% slideshow={"slide_type": "-"} tags=["answer", "plumbing"]
compared = pd.DataFrame({"correct labels": right, "log-likelihood": ell})
lesson.table(compared, "three_curves", {"correct labels": ".0f", "log-likelihood": ".2f"})

# %% [markdown] slideshow={"slide_type": "fragment"}
# The gentle curve's $\ell$ is higher than the flat curve's by 13.88<!--= ell["gentle"] - ell["flat"] :.2f -->. The exponential of this difference is the ratio of their likelihoods: the gentle curve makes the data $1.1 \times 10^{6}$<!--= np.exp(ell["gentle"] - ell["flat"]) :.1e --> times as probable. To see why the steep curve does badly, we split $\ell$ into its rows.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Cross-entropy is minus the log-likelihood
#
# A row's **loss** is $-\log$ of the probability given to what happened. The total, $-\ell$, is the **cross-entropy**. Look at the loss when $y = 1$ and $p$ is near 0.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
eta = np.linspace(-5, 5, 201)
losses = -log_sigmoid(eta), -log_sigmoid(-eta)
loss_of = {name: -log_sigmoid((2 * y - 1) * (X @ beta)) for name, beta in curves.items()}
mislabelled = (X @ curves["steep"] > 0) != y
extra = loss_of["steep"] - loss_of["flat"]
lesson.figure(
    likelihood_plots.row_costs(eta, sigmoid(eta), *losses, (1 - sigmoid(eta)) ** 2),
    "cross_entropy",
    alt="One row's loss against its probability and its log-odds. The cross-entropy grows "
    "without limit as the prediction gets worse, while the squared error stays below 1.",
)

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["slide-only"]
# Confident mistakes cost most. They give the steep curve its low $\ell$.<!--? extra[~mislabelled].sum() < 0 < extra.sum() --> The dotted squared error never exceeds 1.

# %% [markdown] slideshow={"slide_type": "notes"}
# A confident, correct prediction has almost no loss. A confident, wrong one has a loss without limit. Least squares would use $(y - p)^2$, the dotted curve, which never exceeds 1. The right panel shows the same losses against $\eta$. Far on the wrong side, each further unit of log-odds adds about 1 to the loss.

# %% [markdown] slideshow={"slide_type": "skip"}
# This explains why the steep curve is worse than the flat one. Its loss is 41.6<!--= -extra[~mislabelled].sum() :.1f --> lower on the 74<!--= right["steep"] :d --> people whom it labels correctly, but 50.3<!--= extra[mislabelled].sum() :.1f --> higher on the other 26<!--= int(mislabelled.sum()) :d -->.<!--? extra[~mislabelled].sum() < 0 < extra.sum() --> The youngest ill person accounts for 6.7<!--= np.log(n_1 / n) - log_sigmoid(curves["steep"] @ [1, age.min()]) :.1f --> of that increase.
#
# The cross-entropy is also called the **negative log-likelihood**. Its mean over the rows, $-\ell / n$, is usually called the **log loss**, but many texts and libraries call that mean the cross-entropy too. Minimising the total or the mean gives the same $\beta$ as maximising $\ell$.

# %% [markdown] slideshow={"slide_type": "notes"}
# We can now compare any two curves, so we could search for the best by trial and error. (You can try this with the sliders in "Going further".) That works for two coefficients, but not for twenty. A practical method needs derivatives, which tell it where to move.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## The gradient
#
# Derivatives tell us where to move $\beta$. Start with one row's term, $\ell_i = y_i \log p_i + (1 - y_i) \log(1 - p_i)$:
#
# $$
# \frac{d\ell_i}{dp_i} = \frac{y_i}{p_i} - \frac{1 - y_i}{1 - p_i}
# = \frac{y_i - p_i}{p_i (1 - p_i)}.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# The sigmoid's derivative is $dp_i / d\eta_i = p_i (1 - p_i)$. In the chain rule, it cancels the denominator and leaves the **residual**:
#
# $$
# \frac{d\ell_i}{d\eta_i} = \frac{d\ell_i}{dp_i}\, \frac{dp_i}{d\eta_i} = y_i - p_i.
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# The residual is the observed outcome minus the predicted probability. Higher log-odds help an ill person's term and harm a healthy person's, in proportion to how wrong the curve is about them. (To check the sigmoid's derivative, differentiate $p = 1 / (1 + e^{-\eta})$, which gives $e^{-\eta} / (1 + e^{-\eta})^2 = p(1 - p)$.)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### From the log-odds to the coefficients
#
# With age alone, $\eta_i = \beta_0 + \beta_1\, \text{age}_i$. Use the chain rule again, and add:
#
# $$
# \frac{\partial \ell}{\partial \beta_0} = \sum_i (y_i - p_i), \qquad
# \frac{\partial \ell}{\partial \beta_1} = \sum_i \text{age}_i\, (y_i - p_i).
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# In general $\partial \eta_i / \partial \beta_j = x_{ij}$, so each derivative is the dot product of a column of $X$ with the residuals. They form the **gradient**, which is zero at the maximum:
#
# $$
# \frac{\partial \ell}{\partial \beta_j} = \sum_i x_{ij}\, (y_i - p_i), \qquad
# \nabla \ell = X^\top (y - p).
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# The gradient points in the direction in which $\ell$ rises fastest. Statisticians also call it the *score function*.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Your turn: the gradient
#
# Return $\nabla \ell = X^\top (y - p)$, a vector with one entry for each coefficient. The arguments are those of `log_likelihood`, and you may use `sigmoid`.


# %% slideshow={"slide_type": "-"} tags=["your-turn"]
def gradient(beta, X, y):
    ### BEGIN SOLUTION
    p = sigmoid(X @ beta)
    return X.T @ (y - p)
    ### END SOLUTION


# %% slideshow={"slide_type": "skip"} tags=["check"]
# The residuals of the three rows are −0.25, 0.5 and 0.1.
checks.expect(
    gradient,
    small,
    [0.35, 0.8],
    {
        "This is the gradient of −ℓ. The residual is y − p.": [-0.35, -0.8],
        "You divide by n, but ℓ is a sum.": [0.35 / 3, 0.8 / 3],
        "These are the residuals. Multiply them by X.T.": [-0.25, 0.5, 0.1],
        "X @ beta is η. Apply the sigmoid to get p.": [2 - np.log(3), 4 - np.log(729)],
        "Use @, not *, so that the rows are added up.": lambda got: np.ndim(got) == 2,
    },
)

# %% slideshow={"slide_type": "skip"}
print("gradient at the gentle curve:", gradient(curves["gentle"], X, y).round(1))

# %% [markdown] slideshow={"slide_type": "skip"}
# At the gentle curve both entries are positive, so a small increase in either coefficient alone would improve it.<!--? (gradient(curves["gentle"], X, y) > 0).all() --> The slope's entry is on a larger scale, because each residual is multiplied by an age.
#
# For the coin we solved for a zero derivative. Here, in general, there is no formula, or **closed form**, for $\hat\beta$: the equations $X^\top (y - p) = 0$ contain a *sum* of different sigmoids, and the logit cannot undo a sum.
#
# So we use a **solver**, a program that improves $\beta$ until a step is shorter than a tolerance, `tol`, here $10^{-8}$<!--= tol :.0e -->. Lesson 3 builds one. For now, `fit` takes the solver `newton_raphson` from the course library, where `BinaryLikelihood` supplies $\ell$ and its derivatives.


# %% slideshow={"slide_type": "skip"}
def fit(X, y):
    start = np.zeros(X.shape[1])
    return newton_raphson(BinaryLikelihood(X, y), start, tol=tol).estimate


beta_hat = fit(X, y)
ell_hat = log_likelihood(beta_hat, X, y)
print(f"intercept {beta_hat[0]:.2f}, slope {beta_hat[1]:.3f}, ℓ = {ell_hat:.2f}")

# %% [markdown] slideshow={"slide_type": "skip"}
# The intercept is lower than the gentle curve's, although its entry in the gradient there was positive.<!--? beta_hat[0] < curves["gentle"][0] --> Each entry assumes that the other coefficient stays fixed. Once the slope has risen, a lower intercept is better.<!--? beta_hat[1] > curves["gentle"][1] and gradient(np.array([curves["gentle"][0], beta_hat[1]]), X, y)[0] < 0 -->

# %% [markdown] slideshow={"slide_type": "skip"} tags=["question"]
# ### Predict: what do the fitted probabilities add up to?
#
# Take the maximum-likelihood curve, and add its probabilities of disease for all 100<!--= n :d --> people.
#
# - A. 1
# - B. 43<!--= n_1 :d -->, the number who are ill
# - C. Half of the number of people
# - D. We cannot tell without knowing $\hat\beta$

# %% [markdown] slideshow={"slide_type": "skip"} tags=["answer"]
# **Answer: B.** At the maximum, the intercept's entry of the gradient is zero: $\sum_i (y_i - p_i) = 0$.<!--? np.isclose(sigmoid(X @ beta_hat).sum(), n_1) -->
#
# - A. One person's two outcomes have probabilities that add up to 1. These belong to different people.
# - C. The probabilities average one half only if half of the people are ill.
# - D. The equation gives the sum without $\hat\beta$.

# %% slideshow={"slide_type": "skip"} tags=["answer"]
p = sigmoid(X @ beta_hat)
print(f"ill people:      observed {y.sum():.1f}, expected {p.sum():.1f}")
print(f"their total age: observed {age @ y:.1f}, expected {age @ p:.1f}")

# %% [markdown] slideshow={"slide_type": "skip"}
# At the maximum, both entries of the gradient are zero. The slope's entry gives $\sum_i \text{age}_i\, y_i = \sum_i \text{age}_i\, p_i$. The left side is the total age of the ill people, and the right side is the total that the model expects. Maximum likelihood matches one such total for each column of $X$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## The Hessian
#
# Could $\ell$ have several peaks? Its second derivatives will tell us. In the gradient, only $p_i$ depends on $\beta$. Call $w_i = p_i (1 - p_i)$ the **weight** of row $i$. Then $\partial p_i / \partial \beta_m = w_i\, x_{im}$, and
#
# $$
# \frac{\partial^2 \ell}{\partial \beta_j\, \partial \beta_m}
# = \frac{\partial}{\partial \beta_m} \sum_i x_{ij}\, (y_i - p_i)
# = -\sum_i x_{ij}\, w_i\, x_{im}.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# The matrix of second derivatives is the **Hessian**. With $W = \operatorname{diag}(w_1, \dots, w_n)$, entry $(i, m)$ of $WX$ is $w_i\, x_{im}$, so
#
# $$
# \nabla^2 \ell = -X^\top W X.
# $$

# %% [markdown] slideshow={"slide_type": "notes"} tags=["slide-only"]
# The notebook has a task on the Hessian. Leave it for home.

# %% [markdown] slideshow={"slide_type": "skip"}
# With age alone, this is
#
# $$
# \nabla^2 \ell = -\begin{pmatrix} \sum_i w_i & \sum_i w_i\, \text{age}_i \\ \sum_i w_i\, \text{age}_i & \sum_i w_i\, \text{age}_i^2 \end{pmatrix}.
# $$
#
# Under the model, the weight $w_i$ is the variance of $y_i$. It is largest, $1/4$, at $p_i = 1/2$, and nearly zero where the model is confident. The outcomes do not appear in the Hessian. Lesson 3's solver uses this matrix to choose each step. In code, keep the weights as a vector: with 10,000 rows, the matrix $W$ would fill 800<!--= 8 * 10_000**2 / 1e6 :.0f --> MB, almost all with zeros.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Your turn: the Hessian
#
# Return $\nabla^2 \ell = -X^\top W X$, of shape $(d + 1) \times (d + 1)$. Try to avoid building $W$: the product $WX$ only multiplies row $i$ of $X$ by $w_i$, and `w[:, None]` makes `w` a column.


# %% slideshow={"slide_type": "skip"} tags=["your-turn"]
def hessian(beta, X):
    p = sigmoid(X @ beta)
    w = p * (1 - p)
    ### BEGIN SOLUTION
    return -X.T @ (w[:, None] * X)
    ### END SOLUTION


# %% slideshow={"slide_type": "skip"} tags=["check"]
# The weights of the three rows are 0.1875, 0.25 and 0.09.
sums = np.array([[0.5275, 0.52], [0.52, 1.06]])
checks.expect(
    hessian,
    small[:2],
    -sums,
    {
        "This is XᵀWX. The Hessian has a minus sign.": sums,
        "The weights are missing.": [[-3, -4], [-4, -10]],
        "The weight is p(1 − p), not p.": [[-1.65, -3.2], [-3.2, -8.6]],
        "You divide by n, but ℓ is a sum.": -sums / 3,
    },
)

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Check a derivative numerically
#
# A mistake in a derivative is easy to make, so we do a **gradient check**. For a function $f$, such as $\ell$, change $\beta_j$ by a small $h$ each way, along the unit vector $e_j$:
#
# $$
# \frac{\partial f}{\partial \beta_j} \approx \frac{f(\beta + h e_j) - f(\beta - h e_j)}{2h}.
# $$


# %% slideshow={"slide_type": "skip"}
def differences(f, beta, h=difference_step):
    derivatives = []
    for e in np.eye(len(beta)):
        derivatives.append((f(beta + h * e) - f(beta - h * e)) / (2 * h))
    return np.array(derivatives)


# %% [markdown] slideshow={"slide_type": "notes"}
# This is a central **finite difference**, and it works for any smooth function $f$. It differs from the derivative by an amount roughly proportional to $h^2$. But with too small an $h$, rounding spoils the subtraction. We use $h = 10^{-6}$<!--= difference_step :.0e -->, which the code calls `difference_step`. Do not check at the maximum: the gradient is 0 there, so a wrong sign cannot be seen. Avoid $\beta = 0$ too (Exercise 3 shows why).

# %% [markdown] slideshow={"slide_type": "fragment"}
# Differences of $\ell$ check the gradient. In the same way, differences of the gradient check the Hessian.

# %% [markdown] slideshow={"slide_type": "skip"}
# The next two cells check the solutions, which have replaced your functions.

# %% slideshow={"slide_type": "-"}
point = np.array([-2.0, 0.06])
numerical_gradient = differences(lambda beta: log_likelihood(beta, X, y), point)
print(f"at β = ({point[0]:g}, {point[1]:g})")
print("gradient by the formula:", gradient(point, X, y).round(2))
print("  by finite differences:", numerical_gradient.round(2))

# %% slideshow={"slide_type": "skip"}
numerical_hessian = differences(lambda beta: gradient(beta, X, y), point)
print("Hessian by the formula:", hessian(point, X).round(2), sep="\n")
print("by finite differences:", numerical_hessian.round(2), sep="\n")

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
by_formula = np.r_[gradient(point, X, y), hessian(point, X).ravel()]
by_differences = np.r_[numerical_gradient, numerical_hessian.ravel()]
entries = ["gradient 0", "gradient 1", *(f"Hessian {j}, {m}" for j in (0, 1) for m in (0, 1))]
checked = pd.DataFrame({"formula": by_formula, "finite differences": by_differences}, entries)
lesson.table(checked.round(2), "finite_differences", show=False)

# %% [markdown] slideshow={"slide_type": "skip"}
# Before rounding, formulas and differences agree to at least six significant digits.<!--? np.allclose(by_formula, by_differences, rtol=1e-6, atol=0) --> The class `BinaryLikelihood`, which `fit` and later lessons use, keeps the data and these three functions together. It gives the same results as the solutions.<!--? np.isclose(BinaryLikelihood(X, y).value(point), log_likelihood(point, X, y)) and np.allclose(np.r_[BinaryLikelihood(X, y).gradient(point), BinaryLikelihood(X, y).hessian(point).ravel()], by_formula) -->

# %% slideshow={"slide_type": "skip"}
heart = BinaryLikelihood(X, y)
print("value:   ", np.isclose(heart.value(point), log_likelihood(point, X, y)))
print("gradient:", np.allclose(heart.gradient(point), gradient(point, X, y)))
print("Hessian: ", np.allclose(heart.hessian(point), hessian(point, X)))

# %% [markdown] slideshow={"slide_type": "slide"}
# ## The log-likelihood is concave
#
# Below, on the left, is a map of $\ell$. Each point is a pair of coefficients, each contour joins pairs with equal $\ell$, and darker is higher. Start at any $\beta$, and move to $\beta + r v$: the vector $v$ is a direction, and the number $r$ says how far. On the right is $\ell$ along that line.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
start, v, r = np.array([-8.0, 0.12]), np.array([1.0, 0.02]), np.linspace(-0.5, 3.25, 76)
on_line = np.array([log_likelihood(start + far * v, X, y) for far in r])
ell_map = likelihood_grid(heart, (-10, 0), (0, 0.2))
lesson.figure(
    likelihood_plots.along_a_line(ell_map, beta_hat, start, v, r, on_line),
    "along_a_line",
    alt="A straight line crosses the contours of the log-likelihood. Along that line, the "
    "log-likelihood is an arch: it rises, and then falls.",
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# The arch's slope never increases: its second derivative is never positive.<!--? np.diff(on_line, 2).max() < 0 --> A function is **concave** if that is true along *every* line.

# %% [markdown] slideshow={"slide_type": "notes"}
# The three dots are the same points in both panels. A picture shows only one line, so we need algebra for all the others.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Along every line, the second derivative is at most zero
#
# Along the line, $\eta_i = x_i^\top \beta + r\, x_i^\top v$, so $d\eta_i / dr = x_i^\top v$. Use the chain rule twice, first with $d\ell_i / d\eta_i = y_i - p_i$ and then with $dp_i / d\eta_i = w_i$:
#
# $$
# \frac{d\ell}{dr} = \sum_i (y_i - p_i)\, x_i^\top v, \qquad
# \frac{d^2\ell}{dr^2} = -\sum_i w_i\, (x_i^\top v)^2 = v^\top (\nabla^2 \ell)\, v.
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# The last equality holds because $x_i^\top v$ is entry $i$ of $Xv$. So the sum is $(Xv)^\top W (Xv) = v^\top X^\top W X v$, and the Hessian is $-X^\top W X$.

# %% [markdown] slideshow={"slide_type": "fragment"}
# Every weight is positive, so the second derivative is never above zero: $\ell$ is concave. **Any point with zero gradient is a global maximum**: no other point is higher. So a method that climbs cannot stop on a lower peak.

# %% [markdown] slideshow={"slide_type": "notes"}
# To see why zero gradient is enough, leave such a point along any line. The derivative $d\ell / dr$ starts at zero and never increases, so $\ell$ never rises. A function that is not concave can have a *local* maximum, which is higher than the points near it, but not the highest of all. A solver can stop there. "Going further" draws one.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### At most one maximum
#
# Can there be two maxima of equal height? Then $\ell$ would be constant on the line between them, with a second derivative of zero. But $\sum_i w_i\, (x_i^\top v)^2$ is zero only if $Xv = 0$. If the columns of $X$ are linearly independent, no direction $v \ne 0$ has $Xv = 0$. So $\ell$ bends downwards in every direction: it is **strictly concave**, with at most one maximum. (It may have none, as lesson 3 will show.)
#
# With independent columns, then, $v^\top X^\top W X v > 0$ for every $v \ne 0$. A symmetric matrix with this property is **positive definite**. Here that matrix is *minus* the Hessian.
#
# Many texts minimise $-\ell$ instead. That function is *convex*, and its gradient and Hessian have the opposite signs to ours.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## The best curve
#
# In general, no formula solves $\nabla \ell = 0$, so we let a solver climb to $\hat\beta$. The best curve that it finds has log-odds $-5.09 + 0.105 \times \text{age}$<!--= beta_hat[0] :.2f --><!--= beta_hat[1] :+.3f -->. Compare it with our first three.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
every_curve = {"best": beta_hat} | curves
scores = {name: log_likelihood(beta, X, y) for name, beta in every_curve.items()}
lesson.figure(
    likelihood_plots.best_curve(age, y, every_curve, scores),
    "best_curve",
    alt="The maximum-likelihood curve runs through the shares with heart disease, close to the "
    f"gentle curve. Its log-likelihood, {ell_hat:.2f}, is the highest of the four.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The best curve lies very near the gentle one,<!--? np.abs(sigmoid(X @ beta_hat) - sigmoid(X @ curves["gentle"])).max() < 0.05 --> but its $\ell$ is a little higher: $-54.24$<!--= ell_hat :.2f --> against $-54.45$<!--= ell["gentle"] :.2f -->. No other intercept and slope make the observed outcomes as probable. That is what "best" means.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Take-aways
#
# - The likelihood is the probability of the data, not of $\beta$. The MLE maximises it.
# - Gaussian outcomes give least squares. Bernoulli outcomes give the cross-entropy, $-\ell$.
# - Compute $\ell$, as $L$ can round to 0. Use `log_sigmoid`, as $p$ can round to 1.
# - $\nabla \ell = X^\top (y - p)$ and $\nabla^2 \ell = -X^\top W X$. Do a gradient check.
# - $\ell$ is concave, so a point with zero gradient is a global maximum. If there is one, we usually need a solver to find it.

# %% [markdown] slideshow={"slide_type": "-"} tags=["slide-only"]
# At home: "Your turn: the Hessian", and its numerical check, in the notebook.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Going further
#
# Choose any of these. The last also needs determinants and eigenvalues.
#
# - Three ways to find the maximum
# - More data bring the MLE close to the truth
# - Why not least squares on the sigmoid?
# - We maximise; other texts minimise
# - When rounding breaks the log-likelihood
# - One maximum, many or none
# - Why we need no model for the predictors
# - Fitting a Gaussian, and finding who is least likely

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Three ways to find the maximum
#
# The first way is by hand. Move the sliders, and make $\ell$ as large as you can. Try one slider at a time, and then both.

# %% slideshow={"slide_type": "-"}
likelihood_demo()

# %% [markdown] slideshow={"slide_type": "notes"}
# The left panel shows your curve, and the right panel shows its coefficients on a contour map of $\ell$. One slider alone soon stops helping: when you raise the slope, you must also lower the intercept. Compare your best value with the maximum, $\ell = -54.24$<!--= ell_hat :.2f -->.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
bend = BinaryLikelihood(X, y).hessian(beta_hat)

# %% [markdown] slideshow={"slide_type": "notes"}
# The maximum lies inside long, thin contours.<!--? bend[0, 1] ** 2 > 0.9 * bend[0, 0] * bend[1, 1] --> Along them, the curve turns about a point near the average age, and the fit changes little.<!--? abs(bend[0, 1] / bend[0, 0] - age.mean()) < 3 --> Across them, the whole curve rises or falls, and $\ell$ drops quickly. This shape slows down some solvers (lesson 4), and it measures our uncertainty about $\beta$ (lesson 7).

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Searching a grid
#
# The second way is a **grid search**. It computes $\ell$ for many pairs of coefficients, and keeps the best.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
intercepts, slopes = np.linspace(-10, 0, 101), np.linspace(0, 0.2, 101)
heights = np.empty((len(slopes), len(intercepts)))
for i, slope in enumerate(slopes):
    for j, intercept in enumerate(intercepts):
        heights[i, j] = log_likelihood(np.array([intercept, slope]), X, y)

i, j = np.unravel_index(heights.argmax(), heights.shape)
print(f"intercept {intercepts[j]:.1f}, slope {slopes[i]:.3f}, ℓ = {heights.max():.2f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# This is close to the estimate from `fit`, which is not confined to a grid and reaches $\ell = -54.24$<!--= ell_hat :.2f -->. No pair on the grid has a higher $\ell$ than that.<!--? 0 <= ell_hat - heights.max() < 0.02 and abs(slopes[i] - beta_hat[1]) < 0.005 -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The log-likelihood of the heart disease data
#
# The grid also lets us draw $\ell$. Count its maxima. In the contour map, look for the direction in which it falls most slowly.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    likelihood_plots.surface_and_contours(*np.meshgrid(intercepts, slopes), heights, beta_hat),
    "surface",
    alt="The log-likelihood over intercept and slope, as a surface and as contours. It has "
    "one maximum, and its contours are long, thin and diagonal.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# There is one maximum, and $\ell$ falls most slowly along the diagonal, where a lower intercept compensates for a larger slope.<!--? np.corrcoef(np.nonzero(heights > ell_hat - 2))[0, 1] < -0.9 --> The left panel shows only the top of this ridge.
#
# The grid took 10,201<!--= heights.size :,d --> evaluations, and each further coefficient would multiply that by 101<!--= len(slopes) :d -->.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Two solvers agree
#
# The third way is a solver, which uses derivatives to choose each step. Compare the course's solver with the one in scikit-learn.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
library = LogisticRegression(C=np.inf, solver="newton-cholesky", tol=tol).fit(X[:, 1:], y)
found = {"ours": beta_hat, "scikit-learn": np.r_[library.intercept_, library.coef_[0]]}
rows = {name: [*beta, log_likelihood(beta, X, y)] for name, beta in found.items()}
maxima = pd.DataFrame(rows, index=["intercept", "slope", "log-likelihood"]).T
lesson.table(maxima.round(4), "heart_estimates", ".4f")
lesson.metrics(heart_log_likelihood=ell_hat, coin_log_likelihood=ell["flat"])

# %% [markdown] slideshow={"slide_type": "notes"}
# They agree, because there is only one maximum and both have reached it.<!--? np.allclose(*found.values(), atol=1e-4) --> In scikit-learn, `LogisticRegression(C=np.inf)` gives the MLE. Without that argument, it adds a penalty (lesson 6).

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### More data bring the MLE close to the truth

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
rng = np.random.default_rng(seed)
true_q, studies = 0.3, 20
estimates = {size: rng.binomial(size, true_q, studies) / size for size in (10, 100, 1000)}
errors = [np.abs(found - true_q).mean() for found in estimates.values()]

# %% [markdown] slideshow={"slide_type": "-"}
# We simulate $n$ tosses of a coin with true probability $q^* = 0.3$<!--= true_q -->, many times. Each line is $\ell / n$ for one experiment. Look at where the maxima lie.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    likelihood_plots.repeated_coins(estimates, true_q),
    "consistency",
    alt=f"Log-likelihood curves of {studies} experiments, for each of three numbers of tosses. "
    "With more tosses the curves coincide, and their maxima gather at the true probability.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# From left to right, the maxima gather at the true value.<!--? errors[2] < errors[1] < errors[0] and errors[2] < 0.03 --> Each line is $\ell / n = (n_1 / n) \log q + (n_0 / n) \log(1 - q)$. At $q = 1/2$ this is $\log \tfrac12$ for any data, so all the lines meet there. Experiments with the same $n_1$ share one line. If $n_1 = 0$, the maximum is at the edge, $q = 0$, where the derivative is not zero.
#
# As $n$ grows, $n_1 / n$ approaches $q^*$, so $\ell / n$ approaches $q^* \log q + (1 - q^*) \log(1 - q)$. By the same calculation as for $\hat q$, that is largest at $q = q^*$.
#
# So the coin's MLE is consistent. The same is usually true of logistic regression, if the model is right and the number of coefficients stays fixed.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Why not least squares on the sigmoid?
#
# We fit $p = \sigma(\beta x)$ to seven invented rows. Five have $(x, y) = (1, 1)$, one has $(1, 0)$, and one has $(10, 0)$. Which is concave: $\ell$, or minus the sum of squared residuals? Equivalently, which graph has no **chord** (a straight line between two of its points) that rises above it?

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
squares_of = {name: np.sum((y - sigmoid(X @ beta)) ** 2) for name, beta in curves.items()}
by_squares = least_squares(lambda beta: y - sigmoid(X @ beta), curves["gentle"]).x
X_seven = np.array([[1.0]] * 6 + [[10.0]])
y_seven = np.array([1.0] * 5 + [0.0] * 2)
steepness = np.linspace(-2, 4, 601)
along = np.array([log_likelihood(np.array([b]), X_seven, y_seven) for b in steepness])
squares = np.sum((y_seven - sigmoid(np.outer(steepness, X_seven))) ** 2, axis=1)
peaks = np.flatnonzero(np.diff(np.sign(np.diff(-squares))) < 0) + 1

# %% slideshow={"slide_type": "-"}
lesson.figure(
    likelihood_plots.concave_or_not(steepness, along, -squares),
    "concavity",
    alt="Against the slope, the log-likelihood is an arch above its chord. Minus the sum of "
    "squared residuals has two peaks, and falls below the chord between them.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# On the left, the slope of $\ell$ never increases, so it is concave.<!--? np.diff(along, 2).max() < 0 --> We could instead choose $\beta$ by least squares, and maximise $-\sum_i (y_i - p_i)^2$, as on the right. One chord above the graph is enough to show that this is not concave. It has two<!--= len(peaks) :words --> peaks.
#
# The lower peak, at $\beta = 1.6$<!--= steepness[peaks[-1]] :.1f -->, is only a **local maximum**: it is higher than the points near it, but not the highest of all.<!--? squares[peaks[-1]] > squares.min() + 0.1 --> A solver that climbs from $\beta = 3$ in short steps would stop there, and miss the highest point, the **global maximum**. A concave function cannot have a lower peak, because the chord to the higher one would pass above the valley between them.
#
# Least squares can also rank curves differently, because it punishes a confident mistake much less. On the heart disease data, its sum is smaller for the steep curve (20.8<!--= squares_of["steep"] :.1f -->) than for the flat one (24.5<!--= squares_of["flat"] :.1f -->), although the flat curve has the higher $\ell$.<!--? squares_of["steep"] < squares_of["flat"] and ell["steep"] < ell["flat"] --> But the two methods need not disagree much: on these data, their *best* curves are almost the same.<!--? abs(sigmoid(X @ by_squares) - sigmoid(X @ beta_hat)).max() < 0.03 -->

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### We maximise; other texts minimise
#
# Turn a concave function upside down and it is **convex**. So texts that minimise the cross-entropy say the same things with the signs reversed.
#
# | | this course | many other texts |
# |---|---|---|
# | aim | maximise $\ell$ | minimise $-\ell$ |
# | shape | concave | convex |
# | gradient | $X^\top (y - p)$ | $X^\top (p - y)$ |
# | Hessian | $-X^\top W X$ | $X^\top W X$ |
# | move | along the gradient | against the gradient |

# %% [markdown] slideshow={"slide_type": "notes"}
# The estimate is the same. But if you take the gradient from one column and the direction from the other, every step makes the fit worse.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### When rounding breaks the log-likelihood
#
# With a slope of 2 for each year of age, every $p_i$ rounds to 1.<!--? (sigmoid(2 * age) == 1).all() --> Suppose that we compute $\log(1 - p_i)$ from $p_i$, and then drop the terms that are not finite.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
absurd = np.array([0.0, 2.0])
p = sigmoid(X @ absurd)
with np.errstate(divide="ignore", invalid="ignore"):
    terms = y * np.log(p) + (1 - y) * np.log(1 - p)

print(np.isnan(terms).sum(), "terms are NaN;", np.isinf(terms).sum(), "are -inf")
print("sum of the others:", terms[np.isfinite(terms)].sum())
print("the true value:   ", log_likelihood(absurd, X, y).round(1))

# %% [markdown] slideshow={"slide_type": "notes"}
# The 57<!--= int(np.isinf(terms).sum()) :d --> healthy people give $\log 0 = -\infty$. The 43<!--= int(np.isnan(terms).sum()) :d --> ill people give $0 \times (-\infty)$, which is `NaN`, "not a number". Dropping these leaves an empty sum, which is 0.<!--? not np.isfinite(terms).any() --> No log-likelihood of ours can be higher than that, so a model that calls everyone ill now looks perfect. Its true log-likelihood is $-4520$<!--= log_likelihood(absurd, X, y) :.0f -->. When a formula returns `NaN`, correct the formula. Never filter its output.

# %% [markdown] slideshow={"slide_type": "notes"}
# Next we compute $L$ itself. We fit lesson 1's Default data, and keep the probability that the curve gives to each customer's outcome.

# %% slideshow={"slide_type": "skip"}
customers = datasets.load("default")
X_default = with_ones(customers.balance)
y_default = (customers.default == "Yes").to_numpy(float)
p = sigmoid(X_default @ fit(X_default, y_default))
factors = np.where(y_default == 1, p, 1 - p)

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: what will the computer print?
#
# We multiply the probabilities of all 10,000<!--= len(factors) :,d --> outcomes in Default. Of these factors, 71%<!--= (factors > 0.99).mean() :.0% --> are above 0.99, and none is zero.<!--? factors.min() > 0 -->
#
# - A. About 0.96<!--= factors.mean() :.2f -->, their average
# - B. A tiny positive number
# - C. Exactly zero

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: C.** The product underflows: it is too small to store.<!--? factors.prod() == 0 -->
#
# - A. Every factor makes the product smaller, so it is below even the smallest factor.
# - B. That is true on paper. But the product has 346<!--= int(-np.log10(factors).sum()) :d --> zeros after the decimal point, and the smallest positive floating-point number is about $5 \times 10^{-324}$.<!--? np.log10(factors).sum() < -324 -->

# %% slideshow={"slide_type": "-"} tags=["answer", "plumbing"]
running = pd.DataFrame({"rows": [100, 1000, len(factors)]})
running["product"] = [factors[:size].prod() for size in running.rows]
running["sum of logs"] = [np.log(factors[:size]).sum() for size in running.rows]
lesson.table(running, "underflow", {"rows": ",.0f", "product": ".2g", "sum of logs": ".2f"})

# %% [markdown] slideshow={"slide_type": "notes"} tags=["answer"]
# The table takes rows from the top of the file. The first 100 include no default, so their product is unusually large.<!--? not y_default[:100].any() --> For all the rows, the sum of the logarithms is an ordinary number, $-798.23$<!--= np.log(factors).sum() :.2f -->.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### One maximum, many or none
#
# If the columns of $X$ are linearly independent, $X$ has **full column rank**. Then $\ell$ is strictly concave (it bends down in every direction), with at most one maximum.

# %% [markdown] slideshow={"slide_type": "fragment"}
# Otherwise, some $v \ne 0$ has $Xv = 0$, and
#
# $$
# X(\beta + r v) = X\beta \quad \text{for every } r.
# $$
#
# A whole line of coefficients gives the same probabilities, and so the same $\ell$.

# %% [markdown] slideshow={"slide_type": "notes"}
# This happens if one column is age in years and another is age in months. The data can tell us their combined effect, but not how to divide it between them. Now consider a case with full column rank.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: which slope is best?
#
# Four points have $x = -2, -1, 1, 2$ and $y = 0, 0, 1, 1$. The model is $p = \sigma(\beta x)$, with no intercept.
#
# - A. Every positive $\beta$ is equally good
# - B. One finite $\beta$ is best
# - C. No $\beta$ is best

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: C.** Here $\ell = 2 \log \sigma(\beta) + 2 \log \sigma(2\beta)$, which rises with $\beta$. It approaches 0, and never reaches it.
#
# - A. Every positive $\beta$ gives the same labels, but not the same probabilities.
# - B. A strictly concave function has *at most* one maximum. It need not have any.


# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
def four_points(slopes, outcomes):
    signed_x = (2 * np.array(outcomes) - 1) * np.array([-2.0, -1.0, 1.0, 2.0])
    return log_sigmoid(np.multiply.outer(slopes, signed_x)).sum(axis=-1)


trials = np.linspace(-1, 4, 251)
overlapping, separated = four_points(trials, [0, 1, 0, 1]), four_points(trials, [0, 0, 1, 1])
repeated = four_points(np.add.outer(trials, trials), [0, 1, 0, 1])

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The three cases
#
# The four points can show all three cases. On the left, $y = 0, 1, 0, 1$. The middle panel has the same outcomes, with $x$ entered twice. On the right, $y = 0, 0, 1, 1$. Look for each maximum.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    likelihood_plots.three_shapes(trials, overlapping, repeated, separated),
    "three_shapes",
    alt="The log-likelihood has one maximum, a line of maxima, or rises for ever towards zero.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# On the left, a steeper curve helps the two outer points and harms the two inner points, and the best compromise is $\beta = 0.42$<!--= trials[overlapping.argmax()] :.2f -->. The middle panel is a contour map of $\ell$: any two slopes with that sum are equally good. On the right, a boundary divides the classes perfectly, so a steeper curve helps every point. This is called *separation*, and lesson 3 studies it in real data. A program may still print coefficients for such data, but they only show where it stopped.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Why we need no model for the predictors
#
# The ages are data too, yet our likelihood ignores their probability. To see why this is allowed, give their distribution its own parameters $\theta$:
#
# $$
# P(x_i, y_i) = P(y_i \mid x_i;\, \beta)\; P(x_i;\, \theta).
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Multiply over the rows. The second factor does not contain $\beta$, so it cannot change which $\beta$ is best:
#
# $$
# \prod_i P(x_i, y_i) = L(\beta) \times \prod_i P(x_i;\, \theta).
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# The left side is the **joint likelihood**, and our $L(\beta)$ is the **conditional likelihood**, of the outcomes given the predictors. Since the conditional part is enough, the predictors may be skewed, discrete, or chosen by the experimenter. If $\theta$ and $\beta$ are tied together, as in lesson 11's classifiers, the second factor carries some information about $\beta$. The conditional likelihood is then still valid, but it does not use that information.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Fitting a Gaussian
#
# Unlike logistic regression, a Gaussian has an MLE in closed form. A study by Davis measured 200<!--= len(datasets.load("davis")) :d --> people. Look at the density that each of three Gaussians gives to the heights of the men.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
davis = datasets.load("davis")
men = davis.height[davis.sex == "M"].to_numpy(float)

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
bells = {
    "Too narrow": (men.mean(), men.std() / 2),
    "Maximum likelihood": (men.mean(), men.std()),
    "Too wide": (men.mean(), men.std() * 2),
}
lesson.figure(
    gaussian_plots.bells(men, bells),
    "bells",
    alt="A histogram of men's heights under a narrow, a well-fitting and a wide Gaussian. "
    "The middle one has the highest log-likelihood.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The middle Gaussian has the highest $\ell$. The area under a density is always 1. So the narrow Gaussian has almost no density left for the shortest and tallest men, while the wide one wastes density where there is nobody. Calculus finds the best compromise.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### One measurement
#
# For Gaussian measurements $u_i$ with mean $\mu$ and variance $s^2$,
#
# $$
# \ell = -\frac{n}{2} \log(2\pi s^2) - \frac{1}{2 s^2} \sum_i (u_i - \mu)^2.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Set the derivatives with respect to $\mu$ and $s^2$ to zero:
#
# $$
# \begin{aligned}
# \frac{1}{s^2} \sum_i (u_i - \mu) = 0 \quad&\Longrightarrow\quad \hat\mu = \frac1n \sum_i u_i, \\
# -\frac{n}{2 s^2} + \frac{1}{2 s^4} \sum_i (u_i - \hat\mu)^2 = 0 \quad&\Longrightarrow\quad \hat s^2 = \frac1n \sum_i (u_i - \hat\mu)^2.
# \end{aligned}
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# For the men, $\hat\mu = 178.0$<!--= men.mean() :.1f --> cm and $\hat s = 6.4$<!--= men.std() :.1f --> cm. Notice the divisor $n$. The unbiased estimate of a variance divides by $n - 1$, so maximum likelihood can be **biased**: too small or too large on average. Here the bias vanishes as $n$ grows.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Several measurements
#
# Now let $u_i$ contain $d$ measurements, such as weight and height. The mean $\mu$ is a vector, and the variance becomes a **covariance matrix** $\Sigma$:
#
# $$
# f(u) = \frac{1}{\sqrt{(2\pi)^d \det \Sigma}} \exp\Bigl(-\tfrac12 (u - \mu)^\top \Sigma^{-1} (u - \mu)\Bigr).
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Write $A = \Sigma^{-1}$, so that $\det \Sigma = 1 / \det A$. Then
#
# $$
# \ell = -\frac{nd}{2} \log 2\pi + \frac{n}{2} \log \det A - \frac12 \sum_i (u_i - \mu)^\top A\, (u_i - \mu).
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# We may maximise over $A$ instead of $\Sigma$, since each determines the other. The steps are the same as for one measurement, but they need the cofactors of a determinant, and eigenvalues.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The best mean is the average
#
# We begin with the mean. For a vector $v$ and a symmetric $A$,
#
# $$
# \frac{\partial}{\partial v_j}\, v^\top A v = \sum_m A_{jm} v_m + \sum_m v_m A_{mj} = 2 (A v)_j.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Only the last term of $\ell$ contains $\mu$. Put $v = u_i - \mu$. In the chain rule, $\partial v_j / \partial \mu_j = -1$:
#
# $$
# \nabla_\mu \ell = -\frac12 \sum_i 2A\,(u_i - \mu) \cdot (-1) = A \Bigl(\sum_i u_i - n\mu\Bigr).
# $$
#
# As $A$ is invertible, this is zero only at $\hat\mu = \frac1n \sum_i u_i$.

# %% [markdown] slideshow={"slide_type": "notes"}
# This is a maximum, because the Hessian with respect to $\mu$ is $-nA$, and $A$ is positive definite. The answer does not depend on $A$, so we can substitute it into $\ell$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A trace gathers the data into one matrix
#
# For the covariance we use the **trace**, the sum of a matrix's diagonal. A number is its own trace, and $\operatorname{tr}(BM) = \sum_{j,m} B_{jm} M_{mj} = \operatorname{tr}(MB)$. So
#
# $$
# v^\top A v = \operatorname{tr}(v^\top A v) = \operatorname{tr}(A\, v v^\top).
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# The trace of a sum is the sum of the traces. With $S = \frac1n \sum_i (u_i - \hat\mu)(u_i - \hat\mu)^\top$, this gives
#
# $$
# \ell = \text{constant} + \frac{n}{2} \bigl(\log \det A - \operatorname{tr}(AS)\bigr).
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# To differentiate with respect to a matrix, differentiate with respect to each entry, and arrange the results in the same shape. We let the entries vary freely, ignoring symmetry. This does no harm, since the answer will be symmetric.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Differentiate the trace and the log-determinant
#
# We differentiate both terms with respect to $A$. In $\operatorname{tr}(AS) = \sum_{j,m} A_{jm} S_{mj}$, the entry $A_{jm}$ appears once:
#
# $$
# \frac{\partial \operatorname{tr}(AS)}{\partial A_{jm}} = S_{mj}
# \quad\Longrightarrow\quad
# \frac{\partial \operatorname{tr}(AS)}{\partial A} = S^\top.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Expand the determinant along row $j$: $\det A = \sum_m A_{jm} C_{jm}$, where no cofactor $C_{jm}$ involves that row. By the cofactor formula for an inverse,
#
# $$
# \frac{\partial \log \det A}{\partial A_{jm}} = \frac{C_{jm}}{\det A} = (A^{-1})_{mj}
# \quad\Longrightarrow\quad
# \frac{\partial \log \det A}{\partial A} = (A^{-1})^\top.
# $$

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The best covariance is the average outer product
#
# Both $S$ and $A^{-1} = \Sigma$ are symmetric, so
#
# $$
# \frac{\partial \ell}{\partial A} = \frac{n}{2} (\Sigma - S) = 0
# \quad\Longleftrightarrow\quad \hat\Sigma = S.
# $$
#
# Compared with one measurement, the square has become an outer product. In code, with a row of `U` for each person:


# %% slideshow={"slide_type": "-"} tags=["show-code"]
def fit_gaussian(U):
    mean = U.mean(axis=0)
    return mean, (U - mean).T @ (U - mean) / len(U)


# %% [markdown] slideshow={"slide_type": "notes"}
# Is it a maximum? (You may skip this proof: the example after it does not need it.) Unless the points all lie on one line (or hyperplane), $S$ is positive definite. It then has a **square root** $S^{1/2}$: the symmetric matrix with the same eigenvectors as $S$, and the square roots of its eigenvalues. The matrix $S^{1/2} A S^{1/2}$ is positive definite too, and its eigenvalues $\gamma_j > 0$ are also those of $AS$. A determinant is the product of the eigenvalues and a trace is their sum, so
#
# $$
# \log \det A - \operatorname{tr}(AS) = \sum_j (\log \gamma_j - \gamma_j) - \log \det S.
# $$
#
# Each term is largest at $\gamma_j = 1$, that is, at $AS = I$.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Who is least likely?
#
# We fit weight and height for all of Davis's people, and ask which row has the lowest density.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
recorded = davis[["weight", "height"]].to_numpy(float)  # kg and cm
mean, covariance = fit_gaussian(recorded)
log_density = gaussian_log_density(recorded, mean, covariance)
odd = log_density.argmin()

print(f"least likely: row {odd + 1}, with weight and height {recorded[odd]}")
print("lowest three log-densities:", np.sort(log_density)[:3].round(1))

# %% [markdown] slideshow={"slide_type": "notes"}
# The library's `gaussian_log_density` computes $\log f(u)$ for each row. One person is far less likely than any other,<!--? np.diff(np.sort(log_density))[0] > 20 --> and weighs 166<!--= recorded[odd, 0] :.0f --> kg at a height of 57<!--= recorded[odd, 1] :.0f --> cm. (We count rows from 1.) The two numbers were surely written in each other's columns.<!--? recorded[odd, 0] > recorded[odd, 1] --> We fit twice more: without that row, and with the row *corrected*, that is, with its two numbers exchanged. The course library's `gaussian_mle` does the same as our function.

# %% slideshow={"slide_type": "skip"}
corrected = recorded.copy()
corrected[odd] = recorded[odd, ::-1]
without = fit_gaussian(np.delete(recorded, odd, axis=0))
print("agrees with the library:", np.allclose(covariance, gaussian_mle(recorded)[1]))

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
gaussians = {
    "as recorded": (mean, covariance),
    f"without row {odd + 1}": without,
    f"row {odd + 1} corrected": fit_gaussian(corrected),
}
columns = ["mean weight", "mean height", "var weight", "var height", "covariance"]
rows = [[*m, S[0, 0], S[1, 1], S[0, 1]] for m, S in gaussians.values()]
fits = pd.DataFrame(rows, index=list(gaussians), columns=columns)
fits["correlation"] = fits["covariance"] / np.sqrt(fits["var weight"] * fits["var height"])
fits = fits.round(9)  # the last bits vary by processor
lesson.table(fits, "davis_gaussians", show=False)
plain = fits.rename(columns=lambda name: name.replace("var ", "variance of "))
lesson.table(plain, "davis_summary", dict.fromkeys(plain, ".1f") | {"correlation": ".2f"})
lesson.metrics(swapped_row=odd + 1)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### With and without that row
#
# Each ellipse below contains 95% of a fitted Gaussian. Compare their width, with and without row 12<!--= odd + 1 :d -->.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    gaussian_plots.ellipses(recorded, odd, (mean, covariance), without),
    "ellipses",
    alt="Height against weight. With the faulty row the Gaussian's ellipse is nearly round; "
    "without it, narrow and tilted.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# An ellipse is a contour of the fitted density. Its centre is $\hat\mu$, and its axes lie along the eigenvectors of $\hat\Sigma$. The solid ellipse is narrow and follows the points, with a correlation of 0.77<!--= fits.correlation.iloc[1] :.2f -->. The single wrong row widens the ellipse, and lowers the correlation to 0.19<!--= fits.correlation.iloc[0] :.2f -->,<!--? fits.correlation.iloc[0] < fits.correlation.iloc[1] - 0.2 --> although neither mean moves by more than 0.6<!--= np.ceil(10 * np.abs(mean - without[0]).max()) / 10 :.1f --> kg or cm. Maximum likelihood accepts a worse fit to everyone else in order to make one absurd row less improbable. It trusts both the model and the data, so plot the data first.

# %% [markdown] slideshow={"slide_type": "notes"}
# Lesson 11 fits one Gaussian to each class, and finds that Bayes' rule then gives a sigmoid. That method is *linear discriminant analysis*.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Exercises
#
# The exercises need only the core of the lesson, and become harder as they go. Try each one on your own first.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 1: read a log-likelihood
#
# Four patients have outcomes 1, 0, 0 and 1. One model gives them probabilities of disease of 0.7, 0.4, 0.2 and 0.4. A second gives 0.99, 0.01, 0.01 and 0.01. For each model, find the number of correct labels, $L$, $\ell$ and the log loss. Say in one sentence how the models compare.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
outcomes = np.array([1, 0, 0, 1])
models = {"first": [0.7, 0.4, 0.2, 0.4], "second": [0.99, 0.01, 0.01, 0.01]}
risk = np.array(models["first"])
given = ...  # the probability that the model gave to each actual outcome

# %% slideshow={"slide_type": "skip"} tags=["solution"]
outcomes = np.array([1, 0, 0, 1])
models = {"first": [0.7, 0.4, 0.2, 0.4], "second": [0.99, 0.01, 0.01, 0.01]}
likelihoods = {}
for name, risk in models.items():
    given = np.where(outcomes == 1, risk, 1 - np.array(risk))
    likelihoods[name], logs = given.prod(), np.log(given)
    print(f"{name:6}: {(given > 0.5).sum()} correct, L = {given.prod():.4f},", end=" ")
    print(f"ℓ = {logs.sum():.2f}, log loss = {-logs.mean():.2f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The models give the same labels, but the outcomes are 14<!--= likelihoods["first"] / likelihoods["second"] :.0f --> times as probable under the first. The second is almost certain that the last patient is healthy, and that one mistake outweighs its three good predictions. It would be wrong to say that the first *model* is that many times as probable: a likelihood is a probability of the data.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 2: which measurement is best?
#
# In the iris data, take the species *versicolor* and *virginica*, with virginica as the event. Fit a logistic regression on each of the four measurements alone, and rank them by $\ell$. How far is each above a model with only an intercept? Check one log loss with scikit-learn's `log_loss`.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
flowers = datasets.load("iris").query("species != 'setosa'")
is_virginica = (flowers.species == "virginica").to_numpy(float)
for measurement in flowers.columns.drop("species"):
    X_iris = with_ones(flowers[measurement])
    value = ...  # use fit and log_likelihood

# %% slideshow={"slide_type": "skip"} tags=["solution"]
from sklearn.metrics import log_loss

flowers = datasets.load("iris").query("species != 'setosa'")
is_virginica = (flowers.species == "virginica").to_numpy(float)
share = is_virginica.mean()
baseline = len(flowers) * (share * np.log(share) + (1 - share) * np.log(1 - share))
print(f"intercept only ℓ = {baseline:.3f}")

gains = {}
for measurement in flowers.columns.drop("species"):
    X_iris = with_ones(flowers[measurement])
    beta = fit(X_iris, is_virginica)
    value = log_likelihood(beta, X_iris, is_virginica)
    gains[measurement] = value - baseline
    print(f"{measurement:14} ℓ = {value:.3f}, a gain of {value - baseline:.3f}")

loss = log_loss(is_virginica, sigmoid(X_iris @ beta))
print("log_loss is −ℓ/n:", np.isclose(loss, -value / len(flowers)))

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The gains of petal length and petal width differ by less than 0.01, so we cannot prefer either.<!--? abs(gains["petal_length"] - gains["petal_width"]) < 0.01 --> Both are far better than sepal length, and sepal width is the worst.<!--? min(gains["petal_length"], gains["petal_width"]) > gains["sepal_length"] + 10 > gains["sepal_width"] + 10 --> The comparison is fair because the four models have the same rows and the same number of coefficients.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 3: a check that misses a mistake
#
# The function below has the wrong weights. Check it against finite differences at $\beta = 0$. Why does the check pass, and how should you change it?


# %% slideshow={"slide_type": "skip"} tags=["starter"]
def broken_hessian(beta, X):
    p = sigmoid(X @ beta)
    return -X.T @ ((p * p)[:, None] * X)


by_formula = broken_hessian(np.zeros(2), X)
numerical = ...  # differences of the gradient, at the same point


# %% slideshow={"slide_type": "skip"} tags=["solution"]
def broken_hessian(beta, X):
    p = sigmoid(X @ beta)
    return -X.T @ ((p * p)[:, None] * X)


def passes(formula, at):
    numerical = differences(lambda beta: gradient(beta, X, y), at)
    return np.allclose(formula(at, X), numerical)


for at in (np.zeros(2), point):
    print(f"at {at}: broken {passes(broken_hessian, at)}, right {passes(hessian, at)}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# At $\beta = 0$ every $p_i$ is one half, and there $p^2 = p(1 - p)$, so the broken function passes.<!--? passes(broken_hessian, np.zeros(2)) --> Use a point at which the probabilities differ from one half and from each other, but are not close to 0 or 1. There, only the right function passes.<!--? passes(hessian, point) and not passes(broken_hessian, point) -->

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 4: a case with a closed form
#
# Let the only predictor be 0 or 1, and let $q_0$ and $q_1$ be the proportions of events in the two groups. Solve $\nabla \ell = 0$ by hand. Apply your formula to Default, with $x = 1$ for a student, and compare it with `fit`. When does the formula fail?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
customers = datasets.load("default")
y_default = (customers.default == "Yes").to_numpy(float)
student = (customers.student == "Yes").to_numpy(float)
q_0, q_1 = ..., ...  # the proportions of y_default in the two groups
by_hand = ...  # intercept and slope

# %% slideshow={"slide_type": "skip"} tags=["solution"]
customers = datasets.load("default")
y_default = (customers.default == "Yes").to_numpy(float)
student = (customers.student == "Yes").to_numpy(float)
q_0, q_1 = y_default[student == 0].mean(), y_default[student == 1].mean()
by_hand = np.array([logit(q_0), logit(q_1) - logit(q_0)])
print("by hand:   ", by_hand.round(3))
print("the solver:", fit(with_ones(student), y_default).round(3))

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The slope's equation, $\sum_i x_i (y_i - p_i) = 0$, involves only the rows with $x_i = 1$. They all have the same probability, $\sigma(\beta_0 + \beta_1)$, which must therefore equal $q_1$. Subtracting this equation from the intercept's leaves the rows with $x_i = 0$, and $\sigma(\beta_0) = q_0$. Each equation now contains one sigmoid, which the logit can undo:
#
# $$
# \hat\beta_0 = \operatorname{logit}(q_0), \qquad \hat\beta_1 = \operatorname{logit}(q_1) - \operatorname{logit}(q_0).
# $$
#
# So $e^{\hat\beta_1}$ is the observed odds ratio: a student's odds of default are 1.50<!--= np.exp(by_hand[1]) :.2f --> times those of other customers. The formula fails if a proportion is 0 or 1. Its logit is then infinite, and no maximum exists.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 5: least squares on the sigmoid
#
# Suppose that we maximised $-\sum_i (y_i - p_i)^2$ instead of $\ell$. For a row with $y = 1$, differentiate its term $g = -(1 - p)^2$ twice with respect to $\eta$. Where is it not concave? At $\eta = -10$, compare its derivative with that of the row's log-likelihood.


# %% slideshow={"slide_type": "skip"} tags=["starter"]
def squared(eta):
    return -((1 - sigmoid(eta)) ** 2)


wrong = np.array([-10.0])
numerical = differences(squared, wrong)
by_formula = ...  # your formula for g′


# %% slideshow={"slide_type": "skip"} tags=["solution"]
def squared(eta):
    return -((1 - sigmoid(eta)) ** 2)


wrong = np.array([-10.0])
p_wrong = sigmoid(wrong).item()
print(f"g′ by formula:       {2 * p_wrong * (1 - p_wrong) ** 2:.5f}")
print(f"g′ by differences:   {differences(squared, wrong).item():.5f}")
print(f"dℓ/dη for this row:  {1 - p_wrong:.5f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# Since $dp/d\eta = p(1 - p)$,
#
# $$
# g' = 2p(1 - p)^2, \qquad g'' = 2p(1 - p)^2 (1 - 3p).
# $$
#
# The second derivative is positive for $p < 1/3$, so $g$ is not concave there, and a sum of such terms may have several local maxima. At $\eta = -10$ the model is badly wrong, yet $g'$ is only 0.00009<!--= 2 * p_wrong * (1 - p_wrong) ** 2 :.5f -->, while the derivative of the log-likelihood is 0.99995<!--= 1 - p_wrong :.5f -->. A solver for least squares would almost ignore its worst mistakes.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 6: a likelihood for counts
#
# In **Poisson regression**, a count $y_i$ has probability $e^{-\mu_i} \mu_i^{y_i} / y_i!$, with mean $\mu_i = e^{\eta_i}$. Derive the log-likelihood, its gradient and its Hessian, and check both derivatives with `differences`. Is the log-likelihood concave?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
X_counts, y_counts = with_ones(np.arange(5.0)), np.array([1, 0, 3, 4, 9])
at = np.array([0.2, 0.3])


def poisson_value(beta):
    return ...  # leave out any term that does not depend on beta


def poisson_gradient(beta):
    return ...


def poisson_hessian(beta):
    return ...


tried = poisson_value(at), poisson_gradient(at), poisson_hessian(at)


# %% slideshow={"slide_type": "skip"} tags=["solution"]
X_counts, y_counts = with_ones(np.arange(5.0)), np.array([1, 0, 3, 4, 9])
at = np.array([0.2, 0.3])


def poisson_value(beta):
    eta = X_counts @ beta
    return np.sum(y_counts * eta - np.exp(eta))


def poisson_gradient(beta):
    return X_counts.T @ (y_counts - np.exp(X_counts @ beta))


def poisson_hessian(beta):
    return -X_counts.T @ (np.exp(X_counts @ beta)[:, None] * X_counts)


H = poisson_hessian(at)
print("gradient:      ", poisson_gradient(at).round(2))
print("by differences:", differences(poisson_value, at).round(2))
print("Hessian:       ", H.ravel().round(2))
print("by differences:", differences(poisson_gradient, at).ravel().round(2))

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# One row's term is $\ell_i = y_i \eta_i - e^{\eta_i} - \log y_i!$, and its last part does not depend on $\beta$. So $d\ell_i / d\eta_i = y_i - \mu_i$ and $d^2 \ell_i / d\eta_i^2 = -\mu_i$. The steps from $\eta$ to the coefficients are the same as before:
#
# $$
# \nabla \ell = X^\top (y - \mu), \qquad \nabla^2 \ell = -X^\top \operatorname{diag}(\mu)\, X.
# $$
#
# Both pass the check.<!--? np.allclose(poisson_gradient(at), differences(poisson_value, at)) and np.allclose(H, differences(poisson_gradient, at)) --> Once more the gradient contains the residuals, and the weights are the variances. The weights are positive, so $\ell$ is concave. Lesson 12 fits this model to real counts.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Reading
#
# - Berkeley's [Data 100 course notes](https://github.com/DS-100/course-notes), *Logistic Regression I*. They take the opposite route: first cross-entropy as a loss, then the likelihood.
# - Sargent and Stachurski, [*Maximum Likelihood Estimation*](https://python.quantecon.org/mle.html), QuantEcon. The same method for counts, used to repeat a published study of the number of billionaires in each country.
# - *Dive into Deep Learning*, "Maximum Likelihood", in the appendix on mathematics. It explains why a density may replace a probability, and links the method to Bayes' rule.
# - Stanford's CS231n course notes, "Gradient Checks". Practical advice on choosing $h$, and on how close the agreement should be.
#
# Assignment 1, on the likelihood, follows this lesson.
