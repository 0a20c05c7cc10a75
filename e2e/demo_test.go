package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/goodfaith-dev/goodfaith/engine"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
)

// The demo takes seconds to make under the race detector, so one serves all these checks.
func TestDemo(t *testing.T) {
	t.Parallel()
	output, _ := inBackground(t, clock.NewManual(kit.SampleTime), "demo")
	demo := kit.Client{T: t, URL: output.await(t, `GraphQL +(\S+)/graphql`), Key: output.await(t, `Admin key +(\S+)`)}

	t.Run("the curl line works", func(t *testing.T) {
		answer := demo.HTTP("POST", "/graphql", []byte(output.await(t, `-d '(.*)'`)), "Content-Type", "application/json").JSON(t)
		answer.Get("data.customers.nodes.segment").Is(t, `["CRITICAL", "CRITICAL", "CRITICAL"]`)
	})
	t.Run("most customers are ordinary and every pattern is there", func(t *testing.T) {
		counts := demo.Do(`{ low: customers(filter: {maxScore: 49}) { totalCount } status { customers warnings } }`)
		if counts.Get("low.totalCount").Int()*8 > counts.Get("status.customers").Int() || len(counts.Get("status.warnings").List()) > 0 {
			t.Error(counts)
		}
		for _, code := range engine.SignalCodes() {
			found := demo.Do(`query($code: String!) { customers(filter: {signals: [$code]}) { totalCount } }`, "code", code).Get("customers.totalCount").Int()
			if offByDefault := code == "REFUND_SHARE"; (found == 0) != offByDefault {
				t.Errorf("%d customers have %s", found, code)
			}
		}
	})
	t.Run("strangers who look alike are told from abusers", func(t *testing.T) {
		found := demo.Do(`{
			understanding { placeholders { email } pickupPoints(first: 5) { customers } }
			customers(filter: {concerns: ["DISPUTE_LOST"]}) { nodes { scored } }
		}`)
		found.Get("understanding").Is(t,
			`{"placeholders": [{"email": "counter@shop.example"}], "pickupPoints": [{"customers": 8}]}`)
		kit.Contains(t, found.Get("customers.nodes.scored").String(), "false")
	})
	t.Run("a rule fires and holds an order", func(t *testing.T) {
		output.await(t, `Rule fired: (Hold orders under 30)`)
		output.await(t, `Rule fired: (Hold a first order)`)
		demo.Do(`{ holds(filter: {open: true}) { totalCount } }`).Get("holds.totalCount").Is(t, `3`)
	})
	t.Run("the playground runs its first example", func(t *testing.T) {
		browser := kit.NewBrowser(t)
		browser.Open(output.await(t, `Playground +(\S+)`))
		browser.AwaitText("#result", `"totalCount"`)
		browser.AwaitText("#schema", "CustomerConnection")
	})
	t.Run("every operation in the docs is valid and within the limits", func(t *testing.T) {
		pages, err := filepath.Glob(kit.Path("docs/*.md"))
		kit.Must(t, err)
		examples := 0
		for _, page := range append(pages, kit.Path("README.md"), kit.Path("internal/ui/web/playground/examples.js")) {
			text, err := os.ReadFile(page)
			kit.Must(t, err)
			for _, match := range regexp.MustCompile("(?s)(?:```graphql\n|\": `)(.*?)`").FindAllStringSubmatch(string(text), -1) {
				examples++
				// The ids in an example name nothing, so running it can give NOT_FOUND.
				for _, failure := range demo.Try(match[1]).Get("errors").List() {
					if failure.Get("extensions.code").String() != "NOT_FOUND" {
						t.Errorf("%s:\n%s\ngives %s", page, match[1], failure)
					}
				}
			}
		}
		if examples < 10 {
			t.Errorf("only %d examples were found", examples)
		}
	})
}
