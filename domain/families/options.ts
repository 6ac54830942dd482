/** Monthly options, such as a static address: invoiced whole for each calendar month in which they were on. */
import { z } from 'zod';
import { type Month, endOfMonth } from '../calendar';
import * as field from '../commands/fields';
import type { Command } from '../commands/schemas';
import { type Item, itemOf } from '../invoices/items';
import { type Amount, decimal } from '../money';
import { type Plan, slug } from '../plans/schema';
import { type TariffSection, priced } from '../plans/wording';
import { Refusal } from '../refusal';
import { inUnit } from '../sentences';
import type { Due } from '../timeline/family';
import type { Outcome } from '../timeline/outcome';
import type { Facts, State } from '../timeline/state';
import { requireStatus } from '../timeline/status';
import type { Moment, Step } from '../timeline/step';
import type { Explained } from '../timeline/telling';
import { titleOf } from '../words';
import { own } from './tables';
import { workingOf } from './working';

/** The price of each option for a month. */
export const optionPrices = z.record(slug, field.amount).default({});

type OptionPlan = Plan & { options: Record<string, Amount> };

export interface OptionFacts extends Facts {
  /** The options that are on, in order of name. */
  options?: string[];
  /** What has been invoiced for the latest month, so that off and on again costs nothing more. */
  optionsBilled?: { month: Month; options: string[] };
}

type OptionStep = Step<OptionPlan, OptionFacts>;
type OptionCommand = Command<'add-option' | 'remove-option'>;

export const OPTIONS_RENEWED = 'options-renewed';

export const OPTION_RULES = { [OPTIONS_RENEWED]: 'Options renewed' };

const optionWorking = workingOf<{ options: Record<string, Amount> }>();

export const optionsOn = (facts: OptionFacts): string[] => facts.options ?? [];

export const optionsText = (options: readonly string[]): string => options.map(titleOf).join(', ');

export function judgeOption(moment: Moment<OptionPlan, OptionFacts>, command: OptionCommand): Refusal | undefined {
  const { plan } = moment;
  const isOn = optionsOn(moment.facts).includes(command.option);
  if (!isOn && own(plan.options, command.option) === undefined) {
    const offered = Object.keys(plan.options).join(', ');
    return offered
      ? new Refusal('unknown-option', `plan "${plan.plan}" has no option "${command.option}": it has ${offered}`)
      : new Refusal('not-on-plan', `plan "${plan.plan}" has no options`);
  }
  const refusal = requireStatus(moment, command, ['idle', 'active', 'grace']);
  if (refusal || isOn !== (command.type === 'add-option')) return refusal;
  return new Refusal('wrong-status', `option "${command.option}" is ${isOn ? 'on' : 'off'} already`);
}

function setOptions(step: OptionStep, options: string[]): void {
  step.set('options', options.length > 0 ? options.sort() : undefined);
}

export function decideOption(step: OptionStep, { type, option }: OptionCommand): void {
  // Under a corrected tariff the account may have ended by now, and nothing would turn the option off again.
  if (step.facts.status === 'deactivated') return;
  const others = optionsOn(step.facts).filter((name) => name !== option);
  setOptions(step, type === 'add-option' ? [...others, option] : others);
  billOptions(step);
}

/** Invoices the options that are on and that this month has not paid for yet. */
export function billOptions(step: OptionStep): void {
  const { optionsBilled } = step.facts;
  const billed = optionsBilled?.month === step.month ? optionsBilled.options : [];
  const unbilled = optionsOn(step.facts).filter((option) => !billed.includes(option));
  if (unbilled.length === 0) return;
  const prices = unbilled.map((option) => [option, step.named((terms) => own(terms.options, option))] as const);
  for (const [, price] of prices) step.charge('option', decimal(price));
  step.set('optionsBilled', { month: step.month, options: [...billed, ...unbilled].sort() });
  optionWorking.show(step, { options: Object.fromEntries(prices) });
}

export function optionsDue({ facts, zone }: State<OptionFacts>): Due[] {
  if (!facts.options || !facts.optionsBilled) return [];
  return [{ rule: OPTIONS_RENEWED, at: endOfMonth(facts.optionsBilled.month, zone) }];
}

/** Call after a move to another plan, which may not have them all. */
export function keepOfferedOptions(step: OptionStep): void {
  const kept = optionsOn(step.facts).filter((option) => own(step.plan.options, option) !== undefined);
  setOptions(step, kept);
}

export function endOptions(step: OptionStep): void {
  setOptions(step, []);
}

export function describeOptions({ options, currency }: OptionPlan): TariffSection {
  return {
    title: 'Options, per calendar month',
    rows: Object.entries(options).map(([option, price]) => [`options.${option}`, option, priced(price, currency)]),
  };
}

export function optionSentences({ outcome, currency }: Explained): string[] {
  return Object.entries(optionWorking.of(outcome).options ?? {}).map(
    ([option, price]) => `Option ${option} costs ${inUnit(price, currency)} for each calendar month in which it is on.`,
  );
}

export function optionItems(outcome: Outcome): Item[] {
  const { options = {} } = optionWorking.of(outcome);
  return Object.entries(options).map(([option, price]) => itemOf(`Option ${option}`, price, 1, 'month'));
}
