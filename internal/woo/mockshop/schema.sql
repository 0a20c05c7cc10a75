-- The tables and indexes of a WooCommerce shop, with the columns that are read or written here.
CREATE TABLE wp_options (option_id INTEGER PRIMARY KEY, option_name TEXT NOT NULL UNIQUE, option_value TEXT NOT NULL);

CREATE TABLE wp_posts (
  ID INTEGER PRIMARY KEY AUTOINCREMENT, post_type TEXT, post_status TEXT, post_parent INTEGER, post_title TEXT,
  post_date TEXT, post_date_gmt TEXT, post_modified TEXT, post_modified_gmt TEXT,
  post_content TEXT, post_excerpt TEXT, to_ping TEXT, pinged TEXT, post_content_filtered TEXT
);
CREATE INDEX wp_posts_parent ON wp_posts (post_parent);
CREATE TABLE wp_postmeta (meta_id INTEGER PRIMARY KEY AUTOINCREMENT, post_id INTEGER, meta_key TEXT, meta_value TEXT);
CREATE INDEX wp_postmeta_post ON wp_postmeta (post_id, meta_key);
CREATE INDEX wp_postmeta_key ON wp_postmeta (meta_key);

CREATE TABLE wp_comments (
  comment_ID INTEGER PRIMARY KEY AUTOINCREMENT, comment_post_ID INTEGER, comment_type TEXT, comment_approved TEXT,
  comment_author TEXT, comment_date TEXT, comment_date_gmt TEXT, comment_content TEXT
);
CREATE INDEX wp_comments_post ON wp_comments (comment_post_ID);

CREATE TABLE wp_usermeta (umeta_id INTEGER PRIMARY KEY AUTOINCREMENT, user_id INTEGER, meta_key TEXT, meta_value TEXT);
CREATE INDEX wp_usermeta_user ON wp_usermeta (user_id);

CREATE TABLE wp_terms (term_id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT, slug TEXT);
CREATE TABLE wp_term_taxonomy (term_taxonomy_id INTEGER PRIMARY KEY, term_id INTEGER, taxonomy TEXT, description TEXT, parent INTEGER);
CREATE TABLE wp_term_relationships (object_id INTEGER, term_taxonomy_id INTEGER, PRIMARY KEY (object_id, term_taxonomy_id));

CREATE TABLE wp_wc_orders (
  id INTEGER PRIMARY KEY, type TEXT, status TEXT, parent_order_id INTEGER, currency TEXT, total_amount TEXT,
  customer_id INTEGER, billing_email TEXT, date_created_gmt TEXT, date_updated_gmt TEXT,
  payment_method TEXT, transaction_id TEXT, ip_address TEXT, user_agent TEXT
);
CREATE INDEX wp_wc_orders_parent ON wp_wc_orders (parent_order_id);
CREATE INDEX wp_wc_orders_updated ON wp_wc_orders (date_updated_gmt);
CREATE TABLE wp_wc_orders_meta (id INTEGER PRIMARY KEY AUTOINCREMENT, order_id INTEGER, meta_key TEXT, meta_value TEXT);
CREATE INDEX wp_wc_orders_meta_order ON wp_wc_orders_meta (order_id, meta_key);
CREATE INDEX wp_wc_orders_meta_key ON wp_wc_orders_meta (meta_key);
CREATE TABLE wp_wc_order_addresses (
  id INTEGER PRIMARY KEY AUTOINCREMENT, order_id INTEGER, address_type TEXT, first_name TEXT, last_name TEXT,
  company TEXT, address_1 TEXT, address_2 TEXT, city TEXT, state TEXT, postcode TEXT, country TEXT, phone TEXT,
  UNIQUE (order_id, address_type)
);
CREATE TABLE wp_wc_order_operational_data (
  id INTEGER PRIMARY KEY AUTOINCREMENT, order_id INTEGER UNIQUE, created_via TEXT, order_key TEXT,
  date_paid_gmt TEXT, date_completed_gmt TEXT
);
CREATE TABLE wp_wc_admin_notes (note_id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT, date_created TEXT);
CREATE TABLE wp_wc_order_fulfillments (
  fulfillment_id INTEGER PRIMARY KEY AUTOINCREMENT, entity_type TEXT, entity_id INTEGER, status TEXT,
  is_fulfilled INTEGER, date_updated TEXT, date_deleted TEXT
);
CREATE INDEX wp_wc_order_fulfillments_entity ON wp_wc_order_fulfillments (entity_type, entity_id);
CREATE TABLE wp_wc_order_fulfillment_meta (
  meta_id INTEGER PRIMARY KEY AUTOINCREMENT, fulfillment_id INTEGER, meta_key TEXT, meta_value TEXT,
  date_updated TEXT, date_deleted TEXT
);
CREATE INDEX wp_wc_order_fulfillment_meta_owner ON wp_wc_order_fulfillment_meta (fulfillment_id);

CREATE TABLE wp_woocommerce_order_items (
  order_item_id INTEGER PRIMARY KEY AUTOINCREMENT, order_item_name TEXT, order_item_type TEXT, order_id INTEGER
);
CREATE INDEX wp_woocommerce_order_items_order ON wp_woocommerce_order_items (order_id);
CREATE TABLE wp_woocommerce_order_itemmeta (
  meta_id INTEGER PRIMARY KEY AUTOINCREMENT, order_item_id INTEGER, meta_key TEXT, meta_value TEXT
);
CREATE INDEX wp_woocommerce_order_itemmeta_item ON wp_woocommerce_order_itemmeta (order_item_id);

CREATE TABLE wp_woocommerce_payment_tokens (
  token_id INTEGER PRIMARY KEY AUTOINCREMENT, gateway_id TEXT, token TEXT, user_id INTEGER, type TEXT
);
CREATE TABLE wp_woocommerce_payment_tokenmeta (
  meta_id INTEGER PRIMARY KEY AUTOINCREMENT, payment_token_id INTEGER, meta_key TEXT, meta_value TEXT
);
