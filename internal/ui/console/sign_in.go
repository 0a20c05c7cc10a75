package console

import (
	"errors"
	"net/http"
	"net/url"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
	"github.com/goodfaith-dev/goodfaith/models"
)

func showSignIn(v *visit) error { return v.show(view.SignIn(localPath(v.text("next")), "")) }

func (c *console) signIn(v *visit) error {
	key, next := strings.TrimSpace(v.PostFormValue("key")), localPath(v.text("next"))
	token, err := c.Sessions.SignIn(v.Context(), key)
	var problem string
	switch {
	case refusedAs(err, models.CodeUnauthenticated):
		problem = "This key is not known, or was revoked. Check it, or ask an admin for a new one."
	case refusedAs(err, models.CodeForbidden):
		problem = "This is a checkout key, which can read nothing. Use a viewer, reviewer or admin key."
	case err != nil:
		return err
	default:
		return c.enter(v, token, next)
	}
	if v.scripted() {
		return api.Invalid("key", "%s", problem)
	}
	return v.render(http.StatusForbidden, view.SignIn(next, problem))
}

// followLink signs in somebody whom the WordPress plugin has sent.
func (c *console) followLink(v *visit) error {
	token, path, err := c.Sessions.FollowLink(v.Context(), v.URL.Query().Get("token"))
	if refusedAs(err, models.CodeUnauthenticated) {
		const problem = "This link has been used or has expired. Go back to WordPress and click it again."
		return v.render(http.StatusForbidden, view.SignIn("/", problem))
	}
	if err != nil {
		return err
	}
	return c.enter(v, token, localPath(path))
}

// enter puts a new session in the place of any that the browser had, which nobody could sign out of afterwards.
func (c *console) enter(v *visit, token, path string) error {
	if err := c.endSession(v); err != nil {
		return err
	}
	c.cookies.set(v, token)
	return v.goTo(path)
}

func (c *console) signOut(v *visit) error {
	if err := c.endSession(v); err != nil {
		return err
	}
	v.dropCookie(sessionCookie)
	return v.goTo("/sign-in")
}

func (c *console) endSession(v *visit) error {
	if token := c.cookies.token(v); token != "" {
		return c.Sessions.SignOut(v.Context(), token)
	}
	return nil
}

func refusedAs(err error, code models.ErrorCode) bool {
	refusal, ok := errors.AsType[*models.Error](err)
	return ok && refusal.Code == code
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
