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
# # 12. Counts, and generalised linear models
#
# A city lends out bicycles, and counts the rides in every hour. How many more rides are there in warmer weather, and how sure can we be?

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### What you will be able to do
#
# - Fit a Poisson regression to counts, and read its coefficients.
# - Explain how one IRLS loop fits linear, logistic and Poisson regression.
# - Check whether counts vary more than the model allows.
# - Correct the standard errors when they do, and when rows are not independent.

# %% [markdown] slideshow={"slide_type": "notes"}
# **Prerequisites.** The log-likelihood and its derivatives (lesson 2); IRLS (lesson 4); standard errors and Wald intervals (lesson 7).
#
# **Time:** one lecture of 80 minutes, up to the take-aways. Allow longer if you work alone through every task. Each further section takes five to ten minutes, and the exercises about two hours.

# %% slideshow={"slide_type": "skip"}
import numpy as np
import pandas as pd
import statsmodels.api as sm
from numpy.linalg import inv, lstsq, norm, solve
from scipy import stats
from scipy.special import xlogy

from lib import datasets
from lib.course import checks
from lib.course.lesson import Lesson
from lib.demos.poisson import poisson_demo
from lib.model import logit, sigmoid
from lib.model.glm import POISSON, GLMLikelihood
from lib.plots import counts
from lib.solvers import irls

lesson = Lesson("12_poisson_and_glm")

# %% slideshow={"slide_type": "skip"} tags=["parameters"]
tol: float = lesson.params.get("tol", 1e-8)  # IRLS stops on a step shorter than this
max_iter: int = lesson.params.get("max_iter", 50)  # or after this many steps
warming: float = lesson.params.get("warming", 10.0)  # the rise that we report, in °C
n_groups: int = lesson.params.get("n_groups", 20)  # of hours, to estimate variances
first_day: int = lesson.params.get("first_day", 108)  # of the residuals that we draw
seed: int = lesson.params.get("seed", 0)  # for the bootstrap
resamples: int = lesson.params.get("resamples", 200)  # in the bootstrap

# %% slideshow={"slide_type": "skip"}
bikes = datasets.load("bikeshare")
y = bikes["bikers"].to_numpy(float)


# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
def two_months(**fitted):
    rows = bikes.assign(**fitted)
    return {"January": rows[rows["mnth"] == "Jan"], "July": rows[rows["mnth"] == "July"]}


def at_hour(hour, **fitted):
    return [rows[rows["hr"] == hour] for rows in two_months(**fitted).values()]


def gain(hour, column, **fitted):
    january, july = at_hour(hour, **fitted)
    return july[column].mean() - january[column].mean()


def factor(hour):
    january, july = at_hour(hour)
    return july["bikers"].mean() / january["bikers"].mean()


def misfit(fitted):
    misses = bikes.assign(miss=y - fitted).groupby(["mnth", "hr"])["miss"].mean().abs()
    return misses.groupby("mnth").mean()


# %% [markdown] slideshow={"slide_type": "slide"}
# ## Why a linear model fails for counts
#
# Each of our 8,645<!--= len(y) :,d --> rows is one hour in Washington, DC. The outcome $y$ is a **count**: the number of rides. The figure shows January and July, with a band that holds 80% of the days. Where is the band wide?

# %% slideshow={"slide_type": "-"}
lesson.figure(
    counts.daily_spread(two_months()),
    "daily_spread",
    alt="The mean number of rides at each hour of the day, in January and in July, with a band that holds the middle 80% of the days.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The data cover one year of the Capital Bikeshare system, and were gathered by Fanaee-T and Gama. Notice two things. First, July does not add a fixed number of rides to January. It adds 5<!--= gain(4, "bikers") :.0f --> at 4:00, and 305<!--= gain(17, "bikers") :.0f --> at 17:00. It is nearer to the truth that July *multiplies* January's rides, by a factor between 2.4<!--= min(map(factor, range(24))) :.1f --> and 5.4<!--= max(map(factor, range(24))) :.1f --> at every hour.<!--? max(map(factor, range(24))) / min(map(factor, range(24))) < 4 --> Second, the band is wide where the mean is large, so the variance grows with the mean.<!--? bikes.groupby(["mnth", "hr"])["bikers"].agg(["mean", "std"]).corr().iloc[0, 1] > 0.7 -->

# %% [markdown] slideshow={"slide_type": "notes"}
# Our first try is least squares. The temperature changes with the season and the time of day, so to compare like with like we must include the month (`mnth`) and the hour (`hr`), as well as the temperature. We also include the weather (`weathersit`), and whether it is a working day. A category becomes a 0/1 column for each of its levels, except one **reference** level.

# %% slideshow={"slide_type": "skip"}
predictors = bikes[["temp", "workingday", "weathersit", "mnth", "hr"]]
categories = ["weathersit", "mnth", "hr"]
design = pd.get_dummies(predictors, columns=categories, drop_first=True)
design.insert(0, "intercept", 1)
X = design.to_numpy(float)

linear = X @ lstsq(X, y)[0]  # the fitted values of least squares
print(f"{X.shape[1]} columns; {np.mean(linear < 0):.1%} of fitted values are negative")

# %% [markdown] slideshow={"slide_type": "notes"}
# The reference for the weather is "clear", so each weather coefficient is a comparison with a clear hour. The column `temp` is scaled so that 0 is −8 °C and 1 is 39 °C. One unit of it is therefore 47 °C.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The linear model predicts negative rides
#
# The dashed curve is the linear model of temperature, month, hour, weather and working day, averaged over the days of each month. Look at the nights.

# %% slideshow={"slide_type": "-"}
lesson.metrics(negative_share=np.mean(linear < 0))
lesson.figure(
    counts.daily_fits(two_months(linear=linear)),
    "linear_fit",
    alt="Mean counts by hour in January and July, with the linear model's fitted values. The model's curve has nearly the same shape in both months, and goes below zero on January nights.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# A linear model *adds* its effects, so it can only move the daily curve up or down. Its rise from night to evening is much too large for January, where it predicts $-87$<!--= at_hour(4, linear=linear)[0]["linear"].mean() :.0f --> rides at 4:00.<!--? at_hour(4, linear=linear)[0]["linear"].mean() < 0 --> Least squares also assumes the same variance in every hour, although busy hours vary much more than quiet ones. We need a model whose mean is positive, whose effects multiply, and whose variance grows with the mean.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Poisson regression
#
# Suppose that very many people each have a small chance of riding in this hour, and that they decide *independently*. Then the count has nearly a **Poisson distribution**:
#
# $$
# P(y) = \frac{\mu^y e^{-\mu}}{y!}, \qquad y = 0, 1, 2, \dots
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Its one parameter, $\mu > 0$, is both its mean and its variance. So a count with mean 100 has standard deviation 10.

# %% [markdown] slideshow={"slide_type": "notes"}
# To see why the two are equal, take $N$ people who each ride with probability $p$. Each person's 0 or 1 has mean $p$ and variance $p(1 - p)$. Means add, and so do the variances of independent outcomes. The count therefore has mean $\mu = Np$ and variance $\mu(1 - p)$, which is nearly $\mu$ when $p$ is small.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A model for the mean
#
# As in logistic regression, row $i$ has a **linear predictor** $\eta_i = x_i^\top\beta$, which can be any number. There the sigmoid turned it into a probability. Here the exponential turns it into a positive mean:
#
# $$
# \mu_i = e^{\eta_i}, \qquad \text{that is,} \qquad \log \mu_i = x_i^\top\beta .
# $$
#
# In **Poisson regression**, the counts $y_i$ are independent, and have Poisson distributions with these means.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: what does rain do to a busy hour?
#
# In a Poisson regression, rain lowers the mean of a quiet hour from 20 rides to 10. A busy hour has a mean of 400 in clear weather. What is its mean in rain?
#
# - A. 390
# - B. 200
# - C. 100

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: B.** Adding $\beta_j$ to $\eta$ *multiplies* $\mu$ by $e^{\beta_j}$, which here is one half. This factor is called the **rate ratio**.
#
# - A. A linear model would subtract the same 10 rides from every hour.
# - C. The factor does not grow with the mean: $e^{\eta + \beta_j} = e^{\eta} e^{\beta_j}$ for every $\eta$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The gradient has the same form as before
#
# We fit $\beta$ by maximum likelihood. Take the logarithm of $P(y_i)$, and put in $\mu_i = e^{\eta_i}$:
#
# $$
# \ell_i = y_i \log \mu_i - \mu_i - \log(y_i!) = y_i \eta_i - e^{\eta_i} - \log(y_i!)
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# The last term does not contain $\eta_i$, so $d\ell_i / d\eta_i = y_i - \mu_i$. The gradient of $\eta_i$ is $x_i$. So the chain rule, and a sum over the rows, give
#
# $$
# \nabla\ell = \sum_i (y_i - \mu_i)\, x_i = X^\top (y - \mu) .
# $$
#
# This is lesson 2's gradient, with $\mu$ in place of $p$.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Your turn: a step of IRLS for counts
#
# Lesson 4's IRLS regresses the working response $z$ on $X$, with weights $w$. Each weight is the curvature of one row's term: $w_i = -d^2\ell_i / d\eta_i^2$.
#
# Find that derivative for the Poisson model. Then set `mu` and `w`, both of shape (n,).


# %% slideshow={"slide_type": "skip"} tags=["your-turn"]
def poisson_step(beta, X, y):
    eta = X @ beta
    ### BEGIN SOLUTION
    mu = np.exp(eta)
    w = mu
    ### END SOLUTION
    z = eta + (y - mu) / w
    return lstsq(np.sqrt(w)[:, None] * X, np.sqrt(w) * z)[0]


# %% tags=["check"]
# The means are 2, 4 and 8. So the gradient is (1, 1), and XᵀWX is [[14, 20], [20, 36]].
checks.expect(
    poisson_step,
    [np.log([2, 2]), np.array([[1.0, 0], [1, 1], [1, 2]]), np.array([1.0, 7, 7])],
    np.log(2) + np.array([16, -6]) / 104,
    {
        "The weights are not all 1. Differentiate y - exp(eta).": np.log(2) + np.array([1 / 3, 0]),
        "The weight is the curvature itself, not its reciprocal.": np.log(2)
        + np.array([8, 12]) / 13,
        "The weight is not mu squared. Differentiate y - exp(eta).": np.log(2)
        + np.array([128, -60]) / 2112,
    },
)

# %% [markdown] slideshow={"slide_type": "skip"}
# We repeat the step until $\beta$ stops moving. We start with every $\mu_i$ equal to the mean count, because from $\beta = 0$ the first step goes much too far (exercise 6).

# %% slideshow={"slide_type": "skip"}
start = np.r_[np.log(y.mean()), np.zeros(X.shape[1] - 1)]
path = [start]
for _ in range(max_iter):
    path.append(poisson_step(path[-1], X, y))
    if norm(path[-1] - path[-2]) < tol:
        break
beta, mu = path[-1], np.exp(X @ path[-1])

from_lib = irls(GLMLikelihood(X, y, POISSON), start)
print(len(path) - 1, "steps; same as lib:", np.allclose(beta, from_lib.estimate))

# %% [markdown] slideshow={"slide_type": "skip"}
# That `irls` is the same function that lesson 4 called. We have only given it another likelihood.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Two lines have changed
#
# In IRLS, a row's weight is its curvature: $w_i = -d^2\ell_i / d\eta_i^2 = e^{\eta_i} = \mu_i$. Here is lesson 4's step beside ours. Apart from the name $\mu$, only the two marked lines differ.
#
# | | logistic (lesson 4) | Poisson |
# |---|---|---|
# | | $\eta = X\beta$ | $\eta = X\beta$ |
# | **the mean** | $p = \sigma(\eta)$ | $\mu = e^\eta$ |
# | **the weight** | $w = p\,(1 - p)$ | $w = \mu$ |
# | | $z = \eta + (y - p)/w$ | $z = \eta + (y - \mu)/w$ |
# | | regress $z$ on $X$, with weights $w$ | regress $z$ on $X$, with weights $w$ |

# %% [markdown] slideshow={"slide_type": "notes"}
# With these weights on the diagonal of $W$, the Hessian is $-X^\top W X$, as before. Every weight is positive, so $\ell$ is concave. Lesson 4 showed that the regression is Newton's step, and its algebra used only the forms of the gradient and the Hessian. So it holds here too.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Multiplying fits better than adding
#
# We add the means of the fitted Poisson model to our figure. Compare the two models in January, at night and in the evening.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    counts.daily_fits(two_months(linear=linear, Poisson=mu)),
    "poisson_fit",
    alt="Mean counts by hour in January and July, with the fitted values of the linear and the Poisson model. The Poisson curve stays above zero, and is nearer to the dots.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The Poisson model stretches the daily curve, where the linear model could only shift it. Both have 40<!--= X.shape[1] --> coefficients. Each dot is the mean count for one month and hour. Over all twelve months, the linear curve misses these means by 25<!--= misfit(linear).mean() :.0f --> rides on average, and the Poisson curve by 10<!--= misfit(mu).mean() :.0f -->. The improvement is largest in winter.<!--? (misfit(linear) - misfit(mu)).idxmax() in ("Dec", "Jan", "Feb") --> For the counts of single hours, it is smaller: the average misses are 57<!--= np.abs(y - linear).mean() :.0f --> and 47<!--= np.abs(y - mu).mean() :.0f --> rides.<!--? np.abs(y - mu).mean() < np.abs(y - linear).mean() -->
#
# The matrix $A = X^\top W X$ is the Fisher information. We invert it for the next table.

# %% slideshow={"slide_type": "skip"}
A_inverse = inv((X.T * mu) @ X)
poisson_se = np.sqrt(np.diag(A_inverse))
temp_column = design.columns.get_loc("temp")

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
rise = warming / 47  # the warming, from °C into the units of temp
heavy_hours = (bikes["weathersit"] == "heavy rain/snow").sum()
names = {
    "temp": "temperature, per 47 °C",
    "workingday": "working day",
    "weathersit_cloudy/misty": "cloud or mist",
    "weathersit_light rain/snow": "light rain or snow",
    "weathersit_heavy rain/snow": f"heavy rain or snow ({heavy_hours} hour)",
}
warmth, working, _, light, heavy = names.values()


def by_term(columns):
    table = pd.DataFrame(columns, design.columns).reindex(list(names))
    return table.rename(names).rename_axis("predictor")


fit = by_term({"estimate": beta, "standard error": poisson_se, "rate ratio": np.exp(beta)})

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Reading the coefficients
#
# The **rate ratio** $e^{\beta_j}$ multiplies the mean when a predictor rises by one unit and the others stay fixed. One unit of temperature is 47 °C. Each kind of weather is compared with clear weather. The standard errors are the square roots of the diagonal of $(X^\top W X)^{-1}$ (lesson 7).

# %% slideshow={"slide_type": "-"}
lesson.table(fit, "coefficients", {"estimate": ".3f", "standard error": ".4f", "rate ratio": ".2f"})

# %% [markdown] slideshow={"slide_type": "fragment"}
# Do not trust the last row, which rests on only one<!--= heavy_hours :words --> hour.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A first answer to our question
#
# By the temperature's coefficient, 10<!--= warming --> °C more gives a factor of
#
# $$
# \exp(0.785 \times 10 / 47) = 1.18 .
# $$
#
# <!--= beta[temp_column] :.3f --><!--= warming --><!--= 47 --><!--= np.exp(rise * beta[temp_column]) :.2f -->

# %% [markdown] slideshow={"slide_type": "fragment"}
# For an interval, we take the two ends of the coefficient's Wald interval, $0.785 \pm 1.96 \times 0.0115$<!--= beta[temp_column] :.3f --><!--= 1.96 --><!--= poisson_se[temp_column] :.4f -->, and put each into the same exponential. Our first 95% interval is narrow: from 17.6%<!--= np.expm1(rise * (beta[temp_column] - 1.96 * poisson_se[temp_column])) :.1% --> to 18.8%<!--= np.expm1(rise * (beta[temp_column] + 1.96 * poisson_se[temp_column])) :.1% --> more rides.

# %% [markdown] slideshow={"slide_type": "notes"}
# The table leaves out the intercept, the months and the hours. This is the model of Table 4.11 in *An Introduction to Statistical Learning*. An hour of light rain or snow has 56%<!--= fit.loc[light, "rate ratio"] :.0% --> of the rides of a similar clear hour. The further section "A level with one row" returns to heavy rain.
#
# Before we check our interval, we ask why so little of lesson 4 had to change.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## One loop for three models
#
# A **generalised linear model** (GLM) makes two choices. The **family** is the distribution of $y$. It makes the variance proportional to a **variance function** $v(\mu)$. The **link** is the function that turns the mean $\mu$ into $\eta = x^\top\beta$.
#
# | regression | family | link | mean | $d\mu / d\eta$ | $v(\mu)$ |
# |---|---|---|---|---|---|
# | linear | Gaussian | $\eta = \mu$ | $\mu = \eta$ | 1 | 1 |
# | logistic | Bernoulli | $\eta = \operatorname{logit} \mu$ | $\mu = \sigma(\eta)$ | $\mu(1 - \mu)$ | $\mu(1 - \mu)$ |
# | Poisson | Poisson | $\eta = \log \mu$ | $\mu = e^\eta$ | $\mu$ | $\mu$ |

# %% [markdown] slideshow={"slide_type": "fragment"}
# The last two columns agree. A link with this property is called **canonical**. With it, the same IRLS step fits all three models: only the mean and the weight $w = v(\mu)$ change.

# %% [markdown] slideshow={"slide_type": "notes"}
# A Bernoulli outcome is 0 or 1, and its mean is the probability $p$. A Gaussian's variance is the same in every row, so its $v$ is 1. The Gaussian's link, which changes nothing, is called the identity.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### What a canonical link simplifies
#
# To see why the weight is $v$, write $\mu'$ for $d\mu/d\eta$. Lesson 4 followed the tangent of the mean to get the working response $z$, and gave each $z$ a weight of one over its variance:
#
# $$
# z = \eta + \frac{y - \mu}{\mu'}, \qquad \operatorname{var}(z) \propto \frac{v}{(\mu')^2}, \qquad w = \frac{(\mu')^2}{v} .
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# With a canonical link, $\mu' = v$, and so $w = v$ and $z = \eta + (y - \mu)/w$.

# %% [markdown] slideshow={"slide_type": "notes"}
# For counts, $z$ is on the scale of logarithms. A large count varies more, but its *logarithm* varies less: $100 \pm 10$ is known to 10%, and $4 \pm 2$ only to 50%. So a busy hour gets more weight. Other links need both $\mu'$ and $v$ (see "Probit", under Going further).

# %% [markdown] slideshow={"slide_type": "slide"}
# ### One loop for every canonical link
#
# The two lines that changed become arguments. The link must be canonical. `link` sets the start, and every step uses its inverse, `mean`.


# %% slideshow={"slide_type": "-"} tags=["show-code"]
def fit_glm(X, y, link, mean, variance):
    beta = np.r_[link(y.mean()), np.zeros(X.shape[1] - 1)]
    for _ in range(max_iter):
        eta = X @ beta
        mu = mean(eta)
        w = variance(mu)  # right only for a canonical link
        z = eta + (y - mu) / w
        old, beta = beta, lstsq(np.sqrt(w)[:, None] * X, np.sqrt(w) * z)[0]
        if norm(beta - old) < tol:
            break
    return beta


# %% [markdown] slideshow={"slide_type": "skip"}
# To try the logistic model, we take lesson 4's data again: who defaults, given the card balance in thousands of dollars?

# %% slideshow={"slide_type": "skip"}
default = datasets.load("default")
X_default = np.column_stack([np.ones(len(default)), default["balance"] / 1000])
y_default = (default["default"] == "Yes").to_numpy(float)

# %% [markdown] slideshow={"slide_type": "skip"}
# Each model is now one line: its link, its mean and its variance function. We compare every coefficient with that of statsmodels (`sm`).

# %% slideshow={"slide_type": "skip"}
gaussian = (lambda mu: mu, lambda eta: eta, np.ones_like)
bernoulli = (logit, sigmoid, lambda mu: mu * (1 - mu))
poisson = (np.log, np.exp, lambda mu: mu)

for name, rows, outcome, model, family in [
    ("linear", X, y, gaussian, sm.families.Gaussian()),
    ("logistic", X_default, y_default, bernoulli, sm.families.Binomial()),
    ("Poisson", X, y, poisson, sm.families.Poisson()),
]:
    theirs = sm.GLM(outcome, rows, family).fit().params
    print(name, "agrees:", np.allclose(fit_glm(rows, outcome, *model), theirs))

# %% [markdown] slideshow={"slide_type": "skip"}
# For the Gaussian family, $w = 1$ and $z = y$, whatever $\beta$ is. So the first step is ordinary least squares, and the second changes nothing.
#
# Notice that the loop never uses the probabilities $P(y)$. With a canonical link, it needs only a mean and a variance. We have looked at the means of our model, and now we check its variances.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## The counts vary too much

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
# Two richer models, from which the text quotes a few numbers.
X_bend = np.c_[X, X[:, [temp_column]] ** [2, 3]]
bend = fit_glm(X_bend, y, *poisson)
cubic = np.polynomial.Polynomial([0, bend[temp_column], *bend[-2:]])
bend_at = cubic((np.array([0, 10, 25, 35]) + 8) / 47)
in_cold, in_heat = np.expm1(bend_at[[1, 3]] - bend_at[[0, 2]])
X_richer = np.c_[X, design.filter(like="hr_").mul(design["workingday"], axis=0)]
richer = fit_glm(X_richer, y, *poisson)
richer_mu = np.exp(X_richer @ richer)
richer_pearson = (y - richer_mu) / np.sqrt(richer_mu)
working_ratio = np.exp(richer[design.columns.get_loc("workingday")] + np.r_[0, richer[-23:]])

# %% [markdown] slideshow={"slide_type": "-"}
# We sort the hours by their fitted mean, into 20<!--= n_groups --> groups. In each group, the mean of $(y - \mu)^2$ estimates the variance. If the model is right, the dots lie on the solid line. More variance is called **overdispersion**. One possible cause is a missing predictor.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
spread = pd.DataFrame({"mean": mu, "variance": (y - mu) ** 2})
spread = spread.groupby(pd.qcut(mu.round(4), n_groups, labels=False)).mean()
excess = spread["variance"] / spread["mean"]
lesson.figure(
    counts.variances(*spread.round(2).to_numpy().T),
    "variance_against_mean",
    alt=f"Variance against fitted mean in {n_groups} groups of hours, on logarithmic axes. The variances are from {excess.min():.0f} to {excess.max():.0f} times the Poisson variance.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# Both axes are logarithmic, and the dotted lines mark 10 and 100 times the Poisson variance. Every dot is above the solid line, by a factor between 2<!--= excess.min() :.0f --> and 43<!--= excess.max() :.0f -->.<!--? excess.min() > 1.3 --> Overdispersion is common in real counts, because things that the model leaves out, such as a festival, act on many people at once. But look for a missing predictor first. Our model gives all days the same rush hours. Giving working days their own daily curve lowers the variance a lot (exercise 4), but much overdispersion remains.<!--? 5 < np.mean(richer_pearson**2) < 0.6 * np.mean((y - mu) ** 2 / mu) --> We keep the simpler model, because it has a single coefficient for working days, and the two nearly agree on our question: 10<!--= warming --> °C more gives 18%<!--= np.expm1(rise * beta[temp_column]) :.0% --> more rides in ours, and 17%<!--= np.expm1(rise * richer[temp_column]) :.0% --> in the other.<!--? abs(richer[temp_column] / beta[temp_column] - 1) < 0.15 -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Your turn: how much too large is the variance?
#
# Suppose that the variance is $\phi\mu_i$, where $\phi$ is the **dispersion**. A **Pearson residual** $r_i$ is $y_i - \mu_i$ divided by the *Poisson standard deviation*, so $r_i^2$ is $\phi$ on average.
#
# Estimate $\phi$: sum the $r_i^2$, and divide by the number of rows minus the number of coefficients. `y` and `mu` have shape (n,).

# %% [markdown] slideshow={"slide_type": "-"} tags=["slide-only"]
# First run every cell above this task, including "Solution 1" (leave it folded).


# %% slideshow={"slide_type": "-"} tags=["your-turn"]
def dispersion(y, mu, n_coefficients):
    ### BEGIN SOLUTION
    r = (y - mu) / np.sqrt(mu)
    return np.sum(r**2) / (len(y) - n_coefficients)
    ### END SOLUTION


# %% tags=["check"]
# The Pearson residuals are 2, -1, 3, -2 and 0.
checks.expect(
    dispersion,
    [np.array([3.0, 2, 18, 8, 25]), np.array([1.0, 4, 9, 16, 25]), 2],
    6,
    {
        "Divide by the number of rows minus n_coefficients.": 3.6,
        "n_coefficients already includes the intercept.": 9,
        "Divide each y - mu by its standard deviation, the root of mu.": 51,
        "The Poisson standard deviation is the square root of mu, not mu.": 5.5 / 3,
        "Square the residuals before you add them.": 2 / 3,
        "Return φ itself, not its square root.": 6**0.5,
    },
)

# %% slideshow={"slide_type": "skip"}
phi = dispersion(y, mu, X.shape[1])
print(f"dispersion: {phi:.1f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# We subtract the number of coefficients because the fit has been pulled towards these same rows, which makes their residuals a little too small. Poisson counts would give a dispersion near 1.
#
# One $\phi$ for all hours is only a rough summary: in the figure, the dots of quiet hours lie nearer to the solid line than those of busy hours.<!--? excess.iloc[0] < phi / 2 --> We shall soon meet a correction that needs no formula for the variance. Another common remedy is the **negative binomial** family, whose variance $\mu + \alpha\mu^2$ grows faster than the mean (see the Reading).

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: what must we correct?
#
# Our dispersion is 25.6<!--= phi :.1f -->. Suppose that the formula for the mean is right, that the hours are independent, and that each variance is $\phi\mu_i$. What should we multiply?
#
# - A. The standard errors, by about 5<!--= phi**0.5 :.0f -->
# - B. The standard errors, by about 26<!--= phi :.0f -->
# - C. The coefficients, by about 5<!--= phi**0.5 :.0f -->

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: A.** The estimate is nearly a weighted sum of the counts, plus a constant. If each count's variance is $\phi$ times as large, so is the sum's. Its standard error grows by $\sqrt\phi$. This correction is called quasi-Poisson.
#
# - B. That is the factor for the variances. A standard error is the square root of a variance.
# - C. The estimate solves $X^\top(y - \mu) = 0$. At the true $\beta$, the left side is zero on average, whatever the variance is. So the estimate needs no correction.

# %% [markdown] slideshow={"slide_type": "notes"}
# The **quasi-Poisson** method keeps the Poisson estimates, and multiplies each standard error by $\sqrt\phi$. It still assumes that the rows are independent.

# %% [markdown] slideshow={"slide_type": "skip"} tags=["question"]
# ### Predict: what if rows repeat each other?
#
# Here is an extreme case of dependence. By mistake, every row is entered four times. The copies tell us nothing new. What happens to the quasi-Poisson standard errors?
#
# - A. They double.
# - B. They hardly change.
# - C. They halve.

# %% [markdown] slideshow={"slide_type": "skip"} tags=["answer"]
# **Answer: C.** The method treats the copies as new evidence. The Fisher information, a sum over the rows, is four times as large. The residuals are as before, so $\phi$ hardly changes.
#
# - A. The sum of the $r_i^2$ is four times as large, but we divide it by four times as many rows.
# - B. That is what *should* happen. But $\phi$ measures only the size of the residuals, and not whether they repeat each other.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## The hours are not independent
#
# Quasi-Poisson needs independent rows. Here are the Pearson residuals of ten days, with one bar for each hour. Independent residuals would change sign in about half of the hours. Look for longer runs of one sign.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
pearson = (y - mu) / np.sqrt(mu)
clock = (24 * bikes["day"] + bikes["hr"]).to_numpy()
follows = np.diff(clock) == 1
lag_one = [np.corrcoef(r[:-1][follows], r[1:][follows])[0, 1] for r in (pearson, richer_pearson)]
at_eight = pd.Series(pearson)[bikes["hr"] == 8].groupby(bikes["workingday"]).mean()
shown = bikes["day"].between(first_day, first_day + 9).to_numpy()
days_off = bikes.loc[shown & (bikes["workingday"] == 0), "day"].unique()
lesson.figure(
    counts.residual_run((clock[shown] + 0.5) / 24, pearson[shown], days_off),
    "residual_run",
    alt="The Pearson residual of each hour in ten days. They stay above zero, or below it, for several hours at a time.",
)

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["slide-only"]
# Runs remain even if working days get their own daily curve. Hours that repeat each other are counted as new evidence, so the standard errors are too small.<!--? lag_one[0] > lag_one[1] > 0.4 -->

# %% [markdown] slideshow={"slide_type": "notes"}
# The residuals come in long runs. Over the whole year, the correlation between one hour's residual and the next is 0.74<!--= lag_one[0] :.2f -->. Runs can have two causes. The first is a wrong mean: our model gives all days the same rush hours. At 8:00, the residuals average $5.6$<!--= at_eight[1] :.1f --> on working days, and $-11.3$<!--= at_eight[0] :.1f --> on the others.<!--? at_eight[1] > 0 > at_eight[0] --> The second is dependence: whatever makes one hour unusually busy can last into the next. When working days have their own daily curve, the correlation is still 0.66<!--= lag_one[1] :.2f -->.<!--? lag_one[0] > lag_one[1] > 0.4 --> So neighbouring hours partly repeat each other, and we need standard errors that allow for this.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### The sandwich formula
#
# A standard error says how much the estimate would change with new data. Another year would give other counts, and so another gradient at the true coefficients $\beta^*$. One Newton step from $\beta^*$ almost reaches the estimate:
#
# $$
# \hat\beta - \beta^* \approx A^{-1}\, \nabla\ell(\beta^*), \qquad A = X^\top W X .
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# If a random vector $u$ has covariance $M$, then $Bu$ has covariance $BMB^\top$. Here $u$ is the gradient, and $B$ is the symmetric matrix $A^{-1}$. So the covariance of $\hat\beta$ is given approximately by the **sandwich** formula:
#
# $$
# V = A^{-1} M A^{-1} .
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# The sandwich is named for $M$ lying between two copies of $A^{-1}$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The sandwich with independent rows
#
# The Poisson and quasi-Poisson standard errors are special cases of the sandwich. By the same rule for covariances, row $i$'s term of the gradient has covariance $\operatorname{var}(y_i)\, x_i x_i^\top$. With independent rows these add, so
#
# $$
# M = \sum_i \operatorname{var}(y_i)\, x_i x_i^\top, \qquad \text{while} \qquad A = \sum_i \mu_i\, x_i x_i^\top .
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# So Poisson's variance gives $M = A$, and $V$ is lesson 7's $A^{-1}$. Quasi-Poisson's gives $M = \phi A$ and $V = \phi A^{-1}$.

# %% [markdown] slideshow={"slide_type": "notes"}
# "Where the sandwich comes from", under Going further, has the steps.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Estimating the middle of the sandwich
#
# We shall estimate $M$ from the data instead. Each day is a **cluster**: its rows may depend on each other, but we assume that different days are independent.

# %% [markdown] slideshow={"slide_type": "fragment"}
# Day $c$ adds $q_c = \sum_{i \text{ in day } c} (y_i - \mu_i)\, x_i$ to the gradient. If $q_c$ has mean zero, $q_c q_c^\top$ estimates its covariance, as a square estimates the variance of a number with mean zero. The covariances of the $m$ independent days add:
#
# $$
# M \approx \frac{m}{m - 1} \sum_c q_c q_c^\top .
# $$
#
# The factor $m / (m - 1)$ is the one in a sample variance. The square roots of the sandwich's diagonal are then the **clustered standard errors**.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Your turn: standard errors clustered by day
#
# `Q` has shape (m, number of coefficients), with one $q_c$ in each row. Estimate $M$ by the formula above, and return the standard errors from the sandwich $A^{-1} M A^{-1}$.


# %% slideshow={"slide_type": "skip"} tags=["your-turn"]
def clustered_errors(A_inverse, Q):
    ### BEGIN SOLUTION
    M = len(Q) / (len(Q) - 1) * Q.T @ Q
    return np.sqrt(np.diag(A_inverse @ M @ A_inverse))
    ### END SOLUTION


# %% tags=["check"]
# Here M is [[12, -6], [-6, 12]], and the sandwich has 36 and 84 on its diagonal.
checks.expect(
    clustered_errors,
    [np.array([[2.0, 1], [1, 3]]), np.array([[2.0, -2], [0, 2], [-2, 0]])],
    np.sqrt([36, 84]),
    {
        "These are variances. Take their square roots.": [36, 84],
        "Include the factor m / (m - 1).": np.sqrt([24, 56]),
        "m is the number of rows of Q, not of its columns.": np.sqrt([48, 112]),
        "Put A_inverse on both sides of M.": np.sqrt([18, 30]),
        "Multiply matrices with @, not with *.": np.sqrt([48, 108]),
    },
)

# %% [markdown] slideshow={"slide_type": "notes"}
# One day's $q_c q_c^\top$ is a very rough estimate, but a sum over many days is a good one. Clustered standard errors assume nothing about the variance of a count, but they need many clusters. We compute them, and compare with statsmodels. Its own factor is slightly different, so we switch that off and apply ours.

# %% slideshow={"slide_type": "skip"}
day = bikes["day"].to_numpy()
terms = pd.DataFrame((y - mu)[:, None] * X)  # each row's term of the gradient
Q = terms.groupby(day).sum().to_numpy()
clustered_se = clustered_errors(A_inverse, Q)

peer = sm.GLM(y, X, sm.families.Poisson()).fit(
    cov_type="cluster", cov_kwds={"groups": day, "use_correction": False}
)
agrees = np.allclose(clustered_se, peer.bse * np.sqrt(len(Q) / (len(Q) - 1)))
print(f"temperature: {clustered_se[temp_column]:.3f}; same as statsmodels: {agrees}")

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
richer_Q = pd.DataFrame((y - richer_mu)[:, None] * X_richer).groupby(day).sum().to_numpy()
richer_se = clustered_errors(inv((X_richer.T * richer_mu) @ X_richer), richer_Q)
bend_mu = np.exp(X_bend @ bend)
daily = pd.DataFrame({"rides": y, "ours": mu, "cubic": bend_mu}).groupby(day).sum()
day_lag = {k: ((daily["rides"] - daily[k]) / daily[k] ** 0.5).autocorr() for k in ("ours", "cubic")}
hourly_slope = cubic.deriv()(X[:, temp_column])

# %% [markdown] slideshow={"slide_type": "notes"}
# Each $q_c$ has mean zero if the formula for the mean is right, and ours is not quite right. Giving working days their own daily curve matters little here: the temperature's clustered standard error becomes 0.123<!--= richer_se[temp_column] :.3f -->.<!--? abs(richer_se[temp_column] / clustered_se[temp_column] - 1) < 0.15 -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ## How sure can we be?

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
errors = by_term(
    {
        "Poisson": poisson_se,
        "quasi-Poisson": poisson_se * np.sqrt(phi),
        "clustered by day": clustered_se,
    }
)


def ratio_intervals(term, change=1.0):
    ends = {"low": -1.96, "ratio": 0, "high": 1.96}
    estimate = fit.loc[term, "estimate"]
    return pd.DataFrame(
        {end: np.exp(change * (estimate + z * errors.loc[term])) for end, z in ends.items()}
    )


warmer, workday = ratio_intervals(warmth, rise), ratio_intervals(working)
answer = warmer.loc["clustered by day"] - 1
lesson.metrics(dispersion=phi, **{f"warming_{end}": 1 + value for end, value in answer.items()})

# %% [markdown] slideshow={"slide_type": "-"}
# We compare rows with the same month, hour, weather and kind of day. All three methods say that 10<!--= warming --> °C more goes with **18%**<!--= answer["ratio"] :.0% --> more rides. They differ in the coefficient's standard error, and so in the 95% interval.
#
# | method | assumes | standard error | more rides |
# |---|---|---|---|
# | Poisson | independent hours, variance $\mu$ | 0.0115<!--= errors.loc[warmth, "Poisson"] :.4f --> | 17.6%<!--= warmer.loc["Poisson", "low"] - 1 :.1% --> to 18.8%<!--= warmer.loc["Poisson", "high"] - 1 :.1% --> |
# | quasi-Poisson | independent hours, variance $\phi\mu$ | 0.0581<!--= errors.loc[warmth, "quasi-Poisson"] :.4f --> | 15.4%<!--= warmer.loc["quasi-Poisson", "low"] - 1 :.1% --> to 21.1%<!--= warmer.loc["quasi-Poisson", "high"] - 1 :.1% --> |
# | clustered by day | independent days | 0.1279<!--= errors.loc[warmth, "clustered by day"] :.4f --> | 12.0%<!--= warmer.loc["clustered by day", "low"] - 1 :.1% --> to 24.7%<!--= warmer.loc["clustered by day", "high"] - 1 :.1% --> |
#
# We report the last: from **12%**<!--= answer["low"] :.0% --> to **25%**<!--= answer["high"] :.0% -->. It is 11<!--= clustered_se[temp_column] / poisson_se[temp_column] :.0f --> times as wide as our first interval. Even this may be too narrow, because neighbouring days are alike too.<!--? day_lag["ours"] > 0.2 -->

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Rides against temperature
#
# Our model uses one rate ratio at all temperatures. To check it, we add the square and the cube of the temperature. The other predictors stay fixed. Look at hot days.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
scaled = np.linspace(*bikes["temp"].quantile([0.001, 0.999]), 100)
reference = (15 + 8) / 47
curves = pd.DataFrame(
    {
        "one rate ratio": np.exp(beta[temp_column] * (scaled - reference)),
        "with the square and the cube": np.exp(cubic(scaled) - cubic(reference)),
    },
    47 * scaled - 8,
)
lesson.figure(
    counts.by_temperature(curves.round(4), 15),
    "temperature",
    alt="Mean rides against temperature, relative to 15 °C, with the other predictors fixed. Our model's curve rises steadily. With the square and the cube, the curve rises faster in mild weather, and falls in hot weather.",
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# On the dashed curve, rides rise by about 30%<!--= round(in_cold, 1) :.0% --> from 0 to 10 °C, but *fall* by about 30%<!--= round(-in_heat, 1) :.0% --> from 25 to 35 °C.<!--? in_heat < 0 < in_cold --> So our 18%<!--= answer["ratio"] :.0% --> is an average over hours.

# %% [markdown] slideshow={"slide_type": "notes"}
# That average is not the rise in the year's total.<!--? abs(hourly_slope.mean() / beta[temp_column] - 1) < 0.15 and np.average(hourly_slope, weights=bend_mu) < 0.8 * beta[temp_column] --> On the dashed curve, more warmth in every hour raises the total at a lower rate, because many rides are in hours that are already warm.<!--? np.average(hourly_slope, weights=bend_mu) < hourly_slope.mean() --> Our interval does not hold at every temperature, and it does not prove that warmth is the cause. It also assumes independent days, but the correlation between the Pearson residuals of one day's total and the next is 0.46<!--= day_lag["ours"] :.2f --> (see "Is a day a large enough cluster?", under Going further).

# %% [markdown] slideshow={"slide_type": "skip"}
# ### The same correction for other predictors
#
# The next figure shows 95% intervals for three rate ratios, each on its own scale. Working days have their own rush hours, but is their *total* different? On the right, see whether the three methods agree.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
lesson.figure(
    counts.intervals(
        {
            f"{warming:g} °C warmer": warmer,
            "Light rain or snow": ratio_intervals(light),
            "Working day": workday,
        }
    ),
    "intervals",
    alt="Poisson, quasi-Poisson and clustered 95% intervals for three rate ratios. They share their estimates, and each method's interval is wider than the one before.",
)

# %% [markdown] slideshow={"slide_type": "skip"}
# The Poisson interval says that working days have more rides in total, but both corrected intervals include 1.<!--? workday["low"].iloc[0] > 1 and (workday["low"].iloc[1:] < 1).all() --> So Poisson's standard error would have given us a false certainty. This does not mean that a working day has no effect. In exercise 4's model it multiplies the rides by 4.6<!--= working_ratio[8] :.1f --> at 8:00 and by 0.52<!--= working_ratio[13] :.2f --> at 13:00, and such differences nearly cancel over the day. The average effects of warmth and of light rain remain clear.<!--? answer["low"] > 0 and ratio_intervals(light)["high"].max() < 1 -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Take-aways
#
# - Poisson regression models a count with mean $\mu = e^\eta$. Each $e^{\beta_j}$ is a rate ratio.
# - A GLM is a family and a link. With a canonical link, the fit solves $X^\top(y - \mu) = 0$, and IRLS needs only a new mean and a new weight.
# - For counts, always estimate the dispersion. If it is far above 1, first look for a missing predictor. Then correct the standard errors.
# - Quasi-Poisson multiplies them by $\sqrt\phi$. If rows come in many independent groups, use clustered standard errors.
# - No standard error repairs a wrong mean. Our single rate ratio hides that rides fall in hot weather.<!--? in_heat < 0 -->

# %% [markdown] slideshow={"slide_type": "-"} tags=["slide-only"]
# At home: the notebook's tasks on the IRLS step and on clustered standard errors, and exercise 4.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Going further
#
# - Try it: a Poisson distribution for one hour
# - Where the sandwich comes from
# - A level with one row
# - The deviance
# - Why the weight is the variance of $y$
# - Probit: Fisher scoring is not always Newton's method
# - Offsets, for counts over unequal times
# - Grouped binomial data
# - Is a day a large enough cluster?

# %% [markdown] slideshow={"slide_type": "notes"}
# Each section needs only the lesson up to the take-aways, and can be left out.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Try it: a Poisson distribution for one hour
#
# The bars show the counts at two hours of clear working days in summer. Drag each mean. Can you make the Poisson distribution match the bars?

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
summer = bikes[bikes["mnth"].isin(["June", "July", "Aug"])]
alike = summer[(summer["workingday"] == 1) & (summer["weathersit"] == "clear")]
dawn, evening = (alike.loc[alike["hr"] == hour, "bikers"].to_numpy() for hour in (5, 17))
poisson_demo({"5:00": dawn, "17:00": evening}, "Rides in the hour")

# %% [markdown] slideshow={"slide_type": "notes"}
# At 5:00, a mean of about 25<!--= dawn.mean() :.0f --> gives the right spread too.<!--? 0.7 < dawn.var() / dawn.mean() < 1.4 --> At 17:00 no mean does. The counts have a mean of 529<!--= evening.mean() :.0f -->, which allows a standard deviation of 23<!--= evening.mean() ** 0.5 :.0f -->, but theirs is 69<!--= evening.std() :.0f -->.<!--? evening.var() > 4 * evening.mean() --> So overdispersion can be seen without a regression, among hours that are much alike.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Where the sandwich comes from
#
# We need one rule: if a random vector $u$ has covariance $M$, then $Bu$ has covariance $BMB^\top$, for any fixed matrix $B$.
#
# With many rows, the estimate $\hat\beta$ is near the true coefficients $\beta^*$. So one Newton step from $\beta^*$ almost reaches it:
#
# $$
# \hat\beta - \beta^* \approx A^{-1}\, \nabla\ell(\beta^*) .
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# The gradient is random, because it contains the counts. Call its covariance $M$. The matrix $A = X^\top W X$ contains no counts, and is symmetric. So the rule, with $B = A^{-1}$, gives $V = A^{-1} M A^{-1}$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The middle of the sandwich
#
# The gradient is $\sum_i (y_i - \mu_i)\, x_i$. By the same rule, with $B = x_i$, the term of row $i$ has covariance $\operatorname{var}(y_i)\, x_i x_i^\top$. If the rows are independent, these covariances add:
#
# $$
# M = \sum_i \operatorname{var}(y_i)\, x_i x_i^\top .
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Now put in $\operatorname{var}(y_i) = \phi\mu_i$. Since $A = \sum_i \mu_i\, x_i x_i^\top$, we get quasi-Poisson's formula:
#
# $$
# M = \phi A, \qquad V = A^{-1} (\phi A) A^{-1} = \phi A^{-1} .
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# With $\phi = 1$, this is lesson 7's formula. If the rows of a day depend on each other, their covariances do not simply add. The covariances of independent days still add, and that gives the clustered $M$.

# %% [markdown] slideshow={"slide_type": "skip"} tags=["subsection"]
# ### A level with one row
#
# Every level of a category except the reference has its own coefficient, however rare it is. Can our three standard errors be trusted for a very rare level?

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
storm = ratio_intervals(heavy).loc["quasi-Poisson"].fillna(0)  # data may lack this level
lone = (bikes["weathersit"] == "heavy rain/snow").to_numpy()

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: which standard error is smallest?
#
# Heavy rain or snow was recorded in only one<!--= lone.sum() :words --> hour of the year. Which method gives its coefficient the *smallest* standard error?
#
# - A. Poisson
# - B. Quasi-Poisson
# - C. Clustered by day

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: C.** It is far too small.<!--? lone.sum() == 1 and errors.loc[heavy, "clustered by day"] < errors.loc[heavy, "Poisson"] / 2 --> The coefficient makes the fit pass exactly through its one row.<!--? lone.sum() == 1 and np.allclose(mu[lone], y[lone]) --> The residual is zero, so the sandwich sees no noise there.
#
# - A. The hour had 36<!--= y[lone].sum() :.0f --> rides. Poisson's standard error is about one over the square root of that count.
# - B. This is always Poisson's standard error times $\sqrt\phi$, so here it is larger.

# %% [markdown] slideshow={"slide_type": "notes"}
# We kept this level so that our coefficients match those of *An Introduction to Statistical Learning*. It does no harm to the other coefficients, which are the same without that row.<!--? np.allclose(poisson_step(beta[X[~lone].any(axis=0)], X[~lone][:, X[~lone].any(axis=0)], y[~lone]), beta[X[~lone].any(axis=0)]) -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### One hour seems to tell us a lot
#
# The table gives all three standard errors. Compare the last row with the one above it.

# %% slideshow={"slide_type": "-"}
lesson.table(errors, "standard_errors", ".3f")

# %% [markdown] slideshow={"slide_type": "notes"}
# The clustered standard error is 0.040<!--= errors.loc[heavy, "clustered by day"] :.3f --> for heavy rain, and 0.049<!--= errors.loc[light, "clustered by day"] :.3f --> for light rain. So it claims that one hour tells us more than 781<!--= (bikes["weathersit"] == "light rain/snow").sum() :d --> hours of light rain do.<!--? errors.loc[heavy, "clustered by day"] < errors.loc[light, "clustered by day"] --> That is absurd. The cause is that a row with its own coefficient always has a residual of zero. All that remains is the uncertainty in the mean that this hour would have had in clear weather. Clustered standard errors need many clusters *for each coefficient*. Quasi-Poisson uses the dispersion of the other hours, and gives a rate ratio between 0.08<!--= storm["low"] :.2f --> and 2.1<!--= storm["high"] :.1f -->.<!--? lone.sum() == 1 and storm["low"] < 1 < storm["high"] --> The honest report is that these data cannot measure the effect of heavy rain. In your own work, count the rows of each level before you fit, and merge a very rare level with a similar one.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### The deviance
#
# Software prints a **deviance** for every GLM. It is twice the log-likelihood that our fit loses against a perfect fit, which has $\mu_i = y_i$. Compute $y_i \log \mu_i - \mu_i$ for the perfect fit and for ours, and subtract:
#
# $$
# D = 2 \sum_i \left[ y_i \log\frac{y_i}{\mu_i} - (y_i - \mu_i) \right] .
# $$

# %% slideshow={"slide_type": "-"} tags=["show-code"]
deviance = 2 * np.sum(xlogy(y, y / mu) - (y - mu))  # xlogy(0, 0) is 0
print(f"ours {deviance:,.0f}; statsmodels {peer.deviance:,.0f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# With 0/1 outcomes, a perfect fit has $\ell = 0$, which is why lesson 7's deviance was simply $-2\ell$. The deviance does for a GLM what the sum of squared residuals does for least squares. Divided by the number of rows minus the number of coefficients, it is 26.5<!--= deviance / (len(y) - X.shape[1]) :.1f -->, near our dispersion of 25.6<!--= phi :.1f -->.<!--? abs(deviance / (len(y) - X.shape[1]) / phi - 1) < 0.2 --> When we add predictors, the fall in the deviance is lesson 7's likelihood-ratio statistic. With overdispersion, divide that fall by $\phi$ before you test it. The test still needs independent rows.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Why the weight is the variance of $y$
#
# Our three families are **exponential families**. With the canonical link, each has
#
# $$
# \log P(y) = \frac{y\eta - b(\eta)}{\phi} + \text{terms without } \eta .
# $$
#
# | family | $b(\eta)$ | $\phi$ |
# |---|---|---|
# | Gaussian | $\eta^2 / 2$ | the variance |
# | Bernoulli | $\log(1 + e^\eta)$ | 1 |
# | Poisson | $e^\eta$ | 1 |

# %% [markdown] slideshow={"slide_type": "notes"}
# For the Gaussian, multiply out $-(y - \eta)^2 / (2\phi)$. For the Bernoulli, write $y \log p + (1 - y)\log(1 - p)$ as $y \operatorname{logit} p + \log(1 - p)$. The Poisson's form is the $\ell_i$ that we derived above.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Two derivatives give the mean and the variance
#
# The form of $\log P$ gives $dP/d\eta = P(y)\,(y - b'(\eta)) / \phi$. The probabilities sum to 1 for every $\eta$, so their derivatives sum to 0:
#
# $$
# \sum_y P(y)\,(y - b'(\eta)) = 0, \qquad \text{so} \qquad \mu = b'(\eta) .
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Differentiate that sum once more, by the product rule:
#
# $$
# \sum_y P(y) \left[\frac{(y - \mu)^2}{\phi} - b''(\eta)\right] = 0, \qquad \text{so} \qquad \operatorname{var}(y) = \phi\, b''(\eta) = \phi\, \frac{d\mu}{d\eta} .
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# So $d\mu/d\eta$ and $v(\mu)$ must agree: both are $b''(\eta)$. (For the Gaussian, the sums are integrals.) The derivatives of a row's term are $(y - \mu)/\phi$ and $-v(\mu)/\phi$. Newton's step divides one by the other, so $\phi$ cancels. That is why `fit_glm` does not need it.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Probit: Fisher scoring is not always Newton's method
#
# **Probit regression** has a Bernoulli outcome with $\mu = \Phi(\eta)$, the standard Gaussian's cumulative distribution function. This link is not canonical. So the derivative $\mu' = d\mu/d\eta$ and the variance $v = \mu(1 - \mu)$ differ, and IRLS needs both:
#
# $$
# z = \eta + \frac{y - \mu}{\mu'}, \qquad w = \frac{(\mu')^2}{v} .
# $$

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The curvature now depends on the outcome
#
# Is that still Newton's method? A row's term is $\ell_i = y \log\mu + (1 - y)\log(1 - \mu)$. By the chain rule, and then the product rule,
#
# $$
# \frac{d\ell_i}{d\eta} = (y - \mu)\,\frac{\mu'}{v}, \qquad
# -\frac{d^2\ell_i}{d\eta^2} = \frac{(\mu')^2}{v} - (y - \mu)\,\frac{d}{d\eta}\!\left(\frac{\mu'}{v}\right) .
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Newton's method uses this whole **observed** curvature. IRLS uses only $w$, its **expected** value, since $y - \mu$ has mean zero. That is called **Fisher scoring**. With a canonical link, $\mu'/v = 1$, and the two are the same.

# %% [markdown] slideshow={"slide_type": "notes"}
# For the probit, $\mu'$ is the Gaussian density, whose derivative is $-\eta\mu'$. If we call the first derivative of the row's term $a$, its observed curvature simplifies to $a(a + \eta)$. We run both methods on the Default data, as $\beta \leftarrow \beta + (X^\top W X)^{-1}\nabla\ell$ with two choices of $W$.


# %% slideshow={"slide_type": "skip"}
def probit_path(X, y, observed):
    path = [np.zeros(X.shape[1])]
    for _ in range(max_iter):
        eta = X @ path[-1]
        mu, slope = stats.norm.cdf(eta), stats.norm.pdf(eta)
        v = mu * (1 - mu)
        a = (y - mu) * slope / v
        w = a * (a + eta) if observed else slope**2 / v
        path.append(path[-1] + solve((X.T * w) @ X, X.T @ a))
        if norm(path[-1] - path[-2]) < tol:
            break
    return np.array(path)


newton = probit_path(X_default, y_default, observed=True)
scoring = probit_path(X_default, y_default, observed=False)
print("Newton's method:", newton[-1])
print("Fisher scoring: ", scoring[-1])

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The same answer, by different steps
#
# Both reach the same estimate.<!--? np.allclose(newton[-1], scoring[-1]) --> Look at the last steps: which curve keeps getting steeper?

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
distances = {
    "Newton's method": norm(newton - newton[-1], axis=1),
    "Fisher scoring (IRLS)": norm(scoring - newton[-1], axis=1),
}
shrinks = [(e[1:] / e[:-1].clip(1e-7))[e[1:] > 1e-7] for e in distances.values()]
logistic_slope = fit_glm(X_default, y_default, *bernoulli)[1]
lesson.metrics(probit_intercept=scoring[-1, 0], probit_slope=scoring[-1, 1])
lesson.table(
    pd.DataFrame(
        np.hstack([newton[:5], scoring[:5]]),
        columns=["Newton 0", "Newton 1", "scoring 0", "scoring 1"],
    ).rename_axis("step"),
    "probit_steps",
    show=False,
)
lesson.figure(
    counts.step_errors(distances),
    "probit_errors",
    alt="The distance from the probit estimate at each step of Newton's method and of Fisher scoring, on a logarithmic axis.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# Newton's method converges quadratically, as in lesson 3.<!--? shrinks[0][-1] < shrinks[0][-2] / 5 --> Fisher scoring has one very good step, but then converges only linearly: each late step multiplies the error by about 0.02<!--= shrinks[1][-1] :.2f -->.<!--? shrinks[1][-1] > max(0.005, shrinks[1].min()) --> Here that costs few extra steps, and in return the same two formulas for $z$ and $w$ serve every link, with weights that are never negative. Our `fit_glm` has only their canonical form, so it cannot fit the probit.
#
# The coefficient of the balance is 2.71<!--= scoring[-1, 1] :.2f --> with the probit, and 5.50<!--= logistic_slope :.2f --> with the logit. They differ mainly because $\Phi$ rises faster than $\sigma$. A probit coefficient is not the logarithm of an odds ratio.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Offsets, for counts over unequal times
#
# Suppose that we are given only the *total* of rides for each kind of weather. Rain has a small total partly because it is rare. If row $i$ covers $t_i$ hours, its **exposure**, we should model the rides *per hour*:
#
# $$
# \mu_i = t_i\, e^{x_i^\top\beta}, \qquad \text{so} \qquad \eta_i = \log t_i + x_i^\top\beta .
# $$
#
# The term $\log t_i$ is an **offset**: a predictor whose coefficient is fixed at 1.

# %% [markdown] slideshow={"slide_type": "notes"}
# We add up the rides for each pair of hour and weather, and merge heavy rain with light. An offset changes only the mean, so `fit_glm` needs no change. Its `eta` is $x^\top\beta$ without the offset, so we add the offset inside `mean`. Its link only sets the start, and there we divide by the mean exposure.

# %% slideshow={"slide_type": "skip"}
sky = bikes["weathersit"].replace(["light rain/snow", "heavy rain/snow"], "rain")
totals = bikes.groupby(["hr", sky])["bikers"].agg(rides="sum", hours="size")
rides, hours = totals.to_numpy(float).T


def hour_and_sky(table):  # the last column is rain
    dummies = pd.get_dummies(table.astype(str), drop_first=True)
    return np.column_stack([np.ones(len(table)), dummies])


X_totals = hour_and_sky(totals.index.to_frame())
with_offset = fit_glm(
    X_totals,
    rides,
    link=lambda mu: np.log(mu / hours.mean()),
    mean=lambda eta: np.exp(np.log(hours) + eta),
    variance=lambda mu: mu,
)
without = fit_glm(X_totals, rides, *poisson)
hourly = fit_glm(hour_and_sky(pd.concat([bikes["hr"], sky], axis=1)), y, *poisson)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### With the offset, totals give the same coefficients
#
# We fit a smaller model, with only the hour and the weather, in three ways. Compare the rate ratios for rain.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
rain = pd.DataFrame(
    {
        "rows": [len(y), len(rides), len(rides)],
        "rate ratio for rain": np.exp([hourly[-1], with_offset[-1], without[-1]]),
    },
    pd.Index(["single hours", "totals, with the offset", "totals, without it"], name="data"),
)
lesson.table(rain, "offset", {"rows": ",d", "rate ratio for rain": ".3f"})

# %% [markdown] slideshow={"slide_type": "notes"}
# With the offset, the totals give exactly the coefficients of the single hours.<!--? np.allclose(with_offset, hourly) --> Rows with the same $x$ enter the gradient only through their number and the sum of their counts. But the totals no longer show how single hours vary, and they cannot be clustered by day. Without the offset, the model confuses "few rainy hours" with "few rides in the rain".<!--? without[-1] < hourly[-1] - 1 --> Exposure need not be time: it may be a town's population, or the area of a forest. In statsmodels, pass `exposure=hours`.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Grouped binomial data
#
# A count with a known upper limit, such as the number ill among $N_i$ people, is often modelled as **binomial**. Its mean is $\mu_i = N_i\,\sigma(\eta_i)$, and its variance is $\mu_i(1 - \mu_i/N_i)$. The notebook's IRLS loop, `fit_glm`, fits lesson 1's heart study from its eight age groups.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
groups = datasets.load("chd_groups")
N, ill = groups["people"].to_numpy(), groups["with_disease"].to_numpy()
X_groups = np.column_stack([np.ones(len(N)), groups["age"]])
grouped = fit_glm(
    X_groups,
    ill,
    link=lambda mu: logit(mu / N.mean()),
    mean=lambda eta: N * sigmoid(eta),
    variance=lambda mu: mu * (1 - mu / N),
)
print("intercept and slope:", grouped)

# %% [markdown] slideshow={"slide_type": "notes"}
# We check this against a logistic regression with one row for each person. We also estimate the dispersion, now dividing by the binomial variance.

# %% slideshow={"slide_type": "skip"}
each = np.concatenate([np.arange(size) < k for size, k in zip(N, ill, strict=True)])
by_person = fit_glm(np.repeat(X_groups, N, axis=0), each, *bernoulli)
fitted = N * sigmoid(X_groups @ grouped)
phi_groups = np.sum((ill - fitted) ** 2 / (fitted * (1 - fitted / N))) / (len(N) - 2)
print("same as one row a person:", np.allclose(grouped, by_person))
print(f"dispersion: {phi_groups:.2f}")
lesson.metrics(grouped_slope=grouped[1], grouped_dispersion=phi_groups)

# %% [markdown] slideshow={"slide_type": "notes"}
# There is no sign of overdispersion.<!--? phi_groups < 1 --> In fact these groups lie unusually close to the curve.<!--? stats.chi2.cdf(phi_groups * (len(N) - 2), len(N) - 2) < 0.05 --> Groups can be overdispersed when their members share something that the model leaves out, as pupils share a school. A single 0 or 1 cannot be: if its mean is $p$, its variance must be $p(1 - p)$. That is why the lessons on logistic regression needed no $\phi$. Dependence between rows can still make their standard errors wrong, and clustering corrects those in the same way.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Is a day a large enough cluster?
#
# The sandwich is an approximation, and lesson 7's bootstrap can check it. We draw whole *days* with replacement, so that each day's hours stay together. A day that is drawn twice gets twice the weight.

# %% [markdown] slideshow={"slide_type": "notes"}
# Many resamples would miss the one hour of heavy rain, so we leave out its row and its column. Each fit starts from our estimate, which is so near that two Newton steps are enough.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
usual = (bikes["weathersit"] != "heavy rain/snow").to_numpy()
kept = design.columns != "weathersit_heavy rain/snow"
X_kept, y_kept = X[usual][:, kept], y[usual]
rng, slopes = np.random.default_rng(seed), []
for _ in range(resamples):
    drawn = rng.choice(np.unique(day), len(Q))
    copies = np.bincount(drawn, minlength=day.max() + 1)[day[usual]]
    resample, b = GLMLikelihood(X_kept, y_kept, POISSON, copies), beta[kept]
    for _ in range(2):
        b = b - solve(resample.hessian(b), resample.gradient(b))
    slopes.append(b[temp_column])
print(f"bootstrap standard error for temp: {np.std(slopes, ddof=1):.2f}")

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Longer clusters
#
# The bootstrap is near the sandwich's 0.13<!--= clustered_se[temp_column] :.2f -->.<!--? abs(np.std(slopes, ddof=1) / clustered_se[temp_column] - 1) < 0.2 and abs(solve(resample.hessian(b), resample.gradient(b))[temp_column]) < 0.002 --> But both assume that days are independent. If they are, and if the formula for the mean is right, longer clusters should give about the same standard error. We try our model, and the cubic one, which has the square and the cube of the temperature. Its slope varies, so we take the mean slope over all hours.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
lengths = {"day": 1, "3 days": 3, "week": 7, "2 weeks": 14}
blocks = {"hour": clock} | {name: (day - 1) // days for name, days in lengths.items()}
mean_slope = np.zeros(len(bend))  # as a weighted sum of the cubic model's coefficients
mean_slope[[temp_column, -2, -1]] = np.mean([1, 2, 3] * X[:, [temp_column]] ** [0, 1, 2], axis=0)
slope_row = solve((X_bend.T * bend_mu) @ X_bend, mean_slope)
bend_terms = pd.DataFrame((y - bend_mu) * (X_bend @ slope_row))
longer = pd.DataFrame(
    [
        (
            len(np.unique(block)),
            clustered_errors(A_inverse, terms.groupby(block).sum().to_numpy())[temp_column],
            clustered_errors(np.eye(1), bend_terms.groupby(block).sum().to_numpy())[0],
        )
        for block in blocks.values()
    ],
    pd.Index(list(blocks), name="cluster"),
    ["clusters", "standard error for temp", "in the cubic model"],
)
by_week = longer.loc["week", "standard error for temp"]
growth = longer.loc["2 weeks"] / longer.loc["day"] - 1
lesson.metrics(bootstrap_error=np.std(slopes, ddof=1))
lesson.table(longer, "longer_clusters", dict.fromkeys(longer, ".3f") | {"clusters": ",d"})

# %% [markdown] slideshow={"slide_type": "notes"}
# From a day to two weeks, our model's standard error grows by 57%<!--= growth["standard error for temp"] :.0% -->, and the cubic model's by only 8%<!--= growth["in the cubic model"] :.0% -->. So for temperature, most of the growth comes from our wrong mean, which misses in the same direction for many days, as in a hot week.<!--? growth["standard error for temp"] > max(0.2, 2 * growth["in the cubic model"]) --> But the cubic does not make the days independent: the correlation between one day's residual and the next only falls from 0.46<!--= day_lag["ours"] :.2f --> to 0.37<!--= day_lag["cubic"] :.2f -->.<!--? day_lag["ours"] > day_lag["cubic"] > 0.2 --> When a standard error keeps growing with the cluster, check the mean before you choose longer clusters. They allow more dependence, but leave fewer clusters from which to estimate $M$.
#
# With our model clustered by week, the interval for 10<!--= warming --> °C runs from 10%<!--= np.expm1(rise * (beta[temp_column] - 1.96 * by_week)) :.0% --> to 27%<!--= np.expm1(rise * (beta[temp_column] + 1.96 * by_week)) :.0% --> more rides, so it still excludes zero.<!--? beta[temp_column] > 1.96 * by_week -->

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Exercises
#
# The exercises use the functions and variables of the lesson up to the take-aways.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 1: read a Poisson regression
#
# A clinic models its number of visits a day. The coefficient of "Monday" is 0.20, with a Poisson standard error of 0.04. The dispersion is 9, and days are independent. Find the rate ratio, and its 95% interval by Poisson and by quasi-Poisson. Then write one sentence for the clinic's manager.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
estimate, error, clinic_phi = 0.20, 0.04, 9
monday = ...  # the lower end, the rate ratio and the upper end

# %% slideshow={"slide_type": "skip"} tags=["solution"]
estimate, error, clinic_phi = 0.20, 0.04, 9
ends = np.array([-1.96, 0, 1.96])
monday = np.exp(estimate + ends * error * np.sqrt(clinic_phi))
print("Poisson:      ", np.exp(estimate + ends * error).round(2))
print("quasi-Poisson:", monday.round(2))

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# Build the interval for the coefficient first, and then take the exponential of its ends. "We estimate that Mondays have 22%<!--= monday[1] - 1 :.0% --> more visits than other days, but the data allow anything from 3%<!--= 1 - monday[0] :.0% --> fewer to 55%<!--= monday[2] - 1 :.0% --> more."

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 2: why not take the logarithm of the counts?
#
# Show from the gradient that the fitted means of a Poisson regression with an intercept add up to the total count. Then regress $\log y$ on $X$ by least squares, and take the exponentials of its fitted values. Do they add up to the total too?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
from_logs = ...  # one predicted count for each hour

# %% slideshow={"slide_type": "skip"} tags=["solution"]
from_logs = np.exp(X @ lstsq(X, np.log(y))[0])
print(f"observed {y.sum():,.0f}, Poisson {mu.sum():,.0f}")
print(f"from the logarithms {from_logs.sum():,.0f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# At the maximum, $X^\top(y - \mu) = 0$. The intercept's column is all ones, so its equation says that $\sum_i y_i = \sum_i \mu_i$.
#
# The regression of logarithms is 10%<!--= 1 - from_logs.sum() / y.sum() :.0% --> short.<!--? from_logs.sum() < y.sum() --> It models the mean of $\log y$, which is smaller than the logarithm of the mean: the counts 1 and 100 have a mean of 50.5, but the mean of their logarithms is $\log 10$. It also fails if any count is 0. Our file has no zeros, but it lacks 115<!--= 365 * 24 - len(y) :d --> of the year's hours.<!--? y.min() > 0 --> If those had no rides, our means for the quietest hours are a little too high.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 3: can it be too warm?
#
# Our model gives each extra degree the same rate ratio. Add the square of `temp` as a column, and fit again. What is the rate ratio from 0 to 10 °C, and from 25 to 35 °C? Then add the cube too, and then the fourth power. Which conclusions stay the same? The column `temp` is (°C + 8) / 47.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
X_curved = np.column_stack([X, X[:, temp_column] ** 2])
curved = ...  # use fit_glm and poisson

# %% slideshow={"slide_type": "skip"} tags=["solution"]
scaled = (np.array([[0], [10], [25], [35]]) + 8) / 47
cold, hot = {}, {}
for degree in (2, 3, 4):
    powers = np.arange(2, degree + 1)
    curved = fit_glm(np.column_stack([X, X[:, [temp_column]] ** powers]), y, *poisson)
    effect = curved[temp_column] * scaled[:, 0] + scaled**powers @ curved[X.shape[1] :]
    cold[degree], hot[degree] = np.exp(effect[[1, 3]] - effect[[0, 2]])
    print(f"up to power {degree}: cold {cold[degree]:.2f}, hot {hot[degree]:.2f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# All three models say that ten degrees bring more rides in the cold, and *fewer* in the heat.<!--? max(hot.values()) < 1 < min(cold.values()) --> But the sizes change. The square alone gives 55%<!--= cold[2] - 1 :.0% --> more and 11%<!--= 1 - hot[2] :.0% --> fewer, while the cube gives 28%<!--= cold[3] - 1 :.0% --> more and 27%<!--= 1 - hot[3] :.0% --> fewer. A parabola is too simple here, because it must bend equally everywhere. The fourth power changes little, so we trust the cube's numbers more.<!--? max(abs(cold[4] - cold[3]), abs(hot[4] - hot[3])) < 0.05 --> The lesson's single rate ratio should not be applied to a heatwave, and no corrected standard error would have told us so.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 4: overdispersion from a missing predictor
#
# Give working days their own daily curve, by adding the product of `workingday` with each hour's column. What happens to the dispersion? Compare the rate ratios of a working day at 8:00 and at 13:00.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
hour_columns = design.filter(like="hr_").to_numpy(float)  # hours 1 to 23
X_rush = ...

# %% slideshow={"slide_type": "skip"} tags=["solution"]
hour_columns = design.filter(like="hr_").to_numpy(float)
X_rush = np.column_stack([X, hour_columns * bikes[["workingday"]].to_numpy()])
rush = fit_glm(X_rush, y, *poisson)
phi_rush = dispersion(y, np.exp(X_rush @ rush), X_rush.shape[1])
by_hour = np.exp(rush[design.columns.get_loc("workingday")] + np.r_[0, rush[-23:]])
print(f"dispersion {phi_rush:.1f}")
print(f"working day at 8:00: {by_hour[8]:.2f}; at 13:00: {by_hour[13]:.2f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The dispersion falls from 25.6<!--= phi :.1f --> to 11.3<!--= phi_rush :.1f -->, so more than half of it was a pattern that the model had missed.<!--? phi_rush < phi / 2 --> Working days are much busier at 8:00 and much quieter at 13:00.<!--? by_hour[8] > 2 and by_hour[13] < 0.7 --> The lesson's single coefficient was near zero because such differences cancel. When the dispersion is large, first look for a better mean. Then correct the standard errors for what remains.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 5: too little variance
#
# In the `homes` data, model the number of bathrooms from the logarithm of the price. Some homes have 1.5 or 2.5 bathrooms. Does that stop `fit_glm`? Find the rate ratio for twice the price, and the dispersion. Are Poisson's standard errors too small here?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
homes = datasets.load("homes")
X_homes = np.column_stack([np.ones(len(homes)), np.log2(homes["price"])])
bathrooms = homes["bathrooms"].to_numpy()

# %% slideshow={"slide_type": "skip"} tags=["solution"]
homes = datasets.load("homes")
X_homes = np.column_stack([np.ones(len(homes)), np.log2(homes["price"])])
bathrooms = homes["bathrooms"].to_numpy()
beta_homes = fit_glm(X_homes, bathrooms, *poisson)
phi_homes = dispersion(bathrooms, np.exp(X_homes @ beta_homes), 2)
print(f"rate ratio {np.exp(beta_homes[1]):.2f}, dispersion {phi_homes:.2f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The loop uses only a mean and a variance, so halves do not stop it. Twice the price goes with 38%<!--= np.expm1(beta_homes[1]) :.0% --> more bathrooms. The dispersion is far below 1, which is called **underdispersion**.<!--? phi_homes < 0.5 --> Bathrooms are planned, and are not independent chance events: almost every home has between one and three.<!--? homes["bathrooms"].between(1, 3).mean() > 0.95 --> Here Poisson's standard errors are too *large*, by a factor of 2.6<!--= phi_homes**-0.5 :.1f -->.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 6: why not start from zero?
#
# Take the model with an intercept alone, and let $\bar y$ be the mean count. Show that one step of IRLS takes $\beta$ to $\beta + \bar y e^{-\beta} - 1$. Where is the first step from $\beta = 0$, and about how many steps will the loop need? Check by running it.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
ones = np.ones((len(y), 1))
climb = [np.zeros(1)]  # repeat poisson_step, up to 1,000 times

# %% slideshow={"slide_type": "skip"} tags=["solution"]
ones = np.ones((len(y), 1))
climb = [np.zeros(1)]
for _ in range(1000):
    climb.append(poisson_step(climb[-1], ones, y))
    if norm(climb[-1] - climb[-2]) < tol:
        break
print("the first iterates:", np.ravel(climb[:5]).round(1))
print(f"{len(climb) - 1} steps to {climb[-1][0]:.2f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# Every row has the same weight, $\mu = e^\beta$. So the regression returns the mean of $z$, which is $\beta + (\bar y - \mu)/\mu$. From zero, that is $\bar y - 1 = 142.8$<!--= y.mean() - 1 :.1f -->, although the answer is $\log \bar y = 4.97$<!--= np.log(y.mean()) :.2f -->. The tangent at zero is a poor guide to an exponential.
#
# Now $\bar y e^{-\beta}$ is almost zero, so each step lowers $\beta$ by only 1. The loop needs about $\bar y$ steps, and takes 144<!--= len(climb) - 1 :d -->.<!--? abs(len(climb) / y.mean() - 1) < 0.1 --> With a mean count above about 710, $e^\beta$ would overflow. The remedies are a start that uses the data, as in the lesson, and lesson 3's step-halving.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Reading
#
# - James and others, *An Introduction to Statistical Learning*, the section on generalised linear models in chapter 4. Fits the linear and the Poisson model to the same data, and plots the coefficients of the months and the hours.
# - Rodríguez, [notes on generalised linear models, appendix B](https://grodri.github.io/glms/notes/a2s2). States IRLS for any family and link, in one page.
# - scikit-learn, *Poisson regression and non-normal loss*, in its gallery of examples. Predicts insurance claims with unequal exposures, and compares the Poisson model with least squares and with boosted trees.
# - Rodríguez, [Models for count data with overdispersion](https://grodri.github.io/glms/notes/c4a). Quasi-Poisson beside the negative binomial model, which has a full likelihood and so an AIC, and models for counts with too many zeros.
#
# Lesson 13 keeps the link and the likelihood, and replaces the linear predictor by a neural network.
