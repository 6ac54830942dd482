/** A real embedded store whose appends can be cut short, as a crash would cut them on a store without transactions. */
import type { Append } from '../../infra/log/event-log';
import { openStore } from '../../infra/store';
import { Ledger } from '../../services/core/ledger/ledger';
import { helpersFor } from './ledger';

/** Once armed, it makes the appends before the first that `crashAt` picks, and then fails. */
export async function crashingLedger(db: string) {
  const store = await openStore({ db });
  const append = store.log.append.bind(store.log);
  let crashAt: ((append: Append, index: number) => boolean) | undefined;
  store.log.append = async (appends) => {
    const index = crashAt ? appends.findIndex(crashAt) : -1;
    if (index < 0) return append(appends);
    crashAt = undefined;
    await append(appends.slice(0, index));
    throw new Error('crash');
  };
  return { ...helpersFor(await Ledger.over(store)), crashBefore: (pick: typeof crashAt) => void (crashAt = pick) };
}
