/** How many bytes has each SIM used in a month? A cap on a SIM is held against this. */
import { simMonth } from '../domain/account/metering';
import { instantOf } from '../domain/calendar';
import { effectOf } from '../domain/events/account';
import type { Table, Value } from '../infra/read-db/read-db';
import { type Projection, writeRows } from './projection';

/** Only for the families that have caps. Months are those of the account's time zone. */
export const SIM_USAGE = {
  name: 'sim_usage',
  columns: { account: 'text', sim_month: 'text', bytes: 'integer' },
  key: ['account', 'sim_month'],
  sums: ['bytes'],
} as const satisfies Table;

function* rowsOf(used: Map<string, Map<string, number>>): Generator<Value[]> {
  for (const [account, sims] of used) for (const [key, bytes] of sims) yield [account, key, bytes];
}

/** One absurd record must not stop the projector, and no cap is anywhere near this. */
const MAX_BYTES_COUNTED = 2 ** 44;

export const simUsage: Projection = {
  tables: [SIM_USAGE],
  start() {
    const used = new Map<string, Map<string, number>>();
    const counted = (billed = 0): number => Math.min(billed, MAX_BYTES_COUNTED);
    return {
      add(event, _stored, account) {
        const effect = account?.family.capLeft && effectOf(event);
        const command = effect?.entry.command;
        if (
          !account ||
          !effect ||
          !command ||
          !('service' in command) ||
          command.service !== 'data' ||
          command.sim === undefined
        )
          return;
        const { account: name, zone } = account.head;
        const sims = used.get(name) ?? new Map<string, number>();
        const key = simMonth(command.sim, instantOf(effect.entry.at), zone);
        used.set(
          name,
          sims.set(
            key,
            (sims.get(key) ?? 0) + counted(effect.now?.rating?.billed) - counted(effect.was?.rating?.billed),
          ),
        );
      },
      flush: (db) => writeRows(db, SIM_USAGE, rowsOf(used)),
    };
  },
};
