"""The mathematics: links, log-likelihoods and their derivatives. Pure NumPy."""

from lib.model.binary import BinaryLikelihood
from lib.model.gaussian import gaussian_log_density, gaussian_mle
from lib.model.links import log_sigmoid, log_softmax, log_sum_exp, logit, sigmoid, softmax
from lib.model.multinomial import SoftmaxLikelihood

__all__ = [
    "BinaryLikelihood",
    "SoftmaxLikelihood",
    "gaussian_log_density",
    "gaussian_mle",
    "log_sigmoid",
    "log_softmax",
    "log_sum_exp",
    "logit",
    "sigmoid",
    "softmax",
]
