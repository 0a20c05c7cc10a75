package auth

import (
	"context"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Credentials say who is making a request.
type Credentials struct {
	Token  string // an API key, a session's token or the staff key
	Person string // the PersonHeader, which counts only with the staff key
}

type credentialsKey struct{}

// CredentialsOf reads a request's headers.
func CredentialsOf(header http.Header) Credentials {
	return Credentials{BearerToken(header.Get("Authorization")), header.Get(PersonHeader)}
}

// Identify finds who is acting. A person is described as a key.
func (k *Keys) Identify(ctx context.Context, given Credentials) (*models.APIKey, error) {
	switch {
	case strings.HasPrefix(given.Token, sessionPrefix):
		return k.sessionOwner(k.store.View(ctx), given.Token)
	case strings.HasPrefix(given.Token, staffKeyPrefix):
		return k.person(k.store.View(ctx), given)
	}
	return k.Authenticate(ctx, given.Token)
}

// Admit returns a context that acts under some credentials.
func (k *Keys) Admit(ctx context.Context, given Credentials) (context.Context, error) {
	key, err := k.Identify(ctx, given)
	if err != nil {
		return ctx, err
	}
	return context.WithValue(WithKey(ctx, key), credentialsKey{}, given), nil
}

// Recheck checks that the credentials given to Admit are still valid.
func (k *Keys) Recheck(ctx context.Context) error {
	// Reloading first keeps a stream from sending one more event to a key that another replica has revoked.
	if _, err := k.store.View(ctx).Snapshot(); err != nil {
		return err
	}
	given, _ := ctx.Value(credentialsKey{}).(Credentials)
	_, err := k.Identify(ctx, given)
	return err
}

func unauthenticated(format string, args ...any) error {
	return models.Errorf(models.CodeUnauthenticated, "", format, args...)
}

type contextKey struct{}

// WithKey marks a context as acting under a key.
func WithKey(ctx context.Context, key *models.APIKey) context.Context {
	return context.WithValue(ctx, contextKey{}, key)
}

// KeyOf returns the key that a context acts under, or nil.
func KeyOf(ctx context.Context) *models.APIKey {
	key, _ := ctx.Value(contextKey{}).(*models.APIKey)
	return key
}

// ActorOf names the key that a context acts under, for the records.
func ActorOf(ctx context.Context) models.Actor {
	if key := KeyOf(ctx); key != nil {
		return Actor(key)
	}
	return models.Actor{}
}

// Actor names a key or a person, for the records.
func Actor(key *models.APIKey) models.Actor { return models.Actor{Name: key.Name, KeyID: key.ID} }

// BearerToken takes the token out of an Authorization header, or returns "".
func BearerToken(header string) string {
	if scheme, token, _ := strings.Cut(strings.TrimSpace(header), " "); strings.EqualFold(scheme, "Bearer") {
		return strings.TrimSpace(token)
	}
	return ""
}

// PersonHeader says for which of WordPress's users the staff key acts: id=7&login=sam&name=Sam+Lee&role=REVIEWER.
const PersonHeader = "Goodfaith-Person"

const (
	staffKeyPrefix = "gf_staff_"
	personIDPrefix = "wordpress:"
	longestLogin   = 60 // as in WordPress
)

var personRoles = []models.Role{models.RoleAdmin, models.RoleReviewer, models.RoleViewer}

// PersonID returns the id that records use for a WordPress user, in place of a key's id.
func PersonID(userID uint64) string { return personIDPrefix + strconv.FormatUint(userID, 10) }

// IsPerson reports whether a key stands for one of WordPress's users.
func IsPerson(key *models.APIKey) bool { return strings.HasPrefix(key.ID, personIDPrefix) }

// ParsePerson reads a PersonHeader, and describes the person as a key. It does not authenticate them.
func ParsePerson(header string) (*models.APIKey, error) {
	fields, malformed := url.ParseQuery(header)
	id, notANumber := strconv.ParseUint(fields.Get("id"), 10, 64)
	login, role := printable(fields.Get("login"), longestLogin), models.Role(fields.Get("role"))
	if malformed != nil || notANumber != nil || id == 0 || login == "" || !slices.Contains(personRoles, role) {
		return nil, unauthenticated("the header %s must have a user's id, login and role", PersonHeader)
	}
	// Users choose their own display names, so the login is what tells them apart.
	name := printable(fields.Get("name"), longestName-longestLogin)
	if name == "" || name == login {
		name = login
	} else {
		name += " (" + login + ")"
	}
	return &models.APIKey{ID: PersonID(id), Name: name, Role: role}, nil
}

func printable(text string, longest int) string {
	kept := slices.DeleteFunc([]rune(text), func(r rune) bool { return !unicode.IsGraphic(r) })
	return strings.TrimSpace(string(kept[:min(len(kept), longest)]))
}

// NewStaffKey makes the key with which a paired plugin acts for WordPress's users. It has no rights of its own.
func (k *Keys) NewStaffKey() (token, hash string) {
	token = staffKeyPrefix + secret.RandomHex(24)
	return token, k.hash(token)
}

// CheckStaffKey refuses any token but the paired plugin's staff key.
func (k *Keys) CheckStaffKey(ctx context.Context, token string) error {
	_, err := pairingOf(k.store.View(ctx), k.hash(token))
	return err
}

func pairingOf(view store.View, staffKeyHash string) (*store.Pairing, error) {
	pairing, err := view.Pairing()
	if err == nil && (pairing == nil || pairing.StaffKeyHash != staffKeyHash) {
		return nil, unauthenticated("this plugin is not paired: make a code under WordPress in the console")
	}
	return pairing, err
}

func (k *Keys) person(view store.View, given Credentials) (*models.APIKey, error) {
	pairing, err := pairingOf(view, k.hash(given.Token))
	if err != nil {
		return nil, err
	}
	person, err := ParsePerson(given.Person)
	if err != nil {
		return nil, err
	}
	person.CreatedAt = pairing.At
	return person, nil
}
