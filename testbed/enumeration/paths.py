"""Min-max regret by trying every path against every other."""

from fractions import Fraction


def all_paths(tails, heads, source=None, target=None):
    starts = set(tails) - set(heads) if source is None else {source}
    ends = set(heads) - set(tails) if target is None else {target}

    def extend(node, arcs, seen):
        if node in ends:
            yield arcs
            return
        for arc, (tail, head) in enumerate(zip(tails, heads, strict=True)):
            if tail == node and head not in seen:
                yield from extend(head, (*arcs, arc), seen | {head})

    return [path for start in sorted(starts) for path in extend(start, (), {start})]


def all_regrets(paths, lower, upper, sense="max", exact=False):
    """Each path's regret, by path. With ``exact``, in rational arithmetic."""
    number = Fraction if exact else float
    lower, upper = list(map(number, lower)), list(map(number, upper))
    if sense == "min":
        lower, upper = [-high for high in upper], [-low for low in lower]
    sets = [set(path) for path in paths]
    return {
        path: max(
            sum(upper[arc] for arc in rival - own) - sum(lower[arc] for arc in own - rival)
            for rival in sets
        )
        for path, own in zip(paths, sets, strict=True)
    }
