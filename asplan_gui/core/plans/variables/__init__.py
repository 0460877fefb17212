"""Plans by variables: items are measured, and a lot is judged by its mean and spread."""
