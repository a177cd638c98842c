"""The one kind of error that users see."""


class SeizureViewError(Exception):
    """Bad input. The message is one line that names the cause and the remedy."""


def os_reason(error: OSError) -> str:
    """The system's words for a failure, fit for the middle of a sentence."""
    reason = error.strerror or str(error)
    return reason[:1].lower() + reason[1:]
