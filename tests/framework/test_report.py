import os
import shutil
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tiebar
from support import REGISTRY, case
from tiebar._conformance.printed import check_equations, parse
from tiebar._output.report import verification_report

CASES = {
    name: path
    for name, path in REGISTRY._examples().items()
    if any(path in kind.examples for kind in REGISTRY.members._all()) and "opensees" not in name
}


def report(raw, **options):
    if isinstance(raw, Path) and raw.suffix == ".csv":
        options.setdefault("code", "en1992")
    return verification_report(tiebar.check(raw, registry=REGISTRY, **options))


@pytest.mark.parametrize("name", CASES)
def test_the_printed_formulas_of_each_example_give_the_printed_results(name, recwarn):
    assert check_equations(report(CASES[name])) > 0
    # Were a warning an error here, the report would quietly go without that model's formulas.
    assert [
        str(each.message) for each in recwarn if issubclass(each.category, RuntimeWarning)
    ] == []


@pytest.mark.parametrize("code", ["en1992-de", "en1992-no", "en1992-2023"])
@pytest.mark.parametrize("name", ["edge-beam", "column", "slab-column"])
def test_printed_formulas_hold_under_national_rules(name, code):
    assert check_equations(report(CASES[name], code=code)) > 10


@settings(max_examples=10)
@given(
    st.sampled_from([name for name in REGISTRY.code_profiles if name != "melchakov"]),
    st.sampled_from([20, 55, 90]),
    st.sampled_from([-900, -100, 0, 500, 2500, 9000]),
    st.sampled_from([-150, 0, 1, 200]),
    st.sampled_from([45, 90]),
)
def test_printed_formulas_hold_over_the_whole_range(code, f_ck, N, M, angle):
    member = {
        "concrete": {"f_ck": f_ck},
        "flange": {"b": 900, "h": 100},
        "links": {"bars": "2x8", "spacing": 150, "angle": angle},
    }
    raw = case(member, {"N": N, "M": M, "V": 80}, code=code, checks=["bending", "shear"])
    assert check_equations(report(raw | {"format": "partial-factors"})) > 30


def test_the_reader_of_formulas_notices_a_wrong_number():
    html = report(case(loads={"M": 100}, checks=["bending"]))
    with pytest.raises(AssertionError):
        check_equations(html.replace("<mn>1.15</mn>", "<mn>1.16</mn>"))


def test_it_is_self_contained_and_names_stay_text():
    name = '<script>alert("$x$")</script>'
    page = parse(report(case({"name": name}, effects={name: {"M": 100}})))
    assert page.find(".//h1").text == name
    assert page.find(".//script") is None
    links = [node.get(key) for node in page.iter() for key in ("src", "href") if node.get(key)]
    assert links
    assert all(link.startswith(("data:", "#")) for link in links)


@pytest.mark.parametrize("name", ["t-beam", "edge-beam", "column"])
def test_it_prints_on_A4_in_a_browser(name, tmp_path):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        assert not os.environ.get("CI"), "CI must install Chromium"
        pytest.skip("Chromium is not on PATH")
    from playwright.sync_api import sync_playwright

    tiebar.check(CASES[name]).write_report(tmp_path / "report.html")
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": 680, "height": 1000})  # 180 mm
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.emulate_media(media="print")
        page.goto((tmp_path / "report.html").as_uri())
        assert [url for url in requests if not url.startswith(("file:", "data:"))] == []
        assert page.evaluate("document.documentElement.scrollWidth") <= 680
        assert page.evaluate("[...document.images].filter(i => i.naturalWidth > 100).length") >= 2
        too_wide = (
            "all => all.filter(e => e.scrollWidth > e.clientWidth + 12).map(e => e.innerText)"
        )
        assert page.locator(".equation").evaluate_all(too_wide) == []
        above, below = (page.locator("mfrac > *").nth(i).bounding_box() for i in (0, 1))
        assert above["y"] + above["height"] <= below["y"] + 1
        pdf = page.pdf(prefer_css_page_size=True)
    assert b"/MediaBox [0 0 594.9" in pdf or b"/MediaBox [0 0 595" in pdf
