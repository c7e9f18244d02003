"""Lessons: asking the engine, marking the learner's answers, and explaining them."""
