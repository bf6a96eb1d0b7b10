"""Statements to a block graph of plain, picklable data."""
