"""A synthetic patient to try the application on."""
