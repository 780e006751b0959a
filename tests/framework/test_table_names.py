"""What the names of rows and sections betray. Outcomes are as docs/tables.md has them."""

import pytest

import tiebar
from support import BEAM, refusal

SPAN = BEAM | {"span": 6000, "support": "interior-span", "top": {"bars": "3x20", "axis": 50}}


@pytest.fixture
def frame(tmp_path):
    def make(text, member=BEAM, **forces):
        (tmp_path / "f.csv").write_text(text, "utf-8")
        raw = {"code": "en1992", "members": {"B1": member}, "checks": ["bending"]}
        return raw | {"forces": {"file": str(tmp_path / "f.csv"), **forces}}

    return make


def warnings(raw, **keys):
    return "\n".join(tiebar.check(raw, **keys).results[0].warnings)


@pytest.mark.parametrize(
    ("name", "refused"),
    [("ULS (STR/GEO) ", True), ("РСУ ", True), ("UDCON_", True), ("N ", False), ("U1 My ", False)],
)
def test_extremes_of_anything_but_a_force_are_an_envelope(frame, name, refused):
    raw = frame(f"member;combination;N;M\nB1;{name}max;100;50\nB1;{name}min;20;5")
    assert "an envelope" in refusal(raw) if refused else not warnings(raw)


@pytest.mark.parametrize(
    ("name", "refused"), [("ENVE Max", True), ("cLCB1(max)", True), ("ULS max", False)]
)
def test_one_extreme_alone(frame, name, refused):
    raw = frame(f"member;combination;M\nB1;{name};50")
    assert "one side" in refusal(raw) if refused else "no other extreme" in warnings(raw)


@pytest.mark.parametrize(
    "places", ["0 m,3 m,6 m", "I,Mid,J", "Left end,Midspan,Right end", "Sup A,Span,Sup B"]
)
def test_a_diagram_that_sags_at_both_ends(frame, places):
    def table(*moments):
        rows = zip(places.split(","), moments, strict=True)
        return "member;combination;section;M" + "".join(f"\nB1;U;{x};{M}" for x, M in rows)

    assert "Sagging is positive" in refusal(frame(table(90, -60, 90), SPAN))
    assert not warnings(frame(table(90, -60, 90), SPAN, reverse=[]))
    assert not warnings(frame(table(90, -60, 90), SPAN, reverse=["M"]))
    assert not warnings(frame(table(-90, 60, -90), SPAN))
    assert not warnings(frame(table(90, -6, -90), SPAN))


def test_only_the_middle_of_a_diagram_need_hog(frame):
    rows = "".join(f"\nB1;U;{x};{M}" for x, M in enumerate((90, 10, -40, -60, -40, 10, 90)))
    assert "Sagging is positive" in refusal(frame(f"member;combination;section;M{rows}", SPAN))


def test_a_simple_span_that_only_hogs(frame, tmp_path):
    simple = SPAN | {"support": "simple"}
    assert "Sagging is positive" in refusal(frame("member;M\nB1;0\nB1;-60", simple))
    assert not warnings(frame("member;M\nB1;5\nB1;-60", simple))
    headings = "member;kind;concrete;steel;b;h;top.bars;top.axis;span;support;M"
    (path := tmp_path / "m.csv").write_text(
        f"{headings}\nB1;beam;C30/37;B500B;300;500;3x20;50;6000;simple;-60"
    )
    assert "Sagging is positive" in warnings(path, code="en1992")


def test_a_unit_in_the_name_of_a_combination(frame):
    assert "it has no unit" in refusal(frame("member;combination;M\nB1;ULS1 (tf, m);26"))


@pytest.mark.parametrize(
    ("title", "words"),
    [("Hogging positive", "takes sagging as positive"), ("Forces are unfactored", "service loads")],
)
def test_the_title_of_the_members_holds_for_their_forces(frame, tmp_path, title, words):
    headings = "member;kind;concrete;steel;b;h;bottom.bars;bottom.axis"
    (path := tmp_path / "m.csv").write_text(
        f"{title}\n{headings}\nB1;beam;C30/37;B500B;300;500;3x20;50"
    )
    assert words in refusal(frame("member;M\nB1;50") | {"members": str(path)})


def test_wind_does_not_hide_an_upside_down_diagram(frame):
    rows = {"U1": (140, -70, 140), "U2": (-10, -40, 145)}
    text = "member;combination;section;M" + "".join(
        f"\nB1;{name};{x};{M}"
        for name, moments in rows.items()
        for x, M in zip(("End-I", "Middle", "End-J"), moments, strict=True)
    )
    assert "Sagging is positive" in refusal(frame(text, SPAN))


@pytest.mark.parametrize("names", ["1/ 1/ ULS+,1/ 1/ ULS-", "Max +ve,Max -ve", "ULS/1+,ULS/1-"])
def test_extremes_by_their_signs_are_an_envelope(frame, names):
    text = "member;combination;N;M\nB1;{};100;50\nB1;{};20;-5".format(*names.split(","))
    assert "an envelope" in refusal(frame(text))


@pytest.mark.parametrize(
    ("name", "named"), [("ENV+", True), ("ULS-", True), ("AbsMax", True), ("Wind X+", False)]
)
def test_one_extreme_by_its_sign_is_named(frame, name, named):
    assert ("no other extreme" in warnings(frame(f"member;combination;M\nB1;{name};50"))) == named


def test_an_accident_is_no_design_row_beside_service_loads(frame):
    assert "only service" in refusal(frame("member;combination;M\nB1;SLS1;140\nB1;ACC;50"))


def test_a_note_may_say_no_more_than_per_metre(frame):
    text = "member;M;note\nB1;50;per m run"
    assert "for each metre" in refusal(frame(text, BEAM | {"b": 2000}))


def test_an_ignored_column_of_tonnes_is_named(frame):
    assert "or units: 'Unit'" in warnings(frame("member;M;Unit\nB1;20;tf*m", ignore=["Unit"]))


def test_a_row_that_two_situations_claim(frame):
    text = "member;combination;M\nB1;ULS1;50\nB1;ULS-CRANE;60\nB1;A1;50"
    crossing = {"*A*": "accidental", "ULS*": "persistent"}
    assert "'ULS-CRANE' fits '*A*' too" in refusal(frame(text, situations=crossing))
    narrower = {"ULS-*": "accidental", "ULS*": "persistent"}
    assert warnings(frame(text, situations=narrower)).count("overruled for 'ULS-CRANE'") == 1
    assert not warnings(frame(text, situations={"*A*": "accidental", "*": "persistent"}))


@pytest.mark.parametrize("heading", ["M, ?*?", "M ??", "M, \ufffd*\ufffd"])
def test_a_unit_that_was_lost_in_saving(frame, heading):
    text, keys = f"member;{heading}\nB1;26", {"columns": {"M": heading}}
    assert "forces.units.M" in refusal(frame(text, **keys))
    found = tiebar.check(frame(text, units={"M": "tf*m"}, **keys)).results[0]
    assert found.checks["bending"].effect == pytest.approx(26 * 9.80665)


@pytest.mark.parametrize(
    "text",
    [
        "member;M;V;Mass;unit\nB1;20;40;1125;kg",
        "member;V;Масса;Ед. изм.\nB1;40;1125;кг",
        "SI units: kg, m, s\nmember;M;V\nB1;200;50",
        "Units: N, mm\nmember;M [kNm];V\nB1;100;300",
    ],
)
def test_a_unit_that_may_be_meant_for_something_else_shrinks_no_load(frame, text):
    assert "it has no unit" in refusal(frame(text))


def test_kilograms_count_where_they_are_said_to_be_forces(frame):
    found = tiebar.check(frame("Forces in kg, m\nmember;M\nB1;5000")).results[0]
    assert found.checks["bending"].effect == pytest.approx(5 * 9.80665)


@pytest.mark.parametrize("heading", ["M unit", "unit"])
def test_a_row_with_no_unit_does_not_take_another_rows(frame, heading):
    text = f"member;M;{heading}\nB1;200;\nB1;12000;kNcm"
    assert "different units" in refusal(frame(text))


def test_an_upside_down_diagram_under_a_heading_that_is_not_mapped(frame):
    text = "member;Location;M\nB1;Support A;120\nB1;Midspan;-60\nB1;Support B;120"
    assert "Sagging is positive" in refusal(frame(text, SPAN))


@pytest.mark.parametrize("name", ["M (support)", "M at supports", "M на опоре"])
def test_a_heading_that_puts_the_moment_at_a_support(frame, name):
    raw = frame(f"member;{name} [kNm]\nB1;150", columns={"M": name})
    assert "means a minus sign" in refusal(raw)
