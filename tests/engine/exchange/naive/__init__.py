"""A second, slow reading of the rules: plain lists, sorting and brute force. It shares no logic with the engine."""
