"""What panels and features act through. It gives out neither the run nor, in the Trader view, the exchange.

Features reach the run through `window.session`.
"""

from gui.controller.controller import Controller

__all__ = ["Controller"]
