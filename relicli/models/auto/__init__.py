"""The `auto` model: many simple forecasts, averaged by how well each has predicted the record so far.

An expert is one simple forecasting rule, such as exponential smoothing with a given discount factor. The weights
are a tempered Bayesian posterior, from the likelihood of each expert's one-step forecasts. Read in this order:

    model.py         the Model: whether to forecast the values or their differences, and with which noise
    mixture.py       the weights, and the forecast
    experts.py       the experts; seasons.py and svr_experts.py add more
    priors.py        the experts' prior weights
    noise.py         the distributions of a value around an expert's mean
    sample_paths.py  simulation, for intervals
"""
