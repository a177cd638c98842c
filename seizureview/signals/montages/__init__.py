"""Montages: which differences of electrodes a page shows, and in what order."""
