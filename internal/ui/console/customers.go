package console

import (
	"cmp"
	"fmt"
	"maps"
	"net/url"
	"reflect"
	"strconv"

	"github.com/a-h/templ"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

func showCustomers(v *visit) error {
	filter, err := customerFilter(v)
	if err != nil {
		return err
	}
	order := cmp.Or(api.CustomerOrder(v.text("sort")), api.CustomerOrderScoreAsc)
	answer, err := api.Customers(v.Context(), filter, order, v.cursor())
	if err != nil {
		return err
	}
	return v.show(view.Customers(answer, order))
}

func customerFilter(v *visit) (api.CustomerFilter, error) {
	in := &reader{visit: v}
	filter := api.CustomerFilter{
		Search:             optional[string](v, "search"),
		Segments:           chosen[api.Segment](v, "segment"),
		MinScore:           in.whole("minScore"),
		MaxScore:           in.whole("maxScore"),
		Blocked:            v.yesOrNo("blocked"),
		Allowlisted:        v.yesOrNo("allowlisted"),
		Flagged:            v.yesOrNo("flagged"),
		MinReturnRisk:      in.whole("minReturnRisk"),
		MinUnusualness:     in.whole("minUnusualness"),
		ConfirmedBracketer: v.yesOrNo("bracketer"),
		CardTester:         v.yesOrNo("cardTester"),
		Linked:             v.yesOrNo("linked"),
		MinOrders:          in.whole("minOrders"),
		MinReturnRate:      in.number("minReturnRate"),
		Signals:            chosen[string](v, "signal"),
		Tags:               chosen[string](v, "tag"),
		LastOrderFrom:      in.day("lastOrderFrom"),
		LastOrderBefore:    in.day("lastOrderBefore"),
		Placeholder:        v.yesOrNo("placeholder"),
		Concerned:          v.yesOrNo("concern"),
	}
	if filter.Concerned == nil {
		filter.Concerns = chosen[string](v, "concern")
	}
	return filter, in.err
}

// changeCustomers serves both the list's bulk actions and the buttons on one customer.
func changeCustomers(v *visit) error {
	action, known := customerActions[v.text("action")]
	if !known {
		return api.Invalid("action", "choose what to do with the customers")
	}
	if v.text(view.MatchingInput) != "" {
		return changeMatching(v, action)
	}
	ctx, ids := v.Context(), chosen[string](v, "id")
	if len(ids) == 0 {
		return api.Invalid("", "select at least one customer")
	}
	effects, err := listingEffects(v, action.kind, ids...)
	if err != nil {
		return err
	}
	if v.mustAsk(effects) {
		return v.ask(fmt.Sprintf(action.question, view.Plural(len(ids), "customer")), effects)
	}
	switch v.text("action") {
	case "block":
		_, err = api.Block(ctx, ids, v.text("reason"), chosen[api.BlockKind](v, "also"))
	case "unblock":
		_, err = api.Unblock(ctx, ids)
	case "allowlist":
		_, err = api.Allowlist(ctx, ids, v.text("reason"))
	case "unallowlist":
		_, err = api.RemoveFromAllowlist(ctx, ids)
	case "flag":
		_, err = api.Flag(ctx, ids, v.text("reason"))
	case "unflag":
		_, err = api.Unflag(ctx, ids)
	case "note":
		_, err = api.AddNotes(ctx, ids, v.text("text"))
	case "tag":
		_, err = api.Tag(ctx, ids, namedTags(v))
	case "untag":
		_, err = api.Untag(ctx, ids, namedTags(v))
	case "recalculate":
		_, err = api.Recalculate(ctx, ids)
	}
	if err != nil {
		return err
	}
	return v.done(action.outcome, view.Plural(len(ids), "customer"))
}

// namedTags reads the tags that were typed with commas between them, and the tag whose own button was pressed. That
// one is taken whole, since a tag from the API can contain a comma.
func namedTags(v *visit) []string {
	return append(commaSeparated(v.text("tags")), chosen[string](v, "tag")...)
}

const (
	mostSelected     = 500 // the API's limit
	mostEffectsShown = 10
)

// listingEffects names the earlier decisions about some customers that an action would lift.
func listingEffects(v *visit, action api.BulkAction, ids ...string) (effects []string, err error) {
	if _, lifts := liftedInBulk[action]; !lifts || len(ids) > mostSelected {
		return nil, nil
	}
	for _, id := range ids {
		answer, err := api.CustomerListing(v.Context(), id)
		if err != nil {
			return nil, err
		}
		if effect := view.ListingEffect(v.Context(), action, answer.Customer); effect != "" {
			effects = append(effects, effect)
		}
	}
	if more := len(effects) - mostEffectsShown; more > 0 {
		effects = append(effects[:mostEffectsShown], "The same goes for "+view.Plural(more, "more customer")+".")
	}
	return effects, nil
}

func showCustomer(v *visit) error {
	answer, err := api.CustomerSummary(v.Context(), v.id())
	if err != nil {
		return err
	}
	return showFound(v, "customer", answer.Customer, view.Customer)
}

func showCustomerOrders(v *visit) error {
	answer, err := api.CustomerOrders(v.Context(), v.id(), v.cursor())
	if err != nil {
		return err
	}
	return showFound(v, "customer", answer.Customer, view.CustomerOrders)
}

func showCustomerReturns(v *visit) error {
	answer, err := api.CustomerReturns(v.Context(), v.id(), v.cursor())
	if err != nil {
		return err
	}
	return showFound(v, "customer", answer.Customer, view.CustomerReturns)
}

func showCustomerTimeline(v *visit) error {
	answer, err := api.CustomerTimeline(v.Context(), v.id(), v.cursor())
	if err != nil {
		return err
	}
	return showFound(v, "customer", answer.Customer, view.CustomerTimeline)
}

func showFound[T any](v *visit, what string, found *T, page func(*T) templ.Component) error {
	if found == nil {
		return api.Missing(what)
	}
	return v.show(page(found))
}

func deleteNote(v *visit) error {
	if _, err := api.DeleteNote(v.Context(), v.id()); err != nil {
		return err
	}
	return v.done("Deleted the note.")
}

func setHoldThreshold(v *visit) error {
	in := &reader{visit: v}
	threshold := in.whole("threshold")
	if in.err != nil {
		return in.err
	}
	if _, err := api.SetHoldThreshold(v.Context(), v.id(), threshold); err != nil {
		return err
	}
	return v.done("Saved the hold threshold.")
}

func eraseCustomer(v *visit) error {
	answer, err := api.EraseCustomer(v.Context(), v.id())
	if err != nil {
		return err
	}
	var block string
	if answer.EraseCustomer.BlockKept {
		block = " Their block stays, without a name."
	}
	return v.doneAt("/customers",
		"Erased the customer, and made %s nobody’s.%s", view.Plural(answer.EraseCustomer.Orders, "order"), block)
}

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
		Tags: namedTags(v), Text: optional[string](v, "text"),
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
	lifted, err := matchingEffect(v, action.kind, filter)
	if err != nil {
		return err
	}
	verb := fmt.Sprintf(action.question, view.Plural(count, "customer"))
	paragraphs := []string{verb + "?", "That is all who match the filter now, on every page."}
	if reflect.ValueOf(filter).IsZero() {
		paragraphs[1] = "No filter is set, so that is every customer on the list."
	}
	if action.kind == api.BulkActionAllowlist {
		paragraphs = append(paragraphs, "Their held orders are released too.")
	}
	if lifted != "" {
		paragraphs = append(paragraphs, lifted)
	}
	form := maps.Clone(v.Form)
	form.Del("id")
	form.Set("count", strconv.Itoa(count))
	return v.showPart(verb, view.Question(verb, v.URL.Path, form, paragraphs))
}

// liftedInBulk has the actions that lift an earlier decision. Each sentence takes a number of customers.
var liftedInBulk = map[api.BulkAction]string{
	api.BulkActionBlock:     "This takes %s off the allowlist.",
	api.BulkActionAllowlist: "This lifts the block on %s, and deletes any blocks on their details.",
	api.BulkActionUnblock:   "Any blocks on the details of %s are deleted too.",
}

// matchingEffect counts the matching customers whose earlier decision an action would lift. It is "" if there are none.
func matchingEffect(v *visit, action api.BulkAction, filter api.CustomerFilter) (string, error) {
	listed := &filter.Blocked
	if action == api.BulkActionBlock {
		listed = &filter.Allowlisted
	}
	sentence, lifts := liftedInBulk[action]
	if excluded := *listed != nil && !**listed; excluded || !lifts {
		return "", nil
	}
	*listed = new(true)
	answer, err := api.CountCustomers(v.Context(), filter)
	if err != nil || answer.Customers.TotalCount == 0 {
		return "", err
	}
	return fmt.Sprintf(sentence, view.Plural(answer.Customers.TotalCount, "customer")), nil
}
