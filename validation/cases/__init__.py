"""One module per source of expected values. Each has `rows()`."""
