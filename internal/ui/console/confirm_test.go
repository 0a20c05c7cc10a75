package console_test

import (
	"encoding/base64"
	"html"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

var (
	questionForm = regexp.MustCompile(`(?s)<form [^>]*action="([^"]*)" data-asks=.*?</form>`)
	hiddenInput  = regexp.MustCompile(`<input type="hidden" name="([^"]*)" value="([^"]*)"`)
)

// hiddenInputs lists the hidden inputs in some HTML, as name, value, name, value.
func hiddenInputs(form string) (inputs []string) {
	for _, input := range hiddenInput.FindAllStringSubmatch(form, -1) {
		inputs = append(inputs, html.UnescapeString(input[1]), html.UnescapeString(input[2]))
	}
	return inputs
}

func isQuestion(answer kit.Response) bool { return questionForm.MatchString(answer.Body) }

// agree sends the form with which the console has asked a question.
func agree(v kit.Visitor, question kit.Response) kit.Response {
	v.T.Helper()
	form := questionForm.FindStringSubmatch(question.Body)
	if form == nil {
		v.T.Fatalf("the answer %d is not a question:\n%s", question.Status, kit.MainOf(question.Body))
	}
	return v.Post(html.UnescapeString(form[1]), hiddenInputs(form[0])...)
}

// noticeOf returns the notice that an action has left for the next page.
func noticeOf(t *testing.T, answer kit.Response) string {
	t.Helper()
	for _, cookie := range (&http.Response{Header: answer.Header}).Cookies() {
		if cookie.Name == "goodfaith_notice" {
			return string(kit.Checked(base64.RawURLEncoding.DecodeString(cookie.Value))(t))
		}
	}
	return ""
}

func TestAllowlistingNamesTheBlocksThatItLifts(t *testing.T) {
	t.Parallel()
	for name, send := range map[string]func(*stage, kit.Visitor) kit.Response{
		"from the queue": func(_ *stage, v kit.Visitor) kit.Response {
			return v.Post("/holds/1/allowlist", "reason", kit.Markup)
		},
		"from the list": func(s *stage, v kit.Visitor) kit.Response {
			return v.Post("/customers", "action", "allowlist", "id", s.ID(sam), "id", s.ID(pat), "reason", kit.Markup)
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newStage(t)
			s.held()
			s.Do(`mutation($id: ID!, $why: String) { blockCustomer(id: $id, reason: $why) { id } }`, "id", s.ID(pat), "why", kit.Markup)
			reviewer := kit.SignIn(s.As("REVIEWER"))
			first := send(s, reviewer)
			kit.Contains(t, first.Body, pat+" was blocked by admin on 1 Dec 2026 (“&lt;img src=x&gt;", "lifts that block")
			kit.Lacks(t, first.Body, sam, "<img src=x", "also deletes")

			blockedPat(s)
			kit.Equal(t, agree(reviewer, first).Status, http.StatusConflict)
			second := send(s, reviewer)
			kit.Contains(t, second.Body, "also deletes the blocks on the address on order #1.")
			s.Customer(pat, "blocked").Is(t, `{"blocked": true}`)
			kit.Contains(t, s.Do(theHold).String(), `"HELD"`)

			kit.Equal(t, agree(reviewer, second).Status, http.StatusSeeOther)
			kit.Equal(t, s.Customer(pat, "allowlist { reason }").Get("allowlist.reason").String(), kit.Markup)
			s.Do(theBlocks).Get("blocks.nodes").Is(t, `[]`)
		})
	}
}

func TestOtherActionsOnCustomersNameWhatTheyLift(t *testing.T) {
	t.Parallel()
	s := newStage(t)
	blockedPat(s)
	byAPI(`allowlistCustomer(id: "$sam") { id }`)(s)
	reviewer := kit.SignIn(s.As("REVIEWER"))
	asked := func(inputs ...string) string { return kit.MainOf(reviewer.Post("/customers", inputs...).Body) }
	kit.Contains(t, asked("action", "unblock", "id", s.ID(pat)), "also deletes the blocks on the address")
	kit.Contains(t, asked("action", "block", "id", s.ID(sam)), sam+" was allowlisted by admin")
	kit.Contains(t, reviewer.Post("/orders/4/block", "id", s.ID(sam)).Body, sam+" was allowlisted by admin")
	kit.Contains(t, asked("action", "allowlist", "matching", "/customers"), "Allowlist 2 customers?", "lifts the block on 1 customer")
	kit.Contains(t, asked("action", "block", "matching", "/customers"), "takes 1 customer off the allowlist")
	kit.Lacks(t, asked("action", "allowlist", "matching", "/customers?blocked=no"), "lifts the block")
	kit.Equal(t, []int{s.CountCustomers("blocked: true"), s.CountCustomers("allowlisted: true")}, []int{1, 1})
}

func TestLiftingABlockSaysWhatStillRefusesTheDetail(t *testing.T) {
	t.Parallel()
	s := newStage(t)
	blockedPat(s)
	byAPI(`a: addBlock(kind: ADDRESS, value: "1 Elm St, 78701, US") { id }
		b: addBlock(kind: IP_RANGE, value: "203.0.113.9") { id }
		c: addBlock(kind: IP_RANGE, value: "203.0.113.0/24") { id }
		d: addBlock(kind: EMAIL_DOMAIN, value: "a.spam.example") { id }
		e: addBlock(kind: EMAIL_DOMAIN, value: "spam.example", until: "2026-12-01T01:00:00Z") { id }`)(s)
	s.Do(`{ blocks { nodes { coveredBy { id } } } }`).Get("blocks.nodes.coveredBy.id").Is(t, `[[], ["6"], [], ["4"], ["1"], ["2"]]`)
	s.Clock.Advance(time.Hour)
	s.Do(`{ ended: block(id: 6) { id } block(id: 5) { coveredBy { id } } }`).Is(t, `{"ended": null, "block": {"coveredBy": []}}`)

	reviewer := kit.SignIn(s.As("REVIEWER"))
	for id, remains := range map[string]string{"2": "another block on the address of " + pat, "3": "another block on 203.0.113.0/24"} {
		question := reviewer.Post("/blocks/" + id + "/remove")
		kit.Contains(t, question.Body, remains)
		kit.Contains(t, noticeOf(t, agree(reviewer, question)), "Lifted the block.", remains)
	}
	last := reviewer.Post("/blocks/1/remove")
	kit.Contains(t, last.Body, "stays blocked under their own email")
	kit.Equal(t, noticeOf(t, agree(reviewer, last)), "Lifted the block.")
	kit.Contains(t, agree(reviewer, last).Body, "has ended, or has been lifted")
}

func TestABlockKeepsItsEndUnlessANewOneIsGiven(t *testing.T) {
	t.Parallel()
	s := newStage(t)
	reviewer := kit.SignIn(s.As("REVIEWER"))
	add := func(until string) string {
		return noticeOf(t, reviewer.Post("/blocks", "kind", "PHONE", "value", "+1 217 555 0134", "until", until))
	}
	kit.Contains(t, add("2031-05-06"), "ends after 6 May 2031")
	kit.Contains(t, add(""), "ends after 6 May 2031")
	kit.Contains(t, add("2032-05-06"), "ends after 6 May 2032")
	kit.Contains(t, reviewer.Page("/blocks"), `data-values="until=2032-05-06"`)

	byAPI(`setBlockEnd(id: 1, until: "2031-05-06T15:30:00Z") { id }`)(s)
	kit.Contains(t, noticeOf(t, reviewer.Post("/blocks/1/end", "until", "2031-05-06")), "ends on 6 May 2031, 15:30")
	kit.Contains(t, noticeOf(t, reviewer.Post("/blocks/1/end", "until", "")), "has no end")
	s.Do(theBlocks).Get("blocks.nodes.until").Is(t, `[null]`)
}

func TestEnteringADisputeAsksBeforeItOverwritesOrExceedsTheOrder(t *testing.T) {
	t.Parallel()
	s := newStage(t)
	byAPI(`enterDispute(input: {orderId: 1, status: LOST, reason: "Fraud", amount: "50"}) { id }`)(s)
	s.Clock.Advance(time.Hour)
	reviewer := kit.SignIn(s.As("REVIEWER"))
	question := reviewer.Post("/disputes", "order", "1", "number", "1", "status", "OPEN")
	kit.Contains(t, question.Body, "Order #1 already has dispute 1", "is lost", "on that order” to 2.")
	reviewer.Submit("/disputes", "order", "1", "number", "2", "status", "WON", "amount", "100")
	s.Do(theDispute).Get("order.disputes.status").Is(t, `["LOST", "WON"]`)
	kit.Contains(t, reviewer.Post("/disputes/1/2/lost").Body, "already has dispute 2", "is won")

	agree(reviewer, reviewer.Post("/disputes", "order", "1", "number", "1", "status", "OPEN"))
	s.Do(`{ order(id: 1) { disputes { status amount reason openedAt closedAt } } }`).Get("order.disputes.0").Is(t,
		`{"status": "OPEN", "amount": null, "reason": "", "openedAt": "2026-12-01T01:00:00Z", "closedAt": null}`)

	question = reviewer.Post("/disputes", "order", "2", "status", "OPEN", "amount", "100.01")
	kit.Contains(t, question.Body, "$100.01 is more than the order’s total of $100.00")
	s.Do(`{ order(id: 2) { disputes { id } } }`).Get("order.disputes").Is(t, `[]`)
	agree(reviewer, question)
	reviewer.Submit("/disputes", "orderId", "2", "status", "LOST", "amount", "100.01")
}

func TestEditingADisputeStoresWhatWasTyped(t *testing.T) {
	t.Parallel()
	s := newStage(t)
	s.Clock.Advance(45 * time.Second)
	byAPI(`enterDispute(input: {orderId: 1, status: LOST, reason: "Fraud", reference: "PP-1", amount: "50"}) { id }`)(s)
	s.Clock.Advance(time.Hour)
	reviewer := kit.SignIn(s.As("REVIEWER"))
	stored := func() kit.Value {
		return s.Do(`{ order(id: 1) { disputes { status amount reason reference openedAt closedAt } } }`).Get("order.disputes.0")
	}
	form := []string{"orderId", "1", "number", "1", "openedAt", "2026-12-01T00:00", "amount", "", "reason", "", "reference", ""}
	reviewer.Submit("/disputes", append(form, "status", "WON", "closedAt", "2026-12-01T00:00")...)
	stored().Is(t, `{"status": "WON", "amount": null, "reason": "", "reference": null,
		"openedAt": "2026-12-01T00:00:45Z", "closedAt": "2026-12-01T00:00:45Z"}`)
	reviewer.Submit("/disputes", append(form, "status", "WON", "closedAt", "")...)
	stored().Get("closedAt").Is(t, `"2026-12-01T01:00:45Z"`)

	refused := reviewer.Post("/disputes", append(form, "status", "OPEN", "closedAt", "2026-12-01T01:00")...)
	kit.Contains(t, refused.Body, "An open dispute has no decided date")
	stored().Get("status").Is(t, `"WON"`)
}

func TestTheInspectorAndTheRuleTestTakeAnOrdersNumber(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState)
	g.AddRule("ORDER_ACCEPTED", "true", `actions: [{flag: {}}]`)
	for _, order := range []struct{ email, number string }{{pat, "2"}, {sam, "WC-77"}} {
		g.Sync(func(w *mockshop.Writer) {
			placed := kit.Order(order.email)
			placed.Meta = map[string]string{"_order_number": order.number}
			w.Place(placed)
		})
	}
	admin := kit.SignIn(g.Client)
	rule := strings.Fields("trigger ORDER_ACCEPTED condition true action.kind FLAG")
	for number, want := range map[string][2]string{"2": {pat, sam}, "WC-77": {sam, pat}} {
		for _, answer := range []kit.Response{
			admin.Get("/inspector?subject=%23" + number), admin.Post("/rules/test", append(rule, "subject", number)...),
		} {
			kit.Contains(t, kit.MainOf(answer.Body), want[0], "<bdi>#"+number+"</bdi>")
			kit.Lacks(t, kit.MainOf(answer.Body), want[1])
		}
	}
	kit.Contains(t, admin.Get("/inspector?subject=404").Body, "No order has the number 404")
}
