/** Reads a plan from YAML. Every error names its line and field. */
import { stat } from 'node:fs/promises';
import { type Document, LineCounter, isMap, isNode, isScalar, parseDocument, visit } from 'yaml';
import type { z } from 'zod';
import { type Instant, isDay, readInstant, startOfDay } from '../../domain/calendar';
import { describeIssue } from '../../domain/commands/validation-messages';
import { FAMILIES } from '../../domain/families';
import { Decimal } from '../../domain/money';
import { problemWithMoney, withDefaultPlaces } from '../../domain/places';
import { DATA_ROWS_BY_REGION, type Plan } from '../../domain/plans/schema';
import { LedgerError } from '../errors';
import { readYamlText } from './yaml-file';

const MAX_PLAN_BYTES = 256 * 1024;
const MAX_PROBLEMS_SHOWN = 10;

export interface PlanFile {
  terms: Plan;
  /** From the file's `effective`, if it has one. */
  from?: Instant;
}

export class InvalidPlanError extends LedgerError {
  override name = 'InvalidPlanError';
}

type Problem = { path: readonly PropertyKey[]; message: string };

export async function readPlanFile(file: string): Promise<PlanFile> {
  if ((await stat(file)).size > MAX_PLAN_BYTES)
    throw new InvalidPlanError(`${file} is over ${MAX_PLAN_BYTES / 1024} KB, the limit for a plan`);
  return parsePlan(await readYamlText(file), file);
}

export function parsePlan(text: string, file: string): PlanFile {
  const lines = new LineCounter();
  const document = parseDocument(text, { lineCounter: lines, prettyErrors: false });
  const fail = (problems: { offset: number; message: string }[]): never => {
    const shown = problems
      .slice(0, MAX_PROBLEMS_SHOWN)
      .map(({ offset, message }) => `${file} line ${lines.linePos(offset).line}: ${message}`);
    throw new InvalidPlanError(shown.join('\n'));
  };
  const failAt = (problems: Problem[]): never =>
    fail(problems.map(({ path, message }) => ({ offset: offsetOf(document, path), message })));
  if (document.errors.length > 0)
    fail(document.errors.slice(0, 1).map(({ pos, message }) => ({ offset: pos[0], message })));
  if (!isMap(document.contents)) fail([{ offset: 0, message: 'a plan is a list of "name: value" settings' }]);

  keepDecimalsExact(document);
  let settings: Record<string, unknown> = {};
  try {
    settings = document.toJS() as Record<string, unknown>;
  } catch (error) {
    fail([{ offset: 0, message: (error as Error).message }]);
  }
  const { effective, ...input } = settings;
  const family = FAMILIES.find(({ name }) => name === input.family);
  if (!family)
    return failAt([
      { path: ['family'], message: `"family" must be one of ${FAMILIES.map(({ name }) => name).join(', ')}` },
    ]);
  const parsed = family.planSchema.safeParse(input);
  if (!parsed.success) return failAt(parsed.error.issues.map((issue) => problemOf(issue, input)));

  // Through JSON, so that the terms are exactly what the log will give back.
  const terms = JSON.parse(JSON.stringify(withDefaultPlaces(parsed.data))) as Plan;
  const written = typeof effective === 'string' ? effective : JSON.stringify(effective);
  const from = effective === undefined ? undefined : effectiveInstant(written, terms.timeZone);
  const problems = [...problemsWithMoney(terms), ...problemsWithRates(terms)];
  if (typeof from === 'object') return failAt([{ path: ['effective'], message: `"effective" ${from.problem}` }]);
  return problems.length > 0 ? failAt(problems) : { terms, from };
}

/** A day starts at midnight in the plan's zone. */
export function effectiveInstant(text: string, zone: string): ReturnType<typeof readInstant> {
  if (isDay(text)) return startOfDay(text, zone);
  return /^\d{4}-\d\d-\d\d$/.test(text) ? { problem: 'names a day that does not exist' } : readInstant(text);
}

/** A number with more digits than a float holds is passed on as its text. */
function keepDecimalsExact(document: Document): void {
  visit(document, {
    Scalar(_key, node) {
      const { value, source = '' } = node;
      if (typeof value === 'number' && /^-?[\d.]+$/.test(source) && !new Decimal(source).eq(value)) node.value = source;
    },
  });
}

function problemOf(issue: z.core.$ZodIssue, input: unknown): Problem {
  const path = issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0] as string] : issue.path;
  return { path, message: describeIssue(issue, input, 'a plan') };
}

/** The message begins with the setting's path, in quotes. */
function problemsWithMoney(terms: Plan): Problem[] {
  const message = problemWithMoney(terms);
  return message === undefined ? [] : [{ path: message.split('"')[1]?.split('.') ?? [], message }];
}

/** A rate that no record could ever reach, or that the family would ignore, is a mistake. */
function problemsWithRates({ rating, family }: Plan): Problem[] {
  const withTwoRates = FAMILIES.flatMap(({ name, words }) => (words.twoRates ? name : []));
  return (['voice', 'isdn', 'sms', 'data', 'streaming'] as const).flatMap((service) =>
    Object.entries(rating[service]?.rates ?? {}).flatMap(([row, price]) => {
      const path = ['rating', service, 'rates', row];
      if (service === 'data' && rating.dataBy === 'region' && !DATA_ROWS_BY_REGION.includes(row)) {
        return [
          {
            path,
            message: `"rating.data.rates" has no field "${row}": its rows are ${DATA_ROWS_BY_REGION.join(', ')}`,
          },
        ];
      }
      return typeof price === 'object' && !withTwoRates.includes(family)
        ? [
            {
              path,
              message: `"${path.join('.')}" must be one rate: only ${withTwoRates.join(' and ')} plans have run-on rates`,
            },
          ]
        : [];
    }),
  );
}

/** Where the setting's name stands, or that of the nearest one around it. */
function offsetOf(document: Document, path: readonly PropertyKey[]): number {
  for (let depth = path.length; depth > 0; depth--) {
    const parent = document.getIn(path.slice(0, depth - 1), true);
    const node = isMap(parent)
      ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === String(path[depth - 1]))?.key
      : document.getIn(path.slice(0, depth), true);
    if (isNode(node) && node.range) return node.range[0];
  }
  return 0;
}
