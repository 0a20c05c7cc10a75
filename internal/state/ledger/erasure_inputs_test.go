package ledger_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/vektah/gqlparser/v2"
	"github.com/vektah/gqlparser/v2/ast"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

// Every text that a mutation accepts needs a case here: in plantings, or in one of the two lists below. An input is
// named by its mutation and argument, or by its input type and field. A name ending in a dot covers them all.

// plantings are mutations about one customer. Each <input> is replaced by a marker, and each $name by an id.
var plantings = []string{
	`addNote(id: $id, text: <addNote.text>) { id }`,
	`addNotes(ids: [$id], text: <addNotes.text>) { id }`,
	`tagCustomer(id: $id, tags: [<tagCustomer.tags>]) { id }`,
	`tagCustomers(ids: [$id], tags: [<tagCustomers.tags>]) { id }`,
	`flagCustomers(ids: [$id], reason: <flagCustomers.reason>) { id }`,
	`unflagCustomers(ids: [$id], reason: <unflagCustomers.reason>) { id }`,
	`changeMatchingCustomers($matching, change: {action: FLAG, reason: <BulkChangeInput.reason>}) { __typename }`,
	`changeMatchingCustomers($matching, change: {action: TAG, tags: [<BulkChangeInput.tags>]}) { __typename }`,
	`changeMatchingCustomers($matching, change: {action: ADD_NOTE, text: <BulkChangeInput.text>}) { __typename }`,
	`dismissLink(id: $id, linkedId: $linked, reason: <dismissLink.reason>) { id }`,
	`taintDevice(device: {ip: $ip, userAgent: "Firefox"}, reason: <taintDevice.reason>) { __typename }`,
	`releaseHold(id: 1, reason: <releaseHold.reason>) { id }`,
	`cancelHold(id: 2, reason: <cancelHold.reason>) { id }`,
	`allowlistHold(id: 3, reason: <allowlistHold.reason>) { id } removeFromAllowlist(id: $id) { id }`,
	`allowlistCustomer(id: $id, reason: <allowlistCustomer.reason>) { id } removeFromAllowlist(id: $id) { id }`,
	`allowlistCustomers(ids: [$id], reason: <allowlistCustomers.reason>) { id } removeFromAllowlist(id: $id) { id }`,
	`enterDispute(input: {orderId: $order, status: LOST, reason: <DisputeInput.reason>}) { id }`,
	`enterDispute(input: {orderId: $trashed, status: OPEN, reference: <DisputeInput.reference>}) { id }`,
	`blockCustomer(id: $id, reason: <blockCustomer.reason>) { id } unblockCustomer(id: $id) { id }`,
	`blockCustomers(ids: [$id], reason: <blockCustomers.reason>) { id } unblockCustomer(id: $id) { id }`,
	`importCustomers(list: BLOCKLIST, file: {text: $email}, reason: <importCustomers.reason>) { __typename }
		unblockCustomer(id: $id) { id }`,
	`blockEmail(email: $email, reason: <blockEmail.reason>) { id }`,
	`addBlock(kind: PHONE, value: $phone, country: "US", reason: <addBlock.reason>) { id }`,
	`importBlocks(kind: PHONE, file: {text: $otherPhone}, country: "US", reason: <importBlocks.reason>) { __typename }`,
	`setList(name: "watched", entries: [$email]) { size } editList(name: "watched", add: [$email]) { size }`,
	`checkCheckout(input: $checkout) { __typename } recordDecline(input: $checkout) { __typename }`,
	`letThrough(reference: $reference, reason: <letThrough.reason>) { __typename }`,
}

// detailInputs take a shopper's details, which the plantings fill with the customer's own.
var detailInputs = []string{
	"CheckoutInput.email", "CheckoutInput.accountEmail", "CheckoutInput.ip", "CheckoutInput.userAgent",
	"CheckoutInput.shippingPhone", "CheckoutInput.cartId",
	"CheckoutInput.phone", "CheckoutInput.gateway", "CheckoutInput.paymentToken", "CheckoutInput.cardFingerprint",
	"CheckoutInput.createdVia", "AddressInput.name", "AddressInput.company", "AddressInput.line1", "AddressInput.line2",
	"AddressInput.city", "AddressInput.postcode", "BasketInput.coupons", "BasketInput.shippingMethod",
	"BasketLineInput.sku", "AttributeInput.name", "AttributeInput.value", "ListFile.", "DeviceInput.",
	"blockEmail.email", "addBlock.value", "setList.entries", "editList.add",
}

// impersonalInputs are not about one customer, so erasure leaves them.
var impersonalInputs = []string{
	// These only select something.
	"CustomerFilter.", "untagCustomer.tags", "untagCustomers.tags", "editList.remove", "letThrough.reference",
	"endLetThrough.reference",
	"markShared.fingerprint", "unmarkShared.fingerprint", "addBlock.country", "importBlocks.country",
	// These are codes.
	"CheckoutInput.ipCountry", "CheckoutInput.solution", "AddressInput.country", "BasketInput.currency",
	// These configure the shop.
	"updateSettings.", "createRule.", "updateRule.", "createWebhookEndpoint.", "updateWebhookEndpoint.",
	"createApiKey.name", "createPairingCode.", "setList.name", "editList.name", "deleteList.name", "importList.name",
	// These explain an action on the whole shop or its queue, in the audit log.
	"freezeCheckout.reason", "pauseAutomation.reason", "dropQueuedActions.reason", "dropAllQueuedActions.reason",
}

var plantedInput = regexp.MustCompile(`<(\w+\.\w+)>`)

func TestEveryTextInputHasAnErasureCase(t *testing.T) {
	t.Parallel()
	var sources []*ast.Source
	for _, path := range kit.Checked(filepath.Glob(kit.Path("graph/schema/*.graphql")))(t) {
		sources = append(sources, &ast.Source{Name: path, Input: string(kit.Checked(os.ReadFile(path))(t))})
	}
	schema := kit.Checked(gqlparser.LoadSchema(sources...))(t)
	unused := map[string]bool{}
	for _, name := range slices.Concat(detailInputs, impersonalInputs) {
		unused[name] = true
	}
	for _, match := range plantedInput.FindAllStringSubmatch(strings.Join(plantings, " "), -1) {
		unused[match[1]] = true
	}

	var visit func(owner, field string, kind *ast.Type)
	visit = func(owner, field string, kind *ast.Type) {
		for _, name := range []string{owner + ".", owner + "." + field} {
			if _, hasCase := unused[name]; hasCase {
				unused[name] = false
				return
			}
		}
		if kind.Name() == "String" || kind.Name() == "JSON" {
			t.Errorf("%s.%s takes a text, and has no case in this file", owner, field)
		}
		for _, inner := range schema.Types[kind.Name()].Fields {
			visit(kind.Name(), inner.Name, inner.Type)
		}
	}
	for _, mutation := range schema.Mutation.Fields {
		for _, argument := range mutation.Arguments {
			visit(mutation.Name, argument.Name, argument.Type)
		}
	}
	for name, isUnused := range unused {
		if isUnused {
			t.Errorf("%s has a case, and is not in the schema", name)
		}
	}
}

func TestErasureClearsWhatWasTypedIntoAnyInput(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		const email, ip, phone, otherPhone = "zabriskie@example.com", "81.2.69.142", "+12025550143", "+12025550178"
		g, hook := kit.StartWithREST(t, kind, kit.Orders(1, kit.LivingAt(sam, "1 Elm St"))), kit.NewReceiver(t, nil)
		g.AddEndpoint(hook.URL, "events: [LINK_DISMISSED, BLOCKED, ALLOWLISTED, FLAGGED, HOLD_CHANGED, DISPUTE_OPENED]")
		g.AddRule("ORDER_PLACED", "true", `actions: [{hold: {}}]`)
		order := kit.LivingAt(email, "1 Elm St")
		order.Status, order.LastName, order.IP, order.UserAgent = "processing", "Zabriskie", ip, "Firefox"
		order.Phone = phone
		first, trashed := g.Place(order), g.Place(order)
		order.Phone = otherPhone
		g.Place(order)
		g.Deliver()

		const address = `{name: "Zabriskie", company: "Zabriskie", line1: "1 Zabriskie St", line2: "Zabriskie",
			city: "Zabriskie", postcode: "Zabriskie", country: "US"}`
		const checkout = `{email: "` + email + `", accountEmail: "` + email + `", ip: "` + ip + `",
			shippingPhone: "` + phone + `", cartId: "zabriskie",
			phone: "` + phone + `", userAgent: "Zabriskie", gateway: "zabriskie", paymentToken: "zabriskie",
			cardFingerprint: "zabriskie", createdVia: "zabriskie", billing: ` + address + `, shipping: ` + address + `,
			basket: {coupons: ["zabriskie"], shippingMethod: "zabriskie", lines: [{productId: 1, quantity: 1,
				sku: "zabriskie", attributes: [{name: "zabriskie", value: "zabriskie"}]}]}}`
		quote := strconv.Quote
		for _, planting := range plantings {
			kit.Must(t, g.Flush(t.Context()))
			reference := g.Do(`{ refusals { nodes { reference } } }`).Get("refusals.nodes.reference").Strings()
			mutation := strings.NewReplacer(
				"$id", quote(g.ID(email)), "$linked", quote(g.ID(sam)), "$email", quote(email), "$ip", quote(ip),
				"$phone", quote(phone), "$otherPhone", quote(otherPhone), "$checkout", checkout,
				"$order", fmt.Sprint(first.ID), "$trashed", fmt.Sprint(trashed.ID),
				"$matching", `filter: {search: "zabriskie"}, expectedCount: 1`,
				"$reference", quote(append(reference, "")[0]),
			).Replace(planting)
			g.Do(`mutation { ` + plantedInput.ReplaceAllString(mutation, `"zabriskie $1"`) + ` }`)
			g.Deliver()
			stored := strings.ToLower(kit.DumpState(t, g.State))
			for _, match := range plantedInput.FindAllStringSubmatch(planting, -1) {
				if !strings.Contains(stored, strings.ToLower("zabriskie "+match[1])) {
					t.Errorf("%s was not stored, so its case shows nothing", match[1])
				}
			}
		}

		g.Sync(func(w *mockshop.Writer) { w.SetStatus(trashed.ID, "trash", "") })
		g.Do(`mutation($id: ID!) { eraseCustomer(id: $id) { orders } }`, "id", g.ID(email))
		g.Sync(func(w *mockshop.Writer) { w.SetStatus(trashed.ID, "completed", "") })
		kit.Must(t, g.Flush(t.Context()))
		personal := regexp.MustCompile(`(?i)zabriskie[ -~]*|2025550\d+`)
		kit.Equal(t, personal.FindAllString(kit.DumpState(t, g.State), -1), nil)
		g.Do(`query($id: ID!) { order(id: $id) { disputes { status } } }`, "id", first.ID).
			Get("order.disputes.status").Is(t, `["LOST"]`)
	})
}
