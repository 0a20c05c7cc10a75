package console

import (
	"crypto/aes"
	"crypto/cipher"
	"encoding/base64"
	"encoding/json"
	"net/http"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/clock"
)

const (
	sessionCookie = "goodfaith_session"
	sessionLength = 12 * time.Hour
)

// sessions keeps the API key in an encrypted cookie. Any replica can then read it, and since the key is presented
// anew on each request, revoking it ends the session.
type sessions struct {
	cipher cipher.AEAD
	clock  clock.Clock
}

type session struct {
	Key  string
	Ends time.Time
}

func newSessions(key []byte, clock clock.Clock) sessions {
	block, err := aes.NewCipher(key)
	if err != nil {
		panic(err) // the key's length is fixed in the code
	}
	aead, err := cipher.NewGCMWithRandomNonce(block)
	if err != nil {
		panic(err)
	}
	return sessions{aead, clock}
}

func (s sessions) begin(v *visit, key string) error {
	plain, err := json.Marshal(session{key, s.clock.Now().Add(sessionLength)})
	if err != nil {
		return err
	}
	v.setCookie(sessionCookie, s.cipher.Seal(nil, nil, plain, nil), sessionLength)
	return nil
}

// key gives the key that a visitor signed in with, or "".
func (s sessions) key(v *visit) string {
	var current session
	plain, err := s.cipher.Open(nil, nil, v.cookie(sessionCookie), nil)
	if err != nil || json.Unmarshal(plain, &current) != nil || !s.clock.Now().Before(current.Ends) {
		return ""
	}
	return current.Key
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
