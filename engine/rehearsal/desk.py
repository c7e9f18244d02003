"""`closecall.Desk`, under the name by which those copies know it."""

from engine.strategies.desk import Desk

__all__ = ["Desk"]
