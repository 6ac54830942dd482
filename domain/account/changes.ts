/** Turns what an aggregate accepted, and what that changed on the timeline, into the bodies of new events. */
import { type Instant, formatInstant } from '../calendar';
import type { Command } from '../commands/schemas';
import type { AccountBody, Cause, Correction, ResumePoint } from '../events/account';
import { SYSTEM } from '../events/envelope';
import { BEGINNING, type Entry, type Key, compareKeys } from '../timeline/entry';
import type { Json } from '../timeline/outcome';
import type { FactValues, Facts } from '../timeline/state';
import type { Account } from './account';

const MAX_CAUSES_NAMED = 5;

export interface Written {
  bodies: AccountBody[];
  /** Set when recorded entries were worked again. Such events make sense only together: see `markAsRework`. */
  resume: ResumePoint | undefined;
}

/** An entry that this aggregate accepted, with the event that will record it. */
interface NewEntry extends Entry {
  body?: AccountBody;
}

export interface Culprit {
  key: Key;
  kind: Cause['kind'];
  body?: AccountBody;
}

export class Changes {
  /** Events that are no entries of the timeline, as they arrived. They are written first. */
  private readonly bodies: AccountBody[];
  private readonly accepted: Entry[] = [];
  /** Whatever reached back into the recorded timeline. */
  private readonly culprits: Culprit[] = [];
  /** The withdrawals that follow the event of the command that caused them, so that none is in the log without it. */
  private followers: Map<AccountBody, AccountBody[]> | undefined;
  private readonly frontier: Key;
  /** The facts that a fold of the log gives, followed along only if a rework may make them differ from the true ones. */
  private foldedFacts: FactValues | undefined;
  private latest: { at: Instant; body: AccountBody } | undefined;

  constructor(
    private readonly account: Account,
    mayRework: boolean,
    opening?: AccountBody,
  ) {
    this.bodies = opening ? [opening] : [];
    this.frontier = account.head.frontier;
    if (mayRework || account.head.unfinished) this.followFacts();
  }

  /** Call it before the state first changes. */
  followFacts(): void {
    this.foldedFacts ??= { ...this.account.state.facts };
  }

  add(body: AccountBody, at: Instant): void {
    this.bodies.push(body);
    this.note(body, at);
  }

  addEntry(entry: Entry, body: AccountBody): void {
    (entry as NewEntry).body = body;
    this.accepted.push(entry);
    this.note(body, entry.at);
    if (compareKeys(entry, this.frontier) > 0) return;
    body.late = true;
    this.blame(entry.seq === undefined ? 'late-usage' : 'late-command', entry, body);
  }

  addReversal(entry: Entry, body: AccountBody): void {
    this.account.noteSteadiness(entry.at, entry, undefined);
    body.correction = correctionOf({ ...entry, outcome: undefined });
    this.add(body, Date.parse(body.at));
    this.blame('reversal', entry, body);
  }

  /** The command's event lists them, so that whoever finds it without their withdrawals can finish. */
  withdrawAfter(body: AccountBody, entries: readonly Entry[], kind: Cause['kind']): void {
    const cause = { kind, commands: body.command && [body.command.id] };
    if (entries.length > 0) body.withdraws = entries.map(({ at, tie }) => ({ at, tie, cause }));
    for (const entry of entries) this.withdraw(entry, { cause }, body);
  }

  /** For a withdrawal that a rework had listed before it was cut short. */
  withdrawNow(entry: Entry, cause: Cause): void {
    this.withdraw(entry, { cause });
  }

  displace(entry: Entry, kind: Cause['kind'], causedBy?: AccountBody): void {
    this.withdraw(
      entry,
      { cause: { kind, commands: causedBy?.command && [causedBy.command.id] }, freed: true },
      causedBy,
    );
  }

  blame(kind: Cause['kind'], key: Key, body?: AccountBody): void {
    this.culprits.push({ key, kind, body });
  }

  /** The earliest of what reached back into the recorded timeline. */
  get causes(): Culprit[] {
    return this.culprits.toSorted((a, b) => compareKeys(a.key, b.key)).slice(0, MAX_CAUSES_NAMED);
  }

  /** Gives the account the facts that a fold of the log has. */
  restoreFacts(): void {
    this.account.state.replaceFacts(this.foldedFacts as unknown as Facts);
  }

  hasUsage(test: (usage: Command<'rate-usage'>) => boolean): boolean {
    for (const { command } of this.accepted) if (command?.type === 'rate-usage' && test(command)) return true;
    return false;
  }

  /** With `pause`, the rework is left unfinished at that point. */
  write(
    changed: readonly Entry[],
    ending: { by: string; closeId?: string; edition: number; resume?: ResumePoint; pause?: ResumePoint },
  ): Written {
    const { account, followers } = this;
    const { head } = account;
    let { bodies } = this;
    const by = this.latest?.body.by ?? ending.by;
    if (this.culprits.length > 1) this.culprits.sort((a, b) => compareKeys(a.key, b.key));
    for (const entry of changed) bodies.push(this.bodyOf(entry, by, this.latest?.body.command?.id ?? ending.closeId));
    if (followers) bodies = bodies.flatMap((body) => [body, ...(followers.get(body) ?? [])]);

    if (ending.pause) this.restoreFacts();
    const facts = this.factsLeftWrong();
    if (ending.pause) bodies.push({ type: 'rework-started', at: formatInstant(head.clock), by, resume: ending.pause });
    else if (head.unfinished) bodies.push({ type: 'rework-finished', at: formatInstant(head.clock), by });
    else if (bodies.length === 0 && (facts || this.culprits.length))
      bodies.push({ type: 'terms-reviewed', at: formatInstant(head.clock), by });
    const last = bodies.at(-1);
    if (last) {
      if (facts) last.facts = facts;
      if (ending.edition !== head.edition) last.edition = ending.edition;
      account.noteProgress(last);
    }
    return { bodies, resume: ending.resume };
  }

  private withdraw(entry: Entry, why: Pick<AccountBody, 'freed'> & { cause: Cause }, causedBy?: AccountBody): void {
    this.account.noteSteadiness(entry.at, entry, undefined);
    const correction = correctionOf({ ...entry, outcome: undefined });
    const body = {
      type: 'outcome-corrected',
      at: formatInstant(entry.at),
      by: causedBy?.by ?? SYSTEM,
      ...why,
      correction,
    };
    this.blame(why.cause.kind, entry, causedBy);
    if (!causedBy) return void this.bodies.push(body);
    this.followers ??= new Map();
    if (!this.followers.get(causedBy)?.push(body)) this.followers.set(causedBy, [body]);
  }

  private note(body: AccountBody, at: Instant): void {
    this.account.noteCommand(body, at);
    if (at >= (this.latest?.at ?? BEGINNING)) this.latest = { at, body };
  }

  private bodyOf(entry: Entry, by: string, clockMover: string | undefined): AccountBody {
    const { outcome, rule } = entry;
    this.account.noteSteadiness(entry.at, entry, entry.recorded ? undefined : outcome);
    if (entry.recorded)
      return {
        type: 'outcome-corrected',
        at: formatInstant(entry.at),
        by,
        ...this.blamedFor(entry),
        correction: correctionOf(entry),
      };

    this.account.noteEntry(entry);
    if (this.foldedFacts) for (const name in outcome?.facts) this.foldedFacts[name] = outcome.facts[name]?.[1];
    const { body } = entry as NewEntry;
    if (body) {
      if (entry.resolved) body.resolved = entry.resolved;
      body.outcome = outcome;
      return body;
    }
    const cause: Cause = { kind: 'calendar', commands: clockMover === undefined ? undefined : [clockMover] };
    const late = compareKeys(entry, this.frontier) < 0 ? { late: true as const, ...this.blamedFor(entry) } : undefined;
    return { type: rule as string, at: formatInstant(entry.at), by, rule, cause, ...late, outcome };
  }

  /** The earliest of what reached back behind this entry, and who sent it. A later entry can change a session's shares too. */
  private blamedFor(entry: Entry): Partial<Pick<AccountBody, 'by' | 'cause'>> {
    const culprits = this.culprits
      .slice(0, MAX_CAUSES_NAMED)
      .filter(({ key }) => entry.isReshared || compareKeys(key, entry) <= 0);
    const [first] = culprits;
    if (!first) return entry.isReshared ? { cause: { kind: 'late-usage' } } : {};
    const commands = [...new Set(culprits.flatMap(({ body }) => body?.command?.id ?? []))];
    return {
      ...(first.body && { by: first.body.by }),
      cause: { kind: first.kind, commands: commands.length ? commands : undefined },
    };
  }

  private factsLeftWrong(): Record<string, Json> | undefined {
    const folded = this.foldedFacts;
    if (!folded) return undefined;
    const present = this.account.state.facts as unknown as FactValues;
    let wrong: Record<string, Json> | undefined;
    for (const name in { ...folded, ...present }) {
      const [was, is] = [folded[name] ?? null, present[name] ?? null];
      if (was !== is && JSON.stringify(was) !== JSON.stringify(is)) (wrong ??= {})[name] = is;
    }
    return wrong;
  }
}

function correctionOf(entry: Entry): Correction {
  const { at, rule, command, seq, inPlaceOf, resolved, recorded, outcome } = entry;
  const { revision, outcome: was } = recorded as NonNullable<Entry['recorded']>;
  return {
    of: { at: formatInstant(at), rule, command, seq, inPlaceOf, resolved, import: entry.import },
    revision,
    was,
    now: outcome,
  };
}

/**
 * For a rework that needs several appends: marks where it starts and ends, so that whoever loads the account and finds
 * the start without the end can finish it. Events that only add to the end of a timeline need no marks.
 */
export function markAsRework({ bodies, resume }: Written): AccountBody[] {
  const last = bodies.at(-1);
  if (!resume || !last) return bodies;
  const { at, by } = last;
  return [
    { type: 'rework-started', at, by, resume },
    ...bodies,
    ...(last.type === 'rework-finished' || last.resume ? [] : [{ type: 'rework-finished', at, by }]),
  ];
}
