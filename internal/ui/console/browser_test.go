package console_test

import (
	"testing"

	"github.com/chromedp/chromedp"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

func TestDialogsOpenWithWhatIsStoredAndAskInABrowser(t *testing.T) {
	t.Parallel()
	s, b := newStage(t), kit.NewBrowser(t)
	s.held()
	blockedPat(s)
	s.lockedOut()
	byAPI(`addBlock(kind: PHONE, value: "+1 217 555 0134", until: "2031-05-07T00:00:00Z") { id }
		overrideDevice(device: {id: "$id"}, override: {exempt: true, attempts: 30}) { id }`)(s)
	b.Open(s.URL + "/sign-in#key=" + s.Key)
	b.Await("html[data-ready] #sidebar")

	b.Visit(s.URL + "/blocks")
	for _, block := range [][2]string{{"2", "2031-05-06"}, {"1", ""}} {
		b.Click(`[data-action="/blocks/` + block[0] + `/end"]`)
		kit.Equal(t, kit.Ask(b, chromedp.Evaluate[string](`document.querySelector("#block-end [name=until]").value`)), block[1])
		b.Click("#block-end [data-closes]")
	}
	b.Click(`[action="/blocks/2/remove"] button`)
	b.AwaitText("#confirm-question", "This lifts the block on +12175550134.")
	b.Click("#confirm [value=yes]")
	b.AwaitText("#notice", "Lifted the block.")

	for _, page := range []string{"/card-testing", "/devices"} {
		b.Visit(s.URL + page)
		b.Click("[data-opens=override]")
		b.Click("#override .primary")
		b.AwaitText("#notice", "its own limits")
		s.Do(`{ deviceOverrides { exempt declines attempts } }`).Get("deviceOverrides").Is(t,
			`[{"exempt": true, "declines": 0, "attempts": 30}]`)
	}

	b.Visit(s.URL + "/holds")
	b.Click("[data-opens=allowlist]")
	b.Click("#allowlist .primary")
	b.AwaitText("#confirm-question", "also deletes the blocks on the address")
	s.Customer(pat, "blocked").Is(t, `{"blocked": true}`)
	b.Click("#confirm [value=yes]")
	b.AwaitText("#queue", "Nothing is waiting")
	s.Customer(pat, "blocked allowlisted").Is(t, `{"blocked": false, "allowlisted": true}`)
}
