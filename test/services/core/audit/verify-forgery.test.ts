import { fingerprintOf } from '../../../../domain/commands/fingerprint';
import { sealsOf } from '../../../support/seals';
import { keptHistory } from './kept';
import { eventsIn, forge, inStore, verify } from './tampering';

const copy = keptHistory();
const byId = (events: any[], id: string) => events.find((event) => event.command?.id === id);

describe('a chain that is hashed anew', () => {
  const resign = (event: any) => (event.fingerprint = fingerprintOf(event.command));
  const correctionOf = (events: any[], rule: string) => events.find((event) => event.correction?.of.rule === rule);

  /** Each changes the events, and returns the one that is then at fault. */
  const forgeries: [string, string, RegExp, (events: any[]) => any][] = [
    [
      'an amount',
      'conservation',
      /invoiced as usage/,
      (events) => {
        const event = byId(events, 'call-2');
        event.outcome.charges[0].amount = '0.01';
        return event;
      },
    ],
    [
      'a rating',
      'decisions',
      /records 60 for rating.billed, where deciding it afresh gives 9020/,
      (events) => {
        const last = events.findLast((each) => each.correction?.of.command?.id === 'long');
        last.correction.now.rating.billed = 60;
        return last;
      },
    ],
    [
      'a fee that still adds up',
      'decisions',
      /charges.0.amount/,
      (events) => {
        const event = byId(events, 'buy');
        event.outcome.charges[0].amount = '1';
        return event;
      },
    ],
    [
      'units from nowhere',
      'conservation',
      /deposited, against 18000 on vouchers/,
      (events) => {
        const event = byId(events, 'load-1');
        event.outcome.balance.deposit = '19000';
        event.outcome.counters['lot:2'] = '10000';
        return event;
      },
    ],
    [
      'a command',
      'commands',
      /"d-1", that does not match its fingerprint/,
      (events) => {
        const event = byId(events, 'd-1');
        event.command.bytes -= 1;
        return event;
      },
    ],
    [
      'a command and its fingerprint',
      'decisions',
      /rating.billed/,
      (events) => {
        const event = byId(events, 'd-1');
        event.command.bytes = 1;
        resign(event);
        return event;
      },
    ],
    [
      'a command accepted twice',
      'commands',
      /accepts command "p-1"/,
      (events) => {
        const event = byId(events, 'p-late');
        event.command.id = 'p-1';
        resign(event);
        return event;
      },
    ],
    [
      'what a correction takes back',
      'decisions',
      /takes back other figures/,
      (events) => {
        const event = correctionOf(events, 'month-ended');
        event.correction.was.charges[0].amount = '1';
        return event;
      },
    ],
    [
      'a tariff',
      'decisions',
      /rating.rate/,
      (events) => {
        events.find(({ terms }) => terms?.plan === 'bgan-units').terms.rating.data.rates = { any: '1' };
        return byId(events, 'too-much');
      },
    ],
    [
      'the version of a plan',
      'decisions',
      /version 9/,
      (events) => {
        const event = byId(events, 'd-1');
        event.outcome.version = 9;
        return event;
      },
    ],
    [
      "an account's present facts",
      'decisions',
      /facts.suspended/,
      (events) =>
        Object.assign(
          events.findLast(({ stream }) => stream === 'account-van'),
          { facts: { suspended: true } },
        ),
    ],
    [
      'a calendar rule left out',
      'decisions',
      /"packs-renewed"/,
      (events) => {
        const [first, second] = events.filter(({ type }) => type === 'packs-renewed').slice(-2);
        events.splice(events.indexOf(first), 1);
        events.splice(events.indexOf(second));
        events.push(second);
        return second;
      },
    ],
    [
      "a PIN's worth",
      'claims',
      /for 500 USD of batch "batch-1", but it is 200 USD/,
      (events) => {
        const event = byId(events, 'top-2');
        event.resolved.pin.amount = event.outcome.balance.deposit = '500';
        return event;
      },
    ],
    [
      'a PIN spent twice',
      'claims',
      /spends a PIN that event \d+ of stream "account-ship" had spent/,
      (events) => {
        const event = byId(events, 'top-2');
        event.command.pin = byId(events, 'top-1').command.pin;
        resign(event);
        return event;
      },
    ],
    [
      'a PIN removed',
      'claims',
      /registers 3 PINs, but the log has 2/,
      (events) => {
        events.splice(
          events.findIndex(({ type }) => type === 'registration-claimed'),
          1,
        );
        return byId(events, 'batch-1');
      },
    ],
    [
      'a SIM on two accounts',
      'claims',
      /on account "ship" too/,
      (events) => {
        delete events.find(({ type }) => type === 'sim-detached').detached;
        return byId(events, 'sim-moves');
      },
    ],
    [
      "an invoice's total",
      'invoices',
      /has 1.00 for "total" of invoice 1/,
      (events) => {
        const event = events.find(({ type }) => type === 'invoices-numbered');
        event.invoices[0].total = '1.00';
        return event;
      },
    ],
    [
      "an invoice's number",
      'invoices',
      /the number 99 where 1 is next/,
      (events) => {
        const event = events.find(({ type }) => type === 'invoices-numbered');
        event.invoices[0].number = 99;
        return event;
      },
    ],
    [
      "an invoice's line",
      'invoices',
      /invoices 0.01 for .*, where its records come to/,
      (events) => {
        const event = events.find(({ type }) => type === 'lines-drafted');
        event.lines[0].amount = '0.01';
        return event;
      },
    ],
    [
      'a charge on two invoices',
      'invoices',
      /to 5428, where its charges give 2714/,
      (events) => {
        const drafts = events.filter(({ treatment }) => treatment?.currency === 'JPY');
        drafts.at(-1).lines.push({ ...drafts[0].lines.find(({ kind }: any) => kind === 'pack'), line: 9 });
        return drafts.at(-1);
      },
    ],
    [
      'an amount that is no number',
      'commands',
      /is malformed/,
      (events) => {
        const event = byId(events, 'call-2');
        event.outcome.balance.usage = 'much';
        return event;
      },
    ],
  ];

  test.each(forgeries)('with %s is caught by %s', async (_what, check, message, change) => {
    const db = copy();
    let culprit: any;
    forge(db, (events) => void (culprit = change(events)));
    const { ok, faults } = await verify(db);
    const { stream, revision } = culprit;
    expect(ok).toBe(false);
    expect(faults[0]).toMatchObject({ stream, revision });
    expect(faults).toContainEqual(
      expect.objectContaining({ check, stream, revision, message: expect.stringMatching(message) }),
    );

    const before = eventsIn(db).findIndex((event) => event.stream === stream && event.revision === revision);
    const since = (await inStore(db, ({ log }) => sealsOf(log)))[before];
    expect((await verify(db, { since })).faults[0]).toEqual(faults[0]);
  });

  test("with an invoice's exchange rate is caught at the payment and at the invoice that used it", async () => {
    const db = copy();
    forge(db, (events) => {
      const rate = events.find(({ type }) => type === 'exchange-rate-set');
      rate.command.rate = '28';
      resign(rate);
    });
    const [payment, invoice] = (await verify(db)).faults;
    expect(payment).toMatchObject({
      check: 'invoices',
      message: expect.stringMatching(/"p-1" at 27, which was not its rate/),
    });
    expect(invoice).toMatchObject({
      check: 'invoices',
      stream: 'invoices-main',
      revision: 0,
      message: expect.stringMatching(/at 27, which was never the rate/),
    });
  });

  test('with nothing changed still passes, so the forger is not what is caught', async () => {
    const db = copy();
    forge(db, () => undefined);
    expect(await verify(db)).toMatchObject({ ok: true, notes: [expect.stringMatching(/no read models/)] });
  });
});
