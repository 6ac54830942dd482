/** Scripted corrections, with the process killed before each of their appends in turn. The model judges what is left. */
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { StoreUnavailableError } from '../../infra/errors';
import type { EventLog } from '../../infra/log/event-log';
import { verifyLedger } from '../../services/core/audit/verify';
import { Ledger } from '../../services/core/ledger/ledger';
import { checkAccount, suspendedIds } from './figures';
import { type Command, MB } from './model/basics';
import { Model } from './model/model';
import { Referee } from './referee';

export interface Script {
  history: Command[];
  corrections: Command[];
  /** What another server is sent after the crash, before anything has been recovered. */
  rivals: Command[];
  /** Where these must stand in the end, if there was no rival: each command's account, by its id. */
  ends: Record<string, string>;
}

const NOW = Date.UTC(2020, 6, 1);
const [sim, pin, reason] = ['440201000000001', 'PIN00001', 'keyed in wrongly'];
const on = (day: string, id: string, type: string, fields: object): Command => ({
  ...fields,
  id,
  type,
  at: `2020-${day}T12:00:00.000Z`,
});
const data = (id: string, day: string, fields: object) =>
  on(day, id, 'rate-usage', { service: 'data', bytes: 3 * MB, ...fields });

const OPENINGS = [
  on('01-01', 'north', 'register-distributor', { distributor: 'north', name: 'North' }),
  on('01-01', 'pins', 'register-pins', { distributor: 'north', amount: '200', currency: 'USD', pins: [pin] }),
  ...['a', 'b', 'c'].flatMap((account) => [
    on('01-01', `open-${account}`, 'open-account', { account, plan: 'bgan-prepay-4m', distributor: 'north' }),
    on('01-01', `activate-${account}`, 'activate', { account, initialBalance: '30' }),
  ]),
];
/** So many that working them again takes several appends. */
const MESSAGES = Array.from({ length: 40 }, (_, index) =>
  on('03-20', `sms-${index}`, 'rate-usage', { account: 'a', service: 'sms', messages: 1 }),
);
const RECORDS = [data('early', '03-01', { sim }), data('late', '03-10', { sim }), data('later', '03-11', { sim })];
const FITTED = [...OPENINGS, on('02-01', 'fit', 'attach-sim', { account: 'a', sim }), ...RECORDS.slice(1), ...MESSAGES];
const MOVE = [
  on('03-05', 'take-out', 'detach-sim', { account: 'a', sim, backdate: true, reason }),
  on('03-05', 'put-in', 'attach-sim', { account: 'b', sim, backdate: true, reason }),
];
const RIVALS = [on('03-11', 'rival', 'attach-sim', { account: 'c', sim }), ...RECORDS];
const reverse = (account: string, command: string) =>
  on('06-01', `undo-${command}`, 'reverse-command', { account, command, reason, cascade: true });

export const SCRIPTS: Record<string, Script> = {
  'a PIN is freed, and spent on the right account': {
    history: [
      ...OPENINGS,
      on('02-01', 'wrong', 'top-up', { account: 'a', pin }),
      data('big', '03-01', { account: 'a', bytes: 9 * MB }),
      ...MESSAGES,
    ],
    corrections: [reverse('a', 'wrong'), on('02-01', 'right', 'top-up', { account: 'b', pin })],
    rivals: [on('02-01', 'rival', 'top-up', { account: 'c', pin })],
    ends: { right: 'b' },
  },
  'a top-up is replaced by a later one with the same PIN': {
    history: [
      ...OPENINGS,
      on('02-01', 'wrong', 'top-up', { account: 'a', pin }),
      data('big', '03-01', { account: 'a', bytes: 9 * MB }),
      ...MESSAGES,
    ],
    corrections: [on('04-01', 'right', 'top-up', { account: 'a', pin, replaces: 'wrong', reason })],
    rivals: [on('02-01', 'rival', 'top-up', { account: 'c', pin })],
    ends: { right: 'a' },
  },
  'a SIM is moved in the past': { history: FITTED, corrections: MOVE, rivals: RIVALS, ends: { late: 'b', later: 'b' } },
  'the move of a SIM is taken back': {
    history: [...FITTED, ...MOVE],
    corrections: [reverse('b', 'put-in'), reverse('a', 'take-out')],
    rivals: RIVALS,
    ends: { late: 'a', later: 'a' },
  },
  'an amendment dates a record when its SIM was elsewhere': {
    history: [...FITTED, ...MOVE],
    corrections: [data('late', '03-02', { sim, amendment: 1 })],
    rivals: RECORDS,
    ends: { late: 'a', later: 'b' },
  },
  'an opening is reversed, and made again': {
    history: FITTED.filter(({ service }) => service !== 'sms'),
    corrections: [
      reverse('a', 'open-a'),
      on('01-02', 'reopen', 'open-account', { account: 'a', plan: 'bgan-prepay-12m', distributor: 'north' }),
      on('02-01', 'refit', 'attach-sim', { account: 'a', sim, backdate: true, reason }),
    ],
    rivals: RIVALS,
    ends: { late: 'a', later: 'a' },
  },
};

/** Lets so many appends through, and then nothing. Returns the type of the first event that it kept out, once there is one. */
function dieAfter(log: EventLog, count: number) {
  const append = log.append.bind(log);
  const death: { before?: string } = {};
  log.append = async (appends) => {
    if (death.before === undefined && appends.length <= count) {
      count -= appends.length;
      return append(appends);
    }
    if (death.before === undefined) await append(appends.slice(0, count));
    death.before ??= appends[count].events[0]?.type ?? 'a check';
    throw new StoreUnavailableError('the process is gone');
  };
  return death;
}

/** Returns the types of the events that a crash came before. */
export async function crashAtEveryStep(script: Script): Promise<string[]> {
  const steps: string[] = [];
  for (let count = 0; ; count++) {
    const before = await crashOnce(script, count, []);
    if (before === undefined) return steps;
    await crashOnce(script, count, script.rivals);
    steps.push(before);
  }
}

async function crashOnce({ history, corrections, ends }: Script, count: number, rivals: Command[]) {
  const db = mkdtempSync(join(tmpdir(), 'airledger-crashes-'));
  const [victim, survivor] = [
    await Ledger.open({ db }, { now: () => NOW }),
    await Ledger.open({ db }, { now: () => NOW }),
  ];
  const model = new Model(() => NOW);
  const referee = new Referee(survivor.log, model);
  const send = async (ledger: Ledger, batch: Command[]) => {
    const results = await ledger.apply(
      batch.map((input) => ({ input })),
      { sender: referee.expect(batch) },
    );
    await referee.judge(batch.map((command, place) => [command, results[place]]));
  };
  const check = async () => {
    await survivor.recover();
    await referee.judge([]);
    referee.checkNothingIsLost(await suspendedIds(survivor));
    for (const account of model.accounts.keys()) await checkAccount(survivor, model, account, Date.UTC(2020, 2, 15));
  };
  try {
    await send(survivor, history);
    const death = dieAfter(victim.log, count);
    await send(victim, corrections).catch((error) => assert(error instanceof StoreUnavailableError, error));
    await referee.judge([]);
    await send(survivor, rivals);
    await check();
    await send(survivor, corrections);
    await check();
    for (const [id, account] of rivals.length === 0 ? Object.entries(ends) : [])
      assert(model.accounts.get(account)!.standing(id), `${id} is not on account ${account}`);
    assert.deepEqual((await verifyLedger(survivor)).faults.slice(0, 3), [], 'verify found faults');
    return death.before;
  } catch (error) {
    throw new Error(`killed after ${count} appends, with ${rivals.length} rivals: ${(error as Error).message}`, {
      cause: error,
    });
  } finally {
    await Promise.allSettled([victim.close(), survivor.close()]);
    rmSync(db, { recursive: true, force: true });
  }
}
