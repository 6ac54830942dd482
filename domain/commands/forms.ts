/** Each command as a form shows it. All of it follows from the declarations, so a new command needs no form written. */
import { z } from 'zod';
import { FAMILIES } from '../families';
import { refuseIfNotOnPlan } from '../timeline/common';
import { titleOf } from '../words';
import type { Role } from './declare';
import { COMMANDS, type DeclaredCommand, isForAccount, wordsForField } from './schemas';
import { FIELDS_OF, SERVICES } from './usage';

const FIELD_KINDS = ['text', 'decimal', 'whole', 'flag', 'choice', 'instant', 'list', 'rows', 'group', 'json'] as const;

const plainField = z.object({
  name: z.string(),
  label: z.string(),
  help: z.string().optional(),
  kind: z.enum(FIELD_KINDS).describe('A `list` is of texts, `rows` are a list of objects, and a `group` is one'),
  required: z.boolean().describe('With `services`: for those'),
  choices: z.array(z.string()).optional(),
  services: z.array(z.string()).optional().describe('Where only some services have the field'),
  multiline: z.boolean().optional().describe('A text that may have line breaks'),
  secret: z.boolean().optional().describe('The ledger keeps only its hash'),
});

export interface FormField extends z.output<typeof plainField> {
  fields?: FormField[];
}

const fieldSchema: z.ZodType<FormField> = plainField
  .extend({
    fields: z
      .lazy(() => z.array(fieldSchema))
      .optional()
      .describe('Those of each row, or of the group'),
  })
  .meta({ id: 'FormField' });

export const formSchema = z
  .object({
    type: z.string(),
    title: z.string(),
    summary: z.string(),
    about: z.string().optional(),
    allowed: z.boolean().describe('Whether the key may send it'),
    event: z.string().describe('The type of the event that records it'),
    handling: z.string().describe('`entry` for most commands on an account, and `usage` for a record'),
    subject: z.enum(['account', 'distributor', 'ledger']),
    bySim: z.boolean().describe('It may name its account by a `sim` instead'),
    families: z.array(z.string()).describe('The plan families whose accounts take it'),
    fields: z.array(fieldSchema).describe('Those that the role may give, beside `id` and `type`'),
  })
  .meta({ id: 'Form' });
export type Form = z.output<typeof formSchema>;

/** The schema has these as optional, though each service that has one needs it. */
const NEEDED_BY_SERVICE = ['seconds', 'bytes', 'tier'];

type Shape = z.core.JSONSchema.JSONSchema;

const shapeOf = (schema: unknown): Shape => (typeof schema === 'object' ? (schema as Shape) : {});

const takesLineBreaks = (shape: Shape): boolean =>
  [shape, ...(shape.allOf ?? [])].some(({ pattern }) => pattern?.includes('\\n'));

function kindOf({ type, format, items, properties, enum: choices }: Shape): FormField['kind'] {
  // Only a decimal may be written either as text or as a number.
  if (String(type) === 'string,number') return 'decimal';
  if (type === 'boolean') return 'flag';
  if (type === 'integer') return 'whole';
  if (type === 'string') return choices ? 'choice' : format === 'date-time' ? 'instant' : 'text';
  if (properties) return 'group';
  const item = type === 'array' ? shapeOf(items) : {};
  return item.properties ? 'rows' : String(item.type).startsWith('string') ? 'list' : 'json';
}

function fieldsOf(declared: DeclaredCommand, { properties = {}, required = [] }: Shape): FormField[] {
  return Object.entries(properties).map(([name, property]) => {
    const shape = shapeOf(property);
    const kind = kindOf(shape);
    const [label, help] = wordsForField(declared, name);
    const services = SERVICES.filter((service) => FIELDS_OF[service].some((own) => own === name));
    const isOfService = 'service' in properties && services.length > 0;
    return {
      name,
      label: label === name ? titleOf(name) : label,
      help,
      kind,
      required: required.includes(name) || (isOfService && NEEDED_BY_SERVICE.includes(name)),
      choices: kind === 'choice' ? shape.enum?.map(String) : undefined,
      services: isOfService ? services : undefined,
      multiline: takesLineBreaks(shape) || undefined,
      secret: (declared.claims === 'pin' && name === 'pin') || undefined,
      fields: kind === 'rows' || kind === 'group' ? fieldsOf(declared, shapeOf(shape.items ?? shape)) : undefined,
    };
  });
}

export function formOf(declared: DeclaredCommand, role: Role): Form {
  const { type, event, handling, wording, operatorFields = [] } = declared;
  const barred = role === 'operator' ? [] : [...operatorFields, ...(handling === 'usage' ? [] : ['at'])];
  const shape = z.toJSONSchema(declared.schema, { io: 'input', unrepresentable: 'any' });
  const families = FAMILIES.filter((family) =>
    handling === 'entry' ? !refuseIfNotOnPlan(family, '', type) : isForAccount(declared),
  );
  return {
    type,
    title: wording.title,
    summary: wording.summary,
    about: wording.about,
    allowed: role === 'operator' || (declared.roles ?? []).includes(role),
    event,
    handling,
    subject: handling === 'distributor' || handling === 'ledger' ? handling : 'account',
    bySim: declared.bySim ?? false,
    families: families.map(({ name }) => name),
    fields: fieldsOf(declared, shape).filter(({ name }) => !['id', 'type', ...barred].includes(name)),
  };
}

export const formsFor = (role: Role): Form[] => COMMANDS.map((declared) => formOf(declared, role));
