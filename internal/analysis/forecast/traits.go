package forecast

import (
	"strconv"
	"strings"

	"github.com/goodfaith-dev/goodfaith/models"
)

// A trait is something that goods have in common: a product, a category, or a choice such as size M. It is an index
// into a vocabulary.
type trait int32

// traitKind sorts traits into families, each of which turns out to matter more or less in a given shop.
type traitKind uint8

const (
	kindProduct traitKind = iota
	kindCategory
	kindChoice
	traitKinds
)

// traitName is a trait's identity from one training to the next.
type traitName struct {
	kind  traitKind
	id    int64
	name  string
	value string
}

// String is the key under which a model stores the trait.
func (n traitName) String() string {
	switch n.kind {
	case kindProduct:
		return "p" + strconv.FormatInt(n.id, 10)
	case kindCategory:
		return "c" + strconv.FormatInt(n.id, 10)
	}
	return "a" + n.name + "=" + n.value
}

// vocabulary numbers the traits that have been met.
type vocabulary struct {
	names   []traitName
	numbers map[traitName]trait
}

func newVocabulary() *vocabulary { return &vocabulary{numbers: map[traitName]trait{}} }

func (v *vocabulary) number(name traitName) trait {
	number, known := v.numbers[name]
	if !known {
		number = trait(len(v.names))
		v.names = append(v.names, name)
		v.numbers[name] = number
	}
	return number
}

func (v *vocabulary) traitsOf(line models.Line) []trait {
	traits := make([]trait, 0, 1+len(line.Categories)+len(line.Attributes))
	traits = append(traits, v.number(traitName{kind: kindProduct, id: line.ProductID}))
	for _, id := range line.Categories {
		traits = append(traits, v.number(traitName{kind: kindCategory, id: id}))
	}
	for _, attribute := range line.Attributes {
		traits = append(traits, v.number(choiceName(attribute)))
	}
	return traits
}

// choiceName reads the same from a cart's attribute_pa_size, an order's pa_size and a stored order's size.
func choiceName(attribute models.Attribute) traitName {
	name := strings.ToLower(strings.TrimSpace(attribute.Name))
	name = strings.TrimPrefix(strings.TrimPrefix(name, "attribute_"), "pa_")
	return traitName{kind: kindChoice, name: name, value: strings.ToLower(strings.TrimSpace(attribute.Value))}
}
