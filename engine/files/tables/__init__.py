"""Any table as rows of text, and tables for Excel."""
