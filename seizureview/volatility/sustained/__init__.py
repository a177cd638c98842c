"""The sustained rule: alarms over whole recordings, from past samples only."""
