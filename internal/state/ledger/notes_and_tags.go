package ledger

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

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
		return models.Errorf(models.CodeLimitExceeded, "text", "text has %d characters, and the limit is %d", length, longestNote)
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

// DeleteNote removes a note, and gives the id of the customer that it was on.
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

// TidyTags checks tags, and gives them trimmed, lower-cased and sorted, each once.
func TidyTags(field string, tags []string) ([]string, error) {
	if len(tags) > mostTagsPerCustomer {
		return nil, models.Errorf(models.CodeLimitExceeded, field, "%s has %d entries, and the limit is %d", field, len(tags), mostTagsPerCustomer)
	}
	tidy := make([]string, len(tags))
	for i, tag := range tags {
		tidy[i] = strings.ToLower(strings.Join(strings.Fields(tag), " "))
		if tidy[i] == "" || utf8.RuneCountInString(tidy[i]) > longestTag || strings.ContainsFunc(tidy[i], unicode.IsControl) {
			return nil, models.Invalid(field, "holds %.60q, but a tag has 1 to %d printable characters", tag, longestTag)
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
				count, changed = count+1, append(changed, store.Tag{CustomerID: customer.ID, Tag: tag})
			}
		}
		if tagged && count > mostTagsPerCustomer {
			return models.Errorf(models.CodeLimitExceeded, "tags", "customer %s would have %d tags, and the limit is %d", customer.ID, count, mostTagsPerCustomer)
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
	marks, err := c.Tx.LabelEventsOf(keys(existing))
	if err != nil {
		return err
	}
	for _, id := range keys(existing) {
		standing := map[string]*models.Decision{}
		for _, mark := range marks[id] {
			if mark.Kind == models.EventTagAdded && slices.Contains(existing[id], mark.Detail) {
				standing[mark.Detail] = mark.Decision()
			}
		}
		for _, tag := range tags {
			if adopts(by, standing[tag]) {
				c.recordAdoption(models.EventTagAdded, id, eventBy(by, tag))
			}
		}
	}
	return nil
}
