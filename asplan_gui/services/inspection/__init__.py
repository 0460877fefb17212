"""The inspector's bench, without Qt: what each entry means, and where it goes."""
