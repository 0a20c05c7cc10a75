package testkit

import (
	"net/http"
	"net/url"
	"strings"
)

// Markup is text that a page must escape.
const Markup = `<img src=x>"'`

// Visitor uses the console over plain HTTP, as a browser without scripts would.
type Visitor struct {
	Client
	Cookie string
}

// SignIn returns a visitor who has signed in with a client's key.
func SignIn(c Client) Visitor {
	c.T.Helper()
	v := Visitor{Client: Client{T: c.T, URL: c.URL}}
	answer := v.Post("/sign-in", "key", c.Key)
	Equal(c.T, answer.Status, http.StatusSeeOther)
	v.Cookie, _, _ = strings.Cut(answer.Header.Get("Set-Cookie"), ";")
	return v
}

// Get asks for a page.
func (v Visitor) Get(path string) Response {
	v.T.Helper()
	return v.HTTP(http.MethodGet, path, nil, "Cookie", v.Cookie)
}

// Page returns the HTML of a page that must exist.
func (v Visitor) Page(path string) string {
	v.T.Helper()
	answer := v.Get(path)
	if answer.Status != http.StatusOK {
		v.T.Fatalf("%s gave %d:\n%s", path, answer.Status, MainOf(answer.Body))
	}
	return answer.Body
}

// Post sends a form. Its inputs are given as name, value, name, value.
func (v Visitor) Post(path string, inputs ...string) Response {
	v.T.Helper()
	form := url.Values{}
	for i := 0; i < len(inputs); i += 2 {
		form.Add(inputs[i], inputs[i+1])
	}
	return v.HTTP(http.MethodPost, path, []byte(form.Encode()), "Cookie", v.Cookie, "Content-Type",
		"application/x-www-form-urlencoded")
}

// Submit sends a form that must succeed, and returns the address that it leads to.
func (v Visitor) Submit(path string, inputs ...string) string {
	v.T.Helper()
	answer := v.Post(path, inputs...)
	if answer.Status != http.StatusSeeOther {
		v.T.Fatalf("%s gave %d:\n%s", path, answer.Status, MainOf(answer.Body))
	}
	return answer.Header.Get("Location")
}

// MainOf returns a page's main element.
func MainOf(page string) string {
	_, content, _ := strings.Cut(page, "<main")
	content, _, _ = strings.Cut(content, "</main>")
	return content
}
