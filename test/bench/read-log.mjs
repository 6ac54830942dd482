// What `rebuild` is measured against: reading every event of a log and parsing it.
import Database from 'better-sqlite3';

const db = new Database(process.argv[2], { readonly: true });
for (const data of db.prepare('SELECT data FROM events ORDER BY position').pluck().iterate()) JSON.parse(data);
