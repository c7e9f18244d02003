"""Order files, scenarios and saved runs."""
