import shutil
from pathlib import Path

from seizureview.gui.preferences import Preferences

SAMPLES = Path(__file__).parents[1] / "compatibility" / "samples"


def test_settings_of_version_1_open_whole(own_home):
    shutil.copy(SAMPLES / "settings-1.json", own_home / "settings.json")
    preferences = Preferences()
    assert preferences.recent == [Path("/recordings/synthetic.edf")]
    assert (preferences.get("author", ""), preferences.get("theme", "")) == ("tester", "dark")
    assert preferences.get("screens", {}) == {"DP-1 1920x1080": 4.25}
    assert preferences.get("habits", {}) == {"negative_up": False, "notch": 50, "paper_speed": 30}


def test_two_windows_keep_each_others_choices():
    first, second = Preferences(), Preferences()
    first.set("author", "tester")
    second.set("theme", "dark")
    assert (Preferences().get("author", ""), Preferences().get("theme", "")) == ("tester", "dark")
