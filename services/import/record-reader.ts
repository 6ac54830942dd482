/** From a row's cells to its fields' values, or to what is wrong with them. */
import { maskPins } from '../../domain/commands/validation-messages';
import { commandSchemas } from '../../domain/commands/schemas';
import { FIELDS_OF, QUANTITY_FIELD, SERVICES, type Service } from '../../domain/commands/usage';
import { placesOf } from '../../domain/money';
import { UNDECODABLE } from '../../infra/files/decode';
import { type Field, QUANTITY_FIELDS } from '../../infra/files/profile';
import type { Row } from '../../infra/files/table';
import { dateParts } from '../../infra/files/values/date-forms';
import { readTime } from '../../infra/files/values/dates';
import { isSignOf, splitMoney } from '../../infra/files/values/money';
import { Problem } from '../../infra/files/values/problem';
import { type Measure, readQuantity, unitNamed } from '../../infra/files/values/quantities';
import { nameKey } from './column-names';
import { type FieldReader, type Style, readAmount, readerOf } from './field-readers';
import { type Binding, type Layout, valueKey } from './layout';
import { unguard } from './rejects';
import type { RowShapes } from './row-shapes';
import type { RowRecord } from './types';

const NOTHING = /^([-–—]|n\/a|null|\\N)$/i;
const PHONE_NUMBER = /^\+?[\d ()-]{5,}$/;
const MAX_PIN_VALUE = 1_000_000;
const NO_UNIT = new Problem(
  'has no unit: give --unit (like --unit seconds --unit MB), a column "unit", or a unit in a profile',
  'unit',
);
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
  /** The first field that could not be read and why, whatever its text. */
  fault?: { field: Field; problem: Problem };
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
    private readonly settings: { delimiter?: string; idPrefix?: string; isText: boolean },
  ) {
    const all = layout.bindings.map((binding) => ({
      ...binding,
      read: readerOf(binding.field),
      isPlain:
        binding.columns.length === 1 &&
        !(binding.unit ?? binding.givenUnits[0]) &&
        binding.unitColumn === undefined &&
        !this.needsUnit(binding),
      isQuantity: QUANTITY_FIELDS.includes(binding.field),
    }));
    this.serviceStep = all.find(({ field }) => field === 'service');
    // An amount is read in the light of its currency.
    this.steps = all
      .filter((step) => step !== this.serviceStep)
      .sort((a, b) => Number(a.field === 'amount') - Number(b.field === 'amount'));
    const applies = (service: Service, { field }: Step): boolean =>
      !SERVICE_FIELDS.includes(field) || FIELDS_OF[service].includes(field as never);
    this.stepsOf = new Map(SERVICES.map((service) => [service, this.steps.filter((step) => applies(service, step))]));
    this.holdsPins = layout.kind === 'pins' || layout.ignored.some((name) => /pin|puk/.test(nameKey(name)));
  }

  read(row: Row): ReadRecord {
    const { delimiter = ',', idPrefix } = this.settings;
    const problem = this.shapes.problemWith(row);
    if (problem !== undefined)
      return { row: row.number, values: {}, problem, raw: this.holdsPins ? undefined : row.cells.join(delimiter) };
    const record: ReadRecord = { row: row.number, values: {} };
    if (this.serviceStep) this.readField(record, this.serviceStep, row.cells);
    for (const step of this.stepsOf.get(record.values.service) ?? this.steps) {
      if (step.isQuantity) this.readQuantity(record, step, row.cells);
      else this.readField(record, step, row.cells);
    }
    if (idPrefix && record.values.id !== undefined) record.values.id = idPrefix + record.values.id;
    if (record.values.dialled !== undefined && record.fallbackDestination) record.values.destination = undefined;
    else record.fallbackDestination = undefined;
    return record;
  }

  /** A bare number under "quantity" or "duration" could be in anything. */
  private needsUnit({ field, columns }: Binding): boolean {
    return field === 'quantity' || nameKey(this.layout.header?.cells[columns[0] ?? -1] ?? '') === 'duration';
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
    let text = columns.length === 1 ? this.cell(cells, columns[0] as number) : this.joined(cells, step, isList);
    text = step.map?.get(valueKey(text)) ?? text;
    // An unknown balance is not the same as none given, which loads the plan's start-up PIN.
    const isEmpty = text === '' || (text.length <= 4 && field !== 'initialBalance' && NOTHING.test(text));
    if (isEmpty) text = step.fallback ?? '';
    if (text === '') {
      const isDated = this.layout.kind === 'usage' || this.layout.kind === 'payments';
      if (field === 'pin' || field === 'service' || (field === 'at' && isDated))
        this.fail(
          record,
          step,
          cells,
          '',
          new Problem(`is empty: every row needs its ${field === 'at' ? 'time' : field}`),
        );
      return;
    }

    let value: ReturnType<FieldReader>;
    if (field === 'amount' || field === 'initialBalance') value = this.readMoney(record, text);
    else value = isList ? this.readList(text, step) : step.read(text, this.style, field);
    if (field === 'type') {
      // Other systems have a "type" of their own, which says nothing here.
      if (value === 'report-session') record.values.type = value;
      else if (value !== 'rate-usage' && Object.hasOwn(commandSchemas, value as string))
        this.fail(record, step, cells, text, new Problem('is not usage: send it with `airledger apply`'));
    } else if (field === 'dialled' && record.values.service === 'sms') {
      // A message may go to a name, and costs the same wherever it goes, the free numbers apart.
      if (typeof value === 'string' && /^\+?[\d ().-]{3,40}$/.test(value)) record.values.dialled = value;
    } else if (!(value instanceof Problem)) {
      record.values[field] = value;
      if (field === 'destination' && isEmpty && step.isDefault) record.fallbackDestination = String(value);
      if (field === 'at' && text.length <= 16) record.isMonth = this.isMonth(text);
      if (field === 'at' && step.combine === 'join' && columns.length > 1 && record.values.id === undefined)
        record.midnight = this.instantIn(this.cell(cells, columns[0] as number));
    } else if (field === 'destination' && PHONE_NUMBER.test(text)) record.values.dialled = text;
    else this.fail(record, step, cells, text, value);
  }

  private instantIn(text: string): number | undefined {
    const at = readTime(text, this.style);
    return at instanceof Problem ? undefined : at;
  }

  private isMonth(text: string): boolean {
    const parts = dateParts(text, this.style.format);
    return parts?.month !== undefined && parts.day === undefined;
  }

  /** An account's currency is its plan's, which the row does not give: its sign is kept, to be checked against that. */
  private readMoney(record: ReadRecord, text: string): string | Problem {
    const { sign } = splitMoney(text);
    const currency = record.values.currency?.toString();
    if (sign !== undefined && currency !== undefined && !isSignOf(sign, currency))
      return new Problem(`is not in the row's currency, ${currency}`);
    if (currency === undefined) record.currencySign = sign;
    const amount = readAmount(text, this.style, currency === undefined ? undefined : placesOf(currency));
    const isSwapped = this.layout.kind === 'pins' && Number(amount) > MAX_PIN_VALUE;
    return isSwapped ? new Problem('is too much for a PIN: are its cells swapped?') : amount;
  }

  private joined(cells: string[], { field, columns, combine }: Step, isList: boolean): string {
    const parts = columns.map((column) => this.cell(cells, column));
    const filled = parts.filter((part) => part !== '' && !NOTHING.test(part) && !part.startsWith('0000-00-00'));
    if (combine === 'first') return filled[0] ?? '';
    if (isList) return filled.join('; ');
    // A column of whole dates and times needs no date beside it.
    const last = parts.at(-1) ?? '';
    if (field === 'at' && /\d[-/.]\d+[-/.]\d.*:/.test(last)) return last;
    // A workbook's date cell comes with a midnight that the time beside it replaces.
    return parts
      .join(' ')
      .replace(/[T ]0?0:00(:00)? (?=\d)/, ' ')
      .trim();
  }

  private readList(text: string, { read, field }: Step): string | Problem {
    const items = text.split(/\s*(?:[;|\n]|(?<=\d{6}),(?=\s*\+?\d{6}))\s*/).filter(Boolean);
    const values = items.map((item) => read(item, this.style, field));
    return (
      values.find((value) => value instanceof Problem) ?? values.filter((value) => typeof value === 'string').join('; ')
    );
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
    const given = step.unit ?? step.givenUnits.find((each) => each.measure === measure);
    const unit = unitText === '' ? given : unitNamed(unitText);
    const isBare = !unit && measure !== 'messages' && texts.some((text) => /^[^:\p{L}]*[1-9][^:\p{L}]*$/u.test(text));
    let total: number | Problem = 0;
    if (isBare && step.unitColumn === undefined && this.needsUnit(step)) {
      if (step.field === 'quantity') record.unitless = this.messageOf(step, cells, NO_UNIT);
      else total = NO_UNIT;
    } else if (!unit && step.unitColumn !== undefined && (isBare || unitText !== ''))
      total = new Problem('has no unit that is known, like MB or minutes');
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
    if (total instanceof Problem) this.fail(record, step, cells, text, total);
    else record.values[step.field] = text;
  }

  /** `text` is what a rejects file gets for the field. */
  private fail(record: ReadRecord, step: Step, cells: string[], text: string, problem: Problem): void {
    const { field } = step;
    // In a file of PINs, a cell that is not what its column says may be a PIN out of place.
    const isSecret = this.layout.kind === 'pins' && (field === 'pin' || problem.needs === undefined);
    if (text !== '' && !isSecret) record.values[field] = text;
    const message = this.messageOf(step, isSecret ? [] : cells, problem);
    record.problem = record.problem === undefined ? message : `${record.problem}; ${message}`;
    record.needs ??= problem.needs;
    record.fault ??= { field, problem };
  }

  /** Quotes the cells as the file has them, so that a search finds them, and nothing that was made of them. */
  private messageOf({ columns, label }: Step, cells: string[], problem: Problem): string {
    const quotes = columns
      .map((column) => this.cell(cells, column))
      .filter((text) => text !== '' && !text.includes(UNDECODABLE))
      .map((text) => (this.settings.isText ? text : text.replace(/^(-?\d+\.\d{3})0$/, '$1')))
      .map((text) => JSON.stringify(text.slice(0, 60)) + (text.length > 60 ? '…' : ''))
      .join(' and ');
    return `${quotes && `${this.holdsPins ? maskPins(quotes) : quotes} in `}${label} ${problem.text}`;
  }
}
