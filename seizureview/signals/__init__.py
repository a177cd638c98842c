"""Derivations, filters and reduction to pixels."""
