/** Gives an import its record in the ledger, and its commands the import's id. */
import { createHash } from 'node:crypto';
import type { AccountBody } from '../../domain/events/account';
import type { Tallies } from '../../domain/events/imports';
import { subjectOf } from '../../domain/events/streams';
import { canonicalJson } from '../../domain/hash';
import { type ImportRecord, stands } from '../../domain/imports/record';
import type { Unit } from '../../domain/money';
import type { Kind } from '../../infra/files/profile';
import { type FileSource, rawChunks } from '../../infra/files/source';
import { ACCOUNTS } from '../../projections/accounts';
import { acceptedBy } from '../core/ledger/imports/changes';
import { appendTo, importsWith, newImportId, successorOf } from '../core/ledger/imports/records';
import { finishImportReversals } from '../core/ledger/imports/reversal';
import type { Result, Submission } from '../core/ledger/job';
import type { Ledger } from '../core/ledger/ledger';
import type { OpenImport } from './open-import';
import type { MatchOptions, ReadOptions } from './types';
import type { Identity } from './usage-plan';

const READ_SETTINGS: readonly (keyof ReadOptions)[] = [
  'timeZone',
  'dateOrder',
  'decimal',
  'encoding',
  'delimiter',
  'sheet',
  'country',
  'units',
  'idPrefix',
  'ignore',
  'hashRows',
  'mixedPinLengths',
  'defaults',
  'profile',
];

/** A plain hash of a short list of PINs could be searched for them, so that of a file of PINs is keyed. */
export async function identityOf(
  ledger: Ledger,
  source: FileSource,
  { options, layout }: OpenImport,
): Promise<Identity> {
  const digest = createHash('sha256');
  for await (const chunk of rawChunks(source)) digest.update(chunk);
  const hash = digest.digest('hex');
  const isSecret = layout.kind === 'pins';
  const settings = JSON.stringify(
    Object.fromEntries(READ_SETTINGS.map((name) => [name, options[name]])),
    (key, value: unknown) =>
      isSecret && key.toLowerCase() === 'pin' && JSON.stringify(value).match(/\d{4}/) ? '***' : value,
  );
  return {
    file: source.name,
    hash: isSecret ? (await ledger.pinHasher())(hash) : hash,
    settings: JSON.parse(settings) as Identity['settings'],
  };
}

/** What an import has accepted so far, by the ids that its rows' results have. */
export type Earlier = Map<string, Pick<Result, 'cost' | 'unit'>>;

export class Recording {
  private constructor(
    private readonly ledger: Ledger,
    private readonly by: string,
    readonly id: string,
    /** The record as it stood, if this continues an import. */
    private readonly continued?: ImportRecord,
  ) {}

  /** The same file, read the same way, continues its import: after a crash, or once its refused rows can go through. */
  static async start(
    ledger: Ledger,
    identity: Identity,
    { kind, replaces, changesRecords }: { kind: Kind; changesRecords: boolean } & Pick<MatchOptions, 'replaces'>,
    by: string,
  ): Promise<Recording> {
    const same = (await importsWith(ledger, 'hash', identity.hash)).findLast(
      (earlier) => stands(earlier) && canonicalJson(earlier.settings) === canonicalJson(identity.settings),
    );
    const continues = same && (!changesRecords || (same.replaces !== undefined && same.import === replaces));
    if (continues && !(await successorOf(ledger, same.import))) return new Recording(ledger, by, same.import, same);
    const id = newImportId(ledger.now());
    await appendTo(ledger, id, { type: 'import-started', by, ...identity, kind, replaces });
    return new Recording(ledger, by, id);
  }

  /** Whether it continues an import that left no row out. */
  get wasComplete(): boolean {
    return this.continued?.refused?.rows === 0;
  }

  async acceptedEarlier(): Promise<Earlier> {
    const earlier: Earlier = new Map();
    if (!this.continued) return earlier;
    const db = await this.ledger.current();
    let owner: { name: string; unit?: Unit } | undefined;
    for await (const event of acceptedBy(this.ledger, this.id)) {
      const name = subjectOf(event.stream);
      if (owner?.name !== name) owner = { name, unit: (await db.lookup(ACCOUNTS, ['account'], [[name]]))[0]?.unit };
      const cost = (event as AccountBody).outcome?.rating?.cost;
      earlier.set(this.continued.kind === 'accounts' ? name : (event.command?.id ?? ''), { cost, unit: owner.unit });
    }
    return earlier;
  }

  async finish(tallies: Tallies): Promise<void> {
    const { read, accepted, duplicate, refused } = this.continued ?? {};
    if (canonicalJson({ read, accepted, duplicate, refused }) === canonicalJson(tallies)) return;
    await appendTo(this.ledger, this.id, { type: 'import-finished', by: this.by, tallies });
    await finishImportReversals(this.ledger);
  }
}

/** A reversed command's id stays used, so the commands of a file that is imported again after a reversal take `~2`. */
export async function renaming(ledger: Ledger, kind: Kind): Promise<(submission: Submission) => Submission> {
  const retired = new Set<string>();
  for (const undone of await importsWith(ledger, 'status', 'reversed', 'partly-reversed')) {
    if (undone.kind !== kind) continue;
    for await (const { stream, command } of acceptedBy(ledger, undone.import))
      retired.add(`${subjectOf(stream)}\n${command?.id}`);
  }
  return (submission) => {
    if (!('input' in submission)) return submission;
    const input = submission.input as { id: string; account?: string; distributor?: string };
    let { id } = input;
    for (let count = 2; retired.has(`${input.account ?? input.distributor}\n${id}`); count++)
      id = `${input.id}~${count}`;
    return { ...submission, input: { ...input, id } };
  };
}
