"""The papers' own figures, and the likely causes where ours differ."""

import itertools

# Conde's gap and share optimal, Kang's gap and share optimal, and his longest paths solved.
KANG = dict(
    zip(
        itertools.product((27, 52), (25, 50), (10, 20), (0.3, 0.9)),
        [
            (3.77, 29, 0.54, 74, 18.2),
            (1.99, 46, 0.13, 93, 19.9),
            (2.65, 37, 0.37, 80, 17.9),
            (2.08, 42, 0.24, 87, 18.7),
            (1.39, 50, 0.12, 92, 18.6),
            (0.86, 61, 0.15, 89, 20.2),
            (1.99, 44, 0.15, 89, 18.7),
            (1.19, 59, 0.07, 93, 19.3),
            (2.14, 21, 0.24, 74, 33.2),
            (1.82, 21, 0.19, 72, 36.0),
            (2.30, 20, 0.35, 67, 32.5),
            (2.04, 19, 0.35, 68, 36.2),
            (1.17, 50, 0.06, 94, 35.0),
            (1.21, 52, 0.12, 86, 36.7),
            (1.42, 50, 0.22, 85, 34.0),
            (1.36, 50, 0.10, 90, 35.7),
        ],
        strict=True,
    )
)
KANG_NOTE = (
    "The instances are drawn afresh, so classes differ by sampling. The paper's two further "
    "longest paths are likely the first and a last evaluation. Conde's method does worse here: it "
    "follows Kang's description, which leaves open how the stored rivals are compared."
)

KANG_YOON = "1.0 to 1.6", 38, "0.8 to 1.2", 44
KANG_YOON_NOTE = (
    "The paper reports 24%. Its worked example contradicts its equation (3), which is what runs "
    "here, so its code likely tried other prefixes. Only its totals are compared."
)

PARK_CONDITIONS = (100, 50, 0.5), (50, 100, 0.75), (150, 200, 0.25)
PARK_POLICIES = {
    "SD-BW": (91.7, 92.4, 96.5),
    "SD-SW": (94.5, 94.2, 96.5),
    "BD-BW": (82.4, 90.2, 96.5),
    "BD-SW": (82.2, 90.2, 96.5),
    "SW-SD": (92.1, 93.8, 96.5),
    "SW-BD": (91.4, 93.6, 96.5),
    "BW-SD": (82.7, 90.2, 96.5),
    "BW-BD": (82.8, 90.2, 96.5),
    "MaxST": (81.9, 90.0, 96.5),
}
PARK_SIZES = dict(
    zip(
        itertools.product((50, 100, 150, 200), (50, 100, 200)),
        [
            (95.6, 94.4, 94.0),
            (95.4, 93.4, 94.2),
            (98.9, 97.5, 95.3),
            (96.4, 94.5, 92.8),
            (95.2, 93.3, 92.7),
            (97.9, 94.6, 92.2),
            (96.1, 93.7, 93.6),
            (94.9, 94.8, 91.8),
            (96.5, 93.6, 92.2),
            (95.5, 94.6, 93.3),
            (95.1, 93.2, 91.3),
            (95.6, 92.7, 90.8),
        ],
        strict=True,
    )
)
PARK_NOTE = (
    "The quantities are assumed to be uniform, and the grouping ratio to be the count over the "
    "whole batches in the total. The paper's quantities must differ, since at mean 50 some of its "
    "ratios are above what `auto` proves possible. Narrower ones would also explain why its poor "
    "policies lose so much less."
)

CHANG = {
    5: (121, 116, 110, 105, 104),
    20: (115, 112, 108, 104, 103),
    40: (114, 110, 108, 104, 103),
    70: (114, 110, 107, 104, 103),
    100: (113, 109, 107, 104, 103),
}
CHANG_NOTE = (
    "With few jobs the bound as published gives far higher ratios than the table. Adding the "
    "tallest job's crew comes close, so the paper's code likely had that or a like term."
)
