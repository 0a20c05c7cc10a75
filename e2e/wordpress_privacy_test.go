package e2e

import (
	"fmt"
	"net/url"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

// privacyTool runs WordPress's exporters or erasers for an email as its page does, and gives Goodfaith's answer.
func (u wpUser) privacyTool(verb, email string) kit.Value {
	u.t.Helper()
	var id int
	request, counter := "export_personal_data", "exporter"
	if verb == "erase" {
		request, counter = "remove_personal_data", "eraser"
	}
	u.shop.php(&id, "staff.php", "request", email, request)
	defer u.shop.php(nil, "staff.php", "drop-request", fmt.Sprint(id))
	action := "wp-privacy-" + verb + "-personal-data"
	var place int
	u.shop.php(&place, "staff.php", "place", "wp_privacy_personal_data_"+counter+"s")
	return u.submit(u.shop.URL+"/wp-admin/admin-ajax.php", url.Values{
		"action": {action}, "id": {fmt.Sprint(id)}, "security": {u.nonce(fmt.Sprint(action, "-", id))},
		counter: {fmt.Sprint(place)}, "page": {"1"},
	}).JSON(u.t)
}

func TestWordPressExportsAndErasesGoodfaithsData(t *testing.T) {
	o, email, neighbour, refused := openOffice(t), wpEmail(), wpEmail(), wpEmail()
	stop, home := o.pairThrough(unchanged), wpStranger(o.ProductID)
	o.buy(home, neighbour)
	o.g.Do(`mutation($id: ID!) { blockCustomer(id: $id) { id } }`, "id", o.g.ID(neighbour))
	o.holdOrdersOf(email)
	o.buy(home, email)
	o.g.Do(`mutation($id: ID!, $text: String!) { addNote(id: $id, text: $text) { id } }`,
		"id", o.g.ID(email), "text", markup)

	export := o.admin.privacyTool("export", email).Get("data.data")
	kit.Contains(t, export.String(), email, "Goodfaith: orders", "Goodfaith: notes", "lt;img src=x")
	kit.Lacks(t, export.String(), neighbour)
	o.admin.privacyTool("export", wpEmail()).Get("data").Is(t, `{"data": [], "done": true}`)

	const outcome = `{"items_removed": %t, "items_retained": false, "messages": [], "done": true}`
	o.admin.privacyTool("erase", email).Get("data").Is(t, fmt.Sprintf(outcome, true))
	kit.Equal(t, o.g.Customer(email, "id").IsNull(), true)
	o.admin.privacyTool("erase", email).Get("data").Is(t, fmt.Sprintf(outcome, false))
	kit.Contains(t, o.admin.privacyTool("erase", neighbour).String(), `"items_retained":true`, "block, under hashes")

	shopper := o.shopper(t, "")
	shopper.wpBuying = wpStranger(o.ProductID)
	o.g.Do(`mutation($it: String!) { addBlock(kind: PHONE, value: $it, country: "US") { id } }`,
		"it", shopper.address["phone"])
	kit.Equal(t, shopper.storeAPI(refused)("approve"), "refused")
	kit.Contains(t, o.admin.privacyTool("export", refused).String(), refused, "Goodfaith: refusals")
	kit.Contains(t, o.admin.privacyTool("erase", refused).String(), `"items_retained":true`, "until they expire")

	stop()
	for _, verb := range []string{"export", "erase"} {
		kit.Contains(t, o.admin.privacyTool(verb, email).String(), `"success":false`, "Goodfaith could not be asked")
	}
}

func TestWordPressFindsThePluginWhereItLooks(t *testing.T) {
	shop := openWordPress(t)
	admin := shop.user("administrator")
	kit.Contains(t, admin.get(shop.URL+"/wp-admin/plugins.php").Body, `admin.php?page=goodfaith">Settings</a>`)
	guide := admin.get(shop.URL + "/wp-admin/options-privacy.php?tab=policyguide")
	kit.Contains(t, guide.Body, "To prevent fraud and abuse")

	shop.connect(shop.start())
	kit.Contains(t, admin.get(shop.URL+"/wp-admin/erase-personal-data.php").Body, "Goodfaith is not paired")
}
