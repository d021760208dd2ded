// Drives the pages in the current folder as a reader would: node browser.js CHROMIUM

const assert = require("node:assert/strict");
const { pathToFileURL } = require("node:url");
const { chromium } = require("playwright-core");

const lit = async (page, side) => (await page.locator(`#${side} .lit`).allTextContents()).join("");
const details = (page, column) => page.locator(`#${column}`).innerText();
const word = (page, side, text) => page.locator(`#${side} .row span`).getByText(text, { exact: true });

const scenarios = {
  async "app.html"(page) {
    await word(page, "output", "Apple").hover();
    assert.deepEqual([await lit(page, "source"), await lit(page, "output")], ["Apple", "Apple"]);
    assert.match(await details(page, "origin"), /copied.*app\.by:3:11–3:16/s);

    await word(page, "source", "&").hover();
    assert.deepEqual([await lit(page, "source"), await lit(page, "output")], ["Apple & Pear", "Intersection[, ]"]);
    assert.match(await details(page, "origin"), /derived.*intersection/s);
    assert.ok((await page.locator("#ribbons path").count()) > 0);

    await word(page, "output", "class").first().hover();
    assert.equal(await lit(page, "source"), "");
    assert.match(await details(page, "origin"), /synthetic/);

    await word(page, "source", "Plum").click();
    await page.mouse.move(0, 0);
    assert.equal(await lit(page, "output"), "Plum", "a click stays");
    assert.match(await details(page, "origin"), /moved/);
    assert.match(await details(page, "history"), /source written.*moved by anon-named-tuple/s);
    assert.equal(new URL(page.url()).hash, "#source=4:17");
    await page.reload();
    assert.equal(await lit(page, "output"), "Plum", "the address names the place");

    await word(page, "source", "lazy").click();
    assert.match(await details(page, "history"), /lazy-keyword/);

    await page.keyboard.press("]");
    assert.match(await page.locator("#output-name").innerText(), /^after /);
    assert.equal(await page.locator("#phases [aria-pressed=true]").count(), 1);
    await page.getByRole("button", { name: "whole pipeline" }).click();
    assert.equal(await page.locator("#output-name").innerText(), "app.py");
  },

  async "app.html#output=1:1"(page) {
    await page.selectOption("#pass", "intersection");
    assert.ok(await word(page, "output", "Apple").evaluate((span) => span.matches(".dim")));
    await page.locator("#output .scroller").focus();
    for (let presses = 0; presses < 9 && (await lit(page, "source")) === ""; presses++) await page.keyboard.press("n");
    assert.equal(await lit(page, "source"), "Apple & Pear");

    await page.keyboard.press("/");
    await page.keyboard.type("Pear");
    assert.deepEqual([await page.locator("#matches").innerText(), await lit(page, "source")], ["1/2", "Pear"]);
    await page.keyboard.press("Escape");
    await page.keyboard.press("Enter");
    assert.equal(new URL(page.url()).hash, "#source=3:19");
    await page.keyboard.press("ArrowDown");
    assert.equal(await lit(page, "output"), "Plum");

    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const light = await background();
    await page.keyboard.press("t");
    assert.notEqual(await background(), light);

    await page.setViewportSize({ width: 380, height: 700 });
    const [source, output] = [await page.locator("#source").boundingBox(), await page.locator("#output").boundingBox()];
    assert.ok(output.y >= source.y + source.height && output.x + output.width <= 380, "the panes stack");
  },

  async "hostile.html"(page) {
    assert.equal(await page.locator("img").count(), 0);
    assert.match(await page.locator("#source .rows").innerText(), /<\/script><img src=x onerror=alert\(1\)>␀␛"'/);
    await word(page, "output", "new").hover();
    assert.match(await details(page, "origin"), /<\/script><b>"pass"/);
    assert.match(await page.locator("#sources").innerText(), /<i>&amp;/);
    assert.equal(
      await page
        .locator("#source .deleted")
        .allTextContents()
        .then((all) => all.join("")),
      "gone",
    );
  },

  async "scopes.html#output=1:7"(page) {
    const frames = /area inlined.*w → 4.*square inlined at \S*shape\.js:2:36.*top level at \S*main\.js:3:7/s;
    assert.match(await details(page, "frames"), frames);
    assert.match(await page.locator("#sources option:checked").innerText(), /shape\.js$/);
    await word(page, "output", "print").first().hover();
    assert.match(await page.locator("#sources option:checked").innerText(), /main\.js$/);
    assert.equal(await lit(page, "source"), "print");
  },

  async "large.html"(page) {
    assert.ok((await page.locator(".row").count()) < 200, "only what is in view is drawn");
    await page.locator("#output .scroller").focus();
    await page.keyboard.press("End");
    assert.notEqual(await page.locator("#output .scroller").evaluate((pane) => pane.scrollTop), 0);
    await page.keyboard.press("p");
    for (let presses = 0; presses < 9 && (await lit(page, "source")) === ""; presses++) await page.keyboard.press("p");
    assert.notEqual(await lit(page, "source"), "");
    assert.ok((await page.locator(".row").count()) < 200);
  },
};

async function main(executablePath, ...names) {
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
  const browser = await chromium.launch({ executablePath, args });
  try {
    for (const [address, scenario] of Object.entries(scenarios)) {
      const [file, hash] = address.split("#");
      if (!names.includes(file)) continue;
      const page = await browser.newPage({ viewport: { width: 1280, height: 1400 }, colorScheme: "light" });
      const surprises = [];
      page.setDefaultTimeout(60_000);
      page.on("pageerror", (error) => surprises.push(error.stack));
      page.on("dialog", (dialog) => surprises.push(dialog.message()));
      page.on("request", (request) => request.isNavigationRequest() || surprises.push(request.url()));
      await page.goto(`${pathToFileURL(file)}${hash ? `#${hash}` : ""}`);
      await scenario(page).finally(() => assert.deepEqual(surprises, []));
      await page.close();
      console.log(`ok ${address}`);
    }
  } finally {
    await browser.close();
  }
}

main(...process.argv.slice(2));
