package ledger

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	longestNote         = 5000
	longestTag          = 50
	mostTagsPerCustomer = 50
)

// AddNote puts one note on each of some customers.
func (c *Change) AddNote(ids []string, text string, by models.Actor) error {
	text = strings.TrimSpace(text)
	switch length := utf8.RuneCountInString(text); {
	case length == 0:
		return models.Invalid("text", "is empty")
	case length > longestNote:
		return models.Errorf(models.CodeLimitExceeded, "text",
			"text has %d characters, and the limit is %d", length, longestNote)
	}
	customers, err := c.Customers(ids)
	if err != nil {
		return err
	}
	notes := make([]models.Note, len(customers))
	for i, customer := range customers {
		notes[i] = models.Note{CustomerID: customer.ID, At: c.Now, Author: by.Name, Text: text}
		c.Record(models.EventNoteAdded, customer.ID, models.Event{Actor: by.Name})
	}
	return c.Tx.AddNotes(notes)
}

// DeleteNote removes a note, and returns the id of the customer that it was on.
func (c *Change) DeleteNote(id int64, by models.Actor) (customerID string, err error) {
	note, err := c.Tx.DeleteNote(id)
	if err != nil {
		return "", err
	}
	if note == nil {
		return "", models.Errorf(models.CodeNotFound, "id", "no note has the id %d", id)
	}
	c.Record(models.EventNoteDeleted, note.CustomerID, models.Event{Actor: by.Name})
	return note.CustomerID, nil
}

// TidyTags checks tags, and returns them trimmed, lower-cased and sorted, each once.
func TidyTags(field string, tags []string) ([]string, error) {
	if len(tags) > mostTagsPerCustomer {
		return nil, models.Errorf(models.CodeLimitExceeded, field,
			"%s has %d entries, and the limit is %d", field, len(tags), mostTagsPerCustomer)
	}
	tidy := make([]string, len(tags))
	for i, tag := range tags {
		tidy[i] = strings.ToLower(strings.Join(strings.Fields(tag), " "))
		if tidy[i] == "" || utf8.RuneCountInString(tidy[i]) > longestTag ||
			strings.ContainsFunc(tidy[i], unicode.IsControl) {
			return nil, models.Invalid(field,
				"holds %.60q, but a tag has 1 to %d printable characters", tag, longestTag)
		}
	}
	slices.Sort(tidy)
	return slices.Compact(tidy), nil
}

// SetTagged puts tags on customers or takes them off.
func (c *Change) SetTagged(ids, tags []string, tagged bool, by models.Actor) error {
	tags, err := TidyTags("tags", tags)
	if err != nil {
		return err
	}
	customers, err := c.Customers(ids)
	if err != nil {
		return err
	}
	existing, err := c.Tx.TagsOf(ids)
	if err != nil {
		return err
	}
	kind := models.EventTagAdded
	if !tagged {
		kind = models.EventTagRemoved
	}
	var changed []store.Tag
	for _, customer := range customers {
		count := len(existing[customer.ID])
		for _, tag := range tags {
			if slices.Contains(existing[customer.ID], tag) != tagged {
				count++
				changed = append(changed, store.Tag{CustomerID: customer.ID, Tag: tag})
			}
		}
		if tagged && count > mostTagsPerCustomer {
			return models.Errorf(models.CodeLimitExceeded, "tags",
				"customer %s would have %d tags, and the limit is %d", customer.ID, count, mostTagsPerCustomer)
		}
	}
	for _, tag := range changed {
		c.Record(kind, tag.CustomerID, eventBy(by, tag.Tag))
	}
	if !tagged {
		return c.Tx.RemoveTags(ids, tags)
	}
	if err := c.adoptTags(existing, tags, by); err != nil {
		return err
	}
	return c.Tx.AddTags(changed)
}

// adoptTags records that a person has given customers tags which a rule had given them.
func (c *Change) adoptTags(existing map[string][]string, tags []string, by models.Actor) error {
	if by.RuleID != 0 {
		return nil
	}
	labelEvents, err := c.Tx.LabelEventsOf(keys(existing))
	if err != nil {
		return err
	}
	for _, id := range keys(existing) {
		standing := map[string]*models.Decision{}
		for _, event := range labelEvents[id] {
			if event.Kind == models.EventTagAdded && slices.Contains(existing[id], event.Detail) {
				standing[event.Detail] = event.Decision()
			}
		}
		for _, tag := range tags {
			if adopts(by, standing[tag]) {
				c.RecordAsHistory(models.EventTagAdded, id, eventBy(by, tag))
			}
		}
	}
	return nil
}

const (
	longestSearch   = 400
	mostSearchWords = 20
)

// CheckFilter validates a filter, and returns it normalised.
func CheckFilter(f store.CustomerFilter) (_ store.CustomerFilter, err error) {
	switch {
	case f.MinScore != nil && f.MaxScore != nil && *f.MinScore > *f.MaxScore:
		return f, models.Invalid("filter.minScore", "(%d) is above filter.maxScore (%d)", *f.MinScore, *f.MaxScore)
	case f.MinReturnRate != nil && (*f.MinReturnRate < 0 || *f.MinReturnRate > 100):
		return f, models.Invalid("filter.minReturnRate", "is a percentage from 0 to 100, not %g", *f.MinReturnRate)
	case f.MinUnusualness != nil && (*f.MinUnusualness < 0 || *f.MinUnusualness > 100):
		return f, models.Invalid("filter.minUnusualness", "goes from 0 to 100, not %d", *f.MinUnusualness)
	case f.Search != nil && (len(*f.Search) > longestSearch || len(strings.Fields(*f.Search)) > mostSearchWords):
		return f, models.Errorf(models.CodeLimitExceeded, "filter.search",
			"a search has at most %d words and %d characters", mostSearchWords, longestSearch)
	}
	f.Segments = slices.Compact(slices.Sorted(slices.Values(f.Segments)))
	f.Signals = slices.Compact(slices.Sorted(slices.Values(f.Signals)))
	for _, segment := range f.Segments {
		if !slices.Contains(models.Segments(), segment) {
			return f, models.Invalid("filter.segments",
				"holds %.40q, but the segments are %v", segment, models.Segments())
		}
	}
	for _, code := range f.Signals {
		if !slices.Contains(engine.SignalCodes(), code) {
			return f, models.Invalid("filter.signals",
				"holds %.40q, but the codes are %s", code, strings.Join(engine.SignalCodes(), ", "))
		}
	}
	for _, code := range f.Concerns {
		if !slices.Contains(models.ConcernCodes(), models.ConcernCode(code)) {
			return f,
				models.Invalid("filter.concerns", "holds %.40q, but the codes are %v", code, models.ConcernCodes())
		}
	}
	f.Tags, err = TidyTags("filter.tags", f.Tags)
	return f, err
}
