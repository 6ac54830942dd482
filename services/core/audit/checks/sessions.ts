/** Each entry of a session must pay the share that the session's standing entries give it. */
import { isSameShare, sessionOf, sharesOf } from '../../../../domain/account/sessions';
import type { Share } from '../../../../domain/timeline/resolved';
import type { ReadAccess } from '../../../../infra/read-db/read-db';
import { SESSION_ENTRIES, type SessionRow, standingEntries } from '../../../../projections/session-entries';
import { type Fault, faultOf } from '../report';
import type { Life, Mention } from './lives';

/** `db` has the entries of the stream's sessions. */
export async function faultInShares(
  db: ReadAccess,
  stream: string,
  lives: readonly Life[],
): Promise<Fault | undefined> {
  const standing = lives.map(({ mentions }) => mentions.at(-1) as Mention).filter(({ now }) => now);
  const sessions = new Map<string, SessionRow[]>(
    standing.flatMap(({ entry }) => sessionOf(entry.command) ?? []).map((session) => [session, []]),
  );
  const keys = [...sessions.keys()].map((session) => [session, stream]);
  for (const row of keys.length > 0 ? await db.lookup(SESSION_ENTRIES, ['session', 'stream'], keys) : [])
    sessions.get(row.session)?.push(row);

  const shares = new Map<string, Share | undefined>();
  for (const entries of [...sessions.values()].map(standingEntries)) {
    const all = sharesOf(entries);
    entries.forEach(({ at, tie }, index) => shares.set(`${at} ${tie}`, all[index]));
  }
  const wrong = standing.find(
    ({ at, tie, entry }) =>
      !isSameShare(entry.resolved?.session, shares.size > 0 ? shares.get(`${at} ${tie}`) : undefined),
  );
  return (
    wrong && faultOf('decisions', wrong.ref, "pays another share of its session than the session's reports give it")
  );
}
