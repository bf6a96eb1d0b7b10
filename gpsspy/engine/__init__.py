"""Loads a block graph and runs it. It never prints and holds no global state."""
