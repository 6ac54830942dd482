/** Standard output: tables for people, or JSON Lines. */
import stringWidth from 'string-width';

export interface Column<R> {
  title: string;
  cell: (row: R) => unknown;
  /** Figures are aligned on the right. */
  figure?: boolean;
}

/** Column widths come from this many rows, so that a table of any length is printed as it comes. */
const ROWS_MEASURED = 1_000;

/** Users' text stays text: a control character or a change of direction in it must not act on the terminal. */
export function printable(value: unknown): string {
  const isPlain = typeof value === 'string' || typeof value === 'number';
  const text = isPlain ? String(value) : value === null || value === undefined ? '' : JSON.stringify(value);
  return text.replace(/[\p{Cc}\u202A-\u202E\u2066-\u2069]/gu, '\uFFFD');
}

export function column<R>(
  title: string,
  cell: (keyof R & string) | ((row: R) => unknown),
  figure?: 'figure',
): Column<R> {
  return { title, cell: typeof cell === 'function' ? cell : (row) => row[cell], figure: figure !== undefined };
}

/** `2006-07-04 10:15:00`, in UTC. */
export const shortTime = (instant: string): string => instant.slice(0, 19).replace('T', ' ');

export class Output {
  /** Whoever was reading has stopped, as `head` does. Listings end; work that writes goes on. */
  isClosed = false;

  constructor(readonly json: boolean) {}

  /** Resolves once the system has the text, so a slow reader slows the work instead of filling memory. */
  write(text: string | Uint8Array): Promise<void> {
    if (this.isClosed || text.length === 0) return Promise.resolve();
    return new Promise((resolve, reject) => {
      process.stdout.write(text, (error?: NodeJS.ErrnoException | null) => {
        this.isClosed ||= error?.code === 'EPIPE';
        if (error && !this.isClosed) reject(error);
        else resolve();
      });
    });
  }

  lines(lines: readonly string[]): Promise<void> {
    return this.write(lines.length ? `${lines.join('\n')}\n` : '');
  }

  /** A message for people, on standard error. */
  note(message: string): void {
    process.stderr.write(`${message}\n`);
  }

  /** Returns how many rows there were. With none, people are told `whenEmpty`. */
  async table<R>(
    rows: Iterable<R> | AsyncIterable<R>,
    columns: readonly Column<R>[],
    whenEmpty?: string,
  ): Promise<number> {
    let [waiting, count] = [[] as R[], 0];
    let widths: number[] | undefined;
    const flush = async (): Promise<void> => {
      const cells = this.json ? [] : waiting.map((row) => columns.map(({ cell }) => printable(cell(row))));
      if (!widths && cells.length > 0) {
        cells.unshift(columns.map(({ title }) => title.toUpperCase()));
        widths = columns.map((_column, index) => Math.max(...cells.map((row) => stringWidth(row[index] ?? ''))));
      }
      await this.lines(
        this.json ? waiting.map((row) => JSON.stringify(row)) : cells.map((row) => aligned(row, widths ?? [], columns)),
      );
      waiting = [];
    };
    for await (const row of rows) {
      count++;
      if (waiting.push(row) >= ROWS_MEASURED) await flush();
      if (this.isClosed) break;
    }
    await flush();
    if (count === 0 && whenEmpty && !this.json) this.note(whenEmpty);
    return count;
  }

  /** One thing, a field to a line. Empty fields are left out, and a list has a line for each item. */
  record(value: object): Promise<void> {
    if (this.json) return this.lines([JSON.stringify(value)]);
    const pairs = (item: unknown): string =>
      typeof item === 'object' && item !== null
        ? Object.entries(item)
            .filter(([, field]) => field !== null)
            .map(([name, field]) => `${words(name)} ${printable(field)}`)
            .join(', ')
        : printable(item);
    const linesOf = (field: unknown): string[] => {
      if (Array.isArray(field)) return field.map(pairs);
      return typeof field === 'object'
        ? Object.entries(field ?? {}).map(([name, item]) => `${printable(name)}: ${pairs(item)}`)
        : field === undefined
          ? []
          : [printable(field)];
    };
    const fields = Object.entries(value)
      .map(([name, field]) => ({ name: words(name), lines: linesOf(field) }))
      .filter(({ lines }) => lines.length > 0);
    const width = Math.max(...fields.map(({ name }) => name.length));
    return this.lines(
      fields.flatMap(({ name, lines }) => lines.map((line, index) => `${(index ? '' : name).padEnd(width)}  ${line}`)),
    );
  }
}

/** `initialBalance` as `initial balance`. */
export const words = (name: string): string => name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

function aligned(
  cells: readonly string[],
  widths: readonly number[],
  columns: readonly { figure?: boolean }[],
): string {
  const padded = cells.map((cell, index) => {
    const padding = ' '.repeat(Math.max(0, (widths[index] ?? 0) - stringWidth(cell)));
    return columns[index]?.figure ? padding + cell : cell + padding;
  });
  return padded.join('  ').trimEnd();
}
