"""What is stored for later: saved runs, journals, drafts, settings and lesson progress."""
