"""Finding the value of one field at which a member just passes."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping

import attrs
import numpy as np

from tiebar._progress import Progress, silent
from tiebar._types import Floats
from tiebar._verify.job import Job
from tiebar._verify.outcome import FAIL, PASS, VERDICTS
from tiebar._verify.sheet import Sheet
from tiebar._verify.variants import Variants

_SCAN = 24
_ZOOMS = 3
_AROUND = np.geomspace(1e-3, 1e3, 13)
_INVALID = "invalid"


@attrs.frozen
class Solution:
    value: float | None
    bound: str = ""
    """"least" or "greatest": on which side of it the member fails."""
    trials: dict[float, tuple[str, float]] = attrs.field(factory=dict)
    """The verdict and the utilisation at each value tried."""


class Solver:
    """Scans the field's plausible range, then closes in on the first change from fail to pass.

    Nothing is taken to be monotonic: too much steel fails as well as too little.
    """

    def __init__(
        self,
        variants: Variants,
        job: Job,
        path: str,
        progress: Progress = silent,
        factors: Mapping[str, float] | None = None,
    ) -> None:
        self._variants, self._job, self._path, self._progress = variants, job, path, progress
        self._factors = factors
        # A sampled result is too noisy for more digits.
        self._digits = 3 if job.format.random_loads else 6
        self._reader = variants.reader(path)
        self._trials: dict[float, tuple[str, float]] = {}

    def solve(self) -> Solution:
        low, high = self._reader.low, self._reader.high
        present = self._variants.present(self._path)
        self._try([*_spread(low, high, _SCAN), *([] if present is None else [present])])
        if low < 0 and present and not self._bracket():  # even steps pass over all usual sizes
            self._try(np.clip(present * _AROUND, low, high).tolist())
        for _ in range(_ZOOMS):
            if self._bracket():
                break
            self._zoom()
        if not (bracket := self._bracket()):
            return Solution(None, trials=self._trials)
        good, bad = self._close_in(*bracket)
        return Solution(good, "least" if bad < good else "greatest", self._trials)

    def _round(self, value: float) -> float:
        return float(round(value) if self._reader.whole else f"{value:.{self._digits}g}")

    def _try(self, values: list[float]) -> None:
        fresh = np.array(sorted({self._round(value) for value in values} - self._trials.keys()))
        self._trials |= dict.fromkeys(fresh.tolist(), (_INVALID, math.nan))
        valid, sheet = self._variants.attempt(
            {self._path: fresh}, lambda b: Sheet(self._job, b), self._factors
        )
        if sheet is not None:
            self._variants.refuse_fixed_laws(sheet.batch, self._job.profile, sheet.used)
            for value, verdict, share in zip(
                fresh[valid], sheet.verdicts, sheet.utilisation, strict=True
            ):
                self._trials[float(value)] = (VERDICTS[verdict], float(share))
        self._progress(min(len(self._trials) / (2 * _SCAN), 0.99))

    def _pairs(self) -> list[tuple[float, float]]:
        values = sorted(self._trials)
        return list(itertools.pairwise(values))

    def _bracket(self) -> tuple[float, float] | None:
        for pair in self._pairs():
            for good, bad in (pair, pair[::-1]):
                if (self._trials[good][0], self._trials[bad][0]) == (PASS, FAIL):
                    return good, bad
        return None

    def _zoom(self) -> None:
        """Look closer where a narrow range may hide: by the least failure, and at any change."""
        known = {value: share for value, (_, share) in self._trials.items() if share == share}
        best = min(known, key=known.__getitem__, default=None)
        self._try(
            [
                value
                for a, b in self._pairs()
                if best in (a, b) or self._trials[a][0] != self._trials[b][0]
                for value in _spread(a, b, 9)
            ]
        )

    def _close_in(self, good: float, bad: float) -> tuple[float, float]:
        """Use the Illinois method on the utilisation, and bisection where that says nothing."""
        with np.errstate(all="ignore"):
            excess = {end: float(np.log(self._trials[end][1])) for end in (good, bad)}
        kept = None
        for step in range(80):
            rise = excess[bad] - excess[good]
            share = (
                -excess[good] / rise if math.isfinite(rise) and rise > 0 and step % 4 < 3 else 0.5
            )
            # Stay a last digit inside the bracket, so that every step narrows it.
            digit = 1.0 if self._reader.whole else 10 ** (_magnitude(good, bad) + 1 - self._digits)
            if abs(bad - good) < 1.5 * digit:
                break
            margin = digit / abs(bad - good)
            value = self._round(good + min(max(share, margin), 1 - margin) * (bad - good))
            self._try([value])
            verdict, utilisation = self._trials[value]
            with np.errstate(all="ignore"):
                excess[value] = float(np.log(utilisation))
            good, bad, stays = (value, bad, bad) if verdict == PASS else (good, value, good)
            if stays == kept:
                excess[stays] /= 2
            kept = stays
        return good, bad


def _magnitude(*values: float) -> int:
    return math.floor(math.log10(max(map(abs, values))))


def _spread(low: float, high: float, count: int) -> Floats:
    if low < 0:
        return np.linspace(low, high, count)
    return np.hstack([low, np.geomspace(max(low, high * 1e-3 * (low == 0)), high, count)])
