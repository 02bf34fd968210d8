"""Taking arrays apart, and comparing them."""

from ifsrender.scene.importers.aifs.algebra import Value, number, whole
from ifsrender.scene.importers.aifs.faults import Budget


def item(items: list[Value], index: Value, budget: Budget) -> Value:
    """An array of indices gives an array."""
    if isinstance(index, list):
        budget.spend(len(index))
        return [item(items, number(each), budget) for each in index]
    if not -len(items) <= whole(index) < len(items):
        raise ValueError(f"asks for item {number(index):g} of {len(items)}; count them from 0")
    return items[whole(index)]


def sliced(items: list[Value], bounds: list[Value | None], budget: Budget) -> Value:
    start, stop, step = (None if each is None else whole(each) for each in [*bounds, None][:3])
    if step == 0:
        raise ValueError("has a step of 0; give another")
    result = items[start:stop:step]
    budget.spend(len(result))
    return result


def flattened(items: list[Value], budget: Budget) -> Value:
    rows = [each if isinstance(each, list) else [each] for each in items]
    budget.spend(len(rows) + sum(map(len, rows)))
    return [each for row in rows for each in row]


def holds(condition: Value, budget: Budget) -> bool:
    return all(each > 0 for each in _numbers(condition, budget))


def compared(left: Value, right: Value, budget: Budget) -> float:
    first, second = _numbers(left, budget), _numbers(right, budget)
    return float((first > second) - (first < second))


def _numbers(value: Value, budget: Budget) -> list[float]:
    items = value if isinstance(value, list) else [value]
    budget.spend(len(items))
    return [number(each) for each in items]
