"""`logitlab grade`: find a class's notebooks, run each under limits, and write the marks."""
