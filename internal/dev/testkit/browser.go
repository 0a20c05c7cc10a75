package testkit

import (
	"cmp"
	"context"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

// Browser is a headless Chromium. The test fails if anything is reported as an error in its console.
type Browser struct {
	t   testing.TB
	ctx context.Context //nolint:containedctx // this is how chromedp names a tab
}

// NewBrowser starts Chromium, or skips the test if it is not installed.
// Errors that have one of the expected texts in them are let pass.
func NewBrowser(t testing.TB, expected ...string) *Browser {
	t.Helper()
	program, err := exec.LookPath(cmp.Or(os.Getenv("GOODFAITH_TEST_BROWSER"), "chromium"))
	if err != nil {
		Lacking(t, "no browser for this test: install chromium, or set GOODFAITH_TEST_BROWSER")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(program), chromedp.DisableGPU, chromedp.WindowSize(1360, 900),
		chromedp.WSURLReadTimeout(patience), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	ctx, stopProcess := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, stopTab := chromedp.NewContext(ctx)
	messages, problems := chromedp.Console(ctx), make(chan []string, 1)
	go func() {
		var seen []string
		for message, err := range messages {
			if err != nil {
				break
			}
			says := func(text string) bool { return strings.Contains(message.Text, text) }
			isExpected := slices.ContainsFunc(expected, says)
			if (message.IsException() || message.Type == "error") && !isExpected {
				seen = append(seen, message.Text+" "+message.URL)
			}
		}
		problems <- seen
	}()
	t.Cleanup(func() {
		_ = chromedp.Cancel(ctx)
		stopTab()
		stopProcess()
		Equal(t, <-problems, nil)
	})
	return &Browser{t, ctx}
}

// Do does things in the browser.
func (b *Browser) Do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	Ask(b, chromedp.Steps(steps...))
}

// Ask gives the result of an action in a browser.
func Ask[V any](b *Browser, action chromedp.Action[V]) V {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	value, err := chromedp.Run(ctx, action)
	Must(b.t, err)
	return value
}

// Open goes to an address.
func (b *Browser) Open(url string) {
	b.t.Helper()
	b.Do(chromedp.Navigate(url))
}

// AwaitText waits until an element has some text in it.
func (b *Browser) AwaitText(selector, text string) {
	b.t.Helper()
	Ask(b, chromedp.PollFunction[bool](`(selector, text) => document.querySelector(selector)?.textContent.includes(text)`,
		chromedp.WithPollingArgs(selector, text), chromedp.WithPollingMutation(), chromedp.WithPollingTimeout(patience)))
}

// Visit goes to a page of the console, and waits until its scripts have run.
func (b *Browser) Visit(url string) {
	b.t.Helper()
	b.Open(url)
	b.Await("html[data-ready]")
}

// Await waits until there is an element. Unlike AwaitText, it lasts across the loading of another page.
func (b *Browser) Await(selector string) {
	b.t.Helper()
	b.Do(chromedp.WaitReady(chromedp.CSS(selector)))
}

// Click waits until an element can be seen, and clicks it.
func (b *Browser) Click(selector string) {
	b.t.Helper()
	b.Do(chromedp.Click(chromedp.CSS(selector), chromedp.NodeVisible))
}

// Follow clicks something that leads to another page of the console, and waits until that page's scripts have run.
func (b *Browser) Follow(selector string) {
	b.t.Helper()
	Ask(b, chromedp.Evaluate[bool](`delete document.documentElement.dataset.ready`))
	b.Click(selector)
	b.Await("html[data-ready]")
}

// Type presses keys in a field, in place of what it holds.
func (b *Browser) Type(selector, keys string) {
	b.t.Helper()
	b.Do(chromedp.Focus(chromedp.CSS(selector), chromedp.NodeVisible))
	Ask(b, chromedp.Evaluate[bool](`document.activeElement.select(), true`))
	b.Do(chromedp.KeyEvent(keys))
}

// Text gives the text of an element as it is shown.
func (b *Browser) Text(selector string) string {
	b.t.Helper()
	return Ask(b, chromedp.Text(chromedp.CSS(selector)))
}
