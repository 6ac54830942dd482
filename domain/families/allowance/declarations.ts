import { declareEntry } from '../../commands/declare';
import * as field from '../../commands/fields';

export const ALLOWANCE_COMMANDS = [
  declareEntry(
    'change-plan',
    { plan: field.name },
    {
      event: 'plan-changed',
      wording: {
        title: 'Change plan',
        about:
          'A move to a higher subscription is free. Any other move within the minimum term costs the termination fee.',
        summary: 'move an allowance account to another plan',
        done: ({ plan }) => `Moved to ${plan}`,
        fields: { plan: ['New plan'] },
      },
      subcommand: { usage: 'change-plan <account> <plan>', example: 'change-plan sim-123 bgan-6m' },
    },
  ),
] as const;
