"""Close Call: the Toronto Stock Exchange's closing auction, simulated."""
