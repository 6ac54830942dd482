/** No request waits for ever: not for read models that another process holds up, and not for a far future to be worked out. */
import type { ReadDb } from '../../infra/read-db/read-db';
import { within } from '../../infra/within';
import type { Ledger } from '../core/ledger/ledger';
import { problemWithHorizon } from '../core/reports/horizon';
import { LIMITS } from './limits';
import { Problem, invalidRequest } from './problems';

export const READ_MODELS_BEHIND = 'the read models are not catching up with the log';

export class ReadModelWatch {
  /** The same ledger, whose queries give up with a 503 when the read models keep them waiting. */
  readonly ledger: Ledger;
  /** When each wait that has not ended began, oldest first. */
  private readonly waits = new Set<{ since: number }>();

  constructor(
    private readonly patient: Ledger,
    private readonly limitMs: number = LIMITS.readModelWaitSeconds * 1000,
  ) {
    this.ledger = Object.assign(Object.create(patient) as Ledger, { current: () => this.current() });
  }

  get isBehind(): boolean {
    const [oldest] = this.waits;
    return oldest !== undefined && performance.now() - oldest.since >= this.limitMs;
  }

  private async current(): Promise<ReadDb> {
    const giveUp = (): never => {
      throw new Problem(503, 'read-models-behind', `${READ_MODELS_BEHIND}: ask again shortly`, { retryAfter: 2 });
    };
    if (this.isBehind) giveUp();
    const wait = { since: performance.now() };
    this.waits.add(wait);
    return within(
      this.limitMs + 1,
      this.patient.current().finally(() => this.waits.delete(wait)),
      giveUp,
    );
  }
}

const monthStart = (text: unknown): number | undefined =>
  typeof text === 'string' && /^\d{4}-\d\d(_|$)/.test(text)
    ? Date.parse(`${text.slice(0, 7)}-01T00:00:00Z`)
    : undefined;

/** These parameters mean the same on every route, and so are checked for all. */
export function refuseBeyondHorizon(
  url: string,
  { asOf, month, invoice, to }: Record<string, unknown>,
  now: number,
): void {
  const instants = {
    asOf,
    month: monthStart(month),
    invoice: monthStart(invoice),
    to: url.endsWith('/statement') && to,
  };
  for (const [name, at] of Object.entries(instants)) {
    const problem = typeof at === 'number' ? problemWithHorizon(at, now) : undefined;
    if (problem !== undefined) throw invalidRequest(`"${name}" ${problem}`);
  }
}
