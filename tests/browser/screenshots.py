"""Photograph a whole dashboard, or a notebook in JupyterLab, a few screens to a picture.

python -m tests.browser.screenshots NOTEBOOK FOLDER [--tablet] [--lab] [--figures [NAME ...]]
"""

import argparse
import io
import shutil
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from tests import notebooks
from tests.browser import driver, lab

STRIP = 1800  # pixels of page in each picture


def in_jupyterlab(name, folder, size):
    with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright:
        work = Path(home, "work")
        work.mkdir()
        shutil.copy(notebooks.FOLDER / f"{name}.ipynb", work)
        with lab.opened(
            driver.launch(playwright), work, Path(home), options=["--folder"], size=size
        ) as lesson:
            page = lesson.page
            page.screenshot(path=folder / f"{name}-lab-unrun.png")
            lab.run_all(lesson)
            page.wait_for_timeout(2500)  # JupyterLab scrolls to the last cell
            page.screenshot(path=folder / f"{name}-lab-run.png")
            page.set_viewport_size({"width": size[0], "height": STRIP})
            scroller = page.locator(".jp-Notebook .jp-WindowedPanel-outer")
            for number in range(1, 40):
                top = (number - 1) * (STRIP - 200)
                if (
                    scroller.evaluate("(box, top) => (box.scrollTop = top, box.scrollHeight)", top)
                    < top + 200
                ):
                    break
                page.wait_for_timeout(2500)  # figures draw as they near the screen
                page.screenshot(path=folder / f"{name}-lab-{number}.png")
            print(*lesson.problems, sep="\n")


def figure_by_figure(lesson, names, folder, name):
    """Each figure on a laptop, with the whole of it on a phone beside that."""
    page, pictures = lesson.page, {}
    page.add_style_tag(content=".sv-bar, .sv-controls { position: static !important; }")
    for width, height in (driver.PROJECTOR, driver.PHONE):
        page.set_viewport_size({"width": width, "height": height})
        for figure in map(lesson.figure, names):
            page.wait_for_timeout(600)
            pictures.setdefault(figure.name, []).append(Image.open(io.BytesIO(figure.box.screenshot())))
    for figure, (laptop, phone) in pictures.items():
        both = Image.new("RGB", (laptop.width + phone.width + 20, max(laptop.height, phone.height)), "grey")
        both.paste(laptop)
        both.paste(phone, (laptop.width + 20, 0))
        both.save(path := folder / f"{name}-{figure}.png")
        print(path)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebook", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--tablet", action="store_true", help="768 pixels wide instead of 1280")
    parser.add_argument("--lab", action="store_true", help="in JupyterLab, before and after it is run")
    parser.add_argument("--figures", nargs="*", help="each figure, or these, on a laptop and a phone")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    name, size = arguments.notebook.stem, driver.TABLET if arguments.tablet else driver.PROJECTOR
    if arguments.lab:
        return in_jupyterlab(name, arguments.folder, size)
    with driver.dashboards("--no-preheat") as server, sync_playwright() as playwright:
        lesson = driver.Lesson(driver.launch(playwright), f"{server.origin}/voila/render/{name}.ipynb", size)
        page = lesson.page
        if arguments.figures is not None:
            figure_by_figure(lesson, arguments.figures or lesson.figure_names(), arguments.folder, name)
            return print(*lesson.problems, sep="\n")
        for figure in map(lesson.figure, lesson.figure_names()):
            if message := figure.text("error") + figure.text("warning"):
                print(f"{figure.name}: {message}")
        page.evaluate("scrollTo(0, 0)")
        page.screenshot(path=arguments.folder / f"{name}-{size[0]}-first.png")
        whole = Image.open(io.BytesIO(page.screenshot(full_page=True)))
        for number, top in enumerate(range(0, whole.height, STRIP), start=1):
            path = arguments.folder / f"{name}-{size[0]}-{number}.png"
            whole.crop((0, top, whole.width, min(top + STRIP, whole.height))).save(path)
            print(path)
        print(*lesson.problems, *server.log.splitlines()[2:], sep="\n")


if __name__ == "__main__":
    main()
