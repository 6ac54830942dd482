/** From a row of usage to the command that it will be: its id, its account or SIM, and its destination. */
import type { Instant } from '../../domain/calendar';
import { dialled as dialledSchema, normaliseSim } from '../../domain/commands/fields';
import type { Destination } from '../../domain/commands/usage';
import { destinationsOf } from '../../domain/destinations';
import { memoize } from '../../domain/memoize';
import type { Directory } from '../core/reports/imports/directory';
import { idDeriver, isDerived, readingId, totalName } from './derived-ids';
import { BATCH_SIZE } from './submit';
import type { RowRecord, Values } from './types';

/** A row that could be read. `commandOf` makes its command of `usage`. */
export interface Draft {
  record: RowRecord;
  id: string;
  hasOwnId: boolean;
  at: Instant;
  /** The account that it will reach, if the ledger has one. */
  account?: string;
  usage: Values;
  /** For a number that has no plus sign and no country: whether it is a whole international one. */
  isValidAbroad?: boolean;
}

export interface DraftBatch {
  records: RowRecord[];
  drafts: Draft[];
}

/** A national number is at least this long. No country would make more of an extension. */
const SHORTEST_NUMBER = 7;
const LOOKS_LIKE_A_SIM = /^\+?\d{11,}$/;

const normalised = memoize(20_000, (text: string) => dialledSchema.safeParse(text).data ?? '');
const textOf = (value: Values[keyof Values]): string | undefined => value?.toString();
export const isTotal = ({ usage }: Draft): boolean => usage.type === 'report-session';

/** A command names an account or a SIM. Where a row has both, the SIM says more, provided that they agree. */
function address(draft: Draft, directory: Directory): void {
  const { usage, record } = draft;
  const [named, sim] = [textOf(usage.account), textOf(usage.sim)];
  const owner = sim === undefined ? undefined : directory.ownerOf(normaliseSim(sim), draft.at);
  const known = named !== undefined && directory.account(named) ? named : undefined;
  draft.account = owner ?? known;
  if (named === undefined || sim === undefined) return;
  // One column may hold either.
  const isEither = named === sim;
  if (!isEither && owner !== undefined && owner !== named)
    record.problem = `the row names account "${named}", but its SIM was on account "${owner}" then: correct one of them`;
  const isBySim = owner !== undefined || (isEither && known === undefined && LOOKS_LIKE_A_SIM.test(sim));
  draft.usage = { ...usage, [isBySim ? 'account' : 'sim']: undefined };
}

/** A default destination serves only a number that does not tell its own. */
function route(draft: Draft, directory: Directory): void {
  const { usage, record } = draft;
  const written = textOf(usage.dialled) ?? '+';
  const isByNumber = usage.destination === undefined && usage.direction !== 'in' && usage.service !== 'sms';
  if (usage.country !== undefined && (written[0] === '+' || !isByNumber))
    draft.usage = { ...usage, country: undefined };
  if (usage.dialled === undefined || !isByNumber || (written[0] === '+' && !record.fallbackDestination)) return;

  const number = normalised(written);
  const country = textOf(usage.country) ?? directory.account(draft.account ?? '')?.country;
  const candidates = destinationsOf(number, country);
  if (country === undefined && draft.account !== undefined && number[0] !== '+' && number.length >= SHORTEST_NUMBER)
    draft.isValidAbroad = candidates.length > 0;
  const fallback = record.fallbackDestination as Destination | undefined;
  if (fallback && (candidates.length === 0 || (candidates.length > 1 && candidates.includes(fallback))))
    draft.usage = { ...draft.usage, destination: fallback };
}

/** Streams: one batch of rows is in memory at a time. */
export async function* draftsOf(pieces: AsyncIterable<RowRecord[]>, directory: Directory): AsyncGenerator<DraftBatch> {
  const deriveId = idDeriver();
  const batchOf = async (records: RowRecord[]): Promise<DraftBatch> => {
    const read = records.filter(({ problem }) => problem === undefined);
    const [sims, accounts] = [new Set<string>(), new Set<string>()];
    for (const { values } of read) {
      if (values.sim !== undefined) sims.add(normaliseSim(String(values.sim)));
      if (values.account !== undefined) accounts.add(String(values.account));
    }
    await directory.load(sims, accounts);
    const drafts = read.map((record) => {
      const { values, isMonth } = record;
      const hasOwnId = values.id !== undefined && values.type !== 'report-session' && !isDerived(String(values.id));
      if (values.type === 'report-session') {
        // A row's own id names its total, which has another reading in each export.
        values.session ??= values.id ?? totalName(values, isMonth);
        values.id = readingId(values);
      } else values.type = 'rate-usage';
      const id = String((values.id ??= deriveId(values)));
      const draft: Draft = { record, id, hasOwnId, at: Date.parse(String(values.at)), usage: values };
      address(draft, directory);
      route(draft, directory);
      return draft;
    });
    return { records, drafts: drafts.filter(({ record }) => record.problem === undefined) };
  };

  let batch: RowRecord[] = [];
  for await (const records of pieces) {
    for (const record of records) batch.push(record);
    if (batch.length < BATCH_SIZE) continue;
    yield await batchOf(batch);
    batch = [];
  }
  if (batch.length > 0) yield await batchOf(batch);
}

export function commandOf(draft: Draft, amendment: number | undefined): object {
  if (amendment === undefined && draft.usage.series === undefined && draft.usage.final === undefined)
    return draft.usage;
  const { series, final, ...usage } = draft.usage;
  return {
    ...usage,
    amendment: amendment ?? usage.amendment,
    ...(isTotal(draft) && final === 'yes' && { final: true }),
  };
}
