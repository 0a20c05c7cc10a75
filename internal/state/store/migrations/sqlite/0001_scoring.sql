-- +goose Up
CREATE TABLE goodfaith_meta (
  name TEXT NOT NULL PRIMARY KEY,
  revision INTEGER NOT NULL DEFAULT 0,
  body BLOB
);

CREATE TABLE goodfaith_settings (
  version INTEGER NOT NULL PRIMARY KEY,
  body TEXT NOT NULL
);

CREATE TABLE goodfaith_orders (
  id INTEGER NOT NULL PRIMARY KEY,
  customer_id TEXT NOT NULL,
  placed_at INTEGER NOT NULL,
  status TEXT NOT NULL,
  malformed INTEGER NOT NULL,
  disputed INTEGER NOT NULL,
  hash INTEGER NOT NULL,
  body BLOB NOT NULL
);
CREATE INDEX goodfaith_orders_customer ON goodfaith_orders (customer_id);
CREATE INDEX goodfaith_orders_placed ON goodfaith_orders (placed_at, status);
CREATE INDEX goodfaith_orders_disputed ON goodfaith_orders (placed_at) WHERE disputed = 1;
CREATE INDEX goodfaith_orders_malformed ON goodfaith_orders (id) WHERE malformed = 1;

CREATE TABLE goodfaith_profiles (
  id TEXT NOT NULL PRIMARY KEY,
  body BLOB NOT NULL
);

CREATE TABLE goodfaith_customers (
  id TEXT NOT NULL PRIMARY KEY,
  score INTEGER NOT NULL,
  segment TEXT NOT NULL,
  blocked INTEGER NOT NULL,
  allowlisted INTEGER NOT NULL,
  flagged INTEGER NOT NULL,
  mailbox INTEGER NOT NULL,
  return_risk INTEGER NOT NULL,
  bracketer INTEGER NOT NULL,
  orders INTEGER NOT NULL,
  links INTEGER NOT NULL,
  return_rate INTEGER NOT NULL,
  refund_value INTEGER NOT NULL,
  last_order_at INTEGER NOT NULL,
  valid_until INTEGER NOT NULL,
  search TEXT NOT NULL,
  signals TEXT NOT NULL
) WITHOUT ROWID;
CREATE INDEX goodfaith_customers_score ON goodfaith_customers (score);
CREATE INDEX goodfaith_customers_segment ON goodfaith_customers (segment, score);
CREATE INDEX goodfaith_customers_return_rate ON goodfaith_customers (return_rate);
CREATE INDEX goodfaith_customers_refund_value ON goodfaith_customers (refund_value);
CREATE INDEX goodfaith_customers_last_order ON goodfaith_customers (last_order_at);
CREATE INDEX goodfaith_customers_valid_until ON goodfaith_customers (valid_until) WHERE valid_until > 0;
CREATE INDEX goodfaith_customers_blocked ON goodfaith_customers (score) WHERE blocked = 1;
CREATE INDEX goodfaith_customers_allowlisted ON goodfaith_customers (score) WHERE allowlisted = 1;
CREATE INDEX goodfaith_customers_flagged ON goodfaith_customers (score) WHERE flagged = 1;
CREATE INDEX goodfaith_customers_mailbox ON goodfaith_customers (mailbox) WHERE blocked = 1;
CREATE INDEX goodfaith_customers_return_risk ON goodfaith_customers (return_risk);

CREATE TABLE goodfaith_holders (
  fingerprint INTEGER NOT NULL,
  customer_id TEXT NOT NULL,
  PRIMARY KEY (customer_id, fingerprint)
) WITHOUT ROWID;
CREATE INDEX goodfaith_holders_fingerprint ON goodfaith_holders (fingerprint);

CREATE TABLE goodfaith_links (
  customer_id TEXT NOT NULL,
  linked_id TEXT NOT NULL,
  body BLOB NOT NULL,
  PRIMARY KEY (customer_id, linked_id)
) WITHOUT ROWID;

CREATE TABLE goodfaith_dismissals (
  customer_id TEXT NOT NULL,
  linked_id TEXT NOT NULL,
  body BLOB NOT NULL,
  PRIMARY KEY (customer_id, linked_id)
) WITHOUT ROWID;

CREATE TABLE goodfaith_tainted_devices (
  id INTEGER NOT NULL PRIMARY KEY,
  body BLOB NOT NULL
);

CREATE TABLE goodfaith_events (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  customer_id TEXT NOT NULL,
  at INTEGER NOT NULL,
  kind TEXT NOT NULL,
  order_id INTEGER NOT NULL,
  body BLOB NOT NULL
);
CREATE INDEX goodfaith_events_customer ON goodfaith_events (customer_id);
CREATE INDEX goodfaith_events_kind ON goodfaith_events (kind);
CREATE INDEX goodfaith_events_at ON goodfaith_events (at);
CREATE INDEX goodfaith_events_order ON goodfaith_events (order_id) WHERE order_id > 0;

CREATE TABLE goodfaith_notes (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  customer_id TEXT NOT NULL,
  at INTEGER NOT NULL,
  author TEXT NOT NULL,
  body TEXT NOT NULL
);
CREATE INDEX goodfaith_notes_customer ON goodfaith_notes (customer_id);

CREATE TABLE goodfaith_tags (
  customer_id TEXT NOT NULL,
  tag TEXT NOT NULL,
  PRIMARY KEY (customer_id, tag)
) WITHOUT ROWID;
CREATE INDEX goodfaith_tags_tag ON goodfaith_tags (tag);

CREATE TABLE goodfaith_api_keys (
  id TEXT NOT NULL PRIMARY KEY,
  hash TEXT NOT NULL UNIQUE,
  name TEXT NOT NULL,
  role TEXT NOT NULL,
  made_at INTEGER NOT NULL,
  revoked_at INTEGER NOT NULL
);

CREATE TABLE goodfaith_audit (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  at INTEGER NOT NULL,
  body BLOB NOT NULL
);
