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
# # 7. How sure are we?
#
# Among credit card customers with the same balance and income, do students default less often than others? A fitted coefficient gives an answer, but another sample would give another number. Could the true coefficient be zero?

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Goals
#
# - Compute standard errors from the curvature of the log-likelihood.
# - Read a table of coefficients, and report an odds ratio with its interval.
# - Test several coefficients together.
# - Compare three kinds of interval: Wald, profile and bootstrap.

# %% [markdown] slideshow={"slide_type": "notes"}
# **Prerequisites:** lessons 1 to 3; covariance matrices and the central limit theorem.
#
# **Time:** one lecture of 80 minutes, up to the take-aways. Allow longer if you work alone through every task.

# %% slideshow={"slide_type": "skip"}
import textwrap
import warnings
from itertools import combinations

import numpy as np
import pandas as pd
import statsmodels.formula.api as smf
from scipy.optimize import brentq
from scipy.stats import chi2, norm

from lib import LogisticRegression, datasets
from lib.course import checks
from lib.course.lesson import Lesson
from lib.estimator import likelihood_ratio_test
from lib.model import log_sigmoid, logit, sigmoid
from lib.plots import inference
from lib.solvers import batched

lesson = Lesson("07_inference")

# %% slideshow={"slide_type": "skip"} tags=["parameters"]
seed: int = lesson.params["seed"]
tol: float = lesson.params["tol"]
resamples: int = lesson.params["resamples"]
studies: int = lesson.params["studies"]
study_sizes: list[int] = lesson.params["study_sizes"]
study_resamples: int = lesson.params["study_resamples"]
default_resamples: int = lesson.params.get("default_resamples", 500)  # bootstrap loops

# %% [markdown] slideshow={"slide_type": "slide"}
# ## An estimate varies from sample to sample
#
# We return to the Default data, and predict default from balance (in hundreds of dollars), income (in thousands) and being a student.

# %% [markdown] slideshow={"slide_type": "notes"}
# These customers were simulated by the authors of *An Introduction to Statistical Learning*. The course's `LogisticRegression` finds the maximum-likelihood estimate, with no penalty unless we ask for one.

# %% slideshow={"slide_type": "skip"}
default = datasets.load("default")
y = (default["default"] == "Yes").to_numpy(float)
customers = default[["balance", "income"]] / [100, 1000]
customers["student"] = (default["student"] == "Yes").astype(float)

full = LogisticRegression().fit(customers, y)
X, beta = np.c_[np.ones(len(y)), customers], np.r_[full.intercept_, full.coef_[0]]
print("intercept, balance, income, student:", beta.round(3))

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
groups = datasets.load("chd_groups")
heart = groups.loc[groups.index.repeat(groups["people"])]  # one row for each person
ill = (heart.groupby("age").cumcount() < heart["with_disease"]).to_numpy(float)
age, ages = heart["age"].to_numpy(), groups["age"].to_numpy()

# %% [markdown] slideshow={"slide_type": "-"}
# Of 10,000<!--= len(y) :,d --> customers, 333<!--= y.sum() :.0f --> default. The coefficient of `student` is −0.647<!--= beta[3] :.3f -->. To judge it, we must know how much it varies between samples.

# %% [markdown] slideshow={"slide_type": "fragment"}
# A small example shows this best: lesson 1's study of heart disease and age, in 100<!--= len(age) --> people. We pretend that its fitted coefficients are the true ones, $\beta^*$. To simulate a repeat, we keep the ages, draw new outcomes and fit again.

# %% [markdown] slideshow={"slide_type": "notes"}
# The real study is in the arrays `age` and `ill`. We simulate 1,000<!--= studies :,d --> `studies`, with a fixed `seed` for the random numbers.

# %% slideshow={"slide_type": "skip"}
X_heart = np.c_[np.ones(len(age)), age]
heart_fit = LogisticRegression().fit(age[:, None], ill)
truth = np.r_[heart_fit.intercept_, heart_fit.coef_[0]]

rng = np.random.default_rng(seed)
estimates = np.zeros((studies, 2))
for study in range(studies):
    outcomes = rng.random(len(age)) < sigmoid(X_heart @ truth)
    fit = LogisticRegression().fit(age[:, None], outcomes)
    estimates[study] = fit.intercept_[0], fit.coef_[0, 0]

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The same truth gives a different estimate every time
#
# Each grey curve, and each dot, is one study. The histogram shows the **sampling distribution** of the slope. Its standard deviation is the **standard error** (se).

# %% slideshow={"slide_type": "-"}
lesson.figure(
    inference.repeated_studies(estimates, truth, ages=age),
    "repeated_studies",
    alt="Left: fitted curves from simulated studies scatter round the true curve. Right: their intercepts and slopes form a thin tilted cloud round the truth, beside a histogram of the slopes.",
)

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
slopes = estimates[:, 1]

# %% [markdown] slideshow={"slide_type": "notes"}
# The true slope is 0.105<!--= truth[1] :.3f -->, but the middle 95% of the estimates run from 0.07<!--= np.quantile(slopes,0.025) :.2f --> to 0.16<!--= np.quantile(slopes,0.975) :.2f -->. How can one real sample tell us how other samples would vary?

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
shift = np.linspace(-1.2, 1.2, 241)
heights = {}
for events, people in ((10, 10_000), (50, 100)):
    eta = logit(events / people) + shift
    ell = events * log_sigmoid(eta) + (people - events) * log_sigmoid(-eta)
    heights[f"{events} events among {people:,}"] = ell - ell.max()
rare, common = heights.values()

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: which study is more precise?
#
# Two studies each fit an intercept alone: the log-odds of an event. The first has 10 events among 10,000 people. The second has 50 among 100. Whose log-odds has the smaller standard error?
#
# - A. The first, by a factor of about ten
# - B. The second
# - C. Neither, since both fit one coefficient

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: B.** What matters most is the *count* of the rarer outcome. One more event would raise the first study's odds by 10%<!--= 11/9989/(10/9990)-1 :.0% -->, and the second's by only 4%<!--= 51/49-1 :.0% -->.
#
# - A. A hundred times as many people divide the standard error by ten only if the share of events stays the same. (The first study does give the *probability* a smaller standard error, but the question is about the log-odds.)
# - C. Precision depends on the data, and not only on the model.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A sharp maximum means a precise estimate
#
# Compare the widths of the two log-likelihoods, moved so that their maxima meet.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    inference.curvature(shift, heights),
    "curvature",
    alt="Two log-likelihoods with their maxima at the same point. The curve of the large study with few events is wider than that of the small study with many.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The second study's $\ell$ falls faster on both sides, so fewer values of the log-odds fit its data well.<!--? common[0]<rare[0] and common[-1]<rare[-1] --> This suggests that the standard error comes from the curvature of $\ell$, which one sample does reveal. Notice also that the curve with few events is not symmetric, so a parabola describes it less well.<!--? abs(rare[0]-rare[-1])>1>abs(common[0]-common[-1]) -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Standard errors come from the curvature
#
# Curvature is minus the second derivative. A Gaussian with mean 0 and variance $v$ has log-density $-b^2 / (2v)$ at $b$, plus a constant, so its curvature is $1/v$. This suggests inverting the curvature.

# %% [markdown] slideshow={"slide_type": "fragment"}
# Return to the two studies. With an intercept alone and $m$ events, $\hat p = m/n$ and the curvature is $n\hat p(1-\hat p)$. The variance of the estimate is about
#
# $$
# \frac{1}{n\hat p(1-\hat p)} = \frac1m + \frac1{n-m}.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# So the standard error is 0.32<!--= (1/10+1/9990)**0.5 :.2f --> with 10 events among 10,000, and 0.20<!--= (2/50)**0.5 :.2f --> with 50 among 100.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Several coefficients: the covariance matrix
#
# With several coefficients, the Hessian of $\ell$ is $-X^\top WX$, with $W = \operatorname{diag}\big(\hat p_i(1-\hat p_i)\big)$. The curvature $X^\top WX$ is called the **Fisher information**.

# %% [markdown] slideshow={"slide_type": "fragment"}
# If the model is right, and there are many independent rows of each outcome, then over repeated samples
#
# $$
# \hat\beta \;\overset{\text{approx.}}{\sim}\; \mathcal N(\beta^*, V), \qquad V = (X^\top WX)^{-1}, \qquad \operatorname{se}(\hat\beta_j) = \sqrt{V_{jj}}.
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# The Gaussian approximation also needs $\ell$ to be close to a parabola, and so needs many rows *of the rarer outcome*. A rough rule is at least ten for each coefficient, and the classes must be far from separated (lesson 3).
#
# We invert the whole matrix, because the other coefficients are uncertain too. "Going further" derives the formula.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Your turn: standard errors
#
# `X` has shape `(n, d + 1)` and `beta` has shape `(d + 1,)`. The Fisher information is computed for you. Return the standard errors, with the shape of `beta`.


# %% slideshow={"slide_type": "skip"} tags=["your-turn"]
def standard_errors(X, beta):
    p = sigmoid(X @ beta)
    information = (X.T * (p * (1 - p))) @ X
    ### BEGIN SOLUTION
    return np.sqrt(np.diag(np.linalg.inv(information)))
    ### END SOLUTION


# %% slideshow={"slide_type": "skip"} tags=["check"]
# Two groups, with 4 events among 8 and 12 among 16: each variance is a sum of 1/count.
checks.expect(
    standard_errors,
    [np.c_[np.ones(24), np.arange(24) >= 8], np.array([0, np.log(3)])],
    np.sqrt([1 / 4 + 1 / 4, 1 / 4 + 1 / 4 + 1 / 12 + 1 / 4]),
    {
        "These are variances. Take their square roots.": [1 / 2, 5 / 6],
        "Invert the matrix before taking its diagonal.": np.sqrt([1 / 5, 1 / 3]),
        "V is the inverse of XᵀWX. Did you invert it?": np.sqrt([5, 3]),
        "You have left out the weights p(1 − p).": np.sqrt([1 / 8, 3 / 16]),
        "Use only the diagonal of V.": lambda got: np.shape(got) == (2, 2),
    },
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# For the heart study's slope, the standard error is 0.023<!--= standard_errors(X_heart,truth)[1] :.3f --> by the formula for $V$, and 0.026<!--= slopes.std(ddof=1) :.3f --> by simulation. The formula is close, but slightly too small in this small study.<!--? 1<slopes.std(ddof=1)/standard_errors(X_heart,truth)[1]<1.2 -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Wald intervals and odds ratios
#
# A Gaussian estimate is within 1.96 standard errors of the truth 95% of the time. Whenever it is, the truth lies in the **Wald interval**, $\hat\beta_j \pm 1.96\operatorname{se}(\hat\beta_j)$. Each vertical line is one study's interval.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
margins = 1.96 * np.array([standard_errors(X_heart, b)[1] for b in estimates])
contains_truth = abs(slopes - truth[1]) <= margins

# %% slideshow={"slide_type": "-"}
lesson.figure(
    inference.many_intervals(slopes[:100], margins[:100], truth[1]),
    "many_intervals",
    alt=f"The Wald intervals of {len(slopes[:100])} simulated studies, as vertical lines. All but {(~contains_truth[:100]).sum()} cross the horizontal line at the true slope.",
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# Here 8<!--= (~contains_truth[:100]).sum() :d --> of 100<!--= len(slopes[:100]) --> miss. A 95% **confidence interval** should contain the truth in 95% of samples. The actual share, its **coverage**, is 95.2%<!--= contains_truth.mean() :.1% --> over all 1,000<!--= studies :,d --> studies.<!--? abs(contains_truth.mean()-0.95)<0.025 -->

# %% [markdown] slideshow={"slide_type": "notes"}
# The truth is fixed. The interval changes, because each study uses its own estimate and standard error. (Wald, like Fisher, was a statistician.)

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Wald's test: could the coefficient be zero?
#
# **Wald's test** starts from the **null hypothesis** $\beta_j^* = 0$. If it is true, then
#
# $$
# Z = \hat\beta_j / \operatorname{se}(\hat\beta_j)
# $$
#
# is nearly a standard Gaussian.

# %% [markdown] slideshow={"slide_type": "fragment"}
# The **p-value** is the probability that a standard Gaussian lies at least as far from zero as our $Z$. Below 0.05, we **reject** the hypothesis and call the coefficient **significant**. This happens exactly when the 95% interval does not contain zero.

# %% [markdown] slideshow={"slide_type": "notes"}
# We compute these for every coefficient of Default. The method `summary` of a fitted model gives the same numbers.

# %% slideshow={"slide_type": "skip"}
se = standard_errors(X, beta)
Z = beta / se
p_values = 2 * norm.sf(abs(Z))  # sf is the probability of the upper tail
low, high = beta - norm.ppf(0.975) * se, beta + norm.ppf(0.975) * se  # 1.96, unrounded

ours = np.c_[beta, se, Z, p_values, low, high]
print("full.summary() agrees:", np.allclose(full.summary().iloc[:, :6], ours))

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
headings = ["estimate", "standard error", "Z", "p-value", "95% from", "95% to"]
summary = pd.DataFrame(ours, pd.Index(["intercept", *customers], name="term"), headings)
formats = dict.fromkeys(headings, ".3f") | {"Z": ".2f", "p-value": ".2g"}
lesson.table(summary, "default_summary", formats, show=False)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The coefficients of Default
#
# The usual library for a table of coefficients is **statsmodels** (`smf`). Its formula has the outcome to the left of `~`, and the predictors to the right. Which intervals, in the last two columns, contain zero?

# %% slideshow={"slide_type": "-"} tags=["show-code"]
formula = "default ~ balance + income + student"
result = smf.logit(formula, customers.assign(default=y)).fit(disp=False)
print(result.summary().tables[1])

# %% [markdown] slideshow={"slide_type": "fragment"}
# Only the interval of income contains zero.<!--? list(low*high<0)==[False,False,True,False] --> The column `P>|z|` holds the p-values, and 0.000 means below 0.0005.

# %% [markdown] slideshow={"slide_type": "notes"}
# statsmodels adds the intercept by itself, and its numbers are the same as ours.<!--? np.allclose(np.c_[result.params,result.bse,result.conf_int()],ours[:,[0,1,4,5]]) --> For `student`, $Z = -0.647 / 0.236 = -2.74$<!--= beta[3] :.3f --><!--= se[3] :.3f --><!--= Z[3] :.2f -->. If its true coefficient were zero, only about 6<!--= 1000*p_values[3] :.0f --> samples in 1,000 would give a $Z$ so far from zero.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: what does a large p-value show?
#
# Income has a p-value of 0.71<!--= p_values[2] :.2f -->. What may we conclude about its true coefficient?
#
# - A. It could be zero
# - B. It is zero, so income has no effect
# - C. It is zero with probability 0.71<!--= p_values[2] :.2f -->

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: A.**<!--? p_values[2]>0.05 --> A large p-value does not prove that there is no effect. Nor is a p-value the probability that the coefficient is zero.
#
# - B. The interval contains zero, but it also contains effects of either sign.
# - C. The calculation *assumes* that the coefficient is zero, so it cannot say how probable that is.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Your turn: an interval for an odds ratio
#
# Raising predictor $j$ by one unit, with the others fixed, multiplies the odds by the **odds ratio** $e^{\beta_j}$. From a coefficient and its standard error, return the 95% interval for the odds ratio, as a pair `(low, high)`.

# %% [markdown] slideshow={"slide_type": "-"} tags=["slide-only"]
# Open the notebook and run the cells above this task. Run "Solution 1" without unfolding it: later cells need its `standard_errors`.


# %% slideshow={"slide_type": "-"} tags=["your-turn"]
def odds_ratio_interval(estimate, se):
    ### BEGIN SOLUTION
    return np.exp(estimate - 1.96 * se), np.exp(estimate + 1.96 * se)
    ### END SOLUTION


# %% slideshow={"slide_type": "skip"} tags=["check"]
checks.expect(
    odds_ratio_interval,
    [1.0, 0.25],
    [1.66529, 4.43710],
    {
        "These are still log-odds. Exponentiate both ends.": [0.51, 1.49],
        "Go 1.96 standard errors each way.": lambda got: any(
            checks.near(got, np.exp([1 - margin, 1 + margin])) for margin in (0.25, 0.5)
        ),
        "Build the interval in log-odds, and only then exponentiate its ends.": (
            lambda got: checks.near(np.mean(got), np.e, 1e-4)
        ),
    },
    tolerance=1e-3,
)

# %% slideshow={"slide_type": "skip"}
odds_ratios = pd.DataFrame(
    [[np.exp(beta[j]), *odds_ratio_interval(beta[j], se[j])] for j in (1, 2, 3)],
    index=customers.columns.rename("term"),
    columns=["odds ratio", "95% from", "95% to"],
)
lesson.table(odds_ratios, "odds_ratios", ".3f")

# %% [markdown] slideshow={"slide_type": "fragment"}
# A student has 0.52<!--= np.exp(beta[3]) :.2f --> times the odds of default of a non-student with the same balance and income, with an interval from 0.33<!--= np.exp(low[3]) :.2f --> to 0.83<!--= np.exp(high[3]) :.2f -->.

# %% [markdown] slideshow={"slide_type": "notes"}
# The interval is not symmetric about the estimate, because the exponential stretches its upper end. It does not contain 1, the odds ratio that means no effect.<!--? high[3]<0 -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ## The likelihood-ratio test
#
# To test a predictor, we can also remove it, fit again, and see how much worse the fit is. The usual measure is the **deviance**, for which smaller is better:
#
# $$
# D = -2\,\ell(\hat\beta).
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# A small model is **nested** in a large one if it is the large one with $q$ coefficients fixed at zero. Fitted to the same rows, the large model is never worse:
#
# $$
# G = D_{\text{small}} - D_{\text{large}} \ge 0.
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# The deviance falls by $G$ when we add the predictors, and rises by $G$ when we drop them. $G$ is twice the logarithm of the ratio of the two likelihoods, which gives the test its name. (It is also called the drop-in-deviance test.)
#
# With the intercept alone, Default has a **null deviance** of 2,920.6<!--= full.null_deviance_ :,.1f -->, and the three predictors lower it to 1,571.5<!--= full.deviance_ :,.1f -->. But even a useless predictor lowers the deviance a little, so we must know how large $G$ can be by chance.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### By chance alone, the fall in deviance is chi-squared
#
# **Wilks's theorem:** if the small model is true and the sample is large, $G$ is nearly a sum of $q$ independent squared standard Gaussians. This is the **chi-squared distribution** $\chi^2_q$, with $q$ **degrees of freedom**. See where its top 5% begins.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    inference.chi_squared([1, 2, 4]),
    "chi_squared",
    alt="The chi-squared densities with one, two and four degrees of freedom. The top 5% of each is shaded, and begins at 3.84, 5.99 and 9.49.",
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# The p-value of the **likelihood-ratio test** is the area to the right of our $G$.

# %% [markdown] slideshow={"slide_type": "notes"}
# The test rejects the small model when $G$ is in the shaded tail. For $q = 1$ the tail begins at $1.96^2 = 3.84$. Like Wald's test, this test needs many rows of the rarer outcome. "Going further" explains the theorem.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Your turn: the likelihood-ratio test
#
# Given the maximum log-likelihoods of two nested models that differ by `q` coefficients, return `(G, p_value)`. The function `chi2.sf(value, q)` gives the probability that $\chi^2_q$ exceeds `value`.


# %% slideshow={"slide_type": "-"} tags=["your-turn"]
def ratio_test(ell_small, ell_large, q):
    ### BEGIN SOLUTION
    G = 2 * (ell_large - ell_small)
    return G, chi2.sf(G, q)
    ### END SOLUTION


# %% slideshow={"slide_type": "skip"} tags=["check"]
# With two degrees of freedom, the upper tail is exp(−G/2).
checks.expect(
    ratio_test,
    [-53.0, -50.0, 2],
    (6, np.exp(-3)),
    {
        "The deviance is −2ℓ. Did you forget the 2?": (3, np.exp(-1.5)),
        "G cannot be negative. Subtract the other way round.": (-6, 1),
        "The p-value is the upper tail, not the lower.": (6, 1 - np.exp(-3)),
        "Use q degrees of freedom, not one.": (6, 0.0143059),
        "Do not double the p-value: only a large G counts.": (6, 2 * np.exp(-3)),
    },
)

# %% [markdown] slideshow={"slide_type": "notes"}
# We use the solution to test income, `student`, and the two together. The course's `likelihood_ratio_test` does the same from two fitted models.

# %% slideshow={"slide_type": "skip"}
tests = pd.DataFrame(columns=["G", "q", "p-value"], dtype=float)
for dropped in (["income"], ["student"], ["income", "student"]):
    small = LogisticRegression().fit(customers.drop(columns=dropped), y)
    G, p_value = ratio_test(small.log_likelihood_, full.log_likelihood_, len(dropped))
    tests.loc[" and ".join(dropped)] = G, len(dropped), p_value

agrees = np.allclose(likelihood_ratio_test(small, full), tests.iloc[-1])
print("likelihood_ratio_test agrees:", agrees)

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
G_income, G_student, G_both = tests["G"]
income_of = default.groupby("student")["income"].mean()

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Three tests on Default
#
# The deviance is 1,578.966<!--= full.deviance_+G_student :,.3f --> without `student` and 1,571.545<!--= full.deviance_ :,.3f --> with it, so $G = 7.42$<!--= G_student :.2f -->. The p-value is 0.006<!--= tests["p-value"]["student"] :.3f -->, as in Wald's test.<!--? abs(G_student/Z[3]**2-1)<0.1 -->

# %% [markdown] slideshow={"slide_type": "skip"} tags=["question"]
# ### Predict: what if we drop both?
#
# Dropping income from the full model raises the deviance by 0.14<!--= G_income :.2f -->. Dropping `student` instead raises it by 7.42<!--= G_student :.2f -->. Students earn much less, so income can partly replace `student`.<!--? income_of["Yes"]<0.6*income_of["No"] --> If we drop both, the rise will be:
#
# - A. The sum of the two
# - B. Less than the sum of the two
# - C. Much more than the sum

# %% [markdown] slideshow={"slide_type": "skip"} tags=["answer"]
# **Answer: C.** It is 24.91<!--= G_both :.2f -->.<!--? G_both>2*(G_income+G_student) --> Once `student` is gone, dropping income adds 17.49<!--= G_both-G_student :.2f -->, not 0.14<!--= G_income :.2f -->. Separate tests can therefore understate what two strongly correlated (**collinear**) columns add together. With other data, the total can be less than the sum.
#
# - A. Each test measures what a column adds *given the others*, so the results need not add up.
# - B. That needs income to matter less once `student` is gone, and here it matters more.<!--? G_both-G_student>G_income --> Income can replace `student` only while it stays in the model.

# %% slideshow={"slide_type": "fragment"} tags=["plumbing"]
lesson.table(
    tests.astype({"q": int}).rename_axis("dropped"),
    "likelihood_ratio_tests",
    {"G": ".2f", "p-value": ".2g"},
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# The table has all three tests. The last drops two coefficients, so $q = 2$, and the top 5% begins at 5.99. Our $G$ is far above that, and the p-value is below 0.001.<!--? tests["p-value"].iloc[-1]<0.001 --> We conclude that at least one of the two coefficients is not zero. This test does not say which.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Profile and bootstrap intervals
#
# Wald's interval treats $\ell$ as a parabola, but we can use $\ell$ itself. Fix the coefficient of `student` at any $b$, not only zero, and fit the others again.

# %% [markdown] slideshow={"slide_type": "fragment"}
# The likelihood-ratio test ($q = 1$) rejects $b$ if the deviance rises by more than 3.84. The values that it does not reject form the 95% **profile interval**.

# %% [markdown] slideshow={"slide_type": "notes"}
# To fit the others, we use Newton's method on their three columns.


# %% slideshow={"slide_type": "skip"}
def rise_in_deviance(b):
    others, eta = X[:, :3], X[:, :3] @ beta[:3] + b * X[:, 3]
    for _ in range(6):
        p = sigmoid(eta)
        information = (others.T * (p * (1 - p))) @ others
        # A step in the others changes the log-odds; b * X[:, 3] stays fixed.
        eta = eta + others @ np.linalg.solve(information, others.T @ (y - p))
    return -2 * log_sigmoid((2 * y - 1) * eta).sum() - full.deviance_


profile_ends = full.profile_intervals(customers, y).loc["student"]
print("the ends, from profile_intervals:", profile_ends.to_numpy().round(2))
print("the rise at each end:", np.round([rise_in_deviance(b) for b in profile_ends], 2))

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The profile of the coefficient of student
#
# The figure draws the rise in deviance against $b$. Look for where it crosses 3.84.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
tried = beta[3] + (max(abs(Z[3]), 2) + 0.3) * se[3] * np.linspace(-1, 1, 41)
rises = pd.Series([rise_in_deviance(b) for b in tried], index=tried)
lesson.figure(
    inference.one_profile(rises, profile_ends, G_student, "coefficient of student, $b$"),
    "student_profile",
    alt=f"The rise in deviance against the coefficient of student, a curve like a parabola. It is below 3.84 from {profile_ends.iloc[0]:.2f} to {profile_ends.iloc[1]:.2f}, and reaches {G_student:.2f} at zero.",
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# At $b = 0$, the rise is the $G$ that we found for `student`.<!--? abs(rise_in_deviance(0)-G_student)<1e-3 -->

# %% [markdown] slideshow={"slide_type": "notes"}
# The curve is the *profile*: for each $b$, it shows the smallest rise that the other coefficients can reach. Here it is close to a parabola.<!--? abs(rises-((tried-beta[3])/se[3])**2).max()<0.1*rises.max() --> Near separation it is not, and Wald's interval can contain zero although the effect is clear. For an example, see "When Wald's test fails: the Hauck-Donner effect", under "Going further".

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### The bootstrap
#
# The **bootstrap** treats the sample as the population: it draws $n$ rows *with replacement*, so that some repeat and others are left out, and fits again, here with `lib`'s `LogisticRegression`, which adds no penalty. We do this 500<!--= default_resamples :,d --> times. The middle 95% of the estimates is the **percentile interval**.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
repeats = default_resamples

# %% slideshow={"slide_type": "fragment"} tags=["show-code"]
resampled = np.zeros(repeats)
for i in range(repeats):  # coef_ has no intercept, so student is at index 2
    rows = rng.integers(len(y), size=len(y))
    resampled[i] = LogisticRegression().fit(X[rows, 1:], y[rows]).coef_[0, 2]
percentile_interval = np.quantile(resampled, [0.025, 0.975])

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
student_intervals = {
    "Wald": (low[3], high[3]),
    "profile": tuple(profile_ends),
    "bootstrap": tuple(percentile_interval),
}
student_ends = np.array(list(student_intervals.values()))

# %% [markdown] slideshow={"slide_type": "notes"}
# The standard deviation of these estimates, 0.26<!--= resampled.std(ddof=1) :.2f -->, is the **bootstrap standard error**. It is close to the formula's 0.24<!--= se[3] :.2f -->.<!--? abs(resampled.std(ddof=1)/se[3]-1)<0.15 --> With so few resamples, it changes with the seed, and so do the interval's ends and its length. For a report, use a few thousand resamples.
#
# The bootstrap also works when we have no formula for the standard error. But in small samples, its percentile interval can miss the truth much more often than 5% of the time.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Three intervals for one coefficient
#
# See whether any of the three intervals for `student` reaches zero.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    inference.against_zero(resampled, student_intervals, "coefficient of student (log-odds)"),
    "student_intervals",
    alt=f"A histogram of bootstrap estimates above the Wald, profile and bootstrap intervals, with a line at zero. Wald's runs from {low[3]:.2f} to {high[3]:.2f}.",
)
lesson.metrics(student_odds_ratio=np.exp(beta[3]), student_std_error=se[3], deviance=full.deviance_)

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Could the true coefficient be zero?
#
# The three intervals nearly agree, and none reaches zero.<!--? student_ends.max()<0 and np.ptp(student_ends,axis=0).max()<se[3]/2 --> We reject the hypothesis that the coefficient is zero: **at the same balance and income, students default less often**.<!--? high[3]<0 --> Over all customers they default *more* often, because their balances are higher.<!--? y[X[:,3]==1].mean()>y[X[:,3]==0].mean() and X[X[:,3]==1,1].mean()>X[X[:,3]==0,1].mean() -->

# %% [markdown] slideshow={"slide_type": "fragment"}
# All three intervals assume that the rows are independent, and that we chose the model before we saw the outcomes. To speak of a *true* coefficient, we also assume that the model is right. The widths of the Wald and profile intervals depend on this too.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Take-aways
#
# - The covariance of $\hat\beta$ is about $(X^\top WX)^{-1}$, the inverse of the curvature.
# - For an odds ratio, build the interval in log-odds and exponentiate its ends.
# - A p-value is not the probability that a coefficient is zero.
# - Compare nested models by their difference in deviance.
# - With many rows of each outcome, and far from separation, the three intervals nearly agree.
# - We assumed independent rows, and a correct model chosen in advance.

# %% [markdown] slideshow={"slide_type": "-"} tags=["slide-only"]
# At home: do "Your turn: standard errors" in the notebook.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Going further
#
# - Writing the report
# - Deriving the covariance
# - When Wald and profile intervals differ
# - Computing a profile interval
# - Do the intervals cover the truth?
# - When Wald's test fails: the Hauck-Donner effect
# - A confidence band for the curve
# - From Wilks's theorem to AIC and BIC
# - Categories and the dummy trap

# %% [markdown] slideshow={"slide_type": "notes"}
# Each of these sections can be read alone, except that "Computing a profile interval" continues the one before it. They all assume that the model is right. Lesson 9 checks that with residuals, looks for rows with a large influence, and adds interactions.
#
# Three sections use two small data sets: the heart study, and the versicolor and virginica irises with their petal lengths. For each, `samples` holds the data, `wald` the slope and its standard error, and `intervals` the Wald and profile intervals.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
iris = datasets.load("iris").query("species != 'setosa'")
petal = iris["petal_length"].to_numpy()
virginica = (iris["species"] == "virginica").to_numpy(float)
samples = {"heart disease": (age, ill), "irises": (petal, virginica)}
slope_units = {"heart disease": "log-odds per year", "irises": "log-odds per cm"}

intervals, wald = {}, {}
for name, (x, outcome) in samples.items():
    fit = LogisticRegression().fit(x[:, None], outcome)
    slope, slope_se = fit.coef_[0, 0], np.sqrt(fit.covariance_[1, 1])
    wald[name] = slope, slope_se
    intervals[name, "Wald"] = slope - 1.96 * slope_se, slope + 1.96 * slope_se
    ends = fit.profile_intervals(x[:, None], outcome)
    intervals[name, "profile"] = tuple(ends.iloc[1])

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Writing the report
#
# Give the size of an effect, with its interval. A report could say: "Among customers with the same balance and income, students had 48%<!--= 1-np.exp(beta[3]) :.0% --> lower odds of default (95% confidence interval: 17%<!--= 1-np.exp(high[3]) :.0% --> to 67%<!--= 1-np.exp(low[3]) :.0% --> lower)."<!--? high[3]<0 -->

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
balance_of = default.groupby("student")["balance"].mean()
rate_of = pd.Series(y).groupby(default["student"]).mean()

# %% [markdown] slideshow={"slide_type": "fragment"}
# The words "with the same balance" matter. Over all customers, students default *more* often, 4.3%<!--= rate_of["Yes"] :.1% --> against 2.9%<!--= rate_of["No"] :.1% -->, because their balances are higher.<!--? rate_of["Yes"]>rate_of["No"] and balance_of["Yes"]>balance_of["No"] -->

# %% [markdown] slideshow={"slide_type": "notes"}
# The report only compares groups of customers. It does not say what would happen if someone became a student.
#
# Always give the unit of a predictor. The odds ratio for balance is 1.775<!--= np.exp(beta[1]) :.3f --> per 100 dollars and 1.006<!--= np.exp(beta[1]/100) :.3f --> per dollar, and these are the same fact. Some software prints tiny p-values in full, as some outputs below do, but the approximation is poor so far into the tail. For balance, a report should say "p below 0.001".<!--? p_values[1]<0.001 -->

# %% [markdown] slideshow={"slide_type": "fragment"}
# Our interval assumes that we chose the model before we saw the outcomes.

# %% [markdown] slideshow={"slide_type": "notes"}
# A search among models breaks this assumption. If we try twenty independent, useless predictors, the chance that at least one looks significant is $1 - 0.95^{20}$, or 64%<!--= 1-0.95**20 :.0% -->. So report what you tried, and confirm the result on new rows. Lesson 9 carries a whole analysis through to its report.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Deriving the covariance
#
# At the maximum the gradient is zero, and the Hessian is $-X^\top WX$. So by Taylor's expansion, $\ell$ is nearly quadratic there:
#
# $$
# \ell(\beta) \approx \ell(\hat\beta) - \tfrac12\,(\beta - \hat\beta)^\top X^\top WX\,(\beta - \hat\beta).
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# The logarithm of a Gaussian density has the same form, with the inverse of the covariance matrix in place of $X^\top WX$. This suggests that $V = (X^\top WX)^{-1}$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### How much the gradient varies
#
# To derive this, we start from the gradient. Keep $X$ fixed, and suppose that the model is right. The $y_i$ are independent, with means $p_i = \sigma(x_i^\top\beta^*)$ and variances $p_i(1-p_i)$, so
#
# $$
# \mathbb{E}[y] = p, \qquad \operatorname{Cov}(y) = W = \operatorname{diag}\big(p_i(1-p_i)\big).
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# The gradient at the truth is $X^\top(y - p)$, so its mean is zero. Since $\operatorname{Cov}(Ay) = A\operatorname{Cov}(y)A^\top$ for any fixed matrix $A$,
#
# $$
# \operatorname{Cov}\big(\nabla\ell(\beta^*)\big) = X^\top W X.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# This is the general definition of the Fisher information. It is also minus the Hessian: the curvature.

# %% [markdown] slideshow={"slide_type": "notes"}
# So one matrix says both how much the gradient varies between samples and how sharply $\ell$ bends. Newton's method now takes us from the gradient to the estimate.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The estimate is about one Newton step from the truth
#
# If $\beta^*$ is near the maximum, one Newton step from it almost reaches $\hat\beta$:
#
# $$
# \hat\beta - \beta^* \approx (X^\top WX)^{-1}\,\nabla\ell(\beta^*).
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# This is a fixed matrix times the gradient, so its mean is zero and its covariance is
#
# $$
# V = (X^\top WX)^{-1}\,(X^\top WX)\,(X^\top WX)^{-1} = (X^\top WX)^{-1}.
# $$

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The estimate is nearly Gaussian
#
# The gradient $\sum_i (y_i - p_i)\,x_i$ is a sum of independent terms. By the central limit theorem it is nearly Gaussian, and so is the estimate:
#
# $$
# \hat\beta \;\overset{\text{approx.}}{\sim}\; \mathcal N(\beta^*, V), \qquad \operatorname{se}(\hat\beta_j) = \sqrt{V_{jj}}.
# $$
#
# We do not know $\beta^*$, so we compute $W$ at $\hat\beta$.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
away = estimates - truth
distances = (away @ np.linalg.inv(heart_fit.covariance_) * away).sum(axis=1)
in_ellipse = distances < chi2.ppf(0.95, 2)
se_if_known = np.linalg.inv(heart_fit.covariance_)[1, 1] ** -0.5
se_alone = LogisticRegression().fit(customers.drop(columns="income"), y).covariance_[2, 2] ** 0.5

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The formula beside the simulation
#
# For the simulated heart studies we know $\beta^*$, so we can compute $V$ at the truth. The ellipse is the contour of $\mathcal N(\beta^*, V)$ that should contain 95% of the estimates. See which dots lie outside it.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    inference.ellipse(estimates, truth, heart_fit.covariance_),
    "ellipse",
    alt="The intercepts and slopes of the simulated studies form a thin tilted cloud. Most are inside an ellipse, but a tail of steep slopes is outside.",
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# With only 100<!--= len(age) --> people the approximation is rough. The ellipse contains 91%<!--= in_ellipse.mean() :.0% --> of these simulated estimates, and leaves out a tail of steep slopes.<!--? 0.85<in_ellipse.mean()<0.95 and not in_ellipse[slopes.argmax()] -->

# %% [markdown] slideshow={"slide_type": "notes"}
# The cloud is tilted, because a steeper line needs a lower intercept to pass through the middle of the data.<!--? np.corrcoef(estimates.T)[0,1]<-0.8 --> The tilt shows why we invert the whole matrix. If the intercept were known, the slope could move only along a short vertical cut through the ellipse. Its standard error would be $1/\sqrt{(X^\top WX)_{11}} = 0.005$<!--= se_if_known :.3f -->. But the intercept can move too, so it is $\sqrt{V_{11}} = 0.023$<!--= heart_fit.covariance_[1,1]**0.5 :.3f -->.
#
# Strong correlation between predictors, or **collinearity**, has the same effect. In Default, income and `student` have a correlation of −0.75<!--= customers["income"].corr(customers["student"]) :.2f -->. Adding income to the model raises the standard error of `student` from 0.15<!--= se_alone :.2f --> to 0.24<!--= se[3] :.2f -->.<!--? se[3]>1.2*se_alone -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The formula is close, and slightly too small
#
# Compare the heart study's standard errors with the standard deviations of the simulated estimates.

# %% slideshow={"slide_type": "-"}
by_formula = standard_errors(X_heart, truth)
by_simulation = estimates.std(axis=0, ddof=1)
spread = pd.DataFrame(
    {"from the formula": by_formula, "over simulated studies": by_simulation},
    index=pd.Index(["intercept", "age"], name="standard error"),
)
lesson.table(spread, "simulated_spread", "#.3g")

# %% [markdown] slideshow={"slide_type": "notes"}
# The formula is slightly too small.<!--? 1<by_simulation[1]/by_formula[1]<1.2 --> Why, then, did Wald's interval cover the slope in 95.2%<!--= contains_truth.mean() :.1% --> of these studies? Each study computes its own standard error. The steepest estimates get the widest intervals, so many of those still reach the truth.<!--? np.corrcoef(slopes,margins)[0,1]>0.8 -->
#
# The approximation improves as the sample grows, but it needs independent rows. If we measured each person ten times, the formula could be far too small in a sample of any size.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### When Wald and profile intervals differ
#
# The **profile log-likelihood** fixes one coefficient at $b$, and maximises over the others. With one predictor,
#
# $$
# \ell_{\text{profile}}(b) = \max_{\beta_0}\,\ell(\beta_0, b).
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Near its maximum, $\ell$ has the shape of the logarithm of a Gaussian density with covariance $V$. Maximising over the intercept leaves a Gaussian shape in the slope, with variance $V_{11} = \operatorname{se}^2$. So the rise in deviance is nearly a parabola:
#
# $$
# 2\,\big(\ell(\hat\beta) - \ell_{\text{profile}}(b)\big) \approx (b - \hat\beta_1)^2/\operatorname{se}^2.
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# The left side is at most 3.84 in the profile interval, and the right side is at most $3.84 = 1.96^2$ in Wald's. At $b = 0$, the left side is $G$ and the right side is $Z^2$. So the two intervals, and the two tests, agree when $\ell$ is nearly quadratic. For `student` in Default, $G = 7.42$<!--= G_student :.2f --> and $Z^2 = 7.49$<!--= Z[3]**2 :.2f -->.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
curves, away = {}, np.linspace(-3, 4, 71)  # in standard errors
for name, (x, outcome) in samples.items():
    grid = wald[name][0] + wald[name][1] * away
    counts = pd.crosstab(x, outcome)
    copies = np.repeat(counts.to_numpy(float)[None], len(grid), axis=0)
    ell = batched.profile_tables(counts.index.to_numpy(), copies, grid)
    curves[name] = pd.DataFrame({"profile": 2 * (ell.max() - ell), "Wald": away**2}, index=grid)
at_low, at_high = np.interp([-1.96, 1.96], away, curves["irises"]["profile"])
moved = {
    name: np.subtract(intervals[name, "profile"], intervals[name, "Wald"]) / wald[name][1]
    for name in samples
}

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
iris_fit = LogisticRegression().fit(petal[:, None], virginica)
iris_beta = np.r_[iris_fit.intercept_, iris_fit.coef_[0]]
iris_counts = pd.crosstab(petal, virginica)
iris_eta = iris_beta[0] + iris_beta[1] * petal
wrong_side = (iris_eta > 0) != virginica
steeper = intervals["irises", "Wald"][1] * (petal - petal.mean())
steeper += brentq(lambda b: (virginica - sigmoid(b + steeper)).sum(), -50, 50)
harmed = (2 * virginica - 1) * (steeper - iris_eta) < 0

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Two species that are nearly separated
#
# The irises are a harder case. Each mark is one flower. The fit crosses one half at 4.86<!--= -iris_beta[0]/iris_beta[1] :.2f --> cm. Look for the flowers on the wrong side of this boundary (dashed): there are only 7<!--= wrong_side.sum() :d --> among 100<!--= len(petal) -->.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    inference.overlap(iris_counts, iris_beta),
    "iris_overlap",
    alt="Versicolor and virginica irises by petal length, with a steep fitted sigmoid. The species overlap where the sigmoid rises, but few flowers are on the wrong side of its midpoint.",
)

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: too shallow, or too steep?
#
# The fitted slope is 9.0<!--= wald["irises"][0] :.1f --> log-odds per cm, with a standard error of 2.3<!--= wald["irises"][1] :.1f -->. We set the slope 1.96 standard errors lower, or higher, and fit the intercept again. Which raises the deviance more?
#
# - A. The lower slope: a shallower sigmoid
# - B. The higher slope: a steeper sigmoid
# - C. Neither: both raise it by about 3.84

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: A.** The lower slope raises the deviance by 7.0<!--= at_low :.1f -->, and the higher by only 2.7<!--= at_high :.1f -->.<!--? at_low>1.5*at_high --> A shallow sigmoid fits most of the flowers worse.
#
# - B. The steeper sigmoid harms only the 7<!--= wrong_side.sum() :d --> flowers on the wrong side of the boundary, and it fits the others better.<!--? (harmed==wrong_side).all() -->
# - C. That would be true if $\ell$ were quadratic.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### For the irises, the parabola is a poor approximation
#
# The profile gives the real rise in deviance, and Wald's method gives the parabola. Each interval ends where its curve crosses 3.84. Compare the ends.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    inference.profiles(curves, intervals, chi2.ppf(0.95, 1), slope_units),
    "profiles",
    alt="The rise in deviance against the slope, with Wald's parabola, for heart disease and irises. The profile is steeper on the left and flatter on the right, most clearly for the irises.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# For heart disease the parabola is a good approximation.<!--? abs(moved["heart disease"]).max()<0.25 --> For the irises it is not: Wald's interval runs from 4.5<!--= intervals["irises","Wald"][0] :.1f --> to 13.5<!--= intervals["irises","Wald"][1] :.1f -->, and the profile interval from 5.4<!--= intervals["irises","profile"][0] :.1f --> to 14.6<!--= intervals["irises","profile"][1] :.1f -->.<!--? moved["irises"].min()>0.3 -->
#
# At Wald's lower end the deviance has already risen by 7.0<!--= at_low :.1f -->, and at its upper end by only 2.7<!--= at_high :.1f -->. So Wald's interval keeps slopes just above its lower end, but rejects slopes just above its upper end, which fit better.<!--? at_high<3.84<at_low --> The profile interval never does that. Does it also contain the truth more often?

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
lengths, flowers = iris_counts.index.to_numpy(), iris_counts.sum(axis=1).to_numpy()
chance = sigmoid(iris_beta[0] + iris_beta[1] * lengths)
drawn = np.random.default_rng(seed).binomial(flowers, chance, (5 * studies, len(flowers)))
tables = np.stack([flowers - drawn, drawn], axis=-1).astype(float)
fitted = batched.fit_tables(lengths, tables, tol)
exists = np.isfinite(fitted[:, 1])
tables, fitted = tables[exists], fitted[exists]

X_iris, error = np.c_[np.ones(len(petal)), petal], fitted[:, 1] - iris_beta[1]
at_best = batched.profile_tables(lengths, tables, fitted[:, 1])
statistics = {
    "Wald": (error / [standard_errors(X_iris, b)[1] for b in fitted]) ** 2,
    "profile": 2 * (at_best - batched.profile_tables(lengths, tables, iris_beta[1])),
}
iris_coverage = pd.DataFrame(columns=["too low", "too high", "coverage"], dtype=float)
for method, statistic in statistics.items():
    missed = statistic > chi2.ppf(0.95, 1)
    iris_coverage.loc[method] = np.mean([missed & (error < 0), missed & (error > 0), ~missed], 1)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Here the profile interval misses more often<!--? iris_coverage.coverage.idxmin()=="profile" -->
#
# We take the fitted curve as the truth, and draw new outcomes for the same petal lengths 5,000<!--= 5*studies :,d --> times, leaving out the 0.5%<!--= 1-exists.mean() :.1% --> of samples that are separated. An exact interval would be too low in 2.5% of samples, and too high in 2.5%.

# %% slideshow={"slide_type": "-"}
lesson.table(iris_coverage.rename_axis("interval"), "iris_coverage", ".1%")

# %% [markdown] slideshow={"slide_type": "fragment"}
# Wald's interval covers more than 95%, and misses almost only by being too low.<!--? iris_coverage.coverage["Wald"]>0.95 and iris_coverage["too high"]["Wald"]<0.002 --> The profile interval covers less than 95%, and misses on both sides.<!--? iris_coverage.coverage["profile"]<0.95 and iris_coverage.loc["profile"].min()>0.005 --> Neither is exact, and here coverage gives no reason to prefer the profile.

# %% [markdown] slideshow={"slide_type": "notes"}
# Its advantage is a different one. In other data near separation, Wald's interval contains zero although the effect is clear. The section on the Hauck-Donner effect has an example.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Computing a profile interval
#
# With the slope fixed, only the intercept is free, so Newton's method has one variable. Changing the intercept adds the same amount to every log-odds.


# %% slideshow={"slide_type": "-"} tags=["show-code"]
def profile(x, y, slope):
    eta = slope * (x - x.mean())  # start with p = 1/2 at the mean of x
    for _ in range(10):
        p = sigmoid(eta)
        eta = eta + (y - p).sum() / (p * (1 - p)).sum()
    return log_sigmoid((2 * y - 1) * eta).sum()


for slope in (0.05, 0.10, 0.15):
    print(f"slope {slope:.2f}: profile ℓ = {profile(age, ill, slope):.2f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# The heart study's maximum is $\ell = -54.24$<!--= heart_fit.log_likelihood_ :.2f -->, and a slope is inside the interval if its profile is at most $3.84/2$ below that. So 0.05 is outside, and the other two are inside.<!--? [heart_fit.log_likelihood_-profile(age,ill,b)<1.92 for b in (0.05,0.1,0.15)]==[False,True,True] --> SciPy's root finder `brentq` locates the ends, one on each side of the estimate.


# %% slideshow={"slide_type": "skip"}
def profile_interval(x, y, slope, se):
    def excess(b):
        return 2 * (profile(x, y, slope) - profile(x, y, b)) - chi2.ppf(0.95, 1)

    return brentq(excess, slope - 4 * se, slope), brentq(excess, slope, slope + 4 * se)


for name, (x, outcome) in samples.items():
    ends = profile_interval(x, outcome, *wald[name])
    agrees = np.allclose(ends, intervals[name, "profile"], rtol=1e-4)
    print(f"{name}: {ends[0]:.3f} to {ends[1]:.3f}; profile_intervals agrees: {agrees}")

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Do the intervals cover the truth?
#
# The three intervals agreed on Default.<!--? np.ptp(student_ends,axis=0).max()<se[3]/2 --> Now we bootstrap the two small data sets. Compare the upper ends of the intervals.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
generator = np.random.default_rng(seed)
levels = np.array([0.025, 0.975])


def percentiles(values, levels):
    return np.nanquantile(values, levels, axis=-1, method="inverted_cdf")


all_intervals, small_resamples = dict(intervals), {}
for name, (x, outcome) in samples.items():
    counts = pd.crosstab(x, outcome)
    values, table = counts.index.to_numpy(), counts.to_numpy()
    small_resamples[name] = batched.bootstrap_slopes(
        generator, values, table[None], resamples, tol
    )[0]
    all_intervals[name, "bootstrap"] = percentiles(small_resamples[name], levels)
compared = pd.DataFrame(all_intervals, index=["95% from", "95% to"]).T.loc[list(samples)]
lesson.table(compared.rename_axis(["data", "method"]), "slope_intervals", ".3f", show=False)
upper = compared["95% to"]
# The share of resamples below a percentile is binomial, which gives that percentile's error.
noise = np.sqrt(0.025 * 0.975 / resamples)
end_error = np.ptp(percentiles(small_resamples["irises"], [0.975 - noise, 0.975 + noise])) / 2

# %% slideshow={"slide_type": "-"}
lesson.figure(
    inference.three_intervals(small_resamples, all_intervals, slope_units),
    "three_intervals",
    alt="Histograms of bootstrap slopes above the Wald, profile and bootstrap intervals. The three are alike for heart disease. For the irises the histogram has a long right tail, and the bootstrap interval reaches much farther right.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# For the irises, some resamples are nearly separated, and have very steep slopes. The bootstrap interval ends at 23.1<!--= upper["irises","bootstrap"] :.1f -->, far beyond the other two.<!--? upper["irises","bootstrap"]-upper["irises","profile"]>max(2,3*end_error) --> With 3,999<!--= resamples :,d --> resamples that end is itself random, but its standard deviation, the **Monte Carlo error**, is below 1.<!--? end_error<1 --> In 44<!--= np.isinf(small_resamples["irises"]).sum() :d --> resamples the two species were separated. Those slopes count as infinite, since dropping them would shorten only one tail. (The histograms leave out these and the steepest 0.5% of the rest.)
#
# One sample cannot tell us which interval to trust, but a simulation can.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Count the misses
#
# The coverage of a method is the share of samples in which its interval contains the truth. To measure it:
#
# 1. Simulate a heart study, of 25<!--= study_sizes[0] --> people or of 100<!--= study_sizes[-1] -->.
# 2. Build all three intervals for the slope.
# 3. Note whether each lies above the truth, lies below it, or contains it.
# 4. Repeat 1,000<!--= studies :,d --> times.

# %% [markdown] slideshow={"slide_type": "notes"}
# Each study is a table that counts the healthy and the ill at each age, and `lib.solvers.batched` runs Newton's method on many tables at once. Each study gets 199<!--= study_resamples :,d --> bootstrap resamples. A profile interval misses exactly when the likelihood-ratio test rejects the true slope, so we need not find its ends. A separated study has no estimate, and is left out for all three methods.


# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
def misses(tables, fitted):
    """For each study: +1 if the interval is above the truth, −1 if below, else 0.

    Also the share of bootstrap intervals that have no upper end.
    """
    design, slope = np.c_[np.ones_like(ages), ages], fitted[:, 1]
    people = tables.sum(axis=2).astype(int)
    rows = [np.repeat(design, counts, axis=0) for counts in people]
    se = np.array([standard_errors(rows[i], b)[1] for i, b in enumerate(fitted)])
    best = batched.profile_tables(ages, tables, slope)
    G = 2 * (best - batched.profile_tables(ages, tables, truth[1]))
    again = batched.bootstrap_slopes(generator, ages, tables, study_resamples, tol)
    low, high = percentiles(again, levels)
    side = np.sign(slope - truth[1])
    by_method = {
        "Wald": side * (abs(slope - truth[1]) > 1.96 * se),
        "profile": side * (chi2.sf(G, 1) < 0.05),
        "bootstrap": 1.0 * (low > truth[1]) - (high < truth[1]),
    }
    return by_method, np.isposinf(high).mean()


# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
risk = sigmoid(truth[0] + truth[1] * ages)
population = groups[["people"]].to_numpy() * np.c_[1 - risk, risk]
sides, mean_slope, unbounded = {}, {}, {}
for n in study_sizes:
    tables = batched.draw_tables(generator, population, n, studies)
    fitted = batched.fit_tables(ages, tables, tol)
    exists = np.isfinite(fitted[:, 1])
    mean_slope[n] = fitted[exists, 1].mean()
    by_method, unbounded[n] = misses(tables[exists], fitted[exists])
    for method, side in by_method.items():
        sides[n, method] = side

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
rates = {key: [len(s), np.mean(s < 0), np.mean(s > 0), np.mean(s == 0)] for key, s in sides.items()}
coverage = pd.DataFrame(rates, index=["studies", "below", "above", "coverage"]).T
coverage = coverage.astype({"studies": int}).rename_axis(["people", "method"])
covered = coverage["coverage"]
coverage["Monte Carlo error"] = np.sqrt(covered * (1 - covered) / coverage["studies"])
lesson.table(coverage, "coverage", ".1%", show=False)
lesson.metrics(**{f"coverage_{m.lower()}_{n}": share for (n, m), share in covered.items()})
few, many = coverage.loc[study_sizes[0]], coverage.loc[study_sizes[-1]]

# %% [markdown] slideshow={"slide_type": "slide"}
# ### In small studies, the percentile bootstrap misses too often<!--? few.coverage["bootstrap"]<0.92 -->
#
# An exact interval would miss 2.5% of the time on each side. Compare the bars with the dashed line.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    inference.coverage(coverage),
    "coverage",
    alt="Bars for how often each kind of interval lies below or above the true slope, with a panel for each size of study. The tallest bar is for bootstrap intervals that lie above the truth in small studies.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# We left out 9<!--= studies-few.studies.iloc[0] :d --> of the small studies as separated. Resamples can be separated too: in 45%<!--= unbounded[study_sizes[0]] :.0% --> of the other small studies, the bootstrap interval runs to infinity. A coverage is a binomial proportion, and here its Monte Carlo error is at most 1.1<!--= 100*coverage["Monte Carlo error"].max() :.1f --> percentage points. We should not rank methods by differences of less than about twice that.
#
# With 25<!--= study_sizes[0] --> people, two things are clear. First, Wald's interval almost never lies above the truth, because a slope that is too steep comes with a very large standard error.<!--? few.above["Wald"]<0.005 --> Second, the bootstrap covers only 86%<!--= few.coverage["bootstrap"] :.0% --> of the time, and usually misses by being too high.<!--? few.above["bootstrap"]>3*few.below["bootstrap"] --> In small samples the estimate is **biased**: its mean here is 0.129<!--= mean_slope[study_sizes[0]] :.3f -->, against a true 0.105<!--= truth[1] :.3f -->.<!--? mean_slope[study_sizes[0]]>1.1*truth[1] --> Resampling adds a similar bias again. The *bias-corrected* bootstrap moves the two percentiles to allow for this.
#
# The profile interval misses on both sides.<!--? min(few.above["profile"],few.below["profile"])>0.01 --> It covers less often than 95%, and Wald's interval more often.<!--? few.coverage["profile"]<0.95<few.coverage["Wald"] -->
#
# With 100<!--= study_sizes[-1] --> people, the three coverages are closer together, between 94%<!--= many.coverage.min() :.0% --> and 96%<!--= many.coverage.max() :.0% -->.<!--? np.ptp(many.coverage)<0.7*np.ptp(few.coverage) --> (These studies draw new ages too, so Wald's coverage need not equal the one that we found earlier.) These results are for one population, and they are not a theorem.
#
# In all these studies the model was right. If it is wrong, the coefficient describes only the line that fits the population best. Wald and profile intervals can then have the wrong width, because they rely on the model's variance $p(1-p)$. Resampling rows does not rely on it, so in a large sample the bootstrap still measures how much the estimate varies.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### When Wald's test fails: the Hauck-Donner effect
#
# Take two groups of 100 people. The first has 25 events, and we give the second more and more. The evidence of a difference keeps growing, so a test statistic should too. Compare $Z$ with $\sqrt{G}$, which has the same scale.

# %% slideshow={"slide_type": "skip"}
events = np.arange(26, 100)
group, outcome = np.array([[0.0], [0], [1], [1]]), [0, 1, 0, 1]
Z_groups, G_groups = np.zeros((2, len(events)))
for i, m in enumerate(events):
    fit = LogisticRegression().fit(group, outcome, sample_weight=[75, 25, 100 - m, m])
    Z_groups[i] = fit.coef_[0, 0] / np.sqrt(fit.covariance_[1, 1])
    G_groups[i] = fit.null_deviance_ - fit.deviance_

# %% slideshow={"slide_type": "-"}
lesson.figure(
    inference.hauck_donner(events, Z_groups, np.sqrt(G_groups)),
    "hauck_donner",
    alt="Two test statistics against the number of events in the second group. They rise together at first. The likelihood-ratio statistic keeps rising, while Wald's turns and falls.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The likelihood-ratio statistic rises all the way.<!--? (np.diff(G_groups)>0).all() --> Wald's $Z$ is largest at 91<!--= events[Z_groups.argmax()] :d --> events, and then falls from 8.1<!--= Z_groups.max() :.1f --> to 5.5<!--= Z_groups[-1] :.1f -->.<!--? Z_groups[-1]<0.8*Z_groups.max() --> This is the **Hauck-Donner effect**. As fitted probabilities approach 0 or 1, their weights $p(1-p)$ approach zero, and the standard error grows faster than the estimate. Here both tests still reject.<!--? Z_groups[-1]>1.96 --> Closer to separation, they can disagree.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Wald's interval can hide a clear effect
#
# Take $x = 1, \dots, 20$, with an event whenever $x > 10$. Then swap the outcomes at 10 and 11, so that the classes just overlap. See which interval for the slope contains zero.

# %% slideshow={"slide_type": "-"}
x_close = np.arange(1.0, 21)[:, None]
y_close = np.r_[np.zeros(9), 1, 0, np.ones(9)]
close = LogisticRegression().fit(x_close, y_close)
by_wald = close.summary()[["ci_low", "ci_high"]].to_numpy()[1]
by_profile = close.profile_intervals(x_close, y_close).to_numpy()[1]
print(f"Wald:    {by_wald[0]:5.2f} to {by_wald[1]:.2f}")
print(f"profile: {by_profile[0]:5.2f} to {by_profile[1]:.2f}")

# %% [markdown] slideshow={"slide_type": "fragment"}
# Only Wald's does, although $x$ lowers the deviance by $G = 22.7$<!--= close.null_deviance_-close.deviance_ :.1f -->.<!--? by_wald[0]<0<by_profile[0] --> If a large coefficient has a large standard error, use the likelihood-ratio test and the profile interval.

# %% [markdown] slideshow={"slide_type": "notes"}
# Without the swap, the data are separated. There is then no estimate, and so no Wald interval. But shallow slopes still fit badly, so the profile interval has a finite lower end, and runs to infinity. (`profile_intervals` does not compute that case, and returns NaN.)

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### A confidence band for the curve
#
# How sure are we of the probability of heart disease at a given age? At $x = (1, \text{age})^\top$, the fitted log-odds $\hat\eta = x^\top\hat\beta$ is linear in $\hat\beta$, so
#
# $$
# \operatorname{Var}(\hat\eta) \approx x^\top V x = V_{00} + 2\,\text{age}\,V_{01} + \text{age}^2\,V_{11}.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Build the interval in log-odds, and pass its ends through the sigmoid:
#
# $$
# \sigma\Big(\hat\eta \pm 1.96\sqrt{x^\top Vx}\Big).
# $$

# %% slideshow={"slide_type": "skip"}
new_ages = np.arange(int(age.min()) - 5, int(age.max()) + 6)
X_new = np.c_[np.ones(len(new_ages)), new_ages]
eta = X_new @ truth  # `truth` is the real study's estimate
margin = norm.ppf(0.975) * np.sqrt([x @ heart_fit.covariance_ @ x for x in X_new])
band = sigmoid(np.c_[eta, eta - margin, eta + margin])

from_lib = heart_fit.predict_interval(X_new[:, 1:])
print("predict_interval agrees:", np.allclose(from_lib.iloc[:, :3], band))

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
band = pd.DataFrame(band, pd.Index(new_ages, name="age"), ["probability", "95% from", "95% to"])
lesson.table(band.iloc[[5, len(band) // 2, -6]], "band", ".3f")

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The band is built in log-odds
#
# These intervals, drawn at every age, form a **confidence band**. In the left panel, look for its narrowest point.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    inference.band(new_ages, eta, margin, groups["with_disease"] / groups["people"], ages),
    "band",
    alt="Left: the fitted log-odds of heart disease against age, in a band that is narrowest in middle age. Right: the same band passed through the sigmoid, staying between 0 and 1, with the observed proportions.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# In log-odds the band is narrowest at age 46<!--= new_ages[margin.argmin()] :d -->, in the middle of the data, because a change in the slope turns the line about that point.<!--? abs(new_ages[margin.argmin()]-age.mean())<5 --> The covariance $V_{01}$ produces this shape, so the two standard errors alone cannot give it. As a probability, the band always stays between 0 and 1.
#
# The band is **pointwise**: it covers the truth about 95% of the time at each single age, and less often for the whole curve at once. It describes the probability, and not one person's outcome. It also assumes that the log-odds really are a straight line.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### From Wilks's theorem to AIC and BIC
#
# To check Wilks's theorem, we simulate heart studies in which age has no effect, and add age to the model anyway. Compare the bars with the dots, which show $\chi^2_1$.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
no_effect = np.outer(groups["people"], [1 - ill.mean(), ill.mean()])
tables = batched.draw_tables(np.random.default_rng(seed), no_effect, len(age), studies)
fitted = batched.fit_tables(ages, tables, tol)[:, 1]
falls = 2 * (batched.profile_tables(ages, tables, fitted) - batched.profile_tables(ages, tables, 0))

# %% slideshow={"slide_type": "-"}
lesson.figure(
    inference.chance_falls(falls),
    "chance_falls",
    alt="A histogram of the fall in deviance in simulated studies. It is highest near zero and drops quickly, and the chi-squared distribution matches every bar closely.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The mean of $G$ is 1.0<!--= falls.mean() :.1f -->, and the bars are close to the dots.<!--? abs(falls.mean()-1)<0.2 and abs(np.mean(falls>3.84)-0.05)<0.025 --> So a useless predictor lowers the deviance by about one, on average.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The fall in deviance is a squared distance
#
# Why is $G$ nearly $\chi^2_q$? Near its maximum, $\ell$ is nearly quadratic, with Hessian $-V^{-1}$. Let $V^{-1/2}$ be the symmetric square root of $V^{-1}$. In the coordinates $\theta = V^{-1/2}\beta$, the estimate has covariance $V^{-1/2}VV^{-1/2} = I$, and
#
# $$
# 2\big(\ell(\hat\beta) - \ell(\beta)\big) \approx \lVert \theta - \hat\theta\rVert^2, \qquad \hat\theta \sim \mathcal N(\theta^*, I).
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Fixing $q$ coefficients at zero leaves a subspace, and $G$ is the squared distance from $\hat\theta$ to it. If the subspace contains $\theta^*$, the $q$ coordinates of $\hat\theta - \theta^*$ perpendicular to it are independent standard Gaussians, and $G$ is the sum of their squares.

# %% [markdown] slideshow={"slide_type": "skip"}
# #### AIC

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A fit looks better on its own data than on new data
#
# The likelihood-ratio test needs nested models. To compare other models, we ask how well each would fit *new* outcomes for the same $X$. The sketch shows $-2\ell$ for our outcomes, and its average for new ones. Compare the two at our estimate.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    inference.optimism(),
    "optimism",
    alt="Two parabolas that cross at the truth. The one for new outcomes is lowest there. At the estimate, the one for our outcomes is d + 1 below that level, and the one for new outcomes is d + 1 above it.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# A model has $d + 1$ coefficients, so the squared distance $\lVert\hat\theta - \theta^*\rVert^2$ has mean $d + 1$. The Hessian does not depend on $y$, so both curves rise from their lowest points by a squared distance. On average over samples:
#
# 1. At the truth, our outcomes and new ones fit equally well.
# 2. Our curve is lowest at the estimate, where it is $d + 1$ *lower* than at the truth.
# 3. The curve for new outcomes is lowest at the truth. At the estimate it is $d + 1$ *higher*.
#
# So at the estimate, the two curves are $2(d + 1)$ apart. This argument assumes that the model contains the truth. Otherwise the result is only a rough guide.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### AIC adds a cost for each coefficient
#
# **Akaike's information criterion** estimates the deviance on new data, which is about $2(d + 1)$ higher than on ours:
#
# $$
# \text{AIC} = D + 2(d + 1).
# $$

# %% [markdown] slideshow={"slide_type": "skip"}
# #### BIC

# %% [markdown] slideshow={"slide_type": "slide"}
# ### BIC adds a cost that grows with the sample
#
# The **Bayesian information criterion** asks how probable our data are under the model. For that we average the likelihood over a *prior* density, which says how plausible each $\beta$ is beforehand. With one coefficient, the likelihood is a narrow Gaussian peak, and its area is
#
# $$
# \int e^{\ell(\beta)}\,d\beta \approx e^{\ell(\hat\beta)}\,\sqrt{2\pi}\,\operatorname{se}.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# A standard error is proportional to $n^{-1/2}$, and each of the $d + 1$ coefficients gives one such factor:
#
# $$
# \text{BIC} = -2\log\big(e^{\ell(\hat\beta)}\,n^{-(d+1)/2}\big) = D + (d + 1)\log n.
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# The prior is nearly constant across a narrow peak, so it is one more factor. We have dropped it, and the other factors that do not change with $n$.
#
# AIC aims at the model that predicts best, and BIC at the true model, if it is among the candidates. For both, lower is better, and the models must be fitted to the same rows. We try every subset of Default's predictors.

# %% slideshow={"slide_type": "skip"}
models = pd.DataFrame(columns=["coefficients", "deviance"], dtype=float)
models.loc["intercept alone"] = 1, full.null_deviance_
for d in (1, 2, 3):
    for names in combinations(customers, d):
        fit = LogisticRegression().fit(customers[list(names)], y)
        models.loc[" + ".join(names)] = d + 1, fit.deviance_

models["AIC"] = models["deviance"] + 2 * models["coefficients"]
models["BIC"] = models["deviance"] + np.log(len(y)) * models["coefficients"]
print("aic_ and bic_ agree:", np.allclose(models.iloc[-1, 2:], [full.aic_, full.bic_]))

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Both criteria choose balance and student<!--? models.AIC.idxmin()==models.BIC.idxmin()=="balance + student" -->

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
ranked = models.astype({"coefficients": int}).sort_values("AIC").rename_axis("model")
lesson.table(ranked, "model_choice", ".1f")
lesson.metrics(best_aic=models["AIC"].min())
rise = models["deviance"] - models["deviance"]["balance + student"]

# %% [markdown] slideshow={"slide_type": "notes"}
# The full model has the lowest deviance, as it must. But income lowers the deviance by only 0.14<!--= G_income :.2f -->, and a coefficient costs 2 under AIC and 9.2<!--= np.log(len(y)) :.1f --> under BIC.<!--? G_income<2 --> As a rough guide, a difference of 2 in either criterion is weak evidence, and one of 10 is strong.
#
# The table also shows that dropping two predictors can cost less than the sum of dropping each. Start from balance + student. Dropping balance raises the deviance by 1,337.0<!--= rise["student"] :,.1f --> and dropping `student` by 24.8<!--= rise["balance"] :.1f -->, but dropping both raises it by only 1,349.0<!--= rise["intercept alone"] :,.1f -->.<!--? rise["intercept alone"]<rise["student"]+rise["balance"] -->

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: does AIC keep out noise?
#
# We try adding fifty columns of pure noise, one at a time, and keep each one that lowers AIC. About how many do we keep?

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer.** About eight<!--= round(50*chi2.sf(2,1)) :words -->. A column is kept when $G > 2$, and $\chi^2_1$ exceeds 2 in 16%<!--= chi2.sf(2,1) :.0% --> of samples. These columns will have rather small p-values, because that is how we chose them.

# %% [markdown] slideshow={"slide_type": "notes"}
# With as many rows as Default has, BIC would keep only 0.2%<!--= chi2.sf(np.log(len(y)),1) :.1% --> of such columns. With either criterion, intervals and p-values are valid only for a model that was chosen *before* looking at the outcomes. After a search, confirm the result on new rows.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Categories and the dummy trap
#
# **One-hot encoding** turns a category into a 0/1 column, or **dummy variable**, for each level. We leave out one level, the **reference**.
#
# | age group | is 30–34 | is 35–39 | … | log-odds |
# |---|---|---|---|---|
# | 20–29 | 0 | 0 | … | $\beta_0$ |
# | 30–34 | 1 | 0 | … | $\beta_0 + \beta_1$ |
# | 35–39 | 0 | 1 | … | $\beta_0 + \beta_2$ |
#
# Each coefficient compares its level with the reference.

# %% [markdown] slideshow={"slide_type": "notes"}
# Let us treat the heart study's age groups as unordered categories. The table `heart` has a row for each person, and `groups` a row for each group. Every group has its own parameter, so the equations $X^\top(y - p) = 0$ make each group's fitted probability equal to its observed share. Each dummy's coefficient must then be a difference of two observed log-odds.

# %% slideshow={"slide_type": "skip"}
dummies = pd.get_dummies(heart["age_group"], drop_first=True, dtype=float)
by_group = LogisticRegression().fit(dummies, ill)
observed = logit(groups["with_disease"] / groups["people"])
from_counts = np.r_[observed[0], observed[1:] - observed[0]]
line_test = likelihood_ratio_test(heart_fit, by_group)

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
contrasts = by_group.summary().iloc[:, :2].set_axis(headings[:2], axis=1)
lesson.table(contrasts.assign(**{"from the counts": from_counts}), "age_dummies", ".3f")

# %% [markdown] slideshow={"slide_type": "notes"}
# The standard errors are large, because every comparison is with a reference group that has only one<!--= groups["with_disease"][0] :words --> ill person<!--= "person" if groups["with_disease"][0]==1 else "people" -->.<!--? contrasts["standard error"].min()>0.7 --> Another reference would change the coefficients and their p-values, but no fitted probability. So test a category as a whole, with a likelihood-ratio test.
#
# In our data, everyone in a group has the same `age`: the group's midpoint. So the straight line in age is a special case of this model, and we can test it too. The six<!--= line_test.df :words --> extra coefficients lower the deviance by only 0.52<!--= line_test.statistic :.2f -->, which is no evidence against the line.<!--? line_test.p_value>0.1 -->

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: why not a dummy for every level?
#
# We fit an intercept, a column `student` and a column `non_student`. What goes wrong?

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer.** The two dummies add up to the column of ones. Add any number to both of their coefficients and subtract it from the intercept: no probability changes. So the maximum is not unique, and $X^\top WX$ has no inverse. This exact collinearity is the **dummy trap**.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The fit names the redundant column
#
# The course's `LogisticRegression` detects the redundant column, and gives a warning.

# %% slideshow={"slide_type": "-"}
trap = customers[["balance", "student"]].assign(non_student=1 - customers["student"])
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    trapped = LogisticRegression().fit(trap, y)
print(textwrap.fill(str(caught[0].message), 78))

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
shown = trapped.summary().iloc[:, :4].set_axis(headings[:4], axis=1)
lesson.table(shown.drop(columns="Z"), "dummy_trap", formats)

# %% [markdown] slideshow={"slide_type": "notes"}
# A column that is a linear combination of earlier ones is **aliased**. `LogisticRegression` leaves it out and lists it in `aliased_`. Here that makes non-students the reference.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Exercises

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 1: say it in a sentence
#
# (a) Use the table of Default's coefficients to give the odds ratio for 10,000 dollars more income, with its 95% interval. Write one sentence for a bank manager. Is "income has no effect" a fair summary?
#
# (b) Two customers are alike, but the second owes 100 dollars more. If the first defaults with probability 0.01, what is the probability for the second? And if the first has probability 0.80?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
# Income is in thousands of dollars. Use beta[2] and se[2], for ten units.
income_interval = ...
# Go from probability to odds, multiply by the odds ratio, and go back.
second = ...

# %% slideshow={"slide_type": "skip"} tags=["solution"]
income_interval = odds_ratio_interval(10 * beta[2], 10 * se[2])
print(f"odds ratio {np.exp(10 * beta[2]):.2f}, interval", np.round(income_interval, 2))
first = np.array([0.01, 0.80])
second = sigmoid(logit(first) + beta[1])
print("probabilities:", second.round(4), " ratios:", (second / first).round(2))

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# (a) Ten units multiply both the coefficient and its standard error by ten. "Among customers with the same balance and student status, 10,000 dollars more income goes with odds of default between 12%<!--= 1-income_interval[0] :.0% --> lower and 21%<!--= income_interval[1]-1 :.0% --> higher (95% confidence interval)."<!--? income_interval[0]<1<income_interval[1] --> "No effect" claims too much: an effect of zero is plausible, but so is a modest effect in either direction.
#
# (b) The *odds* are multiplied by 1.775<!--= np.exp(beta[1]) :.3f --> in both cases. The probabilities are multiplied by 1.76<!--= second[0]/first[0] :.2f --> and by 1.10<!--= second[1]/first[1] :.2f -->. An odds ratio is close to the ratio of probabilities when the event is rare for both customers, but otherwise it can be far from it.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 2: certainty from copies
#
# Stack four copies of the heart study, and fit again. What happens to the slope and to its standard error? Which assumption is broken, and how would you repair the analysis?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
age_4, ill_4 = np.tile(age, 4)[:, None], np.tile(ill, 4)
copied = ...  # fit, then compare copied.summary() with heart_fit.summary()

# %% slideshow={"slide_type": "skip"} tags=["solution"]
age_4, ill_4 = np.tile(age, 4)[:, None], np.tile(ill, 4)
copied = LogisticRegression().fit(age_4, ill_4)
quarters = np.full(len(ill_4), 0.25)
weighted = LogisticRegression().fit(age_4, ill_4, sample_weight=quarters)
for name, fit in {"once": heart_fit, "copied": copied, "weighted": weighted}.items():
    its_se = np.sqrt(fit.covariance_[1, 1])
    print(f"{name}: slope {fit.coef_[0, 0]:.4f}, se {its_se:.4f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The log-likelihood is multiplied by 4. Its maximum does not move, but $X^\top WX$ is multiplied by 4, so the standard error halves with no new information.<!--? np.allclose(4*copied.covariance_,heart_fit.covariance_) --> The rows are no longer independent. The repair is to count each person once, here by giving each copy a weight of 1/4. Repeated measurements of one person can do similar damage. For those, resample whole people in the bootstrap.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 3: two predictors that say nearly the same thing
#
# In the Wisconsin data, predict a malignant diagnosis from `mean_radius` and `mean_area`. Use all the rows, since we are not measuring accuracy. Find each coefficient's Wald p-value, and then test the two together. May we conclude that radius is unrelated to the diagnosis?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
tumours = datasets.load("wisconsin")
sizes = tumours[["mean_radius", "mean_area"]]
malignant = tumours["diagnosis"] == "malignant"
both = ...  # fit, and read both.summary()
joint = ...  # the log-likelihood of the intercept alone is -both.null_deviance_ / 2

# %% slideshow={"slide_type": "skip"} tags=["solution"]
tumours = datasets.load("wisconsin")
sizes = tumours[["mean_radius", "mean_area"]]
malignant = tumours["diagnosis"] == "malignant"
both = LogisticRegression().fit(sizes, malignant)
alone = LogisticRegression().fit(sizes[["mean_radius"]], malignant)
separate = both.summary()["p_value"].iloc[1:]
radius_ends = both.coef_[0, 0] + np.array([-1.96, 1.96]) * both.covariance_[1, 1] ** 0.5
joint = ratio_test(-both.null_deviance_ / 2, both.log_likelihood_, 2)
inflation = np.sqrt(both.covariance_[1, 1] / alone.covariance_[1, 1])
print("Wald p-values:", separate.round(3).to_dict())
print(f"together: G = {joint[0]:.0f}, p-value {joint[1]:.0e}")
print(f"adding area multiplies the standard error of radius by {inflation:.0f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# No. With area in the model, radius is not significant, with a p-value of 0.22<!--= separate.iloc[0] :.2f -->.<!--? separate.iloc[0]>0.05 --> But the two together lower the deviance by 427<!--= joint[0] :.0f -->, and radius alone lowers it by 421<!--= alone.null_deviance_-alone.deviance_ :.0f -->.<!--? alone.null_deviance_-alone.deviance_>0.9*joint[0]>100 --> This is collinearity: the correlation of the two columns is 0.987<!--= sizes.corr().iloc[0,1] :.3f -->. A Wald test asks only what its column adds to the others, and radius adds little to area. Beside area, even the sign of its coefficient is uncertain: the 95% interval runs from −2.79<!--= radius_ends[0] :.2f --> to 0.64<!--= radius_ends[1] :.2f -->.<!--? radius_ends[0]<0<radius_ends[1] --> Area's p-value is 0.019<!--= separate.iloc[1] :.3f -->, so area does add something to radius, though not much.<!--? separate.iloc[1]<0.05 -->

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 4: a two-by-two table
#
# With one 0/1 predictor, let $n_{xy}$ count the rows with predictor $x$ and outcome $y$. Show that
#
# $$
# \hat\beta_1 = \log\frac{n_{11}\,n_{00}}{n_{10}\,n_{01}}, \qquad V_{11} = \frac1{n_{00}} + \frac1{n_{01}} + \frac1{n_{10}} + \frac1{n_{11}}.
# $$
#
# Check both with `student` as the only predictor of default.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
counts = pd.crosstab(customers["student"], y).to_numpy()  # counts[x, y]
log_odds_ratio, its_se = ..., ...

# %% slideshow={"slide_type": "skip"} tags=["solution"]
counts = pd.crosstab(customers["student"], y).to_numpy()
log_odds_ratio = np.log(counts[1, 1] * counts[0, 0] / (counts[1, 0] * counts[0, 1]))
its_se = np.sqrt((1 / counts).sum())
fit = LogisticRegression().fit(customers[["student"]], y)
print(f"from the counts: {log_odds_ratio:.4f}, se {its_se:.4f}")
print(f"from the fit:    {fit.coef_[0, 0]:.4f}, se {fit.covariance_[1, 1] ** 0.5:.4f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The equations $X^\top(y - p) = 0$ make each group's probability equal to its observed share. So $\hat\beta_0 = \log(n_{01}/n_{00})$ and $\hat\beta_0 + \hat\beta_1 = \log(n_{11}/n_{10})$, and subtracting gives $\hat\beta_1$. In group $x$, the weights add up to $s_x = n_{x0}\,n_{x1}/(n_{x0} + n_{x1})$, so
#
# $$
# X^\top WX = \begin{pmatrix} s_0 + s_1 & s_1 \\ s_1 & s_1 \end{pmatrix}, \qquad V_{11} = \frac{s_0 + s_1}{s_0 s_1} = \frac1{s_0} + \frac1{s_1},
# $$
#
# and $1/s_x = 1/n_{x0} + 1/n_{x1}$. The smallest count contributes most. If a count is zero, the data are separated and no estimate exists. The coefficient here is positive, because this model does not keep balance fixed.<!--? log_odds_ratio>0 -->

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 5: two coefficients at once
#
# Compare a student with a non-student who has the same balance. The non-student earns 20,000 dollars more. Find the difference in their log-odds, with its standard error. Do it twice: from $V$, and by changing the income column so that this difference becomes the coefficient of `student`. Why is it known more precisely than `student` was before?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
a = ...  # the difference is a @ beta, so its variance is a @ V @ a
V = full.covariance_

# %% slideshow={"slide_type": "skip"} tags=["solution"]
a, V = np.array([0, 0, -20, 1]), full.covariance_
difference, its_se = a @ beta, np.sqrt(a @ V @ a)
raised = customers.assign(income=customers["income"] + 20 * customers["student"])
refit = LogisticRegression().fit(raised, y).summary().loc["student"]
print(f"from V:   {difference:.3f}, se {its_se:.3f}")
print(f"by refit: {refit['estimate']:.3f}, se {refit['std_error']:.3f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The difference is $\beta_3 - 20\beta_2$, so its variance is $V_{33} - 40V_{23} + 400V_{22}$. For the second way, add 20 to every student's income. Our two customers then differ only in `student`, and the two ways agree.<!--? np.allclose(refit.iloc[:2].astype(float),[difference,its_se],atol=1e-5) -->
#
# The standard error is 0.15<!--= its_se :.2f -->, against 0.24<!--= se[3] :.2f --> for `student` at equal incomes.<!--? its_se<0.8*se[3] --> On average, students earn 22,000<!--= round(income_of["No"]-income_of["Yes"],-3) :,.0f --> dollars less than the others. So the data hold many pairs like ours, and few pairs with equal incomes.<!--? 15000<income_of["No"]-income_of["Yes"]<25000 --> Under collinearity, some combinations of coefficients are known much better than the coefficients themselves.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 6: an interval for a ratio
#
# In the heart study, the risk reaches one half at the age $-\beta_0/\beta_1$. Find a 95% interval for this age in two ways. First, use the bootstrap. Second, use the **delta method**: near $\hat\beta$, a smooth function $f(\beta)$ is almost linear, so its variance is about $\nabla f^\top V\,\nabla f$. What would go wrong if the slope were only one standard error from zero?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
halfway = -truth[0] / truth[1]
halfway_ages = ...  # resample the rows of age and ill, and fit each resample
gradient = ...  # of -β₀/β₁, with respect to β₀ and β₁

# %% slideshow={"slide_type": "skip"} tags=["solution"]
halfway = -truth[0] / truth[1]
sampler, halfway_ages = np.random.default_rng(seed), np.zeros(default_resamples)
for i in range(default_resamples):
    rows = sampler.integers(len(age), size=len(age))
    fit = LogisticRegression().fit(age[rows, None], ill[rows])
    halfway_ages[i] = -fit.intercept_[0] / fit.coef_[0, 0]
by_bootstrap = np.quantile(halfway_ages, [0.025, 0.975])

gradient = np.array([-1 / truth[1], truth[0] / truth[1] ** 2])
its_se = np.sqrt(gradient @ heart_fit.covariance_ @ gradient)
by_delta = halfway + 1.96 * its_se * np.array([-1, 1])
print("bootstrap:", by_bootstrap.round(1), " delta method:", by_delta.round(1))

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The risk reaches one half at about 48<!--= halfway :.0f --> years. The delta method gives 44<!--= by_delta[0] :.0f --> to 53<!--= by_delta[1] :.0f -->, and the bootstrap gives a similar interval.<!--? abs(by_delta-by_bootstrap).max()<its_se --> If the slope could be near zero, the ratio could be huge, with either sign. It would then be far from linear in $\beta$, and no short interval could describe it.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Reading
#
# - Roback and Legler, *Beyond Multiple Linear Regression*, chapter 6. Case studies in R, with Wald and drop-in-deviance tests side by side, and outcomes that are counts of successes.
# - Gelman, Hill and Vehtari, *Regression and Other Stories*, chapter 14. Working with a fitted logistic regression, on the wells that lesson 9 analyses.
# - The statsmodels reference for [`LogitResults`](https://statsmodels.org/stable/generated/statsmodels.discrete.discrete_model.LogitResults.html). What else a fitted model offers, such as joint tests, marginal effects and measures of influence.
# - The help page for [`hdeff`](https://search.r-project.org/CRAN/refmans/VGAM/html/hdeff.html), in the R package VGAM. A way to detect the Hauck-Donner effect in each coefficient of a fit.
#
# No assignment follows this lesson. Standard errors need $\hat\beta$ to exist, and lesson 8 asks what to do when it does not.
