"""Rows of a split step that each tell how far one of its parts is."""

from collections import defaultdict

from solver.book import Status, Step, step_key, whole_and_part
from solver.book.fields import NO_PROGRESS, PROGRESS_FIELDS, values_of
from solver.book.names import part_label
from solver.book.routing.progress import BEGUN, status_of
from solver.book.routing.splitting import as_mark


def read_parts(steps: dict[int, Step]) -> dict[int, Step]:
    """Make marks of rows such as "10 part 2", and return one for each machine that has begun."""
    split, marks = defaultdict[tuple[str, str], list[int]](list), dict[int, Step]()
    for entry, row in steps.items():
        if isinstance(row.split, int) and row.split > 1 and not whole_and_part(row.step)[1]:
            split[row.owner, step_key(row.step)].append(entry)
    for entry, row in steps.items() if split else ():
        whole, number = whole_and_part(row.step)
        if number and (row.owner, step_key(whole)) in split:
            steps[entry] = as_mark(row, row.step)
    for entries in split.values():
        rows = [steps[entry] for entry in entries]
        begun = [entry for entry in entries if status_of(steps[entry], None) in BEGUN]
        if begun and len({tuple(values_of(row, PROGRESS_FIELDS).values()) for row in rows}) > 1:
            for number, entry in enumerate(begun, 1):
                marks[entry] = as_mark(steps[entry], part_label(steps[entry].step, number))
            for entry in entries:
                steps[entry] = steps[entry]._replace(**NO_PROGRESS)._replace(status=Status.RUNNING)
    return marks
