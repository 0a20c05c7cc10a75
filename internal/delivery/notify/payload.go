package notify

import (
	"maps"
	"strconv"

	"github.com/goodfaith-dev/goodfaith/internal/analysis/explain"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

type object = map[string]any

// payload is what docs/webhooks.md promises. Keys may be added, but never renamed or removed.
func (n Notifier) payload(c *ledger.Change, m Message) string {
	data := object{"event": eventObject(m), "customer": nil, "order": nil, "rule": nil, "hold": nil}
	if customer := m.Customer; customer != nil {
		signals := []object{}
		for _, signal := range customer.Signals() {
			signals = append(signals, object{"module": signal.Module, "code": signal.Code, "points": signal.Points, "reason": signal.Reason})
		}
		data["customer"] = object{
			"id": customer.ID, "email": orNull(customer.Email), "name": orNull(customer.Name), "url": n.PublicURL + "/customers/" + customer.ID,
			"score": customer.Rating().Score, "segment": customer.Rating().Segment, "signals": signals,
			"returnRisk": customer.Own.ReturnRisk.Score, "returnRiskTier": customer.Own.ReturnRisk.Tier,
			"blocked": customer.Blocked(), "allowlisted": customer.Allowlisted(),
			"scored": customer.Own.Scored, "concerns": append([]models.ConcernCode{}, customer.Concerns()...),
		}
	}
	if order := m.Order; order != nil {
		total := order.Total.StringFixed(max(2, -order.Total.Exponent()))
		about := object{
			"id": id(order.ID), "number": order.Number(), "status": order.Status, "total": total,
			"currency":  order.Currency,
			"createdAt": order.CreatedAt.UTC(),
		}
		if order.ID == 0 { // at checkout
			maps.Copy(about, object{"id": nil, "number": nil})
		}
		data["order"] = about
	}
	if rule := m.Rule; rule != nil {
		data["rule"] = object{"id": id(rule.ID), "name": rule.Name, "version": rule.Version, "trigger": rule.Trigger}
	}
	if hold := m.Hold; hold != nil {
		data["hold"] = object{"id": id(hold.ID), "status": hold.Status, "reason": hold.Reason, "detail": hold.Detail}
	}
	return marshal(object{"type": m.Type, "timestamp": c.Now.UTC(), "data": data})
}

func eventObject(m Message) object {
	e := m.Event
	if e.Kind == "" {
		return nil
	}
	event := object{"kind": e.Kind, "at": e.At.UTC(), "summary": explain.Summary(e)}
	for key, value := range map[string]string{
		"actor": e.Actor, "detail": e.Detail, "code": e.Code, "status": e.Status, "previousStatus": e.PreviousStatus, "linkedCustomerId": e.LinkedID,
	} {
		if value != "" {
			event[key] = value
		}
	}
	if moved := e.Score; moved != nil {
		maps.Copy(event, object{"previousScore": moved.From.Score, "score": moved.To.Score, "previousSegment": moved.From.Segment, "segment": moved.To.Segment, "cause": moved.Cause})
	}
	if e.Via != 0 {
		event["via"] = e.Via.Names()
	}
	if attack := e.Attack; attack != nil {
		maps.Copy(event, object{"scope": attack.Scope, "subjectId": attack.Subject.String(), "network": attack.Network, "declines": attack.Declines, "attempts": attack.Attempts, "until": attack.Until.UTC()})
	}
	return event
}

func id(number int64) string { return strconv.FormatInt(number, 10) }

func orNull(text string) any {
	if text == "" {
		return nil
	}
	return text
}
