package language

import (
	"testing"

	"github.com/goodfaith-dev/goodfaith/internal/domain/rulelint"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestOnlyAPostcodeIsFoundInAListWhateverItsSpace(t *testing.T) {
	trigger, _ := DescribeTrigger(models.TriggerOrderPlaced)
	env := &Env{Lists: map[string]map[string]bool{"spaced": {"m5v 2t6": true}, "joined": {"sw1a2aa": true}}}
	env.Order.BillingPostcode, env.Order.ShippingPostcode, env.Order.BillingTown = "M5V2T6", "SW1A2AA", "m5v2t6"
	for source, want := range map[string]bool{
		`order.billingPostcode in lists.spaced`:        true,
		`lower(order.billingPostcode) in lists.spaced`: true,
		`order.billingPostcode not in lists.spaced`:    false,
		`order.shippingPostcode in lists.spaced`:       false,
		`order.shippingPostcode in lists.joined`:       true,
		`order.billingTown in lists.spaced`:            false,
	} {
		condition, problems := CompileCondition(source, trigger, []string{"spaced", "joined"})
		if problems != nil {
			t.Fatalf("%s: %v", source, problems)
		}
		if got, err := condition.Holds(env); got != want || err != nil {
			t.Errorf("%s is %t, with the error %v", source, got, err)
		}
	}
	if _, problems := CompileCondition(`hasPostcode(lists.spaced, "a")`, trigger, []string{"spaced"}); problems == nil {
		t.Error("a condition can call hasPostcode")
	}
}

func TestAPostcodeWithASpaceGetsAWarningOnlyWhereItCannotMatch(t *testing.T) {
	known := func(rulelint.Kind) (rulelint.Known, error) { return rulelint.Known{}, nil }
	lists := func() ([]*models.NamedList, error) {
		return []*models.NamedList{{Name: "spaced", Entries: []string{"m5v 2t6"}}}, nil
	}
	proofreader := NewProofreader(known, lists)
	for source, want := range map[string]int{
		`order.billingPostcode in lists.spaced`:           0,
		`any([order.billingPostcode], # in lists.spaced)`: 1,
	} {
		if warnings, err := proofreader.Warnings(source); len(warnings) != want || err != nil {
			t.Errorf("%s gets %v and %v", source, warnings, err)
		}
	}
}
