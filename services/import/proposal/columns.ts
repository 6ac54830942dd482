/** The columns of a table whose layout is not known, and the choosing of one for a field. */
import type { Row } from '../../../infra/files/table';
import { plain } from '../../../infra/files/values/problem';
import { nameKey } from '../column-names';

export interface Column {
  /** As a profile names it: by its title, or by its position where that is missing or not its own. */
  name: string;
  title: string;
  /** The title in lower case, with a space between its words. */
  words: string;
  /** Those of the first rows, less the empty ones. */
  cells: string[];
}

export interface Grid {
  header?: Row;
  rows: Row[];
  columns: Column[];
}

const filled = ({ cells }: Row): string[] => cells.map((cell) => cell.trim()).filter(Boolean);

/** The header is the first row about as wide as the widest, unless it has numbers or dates as a record does. */
export function gridOf(top: Row[]): Grid {
  const widest = Math.max(0, ...top.map((row) => filled(row).length));
  const start = Math.max(
    0,
    top.findIndex((row) => filled(row).length * 2 > widest),
  );
  const first = top[start];
  const header = first && filled(first).every((cell) => !/^[+\d]\d*($|[-/.:,]\d)/.test(cell)) ? first : undefined;
  const rows = top.slice(header ? start + 1 : start).filter(({ problem }) => problem === undefined);
  const keys = header?.cells.map(nameKey) ?? [];
  const width = Math.max(keys.length, ...rows.map(({ cells }) => cells.length));
  const columns = Array.from({ length: width }, (_, index): Column => {
    const [title, key = ''] = [header?.cells[index]?.trim() ?? '', keys[index]];
    const isOwn = /\D/.test(key) && keys.indexOf(key) === keys.lastIndexOf(key);
    const spaced = plain(title).replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ');
    return {
      name: isOwn ? title : String(index + 1),
      title,
      words: spaced
        .toLowerCase()
        .replace(/[^\p{L}\p{N}]+/gu, ' ')
        .trim(),
      cells: rows.map(({ cells }) => cells[index]?.trim() ?? '').filter(Boolean),
    };
  });
  return { header, rows, columns };
}

export interface Wanted {
  /** What its title may be like, the likeliest first. With none, its cells alone decide. */
  titles?: RegExp[];
  not?: RegExp;
  /** What most of its cells must be like. */
  holds?: (cell: string) => boolean;
  isUnique?: boolean;
}

/** Hands out each column once. */
export class Chooser {
  private readonly taken = new Set<Column>();

  constructor(private readonly columns: readonly Column[]) {}

  take({ titles = [/^/], not, holds, isUnique }: Wanted): Column | undefined {
    const fitting = this.columns.filter((column) => {
      const { cells, words } = column;
      if (this.taken.has(column) || cells.length === 0 || not?.test(words)) return false;
      if (isUnique && new Set(cells).size < cells.length) return false;
      return !holds || cells.filter((cell) => holds(cell)).length >= cells.length * 0.7;
    });
    const [chosen] = titles.flatMap((title) => fitting.filter(({ words }) => title.test(words)));
    if (chosen) this.taken.add(chosen);
    return chosen;
  }
}
