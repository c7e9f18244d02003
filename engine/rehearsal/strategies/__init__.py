"""The bundled strategies. They are read as text like any other, so each is also an example to copy."""
