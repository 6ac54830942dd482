import { declareEntry } from '../../commands/declare';
import * as field from '../../commands/fields';

export const POOL_COMMANDS = [
  declareEntry(
    'buy-pack',
    { pack: field.name, resource: field.name },
    {
      event: 'pack-bought',
      wording: {
        title: 'Buy a pack',
        about: 'Its first month’s fee and capacity are in proportion to the days left.',
        summary: 'buy a monthly pack for a pool, under a name of your own',
        done: ({ pack }) => `Pack bought: ${pack}`,
        fields: { resource: ['Name for it'] },
      },
      subcommand: { usage: 'buy-pack <account> <pack> <resource>', example: 'buy-pack fleet kddi-10gb meters' },
    },
  ),
  declareEntry(
    'add-capacity',
    { pack: field.name },
    {
      event: 'capacity-added',
      wording: {
        title: 'Add capacity',
        about: 'A one-time fee buys the whole capacity, for this month alone.',
        summary: 'buy an additional pack for this month',
        done: ({ pack }) => `Capacity added: ${pack}`,
      },
      subcommand: { usage: 'add-capacity <account> <pack>', example: 'add-capacity fleet kddi-10gb' },
    },
  ),
  declareEntry(
    'cancel-pack',
    { resource: field.name },
    {
      event: 'pack-cancelled',
      wording: {
        title: 'Cancel a pack',
        about:
          'This month keeps its fee and its capacity. A pack with a term also costs the fee of each month left in it.',
        summary: "cancel a pool's pack",
        done: ({ resource }) => `Pack cancelled: ${resource}`,
        fields: { resource: ['Pack', 'the name under which it was bought'] },
      },
      subcommand: { usage: 'cancel-pack <account> <resource>', example: 'cancel-pack fleet meters' },
    },
  ),
] as const;
