-- +goose Up
CREATE TABLE goodfaith_blocks (
  id INTEGER NOT NULL PRIMARY KEY,
  fingerprint INTEGER NOT NULL,
  kind TEXT NOT NULL,
  customer_id TEXT NOT NULL,
  ends_at INTEGER NOT NULL,
  search TEXT NOT NULL,
  body BLOB NOT NULL
);
CREATE INDEX goodfaith_blocks_fingerprint ON goodfaith_blocks (fingerprint);
CREATE INDEX goodfaith_blocks_customer ON goodfaith_blocks (customer_id);
CREATE INDEX goodfaith_blocks_end ON goodfaith_blocks (ends_at);

CREATE TABLE goodfaith_refusals (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  at INTEGER NOT NULL,
  reference TEXT NOT NULL,
  reason TEXT NOT NULL,
  customer_id TEXT NOT NULL,
  related_id TEXT NOT NULL,
  order_id INTEGER NOT NULL,
  body BLOB NOT NULL
);
CREATE INDEX goodfaith_refusals_at ON goodfaith_refusals (at);
CREATE INDEX goodfaith_refusals_reference ON goodfaith_refusals (reference);
CREATE INDEX goodfaith_refusals_customer ON goodfaith_refusals (customer_id);
CREATE INDEX goodfaith_refusals_related ON goodfaith_refusals (related_id);
CREATE INDEX goodfaith_refusals_order ON goodfaith_refusals (order_id);
