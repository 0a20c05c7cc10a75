package woo

import "github.com/goodfaith-dev/goodfaith/models"

// TakesCards reports whether a gateway may take a card at checkout. One that is not known may.
func TakesCards(gateway string) bool {
	kind := paymentKinds.find(gateway)
	return kind != models.PaymentByTransfer && kind != models.PaymentOnDelivery
}
