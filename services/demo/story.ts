/** The prepay tariff's own example, and a record that comes after its period has closed. */
import type { CommandInput } from '../../domain/commands/schemas';

export const STORY_ACCOUNT = 'sim-123';

const account = STORY_ACCOUNT;
const voicemail = (id: string, at: string, minutes: number): CommandInput => ({
  id,
  type: 'rate-usage',
  account,
  at,
  service: 'voice',
  destination: 'voicemail',
  seconds: minutes * 60,
});
const sms = (id: string, at: string, messages: number): CommandInput => ({
  id,
  type: 'rate-usage',
  account,
  at,
  service: 'sms',
  messages,
});

export const STORY: { title: string; commands: CommandInput[] }[] = [
  {
    title: 'A SIM with 800.00 must use 200.00 every four months. It uses 199.00, then 199.99, then 300.00.',
    commands: [
      {
        id: 'dp-1',
        type: 'register-distributor',
        at: '2006-01-02T09:00:00Z',
        distributor: 'dp-1',
        name: 'First Distributor',
      },
      {
        id: 'open',
        type: 'open-account',
        account,
        at: '2006-05-25T09:00:00Z',
        plan: 'bgan-prepay-4m',
        distributor: 'dp-1',
      },
      { id: 'activate', type: 'activate', account, at: '2006-05-26T09:00:00Z', initialBalance: '800' },
      voicemail('cdr-1', '2006-07-10T08:00:00Z', 240),
      sms('cdr-2', '2006-08-14T17:30:00Z', 50),
      voicemail('cdr-3', '2006-11-06T10:00:00Z', 255),
      sms('cdr-4', '2006-12-24T19:45:00Z', 23),
      voicemail('cdr-5', '2007-03-12T14:00:00Z', 400),
      { id: 'close-2007-05', type: 'close-period', account, at: '2007-06-01T00:00:00Z' },
    ],
  },
  {
    title: 'Now a message sent on 30 September 2006 arrives, eight months after that period closed.',
    commands: [sms('cdr-6', '2006-09-30T23:50:00Z', 1)],
  },
];
