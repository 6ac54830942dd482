import { readFileSync } from 'node:fs';
import { parsePlan } from '../../../../infra/files/plan-file';
import { publishPlan } from '../../../../services/core/ledger/plans';
import { type TestLedger, command, opening, testLedger } from '../../../support/ledger';

const SHIPPED = readFileSync('domain/plans/bgan-prepay-4m.yaml', 'utf8');
const sms = (at: string) => command('rate-usage', at, { account: 'sim', service: 'sms' });
const dearer = SHIPPED.replace('any: 0.38', 'any: 0.50').replace('minimum: 200', 'minimum: 300');

const publish = ({ ledger }: TestLedger, text: string, rerate = false) =>
  ledger.exclusively((writer) => publishPlan(writer, { ...parsePlan(text, 'plan.yaml'), rerate, by: 'test' }));

async function used() {
  const ledger = await testLedger();
  await ledger.given(
    opening({ sim: 'bgan-prepay-4m' }),
    command('activate', '2006-06-01', { account: 'sim', initialBalance: 1000 }),
    sms('2006-07-01'),
  );
  return ledger;
}

test('usage takes the version at its instant, and a period the one at its start', async () => {
  const ledger = await used();
  expect(await publish(ledger, `effective: 2006-08-01\n${dearer}`)).toMatchObject({
    version: 2,
    status: 'published',
    accounts: [],
  });
  expect((await ledger.send(sms('2006-08-01T00:00:00Z'), sms('2006-07-31T23:59:59Z'))).map(({ cost }) => cost)).toEqual(
    ['0.50', '0.38'],
  );
  expect(await ledger.show('sim')).toMatchObject({ minimum: '200.00' });
  expect(await ledger.show('sim', '2006-10-01')).toMatchObject({ minimum: '300.00' });
  expect(await publish(ledger, `effective: 2006-08-01\n${dearer}`)).toMatchObject({ version: 2, status: 'unchanged' });
});

test("a version is backdated by an account's clock, a close included, unless it is a rerate", async () => {
  const ledger = await used();
  await ledger.given(command('close-period', '2006-08-15'));
  for (const effective of ['effective: 2006-08-15T12:00:00Z\n', ''])
    expect(await publish(ledger, effective + dearer)).toMatchObject({ code: 'backdated' });
  expect(await publish(ledger, dearer, true)).toMatchObject({ version: 2, accounts: ['sim'] });
  expect(await ledger.show('sim')).toMatchObject({ balance: '999.50', minimum: '300.00' });
  expect(await publish(ledger, dearer.replace('USD', 'EUR'), true)).toMatchObject({ code: 'invalid-plan' });
});

test.each([
  ['minimum: 200', 'minimum: -200', /line 7: "minimum" must not be negative, not -200/],
  ['minimum: 200', 'minimun: 200', /line 7: a plan has no field "minimun"/],
  ['fixed: 1.05', 'fixd: 1.05', /line 23: "rating.voice.rates" has no field "fixd"/],
  ['any: 7.15', 'any: 7.1500000000000000001', /line 33: "rating.data.rates.any" must/],
  ['family: commitment', 'family: comitment', /line 3: "family" must be one of commitment/],
  ['currency: USD', 'currency: USD\ncurrency: EUR', /line 5: Map keys must be unique/],
  ['currency: USD', 'currency: USD\neffective: 2007-02-30', /line 5: "effective" names a day that does not exist/],
])('a plan with "%s" as "%s" is refused at its line', (right, wrong, message) => {
  expect(() => parsePlan(SHIPPED.replace(right, wrong), 'plan.yaml')).toThrow(message);
});

describe('a command that was decided just before another process recorded', () => {
  async function overtaken(decided: object, by: (other: TestLedger) => Promise<unknown>) {
    const first = await used();
    await first.given(
      command('open-account', '2006-01-02', { account: 'idle', plan: 'bgan-prepay-4m', distributor: 'dp-1' }),
    );
    const other = await testLedger({ db: first.db });
    const { log } = first.ledger;
    const append = log.append.bind(log);
    log.append = async (appends) => {
      log.append = append;
      await by(other);
      return append(appends);
    };
    await first.given(decided);
    return first.charges();
  }

  test('a version is rated under it', async () => {
    const charges = await overtaken(sms('2006-08-02'), (other) => publish(other, `effective: 2006-08-01\n${dearer}`));
    expect(charges).toMatchObject({ 'sim usage 2006-08': '0.50' });
  });

  test('a version is rated under it on recovery, if its writer crashes once it has appended', async () => {
    const first = await used();
    const other = await testLedger({ db: first.db });
    const { log } = first.ledger;
    const append = log.append.bind(log);
    log.append = async (appends) => {
      expect(await publish(other, `effective: 2006-08-01\n${dearer}`)).toMatchObject({ accounts: [] });
      await append(appends);
      throw new Error('crashed');
    };
    await expect(first.send(sms('2006-08-02'))).rejects.toThrow('crashed');
    await Promise.all([first.close(), other.close()]);

    const reopened = await testLedger({ db: first.db });
    expect(await reopened.charges()).toMatchObject({ 'sim usage 2006-08': '0.50' });
    const events = async () => (await reopened.ledger.log.readAll(0, 1000)).map(({ type }) => type);
    const recovered = await events();
    await reopened.ledger.recover();
    expect(await events()).toEqual(recovered);
    expect(recovered.filter((type) => type === 'accounts-reviewed')).toHaveLength(1);
  });

  test('a close is closed by it', async () => {
    const activation = command('activate', '2006-06-01', { account: 'idle' });
    const charges = await overtaken(activation, (other) => other.given(command('close-period', '2006-10-01')));
    expect(charges).toMatchObject({ 'idle shortfall 2006-09': '155.00' });
  });
});
