package console

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/a-h/templ"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/form"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

const (
	largestForm  = 1 << 20
	noticeCookie = "goodfaith_notice"
)

// static/js/requests.js sends and reads these headers.
const (
	scriptHeader   = "Console-Script"
	locationHeader = "Console-Location"
	problemHeader  = "Console-Problem"
)

// visit is one request, with the means to answer it.
type visit struct {
	*http.Request
	w     http.ResponseWriter
	frame *view.Frame // nil until the key has been accepted
}

type handler func(*visit) error

// open serves a route that needs no key.
func (c *console) open(handle handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "no-store")
		r.Body = http.MaxBytesReader(w, r.Body, largestForm)
		v := &visit{Request: r, w: w}
		err := v.readForm()
		if err == nil {
			err = handle(v)
		}
		if err != nil {
			c.fail(v, err)
		}
	})
}

func (c *console) signedIn(handle handler) http.Handler {
	return c.open(func(v *visit) error {
		token := c.cookies.token(v)
		if token == "" {
			return v.askToSignIn()
		}
		ctx := api.WithKey(v.Context(), c.Site, token)
		answer, err := api.Frame(ctx)
		if api.Is(err, api.Unauthenticated) {
			v.dropCookie(sessionCookie)
			return v.askToSignIn()
		} else if err != nil {
			return err
		}
		v.frame = view.NewFrame(answer, v.URL, c.Clock.Now())
		v.Request = v.WithContext(view.WithFrame(ctx, v.frame))
		return handle(v)
	})
}

func (v *visit) readForm() error {
	err := errors.Join(v.ParseForm(), v.ParseMultipartForm(largestForm))
	switch _, tooLarge := errors.AsType[*http.MaxBytesError](err); {
	case tooLarge:
		return &api.Error{Code: api.LimitExceeded, Message: "this is over 1 MB: send it in parts"}
	case err != nil && !errors.Is(err, http.ErrNotMultipart):
		return api.Invalid("", "the form could not be read: reload the page and try again")
	}
	return nil
}

// scripted reports whether the console's script made the request, and will put the answer into the open page.
func (v *visit) scripted() bool { return v.Header.Get(scriptHeader) != "" }

// show answers with a whole page, and the notice that the last action left.
func (v *visit) show(page templ.Component) error {
	if notice := v.cookie(noticeCookie); len(notice) > 0 && v.frame != nil {
		v.frame.Notice = string(notice)
		v.dropCookie(noticeCookie)
	}
	return v.render(http.StatusOK, page)
}

// showPart answers with a part for the open page. Without the script it becomes a page of its own.
func (v *visit) showPart(title string, part templ.Component) error {
	if !v.scripted() {
		part = view.PartAlone(title, part)
	}
	return v.render(http.StatusOK, part)
}

func (v *visit) render(status int, component templ.Component) error {
	var html bytes.Buffer
	if err := component.Render(v.Context(), &html); err != nil {
		return err
	}
	v.w.Header().Set("Content-Type", "text/html; charset=utf-8")
	v.w.WriteHeader(status)
	_, _ = html.WriteTo(v.w) // it fails only if the visitor has gone
	return nil
}

// done ends an action by showing its page again, with a notice.
func (v *visit) done(format string, args ...any) error {
	return v.doneAt(v.previousPage(), format, args...)
}

func (v *visit) doneAt(address, format string, args ...any) error {
	v.setCookie(noticeCookie, fmt.Appendf(nil, "%.400s", fmt.Sprintf(format, args...)), time.Minute)
	return v.goTo(address)
}

func (v *visit) goTo(address string) error {
	if v.scripted() {
		v.w.Header().Set(locationHeader, address)
		v.w.WriteHeader(http.StatusNoContent)
		return nil
	}
	// http.Redirect would clean the path, which can undo the checks of localPath.
	v.w.Header().Set("Location", address)
	v.w.WriteHeader(http.StatusSeeOther)
	return nil
}

func (v *visit) previousPage() string {
	page, err := url.Parse(v.Referer())
	if err != nil {
		return "/"
	}
	return localPath(page.RequestURI())
}

func (v *visit) id() string { return v.PathValue("id") }

func (v *visit) text(name string) string {
	return strings.TrimSpace(strings.ReplaceAll(v.FormValue(name), "\r\n", "\n"))
}

// optional returns nil for an input that was left blank.
func optional[T ~string](v *visit, name string) *T {
	if text := v.text(name); text != "" {
		return new(T(text))
	}
	return nil
}

// chosen returns the values of an input that can be repeated, less the blank ones.
func chosen[T ~string](v *visit, name string) (values []T) {
	for _, text := range v.Form[name] {
		if text != "" {
			values = append(values, T(text))
		}
	}
	return values
}

// yesOrNo returns nil for a choice of "any".
func (v *visit) yesOrNo(name string) *bool {
	if answer := v.text(name); slices.Contains([]string{"yes", "no"}, answer) {
		return new(answer == "yes")
	}
	return nil
}

// cursor is where the current page begins. The address holds the cursors of all pages so far, to allow going back.
func (v *visit) cursor() *string {
	if trail := v.Form["after"]; len(trail) > 0 {
		return &trail[len(trail)-1]
	}
	return nil
}

// reader parses inputs, and keeps the first failure.
type reader struct {
	*visit
	err error
}

func parse[T any](r *reader, name, expected string, convert func(string) (T, error)) *T {
	text := r.text(name)
	if text == "" {
		return nil
	}
	value, err := convert(text)
	if err != nil && r.err == nil {
		r.err = api.Invalid(name, "%s must be %s", form.Label(name), expected)
	}
	return &value
}

func (r *reader) whole(name string) *int {
	return parse(r, name, "a whole number", func(text string) (int, error) {
		number, err := strconv.ParseInt(text, 10, 32)
		return int(number), err
	})
}

func (r *reader) wholeOr(name string, fallback int) int {
	if number := r.whole(name); number != nil {
		return *number
	}
	return fallback
}

func (r *reader) number(name string) *float64 {
	return parse(r, name, "a number", func(text string) (float64, error) {
		number, err := strconv.ParseFloat(text, 64)
		if math.IsNaN(number) || math.IsInf(number, 0) {
			return 0, strconv.ErrRange
		}
		return number, err
	})
}

// day returns the start of a day in the shop's time zone.
func (r *reader) day(name string) *time.Time {
	return parse(r, name, "a date such as 2026-12-01", func(text string) (time.Time, error) {
		return time.ParseInLocation(time.DateOnly, text, r.frame.Zone)
	})
}

// minute reads a datetime-local input in the shop's time zone.
func (r *reader) minute(name string) *time.Time {
	return parse(r, name, "a date and a time", func(text string) (time.Time, error) {
		return time.ParseInLocation(view.MinuteLayout, text, r.frame.Zone)
	})
}

func commaSeparated(text string) []string {
	entries := []string{}
	for entry := range strings.SplitSeq(text, ",") {
		if entry = strings.TrimSpace(entry); entry != "" {
			entries = append(entries, entry)
		}
	}
	return entries
}
