"""The sheets of a recipe: for each variant, its version of every exercise."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from networks.lazy import cached_property
from sampling_lab.exercises.generation import variants
from sampling_lab.exercises.model import Exercise
from sampling_lab.text import notation
from sampling_lab.worksheets.recipe import Recipe

_CODE_LETTERS = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"  # none that is misread as another
_CODE_LENGTH = 4


@dataclass(frozen=True)
class Sheet:
    variant: int
    exercises: tuple[Exercise, ...]

    @cached_property
    def answers(self) -> tuple[str, ...]:
        return tuple(blank.answer_text for each in self.exercises for blank in each.blanks)

    @cached_property
    def code(self) -> str:
        """Printed on a sheet and on its key, to match them without giving the seed away."""
        digest = hashlib.sha256("\n".join(self.answers).encode()).digest()
        return "".join(_CODE_LETTERS[byte % len(_CODE_LETTERS)] for byte in digest[:_CODE_LENGTH])


def draw_sheets(recipe: Recipe) -> Iterator[Sheet]:
    """Variant 1, 2, 3… Asking for more variants changes none of the earlier ones."""
    earlier: Counter[str] = Counter()
    series = []
    for task in recipe.tasks:
        position = earlier[task.kind]
        earlier[task.kind] += 1
        series.append(
            variants(task.kind, recipe.source, rows=task.rows, seed=recipe.seed, position=position)
        )
    for variant in range(1, recipe.variants + 1):
        yield Sheet(variant, tuple(next(exercises) for exercises in series))


def repeat_notes(sheets: Sequence[Sheet]) -> list[str]:
    """A warning if the source is too narrow to give every variant answers of its own."""
    first = {sheet.answers: sheet.variant for sheet in reversed(sheets)}
    repeats = [str(sheet.variant) for sheet in sheets if first[sheet.answers] != sheet.variant]
    if not repeats:
        return []
    return [
        f"Some variants have the same answers as an earlier one: {notation.listed(repeats)}. Add "
        "an exercise or more rows, or draw the evidence afresh."
    ]
