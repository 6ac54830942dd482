import type { Instant } from '../../calendar';
import { formatAmount } from '../../money';
import type { Json } from '../../timeline/outcome';
import type { State } from '../../timeline/state';
import { optionsOn } from '../options';
import { type AllowanceFacts, allowanceLeft } from './state';

export function view(state: State<AllowanceFacts>, _at: Instant, currency: string): Record<string, Json> {
  const { segment, termEnd } = state.facts;
  return {
    allowanceLeft: segment ? formatAmount(allowanceLeft(state, segment), currency) : null,
    allowance: segment ? formatAmount(segment.allowance, currency) : null,
    segmentStart: segment?.firstDay ?? null,
    subscription: segment ? formatAmount(segment.monthly.subscription, currency) : null,
    uncovered: formatAmount(state.uncovered, currency),
    termEnd: termEnd ?? null,
    options: optionsOn(state.facts),
  };
}
