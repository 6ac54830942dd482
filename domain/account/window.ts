/**
 * A long rework goes through its timeline in windows, so that it never holds the whole. Each window is decided as if the
 * timeline ended there, and stops as a rework that was cut short. The next takes it up from that point.
 */
import type { Instant } from '../calendar';
import { negated } from '../money';
import type { Entry } from '../timeline/entry';
import type { Outcome } from '../timeline/outcome';
import { type FactValues, type Facts, State } from '../timeline/state';
import type { Culprit } from './changes';

/** What is remembered of a window that has not been reached. */
export interface Summary {
  through: Instant;
  /** Its counters are the sums of the window's recorded outcomes. */
  sums: State;
  /** What each fact that those outcomes change was before the first of them. */
  factsBefore: FactValues;
}

export interface Window {
  from: Instant;
  through: Instant;
  /** The windows after it. The last has none. */
  later: readonly Summary[];
  /** What set the rework off. The first window finds that out. */
  culprits?: readonly Culprit[];
}

export function summaryOf(entries: readonly Entry[], through: Instant): Summary {
  const summary: Summary = { through, sums: new State({} as Facts, 'UTC'), factsBefore: {} };
  for (const outcome of entries.map((entry) => entry.outcome as Outcome).reverse()) {
    summary.sums.addAmounts(outcome, 1);
    for (const name in outcome.facts) summary.factsBefore[name] = outcome.facts[name]?.[0];
  }
  return summary;
}

/** Takes the later windows' outcomes out of the state, which is then that at this window's end. */
export function leaveOutLater(state: State, { later }: Window): void {
  for (const { sums, factsBefore } of later.toReversed()) {
    for (const name of sums.counterNames()) state.add(name, negated(sums.counter(name)));
    for (const name in factsBefore) state.setFact(name, factsBefore[name]);
  }
}

/** Puts their amounts back. */
export function takeInLater(state: State, { later }: Window): void {
  for (const { sums } of later) for (const name of sums.counterNames()) state.add(name, sums.counter(name));
}

export function windowAfter({ through, later }: Window, culprits: readonly Culprit[]): Window | undefined {
  return later[0] && { from: through + 1, through: later[0].through, later: later.slice(1), culprits };
}
