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
# # 5. Softmax: more than two classes
#
# A sepal is an outer part of a flower. Our flower, an iris, has one that is 5.8 cm long. Which of three species is our iris, and how sure can we be?

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### What you will be able to do
#
# - Derive the softmax from log-odds.
# - Compute it, and the cross-entropy, without overflow.
# - Fit multinomial logistic regression by gradient ascent.
# - Read its coefficients as log-odds between two classes.
# - Predict a class, and find the shape of the decision boundaries.

# %% [markdown] slideshow={"slide_type": "notes"}
# **Prerequisites.** Log-odds and odds ratios (lesson 1), the log-likelihood and its gradient (lesson 2), separation (lesson 3) and gradient ascent (lesson 4).
#
# **Time:** one lecture of 80 minutes, up to the take-aways. Allow longer if you work alone through every task. The sections after the take-aways are optional, but assignment 4 needs the one on the block Hessian.

# %% slideshow={"slide_type": "skip"}
import warnings

import numpy as np
import pandas as pd
from sklearn import linear_model

from lib import LogisticRegression, datasets
from lib.course import checks
from lib.course.lesson import Lesson
from lib.demos.softmax import softmax_demo
from lib.model import BinaryLikelihood, SoftmaxLikelihood, sigmoid
from lib.plots import softmax as plots
from lib.solvers import damped_newton, gradient_ascent, newton_raphson

lesson = Lesson("05_softmax")

# %% slideshow={"slide_type": "skip"} tags=["parameters"]
seed: int = lesson.params["seed"]
difference_step: float = lesson.params["difference_step"]
tol: float = lesson.params["tol"]
step_size: float = lesson.params.get("step_size", 0.01)  # α of our own gradient ascent
ascent_steps: int = lesson.params["ascent_steps"]
early_steps: int = lesson.params.get("early_steps", 500)  # early stop on separated data
step_multiple: float = lesson.params["step_multiple"]
penalty: float = lesson.params["penalty"]

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
iris = datasets.load("iris")
band = (5.45, 6.15)  # lengths are recorded to 0.1 cm
counts = iris[iris["sepal_length"].between(*band)]["species"].value_counts().sort_index()
counts = counts.to_numpy()
mean_lengths = iris.groupby("species")["sepal_length"].mean()

# %% [markdown] slideshow={"slide_type": "slide"}
# ## From log-odds to the softmax
#
# We have 150<!--= len(iris) :d --> irises of three species. Each mark below is one flower. Look at which species occur in the grey band, within 0.3 cm of our 5.8 cm.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    plots.mark_length(plots.sepal_lengths(iris, band), 5.8),
    "sepal_lengths",
    alt="Sepal lengths, a mark for each flower and a row for each species. A grey band covers the lengths near that of our flower.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# On average setosa has the shortest sepals and virginica the longest.<!--? mean_lengths.is_monotonic_increasing --> But all three species occur in the band,<!--? len(counts) == 3 --> so we cannot be certain. Our answer must be three probabilities that add up to one. A sigmoid gives only two, $p$ and $1 - p$, but log-odds work for any number of classes.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
odds = counts / counts[0]
shares = odds / odds.sum()

# %% [markdown] slideshow={"slide_type": "slide"}
# ### From counts to log-odds, and back
#
# The band holds 5<!--= counts[0] :d --> setosa, 28<!--= counts[1] :d --> versicolor and 10<!--= counts[2] :d --> virginica. The odds of versicolor against setosa are $28 / 5 = 5.60$<!--= counts[1] :d --><!--= counts[0] :d --><!--= odds[1] :.2f -->, and $\log 5.60 = 1.72$<!--= odds[1] :.2f --><!--= np.log(odds[1]) :.2f -->. Follow the two steps from such log-odds back to probabilities.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    plots.softmax_steps(np.log(odds), odds, shares),
    "softmax_steps",
    alt="Three bar charts with a bar for each species: the log-odds against setosa, their exponentials, and those divided by their total.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# In lesson 1, odds compared an event with everything else. Here they compare two species, and ignore the third. Setosa against itself has odds 1, so its log-odds are 0. Exponentiating the log-odds gives three positive numbers, and dividing by their total makes them add up to one. The results are the species' shares of the band: for versicolor, $28 / 43 = 0.65$<!--= counts[1] :d --><!--= counts.sum() :d --><!--= shares[1] :.2f -->. So the log-odds hold all the information, and unlike probabilities they can be any real numbers. That makes them suitable for a straight line, as in lesson 1.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A straight line for each log-odds
#
# Number the $K$ classes $0, \dots, K-1$ (setosa 0, versicolor 1, virginica 2), and let $p_k$ be the probability of class $k$. Give each class a linear log-odds against class 0, the **reference class**:
#
# $$
# \log \frac{p_k}{p_0} = x^\top \beta_k = \eta_k.
# $$
#
# As before, $x$ holds a 1 and the $d$ predictors. But the subscript now names a class: each $\beta_k$, even $\beta_0$, is a whole vector, with an intercept and $d$ slopes.

# %% [markdown] slideshow={"slide_type": "fragment"}
# Exponentiate, and then use the fact that the probabilities add up to one:
#
# $$
# p_k = p_0 \, e^{\eta_k}, \qquad p_0 \bigl(1 + e^{\eta_1} + \dots + e^{\eta_{K-1}}\bigr) = 1.
# $$

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The softmax
#
# Class 0 against itself has log-odds 0, so the vector $\beta_0$ is zero. Then $e^{\eta_0} = 1$ and $p_0 = 1 / \sum_m e^{\eta_m}$. This gives one formula for every class, the **softmax**:
#
# $$
# p_k = \operatorname{softmax}(\eta)_k = \frac{e^{\eta_k}}{\sum_{m=0}^{K-1} e^{\eta_m}}.
# $$
#
# Its inputs $\eta_0, \dots, \eta_{K-1}$ are called **logits**. The model is **multinomial logistic regression**, or softmax regression.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Your turn: from logits to probabilities
#
# Complete `simple_softmax`. It takes a vector of $K$ logits, and returns the vector of $K$ probabilities.

# %% [markdown] slideshow={"slide_type": "-"} tags=["slide-only"]
# In class, say the code aloud. Type it in the notebook at home.


# %% slideshow={"slide_type": "-"} tags=["your-turn"]
def simple_softmax(eta):
    ### BEGIN SOLUTION
    powers = np.exp(eta)
    return powers / powers.sum()
    ### END SOLUTION


# %% slideshow={"slide_type": "skip"} tags=["check"]
checks.expect(
    simple_softmax,
    [np.log([2.0, 3.0, 5.0])],
    [0.2, 0.3, 0.5],
    {
        "These do not add up to one. Divide by their total.": [2, 3, 5],
        "Exponentiate the logits before you divide.": np.log([2, 3, 5]) / np.log(30),
        "This is a separate sigmoid of each logit. The classes share one total.": [
            2 / 3,
            3 / 4,
            5 / 6,
        ],
        "Do not add 1 to the total: class 0 is already in it.": [2 / 11, 3 / 11, 5 / 11],
    },
)

# %% slideshow={"slide_type": "fragment"} tags=["show-code"]
logits = np.array([0.0, 1.0, 2.0])
print(simple_softmax(logits))

# %% [markdown] slideshow={"slide_type": "notes"}
# The largest logit gets the largest probability, but every class gets some.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: what if we add 10 to every logit?
#
# The logits 0, 1 and 2 become 10, 11 and 12. What happens to the three probabilities?
#
# - A. They become more nearly equal.
# - B. The largest moves closer to 1.
# - C. They do not change.

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: C.** Adding one number $a$ to all the logits is a **common shift**. It multiplies every exponential by $e^a$, which cancels:
#
# $$
# \frac{e^{\eta_k + a}}{\sum_m e^{\eta_m + a}} = \frac{e^a \, e^{\eta_k}}{e^a \sum_m e^{\eta_m}} = p_k.
# $$
#
# - A. The ratios of 10, 11 and 12 are close to one, but the softmax depends on differences.
# - B. That happens if we multiply the logits by 10, which makes their differences larger.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Two forms of the same model
#
# So far the whole vector $\beta_0$ is zero, which is the **reference form**. In machine learning, all $K$ vectors $\beta_k$ are usually left free, which is the **symmetric form**. It keeps $\eta_k = x^\top \beta_k$ and the softmax, but $\eta_k$ need no longer equal $\log(p_k / p_0)$.
#
# Subtracting $\beta_0$ from every $\beta_k$ gives the reference form again. It adds the same number, $-x^\top \beta_0$, to every logit. Such a **common shift** multiplies the softmax's numerator and denominator by the same factor, and changes no probability. So the two forms are the same model.

# %% [markdown] slideshow={"slide_type": "skip"}
# For example, with one predictor, let the three species have the slopes $-4$, $1$ and $3$. Subtracting setosa's gives $0$, $5$ and $7$, with the same probabilities. So the free $\beta_k$ are not **identifiable**: no amount of data can determine them. Only their differences are identifiable.

# %% [markdown] slideshow={"slide_type": "skip"}
# The differences give us $(K-1)(d+1)$ numbers to estimate, as many as the reference form has. We will fit the irises in the symmetric form, and read the result in the reference form.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A difference of logits is a log-odds
#
# The differences of logits have a simple meaning. In the ratio of any two probabilities the total cancels, so
#
# $$
# \log \frac{p_k}{p_m} = \eta_k - \eta_m = x^\top(\beta_k - \beta_m).
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# With only two classes, the softmax is the sigmoid of that difference.

# %% [markdown] slideshow={"slide_type": "notes"}
# To see this, divide the numerator and the denominator by $e^{\eta_1}$:
#
# $$
# p_1 = \frac{e^{\eta_1}}{e^{\eta_0} + e^{\eta_1}} = \frac{1}{1 + e^{-(\eta_1 - \eta_0)}} = \sigma(\eta_1 - \eta_0).
# $$
#
# So the $\beta$ of lessons 1 to 4 was the difference $\beta_1 - \beta_0$. With more classes, every pair has its own difference, and we read it as we read $\beta$. Note that unless the vector of some class is zero, one logit alone is not a log-odds, despite its name.

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["slide-only"]
# Only differences matter. So we may hold $\beta_0 = 0$ (the **reference form**), or leave all $K$ vectors free (the **symmetric form**). Subtracting $\beta_0$ from every $\beta_k$ is a common shift, and turns the second form into the first.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Overflow and log-sum-exp
#
# The logits 1000, 1001 and 1002 should give the same probabilities as 0, 1 and 2. But $e^\eta$ **overflows** to infinity when $\eta$ is above about 709.8<!--= np.log(np.finfo(float).max) :.1f -->, and infinity divided by infinity is `nan`, "not a number". Our `simple_softmax` returns:

# %% slideshow={"slide_type": "-"}
with np.errstate(over="ignore", invalid="ignore"):  # hide NumPy's warnings
    print(simple_softmax(logits + 1000))

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["slide-only"]
# The remedy is a common shift: **subtract the largest logit**, so that no exponent is positive. At home you will write `softmax`, which does this for a matrix with a row of logits for each flower.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Your turn: a softmax that cannot overflow
#
# Complete `softmax`, using a common shift. It takes an $n \times K$ array of logits, a row for each flower, and returns the $n \times K$ probabilities. The logits may be very large or very negative. With `axis=1, keepdims=True`, NumPy reduces each row to one number and keeps the shape $n \times 1$.


# %% slideshow={"slide_type": "skip"} tags=["your-turn"]
def softmax(eta):
    ### BEGIN SOLUTION
    powers = np.exp(eta - eta.max(axis=1, keepdims=True))
    return powers / powers.sum(axis=1, keepdims=True)
    ### END SOLUTION


# %% slideshow={"slide_type": "skip"} tags=["check"]
checks.expect(
    softmax,
    [np.log([[1.0, 1.0, 2.0], [1.0, 3.0, 6.0]])],
    [[0.25, 0.25, 0.5], [0.1, 0.3, 0.6]],
    {
        "Your columns add up to one. Each row should.": lambda got: checks.near(
            np.sum(got, axis=0), [1, 1, 1]
        ),
        "Your whole array adds up to one. Each row should.": lambda got: checks.near(
            np.sum(got), 1
        ),
        "Shift all the logits of a row by the same number. Check your axis.": [
            [0.6, 0.2, 0.2],
            [1 / 3, 1 / 3, 1 / 3],
        ],
    },
)
checks.expect(
    softmax,
    [np.array([[1000.0, 1000.0], [-1000.0, -1000.0], [0.0, 0.0]])],
    np.full((3, 2), 0.5),
    {"A row gives inf/inf or 0/0. Each row needs a shift of its own.": checks.not_finite},
)
checks.expect(
    softmax,
    [np.array([[0.0, 3000.0, 0.0]])],
    [[0, 1, 0]],
    {"A large logit still overflows. Which shift leaves none above 0?": checks.not_finite},
)

# %% slideshow={"slide_type": "skip"} tags=["show-code"]
print(softmax(np.array([logits + 1000, logits - 1000])))

# %% [markdown] slideshow={"slide_type": "skip"}
# Both rows now give the same probabilities as the logits 0, 1 and 2. We subtracted each row's largest logit. After that no exponent is positive, so nothing overflows, and one exponent is 0, so the total is at least 1.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The logarithm of a probability
#
# The log-likelihood will need $\log p_k$. A tiny probability can still round to 0, so we compute its logarithm from the logits, with the **log-sum-exp**:
#
# $$
# \log p_k = \eta_k - \operatorname{LSE}(\eta), \qquad \operatorname{LSE}(\eta) = \log \sum_m e^{\eta_m}.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# To avoid overflow, shift again. Take the largest logit $\eta_{\max}$ outside the sum:
#
# $$
# \operatorname{LSE}(\eta) = \eta_{\max} + \log \sum_m e^{\eta_m - \eta_{\max}}.
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# The new sum is between 1 and $K$. So nothing overflows, and log-sum-exp is a smooth maximum: at most $\log K$ above the largest logit.


# %% slideshow={"slide_type": "skip"}
def log_sum_exp(eta):
    largest = eta.max(axis=1)
    return largest + np.log(np.exp(eta - largest[:, None]).sum(axis=1))


print(log_sum_exp(np.array([logits, logits + 1000])))

# %% [markdown] slideshow={"slide_type": "slide"}
# ## The log-likelihood and its gradient
#
# To fit the model, we need the species as numbers. In the **one-hot** encoding, $y_{ik}$ is 1 if flower $i$ is of class $k$, and 0 otherwise. These form an $n \times K$ matrix $Y$.

# %% slideshow={"slide_type": "-"}
species, y = np.unique(iris["species"], return_inverse=True)
K = len(species)
Y = np.eye(K)[y]
for k in range(K):
    print(f"{species[k]:<10}  class {k}  one-hot {Y[y == k][0]}")

# %% [markdown] slideshow={"slide_type": "notes"}
# The class numbers are only names. One-hot rows put the species in no order, and they can be compared directly with rows of probabilities.

# %% [markdown] slideshow={"slide_type": "fragment"}
# Suppose that a versicolor gets the probabilities 0.2, 0.5 and 0.3. Its one-hot row is $(0, 1, 0)$, and its likelihood is 0.5, so it contributes $\log 0.5 = -0.69$<!--= np.log(0.5) :.2f --> to $\ell$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The log-likelihood and the cross-entropy
#
# A flower's one-hot row selects the log-probability of its own species. We treat the flowers as independent, so we add their terms:
#
# $$
# \ell = \sum_i \sum_k y_{ik} \log p_{ik}.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Its negative, $-\ell$, is the **cross-entropy**. Flower $i$ has a row $\eta_i$ of logits $\eta_{ik} = x_i^\top \beta_k$. Put in $\log p_{ik} = \eta_{ik} - \operatorname{LSE}(\eta_i)$, and use $\sum_k y_{ik} = 1$:
#
# $$
# \ell = \sum_i \Bigl( \sum_k y_{ik}\,\eta_{ik} - \log \sum_m e^{\eta_{im}} \Bigr).
# $$

# %% [markdown] slideshow={"slide_type": "skip"}
# In code, row $k$ of the $K \times (d+1)$ matrix `B` is $\beta_k$, and `log_sum_exp` acts on each row of logits.


# %% slideshow={"slide_type": "skip"}
def log_likelihood(X, Y, B):
    eta = X @ B.T
    return (Y * eta).sum() - log_sum_exp(eta).sum()


# %% [markdown] slideshow={"slide_type": "notes"}
# A flower's term is close to 0 when the true class has by far the largest logit, and very negative when another class has. The name "cross-entropy" comes from information theory (see CS231n, under "Reading"). Neural networks that classify (lesson 13) usually minimise this same cross-entropy, divided by $n$.

# %% [markdown] slideshow={"slide_type": "skip"}
# We try the function at $B = 0$, where every probability is $1/3$ and $\ell$ must be $n \log \frac13$.


# %% slideshow={"slide_type": "skip"}
def with_ones(columns):
    return np.column_stack([np.ones(len(columns)), columns])


length = iris["sepal_length"].to_numpy()
X = with_ones(length)
print(f"{log_likelihood(X, Y, np.zeros((K, 2))):.2f}  {len(X) * np.log(1 / 3):.2f}")

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The gradient is observed minus expected
#
# For the gradient, start with one logit. The derivative of $\log S$ is $S'/S$, and only one term of $S = \sum_m e^{\eta_{im}}$ contains $\eta_{ik}$. So the derivative of log-sum-exp is the softmax:
#
# $$
# \frac{\partial \ell}{\partial \eta_{ik}} = y_{ik} - \frac{e^{\eta_{ik}}}{\sum_m e^{\eta_{im}}} = y_{ik} - p_{ik}.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# The vector $\beta_k$ appears only in the logits $\eta_{ik} = x_i^\top \beta_k$ of class $k$. By the chain rule,
#
# $$
# \nabla_{\beta_k} \ell = \sum_i (y_{ik} - p_{ik})\, x_i.
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# This is lesson 2's $X^\top(y - p)$, observed minus expected, once for each class. Take again the versicolor with the probabilities 0.2, 0.5 and 0.3. Its residuals $y_{ik} - p_{ik}$ are $-0.2$, $0.5$ and $-0.3$. So this flower pushes versicolor's logit up, and pushes each wrong class down in proportion to its probability.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Your turn: the gradient of every class
#
# Complete `gradient`. Here `X` is $n \times (d+1)$, `Y` and the probabilities `P` are $n \times K$, and `B` is $K \times (d+1)$, with $\beta_k$ in row $k$. Return an array with the shape of `B`, whose row $k$ is $\nabla_{\beta_k} \ell$. One matrix product can do all the sums.

# %% [markdown] slideshow={"slide_type": "-"} tags=["slide-only"]
# In class, find that product on paper.


# %% slideshow={"slide_type": "-"} tags=["your-turn"]
def gradient(X, Y, B):
    P = softmax(X @ B.T)
    ### BEGIN SOLUTION
    return (Y - P).T @ X
    ### END SOLUTION


# %% slideshow={"slide_type": "skip"} tags=["check"]
# By hand: these logits give probabilities in the ratio 1 : 2^x : 3.
toy_X = np.array([[1.0, 0.0], [1.0, 1.0], [1.0, 2.0], [1.0, 2.0]])
toy_Y, toy_B = np.eye(3)[[0, 2, 1, 1]], np.log([[1.0, 1.0], [1.0, 2.0], [3.0, 1.0]])
by_hand = np.array([[23, -40], [28, 100], [-51, -60]]) / 60
checks.expect(
    gradient,
    [toy_X, toy_Y, toy_B],
    by_hand,
    {
        "This is the gradient of the cross-entropy, −ℓ. Check the sign.": -by_hand,
        "Give each class a row, as B does.": by_hand.T,
        "You average over the flowers, but ℓ is a sum.": by_hand / 4,
        "Turn the logits into probabilities before you subtract them.": (toy_Y - toy_X @ toy_B.T).T
        @ toy_X,
    },
)

# %% [markdown] slideshow={"slide_type": "notes"}
# As in lesson 2, we check our formula for the gradient against finite differences of $\ell$, at a random point.


# %% slideshow={"slide_type": "skip"}
def finite_differences(f, B, h=difference_step):
    changes = h * np.eye(B.size).reshape(-1, *B.shape)  # one coefficient at a time
    return np.ravel([(f(B + change) - f(B - change)) / (2 * h) for change in changes])


B_random = np.random.default_rng(seed).normal(scale=0.2, size=(K, 2))
numerical = finite_differences(lambda B: log_likelihood(X, Y, B), B_random)
print("agrees:", np.allclose(numerical, gradient(X, Y, B_random).ravel(), rtol=1e-6))

# %% [markdown] slideshow={"slide_type": "fragment"}
# The whole gradient is $(Y - P)^\top X$.

# %% [markdown] slideshow={"slide_type": "notes"}
# Lesson 2's order, $X^\top(Y - P)$, would give each class a column. We transpose it because `B` has a row for each class.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Fitting the irises
#
# We fit the symmetric form by gradient ascent, with step size $\alpha = 0.01$<!--= step_size --> (`step_size`). The loop starts with every coefficient at zero.


# %% slideshow={"slide_type": "-"} tags=["show-code"]
def ascend(X, Y, steps, alpha=step_size):
    B = np.zeros((Y.shape[1], X.shape[1]))
    for _ in range(steps):
        B = B + alpha * gradient(X, Y, B)
    return B


# %% [markdown] slideshow={"slide_type": "slide"}
# ### The log-likelihood settles
#
# As in lesson 4, we standardise: `U` holds ones and the standardised lengths. The function `log_likelihood` computes $\ell$, here for runs of up to 2,000<!--= ascent_steps :,d --> steps (`ascent_steps`).

# %% slideshow={"slide_type": "-"} tags=["show-code"]
U = with_ones((length - length.mean()) / length.std())
for steps in (10, 100, 1000, ascent_steps):
    B_loop = ascend(U, Y, steps)
    print(f"{steps:>5} steps: ℓ = {log_likelihood(U, Y, B_loop):.4f}")

# %% [markdown] slideshow={"slide_type": "notes"}
# The log-likelihood settles at $-91.03$<!--= log_likelihood(U, Y, B_loop) :.2f -->, where no entry of the gradient is further than 0.0001 from zero.<!--? abs(gradient(U, Y, B_loop)).max() < 1e-4 --> As with two classes, $\ell$ is concave, so this is its maximum. A maximum exists because every pair of species overlaps in length.<!--? iris.groupby("species")["sepal_length"].min().max() < iris.groupby("species")["sepal_length"].max().min() --> "Going further" proves the concavity, and shows how to choose $\alpha$.
#
# Our step size, $\alpha = 0.01$<!--= step_size -->, needs standardised lengths. With lengths in centimetres, the loop ends with a lower $\ell$ than it had at the start.<!--? log_likelihood(X, Y, ascend(X, Y, ascent_steps)) < log_likelihood(X, Y, 0 * B_loop) -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Back to centimetres
#
# We want to read the slopes per centimetre, so we convert the result. Let $z$ be a length, and let the lengths have mean $\bar z$ and standard deviation $s$. A logit with intercept $c$ and slope $b$ is
#
# $$
# c + b\,\frac{z - \bar z}{s} = \Bigl(c - \frac{b}{s}\,\bar z\Bigr) + \frac{b}{s}\,z.
# $$

# %% slideshow={"slide_type": "skip"}
slopes = B_loop[:, 1] / length.std()
B_free = np.column_stack([B_loop[:, 0] - slopes * length.mean(), slopes])
print(B_free.round(3))

# %% [markdown] slideshow={"slide_type": "notes"}
# As a check, we fit the same model with `LogisticRegression` from the course's library, logitlab (`lib`), and compare the probabilities.

# %% slideshow={"slide_type": "skip"}
sepals = iris[["sepal_length"]]
lib_fit = LogisticRegression().fit(sepals, iris["species"])
print("lib agrees:", np.allclose(lib_fit.predict_proba(sepals), softmax(X @ B_free.T)))

# %% [markdown] slideshow={"slide_type": "fragment"}
# Converted back to centimetres, the slopes of setosa, versicolor and virginica are $-3.89$<!--= slopes[0] :.2f -->, $0.93$<!--= slopes[1] :.2f --> and $2.96$<!--= slopes[2] :.2f -->.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Reading the coefficients
#
# Subtracting setosa's coefficients from those of every species gives the reference form, below. Each slope is now the change in a log-odds against setosa, per centimetre.

# %% slideshow={"slide_type": "skip"}
B_hat = B_free - B_free[0]

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
by_species = pd.Index(species, name="species")
differences = np.diff(B_hat, axis=0)  # each species minus the one before it
boundaries = -differences[:, 0] / differences[:, 1]
lengths = np.linspace(*np.quantile(length, [0.03, 0.93]), 200)
lines = with_ones(lengths) @ B_hat.T
curves = softmax(lines)

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
coefficients = pd.DataFrame(B_hat, by_species, ["intercept", "sepal length"])
lesson.table(coefficients, "coefficients", ".3f")

# %% [markdown] slideshow={"slide_type": "fragment"}
# One more millimetre, 0.1 cm, multiplies the odds of versicolor against setosa by $\exp(0.1 \times 4.816) = 1.62$<!--= B_hat[1, 1] :.3f --><!--= np.exp(B_hat[1, 1] / 10) :.2f -->. For virginica against versicolor, we subtract first: $\exp(0.1 \times (6.846 - 4.816)) = 1.23$<!--= B_hat[2, 1] :.3f --><!--= -B_hat[1, 1] :+.3f --><!--= np.exp(differences[1, 1] / 10) :.2f -->.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: what does a positive slope mean?
#
# Versicolor's slope is positive.<!--? B_hat[1, 1] > 0 --> As the sepal grows from short to long, what does the probability of versicolor do?
#
# - A. It rises towards 1, like a sigmoid.
# - B. It rises and then falls.
# - C. It rises and then stays near 1/2.

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: B.** The odds of versicolor against setosa always rise. But virginica's slope is even larger, so for long sepals virginica takes the probability from both.<!--? 0 < B_hat[1, 1] < B_hat[2, 1] and curves[:, 1].max() > curves[[0, -1], 1].max() + 0.2 -->
#
# - A. That is true with two classes. Here the slope describes only the odds against setosa.
# - C. Versicolor and virginica would keep fixed shares only if their slopes were equal.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Which species has a sepal of 5.8 cm?
#
# Here are the fitted logits and their softmax. Compare the highest line with the highest curve. The dots are at our flower's length, 5.8 cm.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
lesson.figure(
    plots.scores_and_probabilities(lengths, lines, curves, boundaries, flower=5.8),
    "scores_and_probabilities",
    alt=f"Left: three straight logits against sepal length. Right: the three curves of probability. Grey lines mark {boundaries[0]:.2f} and {boundaries[1]:.2f} cm in both.",
)
pairs = pd.DataFrame(
    {"odds ratio per mm": np.exp(differences[:, 1] / 10), "even odds at (cm)": boundaries},
    pd.Index(["versicolor against setosa", "virginica against versicolor"], name="pair"),
)
lesson.table(pairs, "pairs", ".2f", show=False)
lesson.metrics(log_likelihood=log_likelihood(X, Y, B_hat))
answer = softmax(with_ones([5.8]) @ B_hat.T)[0]

# %% [markdown] slideshow={"slide_type": "notes"}
# The highest line and the highest curve always belong to the same species. The most probable species changes at the grey lines, 5.42<!--= boundaries[0] :.2f --> and 6.24<!--= boundaries[1] :.2f --> cm, where the two highest logits cross.<!--? boundaries[0] < boundaries[1] and (differences[:, 1] > 0).all() -->

# %% [markdown] slideshow={"slide_type": "fragment"}
# At 5.8 cm, the probabilities are 0.10<!--= answer[0] :.2f --> for setosa, **0.64**<!--= answer[1] :.2f --> for versicolor and 0.26<!--= answer[2] :.2f --> for virginica.

# %% [markdown] slideshow={"slide_type": "notes"}
# These probabilities answer our question. Compare them with the shares that we counted in the band.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
at_58 = pd.DataFrame({"share of the band": shares, "fitted probability": answer}, by_species)
lesson.table(at_58, "answer", ".2f")

# %% [markdown] slideshow={"slide_type": "notes"}
# Our best guess is versicolor,<!--? answer.argmax() == 1 --> and the model expects that guess to be wrong for 36%<!--= 1 - answer[1] :.0% --> of such flowers. The two columns are close,<!--? abs(answer - shares).max() < 0.06 --> but the model uses all the flowers, needs no choice of band, and gives an answer at every length. Both columns assume that the three species are equally common, as they are in our data.<!--? np.ptp(Y.sum(axis=0)) == 0 --> In a place where one species is rare, its probability would be lower. Lesson 10 derives the correction, for two classes.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Decision regions
#
# We add the sepal's width. In the figure we have drawn a line: see which species lie on each side. We write the line as $x^\top v = 0$, for a vector $v$ of three numbers.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
late_steps = 10 * early_steps
sepal_sizes = iris[["sepal_length", "sepal_width"]]
split = linear_model.LogisticRegression(C=1e6, solver="newton-cholesky").fit(sepal_sizes, y == 0)
setosa_separated = split.score(sepal_sizes, y == 0) == 1
v = np.r_[split.intercept_, split.coef_[0]]

# %% [markdown] slideshow={"slide_type": "notes"}
# Flowers with the same length and width are drawn at the same point.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    plots.mark_separation(plots.sepal_plane(iris), v),
    "sepal_plane",
    alt="Sepal width against sepal length, with a mark for each flower. A straight line divides setosa from the rest, and the other two species overlap.",
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# Setosa is **separated**.<!--? setosa_separated --> Raising its logit on its side of the line, and lowering it on the other side, makes every flower's own species more probable. So $\ell$ has no maximum.

# %% [markdown] slideshow={"slide_type": "notes"}
# In symbols, $x^\top v > 0$ on setosa's side, and we add $v$ to setosa's vector $\beta_0$. At a setosa flower, setosa gains probability. At any other flower setosa loses probability, and both other species gain. So $\ell$ rises, however often we add $v$. It makes no difference that versicolor and virginica still overlap.<!--? len(sepal_sizes[y == 1].merge(sepal_sizes[y == 2])) > 0 -->

# %% [markdown] slideshow={"slide_type": "skip"} tags=["question"]
# ### Predict: what shape are the boundaries?
#
# A species' **decision region** is the part of the plane where it is the most probable. What shape is the **decision boundary** between two regions?
#
# - A. S-shaped, like the sigmoid
# - B. Straight, except that it bends near the third species
# - C. Straight everywhere

# %% [markdown] slideshow={"slide_type": "skip"} tags=["answer"]
# **Answer: C.** On the boundary $p_k = p_m$, so $x^\top(\beta_k - \beta_m) = 0$. That is the equation of a straight line.
#
# - A. The probabilities are curved, but two of them are equal exactly where their linear logits are equal.
# - B. The third species cancels from $p_k / p_m$. It decides where the boundary ends, and cannot bend it.

# %% [markdown] slideshow={"slide_type": "skip"}
# Our loop needs no change for a second predictor. But as in lesson 3, separation would make the coefficients grow without limit. So we stop the ascent ourselves, after 5,000<!--= late_steps :,d --> steps (`late_steps`).
#
# To classify a flower, we take the class with the largest probability, which `argmax` finds. With three classes, that probability can be below 1/2. To draw the regions, we classify every point of a fine grid.

# %% slideshow={"slide_type": "skip"}
sizes = iris[["sepal_length", "sepal_width"]].to_numpy()


def standardise(points):
    return with_ones((points - sizes.mean(axis=0)) / sizes.std(axis=0))


B_late = ascend(standardise(sizes), Y, late_steps)
P_late = softmax(standardise(sizes) @ B_late.T)
predicted = P_late.argmax(axis=1)
print(f"{(predicted == y).sum()} of {len(y)} flowers are classified correctly")


# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
def on_sepals(B):
    return lambda points: softmax(standardise(points) @ B.T)


with_width = on_sepals(B_late)(np.array([[5.8, 2.7]]))[0]
both_models = softmax(X @ B_hat.T), P_late
setosa_wrong = [((P.argmax(axis=1) == 0) != (y == 0)).sum() for P in both_models]
pair_wrong = [((P[:, 2] > P[:, 1]) != (y == 2))[y > 0].sum() for P in both_models]

# %% [markdown] slideshow={"slide_type": "slide"} tags=["slide-only"]
# ### Decision boundaries are straight
#
# We stop the ascent after 5,000<!--= late_steps :,d --> steps, and predict the most probable species. On a boundary $p_k = p_m$, so $x^\top(\beta_k - \beta_m) = 0$. This line is dashed where the third species is more probable.

# %% [markdown] slideshow={"slide_type": "skip"}
# In the figure, each pair of species is equally probable on its line $x^\top(\beta_k - \beta_m) = 0$. The solid part is their boundary. On the dashed part, the third species is more probable than either.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    plots.mark_sepal(plots.sepal_decisions(iris, on_sepals(B_late)), 5.8, 2.7, with_width),
    "sepal_decisions",
    alt="Sepal width against sepal length, with the flowers and three decision regions. Three straight boundaries meet at one point, and dashes continue each beyond it. A ring marks our flower.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The three boundaries meet at one point, where each probability is $1/3$. The edge of setosa's region has a corner there, but no boundary bends: its boundary with versicolor ends, and its boundary with virginica begins.
#
# We ask both models the same two questions, and count their mistakes. For the second, a model must name the more probable of those two species, even where it would prefer setosa.
#
# | question | flowers | mistakes with length alone | with length and width |
# |---|---|---|---|
# | Is it a setosa? | 150<!--= len(y) :d --> | 12<!--= setosa_wrong[0] :d --> | 0<!--= setosa_wrong[1] :d --> |
# | If not, is it versicolor or virginica? | 100<!--= (y > 0).sum() :d --> | 27<!--= pair_wrong[0] :d --> | 25<!--= pair_wrong[1] :d --> |
#
# So the width helps to recognise setosa, but does little to tell the other two apart.<!--? abs(pair_wrong[0] - pair_wrong[1]) <= 3 and setosa_wrong[0] > setosa_wrong[1] + 5 --> These are the flowers that we fitted, so new flowers may be harder.
#
# Suppose that our sepal of 5.8 cm is 2.7 cm wide, at the ring in the figure. The flower is almost certainly not a setosa,<!--? with_width[0] < 0.005 --> and the model gives 0.71<!--= with_width[1] :.2f --> to versicolor and 0.29<!--= with_width[2] :.2f --> to virginica. Close to setosa's boundary we could not report such numbers, because there they depend on when we stopped. "Going further" shows by how much.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Take-aways
#
# - The **softmax** turns $K$ logits into $K$ probabilities: exponentiate, then divide by the total.
# - Only **differences** of logits matter. Each difference is a log-odds. A positive slope need not raise a class's probability.
# - To avoid overflow, subtract the largest logit, as in **log-sum-exp**.
# - With one-hot $Y$, the gradient of $\ell$ is $(Y - P)^\top X$.
# - Decision boundaries are straight. One separated class leaves $\ell$ with no maximum.

# %% [markdown] slideshow={"slide_type": "-"} tags=["slide-only"]
# At home: the three "Your turn" tasks in the notebook.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Going further
#
# These sections are optional, except that assignment 4 needs the block Hessian.
#
# - Sliders for the logits
# - Why programs print different slopes
# - A picture of log-sum-exp
# - Temperature
# - The block Hessian and concavity
# - A safe step for gradient ascent (needs the block Hessian)
# - Stopping early
# - The petals, with a ridge penalty
# - One-vs-rest (uses the ridge penalty)

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Sliders for the logits
#
# Drag virginica's logit, and watch the other two probabilities. Then drag the common shift, which is added to all three logits.

# %% slideshow={"slide_type": "-"}
softmax_demo()

# %% [markdown] slideshow={"slide_type": "notes"}
# When one logit rises, its class takes probability from both the others. The common shift changes no probability.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Why programs print different slopes
#
# With the sepal length alone, our loop fits six coefficients. Logitlab (`lib`) holds setosa's at zero, and fits four. Here are their slopes per centimetre, beside scikit-learn's. Subtract one row from another, and compare the columns.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
scikit = linear_model.LogisticRegression(C=np.inf, solver="newton-cholesky", tol=tol)
scikit = scikit.fit(sepals, iris["species"])
slope_table = pd.DataFrame(
    {"logitlab": lib_fit.coef_[:, 0], "scikit-learn": scikit.coef_[:, 0], "our loop": slopes},
    by_species,
)
same = all(
    np.allclose(model.predict_proba(sepals), softmax(X @ B_free.T), rtol=0, atol=1e-6)
    for model in (lib_fit, scikit)
)

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
lesson.table(slope_table, "library_slopes", ".3f")
print("All three give the same probabilities, to 1e-6:", same)

# %% [markdown] slideshow={"slide_type": "notes"}
# Scikit-learn's `LogisticRegression` needs `C=np.inf` here, to remove its penalty. In every column, versicolor's slope is 4.82<!--= slopes[1] - slopes[0] :.2f --> above setosa's.<!--? np.ptp(slope_table.iloc[1] - slope_table.iloc[0]) < 1e-3 --> The fits differ by a common shift, which changes the slopes and no probability.<!--? same and abs(slopes[0]) > 0.1 --> So our two extra coefficients cannot raise $\ell$.
#
# Each program chooses the shift itself. Scikit-learn and our loop both give slopes that add up to zero.<!--? abs(slope_table.iloc[:, 1:].sum()).max() < 1e-4 --> Our loop starts at zero, and no step changes that sum: each flower's residuals add up to zero, so each column of the gradient does too. When you compare programs, compare differences or probabilities.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### A picture of log-sum-exp
#
# Two logits stay at 0 and 1 while the third moves. Compare log-sum-exp with the largest logit.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
moving = np.linspace(-4, 6, 501)
triples = np.column_stack([np.zeros_like(moving), np.ones_like(moving), moving])
lesson.figure(
    plots.log_sum_exp(moving, triples.max(axis=1), log_sum_exp(triples)),
    "log_sum_exp",
    alt="The largest logit is flat and then rises, with a corner. Log-sum-exp is a smooth curve just above it.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# Log-sum-exp lies a little above the maximum, and rounds its corner. It is furthest above at the corner, where the two largest logits are equal.<!--? abs(moving[(log_sum_exp(triples) - triples.max(axis=1)).argmax()] - 1) < 0.02 -->

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Temperature
#
# Adding one number to all the logits changes nothing, but scaling them does. Divide them by a **temperature** $T > 0$, and subtract the largest:
#
# $$
# \operatorname{softmax}(\eta / T)_k = \frac{e^{(\eta_k - \eta_{\max})/T}}{\sum_m e^{(\eta_m - \eta_{\max})/T}}.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# As $T \to 0$, the class with the largest logit gets probability 1. This is the **arg max**, in one-hot form. As $T \to \infty$, every term tends to 1, and each class gets $1/K$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The softmax is a smooth arg max
#
# Here two logits stay at 0 and 1 while the third moves. On the left, watch the curve approach the step as $T$ falls. The right panel shows log-sum-exp, so that we can compare its slope with the left panel.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
moving = np.linspace(-4, 6, 501)
triples = np.column_stack([np.zeros_like(moving), np.ones_like(moving), moving])
by_temperature = {T: softmax(triples / T)[:, 2] for T in (0.25, 1, 4)}
lesson.figure(
    plots.smooth_maximum(moving, by_temperature, triples.max(axis=1), log_sum_exp(triples)),
    "smooth_maximum",
    alt="Left: the softmax approaches the step of the arg max as the temperature falls. Right: log-sum-exp lies just above the maximum and rounds its corner.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The arg max jumps when $\eta_2$ passes 1, and is flat everywhere else, so it gives a solver no gradient to follow. The softmax has a slope everywhere. The left panel is the derivative of the right one: the step is the slope of the maximum, and the curve for $T = 1$ is the slope of log-sum-exp. So "soft arg max" would be a more accurate name for the softmax. (If several logits tie for the largest, their classes share the probability equally as $T \to 0$.)
#
# Our model needs no temperature of its own, because dividing the logits by $T$ is the same as dividing the coefficients by $T$. Large coefficients act like a low temperature, and give probabilities near 0 and 1.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### The block Hessian and concavity
#
# Newton's method needs second derivatives. Let $\delta_{km}$ be 1 if $k = m$, and 0 otherwise. Differentiate $\log p_{ik} = \eta_{ik} - \log \sum_j e^{\eta_{ij}}$ with respect to $\eta_{im}$, and multiply by $p_{ik}$:
#
# $$
# \frac{\partial p_{ik}}{\partial \eta_{im}} = p_{ik}(\delta_{km} - p_{im}) = \begin{cases} p_{ik}(1 - p_{ik}) & \text{if } k = m, \\ -p_{ik}\,p_{im} & \text{otherwise.} \end{cases}
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# The first case is the derivative of the sigmoid, $\sigma(1 - \sigma)$. The second is new: raising one logit lowers every other probability, because the total stays at one.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The Hessian comes in blocks
#
# Now differentiate the gradient for class $k$ with respect to $\beta_m$. Only $p_{ik}$ varies, through $\eta_{im}$:
#
# $$
# H_{km} = -\sum_i p_{ik}(\delta_{km} - p_{im}) \, x_i x_i^\top = -X^\top W_{km} X.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# The diagonal matrix $W_{km}$ holds the weights $p_{ik}(\delta_{km} - p_{im})$. For three classes, the Hessian has nine such blocks:
#
# $$
# H = \nabla^2 \ell = \begin{pmatrix} H_{00} & H_{01} & H_{02} \\ H_{10} & H_{11} & H_{12} \\ H_{20} & H_{21} & H_{22} \end{pmatrix}.
# $$

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The Hessian in code
#
# Each block is $(d+1) \times (d+1)$, and the coefficients are ordered class by class, as in `B.ravel()`. We keep each $W_{km}$ as a vector of $n$ weights.


# %% slideshow={"slide_type": "-"} tags=["show-code"]
def hessian(X, B):
    P = softmax(X @ B.T)

    def block(k, m):
        w = P[:, k] * ((k == m) - P[:, m])
        return -(X.T * w) @ X

    return np.block([[block(k, m) for m in range(len(B))] for k in range(len(B))])


# %% [markdown] slideshow={"slide_type": "notes"}
# We check it against finite differences of the gradient. The point must be random: at $B = 0$ every probability is $1/3$, so a formula that confused $p_{ik}$ with $p_{im}$ would pass.

# %% slideshow={"slide_type": "skip"}
H = hessian(X, B_random)
numerical_H = finite_differences(lambda B: gradient(X, Y, B), B_random)
print("agrees:", np.allclose(numerical_H, H.ravel(), rtol=1e-6))

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Nine blocks that add up to zero
#
# Here is the Hessian at a random $B$. In any row, add the three intercept entries, and then the three slope entries.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
lesson.figure(
    plots.block_hessian(H),
    "block_hessian",
    alt="The six by six Hessian as a grid of nine two by two blocks, with each entry written in its cell.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# Both sums are zero, apart from rounding, because $\sum_m p_{ik}(\delta_{km} - p_{im}) = p_{ik} - p_{ik} = 0$.
#
# In this picture the diagonal blocks have only negative entries, and the other blocks only positive ones.<!--? (np.sign(H) == np.kron(1 - 2 * np.eye(K), np.ones((2, 2)))).all() --> That is because every sepal length is positive. It is not a general rule: with standardised lengths, at the fitted coefficients, some intercept–slope entries have the opposite sign.<!--? (np.sign(hessian(U, B_loop)) != np.kron(1 - 2 * np.eye(K), np.ones((2, 2)))).any() --> What is general is that no eigenvalue is positive.

# %% slideshow={"slide_type": "skip"}
eigenvalues = np.linalg.eigvalsh(H)
print("eigenvalues:", eigenvalues.round(2) + 0.0)  # adding 0.0 turns −0 into 0

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The log-likelihood is concave
#
# To prove that no eigenvalue is positive, move each $\beta_k$ in a direction $v_k$, so that the logit $\eta_{ik}$ changes at the rate $r_{ik} = x_i^\top v_k$. The second derivative of $\ell$ in that direction is
#
# $$
# \sum_{k,m} v_k^\top H_{km} v_m = -\sum_i \Bigl[ \sum_k p_{ik} r_{ik}^2 - \Bigl(\sum_k p_{ik} r_{ik}\Bigr)^2 \Bigr].
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Each bracket is the variance of $r_{ik}$ when class $k$ is drawn with probability $p_{ik}$. A variance is never negative, so $\ell$ is **concave**, and any local maximum is a global one.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Question: why are some eigenvalues zero?
#
# Two<!--= (abs(eigenvalues) < 1e-6).sum() :words --> of the Hessian's six eigenvalues are zero. In which directions is $\ell$ flat, and what does that do to Newton's method?

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer.** Shift all three intercepts together, or all three slopes: no probability changes. So the Hessian is singular, and Newton's equations have no unique solution. Holding $\beta_0 = 0$ removes both directions.

# %% [markdown] slideshow={"slide_type": "notes"} tags=["answer"]
# There are no other flat directions. A variance is zero only if $r_{ik}$ is the same for every class. With $v_0 = 0$, that means $Xv_k = 0$ for every $k$, and so $v_k = 0$ if the columns of $X$ are linearly independent. In the reference form, $\ell$ is then strictly concave.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Newton's method in the reference form
#
# So for Newton's method we hold $\beta_0 = 0$, and drop its two entries from the gradient and its rows and columns from the Hessian. The rest is lesson 3's loop.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
B_newton = np.zeros((K, 2))
for t in range(1, 51):
    free_gradient = gradient(X, Y, B_newton)[1:].ravel()
    delta = np.linalg.solve(-hessian(X, B_newton)[2:, 2:], free_gradient)
    B_newton[1:] += delta.reshape(K - 1, 2)
    if np.linalg.norm(delta) < tol:
        print(f"{t} steps: ℓ = {log_likelihood(X, Y, B_newton):.4f}")
        break

# %% [markdown] slideshow={"slide_type": "notes"}
# After 8<!--= t :d --> steps, Newton's step is shorter than `tol`, which is $10^{-8}$<!--= tol :.0e -->. It has reached the estimate that gradient ascent found,<!--? np.allclose(B_newton, B_hat, atol=1e-4) --> and it needed neither a step size nor standardised lengths. At the maximum, the intercept entries of the gradient say that $\sum_i p_{ik} = \sum_i y_{ik}$: each species' fitted probabilities add up to its number of flowers.
#
# The course's `SoftmaxLikelihood` holds the same formulae, and gives the free coefficients to a solver as one vector. So the solvers of lessons 3 and 4 work unchanged.

# %% slideshow={"slide_type": "skip"}
likelihood = SoftmaxLikelihood(X, y)
newton = newton_raphson(likelihood, start=np.zeros(4), tol=tol)
print("lib agrees:", np.allclose(likelihood.coefficients(newton.estimate), B_newton))
lesson.metrics(newton_steps=newton.n_iter)

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### A safe step for gradient ascent
#
# With many classes, gradient ascent is attractive. One iteration costs about $nKd$ operations, against $nK^2d^2 + K^3d^3$ for Newton's. But it needs a step size, and lesson 4 found a safe one from a bound on the curvature.
#
# Move each $\beta_k$ in a direction $v_k$, and write $r_{ik} = x_i^\top v_k$. The curvature is the second derivative of $-\ell$ in that direction. The proof of concavity showed that it is $\sum_i \operatorname{Var}_k(r_{ik})$.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Bounding the curvature
#
# A variance is at most the mean squared distance from the middle of the range, and no value is more than half the range from there. Also, the square of a difference is at most twice the sum of the two squares. So
#
# $$
# \operatorname{Var}_k(r_{ik}) \le \tfrac14 \bigl(\max_k r_{ik} - \min_k r_{ik}\bigr)^2 \le \tfrac12 \sum_k r_{ik}^2.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Sum over the flowers, with $\gamma_{\max}$ for the largest eigenvalue of $X^\top X$:
#
# $$
# \sum_i \operatorname{Var}_k(r_{ik}) \le \tfrac12 \sum_k \lVert X v_k \rVert^2 \le \tfrac12 \gamma_{\max} \sum_k \lVert v_k \rVert^2.
# $$
#
# In any direction of length 1, the curvature is at most $\gamma_{\max}/2$. The reciprocal is a safe step size: $\alpha = 2 / \gamma_{\max}$.

# %% [markdown] slideshow={"slide_type": "notes"}
# The safe step is half of lesson 4's, because several logits now move at once.
#
# We try it with the course's solvers, here in the reference form, on lengths in centimetres and on standardised lengths. To try other step sizes, change `step_multiple`, which multiplies the safe one and is now 1<!--= step_multiple -->.


# %% slideshow={"slide_type": "skip"}
def safe_ascent(design):
    objective = SoftmaxLikelihood(design, y)
    alpha = step_multiple * 2 / np.linalg.eigvalsh(design.T @ design).max()
    trace = gradient_ascent(objective, np.zeros(4), alpha, tol, max_iter=ascent_steps)
    print(f"α = {alpha:.5f} reaches ℓ = {objective.value(trace.estimate):.4f}")
    return np.array([objective.value(point) for point in trace.iterates])


in_centimetres, standardised = safe_ascent(X), safe_ascent(U)


# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
def newton_on(design):
    objective = SoftmaxLikelihood(design, y)
    trace = newton_raphson(objective, np.zeros(4), tol)
    values = np.array([objective.value(point) for point in trace.iterates])
    return values, np.linalg.cond(objective.hessian(trace.estimate))


(by_newton, kappa_cm), (_, kappa_standard) = newton_on(X), newton_on(U)
gaps = {
    "Newton": by_newton[-1] - by_newton,
    "ascent, centimetres": by_newton[-1] - in_centimetres,
    "ascent, standardised": by_newton[-1] - standardised,
}
close_after = {name: int((gap > 1e-6).sum()) for name, gap in gaps.items()}
lesson.metrics(ascent_log_likelihood=standardised[-1])
safe_alpha = step_multiple * 2 / np.linalg.eigvalsh(U.T @ U).max()


def steps_to_close(free):  # move only the vectors of these classes
    B, steps = np.zeros((K, 2)), 0
    while by_newton[-1] - log_likelihood(U, Y, B) > 1e-6 and steps < ascent_steps:
        B[free] += safe_alpha * gradient(U, Y, B)[free]
        steps += 1
    return steps


versicolor_steps, symmetric_steps = steps_to_close([0, 2]), steps_to_close([0, 1, 2])


# %% [markdown] slideshow={"slide_type": "slide"}
# ### A safe step can still be slow
#
# The figure shows the gap to the maximum of $\ell$ after each step. Both axes are logarithmic. Compare the two ascents.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    plots.convergence(gaps),
    "convergence",
    alt="The gap in log-likelihood against the number of steps, on logarithmic axes, for Newton's method and for gradient ascent on raw and on standardised lengths.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# To bring the gap below one millionth, Newton's method needs 6<!--= close_after["Newton"] :d --> steps and the ascent on standardised lengths needs 847<!--= close_after["ascent, standardised"] :,d -->.<!--? gaps["ascent, standardised"][-1] < 1e-6 --> In centimetres, the gap is still 52.8<!--= gaps["ascent, centimetres"][-1] :.1f --> after 2,000<!--= len(in_centimetres) - 1 :,d --> steps.<!--? gaps["ascent, centimetres"][-1] > 1 --> The cause is the one from lesson 4. All the lengths are far from zero, so a change of slope can almost be cancelled by a change of intercept. At the maximum, the Hessian's condition number $\kappa$ is about 85,000<!--= round(kappa_cm, -3) :,.0f --> in centimetres, and 76<!--= kappa_standard :.0f --> after standardising.<!--? kappa_cm > 50 * kappa_standard -->
#
# The choice of reference also affects the speed. With versicolor in place of setosa, the same step size on standardised lengths needs only 411<!--= versicolor_steps :,d --> steps.<!--? versicolor_steps < 0.7 * close_after["ascent, standardised"] --> The symmetric form, in which our own loop moves all three vectors, needs 281<!--= symmetric_steps :,d -->.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Stopping early
#
# On sepal length and width, setosa is separated. We compare two stopping times, with darker colour for a probability above 0.9. Look at the black boundaries, and then at the pale green strip.

# %% slideshow={"slide_type": "skip"}
U_sizes = standardise(sizes)
B_early = ascend(U_sizes, Y, early_steps)

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
P_early = on_sepals(B_early)(sizes)
stopped = pd.DataFrame(
    [
        (steps, log_likelihood(U_sizes, Y, B), np.linalg.norm(B), (P.argmax(axis=1) == y).sum())
        for steps, B, P in ((early_steps, B_early, P_early), (late_steps, B_late, P_late))
    ],
    columns=["steps", "log-likelihood", "length of B", "right"],
)
lesson.table(stopped, "early_stops", show=False)
agreeing = (P_early.argmax(axis=1) == P_late.argmax(axis=1)).sum()
two_flowers = np.array([[5.8, 2.7], [5.8, 3.5]])
(far_early, near_early), (far_late, near_late) = (
    on_sepals(B)(two_flowers) for B in (B_early, B_late)
)

# %% slideshow={"slide_type": "-"}
lesson.figure(
    plots.sepal_regions(
        iris,
        {
            f"Stopped after {early_steps:,} steps": on_sepals(B_early),
            f"Stopped after {late_steps:,} steps": on_sepals(B_late),
        },
        sure=0.9,
        ring=(5.8, 3.5),
    ),
    "sepal_regions",
    alt="Sepal width against sepal length, with the flowers and three decision regions, at two stopping times. Straight boundaries divide the regions. A ring marks a sepal near setosa's boundary.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The boundaries move only a little, and the two fits predict the same species for 100%<!--= agreeing / len(y) :.0% --> of the flowers.<!--? agreeing > 0.97 * len(y) --> But the coefficients keep growing, so the pale green strip, where setosa is uncertain, becomes narrower.<!--? np.linalg.norm((B_late[0] - B_late[1])[1:]) > 1.2 * np.linalg.norm((B_early[0] - B_early[1])[1:]) -->
#
# Take a sepal of 5.8 by 3.5 cm, near that strip (the ring in each panel). The first fit gives setosa, versicolor and virginica the probabilities 0.49<!--= near_early[0] :.2f -->, 0.32<!--= near_early[1] :.2f --> and 0.18<!--= near_early[2] :.2f -->. The second gives 0.20<!--= near_late[0] :.2f -->, 0.52<!--= near_late[1] :.2f --> and 0.29<!--= near_late[2] :.2f -->. So neither is an estimate that we can report.<!--? abs(near_early[0] - near_late[0]) > 0.1 --> A boundary has moved just enough to cross the ring, so even the most probable species changes.<!--? near_early.argmax() != near_late.argmax() --> At 5.8 by 2.7 cm, far from the strip, no probability changes by as much as 0.01.<!--? abs(far_early - far_late).max() < 0.01 -->
#
# So one separated class is enough to leave $\ell$ with no maximum. It is not the only way. Whenever some logits classify every row correctly, with no ties, doubling them raises $\ell$. That can happen even if no straight line separates any one class from the rest: think of three classes that fill three equal slices of a disc. Lesson 6's ridge penalty is a remedy for both cases.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### The petals, with a ridge penalty

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
petal_range = iris.groupby(y == 0)["petal_length"].agg(["min", "max"])
longest_setosa, shortest_other = petal_range["max"][True], petal_range["min"][False]

# %% [markdown] slideshow={"slide_type": "-"}
# Petals tell the species apart better than sepals do. No setosa petal is longer than 1.9<!--= longest_setosa :.1f --> cm and no other is shorter than 3.0<!--= shortest_other :.1f --> cm, so setosa is separated.<!--? longest_setosa < shortest_other --> Watch Newton's method on petal length and width (`damped_newton` shortens any step that would lower $\ell$). The "length of B" is the norm of the coefficients.

# %% slideshow={"slide_type": "-"}
petals = iris[["petal_length", "petal_width"]]
X_petals = with_ones(petals)
unpenalised = SoftmaxLikelihood(X_petals, y)
runaway = damped_newton(
    unpenalised,
    np.zeros(unpenalised.n_parameters),
    tol,
    max_iter=16,
)

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
progress = pd.DataFrame(
    [(unpenalised.value(point), np.linalg.norm(point)) for point in runaway.iterates],
    columns=["log-likelihood", "length of B"],
).rename_axis("step")
lesson.table(
    progress.iloc[::4].round(3), "runaway", {"log-likelihood": ".3f", "length of B": ".0f"}
)
two_species = BinaryLikelihood(X_petals[y > 0], y[y > 0] - 1)
limit = two_species.value(damped_newton(two_species, np.zeros(3), tol).estimate)
last_gain, last_growth = progress.iloc[-1] - progress.iloc[-5]

# %% [markdown] slideshow={"slide_type": "notes"}
# The coefficients keep growing while $\ell$ levels off.<!--? last_gain < 0.05 and last_growth > 1 --> Its limit is $-10.28$<!--= limit :.2f -->, the maximum for versicolor against virginica alone,<!--? abs(progress.iloc[-1, 0] - limit) < 0.01 --> and no finite coefficients reach it. Logitlab's `LogisticRegression` tests for separation, and warns:

# %% slideshow={"slide_type": "skip"}
with warnings.catch_warnings(record=True, action="always") as caught:
    separated = LogisticRegression().fit(petals, iris["species"])
print(separated.status_, *(warning.category.__name__ for warning in caught))

# %% [markdown] slideshow={"slide_type": "slide"}
# ### With a penalty there is a maximum
#
# One remedy is the **ridge penalty**, which lesson 6 teaches in full. Let $\tilde\beta_k$ be $\beta_k$ with its intercept set to zero. Choose $\lambda > 0$, and maximise
#
# $$
# \ell_\lambda = \ell - \frac{\lambda}{2} \sum_k \lVert \tilde\beta_k \rVert^2.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Large slopes cannot raise $\ell$ above 0, but their penalty grows without limit. So there is a maximum, and at it
#
# $$
# \sum_i (y_{ik} - p_{ik})\, x_i = \lambda \tilde\beta_k.
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# Each diagonal block of the Hessian likewise gains $-\lambda$ on the diagonal entries of its slopes. The intercepts are not penalised, so the fitted probabilities still add up to each class's count. The intercepts cannot move apart without limit, because some class's own flowers would then get probabilities near zero.
#
# We penalise all $K$ classes, in the symmetric form. If we held $\beta_0 = 0$, the penalty would pull every species towards setosa, and the predictions would depend on our choice of reference. So with a penalty (`l2`), `SoftmaxLikelihood` frees every coefficient except setosa's intercept. Its `n_parameters` counts the free ones.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The penalty makes the slopes add up to zero
#
# Add the $K$ equations for the maximum. Each flower's residuals add up to zero, so $\sum_k \tilde\beta_k = 0$. Check this in the fit for $\lambda = 0.1$<!--= penalty -->.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
ridge = SoftmaxLikelihood(X_petals, y, l2=penalty)
ridge_fit = damped_newton(ridge, np.zeros(ridge.n_parameters), tol)
B_ridge = ridge.coefficients(ridge_fit.estimate)

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
terms = ["intercept", "petal length", "petal width"]
lesson.table(pd.DataFrame(B_ridge, by_species, terms), "ridge_coefficients", ".3f")
petal_right = ((X_petals @ B_ridge.T).argmax(axis=1) == y).sum()
lesson.metrics(petal_accuracy=petal_right / len(y))

# %% [markdown] slideshow={"slide_type": "notes"}
# The solver converges, and each column of slopes adds up to zero.<!--? ridge_fit.converged and abs(B_ridge[:, 1:].sum(axis=0)).max() < 1e-6 --> So the penalty has chosen the common shift of the slopes. That of the intercepts is still free, and we hold setosa's at zero. This fit classifies 144<!--= petal_right :d --> of the flowers correctly, against 125<!--= stopped["right"][1] :d --> from the sepals.<!--? petal_right > stopped["right"][1] + 5 -->
#
# Both predictors are in centimetres, so one $\lambda$ for both is reasonable. Lesson 6 deals with mixed units, and with choosing $\lambda$ from the data.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### One-vs-rest
#
# There is another way to handle $K$ classes. **One-vs-rest** fits $K$ separate two-class models, such as "setosa or not", and predicts the class with the highest probability. We compare it with the softmax on the petals. Setosa is separated there, so both methods get lesson 6's ridge penalty, with $\lambda = 0.1$<!--= penalty -->.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
X_petals = with_ones(iris[["petal_length", "petal_width"]])

B_rest = np.zeros((K, 3))
for k in range(K):
    one_class = BinaryLikelihood(X_petals, y == k, l2=penalty)
    B_rest[k] = damped_newton(one_class, np.zeros(3), tol).estimate

# %% slideshow={"slide_type": "skip"}
joint = SoftmaxLikelihood(X_petals, y, l2=penalty)
joint_fit = damped_newton(joint, np.zeros(joint.n_parameters), tol)
B_joint = joint.coefficients(joint_fit.estimate)
P_joint, P_rest = softmax(X_petals @ B_joint.T), sigmoid(X_petals @ B_rest.T)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Both have straight boundaries
#
# Compare the two sets of decision regions, first near the flowers and then far from them.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
models = {
    "Softmax": lambda points: softmax(with_ones(points) @ B_joint.T),
    "One-vs-rest": lambda points: sigmoid(with_ones(points) @ B_rest.T),
}
lesson.figure(
    plots.decision_regions(iris, models),
    "decision_regions",
    alt="Petal width against petal length, tinted by the predicted species, for the softmax and for one-vs-rest. Each has three regions with straight boundaries.",
)
same_label = (P_joint.argmax(axis=1) == P_rest.argmax(axis=1)).sum()

# %% [markdown] slideshow={"slide_type": "notes"}
# The sigmoid is increasing, so one-vs-rest also predicts the class with the largest logit, and its boundaries are straight too. For both methods each region is an intersection of half-planes, and so is convex. They predict the same species for 100%<!--= same_label / len(y) :.0% --> of the flowers, and differ mainly where there are no flowers.<!--? same_label > 0.96 * len(y) -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### One sigmoid cannot pick out the middle species
#
# The probabilities differ much more. In each panel, look at the shade behind the versicolor flowers, and behind the other two species.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
lesson.figure(
    plots.versicolor_probability(iris, models),
    "versicolor_probability",
    alt="Contours of the probability of versicolor over the petal plane, with the flowers, for the softmax and for the single model of versicolor against the rest.",
)
typical_joint, typical_rest = (pd.Series(P[:, 1]).groupby(y).median() for P in (P_joint, P_rest))

# %% [markdown] slideshow={"slide_type": "notes"}
# The softmax gives versicolor a high probability in the area between the other species: the median for versicolor flowers is 0.98<!--= typical_joint[1] :.2f -->.<!--? typical_joint[1] > 0.8 --> (That area also covers places with no flowers, where nothing supports that confidence.) "Versicolor or not" is a single sigmoid, which can rise in only one direction, but the other species lie on both sides. Its median is only 0.40<!--= typical_rest[1] :.2f --> for versicolor flowers, and 0.30<!--= typical_rest[2] :.2f --> for virginica flowers.<!--? typical_rest[1] < 0.55 -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Here, dividing by the total is the worse repair
#
# Nothing makes the three separate probabilities add up to one. Here their total runs from 0.23<!--= P_rest.sum(axis=1).min() :.2f --> to 1.76<!--= P_rest.sum(axis=1).max() :.2f -->, and we must repair that before we can compute $\ell$. We can divide by the total, or put the three logits through a softmax. Compare the two repairs.

# %% slideshow={"slide_type": "-"}
candidates = {
    "Softmax": P_joint,
    "One-vs-rest, divided by the total": P_rest / P_rest.sum(axis=1, keepdims=True),
    "One-vs-rest, softmax of its logits": softmax(X_petals @ B_rest.T),
}
right = [(P.argmax(axis=1) == y).sum() for P in candidates.values()]
# No true class has a probability near 0 here, so the logarithm is safe.
fits = [np.log(P[Y == 1]).sum() for P in candidates.values()]

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
totals = [P.sum(axis=1) for P in (P_joint, P_rest, P_rest)]
comparison = pd.DataFrame(
    {
        "right": right,
        "least total": np.min(totals, axis=1),
        "greatest total": np.max(totals, axis=1),
        "log-likelihood": fits,
    },
    pd.Index(list(candidates), name="model"),
)
lesson.table(comparison, "one_against_rest", show=False)
lesson.table(comparison[["right", "log-likelihood"]], "one_vs_rest_repairs", ".1f")

# %% [markdown] slideshow={"slide_type": "notes"}
# The column "right" counts the flowers that are classified correctly.<!--? min(P[Y == 1].min() for P in candidates.values()) > 1e-3 --> Dividing by the total gives $\ell = -35.8$<!--= fits[1] :.1f -->, far below the softmax's $-11.8$<!--= fits[0] :.1f -->.<!--? fits[1] < fits[0] - 10 --> But on these petals, nearly all of that difference comes from the repair: the same one-vs-rest logits reach $-12.6$<!--= fits[2] :.1f --> through a softmax.<!--? fits[2] - fits[1] > 0.85 * (fits[0] - fits[1]) -->
#
# To see how the repairs can differ, take a flower whose three models say 0, 0.4 and 0.99. Dividing by the total lowers the 0.99 to 0.71<!--= 0.99 / 1.39 :.2f -->, because of the weak versicolor model. The softmax divides the odds by their total instead, and gives 0.99<!--= 99 / (99 + 0.4 / 0.6) :.2f -->. With other predictors, the repair may account for much less of the difference.
#
# The small difference between $-11.8$<!--= fits[0] :.1f --> and $-12.6$<!--= fits[2] :.1f --> does not rank the methods. It is measured on the flowers that we fitted, and the same $\lambda$ does not penalise the two equally (exercise 6).
#
# Use the softmax when each row has exactly one class: it is fitted as one model, and needs no repair. Use separate sigmoids when a row can have several labels or none, like the topics of a news story.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Exercises
#
# The first four need only the core. Assignment 4, on the softmax, follows this lesson.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 1: read the fit
#
# Use `B_hat`, the table of coefficients with setosa as the reference. By what factor do 5 mm more of sepal multiply the odds of virginica against versicolor? What are the three probabilities at 6.5 cm? Say each result in a sentence.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
odds_ratio = ...  # the slopes, in column 1 of B_hat, are per centimetre
at_65 = ...  # softmax needs a matrix of logits, here with one row

# %% slideshow={"slide_type": "skip"} tags=["solution"]
odds_ratio = np.exp(0.5 * (B_hat[2, 1] - B_hat[1, 1]))
at_65 = softmax(np.array([[1, 6.5]]) @ B_hat.T)[0]
print(f"odds ratio {odds_ratio:.2f}, probabilities {at_65.round(3)}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# Among flowers that are versicolor or virginica, a sepal that is 5 mm longer has 2.76<!--= odds_ratio :.2f --> times the odds of being virginica. We need the difference of the two slopes, since virginica's own slope compares it with setosa.
#
# The model says that, of flowers with a sepal of 6.5 cm, 63%<!--= at_65[2] :.0% --> are virginica, 37%<!--= at_65[1] :.0% --> are versicolor and 0.2%<!--= at_65[0] :.1% --> are setosa.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 2: change the reference
#
# Write down the coefficients with versicolor as the reference, without fitting again. Check them by a new fit. Then let $b_k$ be the slope of class $k$, and show that the derivative of $p_k$ with respect to sepal length is $p_k (b_k - \sum_m p_m b_m)$. At what length is the probability of versicolor greatest?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
B_versicolor = ...  # from B_hat
renumbered = np.array([1, 0, 2])[y]  # labels for a new fit: versicolor is class 0
peak = ...  # the length at which versicolor's derivative is zero

# %% slideshow={"slide_type": "skip"} tags=["solution"]
B_versicolor = B_hat - B_hat[1]
refit = LogisticRegression().fit(sepals, np.array([1, 0, 2])[y])
B_refit = np.column_stack([refit.intercept_, refit.coef_])[[1, 0, 2]]
print(B_versicolor.round(2))
print("the new fit agrees:", np.allclose(B_refit, B_versicolor, atol=1e-4))

ratio = -B_versicolor[0, 1] / B_versicolor[2, 1]
peak = (np.log(ratio) - B_hat[2, 0]) / B_hat[2, 1]
print(f"versicolor's probability is greatest at {peak:.2f} cm")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# Subtracting versicolor's row from every row is a common shift, so the model is unchanged.
#
# Differentiate $\log p_k = \eta_k - \operatorname{LSE}(\eta)$ with respect to the length. Each logit $\eta_m$ changes at the rate $b_m$, and the derivative of log-sum-exp is the softmax, so we get $b_k - \sum_m p_m b_m$. Multiplying by $p_k$ gives the result. A class gains probability while its slope is above the probability-weighted mean slope.
#
# With versicolor as the reference, its own slope is 0. So its probability is greatest where $p_0 b_0 + p_2 b_2 = 0$, that is, where $p_2 / p_0 = 2.37$<!--= ratio :.2f -->. The log-odds of virginica against setosa is a straight line, which equals the logarithm of that ratio at 5.79<!--= peak :.2f --> cm.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 3: find two faults
#
# The function `careless` gave `nan` on some inputs, so its author changed `sum` to `nansum`, which skips such terms. Try it on the two rows below, both of class 0. Work out the true log-likelihood by hand, find the two causes of `nan`, and compute the true value in code.


# %% slideshow={"slide_type": "skip"} tags=["starter"]
def careless(eta, Y):
    powers = np.exp(eta - eta.max())
    return np.nansum(Y * np.log(powers / powers.sum(axis=1, keepdims=True)))


eta_two = np.array([[1000.0, 0, 0], [0, 50.0, 0]])
Y_two = np.array([[1.0, 0, 0], [1.0, 0, 0]])
repaired = ...  # the true log-likelihood

# %% slideshow={"slide_type": "skip"} tags=["solution"]
with np.errstate(all="ignore"):
    print("careless:", careless(eta_two, Y_two))
repaired = (Y_two * eta_two).sum() - log_sum_exp(eta_two).sum()
print(f"repaired: {repaired:.1f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The first row is predicted almost perfectly, and contributes 0. The second gives its true class a probability of about $e^{-50}$, so $\ell = -50$<!--= repaired :.0f -->. The function returns 0, as if both predictions were perfect.
#
# The first fault is that `eta.max()` is the maximum of the whole matrix, not of each row. All three exponentials in the second row round to 0, and $0/0$ is `nan`. The second fault is to take the logarithm of a probability that has rounded to 0. In the first row that gives $0 \times (-\infty)$, which is `nan` too. Then `nansum` hides both faults, and drops the one row that the model got wrong. Always find the cause of a `nan`. Here the repair is log-sum-exp.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 4: three classes of home
#
# Put lesson 3's homes into three classes: at most one bathroom, more than one but at most two, and more than two. Fit the softmax to the logarithm of the price with `ascend`, and check the fit with `LogisticRegression`. Over which prices is the middle class the most probable?
#
# There are many more homes than flowers, and the gradient is a sum over rows. What must you do to the step size?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
homes = datasets.load("homes")
kind = np.digitize(homes["bathrooms"], [1, 2], right=True)  # 0, 1 or 2
log_price = np.log(homes["price"].to_numpy())
Y_homes = ...  # one-hot
U_homes = ...  # ones, and the standardised log_price
B_homes = ...  # the last argument of ascend is the step size

# %% slideshow={"slide_type": "skip"} tags=["solution"]
Y_homes = np.eye(3)[kind]
U_homes = with_ones((log_price - log_price.mean()) / log_price.std())
alpha = step_size * len(iris) / len(homes)
B_homes = ascend(U_homes, Y_homes, ascent_steps, alpha)

P_homes = LogisticRegression().fit(U_homes[:, 1:], kind).predict_proba(U_homes[:, 1:])
print("lib agrees:", np.allclose(softmax(U_homes @ B_homes.T), P_homes, atol=1e-6))

intercept, slope = np.diff(B_homes, axis=0).T
low, high = np.exp(log_price.mean() - log_price.std() * intercept / slope)
print(f"the middle class is the most probable from {low:,.0f} to {high:,.0f} dollars")
too_far = log_likelihood(U_homes, Y_homes, ascend(U_homes, Y_homes, ascent_steps))
best = log_likelihood(U_homes, Y_homes, B_homes)
print("after as many steps, the irises' step size gives a lower ℓ:", too_far < best - 1)

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The gradient and the curvature both grow in proportion to $n$. With 1,728<!--= len(homes) :,d --> homes, the irises' step size is too large, and the ascent overshoots the maximum and does not settle.<!--? too_far < best - 1 --> We reduce it in proportion, to 0.0009<!--= alpha :.4f -->. This is one reason why many programs use the mean of the cross-entropy, not its sum.
#
# The middle class is the most probable between the prices at which its logit crosses those of its neighbours: about 84,000<!--= round(low, -3) :,.0f --> and 218,000<!--= round(high, -3) :,.0f --> dollars.<!--? low < high and (slope > 0).all() --> Like versicolor, it has the middle slope, so its probability rises and then falls. These classes have a natural order, which the softmax does not use.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 5: Newton's method in the symmetric form
#
# This needs the section on the block Hessian. Run Newton's method on sepal length with all six coefficients free. The Hessian is singular, so take the shortest step that solves Newton's equations, with `np.linalg.lstsq`. Starting from zero, which of the many maximisers do you reach, and why? Why did `ascend` reach the same one?


# %% slideshow={"slide_type": "skip"} tags=["starter"]
def full_hessian(B):  # the block Hessian, as a sum over the flowers
    rows = zip(X, softmax(X @ B.T), strict=True)
    return sum(np.kron(np.outer(p, p) - np.diag(p), np.outer(x, x)) for x, p in rows)


B_shortest = np.zeros((K, 2))
for _ in range(10):
    ...  # solve with rcond=1e-10, and update B_shortest

# %% slideshow={"slide_type": "skip"} tags=["solution"]
B_shortest = np.zeros((K, 2))
for _ in range(10):
    uphill = gradient(X, Y, B_shortest).ravel()
    step = np.linalg.lstsq(-full_hessian(B_shortest), uphill, rcond=1e-10)[0]
    B_shortest = B_shortest + step.reshape(K, 2)
print(B_shortest.round(3))
print("the same as our ascent:", np.allclose(B_shortest, B_free, atol=1e-4))

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# Each flower's residuals add up to zero, so each column of the gradient adds up to zero. The gradient therefore has no component along a common shift, and Newton's equations have solutions. Any two differ by a common shift. The shortest is perpendicular to all such shifts, which means that each of its columns adds up to zero.
#
# We start from zero, and no step changes the sum of a column. So we reach the maximiser in which the intercepts add up to zero, and so do the slopes.<!--? abs(B_shortest.sum(axis=0)).max() < 1e-6 --> The steps of `ascend` are multiples of the gradient, so the same argument applies to it.<!--? np.allclose(B_shortest, B_free, atol=1e-4) -->

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 6: the same λ, a different penalty
#
# This needs the section on the petals. Without a penalty, the softmax with $K = 2$ is two-class logistic regression. With a ridge penalty $\lambda$ on the symmetric form, it equals the two-class model with a different penalty. Find that penalty, and check it on the petals of versicolor and virginica.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
X_pair = with_ones(iris[["petal_length", "petal_width"]])[y > 0]
y_pair = y[y > 0] - 1
symmetric = SoftmaxLikelihood(X_pair, y_pair, l2=1.0)
pair_fit = damped_newton(symmetric, np.zeros(symmetric.n_parameters))
B_pair = symmetric.coefficients(pair_fit.estimate)
binary = ...  # fit BinaryLikelihood(X_pair, y_pair, l2=...), and compare with B_pair

# %% slideshow={"slide_type": "skip"} tags=["solution"]
print("softmax, λ = 1:      ", (B_pair[1] - B_pair[0]).round(3))
binary = {}
for l2 in (1.0, 0.5):
    objective = BinaryLikelihood(X_pair, y_pair, l2=l2)
    binary[l2] = damped_newton(objective, np.zeros(3)).estimate
    print(f"two classes, λ = {l2}:", binary[l2].round(3))

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The likelihood depends only on $\beta = \beta_1 - \beta_0$. At the maximum the slopes add up to zero, so $\tilde\beta_1 = \tilde\beta / 2$ and $\tilde\beta_0 = -\tilde\beta / 2$. The penalty is then
#
# $$
# \frac{\lambda}{2} \Bigl( \tfrac14 \lVert \tilde\beta \rVert^2 + \tfrac14 \lVert \tilde\beta \rVert^2 \Bigr) = \frac{\lambda / 2}{2} \lVert \tilde\beta \rVert^2.
# $$
#
# This is the two-class penalty for $\lambda / 2$, as the output confirms.<!--? np.allclose(B_pair[1] - B_pair[0], binary[0.5]) --> Before you compare values of $\lambda$ between programs, find out which form each one penalises.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Reading
#
# - *Dive into Deep Learning*, ["Softmax Regression"](https://github.com/d2l-ai/d2l-en/blob/master/chapter_linear-classification/softmax-regression.md). The same model as a neural network with one layer, and the origin of the softmax and its temperature in physics.
# - Stanford's CS231n, [notes on linear classification](https://github.com/cs231n/cs231n.github.io/blob/master/linear-classify.md), the section "Softmax classifier". Cross-entropy seen from information theory, and a comparison with the support vector machine. Its "scores" are our logits.
# - Blanchard, Higham and Higham (2021), ["Accurately computing the log-sum-exp and softmax functions"](https://doi.org/10.1093/imanum/draa038), *IMA Journal of Numerical Analysis* 41(4). An analysis of rounding errors, which shows that the shifted formulae are safe to use.
# - Scikit-learn's example ["Decision Boundaries of Multinomial and One-vs-Rest Logistic Regression"](https://scikit-learn.org/dev/auto_examples/linear_model/plot_logistic_multinomial.html). The two methods side by side, on simulated data with three overlapping classes.
