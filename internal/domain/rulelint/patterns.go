package rulelint

import (
	"fmt"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode"
)

// A pattern is expanded into texts. In those, these characters stand for a wildcard and the two anchors.
const (
	anything = "\x00"
	atStart  = "\x02"
	atEnd    = "\x03"
)

const mostSpeltOut = 300

// IgnoresCase reports whether any of a regular expression matches letters in either case.
func IgnoresCase(pattern string) bool {
	tree, err := syntax.Parse(pattern, syntax.Perl)
	return err == nil && ignoresCase(tree)
}

func ignoresCase(tree *syntax.Regexp) bool {
	return tree.Flags&syntax.FoldCase != 0 || slices.ContainsFunc(tree.Sub, ignoresCase)
}

// CheckPattern is Check for a regular expression. One that ignores case needs a Checker in lower case.
func (c *Checker) CheckPattern(pattern string) *Mistake {
	tree, err := syntax.Parse(pattern, syntax.Perl)
	if err != nil {
		return nil
	}
	caseless := ignoresCase(tree)
	for _, text := range spellOut(tree) {
		for piece := range strings.SplitSeq(text, anything) {
			if caseless {
				piece = strings.ToLower(piece)
			}
			if mistake := c.checkPiece(pattern, piece); mistake != nil {
				return mistake
			}
		}
	}
	if caseless {
		pattern = "(?i)" + pattern
	}
	compiled, err := regexp.Compile(pattern)
	if err != nil || compiled.MatchString("") || slices.ContainsFunc(c.values, compiled.MatchString) {
		return nil
	}
	return c.Unseen()
}

func (c *Checker) checkPiece(pattern, piece string) *Mistake {
	text, fromStart := strings.CutPrefix(piece, atStart)
	text, toEnd := strings.CutSuffix(text, atEnd)
	use := Inside
	switch {
	case strings.ContainsAny(text, atStart+atEnd):
		return nil
	case fromStart && toEnd:
		use = Whole
	case fromStart:
		use = Start
	case toEnd:
		use = End
	}
	mistake := c.Misspelt(text, use)
	switch {
	case mistake == nil || mistake.Unseen:
		return nil
	case strings.EqualFold(mistake.Right, text):
		mistake.Right = "(?i)" + pattern
	case mistake.Right != "":
		mistake.Right, mistake.Advice = "", fmt.Sprintf("Write %q in place of %q.", mistake.Right, text)
	}
	return mistake
}

// spellOut lists the texts that a pattern's alternatives match.
func spellOut(tree *syntax.Regexp) (texts []string) {
	switch tree.Op {
	case syntax.OpLiteral:
		texts = []string{string(tree.Rune)}
	case syntax.OpEmptyMatch:
		texts = []string{""}
	case syntax.OpBeginText:
		texts = []string{atStart}
	case syntax.OpEndText:
		texts = []string{atEnd}
	case syntax.OpCapture:
		texts = spellOut(tree.Sub[0])
	case syntax.OpCharClass:
		texts = spellOutClass(tree.Rune)
	case syntax.OpPlus, syntax.OpRepeat:
		if tree.Op == syntax.OpPlus || tree.Min > 0 {
			texts = joinEach(joinEach([]string{anything}, spellOut(tree.Sub[0])), []string{anything})
		}
	case syntax.OpAlternate:
		for _, part := range tree.Sub {
			texts = append(texts, spellOut(part)...)
		}
	case syntax.OpConcat:
		texts = []string{""}
		for _, part := range tree.Sub {
			texts = joinEach(texts, spellOut(part))
		}
	default:
	}
	if len(texts) == 0 || len(texts) > mostSpeltOut {
		return []string{anything}
	}
	return texts
}

func joinEach(heads, tails []string) (joined []string) {
	if len(heads)*len(tails) > mostSpeltOut {
		tails = []string{anything}
	}
	for _, head := range heads {
		for _, tail := range tails {
			joined = append(joined, head+tail)
		}
	}
	return joined
}

// spellOutClass takes pairs of first and last characters. The parser turns US|UK into U[KS], so a few letters are
// listed. Of A-Z one letter is enough to show the case.
func spellOutClass(ranges []rune) (texts []string) {
	const mostListed = 8
	if slices.Equal(ranges, []rune("AZ")) || slices.Equal(ranges, []rune("az")) {
		return []string{anything + string(ranges[0]+'E'-'A') + anything}
	}
	for pair := range slices.Chunk(ranges, 2) {
		for r := pair[0]; r <= pair[1]; r++ {
			if !unicode.IsLetter(r) || len(texts) == mostListed {
				return nil
			}
			texts = append(texts, string(r))
		}
	}
	return texts
}
