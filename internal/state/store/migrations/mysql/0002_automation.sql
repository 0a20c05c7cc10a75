-- +goose NO TRANSACTION
-- +goose Up
CREATE TABLE IF NOT EXISTS goodfaith_rules (
  id BIGINT NOT NULL,
  body LONGBLOB NOT NULL,
  PRIMARY KEY (id)
) ENGINE=InnoDB;

CREATE TABLE IF NOT EXISTS goodfaith_rule_versions (
  rule_id BIGINT NOT NULL,
  version BIGINT NOT NULL,
  body LONGBLOB NOT NULL,
  PRIMARY KEY (rule_id, version)
) ENGINE=InnoDB;

CREATE TABLE IF NOT EXISTS goodfaith_evaluations (
  id BIGINT NOT NULL,
  rule_id BIGINT NOT NULL,
  customer_id VARBINARY(64) NOT NULL,
  order_id BIGINT NOT NULL,
  at BIGINT NOT NULL,
  outcome VARBINARY(64) NOT NULL,
  severe TINYINT NOT NULL,
  body LONGBLOB NOT NULL,
  PRIMARY KEY (id),
  KEY (rule_id),
  KEY (rule_id, severe, at),
  KEY (customer_id),
  KEY (order_id),
  KEY (at)
) ENGINE=InnoDB;

CREATE TABLE IF NOT EXISTS goodfaith_cooldowns (
  rule_id BIGINT NOT NULL,
  subject VARBINARY(64) NOT NULL,
  fired_at BIGINT NOT NULL,
  ends_at BIGINT NOT NULL,
  PRIMARY KEY (rule_id, subject),
  KEY (ends_at)
) ENGINE=InnoDB;

CREATE TABLE IF NOT EXISTS goodfaith_lists (
  name VARBINARY(64) NOT NULL,
  body LONGBLOB NOT NULL,
  PRIMARY KEY (name)
) ENGINE=InnoDB;

CREATE TABLE IF NOT EXISTS goodfaith_endpoints (
  id BIGINT NOT NULL,
  body LONGBLOB NOT NULL,
  PRIMARY KEY (id)
) ENGINE=InnoDB;

CREATE TABLE IF NOT EXISTS goodfaith_jobs (
  id BIGINT NOT NULL,
  kind VARBINARY(64) NOT NULL,
  lane VARBINARY(64) NOT NULL,
  status VARBINARY(64) NOT NULL,
  due_at BIGINT NOT NULL,
  running TINYINT NOT NULL,
  automatic TINYINT NOT NULL,
  customer_id VARBINARY(64) NOT NULL,
  order_id BIGINT NOT NULL,
  made_at BIGINT NOT NULL,
  body LONGBLOB NOT NULL,
  PRIMARY KEY (id),
  KEY (status, lane, due_at),
  KEY (status, due_at),
  KEY (lane),
  KEY (customer_id),
  KEY (order_id),
  KEY (made_at)
) ENGINE=InnoDB;

CREATE TABLE IF NOT EXISTS goodfaith_holds (
  id BIGINT NOT NULL,
  order_id BIGINT NOT NULL,
  customer_id VARBINARY(64) NOT NULL,
  rule_id BIGINT NOT NULL,
  status VARBINARY(64) NOT NULL,
  is_open TINYINT NOT NULL,
  made_at BIGINT NOT NULL,
  body LONGBLOB NOT NULL,
  PRIMARY KEY (id),
  KEY (order_id),
  KEY (customer_id),
  KEY (is_open),
  KEY (made_at)
) ENGINE=InnoDB;

CREATE TABLE IF NOT EXISTS goodfaith_order_facts (
  id BIGINT NOT NULL,
  body LONGBLOB NOT NULL,
  PRIMARY KEY (id)
) ENGINE=InnoDB;

CREATE TABLE IF NOT EXISTS goodfaith_erasures (
  customer_id VARBINARY(64) NOT NULL,
  at BIGINT NOT NULL,
  PRIMARY KEY (customer_id)
) ENGINE=InnoDB;

CREATE TABLE IF NOT EXISTS goodfaith_reports (
  id BIGINT NOT NULL,
  kind VARBINARY(64) NOT NULL,
  body LONGBLOB NOT NULL,
  PRIMARY KEY (id),
  KEY (kind)
) ENGINE=InnoDB;

CREATE TABLE IF NOT EXISTS goodfaith_device_overrides (
  id BIGINT NOT NULL,
  body LONGBLOB NOT NULL,
  PRIMARY KEY (id)
) ENGINE=InnoDB;

-- The embedded state keeps this table in a file of its own; see counters.go.
CREATE TABLE IF NOT EXISTS goodfaith_counters (
  id BIGINT NOT NULL PRIMARY KEY,
  locked_until BIGINT NOT NULL,
  expires_at BIGINT NOT NULL,
  unreported TINYINT NOT NULL,
  body BLOB NOT NULL,
  KEY (locked_until),
  KEY (expires_at),
  KEY (unreported)
) ENGINE=InnoDB;
