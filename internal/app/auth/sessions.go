package auth

import (
	"context"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// SessionLength is how long one stays signed in to the console.
const SessionLength = 12 * time.Hour

const (
	// A link is made when it is clicked, so it only has to last for a redirect.
	linkLife      = time.Minute
	longestPath   = 2000
	sessionPrefix = "gf_session_"
	linkPrefix    = "gf_link_"
)

// SignIn begins a session under an API key, and returns its token.
func (k *Keys) SignIn(ctx context.Context, apiKey string) (token string, err error) {
	key, err := k.Authenticate(ctx, apiKey)
	if err != nil {
		return "", err
	}
	if !key.Role.Covers(models.RoleViewer) {
		return "", models.Errorf(models.CodeForbidden, "", "a key with the role %s cannot sign in", key.Role)
	}
	err = k.store.Update(ctx, func(tx store.Tx) error {
		token, err = k.add(tx, sessionPrefix, SessionLength, store.Session{Who: ownerOf(key), KeyHash: k.hash(apiKey)})
		return err
	})
	return token, err
}

// NewLink returns a single-use token that signs in the person for whom the staff key acts, and leads to a console path.
func (k *Keys) NewLink(ctx context.Context, given Credentials, path string) (token string, err error) {
	person, err := k.person(k.store.View(ctx), given)
	if err != nil {
		return "", err
	}
	if !strings.HasPrefix(path, "/") || len(path) > longestPath {
		return "", models.Invalid("path", "must begin with / and have at most %d bytes", longestPath)
	}
	link := store.Session{Who: ownerOf(person), KeyHash: k.hash(given.Token), Path: path}
	err = k.store.Update(ctx, func(tx store.Tx) error {
		token, err = k.add(tx, linkPrefix, linkLife, link)
		return err
	})
	return token, err
}

// FollowLink uses a link up, and returns the token of the session that it begins and the path that it leads to.
func (k *Keys) FollowLink(ctx context.Context, linkToken string) (token, path string, err error) {
	// Checking first keeps requests with an invalid token from taking the write lock.
	if _, _, err := k.find(k.store.View(ctx), linkPrefix, linkToken); err != nil {
		return "", "", err
	}
	err = k.store.Update(ctx, func(tx store.Tx) error {
		link, person, err := k.find(tx.View, linkPrefix, linkToken)
		if err != nil {
			return err
		}
		if err := tx.DeleteSession(k.hash(linkToken)); err != nil {
			return err
		}
		path = link.Path
		token, err = k.add(tx, sessionPrefix, SessionLength, store.Session{Who: link.Who, KeyHash: link.KeyHash})
		if err != nil {
			return err
		}
		return tx.Audit(k.clock.Now(), Actor(person), "SIGNED_IN", "from WordPress, as "+string(person.Role))
	})
	return token, path, err
}

// SignOut ends a session on every replica.
func (k *Keys) SignOut(ctx context.Context, token string) error {
	return k.store.Update(ctx, func(tx store.Tx) error { return tx.DeleteSession(k.hash(token)) })
}

// SignOutPerson ends all sessions and links of one of WordPress's users.
func (k *Keys) SignOutPerson(ctx context.Context, userID uint64) error {
	return k.store.Update(ctx, func(tx store.Tx) error { return tx.DeleteSessionsOf(PersonID(userID)) })
}

func (k *Keys) add(tx store.Tx, prefix string, life time.Duration, session store.Session) (string, error) {
	token := prefix + secret.RandomHex(24)
	session.BegunAt = k.clock.Now().Truncate(time.Second)
	session.EndsAt = session.BegunAt.Add(life)
	return token, tx.AddSession(k.hash(token), session)
}

func (k *Keys) sessionOwner(view store.View, token string) (*models.APIKey, error) {
	_, owner, err := k.find(view, sessionPrefix, token)
	return owner, err
}

// find returns a valid session or link, with its owner.
func (k *Keys) find(view store.View, prefix, token string) (*store.Session, *models.APIKey, error) {
	session, err := view.Session(k.hash(token))
	if err != nil {
		return nil, nil, err
	}
	if session == nil || !strings.HasPrefix(token, prefix) || !k.clock.Now().Before(session.EndsAt) {
		return nil, nil, unauthenticated("this session has ended: sign in again")
	}
	who := session.Who
	owner := &models.APIKey{ID: who.ID, Name: who.Name, Role: who.Role, CreatedAt: session.BegunAt}
	if IsPerson(owner) {
		_, err = pairingOf(view, session.KeyHash)
	} else {
		owner, err = usable(view.APIKeyByHash(session.KeyHash))
	}
	if err != nil {
		return nil, nil, err
	}
	return session, owner, nil
}

func ownerOf(key *models.APIKey) store.SessionOwner {
	return store.SessionOwner{ID: key.ID, Name: key.Name, Role: key.Role}
}
