/** What real routers send: reused ids, wrong clocks, and packets that are missing or late. */
import { INTERIM, OFF, ON, START, STOP, rig, stopServers } from './rig';
import type { Fields } from './router';
import { costOf, settled, up } from './totals';

describe('traps', () => {
  afterEach(stopServers);

  /** Each step is [seconds since the step before, status, fields]. */
  type Step = [number, number, Fields?];
  const TRAPS: [string, number, Step[]][] = [
    [
      'an Interim after the Stop',
      15,
      [
        [0, START],
        [120, STOP, up(120, 15)],
        [1, INTERIM, up(60, 10)],
      ],
    ],
    [
      'Interims after a presumed end',
      15,
      [
        [0, START],
        [60, INTERIM, up(60, 5)],
        [3600, INTERIM, up(3660, 10)],
        [1, ON],
        [59, INTERIM, up(3720, 15)],
      ],
    ],
    [
      'a Stop without counters',
      10,
      [
        [0, START],
        [60, INTERIM, up(60, 10)],
        [5, STOP],
      ],
    ],
    [
      'an id reused after Accounting-On',
      25,
      [
        [0, START],
        [60, INTERIM, up(60, 10)],
        [1, ON],
        [1, START],
        [90, STOP, up(90, 15)],
      ],
    ],
    [
      'an id reused after a silent reboot',
      25,
      [
        [0, START],
        [60, INTERIM, up(60, 10)],
        [100, START],
        [90, STOP, up(90, 15)],
        [1, OFF],
      ],
    ],
    [
      'an id reused with another Class',
      20,
      [
        [0, STOP, up(60, 10, { class: 'x' })],
        [0, STOP, up(60, 10, { class: 'y' })],
      ],
    ],
    [
      'an id reused soon after its Stop',
      15,
      [
        [0, START],
        [60, STOP, up(60, 10)],
        [2, START],
        [60, STOP, up(60, 5)],
      ],
    ],
    [
      'a duration that resets, with no Start',
      25,
      [
        [0, START],
        [600, INTERIM, up(600, 10)],
        [100, STOP, up(60, 15)],
        [1, OFF],
      ],
    ],
    [
      'ports that change',
      10,
      [
        [0, START, { nasPort: 1 }],
        [60, INTERIM, up(60, 5, { nasPort: 2 })],
        [60, STOP, up(120, 10, { nasPort: 3, framedAddress: 7 })],
      ],
    ],
    [
      'a new Class in the middle',
      10,
      [
        [0, START, { class: 'x' }],
        [60, INTERIM, up(60, 5, { class: 'x' })],
        [60, STOP, up(120, 10, { class: 'y' })],
      ],
    ],
    [
      'a missing Start',
      10,
      [
        [60, INTERIM, up(60, 5)],
        [60, STOP, up(120, 10)],
      ],
    ],
    [
      'a session time that stays 0',
      10,
      [
        [0, START],
        [60, INTERIM, up(0, 5)],
        [60, INTERIM, up(0, 5)],
        [60, STOP, up(0, 10)],
      ],
    ],
  ];

  describe.each([
    ['a right clock', (stamp: number) => stamp],
    ['a clock in 1970', (stamp: number) => stamp - 1_149_000_000],
    ['no Event-Timestamp', () => undefined],
  ])('with %s', (_clock, read) => {
    test('every trap gives the right total', async () => {
      const r = await rig({ balance: 10_000 });
      let total = 0;
      for (const [trap, megabytes, steps] of TRAPS) {
        for (const [seconds, status, fields] of steps) {
          r.pass(seconds);
          await r.account(status, { id: trap, timestamp: read(r.stamp()), ...fields });
        }
        total += megabytes;
        expect({ trap, ...(await r.funds()) }).toEqual({ trap, spent: costOf(total), held: '0.00', uncovered: '0.00' });
      }
      await settled(r, total);
    });
  });

  test('packets that come minutes late, and do not say so, make no second session', async () => {
    const r = await rig();
    await r.account(START);
    for (const [wait, status, fields] of [
      [200, INTERIM, up(60, 5)],
      [1, STOP, up(90, 10)],
      [300, STOP, up(90, 10)],
    ] as Step[]) {
      r.pass(wait);
      await r.account(status, fields);
    }
    await settled(r, 10);
  });

  test('a clock that is set in the middle of a session makes no second session', async () => {
    const r = await rig();
    await r.account(START, { timestamp: 40 });
    r.pass(180);
    await r.account(INTERIM, up(60, 5, { timestamp: 100 }));
    await r.account(STOP, up(180, 15, { timestamp: r.stamp() }));
    await r.account(INTERIM, up(120, 10, { timestamp: r.stamp() - 60 }));
    await settled(r, 15);
  });

  test("a late packet of the connection before a reconnect goes to that one, by the client's clock", async () => {
    const r = await rig();
    const at = (seconds: number) => ({ timestamp: r.stamp() - 5000 + seconds });
    await r.account(INTERIM, up(600, 10, at(600)));
    await r.account(INTERIM, up(60, 5, at(1060)));
    await r.account(STOP, up(900, 15, at(900)));
    await r.account(STOP, up(120, 20, at(1120)));
    await settled(r, 35);
  });
});
