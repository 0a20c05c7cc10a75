package outbox

import (
	"crypto/rand"
	"encoding/base64"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	mostEndpoints = 100
	// After a rotation, deliveries are signed with both secrets for this long.
	rotationOverlap = 24 * time.Hour
)

// Endpoints keeps the addresses that take webhooks and Slack messages, and delivers to them.
type Endpoints struct {
	ledger *ledger.Ledger
	key    secret.Key
	client *http.Client
}

func NewEndpoints(l *ledger.Ledger, key secret.Key, allowed AllowedRanges) *Endpoints {
	return &Endpoints{l, key, allowed.client()}
}

// EndpointChange has the fields of an endpoint to change. A nil field stays as it is.
type EndpointChange struct {
	URL     *string
	Name    *string
	Events  []models.EventKind
	Enabled *bool
}

// Create makes an endpoint, and gives its signing secret.
func (e *Endpoints) Create(
	c *ledger.Change, format models.EndpointFormat, change EndpointChange, by models.Actor,
) (*models.Endpoint, string, error) {
	existing, err := c.Tx.Endpoints()
	if err != nil {
		return nil, "", err
	}
	if len(existing) >= mostEndpoints {
		return nil, "", models.Errorf(models.CodeLimitExceeded, "",
			"there are %d endpoints already, which is the limit", mostEndpoints)
	}
	signing := newSecret()
	endpoint := &models.Endpoint{
		ID: c.NextID("endpoint"), Format: format, Secret: e.key.Seal(signing), CreatedAt: c.Now,
	}
	return endpoint, signing, e.save(c, endpoint, change, by, "ENDPOINT_CREATED")
}

func (e *Endpoints) Update(
	c *ledger.Change, id int64, change EndpointChange, by models.Actor,
) (*models.Endpoint, error) {
	endpoint, err := FindEndpoint(c.Tx.View, id)
	if err != nil {
		return nil, err
	}
	return endpoint, e.save(c, endpoint, change, by, "ENDPOINT_CHANGED")
}

// Rotate gives an endpoint a new secret.
func (e *Endpoints) Rotate(c *ledger.Change, id int64, by models.Actor) (*models.Endpoint, string, error) {
	endpoint, err := FindEndpoint(c.Tx.View, id)
	if err != nil {
		return nil, "", err
	}
	signing := newSecret()
	endpoint.PreviousSecret, endpoint.PreviousUntil = endpoint.Secret, c.Now.Add(rotationOverlap)
	endpoint.Secret = e.key.Seal(signing)
	return endpoint, signing, e.save(c, endpoint, EndpointChange{}, by, "ENDPOINT_SECRET_ROTATED")
}

func (e *Endpoints) save(
	c *ledger.Change, endpoint *models.Endpoint, change EndpointChange, by models.Actor, action string,
) error {
	if change.URL != nil {
		address := strings.TrimSpace(*change.URL)
		parsed, err := url.Parse(address)
		isWeb := err == nil && (parsed.Scheme == "http" || parsed.Scheme == "https") && parsed.Hostname() != ""
		if !isWeb || len(address) > 2000 {
			return models.Invalid("url", "must be an http or https address of at most 2,000 characters")
		}
		endpoint.URL = e.key.Seal(address)
	}
	if change.Name != nil {
		endpoint.Name = strings.TrimSpace(*change.Name)
		if utf8.RuneCountInString(endpoint.Name) > 100 {
			return models.Invalid("name", "must have at most 100 characters")
		}
	}
	if change.Events != nil {
		endpoint.Events = slices.Compact(slices.Sorted(slices.Values(change.Events)))
	}
	if change.Enabled != nil {
		endpoint.Disabled = nil
		if !*change.Enabled {
			endpoint.Disabled = &models.Decision{At: c.Now, By: by.Name}
		}
	}
	if err := c.Tx.PutEndpoint(endpoint); err != nil {
		return err
	}
	return c.Tx.Audit(c.Now, by, action, fmt.Sprint("endpoint ", endpoint.ID))
}

// FindEndpoint fails if there is no such endpoint.
func FindEndpoint(view store.View, id int64) (*models.Endpoint, error) {
	endpoint, err := view.Endpoint(id)
	if err == nil && endpoint == nil {
		err = models.Errorf(models.CodeNotFound, "id", "no endpoint has the id %d", id)
	}
	return endpoint, err
}

// ShownURL hides a password, and the path of a Slack address, which is a secret too.
func (e *Endpoints) ShownURL(endpoint *models.Endpoint) (string, error) {
	address, err := e.key.Unseal(endpoint.URL)
	if err != nil {
		return "", err
	}
	parsed, err := url.Parse(address)
	switch {
	case err != nil:
		return "", err
	case endpoint.Format == models.FormatSlack:
		return parsed.Scheme + "://" + parsed.Host + "/…", nil
	}
	return parsed.Redacted(), nil
}

func newSecret() string {
	random := make([]byte, 32)
	rand.Read(random)
	return "whsec_" + base64.StdEncoding.EncodeToString(random)
}
