-- MySQL commits each of these by itself, so each can be run again after an interruption.
-- +goose NO TRANSACTION
-- +goose Up
CREATE TABLE IF NOT EXISTS goodfaith_meta (
  name VARBINARY(64) NOT NULL PRIMARY KEY,
  revision BIGINT NOT NULL DEFAULT 0,
  body LONGBLOB
) ENGINE=InnoDB;

INSERT IGNORE INTO goodfaith_meta (name) VALUES ('lock');

CREATE TABLE IF NOT EXISTS goodfaith_settings (
  version BIGINT NOT NULL PRIMARY KEY,
  body MEDIUMTEXT NOT NULL
) ENGINE=InnoDB CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS goodfaith_orders (
  id BIGINT NOT NULL PRIMARY KEY,
  customer_id VARBINARY(32) NOT NULL,
  placed_at BIGINT NOT NULL,
  status VARBINARY(500) NOT NULL,
  malformed TINYINT NOT NULL,
  disputed TINYINT NOT NULL,
  hash BIGINT NOT NULL,
  body LONGBLOB NOT NULL,
  KEY (customer_id),
  KEY (placed_at, status),
  KEY (disputed, placed_at),
  KEY (malformed)
) ENGINE=InnoDB;

CREATE TABLE IF NOT EXISTS goodfaith_profiles (
  id VARBINARY(32) NOT NULL PRIMARY KEY,
  body LONGBLOB NOT NULL
) ENGINE=InnoDB;

CREATE TABLE IF NOT EXISTS goodfaith_customers (
  id VARBINARY(32) NOT NULL PRIMARY KEY,
  score INT NOT NULL,
  segment VARBINARY(16) NOT NULL,
  blocked TINYINT NOT NULL,
  allowlisted TINYINT NOT NULL,
  flagged TINYINT NOT NULL,
  mailbox BIGINT NOT NULL,
  return_risk INT NOT NULL,
  bracketer TINYINT NOT NULL,
  orders INT NOT NULL,
  links INT NOT NULL,
  return_rate INT NOT NULL,
  refund_value BIGINT NOT NULL,
  last_order_at BIGINT NOT NULL,
  valid_until BIGINT NOT NULL,
  search TEXT NOT NULL,
  signals TEXT NOT NULL,
  KEY (score),
  KEY (segment, score),
  KEY (return_rate),
  KEY (refund_value),
  KEY (last_order_at),
  KEY (valid_until),
  KEY (blocked, score),
  KEY (allowlisted, score),
  KEY (flagged, score),
  KEY (mailbox),
  KEY (return_risk)
) ENGINE=InnoDB CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS goodfaith_holders (
  fingerprint BIGINT NOT NULL,
  customer_id VARBINARY(32) NOT NULL,
  PRIMARY KEY (fingerprint, customer_id)
) ENGINE=InnoDB;

CREATE TABLE IF NOT EXISTS goodfaith_links (
  customer_id VARBINARY(32) NOT NULL,
  linked_id VARBINARY(32) NOT NULL,
  body LONGBLOB NOT NULL,
  PRIMARY KEY (customer_id, linked_id)
) ENGINE=InnoDB;

CREATE TABLE IF NOT EXISTS goodfaith_dismissals (
  customer_id VARBINARY(32) NOT NULL,
  linked_id VARBINARY(32) NOT NULL,
  body BLOB NOT NULL,
  PRIMARY KEY (customer_id, linked_id)
) ENGINE=InnoDB;

CREATE TABLE IF NOT EXISTS goodfaith_tainted_devices (
  id BIGINT NOT NULL PRIMARY KEY,
  body BLOB NOT NULL
) ENGINE=InnoDB;

CREATE TABLE IF NOT EXISTS goodfaith_events (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  customer_id VARBINARY(32) NOT NULL,
  at BIGINT NOT NULL,
  kind VARBINARY(40) NOT NULL,
  order_id BIGINT NOT NULL,
  body BLOB NOT NULL,
  KEY (customer_id),
  KEY (kind),
  KEY (at),
  KEY (order_id)
) ENGINE=InnoDB;

CREATE TABLE IF NOT EXISTS goodfaith_notes (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  customer_id VARBINARY(32) NOT NULL,
  at BIGINT NOT NULL,
  author VARCHAR(200) NOT NULL,
  body TEXT NOT NULL,
  KEY (customer_id)
) ENGINE=InnoDB CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS goodfaith_tags (
  customer_id VARBINARY(32) NOT NULL,
  tag VARCHAR(100) NOT NULL,
  PRIMARY KEY (customer_id, tag),
  KEY (tag)
) ENGINE=InnoDB CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS goodfaith_api_keys (
  id VARBINARY(32) NOT NULL PRIMARY KEY,
  hash VARBINARY(64) NOT NULL UNIQUE,
  name VARCHAR(200) NOT NULL,
  role VARBINARY(16) NOT NULL,
  made_at BIGINT NOT NULL,
  revoked_at BIGINT NOT NULL
) ENGINE=InnoDB CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS goodfaith_audit (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  at BIGINT NOT NULL,
  body LONGBLOB NOT NULL
) ENGINE=InnoDB;
