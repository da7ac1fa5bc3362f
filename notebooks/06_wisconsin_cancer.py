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
# # 6. Breast cancer: how good is a classifier?
#
# A program examines cells from a breast tumour, and says "malignant" (cancer) or "benign". Suppose that it is right 96 times in 100. Should a doctor trust it?

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### What you will be able to do
#
# - Fit a model with a ridge penalty, and choose its strength by cross-validation.
# - Read a confusion matrix and an ROC curve.
# - Derive a threshold from the cost of a missed cancer.
# - Test a classifier on unseen rows, and report the result with an interval.

# %% [markdown] slideshow={"slide_type": "notes"}
# **Prerequisites.** The log-likelihood and its derivatives (lesson 2); Newton's method and separation (lesson 3).
#
# **Time:** one lecture of 80 minutes, up to the take-aways. Allow longer if you work alone through every task. The optional sections under "Going further" take 5 to 20 minutes each, and the exercises about two hours.

# %% slideshow={"slide_type": "skip"}
import numpy as np
import pandas as pd
from scipy.stats import binom, binomtest
from sklearn import linear_model, metrics
from sklearn.feature_selection import SelectKBest
from sklearn.model_selection import StratifiedKFold, cross_val_predict, train_test_split
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from lib import LogisticRegression, datasets
from lib.course import checks
from lib.course.features import class_names, features_and_labels
from lib.course.lesson import Lesson
from lib.demos.threshold import threshold_demo
from lib.model import BinaryLikelihood, log_sigmoid, logit, sigmoid
from lib.plots import evaluation, wisconsin
from lib.solvers import damped_newton

lesson = Lesson("06_wisconsin_cancer")

# %% slideshow={"slide_type": "skip"} tags=["parameters"]
dataset: str = lesson.params.get("dataset", "wisconsin")  # a file in data/
outcome: str = lesson.params.get("outcome", "diagnosis")
event: str = lesson.params.get("event", "malignant")
predictors: list[str] = lesson.params.get("predictors", ["all"])  # every other column
split_seed: int = lesson.params["split_seed"]
test_fraction: float = lesson.params["test_fraction"]
fold_seed: int = lesson.params["fold_seed"]
folds: int = lesson.params["folds"]
penalties: list[float] = lesson.params["penalties"]
customary_penalty: float = lesson.params["customary_penalty"]
miss_cost: float = lesson.params["miss_cost"]
tol: float = lesson.params["tol"]
noise_seed: int = lesson.params.get("noise_seed", 0)  # for the noise of exercise 4

# %% [markdown] slideshow={"slide_type": "slide"}
# ## The data, and a sealed test set
#
# Each row describes one tumour, from one patient.<!--? dataset == "wisconsin" --> The **event**, $y = 1$, is what we want to detect: the tumour is *malignant*<!--= event -->.

# %% slideshow={"slide_type": "skip"}
data = datasets.load(dataset)
features, y = features_and_labels(data, outcome, event, predictors)

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
classes = class_names(data[outcome], event)
# Some sentences name a feature. They can hold only with all of Wisconsin's.
nuclei = set(features) == set(datasets.load("wisconsin")) - {"diagnosis"}
cancer = dataset == "wisconsin" and event == "malignant"

# %% [markdown] slideshow={"slide_type": "notes"}
# Our title and opening question are about these data, which come from Wolberg, Street and Mangasarian, at the University of Wisconsin.<!--? (dataset, outcome) == ("wisconsin", "diagnosis") --> They measured ten properties of each cell nucleus, such as its radius, its texture, and its fractal dimension (how rough its outline is). A tumour has many nuclei, so each property gives three numbers: the *mean*, the *standard error* of that mean (`error` in the columns' names), and the *worst* value (the mean of the three largest).<!--? nuclei --> That gives $d = 30$<!--= features.shape[1] --> predictors, also called **features**. The table `features` holds them, and the array `y` holds the 0/1 **labels**.

# %% [markdown] slideshow={"slide_type": "-"}
# A model looks too good on the rows that it was fitted to. So we first seal a **test set** (we do not look at it), and make every choice on the **training set**.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
train, test, y_train, y_test = train_test_split(
    features, y, test_size=test_fraction, random_state=split_seed
)
print(f"{len(train)} training rows, {len(test)} test rows")

# %% [markdown] slideshow={"slide_type": "notes"}
# Of the training rows, 37%<!--= y_train.mean() :.0% --> are malignant. A program that always said "benign" would be right 63%<!--= 1 - y_train.mean() :.0% --> of the time, and would find no cancer.<!--? cancer --> When one class is more common than the other, which is called **class imbalance**, the share of right answers can mislead.
#
# Our plots of the features show only training rows, because a plot of the test rows could influence our choices.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A first look at the features
#
# Here are three<!--= min(3, train.shape[1]) :words --> of the 30<!--= train.shape[1] --> features. Look at how much the diagnoses overlap in each.

# %% [markdown] slideshow={"slide_type": "-"} tags=["slide-only"]
# They describe the nuclei of the cells. "Worst" is the mean of the three largest values.<!--? nuclei -->

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
alone = train.apply(lambda column: metrics.roc_auc_score(y_train, column))
by_merit = abs(alone - 0.5).round(9).sort_values(ascending=False, kind="stable").index
examples = list(by_merit[[0, len(by_merit) // 2, -1]].unique())
if nuclei:
    examples = ["worst_radius", "mean_texture", "mean_fractal_dimension"]
lesson.figure(
    wisconsin.feature_histograms(train[examples], y_train, classes),
    "histograms_three",
    alt=f"Histograms of {', '.join(examples).replace('_', ' ')}, filled for {classes[0]} and outlined for {classes[1]}.",
)

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
correlation = train.corr()
pairs = correlation.where(np.triu(np.ones(correlation.shape, bool), k=1)).stack()
closest = pairs.abs().idxmax()

# %% [markdown] slideshow={"slide_type": "notes"}
# Malignant nuclei tend to be larger, and worst radius nearly divides the classes.<!--? nuclei and 0.95 < alone["worst_radius"] < 1 --> Mean texture helps less, and mean fractal dimension hardly at all.<!--? nuclei and 0.65 < alone["mean_texture"] < 0.9 and abs(alone["mean_fractal_dimension"] - 0.5) < 0.06 --> No single feature divides the classes completely, so we shall combine them.<!--? alone.between(0.01, 0.99).all() -->
#
# Some features nearly repeat others.<!--? abs(pairs[closest]) > 0.9 --> The correlation of *mean radius*<!--= closest[0].replace("_", " ") --> and *mean perimeter*<!--= closest[1].replace("_", " ") --> is 0.998<!--= pairs[closest] :.3f -->. This is **collinearity**. It makes coefficients unstable, because one can rise and another fall with almost no change in the fit.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## All the features in one model
#
# Can we fit all the features at once? We first **standardise** each one: subtract its mean, and divide by its standard deviation.
#
# $$
# u_{ij} = \frac{x_{ij} - \bar x_j}{s_j}
# $$
#
# Then we add a column of ones, and run Newton's method from $\beta = 0$.


# %% slideshow={"slide_type": "skip"}
def standardised(rows, like):
    """Scale `rows` with the means and standard deviations of the rows in `like`."""
    spread = like.std(axis=0)
    spread[spread == 0] = 1  # a constant feature stays constant
    return (rows - like.mean(axis=0)) / spread


def with_ones(columns):
    return np.column_stack([np.ones(len(columns)), columns])


rows = train.to_numpy()
U = standardised(rows, like=rows)
X = with_ones(U)

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
likelihood = BinaryLikelihood(X, y_train)
trace = damped_newton(likelihood, np.zeros(X.shape[1]), tol, max_iter=14)
wrong = ((trace.iterates @ X.T > 0) != y_train).sum(axis=1)
lengths = np.linalg.norm(trace.iterates, axis=1)
progress = pd.DataFrame(
    {
        "log-likelihood": [likelihood.value(beta) for beta in trace.iterates],
        "length of β": lengths,
        "training mistakes": wrong,
    }
).rename_axis("step")

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: what does Newton's method do next?
#
# After 8<!--= wrong.argmin() :d --> steps, the model classifies all 426<!--= len(train) --> training rows correctly.<!--? wrong.min() == 0 --> We let it continue.
#
# - A. It stops, because it has found the maximum.
# - B. The coefficients grow without limit.
# - C. The coefficients shrink towards zero.

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: B.**<!--? wrong.min() == 0 --> The length of $\beta$ goes from 235<!--= lengths[wrong.argmin()] :.0f --> to 797<!--= lengths[-1] :.0f --> by step 14<!--= len(lengths) - 1 -->. The classes are separated, as in lesson 3, so $\ell$ has no maximum.<!--? wrong.min() == 0 --> The model follows even the noise in these rows, which is called **overfitting**.
#
# - A. Newton's method maximises $\ell$, not the number right. Once every row is on its correct side, doubling $\beta$ raises every term of $\ell$.
# - C. Nothing in $\ell$ prefers small coefficients.

# %% [markdown] slideshow={"slide_type": "skip"}
# The table shows every second step. Watch the length of $\beta$, which includes the intercept, after the mistakes reach zero.

# %% slideshow={"slide_type": "skip"}
lesson.table(
    progress.iloc[::2].round(2), "runaway", {"log-likelihood": ".2f", "length of β": ".0f"}
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The length of $\beta$ has reached 797<!--= lengths[-1] :.0f -->, and is still growing.<!--? len(lengths) > 1 and lengths[-1] > 1.05 * lengths[-2] --> The classes are separated, so $\ell$ has no maximum.<!--? wrong[-1] == 0 --> The model is becoming certain of every diagnosis, but cancer is not really so predictable.<!--? cancer and wrong[-1] == 0 --> Cross-validation will soon show that a fit can be nearly perfect on its own rows, and much worse on new ones.<!--? wrong[-1] == 0 -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ## The ridge penalty
#
# Large slopes make the model too sure. So we subtract a **ridge penalty** of **strength** $\lambda$, and maximise
#
# $$
# \ell_\lambda(\beta) = \ell(\beta) - \frac{\lambda}{2} \sum_{j=1}^{d} \beta_j^2.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# That sum is the squared *length* of the vector of slopes, without the intercept.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### With a penalty, there is a maximum
#
# In the figure, we fix the length of the slopes and find the highest $\ell$ (black). The other curves subtract the penalty.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
# A ridge fit has the highest log-likelihood of all fits whose slopes have its length.
path, top = [np.zeros(X.shape[1])], int(np.ceil(np.log10(len(X) / 5)))
for strength in np.logspace(top, -6, 10 * top + 61):
    path.append(damped_newton(BinaryLikelihood(X, y_train, l2=strength), path[-1], tol).estimate)
sizes = np.array([np.linalg.norm(beta[1:]) for beta in path[1:]])
along = np.array([likelihood.value(beta) for beta in path[1:]])
heights = pd.DataFrame({lam: along - lam / 2 * sizes**2 for lam in (0, 0.1, 1)}, sizes)
lesson.metrics(ridge_maximum_length=heights[1].idxmax(), ridge_maximum_height=heights[1].max())
lesson.figure(
    evaluation.penalised_heights(heights),
    "ridge_maximum",
    alt="The highest log-likelihood for each length of the slopes, with no penalty and with a ridge penalty of two strengths. A dot marks the maximum of each penalised curve.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# With no penalty, $\ell$ comes so close to 0 that the curve seems to touch it, but it never does.<!--? wrong[-1] == 0 and -1 < along[-1] < 0 --> With a penalty, the curve turns down, so it has a maximum, marked by a dot.<!--? heights[1].iloc[-1] < heights[1].max() - 5 --> That is at a length of 8.9<!--= heights[0.1].idxmax() :.1f --> for $\lambda = 0.1$, and of 3.7<!--= heights[1].idxmax() :.1f --> for $\lambda = 1$.

# %% [markdown] slideshow={"slide_type": "fragment"}
# A larger $\lambda$ gives smaller slopes, which is called **shrinkage**.

# %% [markdown] slideshow={"slide_type": "notes"}
# To find the maximum, we need the gradient.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Your turn: the gradient with a penalty
#
# The ridge (or $L_2$) penalty leaves out the intercept $\beta_0$. So the intercept's equation is still $\sum_i (y_i - p_i) = 0$, and the mean of $p$ still equals the share of events.
#
# We give you $\nabla\ell = X^\top(y - p)$. Return $\nabla\ell_\lambda$, an array of the same length as `beta`. Here `X` is $n \times (d + 1)$, `y` has length $n$, and `strength` is $\lambda$.


# %% slideshow={"slide_type": "skip"} tags=["your-turn"]
def ridge_gradient(X, y, beta, strength):
    gradient = X.T @ (y - sigmoid(X @ beta))
    ### BEGIN SOLUTION
    return gradient - strength * np.r_[0, beta[1:]]  # np.r_ joins 0 and the slopes
    ### END SOLUTION


# %% tags=["check"]
# Every log-odds is 0 here, so the gradient without a penalty is (0.5, 3, 1.75).
checks.expect(
    ridge_gradient,
    [
        np.array([[1.0, 1, 1], [1, 3, 2], [1, -2, -0.5]]),
        np.array([1, 1, 0]),
        np.array([1.0, 1, -2]),
        3.0,
    ],
    [0.5, 0, 7.75],
    {
        "The intercept is not penalised: leave entry 0 as it is.": [-2.5, 0, 7.75],
        "Subtract the penalty's gradient; do not add it.": [0.5, 6, -4.25],
        "The derivative of (λ/2)β² is λβ: the 2 cancels.": [0.5, 1.5, 4.75],
        "The derivative of (λ/2)β² is λβ, not 2λβ.": [0.5, -3, 13.75],
        "Multiply the slopes by `strength`.": [0.5, 2, 3.75],
        "This is the gradient of ℓ alone. Include the penalty's.": [0.5, 3, 1.75],
    },
)

# %% [markdown] slideshow={"slide_type": "skip"}
# Newton's method finds the point where this gradient is zero. Here we use lesson 3's solver from `lib`, where `l2` is $\lambda$. The optional section "Newton's method with a penalty" writes out the loop.


# %% slideshow={"slide_type": "skip"}
def fit_ridge(X, y, strength):
    penalised = BinaryLikelihood(X, y, l2=strength)
    return damped_newton(penalised, np.zeros(X.shape[1]), tol).estimate


beta = fit_ridge(X, y_train, strength=1)
print(f"length of the slopes with λ = 1: {np.linalg.norm(beta[1:]):.1f}")
print("gradient below 1e-6:", abs(ridge_gradient(X, y_train, beta, 1)).max() < 1e-6)

# %% [markdown] slideshow={"slide_type": "skip"}
# This is the figure's green dot, the maximum for $\lambda = 1$.<!--? np.isclose(np.linalg.norm(beta[1:]), heights[1].idxmax()) --> The penalty also helps with collinearity: where the data cannot tell two features apart, it shares the weight between them.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Standardise before every ridge fit
#
# The penalty depends on the units. If a feature's numbers are ten times smaller, the same effect needs ten times the slope, which is penalised a hundred times as much.

# %% [markdown] slideshow={"slide_type": "fragment"}
# So we standardise before every ridge fit. The means and standard deviations come from the *fitted rows*, those that the model learns from. Our function `fit_and_predict` scales new rows with the same values, and returns their log-odds.

# %% [markdown] slideshow={"slide_type": "fragment"}
# This avoids **data leakage**, in which the rows that judge a model also influence it.


# %% slideshow={"slide_type": "skip"}
def fit_and_predict(rows, labels, new_rows, strength):
    """Learn from `rows` alone, and return the log-odds of `new_rows`."""
    beta = fit_ridge(with_ones(standardised(rows, like=rows)), labels, strength)
    return with_ones(standardised(new_rows, like=rows)) @ beta


# %% [markdown] slideshow={"slide_type": "notes"}
# It would be leakage if the new rows helped to set the means. For scaling the effect is usually small, but for a step that sees the labels it can be very large (exercise 4).

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Cross-validation chooses the strength
#
# A smaller $\lambda$ always gives a better fit to the rows that the model learns from, so we need other rows to choose it. **Cross-validation** divides the training rows into ten<!--= folds :words --> **folds**. In each round, one fold is **held out**, and predicted by a model fitted to the others.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    evaluation.fold_plan(folds, len(train), len(test)),
    "fold_plan",
    alt=f"{folds} rounds over the training rows. In each, a different fold is predicted and the rest are fitted. The test rows stand apart in every round.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# One held-out part, called a **validation set**, would judge the model on only a few rows. By taking turns we use every training row. Other texts call this $k$-fold cross-validation, where $k$ is the number of folds. The figure draws the folds as blocks. In fact they are random, and **stratified**: each has nearly the same share of malignant rows. The test rows take no part.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A prediction for every training row
#
# Each row gets an **out-of-fold** prediction, from the one model that did not see it.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
splitter = StratifiedKFold(folds, shuffle=True, random_state=fold_seed)


def out_of_fold(rows, labels, strength):
    eta = np.empty(len(rows))
    for kept, held in splitter.split(rows, labels):
        eta[held] = fit_and_predict(rows[kept], labels[kept], rows[held], strength)
    return eta


# %% [markdown] slideshow={"slide_type": "fragment"}
# We judge predictions by their **log loss**, $-\ell / n$. Smaller is better.


# %% slideshow={"slide_type": "skip"}
def log_loss(labels, eta):
    # The true label has probability σ(η) if it is 1, and σ(−η) if it is 0.
    return -log_sigmoid(np.where(labels == 1, eta, -eta)).mean()


# %% [markdown] slideshow={"slide_type": "skip"}
# The log loss is lesson 2's cross-entropy, per row. Unlike a count of mistakes, it is larger for a confident mistake than for a doubtful one. We now compute it for each $\lambda$ in the list `penalties`, always with the same folds, and also record it on the fitted rows.

# %% slideshow={"slide_type": "skip"}
rounds = list(splitter.split(rows, y_train))
losses = pd.DataFrame(index=pd.Index(sorted(set(penalties)), name="penalty"))
for strength in losses.index:
    fitted = fit_and_predict(rows, y_train, rows, strength)
    eta = out_of_fold(rows, y_train, strength)
    by_fold = [log_loss(y_train[held], eta[held]) for _, held in rounds]
    losses.loc[strength, "fitted"] = log_loss(y_train, fitted)
    losses.loc[strength, "held out"] = log_loss(y_train, eta)
    losses.loc[strength, "standard error"] = np.std(by_fold, ddof=1) / np.sqrt(folds)

best_strength = losses["held out"].idxmin()

# %% [markdown] slideshow={"slide_type": "skip"} tags=["question"]
# ### Predict: how does the held-out loss change?
#
# We raise $\lambda$ from 0.01<!--= min(penalties) --> to 100<!--= max(penalties) -->. What does the log loss of the held-out rows do?
#
# - A. It rises all the way, because a penalty spoils the fit.
# - B. It falls all the way, because a penalty prevents overfitting.
# - C. It falls, and then rises.

# %% [markdown] slideshow={"slide_type": "skip"} tags=["answer"]
# **Answer: C.**<!--? min(penalties) < best_strength < max(penalties) --> Too small a $\lambda$ overfits, and too large a $\lambda$ **underfits**: the slopes are too small, so the model is unsure even of clear cases.
#
# - A. That is true of the fitted rows, but not of new ones.
# - B. A very large $\lambda$ makes all the slopes nearly zero, so every row gets nearly the same $p$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The loss on fitted and on held-out rows
#
# Compare the two curves of the log loss, which punishes confident mistakes. We choose the $\lambda$ with the lowest held-out loss.

# %% slideshow={"slide_type": "-"}
lesson.table(losses, "cross_validation", ".3f", show=False)
lesson.figure(
    evaluation.penalty_curve(losses, best_strength),
    "penalty_curve",
    alt=f"Log loss against the penalty's strength, on the fitted rows and on the held-out rows. The held-out loss is least at a strength of {best_strength:g}.",
)

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["slide-only"]
# Too small a $\lambda$ overfits: the model is too sure. Too large a $\lambda$ **underfits**: it is unsure even of clear cases.

# %% [markdown] slideshow={"slide_type": "notes"}
# The lowest held-out loss is 0.076<!--= losses["held out"].min() :.3f -->, at $\lambda = 1$<!--= best_strength -->. At the far left, the model is nearly perfect on the fitted rows and much worse on new ones.<!--? losses["fitted"].iloc[0] < 0.03 and losses["held out"].iloc[0] > 4 * losses["fitted"].iloc[0] --> That is overfitting: the model is too sure. At the far right, both losses are high, because the slopes are too small and the model is unsure even of clear cases.<!--? losses[["fitted", "held out"]].iloc[-1].min() > 1.5 * losses["held out"].min() --> That is underfitting.
#
# The band is one **standard error**: the standard deviation of the folds' losses, divided by the square root of the number of folds. It is only a rough guide to the uncertainty, because the fits share most of their rows. Here the next $\lambda$ on each side is within one standard error of the best, so the exact choice matters little for the log loss.<!--? min(penalties) < best_strength < max(penalties) and losses["held out"].rolling(3, center=True).max()[best_strength] < losses.loc[best_strength, ["held out", "standard error"]].sum() -->

# %% slideshow={"slide_type": "skip"}
eta = out_of_fold(rows, y_train, best_strength)
p = sigmoid(eta)

# %% [markdown] slideshow={"slide_type": "notes"}
# From here on, `p` holds these out-of-fold probabilities. They show how the model behaves on new patients, without opening the test set. They are slightly optimistic, because the same folds chose $\lambda$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Two kinds of mistake
#
# Each training row has an out-of-fold $p$, from a model fitted without it, with $\lambda = 1$<!--= best_strength -->. Our *call* is "malignant" if $p$ is at least $\tau$, the **threshold**.<!--? cancer --> The **confusion matrix** counts the calls, here for $\tau = 0.5$. "Positive" means called malignant, and "false" means that the call was wrong.


# %% slideshow={"slide_type": "-"}
def confusion(truth, called):
    table = [[np.sum((truth == a) & (called == b)) for b in (0, 1)] for a in (0, 1)]
    return np.array(table)


counts = confusion(y_train, p >= 0.5)
lesson.figure(
    evaluation.confusion(counts, counts / counts.sum(axis=1)[:, None], classes),
    "confusion",
    alt=f"Out-of-fold confusion matrix, in counts and as shares of each true class. False positives: {counts[0, 1]} of {counts[0].sum()}. False negatives: {counts[1, 0]} of {counts[1].sum()}.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The rows of the matrix are the truth, and its columns are our calls. A **false positive** is a false alarm, and we have two<!--= counts[0, 1] :words -->. A **false negative** is a missed cancer, and we have seven<!--= counts[1, 0] :words -->. The right-hand panel divides each count by the size of its true class.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Four questions about one matrix
#
# Four ratios summarise the matrix. Accuracy alone is not enough, because it does not say which kind of mistake we make.
#
# | name | question |
# |---|---|
# | **sensitivity**, or **recall** | What share of the cancers do we call malignant? |
# | **specificity** | What share of the benign tumours do we call benign? |
# | **precision** | What share of our "malignant" calls are right? |
# | **accuracy** | What share of all our calls are right? |

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Your turn: from counts to ratios
#
# `counts` is the 2 × 2 confusion matrix, and the first line names its four entries. Return three numbers between 0 and 1: the sensitivity, the specificity and the precision.

# %% [markdown] slideshow={"slide_type": "-"} tags=["slide-only"]
# In class, write the last line on paper.


# %% slideshow={"slide_type": "-"} tags=["your-turn"]
def ratios(counts):
    (TN, FP), (FN, TP) = counts  # true negatives, false positives, and so on
    ### BEGIN SOLUTION
    return TP / (TP + FN), TN / (TN + FP), TP / (TP + FP)
    ### END SOLUTION


# %% tags=["check"]
checks.expect(
    ratios,
    [np.array([[70, 30], [5, 20]])],
    (0.8, 0.7, 0.4),
    {
        "You have swapped FP and FN. A missed cancer is a false negative.": (0.4, 14 / 15, 0.8),
        "Malignant is the event, so the cancers are TP and FN.": (0.7, 0.8, 14 / 15),
        "Sensitivity divides by the cancers, precision by the calls.": (0.4, 0.7, 0.8),
        "Specificity counts the benign tumours called benign.": (0.8, 0.3, 0.4),
        "Return the sensitivity first.": (0.7, 0.8, 0.4),
        "Return shares between 0 and 1, not percentages.": (80, 70, 40),
    },
)

# %% slideshow={"slide_type": "fragment"}
sensitivity, specificity, precision = ratios(counts)
accuracy = np.trace(counts) / counts.sum()
print(f"sensitivity {sensitivity:.1%}, specificity {specificity:.1%}")
print(f"precision {precision:.1%}, accuracy {accuracy:.1%}")

# %% [markdown] slideshow={"slide_type": "notes"}
# In symbols, with TP for the number of true positives and so on, sensitivity is TP / (TP + FN), specificity is TN / (TN + FP), and precision is TP / (TP + FP).
#
# An accuracy of 97.9%<!--= accuracy :.1% --> mixes the two kinds of mistake. It does not tell the doctor that 4.4%<!--= 1 - sensitivity :.1% --> of the cancers are missed. To miss fewer, we can keep the model and lower the threshold.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## The ROC curve
#
# Each threshold gives another confusion matrix, and one curve shows them all. Each dot on the left is one tumour.<!--? cancer --> On the right we plot sensitivity (the **true-positive rate**) against 1 − specificity (the **false-positive rate**). Drag the threshold down.

# %% slideshow={"slide_type": "-"}
threshold_demo(y_train == 1, p, classes=classes)

# %% [markdown] slideshow={"slide_type": "notes"}
# At a threshold of 0.05, we miss one<!--= confusion(y_train, p >= 0.05)[1, 0] :words --> of the cancers, and raise 45<!--= confusion(y_train, p >= 0.05)[0, 1] :d --> false alarms. Even 0.01 does not find every cancer, because the model gives one of them a probability of only 0.003<!--= p[y_train == 1].min() :.3f -->.<!--? p[y_train == 1].min() < 0.01 -->
#
# As the threshold falls, the point on the right moves up when we find a cancer, and to the right when we raise a false alarm. We compute both rates at every threshold.

# %% slideshow={"slide_type": "skip"}
p_benign, p_malignant = p[y_train == 0], p[y_train == 1]
thresholds = np.r_[np.inf, np.sort(p)[::-1]]  # at first, nothing is called malignant
true_positive_rate = np.array([np.mean(p_malignant >= tau) for tau in thresholds])
false_positive_rate = np.array([np.mean(p_benign >= tau) for tau in thresholds])

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The area under the curve
#
# The **ROC curve** (receiver operating characteristic) joins these points for every threshold. A perfect **ranking** gives every cancer a higher $p$ than every benign tumour.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    evaluation.roc(false_positive_rate, true_positive_rate, thresholds, [0.9, 0.5, 0.05]),
    "roc",
    alt="The ROC curve, with the area under it shaded, and beside it the part on which some thresholds are marked.",
)

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
first, last = (
    confusion(y_train, p >= low)[:, 1] - confusion(y_train, p >= high)[:, 1]
    for high, low in ((0.9, 0.5), (0.5, 0.05))
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The curve of a perfect ranking would reach the top left corner, and guessing would follow the diagonal. Lowering $\tau$ from 0.9 to 0.5 finds 13<!--= first[1] :d --> more cancers, for 2<!--= first[0] :d --> more false alarms. Lowering it from 0.5 to 0.05 finds 6<!--= last[1] :d --> more, for 43<!--= last[0] :d --> more false alarms. So each cancer in this second group costs many more false alarms.<!--? last[0] * first[1] > 10 * last[1] * first[0] -->

# %% slideshow={"slide_type": "skip"}
area = np.trapezoid(true_positive_rate, false_positive_rate)

# %% [markdown] slideshow={"slide_type": "fragment"}
# The **area under the curve (AUC)** is 0.994<!--= area :.3f -->. It is the probability that a random cancer has a higher $p$ than a random benign tumour. Guessing gives 0.5. The AUC judges only the ranking.

# %% [markdown] slideshow={"slide_type": "notes"}
# The optional section "Why the AUC is a probability" draws the curve of nine tumours step by step, and explains the area. In exercise 1 you draw a curve yourself.
#
# The ranking is only the *order* of the tumours, so the AUC cannot tell us which threshold to use. For that we need to know what each mistake costs.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## A threshold from costs
#
# Let a false positive (a false alarm) cost 1, and let a missed cancer cost $c$. If a tumour is malignant with probability $p$, the expected costs of the two calls are
#
# $$
# \text{call it malignant: } (1 - p) \times 1, \qquad \text{call it benign: } p \times c.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# We call it malignant when that is the cheaper call:
#
# $$
# 1 - p \le pc \iff p \ge \tau = \frac{1}{1 + c}.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# So $\tau = 0.5$ assumes equal costs. We take $c = 20$<!--= miss_cost -->, which gives $\tau = 0.048$<!--= 1 / (1 + miss_cost) :.3f -->. The rule needs a **calibrated** $p$: among the tumours that get $p = 0.2$, a fifth really are malignant.

# %% [markdown] slideshow={"slide_type": "notes"}
# A false alarm means worry and another examination, while a miss leaves a cancer to grow. The value of $c$ is a judgement for patients and doctors, and ours is only an illustration.<!--? cancer --> The optional section "Calibration and the Brier score" checks whether our $p$ is calibrated.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Your turn: what does a threshold cost?
#
# `truth` holds 1 for malignant and 0 for benign, and `p` holds the same tumours' probabilities. Call a tumour malignant if $p \ge \tau$, and return the total cost of the mistakes. `confusion(truth, called)` gives the confusion matrix, `[[TN, FP], [FN, TP]]`.

# %% [markdown] slideshow={"slide_type": "-"} tags=["slide-only"]
# In class, write the code on paper.


# %% slideshow={"slide_type": "-"} tags=["your-turn"]
def total_cost(truth, p, tau, c):
    ### BEGIN SOLUTION
    (_, false_alarms), (missed, _) = confusion(truth, p >= tau)
    return false_alarms + c * missed
    ### END SOLUTION


# %% tags=["check"]
checks.expect(
    total_cost,
    [
        np.array([0, 0, 0, 0, 0, 1, 1, 1, 1]),
        np.array([0.1, 0.15, 0.3, 0.4, 0.7, 0.1, 0.25, 0.6, 0.9]),
        0.25,
        10,
    ],
    13,
    {
        "A missed cancer costs c, and a false alarm costs 1.": 31,
        "A probability equal to tau is called malignant.": 23,
        "Use the threshold tau, not 0.5.": 21,
        "This is the number of mistakes. Each miss costs c.": 4,
        "Return the total, not the mean.": 13 / 9,
    },
)

# %% slideshow={"slide_type": "skip"}
threshold = 1 / (1 + miss_cost)


# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
def judge(truth, p, tau):
    _, false_alarms, missed, _ = confusion(truth, p >= tau).ravel()
    right = len(truth) - false_alarms - missed
    return {
        "threshold": tau,
        "right": right,
        "accuracy": right / len(truth),
        "missed": missed,
        "false alarms": false_alarms,
        "cost": total_cost(truth, p, tau, miss_cost),
    }


usual, chosen = judge(y_train, p, 0.5), judge(y_train, p, threshold)
options = pd.DataFrame([usual, chosen]).drop(columns=["right", "accuracy"])
lesson.table(options, "thresholds", show=False)

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: what does the new threshold change?
#
# We move $\tau$ from 0.5 to 0.048<!--= threshold :.3f -->. On the out-of-fold predictions:
#
# - A. The accuracy falls, and the total cost falls.
# - B. The accuracy rises, and the total cost falls.
# - C. The accuracy falls, and the total cost rises.

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: A.**<!--? chosen["right"] < usual["right"] and chosen["cost"] < usual["cost"] --> The misses go from 7<!--= usual["missed"] --> to 1<!--= chosen["missed"] -->, and the false alarms from 2<!--= usual["false alarms"] --> to 45<!--= chosen["false alarms"] -->. The accuracy goes from 97.9%<!--= usual["accuracy"] :.1% --> to 89.2%<!--= chosen["accuracy"] :.1% -->, and the cost from 142<!--= usual["cost"] --> to 65<!--= chosen["cost"] -->.
#
# - B. Accuracy treats the two mistakes as equal, so for a calibrated $p$ the threshold that suits it is 0.5.
# - C. There are more mistakes, but fewer of the expensive kind.<!--? chosen["right"] < usual["right"] and chosen["missed"] < usual["missed"] -->

# %% [markdown] slideshow={"slide_type": "skip"}
# So, out of fold, our threshold makes more mistakes than 0.5, but costs less: 65<!--= chosen["cost"] --> against 142<!--= usual["cost"] -->.<!--? chosen["right"] < usual["right"] and chosen["cost"] < usual["cost"] -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Open the test set, once
#
# Every choice is made, so we fit all the training rows and predict the test rows. We also show the usual threshold, 0.5. What does ours change?

# %% slideshow={"slide_type": "skip"}
p_test = sigmoid(fit_and_predict(rows, y_train, test.to_numpy(), best_strength))

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
at_half, ours = judge(y_test, p_test, 0.5), judge(y_test, p_test, threshold)
lesson.table(
    pd.DataFrame([at_half, ours]).drop(columns="right"),
    "test_thresholds",
    {"threshold": ".2g", "accuracy": ".1%", "cost": "g"},
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# With our threshold we are right less often, but we miss fewer cancers and the cost is lower.<!--? all(ours[key] < at_half[key] for key in ("right", "missed", "cost")) --> That gain comes from only two<!--= at_half["missed"] - ours["missed"] :words --> patients, so this table alone proves little.<!--? 1 < at_half["missed"] - ours["missed"] < 5 and ours["cost"] < at_half["cost"] --> Our reason for the threshold is the formula. We now change nothing: if the test rows made a choice, their result would be too optimistic.

# %% [markdown] slideshow={"slide_type": "notes"}
# At 0.5, the classifier is right 96<!--= 100 * at_half["accuracy"] :.0f --> times in 100, and misses three<!--= at_half["missed"] :words --> of the cancers. Its AUC on the test rows is 0.991<!--= metrics.roc_auc_score(y_test, p_test) :.3f -->. With so few misses, luck matters. The optional section "Raw features, and the luck of one test set" shows how much.
#
# Opening the test set "once" does not limit how many numbers we compute from it. It means that none of them changes a choice. So make every comparison before you open it. Compare features, or values of $\lambda$, by the held-out log loss. Take $\tau$ from the costs, and use the out-of-fold cost only as a check.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### An interval for each rate
#
# Other patients would give other results, so we report each rate with a **95% confidence interval**. Such an interval contains the true rate for about 95% of test sets.

# %% [markdown] slideshow={"slide_type": "notes"}
# We use **Wilson's interval**, which a section of "Going further" derives.


# %% slideshow={"slide_type": "skip"}
def interval(count, n):
    return tuple(binomtest(count, n).proportion_ci(method="wilson"))


(TN, FP), (FN, TP) = confusion(y_test, p_test >= threshold)
found = interval(TP, TP + FN)  # for the sensitivity
cleared = interval(TN, TN + FP)  # for the specificity
(TN_half, _), (_, TP_half) = confusion(y_test, p_test >= 0.5)
found_half, cleared_half = interval(TP_half, TP + FN), interval(TN_half, TN + FP)

# %% [markdown] slideshow={"slide_type": "-"}
# Here are both rates, with their intervals in brackets.
#
# | test rows | $\tau = 0.5$ | $\tau = 0.048$<!--= threshold :.3f --> |
# |---|---|---|
# | sensitivity | 50<!--= TP_half --> of 53<!--= TP + FN --> = 94.3%<!--= TP_half / (TP + FN) :.1% --> (84.6%<!--= found_half[0] :.1% --> to 98.1%<!--= found_half[1] :.1% -->) | 52<!--= TP --> of 53<!--= TP + FN --> = 98.1%<!--= TP / (TP + FN) :.1% --> (90.1%<!--= found[0] :.1% --> to 99.7%<!--= found[1] :.1% -->) |
# | specificity | 87<!--= TN_half --> of 90<!--= TN + FP --> = 96.7%<!--= TN_half / (TN + FP) :.1% --> (90.7%<!--= cleared_half[0] :.1% --> to 98.9%<!--= cleared_half[1] :.1% -->) | 73<!--= TN --> of 90<!--= TN + FP --> = 81.1%<!--= TN / (TN + FP) :.1% --> (71.8%<!--= cleared[0] :.1% --> to 87.9%<!--= cleared[1] :.1% -->) |

# %% [markdown] slideshow={"slide_type": "fragment"}
# Subtract each interval's lower end from 100%. With our threshold, we could plausibly miss up to 10%<!--= 1 - found[0] :.0% --> of the cancers, and raise a false alarm for up to 28%<!--= 1 - cleared[0] :.0% --> of the benign tumours.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### So, should a doctor trust it?
#
# Not from its accuracy alone. With our threshold the classifier is right only 87<!--= 100 * ours["accuracy"] :.0f --> times in 100, against 96<!--= 100 * at_half["accuracy"] :.0f --> at 0.5, but it misses fewer cancers.<!--? ours["right"] < at_half["right"] and ours["missed"] < at_half["missed"] --> The intervals say much more than either accuracy.

# %% [markdown] slideshow={"slide_type": "fragment"}
# The classifier can help to select patients for a closer examination, but cannot replace that examination.<!--? cancer and found[0] > 0.75 and cleared[1] < 0.99 --> All the tumours come from one source, and another clinic would need its own evaluation.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
lesson.metrics(
    chosen_penalty=best_strength,
    cv_log_loss=losses["held out"].min(),
    cv_auc=area,
    threshold=threshold,
    test_auc=metrics.roc_auc_score(y_test, p_test),
    test_sensitivity=TP / (TP + FN),
    test_specificity=TN / (TN + FP),
)

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Take-aways
#
# - Seal the test set first, and open it once.
# - With a ridge penalty, even separated data have a best fit. Standardise the features before you use it.
# - Choose its strength $\lambda$ by cross-validation, and learn the scaling again in each round.
# - Accuracy mixes two kinds of mistake. The AUC judges only the ranking.
# - If a miss costs $c$ false alarms, and $p$ is calibrated, use $\tau = 1/(1 + c)$.
# - Report sensitivity and specificity, each with its interval.

# %% [markdown] slideshow={"slide_type": "-"} tags=["slide-only"]
# At home: the three "Your turn" tasks in the notebook.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Going further
#
# - All the features, one at a time; collinearity and eigenvalues
# - Newton's method with a penalty
# - Why the AUC is a probability
# - The cost at every threshold
# - Precision, recall and rare events
# - Calibration and the Brier score
# - The final fit, beside scikit-learn's
# - Raw features, and the luck of one test set
# - Wilson's interval and McNemar's test

# %% [markdown] slideshow={"slide_type": "notes"}
# You can read these sections in any order, except that the one on Wilson's interval uses the model of the one on raw features. Run their code in the order shown.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### All the features, one at a time
#
# One feature can rank the tumours by itself, so it has its own AUC. Look for those near 1, and those near 0.5, which is no better than guessing.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
lesson.figure(
    wisconsin.single_features(alone),
    "single_features",
    alt=f"The area under the ROC curve of each feature alone, from {alone.min():.2f} to {alone.max():.2f}.",
)
by_summary = {name: alone.filter(like=name).mean() for name in ("mean", "error", "worst")}
# Each figure of histograms has room for fifteen features.
halves = np.array_split(wisconsin.PROPERTIES if nuclei else by_merit[:30], 2)
named = [", ".join(half).replace("_", " ") for half in halves]

# %% [markdown] slideshow={"slide_type": "notes"}
# The best is *worst perimeter*<!--= by_merit[0].replace("_", " ") -->, with an AUC of 0.972<!--= alone[by_merit[0]] :.3f -->, against 0.994<!--= area :.3f --> for the whole model, out of fold. On average, the columns named *worst* have the highest AUC, and those named *error* the lowest.<!--? nuclei and by_summary["worst"] > by_summary["mean"] > by_summary["error"] --> An AUC below 0.5 means that the feature tends to be *lower* in malignant tumours.
#
# The histograms below show the same features in full. First come the measures of size, and of hollows in the outline of the nucleus.<!--? nuclei --> Look for panels where the two diagnoses hardly overlap.

# %% slideshow={"slide_type": "skip"}
lesson.figure(
    wisconsin.histograms(train, y_train, halves[0], classes),
    "histograms_size",
    alt=f"Histograms for {classes[0]} and {classes[1]}, of {named[0]}.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# Malignant tumours tend to lie to the right in every one of these panels.<!--? nuclei and alone.filter(regex="radius|perimeter|area|concav").min() > 0.7 --> Now compare the other five properties.<!--? nuclei -->

# %% slideshow={"slide_type": "skip"}
lesson.figure(
    wisconsin.histograms(train, y_train, halves[1], classes),
    "histograms_texture",
    alt=f"Histograms for {classes[0]} and {classes[1]}, of {named[1]}.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# Most of these overlap much more.<!--? nuclei and alone.filter(regex="compact|fractal|smooth|symm|texture").median() < 0.8 < 0.9 < alone.filter(regex="radius|perimeter|area|concav").median() --> We kept them, because a feature that is useless alone can help together with others. Notice also the scales. The column *worst area*<!--= train.max().idxmax().replace("_", " ") --> reaches 4,254<!--= train.max().max() :,.0f -->, while *smoothness error*<!--= train.max().idxmin().replace("_", " ") --> reaches only 0.023<!--= train.max().min() :.2g -->. Without standardising, the penalty would shrink the second one's slope far more than the first one's.<!--? train.std()[train.max().idxmax()] > 10 * train.std()[train.max().idxmin()] -->

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Collinearity and eigenvalues
#
# Each small rectangle below is the correlation of two features. Look for dark blocks: groups of features that rise and fall together.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
lesson.figure(
    wisconsin.correlation_map(correlation),
    "correlation",
    alt=f"Heat map of the correlations between all the features. The strongest between two features is {pairs[closest]:.3f}.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# Each property has three rows and three columns: mean, standard error and worst.<!--? nuclei --> The block at the top left comes from geometry, since the radius of a round nucleus fixes its perimeter and area.<!--? nuclei and correlation.loc["mean_radius", ["mean_perimeter", "mean_area"]].min() > 0.95 --> In all, 21<!--= (pairs > 0.9).sum() :d --> pairs have a correlation above 0.9.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Principal components
#
# How many *different* things do the features measure? The **principal components** are uncorrelated mixtures of them, in order of variance. Look at how quickly that variance falls.

# %% slideshow={"slide_type": "-"}
eigenvalues, vectors = np.linalg.eigh(U.T @ U / len(U))  # U is standardised
eigenvalues, vectors = eigenvalues[::-1], vectors[:, ::-1]  # largest first
vectors = vectors * np.where(vectors[0] < 0, -1, 1)  # the signs are arbitrary
lesson.figure(
    wisconsin.principal_components(eigenvalues, U @ vectors[:, :2], y_train, classes),
    "principal_components",
    alt=f"Left: the eigenvalues in order, falling from {eigenvalues[0]:.0f}. Right: the rows along the first two components, marked by class.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# Two components hold 63%<!--= eigenvalues[:2].sum() / eigenvalues.sum() :.0% --> of the variance, and six<!--= len(eigenvalues[:6]) :words --> hold 89%<!--= eigenvalues[:6].sum() / eigenvalues.sum() :.0% -->. They were found without the diagnoses, yet a straight line in the right-hand panel would nearly divide the classes.<!--? LogisticRegression(l2=1).fit(U @ vectors[:, :2], y_train).score(U @ vectors[:, :2], y_train) > 0.92 -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Eigenvalues are variances
#
# To find the components, let $U$ hold the standardised features, so that $R = U^\top U / n$ is their correlation matrix. For a unit vector $v$, the mixture $Uv$ has variance
#
# $$
# \frac{1}{n} \lVert Uv \rVert^2 = v^\top R v.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# If $v$ is an eigenvector, with $Rv = \gamma v$, this variance is its eigenvalue $\gamma$. The eigenvectors give the principal components.

# %% [markdown] slideshow={"slide_type": "notes"}
# $R$ is symmetric, so it has $d$ perpendicular unit eigenvectors. The variance of any other unit mixture is a weighted mean of the eigenvalues, so none varies more than the first component. The eigenvalues add up to the trace of $R$, which is $d$.
#
# The smallest is 0.00011<!--= eigenvalues[-1] :.5f -->. That mixture hardly varies, so the data say almost nothing about its coefficient.<!--? eigenvalues[-1] < 0.001 --> In that direction $\ell$ is nearly flat, and the ridge penalty keeps the coefficient near zero.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Newton's method with a penalty
#
# Besides the gradient of $\ell_\lambda$ (`ridge_gradient`), Newton's step needs the curvature, $X^\top W X$. The penalty adds $\lambda$ to each slope's entry on its diagonal. The rest is lesson 3's loop.


# %% slideshow={"slide_type": "-"} tags=["show-code"]
def ridge_newton(X, y, strength):
    beta = np.zeros(X.shape[1])
    ridge = strength * np.diag(np.r_[0, np.ones(len(beta) - 1)])
    for _ in range(100):
        p = sigmoid(X @ beta)
        curvature = (X.T * (p * (1 - p))) @ X + ridge
        step = np.linalg.solve(curvature, ridge_gradient(X, y, beta, strength))
        beta = beta + step
        if np.linalg.norm(step) < tol:
            break
    return beta


# %% slideshow={"slide_type": "skip"}
by_loop = ridge_newton(X, y_train, strength=1)
by_lib = fit_ridge(X, y_train, strength=1)
print("agrees with lib to 1e-6:", np.allclose(by_loop, by_lib, atol=1e-6))

# %% [markdown] slideshow={"slide_type": "notes"}
# Without a penalty, separated data have no maximum for this loop to find. With $\lambda$ zero or tiny, it can fail with "Singular matrix". `damped_newton`, from `lib`, is safer: it shortens any step that would lower $\ell_\lambda$.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Why the AUC is a probability
#
# Here are nine tumours, from the highest $p$ to the lowest. The curve steps up at each malignant one (M), and to the right at each benign one (B). What does one shaded box stand for?

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
ranked = np.array([1, 1, 0, 1, 0, 0, 1, 0, 0])
ordered_pairs = np.cumsum(ranked)[ranked == 0].sum()
all_pairs = ranked.sum() * (1 - ranked).sum()
lesson.figure(
    evaluation.roc_pairs(ranked),
    "roc_pairs",
    alt=f"An ROC curve on a grid with a row for each malignant tumour and a column for each benign one. Of the {all_pairs} boxes, {ordered_pairs} are under the curve.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The grid has a row for each malignant tumour and a column for each benign one, so each box is one pair. When the curve crosses a benign tumour's column, it has already climbed past every malignant tumour with a higher $p$. So a box is under the curve exactly when its pair is in the correct order.
#
# The boxes are equal, and their total area is 1. The AUC is therefore the share of pairs in the correct order: here 16<!--= ordered_pairs :d --> of 20<!--= all_pairs :d -->, or 0.8<!--= ordered_pairs / all_pairs -->. If a pair has equal $p$, the curve crosses its box diagonally, and the pair counts a half. We check this on our own predictions.

# %% slideshow={"slide_type": "skip"}
in_order = np.mean(p_malignant[:, None] > p_benign)  # compares every pair
print(f"area {area:.4f}, share of pairs in order {in_order:.4f}")
print(f"scikit-learn {metrics.roc_auc_score(y_train, p):.4f}")

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### The cost at every threshold
#
# Would a search find a better threshold than our formula? Follow the two parts of the out-of-fold cost as $\tau$ rises, and see where their sum is low.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
cuts = np.geomspace(min(0.002, threshold / 10), max(0.8, threshold), 600)
alarms = np.array([total_cost(y_train, p, tau, 0) for tau in cuts])
costs = np.array([total_cost(y_train, p, tau, miss_cost) for tau in cuts])
lesson.figure(
    evaluation.cost_curve(cuts, costs - alarms, alarms, threshold),
    "cost",
    alt=f"Out-of-fold cost against the threshold. The cost of false alarms falls, and that of misses rises in steps. The total is {chosen['cost']:g} at {threshold:.3f} and {usual['cost']:g} at 0.5.",
)
place = losses.index.get_loc(best_strength)
nearby = losses.index[max(place - 1, 0) : place + 2]
nearby_costs = [
    total_cost(y_train, sigmoid(out_of_fold(rows, y_train, lam)), threshold, miss_cost)
    for lam in nearby
]

# %% [markdown] slideshow={"slide_type": "notes"}
# Our threshold costs 65<!--= chosen["cost"] -->, and the lowest cost on the curve is 62<!--= min(costs.min(), chosen["cost"]) -->. The difference is less than the cost of one missed cancer.<!--? chosen["cost"] - costs.min() < miss_cost --> Each jump of 20<!--= miss_cost --> is a single patient, and other patients would put the jumps in other places. So we keep the formula's threshold, which does not depend on these jumps.
#
# The same jumps make the cost a noisy guide to $\lambda$. From $\lambda = 0.3$<!--= nearby[0] --> to $\lambda = 3$<!--= nearby[-1] -->, the held-out log losses in our list are within one standard error of the best.<!--? losses.loc[nearby, "held out"].max() < losses.loc[best_strength, ["held out", "standard error"]].sum() --> Their costs at our threshold lie between 65<!--= min(nearby_costs) --> and 99<!--= max(nearby_costs) -->.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Precision, recall and rare events
#
# The ROC curve's counts answer two more questions, one in each panel of the figure below. On the left: as we find more cancers, what share of our alarms are real? On the right: how many tumours must we flag as malignant to find them?

# %% slideshow={"slide_type": "-"}
prevalence = y_train.mean()  # the share of tumours that are malignant
recall = true_positive_rate
flagged = prevalence * recall + (1 - prevalence) * false_positive_rate
precisions = np.r_[1, prevalence * recall[1:] / flagged[1:]]  # 0 / 0 is drawn as 1
average_precision = np.diff(recall) @ precisions[1:]
lesson.metrics(cv_average_precision=average_precision)
lesson.figure(
    evaluation.precision_and_gain(recall, precisions, flagged, prevalence),
    "precision_and_gain",
    alt="Left: precision against recall. Right: recall against the share of tumours flagged, beside a perfect ranking and guessing.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The **precision-recall curve** stays high up to a recall of 0.9, and falls steeply for the last few cancers.<!--? precisions[recall <= 0.9].min() > 0.95 and precisions[recall == 1].max() < 0.8 --> Guessing gives the **prevalence**, the share of tumours that are malignant: 0.37<!--= prevalence :.2f -->. The mean of the precision as each cancer is found is the **average precision**, 0.993<!--= average_precision :.3f -->. For a single threshold, people often quote the **F1 score**, which is 2 × precision × recall / (precision + recall). At $\tau = 0.5$ it is 0.971<!--= metrics.f1_score(y_train, p >= 0.5) :.3f -->. Like accuracy, it takes no account of $c$.
#
# The **cumulative gain curve** is for a limited budget. If there is time to examine only the 40% of tumours with the highest $p$, those hold 97.5%<!--= recall[round(0.4 * len(p))] :.1% --> of the cancers.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
rare = 1 / 200
real, false = 10_000 * rare * sensitivity, 10_000 * (1 - rare) * (1 - specificity)
low_real = rare * np.mean(p_malignant >= threshold)
low_false = (1 - rare) * np.mean(p_benign >= threshold)
shift = float(logit(rare) - logit(prevalence))
lesson.metrics(rare_intercept_shift=shift)
unshifted, shifted = (confusion(y_train, sigmoid(eta + by) >= threshold) for by in (0, shift))
rare_costs = [
    (1 - rare) * m[0, 1] / m[0].sum() + rare * miss_cost * m[1, 0] / m[1].sum()
    for m in (unshifted, shifted)
]

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: what is an alarm worth when cancer is rare?
#
# At $\tau = 0.5$, 98.7%<!--= np.nan_to_num(precision) :.1% --> of our alarms are real. We take the model and the threshold, unchanged, to a clinic where 1 tumour in 200<!--= 1 / rare --> is malignant. Within each class, the features have the same distribution as here. What share of the alarms are real there?
#
# - A. The same, since the model is the same.
# - B. Less than half.
# - C. More, since benign tumours are easy to recognise.

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: B.**<!--? real < false --> In 10,000 tumours we expect 48<!--= real :.0f --> real alarms and 75<!--= false :.0f --> false ones: a precision of 39%<!--= np.nan_to_num(real / (real + false)) :.0% -->.
#
# - A. Sensitivity and specificity stay the same, since each is measured within one class. Precision mixes the classes.
# - C. A small false-positive rate, applied to very many benign tumours, still gives many false alarms.

# %% [markdown] slideshow={"slide_type": "notes"}
# The precision in that clinic, 39%<!--= np.nan_to_num(real / (real + false)) :.0% -->, is only a rough estimate, since our specificity at 0.5 depends on very few false alarms.<!--? counts[0, 1] < 10 --> With our own threshold, $\tau = 0.048$<!--= threshold :.3f -->, the precision there would be 2.9%<!--= np.nan_to_num(low_real / (low_real + low_false)) :.1% -->. This shows why the precision-recall curve matters under strong class imbalance: the ROC curve would be the same in both clinics. Lesson 10 is about such rare events.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A new prevalence needs a new intercept
#
# The unchanged model's probabilities are wrong in that clinic. By Bayes' rule, with $\pi$ for the prevalence, the log-odds are
#
# $$
# \eta = \log\frac{P(x \mid \text{malignant})}{P(x \mid \text{benign})} + \log\frac{\pi}{1 - \pi}.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Only the last term changes, by −4.8<!--= shift :.1f -->, so we should add that to the intercept. A tumour with $p = 0.5$ here has $p = 0.008$<!--= sigmoid(shift) :.3f --> there. Correct the intercept first, and then apply $\tau = 1/(1 + c)$. Lesson 10 checks this correction.

# %% [markdown] slideshow={"slide_type": "notes"}
# On our out-of-fold rows, the correction changes the misses from 1<!--= unshifted[1, 0] --> to 16<!--= shifted[1, 0] --> of the 159<!--= shifted[1].sum() --> cancers, and the false alarms from 45<!--= unshifted[0, 1] --> to 0<!--= shifted[0, 1] -->. But these rows are not that clinic's mix of tumours. Apply the same rates of mistakes to 10,000 tumours there, of which only 50<!--= 10_000 * rare :.0f --> are malignant. The expected cost is then about 1,680<!--= round(10_000 * rare_costs[0], -1) :,.0f --> without the correction, and about 100<!--= round(10_000 * rare_costs[1], -1) :,.0f --> with it. So with our $c$, the corrected rule is the cheaper one there.<!--? rare_costs[1] < rare_costs[0] --> If so many misses are unacceptable, then $c$ should be larger.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Calibration and the Brier score
#
# Does $p = 0.8$ mean 80%? We group the tumours by their out-of-fold $p$, and count the cancers in each group. For a calibrated model, the points lie near the diagonal.

# %% slideshow={"slide_type": "-"}
bands = pd.cut(p, [0, 0.05, 0.25, 0.5, 0.75, 0.95, 1], include_lowest=True)
cases = pd.DataFrame({"p": p, "y": y_train}).groupby(bands, observed=True)
groups = cases.agg(size=("y", "size"), cancers=("y", "sum"), predicted=("p", "mean"))
groups["observed"] = groups["cancers"] / groups["size"]
groups[["low", "high"]] = list(map(interval, groups["cancers"], groups["size"]))
lesson.figure(
    evaluation.calibration(groups),
    "calibration",
    alt=f"Observed share of events against mean predicted probability in {len(groups)} groups, each with its size and its 95% interval.",
)

# %% slideshow={"slide_type": "skip"}
lesson.table(groups.reset_index(drop=True), "calibration", ".3f")

# %% [markdown] slideshow={"slide_type": "notes"}
# This is a **calibration plot**, or reliability diagram. The bars are 95% confidence intervals. Every interval crosses the diagonal, so we have no evidence that the model is badly calibrated.<!--? groups["predicted"].between(groups["low"], groups["high"]).all() --> But the middle groups hold only 69<!--= groups["size"].iloc[1:-1].sum() --> tumours in all, so a fault there could go unnoticed.<!--? (groups["high"] - groups["low"]).iloc[1:-1].max() > 0.3 --> The same is true near our threshold: the number of cancers in the two lowest groups is only four<!--= groups["cancers"].iloc[:2].sum() :words -->.<!--? groups["cancers"].iloc[:2].sum() < 10 -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### One number for the probabilities
#
# The **Brier score** is the mean of $(y - p)^2$. Like the log loss, it is least on average when the probabilities are the true ones. Cubing every $p$ keeps the ranking and spoils the calibration. See which measures notice.

# %% slideshow={"slide_type": "-"}
forecasts = {"our p": p, "p cubed": p**3, "one p for all": 0 * p + y_train.mean()}
quality = pd.DataFrame(index=pd.Index(list(forecasts), name="forecast"))
for name, forecast in forecasts.items():
    quality.loc[name, "AUC"] = metrics.roc_auc_score(y_train, forecast)
    quality.loc[name, "Brier score"] = np.mean((y_train - forecast) ** 2)
    quality.loc[name, "log loss"] = metrics.log_loss(y_train, forecast)
lesson.table(quality, "brier", ".3f")

# %% [markdown] slideshow={"slide_type": "notes"}
# The AUC does not change, while the Brier score and the log loss both get worse.<!--? (quality.iloc[1, 1:] > 1.2 * quality.iloc[0, 1:]).all() --> The last row gives every tumour the overall share of cancers. That forecast is perfectly calibrated and useless, so a good model needs both ranking and calibration.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### The final fit, beside scikit-learn's
#
# scikit-learn minimises $-C\ell + \tfrac12 \sum_j \beta_j^2$. Dividing by $-C$ gives our $\ell_\lambda$, with $\lambda = 1/C$. So the two programs should agree.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
library = linear_model.LogisticRegression(
    C=1 / best_strength, solver="newton-cholesky", tol=tol
).fit(U, y_train)

theirs = np.r_[library.intercept_, library.coef_[0]]
final = fit_ridge(with_ones(U), y_train, best_strength)
print("all agree to 1e-6:", np.allclose(final, theirs, rtol=0, atol=1e-6))

# %% [markdown] slideshow={"slide_type": "notes"}
# Here `U` holds the standardised training rows. scikit-learn's default is $C = 1$, so it applies a penalty unless you tell it not to. We ask for its Newton solver and a small tolerance, because its default settings stop a little short of the maximum.
#
# A scikit-learn **pipeline** joins the scaling and the fit, so that cross-validation repeats both in each round, as `out_of_fold` does. Here `LogisticRegression` is the course's class, from `lib`, and `l2` is $\lambda$. scikit-learn's class of the same name takes `C=1/λ` instead.

# %% slideshow={"slide_type": "skip"}
model = make_pipeline(StandardScaler(), LogisticRegression(l2=best_strength))
piped = cross_val_predict(model, rows, y_train, cv=rounds, method="predict_proba")
print("agrees with our loop to 1e-6:", np.allclose(piped[:, 1], p, atol=1e-6))

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The slopes of the final model
#
# In the figure below, rings are our slopes, and crosses are scikit-learn's. Look also at the signs.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
terms = pd.Index(["intercept", *train.columns], name="term")
coefficients = pd.DataFrame({"logitlab": final, "scikit-learn": theirs}, terms)
slopes = coefficients["logitlab"].iloc[1:]
lesson.table(coefficients, "coefficients", show=False)
lesson.figure(
    wisconsin.coefficients(slopes, coefficients["scikit-learn"], classes[1]),
    "coefficients",
    alt="The slope of every standardised feature, ours as rings and scikit-learn's as crosses.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# Every cross is in its ring.<!--? np.allclose(final, theirs, atol=1e-4) --> Radius, perimeter and area share their weight.<!--? nuclei and all(slopes[[f"{kind}_radius", f"{kind}_perimeter", f"{kind}_area"]].min() > 0.5 * slopes[[f"{kind}_radius", f"{kind}_perimeter", f"{kind}_area"]].max() for kind in ("mean", "worst")) --> Ridge prefers this, because two slopes of $b/2$ are penalised half as much as one slope of $b$. The feature *compactness error* has a *negative* slope, although it tends to be higher in malignant tumours.<!--? nuclei and slopes["compactness_error"] < -0.1 and alone["compactness_error"] > 0.6 -->
#
# So do not read these slopes one at a time. Each is the effect of changing one feature while all the others stay fixed, but in these data a larger radius almost always comes with a larger perimeter.<!--? nuclei -->

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Raw features, and the luck of one test set
#
# Was standardising worthwhile? We fit *raw* (not standardised) and standardised features, both with scikit-learn's default, $\lambda = 1$<!--= customary_penalty -->. Compare their costs on the test rows.

# %% slideshow={"slide_type": "skip"}
raw = LogisticRegression(l2=customary_penalty)
scaled = make_pipeline(StandardScaler(), LogisticRegression(l2=customary_penalty))
p_raw = raw.fit(train, y_train).predict_proba(test)[:, 1]
p_scaled = scaled.fit(train, y_train).predict_proba(test)[:, 1]

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
reported = {
    "baseline, raw": judge(y_test, p_raw, 0.5),
    "baseline, standardised": judge(y_test, p_scaled, 0.5),
    "raw, our threshold": judge(y_test, p_raw, threshold),
    "ours": ours,
}
results = pd.DataFrame(reported.values(), pd.Index(list(reported), name="classifier"))
results = results.rename(columns={"threshold": "τ"})
lesson.table(results, "test_results", {"τ": ".2g", "accuracy": ".1%", "cost": "g"}, show=False)

kinds = pd.Index(["raw", "raw", "standardised", "standardised"], name="features")
compared = pd.DataFrame(
    [judge(y_test, risk, tau) for risk in (p_raw, p_scaled) for tau in (0.5, threshold)], kinds
).drop(columns=["right", "accuracy"])
lesson.table(compared, "test_features", {"threshold": ".2g", "cost": "g"})

test_costs = compared["cost"].to_numpy()
held_raw = cross_val_predict(raw, rows, y_train, cv=rounds, method="predict_proba")[:, 1]
held_raw_cost = total_cost(y_train, held_raw, threshold, miss_cost)

# %% [markdown] slideshow={"slide_type": "notes"}
# Surprisingly, raw features cost less at both thresholds.<!--? (test_costs[:2] < test_costs[2:]).all() --> Even at 0.5, they cost less than our final classifier, in the last row.<!--? test_costs[0] < test_costs[3] and best_strength == customary_penalty -->
#
# The default $\lambda = 1$<!--= customary_penalty --> happens to be the value that cross-validation chose for the standardised features.<!--? best_strength == customary_penalty --> We did not tune it for the raw ones. So a difference in cost, here and in the next table, can come from $\lambda$ as well as from the scaling.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Question: may the test set choose the model?
#
# At our threshold, the raw model costs 21<!--= test_costs[1] --> on the test rows, and ours costs 37<!--= ours["cost"] -->. Should we recommend whichever is cheaper, and report its cost?

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer.** No. The test rows would then have made a choice, and the winner's cost would be too optimistic.
#
# Also, the difference is less than the cost of one missed cancer.<!--? abs(test_costs[1] - ours["cost"]) < miss_cost --> Out of fold, at the same threshold, the two are close as well: the raw model costs 70<!--= held_raw_cost --> and ours 65<!--= chosen["cost"] -->.<!--? abs(held_raw_cost - chosen["cost"]) < miss_cost -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Other splits give other costs
#
# To see how much is luck, we split all the rows in 40 other ways, and fit and test again each time. This changes none of our choices.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
repeats = []
for seed in range(split_seed + 1, split_seed + 41):
    old, new, y_old, y_new = train_test_split(
        features, y, test_size=test_fraction, random_state=seed
    )
    risks = [fit.fit(old, y_old).predict_proba(new)[:, 1] for fit in (raw, scaled)]
    repeats.append(
        [total_cost(y_new, risk, tau, miss_cost) for risk in risks for tau in (0.5, threshold)]
    )
means, spreads = np.mean(repeats, axis=0), np.std(repeats, axis=0, ddof=1)
luck = compared[["threshold"]].assign(
    **{"our split": test_costs, "mean of others": means, "standard deviation": spreads}
)
lesson.table(luck, "other_splits", dict.fromkeys(luck, ".0f") | {"threshold": ".2g"})

# %% [markdown] slideshow={"slide_type": "fragment"}
# On average, our threshold lowers the cost a great deal.<!--? (means[1::2] < 0.7 * means[::2]).all() --> At that threshold, the two models cost about the same.<!--? abs(means[1] - means[3]) < 0.5 * spreads[1::2].min() -->

# %% [markdown] slideshow={"slide_type": "notes"}
# Our split was very lucky for the raw features at 0.5, which on average cost the most with this untuned $\lambda$.<!--? means.argmax() == 0 and test_costs[0] < means[0] - spreads[0] --> We keep the standardised model, because it does not depend on the units.
#
# The log loss uses every probability, and not only a few misses, so we also compare that, out of fold. We take the difference within each fold, since both models predict the same rows. To be fair, the raw features choose their own $\lambda$. Their list needs two smaller values, so that the best is not at its end.


# %% slideshow={"slide_type": "skip"}
def raw_out_of_fold(strength):
    fit = LogisticRegression(l2=strength)
    return cross_val_predict(fit, rows, y_train, cv=rounds, method="decision_function")


longer = [0.1 * min(penalties), 0.3 * min(penalties), *penalties]
raw_etas = {strength: raw_out_of_fold(strength) for strength in longer}
raw_strength = min(longer, key=lambda strength: log_loss(y_train, raw_etas[strength]))
eta_raw = raw_etas[raw_strength]

differences = [
    log_loss(y_train[held], eta_raw[held]) - log_loss(y_train[held], eta[held])
    for _, held in rounds
]
difference = np.mean(differences)
standard_error = np.std(differences, ddof=1) / np.sqrt(folds)
print(f"raw, with λ = {raw_strength:g}: {log_loss(y_train, eta_raw):.3f}")
print(f"ours, with λ = {best_strength:g}: {log_loss(y_train, eta):.3f}")
print(f"mean difference {difference:.3f}, standard error {standard_error:.3f}")

# %% slideshow={"slide_type": "skip"}
lesson.metrics(cv_raw_cost=held_raw_cost, cv_raw_log_loss=log_loss(y_train, eta_raw))

# %% [markdown] slideshow={"slide_type": "notes"}
# Standardising gives the lower loss in eight<!--= sum(one > 0 for one in differences) :words --> of the ten<!--= folds :words --> folds, and the mean difference is 1.8<!--= difference / standard_error :.1f --> standard errors. That is only weak evidence in its favour.<!--? 1 < difference / standard_error < 2.3 and min(longer) < raw_strength < max(longer) -->

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Wilson's interval and McNemar's test
#
# A share $\hat a$ of $n$ cases is a binomial count divided by $n$. So it is roughly normal about the true share $a$, with variance $a(1 - a)/n$. About 95% of the time it is within $q = 1.96$ standard deviations of $a$. We keep every $a$ for which that holds:
#
# $$
# (\hat a - a)^2 \le q^2 \, \frac{a(1 - a)}{n}.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# That is, $(n + q^2)a^2 - (2n\hat a + q^2)a + n\hat a^2 \le 0$. This holds between the two roots, which are the ends of Wilson's interval:
#
# $$
# a = \frac{n\hat a + q^2/2 \pm q\sqrt{n\hat a(1 - \hat a) + q^2/4}}{n + q^2}.
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# The simpler interval $\hat a \pm q\sqrt{\hat a(1 - \hat a)/n}$ fails near 100%. It can reach above 1, and after a perfect result it has no width at all. We check Wilson's formula on our sensitivity.

# %% slideshow={"slide_type": "skip"}
n, q = TP + FN, 1.96
centre, reach = TP + q**2 / 2, q * np.sqrt(TP * FN / n + q**2 / 4)
ends = np.array([centre - reach, centre + reach]) / (n + q**2)
print("agrees with SciPy to 1e-4:", np.allclose(ends, interval(TP, n), atol=1e-4))

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The test results, with intervals
#
# The table starts with two **baselines**, for comparison: the raw and standardised fits from the section on raw features, at $\tau = 0.5$. Is one really more accurate? The other rows use $\tau = 0.048$<!--= threshold :.3f -->.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
tallies = {
    "raw accuracy": (reported["baseline, raw"]["right"], len(test)),
    "standardised accuracy": (reported["baseline, standardised"]["right"], len(test)),
    "our sensitivity": (TP, TP + FN),
    "our specificity": (TN, TN + FP),
}
rates = pd.DataFrame(tallies.values(), pd.Index(list(tallies), name="measure"), ["count", "of"])
rates["estimate"] = rates["count"] / rates["of"]
rates[["low", "high"]] = [interval(*tally) for tally in tallies.values()]
lesson.table(rates, "test_intervals", ".1%")

# %% [markdown] slideshow={"slide_type": "notes"}
# The standardised baseline is our own final model, and only its threshold differs.<!--? best_strength == customary_penalty -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Compare two classifiers on the same patients
#
# Separate intervals ignore that both baselines saw the same patients. **McNemar's test** uses only the patients on whom they disagree. If the two are equally accurate, each such patient is like the toss of a fair coin.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
raw_right, scaled_right = (p_raw >= 0.5) == y_test, (p_scaled >= 0.5) == y_test
wins = np.sum(raw_right & ~scaled_right), np.sum(scaled_right & ~raw_right)
p_value = min(1, 2 * binom.cdf(min(wins), sum(wins), 0.5))
print(f"only raw is right: {wins[0]}; only standardised is right: {wins[1]}")
print(f"p-value {p_value:.2f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# The **p-value** is the probability that a fair coin would divide these patients at least so unevenly. It is large, so this test set cannot show that either baseline is more accurate.<!--? p_value > 0.1 -->

# %% slideshow={"slide_type": "skip"}
lesson.metrics(mcnemar_p_value=p_value)

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Exercises
#
# The exercises use the functions and variables of the lesson up to the take-aways. None of them uses the test rows. For an AUC, use scikit-learn's `metrics.roc_auc_score(labels, scores)`.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 1: a confusion matrix and an ROC curve by hand
#
# Another classifier is tried on 1,000 tumours, of which 50 are malignant. It finds 20 of those, and raises 10 false alarms. Write down its confusion matrix, and compute the four ratios. Then describe it to a doctor in one sentence.
#
# Next, six tumours are, from the highest $p$ to the lowest, M B M M B B (M for malignant, B for benign). Draw their ROC curve on paper, and find its area.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
other = ...  # a 2 × 2 array: rows are the truth, and benign comes first
six_area = ...  # the area under your curve

# %% slideshow={"slide_type": "skip"} tags=["solution"]
other = np.array([[940, 10], [30, 20]])
print("sensitivity {:.0%}, specificity {:.0%}, precision {:.0%}".format(*ratios(other)))
print(f"accuracy {np.trace(other) / other.sum():.0%}")
six_area = metrics.roc_auc_score([1, 0, 1, 1, 0, 0], [6, 5, 4, 3, 2, 1])
print(f"area for the six tumours {six_area:.3f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# "It rarely raises a false alarm, but it misses 60%<!--= 1 - ratios(other)[0] :.0% --> of the cancers." This classifier is right 96<!--= 100 * np.trace(other) / other.sum() :.0f --> times in 100, like the one in our opening question. Always saying "benign" would be right 95<!--= 100 * other[0].sum() / other.sum() :.0f --> times in 100.
#
# The curve starts at $(0, 0)$. It moves up by $1/3$ at each M, and right by $1/3$ at each B: up, right, up, up, right, right. Its height is $1/3$ over the first third, and 1 after that. So the area is $1/9 + 2/3 = 0.778$<!--= six_area :.3f -->.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 2: the wrong event
#
# scikit-learn's copy of these data, `load_breast_cancer`, codes *benign* as 1.<!--? cancer --> A colleague keeps that coding, repeats our cross-validation, and reports a sensitivity of 99.3%<!--= specificity :.1% --> at $\tau = 0.5$. What have they measured? Which of the log-odds, the accuracy and the AUC change with the coding?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
benign = 1 - y_train
eta_benign = ...  # out-of-fold log-odds, with benign as the event

# %% slideshow={"slide_type": "skip"} tags=["solution"]
benign = 1 - y_train
eta_benign = out_of_fold(rows, benign, best_strength)
swapped = confusion(benign, eta_benign >= 0)
print("the log-odds only change sign:", np.allclose(eta_benign, -eta))
print("'sensitivity' {:.1%}, 'specificity' {:.1%}".format(*ratios(swapped)))
print(f"accuracy {np.trace(swapped) / swapped.sum():.1%}")
print(f"AUC {metrics.roc_auc_score(benign, eta_benign):.4f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# Since $1 - \sigma(\eta) = \sigma(-\eta)$, swapping the labels changes the sign of $\beta$, and the penalty ignores signs. Every tumour gets the same diagnosis as before, so the accuracy is the same. The same pairs are in order, so the AUC is the same too.
#
# But sensitivity and specificity change places. The colleague has measured the share of *benign* tumours that are recognised. The share of cancers found is 95.6%<!--= sensitivity :.1% -->.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 3: the same ranking, other decisions
#
# Multiply every out-of-fold log-odds by 4, to make an overconfident model. Predict what happens to the AUC, the accuracy at $\tau = 0.5$, the log loss, and the misses, false alarms and total cost at our threshold. Then check.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
overconfident = 4 * eta
cost = ...  # use total_cost, sigmoid, threshold and miss_cost

# %% slideshow={"slide_type": "skip"} tags=["solution"]
missed, raised, cost = {}, {}, {}
for factor in (1, 4):
    stretched = factor * eta
    matrix = confusion(y_train, sigmoid(stretched) >= threshold)
    missed[factor], raised[factor] = matrix[1, 0], matrix[0, 1]
    cost[factor] = total_cost(y_train, sigmoid(stretched), threshold, miss_cost)
    print(
        f"times {factor}: AUC {metrics.roc_auc_score(y_train, stretched):.4f},",
        f"accuracy {np.mean((stretched >= 0) == y_train):.1%},",
        f"log loss {log_loss(y_train, stretched):.3f}",
    )
    print(f"  missed {missed[factor]}, false alarms {raised[factor]},", end=" ")
    print(f"cost {cost[factor]:g}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The order of the tumours is unchanged, and no log-odds changes sign. So the AUC and the accuracy stay the same. But the mistakes are now made with great confidence, and the log loss rises.<!--? log_loss(y_train, 4 * eta) > 1.2 * log_loss(y_train, eta) -->
#
# The new model reaches our threshold only where the old probability was at least 0.32<!--= sigmoid(logit(threshold) / 4) :.2f -->. So the false alarms fall from 45<!--= raised[1] --> to 7<!--= raised[4] -->, but the misses rise from 1<!--= missed[1] --> to 4<!--= missed[4] -->.<!--? missed[4] > missed[1] and raised[4] < raised[1] --> The total cost rises from 65<!--= cost[1] --> to 87<!--= cost[4] -->.<!--? cost[4] > cost[1] --> That difference is about the cost of one missed cancer, so these rows alone are weak evidence.<!--? 0.5 < (cost[4] - cost[1]) / miss_cost < 1.5 --> The derivation of the rule $\tau = 1/(1 + c)$ assumes calibration, which neither the AUC nor the accuracy measures.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 4: diagnose cancer from noise
#
# Take 50 benign and 50 malignant labels, and make 5,000 features of pure noise. Keep the 20 features that are most related to the labels (`SelectKBest` does this), and then cross-validate a ridge fit on those. What accuracy do you get? Explain it, and repair the procedure. For the repair, you can adapt the loop in `out_of_fold`. Our solution uses a pipeline instead, as in the optional section "The final fit, beside scikit-learn's".

# %% slideshow={"slide_type": "skip"} tags=["starter"]
labels = np.repeat([0, 1], 50)
noise = np.random.default_rng(noise_seed).normal(size=(100, 5000))
picked = SelectKBest(k=20).fit_transform(noise, labels)
leaky = ...  # out-of-fold calls from `picked`

# %% slideshow={"slide_type": "skip"} tags=["solution"]
labels = np.repeat([0, 1], 50)
steps = make_pipeline(SelectKBest(k=20), StandardScaler(), LogisticRegression(l2=1))
leaky, honest = [], []
for noise in np.random.default_rng(noise_seed).normal(size=(5, 100, 5000)):
    picked = SelectKBest(k=20).fit_transform(noise, labels)
    leaky.append((out_of_fold(picked, labels, 1) >= 0) == labels)
    honest.append(cross_val_predict(steps, noise, labels, cv=splitter) == labels)
print(f"selected before the folds: {np.mean(leaky):.0%}")
print(f"selected in each round: {np.mean(honest):.0%}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# One run varies a good deal, so we average five sets of noise. The accuracy is 88%<!--= np.mean(leaky) :.0% -->, from features that hold no information.<!--? np.mean(leaky) > 0.7 --> Among so many columns, some match the labels by chance. They were picked using *all* the labels, so they match the held-out labels too. This is data leakage.
#
# `make_pipeline` joins the selection, the scaling and the fit into one model, so each round selects from its own fitted rows. The accuracy is then 50%<!--= np.mean(honest) :.0% -->, about the same as guessing.<!--? abs(np.mean(honest) - 0.5) < 0.08 -->

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 5: a rare event
#
# The Default data of lesson 1 are simulated credit-card customers. Predict `default` from `balance` and `income`, out of fold, with $\lambda = 1$. Let a missed default cost as much as ten false alarms. Compare the accuracy, the sensitivity and the cost of three rules: always say "no"; $\tau = 0.5$; and the threshold from the costs.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
customers = datasets.load("default")
defaulted = (customers["default"] == "Yes").to_numpy(dtype=int)
accounts = customers[["balance", "income"]].to_numpy()
risk = ...  # out-of-fold probabilities

# %% slideshow={"slide_type": "skip"} tags=["solution"]
customers = datasets.load("default")
defaulted = (customers["default"] == "Yes").to_numpy(dtype=int)
accounts = customers[["balance", "income"]].to_numpy()
risk = sigmoid(out_of_fold(accounts, defaulted, 1))

right, bill = {}, {}
for rule, tau in {"always no": np.inf, "τ = 0.5": 0.5, "τ = 1/11": 1 / 11}.items():
    right[rule] = np.mean((risk >= tau) == defaulted)
    bill[rule] = total_cost(defaulted, risk, tau, 10)
    print(
        f"{rule:9}  accuracy {right[rule]:.1%}, cost {bill[rule]:,},",
        f"sensitivity {np.mean(risk[defaulted == 1] >= tau):.0%}",
    )

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# Only 3.3%<!--= defaulted.mean() :.1% --> of the customers default, so always saying "no" has an accuracy of 96.7%<!--= right["always no"] :.1% -->. At $\tau = 0.5$ the model is only a little more accurate, and misses most of the defaults.<!--? 0 < right["τ = 0.5"] - right["always no"] < 0.02 and np.mean(risk[defaulted == 1] >= 0.5) < 0.5 --> The threshold $1/11$ has the *lowest* accuracy of the three, and also the lowest cost.<!--? min(right, key=right.get) == min(bill, key=bill.get) == "τ = 1/11" --> Under strong class imbalance, accuracy is a poor guide. Lesson 10 continues with these data.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 6: allow "I do not know"
#
# Add a third choice: refer the tumour to a specialist, who is always right, at a cost of $r$. The specialist looks at the same cells before the patient is told anything, so this can cost less than a false alarm. Derive the range of $p$ in which referring is cheapest. For which $r$ is it never worthwhile? With $r = 0.3$ and our $c = 20$<!--= miss_cost -->, how many training rows are referred, and what is the total out-of-fold cost?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
r = 0.3
expected = ...  # a row for each tumour, and a column for each of the three choices

# %% slideshow={"slide_type": "skip"} tags=["solution"]
r = 0.3
expected = np.column_stack([p * miss_cost, 1 - p, np.full_like(p, r)])
referred = expected.argmin(axis=1) == 2
decided = total_cost(y_train[~referred], p[~referred], threshold, miss_cost)
total = decided + r * referred.sum()
print(f"referred {referred.sum()}; the other rows cost {decided:g}; total {total:.1f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The expected costs are $pc$ for "benign", $1 - p$ for "malignant" and $r$ for referring. Referring is cheapest when $r < pc$ and $r < 1 - p$, that is, when
#
# $$
# \frac{r}{c} < p < 1 - r.
# $$
#
# Here that runs from 0.015<!--= r / miss_cost :.3f --> to 0.7<!--= 1 - r -->. The range is empty if $r/c \ge 1 - r$, that is, if $r \ge c / (1 + c)$.
#
# We refer 90<!--= referred.sum() --> of the 426<!--= len(p) --> tumours, and the total cost falls from 65<!--= chosen["cost"] --> to 48.0<!--= total :.1f -->.<!--? total < chosen["cost"] --> This is one reason to prefer a model that gives probabilities: they tell us which cases need a specialist.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Reading
#
# - James and others, *An Introduction to Statistical Learning*, chapter 5 and its lab. Compares a single validation set, leave-one-out and ten-fold cross-validation on one example.
# - MLU-Explain, [ROC and AUC](https://mlu-explain.github.io/roc-auc/). Builds the curve point by point, in an animation.
# - scikit-learn, [Common pitfalls and recommended practices](https://scikit-learn.org/stable/common_pitfalls.html). Wrong and right code for preprocessing, side by side.
# - scikit-learn, *Post-tuning the decision threshold for cost-sensitive learning*, in its gallery of examples. Chooses a threshold from data, with costs that can differ from case to case.
# - Raschka (2018), [Model Evaluation, Model Selection, and Algorithm Selection in Machine Learning](https://arxiv.org/abs/1811.12808). How many folds to use, tests for comparing classifiers, and nested cross-validation.
#
# Assignment 5 follows this lesson. Lesson 7 turns from the predictions to the coefficients, and asks how sure we can be of them.
