import type { Page } from 'playwright-core';
import { describeWithChromium, seriousFaults, useBrowser } from './browser';
import { useServer } from './ledger';

const AT = '2006-07-01T00:00:00Z';
/** Its "Charged" is the length of a call, which no guess can tell, and "TS11" is GSM's code for telephony. */
const statement = (month: string) =>
  'Vessel,Call Date,Call Time,Teleservice,Called Number,Charged,Price\n' +
  `rig,24/${month}/2006,10:15:07,TS11,020 7123 4567,2,9.99\nrig,25/${month}/2006,11:00:41,TS11,+870772345678,4,9.99\n`;

describeWithChromium('importing on the dashboard', () => {
  const ledger = useServer();
  const open = useBrowser();
  const field = (page: Page, label: string) => page.getByLabel(label, { exact: true });
  const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).click();
  const see = (page: Page, text: string) => page.getByText(text).first().waitFor();
  async function dryRun(page: Page, name: string, content: string) {
    await field(page, 'File').setInputFiles({ name, mimeType: 'text/csv', buffer: Buffer.from(content) });
    await press(page, 'Dry run');
  }

  test("maps an unknown layout, imports it, imports next month's with no setting, and undoes one", async () => {
    await ledger.send(
      { type: 'register-distributor', at: AT, distributor: 'north', name: 'North' },
      { type: 'open-account', at: AT, account: 'rig', plan: 'bgan-prepay-12m', distributor: 'north' },
      { type: 'activate', at: AT, account: 'rig', initialBalance: '100000' },
    );
    const asOf = async () => (await ledger.call('/accounts/rig?asOf=2006-12-31')).balance;
    const page = await open(ledger.link('/imports/upload'));
    await dryRun(page, 'july.csv', statement('07'));
    await see(page, 'Check each line');
    expect(await field(page, 'Account').inputValue()).toBe('column:Vessel');
    await field(page, 'Service').selectOption({ label: 'Teleservice' });
    await field(page, '“TS11” means').selectOption('voice');
    await field(page, 'Duration').selectOption({ label: 'Charged' });
    await field(page, 'Duration is in').selectOption('minutes');
    await press(page, 'Dry run');
    await see(page, 'has no offset from UTC: give “Time zone”');
    await field(page, 'Time zone').selectOption('Europe/London');
    await field(page, 'Country').fill('GB');
    await press(page, 'Dry run');
    await see(page, 'nothing has been recorded');
    expect(await seriousFaults(page)).toEqual([]);
    expect(await asOf()).toBe('100000.00');
    await press(page, 'Save the layout');
    await field(page, 'Name').fill('North Link');
    await press(page, 'Save');
    await press(page, 'Done');
    await press(page, 'Import 2 rows');
    await see(page, 'Imported: 2 rows accepted.');
    // Two minutes at 1.05, and four at 0.75.
    expect(await asOf()).toBe('99994.90');

    await page.reload();
    await dryRun(page, 'august.csv', statement('08'));
    await see(page, 'the saved profile "North Link"');
    await press(page, 'Import 2 rows');
    await see(page, 'Imported: 2 rows accepted.');
    expect(await asOf()).toBe('99989.80');

    await dryRun(page, 'august-resaved.csv', statement('08').replace(/:(07|41),/g, ','));
    await see(page, '2 rows closely match');
    await press(page, 'Leave those rows out');
    await see(page, 'Left out for closely matching');

    await page.getByRole('link', { name: '‹ Imports' }).click();
    await see(page, 'Saved layouts');
    expect(await seriousFaults(page)).toEqual([]);
    await page.getByRole('link', { name: 'august.csv' }).click();
    await press(page, 'Undo this import');
    await field(page, 'Reason').fill('sent in error');
    await press(page, 'Preview');
    await see(page, 'This would leave 2 records reversed');
    expect(await asOf()).toBe('99989.80');
    await press(page, 'Undo');
    await see(page, 'Undone: 2 records reversed.');
    expect(await asOf()).toBe('99994.90');
  });
});
