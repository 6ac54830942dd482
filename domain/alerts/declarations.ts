/** The command that says when to warn. */
import { z } from 'zod';
import { declareCommand } from '../commands/declare';
import * as field from '../commands/fields';

const MAX_THRESHOLDS = 10;

const some = <T extends z.ZodType>(each: T): z.ZodOptional<z.ZodArray<T>> =>
  z.array(each).max(MAX_THRESHOLDS, `must list at most ${MAX_THRESHOLDS}`).optional();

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
      usedPercent: some(field.wholeNumber(1, 1_000)),
      daysBefore: some(field.wholeNumber(1, 366)),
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
        fields: {
          balanceBelow: ['Balance below', "amounts in each account's own unit"],
          usedPercent: ['Share used (%)', 'of an allowance or a capacity'],
          daysBefore: ['Days before', 'a write-off, or the end of validity or grace'],
        },
      },
    },
  ),
] as const;
