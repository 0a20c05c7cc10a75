package console_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app/pairing"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// routeCase is one valid request to the console. Each case has a shop of its own, in which pat has placed orders 1 to 3
// and sam orders 4 to 6, all to one address. In do, form and query, $pat and $sam stand for their ids, and $id for
// what given has put into the stage's id.
type routeCase struct {
	do    string       // the method and the address
	form  string       // the inputs of a POST, as a query string. Any question that follows is agreed to
	role  string       // the lowest role that may do it. The default is VIEWER for a GET, and REVIEWER for a POST
	given func(*stage) // what has happened before
	shows string       // text in the answer, or else in the notice that follows it
	query string       // reads the effect through the API
	want  string       // text that the query's answer has after the request, and not before

	onlyReads bool // excuses a POST above VIEWER from having a query
}

const (
	asAdmin  = "ADMIN"
	asViewer = "VIEWER"

	patsLabels = `{ customer(id: "$pat") { blocked allowlisted flagged tags notes { text } holdThreshold } }`
	patsLinks  = `{ customer(id: "$pat") { linkedAccounts { customer { email } } } }`
	theHold    = `{ hold(id: 1) { status decision { reason } customer { allowlisted } } }`
	theQueue   = `{ queuedActions { nodes { id } } }`
	theDispute = `{ order(id: 1) { disputes { status amount reason } } }`
	theBlocks  = `{ blocks { nodes { value until } } }`
	theDevices = `{ taintedDevices { nodes { taint { reason } } } deviceOverrides { declines } }`
	theRules   = `{ rules { name mode version pause { by } } }`
	theStatus  = `{ status { orders freeze { decision { reason } } automationPause { reason } } }`
	theLists   = `{ lists { name entries } }`
	theHooks   = `{ webhookEndpoints { name enabled } deliveries { nodes { status } } }`
	theAudit   = `{ auditLog { nodes { action } } }`
	theKeys    = `{ apiKeys { name revokedAt } }`

	ruleForm = "name=Mine&trigger=ORDER_ACCEPTED&condition=order.total > 10&action.kind=HOLD"
)

var routeCases = []routeCase{
	{do: "GET /", shows: "Overview"},
	{do: "POST /sync", given: (*stage).unreadOrder, query: theStatus, want: `"orders":7`},
	{do: "GET /reports", shows: "Export to a spreadsheet"},
	{do: "GET /forecast", shows: "Forecast"},
	{do: "POST /forecast/train", role: asAdmin, query: `{ forecastModel { version } }`, want: `"version":2`},
	{do: "POST /setup", form: "step=MAIL", role: asAdmin,
		query: `{ setupSteps { kind done } }`, want: `{"done":true,"kind":"MAIL"}`},
	{do: "POST /reused-coupons", role: asViewer, shows: "coupon"},

	{do: "GET /downloads/holds.csv?month=2026-12", given: (*stage).held, shows: pat},
	{do: "GET /downloads/flagged.csv?month=2026-12&semicolons=true", given: byAPI(`flagCustomers(ids: ["$pat"]) { id }`),
		shows: pat + ";"},
	{do: "GET /downloads/serial-returners.csv?month=2026-12", given: (*stage).serialReturner, shows: "kim@example.com"},
	{do: "GET /downloads/customers.csv?search=sam", shows: sam},
	{do: "GET /downloads/blocks.csv", given: blockedDomain, shows: "spam.example"},

	{do: "GET /holds", given: (*stage).held, shows: "/orders/7"},
	{do: "GET /holds/decided", given: all((*stage).held, byAPI(`releaseHold(id: 1) { id }`)), shows: "/orders/7"},
	{do: "GET /alerts", shows: "Review queue"},
	{do: "POST /holds/1/release", form: "reason=Fine", given: (*stage).held, query: theHold,
		want: `{"reason":"Fine"},"status":"RELEASED"`},
	{do: "POST /holds/1/cancel", form: "reason=Fraud", given: (*stage).held, query: theHold,
		want: `{"reason":"Fraud"},"status":"CANCELLED"`},
	{do: "POST /holds/1/allowlist", given: (*stage).held, query: theHold, want: `"allowlisted":true`},
	{do: "GET /automation/queue", given: (*stage).queued, shows: "Cancel the order"},
	{do: "POST /automation/queue/drop", given: (*stage).queued, query: theQueue, want: `"nodes":[]`},
	{do: "POST /queued/1/drop", given: (*stage).queued, query: theQueue, want: `"nodes":[]`},

	{do: "GET /orders", shows: "6 orders"},
	{do: "GET /orders/1", shows: pat},
	{do: "POST /orders/1/addresses", shows: "1 Elm St", query: theAudit, want: "ADDRESSES_READ"},
	{do: "POST /orders/1/block/ask", role: asViewer, shows: "Block " + pat},
	{do: "POST /orders/1/block", form: "id=$pat", query: patsLabels, want: `"blocked":true`},
	{do: "POST /orders/$id/confirm", given: (*stage).impersonated,
		query: `{ order(id: $id) { customer { email } } }`, want: pat},

	{do: "GET /customers", shows: sam},
	{do: "GET /customers/$pat", shows: pat},
	{do: "GET /customers/$pat/orders", shows: "/orders/3"},
	{do: "GET /customers/$pat/returns", given: disputed, shows: "Not received"},
	{do: "GET /customers/$pat/timeline", given: blockedPat, shows: "Fraud"},
	{do: "GET /customers/$pat/export", role: asAdmin, shows: pat},
	{do: "POST /customers", form: "id=$pat&action=block", query: patsLabels, want: `"blocked":true`},
	{do: "POST /customers", form: "id=$pat&action=unblock", given: blockedPat, query: patsLabels, want: `"blocked":false`},
	{do: "POST /customers", form: "id=$pat&action=allowlist", query: patsLabels, want: `"allowlisted":true`},
	{do: "POST /customers", form: "id=$pat&action=unallowlist", given: byAPI(`allowlistCustomer(id: "$pat") { id }`),
		query: patsLabels, want: `"allowlisted":false`},
	{do: "POST /customers", form: "id=$pat&action=flag", query: patsLabels, want: `"flagged":true`},
	{do: "POST /customers", form: "id=$pat&action=unflag", given: byAPI(`flagCustomers(ids: ["$pat"]) { id }`),
		query: patsLabels, want: `"flagged":false`},
	{do: "POST /customers", form: "id=$pat&action=note&text=Called", query: patsLabels, want: "Called"},
	{do: "POST /customers", form: "id=$pat&action=tag&tags=a, b", query: patsLabels, want: `"tags":["a","b"]`},
	{do: "POST /customers", form: "id=$pat&action=untag&tags=a, b", given: tagged, query: patsLabels, want: `["a, b"]`},
	{do: "POST /customers", form: "id=$pat&action=untag&tag=a, b", given: tagged, query: patsLabels, want: `["a","b"]`},
	{do: "POST /customers", form: "matching=/customers&action=untag&tags=a, b", given: tagged,
		query: patsLabels, want: `["a, b"]`},
	{do: "POST /customers", form: "id=$pat&action=recalculate", given: (*stage).unreadCancellation,
		query: `{ order(id: 1) { status } }`, want: "cancelled"},
	{do: "POST /customers/import", form: "list=BLOCKLIST&text=" + pat, query: patsLabels, want: `"blocked":true`},
	{do: "POST /customers/$pat/threshold", form: "threshold=70", query: patsLabels, want: `"holdThreshold":70`},
	{do: "POST /customers/$pat/erase", role: asAdmin, query: `{ order(id: 1) { customer { id } } }`, want: `"customer":null`},
	{do: "POST /notes/1/delete", given: byAPI(`addNote(id: "$pat", text: "x") { id }`), query: patsLabels, want: `"notes":[]`},

	{do: "GET /rings", shows: "Show graph"},
	{do: "GET /customers/$pat/links", shows: sam},
	{do: "POST /customers/$pat/links/$sam/dismiss", query: patsLinks, want: `"linkedAccounts":[]`},
	{do: "POST /customers/$pat/links/$sam/restore", given: byAPI(`dismissLink(id: "$pat", linkedId: "$sam") { id }`),
		query: patsLinks, want: sam},
	{do: "POST /shared/$id/mark", given: (*stage).sharedAddress,
		query: `{ understanding { sharedMarks { kinds } } }`, want: "ADDRESS"},
	{do: "POST /shared/$id/unmark", given: all((*stage).sharedAddress, byAPI(`markShared(fingerprint: "$id") { completesOrders }`)),
		query: `{ understanding { sharedMarks { kinds } } }`, want: `"sharedMarks":[]`},

	{do: "GET /disputes", given: disputed, shows: "/disputes/1/1"},
	{do: "GET /disputes/1/1", given: disputed, shows: "Not received"},
	{do: "POST /disputes", form: "order=1&status=WON&amount=20&reason=Late", query: theDispute,
		want: `{"amount":"20.00","reason":"Late","status":"WON"}`},
	{do: "POST /disputes/1/1/lost", query: theDispute, want: "LOST"},
	{do: "POST /disputes/1/1/void", given: disputed, query: theDispute, want: `"disputes":[]`},
	{do: "POST /disputes/1/1/revert", given: disputed, query: theDispute, want: `"disputes":[]`},

	{do: "GET /refusals", given: (*stage).refused, shows: "new@spam.example"},
	{do: "POST /refusals/$id/let-through", form: "reason=Known", given: (*stage).refused,
		query: `{ refusals { nodes { letThrough { reason } } } }`, want: "Known"},
	{do: "GET /blocks", given: blockedDomain, shows: "spam.example"},
	{do: "POST /blocks", form: "kind=EMAIL_DOMAIN&value=spam.example", query: theBlocks, want: "spam.example"},
	{do: "POST /blocks/import", form: "kind=EMAIL_DOMAIN&text=spam.example", query: theBlocks, want: "spam.example"},
	{do: "POST /blocks/preview", form: "id=$pat", role: asViewer, shows: sam},
	{do: "POST /blocks/1/end", form: "until=2031-05-06", given: blockedDomain, query: theBlocks, want: "2031-05-07T"},
	{do: "POST /blocks/1/remove", given: blockedDomain, query: theBlocks, want: `"nodes":[]`},
	{do: "GET /coupons", shows: "once per person"},
	{do: "POST /coupons", form: "add=Welcome", role: asAdmin,
		query: `{ settings { coupons { oncePerPerson } } }`, want: `["welcome"]`},

	{do: "POST /refusals/$id/end-waiver", given: all((*stage).refused, byAPI(`letThrough(reference: "$id") { reference }`)),
		query: `{ refusals { nodes { letThroughEnded { by } } } }`, want: `"by"`},
	{do: "POST /card-testing/close", given: (*stage).attacked, query: `{ shopAttacks { active } }`, want: `"active":false`},
	{do: "POST /attacks/$id/undo", given: (*stage).falseAlarm, query: `{ shopAttacks { active } }`, want: `"active":true`},
	{do: "POST /mass-edit", role: asAdmin, given: (*stage).massEdit,
		query: `{ status { massEdit { orders } } }`, want: `"massEdit":null`},
	{do: "GET /card-testing", given: (*stage).lockedOut, shows: "203.0.113."},
	{do: "POST /card-testing/dismiss", given: (*stage).attacked, query: `{ shopAttacks { active } }`, want: `"active":false`},
	{do: "POST /lockouts/$id/clear", given: (*stage).lockedOut, query: `{ lockouts { scope } }`, want: `"lockouts":[]`},
	{do: "POST /freeze", form: "minutes=5&reason=Bots", query: theStatus, want: "Bots"},
	{do: "POST /unfreeze", given: byAPI(`freezeCheckout { orders }`), query: theStatus, want: `"freeze":null`},
	{do: "GET /devices", given: (*stage).knownDevice, shows: "Declines: 9"},
	{do: "POST /devices/$id/taint", form: "reason=Bots", given: (*stage).knownDevice, query: theDevices, want: "Bots"},
	{do: "POST /devices/$id/clear", given: all((*stage).knownDevice, byAPI(`taintDevice(device: {id: "$id"}) { id }`)),
		query: theDevices, want: `"nodes":[]`},
	{do: "POST /devices/$id/override", form: "declines=20", given: (*stage).knownDevice, query: theDevices, want: `"declines":20`},
	{do: "POST /devices/$id/reset", given: (*stage).knownDevice, query: theDevices, want: `"deviceOverrides":[]`},

	{do: "GET /rules", given: (*stage).held, shows: "/rules/1"},
	{do: "GET /rules/1", given: (*stage).held, shows: "Fired"},
	{do: "GET /rules/1/versions", given: (*stage).held, shows: "Version 1"},
	{do: "GET /rules/1/undo", given: (*stage).held, shows: "Releases the order"},
	{do: "GET /rules/new", role: asAdmin, shows: `name="condition"`},
	{do: "GET /rules/1/edit", role: asAdmin, given: (*stage).held, shows: `value="Test"`},
	{do: "GET /inspector?subject=%237", given: (*stage).held, shows: pat},
	{do: "POST /rules", form: ruleForm + "&mode=LIVE&preview=yes", role: asAdmin, query: theRules, want: `"LIVE","name":"Mine"`},
	{do: "POST /rules/1", form: ruleForm, role: asAdmin, given: (*stage).held, query: theRules, want: `"name":"Mine"`},
	{do: "POST /rules/1/mode", form: "mode=OFF", role: asAdmin, given: (*stage).held, query: theRules, want: `"mode":"OFF"`},
	{do: "POST /rules/1/restore", form: "version=1&preview=yes", role: asAdmin, given: (*stage).editedRule,
		query: theRules, want: `"name":"Test"`},
	{do: "POST /rules/1/resume", form: "preview=yes", role: asAdmin, given: (*stage).pausedRule, query: theRules, want: `"pause":null`},
	{do: "POST /rules/1/delete", role: asAdmin, given: (*stage).held, query: theRules, want: `"rules":[]`},
	{do: "POST /rules/1/undo", form: "from=2026-12-01T00:00:00Z", role: asAdmin, given: (*stage).held,
		query: theHold, want: `"status":"RELEAS`},
	{do: "POST /rules/check", form: "trigger=ORDER_ACCEPTED&condition=true", role: asViewer, shows: "The condition is valid"},
	{do: "POST /rules/fields", form: "trigger=ORDER_ACCEPTED", role: asAdmin, onlyReads: true, shows: "order.total"},
	{do: "POST /rules/test", form: ruleForm + "&subject=1", role: asViewer, shows: "Would fire"},
	{do: "POST /rules/backtest", form: ruleForm, role: asViewer, shows: "6 times"},
	{do: "POST /automation/pause", form: "reason=Wait", query: theStatus, want: "Wait"},
	{do: "POST /automation/resume", role: asAdmin, given: (*stage).queued, query: theStatus, want: `"automationPause":null`},

	{do: "GET /lists", given: listed, shows: "/lists/odd"},
	{do: "GET /lists/odd", given: listed, shows: "bin.example"},
	{do: "POST /lists", form: "name=odd&text=bin.example", role: asAdmin, query: theLists, want: "bin.example"},
	{do: "POST /lists/odd/remove", form: "entry=bin.example", role: asAdmin, given: listed, query: theLists, want: `["trash.example"]`},
	{do: "POST /lists/odd/delete", role: asAdmin, given: listed, query: theLists, want: `"lists":[]`},

	{do: "GET /webhooks", role: asAdmin, given: (*stage).endpoint, shows: "/webhooks/1/ping"},
	{do: "POST /webhooks", form: "url=http://127.0.0.1/hook&name=Depot&format=STANDARD", role: asAdmin, shows: "whsec_",
		query: theHooks, want: "Depot"},
	{do: "POST /webhooks/1/edit", form: "name=Depot", role: asAdmin, given: (*stage).endpoint, query: theHooks, want: "Depot"},
	{do: "POST /webhooks/1/switch", form: "enabled=false", role: asAdmin, given: (*stage).endpoint,
		query: theHooks, want: `"enabled":false`},
	{do: "POST /webhooks/1/ping", role: asAdmin, given: (*stage).endpoint, query: theHooks, want: "DELIVERED"},
	{do: "POST /webhooks/1/rotate", role: asAdmin, given: (*stage).endpoint, shows: "whsec_", query: theAudit, want: "ROTATED"},
	{do: "POST /webhooks/1/delete", role: asAdmin, given: (*stage).endpoint, query: theHooks, want: `"webhookEndpoints":[]`},
	{do: "POST /deliveries/1/replay", role: asAdmin, given: all((*stage).endpoint, byAPI(`pingWebhookEndpoint(id: 1) { id }`)),
		query: `{ deliveries { nodes { attempts { __typename } } } }`, want: `},{`},

	{do: "GET /understanding", shows: "completed"},
	{do: "POST /understanding", form: "addTo=storeCredit&value=gift", role: asAdmin,
		query: `{ settings { understanding { storeCredit } } }`, want: `"gift"`},
	{do: "POST /understanding/review", form: "addTo=storeCredit&value=gift", role: asViewer, shows: "Take gift as store credit"},
	{do: "GET /settings", shows: "High rate"},
	{do: "POST /settings", form: "saved:minimumOrders=3&minimumOrders=4", role: asAdmin,
		query: `{ settings { minimumOrders } }`, want: `"minimumOrders":4`},
	{do: "POST /settings/review", form: "saved:minimumOrders=3&minimumOrders=4", role: asViewer, shows: "Minimum orders"},
	{do: "POST /settings/suggest", role: asViewer, shows: "Suggest"},

	{do: "GET /wordpress", role: asAdmin, given: (*stage).paired, shows: "/wordpress/unpair"},
	{do: "POST /wordpress/code", role: asAdmin, shows: "Pairing code", query: theAudit, want: "PAIRING_CODE"},
	{do: "POST /wordpress/check", role: asAdmin, given: (*stage).paired, shows: "can change the shop’s orders",
		query: `{ pairing { checkedAt problem } }`, want: `"checkedAt":"2026-12-01T00:01:00Z","problem":null`},
	{do: "POST /wordpress/unpair", role: asAdmin, given: (*stage).paired, query: `{ pairing { by } }`, want: `"pairing":null`},
	{do: "GET /keys", role: asAdmin, shows: "admin"},
	{do: "POST /keys", form: "name=Depot&role=VIEWER", role: asAdmin, shows: "The key for Depot", query: theKeys, want: "Depot"},
	{do: "POST /keys/$id/revoke", role: asAdmin, given: (*stage).spareKey, query: theKeys, want: `"Depot","revokedAt":"2026`},
	{do: "GET /audit", role: asAdmin, given: blockedPat, shows: "Customer blocked"},
}

// routeOf returns the pattern of the route that serves a method and an address, or "".
func routeOf(do string) string {
	method, address, _ := strings.Cut(do, " ")
	path, _, _ := strings.Cut(address, "?")
	_, pattern := routeMux.Handler(&http.Request{Method: method, URL: &url.URL{Path: path}})
	return pattern
}

var routeMux = func() *http.ServeMux {
	mux := http.NewServeMux()
	for _, pattern := range console.Routes() {
		mux.Handle(pattern, http.NotFoundHandler())
	}
	return mux
}()

func (c routeCase) isPost() bool { return strings.HasPrefix(c.do, "POST ") }

func (c routeCase) lowestRole() string {
	if c.isPost() {
		return cmp.Or(c.role, "REVIEWER")
	}
	return cmp.Or(c.role, asViewer)
}

// lowestRoles has the lowest role for which some case of a route succeeds.
func lowestRoles() map[string]string {
	roles := map[string]string{}
	for _, c := range routeCases {
		if route := routeOf(c.do); roles[route] == "" || models.Role(roles[route]).Covers(models.Role(c.lowestRole())) {
			roles[route] = c.lowestRole()
		}
	}
	return roles
}

func TestEveryRouteHasACase(t *testing.T) {
	roles := lowestRoles()
	for _, route := range console.Routes() {
		if roles[route] == "" {
			t.Errorf("%s has no entry in routeCases", route)
		}
	}
	for _, c := range routeCases {
		onlyReads := !c.isPost() || c.role == asViewer || c.onlyReads
		if checksEffect := c.query != "" && c.want != ""; !checksEffect && c.shows == "" {
			t.Errorf("%s checks nothing: give it shows, or query and want", c.do)
		} else if !checksEffect && !onlyReads {
			t.Errorf("%s does not check its effect: give it query and want", c.do)
		}
	}
}

func TestEveryRouteWorksForItsRoleAndNoLowerOne(t *testing.T) {
	t.Parallel()
	roleBelow := map[string]string{asAdmin: "REVIEWER", "REVIEWER": asViewer}
	for _, c := range routeCases {
		t.Run(c.do, func(t *testing.T) {
			t.Parallel()
			s := newStage(t)
			if c.given != nil {
				c.given(s)
			}
			if role := roleBelow[c.lowestRole()]; role != "" {
				kit.Equal(t, s.send(kit.SignIn(s.As(role)), c).Status, http.StatusForbidden)
			}
			if c.query != "" {
				kit.Lacks(t, s.Do(s.expand(c.query)).String(), c.want)
			}
			answer := s.send(kit.SignIn(s.As(c.lowestRole())), c)
			if answer.Status != http.StatusOK && (answer.Status != http.StatusSeeOther || !c.isPost()) {
				t.Fatalf("the status is %d:\n%s", answer.Status, cmp.Or(kit.MainOf(answer.Body), answer.Body))
			}
			kit.Contains(t, cmp.Or(kit.MainOf(answer.Body), answer.Body, noticeOf(t, answer)), c.shows)
			if c.query != "" {
				kit.Contains(t, s.Do(s.expand(c.query)).String(), c.want)
			}
		})
	}
}

// stage is the shop of one routeCase.
type stage struct {
	*kit.Instance
	id string
}

func newStage(t *testing.T) *stage {
	t.Helper()
	pats, sams := kit.Orders(3, kit.LivingAt(pat, "1 Elm St")), kit.Orders(3, kit.LivingAt(sam, "1 Elm St"))
	return &stage{Instance: kit.StartWithREST(t, kit.SQLiteState, pats, sams)}
}

func (s *stage) expand(text string) string {
	values := map[string]string{"pat": s.ID(pat), "sam": s.ID(sam), "id": s.id}
	return os.Expand(text, func(name string) string { return values[name] })
}

func (s *stage) send(v kit.Visitor, c routeCase) kit.Response {
	s.T.Helper()
	_, address, _ := strings.Cut(s.expand(c.do), " ")
	if !c.isPost() {
		return v.Get(address)
	}
	var inputs []string
	for name, values := range kit.Checked(url.ParseQuery(s.expand(c.form)))(s.T) {
		for _, value := range values {
			inputs = append(inputs, name, value)
		}
	}
	answer := v.Post(address, inputs...)
	if isQuestion(answer) {
		return agree(v, answer)
	}
	return answer
}

// byAPI returns a step that calls a mutation.
func byAPI(mutation string) func(*stage) {
	return func(s *stage) { s.Do(s.expand("mutation { " + mutation + " }")) }
}

func all(steps ...func(*stage)) func(*stage) {
	return func(s *stage) {
		for _, step := range steps {
			step(s)
		}
	}
}

var (
	blockedPat    = byAPI(`blockCustomer(id: "$pat", reason: "Fraud", also: [ADDRESS]) { id }`)
	blockedDomain = byAPI(`addBlock(kind: EMAIL_DOMAIN, value: "spam.example") { id }`)
	disputed      = byAPI(`enterDispute(input: {orderId: 1, status: OPEN, reason: "Not received"}) { id }`)
	tagged        = byAPI(`tagCustomer(id: "$pat", tags: ["a", "b", "a, b"]) { id }`)
	listed        = byAPI(`setList(name: "odd", entries: ["bin.example", "trash.example"]) { size }`)
)

func (s *stage) unreadOrder() { s.Change(kit.Orders(1, kit.Order(pat))) }

func (s *stage) unreadCancellation() {
	s.Clock.Advance(time.Minute)
	s.Change(func(w *mockshop.Writer) { w.SetStatus(1, "cancelled", "") })
}

func (s *stage) serialReturner() {
	s.Do(`mutation { updateSettings(input: {returnRisk: {serialReturner: 61}}) { minimumOrders } }`)
	s.Sync(kit.Returner(kit.Order("kim@example.com")), kit.Returner(kit.Order("kim@example.com")))
}

// held has rule 1 put pat's order 7 on hold 1.
func (s *stage) held() {
	s.AddRule("ORDER_ACCEPTED", "true", `actions: [{hold: {}}]`)
	s.PayFor(kit.Order(pat))
}

func (s *stage) editedRule() {
	s.held()
	s.Do(`mutation { updateRule(id: 1, input: {name: "Other", trigger: BLOCKED, condition: "true", actions: [{flag: {}}]}) { id } }`)
}

func (s *stage) pausedRule() {
	s.AddRule("ORDER_ACCEPTED", "true", `hourlyLimit: 1, actions: [{hold: {}}]`)
	s.PayFor(kit.Order(pat))
	s.PayFor(kit.Order(sam))
}

// queued leaves a cancellation waiting behind a pause of all automation.
func (s *stage) queued() {
	s.AddRule("ORDER_ACCEPTED", "true", `actions: [{cancel: {}}]`)
	s.Place(kit.OrderIn("processing", "kim@example.com"))
	s.Do(`mutation { pauseAutomation { orders } }`)
}

// impersonated places an order under pat's email, to an address that is blocked.
func (s *stage) impersonated() {
	s.Do(`mutation { addBlock(kind: ADDRESS, value: "9 Oak Road, 78701, US") { id } }`)
	s.id = fmt.Sprint(s.PayFor(kit.LivingAt(pat, "9 Oak Road")))
}

func (s *stage) sharedAddress() {
	s.id = s.Customer(pat, `linkedAccounts { evidence { fingerprint } }`).Get("linkedAccounts.0.evidence.0.fingerprint").String()
}

func (s *stage) refused() {
	blockedDomain(s)
	decision := s.Do(`mutation { checkCheckout(input: {email: "new@spam.example", ip: "203.0.113.9"}) { reference } }`)
	s.id = decision.Get("checkCheckout.reference").String()
}

func (s *stage) lockedOut() {
	for range 3 {
		s.Do(`mutation { recordDecline(input: {ip: "203.0.113.9", userAgent: "bot"}) { allowed } }`)
	}
	s.id = s.Do(`{ lockouts { subjectId } }`).Get("lockouts.0.subjectId").String()
}

func (s *stage) attacked() {
	s.Clock.Advance(time.Hour)
	s.Sync(func(w *mockshop.Writer) {
		for i := range 20 {
			order := kit.OrderIn("failed", fmt.Sprintf("bot%d@bots.example", i))
			order.IP = fmt.Sprint("203.0.113.", 1+i)
			order.Lines = []mockshop.Line{{Product: 77, Name: "Sticker", Quantity: 1, Cents: 1_00}}
			w.Place(order)
		}
	})
	kit.Must(s.T, s.CardTesting.ReportAttacks(s.T.Context()))
}

func (s *stage) falseAlarm() {
	s.attacked()
	s.id = s.Do(`{ shopAttack { id } }`).Get("shopAttack.id").String()
	s.Do(`mutation { dismissShopAttack }`)
}

func (s *stage) massEdit() {
	var old []*mockshop.Order
	s.Change(func(w *mockshop.Writer) {
		w.Now = w.Now.AddDate(0, 0, -31)
		old = kit.PlaceMany(w, 201, kit.Order("kim@example.com"))
	})
	s.FullSync()
	s.Sync(func(w *mockshop.Writer) {
		for _, order := range old {
			w.SetStatus(order.ID, "cancelled", "")
		}
	})
}

func (s *stage) knownDevice() {
	device := s.Do(`mutation { overrideDevice(device: {ip: "203.0.113.8", userAgent: "till"}, override: {declines: 9}) { id } }`)
	s.id = device.Get("overrideDevice.id").String()
}

func (s *stage) endpoint() { s.AddEndpoint(kit.NewReceiver(s.T, nil).URL, "") }

func (s *stage) spareKey() {
	s.id = s.Do(`mutation { createApiKey(name: "Depot", role: VIEWER) { key { id } } }`).Get("createApiKey.key.id").String()
}

// paired does what the WordPress plugin does with a pairing code, and then lets a minute pass.
func (s *stage) paired() {
	code := s.Do(`mutation($at: String) { createPairingCode(consoleAddress: $at) { code } }`, "at", s.URL).Get("createPairingCode.code").String()
	offer := pairing.Offer{
		Code: code, ShopURL: s.Shop.ServeREST(s.T, s.Clock), RESTKey: mockshop.RESTKey, RESTSecret: mockshop.RESTSecret,
	}
	s.Change(func(w *mockshop.Writer) { w.SetOption("goodfaith_pairing_proof", pairing.Proof(code, offer.ShopURL)) })
	answer := kit.Client{T: s.T, URL: s.URL}.HTTP(http.MethodPost, "/wordpress/api/pair", kit.Checked(json.Marshal(offer))(s.T),
		"Content-Type", "application/json", "Goodfaith-Person", "id=7&login=sam&name=Sam&role=ADMIN")
	kit.Equal(s.T, answer.Status, http.StatusOK)
	s.Clock.Advance(time.Minute)
}
