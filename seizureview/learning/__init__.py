"""Data sets, recipes, training, evaluation and model files."""
