"""Prices, times, orders, events, reasons and rulebooks."""
