package view

import (
	"fmt"
	"testing"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
)

func TestTiesHaveEachAccountOnceAndTheBlockedFirst(t *testing.T) {
	good := api.Tie{Customer: api.Person{Id: "good", Score: 80}}
	poor := api.Tie{Customer: api.Person{Id: "poor", Score: 0}}
	blocked := api.Tie{Customer: api.Person{Id: "blocked", Score: 50, Blocked: true}}
	var got string
	for _, each := range tiesOf([]api.Tie{good}, []api.Tie{poor, blocked, good}) {
		got += fmt.Sprintf("%s %t; ", each.Customer.Id, each.throughOrder)
	}
	expect(t, got, "blocked false; poor false; good true; ")
}
