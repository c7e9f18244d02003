"""Stories: what one is, the script of a bundled one, and the file that a user saves."""
