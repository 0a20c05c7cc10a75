package language

import (
	"fmt"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"

	"github.com/goodfaith-dev/goodfaith/internal/domain/rulelint"
	"github.com/goodfaith-dev/goodfaith/models"
)

// lookup is one field that a condition looks for in a named list.
type lookup struct {
	operand
	list ast.Node
	// ignoresSpace is set where hasPostcode does the look-up.
	ignoresSpace bool
}

// listVerdict has no message if nothing is amiss.
type listVerdict struct{ message, suggestion string }

func (r *proofreading) noteLookup(left, right ast.Node) {
	name := strings.TrimPrefix(pathOf(right), "lists.")
	operands, _ := sources(left, r.each)
	for _, o := range operands {
		if o.isText() {
			o.forced = rulelint.LowerCase
			r.lookups[name] = append(r.lookups[name], lookup{o, right, isPostcode(left)})
		}
	}
}

// checkList takes all look-ups in a list together, since it may rightly hold both emails and domains.
func (r *proofreading) checkList(name string, lookups []lookup) {
	lists, err := r.lists()
	if err != nil {
		r.err = err
		return
	}
	i := slices.IndexFunc(lists, func(list *models.NamedList) bool { return list.Name == name })
	if i < 0 {
		return
	}
	var fields []string
	var spellers []*rulelint.Checker
	for _, l := range lookups {
		if !slices.Contains(fields, l.Name) {
			fields = append(fields, l.Name)
			spellers = append(spellers, r.speller(l.operand))
		}
	}
	compared := strings.Join(fields, " or ")
	ignoresSpace := !slices.ContainsFunc(lookups, func(l lookup) bool { return !l.ignoresSpace })
	key := fmt.Sprintln(name, compared, ignoresSpace)
	verdict, judged := r.verdicts[key]
	if !judged {
		entries := lists[i].Entries
		if ignoresSpace {
			entries = withoutSpace(entries)
		}
		verdict = judgeEntries(entries, compared, spellers)
		r.verdicts[key] = verdict
	}
	if verdict.message != "" {
		r.checker.report(start(lookups[0].list), verdict.suggestion, "lists.%s %s", name, verdict.message)
	}
}

// withoutSpace returns entries as hasPostcode compares them.
func withoutSpace(entries []string) []string {
	compared := make([]string, len(entries))
	for i, entry := range entries {
		compared[i] = strings.Replace(entry, " ", "", 1)
	}
	return compared
}

func judgeEntries(entries []string, compared string, spellers []*rulelint.Checker) listVerdict {
	const mostShown = 3
	if len(entries) == 0 {
		return listVerdict{"is empty", "Add entries to it."}
	}
	var examples []string
	wrong, anyKnown := 0, false
	for _, entry := range entries {
		for _, speller := range spellers {
			anyKnown = anyKnown || speller.Knows(entry, rulelint.Whole)
		}
		slip := slipForAll(entry, spellers)
		if slip == nil {
			continue
		}
		wrong++
		if wrong <= mostShown {
			examples = append(examples, describeEntry(entry, slip))
		}
	}
	switch {
	case wrong == 1:
		return listVerdict{"has an entry that will not match " + compared, examples[0]}
	case wrong > 1:
		return listVerdict{
			fmt.Sprintf("has %d entries that will not match %s", wrong, compared), strings.Join(examples, " "),
		}
	case !anyKnown && !slices.ContainsFunc(spellers, func(s *rulelint.Checker) bool { return s.Unseen() == nil }):
		return listVerdict{
			"has no entry that matches " + compared + " in this shop so far", spellers[0].Unseen().Advice,
		}
	}
	return listVerdict{}
}

// slipForAll gives nil if the entry suits any of the fields.
func slipForAll(entry string, spellers []*rulelint.Checker) (slip *rulelint.Mistake) {
	for _, speller := range spellers {
		found := speller.Misspelt(entry, rulelint.Whole)
		if found == nil || found.Unseen {
			return nil
		}
		if slip == nil || slip.Right == "" {
			slip = found
		}
	}
	return slip
}

func describeEntry(entry string, slip *rulelint.Mistake) string {
	if slip.Right != "" {
		return fmt.Sprintf("Write %.100q for %.100q.", slip.Right, entry)
	}
	return strings.TrimSpace(fmt.Sprintf("Not %.100q: %s. %s", entry, slip.Reason, slip.Advice))
}
