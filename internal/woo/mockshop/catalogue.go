package mockshop

import (
	"fmt"
	"html"
)

// SetOption sets one of WordPress's options.
func (w *Writer) SetOption(name, value string) {
	w.Exec("DELETE FROM {}options WHERE option_name = ?", name)
	w.insert("options", values{"option_name": name, "option_value": value})
}

// SetRole gives a WordPress user a role, such as shop_manager. In MySQL, create the table usermeta first.
func (w *Writer) SetRole(user int64, role string) {
	key := w.prefix + "capabilities"
	w.Exec("DELETE FROM {}usermeta WHERE user_id = ? AND meta_key = ?", user, key)
	w.insertMeta("usermeta", "user_id", user, values{key: fmt.Sprintf(`a:1:{s:%d:"%s";b:1;}`, len(role), role)})
}

// AddCategory adds a product category. The parent of a top-level category is 0.
func (w *Writer) AddCategory(slug, name string, parent int64) int64 {
	id := w.insert("terms", values{"slug": slug, "name": html.EscapeString(name)})
	w.insert("term_taxonomy", values{
		"term_taxonomy_id": id, "term_id": id, "taxonomy": "product_cat", "description": "", "parent": parent,
	})
	return id
}

// AddProduct makes a product in some categories.
func (w *Writer) AddProduct(name string, categories ...int64) int64 {
	id := w.insertPost("product", "publish", name, 0)
	w.SetCategories(id, categories...)
	return id
}

// AddVariation makes a variation of a product.
func (w *Writer) AddVariation(product int64, name string) int64 {
	return w.insertPost("product_variation", "publish", name, product)
}

// SetSKU gives a product or a variation its SKU.
func (w *Writer) SetSKU(product int64, sku string) {
	w.insertMeta("postmeta", "post_id", product, values{"_sku": sku})
}

// SetCategories replaces a product's categories.
func (w *Writer) SetCategories(product int64, categories ...int64) {
	w.Exec("DELETE FROM {}term_relationships WHERE object_id = ?", product)
	for _, category := range categories {
		w.insert("term_relationships", values{"object_id": product, "term_taxonomy_id": category})
	}
}

// SaveCard stores a payment token as the Stripe plugin does. The card's fingerprint may be empty.
func (w *Writer) SaveCard(token, fingerprint string) int64 {
	row := values{"gateway_id": "stripe", "token": token, "user_id": 1, "type": "CC"}
	id := w.insert("woocommerce_payment_tokens", row)
	meta := values{"last4": "4242"}
	if fingerprint != "" {
		meta["fingerprint"] = fingerprint
	}
	w.insertMeta("woocommerce_payment_tokenmeta", "payment_token_id", id, meta)
	return id
}

// AddCoupon makes a coupon that each customer may use some number of times, or without limit for 0.
func (w *Writer) AddCoupon(code string, usesPerCustomer int) {
	id := w.insertPost("shop_coupon", "publish", code, 0)
	w.insertMeta("postmeta", "post_id", id, values{"usage_limit_per_user": usesPerCustomer, "usage_limit": 0})
}
