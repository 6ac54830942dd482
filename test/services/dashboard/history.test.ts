/** The history's rows, from the events of a real ledger as the API gives them. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { streamName } from '../../../domain/events/streams';
import { Ledger } from '../../../services/core/ledger/ledger';
import { historyRows } from '../../../services/dashboard/pages/account/history-rows';
import { accountEventViewOf } from '../../../services/http/event-views';

const day = (number: number) => `2026-03-${String(number).padStart(2, '0')}T12:00:00Z`;
const reason = 'a slip';

test('each entry that no longer counts says what became of it, wherever the pages of events end', async () => {
  const db = mkdtempSync(join(tmpdir(), 'airledger-test-'));
  const ledger = await Ledger.open({ db }, { now: () => Date.parse(day(25)) });
  try {
    const account = 'a';
    const opening = { type: 'open-account', account, distributor: 'd', at: day(1) };
    const sms = { type: 'rate-usage', service: 'sms' };
    const commands = [
      { id: 'd', type: 'register-distributor', distributor: 'd', name: 'D', at: day(1) },
      { ...opening, id: 'open-1', plan: 'bgan-prepay-12m' },
      { ...opening, id: 'open-2', plan: 'bgan-prepay-4m', replaces: 'open-1', reason },
      { id: 'on', type: 'activate', account, at: day(2) },
      { id: 'sim', type: 'attach-sim', account, sim: '1', at: day(3) },
      { ...sms, id: 'amended', account, at: day(4) },
      { ...sms, id: 'amended', account, messages: 2, amendment: 1 },
      { ...sms, id: 'reversed', account, at: day(5) },
      { ...sms, id: 'moved', sim: '1', at: day(10) },
      { id: 'adjust-1', type: 'adjust-balance', account, amount: '5', reason, at: day(11) },
      { id: 'adjust-2', type: 'adjust-balance', account, amount: '6', reason, replaces: 'adjust-1' },
      { id: 'bar', type: 'suspend', account, at: day(12) },
      { id: 'lift', type: 'resume', account, at: day(13) },
      { id: 'undo-1', type: 'reverse-command', account, command: 'bar', cascade: true, reason, at: day(14) },
      { id: 'undo-2', type: 'reverse-usage', account, usage: 'reversed', reason, at: day(14) },
      { id: 'off', type: 'detach-sim', account, sim: '1', at: day(8), backdate: true, reason },
    ];
    for (const input of commands)
      expect(await ledger.apply([{ input }], { sender: 'test' })).toMatchObject([{ status: 'accepted' }]);
    const [stored] = await ledger.log.readStreams([{ stream: streamName('account', account), from: 0, limit: 100 }]);
    const events = stored.map((event) => accountEventViewOf(event, { unit: 'USD', currency: 'USD' })).reverse();
    const fates = (count: number) =>
      historyRows(events.slice(0, count)).map(({ entry, fate }) => `${entry.command?.id} ${fate ?? 'stands'}`);

    const whole = fates(events.length);
    expect(whole).toEqual([
      'lift reversed',
      'bar reversed',
      'adjust-2 stands',
      'adjust-1 replaced',
      'moved moved',
      'off stands',
      'reversed reversed',
      'amended stands',
      'amended amended',
      'sim stands',
      'on stands',
      'open-2 stands',
      'open-1 replaced',
    ]);
    const standing = whole.filter((row) => row.endsWith('stands'));
    for (let count = 1; count < events.length; count++)
      expect(standing).toEqual(expect.arrayContaining(fates(count).filter((row) => row.endsWith('stands'))));
  } finally {
    await ledger.close();
    rmSync(db, { recursive: true });
  }
});
