package store_test

import (
	"encoding/json"
	"strings"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

func customer(id, email string, score int, edit func(*models.Customer)) *models.Customer {
	c := models.NewCustomer(id)
	c.Email, c.Computed.Score = email, score
	edit(c)
	return c
}

func (d database) addCustomers(customers ...*models.Customer) {
	d.t.Helper()
	added := func(c *models.Customer) store.CustomerChange { return store.CustomerChange{After: c} }
	d.write(func(tx store.Tx) error { return tx.PutCustomers(mapped(customers, added)) })
}

// search reads one customer to a page, and checks the count too.
func (d database) search(filter store.CustomerFilter, order store.CustomerOrder) string {
	d.t.Helper()
	var ids []string
	for after := (*store.Position[string])(nil); len(ids) < 10; {
		page := kit.Checked(d.SearchCustomers(filter, order, after, 1))(d.t)
		if len(page) == 0 {
			break
		}
		ids, after = append(ids, page[0].ID), &page[0]
	}
	kit.Equal(d.t, kit.Checked(d.CountCustomers(filter))(d.t), len(ids))
	return strings.Join(ids, " ")
}

func TestCustomersAreFilteredOnBothSidesOfEachBound(t *testing.T) {
	eachDatabase(t, func(t *testing.T, d database) {
		d.addCustomers(
			customer(ann, "ann_1@example.com", 30, func(c *models.Customer) {
				c.Name, c.Block, c.Computed.Segment = "Zoë Müller", &models.Decision{}, models.SegmentCaution
				c.Own.Stats = models.Stats{Orders: 4, RefundedOrders: 1, DisputesLost: 1, LastOrderAt: at(5)}
				c.Own.ReturnRisk.Score, c.Own.Unusual.Unusualness, c.Neighbours.Linked = 60, 40, 1
				c.Own.Signals = []models.Signal{{Code: "RETURN_RATE"}, {Code: "DISPUTES_LOST"}}
			}),
			customer(bob, "annx1@example.com", 50, func(c *models.Customer) {
				c.Flag, c.Own.Signals = &models.Decision{}, []models.Signal{{Code: "DISPUTES_LOST"}}
			}),
			customer(cat, "cat@example.com", 50, func(c *models.Customer) { c.Own.Placeholder = true }),
			customer(dan, "bot@example.com", 50, func(c *models.Customer) { c.InAttack = true }),
		)
		d.write(func(tx store.Tx) error {
			return tx.AddTags([]store.Tag{
				{CustomerID: ann, Tag: "a"}, {CustomerID: ann, Tag: "b"}, {CustomerID: dan, Tag: "a"},
			})
		})
		for text, want := range map[string]string{
			`{}`:                                             "a1 b2 c3",
			`{"search": "MULLER zoe"}`:                       "a1",
			`{"search": "ann_"}`:                             "a1",
			`{"search": "%"}`:                                "",
			`{"search": "bot"}`:                              "",
			`{"search": "bot@example.com"}`:                  "d4",
			`{"cardTester": true}`:                           "d4",
			`{"segments": ["CAUTION", "RISK"]}`:              "a1",
			`{"minScore": 30, "maxScore": 49}`:               "a1",
			`{"minScore": 31, "maxScore": 50}`:               "b2 c3",
			`{"blocked": true}`:                              "a1",
			`{"blocked": false, "flagged": false}`:           "c3",
			`{"placeholder": true}`:                          "c3",
			`{"linked": false}`:                              "b2 c3",
			`{"minOrders": 4, "minReturnRate": 25}`:          "a1",
			`{"minOrders": 5}`:                               "",
			`{"minReturnRate": 25.01}`:                       "",
			`{"minReturnRisk": 60}`:                          "a1",
			`{"minReturnRisk": 61}`:                          "",
			`{"minUnusualness": 40}`:                         "a1",
			`{"minUnusualness": 41}`:                         "",
			`{"signals": ["DISPUTES_LOST"]}`:                 "a1 b2",
			`{"signals": ["RETURN"]}`:                        "",
			`{"tags": ["a"]}`:                                "a1 d4",
			`{"tags": ["a", "b"]}`:                           "a1",
			`{"concerned": false}`:                           "b2 c3",
			`{"concerns": ["DISPUTE_OPEN"]}`:                 "",
			`{"concerns": ["DISPUTE_OPEN", "DISPUTE_LOST"]}`: "a1",
			`{"signals": ["DISPUTES_LOST", "RETURN_RATE"]}`:  "a1",
			`{"lastOrderFrom": "2026-12-01T00:00:05Z"}`:      "a1",
			`{"lastOrderFrom": "2026-12-01T00:00:06Z"}`:      "",
			`{"lastOrderBefore": "2026-12-01T00:00:05Z"}`:    "b2 c3",
		} {
			var filter store.CustomerFilter
			kit.Must(t, json.Unmarshal([]byte(text), &filter))
			kit.Equal(t, text+" "+d.search(filter, "SCORE_ASC"), text+" "+want)
		}
		kit.Equal(t, d.search(store.CustomerFilter{}, "SCORE_DESC"), "c3 b2 a1")
		kit.Equal(t, d.search(store.CustomerFilter{}, "RETURN_RISK_DESC"), "a1 c3 b2")
		kit.Equal(t, kit.Checked(d.SegmentCounts())(t),
			map[models.Segment]int{models.SegmentCaution: 1, models.SegmentNormal: 2})
	})
}

func TestAProfileAndItsSearchedRowChangeTogether(t *testing.T) {
	eachDatabase(t, func(t *testing.T, d database) {
		before := customer(ann, "ann@example.com", 30, func(*models.Customer) {})
		after := customer(ann, "ann@example.com", 70, func(c *models.Customer) { c.Own.ValidUntil = at(5) })
		d.addCustomers(before)
		d.write(func(tx store.Tx) error {
			return tx.PutCustomers([]store.CustomerChange{{Before: before, After: after}})
		})
		kit.Equal(t, kit.Checked(d.Customers([]string{ann, bob}))(t), map[string]*models.Customer{ann: after})
		kit.Equal(t, d.search(store.CustomerFilter{MinScore: new(70)}, "SCORE_ASC"), ann)
		kit.Equal(t, kit.Checked(d.CustomersDue(at(4), 9))(t), nil)
		kit.Equal(t, kit.Checked(d.CustomersDue(at(5), 9))(t), []string{ann})

		d.write(func(tx store.Tx) error { return tx.PutCustomers([]store.CustomerChange{{Before: after}}) })
		kit.Equal(t, len(kit.Checked(d.Customers([]string{ann}))(t)), 0)
		kit.Equal(t, d.search(store.CustomerFilter{}, "SCORE_ASC"), "")
	})
}

func TestALinkIsMirroredAndItsDismissalOutlivesIt(t *testing.T) {
	eachDatabase(t, func(t *testing.T, d database) {
		link := []models.Link{
			{CustomerID: ann, LinkedID: bob, Evidence: []models.Evidence{{OrderID: 1, LinkedOrderID: 2}}},
		}
		ofBob := func() []models.Link { return kit.Checked(d.Links([]string{bob}))(t)[bob] }
		mirror := models.Link{
			CustomerID: bob, LinkedID: ann, Evidence: []models.Evidence{{OrderID: 2, LinkedOrderID: 1}},
		}
		d.write(func(tx store.Tx) error { return tx.PutLinks(link) })
		kit.Equal(t, ofBob(), []models.Link{mirror})

		d.write(func(tx store.Tx) error { return tx.SetDismissal(ann, bob, &models.Decision{By: "Robin"}) })
		d.write(func(tx store.Tx) error { return tx.DeleteLinks(link) })
		kit.Equal(t, ofBob(), nil)
		d.write(func(tx store.Tx) error { return tx.PutLinks(link) })
		kit.Equal(t, ofBob()[0].Dismissal, &models.Decision{By: "Robin"})
		d.write(func(tx store.Tx) error { return tx.SetDismissal(bob, ann, nil) })
		kit.Equal(t, ofBob(), []models.Link{mirror})
	})
}

func TestAValueThatEverybodyHoldsHidesNoOtherValuesHolders(t *testing.T) {
	eachDatabase(t, func(t *testing.T, d database) {
		// The value 2 has more holders than one query reads.
		counts := map[models.Fingerprint]int{1: 3, 2: 2000, 3: 4, 4: 1}
		var holders []store.Holder
		for value, count := range counts {
			for _, id := range kit.Numbered("%08x", count) {
				holders = append(holders, store.Holder{Fingerprint: int64(value), CustomerID: id})
			}
		}
		d.write(func(tx store.Tx) error { return tx.ChangeHolders(holders, nil) })
		sizes := func(found map[models.Fingerprint][]string, err error) map[models.Fingerprint]int {
			kit.Must(t, err)
			sizes := map[models.Fingerprint]int{}
			for value, ids := range found {
				sizes[value] = len(ids)
			}
			return sizes
		}
		values, cutShort := []models.Fingerprint{1, 2, 3, 4, 5}, map[models.Fingerprint]int{1: 3, 2: 4, 3: 4, 4: 1}
		kit.Equal(t, sizes(d.Holders(values, 3)), cutShort)
		kit.Equal(t, sizes(d.FewHolders(values, 3)), cutShort)
		kit.Equal(t, sizes(d.SharedValues(3)), map[models.Fingerprint]int{1: 3, 2: 0, 3: 0})
	})
}

func TestAShareOfReturnersNeedsAHundredScoredCustomers(t *testing.T) {
	for sample, want := range map[store.ReturnerSample]bool{
		{Scored: 99, Low: 99}: false, {Scored: 100, Low: 15, Serial: 15}: false,
		{Scored: 100, Low: 16}: true, {Scored: 100, Serial: 16}: true,
	} {
		if sample.Exceeds(15) != want {
			t.Errorf("%+v: want %t", sample, want)
		}
	}
}
