package woo

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
)

// SignOAuth adds one-legged OAuth 1.0a to a query. That needs neither HTTPS nor a header.
func SignOAuth(method string, address *url.URL, query url.Values, key, consumerSecret string, now time.Time) {
	query.Set("oauth_consumer_key", key)
	query.Set("oauth_nonce", secret.RandomHex(16))
	query.Set("oauth_signature_method", "HMAC-SHA256")
	query.Set("oauth_timestamp", strconv.FormatInt(now.Unix(), 10))
	query.Set("oauth_signature", OAuthSignature(method, address, query, consumerSecret))
}

// OAuthSignature signs a request that has no signature in its query yet.
func OAuthSignature(method string, address *url.URL, query url.Values, consumerSecret string) string {
	escape := func(text string) string { return strings.ReplaceAll(url.QueryEscape(text), "+", "%20") }
	target := url.URL{Scheme: address.Scheme, Host: address.Host, Path: address.Path}
	mac := hmac.New(sha256.New, []byte(consumerSecret+"&"))
	parameters := strings.ReplaceAll(query.Encode(), "+", "%20")
	mac.Write([]byte(method + "&" + escape(target.String()) + "&" + escape(parameters)))
	return base64.StdEncoding.EncodeToString(mac.Sum(nil))
}
