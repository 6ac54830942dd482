/** The commands that a network sends: usage, and reservations for it. */
import { declareCommand, replacementFields } from '../declare';
import * as field from '../fields';
import { dropUsageDefaults, problemWithUsage, usageFields } from '../usage';
import { usageWords } from '../usage-words';

const MAX_HOLD_SECONDS = 86_400;

/** 0 is read as if it were left out. */
const amendment = field
  .wholeNumber(0, 1_000_000_000)
  .transform((number) => number || undefined)
  .optional();

const accountOrSim = { account: field.name.optional(), sim: field.sim.optional() };
const BY_SIM = { sim: ['SIM', 'name the account by a SIM instead'] } as const;

export const USAGE_COMMANDS = [
  declareCommand(
    'rate-usage',
    { ...accountOrSim, ...usageFields, reservation: field.name.optional(), amendment, ...replacementFields },
    {
      event: 'usage-rated',
      handling: 'usage',
      roles: ['producer'],
      operatorFields: ['replaces'],
      bySim: true,
      check: problemWithUsage,
      normalise: dropUsageDefaults,
      wording: {
        title: 'Record usage',
        summary: 'rate one usage record',
        done: usageWords,
        fields: { ...BY_SIM, reservation: ['Reservation', 'the hold that it settles'] },
      },
      subcommand: {
        usage: 'usage [account]',
        example: 'usage sim-123 --service voice --destination fixed --seconds 95',
      },
    },
  ),
  declareCommand(
    'reserve',
    {
      ...accountOrSim,
      reservation: field.name,
      ...usageFields,
      holdSeconds: field.wholeNumber(1, MAX_HOLD_SECONDS).optional(),
    },
    {
      event: 'funds-reserved',
      handling: 'reserve',
      roles: ['producer'],
      bySim: true,
      check: problemWithUsage,
      normalise: dropUsageDefaults,
      wording: {
        title: 'Reserve funds',
        summary: 'hold funds for usage to come',
        done: ({ reservation }) => `Funds reserved: ${reservation}`,
        fields: { ...BY_SIM, holdSeconds: ['Hold for (seconds)', 'how long the hold lasts'] },
      },
      subcommand: {
        usage: 'reserve [account]',
        example: 'reserve sim-123 --reservation call-1 --service voice --destination fixed --seconds 3600',
      },
    },
  ),
  declareCommand(
    'release',
    { ...accountOrSim, reservation: field.name },
    {
      event: 'funds-released',
      handling: 'release',
      roles: ['producer'],
      bySim: true,
      wording: {
        title: 'Release a hold',
        summary: 'end a hold',
        done: ({ reservation }) => `Funds released: ${reservation}`,
        fields: BY_SIM,
      },
      subcommand: { usage: 'release [account]', example: 'release sim-123 --reservation call-1' },
    },
  ),
] as const;
