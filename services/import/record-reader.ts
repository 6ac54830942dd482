/** From a row's cells to its fields' values, or to what is wrong with them. */
import { maskPins } from '../../domain/commands/validation-messages';
import { commandSchemas } from '../../domain/commands/schemas';
import { FIELDS_OF, QUANTITY_FIELD, SERVICES, type Service } from '../../domain/commands/usage';
import { type Field, QUANTITY_FIELDS } from '../../infra/files/profile';
import type { Row } from '../../infra/files/table';
import { Problem } from '../../infra/files/values/problem';
import { type Measure, readQuantity, unitNamed } from '../../infra/files/values/quantities';
import { nameKey } from './column-names';
import { type FieldReader, type Style, readerOf } from './field-readers';
import { type Binding, type Layout, valueKey } from './layout';
import { unguard } from './rejects';
import type { RowShapes } from './row-shapes';
import type { RowRecord } from './types';

const NOTHING = /^([-–—]|n\/a|null|\\N)$/i;
const PHONE_NUMBER = /^\+?[\d ()-]{5,}$/;
const SERVICE_FIELDS: readonly Field[] = Object.values(FIELDS_OF).flat();

interface Step extends Binding {
  read: FieldReader;
  isQuantity: boolean;
  /** One column with no unit, as nearly every quantity is. */
  isPlain: boolean;
}

export interface ReadRecord extends RowRecord {
  /** A setting for the whole file that this row cannot be read without. */
  needs?: Problem['needs'];
}

/** A quantity that could not be used keeps its unit, so that a rejects file cannot give it another meaning. */
function withUnit(term: string, unit: string | undefined): string {
  if (unit === undefined || unitNamed(/(?<=\d ?)\p{L}+\.?$/u.exec(term)?.[0] ?? '')) return term;
  if (unit !== 'mm:ss' && term.includes(':')) return term;
  return unit.includes(':') ? `${term} (${unit})` : `${term} ${unit}`;
}

export class RecordReader {
  private readonly steps: Step[];
  private readonly serviceStep?: Step;
  /** A sheet that mixes services has cells that do not apply to a row's own. */
  private readonly stepsOf: Map<unknown, Step[]>;
  private readonly holdsPins: boolean;

  constructor(
    private readonly layout: Layout,
    private readonly shapes: RowShapes,
    private readonly style: Style,
    private readonly delimiter = ',',
  ) {
    const all = layout.bindings.map((binding) => ({
      ...binding,
      read: readerOf(binding.field),
      isPlain: binding.columns.length === 1 && !binding.unit && binding.unitColumn === undefined,
      isQuantity: QUANTITY_FIELDS.includes(binding.field),
    }));
    this.serviceStep = all.find(({ field }) => field === 'service');
    this.steps = all.filter((step) => step !== this.serviceStep);
    const applies = (service: Service, { field }: Step): boolean =>
      !SERVICE_FIELDS.includes(field) || FIELDS_OF[service].includes(field as never);
    this.stepsOf = new Map(SERVICES.map((service) => [service, this.steps.filter((step) => applies(service, step))]));
    this.holdsPins = layout.kind === 'pins' || layout.ignored.some((name) => /pin|puk/.test(nameKey(name)));
  }

  read(row: Row): ReadRecord {
    const problem = this.shapes.problemWith(row);
    if (problem !== undefined)
      return { row: row.number, values: {}, problem, raw: this.holdsPins ? undefined : row.cells.join(this.delimiter) };
    const record: ReadRecord = { row: row.number, values: {} };
    if (this.serviceStep) this.readField(record, this.serviceStep, row.cells);
    for (const step of this.stepsOf.get(record.values.service) ?? this.steps) {
      if (step.isQuantity) this.readQuantity(record, step, row.cells);
      else this.readField(record, step, row.cells);
    }
    return record;
  }

  private cell(cells: string[], column: number): string {
    const text = cells[column]?.trim() ?? '';
    if (text[0] !== "'" && text[0] !== '=') return text;
    // Both are ways to make a spreadsheet keep digits as text.
    return this.layout.isRejects ? unguard(text) : text.replace(/^'(?=\+?\d+$)|^="([^"]*)"$/, '$1');
  }

  private readField(record: ReadRecord, step: Step, cells: string[]): void {
    const { field, columns } = step;
    const isList = field === 'sim' && this.layout.kind === 'accounts';
    let text = columns.length === 1 ? this.cell(cells, columns[0] as number) : this.joined(cells, columns, isList);
    text = step.map?.get(valueKey(text)) ?? text;
    // An unknown balance is not the same as none given, which loads the plan's start-up PIN.
    if (text === '' || (text.length <= 4 && field !== 'initialBalance' && NOTHING.test(text)))
      text = step.fallback ?? '';
    if (text === '') {
      const isNeeded = field === 'pin' || field === 'service' || (field === 'at' && this.layout.kind === 'usage');
      if (isNeeded)
        this.fail(record, step, '', new Problem(`is empty: every row needs its ${field === 'at' ? 'time' : field}`));
      return;
    }

    const value = isList ? this.readList(text, step) : step.read(text, this.style, field);
    if (field === 'type') {
      // Other systems have a "type" of their own, which says nothing here.
      if (value !== 'rate-usage' && Object.hasOwn(commandSchemas, value as string))
        this.fail(record, step, text, new Problem('is not usage: send it with `airledger apply`'));
    } else if (!(value instanceof Problem)) record.values[field] = value;
    else if (field === 'destination' && PHONE_NUMBER.test(text)) record.values.dialled = text;
    else this.fail(record, step, text, value);
  }

  private joined(cells: string[], columns: number[], isList: boolean): string {
    const parts = columns.map((column) => this.cell(cells, column));
    if (isList) return parts.filter((part) => part !== '' && !NOTHING.test(part)).join('; ');
    // A workbook's date cell comes with a midnight that the time beside it replaces.
    return parts
      .join(' ')
      .replace(/[T ]0?0:00(:00)? (?=\d)/, ' ')
      .trim();
  }

  private readList(text: string, { read, field }: Step): string | Problem {
    const items = text.split(/\s*(?:[;|\n]|(?<=\d{6}),(?=\s*\+?\d{6}))\s*/).filter(Boolean);
    const values = items.map((item) => read(item, this.style, field));
    return values.find((value) => value instanceof Problem) ?? values.join('; ');
  }

  private readQuantity(record: ReadRecord, step: Step, cells: string[]): void {
    const service = record.values.service as Service;
    const measure: Measure | undefined = this.stepsOf.has(service) ? QUANTITY_FIELD[service] : undefined;
    if (measure && record.values[measure] !== undefined) return;
    if (measure && step.isPlain) {
      const only = cells[step.columns[0] as number] ?? '';
      if (/^\d{1,15}$/.test(only)) return void (record.values[measure] = Number(only));
    }
    const texts = step.columns.map((column) => this.cell(cells, column)).filter(Boolean);
    if (texts.length === 0 && step.fallback) texts.push(step.fallback);
    if (texts.length === 0) return;

    const written = step.unitColumn === undefined ? '' : this.cell(cells, step.unitColumn);
    const unitText = step.map?.get(valueKey(written)) ?? written;
    const unit = unitText === '' ? step.unit : unitNamed(unitText);
    let total: number | Problem = 0;
    if (!unit && step.unitColumn !== undefined) total = new Problem('has no unit that is known, like MB or minutes');
    // A rejects file writes a sum that it could not work out as its terms.
    for (const text of this.layout.isRejects ? texts.flatMap((terms) => terms.split(' + ')) : texts) {
      if (!measure || total instanceof Problem) break;
      const term = readQuantity(text, measure, unit, this.style);
      total = term instanceof Problem ? term : total + term;
    }
    if (measure && typeof total === 'number') {
      record.values[measure] = total;
      return;
    }
    const stated = unit?.name ?? (step.unitColumn === undefined ? undefined : unitText || '(no unit)');
    const text = texts.map((term) => withUnit(term, stated)).join(' + ');
    if (total instanceof Problem) this.fail(record, step, text, total);
    else record.values[step.field] = text;
  }

  private fail(record: ReadRecord, { field, label }: Step, text: string, problem: Problem): void {
    // In a file of PINs, a cell that is not what its column says may be a PIN out of place.
    const isSecret = this.layout.kind === 'pins' && (field === 'pin' || problem.needs === undefined);
    if (text !== '' && !isSecret) record.values[field] = text;
    const shown = JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
    const value = text === '' || isSecret ? '' : `${this.holdsPins ? maskPins(shown) : shown} in `;
    const message = `${value}${label} ${problem.text}`;
    record.problem = record.problem === undefined ? message : `${record.problem}; ${message}`;
    record.needs ??= problem.needs;
  }
}
