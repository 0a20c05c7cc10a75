package e2e

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

// serveAsInstalled starts the binary that GOODFAITH_TEST_BINARY names, or else a new one, as the unit does: with
// nothing but variables. It returns once the shop is imported.
func serveAsInstalled(t *testing.T, shopDSN string) kit.Client {
	t.Helper()
	binary := os.Getenv("GOODFAITH_TEST_BINARY")
	if binary == "" {
		binary = kit.Build(t)
	}
	command, journal := kit.Command(binary, "serve"), &transcript{}
	command.Dir, command.Stdout, command.Stderr = t.TempDir(), journal, journal
	command.Env = []string{
		"GOODFAITH_SHOP_DSN=" + shopDSN, "GOODFAITH_LISTEN=127.0.0.1:0", "GOODFAITH_DATA_DIR=" + command.Dir,
	}
	kit.Must(t, command.Start())
	t.Cleanup(func() { _, _ = command.Process.Kill(), command.Wait() })
	journal.await(t, `msg=(ready)`)
	return kit.Client{T: t, Key: journal.await(t, `Admin key: (\S+)`), URL: journal.await(t, `address=(\S+)`)}
}

// wpMerchant follows docs/deployment.md and docs/wordpress.md in Chromium.
type wpMerchant struct {
	*kit.Browser
	t       *testing.T
	shop    *wpShop
	console kit.Client
}

func TestWordPressFromInstallationToARelease(t *testing.T) {
	shop, email := prepareWordPress(t, "--without-plugin"), wpEmail()
	// WordPress's admin asks for things outside, and complains when it is left during an animation.
	browser := kit.NewBrowser(t, "Failed to load resource", "Transition was")
	m := wpMerchant{browser, t, shop, serveAsInstalled(t, shop.DSN)}
	m.Open(m.console.URL)
	m.Type("[name=key]", m.console.Key+kb.Enter)
	m.Await("html[data-ready] #sidebar")
	administrator := shop.make("administrator", wpEmail())
	m.logIn(administrator.Name, administrator.Password)

	m.uploadThePlugin()
	m.pair()
	m.holdOrdersOf(email)
	shopper := shop.shopper(t, "")
	kit.Equal(t, shopper.storeAPI(email)("approve"), "paid")
	order := wpOrder{ID: int64(shopper.last.JSON(t).Get("order_id").Int())}
	m.Visit(m.console.URL + "/holds")
	m.AwaitText("#queue", "The order is on hold in the shop")
	kit.Equal(t, shop.now(order).Status, "on-hold")

	m.logIn(shop.Manager.Login, shop.Manager.Password)
	m.release(order)
	m.Visit(m.console.URL + "/holds") // a slow shop outlasts the wait for the notice
	m.AwaitText("#queue", "Nothing is waiting")
	order = shop.now(order)
	kit.Equal(t, order.Status, "processing")
	hold := m.console.Do(`query($id: ID!) { order(id: $id) { hold { decision { reason } } } }`, "id", order.ID)
	hold.Get("order.hold.decision.reason").Is(t, `"Spoke to them"`)
	kit.Equal(t, order.Mails, []string{wpProcessingMail})

	m.Visit(m.console.URL + "/audit")
	kit.Contains(t, m.Text("main tbody tr"), shop.Manager.Login, "Hold released")
}

func (m wpMerchant) logIn(login, password string) {
	m.Open(m.shop.URL + "/wp-login.php?redirect_to=/wp-admin/profile.php")
	// The page clears the password shortly after it loads, so the form is filled in and sent in one step.
	m.Await("#wp-submit")
	const send = `loginform.log.value = %q; loginform.pwd.value = %q; loginform.submit(); true`
	kit.Ask(m.Browser, chromedp.Evaluate[bool](fmt.Sprintf(send, login, password)))
	m.Await("body.profile-php")
}

func (m wpMerchant) attribute(selector, name string) string {
	m.Await(selector)
	return kit.Ask(m.Browser, chromedp.Evaluate[string](fmt.Sprintf("document.querySelector(%q).%s", selector, name)))
}

func (m wpMerchant) uploadThePlugin() {
	m.Visit(m.console.URL + "/wordpress")
	download := m.console.HTTP(http.MethodGet, m.attribute("a[download]", "pathname"), nil)
	archive := filepath.Join(m.t.TempDir(), "goodfaith.zip")
	kit.Must(m.t, os.WriteFile(archive, []byte(download.Body), 0o600))

	m.t.Cleanup(func() {
		m.shop.php(nil, "configure.php", "--remove")
		kit.Must(m.t, os.RemoveAll(filepath.Join(m.shop.folder, "wp-content/plugins/goodfaith")))
	})
	m.Open(m.shop.URL + "/wp-admin/plugin-install.php?tab=upload")
	m.Do(chromedp.SetUploadFiles(chromedp.CSS("#pluginzip"), []string{archive}))
	m.Click("#install-plugin-submit:enabled")
	m.Open(m.attribute(`.wrap a[href*="action=activate"]`, "href")) // a click is lost while the page fades in
}

func (m wpMerchant) pair() {
	kit.Contains(m.t, m.Text(`tr.active[data-plugin="goodfaith/goodfaith.php"]`), "Settings")
	settings := m.attribute(`[data-plugin="goodfaith/goodfaith.php"] .settings a`, "href")
	m.Visit(m.console.URL + "/wordpress")
	m.Click(`[action="/wordpress/code"] button`)
	code := m.attribute("#secret", "value")
	m.Open(settings)
	m.Type("#goodfaith_code", code+kb.Enter)
	kit.Contains(m.t, m.attribute("#setting-error-pairing", "textContent"), "Paired.")
}

func (m wpMerchant) holdOrdersOf(email string) {
	m.Visit(m.console.URL + "/rules/new")
	m.Type("[name=name]", "A second look")
	m.Type("#condition", fmt.Sprintf("customer.email == %q", email))
	m.AwaitText("#problems", "The condition is valid")
	m.Do(chromedp.Focus(chromedp.CSS(`[name="action.kind"]`)), chromedp.KeyEvent("H"))
	m.Follow("#save-rule")
	m.Click("form:has([value=LIVE]) button")
	m.Click("#confirm [value=yes]")
	m.AwaitText("#notice", "The rule is live")
}

func (m wpMerchant) release(order wpOrder) {
	m.Open(m.shop.OrdersURL)
	m.Open(m.attribute(".subsubsub .goodfaith_held a", "href"))
	kit.Contains(m.t, m.Text("#the-list"), fmt.Sprint("#", order.ID), "Held", "A second look")
	m.Open(m.attribute("#the-list a.order-view", "href"))
	kit.Contains(m.t, m.Text("#goodfaith"), "goes back to processing", "No money moves")
	m.Type("input[form=goodfaith-release]", "Spoke to them")
	m.Click("button[form=goodfaith-release]")
	m.Await(".goodfaith-notice:not(.notice-error)")
}
