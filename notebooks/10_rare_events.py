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
# # 10. Rare events: should we balance the classes?
#
# Only a few of a bank's customers fail to repay. Its model misses most of these people. Common advice is to *balance* the classes: to make them equally large before fitting. Should the bank follow it?

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### What you will be able to do
#
# - Judge a ranking by precision and recall.
# - Judge probabilities by a calibration plot, the Brier score and the log loss.
# - Say what class weights change, and what they do not.
# - Get probabilities and decisions from a sample that has a larger share of events than the population.

# %% [markdown] slideshow={"slide_type": "notes"}
# **Prerequisites:** odds and log-odds (lesson 1); the log-likelihood and Newton's method (lessons 2 and 3); the ROC curve and a threshold from costs (lesson 6); standard errors (lesson 7); Bayes' rule.
#
# **Time:** one lecture of 80 minutes, up to the take-aways. Allow longer if you work alone through every task.
#
# We begin by loading lesson 1's bank customers, and fitting their model again.

# %% slideshow={"slide_type": "skip"}
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.stats import binomtest
from sklearn import metrics
from sklearn.model_selection import StratifiedKFold

from lib import LogisticRegression, datasets
from lib.course import checks
from lib.course.lesson import Lesson
from lib.demos.class_weight import class_weight_demo
from lib.model import logit, sigmoid
from lib.model.prevalence import prevalence_shift
from lib.plots import rare_events

lesson = Lesson("10_rare_events")

# %% slideshow={"slide_type": "skip"} tags=["parameters"]
seed: int = lesson.params.get("seed", 0)
miss_cost: float = lesson.params.get("miss_cost", 9.0)
new_prevalence: float = lesson.params.get("new_prevalence", 0.01)
repeats: int = lesson.params.get("repeats", 200)
folds: int = lesson.params.get("folds", 5)
noise_columns: int = lesson.params.get("noise_columns", 30)
small_rows: int = lesson.params.get("small_rows", 1000)
tol: float = lesson.params.get("tol", 1e-8)

# %% slideshow={"slide_type": "skip"}
customers = datasets.load("default")
y = (customers["default"] == "Yes").to_numpy(dtype=int)
debt = customers["balance"].to_numpy() / 1000
X = np.column_stack([np.ones(len(y)), debt])
prevalence = y.mean()

model = LogisticRegression().fit(debt[:, None], y)
beta_plain = np.r_[model.intercept_, model.coef_[0]]
p_plain = sigmoid(X @ beta_plain)

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Accuracy hides a rare event
#
# Of lesson 1's 10,000<!--= len(y) :,d --> customers, 333<!--= y.sum() :d --> **default**: they fail to repay. A default ($y = 1$) is our *event*. The share of events, 3.3%<!--= prevalence :.1% -->, is called the **prevalence** and written $\pi$. Our **plain model** is the usual logistic regression on the debt. Where does its $p$ reach 0.5?

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
halfway = -beta_plain[0] / beta_plain[1]
lesson.figure(
    rare_events.debts(debt, y, halfway),
    "debts",
    alt=f"Histograms of debt for the customers who default and the far more numerous others. The fitted probability reaches one half at {1000 * halfway:,.0f} dollars.",
)

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["slide-only"]
# At 1,937<!--= 1000 * halfway :,.0f --> dollars. Most defaulters owe less.<!--? np.median(debt[y == 1]) < halfway -->

# %% [markdown] slideshow={"slide_type": "notes"}
# The data were simulated by the authors of *An Introduction to Statistical Learning*. They call the debt `balance`. We say "debt", because "balance" has another meaning in this lesson. We measure it in thousands of dollars. The fitted log-odds are $-10.65 + 5.50\,x$<!--= beta_plain[0] :.2f --><!--= beta_plain[1] :+.2f -->, for a debt $x$.
#
# The probability reaches 0.5 at 1,937<!--= 1000 * halfway :,.0f --> dollars, about where the two histograms cross. Most defaulters owe less than that.<!--? np.median(debt[y == 1]) < halfway --> At their debts, most customers repay, so the model is right to give them a probability below 0.5.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A rule that finds nobody is nearly always right
#
# We raise an **alarm**, and predict a default, if $p$ is at least a threshold $\tau$. The **recall**, or sensitivity, is the share of defaulters who get an alarm. Compare the model with a rule that never raises one.


# %% slideshow={"slide_type": "-"} tags=["plumbing"]
def outcomes(rules):
    """What each named array of alarms achieves."""
    rows = {
        name: {
            "accuracy": np.mean(alarm == y),
            "recall": alarm[y == 1].mean(),
            "missed": np.sum(~alarm & (y == 1)),
            "false alarms": np.sum(alarm & (y == 0)),
        }
        for name, alarm in rules.items()
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("rule")


shares = {"accuracy": ".1%", "recall": ".0%", "false alarms": ",d", "cost": ",.0f"}
first = outcomes({"no alarms": p_plain > 1, "plain, τ = 0.5": p_plain >= 0.5})
lesson.table(first, "accuracy", shares)
auc = metrics.roc_auc_score(y, p_plain)

# %% [markdown] slideshow={"slide_type": "fragment"}
# The accuracies hardly differ.<!--? np.ptp(first["accuracy"]) < 0.01 --> We need to judge three things separately: the *ranking* of the customers, the *probabilities*, and the *decisions*.

# %% [markdown] slideshow={"slide_type": "notes"}
# With no alarms, the accuracy is one minus the prevalence. So the rarer the event, the better this useless rule looks. The model misses 70%<!--= 1 - first["recall"].iloc[1] :.0% --> of the defaulters, and this is why people want to change the fit. Before we change it, we find out which of the three things is at fault. We start with the ranking.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Judging the ranking
#
# Lower the threshold step by step. The customers get their alarms in order, from the highest $p$ to the lowest. Each step gives three shares.
#
# | name | question |
# |---|---|
# | recall | What share of the defaulters get an alarm? |
# | false-positive rate | What share of the other customers get one? |
# | **precision** | What share of the alarms go to a defaulter? |
#
# Lesson 6's ROC curve uses the first two. The area under it, the AUC, is 0.948<!--= auc :.3f -->. The **precision-recall curve** plots the precision against the recall. Higher is better. A random order has a precision of about the prevalence.

# %% [markdown] slideshow={"slide_type": "notes"}
# In counts, the precision is defaulters found / (defaulters found + false alarms). To compute all three shares at every step, we sort the customers and keep running totals.

# %% slideshow={"slide_type": "skip"}
ranked = y[np.argsort(-p_plain)]  # the outcomes, from the highest p to the lowest
found, false_alarms = np.cumsum(ranked), np.cumsum(1 - ranked)

recall = found / y.sum()
false_positive_rate = false_alarms / (1 - y).sum()
precision = found / (found + false_alarms)
marked = np.argmax(recall >= 0.9)  # the first step with a recall of 90%

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: how many alarms are real?
#
# We lower the threshold until the recall is 90%. The false-positive rate is then 14%<!--= false_positive_rate[marked] :.0% -->. An alarm is *real* if it goes to a defaulter. What share of the alarms are real?
#
# - A. More than three quarters
# - B. About one half
# - C. Less than one quarter

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: C.**<!--? precision[marked] < 0.25 --> There are 300<!--= found[marked] :d --> real alarms and 1,357<!--= false_alarms[marked] :,d --> false ones, so the precision is 18%<!--= precision[marked] :.0% -->. A small share of a large class is still many people.
#
# - A. That would be true if the two classes were equally large.<!--? recall[marked] > 3 * false_positive_rate[marked] -->
# - B. That would need a false-positive rate of about 3%<!--= found[marked] / (1 - y).sum() :.0% -->.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The ROC curve and the precision-recall curve
#
# Each curve below has a point for every threshold. The two rings mark the same threshold. How near is each ring to its best corner (top left for ROC, top right for the other)?

# %% slideshow={"slide_type": "-"}
lesson.figure(
    rare_events.roc_and_precision(false_positive_rate, recall, precision, marked, prevalence),
    "precision_recall",
    alt=f"The ROC curve passes near its top left corner. The precision-recall curve falls steadily, to a precision of {precision[marked]:.0%} at a recall of 90%.",
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# At the same threshold, the ROC curve looks good, but most alarms are false.<!--? precision[marked] < 0.5 -->

# %% [markdown] slideshow={"slide_type": "notes"}
# Both curves are correct, but they answer different questions. Each rate of the ROC curve is measured within one class, so the ROC curve does not depend on the prevalence. Precision mixes the classes, and tells the bank what an alarm is worth. The right-hand curve is jagged at its left end, where the precision comes from very few alarms.

# %% [markdown] slideshow={"slide_type": "skip"}
# One number can summarise the precision-recall curve. Go down the ranking, and at each defaulter note the precision so far. The mean of these 333<!--= y.sum() :d --> numbers is the **average precision**. It is roughly the area under the curve. Because precision mixes the classes, do not compare it between data sets with different prevalences.

# %% slideshow={"slide_type": "skip"}
average_precision = precision[ranked == 1].mean()
print(f"average precision {average_precision:.2f}")

# %% [markdown] slideshow={"slide_type": "skip"}
# A random order ("guessing" in the figure) gives about the prevalence, 0.03<!--= prevalence :.2f -->. So our ranking is far better than that, although finding nearly all the defaulters takes many false alarms.<!--? average_precision > 10 * prevalence and precision[marked] < 0.25 -->
#
# Both curves depend only on the order of the customers. If we halved every $p$, neither would change. So they cannot tell us whether the probabilities are right.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Judging the probabilities
#
# Take the customers with $p$ near 0.1. If the model is **calibrated**, about 10% of them default, and likewise for every $p$. A **calibration plot** groups the customers by $p$, and counts the defaults. Are the points near the diagonal?

# %% slideshow={"slide_type": "skip"}
band = np.digitize(p_plain, [0.01, 0.03, 0.1, 0.3, 0.6])  # the edges of six groups
by_band = pd.DataFrame({"p": p_plain, "y": y}).groupby(band)
groups = by_band.agg(size=("y", "size"), events=("y", "sum"), predicted=("p", "mean"))
groups["observed"] = groups["events"] / groups["size"]

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
groups[["low", "high"]] = [
    tuple(binomtest(events, size).proportion_ci(method="wilson"))
    for events, size in zip(groups["events"], groups["size"], strict=True)
]
lesson.table(groups, "calibration", show=False)
lesson.figure(
    rare_events.calibration(groups),
    "calibration",
    alt=f"The share who default against the mean predicted probability in {len(groups)} groups, with 95% intervals, on ordinary and on logarithmic axes.",
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# Yes: every interval crosses the diagonal. The plain model looks calibrated.<!--? groups["predicted"].between(groups["low"], groups["high"]).all() -->

# %% [markdown] slideshow={"slide_type": "notes"}
# The bars are 95% confidence intervals. A point below the diagonal would mean that the model predicts too many defaults there.
#
# With a rare event, most rows have a small $p$. The lowest group alone holds 7,099<!--= groups["size"].iloc[0] :,d --> customers. That is why our groups are narrow near zero, and why the right-hand panel repeats the plot on logarithmic axes.
#
# To compare models, we also want a single number. Lesson 6 used the **log loss**, $-\ell / n$. The Brier score is another such number.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Your turn: the Brier score
#
# The **Brier score** is the mean squared difference between each outcome and its predicted probability of being 1. Smaller is better. Our **baseline** ignores the debt, and gives every row the prevalence as its probability.
#
# `y` holds the outcomes, and `p` the model's probabilities. Return two Brier scores: that of `p`, and that of the baseline.


# %% slideshow={"slide_type": "-"} tags=["your-turn"]
def brier_scores(y, p):
    ### BEGIN SOLUTION
    return np.mean((y - p) ** 2), np.mean((y - y.mean()) ** 2)
    ### END SOLUTION


# %% tags=["check"]
checks.expect(
    brier_scores,
    [np.array([0, 0, 0, 0, 1]), np.array([0.1, 0.2, 0.3, 0.4, 0.5])],
    (0.11, 0.16),
    {
        "Take the mean over the rows, not the sum.": (0.55, 0.8),
        "Square each difference; do not take its absolute value.": (0.3, 0.32),
        "Do not take a square root.": (0.11**0.5, 0.4),
        "The baseline's probability is the mean of y, not of p.": (0.11, 0.17),
        "The baseline's probability is the prevalence, not 0.5.": (0.11, 0.25),
        "Score the prevalence as a probability for every row.": (0.11, 0.2),
        "Use the prevalence of the y that is passed in.": (0.11, 0.16 + (0.2 - prevalence) ** 2),
        "Return the score of p first.": (0.16, 0.11),
    },
)

# %% slideshow={"slide_type": "fragment"}
brier, brier_baseline = brier_scores(y, p_plain)
print(f"plain model {brier:.4f}, baseline {brier_baseline:.4f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# As a formula, the Brier score is $\frac1n \sum_i (y_i - p_i)^2$. The baseline's squared difference is $(1 - \pi)^2$ for a share $\pi$ of the rows, and $\pi^2$ for the rest. So it scores $\pi(1 - \pi)^2 + (1 - \pi)\pi^2 = \pi(1 - \pi)$, which is near zero for any rare event. That is why we give a score beside its baseline. Our model's score is 33%<!--= 1 - brier / brier_baseline :.0% --> lower than the baseline's.
#
# The baseline is perfectly calibrated, and yet it cannot tell one customer from another. The Brier score and the log loss reward both calibration and a good ranking. On average, no probability scores better than the true one, as the optional section "The true probability has the best score" proves.
#
# We have judged the model on the rows that it was fitted to, which lesson 6 warned against. With only two coefficients and hundreds of events, that should matter little. Cross-validation lets us check.

# %% slideshow={"slide_type": "skip"}
splitter = StratifiedKFold(folds, shuffle=True, random_state=seed)
p_held = np.empty(len(y))
for fitted, held in splitter.split(X, y):
    fold_model = LogisticRegression().fit(debt[fitted, None], y[fitted])
    p_held[held] = fold_model.predict_proba(debt[held, None])[:, 1]

brier_held = brier_scores(y, p_held)[0]
print(f"Brier score: fitted rows {brier:.4f}, held-out rows {brier_held:.4f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# The held-out Brier score, 0.0217<!--= brier_held :.4f -->, is almost the same as on the fitted rows, so we go on using all the rows.<!--? abs(brier_held / brier - 1) < 0.01 --> A model with many predictors would need held-out rows for every measure in this lesson.
#
# So far we have found a good ranking and good probabilities. Now we try the advice.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Class weights
#
# A **class weight** $k$ counts each event $k$ times, as if we had copied its row (**oversampling**). Let $v_i = k$ for an event, and $v_i = 1$ otherwise. We maximise
#
# $$
# \sum_i v_i \bigl[y_i \log p_i + (1 - y_i) \log(1 - p_i)\bigr].
# $$
#
# The weights are **balanced** if they add up to the same total for the events as for the non-events. Here that needs $k = 29.03$<!--= 1 / prevalence - 1 :.2f -->, the number of non-events for each event. We call the result the **balanced model**.

# %% [markdown] slideshow={"slide_type": "notes"}
# We fit it by Newton's method. Each row's term of the log-likelihood is multiplied by $v_i$, and so are its terms of the gradient and the curvature. The rest is lesson 3's loop.


# %% slideshow={"slide_type": "skip"}
def fit(X, y, k=1):
    v = np.where(y == 1, k, 1)
    beta = np.zeros(X.shape[1])
    for _ in range(100):
        p = sigmoid(X @ beta)
        curvature = (X.T * (v * p * (1 - p))) @ X
        step = np.linalg.solve(curvature, X.T @ (v * (y - p)))
        beta = beta + step
        if np.linalg.norm(step) < tol:
            break
    return beta


# %% slideshow={"slide_type": "skip"}
k = (1 - y).sum() / y.sum()  # non-events for each event
beta_balanced = fit(X, y, k)
p_balanced = sigmoid(X @ beta_balanced)
recall_balanced = np.mean(p_balanced[y == 1] >= 0.5)

from_lib = LogisticRegression(class_weight="balanced").fit(debt[:, None], y)
theirs = np.r_[from_lib.intercept_, from_lib.coef_[0]]
print("agrees with lib to 1e-6:", np.allclose(beta_balanced, theirs, rtol=0, atol=1e-6))

# %% [markdown] slideshow={"slide_type": "notes"}
# scikit-learn has the same option, `class_weight="balanced"`, and gives this fit if we turn off its default penalty with `C=np.inf`. For a whole number $k$, the weighted fit is exactly the fit to data with $k$ copies of each event.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: what happens to the AUC?
#
# At $\tau = 0.5$, balancing raises the recall from 30%<!--= first["recall"].iloc[1] :.0% --> to 89%<!--= recall_balanced :.0% -->. What does it do to the AUC?
#
# - A. The AUC rises, nearly to 1.
# - B. The AUC does not change.
# - C. The AUC falls a little.

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: B.**<!--? min(beta_plain[1], beta_balanced[1]) > 0 --> Both models have one predictor and a positive slope. So both rank the customers by their debt, in exactly the same order.
#
# - A. More defaulters are found, but recall describes one threshold, and the AUC describes them all. The plain model finds as many defaulters at a lower threshold.
# - C. More false alarms, with more defaulters found, is another point on the same ROC curve.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### What the weight moves
#
# Drag $k$ down to 1, and then up. Pink is the weighted fit, and black the plain one. The ring marks $\tau = 0.5$. Which of the three pink curves stays in place?

# %% slideshow={"slide_type": "-"}
class_weight_demo(debt, y, band, label="Debt (thousands of dollars)")

# %% [markdown] slideshow={"slide_type": "notes"}
# As $k$ grows, the fitted curve slides to the left, and hardly changes its shape.<!--? beta_balanced[0] > beta_plain[0] and abs(beta_balanced[1] / beta_plain[1] - 1) < 0.1 --> The precision-recall curve is exactly the same as the black one, and only the ring moves along it.<!--? min(beta_plain[1], beta_balanced[1]) > 0 --> So the average precision stays the same too. In the calibration plot we keep the same six groups of customers for every $k$. A group's share of defaults therefore cannot change, but its predicted probability rises, so its point leaves the diagonal.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The same ranking, and worse probabilities
#
# In the next table, the AUC judges the ranking. The Brier score and lesson 6's log loss, $-\ell / n$, judge the probabilities: smaller is better. Compare the balanced model with both other rows.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
forecasts = {"baseline": np.full(len(y), prevalence), "plain": p_plain, "balanced": p_balanced}
quality = pd.DataFrame.from_dict(
    {
        name: {
            "AUC": metrics.roc_auc_score(y, p),
            "mean p": p.mean(),
            "Brier score": brier_scores(y, p)[0],
            "log loss": metrics.log_loss(y, p),
        }
        for name, p in forecasts.items()
    },
    orient="index",
).rename_axis("model")
lesson.table(quality, "quality", ".3f")

# %% [markdown] slideshow={"slide_type": "fragment"}
# The balanced model expects 2,004<!--= p_balanced.sum() :,.0f --> defaults, and there are 333<!--= y.sum() :d -->. Its probabilities score worse than those of the baseline, which ignores the debt.<!--? (quality.iloc[2, 2:] > quality.iloc[0, 2:]).all() --> The ranking is the same here, but with several predictors it can change (exercise 3).

# %% [markdown] slideshow={"slide_type": "notes"}
# Of the customers to whom the balanced model gives a probability between 0.4 and 0.6, only 4%<!--= y[abs(p_balanced - 0.5) < 0.1].mean() :.0% --> default. The plain model's mean $p$ equals the prevalence exactly, as lesson 2 showed for the fitted rows.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### A weight multiplies the odds
#
# Why does the weight move the fitted curve? Take many customers with the same debt, of whom a share $q$ default. With weights, the events count as $kq$, against $1 - q$ for the others.

# %% [markdown] slideshow={"slide_type": "fragment"}
# As with lesson 2's coin,
#
# $$
# kq \log p + (1 - q) \log(1 - p)
# $$
#
# is greatest when
#
# $$
# \frac{p}{1 - p} = \frac{kq}{1 - q}.
# $$

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The weight goes into the intercept
#
# So the weighted fit estimates the log-odds
#
# $$
# \log\frac{kq}{1 - q} = \log\frac{q}{1 - q} + \log k.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# If the true log-odds are $\beta_0 + \beta_1 x$, it estimates $(\beta_0 + \log k) + \beta_1 x$: the same slope, and a larger intercept.

# %% [markdown] slideshow={"slide_type": "fragment"}
# In a finite sample, that result is only approximate. Here $\log k = 3.37$<!--= np.log(k) :.2f -->. The intercept rises by 3.23<!--= beta_balanced[0] - beta_plain[0] :.2f -->, and the slope goes from 5.50<!--= beta_plain[1] :.2f --> to 5.60<!--= beta_balanced[1] :.2f -->.

# %% [markdown] slideshow={"slide_type": "notes"}
# The estimates differ because the two fits give different importance to the same noisy rows. If the true log-odds are a straight line, the difference between the slopes goes to zero as the data grow. If they are not, a real difference remains, as the optional section "When the model is wrong" shows. With several predictors the order of the rows can change too: a little if the model is right, and sometimes much if it is wrong (exercise 3).

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Your turn: move the threshold instead
#
# Suppose that a weighted model's odds are exactly `k` times the plain model's. It raises an alarm when its probability is at least `tau`. Return the *matching threshold*: the one on the plain model's probability that gives the same alarms. You may use `logit` and `sigmoid`.


# %% slideshow={"slide_type": "skip"} tags=["your-turn"]
def matching_threshold(tau, k):
    ### BEGIN SOLUTION
    return sigmoid(logit(tau) - np.log(k))
    ### END SOLUTION


# %% tags=["check"]
checks.expect(
    matching_threshold,
    [0.8, 6.0],
    0.4,
    {
        "The plain model's odds are smaller: divide them by k.": 0.96,
        "Divide the odds by k, not the probability.": 0.8 / 6,
        "These are odds. Turn them into a probability.": 2 / 3,
        "These are log-odds. Turn them into a probability.": np.log(2 / 3),
        "That is right only if tau is 0.5.": 1 / 7,
        "The log-odds change by log k, not by k.": sigmoid(np.log(4) - 6),
    },
)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A lower threshold does the same
#
# At $\tau = 0.5$ the weighted odds are 1, so the plain odds are $1/k$. The **matching threshold** for the plain model is therefore
#
# $$
# \frac{1/k}{1 + 1/k} = \frac{1}{1 + k}.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# For $n_1$ events and $n_0$ non-events, the balanced $k$ is $n_0 / n_1$. The threshold is then the prevalence:
#
# $$
# \frac{1}{1 + n_0 / n_1} = \frac{n_1}{n_1 + n_0} = \pi.
# $$

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Balancing against the matching threshold
#
# The last rule in the table is the plain model at the matching threshold. Compare the last two rules.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
matching = float(matching_threshold(0.5, k))
alike = outcomes(
    {
        "plain, τ = 0.5": p_plain >= 0.5,
        "balanced, τ = 0.5": p_balanced >= 0.5,
        f"plain, τ = {matching:.3f}": p_plain >= matching,
    }
)
differ = [
    np.sum((p_balanced >= tau) != (p_plain >= matching_threshold(tau, k)))
    for tau in (0.1, 0.5, 0.9)
]
lesson.table(alike, "matching", shares)

# %% [markdown] slideshow={"slide_type": "fragment"}
# They are nearly the same.<!--? differ[1] < 0.005 * len(y) --> So the higher recall came from a lower threshold, and not from a better model.<!--? max(differ) < 0.02 * len(y) -->

# %% [markdown] slideshow={"slide_type": "notes"}
# For $\tau$ = 0.1, 0.5 and 0.9, the balanced model and the matching rule disagree on only 59<!--= differ[0] :d -->, 1<!--= differ[1] :d --> and 13<!--= differ[2] :d --> customers. The match is not exact, because the slope moved, and the intercept did not rise by exactly $\log k$. With one predictor, some threshold always gives exactly the same alarms, since each rule is just a limit on the debt.
#
# Comparing both models at 0.5 is a common mistake, because that number means a different risk in each.
#
# Weights are one way to balance the classes. We now try another.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Case-control samples
#
# **Undersampling** leaves out non-events. It gives a **case-control sample**: rows selected by their outcome. Ours has all 333<!--= y.sum() :d --> defaulters (the *cases*), and equally many others, drawn at random (the *controls*). We fit it without weights. How do the log-odds change?


# %% slideshow={"slide_type": "skip"}
def case_control(y, rng):
    """The row numbers of every event, and of equally many non-events."""
    cases, others = np.flatnonzero(y == 1), np.flatnonzero(y == 0)
    return np.r_[cases, rng.choice(others, len(cases), replace=False)]


kept = case_control(y, np.random.default_rng(seed))
beta_sample = fit(X[kept], y[kept])  # no weights

# %% slideshow={"slide_type": "-"}
lesson.figure(
    rare_events.case_control(debt[kept], y[kept], beta_plain, beta_sample),
    "case_control",
    alt="Left: histograms of debt for the cases and for equally many controls. Right: the log-odds fitted to the sample, above those fitted to all the customers.",
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# The lines are nearly parallel, and the sample's is higher.<!--? abs(beta_sample[1] / beta_plain[1] - 1) < 0.2 and (X @ (beta_sample - beta_plain)).min() > 1 -->

# %% [markdown] slideshow={"slide_type": "notes"}
# The sample's slope is 5.81<!--= beta_sample[1] :.2f -->, against 5.50<!--= beta_plain[1] :.2f --> for all the customers. Selecting by the outcome changes the sizes of the classes. Apart from chance, it leaves the distribution of debts *within each class* as it was. Medical studies of rare diseases often collect a case-control sample from the start, because each record is expensive.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Selecting by the outcome changes only the intercept
#
# We keep each event with probability $a_1$, and each non-event with probability $a_0$, whatever its $x$. Let $q$ be the true probability of the event at $x$. A row is then a kept event with probability $a_1 q$, and a kept non-event with probability $a_0 (1 - q)$. By Bayes' rule,
#
# $$
# P(y = 1 \mid x, \text{kept}) = \frac{a_1 q}{a_1 q + a_0 (1 - q)}.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# So the odds in the sample are $a_1 q$ to $a_0 (1 - q)$. If the true log-odds are $\beta_0 + \beta_1 x$, the sample's are
#
# $$
# \log\frac{a_1}{a_0} + \log\frac{q}{1 - q} = \Bigl(\beta_0 + \log\frac{a_1}{a_0}\Bigr) + \beta_1 x.
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# The ratio $a_1 / a_0$ does what the class weight $k$ did. In our sample $a_1 = 1$ and $a_0$ is 333<!--= y.sum() :d --> out of 9,667<!--= (1 - y).sum() :,d -->, so the ratio is the balanced $k$ again. The argument holds for any number of predictors: every slope, and so every odds ratio, is the same in the sample as in the **population** from which it was drawn. This is exact for the true coefficients, while the estimates also vary by chance.
#
# The argument needs the selection to depend on the outcome *alone*. If we took our controls only from customers with small debts, the slope would be wrong too.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Your turn: correct the intercept
#
# Often we know the prevalence, but not $a_1 / a_0$. Of $n_1$ events and $n_0$ non-events we keep about $a_1 n_1$ and $a_0 n_0$, so the *overall* odds are multiplied by $a_1 / a_0$ too.
#
# `intercept` was fitted to a sample whose share of events is `sample_share`. Return the intercept for a population whose share is `prevalence`. This step is called the **prior correction**.


# %% slideshow={"slide_type": "skip"} tags=["your-turn"]
def corrected_intercept(intercept, sample_share, prevalence):
    ### BEGIN SOLUTION
    log_ratio = logit(sample_share) - logit(prevalence)  # log(a1 / a0)
    return intercept - log_ratio
    ### END SOLUTION


# %% tags=["check"]
# The odds are 1/4 in the sample, and 1/49 in the population.
checks.expect(
    corrected_intercept,
    [-1.5, 0.2, 0.02],
    -1.5 - np.log(49 / 4),
    {
        "Events are rarer in the population, so the intercept must fall.": -1.5 + np.log(49 / 4),
        "Use the ratio of the odds, not of the shares.": -1.5 - np.log(10),
        "The sample's share is not always one half: use it too.": -1.5 - np.log(49),
        "The intercept changes by the logarithm of the ratio.": -1.5 - 49 / 4,
        "This is the change. Add it to the intercept.": -np.log(49 / 4),
    },
)

# %% slideshow={"slide_type": "skip"}
intercept = corrected_intercept(beta_sample[0], y[kept].mean(), prevalence)
p_sample = sigmoid(X @ beta_sample)
p_corrected = sigmoid(intercept + beta_sample[1] * debt)
for name, p in {"as fitted": p_sample, "corrected": p_corrected}.items():
    score = brier_scores(y, p)[0]
    print(f"{name}, on all the customers: mean p {p.mean():.3f}, Brier {score:.4f}")

# %% [markdown] slideshow={"slide_type": "skip"}
# The corrected model used only 666<!--= len(kept) :d --> rows, and its Brier score is almost that of the plain model, 0.0217<!--= brier :.4f -->.<!--? brier_scores(y, p_corrected)[0] < 1.05 * brier --> The sample's overall odds are $\bar y / (1 - \bar y)$, where $\bar y$ is its share of events, and the population's are $\pi / (1 - \pi)$. Their ratio is $a_1 / a_0$. The prior correction subtracts its logarithm:
#
# $$
# \text{corrected intercept} = \text{fitted intercept} - \bigl[\operatorname{logit}(\bar y) - \operatorname{logit}(\pi)\bigr].
# $$
#
# The prevalence must come from outside the sample, because we chose $\bar y$ ourselves. For the same reason, a precision, a Brier score or a cost that is measured on the sample does not describe the population. The AUC does, and so do a given rule's recall and false-positive rate, since they do not depend on the sizes of the classes.
#
# One sample could be lucky, so we check by simulation. We take the plain model as the truth, and draw new outcomes for all the customers, many times. Each time we draw a case-control sample, fit it, and correct its intercept.

# %% slideshow={"slide_type": "skip"}
rng = np.random.default_rng(seed)
results = []
for _ in range(repeats):
    y_new = (rng.random(len(y)) < p_plain).astype(int)
    chosen = case_control(y_new, rng)
    b0, b1 = fit(X[chosen], y_new[chosen])
    corrected = corrected_intercept(b0, y_new[chosen].mean(), y_new.mean())
    results.append({"intercept": b0, "corrected": corrected, "case-control": b1})
estimates = pd.DataFrame(results)
centre, spread = estimates.mean(), estimates.std()

# %% [markdown] slideshow={"slide_type": "slide"} tags=["slide-only"]
# ### The prior correction
#
# Selection multiplies the *overall* odds by $a_1 / a_0$ too. So with a share $\bar y$ of events in the sample, and $\pi$ in the population,
#
# $$
# \log\frac{a_1}{a_0} = \operatorname{logit}(\bar y) - \operatorname{logit}(\pi),
# $$
#
# $$
# \text{corrected intercept} = \text{fitted intercept} - \log(a_1 / a_0).
# $$
#
# - For our sample, we subtract $\log k$, as for balanced weights.<!--? np.isclose(beta_sample[0] - intercept, np.log(k)) -->
# - The correction also suits a bank with a new prevalence, if the debts *within each class* are distributed as ours are.

# %% [markdown] slideshow={"slide_type": "notes"} tags=["slide-only"]
# The prevalence must come from outside the sample, because we chose $\bar y$ ourselves. For a new bank, our own prevalence takes the place of $\bar y$, and the new bank's takes the place of $\pi$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Checking the correction by simulation
#
# We simulate 200<!--= repeats :,d --> banks, and fit a case-control sample from each. Which estimates are centred on the truth?

# %% slideshow={"slide_type": "-"}
lesson.table(
    pd.DataFrame({"mean": centre, "sd": spread}).rename_axis("estimate"), "simulation", show=False
)
lesson.figure(
    rare_events.simulated_estimates(estimates, beta_plain),
    "simulation",
    alt="Histograms of estimates from simulated case-control samples, with the true values marked. Left: the intercept before and after correction. Right: the slope.",
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# The corrected intercept is centred on the truth.<!--? abs(centre["corrected"] - beta_plain[0]) < 0.35 * spread["corrected"] --> The slope needs no correction.<!--? abs(centre["case-control"] - beta_plain[1]) < 0.35 * spread["case-control"] -->

# %% [markdown] slideshow={"slide_type": "notes"}
# The true intercept is −10.65<!--= beta_plain[0] :.2f -->. The estimates average −7.37<!--= centre["intercept"] :.2f --> as fitted, and −10.73<!--= centre["corrected"] :.2f --> after the correction. The slopes average 5.57<!--= centre["case-control"] :.2f -->, against a true 5.50<!--= beta_plain[1] :.2f -->. The averages are not exact, because the simulation is finite, and because maximum likelihood has a small bias in samples of this size.

# %% [markdown] slideshow={"slide_type": "skip"}
# The correction has its name because the prevalence is the *prior* probability of the event: its probability before we see $x$. That can also change when we take a model to a new place.

# %% [markdown] slideshow={"slide_type": "skip"} tags=["question"]
# ### Predict: does a new prevalence need the correction?
#
# We take the plain model to two banks with a lower prevalence than ours. At the first, the debts *within each class* are distributed as ours are: $P(x \mid y)$ is the same. At the second, customers owe less, but a customer with a given debt has the same risk as here: $P(y \mid x)$ is the same. Where should we correct the intercept?
#
# - A. At the first bank
# - B. At the second bank
# - C. At both banks

# %% [markdown] slideshow={"slide_type": "skip"} tags=["answer"]
# **Answer: A.** There only the sizes of the classes differ from ours, as in a case-control sample. At the second bank, the model is already right.
#
# - B. The risk at each debt is all that the model describes, and it has not changed. The model predicts fewer defaults there because it sees smaller debts (exercise 5).
# - C. A new prevalence is not enough. We must ask *why* it differs.

# %% [markdown] slideshow={"slide_type": "skip"} tags=["answer"]
# Our data are like a case-control sample from the first bank. So in the correction, our own prevalence takes the place of the sample's share. The optional section "The model at another bank" measures what the correction gains there.

# %% [markdown] slideshow={"slide_type": "skip"}
# So before you correct for a new prevalence, ask why it differs. We can now return to our own bank.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## So, should the bank balance the classes?
#
# After an alarm, the bank refuses more credit. Suppose that a false alarm costs 1, and a missed default $c = 9$<!--= miss_cost -->. For *calibrated* probabilities, lesson 6's threshold is $\tau = 1/(1 + c) = 0.1$<!--= 1 / (1 + miss_cost) :.2g -->. The table gives the total costs on all the customers. *Corrected* means that we subtract $\log k$ from the intercept. Which rules cost least?

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
threshold = 1 / (1 + miss_cost)
candidates = {
    "plain": p_plain,
    "balanced": p_balanced,
    "case-control": p_sample,
    "balanced, corrected": sigmoid(X @ beta_balanced - np.log(k)),
    "case-control, corrected": p_corrected,
}
decisions = pd.DataFrame(
    [
        [np.where(p >= tau, 1 - y, miss_cost * y).sum() for tau in (0.5, threshold)]
        for p in candidates.values()
    ],
    pd.Index(list(candidates), name="model"),
    [f"cost at τ = {tau:.2g}" for tau in (0.5, threshold)],
)
at_half, at_threshold = decisions.to_numpy().T
uncorrected, calibrated = [1, 2], [0, 3, 4]  # rows of the table
lesson.table(decisions, "decisions", ",.0f")
lesson.metrics(
    plain_intercept=beta_plain[0],
    plain_slope=beta_plain[1],
    balanced_intercept=beta_balanced[0],
    balanced_slope=beta_balanced[1],
    corrected_intercept=float(intercept),
    sample_slope=beta_sample[1],
    auc=auc,
    average_precision=average_precision,
    brier=brier,
    brier_baseline=brier_baseline,
    matching_threshold=matching,
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# The plain and the corrected models cost least, and about equally, at $\tau = 0.1$<!--= threshold :.2g -->.<!--? at_threshold[calibrated].max() < min(at_half.min(), at_threshold[uncorrected].min(), 1.05 * at_threshold.min()) --> So the bank does not need to balance. It needs only a lower threshold.

# %% [markdown] slideshow={"slide_type": "notes"}
# The fault that we saw at the start was in the decisions: a threshold of 0.5 treats a miss and a false alarm as equally bad.
#
# Here, weights and undersampling give about the same costs, both before the correction and after it.<!--? np.allclose(decisions.iloc[[1, 3]], decisions.iloc[[2, 4]], rtol=0.1) --> For our case-control sample, subtracting $\log k$ is the prior correction, because $a_1 / a_0 = k$.
#
# Without the correction, either model at $\tau = 0.5$ acts like the plain model at $\tau = 1/(1 + k)$. That threshold would be right if the cost of a miss were $k = 29$<!--= k :.0f -->, but it is $c = 9$<!--= miss_cost -->. The number $k$ comes from the sizes of the classes, and not from the bank's costs. Balancing and then *also* lowering the threshold favours the events twice. That costs more than raising no alarms at all, which costs 2,997<!--= miss_cost * y.sum() :,.0f -->.<!--? at_threshold[uncorrected].min() > miss_cost * y.sum() -->
#
# We could also take the weight from the costs, $k = c$, and keep $\tau = 0.5$. The alarms are then nearly the same as the plain model's at $\tau = 0.1$<!--= threshold :.2g -->.<!--? np.mean((X @ fit(X, y, miss_cost) >= 0) != (p_plain >= threshold)) < 0.005 --> For a model that fits well, this weight and the two corrected models are longer ways to the same result. The bank should keep its plain model, and lower the threshold.
#
# If the costs are unknown, fix the number of alarms that the bank can handle, and give them to the highest $p$. Or fix the lowest precision that it accepts, and take the threshold with the highest recall at that precision.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Take-aways
#
# - Judge the ranking, the probabilities and the decisions separately, each beside a baseline.
# - With a rare event, a high AUC can go with a low precision.
# - If the model fits well, a class weight $k$ adds about $\log k$ to the intercept. It acts like a lower threshold, and spoils the calibration.
# - Selecting rows by their outcome alone changes the true intercept, but not the true slopes. If the model fits well, correct its intercept with the prevalence.
# - First get calibrated probabilities. Then take the threshold from the costs.

# %% [markdown] slideshow={"slide_type": "-"} tags=["slide-only"]
# At home: the tasks "Move the threshold instead" and "Correct the intercept" in the notebook.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Going further
#
# - The true probability has the best score
# - What does balancing lose?
# - The model at another bank
# - Recalibration
# - Resample inside the folds
# - How many events does a model need?
# - When the model is wrong

# %% [markdown] slideshow={"slide_type": "notes"}
# Each section needs only the lesson up to the take-aways.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### The true probability has the best score
#
# Could a wrong probability have a better Brier score? Suppose that a customer defaults with true probability $q$, and we report $p$. The squared difference is $(1 - p)^2$ after a default, and $p^2$ otherwise. We expand its expected value, and then add and subtract $q^2$:
#
# $$
# q(1 - p)^2 + (1 - q)p^2 = q - 2qp + p^2 = (p - q)^2 + q(1 - q).
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# This is least at $p = q$, and only there, however rare the event. Such a score is called **strictly proper**. The log loss is strictly proper too. Accuracy is not.

# %% [markdown] slideshow={"slide_type": "notes"}
# The term $q(1 - q)$ is the variance of the outcome, which no choice of $p$ can remove.
#
# The expected log loss is $-q \log p - (1 - q)\log(1 - p)$. Its derivative is $(p - q) / [p(1 - p)]$, which changes from negative to positive at $p = q$. So, if the model has the right shape, maximum likelihood estimates the true probabilities without any balancing. Accuracy sees only which side of the threshold $p$ is on. With a threshold of 0.5, it cannot tell 0.01 from 0.4.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### What does balancing lose?
#
# A corrected estimate can be right on average, and still vary more than it needs to. We simulate banks again, with the plain model as the truth, and estimate the slope in four ways:
#
# - from all the rows, without weights;
# - from all the rows, with balanced weights;
# - from a case-control sample;
# - from an ordinary random sample of the same size.
#
# The standard deviation of each estimate, over the banks, is its standard error.

# %% slideshow={"slide_type": "skip"}
rng = np.random.default_rng(seed)
results = []
for _ in range(repeats):
    y_new = (rng.random(len(y)) < p_plain).astype(int)
    chosen = case_control(y_new, rng)
    at_random = rng.choice(len(y), len(chosen), replace=False)
    results.append(
        {
            "all rows": fit(X, y_new)[1],
            "balanced": fit(X, y_new, 1 / y_new.mean() - 1)[1],
            "case-control": fit(X[chosen], y_new[chosen])[1],
            "random sample": fit(X[at_random], y_new[at_random])[1],
        }
    )
slopes = pd.DataFrame(results)
factor = slopes.std() / slopes["all rows"].std()

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: what do we lose by leaving out rows?
#
# Our case-control sample has 7%<!--= len(kept) / len(y) :.0% --> of the rows. In a *random* sample of that size, the slope's standard error is about 4.5<!--= round(2 * factor["random sample"]) / 2 --> times that from all the rows. What is the factor for the case-control sample?
#
# - A. About 15
# - B. About 4.5<!--= round(2 * factor["random sample"]) / 2 -->
# - C. About 2

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: C.**<!--? 1.5 < factor["case-control"] < 2.5 --> The events are what we lack, and this sample keeps them all. The random one has only about 22<!--= len(kept) * prevalence :.0f -->.
#
# - A. The sample is not like the population, but that affects only the intercept, which we can correct.
# - B. The two samples have equally many rows, but rows are not equally useful. One more non-event, among thousands, tells us very little.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Both ways to balance make the slope less precise
#
# Each histogram shows the slopes from 200<!--= repeats :,d --> simulated banks. Compare their widths.

# %% slideshow={"slide_type": "-"}
lesson.table(slopes.std().rename("sd").rename_axis("fit").to_frame(), "slope_spread", show=False)
lesson.figure(
    rare_events.simulated_slopes(slopes, beta_plain[1]),
    "slope_spread",
    alt="Histograms of simulated slopes around the true value. From the narrowest to the widest: all rows, balanced weights, a case-control sample and a random sample.",
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# The plain fit to all the rows varies least.<!--? factor.is_monotonic_increasing --> Balanced weights multiply its standard error by about 1.4<!--= factor["balanced"] :.1f -->, although they keep every row.

# %% [markdown] slideshow={"slide_type": "notes"}
# At a fixed prevalence, a standard error falls roughly with the square root of the number of rows. The rule is least exact with few events, as in the random sample. By this rule, here the weights do as much harm to the slope as losing about half of the data.<!--? 0.35 < factor["balanced"] ** -2 < 0.65 --> They make the fit depend heavily on the few defaulters with small debts. (The factors come from a finite simulation, so another seed moves them a little.)
#
# A case-control sample is a good way to *collect* a limited number of rows. But if we already have all the rows, leaving some out saves only computing time.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### The model at another bank
#
# At another bank, 1.0%<!--= new_prevalence :.1% --> default, and within each class the debts are distributed as ours are. The prior correction adds −1.23<!--= prevalence_shift(prevalence, new_prevalence) :.2f --> to the intercept. We have no data from that bank, so we imitate it: we weight our two classes to its prevalence when we compute each measure. Watch the mean $p$.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
shift = prevalence_shift(prevalence, new_prevalence)
# Each of our rows stands for this many of the other bank's customers.
counts = np.where(y == 1, new_prevalence / prevalence, (1 - new_prevalence) / (1 - prevalence))
versions = {
    "baseline": np.full(len(y), new_prevalence),
    "plain, unchanged": p_plain,
    "plain, corrected": sigmoid(X @ beta_plain + shift),
}
moved = pd.DataFrame.from_dict(
    {
        name: {
            "AUC": metrics.roc_auc_score(y, p, sample_weight=counts),
            "mean p": np.average(p, weights=counts),
            "Brier score": np.average((y - p) ** 2, weights=counts),
            "log loss": metrics.log_loss(y, p, sample_weight=counts),
        }
        for name, p in versions.items()
    },
    orient="index",
).rename_axis("model")
lesson.metrics(new_prevalence_shift=shift)
lesson.table(moved, "new_prevalence", dict(zip(moved, [".3f", ".3f", ".4f", ".4f"], strict=True)))

# %% [markdown] slideshow={"slide_type": "fragment"}
# Unchanged, the model expects 2.6<!--= moved["mean p"].iloc[1] / new_prevalence :.1f --> times as many defaults as there are, and its AUC gives no warning. The correction gives the right mean $p$, and improves both scores.<!--? abs(moved["mean p"].iloc[2] / new_prevalence - 1) < 0.05 and (moved.iloc[2, 2:] < moved.iloc[1, 2:]).all() -->

# %% [markdown] slideshow={"slide_type": "notes"}
# The unchanged model has about the baseline's Brier score, but a clearly better log loss.<!--? abs(moved.iloc[1, 2] / moved.iloc[0, 2] - 1) < 0.08 and moved.iloc[1, 3] < 0.85 * moved.iloc[0, 3] --> Both scores are best for the true probabilities, but they can disagree about two imperfect models.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Recalibration
#
# The prior correction repairs one known fault. When we do not know the fault, we can learn the repair from new rows, drawn at random from the population. We fit a logistic regression whose only predictor is the old model's log-odds $\eta$:
#
# $$
# p = \sigma(b_0 + b_1 \eta).
# $$
#
# A calibrated model has $b_0 = 0$ and $b_1 = 1$. A **calibration slope** $b_1$ below 1 means that the old predictions are too extreme.

# %% [markdown] slideshow={"slide_type": "notes"}
# This is **logistic recalibration**, also called Platt scaling. To try it, we build a model with two faults. It is fitted to a case-control sample, and it overfits, because we give it 30<!--= noise_columns :d --> extra predictors of pure noise. A very small ridge penalty makes sure that the fit exists.
#
# We divide the customers into three parts: one to fit the model, one to recalibrate it, and one to judge the result.

# %% slideshow={"slide_type": "skip"}
rng = np.random.default_rng(seed)
noisy = np.column_stack([debt, rng.normal(size=(len(y), noise_columns))])
thirds = StratifiedKFold(3, shuffle=True, random_state=seed).split(X, y)
fitting, repairing, judging = (part for _, part in thirds)

small = fitting[case_control(y[fitting], rng)]
faulty = LogisticRegression(l2=0.01).fit(noisy[small], y[small])
eta = faulty.decision_function(noisy)

b = fit(np.column_stack([np.ones(len(y)), eta])[repairing], y[repairing])
repairs = {
    "as fitted": eta,
    "prior correction": eta + corrected_intercept(0, y[small].mean(), prevalence),
    "recalibrated": b[0] + b[1] * eta,
}
print(f"b0 = {b[0]:.2f}, b1 = {b[1]:.2f}")

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Two faults need two coefficients
#
# The faulty model is fitted to a case-control sample, and overfits. The plot shows it as fitted and after each repair, on rows kept for judging. Which version follows the diagonal?

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
edges = np.quantile(eta[judging], [0.75, 0.88, 0.95, 0.98]).round(6)
curves, scores = {}, {}
for name, log_odds in repairs.items():
    p = sigmoid(log_odds[judging])
    pairs = pd.DataFrame({"predicted": p, "observed": y[judging]})
    curves[name] = pairs.groupby(np.digitize(eta[judging], edges)).mean()
    scores[name] = {
        "AUC": metrics.roc_auc_score(y[judging], log_odds[judging]),
        "mean p": p.mean(),
        "Brier score": brier_scores(y[judging], p)[0],
        "log loss": metrics.log_loss(y[judging], p),
    }
guess = np.full(len(judging), prevalence)
scores["baseline"] = {
    "AUC": metrics.roc_auc_score(y[judging], guess),
    "mean p": prevalence,
    "Brier score": brier_scores(y[judging], guess)[0],
    "log loss": metrics.log_loss(y[judging], guess),
}
repaired = pd.DataFrame.from_dict(scores, orient="index").rename_axis("version")
lesson.metrics(calibration_slope=b[1])
lesson.figure(
    rare_events.recalibration(curves),
    "recalibration",
    alt="Calibration plots, on logarithmic axes, of an overfitted case-control model: as fitted, after the prior correction, and after recalibration.",
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# Only the recalibrated version does.<!--? (curves["recalibrated"].diff(axis=1)["observed"].abs().max() < 0.6 * curves["prior correction"].diff(axis=1)["observed"].abs().max()) -->

# %% [markdown] slideshow={"slide_type": "notes"}
# The groups of customers are the same for each version. The prior correction removes much of the error, but its highest probabilities are still too high.<!--? curves["prior correction"].iloc[-1].diff().iloc[1] < -0.1 --> Recalibration also multiplies the log-odds by 0.50<!--= b[1] :.2f -->, which makes them less extreme.<!--? b[1] < 0.9 --> The scores on the same rows show how much each step gains.

# %% slideshow={"slide_type": "skip"}
lesson.table(repaired, "recalibration", ".3f")

# %% [markdown] slideshow={"slide_type": "notes"}
# Each step lowers the log loss.<!--? repaired["log loss"].iloc[:3].is_monotonic_decreasing --> In this run, only the recalibrated version has a better Brier score and log loss than the baseline, which ignores the debt.<!--? (repaired.iloc[2, 2:] < repaired.iloc[3, 2:]).all() and (repaired.iloc[:2, 2:] > repaired.iloc[3, 2:]).all(axis=None) --> Neither step changes the AUC, so recalibration cannot repair a poor ranking.<!--? np.ptp(repaired["AUC"].iloc[:3]) < 1e-9 --> Recalibration must use new rows: on its own fitted rows, an unpenalised logistic regression always has $b_0 = 0$ and $b_1 = 1$, however much it overfits.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Resample inside the folds
#
# Oversampling puts copies of each event into the data. If we do it *before* cross-validation, a held-out event has copies among the fitted rows. To see the effect, we predict 1,000<!--= small_rows :,d --> outcomes from 30<!--= noise_columns :d --> columns of pure noise. The true AUC is 0.5.


# %% slideshow={"slide_type": "skip"}
def oversampled(rows, labels):
    """The row numbers, with each event repeated until the classes are about equal."""
    events = labels[rows] == 1
    return np.repeat(rows, np.where(events, round((~events).sum() / events.sum()), 1))


def held_out_auc(noise, labels, inside):
    rows = np.arange(len(labels))
    if not inside:
        rows = oversampled(rows, labels)  # the mistake
    areas = []
    for fitted, held in splitter.split(rows, labels[rows]):
        fitted, held = rows[fitted], rows[held]
        if inside:
            fitted = oversampled(fitted, labels)
        ridge = LogisticRegression(l2=1).fit(noise[fitted], labels[fitted])
        log_odds = ridge.decision_function(noise[held])
        areas.append(metrics.roc_auc_score(labels[held], log_odds))
    return np.mean(areas)


# %% slideshow={"slide_type": "-"}
labels = (np.arange(small_rows) < prevalence * small_rows).astype(int)
noises = np.random.default_rng(seed).normal(size=(4, small_rows, noise_columns))
leaky = np.mean([held_out_auc(noise, labels, inside=False) for noise in noises])
honest = np.mean([held_out_auc(noise, labels, inside=True) for noise in noises])
print(f"oversampled before the folds: AUC {leaky:.2f}")
print(f"oversampled inside each fold: AUC {honest:.2f}")
lesson.metrics(auc_oversampled_before=leaky, auc_oversampled_inside=honest)

# %% [markdown] slideshow={"slide_type": "fragment"}
# The first AUC is too high because of data leakage: the model has already seen the events on which it is judged.<!--? leaky > 0.65 > honest --> Resample only the fitted rows, and leave the held-out rows as they are.

# %% [markdown] slideshow={"slide_type": "notes"}
# We averaged four sets of noise, because an AUC from only 34<!--= labels.sum() :d --> events varies a good deal. **SMOTE**, the synthetic minority oversampling technique, makes new events on the lines between existing ones. Those also carry information about the held-out events, so the same rule applies.
#
# Undersampling before the folds makes no copies. But the held-out rows then have the wrong prevalence, so their precision, Brier score and cost do not describe the population.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### How many events does a model need?
#
# Can controls replace cases? Each curve in the figure below shows the slope's standard error in a study with a fixed number of cases. Follow one to the right.

# %% [markdown] slideshow={"slide_type": "skip"}
# In the code, `a1` and `a0` say how many rows of the study each of our events and non-events stands for. They can exceed 1, if the study is larger than our data. `expected_rows` is the expected number of the study's rows at each of our debts.


# %% slideshow={"slide_type": "skip"}
def slope_error(cases, controls):
    """Lesson 7's standard error, for customers like ours if the plain model is true."""
    a1, a0 = cases / y.sum(), controls / (1 - y).sum()
    expected_rows = a1 * p_plain + a0 * (1 - p_plain)  # with each of our debts
    p = a1 * p_plain / expected_rows  # the probability of an event in the study
    curvature = (X.T * (expected_rows * p * (1 - p))) @ X
    return np.linalg.inv(curvature)[1, 1] ** 0.5


# %% slideshow={"slide_type": "-"} tags=["plumbing"]
sizes = np.geomspace(30, 30_000, 31).round()
errors = pd.DataFrame(
    {cases: [slope_error(cases, size) for size in sizes] for cases in (30, 100, 300)},
    pd.Index(sizes, name="controls"),
)
lesson.table(errors, "slope_errors", show=False)
lesson.figure(
    rare_events.slope_errors(errors),
    "events_needed",
    alt="The slope's standard error against the number of controls, for 30, 100 and 300 cases. Each curve falls and then flattens, and more cases give a lower curve.",
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# More controls help, but less and less. The number of cases limits how low the standard error can go.

# %% [markdown] slideshow={"slide_type": "notes"}
# A study of 30 cases and 30,000 controls has a standard error of 0.55<!--= slope_error(30, 30_000) :.2f -->. One of 300 cases and 300 controls has 0.44<!--= slope_error(300, 300) :.2f -->, which is smaller, from about a fiftieth of the rows.<!--? slope_error(300, 300) < slope_error(30, 30_000) --> Here, too few controls do about the same harm as too few cases: 300 cases with 30 controls give 0.84<!--= slope_error(300, 30) :.2f -->, and 30 cases with 300 controls give 0.86<!--= slope_error(30, 300) :.2f -->.<!--? 0.8 < slope_error(300, 30) / slope_error(30, 300) < 1.25 -->
#
# The reason is in the curvature, $X^\top W X$. In it, each row has the factor $p_i(1 - p_i)$, and at the estimate
#
# $$
# \sum_i p_i (1 - p_i) < \sum_i p_i = \text{the number of events}.
# $$
#
# So the total of these factors is limited by the events, however many rows there are. In the same way, it is less than the number of non-events. A class weight or a copy of an event adds no new event. Software that treats the copies as new rows reports standard errors that are too small.
#
# A traditional rule asks for at least ten events for each slope. It is only a rough guide, since the number needed also depends on the strength of the predictors and on the purpose. With few events, use few predictors, or a ridge penalty (lesson 6), or Firth's method (lesson 8).

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### When the model is wrong
#
# To show that a weight keeps the slope, we assumed that the true log-odds are a straight line. We now use the *cube* of the debt as our predictor. The data are the same, but against the cube their log-odds are a curve. We fit with and without weights, and subtract $\log k$ from the balanced fit. Do the two lines agree?

# %% slideshow={"slide_type": "skip"}
X_cubed = np.column_stack([np.ones(len(y)), debt**3])
cubed_plain = fit(X_cubed, y)
cubed_corrected = fit(X_cubed, y, k) - [np.log(k), 0]

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
grid = np.linspace(0, np.quantile(debt, 0.999), 200)
lesson.metrics(cubed_plain_slope=cubed_plain[1], cubed_balanced_slope=cubed_corrected[1])
lesson.figure(
    rare_events.wrong_model(
        grid**3,
        beta_plain[0] + beta_plain[1] * grid,
        cubed_plain,
        cubed_corrected,
        "cube of the debt (debt in thousands of dollars)",
    ),
    "wrong_model",
    alt="Log-odds against the cube of the debt: a curve that bends downwards, and two fitted lines. The balanced line is the steeper.",
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# No. The slope goes from 0.79<!--= cubed_plain[1] :.2f --> to 1.07<!--= cubed_corrected[1] :.2f -->, and no change of intercept can undo that.<!--? cubed_corrected[1] > 1.15 * cubed_plain[1] -->

# %% [markdown] slideshow={"slide_type": "notes"}
# A line cannot follow the whole curve. Each fit follows it best where the rows' total of $v_i p_i (1 - p_i)$ is large. For the balanced fit that is at smaller debts, where the curve is steeper.
#
# The same happens to a case-control sample. Sampling still adds exactly $\log(a_1 / a_0)$ to the true log-odds, but the best *line* through them is a different one. So check the shape of each predictor (lesson 9) before you rely on the prior correction. Exercise 4 gives another correction, which estimates the population's line even if the model is wrong.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Can a weight help a wrong model?
#
# A weight changes where a wrong line fits best. With $k = c$, that place moves towards our threshold, so the decisions might improve. We compare three rules by cross-validation. The *observed* cost uses the real outcomes. The *expected* cost takes our plain model of the debt as the truth.

# %% slideshow={"slide_type": "skip"}
threshold = 1 / (1 + miss_cost)
rules = {  # the predictors, the class weight and the threshold
    "cube, no weight, τ = 1/(1 + c)": (X_cubed, 1, threshold),
    "cube, k = c, τ = 0.5": (X_cubed, miss_cost, 0.5),
    "debt, no weight, τ = 1/(1 + c)": (X, 1, threshold),
}
costs, paid = {}, {}
for name, (design, weight, tau) in rules.items():
    alarm = np.empty(len(y), dtype=bool)
    for fitted, held in splitter.split(X, y):
        beta = fit(design[fitted], y[fitted], weight)
        alarm[held] = sigmoid(design[held] @ beta) >= tau
    paid[name] = np.where(alarm, 1 - y, miss_cost * y)  # for each customer
    over_limit = sigmoid(design @ fit(design, y, weight)) >= tau
    costs[name] = {
        "debt limit": 1000 * debt[over_limit].min(),
        "observed cost": paid[name].sum(),
        "expected cost": np.where(alarm, 1 - p_plain, miss_cost * p_plain).sum(),
    }

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
compared = pd.DataFrame.from_dict(costs, orient="index").rename_axis("rule")
limit, observed, expected = compared.to_numpy().T
gaps = [one - other for one, other in combinations(paid.values(), 2)]
gap_errors = np.std(gaps, axis=1) * np.sqrt(len(y))
lesson.table(compared, "wrong_model_costs", ",.0f")

# %% [markdown] slideshow={"slide_type": "fragment"}
# Each rule is a limit on the debt, in dollars. The weight moves the cube's limit towards that of the model that fits well.<!--? limit[2] < limit[1] < limit[0] --> But its observed cost is higher, although by no more than chance could explain.<!--? observed[1] > observed[0] and (abs(np.sum(gaps, axis=1)) < 2 * gap_errors).all() -->

# %% [markdown] slideshow={"slide_type": "notes"}
# The cube ranks the customers exactly as the debt does, so the rules differ only in their limits. The table gives the limits from fits to all the rows. Its costs come from held-out rows, so the last rule's observed cost can differ from the plain model's earlier one.
#
# The weight lowers the expected cost by 25<!--= expected[0] - expected[1] :.0f -->, which is the cost of about 3<!--= (expected[0] - expected[1]) / miss_cost :.0f --> missed defaults.<!--? expected[1] < expected[0] --> The last rule's expected cost is lower still, but we took its model as the truth.<!--? expected.argmin() == 2 --> The observed costs need no such assumption, but they vary by chance. Their differences have standard errors of up to 47<!--= gap_errors.max() :.0f -->, and each difference is less than twice its standard error.<!--? (abs(np.sum(gaps, axis=1)) < 2 * gap_errors).all() --> Improve the model first, and keep a weight only if held-out costs clearly support it.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Exercises
#
# The exercises use the functions and variables of the lesson up to the take-aways.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 1: what is an alarm worth?
#
# One card payment in 1,000 is a fraud. A detector has a recall of 95%, and a false-positive rate of 2%. Find its precision and its accuracy. Which false-positive rate would make half of its alarms real?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
real, false = ..., ...  # the expected alarms in 100,000 payments

# %% slideshow={"slide_type": "skip"} tags=["solution"]
frauds, others = 100, 99_900
real, false = 0.95 * frauds, 0.02 * others
print(f"precision {real / (real + false):.1%}")
print(f"accuracy {(real + others - false) / (frauds + others):.1%}")
print(f"false-positive rate for a precision of one half: {real / others:.3%}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# In 100,000 payments we expect 95<!--= real :.0f --> real alarms and 1,998<!--= false :,.0f --> false ones. The accuracy is below the 99.9% of a rule with no alarms, but the detector may still be worth using: that depends on the costs. For half of the alarms to be real, the false-positive rate must be about as small as the prevalence.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 2: read a case-control study
#
# In an imagined study of 200 cases and 600 controls, the fitted log-odds of a disease are $-1.6 + 1.2\,x$, where $x$ is 1 for a smoker and 0 otherwise. The prevalence is 0.5%. A newspaper reports that 40% of smokers have the disease. Find its mistake, a smoker's risk in the population, and the odds ratio. If a miss costs 200 false alarms, who should be examined?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
risks = ...  # in the population, for a non-smoker and for a smoker

# %% slideshow={"slide_type": "skip"} tags=["solution"]
risks = sigmoid(corrected_intercept(-1.6, 200 / 800, 0.005) + np.array([0, 1.2]))
print(f"a smoker's risk in the sample {sigmoid(-1.6 + 1.2):.0%}")
print(f"in the population: non-smokers {risks[0]:.2%}, smokers {risks[1]:.2%}")
print(f"odds ratio {np.exp(1.2):.1f}, threshold {1 / (1 + 200):.2%}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The newspaper gives the probability in the sample, where the researchers made a quarter of the people cases. A smoker's risk is about 1.0%<!--= risks[1] :.1% -->. The odds ratio, 3.3<!--= np.exp(1.2) :.1f -->, needs no correction. Only the smokers' risk is above the threshold, so we examine only them.<!--? risks[0] < 1 / 201 < risks[1] --> With the uncorrected probabilities we would examine everyone.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 3: weights with several predictors
#
# The Bikeshare data count the rented bicycles in each hour. Call an hour busy if there are at least 450. Predict this from the columns below, with and without balanced weights. Compare the slopes, the AUCs, the average precisions (`metrics.average_precision_score`) and the Brier scores. On how many hours do the balanced model at 0.5 and the plain model at the matching threshold disagree, and how many busy hours does each find? Then add the column `evening`, and compare again.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
hours = datasets.load("bikeshare")
busy = (hours["bikers"] >= 450).to_numpy(dtype=int)
hours["from_17"] = abs(hours["hr"] - 17)  # hours before or after 5 p.m.
columns = ["temp", "hum", "workingday", "from_17"]
X_hours = np.column_stack([np.ones(len(busy)), hours[columns]])
evening = hours["hr"].isin([17, 18]) * hours["workingday"]  # 5 or 6 p.m., working day
k_hours = ...  # the balanced weight

# %% slideshow={"slide_type": "skip"} tags=["solution"]
hours = datasets.load("bikeshare")
busy = (hours["bikers"] >= 450).to_numpy(dtype=int)
hours["from_17"] = abs(hours["hr"] - 17)
columns = ["temp", "hum", "workingday", "from_17"]
X_hours = np.column_stack([np.ones(len(busy)), hours[columns]])
evening = hours["hr"].isin([17, 18]) * hours["workingday"]
k_hours = (1 - busy).sum() / busy.sum()


def compare_fits(design):
    chance, rows = {}, {}
    for name, weight in {"plain": 1, "balanced": k_hours}.items():
        beta = fit(design, busy, weight)
        chance[name] = sigmoid(design @ beta)
        log_odds = (design @ beta).round(8)
        rows[name] = {
            "AUC": metrics.roc_auc_score(busy, log_odds),
            "average precision": metrics.average_precision_score(busy, log_odds),
            "Brier score": brier_scores(busy, chance[name])[0],
        }
        print(f"{name} slopes", beta[1:].round(2))
    table = pd.DataFrame(rows).T
    alarms = {
        "plain": chance["plain"] >= matching_threshold(0.5, k_hours),
        "balanced": chance["balanced"] >= 0.5,
    }
    table["alarms"] = [alarm.sum() for alarm in alarms.values()]
    table["found"] = [busy[alarm].sum() for alarm in alarms.values()]
    disagree = np.sum(alarms["plain"] != alarms["balanced"])
    print(table.to_string(float_format="{:.3f}".format))
    print(f"they disagree on {disagree} of {len(busy):,} hours")
    return table, disagree


before, disagree_before = compare_fits(X_hours)
print("\nWith the column for the evening:")
after, disagree_after = compare_fits(np.column_stack([X_hours, evening]))

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The slopes change by different factors, so the hours are no longer in the same order, and the two rules disagree on 7.3%<!--= disagree_before / len(busy) :.1% --> of them. But the balanced rule is no worse there: with about as many alarms, it finds 256<!--= before["found"].iloc[1] :d --> busy hours against 250<!--= before["found"].iloc[0] :d -->.<!--? before["found"].iloc[1] >= before["found"].iloc[0] and np.ptp(before["alarms"]) < 0.03 * before["alarms"].min() --> The AUC hardly changes, but it hides harm to the top of the ranking: the average precision falls from 0.365<!--= before.iloc[0, 1] :.3f --> to 0.251<!--= before.iloc[1, 1] :.3f -->.<!--? np.ptp(before["AUC"]) < 0.01 and before.iloc[1, 1] < 0.85 * before.iloc[0, 1] --> The Brier score is much worse too.<!--? before.iloc[1, 2] > 2 * before.iloc[0, 2] -->
#
# With the column for the evening, the average precisions are almost equal, 0.580<!--= after.iloc[0, 1] :.3f --> and 0.580<!--= after.iloc[1, 1] :.3f -->, and the rules disagree on only 1.5%<!--= disagree_after / len(busy) :.1% --> of the hours.<!--? np.ptp(after["average precision"]) < 0.02 and disagree_after < disagree_before / 2 --> So weights can harm the top of the ranking, but do not always. Two examples cannot tell us when they do, so check each model. The balanced Brier score is still much worse.<!--? after.iloc[1, 2] > 2 * after.iloc[0, 2] --> (We round the log-odds so that hours with equal values count as ties.)

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 4: undo the sampling with weights
#
# There is a second way to correct a case-control sample: give the cases the class weight $a_0 / a_1$, so that the classes have the population's proportions again. Explain why the intercept then needs no correction. Repeat the lesson's simulation with both methods. Which slope varies less?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
beta_reweighted = ...  # start with our one sample, X[kept] and y[kept]

# %% slideshow={"slide_type": "skip"} tags=["solution"]
rng = np.random.default_rng(seed)
by_prior, by_weights = [], []
for _ in range(repeats):
    y_new = (rng.random(len(y)) < p_plain).astype(int)
    chosen = case_control(y_new, rng)
    a0 = y_new.sum() / (1 - y_new).sum()  # and a1 is 1
    by_prior.append(fit(X[chosen], y_new[chosen]) + np.array([np.log(a0), 0]))
    by_weights.append(fit(X[chosen], y_new[chosen], k=a0))
for name, betas in {"prior correction": by_prior, "weights": by_weights}.items():
    print(f"{name}: mean {np.mean(betas, axis=0).round(2)},", end=" ")
    print(f"standard deviation of the slope {np.std(betas, axis=0, ddof=1)[1]:.2f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# Sampling multiplies the odds by $a_1 / a_0$, and the weight multiplies them by $a_0 / a_1$, so the two cancel. Both methods are nearly right on average, but the weighted slope varies more.<!--? np.std(by_weights, axis=0)[1] > 1.2 * np.std(by_prior, axis=0)[1] and np.allclose(np.mean([by_weights, by_prior], axis=1), beta_plain, rtol=0.06) --> The few controls with large debts each stand for many customers, so it matters greatly which ones were drawn.
#
# Weights have one advantage. They estimate the population's log-likelihood, so in large samples they give the population's fit even if the model is wrong. But the usual standard errors are then wrong, because they treat a weight as a number of independent rows. *Robust* standard errors use the observed spread of the rows' gradients instead. In `lib`'s `LogisticRegression`, ask for them with `covariance="robust"`.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 5: a lower prevalence, for another reason
#
# A careful bank accepts only customers who owe less than 1,500 dollars. Take those rows of our data. Its prevalence is lower than ours, so a colleague corrects the plain model's intercept. Compare the expected number of defaults, and the log loss, before and after. Explain the result.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
careful = debt < 1.5
p_shifted = ...  # the colleague's probabilities for these rows

# %% slideshow={"slide_type": "skip"} tags=["solution"]
careful = debt < 1.5
lower = corrected_intercept(beta_plain[0], prevalence, y[careful].mean())
p_shifted = sigmoid(lower + beta_plain[1] * debt[careful])
print(f"prevalence {y[careful].mean():.1%}, defaults {y[careful].sum()}")
loss = {}
for name, p in {"before": p_plain[careful], "after": p_shifted}.items():
    loss[name] = metrics.log_loss(y[careful], p)
    print(f"{name}: expected defaults {p.sum():.0f}, log loss {loss[name]:.4f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The unchanged model was about right, and the correction makes it expect far too few defaults.<!--? abs(p_plain[careful].sum() / y[careful].sum() - 1) < 0.2 and p_shifted.sum() < 0.5 * y[careful].sum() and loss["after"] > loss["before"] --> This bank selects by $x$, and not by $y$. At a given debt, defaulters and others are equally likely to be kept, so $a_1 / a_0 = 1$ and the log-odds do not change. The model already predicts fewer defaults, because it sees smaller debts.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 6: find the prevalence without outcomes
#
# At a new bank we know the debts, but no outcomes yet. Assume that within each class the debts are distributed as ours are. If we knew the prevalence, we could correct the intercept, and the mean corrected $p$ would be about that prevalence. Turn this into an iteration. Then show that its limit makes the derivative of the debts' log-likelihood zero. (Hint: with densities $f_1$ and $f_0$ in the two classes, a debt has the density $\pi f_1 + (1 - \pi) f_0$.)

# %% slideshow={"slide_type": "skip"} tags=["starter"]
rng = np.random.default_rng(seed)
new_debts = np.r_[rng.choice(debt[y == 1], 500), rng.choice(debt[y == 0], 4500)]
guess = prevalence  # improve it, using only new_debts, beta_plain and prevalence

# %% slideshow={"slide_type": "skip"} tags=["solution"]
rng = np.random.default_rng(seed)
new_debts = np.r_[rng.choice(debt[y == 1], 500), rng.choice(debt[y == 0], 4500)]
guesses = [prevalence]
for _ in range(50):
    b0 = corrected_intercept(beta_plain[0], prevalence, guesses[-1])
    guesses.append(sigmoid(b0 + beta_plain[1] * new_debts).mean())
for step in (0, 1, 2, 5, 50):
    print(f"step {step}: {guesses[step]:.3f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The true prevalence is 0.1. The unchanged model's mean $p$, at step 1, is too low, but the iteration comes close.<!--? guesses[1] < 0.08 and abs(guesses[-1] - 0.1) < 0.015 --> By Bayes' rule, the corrected probability of row $i$ is $p_i = \pi f_1 / [\pi f_1 + (1 - \pi) f_0]$, with both densities taken at its debt. So the derivative of the log-likelihood with respect to $\pi$ is
#
# $$
# \sum_i \frac{f_1 - f_0}{\pi f_1 + (1 - \pi) f_0} = \sum_i \Bigl[\frac{p_i}{\pi} - \frac{1 - p_i}{1 - \pi}\Bigr] = \frac{\sum_i p_i - n\pi}{\pi(1 - \pi)}.
# $$
#
# This is zero exactly when $\pi$ is the mean of the $p_i$, which is where the iteration stops. The method is an example of the *EM algorithm*. It needs a calibrated model, and it would fail at the bank of exercise 5, where our assumption is false.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Reading
#
# - Probabl, [Imbalanced classification: pitfalls and solutions](https://github.com/probabl-ai/calibration-cost-sensitive-learning/blob/main/content/python_files/imbalanced_classification.py). Undersampling with five predictors whose true coefficients are known, and scikit-learn code that tunes a threshold for a required precision.
# - Probabl, [Handling prevalence shift in imbalanced classification problems](https://github.com/probabl-ai/calibration-cost-sensitive-learning/blob/main/content/python_files/prevalence_correction.py). Corrects a case-control sample by weights, by the intercept, and by a formula that suits any classifier.
# - scikit-learn, [Probability calibration](https://scikit-learn.org/stable/modules/calibration.html). Calibration plots of other classifiers, and isotonic regression, a recalibration that does not assume a sigmoid.
# - imbalanced-learn, [Common pitfalls and recommended practices](https://imbalanced-learn.org/stable/common_pitfalls.html). Resampling before cross-validation on census data, and a pipeline that keeps it inside the folds.
#
# Assignment 8 follows this lesson. Lesson 11 uses Bayes' rule again, to build a classifier from a model of each class.
