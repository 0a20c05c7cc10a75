-- +goose Up
CREATE TABLE goodfaith_rules (
  id INTEGER NOT NULL,
  body BLOB NOT NULL,
  PRIMARY KEY (id)
);

CREATE TABLE goodfaith_rule_versions (
  rule_id INTEGER NOT NULL,
  version INTEGER NOT NULL,
  body BLOB NOT NULL,
  PRIMARY KEY (rule_id, version)
);

CREATE TABLE goodfaith_evaluations (
  id INTEGER NOT NULL,
  rule_id INTEGER NOT NULL,
  customer_id TEXT NOT NULL,
  order_id INTEGER NOT NULL,
  at INTEGER NOT NULL,
  outcome TEXT NOT NULL,
  severe INTEGER NOT NULL,
  body BLOB NOT NULL,
  PRIMARY KEY (id)
);
CREATE INDEX goodfaith_evaluations_rule_id ON goodfaith_evaluations (rule_id);
CREATE INDEX goodfaith_evaluations_rule_id_severe_at ON goodfaith_evaluations (rule_id, severe, at);
CREATE INDEX goodfaith_evaluations_customer_id ON goodfaith_evaluations (customer_id);
CREATE INDEX goodfaith_evaluations_order_id ON goodfaith_evaluations (order_id);
CREATE INDEX goodfaith_evaluations_at ON goodfaith_evaluations (at);

CREATE TABLE goodfaith_cooldowns (
  rule_id INTEGER NOT NULL,
  subject TEXT NOT NULL,
  fired_at INTEGER NOT NULL,
  ends_at INTEGER NOT NULL,
  PRIMARY KEY (rule_id, subject)
);
CREATE INDEX goodfaith_cooldowns_ends_at ON goodfaith_cooldowns (ends_at);

CREATE TABLE goodfaith_lists (
  name TEXT NOT NULL,
  body BLOB NOT NULL,
  PRIMARY KEY (name)
);

CREATE TABLE goodfaith_endpoints (
  id INTEGER NOT NULL,
  body BLOB NOT NULL,
  PRIMARY KEY (id)
);

CREATE TABLE goodfaith_jobs (
  id INTEGER NOT NULL,
  kind TEXT NOT NULL,
  lane TEXT NOT NULL,
  status TEXT NOT NULL,
  due_at INTEGER NOT NULL,
  running INTEGER NOT NULL,
  automatic INTEGER NOT NULL,
  customer_id TEXT NOT NULL,
  order_id INTEGER NOT NULL,
  made_at INTEGER NOT NULL,
  body BLOB NOT NULL,
  PRIMARY KEY (id)
);
CREATE INDEX goodfaith_jobs_status_lane_due_at ON goodfaith_jobs (status, lane, due_at);
CREATE INDEX goodfaith_jobs_status_due_at ON goodfaith_jobs (status, due_at);
CREATE INDEX goodfaith_jobs_lane ON goodfaith_jobs (lane);
CREATE INDEX goodfaith_jobs_customer_id ON goodfaith_jobs (customer_id);
CREATE INDEX goodfaith_jobs_order_id ON goodfaith_jobs (order_id);
CREATE INDEX goodfaith_jobs_made_at ON goodfaith_jobs (made_at);

CREATE TABLE goodfaith_holds (
  id INTEGER NOT NULL,
  order_id INTEGER NOT NULL,
  customer_id TEXT NOT NULL,
  rule_id INTEGER NOT NULL,
  status TEXT NOT NULL,
  is_open INTEGER NOT NULL,
  made_at INTEGER NOT NULL,
  body BLOB NOT NULL,
  PRIMARY KEY (id)
);
CREATE INDEX goodfaith_holds_order_id ON goodfaith_holds (order_id);
CREATE INDEX goodfaith_holds_customer_id ON goodfaith_holds (customer_id);
CREATE INDEX goodfaith_holds_is_open ON goodfaith_holds (is_open);
CREATE INDEX goodfaith_holds_made_at ON goodfaith_holds (made_at);

CREATE TABLE goodfaith_order_facts (
  id INTEGER NOT NULL,
  body BLOB NOT NULL,
  PRIMARY KEY (id)
);

CREATE TABLE goodfaith_erasures (
  customer_id TEXT NOT NULL,
  at INTEGER NOT NULL,
  PRIMARY KEY (customer_id)
);

CREATE TABLE goodfaith_reports (
  id INTEGER NOT NULL,
  kind TEXT NOT NULL,
  body BLOB NOT NULL,
  PRIMARY KEY (id)
);
CREATE INDEX goodfaith_reports_kind ON goodfaith_reports (kind);

CREATE TABLE goodfaith_device_overrides (
  id INTEGER NOT NULL,
  body BLOB NOT NULL,
  PRIMARY KEY (id)
);
