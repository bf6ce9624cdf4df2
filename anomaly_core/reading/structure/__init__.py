"""Finding which rows are the header and the data, and what each column holds."""
