"""Models learn from training data and forecast. They never see a split, a tuner or a test value."""

from relicli.support.registry import Registry

MODELS = Registry(
    "model",
    {
        "auto": "auto.model:Auto",
        "rate": "rate.model:Rate",
        "svr": "svr.model:Svr",
        "naive": "baselines:Naive",
        "drift": "baselines:Drift",
        "mean": "baselines:Mean",
        "seasonal_naive": "baselines:SeasonalNaive",
        "mlr": "mlr:Mlr",
        "arima": "arima.model:Arima",
        "ets": "ets:Ets",
        "holt_winters": "holt_winters:HoltWinters",
        "ssa": "ssa:Ssa",
        "duane": "growth.power_law:Duane",
        "crow_amsaa": "growth.power_law:CrowAmsaa",
        "goel_okumoto": "growth.goel_okumoto:GoelOkumoto",
        "grnn": "neural.grnn:Grnn",
        "rbf_net": "neural.rbf_net:RbfNet",
        "mlp": "neural.mlp:Mlp",
        "bpnn": "neural.mlp:Bpnn",
        "icbpnn": "neural.icbpnn:Icbpnn",
        "nfn": "neural.nfn:Nfn",
        "iir_lrnn": "neural.iir_lrnn:IirLrnn",
        "eanfis": "neural.eanfis:Eanfis",
        "efnn": "neural.efnn:Efnn",
        "rnn": "recurrent.model:Rnn",
        "gru": "recurrent.model:Gru",
        "lstm": "recurrent.model:Lstm",
    },
)
