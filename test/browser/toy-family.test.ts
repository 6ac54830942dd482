import { LOCKER_PLAN } from '../domain/families/toy-family';
import { join } from 'node:path';
import { parsePlan } from '../../infra/files/plan-file';
import { publishPlan } from '../../services/core/ledger/plans';
import { opened, testServer } from '../services/http/rig';
import { command } from '../support/ledger';
import { describeWithChromium, untilLoaded, useBrowser } from './browser';

describeWithChromium('a family from outside the source', () => {
  const open = useBrowser();

  test('has its own figures in the list of accounts and on its page', async () => {
    const { ledger, given, operator, url } = await testServer({
      dashboard: join(__dirname, '../../dist/services/dashboard'),
    });
    await ledger.exclusively((writer) => publishPlan(writer, { ...parsePlan(LOCKER_PLAN, 'locker.yaml'), by: 'test' }));
    await given(opened('box', 'locker-1'), command('activate', '2006-06-01', { account: 'box' }));
    await given(command('rate-usage', '2006-06-10', { account: 'box', service: 'sms' }));

    const page = await open(`${url}/accounts#token=${operator.token}`);
    expect(await page.getByRole('row', { name: 'box' }).textContent()).toContain('1free records used');
    await page.getByRole('link', { name: 'box' }).click();
    expect(await page.locator('.tile').textContent()).toBe('Free records used1');
    await untilLoaded(page);
    expect(await page.getByRole('alert').allTextContents()).toEqual([]);
  });
});
