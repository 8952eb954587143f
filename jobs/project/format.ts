// The layout of a `.weft` file. It is a promise: a step below never changes, and a new format adds a step.

/** "Weft" in ASCII, kept in SQLite's `application_id`. */
export const APPLICATION_ID = 0x57656674;

/** Step n leads from format n to n + 1. The format's number is kept in SQLite's `user_version`. */
export const MIGRATIONS: readonly string[] = [
  `CREATE TABLE sources (
  name TEXT NOT NULL PRIMARY KEY COLLATE NOCASE,
  sha256 TEXT NOT NULL,
  content BLOB NOT NULL
) STRICT;
CREATE TABLE jobs (
  name TEXT NOT NULL PRIMARY KEY COLLATE NOCASE,
  command TEXT NOT NULL,
  inputs TEXT NOT NULL,
  options TEXT NOT NULL
) STRICT;
CREATE TABLE results (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  job TEXT,
  command TEXT NOT NULL,
  inputs TEXT NOT NULL,
  options TEXT NOT NULL,
  input_hashes TEXT NOT NULL,
  seed INTEGER,
  weft_version TEXT NOT NULL,
  started TEXT NOT NULL,
  seconds REAL NOT NULL,
  status TEXT NOT NULL,
  body BLOB NOT NULL
) STRICT;`,
];
