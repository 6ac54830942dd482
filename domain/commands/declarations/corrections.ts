/** The commands that put a mistake right. Any command for an account can do so too: see `correctionFields`. */
import { declareCommand } from '../declare';
import * as field from '../fields';

export const CORRECTION_COMMANDS = [
  declareCommand(
    'reverse-command',
    { account: field.name, command: field.name, reason: field.text, cascade: field.flag },
    {
      event: 'command-reversed',
      handling: 'reversal',
      wording: {
        title: 'Reverse a command',
        summary: 'undo any command or usage record, by its id',
        about:
          'The account becomes as if the command had never been accepted. An issued invoice is corrected on the next one.',
        done: ({ command, reason }) => `Reversed ${command}: ${reason}`,
        fields: {
          command: ['Command', 'its id, as the history shows it'],
          cascade: ['Reverse dependents too', 'also reverse the later commands that depend on it'],
        },
      },
      subcommand: {
        usage: 'reverse-command <account> <command>',
        example: 'reverse-command sim-123 load-7 --reason "the wrong voucher"',
      },
    },
  ),
  declareCommand(
    'reverse-usage',
    { account: field.name, usage: field.name, reason: field.text, forget: field.flag },
    {
      event: 'usage-reversed',
      handling: 'usage-reversal',
      wording: {
        title: 'Reverse a record',
        summary: 'undo a usage record, by its id',
        about: 'The account becomes as if the record had never been. An issued invoice is corrected on the next one.',
        done: ({ reason }) => `Reversed: ${reason}`,
        fields: {
          usage: ['Record', 'its id, as the history shows it'],
          forget: ['Free its id', 'accept the record if it is sent again, instead of calling it a duplicate'],
        },
      },
      subcommand: {
        usage: 'reverse-usage <account> <usage>',
        example: 'reverse-usage sim-123 cdr-8812 --reason "network test call"',
      },
    },
  ),
  declareCommand(
    'keep-usage',
    { account: field.name, usage: field.name, reason: field.text.optional() },
    {
      event: 'usage-kept',
      handling: 'usage-note',
      wording: {
        title: 'Keep a record',
        summary: 'say that a possible duplicate is a record of its own',
        done: ({ usage }) => `Kept ${usage}, which looked like a duplicate`,
        fields: { usage: ['Record', 'its id'] },
      },
      subcommand: { usage: 'keep-usage <account> <usage>', example: 'keep-usage sim-123 cdr-8813' },
    },
  ),
] as const;
