/** A month's billing, from the seller's details to a void invoice, as a billing manager does it. */
import { readFileSync } from 'node:fs';
import { describeWithChromium, seriousFaults, untilLoaded, useBrowser } from './browser';
import { button, submit } from './forms';
import { useServer } from './ledger';

describeWithChromium('billing in the dashboard', () => {
  const ledger = useServer();
  const open = useBrowser();

  test('issues a month for everyone, takes a payment, and voids an invoice', async () => {
    const at = new Date(new Date().setUTCDate(-5)).toISOString();
    for (const distributor of ['north', 'south']) {
      await ledger.send(
        { type: 'register-distributor', distributor, name: distributor, at },
        { type: 'open-account', account: distributor, plan: 'bgan-prepay-4m', distributor, at },
        { type: 'activate', account: distributor, at },
      );
    }
    const page = await open(ledger.link('/distributors'));
    await submit(page, 'Set the seller', {
      Name: 'Orbit',
      Address: '1 Harbour Road\nFalmouth',
      Country: 'GB',
      'Tax number': 'GB123456789',
    });
    await page.getByRole('link', { name: 'north' }).click();
    await submit(page, 'Change the details', { Country: 'IE', 'Tax number': 'IE1234567T', 'Tax rate (%)': '20' });

    await page.goto(ledger.url('/month-end'));
    await page.getByRole('row', { name: /north.*Ready.*has no address.*54\.00/ }).waitFor();
    await untilLoaded(page);
    expect(await page.getByRole('table', { name: 'Prepaid balances' }).textContent()).toMatch(
      /north.*200\.00.*45\.00–155\.00/,
    );
    expect(await seriousFaults(page)).toEqual([]);
    expect(await submit(page, 'Issue all')).toBe('2 invoices issued.');

    await page.getByRole('link', { name: 'north' }).click();
    await submit(page, 'Record a payment', { 'Amount (USD)': '50', Reference: 'bank-1' });
    await page.getByText('Part paid').waitFor();
    const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'UBL').click()]);
    expect(readFileSync(await download.path(), 'utf8')).toContain('<cbc:AdditionalStreetName>Falmouth<');
    await page.goto(ledger.url('/distributors'));
    await page.getByRole('row', { name: /north.* 4\.00 USD/ }).waitFor();

    await page.goto(ledger.url(`/distributors/south/invoices/${at.slice(0, 7)}`));
    await submit(page, 'Void', { Reason: 'Wrong company' });
    await page.getByText('Credit note 3 · −45.00 USD').waitFor();
    expect((await ledger.call('/receivables')).items).toMatchObject([{ outstanding: '4.00' }, { outstanding: '0.00' }]);
  });
});
