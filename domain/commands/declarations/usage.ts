/** The commands that a network sends: usage, and reservations for it. */
import { declareCommand, replacementFields } from '../declare';
import * as field from '../fields';
import { dropUsageDefaults, problemWithUsage, problemWithWant, usageFields } from '../usage';
import { usageWords } from '../usage-words';

const MAX_HOLD_SECONDS = 86_400;
const MAX_WANTED = 2 ** 50;

/** 0 is read as if it were left out. */
const amendment = field
  .wholeNumber(0, 1_000_000_000)
  .transform((number) => number || undefined)
  .optional();

const holdSeconds = field.wholeNumber(1, MAX_HOLD_SECONDS).optional();
const { part, ...sessionFields } = usageFields;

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
    'report-session',
    {
      ...accountOrSim,
      ...sessionFields,
      session: field.name,
      want: field.wholeNumber(0, MAX_WANTED).optional(),
      final: field.flag,
      holdSeconds,
      amendment,
    },
    {
      event: 'session-reported',
      grants: true,
      handling: 'usage',
      roles: ['producer'],
      bySim: true,
      check: (report) => problemWithUsage(report) ?? problemWithWant(report),
      normalise: dropUsageDefaults,
      wording: {
        title: 'Report a session',
        summary: "charge a running session's total so far, and ask for more",
        done: (report) => `${usageWords(report)} ${report.final ? 'in all' : 'so far'} (session ${report.session})`,
        fields: {
          ...BY_SIM,
          session: ['Session', 'its name, which no other session of the account has'],
          seconds: ['Seconds so far', 'the total so far'],
          bytes: ['Bytes so far', 'the total so far'],
          messages: ['Messages so far', 'the total so far, if not 1'],
          want: ['Wanted', 'how many more seconds, bytes or messages to grant'],
          final: ['Final', 'the session has ended'],
        },
      },
      subcommand: {
        usage: 'report-session [account]',
        example: 'report-session sim-123 --session s-1 --service data --bytes 5242880 --want 5242880',
      },
    },
  ),
  declareCommand(
    'reserve',
    {
      ...accountOrSim,
      reservation: field.name,
      ...usageFields,
      holdSeconds,
    },
    {
      event: 'funds-reserved',
      grants: true,
      handling: 'reserve',
      roles: ['producer'],
      bySim: true,
      check: problemWithUsage,
      normalise: dropUsageDefaults,
      wording: {
        title: 'Reserve funds',
        summary: 'hold funds for usage to come',
        done: ({ reservation }) => `Funds reserved: ${reservation}`,
        fields: BY_SIM,
      },
      subcommand: {
        usage: 'reserve [account]',
        example: 'reserve sim-123 --reservation call-1 --service voice --destination fixed --seconds 3600',
      },
    },
  ),
  declareCommand(
    'release',
    { ...accountOrSim, reservation: field.name, part },
    {
      event: 'funds-released',
      handling: 'release',
      roles: ['producer'],
      bySim: true,
      wording: {
        title: 'Release a hold',
        summary: 'end a hold',
        done: ({ reservation }) => `Funds released: ${reservation}`,
        fields: { ...BY_SIM, part: ['Part', 'only the hold of this part'] },
      },
      subcommand: { usage: 'release [account]', example: 'release sim-123 --reservation call-1' },
    },
  ),
] as const;
