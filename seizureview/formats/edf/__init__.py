"""The reader of EDF, EDF+ and BDF."""
