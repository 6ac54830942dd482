import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'playwright-core';
import { describeWithChromium, seriousFaults, untilLoaded, useBrowser } from './browser';
import { button, submit } from './forms';
import { useServer } from './ledger';

const MARKUP = '<img src=x onerror="document.title=1"><b>Bold & Sons</b>';
const ODD_ACCOUNT = '<i>a/b?c#d 100%</i>';
const PINS = ['1111222233330001', '1111222233330002', '1111222233330003'];

/** Noon on a day of last month, which can be invoiced whatever today is. */
function lastMonth(day: number) {
  const now = new Date();
  return new Date(Date.UTC(now.getUTCFullYear(), now.getUTCMonth() - 1, day, 12)).toISOString();
}

const prepaid = (account: string, distributor = 'north') => [
  { type: 'open-account', account, plan: 'bgan-prepay-4m', distributor, at: lastMonth(2) },
  { type: 'activate', account, at: lastMonth(3) },
];
const call = (account: string, id: string, day: number) => {
  return { id, type: 'rate-usage', account, at: lastMonth(day), service: 'voice', destination: 'fixed', seconds: 95 };
};

const inDialog = (page: Page, name: string) =>
  page.getByRole('dialog').last().getByRole('button', { name, exact: true });
const see = (page: Page, text: string | RegExp) => page.getByText(text).filter({ visible: true }).first().waitFor();
const tile = (page: Page, label: string, text: string) =>
  page.locator('.tile', { hasText: label }).locator('.tile-value', { hasText: text }).waitFor();
const accountsListed = (page: Page) =>
  page.getByRole('table', { name: 'Accounts' }).getByRole('link').allTextContents();

async function downloaded(page: Page, name: string) {
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, name).click()]);
  return readFileSync(await download.path(), 'utf8');
}

describeWithChromium('the dashboard', () => {
  const ledger = useServer();
  const open = useBrowser();
  const given = async (...commands: object[]) =>
    expect(new Set(await ledger.send(...commands))).toEqual(new Set(['accepted']));

  beforeAll(() =>
    given(
      { type: 'register-distributor', distributor: 'north', name: 'North', at: lastMonth(1) },
      { type: 'register-distributor', distributor: 'south', name: MARKUP, at: lastMonth(1) },
      { type: 'register-pins', distributor: 'north', amount: 200, currency: 'USD', pins: PINS, at: lastMonth(1) },
      ...prepaid('ship-1'),
      { type: 'attach-sim', account: 'ship-1', sim: '8987090000000000017', at: lastMonth(4) },
      ...prepaid('ship-2'),
      ...prepaid(ODD_ACCOUNT, 'south'),
    ),
  );

  test('signs in with a key, refuses a wrong one, and signs out', async () => {
    const page = await open(ledger.url('/plans'));
    await page.getByLabel('Key').fill('not-a-key');
    await button(page, 'Sign in').click();
    await see(page, 'does not know this key');
    expect(await seriousFaults(page)).toEqual([]);
    await page.getByLabel('Key').fill(ledger.token());
    await page.keyboard.press('Enter');
    await see(page, 'BGAN Prepay, 4 months');
    await button(page, 'Sign out').click();
    await page.reload();
    await page.getByLabel('Key').waitFor();
  });

  test('takes a key from a link, leaves it in no address, and signs out once it is revoked', async () => {
    const { key, token } = await ledger.call('/keys', { role: 'auditor' });
    const page = await open(ledger.link('/accounts/ship-1', token));
    const asked: string[] = [];
    page.on('request', (request) => asked.push(request.url()));
    await page.reload();
    await see(page, 'Live');
    await untilLoaded(page);
    expect(page.url()).toBe(ledger.url('/accounts/ship-1'));
    expect(asked.filter((url) => url.includes(token))).toEqual([]);
    expect(await page.getByRole('group', { name: 'Actions' }).count()).toBe(0);
    await ledger.call(`/keys/${key}`, undefined, 'DELETE');
    await page.getByLabel('Key').waitFor();
  });

  test('finds an account by its SIM, exports it, and tops it up once for a double click', async () => {
    const page = await open(ledger.link('/accounts'));
    await page.getByLabel('Search').fill('0000000017');
    await see(page, /^1 account$/);
    expect(await accountsListed(page)).toEqual(['ship-1']);
    expect((await downloaded(page, 'Export CSV')).trim().split('\n').slice(1)).toEqual([
      expect.stringMatching(/^ship-1,/),
    ]);
    await page.getByRole('link', { name: 'ship-1' }).click();
    await tile(page, 'Balance', '155.00 USD');

    await button(page, 'Top up').click();
    await page.getByLabel('PIN').fill('9999999999999999');
    await inDialog(page, 'Preview').click();
    await page.getByRole('dialog').getByRole('alert').getByText('invalid-pin').waitFor();
    expect(await seriousFaults(page)).toEqual([]);
    await page.getByLabel('PIN').fill(PINS[0]);
    await inDialog(page, 'Preview').click();
    await inDialog(page, 'Top up').dblclick();
    await see(page, /^It is recorded\.$/);
    await button(page, 'Done').click();
    await tile(page, 'Balance', '355.00 USD');
    await see(page, 'Topped up with a PIN');
  });

  test('counts an adjustment once when its answer is lost and it is sent again', async () => {
    await given(...prepaid('lossy'));
    const page = await open(ledger.link('/accounts/lossy'));
    await button(page, 'Adjust the balance').click();
    await page.getByLabel('Amount').fill('10.01');
    await page.getByRole('textbox', { name: 'Reason' }).fill('Goodwill');
    await inDialog(page, 'Preview').click();
    await page.getByRole('status', { name: 'Preview' }).waitFor();
    await page.route('**/v1/commands', (route) => route.fetch().then(() => route.abort()), { times: 1 });
    await inDialog(page, 'Adjust the balance').click();
    await see(page, 'Not confirmed.');
    await inDialog(page, 'Adjust the balance').click();
    await see(page, 'nothing was done twice');
    expect((await ledger.call('/accounts/lossy')).balance).toBe('165.01');
  });

  test('issues an invoice, follows a line to its record, and reverses that', async () => {
    await given({ type: 'register-distributor', distributor: 'east', name: 'East', at: lastMonth(1) });
    await given(...prepaid('yacht', 'east'), call('yacht', 'cdr-1', 10));
    const page = await open(ledger.link(`/distributors/east/invoices/${lastMonth(1).slice(0, 7)}`));
    await see(page, 'Estimate · 46.84 USD');
    await button(page, 'Issue').click();
    await inDialog(page, 'Issue').click();
    await button(page, 'Done').click();
    await see(page, 'Invoice 1 · 46.84 USD');
    expect(await downloaded(page, 'PDF')).toMatch(/^%PDF/);

    await button(page, 'Usage').click();
    await page.getByRole('link', { name: 'Voice 95 seconds to fixed' }).click();
    // 95 seconds are billed as 105, at 1.05 a minute.
    await page.getByRole('dialog').getByText('1.8375').waitFor();
    expect(await seriousFaults(page)).toEqual([]);
    await submit(page, 'Reverse', { Reason: 'A test call' });
    await page.keyboard.press('Escape');
    const row = page.getByRole('row').filter({ hasText: 'Call to a fixed line, 1 min 35 s' });
    await row.getByText('Reversed: A test call').waitFor();
    expect(await row.textContent()).toContain('balance +1.84 USD');
  });

  test('shows an account as of a day and as known at one, and follows it live', async () => {
    await given(...prepaid('rover'), call('rover', 'cdr-1', 10));
    const page = await open(ledger.link('/accounts/rover'));
    await tile(page, 'Balance', '153.16 USD');
    await see(page, 'Live');
    await given(call('rover', 'cdr-2', 20));
    await tile(page, 'Balance', '151.32 USD');
    await page.getByLabel('As of', { exact: true }).fill(lastMonth(5).slice(0, 10));
    await tile(page, 'Balance', '155.00 USD');
    expect(await button(page, 'Top up').count()).toBe(0);
    // All of it was recorded today.
    await page.getByLabel('As known at').fill(lastMonth(28).slice(0, 10));
    await see(page, 'no account "rover" at that time');
  });

  test('loads vouchers, suspends, resumes and changes plan', async () => {
    await given({
      type: 'open-account',
      account: 'phone',
      plan: 'iridium-global',
      distributor: 'north',
      msisdn: '+79540000001',
    });
    const page = await open(ledger.link('/accounts/phone'));
    const send = (form: string, fields?: Record<string, string>) => submit(page, form, fields);
    await send('Load vouchers', { 'Count of iridium-250': '2', 'Price of iridium-250': '30000' });
    await tile(page, 'Balance', '30,000.00 units');
    await send('Suspend');
    await send('Resume');
    await send('Convert', {
      'New plan': 'iridium-russia',
      'Count of iridium-russia-600': '1',
      'Price of iridium-russia-600': '33000',
    });
    await tile(page, 'Balance', '36,000.00 units');
    expect(await ledger.call('/accounts/phone')).toMatchObject({ plan: 'iridium-russia', status: 'active' });
  });

  test('retries from suspense, and dismisses', async () => {
    await given({ type: 'open-account', account: 'buoy', plan: 'bgan-prepay-4m', distributor: 'north' });
    // A record may be dated a day ahead at most, so this one can be accepted only some seconds from now.
    const acceptableAt = Date.now() + 8_000;
    const at = new Date(acceptableAt + 86_400_000).toISOString();
    const record = { type: 'rate-usage', account: 'buoy' };
    expect(
      await ledger.send(
        { ...record, at, service: 'sms' },
        { ...record, service: 'streaming', tier: '64', seconds: 60 },
      ),
    ).toEqual(['future-dated', 'no-rate']);
    const page = await open(ledger.link('/suspense'));
    const group = (title: string) => page.locator('section', { has: page.getByRole('heading', { name: title }) });

    await group('No rate').getByRole('button', { name: 'Retry all' }).click();
    await see(page, '0 records accepted, 1 refused again');
    await group('No rate').getByRole('button', { name: 'Dismiss all' }).click();
    await page.getByLabel('Reason', { exact: true }).fill('Not on this plan');
    await inDialog(page, 'Dismiss').click();
    await button(page, 'Done').click();

    await sleep(Math.max(0, acceptableAt - Date.now()) + 50);
    await group('Future dated').getByRole('button', { name: 'Retry', exact: true }).click();
    await see(page, '1 record accepted.');
    await see(page, 'Nothing is in suspense');
    expect((await ledger.call('/accounts/buoy')).uncovered).toBe('0.38');
  });

  test('records an uploaded file only after its dry run', async () => {
    await given(...prepaid('rig'));
    const page = await open(ledger.link('/suspense/upload'));
    const csv = `id,account,at,service,messages\nm-1,rig,${lastMonth(9)},sms,2\n`;
    await page
      .getByLabel('File', { exact: true })
      .setInputFiles({ name: 'usage.csv', mimeType: 'text/csv', buffer: Buffer.from(csv) });
    await button(page, 'Dry run').click();
    await tile(page, 'Would be accepted', '1');
    expect(await seriousFaults(page)).toEqual([]);
    expect((await ledger.call('/accounts/rig')).balance).toBe('155.00');
    await button(page, 'Import 1 row').click();
    await see(page, 'Imported: 1 row accepted.');
    expect((await ledger.call('/accounts/rig')).balance).toBe('154.24');
  });

  test('shows a distributor only its own, and only what it may do', async () => {
    const { token } = await ledger.call('/keys', { role: 'distributor', distributor: 'north' });
    const page = await open(ledger.link('/accounts', token));
    await untilLoaded(page);
    expect(await page.getByRole('navigation').getByRole('link').allTextContents()).toEqual([
      'Today',
      'Accounts',
      'Sessions',
      'Alerts',
      'Invoices',
      'Plans',
    ]);
    expect(await accountsListed(page)).not.toContain(ODD_ACCOUNT);
    await page.getByRole('link', { name: 'ship-2' }).click();
    await button(page, 'Top up').waitFor();
    expect(await page.getByRole('group', { name: 'Actions' }).getByRole('button').allTextContents()).toEqual([
      'Top up',
    ]);
    await page.goto(ledger.url(`/accounts/${encodeURIComponent(ODD_ACCOUNT)}`));
    await see(page, 'There is no account');
    await page.goto(ledger.url('/suspense'));
    await see(page, 'No such page');
  });

  test('shows names that hold HTML as text, and reaches them by their URLs', async () => {
    const page = await open(ledger.link('/accounts'));
    await page.getByRole('link', { name: ODD_ACCOUNT }).click();
    await tile(page, 'Balance', '155.00 USD');
    await page.reload();
    await tile(page, 'Balance', '155.00 USD');
    expect(await page.locator('h1').textContent()).toBe(ODD_ACCOUNT);
    await page.getByRole('link', { name: MARKUP }).click();
    await page.getByRole('heading', { name: MARKUP }).waitFor();
    expect(await page.title()).toBe(`${MARKUP} · airledger`);
    expect(await page.locator('main img, main b').count()).toBe(0);
  });

  test('says when the ledger does not answer, and recovers', async () => {
    const page = await open(ledger.link('/plans'));
    await page.route('**/v1/accounts?*', (route) => route.abort());
    await page.getByRole('link', { name: 'Accounts' }).click();
    await see(page, 'The ledger did not answer');
    await page.unrouteAll();
    await button(page, 'Try again').click();
    await page.getByRole('link', { name: 'ship-1' }).waitFor();
  });
});
