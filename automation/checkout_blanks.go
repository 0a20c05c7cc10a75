package automation

import (
	"slices"

	"github.com/expr-lang/expr/ast"

	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
)

// A caller can leave out any part of the order. Read as a zero, that would make order.total < 5 and
// order.billingCountry != "US" true of everybody. So a rule matches only if it does whatever the blanks hold.

// blanksOf lists the fields that a checkout has not given.
func blanksOf(a *checkout.Attempt) (blanks []string) {
	order, basket := a.Order, a.Shopper.Basket
	note := func(blank bool, fields ...string) {
		if blank {
			blanks = append(blanks, fields...)
		}
	}
	_, hasDiscount := basket.Discount.Value()
	noBasket := order.TotalUnknown && len(order.Lines) == 0 && len(order.Coupons) == 0
	noBilling := *a.Shopper.Billing == checkout.Address{}
	noAddress := noBilling && *a.Shopper.Shipping == checkout.Address{}
	_, hasRate := a.Scorer.InShopCurrency(order, order.Total)

	note(order.TotalUnknown, "order.total", "order.originalTotal", "order.discountPercent")
	note(!hasRate, "order.total", "order.discount")
	note(!hasDiscount && (noBasket || len(order.Coupons) > 0), "order.discount", "order.discountPercent")
	note(len(order.Lines) == 0, "order.units", "order.products", "order.skus", "order.categories", "order.multiVariant")
	note(len(order.Lines) == 0, "order.returnForecast", "order.returnForecastValue")
	note(order.TotalUnknown || !hasRate, "order.returnForecastValue")
	note(noBasket, "order.coupons")
	note(noBasket && basket.ShippingMethod == "", "order.shippingMethod")
	note(noBasket && basket.Currency == "", "order.currency")
	note(woo.CountryCode(order.BillingCountry) == "", "order.billingCountry")
	note(noBilling, "order.billingPostcode", "order.billingTown", "order.shippingDiffers")
	note(noAddress, "order.shippingCountry", "order.shippingPostcode", "order.shippingTown", "order.newAddress")
	note(noAddress && a.Shopper.Phone == "", "order.newPhone")
	note(order.Gateway == "" && (order.TotalUnknown || !order.Total.IsZero()), "order.gateway")
	note(order.Traces.CreatedVia == "", "order.createdVia")
	note(order.Email == "", "customer.email", "customer.emailDomain", "customer.disposableEmail")
	return blanks
}

// truth is a value of three-valued logic, in which and is the lesser of two and or is the greater.
type truth int

const (
	isFalse truth = iota - 1
	isOpen
	isTrue
)

// restsOn names a blank field without which a condition that holds might not, or gives "".
func (c *condition) restsOn(blanks []string, e *env) string {
	if !slices.ContainsFunc(blanks, func(name string) bool { return c.fields[name] }) {
		return ""
	}
	w := weighing{clauses: c.clauses, blanks: blanks, env: e}
	if w.weigh(c.tree) == isTrue {
		return ""
	}
	return w.firstBlank
}

type weighing struct {
	clauses    []clause // those still to come
	blanks     []string
	env        *env
	firstBlank string
}

// weigh goes through the tree as splitClauses did.
func (w *weighing) weigh(node ast.Node) truth {
	inner, _ := negation(node)
	if _, _, negatesSeveral := joined(inner); negatesSeveral {
		return -w.weigh(inner)
	}
	if both, isBinary := node.(*ast.BinaryNode); isBinary {
		switch both.Operator {
		case "&&", "and":
			return min(w.weigh(both.Left), w.weigh(both.Right))
		case "||", "or":
			return max(w.weigh(both.Left), w.weigh(both.Right))
		}
	}
	return w.weighClause()
}

func (w *weighing) weighClause() truth {
	next := w.clauses[0]
	w.clauses = w.clauses[1:]
	for _, field := range next.fields {
		if slices.Contains(w.blanks, field.Name) {
			if w.firstBlank == "" {
				w.firstBlank = field.Name
			}
			return isOpen
		}
	}
	holds, err := run(next.program, w.env)
	switch {
	case err != nil:
		return isOpen
	case holds:
		return isTrue
	}
	return isFalse
}
