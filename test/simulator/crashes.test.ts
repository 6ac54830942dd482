import { SCRIPTS, crashAtEveryStep } from './crashes';

jest.mock('../../infra/log/event-log', () => ({
  ...jest.requireActual('../../infra/log/event-log'),
  ...jest.requireActual('./small-appends'),
}));
jest.setTimeout(600_000);

describe('no record is lost or charged twice, and no PIN or SIM is in two places, wherever the process dies', () => {
  const steps = new Set<string>();

  test.each(Object.keys(SCRIPTS))('while %s', async (name) => {
    for (const step of await crashAtEveryStep(SCRIPTS[name])) steps.add(step);
  });

  test('and it died before every kind of append, and in the middle of a rework', () => {
    const kinds = `rework-started outcome-corrected command-reversed spending-claimed topped-up attachment-claimed
      sim-attached usage-suspended usage-rated suspense-cleared usage-reversed account-opened`;
    expect(kinds.split(/\s+/).filter((kind) => !steps.has(kind))).toEqual([]);
  });
});
