"""Telling a story: its words and figures, its pace, another stock in it, and making one."""
