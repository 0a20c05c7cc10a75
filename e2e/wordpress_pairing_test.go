package e2e

import (
	"fmt"
	"html"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

const (
	wpAdminPost = "/wp-admin/admin-post.php"
	wpToConsole = wpAdminPost + "?action=goodfaith_console"
)

// wpUser is a browser in which a new user with a role has logged in.
type wpUser struct {
	*wpShopper
	id    int
	login string
}

func (s *wpShop) user(role string) wpUser {
	s.t.Helper()
	var made struct {
		ID              int
		Login, Password string
	}
	s.php(&made, "staff.php", "create", role)
	s.t.Cleanup(func() { s.php(nil, "staff.php", "delete", fmt.Sprint(made.ID)) })
	user := wpUser{s.shopper(s.t, "192.0.2.1"), made.ID, made.Login}
	user.submit(s.URL+"/wp-login.php", url.Values{"log": {made.Login}, "pwd": {made.Password}, "redirect_to": {s.URL}})
	return user
}

// nonce gives one that is valid for the user, whether or not any page would show it to them.
func (u wpUser) nonce(action string) (nonce string) {
	u.t.Helper()
	site, err := url.Parse(u.shop.URL)
	kit.Must(u.t, err)
	for _, cookie := range u.client.Jar.Cookies(site) {
		if strings.HasPrefix(cookie.Name, "wordpress_logged_in_") {
			u.shop.php(&nonce, "staff.php", "nonce", cookie.Value, action)
		}
	}
	return nonce
}

func (u wpUser) post(action, code, nonce string) kit.Response {
	u.t.Helper()
	return u.submit(u.shop.URL+wpAdminPost, url.Values{"action": {action}, "code": {code}, "_wpnonce": {nonce}})
}

func (u wpUser) paste(code string) kit.Response {
	u.t.Helper()
	return u.post("goodfaith_pair", code, u.nonce("goodfaith_pair"))
}

// signInLink clicks a link to the console, and gives the address that WordPress answers with, or "".
func (u wpUser) signInLink(nonce string) string {
	u.t.Helper()
	u.client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	defer func() { u.client.CheckRedirect = nil }()
	return u.get(u.shop.URL + wpToConsole + "&path=/holds&_wpnonce=" + nonce).Header.Get("Location")
}

func (s *wpShop) restKeys() (count int) {
	s.t.Helper()
	s.php(&count, "staff.php", "rest-keys")
	return count
}

func TestWordPressPairs(t *testing.T) {
	shop := openWordPress(t)
	shop.orders("place", wpEmail(), "completed")
	g, admin := shop.start(), shop.user("administrator")
	isPaired := func() bool { return !g.Do(`{ pairing { by } }`).Get("pairing").IsNull() }

	expired := newCode(g)
	g.Clock.Advance(10 * time.Minute)
	kit.Contains(t, admin.paste(expired).Body, "has expired")
	kit.Contains(t, admin.paste(markup).Body, "not a pairing code")
	kit.Contains(t, admin.paste(newCode(small(t, kit.SQLiteState))).Body, "not the shop whose database")
	code := newCode(g)
	for _, role := range []string{"subscriber", "customer", "shop_manager"} {
		kit.Equal(t, shop.user(role).paste(code).Status, http.StatusForbidden)
	}
	kit.Equal(t, admin.post("goodfaith_pair", code, "").Status, http.StatusForbidden) // as another site would send it
	kit.Equal(t, isPaired(), false)
	kit.Equal(t, shop.restKeys(), 0)

	kit.Contains(t, admin.paste(" "+code+"\n").Body, "Paired with "+g.URL)
	kit.Contains(t, admin.paste(code).Body, "has been used", "Paired with")
	g.Do(`mutation { checkPairing { problem } }`).Get("checkPairing").Is(t, `{"problem": null}`)
	kit.Equal(t, shop.restKeys(), 1)

	kit.Equal(t, admin.post("goodfaith_unpair", "", "").Status, http.StatusForbidden)
	byStranger := shop.shopper(t, "").submit(shop.URL+"/wp-json/wc-goodfaith/v1/unpair", nil)
	kit.Equal(t, byStranger.Status, http.StatusUnauthorized)
	kit.Contains(t, fmt.Sprint(shop.Manager.ReadWrite.at(t, shop.URL).Unpair(t.Context())), "403")
	kit.Contains(t, admin.post("goodfaith_unpair", "", admin.nonce("goodfaith_unpair")).Body, "both sides")
	kit.Equal(t, isPaired(), false)
	kit.Equal(t, shop.restKeys(), 0)

	kit.Contains(t, admin.paste(newCode(g)).Body, "Paired with")
	g.Do(`mutation { unpair { pluginTold } }`).Get("unpair.pluginTold").Is(t, `true`)
	kit.Equal(t, shop.restKeys(), 0)
	kit.Lacks(t, admin.get(shop.URL+"/wp-admin/admin.php?page=goodfaith").Body, "Paired with", "Saved. Leave empty")
}

func TestWordPressSignsItsStaffIn(t *testing.T) {
	shop, email := openWordPress(t), wpEmail()
	shop.orders("place", email, "completed", "completed", "completed")
	g, admin, manager := shop.start(), shop.user("administrator"), shop.user("shop_manager")
	admin.paste(newCode(g))
	name := "Zoë O'Neil & Co (" + manager.login + ")"

	score := regexp.MustCompile(`href="([^"]*customers%2F` + g.ID(email) + `[^"]*)"`)
	link := html.UnescapeString(score.FindStringSubmatch(manager.get(shop.OrdersURL).Body)[1])
	kit.Contains(t, manager.get(link).Body, email, html.EscapeString(name), "Reviewer, from WordPress")
	kit.Contains(t, admin.get(admin.signInLink(admin.nonce("goodfaith_console"))).Body, "Admin, from WordPress")

	nonce := manager.nonce("goodfaith_console")
	used, expired := manager.signInLink(nonce), manager.signInLink(nonce)
	kit.Contains(t, manager.get(used).Body, "Review queue")
	kit.Contains(t, shop.shopper(t, "").get(used).Body, "used or has expired")
	g.Clock.Advance(time.Minute)
	kit.Contains(t, shop.shopper(t, "").get(expired).Body, "used or has expired")
	kit.Equal(t, manager.signInLink(""), "")

	block := func(user wpUser) (said string) {
		shop.php(&said, "staff.php", "call", fmt.Sprint(user.id), "blockCustomer",
			fmt.Sprintf(`mutation { blockCustomer(id: %q) { blocked } }`, g.ID(email)))
		return said
	}
	for _, role := range []string{"subscriber", "customer", "editor"} {
		user := shop.user(role)
		kit.Equal(t, user.signInLink(user.nonce("goodfaith_console")), "")
		kit.Contains(t, user.get(shop.URL+wpToConsole).Body, "no role in Goodfaith")
		kit.Contains(t, block(user), "no role in Goodfaith")
	}
	kit.Equal(t, block(manager), `{"blocked":true}`)
	kit.Equal(t, g.Do(`{ auditLog(first: 1) { nodes { actor } } }`).Get("auditLog.nodes.0.actor").String(), name)

	kit.Contains(t, manager.get(g.URL+"/holds").Body, "from WordPress")
	shop.php(nil, "staff.php", "demote", fmt.Sprint(manager.id))
	kit.Contains(t, manager.get(g.URL+"/holds").Body, "Sign in")
	admin.get(shop.URL + "/wp-login.php?action=logout&_wpnonce=" + admin.nonce("log-out"))
	kit.Contains(t, admin.get(g.URL+"/holds").Body, "Sign in")
}
