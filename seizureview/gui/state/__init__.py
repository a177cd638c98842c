"""What the panels of one open recording show and change. No widgets."""
