"""ARIMA on statsmodels, seasonal or not, with fixed orders or by the search of Hyndman and Khandakar (2008)."""
