"""Kept for users' copies of the first release's bundled strategies, which import `engine.rehearsal.desk`."""
