package holds

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
	"github.com/goodfaith-dev/goodfaith/models"
)

func (q *Queue) release(ctx context.Context, p *purchase, hold *models.Hold, _ *models.Job) (outcome, error) {
	root := p.root()
	if root.onHold() && !hold.DespiteDispute && maybeDisputed(hold, p.order, root.GatewayHeldFrom) {
		reached := suspectDispute(hold)
		reached.detail = "The order was not released. " + reached.detail
		return reached, nil
	}
	needs := func(m *member) bool { return m.heldBy(hold) || (m.authorised() && !m.hasMetaOf(hold) && !hold.Lifted) }
	err := p.change(ctx, needs, func(m *member) (string, rest.HoldMeta) {
		meta := rest.HoldMeta{Text: releasedMeta(hold)}
		switch {
		case !m.hasMetaOf(hold):
			return models.StatusProcessing, meta
		case hold.Lifted && m.authorised():
			return "", meta
		}
		return cmp.Or(m.HoldMeta.HeldFrom, models.StatusProcessing), meta
	})
	if err != nil {
		return outcome{}, err
	}
	released := p.any(func(m *member) bool { return m.HoldMeta.Text == releasedMeta(hold) })
	switch {
	case hold.Lifted && root.authorised():
		detail := "The order stays on hold, as it was before. " + onlyAuthorised + " " + captureByHand
		return outcome{status: models.HoldReleased, detail: detail, note: decisionNote("Released", hold)}, nil
	case released:
		detail := p.releasedDetail(ctx, hold)
		return outcome{status: models.HoldReleased, detail: detail, note: decisionNote("Released", hold)}, nil
	case p.any((*member).ready):
		detail := fmt.Sprintf("The order was in %s already, so nothing changed in the shop.", root.Status)
		return outcome{status: models.HoldReleased, detail: detail}, nil
	}
	detail := fmt.Sprintf("The order is %s, and not by this hold, so it was left alone.", root.Status)
	return outcome{status: models.HoldOvertaken, detail: detail}, nil
}

// releasedDetail says what has become of the money, by what the gateway has left on the order.
func (p *purchase) releasedDetail(ctx context.Context, hold *models.Hold) string {
	root := p.root()
	if !hold.Authorised && !p.order.Traces.Uncaptured {
		return fmt.Sprintf("The order is back in %s.", root.Status)
	}
	if root.means(models.MeaningUnpaid) {
		return "The payment could not be captured, so the order is " + root.Status + ". See its notes in WooCommerce."
	}
	detail := fmt.Sprintf("The order is in %s", root.Status)
	if err := p.readStored(ctx); err != nil || p.unreadable != nil {
		return detail + ". See in WooCommerce whether its payment was captured."
	}
	if p.order.Traces.Uncaptured {
		return detail + ", but its payment has not been captured. " + howToCapture(p.order)
	}
	return detail + ", and its payment has been captured."
}

func decisionNote(what string, hold *models.Hold) string {
	return strings.TrimSpace(fmt.Sprintf("%s in Goodfaith by %s. %s", what, hold.Decision.By, hold.Decision.Reason))
}
