"""Each plan family's own plots. A module here has the `CHARTS` of the family that it names."""
