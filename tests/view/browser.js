// Drives the pages in the current folder as a reader would: node browser.js CHROMIUM

const assert = require("node:assert/strict");
const { pathToFileURL } = require("node:url");
const { chromium } = require("playwright-core");

const lit = async (page, side) => (await page.locator(`#${side} .lit`).allTextContents()).join("");
const details = (page, column) => page.locator(`#${column}`).innerText();
const word = (page, side, text) => page.locator(`#${side} .row span`).getByText(text, { exact: true });

const hashOf = (page) => page.evaluate(() => location.hash);
const file = (page) => page.locator("#sources option:checked").innerText();
const scrollTops = (page) => page.locator(".scroller").evaluateAll((panes) => panes.map((pane) => pane.scrollTop));
const type = (page, text) => page.keyboard.type(text, { delay: 10 });

/** Moves the pointer as a hand does, over all that lies on the way. */
async function moveTo(page, target) {
  await target.scrollIntoViewIfNeeded();
  const { x, y, width, height } = await target.boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2, { steps: 25 });
}

async function click(page, target) {
  await moveTo(page, target);
  await page.mouse.down();
  await page.mouse.up();
}

/** Opens a list with the pointer, and picks from it with keys. The list keeps the focus. */
async function choose(page, list, pattern) {
  const options = await page.locator(`${list} option`).allTextContents();
  const index = options.findIndex((option) => pattern.test(option));
  await click(page, page.locator(list));
  for (const key of ["Home", ...Array(index).fill("ArrowDown"), "Enter"]) await page.keyboard.press(key);
  assert.match(await page.locator(`${list} option:checked`).innerText(), pattern);
}

async function assertNothingClippedAt800(page) {
  await page.setViewportSize({ width: 800, height: 700 });
  await page.reload();
  const clipped = await page
    .locator("body, nav, h2, dd, li, .row")
    .evaluateAll((all) => all.filter((it) => it.scrollWidth > it.clientWidth).map((it) => it.textContent));
  assert.deepEqual(clipped, []);
}

/** How many separate bands of ink a picture of `target` has, from top to bottom. */
async function bandsOfInk(page, target) {
  const count = async (png) => {
    const image = Object.assign(new Image(), { src: `data:image/png;base64,${png}` });
    await image.decode();
    const canvas = new OffscreenCanvas(image.width, image.height).getContext("2d");
    canvas.drawImage(image, 0, 0);
    const hasInk = (_, y) => canvas.getImageData(2, y, image.width - 4, 1).data.some((channel) => channel < 150);
    return Array.from({ length: image.height }, hasInk).filter((ink, y, rows) => ink && !rows[y - 1]).length;
  };
  return page.evaluate(count, (await target.screenshot()).toString("base64"));
}

const scenarios = {
  async "greeting.html"(page) {
    const phases = () => page.locator("#phases button").allTextContents();
    const shows = (name) => page.locator("#output-name", { hasText: name }).waitFor();
    assert.deepEqual(await phases(), ["whole pipeline", "1 split"]);
    await choose(page, "#outputs", /greeting\.css/);
    await shows("greeting.css");
    assert.deepEqual(await phases(), ["whole pipeline", "1 split", "2 styles"]);
    await click(page, word(page, "output", "teal"));
    assert.deepEqual([await lit(page, "source"), await hashOf(page)], ["teal", "#to=1&output=2:46"]);
    await page.goBack();
    await page.goBack();
    await shows("greeting.js");
    assert.equal(await page.locator("#outputs").inputValue(), "greeting.js");
  },

  async "preact.html"(page) {
    await choose(page, "#sources", /src\/component\.js$/);
    await moveTo(page, page.locator("#output .row").nth(20));
    await click(page, page.locator("#search"));
    await type(page, "enqueueRender");
    for (const count of ["1/3", "2/3", "3/3", "1/3"]) {
      assert.deepEqual(
        [await page.locator("#matches").innerText(), await lit(page, "source")],
        [count, "enqueueRender"],
      );
      assert.match(await file(page), /src\/component\.js$/);
      await page.keyboard.press("Enter");
    }

    await page.locator("#search").fill("");
    await click(page, page.locator("#output .row").nth(30).locator(".derived").first());
    const view = async () => [await file(page), await lit(page, "source"), await scrollTops(page), await hashOf(page)];
    const kept = await view();
    await moveTo(page, page.locator("#theme"));
    assert.deepEqual(await view(), kept, "the pointer only passed");

    await choose(page, "#sources", /src\/create-element\.js$/);
    await page.reload();
    assert.match(await file(page), /src\/create-element\.js$/);
    assert.equal(await page.locator("#source .deleted").count(), 0);
    await click(page, page.locator("#source .unmapped").first());
    assert.match(await details(page, "origin"), /not mapped/);
    await assertNothingClippedAt800(page);
  },

  async "hello.html"(page) {
    await choose(page, "#pass", /^optional-chain$/);
    await page.keyboard.press("n");
    assert.match(await details(page, "origin"), /optional-chain/);
    const edit = await hashOf(page);
    await page.keyboard.press("ArrowDown");
    assert.notEqual(await hashOf(page), edit, "keys work after `n`");
    await page.reload();
    assert.equal(await page.locator("#pass").inputValue(), "optional-chain");
    await choose(page, "#pass", /^all/);

    await click(page, word(page, "source", "?").first());
    assert.match(await details(page, "origin"), /optional-chain/);
    const first = await hashOf(page);
    await click(page, word(page, "output", "Callable").last());
    const [derived, anchor] = [await hashOf(page), await lit(page, "source")];
    assert.equal(anchor, "(str) -> None");
    await page.keyboard.press("Enter");
    assert.deepEqual([await lit(page, "source"), await page.locator("#source .caret").innerText()], [anchor, "("]);
    await page.keyboard.press("Enter");
    assert.equal(await hashOf(page), derived);
    for (let steps = 0; steps < 3; steps++) await page.goBack();
    assert.equal(await hashOf(page), first);
    assert.match(await details(page, "origin"), /optional-chain/);

    await click(page, page.locator("#origin button").last());
    const linked = await hashOf(page);
    await page.keyboard.press("ArrowRight");
    assert.match(await hashOf(page), /^#output=/);
    assert.notEqual(await hashOf(page), linked, "keys work after a link");

    await page.keyboard.press("/");
    await type(page, "Callable");
    const colours = (selector) =>
      page
        .locator(selector)
        .first()
        .evaluate((it) => getComputedStyle(it).background);
    assert.notEqual(await colours("#output .lit.match"), await colours("#output .lit:not(.match)"));
    assert.equal(await page.locator("#matches").innerText(), "1/2");
    await click(page, page.locator("#phases button").last());
    assert.equal(await page.locator("#matches").innerText(), "4 found");

    await page.keyboard.press("t");
    await page.goto(page.url().replace(/#.*/, first));
    await assertNothingClippedAt800(page);
    assert.equal(await page.locator("html").getAttribute("data-theme"), "dark");
  },

  async "copies.html"(page) {
    await click(page, word(page, "source", "word"));
    assert.equal(await lit(page, "output"), `${"word".repeat(50)}ALIAS`);
    assert.equal(await page.locator("#origin dd").last().locator("button").count(), 51);
    const visited = new Set();
    for (let presses = 0; presses < 52; presses++) {
      await page.keyboard.press(".");
      visited.add(await hashOf(page));
    }
    assert.equal(visited.size, 51);
    assert.equal(await bandsOfInk(page, word(page, "output", "____")), 2, "underscores stay clear of the underline");

    const lefts = (text) => word(page, "source", text).evaluate((span) => span.getBoundingClientRect().left);
    assert.equal(await lefts("one"), await lefts("two"), "tabs go to tab stops");
    const copied = await page.evaluate(() => {
      getSelection().selectAllChildren(document.querySelector("#source .rows"));
      const event = new ClipboardEvent("copy", { clipboardData: new DataTransfer() });
      document.dispatchEvent(event);
      return event.clipboardData.getData("text/plain");
    });
    assert.equal(copied, "word\r\na\tone\r\nabc\ttwo");
  },

  async "thousands.html"(page) {
    await click(page, word(page, "source", "word"));
    for (const [key, place] of [
      [",", "3000:1–3000:5"],
      [",", "2999:1–2999:5"],
      [".", "3000:1–3000:5"],
      [".", "1:1–1:5"],
    ]) {
      await page.keyboard.press(key);
      const link = page.locator("#origin [aria-current=true]");
      const [box, panel] = [await link.boundingBox(), await page.locator("#details").boundingBox()];
      assert.equal(await link.innerText(), place);
      assert.ok(box.y >= panel.y && box.y + box.height <= panel.y + panel.height, "its link is in view");
    }
    await moveTo(page, page.locator("#details"));
    await click(page, page.locator("#origin").getByText(/^next/));
    assert.equal(await hashOf(page), "#output=501:1");
  },

  async "deletes.html"(page) {
    await choose(page, "#pass", /^strip$/);
    assert.deepEqual(await page.locator("#source .row span:not(.dim)").allTextContents(), ["first", "second"]);
    for (const deleted of ["first", "second", "first"]) {
      await page.keyboard.press("n");
      assert.equal(await lit(page, "source"), deleted);
      assert.match(await details(page, "origin"), /deleted.*strip/s);
    }
  },

  async "sites.html"(page) {
    const marked = async (look) => (await page.locator(`#source .row .${look}`).allTextContents()).join("");
    assert.deepEqual(
      [await marked("included"), await marked("expanded"), (await marked("deleted")).trim()],
      ["@use outer@use inner", "CALL()", ""],
    );
    await click(page, word(page, "source", "outer"));
    assert.match(await lit(page, "output"), /^\s*plain text\s+uses body\s*$/);
    await click(page, word(page, "source", "CALL"));
    assert.deepEqual([await lit(page, "source"), await lit(page, "output")], ["CALL()", "body"]);
    assert.match(await details(page, "origin"), /expanded/);

    await click(page, word(page, "output", "plain"));
    assert.match(await details(page, "origin"), /copied.*included from\s+outer:1:1.*included from\s+out\.src:1:1/s);
    await click(page, word(page, "output", "body").first());
    const chain = /inner:1:8.*expanded from\s+outer:2:6.*CALL\(\).*included from\s+out\.src:1:1/s;
    assert.match(await details(page, "origin"), chain);
    const hasPhases = (await page.locator("#phases button").count()) > 0;
    if (hasPhases) assert.match(await details(page, "history"), /written.*included.*expanded by macros/s);
    await click(page, page.locator("#origin button").nth(1));
    assert.deepEqual([await file(page), await lit(page, "source")], ["outer", "CALL()"]);
    if (!hasPhases) return;

    await choose(page, "#sources", /^inner$/);
    await choose(page, "#pass", /^strip$/);
    await page.keyboard.press("n");
    assert.equal(await lit(page, "source"), "@@", "a deletion in an included file has its pass");
    await page.keyboard.press("]");
    assert.deepEqual([await marked("included"), (await marked("deleted")).trim()], ["@use outer@use inner", ""]);
  },

  async "app.html"(page) {
    await moveTo(page, word(page, "output", "Apple"));
    assert.deepEqual([await lit(page, "source"), await lit(page, "output")], ["Apple", "Apple"]);
    assert.match(await details(page, "origin"), /copied.*app\.by:3:11–3:16/s);

    await moveTo(page, word(page, "source", "&"));
    assert.deepEqual([await lit(page, "source"), await lit(page, "output")], ["Apple & Pear", "Intersection[, ]"]);
    assert.match(await details(page, "origin"), /derived.*intersection/s);
    assert.ok((await page.locator("#ribbons path").count()) > 0);

    await moveTo(page, word(page, "output", "class").first());
    assert.equal(await lit(page, "source"), "");
    assert.match(await details(page, "origin"), /synthetic/);

    await click(page, word(page, "source", "Plum"));
    await moveTo(page, page.locator("h1"));
    assert.equal(await lit(page, "output"), "Plum", "a click stays");
    assert.match(await details(page, "origin"), /moved/);
    assert.match(await details(page, "history"), /source written.*moved by anon-named-tuple/s);
    assert.equal(await hashOf(page), "#source=4:17");
    await page.reload();
    assert.equal(await lit(page, "output"), "Plum", "the address names the place");

    await click(page, word(page, "source", "lazy"));
    assert.match(await details(page, "history"), /lazy-keyword/);

    await page.keyboard.press("]");
    assert.match(await page.locator("#output-name").innerText(), /^after /);
    assert.equal(await page.locator("#phases [aria-pressed=true]").count(), 1);
    await click(page, page.getByRole("button", { name: "whole pipeline" }));
    assert.equal(await page.locator("#output-name").innerText(), "app.py");
  },

  async "app.html#output=1:1"(page) {
    await choose(page, "#pass", /^intersection$/);
    assert.ok(await word(page, "output", "Apple").evaluate((span) => span.matches(".dim")));
    for (let presses = 0; presses < 9 && (await lit(page, "source")) === ""; presses++) await page.keyboard.press("n");
    assert.equal(await lit(page, "source"), "Apple & Pear");

    await page.keyboard.press("/");
    await type(page, "Pear");
    assert.deepEqual([await page.locator("#matches").innerText(), await lit(page, "source")], ["1/2", "Pear"]);
    await page.keyboard.press("Escape");
    await page.keyboard.press("Enter");
    assert.equal(await hashOf(page), "#pass=intersection&source=3:19");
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
    await moveTo(page, word(page, "output", "new"));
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
    await moveTo(page, word(page, "output", "print").first());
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
      const [name, hash] = address.split("#");
      if (!names.includes(name)) continue;
      // Only rows in view exist, and the author's text comes after all the generated helpers.
      const height = name === "app.html" ? 2400 : 1400;
      const page = await browser.newPage({ viewport: { width: 1280, height }, colorScheme: "light" });
      const surprises = [];
      page.setDefaultTimeout(60_000);
      page.on("pageerror", (error) => surprises.push(error.stack));
      page.on("dialog", (dialog) => surprises.push(dialog.message()));
      page.on("request", (request) => request.isNavigationRequest() || surprises.push(request.url()));
      await page.goto(`${pathToFileURL(name)}${hash ? `#${hash}` : ""}`);
      await scenario(page).finally(() => assert.deepEqual(surprises, []));
      await page.close();
      console.log(`ok ${address}`);
    }
  } finally {
    await browser.close();
  }
}

main(...process.argv.slice(2));
