import re
from dataclasses import replace

from playwright.sync_api import expect

from anomaly_core import preset, trace
from anomaly_core.model import PRESETS, slide
from anomaly_core.storage import to_token
from tests.browser.steps import download, finished, svg_texts

_SEED = PRESETS["shop"].seed
_FITS = """() => {
  const slide = document.querySelector(".st-key-exhibits").getBoundingClientRect();
  const room = document.querySelector(".presenter").getBoundingClientRect().top;
  return slide.bottom <= room + 1 && slide.bottom > 0.9 * room && slide.width > 0.9 * innerWidth;
}"""


def test_a_run_is_presented_by_keyboard(browse, server):
    ours, theirs = (trace(preset("shop"), seed=_SEED, policy=name) for name in ("index", "random"))
    verdicts = sorted({*ours.decisions()["stopping_time"], *theirs.decisions()["stopping_time"]})
    page = browse(server.url + "live_run")
    player, clock, line = (page.locator(f".{name}") for name in ("player", "clock", "narration"))
    picture, press = page.locator(".player .system"), page.keyboard.press

    def at(step):
        expect(clock).to_have_text(f"Minute {step} of {ours.duration}")

    expect(page.get_by_role("button", name="Pause")).to_be_visible()  # it plays by itself
    page.get_by_role("button", name="Present").press("Enter")
    expect(page).to_have_url(re.compile("present=1"))
    expect(page.locator(".player.presented")).to_be_visible()
    expect(page.get_by_role("link", name="Overview")).to_be_hidden()
    expect(page.get_by_test_id("stSidebar")).to_be_hidden()
    for width, height in ((1920, 1080), (1366, 768)):
        page.set_viewport_size({"width": width, "height": height})
        page.wait_for_function(_FITS)

    press("Home")
    at(0)
    expect(line).to_contain_text("starts with “search”: 30% likely × $100 per minute")
    expect(picture).to_have_attribute("aria-label", re.compile(r"(cost \$0\..*){2}"))
    press("ArrowRight")
    first = ours.events()["observation"][0]
    expect(
        page.get_by_role("status").filter(has_text=f"reads {first:g} from “search”")
    ).to_have_count(1)
    press("PageDown")  # plays up to the next verdict, and waits there
    at(verdicts[0])
    expect(line).to_contain_text("declares")
    expect(page.get_by_role("button", name="Play", exact=True)).to_be_visible()
    press("PageDown")
    press("PageDown")
    at(verdicts[1])
    press("PageUp")
    at(verdicts[0])
    press("F5")  # a clicker's start button sends these two in turn
    expect(page.get_by_role("button", name="Pause")).to_be_visible()
    press("Escape")
    expect(page.get_by_role("button", name="Play", exact=True)).to_be_visible()
    press(".")
    expect(picture).to_be_hidden()
    press(".")

    press("End")
    expect(line).to_contain_text(
        f"wins this run: it cost ${ours.cost:,.0f}, against ${theirs.cost:,.0f}"
    )
    expect(picture).to_have_attribute("aria-label", re.compile("Among 1,000 other runs"))
    example = player.get_attribute("data-run")
    press("PageDown")
    expect(page).to_have_url(re.compile(f"seed={_SEED + 1}"))
    expect(player).not_to_have_attribute("data-run", example)
    page.get_by_role("combobox", name="Rival policy").click()
    page.get_by_role("option", name="Switching").click()
    expect(picture).to_have_attribute("aria-label", re.compile("Switching"))
    press("r")  # the list has let go of the keys
    expect(page).to_have_url(re.compile("reveal=1"))
    press("Escape")
    expect(page.get_by_role("link", name="Overview")).to_be_visible()
    expect(page).not_to_have_url(re.compile("present=1"))


def test_a_still_run_steps_and_shows_only_what_is_known(browse, server):
    run = trace(preset("shop"), seed=_SEED)
    page = browse("about:blank")
    page.emulate_media(reduced_motion="reduce")
    page.goto(server.url + "live_run")
    clock, picture = page.locator(".clock"), page.locator(".player .system")
    expect(clock).to_contain_text("Minute 0 of")
    expect(page.get_by_role("button", name="Play", exact=True)).to_be_visible()

    page.get_by_text("This step as text").click()
    page.get_by_label("Time", exact=True).fill("1")
    early = picture.evaluate("canvas => canvas.toDataURL()")
    page.get_by_role("button", name="Step forward").click()
    belief = run.beliefs()["search"][2]
    expect(page.get_by_role("row", name="search")).to_contain_text(f"probed, belief {belief:.0%}")
    assert picture.evaluate("canvas => canvas.toDataURL()") != early
    expect(page.get_by_role("columnheader", name="Truth")).to_have_count(0)
    page.get_by_text("Reveal the truth").click()
    expect(page.get_by_role("columnheader", name="Truth")).to_be_visible()
    expect(clock).to_contain_text("Minute 2 of")
    expect(picture).to_have_attribute(
        "aria-label", re.compile(rf"cost \${run.cost_so_far()[2]:,.0f}\.")
    )

    page.get_by_text("Timeline and cost over time").click()
    page.get_by_label("Time", exact=True).fill(str(run.duration - 3))
    page.get_by_label("Speed").select_option("4")
    page.get_by_role("button", name="Play", exact=True).click()
    expect(page.get_by_role("button", name="Replay")).to_be_visible()
    assert download(page, "Save as PNG").read_bytes().startswith(b"\x89PNG")


def test_the_trajectories_are_in_view_and_named_and_can_be_saved_as_svg(browse, server):
    page = browse(server.url + "live_run")
    picture = page.locator(".player .system")
    expect(picture).to_be_in_viewport(ratio=1)
    assert picture.bounding_box()["height"] > 500
    go_to_the_end(page)
    texts = svg_texts(download(page, "Save as SVG"))
    for label in (*preset("shop").names, "Evidence (LLR)"):
        assert texts.count(label) >= 2, label  # once for each policy


def test_an_exclusive_run_stops_at_the_culprit(browse, server):
    scenario = replace(slide(preset("shop"), "model", "exclusive"), stop="found")
    run = trace(scenario, seed=1)
    decisions = run.decisions()
    (culprit,) = decisions.loc[decisions["verdict"] == "abnormal", "name"]
    whole = trace(replace(scenario, stop="all"), seed=1)
    assert run.duration < whole.duration

    page = browse(server.url + "live_run?seed=1")
    page.get_by_role("radio", name="Exclusive").click()
    before = page.locator(".player").get_attribute("data-run")
    page.get_by_text("Stop when found").click()
    expect(page).to_have_url(re.compile(re.escape(to_token(scenario))))
    finished(page)
    expect(page.locator(".player")).not_to_have_attribute("data-run", before)
    go_to_the_end(page)
    expect(page.locator(".narration")).to_contain_text(
        f"Index order names “{culprit}” as the culprit and stops, after {run.duration} minutes"
    )


def go_to_the_end(page):
    time = page.get_by_label("Time", exact=True)
    time.fill(time.get_attribute("max"))
