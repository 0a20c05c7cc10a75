-- +goose NO TRANSACTION
-- +goose Up
CREATE TABLE IF NOT EXISTS goodfaith_blocks (
  id BIGINT NOT NULL,
  fingerprint BIGINT NOT NULL,
  kind VARBINARY(32) NOT NULL,
  customer_id VARBINARY(32) NOT NULL,
  ends_at BIGINT NOT NULL,
  search BLOB NOT NULL,
  body BLOB NOT NULL,
  PRIMARY KEY (id),
  KEY (fingerprint),
  KEY (customer_id),
  KEY (ends_at)
) ENGINE=InnoDB;

CREATE TABLE IF NOT EXISTS goodfaith_refusals (
  id BIGINT NOT NULL AUTO_INCREMENT,
  at BIGINT NOT NULL,
  reference VARBINARY(16) NOT NULL,
  reason VARBINARY(32) NOT NULL,
  customer_id VARBINARY(32) NOT NULL,
  related_id VARBINARY(32) NOT NULL,
  order_id BIGINT NOT NULL,
  body MEDIUMBLOB NOT NULL,
  PRIMARY KEY (id),
  KEY (at),
  KEY (reference),
  KEY (customer_id),
  KEY (related_id),
  KEY (order_id)
) ENGINE=InnoDB;
