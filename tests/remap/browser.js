// Serves one script on loopback, and prints the stack of the error that it throws: node browser.js CHROMIUM SCRIPT

const { once } = require("node:events");
const { readFileSync } = require("node:fs");
const { createServer } = require("node:http");
const { chromium } = require("playwright-core");

async function main(executablePath, script) {
  const server = createServer((request, response) => {
    const isPage = request.url === "/";
    response.setHeader("content-type", `text/${isPage ? "html" : "javascript"}; charset=utf-8`);
    response.end(isPage ? '<script src="/js/app.min.js?v=3"></script>' : readFileSync(script));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
  const browser = await chromium.launch({ executablePath, args });
  try {
    const page = await browser.newPage();
    page.setDefaultTimeout(60_000);
    const address = `http://127.0.0.1:${server.address().port}/`;
    const [error] = await Promise.all([page.waitForEvent("pageerror"), page.goto(address)]);
    console.log(error.stack);
  } finally {
    await browser.close();
    server.close();
  }
}

main(...process.argv.slice(2));
