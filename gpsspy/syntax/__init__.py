"""Cards to typed statements with positions."""
