"""Giving steps other labels, wherever a book names them."""

from collections.abc import Mapping
from dataclasses import replace

from solver.book.book import Book
from solver.book.names import listed, name_key, step_key
from solver.book.records import LinkRow, Step

Labels = Mapping[str, str]  # a step's key, and its new label
Renames = Mapping[str, Labels]  # by the key of a job's name, or of a product's


def relabelled(book: Book, jobs: Renames, products: Renames | None = None) -> Book:
    if not (jobs or products):
        return book

    def rows(steps: tuple[Step, ...], renames: Renames) -> tuple[Step, ...]:
        return tuple(relabelled_step(row, renames.get(name_key(row.owner), {})) for row in steps)

    return replace(
        book,
        operations=rows(book.operations, jobs),
        routings=rows(book.routings, products or {}),
        links=tuple(relabelled_link(row, jobs) for row in book.links),
    )


def label_in(labels: Labels, label: str) -> str:
    return labels.get(step_key(label), label) if label else label


def relabelled_step(row: Step, labels: Labels) -> Step:
    if not labels:
        return row
    follows = [row.follows] if step_key(row.follows) in labels else listed(row.follows)
    renamed = [label_in(labels, each) for each in follows]
    text = row.follows if renamed == follows else ", ".join(renamed)
    return row._replace(step=label_in(labels, row.step), follows=text)


def relabelled_link(row: LinkRow, jobs: Renames) -> LinkRow:
    before, after = (jobs.get(name_key(job), {}) for job in row[:2])
    steps = label_in(before, row.before_step), label_in(after, row.after_step)
    return row._replace(before_step=steps[0], after_step=steps[1])
