package console

import (
	"context"
	"crypto/aes"
	"crypto/cipher"
	"encoding/base64"
	"net/http"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
)

const sessionCookie = "goodfaith_session"

// Sessions are kept in the state, so that they begin and end on every replica at once.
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

// token gives that of a visitor's session, or "".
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
	return v.TLS != nil || v.Header.Get("X-Forwarded-Proto") == "https" || strings.HasPrefix(v.Header.Get("Origin"), "https://")
}
