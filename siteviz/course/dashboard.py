"""How the Voilà template learns a course's contents. Its conf.json names the class below."""

from pathlib import Path
from typing import Any

from nbconvert.preprocessors import Preprocessor

from siteviz.course import contents
from siteviz.errors import InputError


class Contents(Preprocessor):
    """Offers `arrange` to the template, in any server that uses it."""

    def preprocess(self, nb: Any, resources: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
        return nb, {**resources, "siteviz_arrange": arrange}


def arrange(notebook: Any, resources: Any, kernel_start: Any) -> tuple[contents.Page, list[contents.Page]]:
    """Fit a notebook into the course that its folder holds. Returns its own page, and every page."""
    name = resources["metadata"]["name"]
    try:
        renderer = (
            kernel_start.func.__self__
        )  # Voilà documents no way from a template to its notebook's folder
        folder = Path(renderer.contents_manager.root_dir, renderer.notebook_path.lstrip("/")).parent
        course = contents.pages(contents.notebooks_in(folder))
    except (AttributeError, InputError):
        course = contents.pages(contents.notebooks_in(contents.SHIPPED))
    if course[0].name != "index" and resources.get("siteviz_front_page"):
        course.insert(0, contents.FRONT_PAGE)
    page = next((page for page in course if page.name == name), contents.Page(name, name))
    contents.arrange(notebook.cells, page, course)
    return page, course
