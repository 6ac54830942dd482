import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { until } from '../services/http/rig';
import { useReceivers, verified } from '../services/webhooks/receiver';
import { describeWithChromium, seriousFaults, untilLoaded, useBrowser } from './browser';
import { useServer } from './ledger';

describeWithChromium('alerts', () => {
  const [server, open, receiving] = [useServer(), useBrowser(), useReceivers()];

  async function look(page: Page, name: string) {
    await untilLoaded(page);
    if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
    expect(await seriousFaults(page)).toEqual([]);
  }

  test('an operator adds and tests a webhook, sets a threshold, and sees the alert and its delivery', async () => {
    const receiver = await receiving();
    await server.send(
      { type: 'register-distributor', distributor: 'dp-1', name: 'First Distributor' },
      { type: 'open-account', account: '<b>ship', plan: 'bgan-prepay-4m', distributor: 'dp-1' },
      { type: 'activate', account: '<b>ship', initialBalance: '30' },
    );
    const page = await open(server.link('/alerts/webhooks'));
    const dialog = page.getByRole('dialog');
    const press = (name: string, within: Pick<Page, 'getByRole'> = dialog) =>
      within.getByRole('button', { name, exact: true }).click();

    await press('Add a webhook', page);
    await dialog.getByLabel('URL').fill(receiver.url);
    await dialog.getByLabel('Balance low').check();
    await press('Add');
    await dialog.getByText('--allow-private').waitFor();
    await look(page, 'webhook-form');
    await dialog.getByLabel('Allow a private address').check();
    await press('Add');
    const secret = (await dialog.getByText(/^whsec_/).textContent())!;
    await press('Done');
    await press('Send a test', page);
    await press('Send a test');
    await dialog.getByText('Delivered: it answered 204').waitFor();
    await press('Done');

    await page.getByRole('link', { name: 'Thresholds' }).click();
    await press('Set thresholds', page);
    await dialog.getByLabel('Balance below').fill('50\n10');
    await look(page, 'thresholds-form');
    await press('Set thresholds');
    await press('Done');
    await page.getByRole('cell', { name: '10, 50' }).waitFor();
    await look(page, 'thresholds');

    await until(() => receiver.received.length === 2);
    expect(receiver.received.map((got) => verified(secret, got).type)).toEqual(['test', 'balance-low']);
    await page.getByRole('link', { name: 'Webhooks' }).click();
    await look(page, 'webhooks');
    await page.getByRole('link', { name: receiver.url }).click();
    await page.getByRole('row', { name: /Balance low.*Delivered/ }).waitFor();
    await look(page, 'webhook');

    await page.goto(server.url('/alerts'));
    await page.getByRole('cell', { name: 'The balance is 30.00 USD, which is below 50.00.' }).waitFor();
    await look(page, 'alerts');
    await page.setViewportSize({ width: 375, height: 760 });
    await page.getByRole('cell', { name: /^Balance low.*below 50.00/ }).waitFor();
    await look(page, 'alerts-narrow');
    await page.getByRole('link', { name: '<b>ship' }).click();
    await page.getByRole('heading', { name: '<b>ship' }).waitFor();
    await page.getByRole('table', { name: 'Alerts' }).getByText('Balance low').waitFor();
  }, 240_000);
});
