"""`formula` and `external`. Expected values are plain sums, and EN 1992-1-1 table 3.1."""

import json
import math

import pytest

import tiebar
from study_support import assert_range, warned
from support import REGISTRY, case, governs, refusal, result, without_none

WALL = {"kind": "external", "unit": "kN", "concrete": "C30/37", "steel": "B500B"}
BARE = {"concrete": None, "steel": None}
GAMMA_RD = 1.06


def raw(member, E=600, **keys):
    return case(member, {"E": E}, base=WALL, **keys)


def check(member, E=600, **keys):
    return result(raw(member, E, **keys)).checks["resistance"]


def formula(text, **member):
    return {"kind": "formula", "resistance": text, **member}


def test_a_formula_takes_design_strengths():
    found = check(formula("20 * f_c + f_y + 7"), parameters={"alpha_cc": 0.9})
    governs(found, effect=600, resistance=(20 * 0.9 * 30 / 1.5 + 500 / 1.15 + 7) / GAMMA_RD)


@pytest.mark.parametrize(("A", "mode", "R"), [(50, "A * f_c", 1000), (90, "3 * f_y", 1500 / 1.15)])
def test_the_least_part_of_a_formula_governs(A, mode, R):
    found = check(formula("min(A * f_c, 3 * f_y)", values={"A": A}))
    governs(found, mode, effect=600, resistance=R / GAMMA_RD)
    assert (found.values["R_1"], found.values["R_2"]) == pytest.approx((20 * A, 1500 / 1.15))


def test_a_global_format_takes_no_partial_factor():
    keys = {"format": "characteristic", "options": {"gamma_R": 2}}
    governs(check(formula("20 * f_c + f_y"), **keys), effect=600, resistance=550)


@pytest.mark.parametrize("name", ["f_c", "unfavourable", "two words"])
def test_a_value_needs_a_name_of_its_own(name):
    assert "cannot be used" in refusal(raw(formula("900", values={name: 1})))


def test_only_a_variable_can_be_unfavourable():
    assert "member.unfavourable" in refusal(raw(formula("900", unfavourable=["P"])))


def test_a_given_design_result():
    governs(check({"results": {"design": 900}}), effect=600, resistance=900 / GAMMA_RD)


@pytest.mark.parametrize(
    ("results", "field"),
    [
        ({"mean": 900, "characteristic": 900}, "characteristic"),
        ({"characteristic": 899, "design": 900}, "design"),
        ({"mean": 899, "reduced": 900}, "reduced"),
    ],
)
def test_results_in_the_wrong_order_are_refused(results, field):
    assert f"member.results.{field}" in refusal(raw({"results": results}))


def test_a_design_result_may_equal_the_others():
    assert check({"results": {"mean": 900, "design": 900, "reduced": 900}}).verdict == "pass"


def test_a_given_characteristic_result_is_at_the_given_values():
    def found(P):
        member = {"results": {"characteristic": 900}, "values": {"P": P}, "unfavourable": ["P"]}
        law = {"distribution": "normal", "mean": 200, "sd": 10}
        return check(member, format="characteristic", options={"gamma_R": 1}, variables={"P": law})

    assert "Give P its 5 % value, 216.45," in found(216.4).reason  # 200 + 1.645 * 10
    assert found(216.42).verdict == "pass"


def test_only_a_command_can_be_run_again():
    kind = REGISTRY.members["external"]
    assert kind.variables(kind.fields(unit="kN", command=("solver",)))["repeatable"] is True
    assert kind.variables(kind.fields(unit="kN", runs="r.csv"))["repeatable"] is False
    assert "cannot be used" in refusal(raw({"values": {"repeatable": 1}}))


def test_a_missing_result_is_named():
    member = {"results": {"mean": 1200, "design": 900}}
    assert "sampled runs" in refusal(raw(member, format="probabilistic"))
    assert "characteristic values" in refusal(raw(member, format="ecov"))
    accident = raw(member) | {"effects": {"blow": {"E": 600, "situation": "accidental"}}}
    assert "not accidental ones" in refusal(accident)
    assert "member.results: missing" in refusal(raw({}))


@pytest.mark.parametrize(
    ("member", "words"),
    [
        ({"results": {"design": 900}, "runs": "r.csv"}, "give one of"),
        ({"results": {"design": 900}, "command": ["solver"]}, "give one of"),
        ({"runs": "r.csv", "command": ["solver"]}, "give one of"),
        ({"runs": "r.csv", "template": "t"}, "member.template: it goes with `command`"),
        ({"command": ["solver"], "output": "../out"}, "member.output: name a file in this folder"),
        ({"command": ["solver"], "files": ["a\0"]}, "not a file's name"),
    ],
)
def test_sources_that_do_not_go_together(member, words):
    assert words in refusal(raw(member))


@pytest.mark.parametrize("f_ck", [30, 50, 55, 90])
def test_a_planned_run_has_the_properties_of_table_3_1(f_ck):
    plan = tiebar.plan(raw({"concrete": {"f_ck": f_ck}, "values": {"t": 250}}), format="ecov")
    f_cm = f_ck + 8
    f_ctm = 0.3 * f_ck ** (2 / 3) if f_ck <= 50 else 2.12 * math.log(1 + f_cm / 10)
    eps_cu1 = 3.5 if f_ck <= 50 else 2.8 + 27 * ((98 - f_cm) / 100) ** 4
    runs = {run["run"]: run for run in plan.values["runs"]}
    for name, f_c, f_y in (("mean", f_cm, 550), ("characteristic", f_ck, 500)):
        assert runs[name] == pytest.approx(
            {
                "run": name,
                "f_c [MPa]": f_c,
                "f_y [MPa]": f_y,
                "t": 250,
                "E_c [MPa]": 22000 * (f_c / 10) ** 0.3,
                "f_ct [MPa]": f_ctm * (f_c / f_cm) ** (2 / 3),
                "eps_c1": min(0.7 * f_c**0.31, 2.8) / 1000,
                "eps_cu1": eps_cu1 / 1000,
                "resistance [kN]": None,
                "mode": None,
            }
        )


def test_a_plan_samples_50_runs_unless_told():
    runs = tiebar.plan(raw({}), format="probabilistic").values["runs"]
    assert [run["run"] for run in runs].count("sample") == 50


@pytest.fixture
def tabled(tmp_path, monkeypatch):
    """A member whose design run has f_c = 20 and nothing else, with the rows of its table."""
    monkeypatch.chdir(tmp_path)

    def write(*rows, heading="f_c,resistance,mode", **member):
        (tmp_path / "r.csv").write_text("\n".join([heading, *rows]))
        return {"runs": "r.csv", "steel": None} | member

    return write


def test_the_weakest_of_the_nearest_rows_counts(tabled):
    rows = ["30,400,far", "20.001,850,near", "20,900,strong", "20,,", "20,800,shear"]
    governs(check(tabled(*rows)), "shear", effect=600, resistance=800 / GAMMA_RD)


@pytest.mark.parametrize(("other", "R"), [("19.997985", 799.95), ("19.9979", 800)])
def test_rows_that_are_as_near_within_1_per_cent_count_alike(tabled, other, R):
    assert check(tabled("20.002,800,", f"{other},799.95,")).values["R"] == R


@pytest.mark.parametrize(
    ("row", "verified"),
    [
        *(("Design,17,799", False), ("design,17,800", True), ("design,17,", True)),
        *((",20.001,799", False), (",20.99,799", False), (",21.01,100", True)),
        # A strength that is 2 % less explains a resistance that is 2 % less.
        *((",19.6,783", False), (",19.6,785", True)),
        *(("sample,20.5,759", False), ("sample,20.5,761", True), ("mean,38,100", True)),
    ],
)
def test_a_lower_row_that_seems_meant_for_a_run_is_not_dropped(tabled, row, verified):
    found = result(raw(tabled("design,20,800", row, heading="run,f_c,resistance")))
    assert (found.verdict == "pass") == verified
    assert (
        "seems meant for the run `design`" in str(found.checks["resistance"].reason)
    ) != verified
    assert warned(found, "match no planned run are not used: 1,") != row.endswith(",")


@pytest.mark.parametrize(
    ("row", "verified"),
    [
        ("38.76,-100,785", True),
        ("37.24,-100,785", False),
        ("38,-98,785", True),
        ("38,-98,783", False),
    ],
)
def test_a_row_may_be_lower_for_more_of_what_is_unfavourable(tabled, row, verified):
    keys = {"heading": "f_c,P,resistance", "values": {"P": -100}, "unfavourable": ["f_c"]}
    at_mean = {"format": "global-factor", "options": {"V_R": 0.1}}
    reason = check(tabled("38,-100,800", row, **keys), **at_mean).reason
    assert ("seems meant" not in str(reason)) == verified


def test_members_and_situations_share_a_table(tabled):
    rows = ("design,20,800", "design,25,1000", "design,16.667,700", "design,20.833,810")
    member = without_none(WALL | tabled(*rows, heading="run,f_c,resistance"))
    effects = {"u": {"E": 600}, "blow": {"E": 600, "situation": "accidental"}}
    members = {"A": member, "B": member | {"concrete": "C25/30"}}
    found = tiebar.check({"code": "en1992", "members": members, "effects": effects})
    assert found.verdict == "pass"
    assert not any(warned(each, "no planned run") for each in found.results)


def test_a_row_matches_to_the_digits_that_a_spreadsheet_keeps(tabled):
    assert check(tabled("20.0039,800,")).values["R"] == 800
    assert "no run with f_c = 20." in refusal(raw(tabled("20.0041,800,")))
    both = tabled("20,400,800", heading="f_c,f_y,resistance", steel="B500B")
    assert "no run with f_c = 20, f_y = 434.78" in refusal(raw(both))


def test_a_table_may_have_other_units_and_a_value_of_zero(tabled):
    heading = "f_c [kPa],gap,resistance [MN]"
    member = tabled("20000,0,0.8", "20000,1e-9,0.7", heading=heading, values={"gap": 0})
    assert check(member).values["R"] == pytest.approx(800)
    small = tabled("20,-0.00101,700", heading="f_c,gap,resistance", values={"gap": -0.001})
    assert "no run with" in refusal(raw(small))
    assert check(small | {"values": {"gap": -0.00101}}).values["R"] == 700
    nearly = tabled("20,-5.0001,700", heading="f_c,gap,resistance", values={"gap": -5})
    assert check(nearly).values["R"] == 700


def test_a_run_with_other_properties_is_not_the_planned_one(tabled):
    def found(E_c, eps_cu1):
        rows = ("30,1,1,900", f"20,{E_c},{eps_cu1},800")
        return check(tabled(*rows, heading="f_c,E_c [GPa],eps_cu1,resistance"))

    E_c = 22 * 2**0.3
    for cells in (("", ""), (1.0249 * E_c, 0.004), (0.9751 * E_c, 0.003)):
        assert found(*cells).values["R"] == 800
    assert "has E_c = " in found(1.0251 * E_c, "").reason
    assert "has eps_cu1 = 0.00401" in found("", 0.004012).reason
    reason = "the run with f_c = 20 has E_c = 12346, but the plan has 27085"
    assert found(12.3456, "").reason == reason


def test_the_reason_counts_the_runs_that_have_no_result(tabled):
    one = check(tabled("20,,shear")).reason
    assert one == "the run with f_c = 20 has no resistance in the table"
    keys = {"format": "probabilistic", "options": {"samples": 12}}
    planned = [run["f_c [MPa]"] for run in tiebar.plan(raw({"steel": None}, **keys)).values["runs"]]
    rows = [f"{f_c},{'' if i in (2, 3) else 30 * f_c},x" for i, f_c in enumerate(planned)]
    reason = check(tabled(*rows), **keys).reason
    assert (reason.count("has no resistance"), reason[-20:]) == (1, "(1 more runs failed)")


@pytest.mark.parametrize("keys", [{"files": ["out"]}, {"files": ["./out"]}, {"template": "out"}])
def test_an_output_that_the_program_did_not_write_is_no_result(tmp_path, monkeypatch, keys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "out").write_text("resistance = 1000\n")
    script = "open('out', 'a').write('no licence')" if "files" in keys else "pass"
    member = BARE | {"command": ["{python}", "-S", "-c", script], "output": "out", **keys}
    assert result(raw(member), allow_commands=True).verdict == "not-verified"


def test_a_command_gets_its_files_and_leaves_an_old_output_behind(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.py").write_text("import sys; open(sys.argv[1], 'a').write(open('in').read())")
    (tmp_path / "in").write_text("mode = {unknown}\nresistance = {t}")
    (tmp_path / "out").write_text("stale ")
    member = BARE | {"values": {"t": 750}, "template": "in", "output": "out"}
    member["command"] = ["{python}", "-S", "m.py", "out"]
    found = result(raw(member), allow_commands=True).checks["resistance"]
    governs(found, "{unknown}", effect=600, resistance=750 / GAMMA_RD)
    (record,) = tmp_path.glob("*.runs/*.json")
    assert json.loads(record.read_text())["inputs"] == {"t": 750}
    assert "member.template" in refusal(raw(member | {"template": "gone"}), allow_commands=True)


@pytest.mark.parametrize(
    ("attempt", "field", "low", "high"),
    [
        (lambda v: check({"results": {"design": v}}), "design", 1e-12, 1e12),
        (lambda v: check({"command": ["solver"], "timeout": v}), "timeout", 0.01, 1e7),
        (lambda v: check(formula("A", values={"A": v})), "A", -1e18, 1e18),
        (lambda v: check(formula("900"), v), "E", -1e12, 1e12),
    ],
)
def test_an_implausible_number_is_refused(attempt, field, low, high):
    assert_range(attempt, field, low, high)


def test_a_table_refuses_an_implausible_resistance(tabled):
    assert_range(lambda v: check(tabled(f"20,{v!r},x")), "resistance", 1e-12, 1e12)


def test_what_the_kinds_declare():
    assert not any(REGISTRY.resistance_models[m].load_dependent for m in ("formula", "external"))
    assert REGISTRY.members["external"].fields(unit="kN").timeout == 24 * 3600
    assert REGISTRY.resistance_models["external"].outside


@pytest.mark.parametrize(("text", "named"), [("A * f_c", True), ("k * A * f_c", False)])
def test_a_value_that_the_formula_leaves_out_is_named(text, named):
    raw = case(formula(text, values={"A": 50, "k": 0.8}), {"E": 600}, base=WALL)
    assert any(line.endswith("does not use values.k") for line in result(raw).warnings) == named


@pytest.mark.parametrize("format", ["global-factor", "adjusted"])
@pytest.mark.parametrize(("share", "verdict"), [(0.99, "not-verified"), (1.01, "pass")])
def test_a_given_variation_must_fit_the_characteristic_result(format, share, verdict):
    """R_d meets R_k = 1000 where 1200 exp(-3.04 V_R), over gamma_Rd if it applies, is 1000."""
    own = {"mean_theta": 1.3, "V_theta": 0} if format == "adjusted" else {}
    V_R = math.log(1.2 if own else 1.2 / GAMMA_RD) / 3.04
    member = {"results": {"mean": 1200, "characteristic": 1000}}
    assert check(member, format=format, options={"V_R": share * V_R, **own}).verdict == verdict


@pytest.mark.parametrize(("shear", "verdict"), [("f_ck", "not-verified"), ("f_c", "pass")])
def test_a_grade_that_raises_the_resistance_is_seen_beside_the_strength(shear, verdict):
    text = f"min(100 * {shear} ** (1 / 3), 100 * (1 - f_ck / 250) * f_c) / 1"
    assert check(formula(text), 10, format="ecov").verdict == verdict


@pytest.mark.parametrize("format", ["partial-factors", "ecov", "global-resistance"])
def test_a_result_serves_only_codes_with_the_first_ones_strengths(format):
    codes = ["en1992", "en1992-de", "en1992-se"]  # alpha_cc is 1, 0.85 and 1
    given = {"design": 900, "reduced": 1000, "characteristic": 1100, "mean": 1300}
    found = tiebar.check(raw({"results": given}), code=codes, format=format).results
    assert [each.verdict for each in found] == ["pass", "not-verified", "pass"]
