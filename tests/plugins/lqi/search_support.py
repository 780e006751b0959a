"""A search with an exact answer: a lognormal resistance under a fixed load.

The costs and the constraint are equations 10 to 25 of Lapina (2021), worked design by design.
"""

import math

from scipy import stats

from study_support import ONE, lognormal, study

SIGMA, SIZES = 0.4, [2, 3, 4, 5, 6, 7, 8]
FIXED = {"permanent": ONE, "theta_R": ONE, "theta_E": ONE}
# The code sees a fifth of the median strength, so it needs p >= 5 * 1.35 * 1.06 = 7.2.
MEMBER = {"kind": "formula", "unit": "kN", "resistance": "p * r", "values": {"p": 3, "r": 2}}
MEMBER["partial_factors"] = {"p": 1, "r": 1}
SEARCH = {
    "member": MEMBER,
    "actions": {"load": {"type": "permanent", "E": 10}},
    "variables": FIXED | {"r": lognormal(SIGMA, 10)},
    "vary": {"values.p": {"values": SIZES}},
    "prices": {"base": 1000},
    "area": 20,
    "cost": "base + 10 * values_p",
    "demolition": "0.5 * cost",
    "discount_rate": 0.04,
    "icaf": 3000,
    "swtp": 0,
}


def run(**keys):
    return study("optimum", **SEARCH | keys)


def among(*sizes):
    return {"values.p": {"values": list(sizes)}}


def rate(p):
    return -stats.norm.logcdf(math.log(p) / SIGMA) / 50


def entry(p, demolition=0.5, deaths=2, omega=0.02):
    C = 1000 + 10 * p
    total = C + C * omega / 0.04 + rate(p) * (C + demolition * C + deaths * 3000) / 0.04
    beta = stats.norm.isf(1 - math.exp(-rate(p)))
    return {"p": p, "beta": beta, "cost": C / 20, "life_cycle_cost": total / 20}


def flat(found):
    names = ("beta", "cost", "life_cycle_cost")
    return {"p": found["design"]["values.p"]} | {name: found[name] for name in names}


ECONOMIC = min(SIZES, key=lambda p: entry(p)["life_cycle_cost"])


def least_acceptable(swtp):
    def beaten(p):
        safer = (q for q in SIZES if q > p)
        return any(0.06 * 10 * (q - p) < swtp * 2 * (rate(p) - rate(q)) for q in safer)

    return min(p for p in SIZES if not beaten(p))
