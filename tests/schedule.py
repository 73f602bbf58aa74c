"""The order of the tests, which of them share a worker, and how far they have got."""

import re
import time
from pathlib import Path

from xdist.scheduler import LoadScopeScheduling

LESSONS = [path.stem for path in (Path(__file__).parents[1] / "notebooks").glob("*.ipynb")]
TESTS_OF_A_LESSON = {
    "tests/studies/green/test_experiment.py": "green_amax_spectrum",  # it matches the same motions
    "tests/studies/green/test_lesson.py": "green_amax_spectrum",
    "tests/studies/stations/test_lesson.py": "station_factors",
    "tests/studies/tsang/test_lesson.py": "tsang_displacement_spectrum",
    "tests/studies/west_tennessee/test_lesson.py": "west_tennessee",
    "tests/studies/test_foundations.py": "foundations_soil",
    "tests/studies/test_practice.py": "practice",
    "tests/studies/test_yokel.py": "yokel_shake_study",
    "tests/analysis/test_your_site.py": "your_site",
    "tests/ui/test_workbench.py": "your_site",
}
TESTS_OF_EACH_LESSON = (
    "tests/test_lessons.py",
    "tests/test_questions.py",
    "tests/released/test_notebooks.py",
    "tests/ui/test_stills.py",
)
TESTS_OF_THE_IMAGE = ("tests/deployment/test_binder.py", "tests/deployment/test_hub.py")  # built only once

# Long groups go first, so that short ones fill the end and the workers finish together. Browser tests
# follow one another, since a worker stops its server and browser on leaving their folder.
FIRST = ("tests/browser/", "lesson ", "notebooks/", "tests/commands/", "tests/test_docs", "tests/studies/")


def group(test):
    """A test's module, or the lesson that it runs in its own process, which then runs only once."""
    module = test.partition("::")[0]
    if module in TESTS_OF_THE_IMAGE:
        return "Binder's image"
    lesson = TESTS_OF_A_LESSON.get(module)
    if module in TESTS_OF_EACH_LESSON:
        lesson = next((name for name in LESSONS if re.search(rf"[\[-]{name}[\]-]", test)), None)
    return f"lesson {lesson}" if lesson else module


def turn(test):
    """A key that sorts the tests into running order. It keeps the order within a module."""
    return next((rank for rank, start in enumerate(FIRST) if group(test).startswith(start)), len(FIRST))


class Scheduler(LoadScopeScheduling):
    """Hands out whole groups in running order, where xdist would begin with those that have most tests."""

    def __init__(self, config, log):
        config.option.loadscopereorder = False
        super().__init__(config, log)

    def _split_scope(self, nodeid):
        return group(nodeid)


class Progress:
    """Says how far a long run has got. The slow tests come first, and a line of their dots takes minutes."""

    EVERY = 30  # s

    def pytest_sessionstart(self, session):
        self.session, self.done = session, 0
        self.start = self.last = time.monotonic()

    def pytest_runtest_logfinish(self, nodeid):
        self.done += 1
        if time.monotonic() - self.last >= self.EVERY:
            self.last = time.monotonic()
            minutes, seconds = divmod(round(self.last - self.start), 60)
            terminal = self.session.config.get_terminal_writer()
            terminal.line(
                f"\n{minutes}:{seconds:02}  {self.done:,} of {self.session.testscollected:,} tests, "
                f"{self.session.testsfailed} failed; now at {nodeid.partition('::')[0]}"
            )
            terminal.flush()
