"""What an action may say, which distribution it gets, and the partial factor format.

Expected values are EN 1990 (6.6), table A1.1 and Turkstra's rule, worked on a plain hanger.
"""

import pytest

import tiebar
from study_support import assert_range, hangers, model, warned
from support import REGISTRY, case, refusal, result

LOADS = REGISTRY.load_models["en1990"]
DEAD = {"type": "permanent", "N": 10}
OFFICE = {"type": "imposed", "category": "B", "N": 20}
SNOW = {"type": "snow", "N": 4}
PLAIN, NUMERICAL = hangers(model("rod")), hangers(model("rod", numerical=True))


def raw(*actions, **keys):
    named = {f"a{i}": action for i, action in enumerate(actions)}
    return case(base={"kind": "hanger"}, actions=named, **keys)


def hanger(*actions, registry=PLAIN, **keys):
    return result(raw(*actions, **keys), registry)


def effect(*actions, **keys):
    return hanger(*actions, **keys).checks["rod"].effect


@pytest.mark.parametrize(
    ("action", "words"),
    [
        ({"type": "imposed", "N": 1}, "category: missing"),
        (SNOW | {"category": "B"}, 'category: it belongs to type = "imposed"'),
        (OFFICE | {"s_k": 2}, 's_k: it belongs to type = "snow"'),
        (DEAD | {"group": "g"}, "group: a permanent action is always there"),
    ],
)
def test_a_key_that_does_not_fit_the_type_is_refused(action, words):
    assert words in refusal(raw(action), PLAIN)


@pytest.mark.parametrize(
    ("site", "psi_0"),
    [({}, 0.9), ({"s_k": 2}, 0.2), ({"s_k": 2, "altitude": 300}, 0.2 + 0.3), ({"s_k": 20}, 0.9)],
)
def test_psi_of_snow_may_follow_the_site_and_is_the_heaviest_without_one(site, psi_0):
    rule = {"psi_0": {"snow": "min(s_k / 10, 0.9) + altitude / 1000"}}
    assert effect(OFFICE, SNOW | site, parameters=rule) == pytest.approx(30 + 1.5 * psi_0 * 4)


def test_the_consequence_class_raises_6_10b_too():
    keys = {"consequence_class": "CC3", "parameters": {"combination": "6.10ab"}}
    assert effect(DEAD, OFFICE, **keys) == pytest.approx(1.1 * (0.85 * 13.5 + 30))


def test_the_characteristic_combination():
    registry = hangers(model("rod", situations=("characteristic",)))
    assert effect(DEAD, OFFICE, SNOW, registry=registry) == pytest.approx(10 + 20 + 0.5 * 4)


def test_every_part_of_an_accident_acts_in_full():
    blow = {"type": "accidental", "N": 7, "part_of": "crash"}
    assert effect(blow, blow, blow) == pytest.approx(21)


def test_a_later_part_leads_with_an_earlier_one_of_another_category():
    store = {"type": "imposed", "category": "E", "N": 10, "part_of": "q"}
    psi_0 = {"psi_0": {"snow": {"default": 0, "E-leads": 1}}}
    assert effect(OFFICE | {"part_of": "q"}, store, SNOW, parameters=psi_0) == pytest.approx(
        1.5 * 34
    )


def test_a_load_beside_the_parts_of_another_is_doubted():
    part = OFFICE | {"part_of": "q"}
    assert warned(hanger(part, part, OFFICE), "taken as independent")


def test_a_group_may_have_the_name_of_an_action_outside_it():
    assert effect(OFFICE, SNOW, SNOW | {"group": "a1"}) == pytest.approx(30 + 2 * 0.75 * 4)


@pytest.mark.parametrize(("situations", "N"), [(("accidental",), 20), (("persistent",), 43.5)])
def test_a_check_for_accidents_alone_needs_no_accidental_action(situations, N):
    registry = hangers(model("rod", situations=situations))
    assert effect(DEAD, OFFICE, registry=registry) == pytest.approx(N)


def test_another_check_has_no_accidental_combination_without_one():
    assert effect(DEAD, parameters={"gamma_G_sup": 0.8, "gamma_G_inf": 0.8}) == pytest.approx(8)


@pytest.mark.parametrize(("options", "gamma_Rd"), [({}, 1.06), ({"gamma_Rd": 1.25}, 1.25)])
def test_gamma_rd_divides_the_resistance_of_a_numerical_model(options, gamma_Rd):
    found = hanger(DEAD, registry=NUMERICAL, options=options).checks["rod"]
    assert (found.effect, found.resistance) == pytest.approx((13.5, 100 / gamma_Rd))


@pytest.mark.parametrize("options", [{}, {"gamma_Rd": 1.25}])
def test_a_code_formula_takes_no_gamma_rd_and_says_so(options):
    found = hanger(DEAD, options=options)
    assert found.checks["rod"].resistance == 100
    assert warned(found, "gamma_Rd is for numerical models") == bool(options)


class Profile:
    """Stands in for a code: each distribution is its own name and period."""

    reference_period = 50

    def __init__(self, *names, permanent_actions="independently", not_for=()):
        self.names, self.permanent_actions, self.not_for = names, permanent_actions, not_for

    def get(self, parameter, key):
        return {"accompanying_period": {"imposed": 5, "snow": 1}}[parameter][key]

    def is_for(self, name, key):
        return key not in self.not_for

    def distribution(self, name, period=None):
        return (name, period) if name in self.names else None


TYPES = ("permanent", "imposed", "snow")
ACTIONS = {
    "slab": LOADS.fields(type="permanent"),
    "office": LOADS.fields(type="imposed", category="B"),
    "drift": LOADS.fields(type="snow"),
}


def scenarios(profile, situation="persistent", actions=ACTIONS):
    return {rule.name: rule for rule in LOADS.randomise(actions, profile, situation, False)}


def test_the_leading_action_is_the_greatest_in_the_reference_period():
    found = scenarios(Profile(*TYPES, "drift", "theta_snow"))
    for leader, office, drift in (("office", 50, 1), ("drift", 5, 50)):
        assert found[f"{leader} leads"].random == {
            "slab": {"slab": ("permanent", None)},
            "office": {"office": ("imposed", office)},
            "drift": {"drift": ("drift", drift), "theta_snow": ("theta_snow", None)},
        }


@pytest.mark.parametrize(("own", "variable"), [((), "permanent"), (("slab",), "slab")])
def test_permanent_actions_that_vary_together_share_a_variable_unless_they_have_one(own, variable):
    random = scenarios(Profile(*TYPES, *own, permanent_actions="together"))["office leads"].random
    assert (random["slab"], [*random["office"]]) == ({variable: (variable, None)}, ["office"])


@pytest.mark.parametrize(
    ("how", "own", "apart"),
    [
        ("by-direction", (), ("permanent",)),
        ("by-direction", ("slab",), ()),
        ("together", (), ()),
    ],
)
def test_only_a_shared_permanent_variable_is_split_by_direction(how, own, apart):
    rule = scenarios(Profile(*TYPES, *own, permanent_actions=how))["office leads"]
    assert tuple(rule.by_direction) == apart


@pytest.mark.parametrize(
    ("categories", "own", "not_for", "unfit"),
    [
        ("B", (), "", ""),
        ("E", (), "", ""),
        ("AB", (), "", ""),
        ("BE", (), "", "E"),
        ("BE", ("imposed_E",), "", ""),
        ("BE", ("imposed_B",), "", ""),
        ("BC", (), "C", "C"),
        ("BC", ("load_C",), "C", ""),
    ],
)
def test_an_imposed_load_does_not_take_the_distribution_of_another_use(
    categories, own, not_for, unfit
):
    """The profile may rule a category out, and storage (E) shares with no other."""
    actions = {f"load_{c}": LOADS.fields(type="imposed", category=c) for c in categories}
    actions["drift"] = ACTIONS["drift"]
    rule = scenarios(Profile(*TYPES, *own, not_for=set(not_for)), actions=actions)["drift leads"]
    assert [*rule.unverified] == [f"load_{c}" for c in unfit]
    for c in unfit:
        assert f"category {c}. Give variables.load_{c}" in rule.unverified[f"load_{c}"]


def test_in_an_accident_nothing_leads_and_the_accident_is_as_given_unless_told():
    actions = ACTIONS | {"crash": LOADS.fields(type="accidental")}
    ((name, rule),) = scenarios(Profile(*TYPES), "accidental", actions).items()
    assert (name, rule.random["office"]) == ("accidental", {"office": ("imposed", 5)})
    assert (rule.random["crash"]["crash"].mean, rule.random["crash"]["crash"].sd) == (1, 0)
    (rule,) = scenarios(Profile(*TYPES, "accidental"), "accidental", actions).values()
    assert rule.random["crash"] == {"crash": ("accidental", None)}


def test_an_action_with_no_distribution_is_refused():
    with pytest.raises(tiebar.InputError, match=r"variables\.drift: missing"):
        scenarios(Profile("permanent", "imposed"))


@pytest.mark.parametrize(
    ("attempt", "field", "low", "high"),
    [
        (lambda v: hanger(SNOW | {"altitude": v}), "altitude", 0, 5000),
        (lambda v: hanger(SNOW | {"s_k": v}), "s_k", 0.1, 30),
        (lambda v: hanger(DEAD, options={"gamma_Rd": v}), "gamma_Rd", 1, 3),
    ],
)
def test_an_implausible_number_is_refused(attempt, field, low, high):
    assert_range(attempt, field, low, high)


def test_what_a_profile_may_give():
    declared = (*LOADS.parameters, *REGISTRY.safety_formats["partial-factors"].parameters)
    ranges = {"gamma_Q": (0.5, 3), "psi_0": (0, 1), "xi": (0.5, 1), "gamma_Rd": (1, 3)}
    ranges |= {"reference_period": (0.01, 1000), "accompanying_period": (1e-4, 1000)}
    ranges["target_period"] = ranges["reference_period"]
    assert ranges.items() <= {one.name: (one.low, one.high) for one in declared}.items()


def test_a_target_is_for_the_50_years_of_table_b2_unless_the_profile_says():
    assert {one.name: one.default for one in LOADS.parameters}["target_period"] == 50


@pytest.mark.parametrize("key", ["group", "part_of"])
def test_a_blank_name_joins_nothing(key):
    blank = {key: " "}
    assert effect(DEAD | blank, OFFICE | blank, SNOW | blank) == pytest.approx(13.5 + 30 + 0.75 * 4)


@pytest.mark.parametrize(
    ("action", "names", "doubted"),
    [
        (OFFICE, {"group": "q", "part_of": "q"}, True),
        (OFFICE, {"group": "sides", "part_of": "q"}, False),
        (OFFICE, {}, False),
        (SNOW, {"group": "q", "part_of": "q"}, False),
    ],
)
def test_imposed_parts_that_their_own_group_keeps_apart_are_doubted(action, names, doubted):
    assert bool(warned(hanger(action | names, action | names), "keeps them apart")) == doubted
