package woo

import (
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// tracker is where a plugin keeps a parcel's tracking number.
type tracker struct {
	key string
	// dateField has the date of dispatch within the key's serialised value, and dateKey has it in meta of its own.
	dateField, dateKey string
}

func (t tracker) metaKeys() []string { return []string{t.key, t.dateKey} }

var trackers = []tracker{
	// WooCommerce Shipment Tracking, Advanced Shipment Tracking, and the many services that write to them
	{key: "_wc_shipment_tracking_items", dateField: "date_shipped"},
	{key: "_tracking_number", dateKey: "_date_shipped"},        // Shipment Tracking, older releases
	{key: "_aftership_tracking_items", dateField: "ship_date"}, // AfterShip
	{key: "_aftership_tracking_number"},
	{key: "ywot_tracking_code", dateKey: "ywot_pick_up_date"}, // YITH Order & Shipment Tracking
}

// trackedAt is when a tracking number says that goods first left, or zero.
func (b builder) trackedAt(order *models.Order, r *record) time.Time {
	var first time.Time
	tracked := false
	for _, plugin := range trackers {
		if !isSet(r.meta(plugin.key)) {
			continue
		}
		tracked = true
		dates := []string{r.meta(plugin.dateKey)}
		if plugin.dateField != "" {
			dates = serializedValues(r.rawMeta(plugin.key), plugin.dateField)
		}
		for _, date := range dates {
			first = earliest(first, b.dayOrTime(date))
		}
	}
	if !tracked || (first.IsZero() && !order.CompletedAt.IsZero()) {
		return time.Time{}
	}
	// Most plugins keep only the day, and some not even that. Nothing left before it was ordered.
	if first.Before(order.CreatedAt) {
		return order.CreatedAt
	}
	return first
}

func (b builder) dayOrTime(text string) time.Time {
	if len(text) == len(time.DateOnly) && text[4] == '-' {
		text += " 00:00:00"
	}
	return b.date(text, b.location)
}

// earliest passes over a zero time.
func earliest(a, b time.Time) time.Time {
	if a.IsZero() || (!b.IsZero() && b.Before(a)) {
		return b
	}
	return a
}
