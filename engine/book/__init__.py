"""Continuous matching: displayed shares, reserves, dark orders and odd lots."""
