"""The dialogs in which a person signs for something."""
