import { z } from 'zod';
import { type Instant, monthOf } from '../../calendar';
import type { Fields } from '../../events/values';
import { formatAmount } from '../../money';
import type { State } from '../../timeline/state';
import { amount, day, text } from '../../view-values';
import { capFields, capView } from '../caps';
import { optionsOn } from '../options';
import { type AllowanceFacts, allowanceLeft, spentIn } from './state';

export const viewFields = {
  allowanceLeft: amount.nullable(),
  allowance: amount.nullable(),
  segmentStart: day.nullable(),
  subscription: amount.nullable(),
  uncovered: amount,
  termEnd: day.nullable(),
  options: z.array(text),
  ...capFields,
};

export type View = Fields<typeof viewFields>;

export function view(state: State<AllowanceFacts>, at: Instant, currency: string): View {
  const { segment, termEnd } = state.facts;
  return {
    allowanceLeft: segment ? formatAmount(allowanceLeft(state, segment), currency) : null,
    allowance: segment ? formatAmount(segment.allowance, currency) : null,
    segmentStart: segment?.firstDay ?? null,
    subscription: segment ? formatAmount(segment.monthly.subscription, currency) : null,
    uncovered: formatAmount(state.uncovered, currency),
    termEnd: termEnd ?? null,
    options: optionsOn(state.facts),
    ...capView(state.facts, () => state.counter(spentIn(monthOf(at, state.zone))), currency),
  };
}
