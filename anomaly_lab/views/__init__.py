"""One folder for each page, with the sections and charts that only that page uses."""
