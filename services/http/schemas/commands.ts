/** What `POST /v1/commands` takes and answers. Each command's entry follows from its declaration. */
import { z } from 'zod';
import { COMMANDS, type DeclaredCommand, wordsForField } from '../../../domain/commands/schemas';
import { operatorFieldsOf } from '../../core/access/roles';
import { MAX_ACCOUNTS_PREVIEWED } from '../../core/reports/preview';
import { LIMITS } from '../limits';
import { account } from './accounts';
import { amount, result, text, whole } from './common';
import { charge } from './operations';

const sentence = (words: string): string => `${words.charAt(0).toUpperCase()}${words.slice(1)}.`;

function described(declared: DeclaredCommand): z.ZodType {
  const { type, schema, wording, roles = [], event } = declared;
  const reserved = roles.length > 0 ? operatorFieldsOf(declared) : [];
  const fields = Object.entries<z.ZodType>(schema.shape).map(([name, field]) => {
    if (name === 'type') return [name, field] as const;
    const [title, help] = wordsForField(declared, name);
    const said = [field.description ?? (help && sentence(help)), reserved.includes(name) && 'Operators only.'];
    return [name, field.meta({ title, description: said.filter(Boolean).join(' ') || undefined })] as const;
  });
  const senders = `Roles: ${['operator', ...roles].join(', ')}. Recorded as \`${event}\`.`;
  return z.strictObject(Object.fromEntries(fields)).meta({
    title: type,
    description: [sentence(wording.summary), wording.about, senders].filter(Boolean).join('\n\n'),
  });
}

const command = z.union(COMMANDS.map(described)).meta({ id: 'Command' });
const commands = z.array(command).max(LIMITS.commandsPerRequest);

const EXAMPLE = {
  id: 'cdr-8812',
  type: 'rate-usage',
  account: 'sim-123',
  service: 'voice',
  destination: 'fixed',
  seconds: 95,
};

export const commandsBody = z
  .union([command, commands, z.strictObject({ commands, dryRun: z.boolean().optional() })])
  .meta({ examples: [EXAMPLE] });

export const preview = z
  .object({
    events: whole.optional().describe('How many would be recorded. Not told to a producer or a distributor'),
    accountCount: whole.describe(`How many accounts would change. The first ${MAX_ACCOUNTS_PREVIEWED} are listed`),
    accounts: z.array(z.object({ account: text, before: account.nullable(), after: account.nullable() })),
    charges: z.array(charge.extend({ before: amount, after: amount, amount: amount.describe('The change') })),
  })
  .meta({ id: 'Preview' });

const ofDryRun = { dryRun: z.literal(true), preview };

export const singleAnswer = result.extend(z.object(ofDryRun).partial().shape);

export const commandsAnswer = z.union([
  singleAnswer,
  z.array(result),
  z.object({ results: z.array(result), ...ofDryRun }),
]);
