/** More than fits in memory, kept for a while in a temporary file that has no name, so that even a crash leaves nothing. */
import Database from 'better-sqlite3';

const MAX_PAGE_ITEMS = 1_000;
const MAX_PAGE_CHARACTERS = 16 * 1024 * 1024;

function openTemporary(table: string): Database.Database {
  const db = new Database('');
  db.pragma('journal_mode = OFF');
  // It is never committed, so pages reach the disk only when the cache is full.
  return db.exec(`CREATE TABLE ${table} WITHOUT ROWID; BEGIN`);
}

/** Gives back JSON values in order of their keys, and those of one key as they were added. */
export class SortedSpool<T> {
  private readonly db = openTemporary('items (key INTEGER, number INTEGER, item TEXT, PRIMARY KEY (key, number))');
  private readonly insert = this.db.prepare('INSERT INTO items VALUES (?, ?, ?)');
  size = 0;

  add(key: number, item: T): void {
    this.insert.run(key, this.size++, JSON.stringify(item));
  }

  *pages(): Generator<T[]> {
    let [page, characters] = [[] as T[], 0];
    for (const text of this.db.prepare<[], string>('SELECT item FROM items ORDER BY key, number').pluck().iterate()) {
      characters += text.length;
      if (page.push(JSON.parse(text) as T) < MAX_PAGE_ITEMS && characters < MAX_PAGE_CHARACTERS) continue;
      yield page;
      [page, characters] = [[], 0];
    }
    if (page.length > 0) yield page;
  }

  close(): void {
    this.db.close();
  }
}

export class SpooledSet {
  private readonly db = openTemporary('members (member TEXT PRIMARY KEY)');
  private readonly insert = this.db.prepare('INSERT OR IGNORE INTO members VALUES (?)');

  /** Whether it is new. */
  add(member: string): boolean {
    return this.insert.run(member).changes > 0;
  }

  close(): void {
    this.db.close();
  }
}
