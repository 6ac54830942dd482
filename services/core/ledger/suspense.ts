/** Refused usage is kept, each record once however often it is sent, until it goes through or is dismissed. */
import { formatInstant } from '../../../domain/calendar';
import { maskPins } from '../../../domain/commands/validation-messages';
import { parseCommand } from '../../../domain/commands/parse';
import { amendmentOf, declarationOf, isCommandType, isUsage, replacedBy } from '../../../domain/commands/schemas';
import type { SuspenseBody } from '../../../domain/events/suspense';
import { canonicalJson, sha256 } from '../../../domain/hash';
import { Refusal, type RefusalCode } from '../../../domain/refusal';
import type { Json } from '../../../domain/timeline/outcome';
import { type LedgerContext, SYSTEM } from './context';
import { type Job, type Result, type Submission, refused } from './job';
import { runAccountJobs } from './loop/loop';

/** Of what cannot be read, this much is kept. */
const MAX_RAW_LENGTH = 16_384;
const MAX_FIELD_LENGTH = 500;
const ITEMS_PER_BATCH = 5_000;

export type Suspended = Extract<SuspenseBody, { type: 'usage-suspended' }>;
type Content = Pick<Suspended, 'record' | 'raw' | 'recordFingerprint'>;

export interface RefusedInput {
  submission: Submission;
  /** Present if it was a valid command. */
  job: Job | undefined;
  result: Result;
  by: string;
}

const WAITING_CODES: readonly (RefusalCode | undefined)[] = ['unknown-account', 'unknown-sim'];
const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function masked(value: unknown): string {
  try {
    return maskPins((typeof value === 'string' ? value : String(JSON.stringify(value))).slice(0, MAX_RAW_LENGTH));
  } catch {
    return '(not JSON)';
  }
}

/** What to keep of it: nothing of a command that is plainly not usage, and never what may be a PIN. */
function contentOf({ submission, job }: RefusedInput): Content | undefined {
  if (submission.isQuestion || job?.wasDismissed) return undefined;
  if (job) {
    if (!isUsage(job.command)) return undefined;
    return {
      record: { ...job.command, at: job.at === undefined ? undefined : formatInstant(job.at) },
      recordFingerprint: job.fingerprint,
    };
  }
  if ('raw' in submission) return { record: submission.names, raw: masked(submission.raw) };
  const { input } = submission;
  if (!isObject(input) || !isCommandType(input.type)) return { raw: masked(input) };
  const { handling, schema } = declarationOf(input.type);
  if (handling !== 'usage') return undefined;
  const fields = Object.entries(input).filter(([, value]) => value !== undefined);
  const isPlain = ([name, value]: [string, unknown]): boolean =>
    Object.hasOwn(schema.shape, name) &&
    (value === null ||
      typeof value === 'boolean' ||
      Number.isFinite(value) ||
      (typeof value === 'string' && value.length <= MAX_FIELD_LENGTH));
  const record = Object.fromEntries(fields.filter(isPlain)) as Record<string, Json>;
  return fields.every(isPlain) ? { record } : { record, raw: masked(input) };
}

export async function suspend(context: LedgerContext, inputs: readonly RefusedInput[]): Promise<void> {
  const at = formatInstant(context.now());
  const bodies = new Map<string, Suspended>();
  for (const input of inputs) {
    const content = contentOf(input);
    if (!content) continue;
    const { submission, result, by } = input;
    // What is masked or cut may look alike and yet differ, so such an item is also told apart by where it came from.
    const item = sha256(
      canonicalJson([content, content.raw === undefined ? null : (submission.source ?? null)]),
      'hex',
    ).slice(0, 20);
    if (content.recordFingerprint && content.record) content.record.at ??= at;
    const { job } = input;
    const corrects = job && (replacedBy(job.command) !== undefined || amendmentOf(job.command) > 0);
    bodies.set(item, {
      type: 'usage-suspended',
      at,
      by,
      code: result.code as RefusalCode,
      message: result.message ?? '',
      source: submission.source,
      import: submission.import,
      ...content,
      undated: (corrects && job.at === undefined) || undefined,
    });
  }
  await keepInSuspense(context, bodies);
}

/** Makes each item that does not exist yet. */
export async function keepInSuspense(context: LedgerContext, bodies: ReadonlyMap<string, Suspended>): Promise<void> {
  if (bodies.size === 0) return;
  const { streams } = context;
  const [items, kept] = [[...bodies.keys()], [...bodies.values()]];
  const found = await streams.fresh('suspense', items);
  await streams.commit(
    found.flatMap((stream, index) => (isKnown(stream.value) ? [] : streams.stage(stream, [kept[index] as Suspended]))),
  );
  // Whoever opened the account in the meantime may have looked here too early.
  await retry(
    context,
    items.filter((_item, index) => WAITING_CODES.includes(kept[index]?.code)),
    SYSTEM,
  );
}

function isKnown(events: readonly SuspenseBody[]): boolean {
  const last = events.at(-1);
  return last !== undefined && !(last.type === 'suspense-dismissed' && last.forget);
}

const isOpen = (events: readonly SuspenseBody[]): boolean =>
  ['usage-suspended', 'refused-again'].includes(events.at(-1)?.type ?? '');

const notOpen = (item: string): Refusal => new Refusal('unknown-usage', `suspense has no open item "${item}"`);

/** Sends each item again, under the name of whoever first sent it. */
export async function retry(context: LedgerContext, items: readonly string[], by: string): Promise<Result[]> {
  const results: Result[] = [];
  for (let start = 0; start < items.length; start += ITEMS_PER_BATCH) {
    const some = items.slice(start, start + ITEMS_PER_BATCH);
    const found = await context.streams.fresh('suspense', some);
    const jobs = found.map(({ value }, index) =>
      isOpen(value)
        ? jobOf(value.findLast(({ type }) => type === 'usage-suspended') as Suspended)
        : notOpen(some[index] as string),
    );
    await runAccountJobs(
      context,
      jobs.filter((job): job is Job => !(job instanceof Refusal)),
    );

    const at = formatInstant(context.now());
    const staged = [...new Map(found.map((stream, index) => [stream, jobs[index] as Job | Refusal]))].flatMap(
      ([stream, job]) => {
        const body =
          job instanceof Refusal ? undefined : outcomeOfRetry(job, stream.value.at(-1) as Suspended, { at, by });
        return body ? [context.streams.stage(stream, [body])] : [];
      },
    );
    await context.streams.commit(staged);
    for (const job of jobs) results.push(job instanceof Refusal ? refused(null, job) : (job.result as Result));
  }
  return results;
}

function jobOf(item: Suspended): Job | Refusal {
  const { record, raw, code, message, by } = item;
  if (raw !== undefined) return new Refusal(code, message);
  const parsed = parseCommand(record, () => '');
  if (parsed instanceof Refusal) return parsed;
  const dating = item.undated && { at: undefined, arrivedAt: parsed.at };
  return { ...parsed, ...dating, by, import: item.import, wasAccepted: item.displaced, result: undefined };
}

function outcomeOfRetry(
  { result, command }: Job,
  last: Pick<Suspended, 'code'>,
  signed: { at: string; by: string },
): SuspenseBody | undefined {
  const { status, code, message = '', account = (command as { account?: string }).account ?? '' } = result as Result;
  if (status !== 'refused') return { type: 'suspense-cleared', ...signed, account };
  return code === undefined || code === last.code ? undefined : { type: 'refused-again', ...signed, code, message };
}

/** For each item, undefined once it is dismissed, or why it cannot be. */
export async function dismiss(
  context: LedgerContext,
  items: readonly string[],
  reason: string,
  by: string,
  forget?: true,
): Promise<(Refusal | undefined)[]> {
  const { streams } = context;
  const found = await streams.fresh('suspense', items);
  const open = new Set(found.filter(({ value }) => isOpen(value)));
  const body: SuspenseBody = { type: 'suspense-dismissed', at: formatInstant(context.now()), by, reason, forget };
  const conflicted = await streams.commit([...open].map((stream) => streams.stage(stream, [body])));
  // The loop finds dismissed records in the read models.
  await context.readModels.current();
  return found.map((stream, index) =>
    open.has(stream) && !conflicted.has(stream) ? undefined : notOpen(items[index] as string),
  );
}
