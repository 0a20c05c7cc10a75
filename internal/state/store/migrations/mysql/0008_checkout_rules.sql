-- +goose NO TRANSACTION
-- +goose Up
CREATE TABLE IF NOT EXISTS goodfaith_awaited_holds (
  id BIGINT NOT NULL,
  customer_id VARBINARY(32) NOT NULL,
  at BIGINT NOT NULL,
  body BLOB NOT NULL,
  PRIMARY KEY (id),
  KEY (customer_id)
) ENGINE=InnoDB;

CREATE TABLE IF NOT EXISTS goodfaith_deeds (
  id BIGINT NOT NULL AUTO_INCREMENT,
  subject BIGINT NOT NULL,
  at BIGINT NOT NULL,
  order_id BIGINT NOT NULL,
  kind TINYINT NOT NULL,
  owner BIGINT NOT NULL,
  PRIMARY KEY (id),
  KEY (subject, at, order_id, kind, owner),
  KEY (owner)
) ENGINE=InnoDB;
