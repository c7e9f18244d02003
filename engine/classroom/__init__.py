"""A class in one market: seats, rounds and scores. Only `web` knows of the network, and only hosting imports it."""
