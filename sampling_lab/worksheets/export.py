"""From a recipe to its files."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from sampling_lab.exercises.generation import DEFAULT_ROWS, KINDS
from sampling_lab.text import notation
from sampling_lab.worksheets import recipe_file
from sampling_lab.worksheets.lab_links import LOCAL_SITE, checked_site
from sampling_lab.worksheets.paper import composing
from sampling_lab.worksheets.paper.items import Booklet, Printout
from sampling_lab.worksheets.recipe import Recipe, Task
from sampling_lab.worksheets.sheets import Sheet, draw_sheets, repeat_notes
from sampling_lab.worksheets.writers import answers, latex, markdown, moodle, pdf, typesetting, word

__all__ = ["export"]

Progress = Callable[[float, str], object]  # the share that is done, and what is being done now
Pair = tuple[Booklet, Booklet]  # a variant's sheet and its key

RECIPE_FILE = "worksheet-recipe.json"
_PRINTED: dict[str, tuple[str, Callable[[Printout], bytes]]] = {
    "pdf": ("pdf", pdf.write),
    "docx": ("docx", word.write),
    "markdown": ("md", markdown.write),
    "latex": ("tex", latex.write),
}
_DRAWING_SHARE = 0.35
_MOST_EXERCISES_IN_A_FILE = 360  # Typst needs about 1.5 MB of memory for each of the usual length


@dataclass(frozen=True)
class File:
    name: str
    data: bytes


@dataclass(frozen=True)
class Export:
    files: tuple[File, ...]
    notes: tuple[str, ...]  # what the instructor should know before handing them out


def export(recipe: Recipe, site: str = LOCAL_SITE, progress: Progress | None = None) -> Export:
    """Every file that the recipe asks for, and the recipe. Keys link to the Lab at `site`."""
    site = checked_site(site)
    report = progress or (lambda share, step: None)
    sheets: list[Sheet] = []
    booklets: list[Pair] = []
    drawing = draw_sheets(recipe)
    for done in range(recipe.variants):
        report(_DRAWING_SHARE * done / recipe.variants, f"Variant {done + 1} of {recipe.variants}")
        sheets.append(sheet := next(drawing))
        key = composing.key_booklet(recipe, sheet, site)
        booklets.append((composing.sheet_booklet(recipe, sheet), key))
    jobs = dict(_jobs(recipe, sheets, booklets, site))
    files = []
    for done, (name, write) in enumerate(jobs.items()):
        report(_DRAWING_SHARE + (1 - _DRAWING_SHARE) * done / len(jobs), f"Writing {name}")
        files.append(File(name, write()))
    notes = repeat_notes(sheets) + _script_notes(recipe, sheets)
    report(1.0, "Done")
    return Export(tuple(files), tuple(notes))


def _jobs(
    recipe: Recipe, sheets: Sequence[Sheet], booklets: Sequence[Pair], site: str
) -> Iterator[tuple[str, Callable[[], bytes]]]:
    for name in recipe.formats:
        if name in _PRINTED:
            suffix, write = _PRINTED[name]
            for stem, held in _printed_files(recipe, booklets):
                yield f"{stem}.{suffix}", partial(write, composing.printout(recipe, held))
    if "moodle" in recipe.formats:
        yield "worksheet-moodle.xml", partial(moodle.write, recipe, sheets, site)
    if "csv" in recipe.formats:
        yield "worksheet-answers.csv", partial(answers.write, recipe, sheets)
    yield RECIPE_FILE, lambda: recipe_file.dumps(recipe).encode()


def _printed_files(
    recipe: Recipe, booklets: Sequence[Pair]
) -> Iterator[tuple[str, Sequence[Booklet]]]:
    """Each file's name and content. Every file that holds a key says so in its name."""
    inline = recipe.key == "inline"
    ending = "-with-key" if inline else ""
    most = int(_MOST_EXERCISES_IN_A_FILE / sum(map(_length, recipe.tasks)))
    sheets_in_a_file = 1 if recipe.files == "each" else most // 2 if inline else most
    for numbers, held in _volumes(booklets, sheets_in_a_file):
        pages = [booklet for pair in held for booklet in (pair if inline else pair[:1])]
        yield f"worksheet{numbers}{ending}", pages
    if recipe.key == "separate":
        for numbers, held in _volumes(booklets, most):
            yield f"worksheet-key{numbers}", [key for _, key in held]


def _length(task: Task) -> float:
    """In exercises of the usual length."""
    return max(task.rows / DEFAULT_ROWS, 1) if KINDS[task.kind].uses_rows else 1


def _volumes(booklets: Sequence[Pair], most: int) -> Iterator[tuple[str, Sequence[Pair]]]:
    """Runs of at most this many variants, with their numbers as the file's name gives them."""
    total = len(booklets)
    size = math.ceil(total / math.ceil(total / most))
    for start in range(0, total, size):
        ends = dict.fromkeys((start + 1, min(start + size, total)))
        numbers = "".join(f"-{variant:0{len(str(total))}}" for variant in ends)
        yield numbers if most == 1 or total > most else "", booklets[start : start + size]


def _script_notes(recipe: Recipe, sheets: Sequence[Sheet]) -> list[str]:
    printed = {exercise.scenario.base for sheet in sheets for exercise in sheet.exercises}
    names = {
        name for network in printed for node in network.nodes for name in (node.name, *node.states)
    }
    names |= {network.name for network in printed}
    text = " ".join([recipe.title, recipe.course, recipe.instructions, *names])
    if text.isascii():
        return []
    notes = []
    if {"pdf", "docx", "moodle"} & {*recipe.formats} and (lost := typesetting.without_a_font(text)):
        notes.append(
            f"No font on this computer has {notation.listed(lost)}, so the PDF and the diagrams "
            "show boxes there. Install one that does, such as Noto, and start Sampling Lab again."
        )
    if "latex" in recipe.formats and (others := latex.beyond_pdflatex(text)):
        notes.append(
            "Compile the LaTeX with LuaLaTeX or XeLaTeX: pdfLaTeX would print code points in "
            f"place of {notation.listed(others)}."
        )
    return notes
