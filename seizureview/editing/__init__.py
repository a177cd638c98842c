"""Editing a recording's annotations, with undo, and without Qt."""
