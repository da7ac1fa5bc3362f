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
# # 11. Generative classifiers
#
# Logistic regression learns only how to tell the classes apart. We could instead learn what each class looks like. Which way makes fewer mistakes?

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### What you will be able to do
#
# - Turn a description of each class into a classifier, by Bayes' rule.
# - Show that Gaussian classes with one covariance matrix give the logistic model.
# - Say what four classifiers assume: linear and quadratic discriminant analysis, naive Bayes, and nearest neighbours.
# - Use learning curves to see when an assumption helps, and when it harms.

# %% [markdown] slideshow={"slide_type": "notes"}
# **Prerequisites.** The sigmoid and the log-odds (lesson 1); maximum likelihood (lesson 2); separation (lesson 3); ridge, test sets and the confusion matrix (lesson 6).
#
# **Time:** one lecture of 80 minutes, up to the take-aways. Allow longer if you work alone through every task. Each further section takes five to ten minutes, and the exercises about two hours.

# %% slideshow={"slide_type": "skip"}
from functools import partial

import numpy as np
import pandas as pd
from scipy import stats
from scipy.spatial.distance import cdist
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.metrics import confusion_matrix, roc_auc_score
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier

from lib import datasets
from lib.course import checks
from lib.course.lesson import Lesson
from lib.demos.bayes import bayes_demo
from lib.model import BinaryLikelihood, gaussian_log_density, gaussian_mle, logit, sigmoid
from lib.model.generative import fit_classes, log_joint
from lib.plots import gaussian as gaussian_plots
from lib.plots import generative as generative_plots
from lib.solvers import damped_newton

lesson = Lesson("11_generative_classifiers")

# %% slideshow={"slide_type": "skip"} tags=["parameters"]
seed: int = lesson.params.get("seed", 0)
sizes: list[int] = lesson.params.get("sizes", [40, 80, 160, 320, 640])
repeats: int = lesson.params.get("repeats", 50)
test_rows: int = lesson.params.get("test_rows", 1000)
measurements: int = lesson.params.get("measurements", 10)
tiny_penalty: float = lesson.params.get("tiny_penalty", 0.001)
ridge_penalty: float = lesson.params.get("ridge_penalty", 1.0)
shrinkage: float = lesson.params.get("shrinkage", 0.5)
held_out: int = lesson.params.get("held_out", 180)
neighbours: int = lesson.params.get("neighbours", 15)
neighbour_rows: int = lesson.params.get("neighbour_rows", 500)
neighbour_repeats: int = lesson.params.get("neighbour_repeats", 10)
dimensions: list[int] = lesson.params.get("dimensions", [1, 2, 4, 8, 16, 32, 64])
noise_rows: int = lesson.params.get("noise_rows", 4000)
tol: float = lesson.params.get("tol", 1e-4)

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
davis = datasets.load("davis")
is_man = (davis.sex == "M").to_numpy(int)
U_recorded = davis[["weight", "height"]].to_numpy(float)
people = np.sort(U_recorded, axis=1)  # a weight in kg is below a height in cm

height, grid = people[:, 1:], np.linspace(145, 200, 111)[:, None]
women, men = fit_classes(height, is_man, "LDA")
spread = np.sqrt(men.covariance.item())
joint = np.exp(log_joint(grid, [women, men])).T
by_bayes = joint[1] / joint.sum(axis=0)
slope = (men.mean - women.mean).item() / spread**2
intercept = logit(men.prior) - slope * (men.mean + women.mean).item() / 2
by_sigmoid = sigmoid(intercept + slope * grid[:, 0])

# %% [markdown] slideshow={"slide_type": "slide"}
# ## From classes to probabilities
#
# Can we tell a person's sex from their height? On the left, a Gaussian curve describes each class. At each height, look at the men's share of the two curves' total.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    gaussian_plots.classes_and_posterior(
        height[:, 0], is_man, grid[:, 0], joint, by_bayes, by_sigmoid
    ),
    "posterior",
    alt="Two Gaussian bells for the heights of women and men give a sigmoid posterior.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# C. Davis measured the weight and height of these 200<!--= len(people) :d --> people. In one row, weight and height were swapped, and we have corrected it. The array `people` holds the weights and heights, and `is_man` is the outcome $y$.
#
# The two curves have the same width, and each is scaled by the size of its class. The dots on the right are computed from the two curves: they show the men's share of the total. It is one half at 172<!--= -intercept / slope :.0f --> cm, where the curves cross. We fitted no logistic regression, and yet the dots lie exactly on a sigmoid.<!--? np.allclose(by_bayes, by_sigmoid) --> Two things explain why: Bayes' rule, and the equal widths of the two Gaussians.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Bayes' rule gives the log-odds
#
# A **generative** model describes each class $k$ by a **prior** $\pi_k$, its share of the people, and a density $f_k$ for its measurements $u$. Bayes' rule gives the **posterior**, the probability after we see $u$:
#
# $$
# P(y = 1 \mid u) = \frac{\pi_1 f_1(u)}{\pi_1 f_1(u) + \pi_0 f_0(u)}.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Divide through by the numerator, and write the remaining ratio as $e^{-\eta}$:
#
# $$
# \frac{1}{1 + \pi_0 f_0(u) / \bigl(\pi_1 f_1(u)\bigr)} = \frac{1}{1 + e^{-\eta}}, \qquad \eta = \log \frac{\pi_1}{\pi_0} + \log \frac{f_1(u)}{f_0(u)}.
# $$

# %% [markdown] slideshow={"slide_type": "-"} tags=["slide-only"]
# This holds for any densities. When is $\eta$ *linear* in $u$?

# %% [markdown] slideshow={"slide_type": "notes"}
# So the log-odds $\eta$ are the prior log-odds plus the evidence from the measurements. In earlier lessons, $x$ began with a 1 for the intercept; $u$ does not. With a subscript, $\pi_k$ is a probability; without one, $\pi$ is the number 3.14.
#
# The model is called generative because it could generate new people: draw a sex, and then draw a height from that sex's curve. Logistic regression is **discriminative**: it only gives the probability of each class for a height that we supply.
#
# So far we have assumed nothing, because any probability is the sigmoid of its own log-odds. The question is whether $\eta$ is *linear* in $u$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Your turn: Bayes' rule for any number of classes
#
# There are now $K$ classes. The array `priors` holds their $K$ priors, and `densities` holds their $K$ densities at one person's $u$. Return the array of the $K$ posterior probabilities.


# %% slideshow={"slide_type": "-"} tags=["your-turn"]
def posterior(priors, densities):
    ### BEGIN SOLUTION
    products = priors * densities
    return products / products.sum()
    ### END SOLUTION


# %% tags=["check"]
checks.expect(
    posterior,
    [np.array([0.5, 0.3, 0.2]), np.array([0.2, 1.0, 2.0])],
    [0.125, 0.375, 0.5],
    {
        "Divide by the total, so that the probabilities add up to 1.": [0.1, 0.3, 0.4],
        "Multiply each density by its prior.": [0.0625, 0.3125, 0.625],
        "Divide by the total of the products, not of the densities.": [1 / 32, 3 / 32, 1 / 8],
        "Add up all K classes, not only the first two.": [0.25, 0.75, 1],
        "Return an array with a probability for every class.": lambda got: np.ndim(got) == 0,
    },
)

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Gaussian classes
#
# Take one measurement. Let class $k$ be Gaussian, with its own mean $\mu_k$ and a shared variance $s^2$. Take the logarithm of lesson 2's density, with $c = -\log(s \sqrt{2\pi})$, and multiply out the square:
#
# $$
# \log f_k(u) = c - \frac{(u - \mu_k)^2}{2s^2} = c - \frac{u^2}{2s^2} + \frac{\mu_k}{s^2}\, u - \frac{\mu_k^2}{2s^2}.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# The constant $c$ and the term in $u^2$ are the same in both classes, so they cancel, and leave the logistic model:
#
# $$
# \eta = \underbrace{\log \frac{\pi_1}{\pi_0} - \frac{\mu_1^2 - \mu_0^2}{2s^2}}_{\text{intercept}} + \underbrace{\frac{\mu_1 - \mu_0}{s^2}}_{\text{slope}}\, u.
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# So these Gaussian classes give linear log-odds. But linear log-odds do not need Gaussian classes, so logistic regression assumes less. The slope is steep if the means are far apart, or if the classes are narrow. For the heights, $\mu_0 = 164.7$<!--= women.mean.item() :.1f --> cm, $\mu_1 = 178.0$<!--= men.mean.item() :.1f --> cm and $s = 6.0$<!--= spread :.1f --> cm, so the slope is 0.37<!--= slope :.2f --> per cm. The priors appear only in the intercept.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: what if the variances differ?
#
# Take one measurement $u$, and Gaussian classes with variances $s_0^2 \ne s_1^2$. Which logistic regression gives their posterior exactly?
#
# - A. The one on $u$ alone
# - B. The one on $u$ and $u^2$
# - C. No logistic regression does

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: B.** The squares no longer cancel:
#
# $$
# \eta = \text{constant} + \Bigl(\frac{\mu_1}{s_1^2} - \frac{\mu_0}{s_0^2}\Bigr) u + \frac12 \Bigl(\frac{1}{s_0^2} - \frac{1}{s_1^2}\Bigr) u^2.
# $$
#
# - A. The coefficient of $u^2$ is zero only if the variances are equal.
# - C. The model must be linear in $\beta$, but it need not be linear in the measurements.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The prior shifts the curve, and the spread bends it
#
# Here are the Gaussians for height again. First drag the men's prior, and watch the log-odds. Then increase their spread (standard deviation), and look at the shortest people.

# %% slideshow={"slide_type": "-"}
bayes_demo(women.mean.item(), men.mean.item(), spread, men.prior)

# %% [markdown] slideshow={"slide_type": "notes"}
# The prior moves the line of log-odds up or down, so the sigmoid moves sideways and keeps its shape. A different spread bends the line into a parabola. With $s_1 / s_0 = 2$, the posterior rises again on the left, and a very short person is called a man. Far enough from the means, on either side, the wider Gaussian always has the larger density. That conclusion comes from the assumed shape, and not from any short men in the data.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### A Gaussian for two measurements
#
# With weight and height, $u$ and $\mu$ are vectors. The variance becomes a **covariance matrix** $\Sigma$. Its diagonal holds the variances. The other entry, the *covariance*, is the mean product of the two deviations from the means. It is positive if the two rise together. If it is not zero, they are *correlated*.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
shapes = {
    "Round": np.array([[1, 0], [0, 1]]),
    "Stretched": np.array([[3, 0], [0, 1]]),
    "Tilted": np.array([[3, 1.4], [1.4, 1]]),
}
lesson.figure(
    gaussian_plots.covariance_shapes(shapes, np.random.default_rng(seed).normal(size=(200, 2))),
    "covariance_shapes",
    alt="Points from three Gaussians, each with an ellipse. With zero covariance, equal variances give a circle, and unequal ones a level ellipse. A positive covariance tilts it.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The tilted cloud has $\Sigma = \begin{pmatrix} 3 & 1.4 \\ 1.4 & 1 \end{pmatrix}$. The density is highest at $\mu$, and constant along each ellipse around $\mu$. The ellipses shown contain 95% of the probability. If the covariance is zero, the ellipse is not tilted, and the two Gaussian measurements are independent.
#
# With $d$ measurements, $\Sigma$ is $d \times d$. Its inverse, $A = \Sigma^{-1}$, takes the place of $1/s^2$ in the density of this **multivariate Gaussian**:
#
# $$
# \log f(u) = c - \tfrac12 (u - \mu)^\top A\, (u - \mu), \qquad c = -\tfrac12 \log \det \Sigma - \tfrac{d}{2} \log 2\pi.
# $$
#
# The constant $c$ makes the total probability 1. To understand the other term, let $\Sigma$ be diagonal, with variances $s_j^2$. Then $(u - \mu)^\top A\, (u - \mu)$ adds up the squared deviations of the measurements, each divided by its own $s_j^2$. So it is a squared distance from the mean, in standard deviations. Each ellipse joins points at the same distance.

# %% [markdown] slideshow={"slide_type": "skip"}
# Now let both classes share one covariance matrix, and multiply out as before. The terms $u^\top A \mu_k$ and $\mu_k^\top A u$ are equal, because $A$ is symmetric, so we can join them:
#
# $$
# \begin{aligned}
# \log f_k(u) &= c - \tfrac12 (u - \mu_k)^\top A\, (u - \mu_k) \\
# &= c - \tfrac12 u^\top A u + \mu_k^\top A u - \tfrac12 \mu_k^\top A \mu_k.
# \end{aligned}
# $$
#
# Again the first two terms are the same in both classes, so they cancel, and the log-odds are linear:

# %% [markdown] slideshow={"slide_type": "slide"} tags=["slide-only"]
# ### The same result for many measurements
#
# Take $d$ measurements, and let both Gaussian classes share one covariance matrix. Its inverse, $A = \Sigma^{-1}$, takes the place of $1/s^2$:
#
# $$
# \begin{aligned}
# \log f_k(u) &= c - \tfrac12 (u - \mu_k)^\top A\, (u - \mu_k) \\
# &= c - \tfrac12 u^\top A u + \mu_k^\top A u - \tfrac12 \mu_k^\top A \mu_k.
# \end{aligned}
# $$
#
# The term $u^\top A u$ cancels, as $u^2$ did, so the log-odds are linear:

# %% [markdown] slideshow={"slide_type": "-"}
# $$
# \eta = \underbrace{\log \frac{\pi_1}{\pi_0} - \tfrac12 \mu_1^\top A \mu_1 + \tfrac12 \mu_0^\top A \mu_0}_{\text{intercept}}
# + \underbrace{(\mu_1 - \mu_0)^\top A}_{\text{slopes}}\, u.
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# This result suggests a second way to fit a logistic curve: estimate the priors, the means and $\Sigma$, and put them into this formula.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Linear discriminant analysis
#
# **Linear discriminant analysis** (LDA) needs no iterations. It puts three kinds of average into our formula for the log-odds:
#
# - The prior $\hat\pi_k$ is the proportion of the rows in class $k$.
# - The mean $\hat\mu_k$ is the average of those rows.
# - The **pooled covariance** matrix measures each row from the mean of its own class:
#
# $$
# \hat\Sigma = \frac1n \sum_{i=1}^n (u_i - \hat\mu_{y_i})(u_i - \hat\mu_{y_i})^\top.
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# Each term of the sum is a $d \times d$ matrix of products of deviations. "Pooled" means that both classes contribute. These averages are maximum-likelihood estimates, as the further section "Two likelihoods" shows. They exist even if the classes are separated. But $\hat\Sigma$ must have an inverse, which needs $d$ linearly independent deviations. Each class's deviations add up to zero, so $n$ rows give at most $n - 2$ independent deviations. LDA therefore needs at least $d + 2$ rows, and no measurement may be a linear function of the others.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Your turn: the pooled covariance
#
# `U` is $n \times d$, and `y` holds the integers 0 and 1. Row $k$ of `means` is $\hat\mu_k$, so `means[y]` is $n \times d$. Return the $d \times d$ matrix $\hat\Sigma$. One matrix product can do the sum over the rows.


# %% slideshow={"slide_type": "-"} tags=["your-turn"]
def pooled_covariance(U, y, means):
    ### BEGIN SOLUTION
    deviations = U - means[y]
    return deviations.T @ deviations / len(y)
    ### END SOLUTION


# %% tags=["check"]
checks.expect(
    pooled_covariance,
    [
        np.array([[0.0, 0], [4, 5], [2, 4], [6, 5], [8, 5], [6, 3], [6, 7]]),
        np.array([0, 1, 0, 1, 1, 1, 1]),
        np.array([[1.0, 2], [6, 5]]),
    ],
    np.array([[10, 4], [4, 16]]) / 7,
    {
        "This is the sum. Divide by n.": [[10, 4], [4, 16]],
        "Maximum likelihood divides by n, not n − 1 as np.cov does.": np.array([[10, 4], [4, 16]])
        / 6,
        "Maximum likelihood divides by n, not n − 2.": [[2, 0.8], [0.8, 3.2]],
        "Give each row the same weight, not each class.": [[1.3, 1], [1, 2.8]],
        "Subtract from each row the mean of its own class.": lambda got: (
            np.shape(got) == (2, 2) and np.asarray(got)[0, 0] > 6
        ),
        "This is n × n. Transpose the first factor, not the second.": lambda got: (
            np.shape(got) == (7, 7)
        ),
    },
)

# %% [markdown] slideshow={"slide_type": "skip"}
# These estimates give the coefficients directly. As $A$ is symmetric, $\mu_1^\top A \mu_1 - \mu_0^\top A \mu_0 = (\mu_1 - \mu_0)^\top A\, (\mu_1 + \mu_0)$, which shortens the intercept.


# %% slideshow={"slide_type": "skip"}
def discriminant(U, y):
    means = np.array([U[y == k].mean(axis=0) for k in (0, 1)])
    pooled = pooled_covariance(U, y, means)
    slopes = np.linalg.solve(pooled, means[1] - means[0])
    intercept = logit(y.mean()) - slopes @ (means[1] + means[0]) / 2
    return np.r_[intercept, slopes]


# %% [markdown] slideshow={"slide_type": "skip"}
# We check it against scikit-learn. Then we give LDA and logistic regression the same form, to compare them: each learns from `U` and `y`, and returns the log-odds of the rows in `new`.

# %% slideshow={"slide_type": "skip"}
peer = LinearDiscriminantAnalysis(solver="lsqr").fit(people, is_man)
theirs = np.r_[peer.intercept_, peer.coef_[0]]
print("agrees with scikit-learn:", np.allclose(discriminant(people, is_man), theirs))


# %% slideshow={"slide_type": "skip"}
def with_ones(U):
    return np.column_stack([np.ones(len(U)), U])


def fit_logistic(U, y, penalty=0):
    likelihood = BinaryLikelihood(with_ones(U), y, l2=penalty)
    return damped_newton(likelihood, np.zeros(U.shape[1] + 1), tol).estimate


def lda(U, y, new):
    return with_ones(new) @ discriminant(U, y)


def logistic(U, y, new, penalty=0):
    return with_ones(new) @ fit_logistic(U, y, penalty)


# %% [markdown] slideshow={"slide_type": "skip"}
# Our first comparison uses the Default data of lesson 1.

# %% slideshow={"slide_type": "skip"}
customers = datasets.load("default")
U_default = np.column_stack([customers.balance, customers.student == "Yes"])
y_default = (customers.default == "Yes").to_numpy(int)
eta_default = {
    "LDA": lda(U_default, y_default, U_default),
    "logistic": logistic(U_default, y_default, U_default),
}

# %% [markdown] slideshow={"slide_type": "slide"}
# ### LDA and logistic regression on Default
#
# We predict which of the 10,000<!--= len(y_default) :,d --> customers default, from their balance and whether they are students. The threshold is one half. Compare the two rows.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
kinds = ["true negatives", "false alarms", "defaults missed", "defaults found"]
on_default = pd.DataFrame(
    [confusion_matrix(y_default, eta > 0).ravel() for eta in eta_default.values()],
    index=list(eta_default),
    columns=kinds,
)
on_default["error rate"] = [np.mean((eta > 0) != y_default) for eta in eta_default.values()]
on_default["AUC"] = [round(roc_auc_score(y_default, eta), 4) for eta in eta_default.values()]
lesson.table(on_default, "default_confusion", {"error rate": ".2%", "AUC": ".3f"})
lesson.metrics(default_lda_error=on_default.loc["LDA", "error rate"])
# The balances at which p is one half, for a non-student and for a student.
lda_half, logistic_half = (
    -(beta[0] + beta[2] * np.array([0, 1])) / beta[1]
    for beta in (discriminant(U_default, y_default), fit_logistic(U_default, y_default))
)
balance_sd = [U_default[y_default == k, 0].std() for k in (0, 1)]
flagged = int((eta_default["logistic"] > 0).sum())
lda_top_found = int(y_default[np.argsort(-eta_default["LDA"])[:flagged]].sum())
p_default = pd.DataFrame(eta_default).apply(sigmoid).assign(truth=y_default)
doubtful = p_default[p_default["LDA"].between(0.3, 0.7)].mean()

# %% [markdown] slideshow={"slide_type": "fragment"}
# The **error rate** is the share of wrong labels. The two methods rank the customers equally well (AUC). LDA predicts "default" less often, so it finds fewer defaults and raises fewer false alarms.<!--? np.ptp(on_default["AUC"]) < 0.002 and (on_default[["defaults found", "false alarms"]].idxmin() == "LDA").all() -->

# %% [markdown] slideshow={"slide_type": "notes"}
# LDA's counts are those of Table 4.4 in *An Introduction to Statistical Learning*, whose authors simulated these data.<!--? list(on_default.loc["LDA", kinds]) == [9644, 23, 252, 81] --> As in that book, we count mistakes on the fitted rows, which matters little with three coefficients.
#
# Both methods miss most defaults, because only 3.3%<!--= y_default.mean() :.1% --> of customers default, and few posteriors reach one half.<!--? (on_default["defaults missed"] > on_default["defaults found"]).all() --> A lower threshold would find more (lesson 6).
#
# Logistic regression predicts a default for 144<!--= flagged :d --> customers, and is right about 105<!--= on_default.loc["logistic", "defaults found"] :d -->. LDA's 144<!--= flagged :d --> highest posteriors include 105<!--= lda_top_found :d --> defaults. So the difference is in the probabilities, not in the ranking.<!--? abs(lda_top_found - on_default.loc["logistic", "defaults found"]) <= 3 --> LDA's posterior reaches one half at a larger balance: for a non-student, at 1,950<!--= round(lda_half[0], -1) :,.0f --> dollars against 1,870<!--= round(logistic_half[0], -1) :,.0f -->.<!--? (lda_half > logistic_half).all() --> Its probabilities are too low in this region. Where they lie between 0.3 and 0.7, they average 45%<!--= doubtful["LDA"] :.0% -->, but 57%<!--= doubtful["truth"] :.0% --> of those customers defaulted. Logistic regression predicts 54%<!--= doubtful["logistic"] :.0% --> for them.<!--? doubtful["LDA"] + 0.05 < min(doubtful["truth"], doubtful["logistic"]) -->
#
# LDA's assumptions are false here. The classes are not Gaussian, and their spreads differ: the balance has a standard deviation of 341<!--= balance_sd[1] :.0f --> dollars among the defaulters, and 456<!--= balance_sd[0] :.0f --> among the others.<!--? balance_sd[1] < 0.85 * balance_sd[0] -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ## QDA and naive Bayes
#
# **Quadratic discriminant analysis** (QDA) gives each class its own covariance matrix.

# %% [markdown] slideshow={"slide_type": "fragment"}
# **Naive Bayes** assumes *independent* measurements within each class. This means that the density is a product, with one factor for each measurement:
#
# $$
# f_k(u) = \prod_j f_{kj}(u_j).
# $$
#
# Here $f_{kj}$ is the density of measurement $j$ in class $k$. We use a Gaussian, with its own mean and variance.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Three models of the same people
#
# We fit LDA, QDA and naive Bayes to weight and height. Compare the ellipses.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
fits = {name: fit_classes(people, is_man, name) for name in ("LDA", "QDA", "naive Bayes")}
labels = np.array([log_joint(people, classes).argmax(axis=1) for classes in fits.values()])
lesson.figure(
    gaussian_plots.class_ellipses(people, is_man, fits),
    "three_models",
    alt="Height against weight, with an ellipse for each sex. LDA has two equal tilted ellipses and a straight boundary. QDA has unequal tilted ellipses, and naive Bayes unequal level ones. Their boundaries are curved.",
)

# %% [markdown] slideshow={"slide_type": "notes"} tags=["slide-only"]
# Assumptions leave less to estimate. For 30 measurements, QDA needs 930 variances and covariances, LDA 465, and naive Bayes 60.

# %% [markdown] slideshow={"slide_type": "notes"}
# Each ellipse contains 95% of its class's Gaussian. The black line is the decision boundary, where the posterior is one half. LDA's two ellipses have the same shape, and its boundary is straight. QDA sees that the men's weights vary more than the women's.<!--? fits["QDA"][1].covariance[0, 0] > 2 * fits["QDA"][0].covariance[0, 0] --> As with one measurement, the squares then do not cancel, and the boundary is curved. It even bends down on the left, so a person of 170 cm and only 35 kg would be called a man.<!--? np.diff(log_joint([[35, 170]], fits["QDA"])).item() > 0 --> As with the short people in the demonstration, the wider Gaussian wins far from the data.
#
# Independent measurements have zero covariance, so naive Bayes cannot tilt its ellipses, although taller people are clearly heavier. Even so, all three methods give the same label to 193<!--= int((np.ptp(labels, axis=0) == 0).sum()) :d --> of the 200<!--= len(people) :d --> people.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Assumptions leave less to estimate
#
# Why would we make an assumption that we can see is false? Because it leaves fewer variances and covariances to estimate from the same rows. A covariance matrix is symmetric, so it has $d(d + 1)/2$ different entries: the diagonal, and those above it.
#
# | method | covariance | numbers to estimate | for $d = 30$ |
# |---|---|---|---|
# | QDA | two matrices | $d(d + 1)$ | 930 |
# | LDA | one matrix | $d(d + 1)/2$ | 465 |
# | naive Bayes | two diagonals | $2d$ | 60 |

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Your turn: one class of naive Bayes
#
# `own` holds one class's training rows, and `new` holds new rows. Both have $d$ columns. Fit a Gaussian to each column of `own`, with NumPy's `mean` and `std`. A row's density $f(u)$ is the product of its $d$ densities. Return $\log f(u)$ for each new row. `stats.norm.logpdf(new, mean, s)` gives the log-density of every entry.


# %% slideshow={"slide_type": "skip"} tags=["your-turn"]
def naive_log_density(own, new):
    ### BEGIN SOLUTION
    mean, s = own.mean(axis=0), own.std(axis=0)
    return stats.norm.logpdf(new, mean, s).sum(axis=1)
    ### END SOLUTION


# %% tags=["check"]
own, new = np.array([[0.0, 2], [4, 8]]), np.array([[2.0, 5], [4, 2], [6, 5]])
squares = np.array([0, 2, 4])  # squared distances from the mean, in standard deviations
log_f = -np.log(12 * np.pi) - squares / 2
checks.expect(
    naive_log_density,
    [own, new],
    log_f,
    {
        "Return the logarithm of the density.": np.exp(log_f),
        "Add the logarithms. Do not average them.": log_f / 2,
        "Densities multiply, so their logarithms add.": (
            stats.norm.logpdf(new, [2, 5], [2, 3]).prod(axis=1)
        ),
        "Divide by n, as np.std does by default.": -np.log(24 * np.pi) - squares / 4,
        "Give logpdf the standard deviations, not the variances.": (
            stats.norm.logpdf(new, [2, 5], [4, 9]).sum(axis=1)
        ),
        "Each column needs its own mean and standard deviation: use axis=0.": (
            stats.norm.logpdf(new, own.mean(), own.std()).sum(axis=1)
        ),
        "Add over the columns, to give one number for each new row.": lambda got: (
            np.shape(got) != (3,)
        ),
    },
)

# %% [markdown] slideshow={"slide_type": "skip"}
# Naive Bayes and QDA both have the log-odds $\eta = \log(\pi_1 / \pi_0) + \log f_1(u) - \log f_0(u)$. In QDA, each class has its own $A$ and its own constant $c$, so neither cancels. For its densities we use the course library: `gaussian_mle` returns the mean and covariance of some rows, and `gaussian_log_density` computes the log-density.


# %% slideshow={"slide_type": "skip"}
def naive_bayes(U, y, new):
    log_f = [naive_log_density(U[y == k], new) for k in (0, 1)]
    return logit(y.mean()) + log_f[1] - log_f[0]


def qda(U, y, new):
    log_f = [gaussian_log_density(new, *gaussian_mle(U[y == k])) for k in (0, 1)]
    return logit(y.mean()) + log_f[1] - log_f[0]


# %% [markdown] slideshow={"slide_type": "skip"}
# The library's `fit_classes` and `log_joint` do all three methods for any number of classes. We check the lesson's functions against them, and against scikit-learn.

# %% slideshow={"slide_type": "skip"}
log_products = log_joint(people, fit_classes(people, is_man, "QDA"))
theirs = log_products[:, 1] - log_products[:, 0]
print("QDA agrees with lib:", np.allclose(qda(people, is_man, people), theirs))

theirs = GaussianNB(var_smoothing=0).fit(people, is_man).predict_proba(people)[:, 1]
ours = sigmoid(naive_bayes(people, is_man, people))
print("naive Bayes agrees with scikit-learn:", np.allclose(ours, theirs))

# %% [markdown] slideshow={"slide_type": "skip"} tags=["question"]
# ### Predict: the same measurement twice
#
# With equal priors, naive Bayes uses one person's height, and gives a probability of 0.8 that this is a man. We add a second column: the height again, in inches. What is the probability now?
#
# - A. 0.64
# - B. 0.80
# - C. 0.94

# %% [markdown] slideshow={"slide_type": "skip"} tags=["answer"]
# **Answer: C.** Naive Bayes counts the same evidence twice. The log-odds double, so the odds go from 4 to 16, and $16/17 = 0.94$. With correlated measurements, its probabilities are often too extreme.
#
# - A. The ratio of the densities is squared, not the probability.
# - B. That would be correct, because the column adds no information. But naive Bayes assumes that it is independent of the first.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Nearest neighbours
#
# We could also assume no shape at all. The method of **nearest neighbours** finds the $m$ training rows closest to a new row $u$. Its posterior is the share of them in class 1. Count that share in each circle.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
y_toy = np.arange(40) % 2
# A fixed seed, whose points are easy to count, and whose label depends on m.
U_toy = np.random.default_rng(16119).normal(size=(40, 2)) + 1.2 * y_toy[:, None]
by_distance = y_toy[np.linalg.norm(U_toy - 0.6, axis=1).argsort()]
lesson.figure(
    generative_plots.neighbourhoods(U_toy, y_toy, np.array([0.6, 0.6]), [5, 15]),
    "neighbourhoods",
    alt="Simulated rows of two classes around a new row. One circle holds its 5 nearest neighbours, and a larger circle its 15 nearest.",
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# Class 1 has 2<!--= by_distance[:5].sum() :d --> of the 5 nearest, and 8<!--= by_distance[:15].sum() :d --> of the 15 nearest, so the choice of $m$ changes the label.<!--? by_distance[:5].mean() < 0.5 < by_distance[:15].mean() -->

# %% [markdown] slideshow={"slide_type": "notes"}
# These rows are simulated. A small $m$ follows the local detail, but its answer depends on the luck of a few rows. A large $m$ is steadier, but it uses rows that are less like $u$. Cross-validation can choose between them (lesson 6). Distances depend on the units, so we usually standardise the measurements first. Other texts write $k$ for our $m$, and call the method $k$-NN.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### In many dimensions, no row is near
#
# Nearest neighbours works only if the neighbours are near. Suppose that we want them to be half as far away.
#
# - With $d$ measurements, a ball of half the radius has $1/2^d$ of the volume.
# - To find $m$ rows in it, we need about $2^d$ times as many rows.
# - That is 4 times as many for $d = 2$, and over a million times for $d = 20$.
#
# This is the **curse of dimensionality**. With many measurements we need assumptions, so we now ask which ones to make.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Which way makes fewer mistakes?
#
# A **learning curve** plots the error rate on new rows against the number of training rows. We try LDA, naive Bayes and logistic regression in four simulated *worlds*, each with 10<!--= measurements :d --> measurements.
#
# | world | measurements within a class | models that are true |
# |---|---|---|
# | independent | independent Gaussians | all three |
# | correlated | correlated Gaussians | LDA, logistic |
# | skewed | exponential, so $\log f_k$ is linear in $u$ | logistic |
# | unequal spreads | independent Gaussians, wider in class 1 | naive Bayes |

# %% [markdown] slideshow={"slide_type": "notes"}
# A model is *true* in a world if all its assumptions hold there. Here are the details:
#
# - **Independent.** Independent Gaussians with variance 1. All the means are 0.8 higher in class 1.
# - **Correlated.** Gaussians with variances of 1 and covariances of 0.5, as if each were a shared noise plus a noise of its own. Half of the measurements have a mean that is 1.1 higher in class 1.
# - **Skewed.** Independent and positive, with the exponential density $e^{-u/\mu_k} / \mu_k$ and a mean of 1 or 2.5. The logarithm of that density is linear in $u$, so the log-odds are linear too, although the classes are not Gaussian.
# - **Unequal spreads.** Like the first world, but class 1 has a standard deviation of 1.5. So the log-odds contain squares, and the best boundary is curved.
#
# Each function below takes the classes `y`, and draws a row of measurements for each.

# %% slideshow={"slide_type": "skip"}
rng = np.random.default_rng(seed)
Sigma = (np.eye(measurements) + 1) / 2  # variances of 1, and covariances of 0.5
shift = 1.1 * (np.arange(measurements) < measurements / 2)  # half of the means differ
root = np.linalg.cholesky(Sigma)  # turns independent draws into ones with this Sigma


def independent(y):
    return rng.normal(size=(len(y), measurements)) + 0.8 * y[:, None]


def correlated(y):
    return rng.normal(size=(len(y), measurements)) @ root.T + np.outer(y, shift)


def skewed(y):
    return rng.exponential(size=(len(y), measurements)) * (1 + 1.5 * y[:, None])


def unequal(y):
    draws = rng.normal(size=(len(y), measurements))
    return draws * (1 + 0.5 * y[:, None]) + 0.8 * y[:, None]


# %% [markdown] slideshow={"slide_type": "notes"}
# In every world, the two classes are equally common. One training set can be lucky, so each point of a curve is the mean of 50<!--= repeats :d --> repeats, each with its own training rows and 1,000<!--= test_rows :,d --> new rows. Every method gets the *same* rows. We say that one method "beats" another only if their mean difference is more than twice its standard error. The call `learning_curve(simulate(world), methods)` runs this experiment.
#
# Small training sets are often separated, and logistic regression then has no estimate (lesson 3). So our *plain* logistic regression has a tiny ridge penalty of 0.001<!--= tiny_penalty -->. It is there only to give an estimate. LDA and naive Bayes have no penalty.


# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
def simulate(world):
    """A `draw` for two equally common classes. `world(y)` makes the measurements."""

    def draw(n):
        y, y_new = np.arange(n) % 2, np.arange(test_rows) % 2
        return world(y), y, world(y_new), y_new

    return draw


def error_rates(draw, n, methods, repeats):
    """A table of error rates on new rows: a row for each repeat, a column a method."""
    rates = []
    for _ in range(repeats):
        U, y, new, y_new = draw(n)
        rates.append([np.mean((f(U, y, new) > 0) != y_new) for f in methods.values()])
    return pd.DataFrame(rates, columns=list(methods))


def learning_curve(draw, methods, sizes=sizes, repeats=repeats):
    """Every repeat's error rates, for each number of training rows."""
    tables = {n: error_rates(draw, n, methods, repeats) for n in sorted(sizes)}
    return pd.concat(tables, names=["n", "repeat"])


def share_separated(draw, n):
    """The share of training sets in which plain logistic regression gets every row right."""
    sets = (draw(n)[:2] for _ in range(repeats))
    return np.mean([np.all((logistic(U, y, U, tiny_penalty) > 0) == y) for U, y in sets])


plain = {
    "LDA": lda,
    "naive Bayes": naive_bayes,
    "logistic": partial(logistic, penalty=tiny_penalty),
}
worlds = {
    "independent": independent,
    "correlated": correlated,
    "skewed": skewed,
    "unequal spreads": unequal,
}
runs = {name: learning_curve(simulate(world), plain) for name, world in worlds.items()}

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
curves = {name: run.groupby("n").mean() for name, run in runs.items()}
few, many = min(sizes), max(sizes)
rng = np.random.default_rng(seed)  # the same rows again
separated = share_separated(simulate(independent), few)


def beats(run, n, winner, loser):
    """Whether the mean difference on the same rows is more than two standard errors."""
    gain = run.loc[n, loser] - run.loc[n, winner]
    return gain.mean() > 2 * gain.sem()


# In the skewed world the log-odds depend only on the row's sum, which has a gamma distribution.
cut = measurements * np.log(2.5) / (1 - 1 / 2.5)
# With unequal spreads the boundary is a sphere, and squared distances are noncentral chi-squared.
centre = -0.8 / (1.5**2 - 1)
radius_squared = measurements * (centre**2 + (0.8**2 + 2 * 1.5**2 * np.log(1.5)) / (1.5**2 - 1))
inside = [
    stats.ncx2.cdf(radius_squared / s**2, measurements, measurements * ((mean - centre) / s) ** 2)
    for mean, s in ((0, 1), (0.8, 1.5))
]
bayes_error = {
    "independent": stats.norm.cdf(-0.8 * np.sqrt(measurements) / 2),
    "correlated": stats.norm.cdf(-np.sqrt(shift @ np.linalg.solve(Sigma, shift)) / 2),
    "skewed": (stats.gamma.sf(cut, measurements) + stats.gamma.cdf(cut / 2.5, measurements)) / 2,
    "unequal spreads": (1 - inside[0] + inside[1]) / 2,
}
standard_error = max(run.groupby("n").sem().max().max() for run in runs.values())
lesson.metrics(**{f"bayes_error_{name.split()[0]}": rate for name, rate in bayes_error.items()})

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: when both models are true
#
# In the world of independent Gaussians, we train LDA and plain logistic regression (with only a tiny penalty) on the same 40<!--= few :d --> rows. On average, which makes fewer mistakes on new rows?
#
# - A. LDA
# - B. Logistic regression
# - C. Neither: they are equally good

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: A.**<!--? beats(runs["independent"], few, "LDA", "logistic") --> LDA's error rate is 14.8%<!--= curves["independent"].loc[few, "LDA"] :.1% -->, against 17.9%<!--= curves["independent"].loc[few, "logistic"] :.1% -->. Logistic regression learns mostly from the few rows near the boundary, or on its wrong side. LDA also learns from those far away, since every row counts in its averages.
#
# - B. LDA does estimate more numbers, but it reduces them to as many coefficients as logistic regression has. It uses the shape of the classes, so those coefficients vary less here.
# - C. They have the same formula for $\eta$, but they estimate its coefficients differently.

# %% [markdown] slideshow={"slide_type": "notes"} tags=["answer"]
# In logistic regression, a row far on the correct side of the boundary has a residual of almost zero, so it adds little to the gradient (lesson 2). Also, 92%<!--= separated :.0% --> of these training sets are separated, and there a few rows decide the whole fit.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Learning curves in the four worlds
#
# Even Bayes' rule with the true densities makes mistakes, at a rate called the **Bayes error**. Which curves start lowest, and which reach the dotted line?

# %% slideshow={"slide_type": "-"}
lesson.figure(
    generative_plots.learning_curves(curves, bayes_error),
    "learning_curves",
    alt="Error rate against training rows for LDA, naive Bayes and plain logistic regression, in four worlds. Logistic regression starts high, and approaches the Bayes error in the first three. Naive Bayes stays above it in the correlated world, both Gaussian methods in the skewed world, and LDA and logistic regression with unequal spreads.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The classes overlap, so on average no method can do better than the Bayes error.
#
# - **Independent.** Every assumption is true. Both generative methods beat plain logistic regression with 40<!--= few :d --> rows.<!--? all(beats(runs["independent"], few, name, "logistic") for name in ("LDA", "naive Bayes")) --> With 640<!--= many :d -->, all three are close to the Bayes error.<!--? curves["independent"].loc[many].max() < bayes_error["independent"] + 0.01 -->
# - **Correlated.** Naive Bayes stays near 23%<!--= curves["correlated"].loc[many, "naive Bayes"] :.0% -->, far above the others.<!--? curves["correlated"].loc[many, "naive Bayes"] > 1.5 * curves["correlated"].loc[many, ["LDA", "logistic"]].max() --> Half of the measurements have the same mean in both classes. LDA and logistic regression give them negative slopes, which cancel the shared noise in the other half.<!--? (np.linalg.solve(Sigma, shift)[shift == 0] < 0).all() --> Naive Bayes looks at each of them alone, and finds it useless. This is a bad case for it: if all the means differed equally, it would still find the best boundary with enough rows.<!--? np.ptp(np.linalg.solve(Sigma, np.ones(measurements))) < 1e-8 -->
# - **Skewed.** The curves cross. Naive Bayes has false assumptions here, yet with 40<!--= few :d --> rows it beats plain logistic regression.<!--? beats(runs["skewed"], few, "naive Bayes", "logistic") --> With 640<!--= many :d -->, logistic regression beats both Gaussian methods.<!--? all(beats(runs["skewed"], many, "logistic", name) for name in ("LDA", "naive Bayes")) --> The true log-odds are $(1 - 1/2.5) \sum_j u_j - d \log 2.5$, so the best rule gives the label 1 if a row's measurements add up to more than 15.3<!--= cut :.1f -->. With many rows LDA uses the same sum, but puts its boundary halfway between the classes' means, at 17.5<!--= measurements * (1 + 2.5) / 2 :.1f -->. A generative model need not be Gaussian: naive Bayes with exponential densities would be true here.
# - **Unequal spreads.** The best boundary is curved, and only naive Bayes can follow it. It beats both other methods with few rows and with many.<!--? all(beats(runs["unequal spreads"], n, "naive Bayes", name) for n in (few, many) for name in ("LDA", "logistic")) -->
#
# Every plotted error rate has a standard error of at most 0.8<!--= np.ceil(1000 * standard_error) / 10 :.1f --> percentage points.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Bias and variance
#
# The error above the Bayes error has two sources.
#
# - **Variance** (of the method, not of a measurement). The fit changes with the luck of the training rows. This part shrinks as rows are added, and so the curves fall.
# - **Bias.** A false assumption can keep the fit away from the best boundary. This part stays, and so some curves level off too high.
#
# Adding an assumption to a method usually lowers its variance, and risks bias. Each of our three methods is biased in at least one world.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### A penalty for both
#
# A penalty is another way to lower the variance.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A penalty for both
#
# For a fair comparison, both methods get a penalty. *Ridge* logistic regression has $\lambda = 1$<!--= ridge_penalty -->. **Shrunk LDA** keeps the diagonal of $\hat\Sigma$, and multiplies its other entries, the covariances, by 0.5<!--= 1 - shrinkage -->.

# %% [markdown] slideshow={"slide_type": "notes"}
# Shrinking adds no term to the loss, but it also steadies the fit, so we call it a penalty too.


# %% slideshow={"slide_type": "skip"}
def shrunk_lda(U, y, new):
    means = np.array([U[y == k].mean(axis=0) for k in (0, 1)])
    pooled = pooled_covariance(U, y, means)
    shrunk = (1 - shrinkage) * pooled + shrinkage * np.diag(np.diag(pooled))
    slopes = np.linalg.solve(shrunk, means[1] - means[0])
    return logit(y.mean()) + (new - means.mean(axis=0)) @ slopes


# %% [markdown] slideshow={"slide_type": "-"}
# Here are the error rates with 40<!--= few :d --> training rows, the same rows as before. Compare the two plain methods, and then the two penalised ones.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
penalised = {"shrunk LDA": shrunk_lda, "ridge logistic": partial(logistic, penalty=ridge_penalty)}
rng = np.random.default_rng(seed)  # the same rows again
all_runs = {
    name: runs[name].join(learning_curve(simulate(world), penalised))
    for name, world in worlds.items()
}
all_curves = pd.concat(all_runs, names=["world"]).groupby(["world", "n"], sort=False).mean()
lesson.table(all_curves, "learning_curves", show=False)
with_few = all_curves.xs(few, level="n").drop(columns="naive Bayes")
lesson.table(with_few, "penalty_for_both", ".1%")
both_helped = np.all(with_few[list(penalised)].to_numpy() < with_few[["LDA", "logistic"]])
shrunk_lead = with_few["ridge logistic"] - with_few["shrunk LDA"]
rng = np.random.default_rng(seed)
stronger = {"ridge": partial(logistic, penalty=10 * ridge_penalty)}
stronger_error = error_rates(simulate(independent), few, stronger, repeats)["ridge"].mean()

# %% [markdown] slideshow={"slide_type": "fragment"}
# With these few rows, each penalised method has a lower error rate than its plain version, in every world.<!--? both_helped -->

# %% [markdown] slideshow={"slide_type": "notes"}
# Shrunk LDA beats ridge in the independent world and with unequal spreads.<!--? all(beats(all_runs[name], few, "shrunk LDA", "ridge logistic") for name in ("independent", "unequal spreads")) --> But a penalty also adds bias: with 640<!--= many :d --> rows in the correlated world, plain LDA beats shrunk LDA.<!--? beats(all_runs["correlated"], many, "LDA", "shrunk LDA") -->
#
# We tuned neither penalty, and the order depends on their strengths. With $\lambda = 10$<!--= 10 * ridge_penalty -->, ridge's error rate in the independent world falls to 12.5%<!--= stronger_error :.1% -->, below that of our shrunk LDA.<!--? stronger_error < with_few.loc["independent", "shrunk LDA"] -->

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Generative or discriminative?
#
# Should we describe each class (*generative*), or fit only the posterior (*discriminative*)?
#
# - **With few rows**, *variance* matters: the fit depends on the luck of the rows. A generative model can beat plain logistic regression.<!--? beats(runs["independent"], few, "LDA", "logistic") --> A penalty can help both kinds, and then neither always wins.<!--? both_helped and shrunk_lead.max() > 0 and stronger_error < with_few.loc["independent", "shrunk LDA"] -->
# - **With many rows**, *bias* remains: the error from false assumptions. Logistic regression is safer than LDA, because it does not need Gaussian classes.
# - **If the log-odds are far from linear**, LDA and logistic regression are both biased. Use QDA, or add squares and products (lesson 9). Naive Bayes gives only the squares.

# %% [markdown] slideshow={"slide_type": "notes"}
# Our worlds are invented, and real data can give another order. For your own data, compare the methods by cross-validation.
#
# Error rates are not the only reason to choose. A generative model can also simulate new rows, recognise a row that is unlike every class, and classify a row with a missing measurement (exercise 2).

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Take-aways
#
# - Bayes' rule turns a prior and a density for each class into a posterior.
# - Gaussian classes with one covariance matrix give linear log-odds. LDA fits them with averages.
# - QDA gives each class its own matrix. Naive Bayes ignores correlations.
# - Nearest neighbours lets the closest training rows vote. It assumes no shape, and suffers in many dimensions.
# - Assumptions and penalties can help when rows are few. A false assumption can cause bias, which more rows cannot remove.

# %% [markdown] slideshow={"slide_type": "-"} tags=["slide-only"]
# At home: the notebook's naive Bayes task, and the question after it.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Going further
#
# - Penalties, and real patients
# - Two likelihoods
# - Nearest neighbours in many dimensions
# - One wrong row
# - Naive Bayes with a category
# - A density from a classifier

# %% [markdown] slideshow={"slide_type": "notes"}
# Each of these sections needs only the core of the lesson.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Penalties, and real patients
#
# We give logistic regression and LDA a penalty each, and tune neither. Ridge logistic regression has $\lambda = 1$<!--= ridge_penalty -->. Shrunk LDA keeps the diagonal of $\hat\Sigma$, and multiplies the covariances by 0.5<!--= 1 - shrinkage -->.
#
# We compare their learning curves in the world of independent Gaussians, and on lesson 6's breast-cancer data, standardised by the training rows.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
cancer = datasets.load("wisconsin")
y_cancer = (cancer.pop("diagnosis") == "malignant").to_numpy(int)
U_cancer = cancer.to_numpy()


def draw_patients(n):
    order = rng.permutation(len(y_cancer))
    train, test = order[:n], order[-held_out:]
    U = (U_cancer - U_cancer[train].mean(axis=0)) / U_cancer[train].std(axis=0)
    return U[train], y_cancer[train], U[test], y_cancer[test]


possible = [n for n in sizes if n + held_out <= len(y_cancer)]
rng = np.random.default_rng(seed)
on_cancer = learning_curve(draw_patients, plain | penalised, possible)
still_separated = share_separated(draw_patients, max(possible))
few_separated = share_separated(draw_patients, few)
on_gaussians = all_runs["independent"]

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A penalty also helps with few rows
#
# The dashed curves are logistic regression with a ridge penalty, and LDA with its covariances shrunk towards zero. Which of the two is lower in each panel?

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
gaussians, patients = (
    run.groupby("n").mean()[list(on_cancer)] for run in (on_gaussians, on_cancer)
)
both = {"independent": gaussians, f"breast cancer, {U_cancer.shape[1]} measurements": patients}
lesson.table(patients, "cancer_curves", show=False)
lesson.figure(
    generative_plots.learning_curves(both, bayes_error, one_axis=False),
    "regularised_curves",
    alt="Learning curves for independent Gaussians and for the breast-cancer data. With few rows, shrunk LDA and ridge logistic regression are below their plain versions. Naive Bayes hardly improves with more patients.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The two vertical axes differ. On the left, with 40<!--= few :d --> rows, shrunk LDA beats ridge.<!--? beats(on_gaussians, few, "shrunk LDA", "ridge logistic") --> With 640<!--= many :d -->, a penalty makes little difference in this world.<!--? np.ptp(gaussians.loc[many]) < 0.005 -->
#
# On the right, plain LDA is the *worst* method with 40<!--= few :d --> patients: it must estimate 465 variances and covariances, and with fewer than 32 patients it would have no estimate at all.<!--? patients.loc[few].idxmax() == "LDA" --> Shrinking lowers its error rate from 19%<!--= patients.loc[few, "LDA"] :.0% --> to 5%<!--= patients.loc[few, "shrunk LDA"] :.0% -->. Naive Bayes hardly improves with more patients.<!--? np.ptp(patients["naive Bayes"]) < 0.015 -->
#
# With 40<!--= few :d --> patients the training sets are also separated, so plain logistic regression has an estimate only because of its tiny penalty.<!--? few_separated > 0.95 --> So compare the two dashed curves, where both methods have a penalty. With our untuned settings, ridge is the lower at every number of patients.<!--? (patients["ridge logistic"] < patients["shrunk LDA"]).all() --> The penalised pair therefore has a different winner in each panel.<!--? beats(on_gaussians, few, "shrunk LDA", "ridge logistic") and (patients["ridge logistic"] < patients["shrunk LDA"]).all() -->
#
# With 320<!--= max(possible) :d --> patients, nearly all training sets are still separated, and ridge still beats plain logistic regression.<!--? beats(on_cancer, max(possible), "ridge logistic", "logistic") and still_separated > 0.85 --> Each repeat tests on 180<!--= held_out :d --> patients that it did not train on. But all repeats draw from the same 569<!--= len(y_cancer) :d --> patients, so another hospital could give another order.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Two likelihoods
#
# Logistic regression maximises $\prod_i P(y_i \mid u_i)$, which takes the measurements as given. LDA maximises the *joint* likelihood, of the classes and the measurements together. Its logarithm has two parts:
#
# $$
# \log \prod_i \pi_{y_i} f_{y_i}(u_i) = \sum_i \log \pi_{y_i} + \sum_i \log f_{y_i}(u_i).
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# The two sums share no parameter, so we maximise each alone. The first is the log-likelihood of $n$ coin tosses (lesson 2), and gives the proportions. The second gives the means and the pooled covariance.

# %% [markdown] slideshow={"slide_type": "notes"}
# For one measurement, the second sum leads to lesson 2's least squares: the average of a class makes its sum of squares smallest, and $\hat s^2$ is the mean squared deviation. For several, the square becomes a $d \times d$ matrix of products. Lesson 2's further section "Fitting a Gaussian" proves this.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### One formula, fitted in two ways
#
# LDA also learns from the distribution of the measurements. That is a gain when its assumptions are true, and a risk when they are not.
#
# | | LDA: generative | logistic regression: discriminative |
# |---|---|---|
# | models | $P(u, y)$ | $P(y \mid u)$ |
# | assumes | Gaussians with one $\Sigma$ | linear log-odds |
# | estimate | in closed form | by a solver |
# | separated classes | still an estimate | none without a penalty |
# | suits | nearly Gaussian classes | non-Gaussian classes too |

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Nearest neighbours in many dimensions
#
# Nearest neighbours uses the share of class 1 among the $m$ rows closest to $u$. We can also reach this by Bayes' rule. Take the smallest ball around $u$ (in two dimensions, a circle) that holds $m$ rows. Let its volume be $v$, and let it hold $m_k$ of the $n_k$ rows of class $k$. We estimate
#
# $$
# \hat\pi_k = \frac{n_k}{n}, \qquad \hat f_k(u) = \frac{m_k}{n_k v}, \qquad \text{so} \quad \hat\pi_k \hat f_k(u) = \frac{m_k}{n v}.
# $$
#
# The factor $n v$ cancels in Bayes' rule, so the posterior is $m_1 / m$. We now write the method, and test it with more and more measurements.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Your turn: the neighbours' share
#
# `U` is $n \times d$, `y` holds 0 and 1, and `u` has length $d$. Return the share of class 1 among the `m` rows nearest to `u`, by the ordinary (Euclidean) distance. `np.argsort` gives the positions of an array's values, from the smallest up.


# %% slideshow={"slide_type": "-"} tags=["your-turn"]
def neighbours_share(U, y, u, m):
    ### BEGIN SOLUTION
    distances = np.linalg.norm(U - u, axis=1)
    return y[np.argsort(distances)[:m]].mean()
    ### END SOLUTION


# %% tags=["check"]
offsets = np.array([[9, 1], [2, 2], [0, -3.5], [-7, -6], [1, 0], [-2, 2.5], [0, 8], [6, 0]])
arguments = [offsets + np.array([5, 5]), np.array([0, 1, 0, 0, 0, 1, 0, 0]), np.array([5, 5])]
checks.expect(
    neighbours_share,
    [*arguments, 3],
    2 / 3,
    {
        "Return the share of the neighbours, not their number.": 2,
        "Return the share in class 1, not a label.": 1,
        "Take the m smallest distances from u, with a distance for each row.": 0,
        "Use the Euclidean distance from u, and return the share in class 1.": 1 / 3,
    },
)
checks.expect(neighbours_share, [*arguments, 5], 0.4, {"Use m neighbours.": 2 / 3})

# %% [markdown] slideshow={"slide_type": "notes"}
# In our experiment, all measurements are independent Gaussians with variance 1. The classes' means differ by 2.5 in the first measurement, and the others are useless. They already share one unit, so we do not standardise them. For speed we use scikit-learn's nearest neighbours, and check that it agrees with `neighbours_share`.


# %% slideshow={"slide_type": "skip"}
def nearest(U, y, new):
    model = KNeighborsClassifier(neighbours, algorithm="brute").fit(U, y)
    return model.predict_proba(new)[:, 1] - 0.5  # positive if most are in class 1


def one_useful(y, d):
    return rng.normal(size=(len(y), d)) + np.outer(y, 2.5 * (np.arange(d) == 0))


# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
rng = np.random.default_rng(seed)
by_dimension, nearness = {}, {}
for d in sorted(dimensions):
    draw, pair = simulate(partial(one_useful, d=d)), {"nearest neighbours": nearest, "LDA": lda}
    by_dimension[d] = error_rates(draw, neighbour_rows, pair, neighbour_repeats).mean()
    U, y, new, _ = draw(neighbour_rows)
    distances = cdist(new, U)  # from each new row to each training row
    nearness[d] = np.mean(distances.min(axis=1) / distances.mean(axis=1))

# %% slideshow={"slide_type": "skip"}
ours = [neighbours_share(U, y, u, neighbours) - 0.5 for u in new]
print("agrees with scikit-learn:", np.allclose(ours, nearest(U, y, new)))

# %% [markdown] slideshow={"slide_type": "slide"}
# ### One useful measurement among many
#
# We simulate 500<!--= neighbour_rows :d --> rows with one useful measurement, and add useless ones. Watch the error rate of 15<!--= neighbours :d --> neighbours, and the distance to the nearest row.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
fading, nearness = pd.DataFrame(by_dimension).T.rename_axis("d"), pd.Series(nearness)
lesson.table(fading.assign(nearness=nearness.round(4)), "dimensions", show=False)
lesson.figure(
    generative_plots.dimensions(fading, stats.norm.cdf(-2.5 / 2), nearness),
    "dimensions",
    alt="As useless measurements are added, the error rate of nearest neighbours rises faster than that of LDA, and the distance to the nearest row approaches the mean distance.",
)
first, last = fading.iloc[0], fading.iloc[-1]

# %% [markdown] slideshow={"slide_type": "notes"}
# With few measurements, nearest neighbours is almost as good as LDA, whose assumptions are exactly true here.<!--? abs(first["nearest neighbours"] - first["LDA"]) < 0.02 --> With 64<!--= fading.index[-1] :d -->, the error rate of nearest neighbours is 18%<!--= last["nearest neighbours"] :.0% -->, and LDA's is 13%<!--= last["LDA"] :.0% -->. Both get worse, but LDA can learn to give a useless measurement a small slope.<!--? (last > first).all() and last["nearest neighbours"] > last["LDA"] + 0.02 --> A distance cannot: it gives every measurement the same weight. (The error rates are measured on a sample, so one can fall slightly below the Bayes error by chance.)
#
# The right-hand panel shows the curse of dimensionality. With 64<!--= fading.index[-1] :d --> measurements, the nearest row is 77%<!--= nearness.iloc[-1] :.0% --> as far away as an average row.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### One wrong row
#
# LDA learns from rows far from the boundary, so a wrong row there can harm it. In row 12<!--= (U_recorded != people).any(axis=1).argmax() + 1 :d --> of Davis's data, weight and height were swapped: it says 166<!--= U_recorded[:, 0].max() :.0f --> kg and 57<!--= U_recorded[:, 1].min() :.0f --> cm. Compare each method's coefficients with and without our correction.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
swapped = (U_recorded != people).any(axis=1).argmax()
versions = {f"row {swapped + 1} corrected": people, "as recorded": U_recorded}
methods = {
    "LDA": {name: discriminant(U, is_man) for name, U in versions.items()},
    "logistic regression": {name: fit_logistic(U, is_man) for name, U in versions.items()},
}
rows = {f"{method}, {name}": methods[method][name] for method in methods for name in versions}
coefficients = pd.DataFrame(rows, index=["intercept", "weight", "height"]).T
formats = {"intercept": ".1f", "weight": ".3f", "height": ".3f"}
lesson.table(coefficients, "lda_and_logistic", formats)
by_lda, lda_recorded, by_logistic, logistic_recorded = coefficients.to_numpy()
same_label = (with_ones(people) @ by_lda > 0) == (with_ones(people) @ by_logistic > 0)

# %% [markdown] slideshow={"slide_type": "notes"}
# Even on the corrected data the two methods' coefficients differ, because they maximise different likelihoods. But they give the same label to 197<!--= int(same_label.sum()) :d --> of the 200<!--= len(is_man) :d --> people.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The effect of a swapped row
#
# Each line is a decision boundary, where $p = 1/2$. In each panel, compare the fits before and after the swapped weight and height are corrected.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    gaussian_plots.boundaries(people, is_man, methods),
    "boundaries",
    alt="The swapped row turns the boundary of LDA, and leaves that of logistic regression in place.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The swapped row, far outside the picture, distorts $\hat\Sigma$ and so turns LDA's boundary.<!--? abs(lda_recorded[1] / lda_recorded[2] / (by_lda[1] / by_lda[2]) - 1) > 0.2 --> The boundary of logistic regression hardly moves.<!--? np.allclose(by_logistic, logistic_recorded, rtol=0.02) --> The row is a woman's, and it lies far on the women's side. Its residual is almost zero, so it adds little to the gradient.<!--? is_man[swapped] == 0 and sigmoid(logistic_recorded @ np.r_[1, U_recorded[swapped]]) < 0.01 --> That is partly luck: an extreme row on the *wrong* side would move logistic regression too.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Naive Bayes with a category
#
# Naive Bayes treats each measurement alone, so each can have its own kind of distribution. For Default we use a Gaussian for the balance, and a coin for "student": its probability is the share of students in the class.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
balance, student = U_default.T
log_f = []
for k in (0, 1):
    own = y_default == k
    log_f.append(
        stats.norm.logpdf(balance, balance[own].mean(), balance[own].std())
        + stats.bernoulli.logpmf(student, student[own].mean())
    )
eta_mixed = logit(y_default.mean()) + log_f[1] - log_f[0]

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
mixed = pd.DataFrame(
    [confusion_matrix(y_default, eta_mixed > 0).ravel()], index=["naive Bayes"], columns=kinds
)
lesson.table(mixed, "default_naive_bayes")

# %% [markdown] slideshow={"slide_type": "notes"}
# The error rate is 2.90%<!--= np.mean((eta_mixed > 0) != y_default) :.2% -->, against LDA's 2.75%<!--= on_default.loc["LDA", "error rate"] :.2% -->.
#
# A simple filter for unwanted email works in the same way, with one coin for each word: does the word appear or not? One danger is a word that never appears in one class. Its estimated probability is 0, and that single word then overrules all the others. The usual remedy, **Laplace smoothing**, estimates the probability as (the class's emails with the word + 1) / (the class's emails + 2).

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### A density from a classifier
#
# We have turned densities into a classifier. We can also do the reverse. Call the $n_1$ real rows class 1, with an unknown density $f_1$. Add $n_0$ rows of *noise* as class 0, drawn from a density $f_0$ that we choose. By Bayes' rule,
#
# $$
# \eta(u) = \log \frac{n_1}{n_0} + \log \frac{f_1(u)}{f_0(u)}.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Logistic regression estimates $\eta(u)$, and we know everything else except $f_1$. So
#
# $$
# \hat f_1(u) = \frac{n_0}{n_1}\, f_0(u)\, e^{\hat\eta(u)}.
# $$

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Real weights against uniform noise
#
# We try it on Davis's weights. The noise is uniform, so $f_0$ is 1 divided by the length of its interval. The predictors are the powers of the standardised weight, up to some degree.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
weight, (low, high) = people[:, 0], (30, 130)
noise = np.random.default_rng(seed).uniform(low, high, noise_rows)
is_real = np.r_[np.ones(len(weight)), np.zeros(noise_rows)]


def density(at, degree):
    def powers(u):
        return ((u[:, None] - weight.mean()) / weight.std()) ** np.arange(1, degree + 1)

    eta = logistic(powers(np.r_[weight, noise]), is_real, powers(at))
    return noise_rows / len(weight) / (high - low) * np.exp(eta)


# %% [markdown] slideshow={"slide_type": "slide"}
# ### The estimated density
#
# Compare each estimate with the histogram, which has a longer tail on the right than on the left.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
kilograms = np.linspace(low, high, 201)
estimates = {f"degree {degree}": density(kilograms, degree) for degree in (2, 4)}
found = pd.DataFrame(estimates, index=pd.Index(kilograms, name="weight"))
areas = found.apply(np.trapezoid, x=kilograms)
lesson.table(found.round(6), "density_from_noise", show=False)
lesson.figure(
    generative_plots.densities(weight, kilograms, estimates),
    "density_from_noise",
    alt="A histogram of weights with two estimated densities. Degree 2 gives a symmetric bell. Degree 4 peaks further left and has a longer right tail.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# With degree 2, $\log \hat f_1$ is a parabola, so the estimate has a Gaussian's shape. Degree 4 can be asymmetric, and its peak moves left, towards the most common weights.<!--? found["degree 4"].idxmax() < found["degree 2"].idxmax() --> The areas under the curves are 0.99<!--= areas.iloc[0] :.2f --> and 1.00<!--= areas.iloc[1] :.2f -->. We never required an area of 1: the intercept learned to give nearly that.<!--? np.allclose(areas, 1, atol=0.08) -->
#
# This method is called **noise-contrastive estimation**. It is useful in many dimensions, where the integral that would scale a density to an area of 1 is too hard to compute. The noise must cover the data: where $f_0$ is zero, the formula says nothing about $f_1$.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Exercises
#
# The exercises need only the core of the lesson, and become harder as they go. Try each one on your own first.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 1: the same evidence, another prior
#
# At one patient's test result, the density among ill people is 0.30, and among healthy people 0.02. Find the probability of illness in a clinic where half of the patients are ill, and in a town where 1% are. Explain the difference in one sentence.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
at_result = np.array([0.02, 0.30])  # healthy, ill
in_clinic = ...  # use posterior

# %% slideshow={"slide_type": "skip"} tags=["solution"]
at_result = np.array([0.02, 0.30])  # healthy, ill
in_clinic = posterior(np.array([0.5, 0.5]), at_result)[1]
in_town = posterior(np.array([0.99, 0.01]), at_result)[1]
print(f"clinic {in_clinic:.2f}, town {in_town:.2f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The result multiplies the odds by 15 in both places, but the prior odds are 1 in the clinic and 1/99 in the town, so the posteriors are 0.94<!--= in_clinic :.2f --> and 0.13<!--= in_town :.2f -->. To move a generative model to a population with other priors, we change only its intercept, provided that the classes' densities stay the same.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 2: a missing measurement
#
# A person weighs 75 kg, and their height is unknown. One measurement of a multivariate Gaussian is itself Gaussian, with its own entries of $\mu$ and $\Sigma$. Use this to find LDA's probability of a man, without fitting again. Compare it with the answer from filling in the mean height.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
classes = fit_classes(people, is_man, "LDA")  # each has a prior, mean and covariance
at_75 = ...  # each class's density of weight; use stats.norm.pdf(75, mean, s)

# %% slideshow={"slide_type": "skip"} tags=["solution"]
classes = fit_classes(people, is_man, "LDA")
at_75 = [stats.norm.pdf(75, c.mean[0], np.sqrt(c.covariance[0, 0])) for c in classes]
weight_only = posterior(np.array([c.prior for c in classes]), np.array(at_75))[1]
refitted = sigmoid(lda(people[:, :1], is_man, np.array([[75]]))).item()
filled = sigmoid(lda(people, is_man, np.array([[75, people[:, 1].mean()]]))).item()
print(f"from the weight alone:      {weight_only:.2f}")
print(f"LDA fitted to weight alone: {refitted:.2f}")
print(f"with the mean height:       {filled:.2f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# Leaving out the height gives 0.84<!--= weight_only :.2f -->, exactly as if we had fitted LDA to the weights alone.<!--? np.isclose(weight_only, refitted) --> Filling in the mean height gives only 0.66<!--= filled :.2f -->.<!--? filled < weight_only - 0.05 --> That invents evidence, because most people of 75 kg are taller than average. Logistic regression has no model of the heights, so it would need a second fit, or a separate model to fill the gap.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 3: three species of iris
#
# With $K$ classes and one covariance, show that the posterior is lesson 5's softmax, with logits $\eta_k = \log \pi_k - \tfrac12 \mu_k^\top A \mu_k + \mu_k^\top A u$. Fit this to the irises, and count the mistakes on the fitted rows. Setosa is separated from the other species. Why does LDA still have an estimate?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
iris = datasets.load("iris")
species, names = pd.factorize(iris.pop("species"))  # 0, 1 and 2
flowers = iris.to_numpy()
centres = ...  # 3 × 4; pooled_covariance works for any number of classes

# %% slideshow={"slide_type": "skip"} tags=["solution"]
iris = datasets.load("iris")
species, names = pd.factorize(iris.pop("species"))
flowers = iris.to_numpy()
centres = np.array([flowers[species == k].mean(axis=0) for k in range(3)])
B = np.linalg.solve(pooled_covariance(flowers, species, centres), centres.T).T
priors = np.bincount(species) / len(species)
logits = np.log(priors) - (B * centres).sum(axis=1) / 2 + flowers @ B.T
called = logits.argmax(axis=1)
print(pd.crosstab(names[species], names[called], rownames=["truth"], colnames=["call"]))
peer = LinearDiscriminantAnalysis(solver="lsqr").fit(flowers, species)
print("agrees with scikit-learn:", np.allclose(logits, peer.decision_function(flowers)))

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# We have $\log \pi_k f_k(u) = \eta_k + c - \tfrac12 u^\top A u$. The last two terms are the same for every class, so they cancel in Bayes' rule, and leave $e^{\eta_k} / \sum_j e^{\eta_j}$. LDA makes three<!--= int((called != species).sum()) :words --> mistakes, and none involves setosa.<!--? ((called == 0) == (species == 0)).all() --> Its estimates are averages, which exist whether or not the classes overlap. It needs only an invertible $\hat\Sigma$.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 4: curved boundaries
#
# In the world of unequal spreads, three methods have true assumptions: naive Bayes, QDA, and logistic regression on the measurements and their squares. Predict how they compare with LDA, with few rows and with many. Then compute the error rates with 40<!--= 4 * measurements :d --> and 640<!--= 64 * measurements :d --> rows, and explain the order.


# %% slideshow={"slide_type": "skip"} tags=["starter"]
def with_squares(U, y, new):
    return ...  # call logistic, with added columns and tiny_penalty


rng = np.random.default_rng(seed)
rivals = {"LDA": lda, "QDA": qda, "naive Bayes": naive_bayes, "squares": with_squares}
draw = simulate(unequal)  # pass this, rivals and the sizes to learning_curve


# %% slideshow={"slide_type": "skip"} tags=["solution"]
def with_squares(U, y, new):
    return logistic(np.c_[U, U**2], y, np.c_[new, new**2], tiny_penalty)


rng = np.random.default_rng(seed)
rivals = {"LDA": lda, "QDA": qda, "naive Bayes": naive_bayes, "squares": with_squares}
ends = [4 * measurements, 64 * measurements]  # QDA needs over d rows in each class
contest = learning_curve(simulate(unequal), rivals, ends, repeats=20)
print(contest.groupby("n").mean().to_string(float_format="{:.1%}".format))

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# With 40<!--= ends[0] :d --> rows, LDA beats QDA, although LDA's assumptions are false and QDA's are true: two covariance matrices are too much to estimate.<!--? beats(contest, ends[0], "LDA", "QDA") --> With 640<!--= ends[1] :d -->, all three curved boundaries beat LDA's straight one, which is biased.<!--? all(beats(contest, ends[1], name, "LDA") for name in rivals if name != "LDA") --> Naive Bayes is best at both sizes.<!--? all(beats(contest, n, "naive Bayes", name) for n in ends for name in rivals if name != "naive Bayes") --> It assumes the most of the three, and all that it assumes is true.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 5: LDA and least squares
#
# Fit a straight line to `is_man` by least squares, on weight and height, with an intercept. Compare its slopes with LDA's. Then prove what you see. Hint: the covariance of all the rows together is $\hat\Sigma + \hat\pi_0 \hat\pi_1 \delta \delta^\top$, where $\delta = \hat\mu_1 - \hat\mu_0$.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
by_squares = ...  # use np.linalg.lstsq and with_ones

# %% slideshow={"slide_type": "skip"} tags=["solution"]
by_squares = np.linalg.lstsq(with_ones(people), is_man)[0][1:]
ratios = discriminant(people, is_man)[1:] / by_squares
print("LDA's slopes divided by those of least squares:", ratios.round(2))

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The two vectors of slopes point in the same direction.<!--? np.isclose(*ratios) and ratios[0] > 0 --> The slopes $b$ of least squares solve $C b = g$, where $C$ is the covariance of all the rows, and $g$ holds the covariances of the measurements with $y$. The overall mean is $\bar u = \hat\pi_0 \hat\mu_0 + \hat\pi_1 \hat\mu_1$, so $g = \hat\pi_1 (\hat\mu_1 - \bar u) = \hat\pi_0 \hat\pi_1 \delta$. With the hint,
#
# $$
# \hat\Sigma b + \hat\pi_0 \hat\pi_1 \delta\, (\delta^\top b) = \hat\pi_0 \hat\pi_1 \delta
# \quad\Longrightarrow\quad
# b = \hat\pi_0 \hat\pi_1 (1 - \delta^\top b)\, \hat\Sigma^{-1} \delta.
# $$
#
# This is a number times LDA's slopes, $\hat\Sigma^{-1} \delta$. The proof never used Gaussians. So LDA's direction can be useful for other data too, as it was on Default. It also shares the sensitivity of least squares to extreme rows.
#
# To prove the hint, split $u_i - \bar u$ into $u_i - \hat\mu_{y_i}$ and $\hat\mu_{y_i} - \bar u$. The first part gives $\hat\Sigma$. The products of the two parts add up to zero in each class. The second part is $\hat\pi_0 \delta$ in class 1 and $-\hat\pi_1 \delta$ in class 0, so it gives $(\hat\pi_1 \hat\pi_0^2 + \hat\pi_0 \hat\pi_1^2)\, \delta \delta^\top = \hat\pi_0 \hat\pi_1 \delta \delta^\top$.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Reading
#
# - James and others, *An Introduction to Statistical Learning*, chapter 4. LDA, QDA and naive Bayes on Default, and comparisons in more simulated worlds.
# - Ng and Ma, [CS229 lecture notes](https://cs229.stanford.edu/main_notes.pdf), Stanford, the chapter "Generative learning algorithms". More pictures of the multivariate Gaussian, LDA under the name "Gaussian discriminant analysis", and naive Bayes for text.
# - scikit-learn, [Linear and Quadratic Discriminant Analysis](https://scikit-learn.org/stable/modules/lda_qda.html). It chooses the shrinkage from the data, and uses LDA to draw many classes in few dimensions.
# - scikit-learn, [Probability calibration](https://scikit-learn.org/stable/modules/calibration.html). Shows how redundant predictors push naive Bayes's probabilities towards 0 and 1, and how to repair them.
#
# Lesson 12 keeps the linear predictor, and changes the outcome from a class to a count.
