"""The fastest NumPy simulation that we could write, for finish-to-start links and triangles.

It works on one activity's scenarios at a time, in place, in chunks that fit the cache. It takes raw
bits from NumPy's fastest generator, draws a triangle as a mix of the larger and the smaller of two
uniform numbers, and finds what is critical with masks, so that it needs no late times.
"""

import numpy as np

import robustfast as rf


class NumpyRisk:
    def __init__(self, project: rf.Project, dtype: type = np.float64) -> None:
        """The activities must be numbered in topological order."""
        self.dtype = dtype
        self.before = [[link.activity for link in links] for links in project.predecessors]
        self.last = sorted({*range(len(self.before))} - {k for own in self.before for k in own})
        self.lower = project.lower.astype(dtype)
        self.rise, self.fall = (
            (width / 2**31).astype(np.float32)
            for width in (project.likely - project.lower, project.upper - project.likely)
        )

    def run(self, samples: int, chunk: int, seed: int = 0) -> tuple[np.ndarray, np.ndarray]:
        """The lengths, and each activity's criticality. ``chunk`` divides ``samples``."""
        count, bits = len(self.before), np.random.SFC64(seed)
        lengths, counts = np.empty(samples, self.dtype), np.zeros(count)
        finish, critical = np.empty((count, chunk), self.dtype), np.empty((count, chunk), bool)
        tight = [np.empty((len(own) * (len(own) > 1), chunk), bool) for own in self.before]
        for first in range(0, samples, chunk):
            self._forward(bits, finish, tight)
            length = lengths[first : first + chunk]
            length[:] = 0
            for k in self.last:
                np.maximum(length, finish[k], length)
            critical[:] = False
            for k in self.last:
                np.equal(finish[k], length, critical[k])
            self._backward(critical, tight, counts)
        return lengths, counts / samples

    def _forward(self, bits: np.random.SFC64, finish: np.ndarray, tight: list[np.ndarray]) -> None:
        chunk = finish.shape[1]
        both, (high, low) = np.empty((2, chunk), np.float32), np.empty((2, chunk), np.float32)
        one, other, rows = *both, list(finish)
        middle = self.lower + (self.rise + self.fall) * 2**30  # signed bits are centred on 0
        steps = zip(rows, self.before, tight, self.rise / 2, self.fall / 2, middle, strict=True)
        for own, before, masks, rise, fall, base in steps:
            np.copyto(both, bits.random_raw(chunk).view(np.int32).reshape(2, -1), "unsafe")
            np.multiply(np.maximum(one, other, out=high), rise, high)
            np.multiply(np.minimum(one, other, out=low), fall, low)
            np.add(high, low, high)
            start = rows[before[0]] if before else 0
            for k in before[1:]:
                start = np.maximum(start, rows[k], out=own)
            for k, mask in zip(before, masks, strict=False):
                np.equal(rows[k], start, mask)
            np.add(start, np.add(high, np.float32(base), high), own)

    def _backward(self, critical: np.ndarray, tight: list[np.ndarray], counts: np.ndarray) -> None:
        for later in reversed(range(len(critical))):
            own, masks = critical[later], tight[later]
            if times := np.count_nonzero(own):
                counts[later] += times
                passed = np.logical_and(masks, own, masks) if len(masks) else [own]
                for k, mask in zip(self.before[later], passed, strict=False):
                    critical[k] |= mask
