"""A symbol's day: periods, entry rules, the call, the extension and official prices."""
