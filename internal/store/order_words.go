package store

// OrderWords is the part of a stored order that rules compare with text. Its numbers are those of models.Order.
type OrderWords struct {
	ID              int64    `cbor:"1,keyasint"`
	Status          string   `cbor:"6,keyasint"`
	Currency        string   `cbor:"11,keyasint"`
	Gateway         string   `cbor:"16,keyasint"`
	BillingCountry  string   `cbor:"18,keyasint"`
	ShippingCountry string   `cbor:"19,keyasint"`
	Coupons         []string `cbor:"20,keyasint"`
}

// OrderWordsAfter reads the orders above an id, in order.
func (v View) OrderWordsAfter(id int64, limit int) ([]*OrderWords, error) {
	return all[OrderWords](v.db.Model(&orderRow{}).Where("id > ?", id).Order("id").Limit(limit))
}

// NewestOrderWords reads the orders with the highest ids.
func (v View) NewestOrderWords(limit int) ([]*OrderWords, error) {
	return all[OrderWords](v.db.Model(&orderRow{}).Order("id DESC").Limit(limit))
}
