"""A lecturer and three phones vote and play the game, beside a second class."""

import re

import pandas as pd
from playwright.sync_api import expect

from tests.browser.steps import download, finished, heading, press

PHONE = {"width": 390, "height": 664}
VERDICT = re.compile("You were right|Your prediction was")


def start_class(browse, url):
    lecturer = browse(url)
    press(lecturer, "Start a class")
    expect(lecturer.get_by_role("img", name="QR code")).to_be_visible()
    return lecturer, lecturer.locator(".join .address").inner_text()


def expect_answers(lecturer, words):
    expect(lecturer.locator(".count b")).to_have_text(words)


def test_a_class_votes_and_plays_and_another_sees_none_of_it(browse, server):
    lecturer, address = start_class(browse, server.url + "lessons?lesson=order")
    assert re.fullmatch(re.escape(server.url) + r"lessons\?class=\w{10}", address)
    expect(lecturer.get_by_text("cannot reach")).to_be_visible()  # it listens on loopback only
    other, other_address = start_class(browse, server.url + "lessons?lesson=order")
    assert other_address != address
    key = lecturer.evaluate("localStorage.getItem('anomaly-lab class key')")
    assert len(key) == 64 and key not in lecturer.url + lecturer.content()

    phones = [browse(address, PHONE) for _ in range(3)]
    for phone, choice in zip(phones, ("Costliest", "Costliest", "Likeliest"), strict=True):
        heading(phone, "Where would you look first?")
        expect(phone.locator(".st-key-prediction")).to_be_in_viewport(ratio=1)
        press(phone, choice)
        expect(phone.get_by_text(f"Your answer: {choice}")).to_be_visible()
    expect_answers(lecturer, "3 answers")

    phones[2].reload()
    expect(phones[2].get_by_text("Your answer: Likeliest")).to_be_visible()
    press(phones[2], "Quickest")
    expect(phones[2].get_by_text("Your answer: Quickest")).to_be_visible()
    expect(phones[2].get_by_text(VERDICT)).to_have_count(0)
    press(lecturer, "Reveal the answer")
    expect(lecturer.locator(".votes td")).to_have_text(["0", "2", "1", "0"])
    expect(lecturer.locator(".votes b")).to_have_count(1)
    for phone in phones:
        expect(phone.get_by_text(VERDICT)).to_be_visible()

    lecturer.get_by_role("radio", name="Your turn").click()
    heading(lecturer, "Your turn")
    rows = [row.split("\t") for row in lecturer.locator(".facts tbody tr").all_inner_texts()]
    facts = {name: [float(re.sub("[^0-9.]", "", x)) for x in rest] for name, *rest in rows}
    best = sorted(facts, key=lambda name: -facts[name][0] * facts[name][1] / facts[name][2])
    orders = [best, [best[1], best[0], *best[2:]], best[::-1]]
    for phone, order in zip(phones, orders, strict=True):
        heading(phone, "Your turn")
        for place, name in enumerate(order, 1):
            press(phone, name)
            expect(phone.get_by_role("button", name=re.compile(f"{place}.*{name}"))).to_be_visible()
            finished(phone)
    expect_answers(lecturer, "3 answers")
    press(lecturer, "Reveal the answer")
    heading(lecturer, "1 of 3 students found the index order")
    expect(lecturer.locator(".js-plotly-plot")).to_contain_text("Index order")
    for place, phone in enumerate(phones, 1):
        expect(phone.get_by_text(f"Your place: {place} of 3")).to_be_visible()

    expect_answers(other, "0 answers")
    heading(other, "Where would you look first?")
    assert pd.read_csv(download(other, "Download CSV"))["count"].sum() == 0
    assert pd.read_csv(download(lecturer, "Download CSV"))["count"].sum() == 6
    press(lecturer, "End the class")
    expect(phones[0].get_by_text("There is no class with this code")).to_be_visible()
