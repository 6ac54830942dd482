/** The plain subcommands. Each argument and option is named after the field of the command that it fills. */
import type { CommandType } from '../../domain/commands/schemas';

export interface DailyCommand {
  /** The subcommand and its arguments. The command's type is another name for it. */
  usage: string;
  type: CommandType;
  summary: string;
  /** Flags and what they mean. A leading `!` makes one required. */
  options?: Record<string, string>;
  example: string;
}

export const USAGE_OPTIONS = {
  '!--service <service>': 'voice, isdn, sms, data or streaming',
  '--seconds <count>': 'the length of a call or a stream',
  '--bytes <count>': 'the size of a data session',
  '--messages <count>': 'how many messages, if not 1',
  '--destination <destination>': 'fixed, cellular, voicemail, bgan, iridium, ...',
  '--dialled <number>': 'the number called, in place of --destination',
  '--region <region>': 'home or away',
  '--network <network>': "a pool's network",
  '--tier <tier>': 'the streaming tier',
  '--direction <direction>': 'out or in',
  '--session <session>': 'the session that this record is part of',
  '--part <count>': 'which part of it',
};

const BY_SIM = { '--sim <sim>': 'name the account by a SIM instead' };
const onAccount = (type: CommandType, summary: string): DailyCommand => ({
  usage: `${type} <account>`,
  type,
  summary,
  example: `${type} sim-123`,
});

export const DAILY_COMMANDS: DailyCommand[] = [
  {
    usage: 'add-distributor <distributor> <name>',
    type: 'register-distributor',
    summary: 'register a distributor',
    options: { '--tax-rate <percent>': 'added to prices that exclude tax' },
    example: 'add-distributor dp-1 "First Distributor" --tax-rate 10',
  },
  {
    usage: 'open <account>',
    type: 'open-account',
    summary: 'open an idle account',
    options: {
      '!--plan <plan>': 'one of `airledger plans`',
      '!--distributor <distributor>': 'who is invoiced for it',
      '--msisdn <number>': 'its telephone number',
    },
    example: 'open sim-123 --plan bgan-prepay-4m --distributor dp-1',
  },
  {
    usage: 'attach-sim <account> <sim>',
    type: 'attach-sim',
    summary: 'let usage name the account by an ICCID, IMSI or number',
    example: 'attach-sim sim-123 8988211000000123456',
  },
  {
    usage: 'detach-sim <account> <sim>',
    type: 'detach-sim',
    summary: 'take a SIM off an account',
    example: 'detach-sim sim-123 8988211000000123456',
  },
  onAccount('request-activation', 'note that activation is due within 24 hours'),
  {
    ...onAccount('activate', 'activate an idle account'),
    options: { '--initial-balance <amount>': 'start with this balance instead of the start-up PIN' },
  },
  {
    usage: 'top-up <account> <pin>',
    type: 'top-up',
    summary: 'spend a PIN on an account; - reads it from standard input',
    options: { '--channel <channel>': 'email, launchpad, helpdesk or api' },
    example: 'top-up sim-123 - --channel helpdesk',
  },
  {
    usage: 'load-voucher <account> <vouchers...>',
    type: 'load-voucher',
    summary: 'load vouchers, each as VOUCHER[:COUNT][@PRICE]',
    options: {
      '--payment-ref <reference>': 'the payment for them',
      '--paid <amount>': 'what was received, in the currency of payment',
    },
    example: 'load-voucher sim-123 iridium-600@52000 iridium-30d:2',
  },
  {
    usage: 'convert <account> <plan> <vouchers...>',
    type: 'convert-account',
    summary: 'move a voucher account to another plan, afresh',
    example: 'convert sim-123 iridium-russia iridium-russia-600@30000',
  },
  {
    ...onAccount('restore-number', "keep a deactivated account's number for a new SIM"),
    options: { '!--fee <amount>': 'what the distributor is charged' },
    example: 'restore-number sim-123 --fee 500',
  },
  {
    usage: 'usage [account]',
    type: 'rate-usage',
    summary: 'rate one usage record',
    options: { ...BY_SIM, ...USAGE_OPTIONS, '--reservation <reservation>': 'the hold that it settles' },
    example: 'usage sim-123 --service voice --destination fixed --seconds 95',
  },
  {
    usage: 'reverse <account> <usage>',
    type: 'reverse-usage',
    summary: 'undo a usage record, by its id',
    options: { '!--reason <text>': 'why' },
    example: 'reverse sim-123 cdr-8812 --reason "network test call"',
  },
  {
    usage: 'adjust <account> <amount>',
    type: 'adjust-balance',
    summary: 'add to a balance, or take from it',
    options: { '!--reason <text>': 'why' },
    example: 'adjust sim-123 -12.50 --reason "credited twice"',
  },
  onAccount('suspend', 'bar service; the calendar runs on'),
  onAccount('resume', 'lift a suspension'),
  onAccount('deactivate', 'close an account for good'),
  {
    usage: 'change-plan <account> <plan>',
    type: 'change-plan',
    summary: 'move an allowance account to another plan',
    example: 'change-plan sim-123 bgan-6m',
  },
  {
    usage: 'add-option <account> <option>',
    type: 'add-option',
    summary: 'turn an option on',
    example: 'add-option sim-123 static-ip',
  },
  {
    usage: 'remove-option <account> <option>',
    type: 'remove-option',
    summary: 'turn an option off',
    example: 'remove-option sim-123 static-ip',
  },
  {
    usage: 'buy-pack <account> <pack> <resource>',
    type: 'buy-pack',
    summary: 'buy a monthly pack for a pool, under a name of your own',
    example: 'buy-pack fleet kddi-10gb meters',
  },
  {
    usage: 'add-capacity <account> <pack>',
    type: 'add-capacity',
    summary: 'buy an additional pack for this month',
    example: 'add-capacity fleet kddi-10gb',
  },
  {
    usage: 'cancel-pack <account> <resource>',
    type: 'cancel-pack',
    summary: "cancel a pool's pack",
    example: 'cancel-pack fleet meters',
  },
  {
    usage: 'reserve [account]',
    type: 'reserve',
    summary: 'hold funds for usage to come',
    options: {
      '!--reservation <reservation>': 'a name for the hold',
      ...BY_SIM,
      ...USAGE_OPTIONS,
      '--hold-seconds <count>': 'how long the hold lasts',
    },
    example: 'reserve sim-123 --reservation call-1 --service voice --destination fixed --seconds 3600',
  },
  {
    usage: 'release [account]',
    type: 'release',
    summary: 'end a hold',
    options: { '!--reservation <reservation>': "the hold's name", ...BY_SIM },
    example: 'release sim-123 --reservation call-1',
  },
  {
    usage: 'close-period [account]',
    type: 'close-period',
    summary: 'fire the calendar rules that are due, on one account or all',
    example: 'close-period --at 2006-10-01',
  },
  {
    usage: 'set-exchange-rate <from> <to> <rate>',
    type: 'set-exchange-rate',
    summary: "set a day's exchange rate",
    example: 'set-exchange-rate USD RUB 92.5012',
  },
];
