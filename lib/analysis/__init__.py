"""The analysis behind `logitlab fit`: its text, JSON, predictions and report."""
