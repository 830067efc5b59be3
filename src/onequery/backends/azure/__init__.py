"""Running on Azure Quantum. `onequery.azure` holds the public functions."""
