package console

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/console/view"
)

func showSignIn(v *visit) error { return v.show(view.SignIn(localPath(v.text("next")), "")) }

func (c *console) signIn(v *visit) error {
	key, next := strings.TrimSpace(v.PostFormValue("key")), localPath(v.text("next"))
	_, err := api.Frame(api.WithKey(v.Context(), c.Site, key))
	var problem string
	switch {
	case api.Is(err, api.Unauthenticated):
		problem = "This key is not known, or was revoked. Check it, or ask an admin for a new one."
	case api.Is(err, api.Forbidden):
		problem = "This is a checkout key, which can read nothing. Use a viewer, reviewer or admin key."
	case err != nil:
		return err
	default:
		if err := c.sessions.begin(v, key); err != nil {
			return err
		}
		return v.goTo(next)
	}
	if v.scripted() {
		return api.Invalid("key", "%s", problem)
	}
	return v.render(http.StatusForbidden, view.SignIn(next, problem))
}

func (c *console) signOut(v *visit) error {
	v.dropCookie(sessionCookie)
	return v.goTo("/sign-in")
}

// askToSignIn brings the visitor back to the same page afterwards.
func (v *visit) askToSignIn() error {
	next := v.URL.RequestURI()
	if v.Method != http.MethodGet {
		next = v.previousPage()
	}
	if next == "/" {
		return v.goTo("/sign-in")
	}
	return v.goTo("/sign-in?next=" + url.QueryEscape(next))
}

// localPath keeps a redirect on this site. Browsers read a backslash as a slash.
func localPath(address string) string {
	if _, err := url.Parse(address); err != nil || !strings.HasPrefix(address, "/") || strings.HasPrefix(address, "//") || strings.Contains(address, `\`) {
		return "/"
	}
	return address
}
