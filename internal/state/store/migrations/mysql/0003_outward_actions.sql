-- +goose NO TRANSACTION
-- +goose Up
CREATE TABLE IF NOT EXISTS goodfaith_outward_actions (
  id BIGINT NOT NULL AUTO_INCREMENT,
  rule_id BIGINT NOT NULL,
  at BIGINT NOT NULL,
  kind VARBINARY(64) NOT NULL,
  order_id BIGINT NOT NULL,
  times BIGINT NOT NULL,
  PRIMARY KEY (id),
  KEY (rule_id, at),
  KEY (at)
) ENGINE=InnoDB;
