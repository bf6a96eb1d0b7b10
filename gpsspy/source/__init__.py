"""Bytes to cards: decode the file, choose the dialect, expand macros and included files."""
