/** Each kind of mistake, put right on the page where it is seen, and checked against what the ledger then holds. */
import type { Page } from 'playwright-core';
import { describeWithChromium, seriousFaults, useBrowser } from './browser';
import { button, choose, fill, press, send, submit } from './forms';
import { useServer } from './ledger';

const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000).toISOString();

const previewed = (page: Page, figure: string) =>
  page
    .getByRole('status', { name: 'Preview' })
    .getByRole('row', { name: figure })
    .first()
    .getByRole('cell')
    .allTextContents();
const entry = (page: Page, text: string) =>
  page.getByRole('table', { name: 'History' }).getByRole('row').filter({ hasText: text });

async function correct(page: Page, id: string, how: string) {
  await button(page, `Correct ${id}`).click();
  await button(page, how).click();
}

describeWithChromium("the dashboard's corrections", () => {
  const ledger = useServer();
  const open = useBrowser();
  const account = (name: string) => ledger.call(`/accounts/${name}`);

  beforeAll(() =>
    ledger.send(
      { type: 'register-distributor', distributor: 'north', name: 'North', at: daysAgo(40) },
      { type: 'register-distributor', distributor: 'south', name: 'South', at: daysAgo(40) },
    ),
  );

  async function opened(name: string, plan: string, ...commands: object[]) {
    const opening = { type: 'open-account', plan, distributor: 'north', at: daysAgo(20) };
    const results = await ledger.send(...[opening, ...commands].map((command) => ({ account: name, ...command })));
    expect(new Set(results)).toEqual(new Set(['accepted']));
    return open(ledger.link(`/accounts/${name}`));
  }

  test('a load is replaced from its own form, filled in, and only as it was previewed', async () => {
    const at = daysAgo(10);
    const load = { id: 'load', type: 'load-voucher', vouchers: [{ voucher: 'bgan-5000' }], paymentRef: 'wire-1', at };
    const page = await opened('camp', 'bgan-units', load);
    await correct(page, 'load', 'Replace');
    expect(await page.getByLabel('Count of bgan-5000', { exact: true }).inputValue()).toBe('1');
    await fill(page, { 'Count of bgan-5000': '0', 'Count of bgan-500': '1', Reason: 'The wrong voucher' });
    await press(page);
    await fill(page, { 'Count of bgan-500': '', 'Count of bgan-50': '1' });
    await button(page, 'Preview').waitFor();
    await press(page);
    expect(await previewed(page, 'Balance')).toEqual(['Balance', '5,000.00 units', '50.00 units']);
    expect((await previewed(page, 'Voucher')).slice(1)).toEqual(['3,969.00 USD', '132.30 USD']);
    expect(await seriousFaults(page)).toEqual([]);
    expect((await account('camp')).balance).toBe('5000.00');

    await send(page);
    await entry(page, 'bgan-5000').getByText('Replaced: The wrong voucher').waitFor();
    const { items } = await ledger.call('/accounts/camp/events?type=vouchers-loaded');
    expect(items[1]).toMatchObject({ at: items[0].at, command: { replaces: 'load', paymentRef: 'wire-1' } });
    expect((await account('camp')).balance).toBe('50.00');
  });

  test('a reversal lists its dependents and takes them with it', async () => {
    const page = await opened(
      'ship',
      'bgan-6m',
      { id: 'on', type: 'activate', at: daysAgo(9) },
      { type: 'suspend', at: daysAgo(8) },
    );
    await correct(page, 'on', 'Reverse');
    expect(await send(page, { Reason: 'Not ordered' })).toContain('You can reverse those too');
    await page.getByRole('dialog').getByRole('listitem').getByText('Suspended, ').waitFor();
    await page.getByLabel('Reverse dependents too').check();
    await send(page);
    await entry(page, 'Suspended').getByText('Reversed: Not ordered').waitFor();
    expect((await account('ship')).status).toBe('idle');
  });

  test('a form that is refused as backdated offers to backdate, and a record is amended', async () => {
    const call = { id: 'c1', type: 'rate-usage', service: 'voice', destination: 'fixed', seconds: 600, at: daysAgo(2) };
    const page = await opened(
      'yacht',
      'bgan-prepay-4m',
      { type: 'activate', at: daysAgo(19) },
      { type: 'attach-sim', sim: '1', at: daysAgo(3) },
      call,
    );
    await choose(page, 'Attach a SIM');
    expect(await page.getByLabel('Backdate').count()).toBe(0);
    const day = daysAgo(8).slice(0, 10);
    expect(await send(page, { SIM: '2', 'When (UTC)': `${day}T12:00` })).toMatch(/“When” .* \(backdated\)/);
    await page.getByLabel('Backdate').check();
    await send(page, { Reason: 'Fitted earlier' });
    await entry(page, 'Fitted earlier').getByText('Backdated', { exact: true }).waitFor();
    expect((await ledger.call('/accounts/yacht/sims')).items[1]).toMatchObject({
      sim: '2',
      attachedAt: `${day}T12:00:00.000Z`,
    });

    await correct(page, 'c1', 'Amend');
    await send(page, { Seconds: '60' });
    await entry(page, '10 min').getByText('Amended', { exact: true }).waitFor();
    expect((await account('yacht')).balance).toBe('153.95');
  });

  test('an account is transferred, and its opening is replaced and then reversed', async () => {
    const page = await opened('clinic', 'bgan-6m');
    await choose(page, 'Correct the opening');
    await submit(page, 'Replace', { Plan: 'bgan-3m', Reason: 'The wrong plan' });
    await entry(page, 'Opened on bgan-6m').getByText('Replaced: The wrong plan').waitFor();
    await submit(page, 'Transfer', { 'New distributor': 'south' });
    expect(await account('clinic')).toMatchObject({ plan: 'bgan-3m', distributor: 'south' });

    await choose(page, 'Correct the opening');
    await submit(page, 'Reverse', { Reason: 'Never ordered' });
    await page.getByLabel('Reverse dependents too').check();
    await send(page);
    await page.waitForURL('**/accounts');
    expect((await account('clinic')).code).toBe('unknown-account');
  });

  test('possible duplicates are reversed or kept', async () => {
    const sms = (id: string, at: string) => ({ id, type: 'rate-usage', service: 'sms', at });
    const [first, second] = [daysAgo(3), daysAgo(2)];
    const records = [sms('a1', first), sms('a2', first), sms('b1', second), sms('b2', second)];
    const page = await opened('buoy', 'bgan-prepay-4m', { type: 'activate', at: daysAgo(19) }, ...records);
    const card = page.locator('section', { has: page.getByRole('heading', { name: 'Possible duplicates' }) });
    await card.waitFor();
    await submit(page, 'Reverse a2', { Reason: 'Sent twice' });
    await submit(page, 'Keep b2');
    await card.waitFor({ state: 'detached' });
    expect((await account('buoy')).balance).toBe('153.86');
  });

  test('a plan is retired, and no longer offered', async () => {
    const page = await open(ledger.link('/plans/bgan-geo'));
    await submit(page, 'Retire');
    await button(page, 'Reinstate').waitFor();
    await page.getByRole('link', { name: 'Accounts', exact: true }).click();
    await choose(page, 'Open an account');
    await page.getByRole('dialog').locator('option[value=bgan-3m]').waitFor({ state: 'attached' });
    expect(await page.getByRole('dialog').locator('option[value=bgan-geo]').count()).toBe(0);
  });
});
