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
# # 1. From a line to a probability
#
# A customer owes 1,500 dollars on a credit card. What is the probability that they will fail to pay, and how does that probability depend on the size of the debt?

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### What you will be able to do
#
# - Say when a straight line can model a probability, and when it cannot.
# - Convert between probability, odds and log-odds.
# - Derive the sigmoid, and predict how the intercept and slope change its curve.
# - Read an odds ratio, and say how the probability changes.
# - Compute probabilities from several predictors.

# %% [markdown] slideshow={"slide_type": "notes"}
# **You need** logarithms, derivatives, basic probability, a matrix times a vector, and some NumPy and pandas. **Time:** one lecture of 80 minutes, up to the take-aways. Allow longer if you work alone through every task.
#
# This lesson builds the model. Lesson 2 says which coefficients are best, and lessons 3 and 4 compute them. Later lessons treat several classes (5), testing a classifier (6), uncertainty (7), and data that have no best coefficients (8). Then come a whole analysis (9), rare events (10), other classifiers (11), counts (12) and neural networks (13).
#
# In the notebook, you can edit and run every cell. The course's package, `lib`, holds the drawing code, and tested versions of the functions that we write. Some code is folded away. It sets parameters such as `bin_width`, or uses the object `lesson` to show a figure or a table.

# %% slideshow={"slide_type": "skip"}
import numpy as np
import pandas as pd
from scipy import special

from lib import datasets
from lib.course import checks
from lib.course.lesson import Lesson
from lib.demos.sigmoid import sigmoid_demo
from lib.model import BinaryLikelihood, links
from lib.plots import outcomes as data_plots
from lib.plots import sigmoid as curve_plots
from lib.plots.ranges import span
from lib.solvers import newton_raphson

lesson = Lesson("01_sigmoid")

# %% slideshow={"slide_type": "skip"} tags=["parameters"]
seed: int = lesson.params["seed"]
tol: float = lesson.params["tol"]
bin_width: int = lesson.params.get("bin_width", 250)  # of a bin of balances, in dollars
studies: int = lesson.params.get("studies", 500)  # simulated from each model

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Why predict a probability?
#
# We observe a **predictor** $x$ and want to predict an **outcome** $y$. In **regression**, $y$ is a quantity, such as a price. In **classification**, it is a class, such as "pays" or "fails to pay".
#
# With two classes, we call one the **event** and write $y = 1$; the other is $y = 0$. A **hard classifier** predicts only the class. A **soft classifier** predicts the probability
#
# $$
# p(x) = P(y = 1 \mid x).
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# Read the bar as "given": among all cases with this value of $x$, $p(x)$ is the proportion in which the event happens. For a bank, the event is a failure to pay.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Question: who should get a loan?
#
# A failure to repay a loan is a **default**. A bank gains 100 dollars from a repaid loan, and loses 900 from a default. Two customers default with probabilities 0.01 and 0.4. To whom should the bank lend?
#
# - A. Both, since each will probably repay
# - B. Only the first
# - C. Neither, since the loss is much larger than the gain

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: B.** The expected gain is $100(1 - p) - 900p$, which is $+90$ for the first and $-300$ for the second. It is positive below the **threshold** $p = 0.1$.
#
# - A. That would be right if the gain and the loss were equal.
# - C. For the first customer, the loss is rare enough to accept.

# %% [markdown] slideshow={"slide_type": "notes"}
# A hard classifier that names the more likely class says "will repay" for both. But the bank should lend only if its expected gain, $100(1 - p) - 900p$, is positive: that is, below the threshold $p = 0.1$. So we shall model the probability, and leave the decision to whoever knows the costs. Our method, logistic regression, is used for classification, but it is called *regression* because it predicts a number.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Where a line works, and where it fails

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
groups = datasets.load("chd_groups")
# One row a person: first those with the disease, then those without.
counts = np.concatenate([groups.with_disease, groups.people - groups.with_disease])
age = np.repeat(np.tile(groups.age, 2), counts)
disease = np.repeat(np.repeat([1.0, 0.0], len(groups)), counts)

# %% [markdown] slideshow={"slide_type": "-"}
# Can a straight line predict a probability? We first try heart disease in 100<!--= len(age) --> people.

# %% [markdown] slideshow={"slide_type": "-"}
# The data are from Hosmer and Lemeshow's textbook. In the figure below, each mark is a person, and each cluster is one age group. Is there an age above which everyone has the disease, and below which nobody does?

# %% slideshow={"slide_type": "-"}
lesson.figure(
    data_plots.heart_outcomes(age, disease),
    "heart_outcomes",
    alt="People by age, in two bands: with heart disease above, and without it below.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# There is not. People with the disease tend to be older,<!--? age[disease == 1].mean() > age[disease == 0].mean() + 5 --> but every age group contains both outcomes.<!--? groups.with_disease.between(1, groups.people - 1).all() -->

# %% [markdown] slideshow={"slide_type": "skip"}
# The table `groups` gives the counts. We know only each person's group, so the array `age` holds its midpoint; `disease` holds the zeros and ones.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
headings = {"age_group": "age group", "age": "midpoint", "with_disease": "with disease"}
lesson.table(groups.rename(columns=headings), "heart_groups", {"midpoint": ".1f"})

# %% [markdown] slideshow={"slide_type": "slide"}
# ### An average estimates the probability
#
# The mean of $y$ is $1 \cdot p(x) + 0 \cdot (1 - p(x)) = p(x)$. So we can estimate $p(x)$ by averaging the outcomes in each age group. Below, the small marks are people and the diamonds are these averages.

# %% slideshow={"slide_type": "-"}
groups["proportion"] = groups.with_disease / groups.people
lesson.figure(
    data_plots.heart_outcomes(age, disease, groups.set_index("age").proportion),
    "heart_proportions",
    alt="The same people, with a diamond at the proportion with disease in each age group.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The proportion rises steadily,<!--? groups.proportion.is_monotonic_increasing --> from 0.10<!--= groups.proportion.iloc[0] :.2f --> to 0.80<!--= groups.proportion.iloc[-1] :.2f -->. But each average uses only a few people, and with several predictors most groups would be empty. We want a formula with a few coefficients, estimated from all the people.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### On these data, a straight line works
#
# The simplest formula is a line, $p(x) = \beta_0 + \beta_1 x$. **Least squares** chooses the **intercept** $\beta_0$ and **slope** $\beta_1$ that minimise $\sum_i (y_i - \beta_0 - \beta_1 x_i)^2$, a sum over the people. Compare the line with the diamonds.

# %% slideshow={"slide_type": "-"}
heart_line = np.polynomial.Polynomial.fit(age, disease, deg=1)

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
ages = np.linspace(*span(age, 1 / 8), 101)
lesson.figure(
    data_plots.heart_line(groups.age, groups.proportion, ages, heart_line(ages)),
    "heart_line",
    alt="A dashed least-squares line through the proportions with heart disease, against age.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The line is called a **linear probability model**. Here it fits well: it is within 0.09<!--= np.ceil(100 * abs(heart_line(groups.age) - groups.proportion).max()) / 100 :.2f --> of every proportion, which is close for such small groups.<!--? (abs(heart_line(groups.age) - groups.proportion) < 0.5 / np.sqrt(groups.people)).all() --> At every midpoint, its value is between 0 and 1.<!--? 0 < heart_line(age).min() and heart_line(age).max() < 1 --> But it fits worst in the youngest group,<!--? abs(heart_line(groups.age) - groups.proportion).argmax() == 0 --> and below age 24.4<!--= heart_line.roots()[0] :.1f -->, which is inside that group, it is negative.<!--? 20 < heart_line.roots()[0] < 29 -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The bank's customers, in bins
#
# Every sloping line leaves the interval from 0 to 1 somewhere. That matters when many cases have probabilities near 0 or 1, as the bank's customers do.

# %% [markdown] slideshow={"slide_type": "notes"}
# We load the bank's data next. They were made by the authors of *An Introduction to Statistical Learning*.

# %% slideshow={"slide_type": "skip"}
customers = datasets.load("default")
balance = customers.balance.to_numpy()
defaulted = (customers.default == "Yes").to_numpy(float)

# %% [markdown] slideshow={"slide_type": "fragment"}
# The **Default** data describe 10,000<!--= len(balance) :,d --> simulated customers, of whom 333<!--= defaulted.sum() :d --> default. The predictor is the **balance**, the amount owed.
#
# As with the ages, we form groups: **bins** of balances, each 250<!--= bin_width --> dollars wide. In each bin we find the proportion who default.

# %% slideshow={"slide_type": "skip"}
rows = []
for low in np.unique(balance // bin_width) * bin_width:
    inside = (low <= balance) & (balance < low + bin_width)
    rows.append([balance[inside].mean(), inside.sum(), defaulted[inside].sum()])

bins = pd.DataFrame(rows, columns=["balance", "customers", "defaults"])
bins["proportion"] = bins.defaults / bins.customers

# %% [markdown] slideshow={"slide_type": "notes"}
# Each row of `bins` holds one bin's mean balance, its counts, and the proportion who default. We fit the least-squares line to the customers themselves, and not to the bins.

# %% slideshow={"slide_type": "skip"}
line = np.polynomial.Polynomial.fit(balance, defaulted, deg=1)
below_zero = (line(balance) < 0).sum()

# %% [markdown] slideshow={"slide_type": "slide"}
# ### On these data, a straight line fails
#
# In the figure below, the small marks are customers. The diamonds are bins, and form an S.<!--? bins.proportion.iloc[0] < 0.05 and bins.proportion.iloc[-1] > 0.7 --> Look at both ends: the line is negative for 3,123<!--= below_zero :,d --> customers, and far too low at large balances.<!--? defaulted[balance > 2000].mean() > 2 * line(balance).max() -->

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
balances = np.linspace(*span(balance), 200)
rates = bins.assign(rate=bins.proportion)
figure = data_plots.default_fit(balance, defaulted, rates, balances, line(balances), None)
lesson.figure(
    data_plots.label_small_bins(figure, rates),
    "default_line",
    alt="The least-squares line is negative at low balances and far below the data at high ones.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# Replacing the negative values by zero would repair only the left end. Of those who owe more than 2,000 dollars, 76%<!--= defaulted[balance > 2000].mean() :.0% --> default, but the line's largest prediction for any customer is 0.27<!--= line(balance).max() :.2f -->. The line stays low because most customers are on the left, where almost nobody defaults.<!--? (balance < 1250).mean() > 0.5 and defaulted[balance < 1250].mean() < 0.01 --> No line can follow an S. The top of this S is rough, because its bins hold few customers.<!--? bins.customers.iloc[-1] < 30 -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ## From proportions to log-odds
#
# The S bends because a proportion must stay between 0 and 1. We shall look for a scale that has no bounds, and see whether the points lie on a line there.
#
# The first step is to count differently. The **odds** are the number of events divided by the number of non-events. If 20 of 100 customers default, the probability is $20/100 = 0.2$, and the odds are $20/80 = 0.25$, or "one to four".

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Your turn: from probability to odds
#
# Complete `odds`. It takes an array `p` of probabilities, each below 1, and returns an array of their odds, of the same shape.


# %% slideshow={"slide_type": "-"} tags=["your-turn"]
def odds(p):
    ### BEGIN SOLUTION
    return p / (1 - p)
    ### END SOLUTION


# %% slideshow={"slide_type": "skip"} tags=["check"]
checks.expect(
    odds,
    [np.array([0.2, 0.5, 0.9])],
    [20 / 80, 50 / 50, 90 / 10],
    {
        "These are the odds against. Put the events on top.": [4, 1, 1 / 9],
        "Divide by the share of non-events, not of all cases.": [0.2, 0.5, 0.9],
        "Check your brackets: Python divides before it subtracts.": [0, 0, 0],
        "The share of non-events is 1 - p, not 1 + p.": [1 / 6, 1 / 3, 9 / 19],
        "These are log-odds. Take no logarithm yet.": np.log([1 / 4, 1, 9]),
    },
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The events are a share $p$ of the cases, and the non-events a share $1 - p$, so the odds are $p / (1 - p)$. We now find the odds of each bin. We leave out the three<!--= (~bins.proportion.between(0, 1, inclusive="neither")).sum() :words --> bins in which everyone has the same outcome, since their odds are 0 or infinite.

# %% slideshow={"slide_type": "skip"}
mixed = bins[(bins.proportion > 0) & (bins.proportion < 1)].copy()
mixed["odds"] = odds(mixed.proportion)

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
# Four neighbouring bins for the question, and the one that follows them.
after = np.argmax(mixed.odds.to_numpy() > 1)
seen, following = mixed.odds.to_numpy()[after - 4 : after], mixed.odds.iloc[after]
factors = seen[1:] / seen[:-1]
by_adding = 2 * seen[3] - seen[2]

# %% [markdown] slideshow={"slide_type": "skip"} tags=["question"]
# ### Predict: what are the odds in the next bin?
#
# In four neighbouring bins, the odds of default are 0.012<!--= seen[0] :.3f -->, 0.047<!--= seen[1] :.3f -->, 0.171<!--= seen[2] :.3f --> and 0.627<!--= seen[3] :.3f -->. What do you expect in the next?
#
# - A. Just below 1, as the odds approach their limit
# - B. About 1.1<!--= by_adding :.1f -->, as the last increase is repeated
# - C. More than 2, as the increases keep growing

# %% [markdown] slideshow={"slide_type": "skip"} tags=["answer"]
# **Answer: C.** From each of these bins to the next, the odds are *multiplied* by about 4<!--= factors.mean() :.0f -->.<!--? factors.max() < 1.5 * factors.min() --> The next bin has odds of 3.0<!--= following :.1f -->.<!--? following > 2 and by_adding < 1.7 -->
#
# - A. A probability cannot pass 1, but odds can. They have no upper bound.
# - B. The differences between these odds are not constant. Their ratios nearly are.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
mixed["factor"] = mixed.odds / mixed.odds.shift()
rarer = np.minimum(mixed.defaults, mixed.customers - mixed.defaults)
steady = mixed.factor[rarer.rolling(2).min() >= 5]
lesson.table(
    mixed.rename(columns={"balance": "mean balance", "factor": "ratio to previous odds"}),
    "default_bins",
    {
        "mean balance": ",.0f",
        "defaults": ".0f",
        "proportion": ".4f",
        "odds": ".4f",
        "ratio to previous odds": ".1f",
    },
)

# %% [markdown] slideshow={"slide_type": "skip"}
# The table shows all the bins that we kept. A ratio is unreliable when either of its two bins has fewer than 5 defaults, or fewer than 5 customers who pay. That is so for the first two ratios and the last.<!--? list(steady.index) == list(mixed.index[3:-1]) --> The others are similar: they lie between 3.6<!--= steady.min() :.1f --> and 4.8<!--= steady.max() :.1f -->.<!--? steady.max() < 1.6 * steady.min() --> Repeated multiplication by the same number is exponential growth, and a logarithm turns it into repeated addition.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The log-odds are nearly straight
#
# The odds grow by multiplication, so the second step is to take their natural logarithm: the **log-odds**, or **logit** of $p$. See how the same bins straighten in the third panel.

# %% slideshow={"slide_type": "-"}
mixed["log-odds"] = np.log(mixed.odds)

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
through_bins = np.polynomial.Polynomial.fit(mixed.balance, mixed["log-odds"], deg=1)
lesson.figure(
    data_plots.default_three_scales(mixed, through_bins(mixed.balance)),
    "three_scales",
    alt="Three panels against balance: the bins' proportions, their odds, and their log-odds "
    "with a straight line through them.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# In the third panel, the points lie close to a straight line, fitted by least squares to all of them, solid and hollow.<!--? np.corrcoef(mixed.balance, mixed["log-odds"])[0, 1] > 0.98 --> The hollow points are bins in which very few customers default, or very few pay, so they are the least reliable. A line could not describe the proportions, but it does describe their log-odds. A plot of observed log-odds, like this one, is called an **empirical logit plot**.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Log-odds have no bounds
#
# As a function, the logit is $\operatorname{logit}(p) = \log \frac{p}{1 - p}$. In this table, compare the rows for $p$ and $1 - p$, such as 0.2 and 0.8.

# %% slideshow={"slide_type": "-"}
p = np.array([0.01, 0.1, 0.2, 0.5, 0.8, 0.9, 0.99])
scales = pd.DataFrame({"probability": p, "odds": odds(p), "log-odds": np.log(odds(p))})
lesson.table(scales, "scales", {"probability": ".2f", "odds": ".3g", "log-odds": ".2f"})

# %% [markdown] slideshow={"slide_type": "fragment"}
# The log-odds of $p$ and of $1 - p$ differ only in sign, and a probability of 0.5 has log-odds 0.

# %% [markdown] slideshow={"slide_type": "notes"}
# The odds removed the upper bound, and the logarithm removed the lower one: log-odds can be any real number. Notice also that the odds of a rare event are almost equal to its probability.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## From log-odds back to probability
#
# The bins suggest a model. **Logistic regression** assumes that the log-odds, written $\eta$ ("eta"), are a straight line in the predictor:
#
# $$
# \eta = \log \frac{p(x)}{1 - p(x)} = \beta_0 + \beta_1 x.
# $$
#
# The model also assumes that each outcome is an independent **Bernoulli** variable: 1 with probability $p(x)$, and otherwise 0. To use the model, we must get $p$ back from $\eta$.

# %% [markdown] slideshow={"slide_type": "notes"}
# Straight log-odds are an assumption, not a law. Our customers are simulated, and real data may be less regular. Exercise 3 shows a real case in which the log-odds bend.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Your turn: from log-odds to probability
#
# Solve $\eta = \log \frac{p}{1 - p}$ for $p$ by hand, undoing the logarithm first. Then complete `sigmoid`. It takes an array `eta` of log-odds, and returns the probabilities in the same shape.


# %% slideshow={"slide_type": "-"} tags=["your-turn"]
def sigmoid(eta):
    ### BEGIN SOLUTION
    return 1 / (1 + np.exp(-eta))
    ### END SOLUTION


# %% slideshow={"slide_type": "skip"} tags=["check"]
checks.expect(
    sigmoid,
    [np.log([1 / 4, 1, 9])],
    [0.2, 0.5, 0.9],
    {
        "These are the odds. Now solve odds = p / (1 - p) for p.": [1 / 4, 1, 9],
        "This is 1 - p. Check the sign in your exponent.": [0.8, 0.5, 0.1],
        "Check your brackets: the whole denominator needs them.": lambda got: any(
            checks.near(got, wrong) for wrong in ([5, 2, 10 / 9], [0.5, 2, 18])
        ),
        "The logarithm is natural, so undo it with np.exp.": lambda got: any(
            checks.near(got, special.expit(np.log([1 / 4, 1, 9]) * np.log(base)))
            for base in (2, 10)
        ),
        "You divide by zero. Check the signs in your denominator.": checks.not_finite,
    },
)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The sigmoid undoes the logit
#
# Taking exponentials gives $e^{\eta} = p / (1 - p)$. Multiply by $1 - p$ and collect the terms in $p$, to get $e^{\eta} = p\,(1 + e^{\eta})$. Therefore
#
# $$
# p = \frac{e^{\eta}}{1 + e^{\eta}} = \frac{1}{1 + e^{-\eta}} = \sigma(\eta).
# $$
#
# This function $\sigma$ is the **sigmoid**, or **logistic function**. Since $e^{\eta}$ is the odds, the first fraction says that $p = \text{odds} / (1 + \text{odds})$.

# %% [markdown] slideshow={"slide_type": "fragment"}
# Later lessons often use two of its properties, proved under *Going further*:
#
# $$
# 1 - \sigma(\eta) = \sigma(-\eta), \qquad \sigma'(\eta) = \sigma(\eta)\bigl(1 - \sigma(\eta)\bigr).
# $$

# %% [markdown] slideshow={"slide_type": "skip"}
# We check the two solutions above against each other, and against the functions in `links`, a module of `lib`.

# %% slideshow={"slide_type": "skip"}
eta = np.linspace(-6, 6, 241)
print("sigmoid undoes logit:", np.allclose(sigmoid(np.log(odds(p))), p))
print("sigmoid agrees with lib:", np.allclose(sigmoid(eta), links.sigmoid(eta)))
print("logit agrees with lib:", np.allclose(np.log(odds(p)), links.logit(p)))

# %% [markdown] slideshow={"slide_type": "slide"}
# ### One curve, read in two directions
#
# The sigmoid and the logit are one curve, with the axes exchanged. Follow the arrows in the figure below: the sigmoid *returns* a probability, and the logit *takes* one.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    curve_plots.sigmoid_and_logit(eta, sigmoid(eta), example=(np.log(odds(0.8)), 0.8)),
    "sigmoid_and_logit",
    alt="The sigmoid, and the logit as the same curve with its axes exchanged. Arrows take one "
    "value through each.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The left panel is the S that we saw in the data. As $\eta$ grows, $e^{-\eta}$ approaches 0 and $\sigma(\eta)$ approaches 1. As $\eta$ falls, $\sigma(\eta)$ approaches 0. In between, $\sigma(0) = 1/2$. So whatever the log-odds are, the sigmoid gives a valid probability.

# %% [markdown] slideshow={"slide_type": "skip"} tags=["question"]
# ### Predict: what does a larger intercept do?
#
# Our model is $p(x) = \sigma(\beta_0 + \beta_1 x)$. Suppose that $\beta_1$ is positive, and we increase $\beta_0$. What happens to the curve of $p$ against $x$?
#
# - A. It moves to the left
# - B. It moves to the right
# - C. Every point rises by the same amount
# - D. It becomes steeper

# %% [markdown] slideshow={"slide_type": "skip"} tags=["answer"]
# **Answer: A.** The log-odds rise everywhere, so each probability is reached at a smaller $x$.
#
# - B. That would lower the probability at every $x$.
# - C. The *log-odds line* rises in that way. The curve must stay below 1.
# - D. The steepness depends on the slope.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### What each coefficient does
#
# A larger intercept moves a rising curve $\sigma(\beta_0 + \beta_1 x)$ to the left, without changing its shape (first panel). The sign of the slope sets the curve's direction, and its size sets the steepness (second panel).

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
x = np.linspace(-6, 6, 241)
by_intercept = {b: sigmoid(b + x) for b in (-2, 0, 2)}
by_slope = {b: sigmoid(b * x) for b in (0.5, 1, 4, -1)}
lesson.figure(
    curve_plots.coefficient_effects(x, by_intercept, by_slope),
    "coefficients",
    alt="A larger intercept moves the curve left. A larger slope steepens it; a negative one "
    "reverses it.",
)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Step, sigmoid and tanh
#
# The sigmoid has two relatives, which you will meet in neural networks. With a very large slope, the sigmoid is almost a **step function**. The **hyperbolic tangent** has the same S shape, but runs from −1 to 1: $\tanh \eta = 2\sigma(2\eta) - 1$.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    curve_plots.three_squashers(eta, np.where(eta > 0, 1.0, 0.0), sigmoid(eta), np.tanh(eta)),
    "squashers",
    alt="The step jumps from 0 to 1; the sigmoid rises smoothly from 0 to 1, tanh from −1 to 1.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The step gives only 0 or 1, so it makes a hard classifier. Tanh can be negative, so it is not a probability; lesson 13 has a use for it. We keep the sigmoid, which gives every value between 0 and 1, and nothing else.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Fitting the bank's curve
#
# In the demonstration below, the dots are the bank's bins. Use the sliders to put the log-odds line through them.

# %% slideshow={"slide_type": "-"}
sigmoid_demo(bins.balance, bins.proportion)

# %% [markdown] slideshow={"slide_type": "notes"}
# The log-odds line (left panel) and the curve (right panel) are the same model, so when one fits, the other does too. The ring marks $x = -\beta_0 / \beta_1$, where the line crosses 0 and the curve crosses one half. Both sliders move it. The left panel has fewer dots, since a proportion of 0 or 1 has infinite log-odds.

# %% [markdown] slideshow={"slide_type": "notes"}
# A fit by eye, or through bins, depends on our choices. The method of maximum likelihood uses every customer and needs no bins. Lessons 2 and 3 explain it; for now, you need not read the inside of `fit`. It takes the predictors and the outcomes, and returns the coefficients.


# %% slideshow={"slide_type": "skip"}
def fit(predictors, y):
    """The intercept and slopes of a logistic regression, by maximum likelihood."""
    X = np.column_stack([np.ones(len(y)), predictors])
    trace = newton_raphson(BinaryLikelihood(X, y), np.zeros(X.shape[1]), tol=tol)
    if not trace.converged:
        raise RuntimeError(trace.message)
    return trace.estimate


bank_0, bank_1 = fit(balance, defaulted)
print(f"log-odds = {bank_0:.2f} + {bank_1:.4f} × balance")

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The curve follows the data
#
# **Maximum likelihood** (lesson 2) gives the log-odds $-10.65 + 0.0055\,x$<!--= bank_0 :.2f --><!--= bank_1 :+.4f -->. How close were your sliders? The figure below marks the customer of our opening question.

# %% slideshow={"slide_type": "-"}
at_1500 = sigmoid(bank_0 + bank_1 * 1500)

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
curve = sigmoid(bank_0 + bank_1 * balances)
figure = data_plots.default_fit(balance, defaulted, rates, balances, line(balances), curve)
lesson.figure(
    data_plots.mark_probability(figure, 1500, at_1500),
    "default_curve",
    alt="The logistic curve follows the observed default rates, which the straight line misses. "
    f"At 1,500 dollars it gives {at_1500:.3f}.",
)

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["slide-only"]
# If a loan has this same risk, the bank would lend: 0.083<!--= at_1500 :.3f --> is below 0.1.<!--? at_1500 < 0.1 -->

# %% [markdown] slideshow={"slide_type": "notes"}
# The curve has two coefficients, as the least-squares line had, and it follows the proportions far better.<!--? abs(sigmoid(bank_0 + bank_1 * bins.balance) - bins.proportion).mean() < abs(line(bins.balance) - bins.proportion).mean() / 3 --> At 1,500 dollars the log-odds are $-2.40$<!--= bank_0 + bank_1 * 1500 :.2f -->, so the probability of default is **0.083**<!--= at_1500 :.3f -->. Suppose that this customer asks for the loan of our first question, and is as likely to default on it as on the card. The probability is below the threshold of 0.1, so the bank would lend.<!--? at_1500 < 0.1 -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Reading the coefficients
#
# To compare customers with different debts, we start with the odds. The intercept is the log-odds at $x = 0$. One more unit of $x$ adds $\beta_1$ to the log-odds, and so multiplies the odds by the **odds ratio**
#
# $$
# \frac{\text{odds at } (x + 1)}{\text{odds at } x} = \frac{e^{\beta_0 + \beta_1 (x + 1)}}{e^{\beta_0 + \beta_1 x}} = e^{\beta_1}.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# For the bank, $\beta_1 = 0.0055$<!--= bank_1 :.4f --> looks small only because it is measured per dollar. A customer who owes 100 dollars more has $e^{100 \beta_1} = 1.73$<!--= np.exp(100 * bank_1) :.2f --> times the odds. This compares different customers: it does not show that the debt *causes* the default.

# %% [markdown] slideshow={"slide_type": "notes"}
# The bank's intercept says that with no debt, the probability is about 2<!--= 1e5 * sigmoid(bank_0) :.0f --> in 100,000. Over the 250<!--= bin_width --> dollars from one bin to the next, the odds ratio is 4.0<!--= np.exp(bin_width * bank_1) :.1f -->, close to the ratios that we saw between the bins' odds.<!--? abs(np.exp(bin_width * bank_1) / factors.mean() - 1) < 0.2 -->

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
ratio_200 = np.exp(200 * bank_1)
at_2000, at_2200 = sigmoid(bank_0 + bank_1 * np.array([2000, 2200]))

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: what if the debt is 200 dollars larger?
#
# At 2,000 dollars the model gives a probability of 0.59<!--= at_2000 :.2f -->. The odds ratio for 200 dollars is $e^{200 \beta_1} = 3.0$<!--= ratio_200 :.1f -->. What is the probability at 2,200?
#
# - A. Practically 1
# - B. About 0.8<!--= at_2200 :.1f -->
# - C. We cannot tell without the intercept

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: B.** The *odds* are multiplied by 3.0<!--= ratio_200 :.1f -->, from 1.4<!--= odds(at_2000) :.1f --> to 4.2<!--= odds(at_2200) :.1f -->. So the probability is $4.2 / 5.2 = 0.81$<!--= odds(at_2200) :.1f --><!--= 1 + odds(at_2200) :.1f --><!--= at_2200 :.2f -->.<!--? at_2200 < 0.95 --> An odds ratio is not a ratio of probabilities.
#
# - A. A default is not 3.0<!--= ratio_200 :.1f --> times as likely: that would be a probability of 1.8<!--= at_2000 * ratio_200 :.1f -->.<!--? at_2000 * ratio_200 > 1 -->
# - C. The intercept cancels in an odds ratio, so the odds at one balance are enough.

# %% [markdown] slideshow={"slide_type": "notes"}
# The ratio of the two probabilities is only $0.809 / 0.586 = 1.38$<!--= at_2200 :.3f --><!--= at_2000 :.3f --><!--= at_2200 / at_2000 :.2f -->. It is called a **risk ratio**, or relative risk, and reports often confuse it with the odds ratio. The two ratios are close when both probabilities are small, but they can otherwise be very different.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### How the probability changes with the debt
#
# How does the *probability* differ between customers whose debts are 100 dollars apart? Compare the last two columns of this table.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
starts = np.array([1000, 1500, 2000, 2500])
lower, higher = (sigmoid(bank_0 + bank_1 * (starts + more)) for more in (0, 100))
rise = higher - lower
changes = {
    "balance": starts,
    "probability": lower,
    "with 100 dollars more": higher,
    "rise": rise,
    "odds ratio": odds(higher) / odds(lower),
}
formats = dict.fromkeys(changes, ".3f") | {"balance": ",.0f", "odds ratio": ".2f"}
lesson.table(pd.DataFrame(changes), "probability_rises", formats)

# %% [markdown] slideshow={"slide_type": "fragment"}
# The odds ratio is the same at every balance. The probability rises most where it is near one half, and very little near 0 or 1.<!--? rise.argmax() == abs(lower - 0.5).argmin() and rise[[0, -1]].max() < rise.max() / 4 -->

# %% [markdown] slideshow={"slide_type": "notes"}
# This is the shape of the S: steep in the middle, and flat at both ends. So no single number gives the difference in probability for 100 dollars. A customer who owes 1,600 dollars has a probability of 0.136<!--= higher[1] :.3f -->, against 0.083<!--= lower[1] :.3f --> for ours, so the bank would refuse them.<!--? lower[1] < 0.1 < higher[1] -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Several predictors
#
# The bank also knows who is a student. With $d$ predictors, each has its own slope. Let $x_{ij}$ be predictor $j$ for case $i$. From now on $x_i$ is a vector, and so is $\beta = (\beta_0, \dots, \beta_d)^\top$. The log-odds of case $i$ are
#
# $$
# \eta_i = \beta_0 + \beta_1 x_{i1} + \dots + \beta_d x_{id} = x_i^\top \beta,
# \qquad x_i = (1, x_{i1}, \dots, x_{id})^\top.
# $$
#
# With $n$ cases, the rows $x_i^\top$ form the $n \times (d + 1)$ **design matrix** $X$. Its first column, all ones, multiplies the intercept.

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["slide-only"]
# The $n$ probabilities are $p = \sigma(X\beta)$, with $\sigma$ applied to each entry.

# %% [markdown] slideshow={"slide_type": "notes"}
# Many books call $\eta_i$ the **linear predictor**. It is the whole sum, and not one of the $d$ predictors.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Your turn: the whole model
#
# Complete `predict`. It takes `X`, of shape `(n, d + 1)` with its column of ones, and `beta`, of shape `(d + 1,)`. It returns the `n` probabilities, in shape `(n,)`.


# %% slideshow={"slide_type": "skip"} tags=["your-turn"]
def predict(X, beta):
    ### BEGIN SOLUTION
    return sigmoid(X @ beta)
    ### END SOLUTION


# %% slideshow={"slide_type": "skip"} tags=["check"]
# Odds of 1/4, multiplied by 2 for a unit of one predictor and by 3 for the other.
checks.expect(
    predict,
    [np.array([[1.0, 0, 0], [1, 2, 0], [1, 0, 1], [1, 2, 2]]), np.log([1 / 4, 2, 3])],
    [1 / 5, 1 / 2, 3 / 7, 9 / 10],
    {
        "These are the log-odds. Convert them.": np.log([1 / 4, 1, 3 / 4, 9]),
        "These are the odds. Convert them to probabilities.": [1 / 4, 1, 3 / 4, 9],
        "You have left out the intercept.": [1 / 2, 4 / 5, 3 / 4, 36 / 37],
        "The intercept is counted twice: X has ones.": [1 / 17, 1 / 5, 3 / 19, 9 / 13],
        "X * beta does not sum each row. Use @.": lambda got: np.shape(got) == (4, 3),
    },
)

# %% [markdown] slideshow={"slide_type": "skip"}
# The $n$ probabilities are $p = \sigma(X\beta)$, with $\sigma$ applied to each entry. We now add `student` as a second predictor, of ones and zeros. Then we compare two customers who each owe 1,500 dollars. Their design matrix is `two_customers`, with a row for each.

# %% slideshow={"slide_type": "skip"}
student = (customers.student == "Yes").to_numpy(float)
with_student = fit(np.column_stack([balance, student]), defaulted)

two_customers = np.array([[1, 1500, 0], [1, 1500, 1]])
p_other, p_student = predict(two_customers, with_student)
print(f"not a student: {p_other:.3f}; a student: {p_student:.3f}")

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The other predictors are held fixed
#
# Now $e^{\beta_j}$ is the odds ratio for one more unit of predictor $j$, *with the other predictors held fixed*. With `student` equal to 1 for a student and otherwise 0, the bank's model is
#
# $$
# \eta = -10.75 + 0.00574 \times \text{balance} - 0.715 \times \text{student}.
# $$
#
# <!--= with_student[0] :.2f --><!--= with_student[1] :+.5f --><!--= with_student[2] :+.3f -->

# %% [markdown] slideshow={"slide_type": "fragment"}
# At the same balance, a student's odds are $e^{\beta_2} = 0.49$<!--= np.exp(with_student[2]) :.2f --> times those of another customer.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The same debt, two decisions
#
# At 1,500 dollars, this model gives the probabilities
#
# $$
# \begin{aligned}
# \text{not a student:} \quad \sigma(-2.14) &= 0.105, \\
# \text{a student:} \quad \sigma(-2.86) &= 0.054.
# \end{aligned}
# $$
#
# <!--= two_customers[0] @ with_student :.2f --><!--= p_other :.3f --><!--= two_customers[1] @ with_student :.2f --><!--= p_student :.3f --><!--? np.allclose(predict(two_customers, np.array([round(b, k) for b, k in zip(with_student, (2, 5, 3))])), [p_other, p_student], atol=5e-4) -->

# %% [markdown] slideshow={"slide_type": "fragment"}
# The bank would lend to the student and refuse the other customer.<!--? p_student < 0.1 < p_other --> But that customer is so near the threshold of 0.1 that new data could change the decision.<!--? abs(p_other - 0.1) < 0.01 -->

# %% [markdown] slideshow={"slide_type": "notes"}
# Our earlier answer, 0.083<!--= at_1500 :.3f -->, lies between these two, because it did not distinguish students from the others.<!--? p_student < at_1500 < p_other --> An odds ratio also depends on which other predictors are in the model, so when you report one, say what was held fixed. For an example, see *A coefficient can change its sign*, under *Going further*.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
lesson.metrics(default_intercept=bank_0, default_slope=bank_1)
lesson.metrics(negative_predictions=below_zero)
lesson.metrics(student_at_1500=p_student, other_at_1500=p_other)
lesson.metrics(default_at_1500=at_1500)
lesson.metrics(heart_line_zero=heart_line.roots()[0])

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Take-aways
#
# - Predict a probability, and then decide from the costs.
# - A line can fit probabilities in the middle of their range. It cannot become flat near 0 and 1.
# - Logistic regression assumes linear **log-odds**, and the sigmoid converts them back: $p = \sigma(X\beta)$.
# - One unit of predictor $j$, with the others fixed, multiplies the **odds** by $e^{\beta_j}$.
# - From the balance alone, the probability of default at 1,500 dollars is 0.083<!--= at_1500 :.3f -->. A customer who owes 100 dollars more has 1.73<!--= np.exp(100 * bank_1) :.2f --> times the odds. The probability differs most near one half.

# %% [markdown] slideshow={"slide_type": "-"} tags=["slide-only"]
# At home: the notebook's "Your turn: the whole model".

# %% [markdown] slideshow={"slide_type": "notes"}
# Lesson 2 explains what `fit` does: it defines what makes one set of coefficients better than another. The first assignment follows that lesson.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Going further
#
# These sections are optional; most can be read alone.
#
# - Three identities of the sigmoid
# - A coefficient can change its sign
# - Why a line worked for heart disease
# - How fast the probability changes
# - The decision boundary
# - Why we do not number three classes
# - Checking a model by simulation
# - The sigmoid on a computer
# - Other link functions

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Three identities of the sigmoid
#
# The first identity is a symmetry. Subtract the sigmoid from 1, and then multiply the numerator and denominator by $e^{\eta}$:
#
# $$
# 1 - \sigma(\eta) = \frac{e^{-\eta}}{1 + e^{-\eta}} = \frac{1}{e^{\eta} + 1} = \sigma(-\eta).
# $$
#
# So the model is the same whichever class we call the event. The other choice only changes the sign of every coefficient.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The sigmoid is steepest in the middle
#
# In the left panel below, the dashed curve shows this symmetry. The right panel shows the derivative, which the second identity will give. Where is the sigmoid steep?

# %% slideshow={"slide_type": "-"}
derivative = (sigmoid(eta + 1e-5) - sigmoid(eta - 1e-5)) / 2e-5  # an approximation
lesson.figure(
    curve_plots.sigmoid_and_slope(eta, sigmoid(eta), derivative),
    "sigmoid_slope",
    alt="The sigmoid and its mirror image, beside its derivative, which is a bell centred on zero.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The derivative is largest at $\eta = 0$, and only 0.002<!--= derivative[-1] :.3f --> at $\eta = \pm 6$. Far from zero, the sigmoid is said to be **saturated**: the log-odds can change a great deal while the probability hardly moves. A solver is a method that computes the coefficients, and lesson 3 shows how saturation can make one fail.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The derivative of the sigmoid
#
# To find the formula, apply the chain rule to $\sigma(\eta) = (1 + e^{-\eta})^{-1}$:
#
# $$
# \sigma'(\eta) = \frac{e^{-\eta}}{(1 + e^{-\eta})^{2}} = \frac{1}{1 + e^{-\eta}} \cdot \frac{e^{-\eta}}{1 + e^{-\eta}}.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# The first factor is $\sigma(\eta)$, and we have just seen that the second is $1 - \sigma(\eta)$. So
#
# $$
# \sigma'(\eta) = \sigma(\eta)\bigl(1 - \sigma(\eta)\bigr), \qquad \sigma'(0) = \tfrac12 \cdot \tfrac12 = \tfrac14.
# $$

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Tanh is a rescaled sigmoid
#
# The third identity connects the sigmoid to tanh. Multiply the numerator and denominator of its definition by $e^{-\eta}$:
#
# $$
# \tanh \eta = \frac{e^{\eta} - e^{-\eta}}{e^{\eta} + e^{-\eta}} = \frac{1 - e^{-2\eta}}{1 + e^{-2\eta}}.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Write the numerator as $2 - (1 + e^{-2\eta})$, and split the fraction:
#
# $$
# \tanh \eta = \frac{2}{1 + e^{-2\eta}} - 1 = 2\sigma(2\eta) - 1.
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# So tanh can model the mean of an outcome coded $-1$ and $+1$, as the sigmoid does for one coded 0 and 1. In neural networks, the step, the sigmoid and tanh are all called **activation functions**. The classifier that applies the step to $x^\top \beta$ is called the **perceptron**. The methods of lessons 3 and 4 cannot fit it: they use derivatives to improve the coefficients, and the step is flat on both sides.
#
# It is a good habit to test algebra on numbers.

# %% slideshow={"slide_type": "skip"}
print("symmetry:  ", np.allclose(1 - sigmoid(eta), sigmoid(-eta)))
print("derivative:", np.allclose(derivative, sigmoid(eta) * (1 - sigmoid(eta))))
print("tanh:      ", np.allclose(np.tanh(eta), 2 * sigmoid(2 * eta) - 1))

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### A coefficient can change its sign
#
# Are students better or worse customers? The predictor `student` is 1 for a student and otherwise 0. Compare its coefficient in two models of default.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
alone, adjusted = fit(student, defaulted)[1], with_student[2]
models = pd.Index(["student alone", "student and balance"], name="predictors")
effects = pd.DataFrame({"coefficient of student": [alone, adjusted]}, index=models)
lesson.table(effects.assign(**{"odds ratio": np.exp([alone, adjusted])}), "student_odds", ".2f")

# %% [markdown] slideshow={"slide_type": "fragment"}
# Students default more often,<!--? alone > 0.1 --> but they also owe more.<!--? balance[student == 1].mean() > balance[student == 0].mean() + 100 --> *At the same balance*, a student is less likely to default.<!--? adjusted < -0.1 -->

# %% [markdown] slideshow={"slide_type": "notes"}
# Overall, 4.3%<!--= defaulted[student == 1].mean() :.1% --> of the students default, against 2.9%<!--= defaulted[student == 0].mean() :.1% --> of the others. But on average, students owe 988<!--= balance[student == 1].mean() :,.0f --> dollars and the others owe 772<!--= balance[student == 0].mean() :,.0f -->. Both odds ratios are right, but they answer different questions. Lesson 4 returns to this example.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Why a line worked for heart disease
#
# We fit a logistic regression to the heart disease study too. The middle of a sigmoid is nearly straight, so in the right panel the curve and the line differ mainly at the ends.

# %% slideshow={"slide_type": "-"}
heart_0, heart_1 = fit(age, disease)

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
ages = np.linspace(*span(age, 0.45), 151)
log_odds = heart_0 + heart_1 * ages
lesson.figure(
    data_plots.heart_two_scales(
        groups.assign(log_odds=np.log(odds(groups.proportion))),
        ages,
        log_odds,
        sigmoid(log_odds),
        heart_line(ages),
    ),
    "heart_fit",
    alt="Left, the groups' log-odds and the fitted line. Right, their proportions, with the "
    "logistic curve and the dashed least-squares line.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# At the midpoints of the groups, the curve and the line differ by less than 0.07<!--= np.ceil(100 * abs(sigmoid(heart_0 + heart_1 * age) - heart_line(age)).max()) / 100 :.2f -->. That is why a line worked here.<!--? abs(sigmoid(heart_0 + heart_1 * age) - heart_line(age)).max() < 0.1 --> The line enters the shaded bands of impossible values below age 24.4<!--= heart_line.roots()[0] :.1f --> and above 72.1<!--= (heart_line - 1).roots()[0] :.1f -->. The curve never does, although we have almost no data there to test it.<!--? heart_line.roots()[0] < 27 and (heart_line - 1).roots()[0] > 67 -->

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
lesson.metrics(heart_intercept=heart_0, heart_slope=heart_1)
lesson.metrics(heart_at_65=sigmoid(heart_0 + heart_1 * 65))

# %% [markdown] slideshow={"slide_type": "notes"}
# The fitted log-odds are $-5.09 + 0.105\,x$<!--= heart_0 :.2f --><!--= heart_1 :+.3f -->, where $x$ is age in years. The odds ratio is $e^{\beta_1} = 1.11$<!--= np.exp(heart_1) :.2f -->. In words: among people like those in the study, the odds of disease are 11%<!--= np.exp(heart_1) - 1 :.0% --> higher for each year of age.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### How fast the probability changes
#
# One unit of $x$ always multiplies the odds by the same number. But its effect on the probability depends on where we start. By the chain rule and $\sigma' = \sigma(1 - \sigma)$,
#
# $$
# \frac{dp}{dx} = \beta_1\, p\,(1 - p).
# $$
#
# The curve is steepest where $p = 1/2$, at $x = -\beta_0 / \beta_1$. There the derivative is $\beta_1 / 4$: the **divide-by-four rule**.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
heart_0, heart_1 = fit(age, disease)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### What the model says about heart disease
#
# For heart disease, the log-odds at age $x$ are $-5.09 + 0.105\,x$<!--= heart_0 :.2f --><!--= heart_1 :+.3f -->. Every number in this table comes from those two coefficients.

# %% slideshow={"slide_type": "-"}
readings = {
    "age at which the probability is 1/2": -heart_0 / heart_1,
    "steepest rise in probability, per year": heart_1 / 4,
    "odds ratio for one year": np.exp(heart_1),
    "odds ratio for ten years": np.exp(10 * heart_1),
    "probability at age 55": sigmoid(heart_0 + heart_1 * 55),
}
lesson.table(pd.Series(readings, dtype=float).to_frame("value"), "heart_readings", ".3g")

# %% [markdown] slideshow={"slide_type": "notes"}
# Near age 48.5<!--= -heart_0 / heart_1 :.1f -->, the probability rises by 2.6<!--= 100 * heart_1 / 4 :.1f --> percentage points a year. At every other age it rises more slowly.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### The decision boundary
#
# A soft classifier becomes a hard one if we predict the event wherever $p$ is above a threshold. Each case then has a predicted class, or **label**. The points at which $p$ equals the threshold form the **decision boundary**.
#
# The bank's costs gave a threshold of 0.1. If the two kinds of mistake cost the same, it is 0.5. We use that to separate two species of iris flower, *virginica* and *versicolor*, by petal length and width.

# %% [markdown] slideshow={"slide_type": "notes"}
# The event is that a flower is *virginica*, and not *versicolor*. We leave out the third species, *setosa*. After fitting, we predict for three new flowers.

# %% slideshow={"slide_type": "skip"}
iris = datasets.load("iris")
pair = iris[iris.species != "setosa"]
petals = pair[["petal_length", "petal_width"]].to_numpy()
beta = fit(petals, (pair.species == "virginica").to_numpy(float))

# Each row is 1, petal length, petal width: a small, a medium and a large petal.
new_flowers = np.array([[1, 4.5, 1.4], [1, 4.9, 1.6], [1, 5.3, 1.8]])
print("β =", beta.round(2))
print("p =", predict(new_flowers, beta).round(3))

# %% [markdown] slideshow={"slide_type": "notes"}
# The small petal is almost certainly versicolor and the large one virginica, but the medium one could be either.<!--? np.allclose(predict(new_flowers, beta), [0, 0.5, 1], atol=[0.05, 0.3, 0.05]) --> Both slopes are positive, so longer and wider petals both make virginica more probable.<!--? beta[1] > 0 and beta[2] > 0 -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The probability is curved, but the boundary is straight
#
# The colour shows the fitted probability of virginica, and each contour joins points of equal probability. Look at the shape of the thick one, the boundary at $p = 0.5$.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
length, width = np.meshgrid(*(np.linspace(*span(column, 0.07), 150) for column in petals.T))
surface = sigmoid(beta[0] + beta[1] * length + beta[2] * width)
lesson.figure(
    data_plots.probability_map(pair, length, width, surface),
    "two_predictors",
    alt="Over petal length and width, the contours of the probability are parallel straight lines.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# Along any contour $p$ is constant, so $x^\top \beta$ is constant, and that is the equation of a straight line. Another threshold would therefore give a parallel boundary. Across the contours, $p$ follows the S. With more predictors the boundary is a plane or hyperplane, so logistic regression is called a **linear classifier**.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: what if we double every coefficient?
#
# Keep the threshold at 0.5, and replace $\beta$ by $2\beta$, including the intercept. What changes?
#
# - A. The boundary moves, and so some labels change
# - B. The probabilities change, but no label does
# - C. Nothing, since only the ratios of the coefficients matter

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: B.** Doubling the log-odds keeps their sign, but squares the odds. Odds of 4 become 16, so a probability of 0.8 becomes $16/17$.
#
# - A. $2x^\top \beta = 0$ exactly where $x^\top \beta = 0$.
# - C. That is true of the boundary, but not of the probabilities.

# %% slideshow={"slide_type": "skip"}
for factor in (1, 2):
    print(f"{factor}β:", predict(new_flowers, factor * beta).round(4))

# %% [markdown] slideshow={"slide_type": "notes"}
# For our three new flowers, each probability has moved away from one half, so the model is more confident.<!--? (abs(predict(new_flowers, 2 * beta) - 0.5) > abs(predict(new_flowers, beta) - 0.5)).all() --> At this threshold, counting correct labels cannot choose between $\beta$ and $2\beta$. That is why lesson 2 needs a measure that judges the probabilities themselves.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Why we do not number three classes
#
# With more than two classes, least squares has a new problem. The full iris data hold 150<!--= len(iris) --> flowers of three species. To predict the species from petal length, we might:
#
# 1. number the species 1, 2 and 3;
# 2. fit a line to those numbers;
# 3. round the line's value to the nearest of them.
#
# We chose the numbering ourselves, so a good method would not depend on it.

# %% [markdown] slideshow={"slide_type": "notes"}
# There are six numberings, but reversing one only turns the picture upside down. That leaves three to try, one for each choice of the middle species.

# %% slideshow={"slide_type": "skip"}
iris = datasets.load("iris")
orders = [
    ("setosa", "versicolor", "virginica"),
    ("setosa", "virginica", "versicolor"),
    ("versicolor", "setosa", "virginica"),
]
petal_length = iris.petal_length.to_numpy()
fitted_codes, predicted = {}, {}
for order in orders:
    codes = iris.species.map({name: k for k, name in enumerate(order, start=1)})
    fitted = np.polynomial.Polynomial.fit(petal_length, codes, deg=1)(petal_length)
    nearest = fitted.round().clip(1, 3).astype(int)
    fitted_codes[order] = fitted
    predicted[", ".join(order)] = np.array(order)[nearest - 1]

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The numbering changes the answer
#
# In each panel, the line predicts the species whose coloured band it is in. See whether it enters each band at the correct petal length.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    data_plots.renumberings(iris, fitted_codes),
    "renumberings",
    alt="Three numberings of the iris species give three different lines and predictions.",
)

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
predicted = pd.DataFrame(predicted).rename_axis(columns="numbered 1, 2, 3")
tally = pd.DataFrame({name: (predicted == name).sum() for name in orders[0]})
tally["right"] = predicted.eq(iris.species, axis=0).sum()

# %% [markdown] slideshow={"slide_type": "notes"}
# Only the line in the first panel does.<!--? tally.right.iloc[0] > 0.9 * len(iris) and tally.right.iloc[1:].max() < 0.6 * len(iris) --> In the second panel, every versicolor is called a virginica.<!--? (predicted.iloc[:, 1][iris.species == "versicolor"] == "virginica").all() --> In the third, the line never leaves the central band.<!--? tally.setosa.iloc[2] == len(iris) -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The same flowers and method, three results
#
# In the table below, the columns named after the species count how often each is predicted, rightly or wrongly. The last counts the flowers whose prediction is right: 143<!--= tally.right.iloc[0] -->, 72<!--= tally.right.iloc[1] --> or 50<!--= tally.right.iloc[2] -->.

# %% slideshow={"slide_type": "-"}
lesson.table(tally, "renumberings")

# %% [markdown] slideshow={"slide_type": "notes"}
# Numbering the classes assumes that they have an order, and that the middle one lies halfway between the others. The first numbering happens to match the order of the petal lengths,<!--? tuple(iris.groupby("species").petal_length.mean().sort_values().index) == orders[0] --> but with several predictors there is often no order that suits them all. Lesson 5 treats any number of classes without this assumption. With two classes there is no such problem, since exchanging 0 and 1 only turns the fitted $p$ into $1 - p$.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Checking a model by simulation
#
# The heart disease groups do not lie exactly on the fitted curve. Is the model wrong, or is this chance? A model says how data arise, so we can repeat the study on the computer. Each person gets the disease with their fitted probability, and we count the ill people in each group.


# %% slideshow={"slide_type": "-"} tags=["show-code"]
def logistic_model(y):
    intercept, slope = fit(age, y)
    return sigmoid(intercept + slope * age)


def simulate(chance, rng):
    return (rng.random(len(chance)) < chance).astype(float)


def by_group(values):
    return np.array([values[age == midpoint].sum() for midpoint in groups.age])


# %% [markdown] slideshow={"slide_type": "slide"}
# ### Three simulated studies
#
# Here are the numbers with the disease: observed, expected under the model, and in three simulated studies. See how much the simulated counts vary.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
rng = np.random.default_rng(seed)
chance = logistic_model(disease)
repeats = groups[["age_group", "people"]].rename(columns={"age_group": "age group"})
repeats = repeats.assign(observed=groups.with_disease, expected=by_group(chance))
for study in (1, 2, 3):
    repeats[f"study {study}"] = by_group(simulate(chance, rng)).astype(int)
lesson.table(repeats, "simulated_studies", ".1f")

# %% [markdown] slideshow={"slide_type": "notes"}
# The model is exactly true for the simulated studies, yet they differ from the expected counts by as much as 3.2<!--= repeats.filter(like="study").sub(repeats.expected, axis=0).abs().max(axis=None) :.1f -->. The observed counts differ by at most 0.7<!--= abs(repeats.observed - repeats.expected).max() :.1f -->. But this comparison favours the real study, because the curve was fitted to it.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A fair comparison
#
# To be fair, we fit the model again to each simulated study. We measure the misfit by the sum of squared differences between observed and expected counts, and ask how often a simulated study fits worse than the real one.


# %% slideshow={"slide_type": "-"} tags=["show-code"]
def misfit(model, y):
    return np.sum((by_group(y) - by_group(model(y))) ** 2)


def share_worse(model, rng):
    chance = model(disease)
    simulated = [misfit(model, simulate(chance, rng)) for _ in range(studies)]
    return np.mean(np.array(simulated) > misfit(model, disease))


# %% [markdown] slideshow={"slide_type": "slide"}
# ### Neither model is rejected
#
# A share near zero, say below 5%, would be evidence against a model. We test the logistic curve and the least-squares line, with 500<!--= studies :,d --> simulated studies each.


# %% slideshow={"slide_type": "-"} tags=["show-code"]
def linear_model(y):
    return np.polynomial.Polynomial.fit(age, y, deg=1)(age)


curve_share = share_worse(logistic_model, rng)
line_share = share_worse(linear_model, rng)
print(f"share that fit worse: curve {curve_share:.1%}, line {line_share:.1%}")

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
on_line = heart_line(groups.age).clip(0.001, 0.999)  # so that variances are positive
variance = on_line * (1 - on_line) / groups.people
pearson = np.sum((groups.proportion - on_line) ** 2 / variance)
line_p_value = special.chdtrc(len(groups) - 2, pearson)
lesson.metrics(curve_share_worse=curve_share, line_share_worse=line_share)
lesson.metrics(line_pearson_p_value=line_p_value)

# %% [markdown] slideshow={"slide_type": "notes"}
# Neither share is small.<!--? min(curve_share, line_share) > 0.1 --> The curve is closer to the counts than the line is,<!--? misfit(logistic_model, disease) < 0.8 * misfit(linear_model, disease) --> but a study of this size cannot reject either. A share near 100%<!--? curve_share > 0.9 --> says that the real counts are unusually close to the fit; it does not prove the model. This method is called a **parametric bootstrap** test of **goodness of fit**, and the share is its p-value.
#
# The p-value depends on how we measure misfit. **Pearson's chi-squared test** divides each squared difference by its variance, so it gives more weight to groups with probabilities near 0 or 1. For the line, its p-value is 0.36<!--= line_p_value :.2f -->, so this test does not reject the line either.<!--? line_p_value > 0.05 --> That value is only approximate, since the line expects less than one ill person in the youngest group.<!--? on_line[0] * groups.people[0] < 1 -->

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### The sigmoid on a computer
#
# In algebra, our two formulas for the sigmoid are equal. But a 64-bit floating-point number cannot exceed about $e^{709.78}$. Beyond that, `np.exp` **overflows** to infinity. Look at the two ends of this array.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
extreme = np.array([-1000.0, 0.0, 1000.0])
with np.errstate(over="ignore", invalid="ignore"):  # or NumPy would warn
    print("exp(η) / (1 + exp(η)):", np.exp(extreme) / (1 + np.exp(extreme)))
    print("exp(-η):              ", np.exp(-extreme))
    print("1 / (1 + exp(-η)):    ", 1 / (1 + np.exp(-extreme)))

# %% [markdown] slideshow={"slide_type": "notes"}
# At $\eta = 1000$, the first formula divides infinity by infinity. The result is `nan`, "not a number", which spoils every sum that it enters. The second formula overflows at $\eta = -1000$. It still returns 0, but NumPy warns, and `math.exp` would stop the program. Such values do occur: if a solver tries a slope of 1 on the bank's data, the log-odds reach 2,654<!--= balance.max() :,.0f -->.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Use each formula on its safe side
#
# The remedy is to use $1 / (1 + e^{-\eta})$ for $\eta \ge 0$, and $e^{\eta} / (1 + e^{\eta})$ for $\eta < 0$. In both, the exponential is $e^{-\lvert \eta \rvert}$, which is at most 1.


# %% slideshow={"slide_type": "-"} tags=["show-code"]
def stable_sigmoid(eta):
    small = np.exp(-np.abs(eta))
    return np.where(eta >= 0, 1, small) / (1 + small)


print(stable_sigmoid(extreme))

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Take logarithms from the log-odds
#
# A second problem begins much sooner. From about $\eta = 37$, even this sigmoid rounds to exactly 1, so $1 - p$ becomes 0. Lesson 2 needs $\log(1 - p)$. Since $1 - \sigma(\eta) = \sigma(-\eta)$, we can compute it as $\log \sigma(-\eta)$, without forming $p$. The logarithms of the two safe formulas are
#
# $$
# \log \sigma(\eta) = \begin{cases} -\log(1 + e^{-\eta}) & \eta \ge 0 \\ \eta - \log(1 + e^{\eta}) & \eta < 0. \end{cases}
# $$

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Two ways to compute log(1 − p)
#
# One expression covers both cases; `np.log1p(a)` is an accurate $\log(1 + a)$. For large $\eta$, the true value of $\log(1 - p)$ is very nearly $-\eta$.


# %% slideshow={"slide_type": "-"} tags=["show-code"]
def log_sigmoid(eta):
    return np.minimum(eta, 0) - np.log1p(np.exp(-np.abs(eta)))


large = np.array([10.0, 20.0, 40.0, 1000.0])
with np.errstate(divide="ignore"):
    print("from p:", np.log(1 - stable_sigmoid(large)).round(2))
print("from η:", log_sigmoid(-large).round(2))

# %% [markdown] slideshow={"slide_type": "notes"}
# Going through $p$ gives $-\infty$ at log-odds of only 40,<!--? stable_sigmoid(40.0) == 1 --> because the information was lost when $p$ was rounded. Working from $\eta$ is right throughout.<!--? np.allclose(log_sigmoid(-large), -large, atol=1e-3) --> The functions in `lib` are written in this way. We check ours against them, and against SciPy, where the sigmoid is called `expit`.

# %% slideshow={"slide_type": "skip"}
wide = np.linspace(-1000, 1000, 4001)
for ours, in_lib, in_scipy in [
    (stable_sigmoid, links.sigmoid, special.expit),
    (log_sigmoid, links.log_sigmoid, special.log_expit),
]:
    agree = [np.allclose(ours(wide), other(wide)) for other in (in_lib, in_scipy)]
    print(ours.__name__, "agrees with lib and SciPy:", all(agree))

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Other link functions
#
# Logistic regression is one kind of **generalised linear model**. Each kind applies a **link function** to the mean of the outcome, and sets the result equal to $\eta = x^\top \beta$.
#
# | regression | outcome | distribution | link | mean of $y$ |
# |---|---|---|---|---|
# | linear | any number | Gaussian | identity | $\eta$ |
# | logistic | 0 or 1 | Bernoulli | logit | $\sigma(\eta)$ |
# | Poisson | 0, 1, 2, … | Poisson | log | $e^{\eta}$ |

# %% [markdown] slideshow={"slide_type": "notes"}
# In each row, the link maps the possible means onto the whole real line, so that no value of $\eta$ gives an impossible mean. **Poisson regression** is for counts, such as a hospital's admissions in a day. Its mean need only be positive, so a logarithm is enough. Lesson 12 fits it, with a small change to the solver of lesson 4.
#
# Other S-shaped curves also keep a probability between 0 and 1. The Gaussian cumulative distribution function gives **probit regression** (lesson 12). We prefer the logit because its slopes are logarithms of odds ratios, and because its derivatives are simple. Lesson 11 gives a third reason: when the predictors are Gaussian in each class, with the same covariance, the log-odds are exactly linear.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Exercises
#
# The exercises run from routine to hard. They use `odds`, `sigmoid` and `fit`, from above.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 1: read a model
#
# An imaginary model gives the log-odds of passing an examination as $-3 + 0.5x$, where $x$ is hours of study.
#
# 1. Find the odds ratio for one hour, and say what it means in a sentence.
# 2. Find the probability of passing after 4 hours and after 5. Is their ratio the odds ratio?
# 3. After how many hours is the probability one half?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
odds_ratio = ...
after_4, after_5 = ..., ...
halfway = ...

# %% slideshow={"slide_type": "skip"} tags=["solution"]
odds_ratio = np.exp(0.5)
after_4, after_5 = sigmoid(-3 + 0.5 * np.array([4, 5]))
halfway = 3 / 0.5
print(f"odds ratio {odds_ratio:.2f}; one half at {halfway:.0f} hours")
print(f"probabilities {after_4:.3f} and {after_5:.3f}; ratio {after_5 / after_4:.2f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# "Students who study for one more hour have 1.65<!--= odds_ratio :.2f --> times the odds of passing." The ratio of the probabilities is only 1.40<!--= after_5 / after_4 :.2f -->, and unlike the odds ratio it depends on the starting point. The probability is one half where the log-odds are zero, at 6<!--= halfway --> hours.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 2: a curve through two points
#
# A logistic curve gives probability 0.2 at age 35, and 0.8 at age 60. Find $\beta_0$ and $\beta_1$. At what age is the probability one half? What do the coefficients become if the predictor is $u = (\text{age} - 50)/10$, in decades from 50?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
at_35, at_60 = ..., ...  # the log-odds at the two ages
slope = ...
intercept = ...

# %% slideshow={"slide_type": "skip"} tags=["solution"]
at_35, at_60 = np.log(odds(np.array([0.2, 0.8])))
slope = (at_60 - at_35) / (60 - 35)
intercept = at_35 - 35 * slope
print(f"in years: {intercept:.3f} + {slope:.4f} × age")
print(f"one half at age {-intercept / slope:.1f}")
print(f"in decades: {intercept + 50 * slope:.3f} + {10 * slope:.3f} × u")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# On the log-odds scale, this is a line through $(35, -\log 4)$ and $(60, \log 4)$. It crosses zero midway between them, at 47.5<!--= -intercept / slope :.1f -->. Substituting $\text{age} = 50 + 10u$ gives $\eta = (\beta_0 + 50\beta_1) + 10\beta_1 u$. The curve is the same, but the intercept, 0.277<!--= intercept + 50 * slope :.3f -->, is now the log-odds at 50 and not at birth. The slope, 1.109<!--= 10 * slope :.3f -->, is per decade.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 3: are the log-odds always straight?
#
# The Wisconsin data describe breast tumours, each benign or malignant. Use `mean_texture`, the variation of grey in an image of the cells, to predict a malignant tumour. Divide the rows into eight bins of about equal size, and compare each bin's log-odds with those of the fitted model. Do the observed log-odds follow a straight line?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
tumours = datasets.load("wisconsin")
texture = tumours.mean_texture
malignant = (tumours.diagnosis == "malignant").astype(float)
eighth = pd.qcut(texture, 8, labels=False)  # each row's bin, from 0 to 7

centre = texture.groupby(eighth).mean()
observed = ...  # the log-odds in each bin
modelled = ...  # the fitted log-odds at each centre

# %% slideshow={"slide_type": "skip"} tags=["solution"]
observed = np.log(odds(malignant.groupby(eighth).mean()))
intercept, slope = fit(texture, malignant)
modelled = intercept + slope * centre
comparison = pd.DataFrame({"texture": centre, "observed": observed, "model": modelled})
print(comparison.round(2).to_string(index=False))

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The observed log-odds rise through the first seven bins,<!--? observed.iloc[:7].is_monotonic_increasing --> and then stop rising.<!--? observed.iloc[7] < observed.iloc[6] + 0.1 --> The fitted line is a compromise: too high in the first and last bins, and too low in the sixth and seventh.<!--? (observed < modelled).iloc[[0, 7]].all() and (observed > modelled).iloc[[5, 6]].all() --> In the last bin its probabilities average 0.76<!--= sigmoid(intercept + slope * texture[eighth == 7]).mean() :.2f -->, but the proportion is 0.61<!--= sigmoid(observed.iloc[7]) :.2f -->. For 71<!--= (eighth == 7).sum() --> tumours, that is more than chance would easily explain.<!--? abs(observed - modelled).iloc[7] > 2.5 / np.sqrt((eighth == 7).sum() * sigmoid(modelled.iloc[7]) * sigmoid(-modelled.iloc[7])) --> Straight log-odds are an assumption, and `fit` returns a line whether it holds or not. One remedy is to add the square of the texture as a second predictor. Lesson 9 tries others.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 4: divide by four
#
# Starting from $\sigma' = \sigma(1 - \sigma)$, show that $\sigma'' = \sigma(1 - \sigma)(1 - 2\sigma)$. Deduce that one unit of $x$ can never change the probability by more than $\lvert \beta_1 \rvert / 4$. How close does the heart disease model come to that bound, between ages 20 and 70?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
heart_0, heart_1 = fit(age, disease)
years = np.arange(20, 71)
yearly_rise = ...  # the change in probability from each year to the next

# %% slideshow={"slide_type": "skip"} tags=["solution"]
yearly_rise = np.diff(sigmoid(heart_0 + heart_1 * years))
print(f"bound: {heart_1 / 4:.6f}")
print(f"largest rise: {yearly_rise.max():.6f}, from age {years[yearly_rise.argmax()]}")
print(f"smallest rise: {yearly_rise.min():.6f}, from age {years[yearly_rise.argmin()]}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# Differentiating $\sigma' = \sigma - \sigma^2$ gives $\sigma'' = \sigma'(1 - 2\sigma) = \sigma(1 - \sigma)(1 - 2\sigma)$. This is positive for $\eta < 0$ and negative for $\eta > 0$, so $\sigma'$ is largest at 0, where it is $1/4$. By the mean value theorem, for some $\eta^*$ between $\eta$ and $\eta + \beta_1$,
#
# $$
# \lvert \sigma(\eta + \beta_1) - \sigma(\eta) \rvert = \sigma'(\eta^*)\,\lvert \beta_1 \rvert \le \lvert \beta_1 \rvert / 4.
# $$
#
# The largest yearly rise is 99.98%<!--= yearly_rise.max() / (heart_1 / 4) :.2% --> of the bound, but the smallest is only 19%<!--= yearly_rise.min() / (heart_1 / 4) :.0% --> of it. So $\beta_1 / 4$ is a good approximation only where the probability is near one half.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 5: break it, then repair it
#
# The largest floating-point number is about $e^{709}$, so each formula for the sigmoid overflows on one side. The function below seems to use each on its safe side. Call it on `extremes` inside `with np.errstate(over="raise"):`. Why does it fail? Repair it without using `abs`.


# %% slideshow={"slide_type": "skip"} tags=["starter"]
def two_sided(eta):
    return np.where(eta >= 0, 1 / (1 + np.exp(-eta)), np.exp(eta) / (1 + np.exp(eta)))


extremes = np.array([-1000.0, -2.0, 0.0, 2.0, 1000.0])
# Call two_sided(extremes) here. Then write repaired(eta), and call it in the same way.


# %% slideshow={"slide_type": "skip"} tags=["solution"]
def repaired(eta):
    event, other = np.exp(np.minimum(eta, 0)), np.exp(np.minimum(-eta, 0))
    return event / (event + other)


with np.errstate(over="raise"):
    for function in (two_sided, repaired):
        try:
            print(function.__name__, function(extremes))
        except FloatingPointError as problem:
            print(function.__name__, "fails:", problem)

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# `np.where` is an ordinary function, so Python computes both formulas for every entry before it chooses between them. The bad values are discarded, but the overflow has already happened. The repair makes the choice *before* the exponential. It writes $\sigma(\eta) = e^{\eta} / (e^{\eta} + e^{0})$, and subtracts the larger exponent from both. Lesson 5 uses the same method for any number of classes.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 6: one line for each species
#
# Here is a way to use least squares on all three species of `iris`. For each species, fit a line in petal length to the outcome "1 for this species, otherwise 0". Then predict the species whose line is highest. How often is versicolor predicted? Explain why, by finding a point at which the lines meet.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
iris = datasets.load("iris")
indicators = pd.get_dummies(iris.species, dtype=float)  # a column for each species
design = np.column_stack([np.ones(len(iris)), iris.petal_length])
coefficients = ...  # shape (2, 3); see np.linalg.lstsq
winner = ...  # the predicted species of each flower

# %% slideshow={"slide_type": "skip"} tags=["solution"]
coefficients = np.linalg.lstsq(design, indicators, rcond=None)[0]
winner = indicators.columns[(design @ coefficients).argmax(axis=1)]
at_mean = design.mean(axis=0) @ coefficients
for k, name in enumerate(indicators.columns):
    print(f"{name}: predicted {(winner == name).sum()} times,", end=" ")
    print(f"slope {coefficients[1, k]:.3f}, height at the mean length {at_mean[k]:.3f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# Versicolor is never predicted.<!--? "versicolor" not in winner --> A least-squares line passes through the means of its data. The species are equally common, so all three lines meet at the mean petal length, at height $1/3$.<!--? np.allclose(at_mean, 1 / 3) --> Versicolor has petals of medium length, so its slope lies between the other two.<!--? coefficients[1, 0] < coefficients[1, 1] < coefficients[1, 2] --> To the left of the meeting point setosa's line is therefore highest, and to the right virginica's. The middle class is said to be **masked**. The model of lesson 5 does not have this problem.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Reading
#
# - James, Witten, Hastie, Tibshirani and Taylor, [*An Introduction to Statistical Learning*](https://www.statlearning.com/), chapter 4. The source of the Default data, and a short account of this lesson and the next with little algebra.
# - Berkeley's Data 100, [course notes](https://ds100.org/course-notes/), "Logistic Regression I". Takes the same route from averages to log-odds on basketball games, and goes on to the cross-entropy loss.
# - Bugbee and Wilber, ["Logistic Regression"](https://mlu-explain.github.io/logistic-regression/), MLU-Explain. An interactive example that predicts rain from temperature, in the vocabulary of machine learning.
# - Roback and Legler, [*Beyond Multiple Linear Regression*](https://bookdown.org/roback/bookdown-BeyondMLR/), chapter 6. Three case studies, with practice in odds ratios and empirical logit plots. The code is in R.
