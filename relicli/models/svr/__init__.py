"""Support vector regression: the model, its solvers, and a scikit-learn estimator."""
