"""Readers and writers of recordings, labels and the application's own files."""
