import type { Json, Outcome } from '../timeline/outcome';
import type { Step } from '../timeline/step';

export interface WorkingOf<W> {
  show(step: Pick<Step, 'showWorking'>, figures: W): void;
  of(outcome: Outcome): Partial<W>;
}

/** Writes and reads some of an outcome's `working` under one type, so that a rule and its explanation cannot differ. */
export function workingOf<W extends Record<string, Json | undefined>>(): WorkingOf<W> {
  return {
    show: (step, figures) => step.showWorking(figures),
    of: (outcome) => (outcome.working ?? {}) as Partial<W>,
  };
}
