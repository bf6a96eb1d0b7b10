"""What each block does when a transaction tries it."""
