const MAX_SHOWN = 80;

function show(value: unknown): string {
  const text = JSON.stringify(value) ?? 'nothing';
  return text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}…` : text;
}

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

/** The first field in which two JSON values differ, with both values as text. */
export function firstDifference(
  found: unknown,
  expected: unknown,
  path: string[] = [],
): { field: string; found: string; expected: string } | undefined {
  if (!isObject(found) || !isObject(expected))
    return found === expected ? undefined : { field: path.join('.'), found: show(found), expected: show(expected) };
  for (const name of Object.keys({ ...found, ...expected })) {
    const difference = firstDifference(found[name], expected[name], [...path, name]);
    if (difference) return difference;
  }
  return undefined;
}
