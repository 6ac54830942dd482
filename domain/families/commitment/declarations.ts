import { z } from 'zod';
import { declareEntry } from '../../commands/declare';
import * as field from '../../commands/fields';

export const COMMITMENT_COMMANDS = [
  declareEntry(
    'top-up',
    { pin: field.pin, channel: z.enum(['email', 'launchpad', 'helpdesk', 'api']).optional() },
    {
      event: 'topped-up',
      roles: ['distributor'],
      claims: 'pin',
      normalise(command, hashPin) {
        command.pin = hashPin(command.pin);
      },
      wording: {
        title: 'Top up',
        about: 'A PIN works once, and only on an account of the distributor that issued it.',
        summary: 'spend a PIN on an account',
        done: ({ channel }) => `Topped up with a PIN${channel ? `, by ${channel}` : ''}`,
        fields: {
          pin: ['PIN', 'on the command line, - reads it from standard input'],
          channel: ['Asked for by', 'email, launchpad, helpdesk or api'],
        },
      },
      subcommand: { usage: 'top-up <account> <pin>', example: 'top-up sim-123 - --channel helpdesk' },
    },
  ),
] as const;
