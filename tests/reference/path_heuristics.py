"""Kang and Yoon's and Conde's heuristics on whole paths, with every longest path enumerated.

Nodes are numbered in topological order, from the only source to the only target.
"""

from testbed.enumeration.paths import all_paths


def _lead(rival, prefix, lower, upper):
    length = sum(lower[arc] if arc in prefix else upper[arc] for arc in rival)
    return length - sum(lower[arc] for arc in prefix)


def kang_yoon(tails, heads, lower, upper):
    rivals = all_paths(tails, heads)

    def solved(prefix):
        rival = max(rivals, key=lambda rival: _lead(rival, prefix, lower, upper))
        return _lead(rival, prefix, lower, upper), prefix, rival

    kept = {0: solved(())}
    for node in range(1, max(heads) + 1):
        options = []
        for arc in (arc for arc, head in enumerate(heads) if head == node):
            regret, prefix, rival = kept[tails[arc]]
            if arc not in rival:
                options.append((regret - lower[arc], (*prefix, arc), rival))
                continue
            options.append(solved((*prefix, arc)))
            off_rival = [
                z for z in all_paths(tails, heads, 0, node) if not {*z} & {*options[-1][2]}
            ]
            if off_rival:
                options.append(solved(max(off_rival, key=lambda z: sum(lower[a] for a in z))))
        kept[node] = min(options)
    return list(kept[max(heads)][1])


def conde(tails, heads, lower, upper):
    kept = {0: (0, (), ())}
    for node in range(1, max(heads) + 1):
        arcs = [arc for arc, head in enumerate(heads) if head == node]
        rivals = [(*kept[tails[arc]][2], arc) for arc in arcs]
        prefixes = [(*kept[tails[arc]][1], arc) for arc in arcs]
        kept[node] = min(
            max((_lead(rival, prefix, lower, upper), prefix, rival) for rival in rivals)
            for prefix in prefixes
        )
    return list(kept[max(heads)][1])
