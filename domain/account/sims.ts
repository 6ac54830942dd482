import type { Instant } from '../calendar';
import { BEGINNING } from '../timeline/entry';

/** Attached from `from`, up to but not at `to`. */
export interface Span {
  from: Instant;
  to?: Instant;
}

export interface SimHistory {
  spans: Span[];
  lastUsageAt: Instant;
}

/**
 * When each SIM was attached to one account. Every change may be repeated without harm, because the stored histories
 * that an account is loaded with can be newer than its stored head.
 */
export class Sims {
  private histories: Map<string, SimHistory> | undefined;

  get(sim: string): SimHistory | undefined {
    return this.histories?.get(sim);
  }

  attach(sim: string, from: Instant): void {
    const history = this.get(sim) ?? { spans: [], lastUsageAt: BEGINNING };
    // A span of no length is no span, so attaching again at the same instant takes its place.
    history.spans = [...history.spans.filter((span) => span.from !== from), { from }].sort((a, b) => a.from - b.from);
    (this.histories ??= new Map()).set(sim, history);
  }

  detach(sim: string, from: Instant, to: Instant): void {
    const span = this.get(sim)?.spans.find((candidate) => candidate.from === from);
    if (span) span.to = to;
  }

  /** Records outside the new spans are about to be withdrawn, so the latest usage lies within them. */
  restate(sim: string, spans: Span[]): void {
    const latest = this.get(sim)?.lastUsageAt ?? BEGINNING;
    const within = spans.filter(({ from }) => from <= latest).map(({ to = Infinity }) => Math.min(latest, to - 1));
    (this.histories ??= new Map()).set(sim, { spans, lastUsageAt: Math.max(BEGINNING, ...within) });
  }

  spansOf(sim: string): readonly Span[] {
    return this.get(sim)?.spans ?? [];
  }

  noteUsage(sim: string, at: Instant): void {
    const history = this.get(sim);
    if (history && at > history.lastUsageAt) history.lastUsageAt = at;
  }

  isAttachedAt(sim: string, at: Instant): boolean {
    return this.get(sim)?.spans.some(({ from, to = Infinity }) => from <= at && at < to) ?? false;
  }

  /** Whether it is attached at any instant of these spans. */
  overlaps(sim: string, spans: readonly Span[]): boolean {
    return this.spansOf(sim).some(({ from, to = Infinity }) =>
      spans.some((other) => Math.max(from, other.from) < Math.min(to, other.to ?? Infinity)),
    );
  }

  /** Whether it is attached throughout each of these spans. */
  covers(sim: string, spans: readonly Span[]): boolean {
    return spans.every((other) =>
      this.spansOf(sim).some(({ from, to = Infinity }) => from <= other.from && (other.to ?? Infinity) <= to),
    );
  }

  countAttachedAt(at: Instant): number {
    return this.names().filter((sim) => this.isAttachedAt(sim, at)).length;
  }

  /** Since when it has been attached, if it still is. */
  attachedSince(sim: string): Instant | undefined {
    return this.get(sim)?.spans.find((span) => span.to === undefined)?.from;
  }

  /** Every SIM that has ever been attached. */
  names(): string[] {
    return [...(this.histories?.keys() ?? [])];
  }

  attached(): string[] {
    return this.names()
      .filter((sim) => this.attachedSince(sim) !== undefined)
      .sort();
  }
}
