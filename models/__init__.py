"""Decks for users, shipped as `gpsspy.models`."""
