/** From what was typed into a form to the fields of its command. */
import type { FormField } from '../api/types';
import type { Values } from './form-dialog';

export type Fields = Record<string, unknown>;

export const fieldsIn = (value: unknown): Fields => (typeof value === 'object' && value !== null ? { ...value } : {});

/** As a `datetime-local` input holds it. Every time in the dashboard is in UTC. */
export const localText = (instant: string): string => new Date(instant).toISOString().slice(0, 19);

/** An input has no milliseconds, so an instant that was left as it was filled in keeps its own. */
function instantOf(typed: string, initial: unknown): string {
  const instant = `${typed}${/T\d\d:\d\d$/.test(typed) ? ':00' : ''}Z`;
  return typeof initial === 'string' && `${localText(initial)}Z` === instant ? initial : instant;
}

/** What cannot be read is sent as it was typed, for the ledger to say what is wrong with it. */
function jsonOf(typed: string): unknown {
  try {
    return JSON.parse(typed);
  } catch {
    return typed;
  }
}

function rowsOf({ name, fields = [] }: FormField, values: Values, prefix: string): Fields[] {
  const start = `${prefix}${name}.`;
  const typed = Object.keys(values).filter((key) => key.startsWith(start) && values[key] !== undefined);
  const rows = new Set(typed.map((key) => key.slice(start.length).split('.')[0]));
  return [...rows].map((row) => readFields(fields, values, {}, `${start}${row}.`));
}

function readField(field: FormField, values: Values, initial: unknown, prefix: string): unknown {
  const { name, kind, fields = [], required } = field;
  if (kind === 'rows' || kind === 'group') {
    const read =
      kind === 'rows'
        ? rowsOf(field, values, prefix)
        : readFields(fields, values, fieldsIn(initial), `${prefix}${name}.`);
    return required || Object.keys(read).length > 0 ? read : undefined;
  }
  const typed = values[prefix + name];
  if (typed === undefined) return kind === 'flag' && required ? false : undefined;
  switch (kind) {
    case 'flag':
      return true;
    case 'whole':
      return /^-?\d+$/.test(typed) ? Number(typed) : typed;
    case 'instant':
      return instantOf(typed, initial);
    case 'list':
      return typed
        .split('\n')
        .map((line) => line.trim())
        .filter(Boolean);
    case 'json':
      return jsonOf(typed);
    default:
      return typed;
  }
}

/** An input is named by its field's path: `reason`, or `vouchers.0.price`. Empty fields are left out. */
export function readFields(fields: readonly FormField[], values: Values, initial: Fields = {}, prefix = ''): Fields {
  const read = fields.map((field) => [field.name, readField(field, values, initial[field.name], prefix)] as const);
  return Object.fromEntries(read.filter(([, value]) => value !== undefined));
}
