PRAGMA journal_mode = WAL;

CREATE TABLE IF NOT EXISTS orders (
    id           INTEGER PRIMARY KEY,
    reference    TEXT NOT NULL UNIQUE, -- what the providers call the order
    page_key     TEXT NOT NULL UNIQUE, -- opens the order's page without a session
    product      TEXT NOT NULL,
    provider     TEXT NOT NULL,
    total        INTEGER NOT NULL,     -- cents
    customer     TEXT NOT NULL,        -- JSON
    status       TEXT NOT NULL DEFAULT 'open',
    payment_id   TEXT UNIQUE,          -- Inbank's session or Lacent's payment request
    payment_url  TEXT,
    approving_at INTEGER               -- when a worker took on the approval of Inbank's contract
);

-- A row is a job for the warehouse: what must happen once for each purchase or monthly charge.
CREATE TABLE IF NOT EXISTS parcels (
    order_id INTEGER NOT NULL REFERENCES orders,
    paid_by  TEXT NOT NULL
);
CREATE INDEX IF NOT EXISTS parcels_of_order ON parcels (order_id);

CREATE TABLE IF NOT EXISTS refunds (
    id       INTEGER PRIMARY KEY,
    order_id INTEGER NOT NULL REFERENCES orders,
    amount   INTEGER NOT NULL,
    state    TEXT NOT NULL DEFAULT 'unanswered' -- then accepted or rejected
);

CREATE TABLE IF NOT EXISTS subscriptions (
    token    TEXT PRIMARY KEY,
    order_id INTEGER NOT NULL REFERENCES orders,
    state    TEXT NOT NULL
);
