/** Chromium, driven as a user would drive it, against the built command line. */
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { type BrowserContextOptions, type Page, chromium } from 'playwright-core';
import { CLI } from '../support/cli';
import { describeUnless } from '../support/kafka';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];
const PATIENCE_MS = 60_000;

const onPath = NAMES.flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)));
const executablePath = (process.env.CHROMIUM_PATH ? [process.env.CHROMIUM_PATH] : onPath).find(existsSync);

export function describeWithChromium(name: string, suite: () => void) {
  const missing = executablePath ? '' : 'Chromium was not found: put it on PATH, or name it in CHROMIUM_PATH';
  describeUnless(missing, `THE BROWSER SUITE "${name}"`)(name, suite);
}

/** Runs a subcommand that serves, and resolves with the line of JSON in which it says where. */
export async function serving(args: string[], env: object = {}) {
  const child = spawn(process.execPath, [CLI, ...args, '--port', '0', '--json'], {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  for await (const line of createInterface(child.stdout)) {
    const said = JSON.parse(line);
    if (said.url) return { ...said, stop: () => stop(child) };
  }
  throw new Error(`airledger ${args[0]} ended without serving`);
}

async function stop(child: ChildProcess) {
  if (child.exitCode === null && child.kill()) await once(child, 'exit');
  return child.exitCode;
}

/** A browser for the suite. A test fails if a page throws, breaks the content policy or asks another host for anything. */
export function useBrowser() {
  let launched: ReturnType<typeof chromium.launch>;
  let faults: string[] = [];
  beforeAll(() => (launched = chromium.launch({ executablePath, args: FLAGS })));
  afterAll(async () => (await launched).close());
  afterEach(async () => {
    await Promise.all((await launched).contexts().map((context) => context.close()));
    const found = faults;
    faults = [];
    expect(found).toEqual([]);
  });

  return async function open(url: string, options: BrowserContextOptions = {}) {
    const context = await (await launched).newContext({ viewport: { width: 1280, height: 900 }, ...options });
    context.setDefaultTimeout(PATIENCE_MS);
    const page = await context.newPage();
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => /Content.Security.Policy/i.test(message.text()) && faults.push(message.text()));
    page.on(
      'request',
      (request) => new URL(request.url()).origin === new URL(url).origin || faults.push(request.url()),
    );
    await page.goto(url);
    return page;
  };
}

export async function untilLoaded(page: Page) {
  await page.locator('body:has(h1):not(:has(.skeleton, [aria-busy=true]))').waitFor();
}

const AXE = readFileSync(require.resolve('axe-core/axe.min.js'), 'utf8');

/** What axe counts as serious or critical, each with where it is. */
export async function seriousFaults(page: Page) {
  if (!(await page.evaluate("'axe' in window"))) await page.evaluate(AXE);
  const { violations }: any = await page.evaluate("axe.run({ resultTypes: ['violations'] })");
  return violations
    .filter(({ impact }: any) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes }: any) => `${id} at ${nodes[0].target}: ${nodes[0].failureSummary}`);
}
