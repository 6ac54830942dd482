/** A refusal names fields as the API does. A person knows them by the form's labels. */
import type { Form, FormField } from '../api/types';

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

/** `sent` is the command's values. A message quotes those too, and they stay as they are even if named like a field. */
export function inFormWords(message: string, { type, title, fields }: Form, sent: readonly unknown[]): string {
  const worded = message.replace(/"([\w.[\]]+)"/g, (quoted, path: string) => {
    const label = sent.includes(path) ? undefined : labelOf(fields, path);
    return label ? `“${label}”` : quoted;
  });
  return worded.toLowerCase().startsWith(`${type} `) ? `“${title}”${worded.slice(type.length)}` : worded;
}
