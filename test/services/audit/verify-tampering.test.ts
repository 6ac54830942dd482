import { fingerprintOf } from '../../../domain/commands/parse';
import type { Table } from '../../../infra/read-db/read-db';
import { PROJECTED_TABLES } from '../../../projections';
import { CHECKPOINT } from '../../../projections/checkpoint';
import { keptHistory } from './kept';
import { eventsIn, forge, inLog, inReadModels, verify } from './tampering';

const copy = keptHistory();
const byId = (events: any[], id: string) => events.find((event) => event.command?.id === id);
const ship = (revision: number) => `stream = 'account-ship' AND revision = ${revision}`;

async function firstFault(db: string) {
  const report = await verify(db);
  expect(report).toMatchObject({ ok: false, seal: null });
  return report.faults[0];
}

test('the untouched history passes every check', async () => {
  const report = await verify(copy());
  expect(report).toMatchObject({ ok: true, faults: [], notes: [], accounts: 5 });
  expect(report.checks.filter(({ status }) => status !== 'passed').map(({ check }) => check)).toEqual(['seal']);
});

describe('rows of the log', () => {
  const swap = (a: string, b: string) => `
    CREATE TEMP TABLE pair AS SELECT position FROM events WHERE (${a}) OR (${b});
    UPDATE events SET position = position - (SELECT sum(position) FROM pair) WHERE position IN pair;
    UPDATE events SET position = -position WHERE position < 0`;

  test.each([
    ['edited', `UPDATE events SET data = replace(data, '"by":"test"', '"by":"else"') WHERE ${ship(3)}`, /hash/],
    ['given another hash', `UPDATE events SET hash = '00' || substr(hash, 3) || '0' WHERE ${ship(3)}`, /hash/],
    ['deleted', `DELETE FROM events WHERE ${ship(3)}`, /missing/],
    ['reordered', swap(ship(3), ship(4)), /out of order/],
    ['given another type', `UPDATE events SET type = 'funds-reserved' WHERE ${ship(3)}`, /filed as "funds-reserved"/],
    ['given another revision', `UPDATE events SET revision = 77 WHERE ${ship(3)}`, /event 77 is in its place/],
    ['unlinked', `UPDATE events SET previous = 1 WHERE ${ship(4)}`, /index of streams/],
  ])('one that is %s is named', async (_how, statement, message) => {
    const db = copy();
    inLog(db, (log) => log.exec(statement));
    const fault = await firstFault(db);
    expect(fault).toMatchObject({ check: 'chain', stream: 'account-ship', revision: 3 });
    expect(fault.message).toMatch(message);
  });

  test('one that is moved to another stream is named by its position', async () => {
    const db = copy();
    const position = inLog(db, (log) =>
      log
        .prepare(`UPDATE events SET stream = 'account-other' WHERE ${ship(3)} RETURNING position`)
        .pluck()
        .get(),
    );
    expect(await firstFault(db)).toMatchObject({ check: 'chain', position });
  });

  test('events of two streams that change places', async () => {
    const db = copy();
    inLog(db, (log) =>
      log.exec(swap(`stream = 'account-van' AND revision = 3`, `stream = 'account-camp' AND revision = 0`)),
    );
    expect(await firstFault(db)).toMatchObject({ check: 'chain' });
  });

  test('of two faults, the earlier comes first', async () => {
    const db = copy();
    inLog(db, (log) =>
      log.exec(
        `UPDATE events SET data = data || ' ' WHERE revision = 1 AND stream IN ('account-pool', 'account-ship')`,
      ),
    );
    expect((await verify(db)).faults.map(({ stream }) => stream)).toEqual(['account-ship', 'account-pool']);
  });

  test('a cut tail shows against the checkpoint', async () => {
    const db = copy();
    const { stream, revision } = eventsIn(db).at(-1);
    inLog(db, (log) =>
      log.exec('DELETE FROM events WHERE position = (SELECT max(position) FROM events); DROP TABLE streams'),
    );
    expect(await firstFault(db)).toMatchObject({
      stream,
      revision,
      message: expect.stringMatching(/tail has been cut/),
    });
  });

  test.each([
    [
      "a stream's last event",
      `stream = 'account-van' AND revision = (SELECT revision FROM streams WHERE stream = 'account-van')`,
    ],
    ['a whole account', `stream = 'account-van'`],
    ['an item in suspense', `stream LIKE 'suspense-%'`],
  ])('the removal of %s shows against the read models', async (_what, condition) => {
    const db = copy();
    inLog(db, (log) => log.exec(`DELETE FROM events WHERE ${condition}; DROP TABLE streams`));
    expect((await verify(db)).checks).toContainEqual(
      expect.objectContaining({ check: 'read-models', status: 'failed' }),
    );
  });
});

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
      "an invoice's exchange rate",
      'invoices',
      /at 27, which was never the rate/,
      (events) => {
        const rate = events.find(({ type }) => type === 'exchange-rate-set');
        rate.command.rate = '28';
        resign(rate);
        return events.find(({ type }) => type === 'invoices-numbered');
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
  });

  test('with nothing changed still passes, so the forger is not what is caught', async () => {
    const db = copy();
    forge(db, () => undefined);
    expect(await verify(db)).toMatchObject({ ok: true, notes: [expect.stringMatching(/no read models/)] });
  });
});

describe('rows of the read models', () => {
  const TABLES: readonly Table[] = [...PROJECTED_TABLES, CHECKPOINT];

  /** Makes one change to every table at once, and returns the tables that it changed and those that are blamed. */
  async function changeEach(tables: readonly Table[], statement: (table: Table) => string) {
    const db = copy();
    const changed = inReadModels(db, (models) =>
      tables.filter((table) => models.prepare(statement(table)).run().changes === 1),
    );
    const { faults } = await verify(db);
    expect(faults.filter(({ check }) => check !== 'read-models')).toEqual([]);
    expect([...new Set(faults.map(({ table }) => table))]).toEqual(changed.map(({ name }) => name));
    return changed.length;
  }

  const firstRow = ({ name, key }: Table) => {
    const columns = key.map((column) => `"${column}"`).join(', ');
    return `(${columns}) IN (SELECT ${columns} FROM ${name} LIMIT 1)`;
  };
  const changes: Record<string, (table: Table) => string> = {
    altered(table) {
      const [column, type] = Object.entries(table.columns).at(-1)!;
      const other = type.startsWith('text') ? `coalesce("${column}", '') || 'x'` : `coalesce("${column}", 0) + 1`;
      return `UPDATE ${table.name} SET "${column}" = ${other} WHERE ${firstRow(table)}`;
    },
    added: ({ name, columns }) => `INSERT INTO ${name} VALUES (${Object.keys(columns).fill('7777').join(', ')})`,
    removed: (table) => `DELETE FROM ${table.name} WHERE ${firstRow(table)}`,
  };

  test.each(Object.keys(changes))('one that is %s is caught in every table', async (how) => {
    let tables = 0;
    // Few at a time, since only so many faults are listed; and the checkpoint alone, since it decides what is compared.
    for (let start = 0; start < PROJECTED_TABLES.length; start += 8)
      tables += await changeEach(PROJECTED_TABLES.slice(start, start + 8), changes[how]);
    tables += await changeEach([CHECKPOINT], changes[how]);
    // A table that is filled only by a long log has no row to alter or remove.
    expect(tables).toBeGreaterThanOrEqual(how === 'added' ? TABLES.length : 14);
  });

  test('the fault names the row, the column and both values', async () => {
    const db = copy();
    inReadModels(db, (models) => models.exec(`UPDATE accounts SET balance = 1 WHERE account = 'van'`));
    expect((await firstFault(db)).message).toBe('table accounts, account "van": balance is 1, where the log gives 0');
  });

  test('a dropped table is a fault, not a crash', async () => {
    const db = copy();
    inReadModels(db, (models) => models.exec('DROP TABLE charges'));
    expect(await firstFault(db)).toMatchObject({ table: 'charges', message: expect.stringMatching(/cannot be read/) });
  });
});
