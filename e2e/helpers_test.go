package e2e

import kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"

// These are short names for the helpers that testkit shares with other packages.
var (
	small       = kit.StartSmall
	automated   = kit.StartWithREST
	livingAt    = kit.LivingAt
	inStatus    = kit.OrderIn
	orders      = kit.Orders
	returner    = kit.Returner
	addRule     = kit.Client.AddRule
	addEndpoint = kit.Client.AddEndpoint
	place       = (*kit.Instance).Place
	logOf       = (*kit.Instance).RuleLog
	holdOf      = (*kit.Instance).HoldOf
	decide      = (*kit.Instance).DecideHold
	stands      = (*kit.Instance).CheckHold
)

const (
	everything = kit.Everything
	markup     = kit.Markup
)

type visitor struct{ kit.Visitor }

func signIn(c kit.Client) visitor { return visitor{kit.SignIn(c)} }

func (v visitor) page(path string) string { return v.Page(path) }

func (v visitor) do(path string, inputs ...string) string { return v.Submit(path, inputs...) }
