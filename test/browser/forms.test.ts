/** The forms that move money, from an empty ledger on, each checked against what the ledger then holds. */
import { readFileSync } from 'node:fs';
import { describeWithChromium, seriousFaults, useBrowser } from './browser';
import { button, choose, fill, send, submit } from './forms';
import { useServer } from './ledger';

describeWithChromium("the dashboard's forms", () => {
  const ledger = useServer();
  const open = useBrowser();
  const account = (name: string) => ledger.call(`/accounts/${name}`);

  async function opened(name: string, plan: string) {
    await ledger.send(
      { type: 'register-distributor', distributor: name, name },
      { type: 'open-account', account: name, plan, distributor: name },
    );
    return open(ledger.link(`/accounts/${name}`));
  }
  /** By kind of charge. */
  async function charged(name: string) {
    const { items } = await ledger.call(`/charges?account=${name}`);
    return Object.fromEntries(items.map(({ kind, amount }: any) => [kind, amount]));
  }

  test('add a distributor, open and activate an account, and issue, spend and void PINs', async () => {
    const page = await open(ledger.link('/distributors'));
    await submit(page, 'Add a distributor', { Name: 'West', 'Short name': 'west', 'Tax rate (%)': '20' });
    await page.getByRole('link', { name: 'West' }).click();
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      submit(page, 'Issue PINs', { 'Value of each': '200', 'How many': '2' }),
    ]);
    const pins = readFileSync(await download.path(), 'utf8')
      .trim()
      .split('\n');
    expect(pins).toHaveLength(2);

    await page.goto(ledger.url('/accounts'));
    await submit(page, 'Open an account', { Account: 'tug', Plan: 'bgan-prepay-4m', Distributor: 'west' });
    await page.getByRole('link', { name: 'tug' }).click();
    await submit(page, 'Activate');
    await submit(page, 'Top up', { PIN: pins[0] });
    expect(await account('tug')).toMatchObject({ status: 'active', balance: '355.00' });

    await page.goto(ledger.url('/distributors/west'));
    expect(await submit(page, 'Void')).toBe('The batch is void.');
    await page.goto(ledger.url('/accounts/tug'));
    expect(await submit(page, 'Top up', { PIN: pins[1] })).toMatch(/^Refused\./);
    expect((await account('tug')).balance).toBe('355.00');
  });

  test('reverse a record by its id after a refusal, take from a balance, and deactivate', async () => {
    const page = await opened('barge', 'bgan-prepay-4m');
    await submit(page, 'Activate');
    await ledger.send({ id: 'sms-1', type: 'rate-usage', account: 'barge', service: 'sms' });
    expect(await submit(page, 'Reverse a record', { Record: 'sms-2', Reason: 'A test' })).toMatch(/^Refused\./);
    expect((await account('barge')).balance).toBe('154.62');
    await send(page, { Record: 'sms-1' });
    await submit(page, 'Adjust the balance', { 'Amount (USD)': '-5', Reason: 'Credited twice' });
    expect((await account('barge')).balance).toBe('150.00');

    await submit(page, 'Suspend');
    await choose(page, 'Deactivate');
    await button(page, 'Preview').dblclick();
    const preview = page.getByRole('status', { name: 'Preview' });
    expect(await preview.getByRole('row', { name: 'Status' }).textContent()).toBe('StatusSuspendedDeactivated');
    expect(await page.getByRole('dialog').textContent()).toContain('is forfeited');
    expect(await seriousFaults(page)).toEqual([]);
    expect((await account('barge')).status).toBe('suspended');
    await send(page);
    expect(await account('barge')).toMatchObject({ status: 'deactivated', balance: '0.00' });
  });

  test('load vouchers that are paid for first', async () => {
    const page = await opened('camp', 'bgan-units');
    await submit(page, 'Load vouchers', { 'Count of bgan-50': '2', 'Payment reference': 'wire-1' });
    expect(await account('camp')).toMatchObject({ status: 'active', balance: '100.00' });
    expect(await charged('camp')).toMatchObject({ voucher: '264.60' });
  });

  test('issue an invoice that is payable in roubles, once the day has a rate', async () => {
    const at = new Date(new Date().setUTCDate(-5)).toISOString();
    await ledger.send(
      { type: 'register-distributor', distributor: 'polar', name: 'Polar', at },
      { type: 'open-account', account: 'base', plan: 'bgan-units', distributor: 'polar', at },
      { type: 'load-voucher', account: 'base', vouchers: [{ voucher: 'bgan-50', count: 1 }], paymentRef: 'wire-2', at },
    );
    const page = await open(ledger.link(`/distributors/polar/invoices/${at.slice(0, 7)}`));
    expect(await submit(page, 'Issue')).toMatch(/^Refused\..*rate/);
    await button(page, 'Cancel').click();
    await submit(page, 'Set today’s rate', { 'RUB for one USD': '90' });
    expect(await submit(page, 'Issue')).toMatch(/^The invoices are issued\./);
    const { items } = await ledger.call('/distributors/polar/invoices');
    expect(items).toMatchObject([{ total: '132.30', payable: '11907.00' }]);
    await page.getByText('Invoice 1 · 132.30 USD').waitFor();
    const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'CSV').click()]);
    expect(readFileSync(await download.path(), 'utf8')).toContain('132.30');
  });

  test('say what to do about a batch of PINs whose answer was lost', async () => {
    await ledger.send({ type: 'register-distributor', distributor: 'lossy', name: 'Lossy' });
    const page = await open(ledger.link('/distributors/lossy'));
    await page.route('**/pin-batches', (route) => route.fetch().then(() => route.abort()), { times: 1 });
    await button(page, 'Issue PINs').click();
    await page.getByLabel('Value of each').fill('200');
    await page.getByLabel('How many').fill('2');
    await button(page, 'Issue').click();
    await page.getByText('Not confirmed.').waitFor();
    await button(page, 'Issue').click();
    await page.getByText('void it and issue another').waitFor();
    expect((await ledger.call('/distributors/lossy/pin-batches')).items).toHaveLength(1);
  });

  test('move an allowance account to another plan, and still say so once the page shows that plan', async () => {
    const page = await opened('clinic', 'bgan-12m');
    await submit(page, 'Activate');
    await choose(page, 'Change plan');
    await fill(page, { 'New plan': 'bgan-3m' });
    await button(page, 'Preview').click();
    const planRead = page.waitForResponse('**/v1/plans/bgan-3m');
    await page.getByRole('dialog').getByRole('button', { name: 'Change plan' }).click();
    await planRead;
    expect(await page.getByText('It is recorded.').count()).toBe(1);
    await button(page, 'Done').click();
    await submit(page, 'Add an option', { Option: 'static-ip' });
    expect((await account('clinic')).options).toEqual(['static-ip']);
    expect(await account('clinic')).toMatchObject({ status: 'active', plan: 'bgan-3m' });
  });

  test('buy packs, add capacity and cancel the chosen pack', async () => {
    const page = await opened('fleet', 'data-pack');
    await submit(page, 'Buy a pack', { Pack: 'kddi-10gb', 'Name for it': 'meters' });
    expect(await submit(page, 'Buy a pack', { Pack: 'kddi-1tb', 'Name for it': 'meters' })).toContain(
      'resource-exists',
    );
    await send(page, { 'Name for it': 'cameras' });
    await submit(page, 'Add capacity', { Pack: 'kddi-10gb' });
    expect(await charged('fleet')).toMatchObject({ 'extra-pack': '11000' });
    await submit(page, 'Cancel a pack', { Pack: 'cameras' });
    expect((await account('fleet')).packs).toMatchObject([{ resource: 'meters' }]);
  });

  test('every command has a default form on the Commands page, which words a refusal by its labels', async () => {
    const page = await opened('hut', 'bgan-units');
    await page.getByRole('link', { name: 'Commands' }).click();
    const { items } = await ledger.call('/commands');
    await button(page, 'Set an exchange rate').waitFor();
    expect((await page.locator('.menu button').allTextContents()).sort()).toEqual(
      items.map(({ title }: any) => title).sort(),
    );
    const load = { Account: 'hut', Voucher: 'bgan-50', Count: '0', 'Payment reference': 'wire-3' };
    expect(await submit(page, 'Load vouchers', load)).toContain('“Vouchers, row 1, Count” must be at least 1');
    expect(await seriousFaults(page)).toEqual([]);
    await send(page, { Count: '3' });
    const call = { Account: 'hut', Reservation: 'call-1', Service: 'voice', Seconds: '60', Destination: 'fixed' };
    expect(await submit(page, 'Reserve funds', call)).toContain('Granted: 60');
    expect(await account('hut')).toMatchObject({ balance: '150.00', holds: [{ reservation: 'call-1' }] });
  });
});
