// Package ordercbor is a short cut for the bodies of ordinary orders, which an import writes and reads by the million.
// It gives the same bytes and values as the CBOR library, about three times as fast, and declines whatever is unusual.
package ordercbor

import "github.com/goodfaith-dev/goodfaith/models"

// Append adds an order's body to data. It reports false for an order that it leaves to the library.
func Append(data []byte, o *models.Order) ([]byte, bool) {
	if o.Anonymized || o.TotalUnknown || o.Excused || len(o.Disputes) > 0 || o.ShopDisputes != nil || len(o.Problems) > 0 {
		return data, false
	}
	w := &writer{data: data}
	outer := w.begin()
	w.key(1).int(o.ID)
	w.textIfAny(2, o.CustomerID)
	w.textIfAny(3, o.Email)
	w.textIfAny(4, o.Name)
	w.key(6).text(o.Status)
	w.key(7).time(o.CreatedAt)
	w.timeIfAny(8, o.PaidAt)
	w.timeIfAny(9, o.CompletedAt)
	w.timeIfAny(10, o.ModifiedAt)
	w.key(11).text(o.Currency)
	w.key(12).amount(o.Total)
	w.amountIfAny(14, o.ExchangeRate)
	w.textIfAny(15, o.RateCurrency)
	w.textIfAny(16, o.Gateway)
	w.textIfAny(17, o.TransactionID)
	w.textIfAny(18, o.BillingCountry)
	w.textIfAny(19, o.ShippingCountry)
	listIfAny(w, 20, o.Coupons, w.text)
	listIfAny(w, 21, o.Lines, w.line)
	listIfAny(w, 22, o.Refunds, w.refund)
	w.key(24).fingerprints(&o.Fingerprints)
	w.end(outer)
	return w.data, true
}

func (w *writer) line(line models.Line) {
	outer := w.begin()
	w.key(1).int(line.ID)
	w.textIfAny(2, line.Name)
	w.intIfAny(3, line.ProductID)
	w.intIfAny(4, line.VariationID)
	w.intIfAny(5, int64(line.Quantity))
	w.amountIfAny(6, line.Total)
	listIfAny(w, 7, line.Categories, w.int)
	listIfAny(w, 8, line.Attributes, w.attribute)
	w.end(outer)
}

func (w *writer) attribute(attribute models.Attribute) {
	outer := w.begin()
	w.key(1).text(attribute.Name)
	w.key(2).text(attribute.Value)
	w.end(outer)
}

func (w *writer) refund(refund models.Refund) {
	outer := w.begin()
	w.key(1).int(refund.ID)
	w.key(2).time(refund.CreatedAt)
	w.key(3).amount(refund.Amount)
	w.textIfAny(4, refund.Reason)
	if refund.Chargeback {
		w.key(5).head(simple, simpleTrue)
	}
	listIfAny(w, 6, refund.Lines, w.refundLine)
	w.end(outer)
}

func (w *writer) refundLine(line models.RefundLine) {
	outer := w.begin()
	w.key(1).int(line.LineID)
	w.intIfAny(2, int64(line.Quantity))
	w.amountIfAny(3, line.Amount)
	w.end(outer)
}

func (w *writer) fingerprints(prints *models.Fingerprints) {
	outer := w.begin()
	for i, value := range singles(prints) {
		w.intIfAny(uint64(i+1), int64(*value))
	}
	listIfAny(w, 8, prints.Payments, func(value models.Fingerprint) { w.int(int64(value)) })
	w.end(outer)
}

// singles lists the fingerprints of which an order has one each, by their keys from 1.
func singles(p *models.Fingerprints) [7]*models.Fingerprint {
	return [...]*models.Fingerprint{&p.ShippingAddress, &p.BillingAddress, &p.Phone, &p.Mailbox, &p.IP, &p.UserAgent, &p.Device}
}
