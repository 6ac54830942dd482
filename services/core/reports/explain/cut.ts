import { type Entry, type Key, compareKeys, isUsageTie } from '../../../../domain/timeline/entry';
import type { Cut, NamedOutcome } from '../../../../domain/timeline/telling';
import type { Entries } from './entries';
import type { AccountContext } from './context';

const named = ({ at, command, outcome }: Entry): NamedOutcome[] =>
  command && outcome ? [{ id: command.id, at, outcome }] : [];

/** For a record, the later command that rated it again, if that changed it. For such a command, what it changed. */
export async function cutOf(
  entries: Entries,
  key: Key,
  id: string,
  { family, currency }: AccountContext,
): Promise<{ cut: Cut; sentences: string[] } | undefined> {
  const { cuts } = family.explain;
  if (!cuts) return undefined;
  const isRecord = isUsageTie(key.tie);
  for (const step of await entries.allSteps()) {
    const since = step.outcome && cuts.since(step.outcome);
    if (since === undefined || compareKeys(step, key) < 0) continue;
    const [end] = named(step);
    if (!end || (!isRecord && compareKeys(step, key) !== 0)) return undefined;
    const records = (await entries.within(true, since, end.at - 1)).flatMap(named);
    return cuts.explain(end, records, { currency, only: isRecord ? id : undefined });
  }
  return undefined;
}
