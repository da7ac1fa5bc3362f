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
# # 9. A case study: who switches wells?
#
# In Bangladesh, many wells contain arsenic, a poison. Households with an unsafe well were advised to switch to a safe one, and many did not. Which households switch, and what should a health official do next?

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Goals
#
# - Look at the data before you fit a model.
# - Find a model's faults with binned residuals.
# - Repair them with a logarithm, a spline or an interaction.
# - Report effects as changes in probability, with intervals.
# - Say what the analysis supports, and what it cannot show.

# %% [markdown] slideshow={"slide_type": "notes"}
# **Prerequisites:** odds ratios and the gradient (lessons 1 and 2); cross-validation and the ROC curve (lesson 6); intervals and the deviance (lesson 7).
#
# **Time:** one lecture of 80 minutes, up to the take-aways. Allow longer if you work alone through every task.

# %% slideshow={"slide_type": "skip"}
from itertools import pairwise

import numpy as np
import pandas as pd
from formulaic import model_matrix
from sklearn.metrics import roc_auc_score

from lib import LogisticRegression, datasets, fit_formula
from lib.course import checks
from lib.course.case import prepare_case
from lib.course.lesson import Lesson
from lib.demos.household import household_demo
from lib.estimator import likelihood_ratio_test
from lib.model import log_sigmoid, sigmoid
from lib.plots import case_study, diagnostics

lesson = Lesson("09_case_study")

# %% slideshow={"slide_type": "skip"} tags=["parameters"]
dataset: str = lesson.params.get("dataset", "wells")
outcome: str = lesson.params.get("outcome", "switch")
event: str = lesson.params.get("event", "yes")
predictors: list[str] = lesson.params.get("predictors", ["arsenic", "distance", "education"])
logged: str = lesson.params.get("logged", "")  # an empty role follows `predictors`
varied: str = lesson.params.get("varied", "")
modifier: str = lesson.params.get("modifier", "")
n_bins: int = lesson.params.get("n_bins", 10)
folds: int = lesson.params.get("folds", 5)
seed: int = lesson.params.get("seed", 0)
simulated_rows: int = lesson.params.get("simulated_rows", 40000)
difference_step: float = lesson.params.get("difference_step", 1e-6)

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
case = prepare_case(datasets.load(dataset), outcome, event, predictors, logged, varied, modifier)
for cause, count in case.left_out.items():
    print(f"Rows left out, {cause}: {count:,}")
data, outcome, predictors = case.data, case.outcome, case.predictors
logged, varied, modifier = case.logged, case.varied, case.modifier
measurements, y = case.measurements, data[outcome].to_numpy()

# Sentences about the wells are marked with `story`, so that other data list them for rewriting.
story = (dataset, outcome, event) == ("wells", "switch", "yes") and (
    predictors == [logged, varied, modifier] == ["arsenic", "distance", "education"]
)
event_label, label = f"{outcome} = {event}", {name: name for name in predictors}
if story:
    event_label = "switching"
    label["arsenic"] = "arsenic (100 µg per litre)"
    label["distance"] = "distance (metres)"
    label["education"] = "education (years)"

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Look before you fit
#
# After the advice, a survey of 3,020<!--= len(data) :,d --> households with an unsafe well found that 58%<!--= y.mean() :.0% --> had switched.<!--? story --> We have three<!--= len(predictors) :words --> predictors:
#
# - `arsenic` in the household's own well, in hundreds of micrograms (µg) per litre. The safety limit is 0.5, which is 50 µg per litre.<!--? story -->
# - `distance` to the nearest safe well, in metres.<!--? story -->
# - `education` of the head of the household, in years.<!--? story -->

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
lesson.table(data.head(3), "first_rows", ".6g")

# %% [markdown] slideshow={"slide_type": "notes"}
# The households are in the area of Araihazar, and our source is Gelman and Hill (2007).<!--? story --> The table is called `data`, and the array `y` holds the outcomes: 1 for a household that switched, and 0 for one that stayed with its well.<!--? story --> The list `predictors` names the columns that we use.


# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
def bins_of(name):
    """Each row's bin, which is named by the bin's mean."""
    column = data[name]
    if name not in measurements:  # a category: each level is a bin
        return column
    bins = pd.qcut(column, n_bins, labels=False, duplicates="drop")
    return column.groupby(bins).transform("mean")


empirical = {}
for name in predictors:
    in_bin = data[outcome].groupby(bins_of(name))
    yes, no = in_bin.sum() + 0.5, in_bin.size() - in_bin.sum() + 0.5
    se = np.sqrt(1 / yes + 1 / no)  # lesson 7's standard error of a log-odds
    empirical[name] = pd.DataFrame({"log-odds": np.log(yes / no), "se": se})

# %% [markdown] slideshow={"slide_type": "notes"}
# A plot of zeros and ones shows very little. So we group the rows, as lesson 1 did, into ten<!--= n_bins :words --> bins of about equal size. Rows with the same value stay together, so education has only seven<!--= bins_of(modifier).nunique() :words --> bins, of unequal sizes.<!--? story -->


# %% [markdown] slideshow={"slide_type": "slide"}
# ### Are the log-odds straight lines?
#
# Each dot is a **bin**: a group of rows with similar values of one predictor. Its height is the **empirical log-odds**, the logarithm of the ratio of events to non-events. Bars show ±2 standard errors. The simplest model assumes straight lines. Look for a bend.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    case_study.empirical_log_odds({label[n]: empirical[n] for n in predictors}, event_label),
    "empirical_log_odds",
    alt=f"The empirical log-odds of {event_label}, with error bars, in bins of {', '.join(predictors)}.",
)

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
seen = {name: empirical[name]["log-odds"] for name in predictors}
rise = seen[logged].to_numpy()

# %% [markdown] slideshow={"slide_type": "notes"}
# For $m$ events in $k$ rows we plot $\log\big((m + 0.5)/(k - m + 0.5)\big)$. Adding 0.5 keeps the result finite when $m$ is 0 or $k$.
#
# Switching rises with arsenic, quickly at first and then more slowly.<!--? story and rise[0]<rise[len(rise)//2]<rise[-1] and np.polyfit(seen[logged].index,rise,2)[0]<0 --> It is lowest at long distances, and highest with many years of education.<!--? story and seen[varied].argmin()==len(seen[varied])-1 and seen[modifier].argmax()>=len(seen[modifier])-2 -->
#
# Each panel ignores the other predictors, and that can mislead. Households with more arsenic tend to live farther from a safe well, so each of these two predictors hides part of the other's effect.<!--? story and data[logged].corr(data[varied])>0.1 --> To compare households that differ in only one predictor, we need a model.<!--? story -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### A first model: three straight lines<!--? len(measurements)==len(predictors)==3 -->
#
# A **formula** names the outcome, and then the **terms** that become the columns of $X$. The function `fit_formula` adds an intercept and fits the model:


# %% slideshow={"slide_type": "-"} tags=["plumbing"]
def fit(terms):
    return fit_formula(outcome + " ~ " + " + ".join(terms), data)


def coefficients(model):
    table = model.summary()[["estimate", "std_error", "p_value"]]
    return table.set_axis(["estimate", "standard error", "p-value"], axis=1)


first = fit(predictors)
print(f'first = fit_formula("{first.formula}", data)')
formats = {"estimate": "#.3g", "standard error": "#.3g", "p-value": ".2g"}
lesson.table(coefficients(first).iloc[1:], "first_model", formats)

# %% [markdown] slideshow={"slide_type": "notes"}
# The signs agree with the picture, and every p-value is tiny.<!--? story and list(np.sign(first.coef_[0]))==[1,-1,1] and first.summary().p_value.iloc[1:].max()<0.001 --> It is tempting to stop here. But a small p-value is evidence only that a slope is not zero. It does not say that a straight line is the right shape.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Check the model with binned residuals
#
# A row's **residual** is $y_i - \hat p_i$. A single residual tells us little, so we add up those in a bin. The sum is the observed number of events minus the expected number.

# %% [markdown] slideshow={"slide_type": "fragment"}
# If the model is right, $y_i$ has variance $p_i(1 - p_i)$, and the variances of independent rows add up. The **binned residual** is the sum divided by its standard deviation. Its chance of falling outside ±2 is then about 5% or less.

# %% [markdown] slideshow={"slide_type": "fragment"}
# For example, 100 rows with $\hat p_i = 0.5$ should give 50 events, with variance $100 \times 0.25 = 25$. If we observe 35, the binned residual is $(35 - 50)/5 = -3$.

# %% [markdown] slideshow={"slide_type": "notes"}
# A negative value means that the model's probabilities are too high in this bin.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Your turn: a binned residual
#
# The arrays `y` and `p` hold the outcomes and the fitted probabilities of the rows in one bin. Return the bin's residual, as one number.


# %% slideshow={"slide_type": "-"} tags=["your-turn"]
def binned_residual(y, p):
    ### BEGIN SOLUTION
    return np.sum(y - p) / np.sqrt(np.sum(p * (1 - p)))
    ### END SOLUTION


# %% slideshow={"slide_type": "skip"} tags=["check"]
# Three events where 1.9 are expected, and the variances add up to 0.81.
checks.expect(
    binned_residual,
    [np.array([1, 0, 1, 1]), np.array([0.2, 0.4, 0.5, 0.8])],
    1.1 / 0.9,
    {
        "Subtract the expected number from the observed one.": -1.1 / 0.9,
        "Divide by the standard deviation, not by the variance.": 1.1 / 0.81,
        "Now divide this sum by its standard deviation.": 1.1,
        "Use sums, not means.": lambda got: any(
            checks.near(got, wrong) for wrong in (1.1 / 1.8, 1.1 / 3.6, 2.2 / 0.9)
        ),
        "Add up the variances first, and then take one square root.": 1.1 / (1.3 + 0.24**0.5),
        "Add up the residuals and the variances separately, and then divide.": 3.5 - (2 / 3) ** 0.5,
        "Return one number for the whole bin.": lambda got: np.size(got) == 4,
    },
)

# %% [markdown] slideshow={"slide_type": "notes"}
# In symbols, with sums over the rows of the bin,
#
# $$
# \text{binned residual} = \frac{\sum_i (y_i - \hat p_i)}{\sqrt{\sum_i \hat p_i(1-\hat p_i)}}.
# $$

# %% [markdown] slideshow={"slide_type": "skip"} tags=["question"]
# ### Predict: what if there is only one bin?
#
# We put all 3,020<!--= len(data) :,d --> rows into a single bin, and use the first model's probabilities. What is the binned residual?
#
# - A. Beyond ±2, if the true log-odds are curved
# - B. Zero, whether the model is good or bad
# - C. A random number, usually within ±2

# %% [markdown] slideshow={"slide_type": "skip"} tags=["answer"]
# **Answer: B.** At the maximum, $X^\top(y - \hat p) = 0$. The first column of $X$ is all ones, so the residuals add up to zero.<!--? abs(binned_residual(y,first.predict_proba(data)[:,1]))<1e-5 --> Errors in different places cancel, and we need several bins to see them.
#
# - A. A wrong shape makes the model too high in some places and too low in others, but the total is still right.
# - C. That would hold for the true probabilities. The fitted ones were chosen to match these outcomes.

# %% [markdown] slideshow={"slide_type": "skip"}
# A single bin would show nothing, so we use the same bins as before, for each predictor in turn. The function `bins_of(name)` gives each row's bin.


# %% slideshow={"slide_type": "skip"}
def binned_residuals(y, p, bins):
    found = {b: binned_residual(y[bins == b], p[bins == b]) for b in np.unique(bins)}
    return pd.Series(found)


def probability(model, rows):
    return model.predict_proba(rows)[:, 1]


def residuals_by_predictor(model):
    p = probability(model, data)
    return {name: binned_residuals(y, p, bins_of(name)) for name in predictors}


misfit = residuals_by_predictor(first)


# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
def residual_figure(residuals, model_name):
    """The figure of a model's residuals by predictor, and its description."""
    figure = diagnostics.residual_panels({label[name]: r for name, r in residuals.items()})
    farthest = ", ".join(f"{max(r, key=abs):.1f} for {name}" for name, r in residuals.items())
    return figure, (
        f"The {model_name} model's binned residuals against each predictor. "
        f"The farthest from zero are: {farthest}."
    )


# %% [markdown] slideshow={"slide_type": "slide"}
# ### The first model fails the check<!--? max(r.abs().max() for r in misfit.values())>3.3 -->
#
# A good model leaves no pattern, and few points outside the grey band. Find the worst point.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
figure, alt = residual_figure(misfit, "first")
lesson.figure(figure, "residuals_by_predictor", alt=alt)

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
lesson.table(
    pd.concat(misfit, names=["predictor", "bin"]).to_frame("residual"), "misfit", show=False
)
arch = misfit[logged].to_numpy()

# %% [markdown] slideshow={"slide_type": "notes"}
# In the bin with the least arsenic, the residual is −4.6<!--= arch[0] :.1f -->: far fewer of these households switched than the model expects.<!--? story and arch[0]<-3 and abs(arch[0])==max(r.abs().max() for r in misfit.values()) --> Arsenic's residuals are very low at first, mostly positive in the middle, and negative in the last bin.<!--? story and max(arch[0],arch[-1])<0<arch[2:-2].mean() --> This suggests a curve that rises quickly and then flattens.<!--? story -->
#
# For distance, only the first bin is outside the band.<!--? story and misfit[varied].iloc[0]<-2 and misfit[varied].iloc[1:].abs().max()<2 --> Education has a dip at about five years.<!--? story and misfit[modifier].min()<-2.5 and 4<misfit[modifier].idxmin()<6 --> We repair only the worst fault. Before we report, we will ask whether the other two matter.<!--? story -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Repair the model: a curve

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
forms = {
    "straight line": logged,
    "logarithm": case.logarithm(logged),  # "log(x)", or "log(x + c)" if x reaches 0
    "spline": f"bs({logged}, df=4)",
}
others = [name for name in predictors if name != logged]
fits, by_form = {}, pd.DataFrame()
for name, form in forms.items():
    fits[name] = fit([form, *others])
    by_form[name] = binned_residuals(y, probability(fits[name], data), bins_of(logged))

# %% [markdown] slideshow={"slide_type": "-"}
# A column of $X$ can be any function of the data. We replace `arsenic`<!--= logged --> by its **logarithm**, `log(arsenic)`, or by a **spline**, `bs(arsenic, df=4)`: four columns that together make a flexible curve.<!--? story --> See where the two fitted curves leave the line.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
span = np.linspace(data[logged].min(), data[logged].quantile(0.99), 100)
typical = case.typical_rows({logged: span})
shapes = pd.DataFrame({name: m.decision_function(typical) for name, m in fits.items()}, span)
lesson.figure(
    case_study.fitted_shapes(shapes, label[logged], event_label),
    "three_shapes",
    alt=f"The fitted log-odds of {event_label} against {logged}, as a straight line, a logarithm and a spline.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The other predictors are held at their medians.<!--? set(others)<=set(measurements) --> Both curves start well below the line, and rise above it in the middle.<!--? shapes.iloc[0,1:].max()<shapes.iloc[0,0]-0.2 and shapes.iloc[30,1:].min()>shapes.iloc[30,0] --> The method of fitting is unchanged, because the log-odds are still linear in the *coefficients*. "Going further" shows the spline's columns.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Both curves fit better than the line<!--? (by_form**2).sum().iloc[1:].max()<(arch**2).sum()/2 -->
#
# After a repair, we check again. Here are the binned residuals of the three models. Watch the first bin.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    diagnostics.residual_panels(
        {name.capitalize(): by_form[name] for name in forms}, label[logged]
    ),
    "arsenic_residuals",
    alt=f"Binned residuals against {logged} for three models. The first bin's is "
    + ", ".join(f"{r:.1f} with a {name}" for name, r in by_form.iloc[0].items())
    + ".",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The pattern of low, high and low is weaker with the logarithm, and has gone with the spline.<!--? story and by_form.iloc[-1,1:].abs().max()<1 --> With the logarithm the first bin is just outside the band, and with the spline it is inside.<!--? 2<-by_form.iloc[0,1]<3 and abs(by_form.iloc[0,2])<2 --> The logarithm leaves two<!--= (by_form["logarithm"].abs()>2).sum() :words --> bins<!--= "bin" if (by_form["logarithm"].abs()>2).sum()==1 else "bins" --> outside the band, but none far outside.<!--? 2<by_form["logarithm"].abs().max()<3 --> The straight line, which fits worst, leaves only one<!--= (by_form.iloc[:,0].abs()>2).sum() :words -->.<!--? (by_form.iloc[:,0].abs()>2).sum()<(by_form.iloc[:,1].abs()>2).sum() --> So look at the size and the pattern of the residuals, and do not only count them.

# %% [markdown] slideshow={"slide_type": "notes"}
# Which of the three fits best? Lesson 7's likelihood-ratio test cannot compare the logarithm with the other two, because those pairs of models are not nested: neither is a special case of the other.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Choosing among the three models
#
# We compare the three models by **AIC**: the deviance plus 2 for each coefficient. Lower is better. A difference of 2 is weak evidence, and one of 10 is strong.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
for model in fits.values():
    print(model.formula)

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
repairs = pd.DataFrame(
    [[model.coef_.size + 1, model.deviance_, model.aic_] for model in fits.values()],
    pd.Index(forms, name=f"{logged} as"),
    ["coefficients", "deviance", "AIC"],
)
lesson.table(repairs, "arsenic_forms", ".1f")
aic = repairs["AIC"]

# %% [markdown] slideshow={"slide_type": "fragment"}
# The logarithm lowers AIC by 32<!--= aic.iloc[0]-aic.iloc[1] :.0f -->, and the spline by a further 3.9<!--= aic.iloc[1]-aic.iloc[2] :.1f -->.<!--? aic.iloc[2]<aic.iloc[1]<aic.iloc[0] --> That last gain is small, so we keep the logarithm, which is easier to explain.<!--? 0<aic.iloc[1]-aic.iloc[2]<10 and aic.iloc[1]<aic.iloc[0] -->

# %% [markdown] slideshow={"slide_type": "notes"}
# AIC stands for Akaike's information criterion. It estimates the deviance on new data, and lesson 7's "Going further" explains why.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Repair the model: an interaction
#
# So far, distance has the same slope for every household.<!--? story --> But a long walk may matter less to people who understand the danger better.<!--? story -->
#
# An **interaction** is a product of two predictors, added as one more column. With distance<!--= varied --> $x_1$ and education<!--= modifier --> $x_2$,
#
# $$
# \beta_1 x_1 + \beta_2 x_2 + \beta_3\,x_1x_2 = \beta_2 x_2 + (\beta_1 + \beta_3 x_2)\,x_1.
# $$
#
# The slope of $x_1$ is now $\beta_1 + \beta_3 x_2$. A formula writes the product with a colon. We call this our **working model** (`working` in the code):

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
term = {name: name for name in predictors}
if fits["logarithm"].aic_ < first.aic_:
    term[logged] = forms["logarithm"]

additive = fit(term.values())
working = fit([*term.values(), f"{term[varied]}:{term[modifier]}"])
product_test = likelihood_ratio_test(additive, working)
print(working.formula)

# %% [markdown] slideshow={"slide_type": "notes"}
# You will also see `a * b`, which is short for `a + b + a:b`.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
step, stops, levels = case.step(varied), case.stops(varied, 10), case.levels(modifier)
across = np.linspace(stops[0], stops[-1], 40)
grid = case.typical_rows({varied: across, modifier: levels})
lines = {
    title: pd.DataFrame(model.decision_function(grid).reshape(len(across), -1), across, levels)
    for title, model in (("Without the interaction", additive), ("With the interaction", working))
}
ends = case.typical_rows({varied: [stops[0], stops[0] + 10 * step], modifier: levels})
farther = np.exp(np.diff(working.decision_function(ends).reshape(2, -1), axis=0)[0])
summary = coefficients(working)
own = summary.filter(regex=rf"\b{modifier}\b", axis=0).iloc[0]
halves, last = case.halves(modifier), bins_of(varied) == bins_of(varied).max()
hidden = binned_residuals(y[last], probability(additive, data)[last], halves.cat.codes[last])

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: has education stopped mattering?<!--? story -->
#
# In the first model, education's p-value was tiny.<!--? story and first.summary().p_value[modifier]<0.001 --> With the product in the model, its coefficient is −0.001<!--= own["estimate"] :.3f -->, with a p-value of 0.95<!--= own["p-value"] :.2f -->. According to this model, where does education make little difference?<!--? story and own["p-value"]>0.2 -->
#
# - A. Very near a safe well<!--? story -->
# - B. At the average distance<!--? story -->
# - C. At every distance in the data<!--? story -->

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: A.** The slope of education<!--= modifier --> is $\beta_2 + \beta_3 x_1$. So $\beta_2$ is its slope *at a distance of zero*, and only there.<!--? story and abs(12*own["estimate"])<0.2 -->
#
# - B. That would be the meaning of $\beta_2$ if we had subtracted the mean from $x_1$ before multiplying.
# - C. Far from a safe well, the product adds a large slope of its own.<!--? story and np.ptp(lines["With the interaction"].iloc[-1])>1 -->

# %% [markdown] slideshow={"slide_type": "notes"}
# Keep both predictors in the model whenever you keep their product, whatever their p-values are. Dropping $\beta_2 x_2$ would force the slope of $x_2$ to be zero where $x_1 = 0$. Here the data happen to agree with that.<!--? own["p-value"]>0.2 --> But zero is often an arbitrary point. If $x_1$ were a temperature, the fit without $\beta_2 x_2$ would change between °C and °F. The table shows all the working model's coefficients.

# %% slideshow={"slide_type": "skip"}
lesson.table(summary, "interaction", formats)

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Distance matters less to educated households<!--? story and farther[0]<farther[-1]<1 and product_test.p_value<0.05 -->
#
# The picture shows the fitted log-odds at the median arsenic level.<!--? story --> Compare the slopes of the lines.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    case_study.interaction(lines, label[varied], label[modifier], event_label),
    "interaction",
    alt=f"The log-odds of {event_label} against {varied}, for {len(levels)} values of {modifier}. Left: without an interaction, the lines are parallel. Right: with one, each has its own slope.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# Without the product, the lines must be parallel. With it, their slopes can differ. Here they happen to start together at a distance of zero, and spread out.<!--? story and abs(12*own["estimate"])<0.2 --> At any one distance, the formula forces each year of school to add the same amount to the log-odds, and we will check that later.<!--? story --> Another 100<!--= 10*step --> metres multiplies the odds of switching by 0.23<!--= farther[0] :.2f --> with no education, and by 0.71<!--= farther[-1] :.2f --> with twelve years.<!--? story and (levels[0],levels[-1])==(0,12) --> The two models are nested, so the likelihood-ratio test applies. The deviance falls from 3,878.2<!--= additive.deviance_ :,.1f --> to 3,864.6<!--= working.deviance_ :,.1f -->, with a p-value of 0.0002<!--= product_test.p_value :.4f -->, so chance is a poor explanation.<!--? product_test.p_value<0.01 -->
#
# Binning by one predictor at a time can miss an interaction, because errors cancel within a bin. Take the model without the product, and split its bin of longest distances in two.<!--? story --> The binned residual is −2.3<!--= hidden.iloc[0] :.1f --> for households with at most five years of school, and 2.6<!--= hidden.iloc[-1] :.1f --> for those with more.<!--? story and data[modifier].median()==5 and hidden.iloc[0]<-2 and hidden.iloc[-1]>2 --> Ideas for interactions usually come from thinking about the problem.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## From log-odds to percentage points
#
# A health official needs changes in probability.<!--? story --> We give them in **percentage points**: from 60% to 57% is a fall of 3 points.
#
# The slope of a row's probability with respect to a predictor $x$ is its **marginal effect**. Since $p = \sigma(\eta)$ and $\sigma' = \sigma(1 - \sigma)$, the chain rule gives
#
# $$
# \frac{\partial p}{\partial x} = p\,(1 - p)\,\frac{\partial \eta}{\partial x}.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# Every row has its own slope. Their mean is the **average marginal effect**.

# %% [markdown] slideshow={"slide_type": "notes"}
# For a predictor that enters as a plain straight line, $\partial\eta/\partial x$ is its coefficient. Since $p(1-p)$ is at most $1/4$, the marginal effect is then at most a quarter of the coefficient in size. With a logarithm or a product, $\partial\eta/\partial x$ differs from row to row as well. We need not work it out, because a finite difference, as in lesson 2, works for any formula.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Your turn: an average marginal effect
#
# `predict(rows)` returns a probability for each row of a table. `moved` is the table `rows` with a tiny `h` added to the predictor `name`. Return that predictor's average marginal effect.


# %% slideshow={"slide_type": "skip"} tags=["your-turn"]
def average_effect(predict, rows, name, h):
    moved = rows.copy()
    moved[name] = rows[name] + h
    ### BEGIN SOLUTION
    return np.mean(predict(moved) - predict(rows)) / h
    ### END SOLUTION


# %% slideshow={"slide_type": "skip"} tags=["check"]
# With log-odds 2x, the slopes at p = 0.5 and p = 0.9 are 0.5 and 0.18.
checks.expect(
    average_effect,
    [
        lambda rows: sigmoid(2 * rows["x"].to_numpy()),
        pd.DataFrame({"x": [0, np.log(3)]}),
        "x",
        1e-6,
    ],
    0.34,
    {
        "Subtract the old probabilities from the new ones.": -0.34,
        "A slope is a change divided by `h`.": lambda got: checks.near(
            np.multiply(got, 1e6), 0.34, 1e-3
        ),
        "Take the mean over the rows, not the sum.": 0.68,
        "These are the rows' own slopes. Return their mean.": [0.5, 0.18],
        "This is the slope at the average row. Average the rows' slopes instead.": 0.375,
    },
    tolerance=1e-4,
)

# %% [markdown] slideshow={"slide_type": "skip"}
# The method `marginal_effects` does the same for every predictor, and adds a 95% interval. An average marginal effect is a smooth function of $\hat\beta$, so its standard error follows from lesson 7's covariance matrix. Exercise 6 shows how. We compare the method with `average_effect` for the `measurements`, the predictors that are numbers with many values. Our `h` is `difference_step`, a millionth, times the predictor's standard deviation.<!--? difference_step==1e-6 -->

# %% slideshow={"slide_type": "skip"}
effects = working.marginal_effects(data)
for name in measurements:
    h = difference_step * data[name].std()
    ours = average_effect(lambda rows: probability(working, rows), data, name, h)
    agrees = np.isclose(ours, effects.loc[name, "estimate"], rtol=1e-3)
    print(f"{name}: {ours:.3g} per unit; marginal_effects agrees: {agrees}")

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
column = data[varied]
places = np.array([column.quantile(0.1), column.mean(), column.quantile(0.9)])
nearest, near, far = np.clip(step * np.round(places / step), column.min(), column.max())
short_journey = f"{varied} from {nearest:g} to {near:g}"
journey = f"{varied} from {near:g} to {far:g}"


def mean_change(model, design, before, after):
    """The mean change in probability, with an interval by the delta method (Exercise 6)."""
    if not np.isfinite(model.covariance_).all():  # separation or a redundant column
        return np.full(3, np.nan)
    change, gradient = 0, 0
    for sign, rows in ((-1, before), (1, after)):
        X = design.get_model_matrix(rows).to_numpy()
        p = sigmoid(X @ np.r_[model.intercept_, model.coef_[0]])
        change += sign * p.mean()
        gradient += sign * (p * (1 - p)) @ X / len(X)
    return change + 1.96 * np.sqrt(gradient @ model.covariance_ @ gradient) * np.array([0, -1, 1])


def in_points(model):
    design, found = model_matrix(model.formula.split("~")[1], data).model_spec, {}
    for name in measurements:
        marks = np.unique(data[name].quantile([0.1, 0.5, 0.9], interpolation="nearest"))
        if name == modifier and len(marks) == 3:  # one average could hide opposite signs
            for low, high in pairwise(marks):
                before, after = data.assign(**{name: low}), data.assign(**{name: high})
                found[f"{name} from {low:g} to {high:g}"] = mean_change(
                    model, design, before, after
                )
            continue
        size = case.step(name)
        # A spline is not defined beyond the data, so a step stops at the largest value.
        moved = data.assign(**{name: np.minimum(data[name] + size, data[name].max())})
        found[f"{name} + {size:g}"] = mean_change(model, design, data, moved)
    if measurements != predictors:  # categories and small counts
        rest = model.marginal_effects(data)[["estimate", "ci_low", "ci_high"]].drop(measurements)
        for name, row in rest.iterrows():
            found[f"{name} + 1" if name in predictors else name] = row.to_numpy(float)
    before, after = data.assign(**{varied: nearest}), data.assign(**{varied: near})
    found[short_journey] = mean_change(model, design, before, after)
    parts = {
        f"{near:g} to {far:g}, where {half}": data[halves == half] for half in halves.cat.categories
    }
    for name, rows in ({journey: data} | parts).items():
        before, after = rows.assign(**{varied: near}), rows.assign(**{varied: far})
        found[name] = mean_change(model, design, before, after)
    return 100 * pd.DataFrame(found, ["points", "95% from", "95% to"]).T.rename_axis("change")


def with_splines(df, names=measurements):
    bent = term | {name: f"bs({name}, df={df if name == varied else 4})" for name in names}
    # Each level of a category needs the whole spline: a line for each would be redundant.
    partner = term[varied] if pd.api.types.is_numeric_dtype(data[modifier]) else bent[varied]
    return fit([*bent.values(), f"{partner}:{term[modifier]}"])


rivals = {"working model": working, "splines": with_splines(4), "finer splines": with_splines(7)}
by_rival = {name: in_points(model) for name, model in rivals.items()}
points = by_rival["working model"]
sizes = pd.DataFrame({name: table["points"] for name, table in by_rival.items()})
main = points.loc[f"{varied} + {step:g}"]
fall = -pd.DataFrame([table.loc[journey] for table in by_rival.values()]).dropna()
aic_gain = working.aic_ - np.array([model.aic_ for model in rivals.values()])[1:]
partly_bent = {
    f"a spline for {modifier} alone": with_splines(4, {modifier} & set(measurements)),
    f"splines, but {varied} straight": with_splines(4, set(measurements) - {varied}),
}
part_gain = working.aic_ - np.array([model.aic_ for model in partly_bent.values()])
disputed = list(
    sizes.index[np.sign(sizes).nunique(axis=1) > 1].drop(short_journey, errors="ignore")
)
short_fall = [table.loc[short_journey, "95% to"] < 0 for table in by_rival.values()]

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### The effects in three models

# %% [markdown] slideshow={"slide_type": "-"}
# A tiny step is hard to picture, so for the report we use real steps, such as 10<!--= step --> metres.<!--? story -->

# %% [markdown] slideshow={"slide_type": "fragment"}
# Each effect has an interval, but an interval assumes that its model's shape is right. We left faults in distance and education unrepaired.<!--? story --> That is why we try other reasonable models, which is called a **sensitivity analysis**.

# %% [markdown] slideshow={"slide_type": "fragment"}
# As a check on the working model, "splines" gives every predictor a spline, and "finer splines" lets distance<!--= varied --> bend more.<!--? measurements==predictors -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Where do the three models agree?
#
# Each line of the table changes one predictor for every household, and gives the mean change in probability, in points (± gives the 95% interval).<!--? story -->

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
lesson.table(points.join(sizes.iloc[:, 1:]).iloc[:-2], "marginal_effects", show=False)
with_intervals = {
    name: [
        f"{size:.1f} ± {high - size:.1f}".replace("-", "−") for size, _, high in table.to_numpy()
    ]
    for name, table in by_rival.items()
}
lesson.table(pd.DataFrame(with_intervals, points.index).iloc[:-2], "effects_by_model")

# %% [markdown] slideshow={"slide_type": "fragment"}
# For the first five years of school, the models disagree even about the sign.<!--? story and disputed==["education from 0 to 5"] --> Within 50<!--= near --> metres, they disagree about whether distance matters.<!--? story and any(short_fall) and not all(short_fall) --> In the other lines, the signs agree.<!--? len(disputed)==1 -->

# %% [markdown] slideshow={"slide_type": "notes"}
# Read the working model's second line like this: at the same arsenic level and education, households that are 10<!--= step --> metres farther from a safe well are on average 2.3<!--= -main["points"] :.1f --> percentage points less likely to switch.<!--? story and main["95% to"]<0 --> That is close to the average marginal effect times the step.<!--? abs(100*step*effects.estimate[varied]/main["points"]-1)<0.05 --> The last line puts everybody at 50<!--= near --> metres, and then at 100<!--= far -->.<!--? story --> The other lines with "from" work in the same way.<!--? story --> Do not rank the predictors by this table, because we chose the steps.
#
# "Splines" has four columns for each predictor, and "finer splines" has seven for distance.<!--? story --> Both keep the product. Both lower AIC by about 25<!--= aic_gain[0] :.0f -->.<!--? aic_gain.min()>10 and np.ptp(aic_gain)<2 -->
#
# **The fault in education matters.**<!--? story and part_gain[0]>10 --> A spline for education<!--= modifier --> alone gives most of that gain: 22<!--= part_gain[0] :.0f -->.<!--? part_gain[0]>0.7*aic_gain[0]>0 --> The working model's straight line finds a rise over the first five years of school, and the better models find none.<!--? story and disputed==["education from 0 to 5"] and sizes.iloc[2,0]>0>sizes.iloc[2,1:].max() --> So we will not report an effect "per year of school".<!--? story -->
#
# **The shape of distance is uncertain.**<!--? story --> If we keep distance<!--= varied --> straight in "splines", AIC hardly changes.<!--? abs(part_gain[1]-aic_gain[0])<3 --> The data cannot choose between a straight line and these curves, so we will report a range for its effect.<!--? abs(part_gain[1]-aic_gain).max()<3 -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Is the model useful?
#
# The working model's area under the ROC curve (AUC) is only 0.665<!--= roc_auc_score(y,probability(working,data)) :.3f -->, where guessing gives 0.5.<!--? roc_auc_score(y,probability(working,data))<0.75 --> It cannot tell us what one household will do.<!--? story -->
#
# But an official deals with groups.<!--? story --> Suppose that other villages have had the same tests and advice, but nobody has asked who switched.<!--? story --> There is money to visit a fifth of the households.<!--? story --> Can the model find those who stayed with their unsafe well?<!--? story --> We test this on our survey, where we know the answers.<!--? story -->

# %% [markdown] slideshow={"slide_type": "notes"}
# For a fair test, each row needs a **held-out** prediction, from a fit that did not see it. We use lesson 6's cross-validation, with five<!--= folds :words --> folds. Even this test is slightly optimistic, because we chose the formula with all the rows.

# %% slideshow={"slide_type": "skip"}
fold = np.random.default_rng(seed).permutation(len(data)) % folds
held_out = np.zeros(len(data))
for k in range(folds):
    model = fit_formula(working.formula, data[fold != k])
    held_out[fold == k] = probability(model, data[fold == k])
print(f"held-out AUC: {roc_auc_score(y, held_out):.3f}")

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Your turn: whom do the visits find?
#
# We visit the `k` households with the lowest probability `p` of switching.<!--? story --> Return the share of them that have `y` equal to 0. `np.argsort(p)` gives the positions in `p`, from its lowest value to its highest.


# %% slideshow={"slide_type": "skip"} tags=["your-turn"]
def share_who_stayed(y, p, k):
    ### BEGIN SOLUTION
    visited = np.argsort(p)[:k]
    return 1 - y[visited].mean()
    ### END SOLUTION


# %% slideshow={"slide_type": "skip"} tags=["check"]
checks.expect(
    share_who_stayed,
    [
        np.array([1, 1, 0, 1, 0, 0, 0, 1, 0, 0, 1]),
        np.array([0.9, 0.7, 0.1, 0.3, 0.8, 0.2, 0.55, 0.6, 0.4, 0.65, 0.95]),
        5,
    ],
    0.8,
    {
        "This is the share with `y` equal to 1.": 0.2,
        "Choose the `k` rows with the lowest `p`, and count those with `y` equal to 0.": (
            lambda got: checks.near(got, 0.4) or checks.near(got, 0.6)
        ),
        "This is a count. Divide it by `k`.": 4,
        "Divide by the number of visits, `k`.": (
            lambda got: checks.near(got, 4 / 6) or checks.near(got, 4 / 11)
        ),
    },
)

# %% slideshow={"slide_type": "skip"}
visits = len(data) // 5
found = share_who_stayed(y, held_out, visits)
print(f"stayed: {found:.0%} of the {visits} visited, and {1 - y.mean():.0%} of all")

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
lesson.metrics(
    deviance=working.deviance_,
    auc=roc_auc_score(y, probability(working, data)),
    held_out_auc=roc_auc_score(y, held_out),
    marginal_effect=effects.loc[varied, "estimate"],
    share_who_stayed=found,
)

stayed, amount = y == 0, data[logged].to_numpy()
priorities = {
    "lowest probability p": -held_out,
    f"highest {logged}": amount,
    f"highest {varied} × {logged}": data[varied].to_numpy() * amount,
    f"highest (1 − p) × {logged}": (1 - held_out) * amount,
}
chosen = {name: np.argsort(-v.round(9), kind="stable")[:visits] for name, v in priorities.items()}
reached = pd.DataFrame({"households that stayed": stayed, f"their total {logged}": stayed * amount})
plans = {"chance": reached.mean()} | {name: reached.iloc[i].mean() for name, i in chosen.items()}
plans = 100 * pd.DataFrame(plans).T.rename_axis("per 100 visits, chosen by")
visited = chosen["lowest probability p"]
level, total = (
    [amount[visited].mean(), np.delete(amount, visited).mean()],
    plans.iloc[:, 1].to_numpy(),
)

# %% [markdown] slideshow={"slide_type": "slide"} tags=["question"]
# ### Predict: do the visits go where the danger is?<!--? story -->
#
# We visit the fifth who are least likely to switch: 63%<!--= found :.0% --> of them stayed, against 42%<!--= 1-y.mean() :.0% --> of all.<!--? story and found>1.3*(1-y.mean()) --> Compared with the rest, these households' wells contain:<!--? story -->
#
# - A. More arsenic, on average<!--? story -->
# - B. About the same amount<!--? story -->
# - C. Less arsenic, on average<!--? story -->

# %% [markdown] slideshow={"slide_type": "fragment"} tags=["answer"]
# **Answer: C.** Their mean level is 0.97<!--= level[0] :.2f -->, against 1.83<!--= level[1] :.2f --> for the rest.<!--? story and level[0]<0.75*level[1] --> The model predicts who stays, not who is harmed most.
#
# - A. More arsenic makes a household *more* likely to switch, so few such households are in this group.<!--? story -->
# - B. That would be so if arsenic had nothing to do with switching.<!--? story -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Five plans for the visits<!--? story -->
#
# We compare five plans, each with 604<!--= visits :,d --> visits. For each, we count the visited households that had stayed, and add up the arsenic levels in their wells, in hundreds of µg per litre.<!--? story -->

# %% [markdown] slideshow={"slide_type": "notes"}
# That total is our measure of harm, since more arsenic is more dangerous.<!--? story --> Both results are given per 100 visits. The last plan multiplies a well's arsenic by $1 - \hat p$, the probability that the well is still used.<!--? story --> That product is what we expect a visit to add to the total.

# %% slideshow={"slide_type": "-"}
lesson.table(plans, "visits", ".0f")

# %% [markdown] slideshow={"slide_type": "notes"}
# Ranking by the lowest $\hat p$ finds the most households that stayed, but about as much arsenic as visits at random.<!--? story and plans.iloc[:,0].argmax()==1 and abs(total[1]/total[0]-1)<0.15 --> Arsenic alone, with no model, does much better.<!--? story and total[2]>1.3*total[0] --> Ranking by $(1 - \hat p)$ × arsenic does better still, with 110<!--= total[4] :.0f --> against 96<!--= total[2] :.0f -->.<!--? story and total[4]>1.05*total[2] --> But distance × arsenic needs no model either, and does about as well, with 107<!--= total[3] :.0f -->.<!--? story and abs(total[4]/total[3]-1)<0.06 -->

# %% [markdown] slideshow={"slide_type": "fragment"}
# So first decide what the visits should achieve, and then compare the model with simple rules.

# %% [markdown] slideshow={"slide_type": "slide"}
# ## The report

# %% [markdown] slideshow={"slide_type": "notes"}
# Before we write, we list what this analysis cannot show.
#
# - **Causes.** Nobody assigned the distances at random.<!--? story --> Households far from a safe well may also differ in ways that we did not measure.<!--? story -->
# - **The full uncertainty.** We chose the terms after looking at the data, so the intervals are probably too narrow.
# - **Other places.** These households are from one small area.<!--? story -->

# %% [markdown] slideshow={"slide_type": "notes"}
# In this lesson, "effect" has meant only a difference between rows that are alike in the other predictors. A cause that we left out, and that goes with distance, would change that difference.<!--? story --> This is called **confounding**.
#
# If we try many terms, some will have small p-values by chance. So say what you tried: here, three forms for one predictor, one product, five more models as a check (one is in "Going further"), and several ways to state an effect. The product had already been found in these data by others, so our test does not confirm it independently.<!--? story --> Only new data can remove these doubts.
#
# Neighbours may also copy each other.<!--? story --> Then the rows are not independent, which is another reason why the intervals may be too narrow.<!--? story -->
#
# A reader trusts plain counts more easily than a model. So the report also gives the shares that switched at low and high arsenic levels, and in these four groups.<!--? story -->

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
beyond = pd.Categorical.from_codes(
    (data[varied] > far).astype(int), [f"{varied} ≤ {far:g}", f"{varied} > {far:g}"]
)
groups = data[outcome].groupby([halves, beyond], observed=False)
shares, counts = groups.mean().unstack(), groups.size().unstack()
lesson.table(shares.rename_axis(f"share of {event_label}"), "shares", ".0%")
by_amount = (
    data[outcome]
    .groupby(pd.cut(amount, [-np.inf, 1, 2, np.inf], right=False), observed=False)
    .mean()
    .fillna(0)
)
far_stayers = np.sum(stayed & (data[varied] > far))

# %% [markdown] slideshow={"slide_type": "skip"}
# Here is our report to the health official.<!--? story -->

# %% [markdown] slideshow={"slide_type": "-"}
# - **Arsenic.** Of 3,020<!--= len(data) :,d --> households with an unsafe well, 58%<!--= y.mean() :.0% --> switched.<!--? story --> Where the well had under 100 µg per litre, 47%<!--= by_amount.iloc[0] :.0% --> did; where it had 200 or more, 69%<!--= by_amount.iloc[2] :.0% --> did.<!--? story and by_amount.is_monotonic_increasing -->
# - **Distance.** Averaged over all households, our models put switching 12<!--= np.nan_to_num(fall["points"].min()) :.0f --> to 17<!--= np.nan_to_num(fall["points"].max()) :.0f --> percentage points lower at 100<!--= far --> metres from a safe well than at 50<!--= near -->, other things being equal.<!--? story and fall["95% to"].min()>0 --> Allowing for chance, it may be 9<!--= np.nan_to_num(fall["95% to"].min()) :.0f --> to 24<!--= np.nan_to_num(fall["95% from"].max()) :.0f -->. Within 50<!--= near --> metres, the effect is unclear.<!--? story and not all(short_fall) -->
# - **School.** With at most five years of school, 57%<!--= np.nan_to_num(shares.iloc[0,0]) :.0% --> switched within 100<!--= far --> metres, and 34%<!--= np.nan_to_num(shares.iloc[0,1]) :.0% --> beyond. With more school, 64%<!--= np.nan_to_num(shares.iloc[1,0]) :.0% --> and 59%<!--= np.nan_to_num(shares.iloc[1,1]) :.0% --> did.<!--? story and data[modifier].median()==5 and shares.iloc[0,1]<shares.iloc[1,1]-0.15 -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### The report: advice and limits
#
# - **Advice.** Most who stayed live within 100<!--= far --> metres of a safe well: ask them why, starting with the worst wells.<!--? story and far_stayers<stayed.sum()/3 --> Of the 177<!--= far_stayers :,d --> who stayed and live farther away, give new wells first to a random half, and compare the halves after a year.<!--? story -->
# - **Limits.** This survey of one area cannot prove a cause, and we chose our models after seeing the data.<!--? story -->

# %% [markdown] slideshow={"slide_type": "notes"}
# The report says who was studied, gives sizes in everyday units, advises one trial, and states its limits. It has no log-odds and no p-value. It leaves out our ranking for visits, because here the official already knows who stayed.<!--? story --> The 34%<!--= np.nan_to_num(shares.iloc[0,1]) :.0% --> comes from 203<!--= counts.iloc[0,1] :d --> households.<!--? story --> We chose that group after seeing the data, so a new survey would probably find it a little less extreme.<!--? story -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Take-aways
#
# - Plot empirical log-odds before a fit, and binned residuals after it.
# - A logarithm, a spline or a product is only more columns in $X$.
# - With an interaction, a predictor's own coefficient is its slope where the other is zero.
# - Report changes in probability with intervals, and try them in another model.
# - A model with a low AUC can still find groups that behave very differently.
# - Say what you tried, and do not present an association as a cause.

# %% [markdown] slideshow={"slide_type": "-"} tags=["slide-only"]
# At home: the tasks "An average marginal effect" and "Whom do the visits find?".<!--? story -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Going further
#
# - Inside a spline
# - Which conclusions survive another model?
# - One household's slope
# - A low AUC, and large differences between groups
# - Other residuals, and bins of fitted probability
# - Leverage and influence
# - Non-collapsibility: a change without confounding
# - What dropping rows with gaps does

# %% [markdown] slideshow={"slide_type": "notes"}
# Each of these sections can be read alone.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Inside a spline
#
# A cubic spline is made of cubic pieces, which join smoothly at **knots**. The term `bs(x, df=4)` has one knot, at the median, and makes the four columns below. The fitted curve is their weighted sum. See how each column peaks at a different place.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
basis = model_matrix(forms["spline"] + " - 1", data).model_spec
whole_range = np.linspace(data[logged].min(), data[logged].max(), 150)
columns = basis.get_model_matrix(pd.DataFrame({logged: whole_range})).to_numpy()
lesson.figure(
    case_study.spline_columns(whole_range, columns, data[logged].median(), label[logged]),
    "spline_columns",
    alt=f"The spline's four columns against {logged}. Each peaks at a different place, from left to right.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The name `bs` stands for "B-spline", and `df` for "degrees of freedom", the number of columns. Why four? Two cubics have eight coefficients. At the knot they must agree in value, slope and second derivative, which leaves five. The intercept supplies one of them.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Which conclusions survive another model?
#
# First we check the working model, as we checked the first. Look for points that are still outside the band.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
remaining = residuals_by_predictor(working)
figure, alt = residual_figure(remaining, "working")
lesson.figure(figure, "final_residuals", alt=alt)

# %% [markdown] slideshow={"slide_type": "notes"}
# The nearest households switch less than the model expects, and education still has its dip.<!--? story and remaining[varied].iloc[0]<-2 and remaining[modifier].min()<-2.5 --> Do these faults change our results? To check the effect of distance, the other models must let distance bend.<!--? story --> We try the two spline models of the effects table, and also a logarithm of distance<!--= varied -->. Here is the formula of "splines", and every model's AIC. The last two lines show which predictor gains from a spline.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
curved = term | {varied: case.logarithm(varied)}
tried = {f"logarithm of {varied}": fit([*curved.values(), f"{curved[varied]}:{term[modifier]}"])}
tried |= rivals
print(rivals["splines"].formula.replace(" + ", "\n    + "), end="\n\n")
for name, model in (tried | partly_bent).items():
    print(f"{name}: {model.coef_.size + 1} coefficients, AIC {model.aic_:.1f}")

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Four shapes for distance<!--= varied -->
#
# The figure shows each model's log-odds, with the other predictors at their medians.<!--? measurements==predictors --> To compare only the shapes, we shift each curve to be zero at 50<!--= near --> metres.<!--? story --> See where they disagree.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
reach = np.linspace(*data[varied].quantile([0.01, 0.99]), 100)
along = case.typical_rows({varied: [near, *reach]})
bends = pd.DataFrame({name: m.decision_function(along) for name, m in tried.items()})
bends = (bends.iloc[1:] - bends.iloc[0]).set_axis(reach)
lesson.figure(
    case_study.fitted_shapes(bends, label[varied], f"{event_label}, shifted"),
    "distance_shapes",
    alt=f"The fitted log-odds of {event_label} against {varied} in four models, shifted to be zero at {near:g}: {', '.join(tried)}.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The logarithm falls fastest beside the well, and would give a much smaller change from 50 to 100 metres.<!--? story and np.ptp(bends.loc[50:100].iloc[:,0])<0.7*np.ptp(bends.loc[50:100].iloc[:,1]) --> But its AIC is 38<!--= [*tried.values()][0].aic_-working.aic_ :.0f --> above the working model's, so we reject it.<!--? [*tried.values()][0].aic_>working.aic_+10 --> Both spline models are higher at 25 metres than at 10, where a straight line must fall.<!--? story and all(np.interp(25,reach,bends[n])>np.interp(10,reach,bends[n]) for n in list(rivals)[1:]) --> They fit equally well and differ in their bends, so do not try to explain each bend.<!--? np.ptp(aic_gain)<2 -->

# %% [markdown] slideshow={"slide_type": "slide"}
# ### On which directions do the models agree?
#
# Here is the effects table as a picture. Two more lines give the change from 50<!--= near --> to 100<!--= far --> metres for households with less and with more education.<!--? story --> Compare the estimates, and the widths of the intervals.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
lesson.figure(
    case_study.effects(by_rival, event_label),
    "marginal_effects",
    alt=f"Effects with 95% intervals in three models. For {journey} they are "
    + ", ".join(f"{size:.1f} ({name})" for name, size in sizes.loc[journey].items())
    + " percentage points.",
)
lesson.table(by_rival["splines"], "marginal_effects_with_splines", show=False)
lesson.table(by_rival["finer splines"], "marginal_effects_with_finer_splines", show=False)

# %% [markdown] slideshow={"slide_type": "notes"}
# With splines, a step of 10<!--= step --> metres has a smaller effect, because 64%<!--= (data[varied]<near).mean() :.0% --> of the households live within 50<!--= near --> metres, where the curves fall little overall.<!--? story and (sizes.loc[main.name].iloc[1:]>main["points"]).all() --> The change from 50<!--= near --> to 100<!--= far --> metres is larger with splines.<!--? story and fall["points"].argmin()==0 --> For that change, the more flexible models also have wider intervals.<!--? (fall["95% from"]-fall["95% to"]).is_monotonic_increasing --> The report's range of 9<!--= np.nan_to_num(fall["95% to"].min()) :.0f --> to 24<!--= np.nan_to_num(fall["95% from"].max()) :.0f --> points covers all three.
#
# All three models find a larger fall with little education.<!--? story and (sizes.iloc[-2]<sizes.iloc[-1]).all() --> But they share the same product term, so their agreement does not check its shape.<!--? story --> For education, the report uses plain shares, which need no model.<!--? story -->

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### One household's slope
#
# The sliders set one household's predictors.<!--? story --> The grey tangent shows the marginal effect of distance<!--= varied -->, and its value is printed too. Make it as steep as you can.

# %% slideshow={"slide_type": "-"}
household_demo(
    lambda values: working.decision_function(case.typical_rows(values)),
    {varied: stops} | {name: case.stops(name, 7) for name in (modifier, logged) if name != varied},
    step,
    label[varied],
    event_label,
)

# %% [markdown] slideshow={"slide_type": "notes"}
# The slope is steepest with no education and a probability near one half, and it is nearly flat with the most education.<!--? story and farther[0]<farther[-1]<1 -->
#
# Now raise only arsenic.<!--? story --> The line on the left rises and keeps its slope, because arsenic is in no interaction.<!--? story --> But the printed slope of the probability changes, because the sigmoid is steeper in the middle. So "no interaction" is a statement about log-odds only.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### A low AUC, and large differences between groups<!--? roc_auc_score(y,held_out)<0.75 -->
#
# We sort the rows by their held-out prediction, into five equal groups. Compare the first bar with the last, and each bar with its diamond.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
fifth = pd.qcut(pd.Series(held_out).round(9).rank(method="first"), 5, labels=False) + 1
fifths = pd.DataFrame({"observed": y, "predicted": held_out, f"mean {logged}": data[logged]})
fifths = fifths.groupby(fifth.rename("fifth")).mean()
observed = fifths["observed"].to_numpy()

# %% slideshow={"slide_type": "-"}
lesson.figure(
    case_study.ranked_groups(fifths, event_label),
    "fifths",
    alt=f"The observed share of {event_label} in five groups goes from {observed[0]:.0%} to {observed[-1]:.0%}. The mean prediction goes from {fifths['predicted'].iloc[0]:.0%} to {fifths['predicted'].iloc[-1]:.0%}.",
)
lesson.table(fifths, "fifths", show=False)

# %% [markdown] slideshow={"slide_type": "notes"}
# The share who switched rises from 37%<!--= observed[0] :.0% --> to 75%<!--= observed[-1] :.0% -->, and each group's mean prediction is close to what happened.<!--? story and observed[-1]-observed[0]>0.25 and (fifths.observed-fifths.predicted).abs().max()<0.05 -->
#
# A low AUC does not mean that the probabilities are wrong. Here it means that households with the same predictors often choose differently, for reasons that the survey did not record.<!--? story -->

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Other residuals, and bins of fitted probability
#
# Software offers two residuals for single rows. The **Pearson residual** divides $y_i - \hat p_i$ by the standard deviation of $y_i$. The **deviance residual** uses row $i$'s term $\ell_i$ of the log-likelihood, and its squares add up to the deviance $D$:
#
# $$
# r_i = \frac{y_i - \hat p_i}{\sqrt{\hat p_i(1-\hat p_i)}}, \qquad r_i^{D} = \operatorname{sign}(y_i - \hat p_i)\,\sqrt{-2\ell_i}.
# $$

# %% slideshow={"slide_type": "skip"}
eta, sign = working.decision_function(data), 2 * y - 1
p = sigmoid(eta)
residuals = {
    "pearson": (y - p) / np.sqrt(p * sigmoid(-eta)),
    "deviance": sign * np.sqrt(-2 * log_sigmoid(sign * eta)),
}
for kind, r in residuals.items():
    print(kind, "agrees:", np.allclose(working.residuals(data, kind=kind), r))

# %% [markdown] slideshow={"slide_type": "notes"}
# Can $D$ itself test the model? It is the likelihood-ratio statistic that compares our model with the **saturated model**, which sets every $p_i = y_i$ and reaches $\ell = 0$. But that model has a coefficient for every row, so Wilks's theorem (lesson 7) does not apply.
#
# Nor does a plot of these residuals against $\hat p_i$ help. They lie on two curves, one for each outcome, whether the model is good or bad. So we need bins again. With many predictors, a quick first check is to bin by the fitted probability itself. We try it on lesson 7's model of Default, and on lesson 3's homes, where price predicts having more than two bathrooms.

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
customers, homes = datasets.load("default"), datasets.load("homes")
customers["student"] = (customers["student"] == "Yes").astype(int)
examples = {
    "Default": (customers[["balance", "income", "student"]], customers["default"] == "Yes"),
    "Homes, on price": (homes[["price"]], homes["bathrooms"] > 2),
}
binned, bin_sd = {}, {}
for name, (columns, happened) in examples.items():
    model = fit_formula("happened ~ .", columns.assign(happened=happened))
    p = probability(model, columns)
    w, key = p * (1 - p), p.round(9)
    edges = np.quantile(key, np.arange(1, 8) / 8, weights=w, method="inverted_cdf")
    bins = np.searchsorted(edges, key)
    residual = binned_residuals(happened.to_numpy(float), p, bins)
    binned[name] = pd.DataFrame({"p": pd.Series(p).groupby(bins).mean(), "residual": residual})
    # Fitting removes aᵀVa from a bin's variance, where a is the bin's sum of w x.
    a = pd.DataFrame(w[:, None] * np.c_[np.ones(len(w)), columns]).groupby(bins).sum().to_numpy()
    bin_sd[name] = np.sqrt(1 - ((a @ model.covariance_) * a).sum(axis=1) / a[:, 0])
by_model = pd.DataFrame({name: table["residual"] for name, table in binned.items()})
saved = by_model.rename(index=lambda i: i + 1).T.rename_axis("bin")
lesson.table(saved, "binned_residuals", ".1f", show=False)
lesson.table(pd.DataFrame(bin_sd, saved.columns.rename("bin")), "binned_spread", show=False)
outside = (by_model.abs() > 2).sum()

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Default passes the check, and the homes fail<!--? outside.iloc[0]<=1 and outside.iloc[1]>=3 -->
#
# We cut $\hat p_i$ into eight bins with equal sums of $\hat p_i(1-\hat p_i)$, so that no bin has too few events. Look for points outside the grey band.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    diagnostics.binned_residuals(binned),
    "binned_residuals",
    alt=f"Binned residuals against fitted probability. Of eight bins, {outside.iloc[0]} lie beyond 2 for Default and {outside.iloc[1]} for the homes.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# All of Default's bins are inside the band, but four<!--= outside.iloc[1] :words --> of the homes' bins are outside.<!--? outside.iloc[0]==0 --> So the homes' log-odds are not a straight line in price.<!--? outside.iloc[1]>=3 -->
#
# This check is cautious: the band is too wide, because fitting pulls the curve towards the data. For Default, it pulls most at the ends.<!--? bin_sd["Default"][[0,-1]].max()<bin_sd["Default"][1:-1].min() --> Over repeated samples like Default, the first and last binned residuals would have standard deviations of only 0.68<!--= bin_sd["Default"][0] :.2f --> and 0.77<!--= bin_sd["Default"][-1] :.2f -->, and not 1.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Leverage and influence
#
# Can one row change a fit? The last step of IRLS (lesson 4) is a least-squares fit with design $W^{1/2}X$. With the covariance $V = (X^\top WX)^{-1}$, its **hat matrix**, $W^{1/2}XVX^\top W^{1/2}$, turns that fit's weighted working responses into its fitted values.
#
# Row $i$'s **leverage** is the diagonal entry: how strongly the row pulls on its own fitted value.
#
# $$
# h_i = w_i\,x_i^\top Vx_i, \qquad \sum_i h_i = \operatorname{tr}(V\,X^\top WX) = d + 1.
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# The hat matrix is a projection, so each $h_i$ lies between 0 and 1. Notice the weight $w_i = \hat p_i(1-\hat p_i)$, which linear regression does not have. A row far from the others has a large $x_i^\top Vx_i$, but if its probability is near 0 or 1, its leverage can still be tiny.
#
# A row's **influence** is how far $\hat\beta$ would move if the row were deleted. Without row $i$, the gradient at $\hat\beta$ is $-(y_i - \hat p_i)\,x_i$, and minus the Hessian is $V^{-1} - w_ix_ix_i^\top$. Multiply that matrix by $Vx_i$:
#
# $$
# (V^{-1} - w_ix_ix_i^\top)\,Vx_i = x_i - x_i\,(w_i\,x_i^\top Vx_i) = (1 - h_i)\,x_i.
# $$
#
# So its inverse takes $x_i$ to $Vx_i/(1 - h_i)$. Newton's step is that inverse times the gradient.

# %% [markdown] slideshow={"slide_type": "slide"}
# ### Influence: one Newton step without the row
#
# Deleting row $i$ moves the estimate by about
#
# $$
# \Delta_i = -\frac{y_i - \hat p_i}{1 - h_i}\,Vx_i.
# $$

# %% [markdown] slideshow={"slide_type": "fragment"}
# **Cook's distance** is this step's squared length in standard errors, per coefficient. With the Pearson residual $r_i = (y_i - \hat p_i)/\sqrt{w_i}$,
#
# $$
# C_i = \frac{\Delta_i^\top V^{-1}\Delta_i}{d + 1} = \frac{r_i^2\,h_i}{(d + 1)(1-h_i)^2}.
# $$

# %% [markdown] slideshow={"slide_type": "notes"}
# So influence combines a surprising outcome with leverage. We try it on Davis's measurements of people who exercise, and predict who is male from the recorded weight.

# %% slideshow={"slide_type": "skip"}
davis = datasets.load("davis").rename(index=lambda i: i + 1).rename_axis("row")
weight, male = davis[["weight"]], davis["sex"] == "M"
davis_fit = LogisticRegression().fit(weight, male)

p = davis_fit.predict_proba(weight)[:, 1]
w, V = p * (1 - p), davis_fit.covariance_
h = w * np.array([x @ V @ x for x in np.c_[np.ones(len(p)), weight]])
r = (male - p) / np.sqrt(w)
cook = r**2 * h / (2 * (1 - h) ** 2)
print("leverage agrees:", np.allclose(davis_fit.leverage(weight), h))

worst = cook.idxmax()
without = LogisticRegression().fit(weight.drop(worst), male.drop(worst))

# %% slideshow={"slide_type": "skip"} tags=["plumbing"]
measures = davis.assign(**{"Pearson residual": r, "leverage": h, "Cook's distance": cook})
lesson.table(
    measures.nlargest(3, "Cook's distance"),
    "influential_rows",
    {"Pearson residual": ".1f", "leverage": ".2g", "Cook's distance": ".3f"},
)
refits = {f"all {len(davis)} rows": davis_fit, f"without row {worst}": without}
refit_slopes = pd.DataFrame(
    [model.summary().iloc[1, :2].to_numpy() for model in refits.values()],
    pd.Index(refits, name="slope on weight"),
    ["estimate", "standard error"],
)
lesson.table(refit_slopes, "davis_refit", ".3f", show=False)
lines = {name: (model.intercept_[0], model.coef_[0, 0]) for name, model in refits.items()}
slope_change = (without.coef_[0, 0] - davis_fit.coef_[0, 0]) / np.sqrt(V[1, 1])

# %% [markdown] slideshow={"slide_type": "slide"}
# ### One row flattens the curve<!--? slope_change>2 -->
#
# In Davis's data, one woman's weight and height were swapped.<!--? davis.weight[worst]>davis.height[worst] and not male[worst] --> Her row has the largest Cook's distance. Compare the fits with and without it.

# %% slideshow={"slide_type": "-"}
lesson.figure(
    diagnostics.influence(davis["weight"], male, lines, cook),
    "influence",
    alt=f"Left: the probability of being male against weight, with and without row {worst}, recorded at {davis['weight'][worst]} kg. Right: Cook's distance for every row, with that row marked at {cook.max():.1f}.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# Without row 12<!--= worst :d -->, the slope rises from 0.169<!--= davis_fit.coef_[0,0] :.3f --> to 0.257<!--= without.coef_[0,0] :.3f -->, which is 3.7<!--= slope_change :.1f --> standard errors. (One Newton step understates so large a change: its length, $\sqrt{2C_i}$, is 2.4<!--= np.sqrt(2*cook.max()) :.1f --> standard errors.<!--? np.sqrt(2*cook.max())<slope_change -->) Yet this woman's leverage is the *smallest* of all, because the model is almost certain that anyone so heavy is a man.<!--? h.argmin()==worst-1 --> A search for high leverage would have missed her.
#
# A large Cook's distance is a reason to examine a row. This one is a recording mistake, and can be corrected. If a row is unusual but true, report the fit with and without it.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### Non-collapsibility: a change without confounding
#
# In linear regression, leaving out a predictor that is independent of the others does not change their true slopes. Is that so here? We simulate 40,000<!--= simulated_rows :,d --> rows with independent standard Gaussians $x_1$ and $x_2$, and
#
# $$
# \eta = x_1 + 2x_2.
# $$
#
# Then we fit the model with and without $x_2$.

# %% slideshow={"slide_type": "skip"}
rng = np.random.default_rng(seed)
sample = pd.DataFrame(rng.normal(size=(simulated_rows, 2)), columns=["x1", "x2"])
sample["y"] = rng.random(simulated_rows) < sigmoid(sample["x1"] + 2 * sample["x2"])

collapsed = pd.DataFrame(columns=["coefficient", "average marginal effect"])
for formula in ("y ~ x1 + x2", "y ~ x1"):
    model = fit_formula(formula, sample)
    effect = model.marginal_effects(sample).loc["x1", "estimate"]
    collapsed.loc[formula] = model.coef_[0, 0], effect

# %% slideshow={"slide_type": "fragment"}
lesson.table(collapsed.rename_axis("for x1, in"), "non_collapsibility", ".2f")

# %% [markdown] slideshow={"slide_type": "slide"}
# ### An average of sigmoids is flatter than each of them
#
# The coefficient of $x_1$ falls from 1.0<!--= collapsed.iloc[0,0] :.1f --> to 0.6<!--= collapsed.iloc[1,0] :.1f -->.<!--? collapsed.iloc[1,0]<0.75*collapsed.iloc[0,0] --> To see why, compare the thick curve with the thin ones.

# %% slideshow={"slide_type": "-"} tags=["plumbing"]
x1 = np.linspace(-6, 6, 61)
x2 = np.quantile(sample["x2"], (np.arange(700) + 0.5) / 700)
curves = sigmoid(x1 + 2 * x2[:, None])
lesson.figure(
    case_study.averaged_curves(x1, curves[50::100], curves.mean(axis=0)),
    "non_collapsibility",
    alt="Seven equally steep sigmoids, shifted sideways, and their average, which rises more slowly than any of them.",
)

# %% [markdown] slideshow={"slide_type": "notes"}
# Each thin curve is for one value of $x_2$, and has slope 1 in log-odds. A model without $x_2$ sees only their average. The curves rise at different places, so their average rises more slowly. This property of odds ratios is called **non-collapsibility**. It is not confounding, since $x_1$ and $x_2$ are independent.
#
# Neither coefficient is wrong. One compares rows with the same $x_2$, and the other compares all rows. So when a new predictor changes a coefficient, that alone is no proof of confounding. Here, without confounding, the average marginal effect is nearly the same in both models, because the slope of an average is the average of the slopes.<!--? abs(collapsed.iloc[1,1]/collapsed.iloc[0,1]-1)<0.1 --> That is one more reason to report it.

# %% [markdown] slideshow={"slide_type": "slide"} tags=["subsection"]
# ### What dropping rows with gaps does
#
# Real tables have **gaps**: values that are missing. Like most software, `fit_formula` drops each row that has one, and counts them in `n_dropped_`. This is called **complete-case analysis**. Is it safe?
#
# We simulate 40,000<!--= simulated_rows :,d --> rows with a standard Gaussian $x$ and $\eta = x$, so the true intercept is 0 and the true slope is 1. Then we remove values of $x$ in four ways.

# %% slideshow={"slide_type": "skip"}
rng = np.random.default_rng(seed)
x = rng.normal(size=simulated_rows)
happened = rng.random(simulated_rows) < sigmoid(x)
at_risk = {
    "a random half": rng.random(simulated_rows) < 0.5,
    "rows with x > 0": x > 0,
    "events": happened,
    "events with x > 0": happened & (x > 0),
}
lost = rng.random(simulated_rows) < 0.8  # 80% of the rows at risk lose their x

gaps = pd.DataFrame(columns=["dropped", "intercept", "slope", "share of events"])
for name, rows in at_risk.items():
    sample = pd.DataFrame({"y": happened, "x": np.where(rows & lost, np.nan, x)})
    model = fit_formula("y ~ x", sample)
    share = sample.dropna()["y"].mean()
    gaps.loc[name] = model.n_dropped_, model.intercept_[0], model.coef_[0, 0], share

# %% [markdown] slideshow={"slide_type": "slide"}
# ### It depends on why the values are missing
#
# In each line, 80% of the named rows lose their $x$. Find the line in which the slope is far from 1.

# %% slideshow={"slide_type": "-"}
lesson.table(gaps.astype({"dropped": int}).rename_axis("gaps among"), "gaps", ".2f")

# %% [markdown] slideshow={"slide_type": "notes"}
# Gaps in rows that are chosen purely by chance cost only precision.<!--? abs(gaps.iloc[0,1:]-[0,1,0.5]).max()<0.08 --> Gaps that depend only on the predictors also leave the coefficients right, if the model is right, because the model describes $y$ at each given $x$.<!--? abs(gaps.iloc[1,1:3]-[0,1]).max()<0.1 --> But the remaining rows are no longer typical. Their share of events is 0.39<!--= gaps.iloc[1,3] :.2f --> and not one half, and any other average over them, such as an average marginal effect, describes only them.
#
# Gaps that depend only on the outcome change the intercept, and not the slope.<!--? abs(gaps.iloc[2,1:3]-[np.log(0.2),1]).max()<0.12 --> Keeping a fifth of the events multiplies the odds by 0.2 at every $x$, which adds $\log 0.2 = -1.61$ to the intercept. Lesson 10 makes use of this.
#
# Gaps that depend on both can make the slope badly wrong.<!--? gaps.iloc[3,2]<0.6 --> The remaining rows cannot tell you which case you are in. So report how many rows you dropped, and compare them with the others in the columns that you do have. If many are dropped, consider **multiple imputation**, which fills the gaps several times with plausible values and combines the fits. Its usual form assumes that the gaps depend only on values that we can see. So it would not repair our last case, in which they depend on the missing $x$ itself.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Exercises
#
# All but Exercise 4 use the wells, with the formula written out. In this table the outcome is the word `yes` or `no`, and `fit_formula` takes `yes` as the event.

# %% slideshow={"slide_type": "skip"}
wells = datasets.load("wells")
switched = (wells["switch"] == "yes").to_numpy(float)
wells_formula = "switch ~ log(arsenic) + distance * education"
wells_model = fit_formula(wells_formula, wells)

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 1: read the coefficients
#
# (a) Give the odds ratio for a doubling of arsenic, with its 95% interval. Say it in a sentence. Hint: $\log 2x = \log x + \log 2$.
#
# (b) A household has no education and lives 50 metres from a safe well. Find its probability of switching at arsenic levels of 1, 2 and 3. Why are the two increases different?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
row = wells_model.summary().loc["log(arsenic)", ["estimate", "ci_low", "ci_high"]]
doubling = ...
household = pd.DataFrame({"arsenic": [1, 2, 3], "distance": 50, "education": 0})
chances = ...

# %% slideshow={"slide_type": "skip"} tags=["solution"]
row = wells_model.summary().loc["log(arsenic)", ["estimate", "ci_low", "ci_high"]]
doubling = 2 ** row.to_numpy(float)
household = pd.DataFrame({"arsenic": [1, 2, 3], "distance": 50, "education": 0})
chances = probability(wells_model, household)
print("odds ratio and interval:", doubling.round(2))
print("probabilities:", chances.round(3))

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# (a) The coefficient of $\log x$ is $\beta_j = 0.905$<!--= row.estimate :.3f -->. Doubling $x$ adds $\beta_j \log 2$ to the log-odds, and so multiplies the odds by $2^{\beta_j}$. "At the same distance and education, a household with twice the arsenic has 1.87<!--= doubling[0] :.2f --> times the odds of switching (95% interval: 1.70<!--= doubling[1] :.2f --> to 2.06<!--= doubling[2] :.2f -->)."
#
# (b) The increases are 15.5<!--= 100*(chances[1]-chances[0]) :.1f --> and 8.3<!--= 100*(chances[2]-chances[1]) :.1f --> percentage points. The first step doubles the arsenic, and the second multiplies it by only 1.5. The sigmoid is also a little flatter at the higher probabilities.<!--? abs(chances[1:].mean()-0.5)>abs(chances[:2].mean()-0.5) -->

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 2: a predictor made of words
#
# The column `association` says whether anyone in the household is active in a community organisation. Add it to the formula. Give its effect in percentage points, with an interval. Should the report change? Then bin the new model's residuals by `association`, and explain the result.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
larger = ...  # a column of words becomes a 0/1 column for each level but the first
its_effect = ...  # for a category, marginal_effects compares each level with the first

# %% slideshow={"slide_type": "skip"} tags=["solution"]
larger = fit_formula(wells_formula + " + association", wells)
its_effect = 100 * larger.marginal_effects(wells).loc["association[yes]"]
print(its_effect[["estimate", "ci_low", "ci_high"]].round(1).to_dict())
by_level = binned_residuals(switched, probability(larger, wells), wells["association"])
print("both binned residuals are zero:", np.allclose(by_level, 0, atol=1e-5))

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# Active households switch 3.0<!--= -its_effect.estimate :.1f --> points *less* often, and the interval runs from −6.4<!--= its_effect.ci_low :.1f --> to 0.4<!--= its_effect.ci_high :.1f -->.<!--? its_effect.estimate<0 --> Zero is plausible, and a large positive effect is not.<!--? its_effect.ci_low<0<its_effect.ci_high<3 --> The effect of distance hardly changes, so the advice stands.<!--? abs(larger.marginal_effects(wells).estimate["distance"]/wells_model.marginal_effects(wells).estimate["distance"]-1)<0.05 --> Add this model to the list of what you tried.
#
# The new column is 1 for active households, so its equation in $X^\top(y - \hat p) = 0$ makes their residuals add up to zero. All the residuals add up to zero too, and so the other group's must. Binning by a category that is in the model can never show a fault.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 3: repair education
#
# The working model still has a dip in its residuals at five years of education. Try three repairs: replace `education` by `log(education + 1)`; keep `education` and add that logarithm; keep it and add its square, written `I(education**2)`. The starter also multiplies each term of education by distance, so an added term brings two coefficients. Compare AIC and the binned residuals. Describe the shape that you find.

# %% slideshow={"slide_type": "skip"} tags=["starter"]
school_bins = pd.qcut(wells["education"], 10, labels=False, duplicates="drop")
school_forms = {"line": "education"}  # add the three other forms
for form in school_forms.values():
    model = fit_formula(f"switch ~ log(arsenic) + distance * ({form})", wells)

# %% slideshow={"slide_type": "skip"} tags=["solution"]
school_bins = pd.qcut(wells["education"], 10, labels=False, duplicates="drop")
school_forms = {
    "line": "education",
    "logarithm": "log(education + 1)",
    "both": "education + log(education + 1)",
    "square": "education + I(education**2)",
}
school_aic, school_worst, school_fits = {}, {}, {}
for name, form in school_forms.items():
    model = fit_formula(f"switch ~ log(arsenic) + distance * ({form})", wells)
    r = binned_residuals(switched, probability(model, wells), school_bins)
    school_aic[name], school_worst[name] = model.aic_, r.abs().max()
    print(f"{name}: AIC {model.aic_:.1f}, binned residuals", r.values.round(1) + 0)
    school_fits[name] = model
years = pd.DataFrame({"arsenic": 1.3, "distance": 50, "education": [0, 4, 8, 12]})
by_years = {name: probability(school_fits[name], years) for name in ("both", "square")}
for name, chances in by_years.items():
    print(f"{name}, at 0, 4, 8 and 12 years:", chances.round(2))

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The residuals are low in the middle and high at both ends, which is the opposite of arsenic's pattern in the first model. Alone, a rising logarithm must flatten, which is the wrong bend, and AIC gets worse.<!--? school_aic["logarithm"]>school_aic["line"] --> Beside the line it can take a negative coefficient and bend the other way, while the line supplies the rise. That is the best of the repairs, and lowers AIC by 18<!--= school_aic["line"]-school_aic["both"] :.0f -->.<!--? min(school_aic,key=school_aic.get)=="both" --> The square lowers AIC by 11<!--= school_aic["line"]-school_aic["square"] :.0f -->, and the worst binned residual falls in size from 3.3<!--= school_worst["line"] :.1f --> to 1.8<!--= school_worst["square"] :.1f -->.<!--? school_aic["square"]<school_aic["line"] and school_worst["square"]<school_worst["line"] --> At 50 metres, in both of these models, the first four years of school go with no rise in switching, and the later years with a clear one.<!--? all(v[1]-v[0]<0.005 and v[3]-v[2]>0.06 for v in by_years.values()) --> That is why one slope "per year of education" would mislead.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 4: other data
#
# The table `bikeshare` has a row for each hour of a bicycle hire scheme. Call an hour busy if it has more than 200 rides. Predict this from the temperature. Check the model with binned residuals, and repair it. Do busy hours keep becoming more likely as it gets hotter? Why should you distrust the band of ±2 here?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
hours = datasets.load("bikeshare")
hours["busy"] = (hours["bikers"] > 200).astype(int)
hours["celsius"] = 47 * hours["temp"] - 8
heat_bins = pd.qcut(hours["celsius"], 10, labels=False)
heat_model = ...

# %% slideshow={"slide_type": "skip"} tags=["solution"]
hours = datasets.load("bikeshare")
hours["busy"] = (hours["bikers"] > 200).astype(int)
hours["celsius"] = 47 * hours["temp"] - 8
heat_bins = pd.qcut(hours["celsius"], 10, labels=False)
heat_aic, heat_worst = [], []
for form in ("celsius", "bs(celsius, df=6)"):
    heat_model = fit_formula(f"busy ~ {form}", hours)
    p = probability(heat_model, hours)
    r = binned_residuals(hours["busy"].to_numpy(), p, heat_bins)
    heat_aic.append(heat_model.aic_)
    heat_worst.append(r.abs().max())
    print(f"{form}: AIC {heat_model.aic_:.0f}", r.values.round(1) + 0)
in_bins = hours.groupby(heat_bins)[["celsius", "busy"]].mean()
print("mean °C in each bin:", in_bins["celsius"].to_numpy().round())
print("share of busy hours:", in_bins["busy"].to_numpy().round(2))
by_heat = probability(heat_model, {"celsius": [0, 10, 20, 30, 36]})
print("with the spline, at 0, 10, 20, 30 and 36 °C:", by_heat.round(2))

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# With a straight line, the worst binned residual has size 4.5<!--= heat_worst[0] :.1f -->.<!--? heat_worst[0]>3 --> The spline lowers AIC by 88<!--= heat_aic[0]-heat_aic[1] :.0f -->.<!--? heat_aic[0]-heat_aic[1]>10 --> The share of busy hours hardly rises between the two hottest bins: it is 0.54<!--= in_bins.busy.iloc[-2] :.2f --> at about 26<!--= in_bins.celsius.iloc[-2] :.0f --> °C, and 0.57<!--= in_bins.busy.iloc[-1] :.2f --> at about 30<!--= in_bins.celsius.iloc[-1] :.0f --> °C.<!--? in_bins.busy.diff().iloc[-1]<0.04 --> The spline even falls at the end, but do not trust that fall: only 15<!--= (hours.celsius>35.5).sum() :d --> hours reach 36 °C.<!--? by_heat[4]<by_heat[3] --> The spline still leaves a binned residual of size 3.4<!--= heat_worst[1] :.1f -->.<!--? heat_worst[1]>2 -->
#
# That need not be a fault in its shape, because the band assumes independent rows. Hours of the same day share their weather and much else, so the sums vary more than the formula says, and AIC's evidence is overstated too. The model also leaves out the time of day, and hot hours are mostly afternoons.<!--? hours["hr"][heat_bins==9].between(12,18).mean()>0.5 -->

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 5: the AUC of a perfect model
#
# Suppose that the working model's probabilities are exactly right. Simulate new outcomes from them 100 times, and compute the AUC of those same probabilities each time. Is our AUC a sign that the model is wrong? What could raise it?

# %% slideshow={"slide_type": "skip"} tags=["starter"]
p = probability(wells_model, wells)
rng = np.random.default_rng(seed)
areas = ...  # rng.random(len(p)) < p simulates one set of outcomes

# %% slideshow={"slide_type": "skip"} tags=["solution"]
p = probability(wells_model, wells)
rng = np.random.default_rng(seed)
areas = [roc_auc_score(rng.random(len(p)) < p, p) for _ in range(100)]
usual, real = np.quantile(areas, [0.025, 0.975]), roc_auc_score(switched, p)
print("middle 95% of the simulated AUCs:", usual.round(2), f" real AUC: {real:.3f}")

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# Even the true probabilities would give an AUC of only 0.64<!--= usual[0] :.2f --> to 0.68<!--= usual[1] :.2f -->, and ours is in that range.<!--? usual[0]<real<usual[1] --> Most of the probabilities are between 0.3 and 0.8, so the outcomes are largely chance, as far as these predictors can tell.<!--? np.mean((p>0.3)&(p<0.8))>0.8 --> The AUC measures how well the predictors separate the classes, and it is not a check of the model's shape. A much higher AUC would need new predictors, such as whether the owner of the safe well is willing to share it.

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 6: what might new wells achieve?
#
# Suppose that new wells bring every distance above 50 metres down to 50. Let $f(\beta)$ be the mean change in the probability of switching, over all the households. Compute $f(\hat\beta)$.
#
# Then find a 95% interval by the **delta method**, which `marginal_effects` also uses. Near $\hat\beta$, the function $f$ is almost linear, so its variance is about $\nabla f^\top V\,\nabla f$, where $V$ is the covariance of $\hat\beta$. Derive $\nabla f$ first. What must be true for the result to be a forecast?


# %% slideshow={"slide_type": "skip"} tags=["starter"]
def design(rows):
    a, d, e = rows["arsenic"], rows["distance"], rows["education"]
    return np.c_[np.ones(len(rows)), np.log(a), d, e, d * e]


X, X_new = design(wells), design(wells.assign(distance=wells["distance"].clip(0, 50)))
beta, V = wells_model.summary()["estimate"].to_numpy(), wells_model.covariance_
gain, gradient = ..., ...


# %% slideshow={"slide_type": "skip"} tags=["solution"]
def design(rows):
    a, d, e = rows["arsenic"], rows["distance"], rows["education"]
    return np.c_[np.ones(len(rows)), np.log(a), d, e, d * e]


X, X_new = design(wells), design(wells.assign(distance=wells["distance"].clip(0, 50)))
beta, V = wells_model.summary()["estimate"].to_numpy(), wells_model.covariance_
p, p_new = sigmoid(X @ beta), sigmoid(X_new @ beta)
gain = np.mean(p_new - p)
gradient = (X_new.T @ (p_new * (1 - p_new)) - X.T @ (p * (1 - p))) / len(X)
margin = 1.96 * np.sqrt(gradient @ V @ gradient)
print(f"gain: {100 * gain:.1f} ± {100 * margin:.1f} percentage points")
lesson.metrics(new_wells_gain=gain, new_wells_margin=margin)

# %% [markdown] slideshow={"slide_type": "skip"} tags=["solution"]
# The gradient of $\sigma(x_i^\top\beta)$ is $p_i(1 - p_i)\,x_i$. With a prime for the values after the change,
#
# $$
# \nabla f = \frac1n \sum_i \big[p_i'(1 - p_i')\,x_i' - p_i(1 - p_i)\,x_i\big].
# $$
#
# The model predicts that switching would rise by 3.2<!--= 100*gain :.1f --> percentage points, with an interval from 2.6<!--= 100*(gain-margin) :.1f --> to 3.8<!--= 100*(gain+margin) :.1f -->. That is about 96<!--= gain*len(wells) :.0f --> more households, and 39%<!--= 1-p_new.mean() :.0% --> would still not switch. So, by this model, these new wells alone would not solve the problem.<!--? 1-p_new.mean()>0.3 -->
#
# This is a forecast only if distance *causes* the difference: a household that gets a nearer well must behave like a similar household that always had one. A trial would test that. The model's shape must also be right, and the interval includes neither of these doubts.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Reading
#
# - Gelman and Hill (2007), *Data Analysis Using Regression and Multilevel/Hierarchical Models*. The source of these data.
# - Gelman, Hill and Vehtari, [R code for the wells](https://github.com/avehtari/ROS-Examples/tree/master/Arsenic), from *Regression and Other Stories*. Another analysis of the same data, with centred predictors, a second interaction, binned residuals and average changes in probability.
# - Rodríguez, [Regression diagnostics for binary data](https://grodri.github.io/glms/notes/c3s8). Residuals, leverage and Cook's distance in brief, and the Hosmer-Lemeshow test, which turns bins of fitted probability into one p-value.
# - *Causal Inference in R*, [The whole game: mosquito nets and malaria](https://github.com/r-causal/causal-inference-in-R/blob/main/chapters/02-whole-game.qmd). What more it takes to estimate a cause without a trial, beginning with a diagram of the assumptions.
# - Van Buuren, *Flexible Imputation of Missing Data*, [section 2.7](https://stefvanbuuren.name/fimd/sec-when.html). When dropping rows with gaps is safe, in a book about what to do when it is not.
#
# The assignment `a7_analysis` asks you to carry out an analysis like this one on new data. Lesson 10 turns to events that are rare.
