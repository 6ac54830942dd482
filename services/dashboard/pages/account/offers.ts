/** Which of an account's commands have a button. The others, new ones too, are under "More". */
import type { Account, Form } from '../../api/types';

const RUNNING = ['active', 'grace', 'lapsed', 'suspended'] as const;
const OPEN = ['idle', ...RUNNING] as const;

/** In the order of the buttons, each with the statuses in which it is likely to be wanted. */
const USUAL: Record<string, readonly Account['status'][]> = {
  resume: ['suspended'],
  'load-voucher': OPEN,
  activate: ['idle'],
  'top-up': RUNNING,
  'buy-pack': OPEN,
  'restore-number': ['deactivated'],
  'add-capacity': RUNNING,
  'change-plan': OPEN,
  'set-cap': RUNNING,
  'adjust-balance': RUNNING,
  'attach-sim': OPEN,
  suspend: ['active', 'grace', 'lapsed'],
};

export const formsOf = (forms: readonly Form[], { family }: Account): Form[] =>
  forms.filter(({ families, handling }) => families.includes(family) && handling !== 'opening');

export const usualOf = (forms: readonly Form[], { status }: Account): Form[] =>
  Object.entries(USUAL).flatMap(([type, statuses]) =>
    forms.filter((form) => form.type === type && statuses.includes(status)),
  );
