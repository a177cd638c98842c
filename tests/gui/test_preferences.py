import shutil
from pathlib import Path

from seizureview.gui.preferences import Preferences

SAMPLES = Path(__file__).parents[1] / "compatibility" / "samples"


def test_settings_of_version_1_open_whole(own_home):
    shutil.copy(SAMPLES / "settings-1.json", own_home / "settings.json")
    preferences = Preferences()
    assert preferences.recent == [Path("/recordings/synthetic.edf")]
    assert (preferences.get("author", ""), preferences.get("theme", "")) == ("tester", "dark")
    assert preferences.get("pixels_per_mm", 0.0) == 4.25


def test_two_windows_keep_each_others_choices():
    first, second = Preferences(), Preferences()
    first.set("author", "tester")
    second.set("theme", "dark")
    assert (Preferences().get("author", ""), Preferences().get("theme", "")) == ("tester", "dark")
