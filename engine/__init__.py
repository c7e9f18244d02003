"""Everything without Qt, in floors: each imports only from those below it."""
