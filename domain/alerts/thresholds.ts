/** The thresholds that have been set, and which of them hold for an account. */
import type { Command } from '../commands/schemas';
import type { ThresholdsBody } from '../events/alerts';

type SetThresholds = Command<'set-thresholds'>;
export type Scope = Pick<SetThresholds, 'account' | 'distributor' | 'plan'>;
export type Thresholds = Pick<SetThresholds, 'balanceBelow' | 'usedPercent' | 'daysBefore'>;

const keyOf = ({ account = '', distributor = '', plan = '' }: Scope): string => `${account}\n${distributor}\n${plan}`;

export const hasAny = ({ balanceBelow, usedPercent, daysBefore }: Thresholds): boolean =>
  Boolean(balanceBelow?.length || usedPercent?.length || daysBefore?.length);

export class ThresholdBook {
  /** How many settings there have been. */
  changes = 0;
  private readonly settings = new Map<string, { setting: SetThresholds; change: number }>();

  fold({ command }: ThresholdsBody): this {
    this.settings.set(keyOf(command), { setting: command, change: ++this.changes });
    return this;
  }

  /** Each list is that of the narrowest scope which gives it, so an empty list turns off a wider scope's. */
  of({ account, distributor, plan }: Required<Scope>): Thresholds {
    const found: Thresholds = {};
    if (this.changes === 0) return found;
    for (const scope of [{ account }, { distributor, plan }, { distributor }, { plan }, {}]) {
      const setting = this.settings.get(keyOf(scope))?.setting;
      found.balanceBelow ??= setting?.balanceBelow;
      found.usedPercent ??= setting?.usedPercent;
      found.daysBefore ??= setting?.daysBefore;
    }
    return found;
  }

  /** The latest setting of each scope that was set after so many changes. */
  since(changes: number): (Scope & Thresholds)[] {
    return [...this.settings.values()].flatMap(({ setting, change }) => (change > changes ? setting : []));
  }
}
