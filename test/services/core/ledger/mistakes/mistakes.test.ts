/**
 * An account's figures are those of its commands as now corrected, whatever was entered first. One ledger is given a
 * history as it happened. Another is given it with mistakes, which are put right at random while invoices are issued.
 */
import { verifyLedger } from '../../../../../services/core/audit/verify';
import { listCharges } from '../../../../../services/core/reports/charges';
import { getInvoice, listInvoices } from '../../../../../services/core/reports/invoices/invoices';
import { type Command, DAY, addTo, cents, timeOf } from '../../../../simulator/model/basics';
import { Random } from '../../../../simulator/random';
import { type TestLedger, all, command, testLedger } from '../../../../support/ledger';
import { DISTRIBUTORS, END, History } from './history';
import { Operator } from './operator';

/** For a longer search: `MISTAKE_SEEDS=200 npm test -- mistakes`. */
const SEEDS = Array.from({ length: Number(process.env.MISTAKE_SEEDS ?? 5) }, (_, index) => index + 1);
const MONTHS = Array.from({ length: 10 }, (_, index) => `2021-${String(index + 1).padStart(2, '0')}`);
const LAST_DAY = Date.UTC(2021, 10, 2);

const happened = new Set<string>();

async function issue(ledger: TestLedger, month: string) {
  await ledger.given(command('set-exchange-rate', undefined, { from: 'USD', to: 'RUB', rate: '73.5' }));
  for (const distributor of DISTRIBUTORS) {
    const [answer] = await ledger.answers(command('issue-invoice', undefined, { distributor, month }));
    expect(['accepted', 'already-issued', 'nothing-to-invoice']).toContain(answer);
  }
}

/** Invoices every month that is left, and gives all that a customer or a distributor can see. */
async function outcomeOf(books: TestLedger) {
  await books.given(command('close-period', undefined));
  for (const month of MONTHS) await issue(books, month);
  const invoiced: Record<string, number> = {};
  for (const { number } of await all(listInvoices(books.ledger, {}))) {
    const { distributor, currency, lines } = (await getInvoice(books.ledger, number))!;
    for (const { account, kind, month, amount, cause } of lines) {
      addTo(invoiced, `${distributor} ${currency} ${account} ${kind} ${month}`, cents(amount));
      if (cause) happened.add(`invoiced ${cause}`);
    }
  }
  const accounts = await books.accounts();
  const past = [];
  for (const { account } of accounts)
    for (const day of ['2021-03-01', '2021-06-15']) past.push(await books.show(account, day));
  const charges = await all(listCharges(books.ledger));
  return { accounts, past, charges, invoiced, faults: (await verifyLedger(books.ledger)).faults };
}

test.each(SEEDS)(
  'a history with its mistakes put right ends as if none had been made, on seed %i',
  async (seed) => {
    const random = new Random(`mistakes ${seed}`);
    const history = new History(random);
    let now = END;
    const [clean, messy] = [await testLedger({ now: () => now }), await testLedger({ now: () => now })];
    const setUp = history.setUp();
    await Promise.all([clean.given(setUp), messy.given(setUp)]);

    const candidates = history.commands(150);
    const answers = await clean.answers(candidates);
    const truth = candidates.filter(({ type }, index) => answers[index] === 'accepted' || type === 'rate-usage');

    const operator = new Operator(messy, random, (what) => happened.add(what));
    const keyIn = async (what: string, real: Command | undefined, typed: Command | undefined) => {
      if ((await operator.keyIn(real, typed)) || !typed) happened.add(what);
    };
    const months = [...MONTHS];
    for (const real of truth) {
      now = Math.min(END, timeOf(real) + 21 * DAY);
      if (months[0] < real.at.slice(0, 7)) await issue(messy, months.shift()!);
      const slips = Object.entries(history.slips(real));
      // The last is the one that is peculiar to its command.
      const [slip, typed] = random.pick([random.pick(slips), slips.at(-1)!]);
      const roll = random.below(100);
      if (roll < 35) await keyIn(`wrong ${slip}`, real, typed);
      else if (roll < (/-sim$/.test(real.type) ? 60 : 40)) await keyIn(`late ${real.type}`, real, undefined);
      else await keyIn('no slip', real, real);
      if (random.chance(10)) {
        const invented = history.invention(timeOf(real));
        await keyIn(`invented ${invented.type}`, undefined, invented);
      }
      if (random.chance(6)) await operator.mendSome(30);
    }
    now = END + 40 * DAY;
    for (const month of months.slice(0, 2)) {
      await operator.mendSome(70);
      await issue(messy, month);
    }
    for (let round = 0; round < 3; round++) await operator.mendSome(100);
    await operator.mendTheRest();

    now = LAST_DAY;
    const [wanted, found] = [await outcomeOf(clean), await outcomeOf(messy)];
    expect(Object.keys(wanted.invoiced).length).toBeGreaterThan(20);
    expect(found).toEqual({ ...wanted, faults: [] });
  },
  120_000,
);

test('and those histories had every kind of mistake, and of remedy', () => {
  const kinds = [
    ...['voucher', 'plan', 'pack', 'amount', 'account', 'time', 'PIN’s account'].map((slip) => `wrong ${slip}`),
    ...['plan', 'distributor'].map((slip) => `wrong opening’s ${slip}`),
    ...['quantity', 'time', 'account'].map((slip) => `wrong record’s ${slip}`),
    ...['deactivate', 'transfer-account', 'open-account', 'rate-usage'].map((type) => `invented ${type}`),
    ...['late attach-sim', 'late detach-sim', 'replaces', 'backdate', 'cascade', 'amendment', 'forget'],
    ...['has-dependents', 'invoiced reversal', 'invoiced amendment', 'invoiced late-command'],
  ];
  expect(kinds.filter((kind) => !happened.has(kind))).toEqual([]);
});
