"""Times `petalreel present` in Chromium: from the key L to the live picture, and from a new α to its sketch.

The deck has two frames a second, since only its stops matter here. The first run also draws the deck and
compiles the kernels, and later runs find both in the cache.

Run: python benchmarks/present.py [TIMELINE] [--size WxH] [--slides N]
It needs the dev extra, and chromium on PATH.
"""

import argparse
import shutil
import statistics
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

LECTURE = Path(__file__).parents[1] / "timelines" / "lecture.toml"
# Each gives the milliseconds until the browser is about to paint what was asked for.
GO_LIVE = """async () => {
  const start = performance.now();
  parent.document.body.dispatchEvent(new KeyboardEvent("keydown", { key: "l", bubbles: true }));
  do await new Promise(requestAnimationFrame);
  while (!document.body.matches(".drawn"));
  return performance.now() - start;
}"""
DRAG = """async (step) => {
  const [start, slider] = [performance.now(), document.querySelector("#alpha input")];
  slider.valueAsNumber += step;
  slider.dispatchEvent(new Event("input"));
  do await new Promise(requestAnimationFrame);
  while (document.getElementById("picture").dataset.quality === "stale");
  return performance.now() - start;
}"""
IS_WARM = 'import("./state.js").then(({ state }) => state.warming?.text === "")'


def measure(page: Page, address: str, slides: int) -> dict[str, list[float]]:
    page.goto(address)
    live, count = page.frames[1], page.locator("#progress span").count()
    while not live.evaluate(IS_WARM):
        page.wait_for_timeout(500)
    found: dict[str, list[float]] = {"L": [], "first change of α": [], "later changes": []}
    for number in range(1, count + 1, max(1, count // slides)):
        page.evaluate(f"location.hash = {number}")
        page.wait_for_timeout(2000)  # The speaker talks.
        found["L"].append(live.evaluate(GO_LIVE))
        found["first change of α"].append(live.evaluate(DRAG, -0.13))
        found["later changes"] += [live.evaluate(DRAG, -0.03) for _ in range(5)]
        page.keyboard.press("Escape")
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", default=str(LECTURE))
    parser.add_argument("--size", default="1920x1080")
    parser.add_argument("--slides", type=int, default=10, help="about how many to try")
    args = parser.parse_args()
    options = ["--size", args.size, "--fps", "2", "--no-browser", "--quiet"]
    command = [sys.executable, "-m", "animate", "present", args.file, *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server, sync_playwright() as driver:
        try:
            assert server.stdout
            address = server.stdout.readline().strip()
            quiet = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]
            browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=quiet)
            found = measure(browser.new_page(viewport={"width": 1920, "height": 1080}), address, args.slides)
        finally:
            server.terminate()
    print(f"{'wait':24}{'median ms':>10}{'worst ms':>10}")
    for name, delays in found.items():
        print(f"{name:24}{statistics.median(delays):10.0f}{max(delays):10.0f}")


if __name__ == "__main__":
    main()
