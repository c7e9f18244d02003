"""The class over HTTP. `server` and `gate` run in the server's thread; the rest runs in the run's own."""
