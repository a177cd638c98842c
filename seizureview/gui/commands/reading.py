"""Moving through the recording, and how it is shown."""

from seizureview.gui.actions import Handlers
from seizureview.gui.state.session import Session
from seizureview.gui.state.viewport import DEFAULT_SECONDS


def reading_commands(session: Session) -> Handlers:
    viewport, display = session.viewport, session.display

    def scroll_channels(direction: int) -> None:
        display.scroll_rows_to(display.first_row + direction * max(len(display.visible) // 2, 1))

    return {
        "next_page": lambda: viewport.turn(1),
        "previous_page": lambda: viewport.turn(-1),
        "forward": lambda: viewport.nudge(1),
        "back": lambda: viewport.nudge(-1),
        "first_page": lambda: viewport.show(0),
        "last_page": lambda: viewport.show(viewport.duration),
        "channels_up": lambda: scroll_channels(-1),
        "channels_down": lambda: scroll_channels(1),
        "zoom_in": lambda: viewport.zoom(1, session.pointing.time),
        "zoom_out": lambda: viewport.zoom(-1, session.pointing.time),
        "zoom_usual": lambda: viewport.set_seconds(DEFAULT_SECONDS),
        "larger": lambda: display.amplify(1),
        "smaller": lambda: display.amplify(-1),
        "fit": lambda: display.set_sensitivity(display.fitted_sensitivity),
    }
