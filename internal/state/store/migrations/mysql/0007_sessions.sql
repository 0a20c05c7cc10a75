-- +goose NO TRANSACTION
-- +goose Up
CREATE TABLE IF NOT EXISTS goodfaith_sessions (
  hash VARBINARY(64) NOT NULL,
  owner VARBINARY(64) NOT NULL,
  ends_at BIGINT NOT NULL,
  body BLOB NOT NULL,
  PRIMARY KEY (hash),
  KEY (owner),
  KEY (ends_at)
) ENGINE=InnoDB;
