"""Questions asked of an evaluation, each answered with pictures."""
