/**
 * What an account's commands say of it beside its figures: its opening, plans, owners and SIMs. The head follows these as
 * commands arrive. A correction changes which commands there are, so it works the outline out afresh and records it.
 */
import { type Instant, formatInstant } from '../calendar';
import type { Command } from '../commands/schemas';
import type { Restated } from '../events/account';
import { BEGINNING } from '../timeline/entry';
import { simsDetachedBy } from './attachments';
import type { Head } from './head';
import { Sims, type Span } from './sims';

export interface Opening {
  at: Instant;
  plan: string;
  distributor: string;
  msisdn: string | null;
}

export const openingOf = ({ openedAt, plans, owners, msisdn, openedFor }: Head): Opening => ({
  at: openedAt,
  plan: plans[0]?.plan ?? '',
  distributor: owners[0]?.distributor ?? openedFor,
  msisdn,
});

/** Notes a move to another plan or distributor. */
export function noteMove(to: Pick<Head, 'plans' | 'owners' | 'distributor'>, command: Command, from: Instant): void {
  if (command.type === 'open-account') return;
  if ('plan' in command && command.plan) to.plans = [...to.plans, { plan: command.plan, from }];
  if (command.type !== 'transfer-account') return;
  to.distributor = command.distributor;
  to.owners = [...to.owners, { distributor: command.distributor, from }];
}

export class Outline {
  readonly sims = new Sims();
  readonly head: Pick<Head, 'account' | 'distributor' | 'msisdn' | 'plans' | 'owners' | 'lastCommandAt'>;

  constructor(
    account: string,
    readonly opening: Opening,
  ) {
    const { at, plan, distributor, msisdn } = opening;
    const [plans, owners] = [[{ plan, from: BEGINNING }], [{ distributor, from: BEGINNING }]];
    this.head = { account, distributor, msisdn, plans, owners, lastCommandAt: at };
  }

  /** Takes the commands that stand, in the order of the timeline. */
  add(command: Command, at: Instant): void {
    const { sims, head } = this;
    for (const sim of simsDetachedBy(this, command)) sims.detach(sim, sims.attachedSince(sim) ?? NaN, at);
    if (command.type === 'attach-sim') sims.attach(command.sim, at);
    noteMove(head, command, at);
    head.lastCommandAt = at;
  }

  /** The SIMs whose spans here are not those of `recorded`. */
  simsDifferingFrom(recorded: Sims): string[] {
    const text = (sims: Sims, sim: string): string =>
      sims
        .spansOf(sim)
        .map(({ from, to }) => `${from} ${to}`)
        .join();
    return [...new Set([...recorded.names(), ...this.sims.names()])]
      .filter((sim) => text(recorded, sim) !== text(this.sims, sim))
      .sort();
  }

  /** As an event records it: whole, but for the SIMs that are as they were. */
  restate(recorded: Sims, isVoid: boolean): Restated {
    const { opening, head, sims } = this;
    const stored = ({ from, to }: Span): Restated['sims'][number]['spans'][number] => ({
      from: formatInstant(from),
      to: to === undefined ? undefined : formatInstant(to),
    });
    return {
      opening: { ...opening, at: formatInstant(opening.at), msisdn: opening.msisdn ?? undefined },
      void: isVoid || undefined,
      plans: head.plans.slice(1).map(({ plan, from }) => ({ plan, from: formatInstant(from) })),
      owners: head.owners.slice(1).map(({ distributor, from }) => ({ distributor, from: formatInstant(from) })),
      lastCommandAt: formatInstant(head.lastCommandAt),
      attached: sims.attached().length,
      sims: this.simsDifferingFrom(recorded).map((sim) => ({ sim, spans: sims.spansOf(sim).map(stored) })),
    };
  }
}

export function applyRestated({ head, sims }: { head: Head; sims: Sims }, restated: Restated): void {
  const { opening } = restated;
  const dated = <T extends { from: string }>(move: T): Omit<T, 'from'> & { from: Instant } => ({
    ...move,
    from: Date.parse(move.from),
  });
  head.openedAt = Date.parse(opening.at);
  head.msisdn = opening.msisdn ?? null;
  head.isVoid = restated.void === true;
  head.wasRestated = true;
  head.restatedSims = restated.sims.map(({ sim }) => sim);
  head.plans = [{ plan: opening.plan, from: BEGINNING }, ...restated.plans.map(dated)];
  head.owners = [{ distributor: opening.distributor, from: BEGINNING }, ...restated.owners.map(dated)];
  head.distributor = restated.owners.at(-1)?.distributor ?? opening.distributor;
  head.lastCommandAt = Date.parse(restated.lastCommandAt);
  head.sims = restated.attached;
  head.attachments += restated.sims.length;
  for (const { sim, spans } of restated.sims)
    sims.restate(
      sim,
      spans.map(({ from, to }) => ({ from: Date.parse(from), to: to === undefined ? to : Date.parse(to) })),
    );
}
