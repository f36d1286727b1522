"""Uses a map's page in Chromium as a person would. Arguments: the page, and the name of a vertex in it."""
import pathlib
import shutil
import sys

from playwright.sync_api import sync_playwright

address, name = pathlib.Path(sys.argv[1]).resolve().as_uri(), sys.argv[2]
with sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page = browser.new_page()
    requests, faults = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.goto(address)
    assert page.locator("script").count() == 1 and page.locator("img").count() == 0

    def spread():
        return page.locator(".way").first.bounding_box()["width"]

    whole, scale = spread(), float(page.text_content("#scale"))
    page.click("#in")
    assert spread() > 1.8 * whole and float(page.text_content("#scale")) == scale / 2
    page.click("#all")
    page.mouse.move(600, 300)
    page.mouse.wheel(0, -100)
    page.wait_for_function("scale => Number(document.getElementById('scale').textContent) < scale", arg=scale)

    page.fill("#search", name)
    assert page.text_content("#found") == name
    box = page.locator(".found").bounding_box()
    assert box["width"] < 60 and abs(box["x"] - page.viewport_size["width"] / 2) < 60, box
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    assert page.is_visible("#tip") and page.text_content("#tip").startswith(f"r({name}) = ")
    page.mouse.down()
    page.mouse.move(100, 200)
    page.mouse.up()
    assert abs(page.locator(".found").bounding_box()["x"] - 100) < 60
    page.fill("#search", "no such junction")
    assert page.text_content("#found") == "No such name"
    assert requests == [address] and not faults, (requests, faults)
print("fine")
