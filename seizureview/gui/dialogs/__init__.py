"""Small dialogs, one a file. Each is imported when it is first asked for."""
