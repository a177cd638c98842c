"""From files to labelled windows with their features."""
