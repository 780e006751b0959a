"""Moments that a table gives at several heights of one column.

A column buckles as a whole, so its greatest moments count together wherever they stand. And a
moment that changes along it needs a shear force, whether or not the table has that.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain, product
from typing import Any

import numpy as np

from tiebar._input.batch import Batch
from tiebar._input.statics import Words
from tiebar._tables.by_member import greatest, spread
from tiebar._tables.places import Places, numbered
from tiebar._types import Floats, Ints, pick

_SHEAR = {"M_y": "V_z", "M_z": "V_y"}
_ROUNDED = 1.01
_SLIGHT = 1.0
"""Rounded moments at close heights may seem to need a shear of so many kN."""

Rows = tuple[Ints, Words, dict[str, Floats]]
"""The member, the name and the load effects of each row."""


def has_ends(batch: Batch) -> bool:
    """Tell a kind that takes end moments, as a column does."""
    return any(effect.name == "M_y_top" for effect in batch.effects)


def as_a_whole(
    batch: Batch,
    owner: Ints,
    groups: Sequence[Any],
    labels: Words,
    effects: Mapping[str, Floats],
    places: Callable[[], Places],
) -> Rows:
    """Add to a column's rows those that follow from the rows of one group together."""
    if not effects or not has_ends(batch) or not (np.diff(owner) == 0).any():
        return owner, labels, dict(effects)
    parts = [(owner, labels, dict(effects))]
    if {"M_y", "M_z"} <= effects.keys():
        parts.append(_peaks_together(owner, groups, labels, effects))
    if hasattr(batch.spec, "length") and not any(n.endswith(("_top", "_bottom")) for n in effects):
        length = np.broadcast_to(pick(batch.spec.length, owner), owner.shape) / 1000
        group = numbered(zip(owner.tolist(), groups, strict=True))
        parts += _end_moments(owner, group, labels, effects, length)
        parts.append(_kinks(owner, group, labels, effects, length, places()))
    owners, names, tables = zip(*parts, strict=True)
    order, blank = np.argsort(np.hstack(owners), kind="stable"), 0 * next(iter(effects.values()))
    joined = {
        name: np.concatenate([own.get(name, blank[np.zeros_like(o)]) for o, _, own in parts])[order]
        for name in dict.fromkeys(chain(*tables))
    }
    return np.hstack(owners)[order], np.hstack(names)[order], joined


def _peaks_together(
    owner: Ints, groups: Sequence[Any], labels: Words, effects: Mapping[str, Floats]
) -> Rows:
    """Give rows that have the greatest M_y and M_z of those rows of a member that share a group."""
    members: dict[tuple[int, Any], list[int]] = {}
    for row, key in enumerate(zip(owner.tolist(), groups, strict=True)):
        members.setdefault(key, []).append(row)
    sizes = {name: np.abs(values).reshape(len(owner), -1) for name, values in effects.items()}
    pairs = [pair for rows in members.values() for pair in _peaks(np.array(rows), sizes)]
    y, z = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
    force = sizes["N"].sum(axis=1) if "N" in sizes else np.zeros(len(owner))
    rest = np.where(force[y] >= force[z], y, z)
    joined = {
        name: values[{"M_y": y, "M_z": z}.get(name, rest)] for name, values in effects.items()
    }
    return owner[y], labels[y] + " + M_z of " + labels[z], joined


def _peaks(rows: Ints, sizes: Mapping[str, Floats]) -> Iterator[tuple[int, int]]:
    """Yield the rows at which M_y and M_z peak in some load case, unless one row has both."""
    if len(rows) < 2:
        return
    M_y, M_z = sizes["M_y"], sizes["M_z"]
    peaks = (np.unique(rows[M[rows].argmax(axis=0)]).tolist() for M in (M_y, M_z))
    for y, z in product(*peaks):
        if (M_y[y] > M_y[z]).any() and (M_z[z] > M_z[y]).any():
            yield y, z


def _end_moments(
    owner: Ints, group: Ints, labels: Words, effects: Mapping[str, Floats], length: Floats
) -> Iterator[Rows]:
    """Yield rows of end moments, from which the kind judges the shear that they need."""
    for moment in (name for name in _SHEAR if name in effects):
        high, low = _steep(moment, group, length, effects).T
        if len(high):
            own = {name: values[high] for name, values in effects.items() if name not in _SHEAR}
            M = effects[moment]
            own |= {f"{moment}_top": M[high], f"{moment}_bottom": M[low]}
            yield owner[high], labels[high] + " to " + labels[low], own


def _steep(moment: str, group: Ints, length: Floats, effects: Mapping[str, Floats]) -> Ints:
    """Give the rows of a group's greatest and least moment, if some load case lacks their shear."""
    M = effects[moment].reshape(len(group), -1)
    V = np.abs(effects.get(_SHEAR[moment], 0 * M)).reshape(M.shape)
    ends = np.cumsum(np.bincount(group))
    pairs = []
    for own, shear in zip(M.T, V.T, strict=True):
        order = np.lexsort((own, group))
        high, low = order[ends - 1], order[ends - np.bincount(group)]
        steep = own[high] - own[low] > _ROUNDED * greatest(group, shear)[high] * length[high]
        pairs.append(np.column_stack([high, low])[steep])
    return np.unique(np.vstack(pairs), axis=0)


def _kinks(
    owner: Ints,
    group: Ints,
    labels: Words,
    effects: Mapping[str, Floats],
    length: Floats,
    places: Places,
) -> Rows:
    """Give a row for each stretch whose slope neither the given shear nor end moments cover."""
    moments = {name: effects[name].reshape(len(owner), -1) for name in _SHEAR if name in effects}
    if not moments:
        return owner[:0], labels[:0], {}
    first, second, apart = places.stretches(group, length, np.hstack([*moments.values()]))
    own = {name: values[first] for name, values in effects.items()}
    kinked = np.zeros(len(first), dtype=bool)
    for name, M in moments.items():
        V = effects.get(_SHEAR[name], 0 * M).reshape(M.shape)
        slope = (M[second] - M[first]) / apart[:, None]
        steep = np.zeros(len(first), dtype=bool)
        for case in range(M.shape[1]):
            whole = spread(group, M[:, case]) / length
            covered = np.maximum(greatest(group, np.abs(V[:, case])), whole)
            steep |= np.abs(slope[:, case]) > _ROUNDED * covered[first] + _SLIGHT
        if steep.any():
            shear = np.where(steep[:, None], slope, V[first])
            own[_SHEAR[name]], kinked = shear.reshape(own[name].shape), kinked | steep
    names = labels[first] + " to " + labels[second] + ", V = dM/dx"
    return owner[first][kinked], names[kinked], {name: row[kinked] for name, row in own.items()}
