"""The auction as a picture, measured in shares. The window, the PDF and the class's page only paint it."""
