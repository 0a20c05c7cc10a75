package rest

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
)

// authMethod is one way to present the key. The zero value presents no key.
type authMethod struct {
	basic bool
	// signedFor is the URL that an OAuth signature covers. WooCommerce checks the signature against its own home URL,
	// with the scheme by which it believes it was reached.
	signedFor string
}

func (c *Client) auth() authMethod {
	if found := c.workingAuth.Load(); found != nil {
		return *found
	}
	return c.defaultAuth()
}

func (c *Client) defaultAuth() authMethod {
	if c.base.Scheme == "https" {
		return authMethod{basic: true}
	}
	return authMethod{signedFor: c.base.String()}
}

func (c *Client) authorize(outgoing *http.Request, auth authMethod, path string) {
	if auth.basic {
		outgoing.SetBasicAuth(c.key, c.secret)
	}
	if home, err := url.Parse(auth.signedFor); err == nil && home.Host != "" {
		query := outgoing.URL.Query()
		// One-legged OAuth 1.0a goes in the query, so it needs neither HTTPS nor a header.
		query.Set("oauth_consumer_key", c.key)
		query.Set("oauth_nonce", secret.RandomHex(16))
		query.Set("oauth_signature_method", "HMAC-SHA256")
		query.Set("oauth_timestamp", strconv.FormatInt(time.Now().Unix(), 10))
		query.Set("oauth_signature", OAuthSignature(outgoing.Method, home.JoinPath("wp-json", path), query, c.secret))
		outgoing.URL.RawQuery = query.Encode()
	}
}

// OAuthSignature computes the signature of a request. The query must not contain a signature yet.
func OAuthSignature(method string, address *url.URL, query url.Values, consumerSecret string) string {
	escape := func(text string) string { return strings.ReplaceAll(url.QueryEscape(text), "+", "%20") }
	target := url.URL{Scheme: address.Scheme, Host: address.Host, Path: address.Path}
	mac := hmac.New(sha256.New, []byte(consumerSecret+"&"))
	parameters := strings.ReplaceAll(query.Encode(), "+", "%20")
	mac.Write([]byte(method + "&" + escape(target.String()) + "&" + escape(parameters)))
	return base64.StdEncoding.EncodeToString(mac.Sum(nil))
}

// findAuth looks for a method that the shop accepts, and returns the original refusal if the key itself is wrong. A
// valid key can fail because a host strips the Authorization header, a proxy hides HTTPS from WordPress, or a
// container is reached under another name.
func (c *Client) findAuth(ctx context.Context, refused error) (authMethod, error) {
	probe := request{path: "wc/v3/orders", fields: "id", query: url.Values{"per_page": {"1"}}}
	for _, method := range c.authCandidates(ctx) {
		err := c.send(ctx, method, probe, new(any))
		if _, answered := errors.AsType[*Error](err); err != nil && !answered {
			return authMethod{}, err
		}
		if !isUnauthorized(err) {
			return method, nil
		}
	}
	return authMethod{}, refused
}

// authCandidates never includes Basic authentication over plain HTTP, which would expose the secret to the network.
func (c *Client) authCandidates(ctx context.Context) []authMethod {
	var index struct{ Home string }
	// A shop may hide its index. Then only the configured address is tried.
	_ = c.send(ctx, authMethod{}, request{fields: "home"}, &index)
	methods := []authMethod{c.defaultAuth()}
	for _, address := range []string{index.Home, c.base.String()} {
		_, place, isAddress := strings.Cut(address, "://")
		for _, scheme := range []string{"https://", "http://"} {
			if method := (authMethod{signedFor: scheme + place}); isAddress && !slices.Contains(methods, method) {
				methods = append(methods, method)
			}
		}
	}
	return methods
}

func isUnauthorized(err error) bool {
	refusal, ok := errors.AsType[*Error](err)
	return ok && refusal.Status == http.StatusUnauthorized
}
