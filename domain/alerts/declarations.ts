/** The command that says when to warn. */
import { z } from 'zod';
import { declareCommand } from '../commands/declare';
import * as field from '../commands/fields';

const MAX_THRESHOLDS = 10;

const some = <T extends z.ZodType>(each: T): z.ZodOptional<z.ZodArray<T>> =>
  z.array(each).max(MAX_THRESHOLDS, `must list at most ${MAX_THRESHOLDS}`).optional();

/** Text is taken too, as it is for the amounts beside it. */
const upTo = (most: number): z.ZodType<number, string | number> =>
  z.union([z.string(), z.number()], { error: 'must be a whole number' }).transform((value, context) => {
    if (/^\d+$/.test(String(value)) && Number(value) >= 1 && Number(value) <= most) return Number(value);
    context.issues.push({ code: 'custom', message: `must be a whole number from 1 to ${most}`, input: value });
    return z.NEVER;
  });

const inOrder = <T extends string | number>(list: T[] | undefined): T[] | undefined =>
  list && [...new Set(list)].sort((a, b) => Number(a) - Number(b));

export const ALERT_COMMANDS = [
  declareCommand(
    'set-thresholds',
    {
      account: field.name.optional(),
      distributor: field.name.optional(),
      plan: field.name.optional(),
      balanceBelow: some(field.positiveAmount),
      usedPercent: some(upTo(1_000)),
      daysBefore: some(upTo(366)),
    },
    {
      event: 'thresholds-set',
      handling: 'ledger',
      check: ({ account, distributor, plan }) =>
        account !== undefined && (distributor ?? plan) !== undefined
          ? '"account" names one account, so it takes no "distributor" or "plan"'
          : undefined,
      normalise(command) {
        command.balanceBelow = inOrder(command.balanceBelow);
        command.usedPercent = inOrder(command.usedPercent);
        command.daysBefore = inOrder(command.daysBefore);
      },
      wording: {
        title: 'Set thresholds',
        summary: 'say when to warn: for an account, a distributor, a plan or every account',
        done: () => 'Thresholds for alerts set',
        about:
          'These take the place of the thresholds that the same scope had. A list that is left out is taken from a wider scope.',
        fields: {
          account: ['Account', 'leave all three empty for every account'],
          balanceBelow: ['Balance below', "amounts in each account's own unit"],
          usedPercent: ['Share used (%)', 'of an allowance or a capacity'],
          daysBefore: ['Days before', 'a write-off, or the end of validity or grace'],
        },
      },
    },
  ),
] as const;
