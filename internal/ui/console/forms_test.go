package console_test

import (
	"bytes"
	"errors"
	"fmt"
	"mime/multipart"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestConsoleSavesEveryKindOfActionAndRestoresVersions(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Returner(kit.Order(pat)))
	admin := kit.SignIn(g.Client)
	admin.Post("/webhooks", "url", g.URL+"/json", "format", "STANDARD")
	admin.Submit("/webhooks", "url", g.URL+"/slack", "format", "SLACK")

	rule := []string{"name", "All", "trigger", "SCHEDULE", "schedule", "0 6 * * 1", "condition", "customer.score < 30", "cooldown", "2", "cooldownUnit", "3600"}
	kinds := g.Do(`{ __type(name: "ActionKind") { enumValues { name } } }`).Get("__type.enumValues.name").Strings()
	kinds = kinds[:slices.Index(kinds, "REFUSE")] // the rest are for the checkout, whose own test saves them
	for _, kind := range kinds {
		endpoint := map[string]string{"WEBHOOK": "1", "SLACK": "2"}[kind]
		rule = append(rule, "action.kind", kind, "action.text", "why", "action.list", "a@example.com, b@example.com,", "action.endpoint", endpoint)
	}
	address := admin.Submit("/rules", rule...)
	saved := g.Do(`{ rule(id: 1) { mode cooldownSeconds schedule actions { kind text to tags } } }`).Get("rule")
	kit.Equal(t, saved.Get("actions.kind").Strings(), kinds)
	saved.Get("actions.2").Is(t, `{"kind": "EMAIL", "text": "why", "to": ["a@example.com", "b@example.com"], "tags": []}`)
	kit.Equal(t, []string{saved.Get("mode").String(), saved.Get("cooldownSeconds").String(), saved.Get("schedule").String()}, []string{"SHADOW", "7200", "0 6 * * 1"})
	kit.Contains(t, admin.Post("/rules/test", append(rule, "subject", pat)...).Body, "Would fire", "customer.score =", "✓ True")

	edited := []string{"name", "Fewer", "trigger", "BLOCKED", "schedule", "left over", "condition", "true", "action.kind", "FLAG"}
	kit.Contains(t, admin.Post(address, append(edited, "action.kind", "EMAIL")...).Body, "Action 2: an email has 1 to 20 recipients")
	admin.Submit(address, edited...)
	admin.Submit(address+"/restore", "version", "1")
	g.Do(`{ rule(id: 1) { versions { name } } }`).Get("rule.versions.name").Is(t, `["All", "Fewer", "All"]`)
	admin.Submit(address + "/delete")
	g.Do(`{ rules { id } }`).Is(t, `{"rules": []}`)
}

func TestConsoleManagesAnEndpointAndReplaysADelivery(t *testing.T) {
	t.Parallel()
	g, receiver := kit.Start(t, kit.SQLiteShop(t, models.StorageHPOS), kit.SQLiteState, kit.Loopback), kit.NewReceiver(t, nil)
	g.Sync()
	admin := kit.SignIn(g.Client)
	secret := found(t, admin.Post("/webhooks", "url", receiver.URL, "format", "STANDARD", "events", "BLOCKED").Body, `value="(whsec_.*?)"`)
	admin.Submit("/webhooks/1/ping")
	page := admin.Page("/webhooks")
	kit.Lacks(t, page, secret)
	admin.Submit(found(t, page, `action="([^"]*/replay)"`))
	received := receiver.Await(t, 2)
	kit.Equal(t, received[1].Header.Get("webhook-id"), received[0].Header.Get("webhook-id"))

	admin.Submit("/webhooks/1/edit", "name", "Warehouse")
	admin.Submit("/webhooks/1/switch", "enabled", "false")
	g.Do(`{ webhookEndpoints { name url events enabled } }`).Get("webhookEndpoints").Is(t,
		fmt.Sprintf(`[{"name": "Warehouse", "url": %q, "events": [], "enabled": false}]`, receiver.URL))
}

func upload(v kit.Visitor, path string, file []byte, inputs ...string) kit.Response {
	v.T.Helper()
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for i := 0; i < len(inputs); i += 2 {
		kit.Must(v.T, form.WriteField(inputs[i], inputs[i+1]))
	}
	part, err := form.CreateFormFile("file", "list.csv")
	kit.Must(v.T, err)
	_, err = part.Write(file)
	kit.Must(v.T, errors.Join(err, form.Close()))
	return v.HTTP(http.MethodPost, path, body.Bytes(), "Cookie", v.Cookie, "Content-Type", form.FormDataContentType())
}

func TestConsoleImportsExportsAndErases(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Returner(kit.Order(pat)), kit.Orders(1, kit.Order(sam)))
	admin := kit.SignIn(g.Client)
	file := []byte("\uFEFFName;Email\r\nSam;SAM@example.com\r\nNobody;not an email\r\n")
	kit.Contains(t, upload(admin, "/customers/import", file, "list", "BLOCKLIST", "dryRun", "true").Body, "This would add 1.", "not an email")
	g.Customer(sam, "blocked").Is(t, `{"blocked": false}`)
	kit.Contains(t, upload(admin, "/customers/import", file, "list", "BLOCKLIST").Body, "Added 1.")
	kit.Contains(t, upload(admin, "/customers/import", nil, "list", "BLOCKLIST").Body, "Either choose a file or paste")
	kit.Contains(t, upload(admin, "/customers/import", bytes.Repeat([]byte("x"), 800<<10), "list", "BLOCKLIST").Body, "over 750 KB")

	blocked := admin.Get("/downloads/customers.csv?blocked=yes&sort=SCORE_DESC&semicolons=true")
	kit.Contains(t, blocked.Header.Get("Content-Disposition")+blocked.Body, "attachment", sam+";")
	kit.Lacks(t, blocked.Body, pat)

	admin.Post("/lists", "name", "disposable", "text", "Trash.example\r\nbin.example")
	admin.Submit("/lists/disposable/remove", "entry", "bin.example")
	g.Do(`{ lists { entries } }`).Get("lists.entries").Is(t, `[["trash.example"]]`)

	kit.Contains(t, admin.Page("/customers/"+g.ID(pat)+"/export"), pat)
	admin.Submit("/customers/" + g.ID(pat) + "/erase")
	kit.Lacks(t, admin.Page("/customers"), pat)
}

func TestConsoleEntersAndVoidsADispute(t *testing.T) {
	t.Parallel()
	var order int64
	g := kit.StartSmall(t, kit.SQLiteState, func(w *mockshop.Writer) { order = kit.PlaceMany(w, 3, kit.Order(pat))[2].ID })
	g.Clock.Advance(3 * day)
	reviewer := kit.SignIn(g.As("REVIEWER"))
	address := reviewer.Submit("/disputes", "orderId", "#"+strconv.FormatInt(order, 10), "status", "LOST", "amount", "80.5", "openedAt", "2026-12-02T09:30")
	kit.Contains(t, reviewer.Page(address), "$80.50", "Entered by reviewer", `value="2026-12-02T09:30"`)
	g.Customer(pat, `stats { disputesLost }`).Get("stats.disputesLost").Is(t, `1`)
	kit.Contains(t, reviewer.Page(reviewer.Submit(address+"/void")), "was marked as none", address+"/revert")
	g.Customer(pat, `stats { disputesLost }`).Get("stats.disputesLost").Is(t, `0`)
}

func TestConsoleFormHasEverySettingAndAPresetOnlyFillsItIn(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState)
	admin := kit.SignIn(g.Client)
	page := admin.Page("/settings")
	var check func(prefix, typeName string)
	check = func(prefix, typeName string) {
		fields := g.Do(`query($name: String!) { __type(name: $name) { inputFields { name type { kind name } } } }`, "name", typeName)
		for _, field := range fields.Get("__type.inputFields").List() {
			if path := prefix + field.Get("name").String(); field.Get("type.kind").String() == "INPUT_OBJECT" {
				check(path+".", field.Get("type.name").String())
			} else if !strings.Contains(page, `name="saved:`+path+`"`) {
				t.Errorf("the form lacks %s", path)
			}
		}
	}
	check("", "SettingsInput")

	apparel := admin.Page(found(t, page, `href="([^"]*)">Apparel`))
	kit.Contains(t, apparel, `name="returns.highRate" value="50"`, `name="saved:returns.highRate" value="40"`, "2 edited, not saved")
	admin.Submit("/settings", "saved:checkout.hiddenGateways", "", "checkout.hiddenGateways.segment", "RISK", "checkout.hiddenGateways.gateway", "cod", "saved:modules.loyalty", "on")
	g.Do(`{ settings { returns { highRate } modules { loyalty returns } checkout { hiddenGateways { segment gateway } } } }`).Get("settings").Is(t,
		`{"returns": {"highRate": 40}, "modules": {"loyalty": false, "returns": true}, "checkout": {"hiddenGateways": [{"segment": "RISK", "gateway": "cod"}]}}`)
}
