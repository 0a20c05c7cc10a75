package ordercbor

import "github.com/goodfaith-dev/goodfaith/models"

// Read makes an order of its body. It reports false for a body that it leaves to the library, such as a damaged one.
func Read(body []byte) (*models.Order, bool) {
	r := &reader{rest: string(body)}
	outer := r.begin()
	order := &models.Order{
		ID: r.intAt(1), CustomerID: r.textAt(2), Email: r.textAt(3), Name: r.textAt(4), Status: r.textAt(6),
		CreatedAt: r.timeAt(7), PaidAt: r.timeAt(8), CompletedAt: r.timeAt(9), ModifiedAt: r.timeAt(10),
		Currency: r.textAt(11), Total: r.amountAt(12), ExchangeRate: r.amountAt(14), RateCurrency: r.textAt(15),
		Gateway: r.textAt(16), TransactionID: r.textAt(17), BillingCountry: r.textAt(18), ShippingCountry: r.textAt(19),
		Coupons: listAt(r, 20, r.text), Lines: listAt(r, 21, r.line), Refunds: listAt(r, 22, r.refund),
	}
	if r.has(24) {
		r.fingerprints(&order.Fingerprints)
	}
	r.end(outer)
	return order, !r.failed && r.rest == ""
}

func (r *reader) line() models.Line {
	defer r.end(r.begin())
	return models.Line{
		ID: r.intAt(1), Name: r.textAt(2), ProductID: r.intAt(3), VariationID: r.intAt(4), Quantity: int(r.intAt(5)),
		Total: r.amountAt(6), Categories: listAt(r, 7, r.int), Attributes: listAt(r, 8, r.attribute),
	}
}

func (r *reader) attribute() models.Attribute {
	defer r.end(r.begin())
	return models.Attribute{Name: r.textAt(1), Value: r.textAt(2)}
}

func (r *reader) refund() models.Refund {
	defer r.end(r.begin())
	return models.Refund{
		ID: r.intAt(1), CreatedAt: r.timeAt(2), Amount: r.amountAt(3), Reason: r.textAt(4), Chargeback: r.trueAt(5),
		Lines: listAt(r, 6, r.refundLine),
	}
}

func (r *reader) refundLine() models.RefundLine {
	defer r.end(r.begin())
	return models.RefundLine{LineID: r.intAt(1), Quantity: int(r.intAt(2)), Amount: r.amountAt(3)}
}

func (r *reader) fingerprints(prints *models.Fingerprints) {
	defer r.end(r.begin())
	for i, value := range singles(prints) {
		*value = models.Fingerprint(r.intAt(byte(i + 1)))
	}
	prints.Payments = listAt(r, 8, func() models.Fingerprint { return models.Fingerprint(r.int()) })
}
