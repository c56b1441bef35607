"""Binary min-heaps that live in slices of one array of entries."""

from solver.kernels.arrays import Array, record
from solver.kernels.jit import inner

ENTRY = record(i8="key item")


@inner
def push(heap: Array, size: int, key: int, item: int) -> None:
    """Add an entry to a heap of `size` entries. Equal keys leave in the order of their items."""
    hole = size
    while hole and (key, item) < (heap[(hole - 1) >> 1].key, heap[(hole - 1) >> 1].item):
        heap[hole] = heap[(hole - 1) >> 1]
        hole = (hole - 1) >> 1
    heap[hole].key, heap[hole].item = key, item


@inner
def remove(heap: Array, size: int, index: int) -> None:
    """Take an entry out of a heap of `size` entries."""
    size -= 1
    key, item, hole = heap[size].key, heap[size].item, index
    while 2 * hole + 1 < size:
        child = 2 * hole + 1
        left, right = heap[child], heap[min(child + 1, size - 1)]
        child += (right.key, right.item) < (left.key, left.item)
        heap[hole] = heap[child]
        hole = child
    if index < size:
        push(heap, hole, key, item)
