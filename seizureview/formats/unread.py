"""The words by which a notice says that labels were lost in reading.

Training and scoring refuse such a recording, so whoever writes such a notice takes them from here.
"""

NOT_LOADED = "were not loaded"
NOT_READ = "could not be read"


def tells_of_unread_labels(notice: str) -> bool:
    return NOT_LOADED in notice or NOT_READ in notice
