"""Tasks, their limits and scores, exams, and what the user may do now."""
