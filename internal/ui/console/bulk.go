package console

import (
	"fmt"
	"maps"
	"net/url"
	"reflect"
	"strconv"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

// mostMatching is the API's limit. It is known here so that nobody is asked to agree to what will be refused.
const mostMatching = 20_000

// customerAction has the words for before and after an action. Each takes a number of customers.
type customerAction struct {
	kind              api.BulkAction
	question, outcome string
}

var customerActions = map[string]customerAction{
	"block":       {api.BulkActionBlock, "Block %s", "Blocked %s."},
	"unblock":     {api.BulkActionUnblock, "Unblock %s", "Unblocked %s."},
	"allowlist":   {api.BulkActionAllowlist, "Allowlist %s", "Allowlisted %s."},
	"unallowlist": {api.BulkActionRemoveFromAllowlist, "Take %s off the allowlist", "Took %s off the allowlist."},
	"flag":        {api.BulkActionFlag, "Flag %s", "Flagged %s for review."},
	"unflag":      {api.BulkActionUnflag, "Mark %s as reviewed", "Marked %s as reviewed."},
	"note":        {api.BulkActionAddNote, "Add the note to %s", "Added a note to %s."},
	"tag":         {api.BulkActionTag, "Tag %s", "Tagged %s."},
	"untag":       {api.BulkActionUntag, "Untag %s", "Untagged %s."},
	"recalculate": {api.BulkActionRecalculate, "Score %s afresh", "Scored %s afresh."},
}

// changeMatching acts on a whole filter, once the form comes back with the count that its sender has agreed to.
func changeMatching(v *visit, action customerAction) error {
	filter, err := matchingFilter(v)
	if err != nil {
		return err
	}
	in := &reader{visit: v}
	count := in.whole("count")
	if in.err != nil {
		return in.err
	}
	if count == nil {
		return askAboutMatching(v, action, filter)
	}
	answer, err := api.ChangeMatching(v.Context(), filter, *count, api.BulkChangeInput{
		Action: action.kind, Reason: optional[string](v, "reason"), Also: chosen[api.BlockKind](v, "also"),
		Tags: commaSeparated(v.text("tags")), Text: optional[string](v, "text"),
	})
	if err != nil {
		return err
	}
	result := answer.ChangeMatchingCustomers
	outcome := fmt.Sprintf(action.outcome, view.Plural(result.Done, "customer"))
	if result.Problem != nil {
		outcome += " Passed over " + view.Plural(result.Skipped, "customer") + ". " + view.Sentence(*result.Problem)
	}
	return v.done("%s", outcome)
}

// matchingFilter reads the filter from the list's address, which the form carries.
func matchingFilter(v *visit) (api.CustomerFilter, error) {
	unreadable := api.Invalid("", "the filter could not be read: reload the page and try again")
	address, err := url.Parse(v.text(view.MatchingInput))
	if err != nil || address.Path != "/customers" {
		return api.CustomerFilter{}, unreadable
	}
	list := &visit{Request: v.Clone(v.Context()), frame: v.frame}
	// A part that was dropped would widen the filter.
	list.Form, err = url.ParseQuery(address.RawQuery)
	if err != nil {
		return api.CustomerFilter{}, unreadable
	}
	return customerFilter(list)
}

func askAboutMatching(v *visit, action customerAction, filter api.CustomerFilter) error {
	answer, err := api.CountCustomers(v.Context(), filter)
	if err != nil {
		return err
	}
	count := answer.Customers.TotalCount
	switch {
	case count == 0:
		return api.Invalid("", "no customer matches the filter any more")
	case count > mostMatching:
		return api.Invalid("", "%s match, and an action covers at most %s: narrow the filter",
			view.Plural(count, "customer"), view.Plural(mostMatching, "customer"))
	}
	form := maps.Clone(v.Form)
	form.Del("id")
	form.Set("count", strconv.Itoa(count))
	verb := fmt.Sprintf(action.question, view.Plural(count, "customer"))
	return v.showPart(verb, view.AskAboutMatching(verb, action.kind, reflect.ValueOf(filter).IsZero(), form))
}
