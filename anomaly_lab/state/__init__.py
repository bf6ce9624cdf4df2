"""One user's state: the scenario, the undo history, the view and the URL."""
