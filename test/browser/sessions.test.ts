import { describeWithChromium, seriousFaults, untilLoaded, useBrowser } from './browser';
import { useServer } from './ledger';

describeWithChromium('sessions', () => {
  const open = useBrowser();
  const server = useServer();

  test("an operator sees what is running, and ends a session from its account's page", async () => {
    const [account, sim] = ['ship', '901112112345678'];
    const statuses = await server.send(
      { type: 'register-distributor', distributor: 'dp-1', name: 'First Distributor' },
      { type: 'open-account', account, plan: 'bgan-prepay-12m', distributor: 'dp-1' },
      { type: 'activate', account, initialBalance: 500 },
      { type: 'attach-sim', account, sim },
      { type: 'report-session', sim, session: 'link-1', service: 'data', bytes: 5_242_880, want: 10_485_760 },
      {
        type: 'report-session',
        account,
        session: '<b>call</b>',
        service: 'voice',
        destination: 'fixed',
        seconds: 95,
        want: 600,
      },
    );
    expect(new Set(statuses)).toEqual(new Set(['accepted']));

    const page = await open(server.link('/sessions'));
    await untilLoaded(page);
    const rows = page.getByRole('table', { name: 'Sessions' }).locator('tbody tr');
    expect(await rows.filter({ hasText: sim }).innerText()).toMatch(/5 MB\s+10 MB\s+35\.75 USD/);
    expect(await rows.filter({ hasText: '<b>call</b>' }).innerText()).toContain('1 min 35 s');
    expect(await seriousFaults(page)).toEqual([]);

    await rows.first().getByRole('link', { name: account }).click();
    await page.getByRole('heading', { name: 'Running sessions' }).waitFor();
    await page.getByRole('button', { name: `End the session of ${sim}` }).click();
    await page.getByRole('button', { name: 'End session' }).click();
    await page.getByText('The session has ended.').waitFor();
    await rows.filter({ hasText: sim }).waitFor({ state: 'detached' });
    expect((await server.call('/sessions')).items).toMatchObject([{ service: 'voice' }]);
  });
});
