/** The calendar of a voucher account: the age of its lots, the end of validity, grace and deactivation. */
import { type Day, addDays, endOfDay, startOfDay } from '../../calendar';
import type { Due } from '../../timeline/family';
import type { State } from '../../timeline/state';
import { OPTIONS_RENEWED, billOptions, endOptions, optionsDue } from '../options';
import { lotsOf, writeOff } from './lots';
import type { VoucherFacts, VoucherStep } from './state';

/** Grace lasts through `from` + the plan's days. */
export function startGrace(step: VoucherStep, from: Day): void {
  const { graceDays } = step.plan;
  step.set('status', 'grace');
  step.set('validThrough', undefined);
  step.set('restorable', undefined);
  step.set('graceThrough', graceDays === undefined ? undefined : addDays(from, graceDays));
}

export function deactivate(step: VoucherStep): void {
  writeOff(step, 'forfeit');
  endOptions(step);
  step.set('status', 'deactivated');
  for (const fact of ['validThrough', 'graceThrough', 'restorable'] as const) step.set(fact, undefined);
}

export function due(state: State<VoucherFacts>): Due[] {
  const { facts, zone } = state;
  const rules = optionsDue(state);
  if (facts.validThrough) rules.push({ rule: 'validity-ended', at: endOfDay(facts.validThrough, zone) });
  if (facts.graceThrough) rules.push({ rule: 'grace-ended', at: endOfDay(facts.graceThrough, zone) });
  const [firstExpiry] = lotsOf(facts)
    .flatMap(([, lot]) => lot.expiresOn ?? [])
    .sort();
  if (firstExpiry) rules.push({ rule: 'units-expired', at: startOfDay(firstExpiry, zone) });
  return rules;
}

export function fire(step: VoucherStep, rule: string): void {
  if (rule === OPTIONS_RENEWED) billOptions(step);
  else if (rule === 'units-expired') {
    const aged = lotsOf(step.facts).filter(([, { expiresOn }]) => expiresOn !== undefined && expiresOn <= step.day);
    writeOff(step, 'expiry', aged);
  } else if (rule === 'validity-ended') {
    writeOff(step, 'forfeit');
    startGrace(step, step.facts.validThrough as Day);
  } else {
    deactivate(step);
    step.set('restorable', true);
  }
}
