"""What a user can take from a page: the HTML report and the Python snippet."""
