import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { runGateway } from './gateway/gateway';
import { simulate } from './simulation';
import { CLAIM_STEPS } from './worker';

jest.mock('../../infra/log/event-log', () => ({
  ...jest.requireActual('../../infra/log/event-log'),
  ...jest.requireActual('./small-appends'),
}));
jest.setTimeout(600_000);

describe('the ledger agrees with the model', () => {
  const happened = new Set<string>();

  test.each([1, 2, 3, 4])('on seed %i', async (seed) => {
    for (const what of Object.keys(await simulate({ seed, steps: 120 }))) happened.add(what);
  });

  test.each([5, 6])('in every answer, with no faults, on seed %i', async (seed) => {
    for (const what of Object.keys(await simulate({ seed, steps: 200, calm: true }))) happened.add(what);
  });

  test('and those runs met every fault and every kind of command', () => {
    const faults = [
      ...['append failed', 'append unknown', 'append cut short', 'append cut short within a stream', 'race'],
      ...['rerate', 'correction cut short', 'read models lost', 'read models failed to commit'],
      ...CLAIM_STEPS.flatMap((step) => [`crash before ${step}`, `crash after ${step}`]),
    ];
    const answers = `duplicate id-conflict backdated pin-used pin-exists sim-in-use already-issued unknown-sim
      rate-usage reverse-usage reserve close-period activate top-up adjust-balance suspend resume deactivate detach-sim
      load-voucher convert-account restore-number change-plan add-option remove-option buy-pack add-capacity cancel-pack
      reverse-command cascade has-dependents already-reversed replaces backdate amendment forget transfer-account
      before-opening report-session release barred`;
    expect([...faults, ...answers.split(/\s+/)].filter((what) => !happened.has(what))).toEqual([]);
  });
});

describe('usage within its grants is paid, unless the funds were taken', () => {
  const happened = new Set<string>();

  test.each([1, 2, 3, 4])('on seed %i', async (seed) => {
    for (const what of Object.keys(await runGateway({ seed, steps: 200 }))) happened.add(what);
  });

  test('and those runs met every kind of call and of trouble', () => {
    const kinds = [
      ...['extended', 'next part', 'granted in full', 'granted less', 'overtaken report', 'lost', 'duplicate'],
      ...['insufficient-funds', 'cap-reached', 'top-up', 'load-voucher', 'all paid', 'excusably uncovered'],
    ];
    expect(kinds.filter((kind) => !happened.has(kind))).toEqual([]);
  });
});

test('a seed runs the same way every time', async () => {
  const traces: string[][] = [[], []];
  for (const trace of traces) await simulate({ seed: 9, steps: 25, trace: (line) => trace.push(line) });
  expect(traces[0].length).toBeGreaterThan(100);
  expect(traces[1]).toEqual(traces[0]);
});

test('the model imports nothing from outside its folder', () => {
  const folder = join(__dirname, 'model');
  const source = readdirSync(folder).map((file) => readFileSync(join(folder, file), 'utf8'));
  const imported = source.flatMap((text) => [...text.matchAll(/from '(.*)'/g)].map(([, path]) => path));
  expect(imported).toContain('./tariffs');
  expect(imported.filter((path) => !/^\.\/\w+$/.test(path))).toEqual([]);
});
