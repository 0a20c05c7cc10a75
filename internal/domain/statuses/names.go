// Package statuses infers from a shop's orders what its statuses mean, and whether it completes its orders.
package statuses

import (
	"maps"
	"net/url"
	"slices"
	"strings"
	"unicode"

	"github.com/goodfaith-dev/goodfaith/models"
)

// core has WooCommerce's own statuses. An order on hold is paid only if it has a date of payment.
var core = map[string]models.Meaning{
	models.StatusPending:    models.MeaningUnpaid,
	models.StatusOnHold:     models.MeaningUnpaid,
	models.StatusFailed:     models.MeaningUnpaid,
	models.StatusProcessing: models.MeaningPaid,
	models.StatusCompleted:  models.MeaningSent,
	models.StatusRefunded:   models.MeaningReturned,
	models.StatusCancelled:  models.MeaningCancelled,
}

// CoreMeanings gives the meanings of all of WooCommerce's own statuses.
func CoreMeanings() map[string]models.Meaning { return maps.Clone(core) }

// Core gives the meaning of one of WooCommerce's own statuses, and "" for any other.
func Core(status string) models.Meaning { return core[status] }

// vocabulary has the words of which shops and plugins make their statuses. A word that ends in * is a stem.
var vocabulary = map[models.Meaning][]string{
	models.MeaningRefused: {
		"rto", "rts", "refus*", "undeliver*", "unclaimed", "uncollected", "verweigert", "rehusado", "rifiutato",
		"recusado", "geweigerd", "odmowa", "nieodebran*", "neprevzat*", "nevyzved*", "refuzat*",
	},
	models.MeaningReturned: {
		"returned", "return", "refunded", "exchanged", "retour*", "devuelto", "devolvido", "reso", "zwrot", "iade",
	},
	models.MeaningCancelled: {
		"cancel*", "void*", "expired", "abandoned", "fraud*", "spam", "fake", "duplicate", "rejected", "declined",
		"storn*", "annul*", "anul*", "geannuleerd", "iptal",
	},
	models.MeaningSent: {
		"delivered", "shipped", "sent", "dispatched", "despatched", "fulfilled", "complete*", "collected", "picked",
		"pickedup", "transit", "closed", "done", "finished", "versendet", "versandt", "geliefert", "zugestellt",
		"livre", "livree", "expedie*", "enviado", "entregado", "entregue", "spedito", "consegnato", "verzonden",
		"bezorgd", "wyslane", "dostarczone",
	},
	models.MeaningUnpaid: {
		"unpaid", "quote*", "ywraq", "estimate", "draft", "proforma", "failed", "scheduled",
	},
	models.MeaningPaid: {
		"paid", "packing", "packed", "picking", "printed", "production", "preparing", "processing", "backorder*",
		"preorder*", "ordered", "confirmed",
	},
}

// A name with several known words takes the first of these that it has.
var precedence = []models.Meaning{
	models.MeaningRefused, models.MeaningReturned, models.MeaningCancelled,
	models.MeaningUnpaid, models.MeaningSent, models.MeaningPaid,
}

var (
	negations = []string{"not", "no", "non", "nicht", "failed", "fail"}
	waiting   = []string{"awaiting", "await", "waiting", "ready", "pending", "to", "for", "being"}
	requests  = []string{"request", "requested", "req", "approved", "rejected", "cancelled", "pending", "awaiting"}
	payments  = []string{"payment", "pay", "deposit", "transfer"}
	handovers = []string{"delivery", "shipment", "shipping", "ship", "pickup", "dispatch", "collection", "stock"}
)

// OfName gives the meaning that a status has by its name alone, or "" if the name is not known.
func OfName(status string) models.Meaning {
	if meaning := core[status]; meaning != "" {
		return meaning
	}
	words := wordsOf(status)
	plain := plainMeaning(words)
	has := func(some []string) bool { return hasAny(words, some) }
	switch {
	case has([]string{"return", "returned"}) && has([]string{"origin", "sender"}):
		return models.MeaningRefused
	case plain == models.MeaningReturned && has(requests): // the goods are still with the customer
		return models.MeaningSent
	case plain == models.MeaningCancelled && has([]string{"request", "requested", "req", "check", "review", "pending"}):
		return "" // not decided yet, so only the orders can tell
	case has(negations) && has([]string{"delivery", "delivered", "collected", "picked"}):
		return models.MeaningRefused
	case has(payments) && (has(waiting) || has(negations)), has(negations) && has([]string{"paid"}):
		return models.MeaningUnpaid
	case has([]string{"out"}) && has([]string{"delivery"}):
		return models.MeaningSent
	case has(waiting) && (has(handovers) || plain == models.MeaningSent):
		return models.MeaningPaid
	case has(negations) && plain != models.MeaningUnpaid, has(payments) && plain == models.MeaningSent:
		return ""
	}
	return plain
}

// NamesRefund reports whether a status names a refund, which does not prove that goods came back.
func NamesRefund(status string) bool { return strings.Contains(status, "refund") }

func wordsOf(status string) []string {
	// WordPress writes a slug in another script with percent signs.
	if decoded, err := url.PathUnescape(status); err == nil {
		status = decoded
	}
	return strings.FieldsFunc(strings.ToLower(status), func(r rune) bool { return !unicode.IsLetter(r) })
}

func plainMeaning(words []string) models.Meaning {
	for _, meaning := range precedence {
		if hasAny(words, vocabulary[meaning]) {
			return meaning
		}
	}
	return ""
}

func hasAny(words, known []string) bool {
	return slices.ContainsFunc(known, func(entry string) bool {
		stem, isStem := strings.CutSuffix(entry, "*")
		return slices.ContainsFunc(words, func(word string) bool {
			return word == stem || (isStem && strings.HasPrefix(word, stem))
		})
	})
}
