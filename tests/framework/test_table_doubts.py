"""What a table says away from its numbers is used, refused or named. 1 tf is 9.80665 kN."""

import openpyxl
import pytest
import xlsxwriter

import tiebar
from support import BEAM, refusal, result
from support import case as single

G = 9.80665
ROWS = [["member", "M", "V"], ["B1", 20, 5]]


def case(path, **forces):
    raw = {"code": "en1992", "members": {"B1": BEAM}, "checks": ["bending"]}
    return raw | {"forces": {"file": str(path), **forces}}


@pytest.fixture
def frame(tmp_path):
    def make(text, encoding="utf-8", **forces):
        (tmp_path / "f.csv").write_text(text, encoding)
        return case(tmp_path / "f.csv", **forces)

    return make


@pytest.fixture
def book(tmp_path):
    def make(rows=ROWS, shown="General", name="Sheet", others=None, **forces):
        made = openpyxl.Workbook()
        made.active.title = name
        for title, content in {name: rows, **(others or {})}.items():
            sheet = made[title] if title == name else made.create_sheet(title)
            for row in content:
                sheet.append(row)
        made.active["B2"].number_format = shown
        made.save(tmp_path / "f.xlsx")
        return case(tmp_path / "f.xlsx", **forces)

    return make


def read(raw):
    """Give the moment, and the warnings about the table."""
    found = result(raw)
    named = [warning for warning in found.warnings if warning.startswith("f.")]
    return found.checks["bending"].loads["M"], "\n".join(named)


@pytest.mark.parametrize(
    "text",
    [
        "member;M;V;unit\nB1;20;5;tf, m",
        "member;M;V;Ед. изм.\nB1;20;5;тс, тс·м",
        "member;M;V;Eenheid\nB1;20;5;tf, tf*m",
        "member;M;M unit;V;V unit\nB1;20;tf*m;5;kN",
        "member;M;V;;Units: tf, m\nB1;20;5;;",
        "member;M;V;# Units: tf, m\nB1;20;5;",
        "member;M;V;unit\nB1;20;5;тс/тс·м",
        "member;M;V\nB1;20;5\n\nUnits: tf, m",
        "Forces (T, Tm)\nmember;M;V\nB1;20;5",
        "member;M Mton-m;V Mton\nB1;20;5",
    ],
)
def test_units_beside_the_loads_are_used(frame, text):
    assert read(frame(text)) == (pytest.approx(20 * G), "")


def test_a_table_of_members_takes_a_column_of_units(tmp_path):
    (tmp_path / "m.csv").write_text(
        "member;kind;concrete;steel;b;h;bottom.area;bottom.axis;M;unit\n"
        "7;beam;C30/37;B500B;300;500;1350;50;20;tf*m"
    )
    (found,) = tiebar.check(tmp_path / "m.csv", code="en1992", checks="bending").results
    assert found.checks["bending"].loads["M"] == pytest.approx(20 * G)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("member;M;V [tf]\nB1;20;5", "V is in tf"),
        ("member;M;N [N]\nB1;20;5", "N is in N"),
        ("member;M;V\n;;MN\nB1;20;5", "V is in MN"),
        ("member;M;V\nB1;20;5 tf", "V is in tf"),
        ("member;M;V;V unit\nB1;20;5;tf", "V is in tf"),
        ("member;M;M unit\nB1;20;kNm\nB1;20;tf m", "two units"),
        ("member;M;unit\nB1;20;Nm\nB1;20;pood", "different units"),
        ("member;M;note\nB1;20;moments in tf*m", "moments in tf*m"),
        ("B1;200;5\nmember;M;V\nB1;20;5", "above the headings"),
        ("member;M\nB1;200²", "footnote"),
        ("member;combination;M\nB1;6.10;1.350", "thousands"),
        ("member;M;note\nB1;1.350;0.125", "thousands"),
        ("member\tM\nB1\t1.352\nB1\t120", "thousands"),
        ("member\tM\tV\nB1\t1.350\t420", "thousands"),
        ("member\tM [Nm]\nB1\t150.125\nB1\t120", "thousands"),
        ("member\tM\nB1\t150.250\nB1\t120", "thousands"),
        *((f"member;M;note\nB1;20;{note}", note) for note in ("tf, m", "M in tm", "в тоннах")),
        ("Values x 1000\nmember;M [kNm]\nB1;20", "Values x 1000"),
        ("Multiply all values by 10\nmember;M [kNm]\nB1;20", "by 10"),
        ("Moments in tf*m\nmember;M [kNm]\nB1;20", "Remove the one that is wrong"),
        *((f"{title}\nmember;M\nB1;20", title) for title in ("Shear, MN", "Deck [MN]", "Ton")),
        ("member;M;Mass force [t]\nB1;20;5", "may hold forces"),
    ],
)
def test_a_doubt_is_refused(frame, text, words):
    assert words in refusal(frame(text))


@pytest.mark.parametrize(
    ("text", "moment"),
    [
        ("member;M;N [kN]\nB1;20;5", 20),
        ("member;M [kNm];V [tf];N\nB1;20;5;0", 20),
        ("Moments in kNm\nmember;M;V [tf]\nB1;20;5", 20),
        ("member;M [kNm];unit\nB1;20;kNm", 20),
        ("member\tM\tV\nB1\t1.350\t12.500\nB1\t0.000\t0", 1.35),
        ("member\tsection\tM\tV\nB1\t1\t1.350\t12.5", 1.35),
        ("member\tM\nB1\t150.125\nB1\t120", 150.125),
        ("Units: tf, m\nmember;M [tf m]\nB1;20", 20 * G),
        ("Units: kN, mm\nmember;M [kNm]\nB1;20", 20),
        ("member;M;V\nB1;120,512;80,125", 120.512),
        ("member;M;#note\nB1;20;T", 20),
        ("member;section;M\nB1;0,5;1,350", 1.35),
        ("member;section;M\nB1;0.000;1.350", 1.35),
        ("member;section [m];M\nB1;2.5;1.350", 1.35),
    ],
)
def test_no_doubt_without_a_cause(frame, text, moment):
    assert read(frame(text)) == (pytest.approx(moment), "")


@pytest.mark.parametrize(
    "title",
    [
        *("Forces in tonnes-force", "Усилия в тонна-силах", "Усилия в тн", "UNIT METER MTON"),
        *(";Tm;T", "Unidades: quintales", "ALL UNITS ARE -- POUN METE", "Units: 10 kN, m"),
        *("Moments in 10³ kNm", "Moments in kNm/100", "Усилия ×10", "Values in thousands"),
    ],
)
def test_a_title_with_tonnes_or_a_multiplier(frame, title):
    assert "column 'M'" in refusal(frame(f"{title}\nmember;M\nB1;20"))
    moment, warning = read(frame(f"{title}\nmember;M\nB1;20", units={"M": "kNm"}))
    assert moment == 20
    assert "is not used for M [kNm]" in warning or title.startswith(("Unidades", "ALL"))


@pytest.mark.parametrize("page", ["cp866", "koi8-r"])
def test_a_title_in_another_code_page(frame, page):
    assert "UTF-8" in refusal(frame("Моменты в т*м\nmember;M\nB1;20", page))


@pytest.mark.parametrize(
    "title",
    [
        *("Krachten in quintalen", "Beams 300 x 1000", "Load 10 kN/m2", "Unit 10, Mill Lane"),
        *("Engineer: MN", "Phase 2 (N)", "Ton Duc Thang tower"),
    ],
)
def test_any_other_title_is_named_with_the_unit_assumed(frame, title):
    moment, warning = read(frame(f"{title}\nmember;M\nB1;20"))
    assert moment == 20
    assert f"{title!r} is not read" in warning
    assert "M [kNm]" in warning


@pytest.mark.parametrize("heading", ["My, 10 kNm", "My/10", "MyTm", "My pood-m"])
def test_a_mapped_heading_with_something_left_needs_its_unit(frame, heading):
    text, columns = f"member;{heading}\nB1;20", {"M": heading}
    assert "forces.units.M" in refusal(frame(text, columns=columns))
    assert read(frame(text, columns=columns, units={"M": "tf m"}))[0] == pytest.approx(20 * G)


def test_unknown_words_in_a_mapped_heading_are_named(frame):
    assert "'My pood' is not" in read(frame("member;My pood\nB1;20", columns={"M": "My pood"}))[1]
    for heading in ("Moment about y", "MykNm", "M, sagging"):
        assert read(frame(f"member;{heading}\nB1;20", columns={"M": heading}))[0] == 20


@pytest.mark.parametrize("cell", ["900*", "±900", "900/-200", "900(T)", "900T/200C", "#REF!"])
def test_an_unread_force_with_marks_is_refused(frame, cell):
    assert "may hold forces" in refusal(frame(f"member;M;Axial\nB1;20;{cell}"))


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Load", "1.35G+1.5Q"), ("Load", "LC1"), ("Shear", "85%"), ("Vz", "0*"), ("Unit", "Block N")],
)
def test_a_name_or_a_ratio_is_no_force(frame, heading, cell):
    assert f"{heading!r} are not read" in read(frame(f"member;M;{heading}\nB1;20;{cell}"))[1]


@pytest.mark.parametrize("shown", ['0.0" tf·m"', r"0.0\ \т\м", "0.0,", '#,##0,," kNm"', "0 [$Nm]"])
def test_a_number_format_that_shows_another_load(book, shown):
    assert "number format" in refusal(book(shown=shown))


@pytest.mark.parametrize(
    "shown", ['0.0" kNm"', "#,##0.00_);[Red](#,##0.00)", "0.0E+00", '"M = "0.0', '0" C";0" T"']
)
def test_a_number_format_that_shows_the_same(book, shown):
    assert read(book(shown=shown)) == (20, "")


def test_a_number_format_that_agrees_with_the_heading(book):
    rows = [["member", "M [tf m]"], ["B1", 20]]
    assert read(book(rows, '0.0" т·м"')) == (pytest.approx(20 * G), "")


def test_a_title_that_was_never_calculated(book):
    assert read(book([['="Units: "&"tf, m"'], *ROWS]))[0] == pytest.approx(20 * G)
    assert "formula with no value" in read(book([["=M2"], *ROWS]))[1]


def test_units_in_the_name_or_on_the_page_of_a_sheet(book):
    assert "Forces, tf" in refusal(book(name="Forces, tf"))
    assert "Forces tf" in refusal(book(name="Forces_tf"))
    assert "Force, tf" in refusal(book(others={"Units": [["Force", "tf"]]}))


def test_other_sheets(book):
    more = {"More": [["Page 2"], ["B1", 200, 5]]}
    assert "continue the table" in refusal(book(others=more))
    assert read(book(others=more, sheet="Sheet"))[0] == 20
    sizes = {"Sizes": [["Bar", "b", "h"], ["B1", 300, 500]], "Empty": []}
    assert "the sheets 'Sizes' are not read" in read(book(others=sizes))[1]


def test_a_list_of_units_gives_way_to_a_heading_and_is_named(frame):
    moment, warning = read(frame("Units: tf, m\nmember;M [kNm]\nB1;20"))
    assert (moment, warning) == (20, "f.csv: the title 'Units: tf, m' is not used for M [kNm]")


@pytest.mark.parametrize("heading", ["Mass [kg]", "Volume [m3]", "Cost", "Тип КЭ", "W [cm3]"])
def test_a_column_that_is_plainly_no_force_is_named(frame, heading):
    assert f"{heading!r} are not read" in read(frame(f"member;M;{heading}\nB1;20;900"))[1]


@pytest.mark.parametrize(
    "others",
    [
        {"Units": [["Force", "Moment"], ["tf", "tf·m"]]},
        {"Control": [["Version", "CurrUnits"], [23, "Tonf, m, C"]]},
        {"Cover": [["Units", "tf, m"]]},
    ],
)
def test_units_on_another_sheet_count_though_the_sheet_is_named(book, others):
    assert "elsewhere" in refusal(book(others=others, sheet="Sheet"))
    assert read(book(others=others, sheet="Sheet", units={"M": "kNm", "V": "kN"}))[0] == 20


def test_other_units_on_another_sheet_are_named(book):
    moment, warning = read(book(others={"Floor": [["Loads, kg/m2"]]}, sheet="Sheet"))
    assert (moment, "'Loads, kg/m2' is not read" in warning) == (20, True)


@pytest.mark.parametrize("place", ["comment", "header"])
def test_units_in_a_comment_or_a_page_header(book, place):
    raw = book()
    made = openpyxl.load_workbook(raw["forces"]["file"])
    if place == "comment":
        made.active["B1"].comment = openpyxl.comments.Comment("tf·m", "Ann")
    else:
        made.active.oddHeader.center.text = "tf·m"
    made.save(raw["forces"]["file"])
    assert "'tf·m' elsewhere" in refusal(raw)


def test_a_true_number_does_not_show_how_a_text_is_read(book):
    assert "thousands" in refusal(book([ROWS[0], ["B1", "1.250", 50.5]]))


def test_a_load_that_one_member_of_a_kind_lacks(tmp_path):
    path, beam = tmp_path / "m.csv", "beam;C30/37;B500B;300;500;1350;50"
    text = f"member;kind;concrete;steel;b;h;bottom.area;bottom.axis;M;V\n1;{beam};9;5\n2;{beam};9"
    path.write_text(text + ";")
    results = tiebar.check(path, code="en1992").results
    assert ["nothing under 'V'" in str(each.warnings) for each in results] == [False, True]
    path.write_text(text)
    assert "row 3, column 'V': the row ends" in refusal(path, code="en1992")


def test_a_text_box_and_a_formula_that_gives_nothing(tmp_path):
    beam = ["beam", "C30/37", "B500B", 300, 500, 1350, 50]
    with xlsxwriter.Workbook(tmp_path / "m.xlsx") as made:
        sheet = made.add_worksheet()
        fields = ["kind", "concrete", "steel", "b", "h", "bottom.area", "bottom.axis"]
        for number, row in enumerate(
            [["member", *fields, "M", "V"], [1, *beam, 9, 5], [2, *beam, 9]]
        ):
            sheet.write_row(number, 0, row)
        sheet.write_formula("J3", '=IFERROR(1/0," ")', None, " ")
        sheet.insert_textbox("L1", "tf, m")
    message = refusal(tmp_path / "m.xlsx", code="en1992")
    assert "'tf, m' elsewhere" in message
    assert "row 3, column 'V': the row ends before it, or its formula" in message


@pytest.mark.parametrize("heading", ["M-", "M− [kNm]", "-M", "M(-)", "M [-kNm]"])
def test_a_minus_in_a_heading_is_not_dropped(frame, heading):
    assert "minus sign" in refusal(frame(f"member;{heading}\nB1;20"))
    for cell, keys in (("-20", {}), ("20", {"reverse": ["M"]})):
        found = result(frame(f"member;{heading}\nB1;{cell}", **keys))
        assert found.checks["bending"].loads["M"] == -20


def test_a_whole_name_is_no_pattern(frame):
    rows = "member;combination;M\nB1;1*G+1*Q;50\nB1;1.35*G+1.5*Q;70"
    found = result(frame(rows, situations={"1*G+1*Q": "characteristic"}))
    assert found.checks["bending"].effect == 70


@pytest.mark.parametrize(("unit", "b", "doubted"), [("cm", 30, True), ("m", 0.3, False)])
def test_a_bare_length_among_centimetres_is_named(tmp_path, unit, b, doubted):
    heads = f"member,kind,concrete,steel,b [{unit}],h,bottom.bars,bottom.axis [mm],M"
    (tmp_path / "m.csv").write_text(f"{heads}\nB1,beam,C30/37,B500B,{b},500,4x20,50,20")
    found = result(tmp_path / "m.csv", code="en1992")
    assert any(line.endswith("taken in mm: h") for line in found.warnings) == doubted


@pytest.mark.parametrize(
    "text", ["Load factor;1.0", "Project;12;2024\n1;2;3", "N positive in tension"]
)
def test_text_above_the_headings_is_named_though_every_load_has_its_unit(frame, text):
    moment, said = read(frame(f"{text}\nmember;M [kNm];V [kN];N [kN]\nB1;20;5;0"))
    assert (moment, text[:7] in said, said.endswith("is not read")) == (20, True, True)


@pytest.mark.parametrize(
    "title",
    [
        "Signs: tension positive",
        "Compression is shown as negative",
        "Minus sign denotes compression",
        "(-) compression, (+) tension",
        "N < 0: compression",
        "«+» — растяжение, «−» — сжатие",
        "Сжимающие усилия отрицательны",
        "Sagging positive, tension positive",
        "+ tension, - compression",
    ],
)
def test_a_title_with_the_other_sign_of_N_needs_its_key(frame, title):
    text = f"{title}\nmember;N [kN];M [kNm]\nB1;250;20"
    assert "tension_positive" in refusal(frame(text))
    assert result(frame(text, tension_positive=True)).checks["bending"].loads["N"] == -250


@pytest.mark.parametrize(
    "title",
    ["Compression positive, tension negative", "N > 0: compression", "Sagging (+), tension (-)"],
)
def test_a_title_with_the_same_sign_of_N_is_no_fault(frame, title):
    found = result(frame(f"{title}\nmember;N [kN];M [kNm]\nB1;250;20\nB1;-5;1"))
    assert found.checks["bending"].loads["N"] == 250


def test_magnitudes_under_the_word_for_their_sign_are_refused(frame):
    assert "minus sign" in refusal(frame("member;Hogging\nB1;20", columns={"M": "Hogging"}))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("member,M,V,note\nB1,120,5,300", "row 2, column 'note': a comma may have shifted"),
        ("member,M,V,N\nB1,120,300,\nB1,120,5,300,", "row 3: it has more cells"),
        ("member;M;Notes [kN]\nB1;120;900", "may hold forces"),
        ("member;M;comment N\nB1;120;900", "may hold forces"),
        ("B1,250 kNm,50 kN\nmember,M,V\nB1,120,5", "above the headings"),
    ],
)
def test_a_load_out_of_its_place_is_refused(frame, text, words):
    assert words in refusal(frame(text))


@pytest.mark.parametrize(
    "text",
    [
        *("member,M,V,note\nB1,120,300,", "member,M,#id\nB1,120,7", "member;M;#\nB1;120;7"),
        "member,M,V\nB1,120,300,\nB1,100,300,",
    ],
)
def test_notes_and_a_closing_comma_shift_nothing(frame, text):
    assert read(frame(text)) == (120, "")


@pytest.mark.parametrize(
    ("title", "words"),
    [
        *(
            (title, "states a load")
            for title in (
                *("Axial force N [kN];-400", "N = -400 kN", "N;-400", "N_Ed=400", "Torsion: 35"),
                *("Add 40 kNm for the crane", "Shear;300;kN", "Max M = 250 kNm", "Сила 40 тс"),
            )
        ),
        *(
            (title, "states a factor")
            for title in (
                *("Load factor;1.5", "Values to be multiplied by 1.5", "gamma_f = 1,4", "x 1.5"),
                *("Dynamic factor 1.2 not included", "Коэффициент надёжности по нагрузке 1,2"),
            )
        ),
        *((title, "service loads") for title in ("Unfactored", "SLS", "Нормативные усилия")),
        *((title, "no number has a minus") for title in (";Hogging;", "Absolute values")),
    ],
)
def test_text_that_would_change_the_loads_is_refused_until_it_is_ignored(frame, title, words):
    text = f"{title}\nmember;M [kNm];V [kN]\nB1;20;5"
    assert words in refusal(frame(text))
    assert read(frame(text, ignore=[title.strip(";").split(";")[0]]))[0] == 20


@pytest.mark.parametrize(
    "title",
    [
        *("Max M = 20 kNm", "Load factor 1.5 included", "Load factors: 1.35 G + 1.5 Q", "M 1:50"),
        *("ULS and SLS", "Forces in kN, 12.03.2024", "Load case: 3", "Crane 100 kN", "T = 20 °C"),
        *("Sagging and hogging", "Hogging negative, sagging positive", "Internal forces, 2024"),
    ],
)
def test_text_that_changes_no_load_is_only_named(frame, title):
    moment, said = read(frame(f"{title}\nmember;M [kNm];V [kN]\nB1;20;5"))
    assert (moment, "is not read" in said) == (20, True)


def test_service_combinations_alone_are_no_design_effects(frame):
    assert "service loads" in refusal(frame("member;My SLS\nB1;20", columns={"M": "My SLS"}))
    text = "member;combination;M\nB1;SLS1;20\nB1;SLS2;30"
    assert "service loads" in refusal(frame(text))
    assert read(frame(text, situations={"SLS*": "persistent"})) == (30, "")
    assert read(frame(f"{text}\nB1;CO3;40")) == (40, "")


@pytest.mark.parametrize("title", ["Hogging positive", "Positive = hogging"])
def test_a_title_with_the_other_sign_of_M_needs_its_key(frame, title):
    text = f"{title}\nmember;M [kNm]\nB1;20\nB1;-5"
    assert "forces.reverse" in refusal(frame(text))
    assert read(frame(text, reverse=["M"]))[0] == -20


@pytest.mark.parametrize(
    "text",
    [
        "member;M;N;Sense\nB1;20;-50;Tension\nB1;20;50;Tension",
        "member;M;N;Sense\nB1;20;50;C\nB1;20;50;T",
        "member;M;note\nB1;20;sagging\nB1;20;hogging",
    ],
)
def test_a_word_that_contradicts_the_sign_in_its_row(frame, text):
    assert "row 3, column" in refusal(frame(text))
    signed = text.replace("B1;20;50;T", "B1;20;-50;T").replace("20;h", "-20;h")
    assert abs(read(frame(signed))[0]) == 20


@pytest.mark.parametrize(
    ("load", "shown"),
    [
        ("M", "-0.0"),
        ("M", "-General"),
        ("M", '"-"0.0'),
        ("M", "(0.0)"),
        ("M", '0" hog"'),
        ("N", '0" T";0" C"'),
    ],
)
def test_a_sign_that_only_the_number_format_shows(book, load, shown):
    rows = [["member", f"{load} [kN{'m' * (load == 'M')}]"], ["B1", 20]]
    assert "other sign" in refusal(book(rows, shown))
    assert result(book(rows, shown, reverse=[load])).checks["bending"].loads[load] == -20


@pytest.mark.parametrize(
    ("comment", "refused"), [("hogging", True), ("add 50 kNm", True), ("from the new model", False)]
)
def test_a_comment_is_refused_or_named(book, comment, refused):
    raw = book([["member", "M [kNm]"], ["B1", 20]])
    made = openpyxl.load_workbook(raw["forces"]["file"])
    made.active["B2"].comment = openpyxl.comments.Comment(comment, "Ann")
    made.save(raw["forces"]["file"])
    assert repr(comment) in (refusal(raw) if refused else read(raw)[1])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("member;combination;M\nB1;DEAD;120\nB1;Live 2;100", "only load cases"),
        ("member;combination;M\nB1;Self weight;90\nB1;Finishes;20", "only load cases"),
        ("member;combination;M\nB1;Норм.;120", "only service loads"),
        ("member;Step;M;N\nB1;Max;120;0\nB1;Min;20;-150", "an envelope"),
        ("member;M;N;T/C\nB1;120;400;T", "says 'T'"),
        ("member;M;Tension face\nB1;120;top", "says 'top'"),
        ("member;M;note\nB1;120;N = -40 т", "states a load"),
        ("member;M;Depth [mm]\nB1;120;350", "value of `h`"),
        ("member;M;Lcr [m]\nB1;120;9", "would change the forces"),
        ("member;M\nB1;120\n\nAdd 40 kNm", "states a load"),
        ("member;section;M\nB1;Sagging;120\nB1;Hogging;100", "says 'Hogging'"),
        ("member;combination;M;N\nB1;Max tension;120;800", "says 'Max tension'"),
        ("member;combination;M;N\nB1;ENV(max);120;0\nB1;ENV(min);20;150", "an envelope"),
        ("member;combination;M\nB1;LC1 - Dead;120\nB1;LC2 - Live;100", "only load cases"),
        ("member;section;M\nB1;Midspan SLS;120", "only service loads"),
        ("Load case: Dead\nmember;M\nB1;120", "names a load case"),
        ("member;M;note\nB1;120;Absolute values", "no number has a minus"),
        ("member;M [kNm];unit\nB1;120;kNm\nB1;20;tf, m", "different units"),
        ("member;M;M support\nB1;120;-90 (ULS1)", "may hold forces"),
        ("member;V;M, kNm/m\nB1;5;90", "may hold forces"),
        ("member;V;My, кН х м\nB1;5;90", "may hold forces"),
        ("member;V;M at 3 m\nB1;5;90", "may hold forces"),
        (";Moment [kNm];\nmember;M;Span\nB1;5;300", "may hold forces"),
        ("Усилия (нормативные)\nmember;M\nB1;120", "service loads"),
        ("Усилия (Т, Т*М)\nmember;M\nB1;120", "it has no unit"),
        ("member;V;M, т*м/м\nB1;5;9", "may hold forces"),
        ("member;M;Mid-span\nB1;5;300", "may hold forces"),
        ("member;M;Mz\nB1;5;M=312", "may hold forces"),
        ("member;combination;M\nB1;Permanent actions;9\nB1;Variable actions;9", "only load cases"),
        ("member;combination;M;V\n(т, м);;;\nB1;U;25;8", "it has no unit"),
        ("member;M;N\n(tension positive);;\nB1;25;400", "tension_positive"),
        ("member;M;Mmin\nB1;120;-150 (ULS2)", "may hold forces"),
        ("member;M;Wind\nB1;120;±130 kNm", "may hold forces"),
        ("member;M;Load factor\nB1;120;1.35/1.5", "would change the forces"),
        ("member;№ загруж.;M\nB1;1;120\nB1;2;100", "may be load cases"),
        ("member;section;M\nB1;span;120\nB1;support;100", "says 'support'"),
        ("member;M;Rz\nB1;120;400", "may hold forces"),
        ("member;M;Comb 2\nB1;120;400", "may hold forces"),
        ("member;M;note\nB1;120;растяжение 90 т", "states a load"),
        ("member;M;Eff. length [m]\nB1;120;15", "would change the forces"),
        ("member;M;Класс бетона\nB1;120;C20/25", "value of `concrete`"),
        ("member,M,V\nB1,120,5\n\nB1;300;80", "unknown member"),
        ("member;M;Mseis\nB1;120;±160", "may hold forces"),
        ("member;M;Mx [kNm]\nB1;120;[ULS2] 60", "may hold forces"),
        ("Positive moment: tension at top\nmember;M\nB1;120\nB1;-5", "forces.reverse"),
        ("member;M;lo, м\nB1;120;9", "would change the forces"),
        ("member;combination;M\nB1;Gk;120\nB1;Qk;100", "only load cases"),
        ("member;combination;CaseType;M\nB1;A;LinStatic;120", "only load cases"),
        ("member;L/C;M\nB1;1;120\nB1;2;100", "may be load cases"),
        ("member;Limit state;M\nB1;characteristic;120", "only service loads"),
        ("member;combination;M\nB1;Service;120", "only service loads"),
        ("member;M;note\nB1;120;unfactored", "only service loads"),
        ("member;M;Load factor\nB1;120;1.5", "would change the forces"),
        ("member;M;N;e_z [mm]\nB1;120;500;200", "would change the forces"),
        ("member;M;Axial [kN]\nB1;120;900 kN at midspan", "may hold forces"),
        ("member;M;note\nB1;120;T = 80 kNm", "states a load"),
        ("member;M;h [mm]\nB1;120;350", "value of `h`"),
        ("member;M;fck [MPa]\nB1;120;20", "value of `concrete.f_ck`"),
        ("member;M;concrete\nB1;120;C20/25", "value of `concrete`"),
        ("member;M;bottom.bars\nB1;120;2x16", "value of `bottom.bars`"),
        ("member;M;Querschnitt\nB1;120;30/40", "smaller section"),
        ("member;section;M\nB1;B300x450;120", "smaller section"),
        ("member;M;note\nB1;120;reversible", "only one sign"),
        ("member;M;Case Type\nB1;120;LinRespSpec", "only one sign"),
        ("Moments act in either direction\nmember;M\nB1;120", "only one sign"),
        ("Envelope\nmember;M;N\nB1;120;900\nB1;20;10", "an envelope"),
        ("member;combination;M;N\nB1;ULS+;120;900\nB1;ULS-;20;10", "an envelope"),
        ("member;combination;M\nB1;ständig;120\nB1;Nutzlast;10", "only load cases"),
        ("member;combination;M\nB1;LF1;120\nB1;LF2;10", "only load cases"),
        ("member;Группа РСУ;M\nB1;A2;120\nB1;B2;10", "only service loads"),
        ("Loads exclude partial factors\nmember;M\nB1;120", "service loads"),
        ("Mit 1,35 zu multiplizieren\nmember;M\nB1;120", "states a factor"),
        ("member\tM\tN\nB1\t0\t2.890\nB1\t0\t3.150", "thousands or decimals"),
        ("member;M\nB1;15 tf*m\nB1;20.6", "it has no unit"),
        ("member;M;Step Type\nB1;120;Max", "one side of an envelope"),
        ("member;combination;situation;M\nB1;dead;;70\nB1;live;;60", "only load cases"),
        ("member;combination;situation;M\nB1;SLS1;;70\nB1;A;accidental;60", "only service"),
        ("Unfactored\nmember;situation;M\nB1;;70\nB1;frequent;60", "service loads"),
        ("member;combination;LC;M\nB1;;1;70\nB1;;2;60", "may be load cases"),
        ("member;Step;situation;M;N\nB1;Max;persistent;9;90\nB1;Min;;-70;3", "an envelope"),
        ("member;M;note\nB1;120;300x400", "smaller section"),
        ("member;M;note\nB1;120;x1.35", "states a factor"),
        ("member;M;h\nB1;120;35 cm", "value of `h`"),
        ("member;combination;M\nB1;Dead;90\nB1;Live;50\nB1;Gk+Qk;140", "only load cases"),
        ("member;combination;M\nB1;G+Q;140\nB1;G+0.3Q;110", "only service loads"),
        ("member;combination;M\nB1;SLS1;140\nB1;Modal;1", "only service loads"),
        ("Нормативные усилия в расчетных сечениях\nmember;M\nB1;120", "service loads"),
        ("Unfactored loads (not ULS)\nmember;M\nB1;120", "service loads"),
        ("member;M;V;note\nB1;120;40;Add 40 kNm", "states a load"),
        ("member;M;V;note\nB1;120;200;N = -200 kN", "states a load"),
        ("member;M;note\nB1;120;M = 20 kNm\nB1;20;", "states a load"),
        ("member;section;M\nB1;0,3х0,4;120", "smaller section"),
        ("member;section;M\nB1;300 wide x 400 deep;120", "smaller section"),
        ("member;combination;M;N\nB1;Максимум;9;90\nB1;Минимум;-70;3", "an envelope"),
        ("member;combination;M\nB1;Dead;90\nB1;Live;50\nB1;Dead+Live;140", "only load cases"),
        ("member;combination;M\nB1;hogging;100\nB1;hogging;-0.9", "says 'hogging'"),
        ("member;Step;situation;M\nB1;Max;;90\nB1;Min;frequent;9", "one side of an envelope"),
        ("member;combination;M\nB1;D+L (service);120", "only service loads"),
        ("member;combination;M\nB1;D+L+S;120", "only service loads"),
        ("member;M;note\nB1;120;M = -120 kNm", "states a load"),
        ("member;M;note\nB1;120;M = ±120 kNm", "states a load"),
        ("member;M;note\nB1;120;M = 120 tf*m", "states a load"),
        ("member;M;note\nB1;120;reduced to 300x400", "smaller section"),
        ("member;section;M\nB1;span;120\nB1;left support;100", "says 'left support'"),
        ("member;section;M\nB1;в пролете;120\nB1;на опоре;100", "says 'на опоре'"),
        ("member;M;;V\nB1;120;7;5", "no heading, in column 3"),
        ("member;combination;M;N;Block\nB1;ENV;120;900;Admin", "an envelope"),
        ("member;combination;M\nB1;Пост;90\nB1;Длит;90", "only load cases"),
        ("member;combination;M\nB1;ГПС-2;150", "only service loads"),
        ("member;combination;M\nB1;2-я группа ПС;150", "only service loads"),
        ("member;M;Factored?\nB1;150;No", "only service loads"),
        ("member;section;M\nB1;Pos.;120\nB1;Neg.;100", "says 'Neg.'"),
        ("member;M;l₀, м\nB1;120;8", "would change the forces"),
        ("member;M;Ley\nB1;120;8", "would change the forces"),
        ("member;M;note\nB1;120;+ 40 kNm from stair", "states a load"),
        ("member;M;Бетон\nB1;120;B15", "value of `concrete`"),
        ("member;M;Sign\nB1;120;-", "it gives signs"),
        ("member;M;Знак M\nB1;120;минус", "it gives signs"),
        ("member;M;s\nB1;20;+\nB1;120;-", "it gives signs"),
        ("member;M;Растянутая грань\nB1;120;верх", "says 'верх'"),
        ("member;M;Zugseite\nB1;120;oben", "says 'oben'"),
        ("member;M;Bemerkung\nB1;120;N = -400 kN", "states a load"),
        ("member;Load;M\nB1;LC1;120\nB1;LC2;100", "may be load cases"),
        ("member;combination;M\nB1;D+L;120", "only service loads"),
        ("member;combination;M;N\nB1;ENVELOPE;120;900\nB1;ENVELOPE;20;10", "an envelope"),
        ("member;M;N\nB1;120;5.200 kN", "thousands or decimals"),
        ("member;M;N\nB1;120,5;5.200 kN", "thousands or decimals"),
    ],
)
def test_a_column_that_would_change_the_verdict_is_refused(frame, text, words):
    assert words in refusal(frame(text))


@pytest.mark.parametrize(
    "text",
    [
        "member;combination;M\nB1;DEAD;50\nB1;COMB1;120",
        "member;combination;M\nB1;snow;50\nB1;wind;120",
        "member;combination;situation;M\nB1;Dead;persistent;120",
        "member;Output Case;M\nB1;Dead;50\nB1;ULS2;120",
        "member;M;Factor;e [mm];Utilisation factor\nB1;120;1;0;0.7",
        "member;M;h [m];b;concrete;span [m]\nB1;120;0.5;30;C30/37;6",
        "member;M;note\nB1;120;M = 120 kNm from the model",
        "member;Step;M;V\nB1;Max;120;0\nB1;Min;20;-15",
        "member;Floor;M\nB1;G;120",
        "member;M\n# Level 1\nB1;120\n\nNotes:\n1. From rev C.\nEND",
        "member;combination;M\nB1;Most hogging;120\nB1;ULS2;-10",
        "member;combination;M;N\nB1;Uplift;120;10",
        "member;combination;M;N\nB1;Max N;120;50\nB1;Min N;20;10",
        "member;combination;M;note\nB1;ULS1;120;SLS ok by inspection",
        "member;M;V\nB1;120;5\n\nPrepared by;JS\nГИП;Петров;12.03.2025",
        "member;combination;M\nB1;D1;120\nB1;D2;20",
        "member;section;M\nB1;span;120\nB1;support;15",
        "For SLS see sheet 4\nmember;M\nB1;120",
        "member;M;concrete\nB1;120;C30",
        "member;M;note\nB1;120;\nB1;-20.5;M = -20.5 kNm",
        "member;M;Room\nB1;120;Service yard",
        "member;section;M\nB1;span;120\nB1;near support;100",
        "member;combination;M\nB1;G+Q;120",
        "member;combination;M\nB1;Dead;50\nB1;1.0G+1.5W;120",
        "member;M;N;note\nB1;120;50;no tension",
        "member;section;M\nB1;0.3x0.5;120",
        "member;combination;situation;M\nB1;dead;;70\nB1;A;persistent;120",
        "member;Step;situation;M;N\nB1;Max;frequent;9;9\nB1;Min;frequent;7;3\nB1;;;120;5",
        "member;M;note\nB1;120;on a column of 300x300",
        "member;M;h\nB1;120;50 cm",
        "member;section;M\nB1;B500x300;120",
        "member;combination;M\nB1;G ± W;120",
        "member;M;note\nB1;120;reversible\nB1;-20;reversible",
        "member;Группа РСУ;M\nB1;A1;120\nB1;A2;10",
        "Envelope\nmember;M;V\nB1;120;900\nB1;20;10",
        "member;M;Sign;Checked\nB1;120;+;-",
        "member;M;Compressed face;Level\nB1;120;top;top",
        "member;combination;M\nB1;LC1;120\nB1;LC2;100",
        "member;combination;Extreme;M;N\nB1;ENV;Max M;120;9\nB1;ENV;Max N;20;10",
        "member;M;V\nB1;120.000 kNm;12.5 kN",
    ],
)
def test_a_column_that_agrees_is_no_fault(frame, text):
    assert read(frame(text))[0] == 120


def test_an_element_may_be_shorter_than_its_member_but_not_longer(frame):
    def of_length(metres, unit=" [m]"):
        raw = frame(f"member;M;span{unit}\nB1;120;{metres}")
        return raw | {"members": {"B1": BEAM | {"span": 6000}}}

    assert read(of_length(3))[0] == 120
    assert "value of `span`" in refusal(of_length(9))
    assert "value of `span`" in refusal(of_length(9, ""))


def test_another_sheet_with_the_same_headings_is_named(book):
    assert "sheets are not read: 'CO2'" in read(book(others={"CO2": ROWS}, sheet="Sheet"))[1]


def test_another_sheet_of_forces_is_refused_unless_the_sheet_is_named(book):
    others = {"More": [["Beam", "Combination", "M [kNm]"], ["B1", "ULS", 250]]}
    assert "'More' holds forces too" in refusal(book(others=others))
    assert "sheets are not read: 'More'" in read(book(others=others, sheet="Sheet"))[1]


@pytest.mark.parametrize("headings", [["Mark", "Med", "Ved"], ["Beam", "Top [kNm]", "Q"]])
def test_a_sheet_of_further_forces_is_refused_but_not_a_summary(book, headings):
    assert "'More' holds forces too" in refusal(book(others={"More": [headings, ["B1", 250, 5]]}))
    assert read(book(others={"More": [headings, ["B1", 20.01, 5]]}))[0] == 20
    assert "holds forces too" in refusal(book(others={"More": [headings, ["B1", -20, 5]]}))
    assert read(book(others={"More": [headings, ["B2", 250, 5]]}))[0] == 20


def test_a_sheet_of_resistances_holds_no_forces(book):
    assert read(book(others={"More": [["Mark", "M_Rd [kNm]"], ["B1", 250]]}))[0] == 20


def test_a_large_sheet_of_forces_is_refused_too(book):
    rows = [["Beam", "Combination", "M"], *(["B1", f"ULS{i}", i] for i in range(3000))]
    assert "'More' holds forces too" in refusal(book(others={"More": rows}))


@pytest.mark.parametrize(
    ("note", "words"),
    [("hogging", "says 'hogging'"), ("N = -400 kN", "states a load"), ("in tf", "has no unit")],
)
def test_a_note_is_heeded_however_far_down(frame, note, words):
    rows = "".join(f"B1;20;no. {i}\n" for i in range(1200))
    assert words in refusal(frame(f"member;M;note\n{rows}B1;20;{note}"))


@pytest.mark.parametrize("shown", ["0%", "0.00%", "0.0%"])
def test_a_load_shown_as_a_percentage(book, shown):
    assert "shows other numbers" in refusal(book(shown=shown))


@pytest.mark.parametrize(
    ("rule", "given", "words"),
    [
        ("data_validation", {"validate": "any", "input_message": "Moments in tf*m"}, "no unit"),
        ("conditional_format", {"type": "no_blanks", "format": '0 "tf*m"'}, "shows tf*m"),
    ],
)
def test_a_unit_that_only_a_rule_of_the_sheet_shows(tmp_path, rule, given, words):
    with xlsxwriter.Workbook(tmp_path / "f.xlsx") as made:
        sheet = made.add_worksheet()
        sheet.write_row(0, 0, ["member", "M"])
        sheet.write_row(1, 0, ["B1", 20])
        if "format" in given:
            given = given | {"format": made.add_format({"num_format": given["format"]})}
        getattr(sheet, rule)("B2:B9", given)
    assert words in refusal(case(tmp_path / "f.xlsx"))


@pytest.mark.parametrize(
    ("heading", "first", "second", "words"),
    [
        ("combination;M;note", "C1;140;unfactored", "ULS1;90;", "only service loads"),
        ("combination;M", "hogging;100", "hogging;-30", "says 'hogging'"),
        ("M;note", "100;reversible", "-30;reversible", "only one sign"),
        ("M;Step", "100;Max", "-30;Min", "one side of an envelope"),
    ],
)
def test_one_member_excuses_no_other(frame, heading, first, second, words):
    raw = frame(f"member;{heading}\nB1;{first}\nB2;{second}")
    said = refusal(raw | {"members": {"B1": BEAM, "B2": BEAM}})
    assert words in said
    assert "row 2" in said or "rows 2" in said


@pytest.mark.parametrize(("least", "refused"), [(50, False), (51, True)])
def test_the_most_hogging_of_a_simple_span_may_sag(frame, least, refused):
    raw = frame(f"member;combination;M\nB1;sagging;100\nB1;hogging;{least}\nB2;hogging;-30")
    raw["members"] = {"B1": BEAM, "B2": BEAM}
    assert "says 'hogging'" in refusal(raw) if refused else read(raw)[0] == 100


def test_a_bare_load_beside_the_tonnes_of_another_member():
    members = {n: BEAM | {"effects": {"u": {"M": M}}} for n, M in (("B1", 19), ("B2", "9 tf*m"))}
    assert "for B1 it has no unit" in refusal({"code": "en1992", "members": members})


def test_a_situation_for_some_rows_excuses_no_others(frame):
    text = "member;combination;M\nB1;dead;70\nB1;live;60\nB1;SLS;130"
    assert "only load cases" in refusal(frame(text, situations={"SLS": "characteristic"}))
    effects = {"dead": {"M": 70}, "live": {"M": 60}, "S": {"M": 9, "situation": "frequent"}}
    assert "load cases" in refusal(single(effects=effects))


@pytest.mark.parametrize("note", ["-60", "+35%", "120/-60"])
def test_a_note_without_words_is_named(frame, note):
    assert repr(note) in read(frame(f"member;M;note\nB1;120;{note}\nB1;9;-"))[1]


@pytest.mark.parametrize(("shown", "words"), [('"±"0', "only one sign"), ('0"0"', "other numbers")])
def test_a_format_that_adds_a_sign_or_a_digit(book, shown, words):
    assert words in refusal(book(shown=shown))


@pytest.mark.parametrize("name", ["Beams (tf, m)", "РСУ (т, м)"])
def test_a_system_of_units_in_the_name_of_a_sheet(book, name):
    assert "it has no unit" in refusal(book(name=name))


def test_a_remark_and_a_note_are_named(frame):
    said = read(frame("member;M;note\nB1;120;links omitted\n\nPrepared by AB"))[1]
    assert "'Prepared by AB', 'links omitted' is not read" in said


@pytest.mark.parametrize(
    ("key", "heading", "words"),
    [
        *(("M", heading, "service loads") for heading in ("M (char)", "M_k", "Mk", "Mser")),
        *(("M", heading, "only one sign") for heading in ("±M", "|M|")),
        *(("M", heading, "minus sign") for heading in ("M_hog", "M neg", "Neg. moment")),
        *(("M", heading, "minus sign") for heading in ("M support", "Момент на опоре")),
        *(("N", "N (+T)", "tension_positive"), ("N", "Tie force", "minus sign")),
    ],
)
def test_what_a_mapped_heading_says_is_heeded(frame, key, heading, words):
    unit = "kNm" if key == "M" else "kN"
    assert words in refusal(frame(f"member;{heading} [{unit}]\nB1;20", columns={key: heading}))


@pytest.mark.parametrize(
    ("heading", "cell", "words"),
    [("note", "N = -400 kN", "states a load"), ("links.spacing", 30, "other columns are in cm")],
)
def test_a_table_of_members_without_forces_is_screened_too(frame, tmp_path, heading, cell, words):
    heads = f"member;kind;concrete;steel;b [cm];h [cm];bottom.bars;bottom.axis [cm];{heading}"
    (tmp_path / "m.csv").write_text(f"{heads}\nB1;beam;C30/37;B500B;30;50;4x20;5;{cell}")
    assert words in refusal(frame("member;M\nB1;20") | {"members": str(tmp_path / "m.csv")})


def test_tonnes_above_the_members_may_be_meant_for_their_forces(frame, tmp_path):
    heads = "Forces in tf\nmember;kind;concrete;steel;b;h;bottom.bars;bottom.axis"
    (tmp_path / "m.csv").write_text(f"{heads}\nB1;beam;C30/37;B500B;300;500;4x20;50")
    members = {"members": str(tmp_path / "m.csv")}
    assert "the table of members says" in refusal(frame("member;M\nB1;20") | members)
    assert read(frame("member;M [tf*m]\nB1;2") | members)[0] == pytest.approx(2 * G)


def test_a_bare_spacing_beside_cells_in_centimetres(tmp_path):
    heads = "member;kind;concrete;steel;b;h;bottom.bars;bottom.axis;links.bars;links.spacing;M"
    (tmp_path / "m.csv").write_text(f"{heads}\nB1;beam;C30/37;B500B;30 cm;50 cm;4x20;50;2x8;25;9")
    assert "other columns are in cm" in refusal(tmp_path / "m.csv", code="en1992")


@pytest.mark.parametrize(("read", "left"), [("Mid", "Span"), ("Rz", "Rx"), ("Node i", "Node j")])
def test_the_force_at_another_place_is_not_dropped(frame, read, left):
    raw = frame(f"member;{read};{left}\nB1;9;250", columns={"M": read})
    assert f"{left!r}: nothing" in refusal(raw)


def test_a_row_that_restates_a_member_lacks_none_of_its_fields(tmp_path):
    path, beam = tmp_path / "m.csv", "B1;beam;C30/37;B500B;300;500;3x20;50"
    heads = "member;kind;concrete;steel;b;h;bottom.bars;bottom.axis;bottom.2.bars;bottom.2.axis;M"
    path.write_text(f"{heads}\n{beam};;;220\n{beam};3x20;100;250")
    assert "row 2, column 'bottom.2.bars': it is empty" in refusal(path, code="en1992")
    path.write_text(f"{heads}\n{beam};3x20;100;220\nB1;beam;C30/37;;;;;;;;250")
    assert result(path, code="en1992").checks["bending"].effect == 250
    path.write_text(f"{heads}\n{beam};3x20;100;220\nB1;;;;;;3x20;50;;;250")
    assert "row 3, column 'bottom.2.bars': it is empty" in refusal(path, code="en1992")


@pytest.mark.parametrize(
    ("names", "words"), [(["dead", "live"], "load cases"), (["SLS"], "service")]
)
def test_effects_that_are_named_as_something_else_need_their_situation(names, words):
    assert words in refusal(single(effects={name: {"M": 50} for name in names}))
    stated = {name: {"M": 50, "situation": "persistent"} for name in names}
    assert result(single(effects=stated)).checks["bending"].effect == 50


@pytest.mark.parametrize("font", [{"font_script": 1}, {"font_strikeout": True}])
def test_digits_that_are_raised_or_struck_through_do_not_join_the_number(tmp_path, font):
    with xlsxwriter.Workbook(tmp_path / "f.xlsx") as made:
        sheet = made.add_worksheet()
        sheet.write_row(0, 0, ["member", "M"])
        sheet.write(1, 0, "B1")
        sheet.write_rich_string(1, 1, "40", made.add_format(font), "2")
    assert "raised or struck through" in refusal(case(tmp_path / "f.xlsx"))
