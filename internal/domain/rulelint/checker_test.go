package rulelint

import "testing"

func TestTheCountriesAreThoseOfISOAndKosovo(t *testing.T) {
	if got := countryCodes(); len(got) != 249+1 {
		t.Errorf("there are %d: %v", len(got), got)
	}
}

func TestSlipsAreFoundBeforeAShopHasOrders(t *testing.T) {
	for _, c := range []struct {
		kind        Kind
		text, right string
	}{
		{Country, "Côte d'Ivoire", "CI"}, {Country, "Bosnia and Herzegovina", "BA"}, {Country, "U.S.A.", "US"},
		{Country, "España", "ES"}, {Country, "EL", "GR"}, {Country, "FR", ""}, {Country, "XK", ""},
		{Currency, "£", "GBP"}, {Currency, "RMB", "CNY"}, {Currency, "US", "USD"}, {Currency, "BTC", ""},
		{Gateway, "Stripe", "stripe"}, {Gateway, "Direct bank transfer", "bacs"}, {Gateway, "paypal", ""},
		{Category, "Winter Coats", "winter-coats"}, {Status, "wc-shipped", "shipped"}, {Status, "shipped", ""},
		{Tag, "Repeat  refunder", "repeat refunder"}, {Coupon, "Spring Sale", "spring sale"}, {Free, "Too *big*", ""},
		{Email, "zoe\u0308@example.com", "zoë@example.com"}, {Domain, "example.com.", "example.com"},
	} {
		slip := New(c.kind, Known{}, AnyCase).Check(c.text, Whole)
		if (slip == nil) != (c.right == "") || (slip != nil && slip.Right != c.right) {
			t.Errorf("the %s %q: got %+v, want %q", c.kind, c.text, slip, c.right)
		}
	}
}
