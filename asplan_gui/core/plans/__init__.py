"""One folder for each family of plans, behind `Plan` and `Family`."""
