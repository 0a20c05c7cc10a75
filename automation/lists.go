package automation

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/goodfaith-dev/goodfaith/automation/internal/evaluator"
	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	mostLists   = 50
	mostEntries = 100_000
	// LongestEntry is the most bytes that an entry of a named list can have.
	LongestEntry = 320
)

var listName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]{0,49}$`)

// ListEntry returns a value as a named list keeps it, which is how the fields of a rule are spelled: in lower case,
// with single spaces, and an email without a name around it.
func ListEntry(value string) string {
	entry := norm.NFC.String(strings.ToLower(strings.Join(strings.Fields(value), " ")))
	return cmp.Or(identity.EmailIn(entry), entry)
}

// EditList changes the entries of a named list, which it makes if need be.
func EditList(
	c *ledger.Change, name string, by models.Actor, edit func(entries map[string]bool),
) (*models.NamedList, error) {
	if !listName.MatchString(name) {
		return nil, models.Invalid("name", "must be a letter and then up to 49 letters, digits and underscores, so "+
			"that a rule can say lists.name")
	}
	lists, err := c.Tx.ListEntries()
	if err != nil {
		return nil, err
	}
	if lists[name] == nil {
		lists[name] = map[string]bool{}
	}
	before := maps.Clone(lists[name])
	edit(lists[name])
	delete(lists[name], "")
	list := &models.NamedList{
		Name: name, Entries: slices.Sorted(maps.Keys(lists[name])), Saved: models.Decision{At: c.Now, By: by.Name},
	}
	switch {
	case len(lists) > mostLists || len(list.Entries) > mostEntries:
		return nil, models.Errorf(models.CodeLimitExceeded, "entries", "there can be %d lists, of %d entries each",
			mostLists, mostEntries)
	case slices.ContainsFunc(list.Entries, func(entry string) bool { return len(entry) > LongestEntry }):
		return nil, models.Invalid("entries", "holds one of over %d characters", LongestEntry)
	}
	for _, entry := range list.Entries {
		if problem := identity.ListEntryProblem(entry); problem != "" && !before[entry] {
			return nil, models.Invalid("entries", "holds %.60q, but %s", entry, problem)
		}
	}
	if err := c.Tx.PutList(list); err != nil {
		return nil, err
	}
	return list, c.Tx.Audit(c.Now, by, "LIST_CHANGED", fmt.Sprintf("%s (%d entries)", name, len(list.Entries)))
}

// DeleteList removes a named list that no rule uses.
func DeleteList(c *ledger.Change, name string, by models.Actor) error {
	lists, err := c.Tx.ListEntries()
	if err == nil && lists[name] == nil {
		err = models.Errorf(models.CodeNotFound, "name", "there is no list named %.60q", name)
	}
	if err != nil {
		return err
	}
	rules, err := ListRules(c.Tx.View)
	if err != nil {
		return err
	}
	for _, rule := range rules {
		if ready, _ := evaluator.Compile(rule, lists); ready.Parsed != nil && ready.Parsed.Fields["lists."+name] {
			return models.Errorf(models.CodeConflict, "name",
				"the rule %q uses this list: edit or delete the rule first", rule.Name)
		}
	}
	if err := c.Tx.DeleteList(name); err != nil {
		return err
	}
	return c.Tx.Audit(c.Now, by, "LIST_DELETED", name)
}

// ListsWith names the lists that have an entry.
func ListsWith(view store.View, entry string) (names []string, err error) {
	lists, err := view.Lists()
	for _, list := range lists {
		if slices.Contains(list.Entries, entry) {
			names = append(names, list.Name)
		}
	}
	return names, err
}

// RemoveFromLists takes an entry out of every list.
func RemoveFromLists(c *ledger.Change, entry string, by models.Actor) error {
	names, err := ListsWith(c.Tx.View, entry)
	for i := 0; i < len(names) && err == nil; i++ {
		_, err = EditList(c, names[i], by, func(entries map[string]bool) { delete(entries, entry) })
	}
	return err
}
