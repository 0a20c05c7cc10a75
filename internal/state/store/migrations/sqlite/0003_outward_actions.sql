-- +goose Up
CREATE TABLE goodfaith_outward_actions (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  rule_id INTEGER NOT NULL,
  at INTEGER NOT NULL,
  kind TEXT NOT NULL,
  order_id INTEGER NOT NULL,
  times INTEGER NOT NULL
);
CREATE INDEX goodfaith_outward_actions_rule_id_at ON goodfaith_outward_actions (rule_id, at);
CREATE INDEX goodfaith_outward_actions_at ON goodfaith_outward_actions (at);
