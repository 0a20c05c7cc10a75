package auth

import (
	"context"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// PersonHeader says for which of WordPress's users the staff key acts: id=7&login=sam&name=Sam+Lee&role=REVIEWER.
const PersonHeader = "Goodfaith-Person"

const (
	staffKeyPrefix = "gf_staff_"
	personIDPrefix = "wordpress:"
	longestLogin   = 60 // as in WordPress
)

var personRoles = []models.Role{models.RoleAdmin, models.RoleReviewer, models.RoleViewer}

// PersonID is what stands for one of WordPress's users where the records have a key's id.
func PersonID(userID uint64) string { return personIDPrefix + strconv.FormatUint(userID, 10) }

// IsPerson reports whether a key stands for one of WordPress's users.
func IsPerson(key *models.APIKey) bool { return strings.HasPrefix(key.ID, personIDPrefix) }

// ParsePerson reads a PersonHeader, and describes the person as a key. It proves nothing.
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
