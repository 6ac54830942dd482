/** Words for what a schema found wrong. They name the field and its value, and never show a PIN. */
import type { z } from 'zod';

const MAX_VALUE_SHOWN = 60;

/** Hides whatever may be a PIN: what follows a field named like one, and any long run of digits, grouped or not. */
export function maskPins(text: string): string {
  return text
    .replace(/(\bpins?\b\\?["']?\s*[:=]\s*)(\[[^\]]*\]?|"[^"]*"?|'[^']*'?|[^\s,}]+)/gi, '$1"***"')
    .replace(/\d(?:[ -]?\d){11,}/g, '***');
}

export function quoteValue(value: unknown): string {
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'a list' : 'an object';
  const text =
    typeof value === 'string' ? maskPins(JSON.stringify(value.slice(0, 4 * MAX_VALUE_SHOWN))) : maskPins(String(value));
  return text.length > MAX_VALUE_SHOWN ? `${text.slice(0, MAX_VALUE_SHOWN)}…` : text;
}

function fieldPath(path: readonly PropertyKey[]): string {
  return path
    .map((step, index) => (typeof step === 'number' ? `[${step}]` : `${index ? '.' : ''}${String(step)}`))
    .join('');
}

function valueAt(input: unknown, path: readonly PropertyKey[]): unknown {
  return path.reduce((value, step) => (value as Record<PropertyKey, unknown> | undefined)?.[step], input);
}

const KINDS: Record<string, string> = {
  string: 'text',
  number: 'a number',
  array: 'a list',
  object: 'an object',
  record: 'an object',
};

function complaint(issue: z.core.$ZodIssue): string {
  if (issue.code === 'invalid_value')
    return `must be ${issue.values.length > 1 ? 'one of ' : ''}${issue.values.map((value) => JSON.stringify(value)).join(', ')}`;
  if (issue.code === 'invalid_type' && !issue.message.startsWith('must'))
    return `must be ${KINDS[issue.expected] ?? issue.expected}`;
  if (issue.code === 'invalid_key') return issue.issues[0] ? complaint(issue.issues[0]) : issue.message;
  return issue.message;
}

/** `subject` is what the whole input is: a command's type, or "a plan". */
export function describeIssue(issue: z.core.$ZodIssue, input: unknown, subject: string): string {
  const path = fieldPath(issue.path);
  if (issue.code === 'unrecognized_keys') {
    const names = issue.keys.slice(0, 5).map(quoteValue).join(', ');
    return `${path ? `"${path}"` : subject} has no field ${names}`;
  }
  const value = valueAt(input, issue.path);
  if (value === undefined) return `"${path}" is missing`;
  const secret = issue.path[0] === 'pin' || issue.path[0] === 'pins';
  const shown = secret || (typeof value === 'object' && value !== null) ? '' : `, not ${quoteValue(value)}`;
  return `${path ? `"${path}"` : subject} ${complaint(issue)}${shown}`;
}
