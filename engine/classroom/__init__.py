"""A class in one market: seats, rounds and scores.

The core needs no thread, socket, lock or disk: `classroom`, what it imports, and the routes and screens in `web`.
`journal`, `replay`, `saving` and `workbook` put a class on disk, and `hosting` puts it on the network.
"""
