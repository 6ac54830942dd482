/** The ledger's answer to a command, in the words of its form. */
import type { Form, FormField, Result } from '../api/types';
import { timeText } from '../format/dates';
import { countText, moneyText } from '../format/figures';
import type { Fields } from './values';

const INSTANT = /(?<!")\b\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z/g;

/** `vouchers[0].price` is "Vouchers, row 1, Price". Undefined unless the whole path names a field. */
function labelOf(fields: readonly FormField[], path: string): string | undefined {
  const words: string[] = [];
  let within = fields;
  for (const step of path.split('.')) {
    const [, name, row] = /^(\w+)(?:\[(\d+)\])?$/.exec(step) ?? [];
    const field = within.find((each) => each.name === name);
    if (!field) return undefined;
    words.push(field.label, ...(row ? [`row ${Number(row) + 1}`] : []));
    within = field.fields ?? [];
  }
  return words.join(', ');
}

/** A refusal names fields as the API does, and a person knows them by their labels. */
export function refusalWords(
  { message, code }: { message: string; code?: string },
  form: Form,
  command: Fields,
): string {
  // The form lists the dependents itself. With `cascade` this refusal means that there are too many, and says so.
  if (code === 'has-dependents' && !command.cascade) {
    const mayCascade = form.fields.some(({ name }) => name === 'cascade');
    return `Later commands would then have been refused. ${mayCascade ? 'You can reverse those too.' : 'Reverse or replace those first.'}`;
  }
  // A message quotes the command's values too. They stay as they are, even if one is spelt like a field.
  const sent = Object.values(command);
  const worded = message
    .replace(INSTANT, (instant) => `${timeText(instant)}${instant.slice(16, 19)} UTC`)
    .replace(/"([\w.[\]]+)"/g, (quoted, path: string) => {
      const label = sent.includes(path) ? undefined : labelOf(form.fields, path);
      return label ? `“${label}”` : quoted;
    });
  const { type, title } = form;
  return worded.toLowerCase().startsWith(`${type} `) ? `“${title}”${worded.slice(type.length)}` : worded;
}

/** What the result of usage or of a reservation tells, as sentences. */
export function resultWords({ cost, unit, granted, expiresAt }: Result): string[] {
  return [
    cost && unit && `It costs ${moneyText(cost, unit)} at its rate.`,
    granted !== undefined && `Granted: ${countText(granted)}${expiresAt ? `, until ${timeText(expiresAt)} UTC` : ''}.`,
  ].filter((sentence) => typeof sentence === 'string');
}
