"""The class over HTTP.

`routes`, `access` and `screens` say what each request does and gives, and need no network. `server` and `gate` run in
the server's thread, and reach the run's thread through `mailbox` and `streams`.
"""
