// Serves a folder on the loopback address, and opens it in headless Chromium.

import { execFileSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, normalize } from "node:path";
import { chromium } from "playwright-core";

// A plain host may not know the type of WebAssembly, so this one does not either.
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

/** The site is served below the root, as on most hosts of project pages. */
const PREFIX = "/some/folder/";

export async function launch() {
  const site = process.env.SITE ?? new URL("../../../target/playground", import.meta.url).pathname;
  const server = createServer(async ({ url }, response) => {
    const name = normalize(url).slice(PREFIX.length) || "index.html";
    const body = await readFile(join(site, name)).catch(() => undefined);
    response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(name)] ?? "application/octet-stream" });
    response.end(body);
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  const address = `http://127.0.0.1:${server.address().port}${PREFIX}`;

  /** Opens the page in a state. `faults` collects script errors and requests to anywhere else. */
  async function visit(state, options = {}) {
    const page = await (await browser.newContext({ viewport: { width: 1280, height: 900 }, ...options })).newPage();
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("request", (request) => request.url().startsWith(address) || faults.push(request.url()));
    await page.goto(address + (state ? `#${new URLSearchParams(state)}` : ""));
    await settled(page);
    return { page, faults };
  }

  async function close() {
    await browser.close();
    server.close();
  }
  return { browser, visit, close };
}

export function settled(page) {
  return page.waitForSelector("body[aria-busy=false]");
}

/** Downloads the automaton on show, and gives the file's name and text. */
export async function download(page, format) {
  await page.selectOption("[name=format]", format);
  await settled(page);
  const [file] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  return { name: file.suggestedFilename(), text: await readFile(await file.path(), "utf8") };
}
