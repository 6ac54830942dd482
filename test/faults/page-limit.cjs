// Loaded with --require. It stops the SQLite file named by FULL_FILE from growing, so that SQLite reports a full disk.
const { prototype } = require('better-sqlite3');

const { pragma } = prototype;
prototype.pragma = function (...args) {
  if (this.name.endsWith(process.env.FULL_FILE)) pragma.call(this, 'max_page_count = 1');
  return pragma.apply(this, args);
};
