-- +goose Up
CREATE TABLE goodfaith_awaited_holds (
  id INTEGER NOT NULL PRIMARY KEY,
  customer_id TEXT NOT NULL,
  at INTEGER NOT NULL,
  body BLOB NOT NULL
);
CREATE INDEX goodfaith_awaited_holds_customer_id ON goodfaith_awaited_holds (customer_id);

CREATE TABLE goodfaith_deeds (
  id INTEGER PRIMARY KEY,
  subject INTEGER NOT NULL,
  at INTEGER NOT NULL,
  order_id INTEGER NOT NULL,
  kind INTEGER NOT NULL,
  owner INTEGER NOT NULL
);
CREATE INDEX goodfaith_deeds_subject ON goodfaith_deeds (subject, at, order_id, kind, owner);
CREATE INDEX goodfaith_deeds_owner ON goodfaith_deeds (owner);
