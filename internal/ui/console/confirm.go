package console

import (
	"crypto/sha256"
	"encoding/hex"
	"maps"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

// agreedInput holds the digest of the question that the sender of a form has agreed to.
const agreedInput = "agreed"

// mustAsk reports whether an action has side effects that the visitor has not agreed to. An agreement covers only the
// words that were shown, so it does not count if the effects have changed in the meantime.
func (v *visit) mustAsk(effects []string) bool {
	return len(effects) > 0 && v.text(agreedInput) != digest(effects)
}

// ask names the side effects of an action, one in each paragraph, and offers the same form to send again.
func (v *visit) ask(verb string, effects []string) error {
	if v.text(agreedInput) != "" {
		const changed = "nothing was done, because the facts have changed since you were asked: press the button again"
		return &api.Error{Code: api.Conflict, Message: changed}
	}
	form := maps.Clone(v.Form)
	form.Set(agreedInput, digest(effects))
	return v.showPart(verb, view.Question(verb, v.URL.Path, form, effects))
}

func digest(effects []string) string {
	sum := sha256.Sum256([]byte(strings.Join(effects, "\n")))
	return hex.EncodeToString(sum[:8])
}
