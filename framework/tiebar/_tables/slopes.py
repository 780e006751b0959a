"""The shear that a column's moments need between two heights, where the table gives less."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from tiebar._input.batch import Batch
from tiebar._input.statics import Words
from tiebar._tables.by_member import greatest
from tiebar._tables.heights import Rows, end_moments, has_ends
from tiebar._tables.places import Places, numbered
from tiebar._types import Floats, Ints, pick

_SHEAR = {"M_y": "V_z", "M_z": "V_y"}
_ROUNDED = 1.01
_STATION = 0.1
"""Against a shear that is given, two heights may lie so many metres farther apart than printed."""


def has_slopes(batch: Batch, effects: Mapping[str, Floats]) -> bool:
    """Tell a column whose rows may be its moments at several heights."""
    bent = not _SHEAR.keys().isdisjoint(effects)
    return bent and not end_moments(effects) and has_ends(batch) and hasattr(batch.spec, "length")


def needed_shear(
    batch: Batch,
    owner: Ints,
    groups: Sequence[Any],
    labels: Words,
    effects: Mapping[str, Floats],
    places: Places,
) -> Rows:
    """Give both ends of each stretch that is steeper than its group's shear, with V = dM/dx."""
    length = np.broadcast_to(pick(batch.spec.length, owner), owner.shape) / 1000
    group = numbered(zip(owner.tolist(), groups, strict=True))
    moments = {name: effects[name].reshape(len(owner), -1) for name in _SHEAR if name in effects}
    near, far = places.stretches(group, length), _extremes(group, np.hstack([*moments.values()]))
    first, second = np.hstack([near[:2], far])
    apart = np.hstack([near[2], length[far[0]]])[:, None]
    leeway = _STATION * (np.arange(len(first)) < len(near[0]))[:, None]
    shears, lacking = {}, np.zeros(len(first), dtype=bool)
    for name, M in moments.items():
        V, change = effects.get(_SHEAR[name], 0 * M).reshape(M.shape), M[second] - M[first]
        given = np.column_stack([greatest(group, np.abs(own))[first] for own in V.T])
        steep = (np.abs(change) > _ROUNDED * given * (apart + leeway)).any(axis=1)
        shear = np.where(steep[:, None], change / apart, V[first])
        shears[_SHEAR[name]], lacking = shear.reshape(-1, *effects[name].shape[1:]), lacking | steep
    kept = np.flatnonzero(lacking)
    kept = kept[np.argsort(owner[first[kept]], kind="stable")]
    ends, kept = np.column_stack([first, second])[kept].ravel(), kept.repeat(2)
    own = {name: values[ends] for name, values in effects.items()}
    own |= {name: values[kept] for name, values in shears.items()}
    return owner[ends], labels[first[kept]] + " to " + labels[second[kept]], own


def _extremes(group: Ints, moments: Floats) -> Ints:
    """Pair the rows of each group's least and greatest moment, about any axis in any load case."""
    ends = np.cumsum(counts := np.bincount(group))
    orders = (np.lexsort((own, group)) for own in moments.T)
    return np.unique(np.hstack([[own[ends - counts], own[ends - 1]] for own in orders]), axis=1)
