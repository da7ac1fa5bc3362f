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
# # 13. Neural networks: can a model learn its own features?
#
# Logistic regression draws a straight boundary, unless we invent new features for it. Can a model learn them, and does it then predict better?

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### What you will be able to do
#
# - Explain a neural network as softmax regression on learned features.
# - Derive its gradient by backpropagation, and check it.
# - Train it with minibatches, in NumPy.
# - Compare it fairly with softmax regression, and say what is lost.

# %% [markdown] slideshow={"slide_type": "notes"}
# **Prerequisites.** The gradient of $\ell$ and finite differences (lesson 2); gradient ascent (lesson 4); the softmax (lesson 5); ridge and cross-validation (lesson 6); standard errors (lesson 7).
#
# **Time:** one lecture of 80 minutes, up to the take-aways. Allow longer if you work alone through every task. Each further section takes five to ten minutes, and the exercises about two hours.

# %% slideshow={"slide_type": "skip"}
import numpy as np
import pandas as pd
from sklearn.feature_selection import VarianceThreshold
from sklearn.model_selection import StratifiedKFold
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import PolynomialFeatures

from lib import LogisticRegression, datasets
from lib.course import checks
from lib.course.lesson import Lesson
from lib.demos.hidden_units import hidden_units_demo
from lib.model import softmax
from lib.model.network import Network, random_network, slopes
from lib.plots import network as plots
from lib.solvers.minibatch import minibatch_ascent

lesson = Lesson("13_neural_networks")

# %% slideshow={"slide_type": "skip"} tags=["parameters"]
seed: int = lesson.params.get("seed", 0)
cluster_rows: int = lesson.params.get("cluster_rows", 25)
xor_starts: int = lesson.params.get("xor_starts", 20)
xor_steps: int = lesson.params.get("xor_steps", 600)
xor_alpha: float = lesson.params.get("xor_alpha", 0.5)
xor_penalty: float = lesson.params.get("xor_penalty", 0.3)
difference_step: float = lesson.params.get("difference_step", 1e-6)
folds: int = lesson.params.get("folds", 5)
penalties: list[float] = lesson.params.get("penalties", [0.01, 0.1, 1, 10])
units: int = lesson.params.get("units", 32)
alpha: float = lesson.params.get("alpha", 1.0)
epochs: int = lesson.params.get("epochs", 30)
batches: int = lesson.params.get("batches", 24)
noisy_rows: int = lesson.params.get("noisy_rows", 15)
noisy_units: int = lesson.params.get("noisy_units", 20)
noisy_steps: int = lesson.params.get("noisy_steps", 2000)

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Logistic regression is one neuron
#
# A **neuron**, or **unit**, takes a weighted sum of its inputs, and applies an **activation function** to that sum. With the sigmoid, this is logistic regression: $p = \sigma(\beta_0 + \beta_1 x_1 + \beta_2 x_2)$. In the diagram, each arrow carries one coefficient, or **weight**.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    plots.diagram({"inputs": ["1", "$x_1$", "$x_2$"], "neuron": ["$p$"]}, [r"weights $\beta$"]),
    "neuron",
    alt="Three inputs, 1, x1 and x2, each with an arrow to one neuron, whose output is p.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The weight on the constant input 1 is the intercept, which books on networks call the **bias**. As before, we call the other weights slopes.

# %% [markdown] slideshow={"slide_type": "fragment"}
# Several units that share the same inputs form a **layer**. So the softmax regression of lesson 5 is a layer of $K$ units, one for each class.

# %% [markdown] slideshow={"slide_type": "notes"}
# Each unit computes its class's logit, and the softmax turns the logits into probabilities.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## A problem that no line solves
#
# These simulated rows lie in four clusters, centred at $(\pm 1, \pm 1)$. A cluster is of class 1 if exactly one of its two coordinates is positive. This rule is called **exclusive or (XOR)**. Look for a straight line that divides the classes.


# %% slideshow={"slide_type": "skip"}
def with_ones(columns):
    return np.column_stack([np.ones(len(columns)), columns])


def xor_data(each, spread, seed):
    """X, with its column of ones, and the classes of `each` rows in every cluster."""
    centres = np.repeat([[-1, -1], [-1, 1], [1, -1], [1, 1]], each, axis=0)
    noise = np.random.default_rng(seed).normal(0, spread, centres.shape)
    return with_ones(centres + noise), (centres[:, 0] != centres[:, 1]).astype(int)


X, y = xor_data(cluster_rows, 0.25, seed)

# %% slideshow={"slide_type": "-"}
lesson.figure(
    plots.classes(X, y),
    "xor",
    alt="Four clusters at the corners of a square. Opposite corners have the same class.",
)

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
line = LogisticRegression().fit(X[:, 1:], y)
p_line = line.predict_proba(X[:, 1:])[:, 1]

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["slide-only"]
# There is none. Logistic regression gives every row a probability near 1/2.<!--? np.abs(p_line - 0.5).max() < 0.15 -->

# %% [markdown] slideshow={"slide_type": "skip"} tags=["question"]
# ### Predict: what does logistic regression do?
#
# We fit logistic regression to the XOR data, with $x_1$ and $x_2$ as its predictors. What does the fit look like?
#
# - A. Every row gets a probability near 1/2.
# - B. It is confident and right about three of the four clusters.
# - C. Its coefficients grow without limit.

# %% [markdown] slideshow={"slide_type": "skip"} tags=["answer"]
# **Answer: A.**<!--? np.abs(p_line - 0.5).max() < 0.15 --> The largest distance from 1/2 is 0.005<!--= np.abs(p_line - 0.5).max() :.3f -->. The classes have the same size and nearly the same mean. So at $\beta = 0$ the gradient $X^\top(y - p)$ is already nearly zero.
#
# - B. A line can put three clusters on their correct sides. But the model would be confidently wrong about the fourth, and $\ell$ would be lower.
# - C. That happens when a line separates the classes, and here none does.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Your turn: make a feature by hand
#
# A **feature** is any number that we compute from a row and use as a predictor. Invent one that is high for one XOR class and low for the other. `x1` and `x2` are arrays of length $n$. Return one array of length $n$.


# %% slideshow={"slide_type": "-"} tags=["your-turn"]
def feature(x1, x2):
    ### BEGIN SOLUTION
    return x1 * x2
    ### END SOLUTION


# %% tags=["check"]
tried = checks.as_numbers(
    checks.call(
        feature,
        np.array([-1.1, -0.9, 0.9, 1.1, -1.1, -0.9, 0.9, 1.1]),
        np.array([-0.9, -1.1, 1.1, 0.9, 0.9, 1.1, -1.1, -0.9]),
    )
)
checks.require(tried.shape == (8,), "Return one number for each row.")
checks.require(
    tried[:4].min() > tried[4:].max() or tried[:4].max() < tried[4:].min(),
    "No threshold on your feature divides the classes. A weighted sum of x1 and x2 "
    "cannot work. What do (1, 1) and (−1, −1) share, that (1, −1) and (−1, 1) do not?",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# We give logistic regression the new feature as a third predictor. The fit needs a small ridge penalty, because separated classes have no estimate without one.


# %% slideshow={"slide_type": "skip"}
def extended(X):
    return np.column_stack([X[:, 1:], feature(X[:, 1], X[:, 2])])


by_hand = LogisticRegression(l2=xor_penalty).fit(extended(X), y)

# %% [markdown] slideshow={"slide_type": "fragment"}
# With such a feature, logistic regression classifies 100<!--= np.sum(by_hand.predict(extended(X)) == y) :d --> of the 100<!--= len(y) --> rows correctly. But we had to invent the feature ourselves.

# %% [markdown] slideshow={"slide_type": "skip"}
# In the figure, compare the black **decision boundaries**, where $p = 1/2$.

# %% slideshow={"slide_type": "skip"}
lesson.figure(
    plots.probabilities(
        X,
        y,
        {
            "$x_1$ and $x_2$": lambda grid: line.predict_proba(grid[:, 1:])[:, 1],
            "with the new feature": lambda grid: by_hand.predict_proba(extended(grid))[:, 1],
        },
    ),
    "hand_made_feature",
    alt="With two predictors, the probability is near one half everywhere. With the new feature too, the boundary curves and each cluster lies in its own class's region.",
)

# %% [markdown] slideshow={"slide_type": "skip"}
# On the left, $p$ is near 1/2 everywhere, so the noise in the data decides where the line lies. On the right, the boundary is curved.

# %% [markdown] slideshow={"slide_type": "notes"}
# Our new feature is the product $x_1 x_2$, which is positive at the centres of class 0 and negative at those of class 1. Other features work too, such as $|x_1 - x_2|$. The log-odds is still linear in the three features, but it is no longer linear in $x_1$ and $x_2$.
#
# We found the feature by looking at a picture, which we cannot draw for many predictors. We could then add the products of all pairs of predictors, and we shall try that later. But their number grows with the square of the number of predictors. So can a model find a few good features itself?

# %% [markdown] slideshow={"slide_type": "slide"}
# ## A hidden layer learns the features
#
# Let each feature $u_j$ be the output of a neuron, with weights of its own. Then apply softmax regression to those features. This is a **neural network**. Follow the arrows from left to right.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    plots.diagram(
        {
            "inputs": ["1", "$x_1$", "$x_2$"],
            "hidden layer": ["1", "$u_1$", "$u_2$"],
            "output layer": ["$p_0$", "$p_1$"],
        },
        ["weights $A$", "weights $B$"],
    ),
    "network",
    alt="Inputs 1, x1 and x2 feed two hidden units through the weights A. Those units and a constant 1 feed two outputs through the weights B.",
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# The middle layer is called **hidden**, because the data do not say what its values should be. Its activation function is tanh, lesson 1's S-shaped curve from −1 to 1.

# %% [markdown] slideshow={"slide_type": "notes"}
# The neurons of the hidden layer are the **hidden units**. We use a softmax output even for two classes, where it is the same model as a sigmoid. Then one program serves for any number of classes.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The network in formulas
#
# Take one row $x$, with its leading 1. Each of the $m$ hidden units has a weight vector $a_j$. It computes a weighted sum, and then a feature between −1 and 1:
#
# $$
# v_j = a_j^\top x, \qquad u_j = \tanh v_j, \qquad j = 1, \dots, m.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# The vector $u = (1, u_1, \dots, u_m)$ then takes the place of $x$ in lesson 5's model:
#
# $$
# \eta_k = \beta_k^\top u, \qquad p = \operatorname{softmax}(\eta).
# $$
#
# The $a_j$ are the rows of a matrix $A$, and the $\beta_k$ are the rows of $B$. Computing $p$ from $x$ is the **forward pass**.

# %% [markdown] slideshow={"slide_type": "notes"}
# Since $\tanh 0 = 0$, the feature $u_j$ is 0 where $a_j^\top x = 0$. With two predictors, those points form a straight line. On one side of that line $u_j$ approaches 1, and on the other side it approaches −1.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Your turn: the forward pass
#
# Compute $u_j = \tanh(a_j^\top x)$ and $p = \operatorname{softmax}(Bu)$ for all rows at once. With $d$ predictors and $K$ classes, `X` is $n \times (d+1)$, `A` is $m \times (d+1)$, and `B` is $K \times (m+1)$. Return `U`, whose $n$ rows are the vectors $u$, and the $n \times K$ probabilities `P`. Use `np.tanh`, `with_ones` (which adds a first column of ones) and `softmax` (which acts on each row).


# %% slideshow={"slide_type": "skip"} tags=["your-turn"]
def forward(X, A, B):
    ### BEGIN SOLUTION
    U = with_ones(np.tanh(X @ A.T))
    return U, softmax(U @ B.T)
    ### END SOLUTION


# %% tags=["check"]
# tanh(log 2) = 0.6 and tanh(log 3) = 0.8, which makes the logits easy to find by hand.
wanted_U = np.array([[1, 0.6, 0.8], [1, -0.6, 0.8], [1, 0, 0.8]])
wanted_eta = np.array([[0, 2.4], [0, 0], [0, 1.2]])
checks.expect(
    forward,
    [
        np.array([[1.0, 1], [1, -1], [1, 0]]),
        np.array([[0, np.log(2)], [np.log(3), 0]]),
        np.array([[0.0, 0, 0], [2, 2, -1]]),
    ],
    (wanted_U, softmax(wanted_eta)),
    {
        "These are the logits. Apply the softmax to them.": (wanted_U, wanted_eta),
        "Return U with its column of ones.": (wanted_U[:, 1:], softmax(wanted_eta)),
        "Return U first, and then P.": (softmax(wanted_eta), wanted_U),
        "Add the ones after tanh, not before it.": lambda got: checks.near(
            got[0], np.c_[np.full(3, np.tanh(1)), wanted_U[:, 1:]]
        ),
        "Apply tanh to the weighted sums.": lambda got: checks.near(
            got[0], with_ones(np.arctanh(wanted_U[:, 1:]))
        ),
        "Each unit's weights are a row of A, so transpose A.": lambda got: checks.near(
            got[0], np.array([[1, 0.8, 0.6], [1, -0.8, 0.6], [1, 0, 0.6]])
        ),
    },
)

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: do we need the tanh?
#
# Suppose that we remove the activation function, so that $u_j = v_j$. Can this network solve XOR?
#
# - A. Yes, with two hidden units.
# - B. Yes, but only with many more hidden units.
# - C. No, however many hidden units it has.

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: C.** Each logit would be a weighted sum of weighted sums of $x$, which is again a weighted sum of $x$. We would have softmax regression, with its straight boundary.
#
# - A. Two linear functions of $x$ add up to one linear function.
# - B. A thousand linear functions also add up to one linear function. A curved boundary needs a non-linear activation function.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
Y = np.eye(2)[y]
runs = [
    minibatch_ascent(X, Y, random_network(2, 2, 2, seed + i), xor_penalty, xor_alpha, xor_steps)
    for i in range(xor_starts)
]
ends = pd.Series([run[-1].log_likelihood(X, Y, xor_penalty) for run in runs])
right = pd.Series([np.sum(run[-1].logits(X).argmax(axis=1) == y) for run in runs])
# Runs that reach the same maximum nearly tie, so take the first of them.
best, worst = runs[ends.round(1).idxmax()], runs[ends.round(1).idxmin()]

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Watch the features being learned
#
# Fitting $A$ and $B$ by gradient ascent is called **training**. Drag the slider to 0, then forwards. On the right, each row is drawn at the point $(u_1, u_2)$. Dashes mark $u_1 = 0$ (green) and $u_2 = 0$ (pink).

# %% slideshow={"slide_type": "-"}
hidden_units_demo(X, y, best)

# %% [markdown] slideshow={"slide_type": "notes"}
# On the left, the rows stay where they are. Each hidden unit's dashed line moves, and the black boundary bends. It can split in two, and run along the dashes. On the right, the boundary is always straight, because the output layer is softmax regression. There it is the rows that move. By the end, the hidden layer has put two opposite clusters almost in the same place, and a straight line can divide the classes.<!--? min(np.linalg.norm(np.subtract(*best[-1].features(X).reshape(4, -1, 3).mean(axis=1)[pair])) for pair in ([0, 3], [1, 2])) < 0.4 and right[ends.idxmax()] >= 0.97 * len(y) --> Nobody told the network which features to use.
#
# This run is the best of twenty<!--= xor_starts :words --> from different random starts, all with a small ridge penalty. We shall see the others later. First we need the gradient that the training follows.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Backpropagation is the chain rule
#
# Take one row, $i$. To keep the formulas short, we write $x$, $y$ and $p$ without $i$. As in lesson 5, the row's term of $\ell$ is $\ell_i = \sum_k y_k \log p_k$, where $y_k$ is 1 for the row's class and otherwise 0. Its derivative with respect to a logit is the **residual**:
#
# $$
# r_k = \frac{\partial \ell_i}{\partial \eta_k} = y_k - p_k.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Since $\eta_k = \beta_k^\top u$, the output layer's gradient is lesson 5's, with $u$ in place of $x$:
#
# $$
# \frac{\partial \ell_i}{\partial \beta_k} = r_k\, u.
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# This is the pattern of lesson 2: a residual times an input. We would like to use it for the hidden layer too. But a hidden unit has no observed value from which to subtract its output. The chain rule finds what takes the place of its residual.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### One layer further back
#
# The feature $u_j$ enters every logit $\eta_k$, with the weight $\beta_{kj}$. So we add over the classes:
#
# $$
# \frac{\partial \ell_i}{\partial u_j} = \sum_k \frac{\partial \ell_i}{\partial \eta_k} \frac{\partial \eta_k}{\partial u_j} = \sum_k r_k\, \beta_{kj}.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Next, $u_j = \tanh v_j$ has the derivative $1 - u_j^2$. Last, $v_j = a_j^\top x$. So
#
# $$
# q_j = \frac{\partial \ell_i}{\partial v_j} = (1 - u_j^2) \sum_k r_k\, \beta_{kj}, \qquad \frac{\partial \ell_i}{\partial a_j} = q_j\, x.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# We call $q_j$ the **hidden residual**. The residuals pass backwards through the weights, so the method is called **backpropagation**.

# %% [markdown] slideshow={"slide_type": "notes"}
# The gradient is again a residual times an input.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Backpropagation as a picture
#
# For example, take one row of class 0. The intercepts 1.9 and −2.3 (not drawn) make both its logits 0, so $r = y - p = (1, 0) - (0.5, 0.5)$. Read from right to left. Each arrow multiplies a residual by its weight. A hidden unit adds what arrives, and multiplies the sum by $1 - u_j^2$.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
r, u = np.array([0.5, -0.5]), np.array([0.5, -0.8])
B = np.array([[1.9, 1, 3], [-2.3, 3, -1]])
q = [(1 - u[j] ** 2) * (r[0] * B[0, j + 1] + r[1] * B[1, j + 1]) for j in (0, 1)]
lesson.figure(
    plots.backward(r, B[:, 1:], u, np.array(q)),
    "backpropagation",
    alt=f"Arrows carry the residuals {r[0]} and {r[1]} from two outputs back to two hidden units, whose hidden residuals are {q[0]:.2f} and {q[1]:.2f}.",
)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The example, step by step
#
# The first unit receives
#
# $$
# r_0\, \beta_{01} + r_1\, \beta_{11} = 0.5 \times 1 + (-0.5) \times 3 = -1 .
# $$
#
# Its value is 0.5, so the factor is $1 - u_1^2 = 1 - 0.25 = 0.75$, and $q_1 = -0.75$<!--= q[0] :.2f -->. So this row's term of $\ell$ would rise if $v_1$ were smaller.

# %% [markdown] slideshow={"slide_type": "fragment"}
# The second unit receives $0.5 \times 3 + (-0.5) \times (-1) = 2$. Its value is −0.8, so the factor is $1 - 0.64 = 0.36$, and $q_2 = 0.72$<!--= q[1] :.2f -->. The row's gradient for $a_2$ is $q_2\, x$.

# %% [markdown] slideshow={"slide_type": "notes"}
# The constant 1 is not drawn, because no residual goes back to it. Its weights are the intercepts, which here make both logits 0.<!--? np.allclose(B @ [1, *u], 0) -->

# %% [markdown] slideshow={"slide_type": "skip"}
# Notice the factor $1 - u_j^2$. Where a unit's value is near −1 or 1, this factor is near 0: at $u_j = 0.99$ it is 0.02. So the unit learns almost nothing from that row. The unit is then called **saturated**.
#
# A **deep** network has several hidden layers, each of which feeds the next. Backpropagation then repeats the same step once for each layer. We need only one hidden layer here.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Your turn: the hidden residuals
#
# Compute $q_j = (1 - u_j^2) \sum_k r_k\, \beta_{kj}$ for all rows at once. For each row of the data, `R` has a row of $K$ residuals, and `U` has the row $(1, u_1, \dots, u_m)$. So `R` is $n \times K$, `U` is $n \times (m+1)$, and `B` is $K \times (m+1)$. Return `Q`, which is $n \times m$. It has no column for the constant 1, because no arrow leads into that.


# %% slideshow={"slide_type": "-"} tags=["your-turn"]
def hidden_residuals(R, U, B):
    ### BEGIN SOLUTION
    return (R @ B[:, 1:]) * (1 - U[:, 1:] ** 2)
    ### END SOLUTION


# %% tags=["check"]
sums, values = np.array([[-1, 2], [0.4, -0.8]]), np.array([[0.5, -0.8], [0.2, 0.6]])
checks.expect(
    hidden_residuals,
    [
        np.array([[0.5, -0.5], [-0.2, 0.2]]),
        with_ones(values),
        np.array([[7.0, 1, 3], [2, 3, -1]]),
    ],
    [[-0.75, 0.72], [0.384, -0.512]],
    {
        "Multiply by the derivative of tanh, 1 − u².": sums,
        "u(1 − u) is the sigmoid's derivative. For tanh it is 1 − u².": (
            sums * values * (1 - values)
        ),
        "U already holds tanh(v). Do not apply tanh again.": sums * (1 - np.tanh(values) ** 2),
        "Square u: the derivative is 1 − u².": sums * (1 - values),
        "Square u alone: 1 − u², not (1 − u)².": sums * (1 - values) ** 2,
        "Leave out column 0, which belongs to the constant 1.": lambda got: np.shape(got) == (2, 3),
    },
)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The whole gradient, checked
#
# The gradient of $\ell$ is the sum over the rows, so we put the index $i$ back. Column $j$ of $Q$ holds the $q_{ij}$, and the rows of $X$ are the $x_i$. So
#
# $$
# \frac{\partial \ell}{\partial a_j} = \sum_i q_{ij}\, x_i = \text{row } j \text{ of } Q^\top X.
# $$
#
# The gradient for $A$ is therefore $Q^\top X$. In the same way, that for $B$ is $R^\top U$. We check both with finite differences, as in lesson 2.

# %% [markdown] slideshow={"slide_type": "skip"}
# In the code, `Y` is $n \times K$ and holds each row's $y_k$. Each gradient has the shape of its matrix of weights. `random_network` gives random weights, at which we make the check.


# %% slideshow={"slide_type": "skip"}
def gradients(X, Y, A, B):
    U, P = forward(X, A, B)
    R = Y - P
    Q = hidden_residuals(R, U, B)
    return Q.T @ X, R.T @ U


# %% slideshow={"slide_type": "skip"}
def log_likelihood(X, Y, A, B):
    return np.sum(Y * np.log(forward(X, A, B)[1]))


def differences(f, weights, h=difference_step):
    """The derivative of f for each entry of a matrix, by central differences."""
    derivatives = np.zeros(weights.shape)
    for entry in np.ndindex(weights.shape):
        nudge = np.zeros(weights.shape)
        nudge[entry] = h
        derivatives[entry] = (f(weights + nudge) - f(weights - nudge)) / (2 * h)
    return derivatives


Y = np.eye(2)[y]  # one-hot: a column for each class
A, B = random_network(predictors=2, units=3, classes=2, seed=seed)
dA, dB = gradients(X, Y, A, B)
numerical_A = differences(lambda A: log_likelihood(X, Y, A, B), A)
numerical_B = differences(lambda B: log_likelihood(X, Y, A, B), B)

# %% slideshow={"slide_type": "-"}
print("A agrees to 1e-5:", np.abs(dA - numerical_A).max() < 1e-5)
print("B agrees to 1e-5:", np.abs(dB - numerical_B).max() < 1e-5)

# %% [markdown] slideshow={"slide_type": "notes"}
# The two methods agree, at a random point.<!--? max(np.abs(dA - numerical_A).max(), np.abs(dB - numerical_B).max()) < 1e-5 --> Always make this check: a network with a wrong gradient often still learns a little, which hides the mistake.
#
# Why not train with finite differences? They need two forward passes, from $x$ to $p$, for each weight. Backpropagation gives every derivative from one forward pass and one backward pass of similar cost. Libraries such as PyTorch apply the chain rule for you, which is called **automatic differentiation**.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Training with minibatches
#
# A **minibatch** is a random subset of $b$ rows. Its mean gradient is a cheap estimate of the mean gradient of all $n$ rows. So each step takes $Q$ and $X$ from one minibatch, and adds lesson 6's ridge penalty on the slopes:
#
# $$
# A \leftarrow A + \alpha \left( \frac{1}{b}\, Q^\top X - \frac{\lambda}{n} \operatorname{slopes}(A) \right).
# $$

# %% [markdown] slideshow={"slide_type": "-"}
# Here $\operatorname{slopes}(A)$ is $A$ with its intercepts set to zero, and $\alpha$ is the step size. The step for $B$ is the same, with $R^\top U$ in place of $Q^\top X$.

# %% [markdown] slideshow={"slide_type": "notes"}
# The ridge penalty adds $-\lambda$ times the slopes to the gradient of $\ell$. Our step uses the mean gradient, so it divides that term by $n$.

# %% [markdown] slideshow={"slide_type": "fragment"}
# **Stochastic gradient ascent** starts from random weights. In each **epoch** it shuffles the rows, divides them into minibatches, and takes one step for each.

# %% [markdown] slideshow={"slide_type": "notes"}
# In earlier lessons we started from zero. Here we cannot: hidden units with the same weights get the same gradient, so they stay alike (exercise 2). Our function `random_network` draws each weight from a normal distribution with mean 0. The variance is one over the unit's number of inputs, counting the constant 1.
#
# We do not use Newton's method, because a network can have thousands or millions of weights, and its Hessian has a row and a column for each.
#
# Most texts on networks minimise the log loss $-\ell / n$, by stochastic gradient *descent* (SGD). Their residual is $p - y$, and they subtract the gradient where we add it, so the steps are the same. They call the step size $\alpha$ the **learning rate**.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The training loop
#
# Here is the training loop. `batches` is the number of minibatches in an epoch, and `gradients` returns $Q^\top X$ and $R^\top U$.


# %% slideshow={"slide_type": "-"} tags=["show-code"]
def train(X, Y, A, B, penalty, alpha, epochs, batches):
    n, rng = len(X), np.random.default_rng(seed)
    for _ in range(epochs):
        for batch in np.array_split(rng.permutation(n), batches):
            dA, dB = gradients(X[batch], Y[batch], A, B)
            A = A + alpha * (dA / len(batch) - penalty * slopes(A) / n)
            B = B + alpha * (dB / len(batch) - penalty * slopes(B) / n)
    return A, B


# %% [markdown] slideshow={"slide_type": "skip"}
# We train on XOR three times from one start, either with full steps, which use all the rows, or with ten minibatches in each epoch. We also check the last run against the loop in `lib`.

# %% slideshow={"slide_type": "skip"}
start = random_network(predictors=2, units=4, classes=2, seed=seed)
reached = {}
for n_epochs, n_batches in ((15, 1), (150, 1), (15, 10)):
    A, B = train(X, Y, *start, xor_penalty, xor_alpha, n_epochs, n_batches)
    reached[n_epochs, n_batches] = ell = log_likelihood(X, Y, A, B)
    print(f"{n_epochs:3} epochs, {n_epochs * n_batches:3} steps: ℓ = {ell:.1f}")

from_lib = minibatch_ascent(X, Y, start, xor_penalty, xor_alpha, 15, 10, seed)[-1]
print("agrees with lib:", np.allclose(A, from_lib.A) and np.allclose(B, from_lib.B))

# %% [markdown] slideshow={"slide_type": "notes"}
# On XOR, 150 full steps reach $\ell = -4.3$<!--= reached[150, 1] :.1f -->, and 150 minibatch steps reach −4.3<!--= reached[15, 10] :.1f -->. At this step size, $\alpha = 0.5$<!--= xor_alpha -->, a minibatch step does about as well as a full step, and reads only a tenth of the rows.<!--? abs(reached[150, 1] - reached[15, 10]) < 2 --> So in the same fifteen epochs, the minibatches get much further than full steps, which reach only −63.7<!--= reached[15, 1] :.1f -->.<!--? reached[15, 10] > reached[15, 1] + 15 --> Longer full steps could also get further, but a step that is too long makes the training unstable (lesson 4). With so few rows, minibatches save little time, because a step on ten rows takes almost as long as a step on all of them. The saving matters on large data.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Does a network read digits better?
#
# Our data are handwritten digits. Each has 8 × 8 pixels, which are our 64 predictors. We set two tasks: name the digit (**ten classes**), and say only whether it is **odd or even**. See how much the examples of one digit vary.

# %% slideshow={"slide_type": "skip"}
data = datasets.load("digits")
pixels = data.drop(columns="digit").to_numpy() / 16  # from 0 (no ink) to 1
digit = data["digit"].to_numpy()
tasks = {"ten classes": digit, "odd or even": digit % 2}

# %% slideshow={"slide_type": "-"}
lesson.figure(
    plots.digits(pixels, digit),
    "digits",
    alt="Three examples of each digit from 0 to 9, as coarse grey pictures of 8 by 8 pixels.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The 1,797<!--= len(digit) :,d --> images are Alpaydin and Kaynak's, from the UCI Machine Learning Repository. All the pixels are on the same scale, so we do not standardise them. We only centre them, which helps gradient ascent (lesson 4).

# %% [markdown] slideshow={"slide_type": "notes"}
# We compare softmax regression with a network of 32<!--= units --> hidden units. On two classes, softmax regression is logistic regression. We set up the comparison as follows:
#
# - Both get the same pixels and the same five<!--= folds :words --> folds of cross-validation.
# - Each gets its own ridge penalty: of four<!--= len(penalties) :words --> values, the one with the lowest held-out log loss.
# - Softmax regression is fitted to convergence. The network gets 30<!--= epochs --> epochs of 24<!--= batches --> minibatches, with $\alpha = 1$<!--= alpha -->.
#
# The network's size and settings are small enough to run in seconds, and we do not search for the best ones. We do not train it to convergence, so longer training could improve its scores. The further section on early stopping shows how to tell when training has run long enough.


# %% slideshow={"slide_type": "skip"}
def regression(rows, labels, new_rows, penalty, tol=1e-5):
    # L-BFGS finds the same maximum as Newton's method, sooner with so many weights.
    model = LogisticRegression(solver="lbfgs", l2=penalty, tol=tol)
    return model.fit(rows, labels).predict_proba(new_rows)


def fit_network(rows, labels, penalty, alpha=alpha):
    Y = np.eye(labels.max() + 1)[labels]
    A, B = random_network(rows.shape[1], units, Y.shape[1], seed)
    return train(with_ones(rows), Y, A, B, penalty, alpha, epochs, batches)


def network(rows, labels, new_rows, penalty, alpha=alpha):
    A, B = fit_network(rows, labels, penalty, alpha)
    return forward(with_ones(new_rows), A, B)[1]


def out_of_fold(model, rows, labels, rounds, *settings):
    P = np.empty((len(rows), labels.max() + 1))
    for kept, held in rounds:
        centred = rows - rows[kept].mean(axis=0)
        P[held] = model(centred[kept], labels[kept], centred[held], *settings)
    return P


def row_losses(P, labels):
    """Minus the log of the true class's probability. Their mean is the log loss."""
    return -np.log(P[np.arange(len(P)), labels])


# %% [markdown] slideshow={"slide_type": "skip"}
# Both `regression` and `network` learn from some rows, and return the probabilities of new rows. `out_of_fold` is lesson 6's loop, for either model. We run it for every task, model and penalty, on the `rounds` that `splitter` makes. `chosen` holds the best penalties, and `held_out` their probabilities.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
splitter = StratifiedKFold(folds, shuffle=True, random_state=seed)
rounds = list(splitter.split(pixels, digit))
models = {"softmax": regression, "network": network}

losses, chosen, held_out = {}, {}, {}
for task, labels in tasks.items():
    for name, model in models.items():
        P, loss = {}, pd.Series(np.nan, index=penalties)
        for penalty in penalties:
            P[penalty] = out_of_fold(model, pixels, labels, rounds, penalty)
            loss.loc[penalty] = row_losses(P[penalty], labels).mean()
        losses[task, name], chosen[task, name] = loss, loss.idxmin()
        held_out[task, name] = P[loss.idxmin()]


# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
def by_fold(score):
    """For each task, the mean of a row's score in each fold, for each model."""
    return {
        task: pd.DataFrame(
            {
                name: [score(held_out[task, name], labels)[held].mean() for _, held in rounds]
                for name in models
            }
        )
        for task, labels in tasks.items()
    }


def compared(scores):
    table = pd.DataFrame({task: each.mean() for task, each in scores.items()}).T
    gaps = pd.DataFrame({task: each["network"] - each["softmax"] for task, each in scores.items()})
    return table.assign(**{"difference": gaps.mean(), "standard error": gaps.sem()})


accuracies = by_fold(lambda P, labels: P.argmax(axis=1) == labels)
accuracy, log_loss = compared(accuracies), compared(by_fold(row_losses))
ten, parity = accuracy.loc["ten classes"], accuracy.loc["odd or even"]
lesson.metrics(
    ten_classes_softmax=ten["softmax"],
    ten_classes_network=ten["network"],
    odd_or_even_softmax=parity["softmax"],
    odd_or_even_network=parity["network"],
)

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: where does the network gain more?
#
# Softmax regression and a network of 32<!--= units --> hidden units get the same folds of cross-validation, and each gets its best ridge penalty. On which task does the network gain more in held-out accuracy?
#
# - A. Ten classes, since more classes need more features.
# - B. Odd or even, with only two classes.
# - C. It gains about equally on both tasks.

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: B.**<!--? parity["difference"] > ten["difference"] + 0.03 --> It gains 6.1<!--= 100 * parity["difference"] :.1f --> percentage points on odd or even, and 0.3<!--= 100 * ten["difference"] :.1f --> on ten classes. On odd or even, softmax regression gets only 92%<!--= parity["softmax"] :.0% --> right.<!--? parity["softmax"] < ten["softmax"] - 0.03 -->
#
# - A. Softmax regression already has a weight vector for each digit, and gets 97%<!--= ten["softmax"] :.0% --> right.
# - C. On ten classes, even a perfect model would gain only 2.8<!--= 100 * (1 - ten["softmax"]) :.1f --> points.<!--? 1 - ten["softmax"] < parity["difference"] -->

# %% [markdown] slideshow={"slide_type": "notes"}
# A product solved XOR, so we add a third model, **softmax with products**. It is softmax regression on the pixels and the products of all 2,016 pairs of pixels. It keeps the penalty chosen for the pixels alone. To save time, the code drops the columns that hardly vary, and uses a looser tolerance.


# %% slideshow={"slide_type": "skip"}
def with_products(rows, labels, new_rows, penalty):
    pairs = PolynomialFeatures(interaction_only=True, include_bias=False)
    expand = make_pipeline(pairs, VarianceThreshold(0.005**2))
    wide = expand.fit_transform(rows)
    return regression(wide, labels, expand.transform(new_rows), penalty, 1e-3)


for task, labels in tasks.items():
    held_out[task, "softmax with products"] = out_of_fold(
        with_products, pixels, labels, rounds, chosen[task, "softmax"]
    )

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
results = pd.DataFrame(columns=["accuracy", "log loss"], dtype=float)
for task, name in sorted(held_out, key=lambda key: list(tasks).index(key[0])):
    P = held_out[task, name]
    by_row = np.column_stack([P.argmax(axis=1) == tasks[task], row_losses(P, tasks[task])])
    results.loc[f"{task}: {name}"] = np.mean([by_row[held].mean(axis=0) for _, held in rounds], 0)
products = results.loc[[f"{task}: softmax with products" for task in tasks]].set_axis(list(tasks))

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Held-out scores

# %% [markdown] slideshow={"slide_type": "-"} tags=["slide-only"]
# "With products" adds the product of every pair of pixels as a feature.

# %% slideshow={"slide_type": "-"}
lesson.table(
    results.round(4).rename_axis("task and model"), "scores", {"accuracy": ".1%", "log loss": ".3f"}
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# On ten classes, the network has about plain softmax's accuracy, and a slightly better log loss.<!--? abs(ten["difference"]) < 0.012 and -0.035 < log_loss.loc["ten classes", "difference"] < 0 --> On odd or even, the network is far ahead of plain softmax.<!--? parity["difference"] > 4 * parity["standard error"] and log_loss.loc["odd or even", "network"] < log_loss.loc["odd or even", "softmax"] / 2 -->

# %% [markdown] slideshow={"slide_type": "notes"}
# Accuracy judges only which class is most probable. The log loss judges the probabilities themselves, and smaller is better. The further section "The noise in the comparison" checks whether the network's gains are larger than the noise between folds.

# %% [markdown] slideshow={"slide_type": "fragment"}
# Softmax with products is the most accurate in this table.<!--? (products["accuracy"] > accuracy[list(models)].max(axis=1)).all() --> But the network stopped after 30<!--= epochs --> epochs, so its scores may not be its best.

# %% [markdown] slideshow={"slide_type": "notes"}
# So curved boundaries help on both tasks, and most on odd or even.<!--? (log_loss["softmax"] - products["log loss"]).idxmax() == "odd or even" --> On these small images, products are a good choice, and they keep a concave $\ell$. But the number of pairs grows with the square of the number of pixels. With a fixed number of hidden units, a network's number of weights grows only in proportion to the number of pixels.
#
# Last, we fit softmax regression to the pixels of all the rows, and look at its weights. We draw the 64 slopes of each logit as a picture, each on its own colour scale.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
missed = held_out["odd or even", "softmax"].argmax(axis=1) != digit % 2
centred = pixels - pixels.mean(axis=0)
digit_slopes, odd_slopes = (
    LogisticRegression(solver="lbfgs", l2=chosen[task, "softmax"], tol=1e-5)
    .fit(centred, labels)
    .coef_
    for task, labels in tasks.items()
)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Softmax regression's weights, as pictures
#
# Ink on a green pixel raises a logit. Each digit has its own picture of weights, but one picture must serve for all five odd digits.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    plots.class_weights(digit_slopes, odd_slopes[0]),
    "softmax_weights",
    alt="Ten pictures of slopes, one for each digit, beside the single picture of the slopes for odd against even.",
)

# %% [markdown] slideshow={"slide_type": "skip"}
# A digit's picture shows where its ink differs from that of the other digits. For example, ink in the centre counts against a 0. For odd or even, each class mixes five different shapes, and some shapes in opposite classes are alike. The digits 1 and 8 are only a fifth of the images, but they account for 80<!--= np.isin(digit[missed], [1, 8]).sum() :d --> of the regression's 147<!--= missed.sum() :d --> held-out errors.<!--? np.isin(digit[missed], [1, 8]).mean() > 0.35 --> The network has a picture for each hidden unit, and can combine them.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## What we lose
#
# A network's $\ell$ is not concave. We train two hidden units on XOR from twenty<!--= xor_starts :words --> random starts. A run *solves* XOR if it gets at least 97% of the rows right. Look at where the runs end.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
shown = np.unique(np.linspace(0, xor_steps, 61).astype(int))
heights = pd.DataFrame(
    [[run[step].log_likelihood(X, Y, xor_penalty) for run in runs] for step in shown], shown
)
solved = right >= 0.97 * len(y)
at_centre = pd.Series([softmax(run[-1].logits(np.eye(3)[:1]))[0, 1] for run in runs])[solved]
lesson.table(pd.DataFrame({"height": ends, "right": right}), "xor_starts", show=False)
lesson.figure(
    plots.starts(heights, solved, X, y, lambda grid: softmax(worst[-1].logits(grid))[:, 1]),
    "starts",
    alt=f"The penalised log-likelihood of {xor_starts} runs, of which {solved.sum()} solve XOR and the others stop rising at a lower level. Beside them is the boundary of the lowest run.",
)

# %% [markdown] slideshow={"slide_type": "fragment"}
# Seven<!--= (~solved).sum() :words --> runs end near a poor **local maximum**, where no small change helps.<!--? (~solved).any() and ends[~solved].max() < ends[solved].min() - 10 and (heights.iloc[-1] - heights.iloc[-6])[~solved].median() < 0.2 -->

# %% [markdown] slideshow={"slide_type": "notes"}
# The best run ends at $\ell = -2.1$<!--= best[-1].log_likelihood(X, Y) :.1f -->, which is −7.5<!--= ends.max() :.1f --> with the penalty that the figure includes. The panel on the right shows the lowest run, which gets only 50<!--= right[ends.round(1).idxmin()] :d --> of the 100<!--= len(y) --> rows right. White means that $p$ is near 1/2, so this run has learned almost nothing about the rows there, whichever side of the black line they are on.
#
# In logistic regression, the start does not change the answer. Here it does. The usual remedies for a poor maximum are to try several starts, and to use more hidden units than the problem needs (exercise 3).

# %% [markdown] slideshow={"slide_type": "slide"}
# ### No single answer, and no standard errors
#
# Even the runs that solve XOR disagree: at $x_1 = x_2 = 0$, some give $p = 0.01$<!--= at_centre.min() :.2f --> and others 0.99<!--= at_centre.max() :.2f -->.<!--? at_centre.min() < 0.2 and at_centre.max() > 0.8 --> These runs end at maxima of almost the same height, so the data cannot choose between them.<!--? np.ptp(ends[solved]) < 2 -->

# %% [markdown] slideshow={"slide_type": "fragment"}
# Lesson 7's standard errors come from the curvature at one maximum, so they cannot show this disagreement. We therefore do not test a weight, or read it as the effect of a predictor. We judge a network by its predictions on held-out rows.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Take-aways
#
# - A network is softmax regression on features that it learns.
# - Backpropagation is the chain rule. Each layer's gradient is a residual times an input.
# - Training starts from random weights. Each step uses one minibatch.
# - Compare models on the same folds. Learned features predicted much better than the pixels alone on odd or even, and a little better on ten classes. Products of pixels did better than our briefly trained network.<!--? (products["accuracy"] > accuracy[list(models)].max(axis=1)).all() and log_loss.loc["ten classes", "difference"] < 0 and parity["difference"] > 0.03 and abs(ten["difference"]) < 0.012 -->
# - We lose concavity, a single answer, and standard errors for the weights.
#
# From one sigmoid to a network, the method of this course has been the same: write down the likelihood, maximise it, and check the result.

# %% [markdown] slideshow={"slide_type": "-"} tags=["slide-only"]
# At home: the notebook's task "the forward pass", and its code for the gradient.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Going further
#
# - The noise in the comparison
# - Many weights, one prediction
# - What the hidden units learn
# - Weight decay
# - Early stopping
# - Beside scikit-learn's network

# %% [markdown] slideshow={"slide_type": "notes"}
# Each of these sections needs only the lesson up to the take-aways.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### The noise in the comparison
#
# We return to softmax regression and the network on the digits. Each vertical line joins their results on one fold. Look at whether the network is ahead in every fold, and by how much.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    plots.fold_accuracies(accuracies),
    "fold_accuracies",
    alt=f"Held-out accuracy in each fold. On ten classes, softmax regression averages {ten['softmax']:.1%} and the network {ten['network']:.1%}. On odd or even, they average {parity['softmax']:.1%} and {parity['network']:.1%}.",
)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Differences and their standard errors
#
# We take the network's score minus the regression's in each fold. The tables give the mean of these differences, and its standard error.

# %% slideshow={"slide_type": "-"}
lesson.table(accuracy.rename_axis("accuracy"), "accuracy", ".2%")

# %% slideshow={"slide_type": "-"}
lesson.table(log_loss.rename_axis("log loss").round(4), "log_loss", ".4f")

# %% [markdown] slideshow={"slide_type": "notes"}
# We count a difference of less than two standard errors as within the noise. On odd or even, the gain is much larger than the noise.<!--? parity["difference"] > 4 * parity["standard error"] --> On ten classes, the gain in accuracy is within<!--= "within" if abs(ten["difference"]) < 2 * ten["standard error"] else "outside" --> the noise, and the gain in log loss is outside<!--= "within" if abs(log_loss["difference"] / log_loss["standard error"])["ten classes"] < 2 else "outside" --> it. Accuracy changes only when a row crosses a boundary, so it is a poor way to detect a small gain.
#
# As in lesson 6, these standard errors are only a rough guide, because the fits share most of their rows. So the verdict on a small gain can change with the seed. Both models' results are slightly optimistic, because the same folds chose their penalties.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Many weights, one prediction

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
fit = best[-1]
swapped = Network(fit.A[::-1], fit.B[:, [0, 2, 1]])
halfway = Network((fit.A + swapped.A) / 2, (fit.B + swapped.B) / 2)
top, middle = fit.log_likelihood(X, Y), halfway.log_likelihood(X, Y)

# %% [markdown] slideshow={"slide_type": "-"}
# Take the best XOR network, with $\ell = -2.1$<!--= top :.1f -->. Swap its two hidden units: both their rows of $A$ and their columns of $B$. The weights are different, but every prediction is the same.<!--? np.allclose(fit.logits(X), swapped.logits(X)) -->

# %% [markdown] slideshow={"slide_type": "fragment"}
# If $\ell$ were concave, the mean of these two sets of weights would be at least as good as each. At that mean, the two units are identical, and $\ell = -229.7$<!--= middle :.1f -->.<!--? middle < top - 10 --> So $\ell$ is not concave.

# %% [markdown] slideshow={"slide_type": "notes"}
# We can also change the sign of all the weights into and out of one unit, because $\tanh(-v) = -\tanh v$. With swaps and signs, $m$ different hidden units give $2^m\, m!$ sets of weights with the same predictions. So neither the position nor the sign of one weight tells us the effect of a predictor.
#
# These copies do no harm to prediction, unlike the poor local maxima. A convention could choose one copy, as a reference class does in softmax regression. So the copies alone would not cost us the standard errors. But no convention can remove maxima that fit about equally well and predict differently.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### What the hidden units learn
#
# Here are the slopes of ten hidden units for odd or even: those with the largest output weights. The bars give each unit's mean value on each digit. Does any one unit divide odd from even?

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
A_odd, B_odd = fit_network(centred, digit % 2, chosen["odd or even", "network"])
votes = B_odd[1, 1:] - B_odd[0, 1:]
strongest = np.argsort(-np.abs(votes))[:10]
unit_values = forward(with_ones(centred), A_odd, B_odd)[0][:, 1:]
responses = pd.DataFrame(unit_values[:, strongest]).groupby(digit).mean()
alone = np.mean((unit_values * votes > 0) == (digit % 2)[:, None], axis=0)
lesson.figure(
    plots.hidden_units(A_odd[strongest, 1:], responses),
    "hidden_weights",
    alt="The slopes of ten hidden units as pictures. Under each, bars give the unit's mean value on the digits 0 to 9. Each unit is high for a different group of digits.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# As before, green slopes are positive and purple ones negative. No unit divides the classes well: even among all 32<!--= units --> units, the sign of the best one is right for only 79%<!--= alone.max() :.0% --> of the images.<!--? alone.max() < parity["softmax"] --> Each unit is high for its own group of digits, and the output layer combines them. The pictures are hard to read. Nothing in the training asks a unit to stand for one digit.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Weight decay
#
# In books on networks, the ridge penalty is called **weight decay**. To see why, take one slope $w$, and let $g$ be its entry in the minibatch's mean gradient. Our step replaces $w$ by
#
# $$
# w + \alpha \left(g - \frac{\lambda}{n}\, w\right) = \left(1 - \frac{\alpha\lambda}{n}\right) w + \alpha g.
# $$
#
# So each step first shrinks every slope by a fixed factor. A slope stays large only if the data keep pushing it back.

# %% slideshow={"slide_type": "skip"}
X_few, y_few = xor_data(noisy_rows, 0.8, seed)
X_new, y_new = xor_data(500, 0.8, seed + 1)
start = random_network(2, noisy_units, 2, seed)

fits, decay = {}, pd.DataFrame(index=pd.Index([0, 1, 5], name="penalty"))
for penalty in decay.index:
    A, B = train(X_few, np.eye(2)[y_few], *start, penalty, xor_alpha, noisy_steps, 1)
    fits[penalty] = Network(A, B)
    decay.loc[penalty, "fitted"] = row_losses(forward(X_few, A, B)[1], y_few).mean()
    decay.loc[penalty, "new"] = row_losses(forward(X_new, A, B)[1], y_new).mean()

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
in_use = {key: np.sum(np.abs(B[1, 1:] - B[0, 1:]) > 0.05) for key, (_, B) in fits.items()}

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Three penalties on noisy data
#
# We give twenty<!--= noisy_units :words --> hidden units only 60<!--= len(y_few) --> XOR rows, from clusters that overlap. Each title gives the log loss on 2,000<!--= len(y_new) :,d --> new rows. Look for the boundary that bends around single points.

# %% slideshow={"slide_type": "-"}
lesson.table(decay, "weight_decay", show=False)
lesson.figure(
    plots.probabilities(
        X_few,
        y_few,
        {
            f"λ = {penalty}: log loss {decay.loc[penalty, 'new']:.2f}": (
                lambda grid, fit=fit: softmax(fit.logits(grid))[:, 1]
            )
            for penalty, fit in fits.items()
        },
    ),
    "weight_decay",
    alt="Three networks on the same noisy rows. With no penalty the boundary is irregular and the probabilities are extreme. With larger penalties the boundary is smoother and the probabilities are nearer one half.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# With no penalty, the network overfits. Its log loss is 0.15<!--= decay.loc[0, "fitted"] :.2f --> on the fitted rows, but 0.78<!--= decay.loc[0, "new"] :.2f --> on new ones. That is worse than always saying 1/2, which scores $\log 2 = 0.69$.<!--? decay.loc[0, "new"] > np.log(2) --> The middle penalty predicts best, and the largest underfits.<!--? decay["new"].idxmin() == 1 --> Small slopes make each tanh change slowly across the plane, so the probabilities change smoothly. The penalty also brings the output weights of many units almost to zero. Only ten<!--= in_use[1] :words --> units have output weights that differ between the classes by more than 0.05 at $\lambda = 1$, and three<!--= in_use[5] :words --> at $\lambda = 5$.<!--? max(in_use[1], in_use[5]) < 0.75 * noisy_units -->
#
# On the digits, we chose the penalties by cross-validation. Here are all the held-out log losses.

# %% slideshow={"slide_type": "skip"}
lesson.table(
    pd.DataFrame({f"{task}, {name}": loss for (task, name), loss in losses.items()})
    .rename_axis("penalty")
    .round(4),
    "penalties",
    ".3f",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# With the two smallest penalties, the network's results are nearly the same.<!--? all(abs(losses[task, "network"].sort_index().diff().iloc[1]) < 0.006 for task in tasks) --> The largest penalty is the worst for every model.<!--? all(loss.idxmax() == max(penalties) for loss in losses.values()) -->

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Early stopping
#
# Training starts from small weights, which grow gradually. So stopping early limits them, much as a penalty does. **Early stopping** records the log loss of a validation set during training, and keeps the weights at which it was lowest.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
X_few, y_few = xor_data(noisy_rows, 0.8, seed)  # clusters that overlap
X_val, y_val = xor_data(noisy_rows, 0.8, seed + 2)
start = random_network(2, noisy_units, 2, seed)
path = minibatch_ascent(X_few, np.eye(2)[y_few], start, 0, xor_alpha, noisy_steps)

validation = [row_losses(softmax(fit.logits(X_val)), y_val).mean() for fit in path]
stop = np.argmin(validation)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The validation loss turns upwards
#
# This network has twenty<!--= noisy_units :words --> hidden units, 60<!--= len(y_few) --> noisy XOR rows to fit, and no penalty. `path` holds its weights after every step. Look for the point where the validation loss begins to rise.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
shown = np.unique(np.geomspace(1, noisy_steps, 120).round().astype(int))
curves = pd.DataFrame(
    {
        "fitted": [row_losses(softmax(path[t].logits(X_few)), y_few).mean() for t in shown],
        "validation": np.array(validation)[shown],
    },
    shown,
)
X_new, y_new = xor_data(500, 0.8, seed + 1)
early, late = (row_losses(softmax(path[t].logits(X_new)), y_new).mean() for t in (stop, -1))
lesson.metrics(early_stopping_step=stop, early_stopping_loss=early, late_stopping_loss=late)
lesson.figure(
    plots.learning_curves(curves, stop),
    "early_stopping",
    alt=f"Log loss against the step. On the fitted rows it keeps falling. On the validation rows it is lowest at step {stop}, and then rises.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The loss on the fitted rows keeps falling, so it cannot tell us when to stop.<!--? curves["fitted"].idxmin() == noisy_steps --> The validation loss is lowest at step 168<!--= stop :d -->. The validation rows chose that step, so we judge the result on 2,000<!--= len(y_new) :,d --> new rows. There the log loss is 0.45<!--= early :.2f -->, against 0.78<!--= late :.2f --> at the last step.<!--? early < late --> The figure shows other values, because it uses only the 60<!--= len(y_val) --> validation rows, which give a noisy estimate. Early stopping needs only one run, where choosing a penalty needs a run for each value.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Beside scikit-learn's network
#
# A network like ours is also called a **multilayer perceptron (MLP)**. We give scikit-learn's version our starting weights, and let both take 100 steps on all the XOR rows. For two classes it uses one sigmoid, but for more it uses a softmax, as we do. So we predict the cluster, which has four classes.

# %% slideshow={"slide_type": "-"} tags=["show-code"]
cluster = np.repeat([0, 1, 2, 3], cluster_rows)
A, B = random_network(2, 3, 4, seed)
peer = MLPClassifier((3,), "tanh", solver="sgd", momentum=0, batch_size=len(X))
peer.set_params(alpha=xor_penalty, learning_rate_init=xor_alpha)
peer.partial_fit(X[:, 1:], cluster, classes=[0, 1, 2, 3])  # makes its arrays
peer.coefs_ = [A[:, 1:].T.copy(), B[:, 1:].T.copy()]
peer.intercepts_ = [A[:, 0].copy(), B[:, 0].copy()]
for _ in range(100):
    peer.partial_fit(X[:, 1:], cluster)

# %% slideshow={"slide_type": "-"}
A, B = train(X, np.eye(4)[cluster], A, B, xor_penalty, xor_alpha, 100, 1)
gap = np.abs(forward(X, A, B)[1] - peer.predict_proba(X[:, 1:])).max()
print("the probabilities agree to 1e-8:", gap < 1e-8)

# %% [markdown] slideshow={"slide_type": "notes"}
# The two programs take the same steps.<!--? gap < 1e-8 --> Be careful with the names: scikit-learn's `alpha` is the penalty, and its step size is `learning_rate_init`. It also divides the penalty by the size of the minibatch, where we divide by $n$, so the two agree only when each step uses all the rows.
#
# Two of its defaults are common choices that differ from ours. The activation function is the **rectified linear unit (ReLU)**, $\max(0, v)$, which does not saturate for positive $v$. The solver is **Adam**, which adapts the step size of each weight separately.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Exercises
#
# The exercises use the functions and variables of the lesson up to the take-aways.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 1: count the weights
#
# How many weights, with the intercepts, does softmax regression have for the ten digits, if every class has its own vector? How many does a network with 32<!--= units --> hidden units have? How many forward passes would one gradient of that network need, by central differences?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
in_regression = ...
in_network = ...

# %% slideshow={"slide_type": "skip"} tags=["solution"]
in_regression = 10 * (64 + 1)
in_network = units * (64 + 1) + 10 * (units + 1)
print(f"regression {in_regression}, network {in_network}, passes {2 * in_network}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# Each unit has one weight for each input, and an intercept. So $A$ has 2,080<!--= units * 65 :,d --> entries and $B$ has 330<!--= 10 * (units + 1) :,d -->. Central differences need two forward passes for each weight, or 4,820<!--= 2 * in_network :,d --> in all. Backpropagation needs one pass in each direction.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 2: start from zero
#
# Train a network with four hidden units on XOR, once with every starting weight 0, and once with every starting weight 0.5. Before you run it, use the formulas for the gradient to predict what happens to the rows of $A$.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
A, B = np.zeros((4, 3)), np.zeros((2, 5))
trained = ...  # use train, with xor_penalty, xor_alpha, xor_steps and one batch

# %% slideshow={"slide_type": "skip"} tags=["solution"]
for value in (0, 0.5):
    A, B = np.full((4, 3), value), np.full((2, 5), value)
    A, B = train(X, Y, A, B, xor_penalty, xor_alpha, xor_steps, 1)
    print(
        f"from {value}: ℓ = {log_likelihood(X, Y, A, B):.1f};",
        f"A is zero: {np.allclose(A, 0)}; its rows are equal: {np.allclose(A, A[0])}",
    )

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# From zero, every $u_j$ is 0, so the slopes of $B$ have no gradient. Those slopes are 0, so every $q_j$ is 0, and $A$ has no gradient either. Only the intercepts of $B$ could move, and with classes of equal size they are already at their best.
#
# From 0.5 the weights do move. But all the units have the same weights in and out, so they get the same gradient at every step. The four units act as one, and one unit gives a straight boundary.<!--? np.allclose(A, A[0]) --> A random start makes the units differ, which is called **breaking the symmetry**.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 3: more units than we need
#
# Two hidden units can solve XOR, but some starts fail. Train from 20 random starts with two hidden units, and from 20 with six, for 300 steps each. How many runs get at least 97% of the rows right? Why could one hidden unit never do so?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
A, B = random_network(predictors=2, units=6, classes=2, seed=seed)
share_right = ...  # after train; then repeat with other seeds and sizes

# %% slideshow={"slide_type": "skip"} tags=["solution"]
successes = {2: 0, 6: 0}
for m in successes:
    for i in range(20):
        A, B = random_network(2, m, 2, seed + i)
        A, B = train(X, Y, A, B, xor_penalty, xor_alpha, 300, 1)
        successes[m] += np.mean(forward(X, A, B)[1].argmax(axis=1) == y) >= 0.97
    print(f"m = {m}: {successes[m]} of 20 starts solve XOR")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# With six units, 20<!--= successes[6] :d --> of the 20 starts succeed, against 12<!--= successes[2] :d --> with two.<!--? successes[6] > successes[2] --> So extra units can make the training easier, even when the final model does not need them. The count for two units can differ from that in "What we lose", whose runs had 600<!--= xor_steps :d --> steps.
#
# With one unit, the log-odds depends on $x$ only through one weighted sum. It rises or falls steadily with that sum, so the boundary is straight.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 4: odd or even, without a network
#
# Use the out-of-fold probabilities of the *ten-class* softmax regression to predict odd or even. How accurate is that? Why can it beat logistic regression on the same pixels? Is it fair to compare it with our network?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
P = held_out["ten classes", "softmax"]  # a column for each digit
p_odd = ...

# %% slideshow={"slide_type": "skip"} tags=["solution"]
p_odd = held_out["ten classes", "softmax"][:, 1::2].sum(axis=1)
summed = np.mean((p_odd > 0.5) == digit % 2)
print(f"accuracy {summed:.1%}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# We add the probabilities of the five odd digits. The accuracy is 98.2%<!--= summed :.1% -->, against 91.8%<!--= parity["softmax"] :.1% --> for logistic regression and 97.9%<!--= parity["network"] :.1% --> for the network.<!--? summed > parity["softmax"] + 0.03 --> The ten probabilities are non-linear features of the pixels, like hidden units, so the boundary between odd and even need not be straight.
#
# The comparison is not like for like. This model was told the digit of every fitted row, while the network was told only "odd" or "even", and had to find useful features without that help.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 5: a network for the wells
#
# In lesson 9's data, households with arsenic in their well decide whether to switch to another. Compare three models by their held-out log loss, on the same folds: logistic regression on arsenic, distance and education; the same with the logarithm of arsenic; and a network on arsenic, distance and education. Use $\lambda = 1$, and a step size of 0.2. Which would you report to a health official?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
wells = datasets.load("wells")
switched = (wells["switch"] == "yes").to_numpy(dtype=int)
plain = wells[["arsenic", "distance", "education"]].to_numpy() / [1, 50, 4]
well_rounds = list(splitter.split(plain, switched))
P = ...  # out_of_fold passes its last arguments on to the model

# %% slideshow={"slide_type": "skip"} tags=["solution"]
wells = datasets.load("wells")
switched = (wells["switch"] == "yes").to_numpy(dtype=int)
plain = wells[["arsenic", "distance", "education"]].to_numpy() / [1, 50, 4]
logged = np.column_stack([np.log(plain[:, 0]), plain[:, 1:]])
well_rounds = list(splitter.split(plain, switched))

scores = pd.DataFrame()
for name, model, rows, settings in (
    ("plain", regression, plain, [1]),
    ("logarithm", regression, logged, [1]),
    ("network", network, plain, [1, 0.2]),
):
    P = out_of_fold(model, rows, switched, well_rounds, *settings)
    loss = row_losses(P, switched)
    scores[name] = [loss[held].mean() for _, held in well_rounds]
    print(f"{name:9}  log loss {scores[name].mean():.3f}")
gaps = scores["network"] - scores["logarithm"]
print(f"network minus logarithm: {gaps.mean():z.3f}, standard error {gaps.sem():.3f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The three are close. The network and the regression with the logarithm differ by 0.002<!--= abs(gaps.mean()) :.3f -->, which is less than two standard errors, and so within the noise.<!--? np.ptp(scores.mean()) < 0.02 and abs(gaps.mean()) < 2 * gaps.sem() --> With three predictors, we can find a good feature by plotting the data. Report that regression: it predicts about as well, and it gives odds ratios with intervals.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 6: another activation function
#
# Replace tanh by the **rectified linear unit (ReLU)**, $u_j = \max(0, v_j)$. Derive the new $q_j$, write the gradient for $A$, and check it by finite differences. Then give one unit an intercept of −100. What is its gradient, and what does that mean for training?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
A, B = random_network(predictors=2, units=3, classes=2, seed=seed)
dA = ...  # the gradient of ℓ for A, on the XOR data


# %% slideshow={"slide_type": "skip"} tags=["solution"]
def relu_forward(A):
    U = with_ones(np.maximum(0, X @ A.T))
    return U, softmax(U @ B.T)


def relu_gradient(A):
    U, P = relu_forward(A)
    return (((Y - P) @ B[:, 1:]) * (U[:, 1:] > 0)).T @ X


A, B = random_network(predictors=2, units=3, classes=2, seed=seed)
numerical = differences(lambda A: np.sum(Y * np.log(relu_forward(A)[1])), A)
print("agrees to 1e-5:", np.abs(relu_gradient(A) - numerical).max() < 1e-5)
A[0, 0] = -100
print("the first unit's gradient is zero:", not relu_gradient(A)[0].any())

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# Only the derivative of the activation function changes. It is 1 where $v_j > 0$, and 0 where $v_j < 0$. So $q_j = \sum_k r_k\, \beta_{kj}$ on the rows where the unit is positive, and $q_j = 0$ on the others. At $v_j = 0$ there is no derivative, and we use 0.
#
# With an intercept of −100, the unit is 0 on every row, and so is its gradient.<!--? not relu_gradient(A)[0].any() --> The data can no longer change its weights. It is called a **dead unit**, and one step that is too long can cause it.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Reading
#
# - Stanford's CS231n, [Minimal neural network case study](https://cs231n.github.io/neural-networks-case-study/). Turns softmax regression into a network with ReLU units, on three spirals. It minimises, so it is good practice with the other signs.
# - Olah (2014), [Neural Networks, Manifolds, and Topology](https://colah.github.io/posts/2014-03-NN-Manifolds-Topology/). Animates how tanh layers stretch the plane, and shows data that two hidden units cannot separate.
# - Nielsen (2015), [Neural Networks and Deep Learning](http://neuralnetworksanddeeplearning.com), chapter 4. Shows in pictures why a network with enough hidden units can approximate any continuous function.
# - scikit-learn, [Neural network models (supervised)](https://scikit-learn.org/stable/modules/neural_networks_supervised.html). The guide to `MLPClassifier`, with advice on scaling and solvers.
#
# Assignment 9 follows this lesson.
