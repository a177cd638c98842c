from tests.gui.monkey import Monkey


def test_random_use_raises_nothing_and_loses_no_mark(user, demo):
    user.open(demo[2])
    monkey = Monkey(user.window, seed=1)
    for _ in range(400):
        monkey.act()
    assert monkey.check_marks() > 5
