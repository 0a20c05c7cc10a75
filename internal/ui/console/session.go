package console

import (
	"context"
	"crypto/aes"
	"crypto/cipher"
	"encoding/base64"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
	"github.com/goodfaith-dev/goodfaith/models"
)

const sessionCookie = "goodfaith_session"

// Sessions are kept in the database, so that they begin and end on every replica at once.
type Sessions interface {
	SignIn(ctx context.Context, apiKey string) (token string, err error)
	FollowLink(ctx context.Context, linkToken string) (token, path string, err error)
	SignOut(ctx context.Context, token string) error
}

// sessionCookies encrypts a session's token, so that the cookie is of no use as an API key.
type sessionCookies struct{ cipher cipher.AEAD }

// cookiePurpose keeps out the first release's cookies, which held the API key and could not be ended.
var cookiePurpose = []byte("session")

func newSessionCookies(key []byte) sessionCookies {
	block, err := aes.NewCipher(key)
	if err != nil {
		panic(err) // the key's length is fixed in the code
	}
	aead, err := cipher.NewGCMWithRandomNonce(block)
	if err != nil {
		panic(err)
	}
	return sessionCookies{aead}
}

func (s sessionCookies) set(v *visit, token string) {
	v.setCookie(sessionCookie, s.cipher.Seal(nil, nil, []byte(token), cookiePurpose), auth.SessionLength)
}

// token returns the token of a visitor's session, or "".
func (s sessionCookies) token(v *visit) string {
	token, _ := s.cipher.Open(nil, nil, v.cookie(sessionCookie), cookiePurpose)
	return string(token)
}

// setCookie uses SameSite=Lax rather than Strict, so that a link in a mail or in WordPress opens signed in.
func (v *visit) setCookie(name string, value []byte, life time.Duration) {
	http.SetCookie(v.w, &http.Cookie{
		Name: name, Value: base64.RawURLEncoding.EncodeToString(value), Path: "/", MaxAge: int(life.Seconds()),
		HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: v.overTLS(),
	})
}

func (v *visit) dropCookie(name string) { v.setCookie(name, nil, -time.Second) }

func (v *visit) cookie(name string) []byte {
	cookie, err := v.Cookie(name)
	if err != nil {
		return nil
	}
	value, _ := base64.RawURLEncoding.DecodeString(cookie.Value)
	return value
}

// overTLS can trust these headers, since all that they can do is make the sender's own cookie stricter.
func (v *visit) overTLS() bool {
	return v.TLS != nil || v.Header.Get("X-Forwarded-Proto") == "https" ||
		strings.HasPrefix(v.Header.Get("Origin"), "https://")
}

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

// enter starts a session in the browser. It ends any earlier one first, which could otherwise never be signed out of.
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
	if _, err := url.Parse(address); err != nil || !strings.HasPrefix(address, "/") ||
		strings.HasPrefix(address, "//") || strings.Contains(address, `\`) {
		return "/"
	}
	return address
}
