"""Reads a problem and then tolerances, one line of JSON each, and answers each tolerance with a timed fit."""

import json
import sys
import time
import warnings

import numpy
import sklearn
from sklearn.linear_model import Lasso, LogisticRegression

warnings.simplefilter("ignore")
sklearn.set_config(assume_finite=True)
problem = json.loads(sys.stdin.readline())
logistic, penalty = problem["IsLogistic"], problem["Penalty"]

# Each gets the layout that it works in, and the lasso its fastest settings: a Gram matrix and no input checks.
a = numpy.array(problem["Rows"], dtype=float, order="C" if logistic else "F")
b = numpy.array(problem["Target"], dtype=float)
print(json.dumps(f"scikit-learn {sklearn.__version__} {'liblinear' if logistic else 'Lasso'}"), flush=True)

for line in sys.stdin:
    common = {"tol": json.loads(line), "fit_intercept": False, "max_iter": 1_000_000}
    start = time.perf_counter()
    if logistic:
        model = LogisticRegression(penalty="l1", solver="liblinear", C=1 / (penalty * len(b)), random_state=0, **common).fit(a, b)
    else:
        model = Lasso(alpha=penalty, precompute=True, copy_X=False, **common).fit(a, b, check_input=False)
    seconds = time.perf_counter() - start
    print(json.dumps({"x": model.coef_.ravel().tolist(), "seconds": seconds}), flush=True)
