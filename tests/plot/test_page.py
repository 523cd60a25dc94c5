"""The HTML chart, in a real browser and with a real mouse."""

import os
import shutil

import pytest

from hfs_opt.plot import save_gantt
from tests.plot.charts import AWKWARD_NAMES, full_schedule

pytest.importorskip("plotly")
webdriver = pytest.importorskip("selenium.webdriver")
ui = pytest.importorskip("selenium.webdriver.support.ui")

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --window-size=1300,700"
)
BARS = ".barlayer .trace:first-child .point path"


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    chromium, chromedriver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (chromium and chromedriver):
        pytest.skip("Chromium or its driver is not installed")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    for flag in [*FLAGS.split(), *as_root, f"--user-data-dir={tmp_path_factory.mktemp('profile')}"]:
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(chromedriver)) as driver:
        yield driver


def open_chart(browser, path, schedule, **calendar):
    save_gantt(schedule, path, **calendar)
    browser.get(path.as_uri())
    wait(browser, lambda: browser.execute_script("return document.body.dataset.ready"))


def wait(browser, condition):
    return ui.WebDriverWait(browser, 30, poll_frequency=0.05).until(lambda _: condition())


def find(browser, selector):
    return browser.find_elements("css selector", selector)


def hover(browser, bar):
    webdriver.ActionChains(browser, duration=0).move_to_element(find(browser, BARS)[bar]).perform()
    return wait(browser, lambda: [line.text for line in find(browser, ".hovertext tspan.line")])


def lit_bars(browser):
    return [at for at, bar in enumerate(find(browser, BARS)) if bar.value_of_css_property("opacity") == "1"]


def time_range(browser):
    return browser.execute_script("return document.getElementById('chart').layout.xaxis.range")


def test_hover_follow_and_zoom(browser, tmp_path):
    open_chart(browser, tmp_path / "plan.html", full_schedule())
    assert [key.text for key in find(browser, ".legendtext")] == ["setup", "lost job", "late job", "batch"]
    assert hover(browser, 1) == ["C, family y", "cut on saw 1", "12 to 30", "job ends 40, due 35", "late by 5"]

    menu = ui.Select(find(browser, "#follow")[0])
    webdriver.ActionChains(browser).click().perform()
    wait(browser, lambda: lit_bars(browser) == [1, 6])
    assert menu.first_selected_option.text == "C (late by 5)"
    menu.select_by_visible_text("D (lost)")
    wait(browser, lambda: lit_bars(browser) == [3, 7])
    menu.select_by_index(0)
    wait(browser, lambda: len(lit_bars(browser)) == 8)

    bars = find(browser, BARS)
    webdriver.ActionChains(browser).click_and_hold(bars[0]).move_to_element(bars[1]).release().perform()
    wait(browser, lambda: time_range(browser) == pytest.approx([5, 21], abs=0.2))
    assert browser.get_log("browser") == []
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []


def test_names_stay_text_and_times_become_dates(browser, tmp_path):
    schedule = full_schedule(AWKWARD_NAMES, title="<i>车间</i>")
    open_chart(browser, tmp_path / "plan.html", schedule, origin="2026-03-02 06:00", unit="hours")
    assert browser.title == find(browser, "h1")[0].text == "<i>车间</i>"
    assert [label.text for label in find(browser, ".bartext")][:3] == [AWKWARD_NAMES[at] for at in (0, 2, 1)]
    assert hover(browser, 2)[::2] == ["<b>bold</b>&amp;, family x", "2026-03-02 06:00 to 2026-03-02 16:00"]
    first, second = (bar.rect for bar in find(browser, BARS)[:2])
    assert (second["x"] - first["x"]) / first["width"] == pytest.approx(1.2, abs=0.02)
    assert browser.get_log("browser") == []
