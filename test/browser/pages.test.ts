/** Every page of the demo, wide and light, then narrow and dark. Set SCREENSHOTS to a folder to keep a picture of each. */
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { describeWithChromium, seriousFaults, serving, untilLoaded, useBrowser } from './browser';

const lastMonth = new Date(new Date().setUTCDate(0)).toISOString().slice(0, 7);

const PAGES = {
  today: '/',
  coming: '/coming/write-off?days=90',
  'write-offs': '/write-offs',
  accounts: '/accounts?q=basalt',
  commitment: '/accounts/basalt-mining-001',
  voucher: '/accounts/lena-trans-150',
  allowance: '/accounts/tern-aviation-199',
  pool: '/accounts/kawasemi-agri-236',
  distributors: '/distributors',
  distributor: '/distributors/northlight',
  invoices: `/distributors/polyarny/invoices/${lastMonth}`,
  'month-end': '/month-end',
  suspense: '/suspense',
  imports: '/imports',
  upload: '/imports/upload',
  audit: '/audit',
  verification: '/audit/verification',
  corrected: '/accounts/lena-trans-801',
  running: '/accounts/basalt-mining-811',
  capped: '/accounts/minato-vending-813',
  duplicates: '/suspense/duplicates',
  sessions: '/sessions',
  alerts: '/alerts',
  commands: '/commands',
  plans: '/plans',
  plan: '/plans/bgan-units',
};

const LOOKS = {
  wide: { viewport: { width: 1440, height: 900 }, colorScheme: 'light' },
  narrow: { viewport: { width: 375, height: 760 }, colorScheme: 'dark' },
} as const;

async function faultsOf(page: Page, picture: string) {
  await untilLoaded(page);
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: join(process.env.SCREENSHOTS, `${picture}.png`), fullPage: true });
  const overflows = await page.evaluate('document.documentElement.scrollWidth > innerWidth');
  const alerts = await page.getByRole('alert').allTextContents();
  return [...(await seriousFaults(page)), ...alerts, ...(overflows ? ['wider than the screen'] : [])];
}

describeWithChromium("the demo's pages", () => {
  let demo: any;
  const open = useBrowser();
  beforeAll(async () => (demo = await serving(['demo'])));
  afterAll(() => demo?.stop());

  test('its ledger passes a verification', async () => {
    const page = await open(demo.operator);
    await page.getByRole('link', { name: 'Audit' }).click();
    await page.getByRole('link', { name: 'Verification' }).click();
    await page.getByRole('button', { name: 'Verify now' }).click();
    expect(await page.locator('.notice').first().textContent()).toContain('The ledger is sound.');
    await page.getByLabel('An earlier seal').fill((await page.locator('pre').textContent())!);
    await page.getByLabel('only of what is newer').check();
    await page.getByRole('button', { name: 'Verify now' }).click();
    await page.getByText('sealed events are unchanged').waitFor();
  });

  test.each(Object.entries(LOOKS))(
    'each loads, fits a %s screen, and has no serious fault of accessibility',
    async (look, options) => {
      const page = await open(demo.operator, options);
      const faults: string[] = [];
      for (const [name, path] of Object.entries(PAGES)) {
        await page.goto(demo.url + path);
        faults.push(...(await faultsOf(page, `${name}-${look}`)).map((fault) => `${name}: ${fault}`));
      }
      expect(faults).toEqual([]);
    },
    400_000,
  );
});
