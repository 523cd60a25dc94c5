import io
import warnings
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import matplotlib
import pytest
from matplotlib import font_manager

import hfs_opt.plot
from hfs_opt import InputError, Instance, Notice, Schedule, read, solve
from hfs_opt.plot import check_gantt_path, save_gantt
from hfs_opt.plot.layout import lay_out
from tests.plot.charts import AWKWARD_NAMES, full_schedule
from tests.shops import CASE_NAMES, case


def labels(figure):
    return [text.get_text() for text in figure.axes[0].texts]


def test_layout_shows_setups_batches_late_and_lost_jobs():
    chart = lay_out(full_schedule())
    assert [(box.start, box.end) for box in chart.setups] == [(10, 12)]
    assert [(box.start, box.end) for box in chart.batches] == [(10, 30)]
    assert {bar.job.name for bar in chart.bars if bar.late} == {"C"}
    assert {bar.job.name for bar in chart.bars if bar.outcome.lost} == {"D"}
    assert chart.subtitle == "4 jobs · all done at 50 · 1 late · 1 lost · objective 50"


@pytest.mark.parametrize("name", CASE_NAMES)
def test_boxes_lie_in_their_stage_and_never_overlap(name):
    instance, optimum = case(name)
    chart = lay_out(replace(Schedule.from_dict(optimum), instance=instance))
    bands = {band.stage: band for band in chart.bands}
    assert len(chart.bars) == len(optimum["operations"])
    assert all(
        bands[bar.operation.stage].top < bar.box.middle < bands[bar.operation.stage].bottom for bar in chart.bars
    )
    for one, other in combinations([bar.box for bar in chart.bars] + chart.setups, 2):
        across = min(one.end, other.end) - max(one.start, other.start)
        down = min(one.top + one.height, other.top + other.height) - max(one.top, other.top)
        assert min(across, down) < 1e-9


def test_figure_names_jobs_machines_and_marks():
    figure = full_schedule().plot()
    assert sorted(labels(figure)) == list("AABBCCDD")
    assert [label.get_text() for label in figure.axes[0].get_yticklabels()] == ["saw 1", "saw 2", "oven"]
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["setup", "lost job", "late job", "batch"]


@pytest.mark.parametrize(("suffix", "mark"), [(".png", b"\x89PNG"), (".PDF", b"%PDF"), (".svg", b"<?xml")])
def test_names_are_neither_formulas_nor_markup(tmp_path, suffix, mark):
    path = tmp_path / f"plan{suffix}"
    with matplotlib.rc_context({"text.usetex": True}):
        save_gantt(full_schedule(AWKWARD_NAMES, title="--> $\\broken{$ <script>"), path)
    assert path.read_bytes().startswith(mark)
    if suffix == ".svg":
        assert not [node for node in ElementTree.parse(path).iter() if node.tag.endswith(("script", "}b"))]


def test_labels_stay_inside_their_bars_at_200_jobs():
    instance = Instance.from_matrix([[10 + job * 7 % 30] for job in range(200)], machines=4)
    schedule = solve(instance, "jungwattanakit:erd").schedule
    axes = schedule.plot().axes[0]
    spans = {operation.job: operation for operation in schedule}
    assert sorted(labels(axes.figure)) == sorted(spans)
    for text in axes.texts:
        extent = text.get_window_extent().transformed(axes.transData.inverted())
        assert spans[text.get_text()].start - 1 <= extent.x0 < extent.x1 <= spans[text.get_text()].end + 1


def test_chinese_names_get_a_font():
    if not any("cjk" in path.lower() for path in font_manager.findSystemFonts()):
        pytest.skip("no Chinese font is installed")
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        figure = full_schedule(["订单一", "訂單二", "Łódź", "D"]).plot()
        figure.savefig(io.BytesIO(), format="pdf")
    assert {"订单一", "訂單二", "Łódź"} < set(labels(figure))


def test_letters_without_a_font_get_one_notice(monkeypatch):
    monkeypatch.setattr(font_manager, "findSystemFonts", list)
    with pytest.warns(Notice, match="no installed font has the letters 单, 订") as notices:
        figure = full_schedule(["订单1", "B", "C", "D"]).plot()
    assert len(notices) == 1
    assert "\ufffd\ufffd1" in labels(figure)


def test_dates_on_the_axis():
    axes = full_schedule().plot(origin="2026-03-02 23:30", unit="minutes").axes[0]
    ticks = {label.get_text(): tick for tick, label in zip(axes.get_xticks(), axes.get_xticklabels(), strict=True)}
    assert (ticks["23:30\n2026-03-02"], ticks["23:40"], ticks["00:00\n2026-03-03"]) == (0, 10, 30)


def test_a_shop_whose_jobs_skip_every_stage():
    instance = Instance.from_dict({"stages": [{"name": "cut"}], "jobs": [{"name": "A", "times": {}}]})
    assert labels(Schedule((), instance=instance).plot()) == []


def test_refusals_leave_the_old_file(tmp_path):
    path, schedule = tmp_path / "plan.png", full_schedule()
    path.write_text("old")
    with pytest.raises(InputError, match="without its instance"):
        save_gantt(Schedule(schedule.operations), path)
    with pytest.raises(InputError, match="breaks 1 rule, such as missing: job 'A'"):
        save_gantt(replace(schedule, operations=schedule.operations[1:]), path)
    with pytest.raises(InputError, match="--origin needs --unit"):
        save_gantt(schedule, path, origin="2026-03-02")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("plan.png", "old")]


def test_paths_are_checked_before_a_solve(tmp_path, monkeypatch):
    with pytest.raises(InputError, match=r"plan\.bmp: .* must end in \.png"):
        check_gantt_path(tmp_path / "plan.bmp")
    with pytest.raises(InputError, match="does not exist"):
        check_gantt_path(tmp_path / "nowhere" / "plan.png")
    monkeypatch.setattr(hfs_opt.plot, "find_spec", lambda name: None)
    with pytest.raises(InputError, match="needs the extra `html`"):
        check_gantt_path(tmp_path / "plan.html")


def test_convergence_ends_at_the_result():
    result = solve(read("example:choi"), "choi:ts3", time_limit=None)
    best, bound = result.plot_convergence().axes[0].lines
    assert (best.get_ydata()[-1], bound.get_ydata()[-1]) == (result.objective, result.lower_bound)
    assert best.get_ydata()[0] > result.objective


def test_notebook_form_escapes_names():
    result = solve(full_schedule(AWKWARD_NAMES, title="<i>$a$</i>").instance, "jungwattanakit:neh")
    html = result._repr_html_()
    assert "&lt;i&gt;<span>$</span>a<span>$</span>&lt;/i&gt;" in html
    assert "data:image/png;base64,iVBOR" in html
    assert "<img" not in replace(result, schedule=None, status="unknown", reason="no time")._repr_html_()
