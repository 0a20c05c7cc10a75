package explain

import (
	"testing"

	"github.com/goodfaith-dev/goodfaith/models"
)

func TestAnUnscoredCustomerIsNewOrHasTheirGravestConcern(t *testing.T) {
	customer := &models.Customer{}
	stands := func(want string) {
		t.Helper()
		if got := Standing(customer); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	stands("New")
	customer.Neighbours.Blocked = 1
	stands("Linked to blocked")
	customer.Own.Stats.DisputesLost = 1
	stands("Lost dispute")
	customer.Allowlist = &models.Decision{By: "admin"}
	stands("VIP")
}

func TestALinkNamesAFewOfTheBlockedAccountsAndNoOthers(t *testing.T) {
	linked := []*models.Customer{{ID: "housemate", Email: "housemate@example.com"}}
	for _, email := range []string{"a@example.com", "", "c@example.com", "d@example.com"} {
		linked = append(linked, &models.Customer{ID: email, Email: email, Block: &models.Decision{By: "admin"}})
	}
	found := Concerns(&models.Customer{Neighbours: models.Neighbours{Linked: 5, Blocked: 4}}, linked)

	const want = "Linked to 4 blocked accounts: a@example.com, an erased customer, c@example.com, and 1 more"
	if len(found) != 1 || found[0].Reason != want || len(found[0].LinkedIDs) != 4 {
		t.Errorf("got %+v", found)
	}
}

func TestEveryConcernHasALabel(t *testing.T) {
	for _, code := range models.ConcernCodes() {
		if concernLabels[code] == "" {
			t.Errorf("%s has none", code)
		}
	}
}
