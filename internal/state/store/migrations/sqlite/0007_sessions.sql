-- +goose Up
CREATE TABLE goodfaith_sessions (
  hash TEXT NOT NULL PRIMARY KEY,
  owner TEXT NOT NULL,
  ends_at INTEGER NOT NULL,
  body BLOB NOT NULL
);
CREATE INDEX goodfaith_sessions_owner ON goodfaith_sessions (owner);
CREATE INDEX goodfaith_sessions_ends_at ON goodfaith_sessions (ends_at);
