package rulelint

import (
	"slices"
	"strings"
)

// gatewayTitles has the bare letters of the usual titles of WooCommerce's own gateways, with their ids.
var gatewayTitles = map[string][]string{
	"directbanktransfer": {"bacs"}, "banktransfer": {"bacs"},
	"checkpayments": {"cheque"}, "chequepayments": {"cheque"}, "check": {"cheque"},
	"cashondelivery": {"cod"},
	"paypal":         {"ppcp-gateway", "paypal"}, "paypalpayments": {"ppcp-gateway"},
	"woopayments": {"woocommerce_payments"}, "woocommercepayments": {"woocommerce_payments"},
	"creditcardstripe": {"stripe"},
}

// mendGateway takes capitals for a slip only where the shop has no such id, since a plugin can choose any.
func mendGateway(s *Speller, text string, use Use) *Slip {
	word := bare(text)
	lower := s.letters.Apply(strings.ToLower(text))
	isTitle := (s.letters == AnyCase && lower != text) || strings.Contains(text, " ")
	switch {
	case s.Knows(text, use) || strings.Contains(text, "*"):
		return nil
	case s.Knows(lower, use):
		return changed(text, lower, gatewayReason)
	case s.byLetter[word] != "":
		return changed(text, s.byLetter[word], gatewayReason)
	case gatewayTitles[word] != nil:
		id := s.letters.Apply(s.preferKnown(gatewayTitles[word]))
		if s.has[id] || !slices.Contains(gatewayTitles[word], strings.ToLower(text)) || isTitle {
			return changed(text, id, gatewayReason)
		}
		return nil
	}
	if id := s.onlyRelative(word); id != "" {
		return &Slip{Reason: gatewayReason, Right: id}
	}
	if strings.Contains(text, " ") {
		return &Slip{Reason: gatewayReason}
	}
	return changed(text, lower, gatewayReason)
}

// onlyRelative finds the one id that has a brand in it, as klarna_payments has Klarna.
func (s *Speller) onlyRelative(brand string) string {
	const shortestBrand = 4
	var found []string
	for _, id := range s.values {
		if len(brand) >= shortestBrand && strings.Contains(bare(id), brand) {
			found = append(found, id)
		}
	}
	if len(found) != 1 {
		return ""
	}
	return found[0]
}
