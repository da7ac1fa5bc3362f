"""Turn the masters in notebooks/assignments into the folders that students receive."""
