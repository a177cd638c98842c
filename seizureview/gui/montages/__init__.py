"""Choosing and editing montages, and arranging their channels."""
