"""Small random projects, in whole numbers so that ties are many."""

import numpy as np

import robustfast as rf


def drawn(seed, kinds=("FS", "SS", "FF", "SF")):
    random = np.random.default_rng(seed)
    count = int(random.integers(1, 7))
    lower = random.integers(0, 4, count)
    links = [
        [
            (k, str(random.choice(kinds)), int(random.integers(-1, 3)) * (len(kinds) > 1))
            for k in np.flatnonzero(random.random(later) < 0.4).tolist()
        ]
        for later in range(count)
    ]
    floors = (random.integers(0, 7, count) * (random.random(count) < 0.2)).tolist()
    return links, lower.tolist(), (lower + random.integers(0, 4, count)).tolist(), floors


def project_of(links, lower, upper, floors, pauses=True, **options):
    spelt = [[rf.Link(*link) for link in own] for own in links]
    return rf.Project(
        range(len(links)), spelt, lower, upper, pauses=pauses, start_floor=floors, **options
    )
